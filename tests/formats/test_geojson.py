import io
import json

import shapely

import converter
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
    assert note.message.endswith("the sections ANT_DIAGR_H and ANT_HGT")
