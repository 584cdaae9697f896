"""Units, fill values and by-products, in the many ways in which a GeoTIFF states them."""

from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio

from tests.geography.terrains import halves, level, outcome
from tests.geography.test_elevation_files import FEET, FLAT, refusal, warning
from tests.support import save

pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder
IMAGE = "TIFFTAG_IMAGEDESCRIPTION"
FAR_AWAY = rasterio.Affine(0.01, 0, 10, 0, -0.01, 10)


def described(name, description):
    with rasterio.open(name, "r+") as file:
        file.set_band_description(1, description)
    return name


def aux_xml(unit):
    text = f'<PAMDataset><PAMRasterBand band="1"><UnitType>{unit}</UnitType></PAMRasterBand></PAMDataset>'
    return text.encode("latin-1")


@pytest.mark.parametrize(
    ("key", "text", "stored"),
    [
        ("Band1#units", "dm", 6000),
        ("elevation#units", "ft", FEET),
        ("VERTICAL_UOM", "ft", FEET),
        ("uom", "dm", 6000),
        ("Einheit", "dm", 6000),
        ("DTED_VerticalUnits", "feet", FEET),
        ("VerticalUnitsGeoKey", "9002", FEET),
        (IMAGE, "Elevation in feet", FEET),
    ],
)
def test_a_unit_in_the_metadata_is_read(key, text, stored):
    assert outcome(level("a.tif", stored, tags={key: text}))[:3] == FLAT


@pytest.mark.parametrize(("domain", "stored"), [("ELEVATION", 6000), ("GRID", 600)])
def test_a_unit_in_another_domain_is_read_unless_it_is_the_grids(domain, stored):
    with rasterio.open(level("a.tif", stored), "r+") as file:
        file.update_tags(ns=domain, UNITS="dm")
    assert outcome("a.tif")[:3] == FLAT


@pytest.mark.parametrize(("description", "stored"), [("Elevation (ft)", FEET), ("height_dm", 6000), ("Height", 600)])
def test_a_unit_in_the_band_description_is_read(description, stored):
    assert outcome(described(level("a.tif", stored), description))[:3] == FLAT


@pytest.mark.parametrize(
    "tags",
    [
        {IMAGE: "DTM, values in decimetres"},
        {IMAGE: "Heights in dm on a 50 cm grid"},
        {"comment": "stored as dm"},
        {"max_height_dm": "6000"},
        {"uom": "tenths"},
    ],
    ids=str,
)
def test_another_mention_of_a_unit_gets_a_warning_until_the_band_states_one(tags):
    assert warning(level("a.tif", 6000, tags=tags)).startswith("a.tif is read as metres, but its ")
    save("a.tif.aux.xml", aux_xml("dm"))
    assert outcome("a.tif")[:3] == FLAT


@pytest.mark.parametrize(
    "tags",
    [
        {"horizontal_units": "feet", "x#units": "km", "TIFFTAG_RESOLUTIONUNIT": "2"},
        {IMAGE: "Elevation model with 50 cm resolution, in tiles of 1 km"},
        {"date_format": "yyyy-mm-dd", "scale": "25000", "scale_factor": "1", "add_offset": "0"},
    ],
    ids=str,
)
def test_metadata_that_is_not_about_the_heights_gets_no_warning(tags):
    assert outcome(level("a.tif", tags=tags))[:3] == FLAT


def test_a_description_yields_to_the_band_and_to_a_scale():
    for stated in ({"unit": "m"}, {"heights": 6000, "scale": 0.1}):
        name = described(level("a.tif", **stated), "height_dm")
        assert outcome(name).altitude == "600"
        assert 'its band description says "height_dm"' in warning(name) or 'description says "dm"' in warning(name)


def test_a_scale_that_repeats_the_unit_gets_a_warning():
    assert "may mean the same" in warning(level("a.tif", 6000, unit="dm", scale=0.1))


@pytest.mark.parametrize(
    ("key", "name", "number", "stored"), [("scale_factor", "scale", 0.1, 6000), ("add_offset", "offset", 400, 200)]
)
def test_a_scale_or_offset_gets_a_warning_until_the_band_carries_it(key, name, number, stored):
    assert f"make it the band's {name}" in warning(level("a.tif", stored, unit="m", band_tags={key: number}))
    assert outcome(level("a.tif", stored, band_tags={key: number}, **{name: number}))[:3] == FLAT


@pytest.mark.parametrize("name", ["a.aux.xml", "a.tif.AUX.XML"])
def test_a_misnamed_aux_xml_gets_a_warning_until_it_is_renamed(name):
    level("a.tif", FEET)
    save(name, aux_xml("ft"))
    if not Path("a.tif.aux.xml").exists():  # it does where case does not matter
        assert warning("a.tif").endswith("; name it a.tif.aux.xml")
        Path(name).rename("a.tif.aux.xml")
    assert outcome("a.tif")[:3] == FLAT


