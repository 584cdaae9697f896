"""All that an elevation file or a folder says is understood, or else reported."""

import pickle
import re
import zipfile
from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio

from converter import EnoticeError
from converter.formats.common.context import ReadOptions
from converter.geography.terrain.options import open_terrain
from converter.jobs.editing.files import Upload
from converter.jobs.editing.workspace import Workspace
from converter.model.messages import Audience, addressing
from tests.geography.terrains import halves, level, outcome
from tests.support import link, save

pytestmark = [
    pytest.mark.usefixtures("cli"),  # for its empty folder
    pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning"),
]
FLAT = ("600", [50] * 36, [])
FEET = 600 / 0.3048
WORLD_FILE = b"0.01\n0\n0\n-0.01\n14.705\n47.295\n"
UNPLACED = {"transform": None}


def warning(terrain):
    """Give the only problem, which must be a doubt about the terrain."""
    (problem,) = outcome(terrain).problems
    assert problem.startswith("warning terrain-doubt: ")
    return problem.removeprefix("warning terrain-doubt: ")


def refusal(terrain):
    with pytest.raises(EnoticeError) as refused:
        outcome(terrain)
    return str(refused.value)


@pytest.mark.parametrize(
    ("metres", "names"),
    [
        (1, ["m", "Metres", "meter", "m a.s.l.", "meters above sea level", "unknown"]),
        (0.1, ["dm", "decimetre", "Dezimeter"]),
        (0.01, ["cm", "centimeters"]),
        (0.001, ["mm", "millimetre"]),
        (1000, ["km"]),
        (0.3048, ["ft", "Feet", "international foot"]),
        (1200 / 3937, ["ftUS", "US survey foot", "Foot_US", "us-ft"]),
    ],
)
def test_the_unit_of_the_band_is_converted(metres, names):
    for name in names:
        assert outcome(level("a.tif", 600 / metres, unit=name))[:3] == FLAT, name


@pytest.mark.parametrize(
    "stated",
    [
        {"tags": {"UNITS": "ft"}},
        {"tags": {"Vertical_Units": "feet", "TIFFTAG_RESOLUTIONUNIT": "2", "lat#units": "degrees_north"}},
        {"band_tags": {"units": "ft", "z_unit": "unknown"}},
        {"crs": "EPSG:4326+8228"},
        {"crs": "EPSG:32633+6360", "cell": 600},
        {"crs": "EPSG:4326+6360", "unit": "ft"},
    ],
    ids=str,
)
def test_the_unit_is_found_in_the_metadata_and_on_the_vertical_axis(stated):
    assert outcome(level("a.tif", FEET, **stated))[:3] == FLAT


def test_the_unit_applies_after_scale_and_offset():
    assert outcome(level("a.tif", 2500, unit="dm", scale=2, offset=1000))[:3] == FLAT


@pytest.mark.parametrize(
    ("stated", "said"),
    [
        ({"unit": "degree"}, 'its band gives the unit "degree", which is not understood'),
        ({"tags": {"z_unit": "fathom"}}, 'its metadata item z_unit gives the unit "fathom"'),
        ({"unit": "m", "tags": {"units": "ft"}}, 'its band says "m" and its metadata item units says "ft"'),
        ({"unit": "m", "crs": "EPSG:4326+8228"}, 'its coordinate system says "foot" and its band says "m"'),
        ({"crs": "EPSG:4326+5715"}, "depths, not heights"),
        ({"dtype": "complex64"}, "of the type complex64"),
        ({"scale": 0}, "its scale of 0 and offset of 0 give no heights"),
        ({"offset": np.nan}, "give no heights"),
        ({"crs": None}, "does not say where it lies"),
        (UNPLACED, "does not say where it lies"),
        (
            {"transform": rasterio.Affine(600, 0, 480_000, 0, -600, 5_220_000)},
            "in degrees, but its coordinates are not",
        ),
    ],
    ids=range(11),
)
def test_a_file_whose_heights_cannot_be_known_is_refused(stated, said):
    message = refusal(level("a.tif", **stated))
    assert message.startswith("a.tif: ") and said in message


