"""Made-up terrain, whose effective heights are known in closed form."""

import math
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
import rasterio

import converter
from tests.notices import AZIMUTHS, notice
from tests.support import document, save, to

ANTENNA = 950  # t_site_alt and t_hgt_agl of the test notices


class Shape:
    """Heights as a function of the metres east and north of a site, on the plane that keeps its geodesics straight."""

    def __init__(self, long, lat, height, mean):
        self.long, self.lat, self._height = long, lat, height
        self._plane = f"+proj=aeqd +lon_0={long} +lat_0={lat} +datum=WGS84"
        self.heights = [ANTENNA - mean(math.radians(azimuth)) for azimuth in AZIMUTHS]

    def at(self, crs, x, y):
        return self._height(*pyproj.Transformer.from_crs(crs, self._plane, always_xy=True).transform(x, y))


def plane(long, lat):
    """Its mean along a radial is its height halfway, at 9 km."""
    return Shape(long, lat, lambda e, n: 900 + e / 50 + n / 100, lambda a: 900 + 180 * math.sin(a) + 90 * math.cos(a))


def cone(long, lat):
    return Shape(long, lat, lambda e, n: 900 - np.hypot(e, n) / 25, lambda _: 900 - 9000 / 25)


def step(long, lat):
    """100 m up beyond 6 km, which is three quarters of each radial."""
    return Shape(long, lat, lambda e, n: 900 + 100 * (np.hypot(e, n) > 6000), lambda _: 975)


def geotiff(name, shape, crs="EPSG:4326", part=(-1, -1, 1, 1), edit=lambda heights: heights, **profile):
    """`part` gives the west, south, east and north edges, where the site is 0 and 1 is past the radials."""
    x, y = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(shape.long, shape.lat)
    size, count = (0.002, 150) if pyproj.CRS(crs).is_geographic else (100, 200)
    west, south, east, north = (round(each * count) for each in part)
    xs, ys = np.meshgrid(x + size * (np.arange(west, east) + 0.5), y + size * (np.arange(north, south, -1) - 0.5))
    heights = edit(shape.at(crs, xs, ys))
    scale, offset = profile.pop("scale", 1), profile.pop("offset", 0)
    profile = {
        "dtype": "float32",
        "transform": rasterio.Affine(size, 0, x + west * size, 0, -size, y + north * size),
        **profile,
    }
    Path(name).parent.mkdir(exist_ok=True)
    with rasterio.open(name, "w", "GTiff", *heights.shape[::-1], 1, crs, **profile) as file:
        file.write(
            np.round((heights - offset) / scale, 0 if "int" in profile["dtype"] else 3).astype(profile["dtype"]), 1
        )
        file.scales, file.offsets = [scale], [offset]
    return name


def level(name, heights=600, crs="EPSG:4326", cell=0.01, unit=None, tags=(), band_tags=(), **profile):
    """Write 60 by 60 cells with 15°E 47°N at their middle. `heights` is one height, or one for each column or cell."""
    x, y = pyproj.Transformer.from_crs("EPSG:4326", crs or "EPSG:4326", always_xy=True).transform(15, 47)
    scale, offset = profile.pop("scale", 1), profile.pop("offset", 0)
    profile = {
        "dtype": "float32",
        "transform": rasterio.Affine(cell, 0, x - 30 * cell, 0, -cell, y + 30 * cell),
        **profile,
    }
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    with rasterio.open(name, "w", "GTiff", 60, 60, 1, crs, **profile) as file:
        file.write(np.broadcast_to(heights, (60, 60)).astype(profile["dtype"]), 1)
        file.update_tags(**dict(tags))
        file.update_tags(1, **dict(band_tags))
        if (scale, offset) != (1, 0):
            file.scales, file.offsets = [scale], [offset]
        if unit:
            file.units = [unit]
    return name


def halves(west, east, at=32):
    """Give the columns for `level`. By default they change 1.5 km east of the site."""
    return np.where(np.arange(60) < at, west, east)


def hgt(name, shape, west, south, side=1201):
    """Only the corner around the site is calculated."""
    longs, lats = west + np.linspace(0, 1, side), south + np.linspace(1, 0, side)
    columns, rows = abs((longs - shape.long + 180) % 360 - 180) < 0.25, abs(lats - shape.lat) < 0.15
    heights = np.zeros((side, side), ">i2")
    heights[np.ix_(rows, columns)] = np.round(shape.at("EPSG:4326", *np.meshgrid(longs[columns], lats[rows])))
    save(name, heights.tobytes())
    if name.endswith(".zip"):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(Path(name).stem, heights.tobytes())
    return name


def station(shape, changes="-ANT_HGT -t_eff_hgtmax"):
    result = notice("GT1/4", changes)
    result.set_degrees("t_long", shape.long)
    result.set_degrees("t_lat", shape.lat)
    return result


def converted(notices, terrain, **options):
    """The notices after `convert`, and the findings about terrain."""
    findings = converter.convert(to("text", document(*notices)), "out.txt", terrain=terrain, **options)
    about_terrain = [each for each in findings if each.code.startswith("terrain") or each.code == "changed"]
    return converter.read("out.txt").notices, about_terrain


class Outcome(NamedTuple):
    altitude: str | None
    heights: list[int]  # empty if they were not filled in
    problems: list[str]  # the errors and warnings, each as "severity code: message; advice"
    notes: list[str]


def outcome(terrain, changes="", **options):
    """Fill in the altitude and the heights of a mast of 50 m at 15°E 47°N."""
    mast = station(plane(15, 47), f"-ANT_HGT -t_eff_hgtmax {changes or '-t_site_alt'}")
    (filled,), findings = converted([mast], terrain, **options)
    problems = [each for each in findings if each.severity != "note"]
    return Outcome(
        filled.get("t_site_alt"),
        [int(height) for height in filled.get_table("ANT_HGT")] if filled.sections else [],
        [f"{each.severity} {each.code}: {each.message}; {each.help}".removesuffix("; ") for each in problems],
        [each.message.removeprefix("in 1 notice (1), ") for each in findings if each.code == "terrain"],
    )


def error_of(shape, terrain, **options):
    """The greatest, in metres."""
    ((filled,), _) = converted([station(shape)], terrain, **options)
    return max(abs(float(got) - right) for got, right in zip(filled.get_table("ANT_HGT"), shape.heights, strict=True))
