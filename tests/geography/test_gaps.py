"""Voids, sea and padding; and what is said about heights that are stated."""

import re
from pathlib import Path

import numpy as np
import pytest
import rasterio

import converter
from converter import EnoticeError
from converter.geography.terrain.ground import find_cliff_to_zeros, find_step_at_seam
from converter.geography.terrain.heights import whole_metres
from converter.geography.terrain.options import open_terrain
from converter.jobs.heights import TerrainHeights
from tests.geography.terrains import Shape, converted, geotiff, halves, hgt, level, outcome, plane, station
from tests.notices import notice, table
from tests.support import document, save, to

HOME = plane(15, 47)
EAST, WEST = 9, 27
pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder


def with_voids(count):
    """Write a slope whose cells are 100 m apart, as the samples are, with voids on the radial to the north."""
    heights = np.tile(1000 - 2.0 * np.arange(-160, 161)[:, None], 321)
    heights[50 : 50 + count, 160] = np.nan
    crs, transform = "+proj=aeqd +lon_0=15 +lat_0=47 +datum=WGS84", rasterio.Affine(100, 0, -16050, 0, -100, 16050)
    with rasterio.open("a.tif", "w", "GTiff", 321, 321, 1, crs, transform, "float64") as file:
        file.write(heights, 1)
    return "a.tif"


def test_voids_are_bridged_in_a_tenth_of_a_radial_and_no_more():
    bridged = outcome(with_voids(12))
    assert (bridged.heights[0], bridged.problems) == (50 - 180, [])
    assert bridged.notes[1:] == ["a few voids in the terrain are bridged: N47E014, N47E015"]
    refused = outcome(with_voids(13))
    assert (refused.heights, refused.notes[1:]) == (
        [],
        ["the heights cannot be filled in, because of voids in these tiles: N47E014, N47E015"],
    )


@pytest.mark.parametrize(("height", "altitude"), [(-500, "-500"), (-501, None), (9000, "9000"), (9001, None)])
def test_a_height_that_no_land_has_is_a_void(height, altitude):
    assert outcome(level("a.tif", height)).altitude == altitude


@pytest.mark.parametrize(("mark", "declared"), [(-32768, -32768), (0, 0), (np.nan, None)])
def test_no_data_is_sea_only_if_the_user_says_so(mark, declared):
    name = level("a.tif", halves(100, mark), nodata=declared)
    for gaps in (None, "sea"):
        (problem,) = outcome(name, terrain_gaps=gaps).problems
        assert problem.startswith(
            "error terrain-gap: the terrain has too many voids at or around the site, in N46E015 and N47E015; "
        )
        assert "name a further --terrain" in problem and problem.endswith("use --terrain-gaps sea-and-no-data")
    result = outcome(name, terrain_gaps="sea-and-no-data")
    assert (result.heights[EAST], result.heights[WEST], result.problems) == (150, 50, [])
    assert result.notes[1:] == ["no-data cells are taken as sea: N46E015, N47E015"]


def test_no_data_is_not_sea_where_another_file_has_a_height():
    result = outcome([level("a.tif", halves(100, np.nan)), level("b.tif", 80)], terrain_gaps="sea-and-no-data")
    assert (result.heights[EAST], result.notes[1:]) == (70, [])


@pytest.mark.parametrize("gaps", [None, "sea-and-no-data"])
def test_a_void_that_is_not_marked_as_no_data_is_never_sea(gaps):
    files = [level("a.tif", halves(100, -32768)), level("b.tif", np.nan)]
    (problem,) = outcome(files, terrain_gaps=gaps).problems
    assert problem.endswith("name a further --terrain that has values there")


def test_sea_and_no_data_also_takes_what_no_file_covers():
    result = outcome(level("a.tif", 100, cell=0.001), terrain_gaps="sea-and-no-data")
    assert (result.heights[EAST], result.problems) == (150, [])
    assert result.notes[1] == "ground that no file covers is taken as sea: N46E014, N46E015, N47E014, N47E015"


