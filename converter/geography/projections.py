"""From national grids to WGS 84."""

import math
import re
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from converter.geography.extra import load_pyproj, require_libraries
from converter.model.errors import ReadError
from converter.model.messages import Message, Text, one_of, sentences

_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"  # five rows of five squares, from the north-west
# For the British and Irish grids: how many letters name a square of 100 km, and where the lettering begins, in metres.
_LETTERED = {"EPSG:27700": (2, -1_000_000, -500_000), "EPSG:29902": (1, 0, 0), "EPSG:29903": (1, 0, 0)}
_REACH_KM = 500  # how far outside its area of use a system is believed
_UTM_REACH_KM = 1600  # countries stretch one zone over all their land, as Spain does to the Canary Islands
_SAME_PLACE_KM = 0.03  # about a second of arc, to which a notice gives a position
_EARTH_RADIUS_KM = 6371


class _Grid(NamedTuple):
    system: Any
    transformer: Any
    is_north_south_first: bool  # whether the transformer takes that coordinate first, as for Krovak's southing


def unit_of(crs: str) -> str:
    """Give "m" or "ft" for a grid, and the name of any other unit, such as "degree"."""
    name: str = _load_grid(crs).system.axis_info[0].unit_name
    if "foot" in name:
        return "ft"
    return "m" if "metre" in name else name


def from_grid_reference(crs: str, text: str) -> tuple[int, int] | None:
    """Give the south-west corner of a square such as TL 2047 4944, or None if the text is no such reference."""
    if crs not in _LETTERED:
        return None
    count, east, north = _LETTERED[crs]
    match = re.fullmatch(rf"([{_LETTERS}]{{{count}}})((?:[0-9]{{2}}){{2,5}})", text.replace(" ", "").upper())
    if match is None:
        return None
    half = len(match[2]) // 2
    group_ends = list(accumulate(map(len, re.findall("[0-9]+", text))))
    if len(group_ends) > 1 and half not in group_ends:
        return None  # the easting and the northing differ in length, so a digit is lost or one too many
    for letter, side in zip(reversed(match[1]), (100_000, 500_000), strict=False):
        row, column = divmod(_LETTERS.index(letter), 5)
        east, north = east + column * side, north + (4 - row) * side
    return east + int(match[2][:half].ljust(5, "0")), north + int(match[2][half:].ljust(5, "0"))


def to_degrees(crs: str, x: float, y: float) -> tuple[float, float] | None:
    """Give the longitude and latitude of a point, or None if it lies far from where the system is used.

    x is the easting or westing and y the northing or southing, in the system's own unit.
    """
    grid = _load_grid(crs)
    point = _transform(grid, x, y)
    if point is None:
        return None
    # A successor of the same name corrects a mistake in the definition, so the old code counts only where they agree.
    corrections = [code for code, name in _successors(crs).items() if name == grid.system.name]
    others = [_transform(_load_grid(code), x, y) for code in corrections if _transformer(code)]
    if others and not any(other and km_between(point, other) <= _SAME_PLACE_KM for other in others):
        problem = Message("the map's crs, {crs}, gives another place than its successor does", crs=crs)
        raise ReadError(sentences(problem, _explain_withdrawal(crs)))
    return point


@cache
def _load_grid(crs: str) -> _Grid:
    """Look up a coordinate system, and refuse one that gives no place in WGS 84."""
    require_libraries("pyproj", refusal=Message("a national grid needs the extra geo"))
    pyproj = load_pyproj()
    try:
        system = pyproj.CRS(crs)
    except pyproj.exceptions.CRSError as error:
        raise ReadError(Message("the map's crs, {crs}, is no coordinate system that is known", crs=crs)) from error
    if not (system.is_projected or system.is_geographic):
        problem = Message(
            "the map's crs, {crs} ({name}), is a {type_of_crs}, and gives no place on a map",
            crs=crs,
            name=system.name,
            type_of_crs=system.type_name,
        )
        raise ReadError(problem)
    transformer = _transformer(crs)
    if transformer is None:
        problem = Message("the map's crs, {crs} ({name}), has no known way to WGS 84", crs=crs, name=system.name)
        raise ReadError(sentences(problem, _explain_withdrawal(crs)))
    # always_xy puts only an easting first, and leaves a system whose axes point south or west as it is.
    first, second = (axis.direction for axis in (transformer.source_crs or system).axis_info[:2])
    is_turned = (first, second) in (("south", "west"), ("south", "east"), ("north", "west"))
    return _Grid(system, transformer, is_turned)


@cache
def _transformer(crs: str) -> Any:
    """Give the way from a system to WGS 84, or None if none is known."""
    pyproj = load_pyproj()
    try:
        # A ballpark transformation skips the change of datum, which moves a site by up to hundreds of metres.
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True, allow_ballpark=False)
    except pyproj.exceptions.ProjError:
        return None


@cache
def _successors(crs: str) -> dict[str, str]:
    """Give the codes and the names of the systems that replace a withdrawn one."""
    system = load_pyproj().CRS(crs)
    if not system.is_deprecated:
        return {}
    return {":".join(each.to_authority()): each.name for each in system.get_non_deprecated()}


def _explain_withdrawal(crs: str) -> Text:
    """Say which codes replace this one, or nothing if none does."""
    if not _successors(crs):
        return ""
    return Message(
        "the code is withdrawn in favour of {successors}; write that if the list's coordinates are in it",
        successors=one_of(f"{code} ({name})" for code, name in _successors(crs).items()),
    )


def _transform(grid: _Grid, x: float, y: float) -> tuple[float, float] | None:
    point: tuple[float, float] = grid.transformer.transform(x, y)
    if grid.is_north_south_first:
        # Such a system calls its southing X, so a map may well name it as x. Only one order lies in the system's area.
        turned = grid.transformer.transform(y, x)
        if _km_outside(grid, point) > 0 or _km_outside(grid, turned) == 0:
            point = turned
    reach = _UTM_REACH_KM if grid.system.utm_zone else _REACH_KM
    return point if _km_outside(grid, point) <= reach else None


def _km_outside(grid: _Grid, point: tuple[float, float]) -> float:
    """Measure how far a point lies from the system's area of use."""
    long, lat = point
    if not (math.isfinite(long) and math.isfinite(lat)):
        return math.inf
    area = grid.system.area_of_use
    if area is None:
        return 0
    nearest_lat = min(max(lat, area.south), area.north)
    width = area.east - area.west if area.east >= area.west else area.east - area.west + 360
    if (long - area.west) % 360 <= width:
        return km_between(point, (long, nearest_lat))
    return min(km_between(point, (edge, nearest_lat)) for edge in (area.west, area.east))


def km_between(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Measure along a great circle. Each point is a longitude and a latitude, in degrees."""
    long, lat, other_long, other_lat = map(math.radians, (*one, *other))
    haversine = math.sin((lat - other_lat) / 2) ** 2
    haversine += math.cos(lat) * math.cos(other_lat) * math.sin((long - other_long) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(abs(haversine), 1)))
