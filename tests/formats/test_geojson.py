import io
import json

import pytest
import shapely

import converter
from converter import Section
from tests.notices import notice, points
from tests.support import document, sample, to


def features(source):
    collection = json.loads(to("geojson", source))
    assert collection["type"] == "FeatureCollection"
    return {feature["id"]: feature for feature in collection["features"]}


def test_a_site_is_a_point_with_typed_properties():
    site = features(document(notice("GT1/4", "t_long=-0000800 t_lat=+463000 t_remarks=a")))[1]
    assert site["geometry"] == {"type": "Point", "coordinates": [-0.133333, 46.5]}
    assert (
        site["properties"].items()
        >= {"t_adm": "AUT", "t_freq_assgn": 474, "t_is_pub_req": True, "t_remarks": ["a"]}.items()
    )


def test_a_contour_is_a_closed_anticlockwise_ring_whichever_way_it_was_given():
    corners = [(0, 0), (0, 30), (30, 0)]
    for order in (corners, corners[::-1], [*corners, corners[0]]):
        (ring,) = features(document(notice("GA1/4", "", points(*order))))[1]["geometry"]["coordinates"]
        assert (len(ring), ring[0], shapely.LinearRing(ring).is_ccw) == (4, ring[-1], True)


def test_an_allotment_is_joined_to_its_contours():
    found = features(sample("allotment"))
    assert found[1]["geometry"] == {"type": "MultiPolygon", "coordinates": [found[2]["geometry"]["coordinates"]]}


def test_a_notice_without_a_readable_place_keeps_its_feature():
    found = features(document(notice("GT1/4", "t_lat=+466100"), notice("GT2/4", "-t_geo_area t_contour_id=9")))
    assert [feature["geometry"] for feature in found.values()] == [None, None]


def test_the_sections_that_are_left_out_are_named():
    (note,) = converter.convert(sample("allotment"), io.BytesIO(), to="geojson")
    assert "HEAD.t_email_addr" in note.message
    assert note.message.endswith("the sections ANT_DIAGR_H and ANT_HGT")


@pytest.mark.parametrize(
    ("second", "square_minutes"),
    [
        ([(30, 0), (60, 0), (60, 30), (30, 30)], 1800),
        ([(15, 0), (45, 0), (45, 30), (15, 30)], 1350),
        ([(36, 0), (48, 12), (48, 0), (36, 12)], 972),
    ],
    ids=["adjacent", "overlapping", "crossing itself"],
)
def test_every_geometry_is_valid_and_covers_the_same_ground(second, square_minutes):
    def contour(number, corners):
        sections = [Section.of("POINT") for _ in corners]
        for section, (east, north) in zip(sections, corners, strict=True):
            section.set_degrees("t_long", east / 60), section.set_degrees("t_lat", north / 60)
        return notice("GA1/4", f"t_contour_id={number}", sections)

    allotment = notice("GT2/4", "-t_geo_area t_contour_id=1 +t_contour_id=2")
    found = features(document(allotment, contour(1, [(0, 0), (30, 0), (30, 30), (0, 30)]), contour(2, second)))
    shapes = [shapely.geometry.shape(found[number]["geometry"]) for number in (1, 2, 3)]
    assert [shape.is_valid for shape in shapes] == [True] * 3
    assert shapes[0].area * 3600 == pytest.approx(square_minutes)