def test_a_site_on_no_data_that_is_taken_as_sea_gets_a_warning():
    result = outcome(level("a.tif", halves(100, np.nan, at=28)), terrain_gaps="sea-and-no-data")
    assert result.altitude == "0"
    assert result.problems[0].startswith("warning terrain-mismatch: no file has a height for the site itself")


def test_a_void_at_the_site_needs_a_stated_altitude_which_is_then_not_checked():
    heights = np.full((60, 60), 600.0)
    heights[29:31, 29:31] = np.nan
    name = level("a.tif", heights)
    assert outcome(name)[:2] == (None, [])
    stated = outcome(name, "t_site_alt=700")
    assert stated[:3] == ("700", [150] * 36, [])
    assert "t_site_alt is not checked, because terrain is missing at the site itself" in stated.notes


@pytest.mark.parametrize("command", ["convert", "validate", "report", "changes"])
def test_each_command_takes_no_data_as_sea(cli, command):
    save("a.csv", to("csv", document(station(HOME, "-ANT_HGT -t_eff_hgtmax -t_site_alt"))))
    save("old.txt", to("text", document(station(HOME))))
    arguments = {
        "validate": ["a.csv"],
        "changes": ["old.txt", "a.csv", "-o", "b.txt"],
        "report": ["a.csv", "-o", "b.html"],
    }
    given = [
        command,
        *arguments.get(command, ["a.csv", "-o", "b.txt"]),
        "--terrain",
        level("a.tif", halves(100, np.nan)),
    ]
    result = cli(*given, "--terrain-gaps", "sea-and-no-data")
    assert result.status == 0
    assert "no-data cells are taken as sea" in result.out + result.err + "".join(
        each.read_text("utf-8") for each in Path().glob("*.html")
    )


def test_the_options_are_checked_and_can_be_given_again():
    options = open_terrain([Path(level("a.tif"))], "sea-and-no-data")
    assert options.as_arguments() == ["--terrain", "a.tif", "--terrain-gaps", "sea-and-no-data"]
    assert open_terrain([Path("a.tif")]).as_arguments() == ["--terrain", "a.tif"]
    assert open_terrain([]) is None
    with pytest.raises(EnoticeError, match='only be "sea" or "sea-and-no-data", not "land"'):
        open_terrain([Path("a.tif")], "land")
    with pytest.raises(EnoticeError, match=r"^--terrain-gaps needs --terrain$"):
        open_terrain([], "sea")
    with pytest.raises(EnoticeError, match=r"^--replace-heights needs --terrain$"):
        open_terrain([], replaces_heights=True)


@pytest.mark.parametrize("height", [600, 80])
@pytest.mark.parametrize("at", [32, 40, 24])
def test_a_cliff_down_to_exact_zeros_gets_a_warning(height, at):
    said = f"the ground drops from {height} m to exactly 0 m in a.tif, which looks like padding, not a coast"
    assert outcome(level("a.tif", halves(height, 0, at))).problems == [f"warning terrain-doubt: {said}"]


def test_padding_is_found_in_fine_cells_and_in_a_file_of_its_own():
    round_model = Shape(15, 47, lambda east, north: 200 * (np.hypot(east, north) < 9000), lambda _: 0)
    assert "drops from 200 m" in outcome(geotiff("a.tif", round_model)).problems[0]
    assert "exactly 0 m in c.tif," in outcome([level("b.tif", halves(600, np.nan)), level("c.tif", 0)]).problems[0]


def test_nothing_but_zeros_gets_a_warning():
    assert "all ground within 15 km is exactly 0 m in a.tif" in outcome(level("a.tif", 0)).problems[0]


@pytest.mark.parametrize(("slope", "top"), [(0.05, 300), (0.7, 900), (5, 40)], ids=["beach", "fjord", "low cliffs"])
def test_a_coast_gets_no_warning(slope, top):
    coast = Shape(15.5, 47.5, lambda east, north: np.clip((6000 - east) * slope, 0, top), lambda _: 0)
    (filled,), findings = converted(
        [station(coast, "-ANT_HGT -t_eff_hgtmax -t_site_alt")], hgt("N47E015.hgt", coast, 15, 47)
    )
    assert (filled["t_site_alt"], [each for each in findings if each.severity != "note"]) == (str(top), [])


