"""Where a file lies, and which height it gives at a point."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import rasterio

from converter.geography.terrain import geotiff as geotiff_files
from converter.geography.terrain import raster
from converter.geography.terrain.ground import Terrain
from tests.geography.terrains import error_of, geotiff, level, plane
from tests.support import save

pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder


def ground(name, long, lat):
    return Terrain([Path(name)], gaps_are_sea=False, no_data_is_sea=False).measure_ground((long * 3600, lat * 3600))


def degree_cells(heights, **profile):
    """Write cells of one degree, with the north-west corner at 10°E 50°N."""
    heights = np.array(heights, "float32")
    with rasterio.open(
        "a.tif",
        "w",
        "GTiff",
        *heights.shape[::-1],
        1,
        "EPSG:4326",
        rasterio.Affine(1, 0, 10, 0, -1, 50),
        "float32",
        **profile,
    ) as file:
        file.write(heights, 1)
    return "a.tif"


def test_a_height_is_interpolated_between_the_four_cells_around_it():
    name = degree_cells([[100, 200, 700], [300, 800, 400], [900, 500, 1500]])
    inner = {(10.75, 49): 275, (12, 48): 800, (11.5, 48.5): 800, (12.25, 49.5): 575}
    on_the_edges = {(10, 49.5): 50, (13, 49.5): 950, (10.5, 50): 0, (10.5, 47): 1200}
    assert {place: ground(name, *place).altitude for place in inner | on_the_edges} == inner | on_the_edges
    assert [ground(name, *place).altitude for place in [(9.99, 49), (13.01, 49), (11, 50.01), (11, 46.99)]] == [
        None
    ] * 4


@pytest.mark.parametrize(
    ("heights", "place", "height"),
    [([[100]], (10.9, 49.1), 100), ([[100, 200]], (11, 49.1), 150), ([[100], [200]], (10.9, 49), 150)],
)
def test_a_file_may_be_one_cell_wide_or_high(heights, place, height):
    assert ground(degree_cells(heights), *place).altitude == height


def test_beside_a_void_the_nearest_cell_counts_alone():
    name = degree_cells([[100, 200], [300, np.nan]])
    places = [(10.9, 49.1), (11.1, 49.1), (10.9, 48.9), (11.1, 48.9), (11, 49)]
    assert [ground(name, *place).altitude for place in places] == [100, 200, 300, None, 100]


def test_the_pages_of_a_file_meet_without_a_gap(monkeypatch):
    monkeypatch.setattr(geotiff_files, "_PAGE_SIDE", 7)
    heights = 10 * np.arange(60) + np.arange(60)[:, None]
    place = {"transform": rasterio.Affine(0.25, 0, 10, 0, -0.25, 50), "tiled": True, "blockxsize": 16, "blockysize": 16}
    name = level("a.tif", heights, **place)
    corners = [(10, 50), (25, 50), (10, 35), (25, 35), (11.75, 48.25)]
    assert [ground(name, *each).altitude for each in corners] == [-5.5, 594.5, 54.5, 654.5, 71.5]


@pytest.mark.parametrize(
    ("long", "lat", "tiles"),
    [
        (0, 0, {"N00E000", "N00W001", "S01E000", "S01W001"}),
        (180, -16.5, {"S17E179", "S17W180"}),
        (90, 30.5, {"N30E089", "N30E090"}),
        (-70.5, 60.5, {"N60W071"}),
    ],
)
def test_the_tiles_that_are_needed_are_named_in_each_hemisphere(long, lat, tiles):
    assert ground(level("a.tif"), long, lat).gaps == tiles


@pytest.mark.parametrize(("name", "long", "lat"), [("S90W180", -179.5, -89.5), ("N47E180", -179.5, 47.5)])
def test_a_tile_may_lie_at_the_end_of_the_map(name, long, lat):
    assert ground(save(f"{name}.hgt", np.full(1201**2, 600, ">i2").tobytes()), long, lat).altitude == 600


def test_a_projected_file_may_cross_the_date_line():
    shape = plane(180, -16.5)
    assert error_of(shape, geotiff("a.tif", shape, "EPSG:32760")) <= 0.6


def test_a_file_whose_corners_lie_off_the_globe_is_read():
    name = level(
        "a.tif",
        crs="+proj=ortho +lon_0=15 +lat_0=-47 +R=6371000",
        transform=rasterio.Affine(3e5, 0, -9e6, 0, -3e5, 9e6),
    )
    assert ground(name, 15, -47).altitude == 600


@pytest.mark.parametrize(("long", "lat"), [(14.506, 47), (15.494, 47), (15, 46.568), (15, 47.432)])
def test_a_file_counts_even_if_only_the_end_of_a_radial_reaches_it(long, lat):
    assert len(ground(level("a.tif"), long, lat).files) == 1


def test_files_are_compared_at_the_site_itself():
    summit = np.full((60, 60), np.nan)
    summit[29:31, 29:31] = 600
    level("dem/a.tif", np.where(np.isnan(summit), 600, np.nan))
    level("dem/b.tif", summit)
    level("dem/c.tif", np.where(np.isnan(summit), 600, 660))
    assert ground("dem", 15, 47).conflict == ((str(Path("dem/b.tif")), str(Path("dem/c.tif"))), 60, None)


def test_only_the_pages_that_were_used_last_are_kept(monkeypatch):
    monkeypatch.setattr(raster, "_CACHE_BYTES", 16)
    read = []
    file = raster.Raster(
        Path("a"), lambda _, window: read.append(window) or np.zeros(1), (0, 0, 1, 1), (1, 1), (1, 1), ()
    )
    pages = raster.PageCache()
    for window in "abcadab":
        pages.get(file, window)
    assert "".join(read) == "abcdb"
    pickle.loads(pickle.dumps(pages)).get(file, "b")  # as in a worker process
    assert "".join(read) == "abcdbb"


@pytest.mark.parametrize(("rows", "columns"), [(5, 17), (17, 5), (16, 20)])
def test_a_file_need_not_be_square_or_end_with_a_whole_page(monkeypatch, rows, columns):
    monkeypatch.setattr(geotiff_files, "_PAGE_SIDE", 4)
    name = degree_cells(
        10 * np.arange(columns) ** 2 + np.arange(rows)[:, None], tiled=True, blockxsize=16, blockysize=16
    )
    assert ground(name, 9.5 + columns, 50.5 - rows).altitude == 10 * (columns - 1) ** 2 + rows - 1
    assert ground(name, 10.5, 50 - rows).altitude in (rows - 1, rows - 0.5)  # a page of one row has no slope


def test_a_file_may_be_turned():
    turned = rasterio.Affine(0, 0.01, 14.7, -0.01, 0, 47.3)  # its rows run from north to south
    assert ground(level("a.tif", 10 * np.arange(60), transform=turned), 15, 47.1).altitude == 195


def test_a_file_of_the_whole_earth_is_read_across_the_date_line():
    name = level("a.tif", transform=rasterio.Affine(6, 0, -180, 0, -3, 90))
    assert ground(name, 179.99, 0).means == pytest.approx([600] * 36)


@pytest.mark.parametrize(("stored", "scaling"), [(300, {"scale": 2}), (599, {"offset": 1})])
def test_a_scale_and_an_offset_each_count_alone(stored, scaling):
    assert ground(level("a.tif", stored, **scaling), 15, 47).altitude == 600


def test_a_few_voids_do_not_excuse_a_gap():
    heights = np.full((60, 60), 600.0)
    heights[19:21, 44:46] = np.nan
    found = ground(level("a.tif", heights), 15.15, 47.1)
    assert (found.means, found.gaps, found.voids) == (None, {"N47E015"}, {"N47E015"})


def test_a_conflict_stands_though_a_third_file_agrees():
    for name, height in (("a", 600), ("b", 700), ("c", 601)):
        level(f"dem/{name}.tif", height)
    assert ground("dem", 15, 47).conflict.metres == 100


def test_a_file_that_has_only_no_data_is_not_named_as_used():
    level("dem/a.tif", np.where(np.arange(60) < 32, 600, np.nan))
    level("dem/b.tif", np.nan)
    files = {path: str(description) for path, description in ground("dem", 15, 47).files.items()}
    assert files == {str(Path("dem/a.tif")): f"{Path('dem/a.tif')} (no unit stated, so metres)"}


def test_the_site_is_at_sea_only_if_its_own_cell_is():
    heights = np.full((60, 60), np.nan)
    heights[29:31, 29:31] = 40
    terrain = Terrain([Path(level("a.tif", heights))], gaps_are_sea=True, no_data_is_sea=True)
    island = terrain.measure_ground((15 * 3600, 47 * 3600))
    assert (island.altitude, island.is_site_taken_as_sea, island.means) == (40, False, [0] * 36)
