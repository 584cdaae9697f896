"""From the paths that a user names to rasters, in the order in which they are asked."""

import re
from collections.abc import Iterable
from pathlib import Path

from converter.geography.terrain import geotiff, hgt
from converter.geography.terrain.raster import Raster
from converter.model.errors import ReadError

_TILE = re.compile(r"(?i).*\.hgt(\.zip)?|[NS][0-9]{2}[EW][0-9]{3}\.zip")
_GEOTIFF = re.compile(r"(?i).*\.(geo)?tiff?")
# Copernicus, ALOS and ASTER ship masks, errors and previews beside their heights, in the same format.
_NO_HEIGHTS = re.compile(r"(?i)\..*|.*_(EDM|FLM|HEM|WBM|SRC|MSK|STK|NUM|QL\w*)\.tiff?")
_KINDS = "SRTM tiles (.hgt, .hgt.zip) and GeoTIFF (.tif)"


def rasters(paths: Iterable[Path]) -> list[Raster]:
    """What is named first prevails; within a folder, the finest."""
    return [raster for path in paths for raster in sorted(map(_open, _files(path)), key=lambda each: each.pixel_area)]


def _files(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise ReadError(f"{path}: there is no such file or folder; --terrain reads only what is on disk")
    named = (each for each in path.rglob("*") if _TILE.fullmatch(each.name) or _GEOTIFF.fullmatch(each.name))
    files = sorted(each for each in named if not _NO_HEIGHTS.fullmatch(each.name) and each.is_file())
    if not files:
        raise ReadError(f"{path}: the folder has no elevation files; those are {_KINDS}")
    return files


def _open(path: Path) -> Raster:
    if _TILE.fullmatch(path.name) or path.suffix.lower() == ".zip":
        return hgt.open_raster(path)
    with path.open("rb") as file:
        if file.read(2) not in (b"II", b"MM"):
            raise ReadError(f"{path}: not an elevation file; those are {_KINDS}")
    return geotiff.open_raster(path)
