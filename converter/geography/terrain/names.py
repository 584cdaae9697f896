"""The names of elevation files, and of the one-degree tiles in which they come."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from converter.model.names import AZIMUTHS
from converter.spec.geography import Point

TILE_FILE = re.compile(r"(?i).*\.hgt|(.*\.hgt|(NASADEM_HGT_)?[NS][0-9]{2}[EW][0-9]{3})( ?\([0-9]+\))?\.zip")
_GEOTIFF = re.compile(r"(?i).*\.(geo)?tiff?")
# Copernicus, ALOS and ASTER ship masks, errors and previews beside their heights, in the same format.
BY_PRODUCT = re.compile(r"(?i).*_(EDM|FLM|HEM|WBM|SRC|MSK|STK|NUM|QL\w*)\.tiff?")
_SIDE_FILE = re.compile(r"(?i)(.*?)\.(aux\.xml|xml|prj|tfw|tiff?w|wld|msk\.ovr|msk|ovr)")
_REACH = 15 / 111.2  # degrees of latitude, for the 15 km of a radial


def is_named_as_heights(name: str) -> bool:
    if name.startswith(".") or BY_PRODUCT.fullmatch(name):
        return False
    return bool(TILE_FILE.fullmatch(name) or _GEOTIFF.fullmatch(name))


def side_files(files: Iterable[Path], elevation_files: Iterable[Path]) -> set[Path]:
    """Those that belong to one of the elevation files, as a.tfw and a.tif.aux.xml do to a.tif."""
    stems = {file.stem.lower() for file in elevation_files}
    starts = {file: match[1].lower() for file in files if (match := _SIDE_FILE.fullmatch(file.name))}
    return {file for file, start in starts.items() if start in stems or start.rpartition(".")[0] in stems}


def tile_name(long: int, lat: int) -> str:
    """Name a tile after its south-west corner."""
    return f"{'S' if lat < 0 else 'N'}{abs(lat):02}{'W' if long < 0 else 'E'}{abs(long):03}"


@lru_cache(maxsize=1 << 14)
def tiles_around(site: Point) -> frozenset[str]:
    """Name the tiles in which a site's radials begin and end. One that a radial only clips may be missed."""
    long, lat = site[0] / 3600, site[1] / 3600
    stretch = 1 / max(math.cos(math.radians(lat)), 0.01)
    angles = map(math.radians, AZIMUTHS)
    ends = ((long + _REACH * stretch * math.sin(angle), lat + _REACH * math.cos(angle)) for angle in angles)
    corners = {(math.floor(x), math.floor(y)) for x, y in ((long, lat), *ends)}
    return frozenset(tile_name((x + 180) % 360 - 180, y) for x, y in corners)
