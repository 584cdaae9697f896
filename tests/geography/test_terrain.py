import http.server
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import rasterio

import converter
from converter import EnoticeError
from converter.geography.terrain import geotiff as geotiff_files
from tests.geography.terrains import cone, converted, error_of, geotiff, hgt, outcome, plane, station, step
from tests.notices import table
from tests.support import SAMPLES, document, save, to

HOME = plane(15, 47)
pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder


def severities(findings):
    return [f"{each.severity} {each.code}" for each in findings if each.severity != "note"]


@pytest.mark.parametrize("shape", [plane, cone, step])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4258", "EPSG:32633", "EPSG:3035", "EPSG:31287"])
def test_heights_are_right_in_any_coordinate_system(shape, crs):
    assert error_of(shape(15, 47), geotiff("a.tif", shape(15, 47), crs)) <= (1 if shape is step else 0.6)


@pytest.mark.parametrize(
    ("long", "lat", "tiles"),
    [
        (0, 0, {"N00E000": (0, 0), "N00W001": (-1, 0), "S01E000": (0, -1), "S01W001": (-1, -1)}),
        (179.95, -16.5, {"S17E179": (179, -17), "S17W180": (-180, -17)}),
    ],
    ids=["Greenwich and the equator", "the date line"],
)
def test_radials_cross_the_edges_of_srtm_tiles(long, lat, tiles):
    for number, (name, corner) in enumerate(tiles.items()):
        hgt(f"dem/{name}.hgt{'.zip' * (number % 2)}", plane(long, lat), *corner)
    assert error_of(plane(long, lat), "dem") <= 1


def test_a_tile_of_one_second():
    assert error_of(cone(15.5, 47.5), hgt("n47e015.SRTMGL1.hgt.zip", cone(15.5, 47.5), 15, 47, side=3601)) <= 0.6


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32633"])
def test_radials_run_along_and_across_the_edges_of_geotiffs(crs):
    for number, part in enumerate([(-1, -1, 0, 0), (0, -1, 1, 0), (-1, 0, 0, 1), (0, 0, 1, 1)]):
        geotiff(f"dem/{number}.tif", HOME, crs, part)
    geotiff("dem/0_WBM.tif", HOME, crs, edit=np.zeros_like)  # a water mask
    assert error_of(HOME, "dem") <= 0.6


@pytest.mark.parametrize("layout", [{}, {"tiled": True, "blockxsize": 16, "blockysize": 16}])
def test_a_large_file_is_read_in_pages(monkeypatch, layout):
    monkeypatch.setattr(geotiff_files, "_PAGE_SIDE", 64)
    assert error_of(HOME, geotiff("a.tif", HOME, **layout)) <= 0.6


def test_scale_and_offset_are_honoured():
    assert error_of(HOME, geotiff("a.tif", HOME, dtype="uint16", scale=0.1, offset=-200)) <= 0.6


def void(columns, mark):
    def edit(heights):
        heights[:, columns] = mark
        return heights

    return edit


@pytest.mark.parametrize(("mark", "declared"), [(0, 0), (np.nan, None), (-32768, None)])
def test_a_few_voids_are_bridged_with_a_note(mark, declared):
    name = geotiff("a.tif", HOME, edit=void(slice(228, 229), mark), nodata=declared)
    assert error_of(HOME, name) <= 0.6
    assert any("voids in the terrain are bridged" in each.message for each in converted([station(HOME)], name)[1])


@pytest.mark.parametrize("gaps", [None, "sea"])
def test_many_voids_are_never_ground_unless_another_file_has_it(gaps):
    name = geotiff("a.tif", HOME, edit=void(slice(200, 260), 0), nodata=0)
    (unfilled,), findings = converted([station(HOME)], name, terrain_gaps=gaps)
    assert (unfilled.sections, severities(findings)) == ([], ["error terrain-gap"])
    assert error_of(HOME, [name, geotiff("b.tif", HOME, "EPSG:32633")]) <= 0.6


def test_a_mask_within_the_file_marks_voids():
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(geotiff("a.tif", HOME), "r+") as file:
        file.write_mask(void(slice(200, 260), 0)(np.full((300, 300), 255, "uint8")))
    assert severities(converted([station(HOME)], "a.tif")[1]) == ["error terrain-gap"]


def test_what_is_named_first_prevails():
    assert error_of(HOME, [geotiff("a.tif", HOME), geotiff("b.tif", cone(15, 47), "EPSG:32633")]) <= 0.6


def test_ground_that_no_file_covers_is_an_error_that_names_the_tiles_or_is_sea():
    shape = plane(15.01, 47.5)
    name = hgt("N47E015.hgt", shape, 15, 47)
    (unfilled,), findings = converted([station(shape, "-ANT_HGT -t_eff_hgtmax -t_site_alt")], name)
    assert (unfilled.sections, unfilled.get("t_site_alt")) == ([], None)
    assert [(each.severity, each.message.split(", ")[-1]) for each in findings] == [
        ("error", "the terrain does not cover the 15 km around the site; it needs N47E014"),
        ("note", "the terrain is read from: N47E015.hgt"),
        ("note", "the heights cannot be filled in until these tiles are there: N47E014"),
    ]
    (filled,), findings = converted([station(shape)], name, terrain_gaps="sea")
    assert [filled.get_table("ANT_HGT")[at] for at in (9, 27)] == [950 - 1080, 950]
    assert any("taken as sea: N47E014" in each.message for each in findings)
    assert "warning terrain-mismatch" in severities(
        converted([station(HOME)], hgt("N00E000.hgt", plane(0, 0), 0, 0), terrain_gaps="sea")[1]
    )