@pytest.mark.parametrize(
    ("edges", "inland", "cliff"),
    [
        ([51, 52, 53], 0, 52),
        ([50, 50, 50], 0, None),
        ([100, 100], 0, None),  # a headland
        ([100, 100, 100, 5], 0, 100),
        ([100, 100, 100, 5, 5], 0, None),  # cliffs between beaches
        ([100, 100, 100, np.nan, np.nan], 0, 100),
        ([70, 70, 70], 100, 70),
        ([69, 69, 69], 100, None),  # the land comes down
        ([301], 2000, 301),
        ([300], 0, None),
        ([300], 2000, None),  # one smeared edge is not enough, however high
        ([300, 300, 300], 2000, 2000),  # an edge that resampling has smeared
        ([5, 5, 5], 151, 151),
        ([5, 5, 5], 150, None),
        ([301, 301, 301, 5, 5, 5], 0, 301),  # padding, and a coast as well
        ([301, 301, 5, 5, 5], 0, None),
    ],
)
def test_what_counts_as_a_cliff(edges, inland, cliff):
    heights = np.zeros((36, 121))
    for radial, edge in enumerate(edges[::-1]):
        heights[radial, :60] = max(edge, inland)
        heights[radial, :50] = 3000  # over 1 km inland
        heights[radial, 59] = edge
    assert find_cliff_to_zeros(heights, heights) == cliff
    assert find_cliff_to_zeros(heights[:, ::-1], heights[:, ::-1]) == cliff


@pytest.mark.parametrize(("metres", "whole"), [(0.5, 1), (-0.5, -1), (2.4994, 2), (2.4996, 3), (-1.4, -1)])
def test_halves_are_rounded_away_from_zero(metres, whole):
    assert whole_metres(metres) == whole


def mismatches(altitude, heights, greatest):
    stated = station(HOME, f"t_site_alt={altitude} t_eff_hgtmax={greatest}")
    stated.sections = [table("ANT_HGT", heights)]
    content = to("text", document(stated))
    findings = [each for each in converter.validate(content, terrain=level("a.tif")) if each.code == "terrain-mismatch"]
    lines = content.decode("latin-1").splitlines()
    return [(each.key, each.value, lines[each.line - 1].split("=")[0].strip(), each.message) for each in findings]


def test_what_is_stated_may_be_50_m_off_and_no_more():
    assert mismatches(650, [50] * 18 + [150] * 18, 150) == []
    assert mismatches(651, [101] * 33 + [152, 40, 101], 152) == [
        ("t_site_alt", "651", "t_site_alt", "t_site_alt is 651 m, but the terrain gives 600 m"),
        (
            "t_eff_hgt",
            "40",
            "t_eff_hgt@azm340",
            "t_eff_hgt is over 50 m off at 2 of the 36 azimuths; "
            "at 340 degrees it is 40 m, but the terrain gives 101 m",
        ),
        ("t_eff_hgtmax", "152", "t_eff_hgtmax", "t_eff_hgtmax is 152 m, but the terrain gives 101 m"),
    ]


def test_each_notice_that_is_not_calculated_or_checked_is_named():
    notices = [
        station(HOME, "-ANT_HGT -t_hgt_agl t_site_alt=600"),
        notice("GT1/4", "-ANT_HGT -t_long"),
        station(plane(20, 47), ""),
        notice("GA1/4"),
    ]
    _, findings = converted(notices, level("a.tif"))
    assert [each.message for each in findings] == [
        "in 1 notice (1), the terrain is read from: a.tif (no unit stated, so metres)",
        "in 2 notices (1 to 2), no heights are calculated, "
        "because t_long, t_lat, t_hgt_agl or t_site_alt is missing or not valid",
        "in 1 notice (3), t_site_alt is not checked, because terrain is missing at the site itself",
        "in 1 notice (3), the heights are not checked, because terrain is missing",
    ]


def changes(findings):
    return [each.message.split("), ")[1] for each in findings if each.code == "changed"]


