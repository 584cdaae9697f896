"""How far a point is from a geographical area, and the land to draw a map with. `data/README.md` has the source.

A list of cells answers for nearly every site. Only for a point in none of them is the outline itself read.
"""

import json
import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate, pairwise, repeat
from pathlib import Path
from typing import Any

from converter.spec.geography import Point

LAND, CELLS = (Path(__file__).with_name("data") / name for name in ("land.zip", "cells.txt"))
UNIT, CELL = 6, 360  # seconds of arc: the step of the outlines, and the side of a cell
NEAR_KM = 25  # how far a site may be from its area; no point of the area's cells is further
CONTOUR_KM = 100  # an allotment reaches out to sea

_COLUMNS = 360 * 3600 // CELL
_EARTH_KM = 6371
_LONGEST_STEP = 180  # seconds between the points that stand for an edge; at 25 km, that errs by 150 m

Bounds = tuple[float, float, float, float]  # west, south, east, north


def has_outline(area: str) -> bool:
    return area in _cell_lines()


def km_outside(area: str, point: Point) -> float:
    """Measure how far a point is from an area that has an outline. Within NEAR_KM, the answer may be 0."""
    cell = (point[1] + 90 * 3600) // CELL * _COLUMNS + (point[0] + 180 * 3600) // CELL % _COLUMNS
    is_in_a_run = bisect_right(_cell_edges(area), cell) % 2 == 1
    return 0 if is_in_a_run else _km_to_edge(area, point)


def land_within(bounds: Bounds) -> Iterator[list[list[Point]]]:
    """Give the rings of each piece of land that may reach into the bounds."""
    for number, (_, is_drawn, (west, south, east, north)) in enumerate(_index()):
        if is_drawn and west <= bounds[2] and east >= bounds[0] and south <= bounds[3] and north >= bounds[1]:
            yield _read_rings(number)


@cache
def _cell_lines() -> dict[str, str]:
    return dict(line.split(" ", 1) for line in CELLS.read_text(encoding="ascii").splitlines())


@cache
def _cell_edges(area: str) -> list[int]:
    """Give the cells at which each run of the area's cells begins and ends."""
    return list(accumulate(map(int, _cell_lines()[area].split())))


@lru_cache(maxsize=1024)
def _km_to_edge(area: str, point: Point) -> float:
    chord = min(map(math.dist, repeat(_unit_vector(*point)), _edge(area)))
    return 2 * _EARTH_KM * math.asin(min(chord / 2, 1))


@lru_cache(maxsize=16)
def _edge(area: str) -> list[tuple[float, float, float]]:
    """Give points all along the area's outline, as unit vectors."""
    pieces = [number for number, (symbols, _, _) in enumerate(_index()) if area in symbols]
    segments = (segment for number in pieces for ring in _read_rings(number) for segment in pairwise(ring))
    points = []
    for (x1, y1), (x2, y2) in segments:
        steps = max(abs(x2 - x1), abs(y2 - y1)) // _LONGEST_STEP + 1
        points += [_unit_vector(x1 + (x2 - x1) * step / steps, y1 + (y2 - y1) * step / steps) for step in range(steps)]
    return points


def _unit_vector(long: float, lat: float) -> tuple[float, float, float]:
    long, lat = math.radians(long / 3600), math.radians(lat / 3600)
    return math.cos(lat) * math.cos(long), math.cos(lat) * math.sin(long), math.sin(lat)


def _read_rings(number: int) -> list[list[Point]]:
    return [
        [(x * UNIT, y * UNIT) for x, y in zip(accumulate(steps[0::2]), accumulate(steps[1::2]), strict=True)]
        for steps in _read_member(str(number))
    ]


@cache
def _index() -> list[tuple[list[str], bool, Bounds]]:
    """List the pieces of land: the areas that each counts for, whether it is drawn, and its bounds."""
    return list(_read_member("index"))


def _read_member(name: str) -> Any:
    import zipfile

    with zipfile.ZipFile(LAND) as archive:
        return json.loads(archive.read(name))
