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

_NAME = re.compile(r"(?i)([NS])([0-9]{2})([EW])([0-9]{3})")
_SIDES = (1201, 3601)  # at 3 and at 1 second; neighbours share their edges
_DAMAGE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def tile_name(long: int, lat: int) -> str:
    return f"{'S' if lat < 0 else 'N'}{abs(lat):02}{'W' if long < 0 else 'E'}{abs(long):03}"


def open_raster(path: Path) -> Raster:
    try:
        name, size = _read_name_and_size(path)
    except _DAMAGE as error:
        raise ReadError(f"{path}: the tile is damaged or cut off ({error})") from error
    match, side = _NAME.match(path.name) or _NAME.search(name), isqrt(size // 2)
    if match is None:
        raise ReadError(
            f"{path}: only its name tells where a tile lies; give it back the one it had, such as N47E015.hgt"
        )
    if side not in _SIDES or size != 2 * side * side:
        raise ReadError(f"{path}: the tile is cut off, or is no SRTM tile of 1 or 3 seconds ({size:,} bytes)")
    if (inner := _NAME.search(name.rpartition("/")[2])) and inner[0].upper() != match[0].upper():
        raise ReadError(f"{path}: the archive is named after one tile, but holds another, {inner[0]}")
    south, west = (int(match[at + 1]) * (-1 if match[at] in "SWsw" else 1) for at in (1, 3))
    if not (-90 <= south < 90 and -180 <= west <= 180):
        raise ReadError(f"{path}: only its name tells where a tile lies, and {match[0]} is no place on earth")
    steps = side - 1
    to_pixel = (steps, 0, 0.5 - west * steps, 0, -steps, 0.5 + (south + 1) * steps)
    return Raster(
        path, _read_tile, (west, south, west + 1, south + 1), (side, side), (side, side), to_pixel, west=west - 1
    )


def _read_name_and_size(path: Path) -> tuple[str, int]:
    if path.suffix.lower() != ".zip":
        return path.name, path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        tiles = [each for each in archive.infolist() if re.search(r"(?i)(^|/)[^./][^/]*\.hgt$", each.filename)]
    if len(tiles) != 1:
        raise ReadError(f"{path}: the archive does not hold just one .hgt tile; unpack it first")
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
        raise ReadError(f"{path}: the tile is damaged or cut off ({error})") from error