def test_a_picture_is_refused():
    with rasterio.open("a.tif", "w", "GTiff", 2, 2, 3, dtype="uint8"):
        pass
    assert "a.tif: it has 3 bands" in refusal("a.tif")


@pytest.mark.parametrize(
    ("stated", "said"),
    [
        ({"cell": 1}, "has cells of 111.2 km"),
        ({"cell": 0.02}, "has cells of 2.2 km"),
        ({"transform": rasterio.Affine(0.03, 0, 14.1, 0, -0.01, 47.3)}, "has cells of 2.3 km"),
        ({"crs": "EPSG:32633", "cell": 2001}, "has cells of 2.0 km"),
        ({"crs": "+proj=utm +zone=33 +datum=WGS84 +units=ft", "cell": 6000}, "states no unit for its heights"),
        ({"crs": "EPSG:4979"}, "has heights above the ellipsoid"),
        ({"crs": "+proj=longlat +ellps=bessel"}, "has a datum with no known way to WGS 84"),
        ({"heights": 181, "dtype": "uint8"}, "has only 256 levels"),
        ({"heights": 100, "dtype": "int8"}, "has only 256 levels"),
    ],
    ids=range(9),
)
def test_a_file_that_may_give_wrong_heights_gets_a_warning(stated, said):
    assert warning(level("a.tif", **stated)).startswith(f"a.tif {said}")


@pytest.mark.parametrize(
    "stated",
    [
        {"cell": 1 / 60},
        {"crs": "EPSG:32633", "cell": 2000},
        {"crs": "EPSG:31287", "cell": 600},
        {"crs": "+proj=utm +zone=33 +ellps=GRS80", "cell": 600},
        {"crs": "+proj=sinu +lon_0=15 +R=6371007", "cell": 600},
        {"heights": 60, "dtype": "uint8", "scale": 10},
    ],
    ids=str,
)
def test_a_sound_file_gets_no_warning(stated):
    assert outcome(level("a.tif", **stated))[:3] == FLAT


def test_a_file_that_gives_no_height_gets_no_warning():
    assert outcome([level("a.tif"), level("b.tif", cell=1)])[:3] == FLAT


def test_further_images_in_a_file_get_a_warning():
    level("a.tif")
    with rasterio.open("a.tif", "w", "GTiff", 2, 2, 1, dtype="int16", APPEND_SUBDATASET="YES"):
        pass
    assert warning("a.tif") == "a.tif holds 2 images, of which only the first is read"


def write_mask(name, columns):
    with rasterio.open(name, "w", "GTiff", len(columns), 60, 1, dtype="uint8") as file:
        file.write(np.tile(columns, (60, 1)).astype("uint8"), 1)


@pytest.mark.parametrize("name", ["a.tif.msk", "a.tif.MSK"])
def test_a_mask_beside_the_file_marks_no_data(name):
    level("a.tif", halves(600, 0))
    write_mask(name, halves(255, 0))
    assert [each.split(":")[0] for each in outcome("a.tif").problems] == ["error terrain-gap"]
    assert outcome(["a.tif", level("b.tif")])[:3] == FLAT


def test_a_mask_of_another_size_gets_a_warning():
    write_mask("a.tif.msk", [255] * 10)
    assert warning(level("a.tif")) == "a.tif is read without its mask, since a.tif.msk is of another size"


def test_an_aux_xml_gives_the_unit_and_the_no_data_value(monkeypatch):
    monkeypatch.setenv("GDAL_PAM_ENABLED", "NO")
    monkeypatch.setenv("GDAL_DISABLE_READDIR_ON_OPEN", "EMPTY_DIR")
    level("a.tif", halves(6000, 7))
    band = b"<Description>H\xf6he</Description><UnitType>dm</UnitType><NoDataValue>7</NoDataValue>"
    save("a.tif.aux.xml", b'\xef\xbb\xbf<PAMDataset><PAMRasterBand band="1">' + band + b"</PAMRasterBand></PAMDataset>")
    assert outcome(["a.tif", level("b.tif")])[:3] == FLAT