def test_what_is_stated_is_kept_checked_or_replaced():
    name = geotiff("a.tif", HOME)
    stated = station(HOME, "t_site_alt=1000")
    (kept,), findings = converted([stated], name)
    assert (kept, [each.key for each in findings]) == (stated, ["t_site_alt", "t_eff_hgt", "t_eff_hgtmax", None])
    (replaced,), _ = converted([stated], name, replace_heights=True)
    assert (replaced["t_site_alt"], replaced["t_eff_hgtmax"], replaced.get_table("ANT_HGT")[0]) == ("1000", "351", 60)
    near = station(HOME, "t_eff_hgtmax=280")
    near.sections = [table("ANT_HGT", [round(height) + 29 for height in HOME.heights])]
    assert severities(converted([near], name)[1]) == []


def test_the_altitude_and_the_greatest_height_are_filled_in_and_it_is_said():
    (filled,), findings = converted([station(HOME, "-t_site_alt -t_eff_hgtmax")], geotiff("a.tif", HOME))
    assert (filled["t_site_alt"], filled["t_eff_hgtmax"]) == ("900", "300")
    assert [each.message.split(", ")[1].split()[0] for each in findings if each.code == "changed"] == [
        "t_site_alt",
        "t_eff_hgtmax",
    ]


@pytest.mark.parametrize(
    ("format_name", "is_filled"), [("csv", True), ("xlsx", True), ("text", False), ("json", False)]
)
def test_validate_fills_only_sheets(format_name, is_filled):
    findings = converter.validate(to(format_name, document(station(HOME))), terrain=geotiff("a.tif", HOME))
    assert ("missing-section" not in [each.code for each in findings]) == is_filled


def test_a_site_is_calculated_once(monkeypatch):
    from converter.geography.terrain.ground import Terrain

    asked, ground = [], Terrain.measure_ground
    monkeypatch.setattr(Terrain, "measure_ground", lambda self, site: asked.append(site) or ground(self, site))
    filled, _ = converted([station(HOME), station(HOME, "-ANT_HGT -t_eff_hgtmax t_hgt_agl=60")], geotiff("a.tif", HOME))
    assert (len(asked), [each["t_eff_hgtmax"] for each in filled]) == (1, ["251", "261"])


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("N47E015.hgt", bytes(1000), "cut off"),
        ("tile.hgt", bytes(2 * 1201**2), "only its name tells"),
        ("N47E015.hgt.zip", b"PK\3\4", "damaged"),
        ("a.tif", b"II*\0" + bytes(8), "not a GeoTIFF"),
        ("N90E015.hgt", bytes(2 * 1201**2), "N90E015 is no place on earth"),
        ("N47E181.hgt", bytes(2 * 1201**2), "N47E181 is no place on earth"),
        ("N47E015.hgt", bytes(2 * 1201**2 + 2), "cut off"),
        ("N47E015.hgt", bytes(2 * 10**2), "no SRTM tile of 1 or 3 seconds"),
        ("S91E015.hgt", bytes(2 * 1201**2), "no place on earth"),
        ("N47W181.hgt", bytes(2 * 1201**2), "no place on earth"),
        ("a.vrt", b"<VRTDataset/>", "not an elevation file"),
    ],
    ids=range(11),
)
def test_a_faulty_file_is_refused_by_name(name, content, said):
    with pytest.raises(EnoticeError, match=f"{name}: .*{said}"):
        converted([station(HOME)], save(name, content))


def test_nothing_is_fetched():
    requests = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return False

    with http.server.HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/a.tif"
        source = f"<SimpleSource><SourceFilename>/vsicurl/{address}</SourceFilename></SimpleSource>"
        vrt = f'<VRTDataset rasterXSize="300" rasterYSize="300"><VRTRasterBand>{source}</VRTRasterBand></VRTDataset>'
        with rasterio.open(geotiff("dem/a.tif", HOME), "r+") as file:
            file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{address}")
        for name in ("dem/a.tif.ovr", "dem/a.tif.msk", "dem/b.vrt", "disguised.tif"):
            save(name, vrt.encode())
        assert error_of(HOME, "dem") <= 0.6
        assert [each.split(".tif ", 1)[1] for each in outcome("dem").problems] == [
            "is read without its mask, since a.tif.msk is no TIFF that can be read",
            "names another file for its overviews, so a mask within it, if it has one, is not read",
        ]
        for path in (address, f"/vsicurl/{address}", "disguised.tif"):
            with pytest.raises(EnoticeError):
                error_of(HOME, path)
        server.shutdown()
    assert requests == []


def test_without_the_extra_one_line_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    result = cli("convert", SAMPLES / "GT1.txt", "--terrain", SAMPLES / "made-up-terrain.tif")
    assert (result.status, result.err.count("\n"), "pip install" in result.err) == (2, 1, True)


def test_the_sample_goes_the_whole_way(cli):
    given = [SAMPLES / "transmitters.csv", "--map", SAMPLES / "transmitters.toml"]
    assert cli("convert", *given, "--strict", "-o", "a.txt").status == 1
    given += ["--terrain", SAMPLES / "made-up-terrain.tif"]
    assert cli("convert", *given, "--strict", "-o", "a.txt").status == 0
    assert cli("validate", "--strict", "a.txt").status == cli("validate", "--strict", *given).status == 0
    assert cli("changes", "a.txt", *given, "-o", "b.txt").status == 0 and not Path("b.txt").exists()
