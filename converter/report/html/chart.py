"""What the map shows: the sites and contours, and the land around them. static/map.js draws it."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import shapely

from converter.geography.outlines import Bounds, land_within
from converter.model.messages import Message, labelled
from converter.report.html.content import NoticeView
from converter.report.visible import visible
from converter.spec.geography import Point
from converter.validation.contours import crossings

_DEGREE = 3600
_LEAST_MARGIN = 5 * _DEGREE  # of land around the places, to zoom out into
_FINEST = 12_000  # parts of the extent that the land is true to; more would only swell the page
_MAX_CHECKED_POINTS = 200  # the search for crossings is quadratic, and a valid contour has at most 99


def make_chart(candidates: Iterable[dict[str, Any] | None]) -> dict[str, Any] | None:
    """The map of the notices that have a mark. None if there is none."""
    marks = [mark for mark in candidates if mark]
    points: list[Point] = [point for each in marks for point in each.get("contour") or [each["site"]]]
    if not points:
        return None
    longs, lats = zip(*points, strict=True)
    bounds = (min(longs), min(lats), max(longs), max(lats))
    extent = _extent(bounds)
    return {"bounds": bounds, "extent": extent, "land": _land(extent), "marks": marks}


def make_mark(notice: NoticeView, index: int, severity: str) -> dict[str, Any] | None:
    """A notice's contour or site, if it has one."""
    name = f"{notice.identifier} {notice.cells['name']}".strip()
    title = labelled(Message("Notice {number}", number=notice.number), name)
    common = {"notice": index, "severity": severity, "title": visible(title)}
    if points := notice.contour:
        pairs = crossings(points) if len(points) <= _MAX_CHECKED_POINTS else []
        return common | {"contour": points, "crossings": sorted({segment for pair in pairs for segment in pair})}
    return common | {"site": notice.site} if notice.site else None


def _extent(bounds: Bounds) -> Bounds:
    """The bounds with a margin. In whole degrees, so that a small move of a site finds the same land remembered."""
    west, south, east, north = bounds
    squeeze = max(math.cos(math.radians((south + north) / 2 / _DEGREE)), 0.1)
    up = max((east - west) * squeeze * 0.6, (north - south) * 0.6, _LEAST_MARGIN)
    across = 1.3 * up / squeeze
    return (
        math.floor(max((west - across) / _DEGREE, -180)) * _DEGREE,
        math.floor(max((south - up) / _DEGREE, -90)) * _DEGREE,
        math.ceil(min((east + across) / _DEGREE, 180)) * _DEGREE,
        math.ceil(min((north + up) / _DEGREE, 90)) * _DEGREE,
    )


@lru_cache(maxsize=8)
def _land(extent: Bounds) -> list[str]:
    """An SVG path for each piece. It is cut a little outside the extent, so that the cut shows as no border."""
    west, south, east, north = extent
    box = (west - _DEGREE, south - _DEGREE, east + _DEGREE, north + _DEGREE)
    tolerance = max(east - west, north - south) / _FINEST
    return [path for rings in land_within(box) if (path := "".join(_subpaths(rings, box, tolerance)))]


def _subpaths(rings: list[list[Point]], box: Bounds, tolerance: float) -> Iterator[str]:
    areas = [shapely.Polygon(ring) for ring in rings]
    cut = shapely.intersection(shapely.make_valid(shapely.simplify(areas, tolerance)), shapely.box(*box))
    for ring in shapely.get_rings(shapely.get_parts(shapely.get_parts(cut))):
        points = shapely.get_coordinates(ring).round().astype(int)[:-1]
        steps = " ".join(map(str, (points[1:] - points[:-1]).ravel().tolist()))
        yield f"M{points[0][0]} {points[0][1]}l{steps}z".replace(" -", "-")