def test_a_damaged_aux_xml_gets_a_warning():
    level("a.tif")
    save("a.tif.aux.xml", b'<PAMDataset><PAMRasterBand band="1"><UnitType>d')
    assert warning("a.tif") == (
        "a.tif is read without a.tif.aux.xml, which may hold its unit or its no-data value; a.tif.aux.xml is damaged"
    )


def test_a_world_file_and_a_prj_place_a_plain_tiff_and_give_its_unit():
    level("dem/a.tif", FEET, crs=None, **UNPLACED)
    save("dem/a.tfw", WORLD_FILE)
    save("dem/a.prj", pyproj.CRS("EPSG:4326+8228").to_wkt("WKT1_GDAL").encode())
    assert outcome("dem") == (*FLAT, [f"the terrain is read from: {Path('dem/a.tif')} (unit: foot)"])


def test_a_world_file_gets_a_warning_only_if_it_contradicts_the_file():
    level("a.tif")
    save("a.tfw", WORLD_FILE)
    assert outcome("a.tif")[:3] == FLAT
    save("a.tfw", WORLD_FILE.replace(b"14.705", b"14.725"))
    assert warning("a.tif") == "a.tif does not lie where a.tfw puts it; its own position is used"


def test_a_prj_that_is_not_understood_gets_a_warning():
    level("a.tif")
    save("a.prj", b"Projection GEOGRAPHIC\nZunits FEET\n")
    assert warning("a.tif") == "a.tif has a.prj beside it, which is not in WKT and was not read"


def zipped(name, *members):
    with zipfile.ZipFile(name, "w") as archive:
        for member in members:
            archive.writestr(member, np.full(1201**2, 600, ">i2").tobytes())
    return name


def test_an_archive_must_hold_the_one_tile_that_it_is_named_after():
    assert "holds another, N46E015" in refusal(zipped("N47E015.hgt.zip", "N46E015.hgt"))
    assert "just one .hgt tile" in refusal(zipped("N47E015.hgt.zip", "N47E015.hgt", "N46E015.hgt"))
    assert (
        outcome(zipped("download.ZIP", "srtm/n47e015.HGT", "srtm/._N47E015.hgt"), terrain_gaps="sea").altitude == "600"
    )


def test_one_note_names_the_files_that_were_used():
    files = [level("a.tif", halves(6000, np.nan), unit="dm"), level("b.tif"), level("c.tif")]
    assert outcome(files).notes == ["the terrain is read from: a.tif (unit: dm), b.tif (no unit stated, so metres)"]


def test_what_a_folder_holds_besides_is_named():
    level("dem/deep/a.tif")
    level("dem/a_WBM.tif", 0)
    for name in ("dem/b.asc", "dem/deep/a.tif.ovr"):
        save(name, b"")
    assert outcome("dem").notes[1:] == [
        "these are passed over, because they are not SRTM tiles or GeoTIFFs of heights: "
        f"{Path('dem/a_WBM.tif')}, {Path('dem/b.asc')}"
    ]
    for number in range(18):
        save(f"dem/c{number:02}.dt2", b"")
    assert outcome("dem").notes[1].endswith("c17.dt2")
    save("dem/d.dt2", b"")
    assert outcome("dem").notes[1].endswith("c17.dt2 and 1 more")


def test_a_link_to_a_folder_is_named_and_not_followed():
    level("dem/a.tif")
    link("dem/again", Path("dem").absolute())
    assert outcome("dem").notes[1].endswith(f"heights: {Path('dem/again')}")


def test_a_folder_without_elevation_files_is_refused():
    save("dem/a.asc", b"")
    assert refusal("dem").startswith("dem: the folder has no elevation files, only others such as a.asc")
    assert refusal("none").startswith("none: there is no such file or folder")


