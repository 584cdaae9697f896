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
    return Terrain([Path(name)], gaps_are_sea=False, no_data_is_sea=False).ground((long * 3600, lat * 3600))


def degree_cells(heights):
    """Write cells of one degree, with the north-west corner at 10°E 50°N."""
    heights = np.array(heights, "float32")
    with rasterio.open(
        "a.tif", "w", "GTiff", *heights.shape[::-1], 1, "EPSG:4326", rasterio.Affine(1, 0, 10, 0, -1, 50), "float32"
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


@pytest.mark.parametrize(("long", "lat"), [(14.52, 47), (15.48, 47), (15, 46.58), (15, 47.42)])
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
    pages = raster.Pages()
    for window in "abcadab":
        pages.get(file, window)
    assert "".join(read) == "abcdb"
    pickle.loads(pickle.dumps(pages)).get(file, "b")  # as in a worker process
    assert "".join(read) == "abcdbb"
