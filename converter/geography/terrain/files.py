"""From the paths that a user names to rasters, in the order in which they are asked. SRTM tiles are read here too."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from math import isqrt
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from converter.geography.terrain import geotiff
from converter.geography.terrain.names import BY_PRODUCT, TILE_FILE, is_named_as_heights
from converter.geography.terrain.raster import PixelWindow, Raster
from converter.model.errors import ReadError
from converter.model.messages import Message, labelled, sentences
from converter.model.suggestions import Suggestion

_FORMATS = Message("elevation files are SRTM tiles (.hgt, .hgt.zip) and GeoTIFF (.tif)")


def find_rasters(path: Path) -> tuple[list[Raster], list[Path]]:
    """Open a file, or all elevation files below a folder. Give the rasters, finest first, and what was passed over."""
    if path.is_file():
        return [_open_file(path)], []
    if not path.is_dir():
        problem = Message("there is no such file or folder")
        raise ReadError(labelled(path, sentences(problem, Suggestion("--terrain reads only what is on disk"))))
    entries = sorted(_walk(path))
    files = [each for each in entries if is_named_as_heights(each.name) and each.is_file()]
    if not files:
        if entries:
            problem = Message("the folder has no elevation files, only others such as {file}", file=entries[0].name)
        else:
            problem = Message("the folder has no elevation files")
        raise ReadError(labelled(path, sentences(problem, _FORMATS)))
    rasters = sorted(map(_open_in_folder, files), key=lambda raster: raster.pixel_area)
    usable = [raster.path for raster in rasters if not raster.refusal]
    if not usable:
        _open_file(files[0])  # to give its refusal
    understood = {str(each).lower() for file in usable for each in (file, *geotiff.side_files(file))}
    return rasters, [each for each in entries if str(each).lower() not in understood]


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


def _open_in_folder(path: Path) -> Raster:
    """Put off any refusal, since a raster of something else does no harm where no height is taken from it."""
    try:
        return _open_file(path)
    except ReadError as refusal:
        return geotiff.open_refused_raster(path, refusal)


def _open_file(path: Path) -> Raster:
    if TILE_FILE.fullmatch(path.name) or path.suffix.lower() == ".zip":
        return _open_tile(path)
    with path.open("rb") as file:
        if file.read(2) not in (b"II", b"MM"):
            raise ReadError(labelled(path, sentences(Message("it is not an elevation file"), _FORMATS)))
    raster = geotiff.open_raster(path)
    if BY_PRODUCT.fullmatch(path.name):
        doubt = Message(
            "{file} is named as a mask or another by-product of a model; name the model itself, such as the _DEM.tif",
            file=path,
        )
        return replace(raster, doubts=(doubt, *raster.doubts))
    return raster


# SRTM's .hgt tiles, zipped or not: one degree of big-endian heights, named after its south-west corner

_NAME = re.compile(r"(?i)([NS])([0-9]{2})([EW])([0-9]{3})")
_SIDES = (1201, 3601)  # at 3 and at 1 second; neighbours share their edges
_DAMAGE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def _open_tile(path: Path) -> Raster:
    try:
        name, size = _read_name_and_size(path)
    except _DAMAGE as error:
        raise _damage_error(path, error) from error
    match, side = _NAME.match(path.name) or _NAME.search(name), isqrt(size // 2)
    if match is None:
        problem = Message("only its name tells where a tile lies; give it back the one it had, such as N47E015.hgt")
        raise ReadError(labelled(path, problem))
    if side not in _SIDES or size != 2 * side * side:
        problem = Message("the tile is cut off, or is no SRTM tile of 1 or 3 seconds ({size:,} bytes)", size=size)
        raise ReadError(labelled(path, problem))
    inner = _NAME.search(name.rpartition("/")[2])
    if inner and inner[0].upper() != match[0].upper():
        problem = Message("the archive is named after one tile, but holds another, {tile}", tile=inner[0])
        raise ReadError(labelled(path, problem))
    south = -int(match[2]) if match[1].upper() == "S" else int(match[2])
    west = -int(match[4]) if match[3].upper() == "W" else int(match[4])
    if not (-90 <= south < 90 and -180 <= west <= 180):
        problem = Message("only its name tells where a tile lies, and {tile} is no place on earth", tile=match[0])
        raise ReadError(labelled(path, problem))
    steps = side - 1
    to_pixel = (steps, 0, 0.5 - west * steps, 0, -steps, 0.5 + (south + 1) * steps)
    bounds = (west, south, west + 1, south + 1)
    return Raster(path, _read_tile, bounds, (side, side), (side, side), to_pixel, west=west - 1)


def _read_name_and_size(path: Path) -> tuple[str, int]:
    """Give the name and the size of the tile itself, which may be inside an archive."""
    if path.suffix.lower() != ".zip":
        return path.name, path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        tiles = [each for each in archive.infolist() if re.search(r"(?i)(^|/)[^./][^/]*\.hgt$", each.filename)]
    if len(tiles) != 1:
        raise ReadError(labelled(path, Message("the archive does not hold just one .hgt tile; unpack it first")))
    return tiles[0].filename, tiles[0].file_size


def _read_tile(path: Path, window: PixelWindow) -> NDArray[Any]:
    try:
        if path.suffix.lower() == ".zip":
            with zipfile.ZipFile(path) as archive:
                data = archive.read(_read_name_and_size(path)[0])
        else:
            data = path.read_bytes()
        return np.frombuffer(data, ">i2").reshape(window.height, window.width)
    except (*_DAMAGE, ValueError) as error:
        raise _damage_error(path, error) from error


def _damage_error(path: Path, cause: Exception) -> ReadError:
    return ReadError(labelled(path, Message("the tile is damaged or cut off ({cause})", cause=str(cause))))