def test_within_a_folder_the_finest_prevails():
    level("dem/a.tif", 650, cell=0.015)
    level("dem/b.tif")
    assert outcome("dem")[:3] == FLAT


def test_a_hillshade_beside_its_model_is_an_error_that_names_both():
    level("gis/hillshade.tif", 181, dtype="uint8")
    level("gis/srtm.tif")
    result = outcome("gis")
    assert (result.altitude, result.heights, len(result.problems)) == (None, [], 1)
    said = r"error terrain-conflict: gis.hillshade\.tif and gis.srtm\.tif differ by 419 m at the site; take the one"
    assert re.match(said, result.problems[0])


@pytest.mark.parametrize("other", [651, 549])
def test_files_of_one_folder_may_differ_by_50_m_and_no_more(other):
    level("dem/a.tif")
    level("dem/b.tif", other)
    assert "differ by 51 m at the site" in outcome("dem").problems[0]
    assert outcome(["dem/a.tif", "dem/b.tif"])[:3] == FLAT  # the user has said which prevails


def test_files_of_one_folder_are_compared_along_the_radials_too():
    level("dem/a.tif", halves(600, np.nan))
    level("dem/b.tif", halves(np.nan, 600))
    strip = np.full((60, 60), 600)
    strip[29:31, 32:] = 500
    level("dem/c.tif", strip)
    said = r".*b\.tif and dem.c\.tif differ by 100 m in the mean ground towards 90 degrees"
    assert re.match(said, outcome("dem").problems[0])


@pytest.mark.parametrize("code", ["terrain-doubt", "terrain-conflict"])
def test_the_page_shows_a_finding_about_the_terrain_once(code):
    Path("files").mkdir()
    level("files/a.tif", cell=1 if code == "terrain-doubt" else 0.01)
    if code == "terrain-conflict":
        level("files/b.tif", heights=900)
    terrain = open_terrain([Path("files")])
    sheet = Upload("a.csv", b"t_notice_type,t_long,t_lat,t_hgt_agl\nGT1,15.0,47.0,50\n")
    workspace = Workspace("a.csv", sheet.read(ReadOptions(terrain=terrain)), terrain)
    assert [each.code for each in workspace.findings].count(code) == 1


@pytest.mark.parametrize("name", ["NASADEM_HGT_n47e015.zip", "N47E015.hgt (1).zip"])
def test_a_tile_is_found_under_the_name_of_its_download(name):
    Path("dem").mkdir()
    with zipfile.ZipFile(f"dem/{name}", "w") as archive:
        archive.writestr("n47e015.hgt", np.full((1201, 1201), 600, ">i2").tobytes())
    assert outcome("dem", terrain_gaps="sea").altitude == "600"


def test_the_page_is_told_the_cause_but_no_option():
    level("dem/a.tif")
    level("dem/b.tif", 900)
    with addressing(Audience(is_on_page=True)):
        doubt, refused = warning(level("slope.tif")), refusal(level("a.tif", unit="degC"))
        (conflict,) = outcome("dem").problems
    assert doubt == (
        'slope.tif may hold no heights, since its name says "slope"; '
        "change its name if the file does hold the heights of the ground"
    )
    assert refused.endswith("with a GIS or gdal_edit")
    assert conflict.endswith("remove the terrain, and drop only the one that holds the right heights")


def test_doubts_and_refusals_reach_a_worker_process():
    level("dem/slope.tif", halves(600, np.nan))
    level("dem/b.tif", unit="degC", transform=rasterio.Affine(0.015, 0, 15.05, 0, -0.015, 47.45))
    terrain = pickle.loads(pickle.dumps(open_terrain([Path("dem")]))).terrain
    assert "may hold no heights" in str(terrain.measure_ground((round(14.8 * 3600), 47 * 3600)).doubts[0])
    with pytest.raises(EnoticeError, match="degC"):
        terrain.measure_ground((15 * 3600, 47 * 3600))
