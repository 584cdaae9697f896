"""What the map shows: the sites and contours, and the land around them. static/map.js draws it."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import shapely

from converter.geography.outlines import Bounds, land_within
from converter.report.html.content import Content, NoticeView
from converter.report.visible import visible
from converter.spec.geography import Point
from converter.validation.contours import crossings

_DEGREE = 3600
_LEAST_MARGIN = 5 * _DEGREE  # of land around the places, to zoom out into
_FINEST = 12_000  # parts of the extent that the land is true to; more would only swell the page
_MAX_CHECKED_POINTS = 200  # the search for crossings is quadratic, and a valid contour has at most 99


def chart(content: Content) -> dict[str, Any] | None:
    marks = [mark(notice, index, content.worst(notice)) for index, notice in enumerate(content.notices)]
    return chart_of([each for each in marks if each])


def chart_of(marks: list[dict[str, Any]]) -> dict[str, Any] | None:
    points: list[Point] = [point for each in marks for point in each.get("contour") or [each["site"]]]
    if not points:
        return None
    longs, lats = zip(*points, strict=True)
    bounds = (min(longs), min(lats), max(longs), max(lats))
    extent = _extent(bounds)
    return {"bounds": bounds, "extent": extent, "land": _land(extent), "marks": marks}


def mark(notice: NoticeView, index: int, severity: str) -> dict[str, Any] | None:
    title = visible(f"Notice {notice.number}: {notice.identifier} {notice.cell('Name')}".strip())
    common = {"notice": index, "severity": severity, "title": title}
    if points := notice.contour:
        pairs = crossings(points) if len(points) <= _MAX_CHECKED_POINTS else []
        return common | {"contour": points, "crossings": sorted({segment for pair in pairs for segment in pair})}
    return common | {"site": notice.site} if notice.site else None


def _extent(bounds: Bounds) -> Bounds:
    """In whole degrees, so that a small move of a site finds the same land remembered."""
    west, south, east, north = bounds
    squeeze = max(math.cos(math.radians((south + north) / 2 / _DEGREE)), 0.1)
    up = max((east - west) * squeeze * 0.6, (north - south) * 0.6, _LEAST_MARGIN)
    across = 1.3 * up / squeeze
    low = (
        math.floor(max(each / _DEGREE, -limit)) * _DEGREE for each, limit in ((west - across, 180), (south - up, 90))
    )
    high = (math.ceil(min(each / _DEGREE, limit)) * _DEGREE for each, limit in ((east + across, 180), (north + up, 90)))
    return next(low), next(low), next(high), next(high)


@lru_cache(maxsize=8)
def _land(extent: Bounds) -> list[str]:
    """An SVG path for each piece. It is cut a little outside the extent, so that the cut shows as no border."""
    west, south, east, north = extent
    frame = (west - _DEGREE, south - _DEGREE, east + _DEGREE, north + _DEGREE)
    tolerance = max(east - west, north - south) / _FINEST
    return [path for rings in land_within(frame) if (path := "".join(_subpaths(rings, frame, tolerance)))]


def _subpaths(rings: list[list[Point]], frame: Bounds, tolerance: float) -> Iterator[str]:
    areas = [shapely.Polygon(ring) for ring in rings]
    cut = shapely.intersection(shapely.make_valid(shapely.simplify(areas, tolerance)), shapely.box(*frame))
    for ring in shapely.get_rings(shapely.get_parts(shapely.get_parts(cut))):
        points = shapely.get_coordinates(ring).round().astype(int)[:-1]
        steps = " ".join(map(str, (points[1:] - points[:-1]).ravel().tolist()))
        yield f"M{points[0][0]} {points[0][1]}l{steps}z".replace(" -", "-")