def test_further_side_files_give_the_unit_or_a_warning():
    save("a.tif.prj", pyproj.CRS("EPSG:4326+8228").to_wkt("WKT1_GDAL").encode())
    save("b.tif.xml", b"<metadata><altunits>feet</altunits></metadata>")
    save("c.aux", b"")
    assert outcome(level("a.tif", FEET))[:3] == outcome(level("b.tif", FEET))[:3] == FLAT
    assert warning(level("c.tif")).startswith("c.tif has c.aux beside it")


@pytest.mark.parametrize("unit", ["m AOD", "m ü. A.", "m (EGM2008)", "m NHN", "metres above NAVD88", "M", "elevation"])
def test_plain_spellings_of_metres_are_read(unit):
    assert outcome(level("a.tif", unit=unit))[:3] == FLAT
    save("b.tif.aux.xml", aux_xml(unit))
    assert outcome(level("b.tif"))[:3] == FLAT


@pytest.mark.parametrize("unit", ["Mm", "m/s", "m2", "0.1 m", "m above ground", "m below sea level"])
def test_an_unknown_unit_is_refused_with_a_way_on(unit):
    assert "put the name of their unit in that place" in refusal(level("a.tif", 6000, unit=unit))
    save("a.tif.aux.xml", aux_xml("dm"))
    assert outcome("a.tif")[:3] == FLAT


def test_the_unit_1_gets_a_warning():
    assert "which is no length" in warning(level("a.tif", unit="1"))
    assert outcome("a.tif").altitude == "600"


@pytest.mark.parametrize(
    "stated",
    [
        {"heights": halves(60000, -9999), "unit": "cm", "dtype": "int32"},
        {"heights": halves(60000, -32768), "scale": 0.01, "dtype": "int32"},
        {"heights": halves(6000, 65535), "unit": "dm", "dtype": "uint16"},
        {"heights": halves(600, -99), "band_tags": {"_FillValue": "-99"}, "dtype": "int16"},
        {"heights": halves(600, -99.9), "tags": {"z#missing_value": "-99.9", "_FillValue": "1e300"}},
    ],
    ids=range(5),
)
def test_a_fill_value_is_no_ground(stated):
    assert outcome(level("a.tif", **stated)).problems[0].startswith("error terrain-gap")
    assert outcome(["a.tif", level("b.tif")])[:3] == FLAT


def test_ground_may_pass_through_the_value_of_a_mark():
    result = outcome(level("a.tif", 32767 + np.arange(-30, 30), unit="cm", dtype="int32"))
    assert (result[:3], result.notes[1:]) == (("328", [50] * 36, []), [])


@pytest.mark.parametrize(
    ("ground", "fill", "stated"),
    [(600, -99, {}), (600, -1, {}), (600, 255, {}), (600, 123, {}), (7000, 0, {"scale": 0.1, "offset": -100})],
)
def test_padding_with_any_constant_gets_a_warning_until_it_is_declared(ground, fill, stated):
    assert warning(level("a.tif", halves(ground, fill), **stated)).endswith(
        f"in a.tif, which looks like padding; if it is padding, declare {fill} as the file's no-data value"
    )
    assert outcome([level("a.tif", halves(ground, fill), nodata=fill, **stated), level("b.tif")])[:3] == FLAT


def test_low_land_shows_padding_but_a_lake_is_none():
    assert "jumps by 119 m to exactly -99 m" in warning(level("a.tif", halves(20, -99)))
    assert "all ground within 15 km is exactly -99 m" in warning(level("a.tif", -99))
    assert outcome(level("a.tif", halves(600, 400))).problems == []


def test_a_hole_in_high_ground_that_is_taken_as_sea_gets_a_warning():
    heights = np.full((60, 60), 1500)
    heights[26:34, 35:43] = -9999
    name = level("a.tif", heights, nodata=-9999)
    (problem,) = outcome(name, terrain_gaps="sea-and-no-data").problems
    assert problem.startswith("warning terrain-doubt: the ground drops from 1500 m to what is taken as sea")
    assert outcome([name, level("b.tif", 1500)], terrain_gaps="sea-and-no-data")[:3] == ("1500", [50] * 36, [])


def test_high_ground_that_ends_with_its_file_and_is_taken_as_sea_gets_a_warning():
    (problem,) = outcome(level("a.tif", 1500, cell=0.003), terrain_gaps="sea").problems
    assert "drops from 1500 m to what is taken as sea" in problem


def test_a_file_that_calls_itself_something_else_gets_a_warning():
    assert "by-product" in warning(level("Copernicus_DSM_10_N47_00_E015_00_HEM.tif", 2))
    assert 'its band description says "aspect"' in warning(described(level("a.tif", 90), "Aspect"))
    level("dem/dem.tif", 40)
    level("dem/slope.tif", 3, cell=0.009)
    assert 'its name says "slope"; keep it out' in warning("dem")
    Path("dem/slope.tif").unlink()
    assert outcome("dem")[:3] == ("40", [50] * 36, [])


