"""From the paths that a user names to rasters, in the order in which they are asked."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from converter.geography.terrain import geotiff, hgt
from converter.geography.terrain.raster import Raster
from converter.model.errors import ReadError
from converter.model.messages import Message, labelled, sentences
from converter.model.suggestions import Suggestion

_TILE = re.compile(r"(?i).*\.hgt|(.*\.hgt|(NASADEM_HGT_)?[NS][0-9]{2}[EW][0-9]{3})( ?\([0-9]+\))?\.zip")
_GEOTIFF = re.compile(r"(?i).*\.(geo)?tiff?")
# Copernicus, ALOS and ASTER ship masks, errors and previews beside their heights, in the same format.
_BY_PRODUCT = re.compile(r"(?i).*_(EDM|FLM|HEM|WBM|SRC|MSK|STK|NUM|QL\w*)\.tiff?")
_FORMATS = Message("elevation files are SRTM tiles (.hgt, .hgt.zip) and GeoTIFF (.tif)")


class TerrainFiles(NamedTuple):
    rasters: list[Raster]  # the finest first
    passed_over: list[Path]  # what else a folder holds


def find_rasters(path: Path) -> TerrainFiles:
    """Open a file, or all elevation files in a folder and its sub-folders."""
    if path.is_file():
        return TerrainFiles([_open_file(path)], [])
    if not path.is_dir():
        problem = Message("there is no such file or folder")
        raise ReadError(labelled(path, sentences(problem, Suggestion("--terrain reads only what is on disk"))))
    entries = sorted(_walk(path))
    files = [each for each in entries if _is_named_as_heights(each.name) and each.is_file()]
    if not files:
        if entries:
            problem = Message("the folder has no elevation files, only others such as {file}", file=entries[0].name)
        else:
            problem = Message("the folder has no elevation files")
        raise ReadError(labelled(path, sentences(problem, _FORMATS)))
    rasters = sorted(map(_open_in_folder, files), key=lambda raster: raster.pixel_area)
    usable = [raster.path for raster in rasters if not raster.is_refused]
    if not usable:
        _open_file(files[0])  # to give its refusal
    understood = {str(each).lower() for file in usable for each in (file, *geotiff.side_files(file))}
    return TerrainFiles(rasters, [each for each in entries if str(each).lower() not in understood])


def _walk(folder: Path) -> Iterator[Path]:
    """Give all that lies in a folder and below it. A link to a folder is not followed, as it may lead in a circle."""
    try:
        entries = list(folder.iterdir())
    except OSError:
        yield folder  # it is named among what was passed over
        return
    for entry in entries:
        if entry.is_dir() and not entry.is_symlink():
            yield from _walk(entry)
        else:
            yield entry


def _is_named_as_heights(name: str) -> bool:
    if name.startswith(".") or _BY_PRODUCT.fullmatch(name):
        return False
    return bool(_TILE.fullmatch(name) or _GEOTIFF.fullmatch(name))


def _open_in_folder(path: Path) -> Raster:
    """Put off any refusal, since a raster of something else does no harm where no height is taken from it."""
    try:
        return _open_file(path)
    except ReadError as refusal:
        return geotiff.open_refused_raster(path, refusal)


def _open_file(path: Path) -> Raster:
    if _TILE.fullmatch(path.name) or path.suffix.lower() == ".zip":
        return hgt.open_raster(path)
    with path.open("rb") as file:
        if file.read(2) not in (b"II", b"MM"):
            raise ReadError(labelled(path, sentences(Message("it is not an elevation file"), _FORMATS)))
    raster = geotiff.open_raster(path)
    if _BY_PRODUCT.fullmatch(path.name):
        doubt = Message(
            "{file} is named as a mask or another by-product of a model; name the model itself, such as the _DEM.tif",
            file=path,
        )
        return replace(raster, doubts=(doubt, *raster.doubts))
    return raster
