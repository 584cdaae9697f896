"""From national grids to WGS 84."""

import math
import re
from functools import cache
from typing import Any

from converter.geography.extra import geo_module
from converter.model.errors import ReadError

_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"  # five rows of five squares, from the north-west
# For the British and Irish grids: how many letters name a square of 100 km, and where the lettering begins, in metres.
_LETTERED = {"EPSG:27700": (2, -1_000_000, -500_000), "EPSG:29902": (1, 0, 0), "EPSG:29903": (1, 0, 0)}


def pyproj(needed_for: str) -> Any:
    module = geo_module("pyproj", needed_for)
    module.network.set_network_enabled(False)  # whatever PROJ_NETWORK says
    return module


@cache
def _transformer(crs: str) -> Any:
    library = pyproj("a national grid")
    try:
        # A ballpark transformation skips the change of datum, which moves a site by up to hundreds of metres.
        return library.Transformer.from_crs(crs, "EPSG:4326", always_xy=True, allow_ballpark=False)
    except library.exceptions.ProjError as error:
        raise ReadError(f"the map's crs, {crs}, is no coordinate system with a known way to WGS 84") from error


def to_degrees(crs: str, x: float, y: float) -> tuple[float, float] | None:
    """x is the easting and y the northing, whatever order the system itself gives them in."""
    long, lat = _transformer(crs).transform(x, y)
    return (long, lat) if math.isfinite(long) and math.isfinite(lat) else None


def from_grid_reference(crs: str, text: str) -> tuple[int, int] | None:
    """The south-west corner of a square such as TL 2047 4944."""
    count, east, north = _LETTERED.get(crs, (0, 0, 0))
    match = re.fullmatch(rf"([{_LETTERS}]{{{count}}})((?:[0-9]{{2}}){{2,5}})", text.replace(" ", "").upper())
    if not count or match is None:
        return None
    for letter, side in zip(reversed(match[1]), (100_000, 500_000), strict=False):
        row, column = divmod(_LETTERS.index(letter), 5)
        east, north = east + column * side, north + (4 - row) * side
    half = len(match[2]) // 2
    return east + int(match[2][:half].ljust(5, "0")), north + int(match[2][half:].ljust(5, "0"))