@pytest.mark.parametrize("placed", [{"transform": FAR_AWAY}, {"cell": 0.015}], ids=["far away", "coarser"])
def test_a_refused_file_in_a_folder_is_only_named_where_no_height_comes_from_it(placed):
    level("dem/a.tif")
    level("dem/b.tif", 20, unit="degC", **placed)
    result = outcome("dem")
    assert result[:3] == FLAT
    assert result.notes[1].endswith(f"a GeoTIFF of heights: {Path('dem/b.tif')}")


def test_a_refused_file_in_a_folder_stops_the_work_where_it_would_be_used():
    level("dem/b.tif", 20, unit="degC", cell=0.015)
    assert '"degC"' in refusal("dem")
    level("dem/a.tif", halves(600, np.nan))
    assert '"degC"' in refusal("dem")


def test_a_conflict_says_how_to_use_both_models():
    level("dem/a.tif")
    level("dem/b.tif", 680)
    assert outcome("dem").problems[0].endswith("give each its own --terrain, the better one first")


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b'<?xml version="1.0"?>' + aux_xml("dm"), "does not begin with <PAMDataset>"),
        (aux_xml("dm").decode().encode("utf-16"), "is not saved as UTF-8"),
        (aux_xml("dm").replace(b' band="1"', b""), 'without band="1"'),
        (aux_xml("dm").replace(b"UnitType", b"Unit"), "the unknown element <Unit>"),
        (b"<PAMDataset><UnitType>dm</UnitType></PAMDataset>", "<UnitType> outside <PAMRasterBand>"),
    ],
    ids=["declaration", "utf-16", "no band", "misspelled", "misplaced"],
)
def test_an_aux_xml_that_gdal_passes_over_gets_a_warning(data, said):
    save("a.tif.aux.xml", data)
    assert said in warning(level("a.tif", 6000))


def test_an_aux_xml_with_statistics_gets_no_warning():
    band = '<PAMRasterBand band="1"><Histograms/><Metadata><MDI key="STATISTICS_MEAN">600</MDI></Metadata>'
    save("a.tif.aux.xml", f'\ufeff<PAMDataset><Metadata domain="Esri"/>{band}</PAMRasterBand></PAMDataset>'.encode())
    assert outcome(level("a.tif"))[:3] == FLAT


def test_side_files_as_notepad_saves_them():
    save("a.tif.aux.xml.txt", aux_xml("dm"))
    assert warning(level("a.tif", 6000)).endswith("name it a.tif.aux.xml")
    save("b.tif.xml", '<metadata><altunits Sync="TRUE">decimeters</altunits></metadata>'.encode("utf-16"))
    assert outcome(level("b.tif", 6000))[:3] == FLAT


@pytest.mark.parametrize("name", ["nDSM.tif", "building_height.tif", "geoid_egm2008.tif", "slope/a.tif"])
def test_a_name_of_something_else_than_the_ground_gets_a_warning(name):
    assert "may hold no heights" in warning(level(name))


@pytest.mark.parametrize(("name", "unit", "stored"), [("dtm_feet.tif", "ft", FEET), ("dgm25_dm.tif", "dm", 6000)])
def test_a_unit_in_the_name_gets_a_warning_until_the_band_states_one(name, unit, stored):
    assert "is read as metres, but its name says" in warning(level(name, stored))
    assert outcome(level(name, stored, unit=unit))[:3] == FLAT


@pytest.mark.parametrize("name", ["dtm_no_buildings.tif", "dtm_50cm.tif", "dem_10_km.tif", "dem_geoid.tif"])
def test_a_name_of_a_true_model_gets_no_warning(name):
    assert outcome(level(name))[:3] == FLAT


@pytest.mark.parametrize("description", ["Elevation (0.1 m)", "Elevation (m * 10)", "elevation x10"])
def test_a_factor_in_the_description_gets_a_warning_until_the_band_has_a_unit_or_scale(description):
    assert "state in its band the unit or the scale" in warning(described(level("a.tif", 6000), description))
    for stated in ({"unit": "dm"}, {"scale": 0.1}):
        assert outcome(described(level("a.tif", 6000, **stated), description))[:3] == FLAT


@pytest.mark.parametrize(
    "tags",
    [
        {IMAGE: "ellipsoidal height"},
        {"standard_name": "height_above_reference_ellipsoid"},
        {"VERTICAL_DATUM": "WGS84 ellipsoid"},
    ],
    ids=str,
)
def test_metadata_that_names_heights_above_the_ellipsoid_gets_a_warning(tags):
    assert "may have heights above the ellipsoid" in warning(level("a.tif", tags=tags))


@pytest.mark.parametrize(
    "tags",
    [
        {"ellipsoid": "GRS80"},
        {"history": "ellipsoidal heights converted to EGM96"},
        {"vertical_accuracy": "+/- 15 cm"},
        {IMAGE: "Composite DTM 50cm"},
        {IMAGE: "Elevation, 1000 x 1000"},
    ],
    ids=str,
)
def test_an_accuracy_a_size_or_the_grids_ellipsoid_gets_no_warning(tags):
    assert outcome(level("a.tif", tags=tags))[:3] == FLAT
