"""SRTM's .hgt tiles, zipped or not: one degree of big-endian heights, named after its south-west corner."""

import re
import zipfile
import zlib
from math import isqrt
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from converter.geography.terrain.raster import PixelWindow, Raster
from converter.model.errors import ReadError
from converter.model.messages import Message, labelled

_NAME = re.compile(r"(?i)([NS])([0-9]{2})([EW])([0-9]{3})")
_SIDES = (1201, 3601)  # at 3 and at 1 second; neighbours share their edges
_DAMAGE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def tile_name(long: int, lat: int) -> str:
    return f"{'S' if lat < 0 else 'N'}{abs(lat):02}{'W' if long < 0 else 'E'}{abs(long):03}"


def open_raster(path: Path) -> Raster:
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
    return Raster(
        path, _read_tile, (west, south, west + 1, south + 1), (side, side), (side, side), to_pixel, west=west - 1
    )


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
