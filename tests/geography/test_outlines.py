import math
import random
from unittest import mock

import pytest

import converter
from converter import Section
from converter.geography import outlines
from converter.spec.tables import symbols
from tests.notices import notice
from tests.support import document, faults


def site(area, long, lat, name="NOTICE", **keys):
    section = Section.of(name, **keys, **({"t_ctry": area} if area else {}))
    section.set_degrees("t_long", long), section.set_degrees("t_lat", lat)
    return section


def outside(*notices):
    return [each for each in converter.validate(document(*notices)) if each.code == "outside-area"]


@pytest.mark.parametrize(
    ("long", "lat", "home", "abroad"),
    [
        (-2.1, 49.2, "G", "IRL"),
        (-4.5, 54.2, "G", "IRL"),
        (-15.4, 28.1, "CNR", "E"),
        (-25.7, 37.7, "AZR", "POR"),
        (55.5, -20.9, "REU", "F"),
        (19.9, 60.1, "FIN", "S"),
        (12.45, 41.9, "CVA I", "SMR"),
        (28.3, -29.6, "LSO", "AFS"),
        (12.1, 67.52, "NOR", "S"),
        (34.1, 44.9, "UKR RUS", "ROU"),
        (-15.9, 23.7, "AOE MRC", "MTN"),
        (35.6, 22.9, "EGY SDN", "ARS"),
        (177.5, 64.7, "RUS", "ALS"),
        (-175, 66.5, "RUS", "ALS"),
    ],
)
def test_a_site_lies_in_its_area_and_a_disputed_one_in_each_claimants(long, lat, home, abroad):
    assert outside(*(site(area, long, lat, t_notice_type="T11") for area in home.split())) == []
    assert len(outside(site(abroad, long, lat, t_notice_type="T11"))) == 1


def test_the_limit_and_the_distance():
    """Egypt's western border follows 25° E, where a degree of longitude is 101 km at this latitude."""
    assert outside(site("EGY", 24.78, 25, t_notice_type="T11")) == []
    for long, km in [(24.7, 30), (23, 201)]:
        (finding,) = outside(site("EGY", long, 25, t_notice_type="T11"))
        assert int(finding.message.split(" km")[0].split()[-1]) == pytest.approx(km, abs=2)
        assert "Lib" not in str(finding)


def test_a_contour_may_reach_further():
    def contour(west):
        return notice("GA1/4", "t_ctry=EGY", [site("", *place, "POINT") for place in [(west, 25), (27, 24), (27, 26)]])

    assert (len(outside(contour(24.05))), len(outside(contour(23.95)))) == (0, 1)


def test_a_receiving_station_is_a_site_of_its_own():
    station = site("INS", 106.8, -6.2, t_notice_type="T11")
    station.sections = [
        Section.of("ANTENNA", site("SNG", 103.8, 1.3, "RX_STATION"), site("INS", 110.4, 7, "RX_STATION"))
    ]
    assert [each.fix for each in outside(station)] == [{"t_lat": "-070000"}]


def test_no_outline_no_check():
    assert [name for name in symbols() if not outlines.has_outline(name)] == [
        "ATA",
        "GCA",
        "GCC",
        "XBR",
        "XOA",
        "XUN",
        "XWM",
    ]
    assert faults(document(notice("GT1/4", "t_ctry=GCA"))) == []


@pytest.mark.parametrize("area", ["NOR", "GRC", "SUI"])
def test_the_cells_hide_no_site_that_is_too_far_out(area):
    """Along a parallel that comes from outside, the first point in a cell must be near the edge."""
    dice = random.Random(262)
    for x, y, z in dice.sample(outlines._edge(area), 40):
        long, lat = round(math.degrees(math.atan2(y, x)) * 3600), round(math.degrees(math.asin(z)) * 3600)
        assert outlines.km_outside(area, (long, lat)) == 0
        with mock.patch.object(outlines, "_km_to_edge", lambda *_: 1):
            first = next(
                at for at in range(long - 40 * 3600, long + 61, 60) if not outlines.km_outside(area, (at, lat))
            )
        assert outlines._km_to_edge(area, (first, lat)) <= outlines.NEAR_KM


def test_the_outlines_are_small():
    assert outlines.LAND.stat().st_size + outlines.CELLS.stat().st_size < 2_000_000