def test_what_is_filled_in_or_replaced_is_said_for_what_it_is():
    assert changes(converted([station(HOME, "-ANT_HGT -t_eff_hgtmax -t_site_alt")], level("a.tif"))[1]) == [
        "t_site_alt is filled in from the terrain",
        "ANT_HGT is filled in from the terrain",
        "t_eff_hgtmax is filled in from the effective heights",
    ]
    assert changes(converted([station(HOME, "")], "a.tif", replace_heights=True)[1]) == [
        "the stated ANT_HGT and t_eff_hgtmax are replaced from the terrain"
    ]


def test_the_new_table_goes_before_the_diagram_and_the_keys_keep_their_places():
    mast = station(HOME)
    mast.sections = [table("ANT_DIAGR_H", [0] * 36)]
    content = to("text", document(mast)).replace(b"</ANT_DIAGR_H>", b"</ANT_DIAGR_H>\r\nt_remarks=last")
    converter.convert(content, "out.txt", terrain=level("a.tif"))
    written = Path("out.txt").read_text("latin-1")
    assert (
        written.index("t_hgt_agl")
        < written.index("<ANT_HGT>")
        < written.index("<ANT_DIAGR_H>")
        < written.index("t_remarks=last")
    )


def test_a_survey_reports_its_progress():
    heights, progress = TerrainHeights(open_terrain([Path(level("a.tif"))]), may_fill=True), []
    heights.survey([station(HOME), station(plane(15.01, 47))], progress.append)
    assert progress == [0, 0.5]


def test_a_note_lists_the_tiles_of_all_notices():
    _, findings = converted([station(plane(20.5, 47.5)), station(plane(21.5, 47.5))], level("a.tif"))
    said = "in 2 notices (1 to 2), the heights cannot be filled in until these tiles are there: N47E020, N47E021"
    assert findings[-1].message == said


def test_a_notice_with_broken_nesting_is_left_to_the_validator():
    mast = station(HOME)
    mast._origin.broken = True
    found = []
    heights = TerrainHeights(open_terrain([Path(level("a.tif"))]), may_fill=True)
    assert ([each.sections for each in heights.apply_to_all(iter([mast]), found.append)], found) == ([[]], [])


@pytest.mark.parametrize(
    ("inland", "cliff"),
    [([-9, 40, 900, 1040], 1000), ([100, 300, 500, 700], None), ([1, 2, 3, 4], None)],
    ids=["ripples of cubic resampling", "a steep shore", "a cliff behind a plain"],
)
def test_a_smeared_edge_is_a_cliff_only_if_it_rises_at_once(inland, cliff):
    heights = np.tile([*[0] * 50, *inland, *[1020.0] * 67], (36, 1))
    assert find_cliff_to_zeros(heights, heights) == cliff


def test_tiles_that_do_not_meet_get_a_warning_until_each_states_its_unit():
    slope = plane(15, 47)
    geotiff("dem/west.tif", slope, part=(-1, -1, 0.3, 1))
    geotiff("dem/east.tif", slope, part=(0.3, -1, 1, 1), edit=lambda heights: heights / 0.3048)
    (problem,) = outcome("dem").problems
    assert re.match(r"warning terrain-doubt: the ground jumps by 2\d{3} m where .*st\.tif meets .*st\.tif", problem)
    with rasterio.open("dem/east.tif", "r+") as file:
        file.units = ["ft"]
    assert outcome("dem").problems == []


@pytest.mark.parametrize(
    ("steps", "found"),
    [([51] * 3, 51), ([-51] * 3, 51), ([50] * 3, None), ([300] * 2, None), ([301], 301), ([200, 0, 0], None)],
)
def test_what_counts_as_a_step_at_a_seam(steps, found):
    heights, sources = np.tile(np.arange(121) * 60.0, (36, 1)), np.zeros((36, 121), int)  # a steep slope is no step
    for radial, step in enumerate(steps):
        beyond = slice(60, None) if radial % 2 else slice(60)  # a radial may cross either way
        heights[radial, beyond] += step
        sources[radial, beyond] = 1
    assert find_step_at_seam(heights, sources) == (found and ((0, 1), found))
