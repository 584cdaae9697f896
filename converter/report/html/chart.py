"""The map: sites and contours on a graticule, in a plate carrée that is true to scale at its middle latitude."""

import math
from collections.abc import Iterator

from lxml.builder import E
from lxml.etree import _Element as Element

from converter.report.html.content import Content, NoticeView
from converter.report.visible import visible
from converter.spec.geography import Point
from converter.validation.contours import crossings

_WIDTH, _HEIGHT, _LEFT, _BOTTOM = 760, 620, 62, 24
_STEPS = [minutes * 60 for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600)]
_LEAST_SPAN = 600  # seconds of arc, around a lone site
_MAX_CHECKED_POINTS = 200  # the search for crossings is quadratic, and a valid contour has at most 99
_DRAWING_ORDER = ("clean", "note", "warning", "error")


class _Projection:
    def __init__(self, points: list[Point]) -> None:
        longs, lats = zip(*points, strict=True)
        self._middle = (min(longs) + max(longs)) / 2, (min(lats) + max(lats)) / 2
        self._squeeze = max(math.cos(math.radians(self._middle[1] / 3600)), 0.1)
        across, up = (
            max((max(longs) - min(longs)) * self._squeeze, _LEAST_SPAN),
            max(max(lats) - min(lats), _LEAST_SPAN),
        )
        self._scale = 0.88 * min((_WIDTH - _LEFT) / across, (_HEIGHT - _BOTTOM) / up)

    def x(self, long: float) -> str:
        return f"{(_WIDTH + _LEFT) / 2 + (long - self._middle[0]) * self._squeeze * self._scale:.1f}"

    def y(self, lat: float) -> str:
        return f"{(_HEIGHT - _BOTTOM) / 2 - (lat - self._middle[1]) * self._scale:.1f}"

    def meridians(self) -> list[int]:
        return _ticks(self._middle[0], (_WIDTH - _LEFT) / self._squeeze / self._scale, 180)

    def parallels(self) -> list[int]:
        return _ticks(self._middle[1], (_HEIGHT - _BOTTOM) / self._scale, 90)


def _ticks(middle: float, span: float, limit: int) -> list[int]:
    step = next((step for step in _STEPS if span / step <= 9), _STEPS[-1])
    ticks = range(math.ceil((middle - span * 0.48) / step) * step, math.floor(middle + span * 0.48), step)
    return [tick for tick in ticks if abs(tick) <= limit * 3600]


def chart(content: Content) -> Element | None:
    points = [point for notice in content.notices for point in notice.contour or filter(None, [notice.site])]
    if not points:
        return None
    projection = _Projection(points)
    notices = sorted(
        enumerate(content.notices), key=lambda pair: (not pair[1].contour, _DRAWING_ORDER.index(content.worst(pair[1])))
    )
    radius = "3" if len(notices) > 100 else "5"
    marks = (
        mark for index, notice in notices for mark in _marks(notice, index, content.worst(notice), projection, radius)
    )
    attributes = {
        "id": "map",
        "viewBox": f"0 0 {_WIDTH} {_HEIGHT}",
        "role": "img",
        "aria-label": "Map of sites and contours",
    }
    return E.svg(attributes, *_graticule(projection), *marks)


def _graticule(projection: _Projection) -> Iterator[Element]:
    floor = str(_HEIGHT - _BOTTOM)
    yield E.rect({"class": "frame"}, x=str(_LEFT), y="0.5", width=str(_WIDTH - _LEFT - 1), height=floor)
    for long in projection.meridians():
        yield E.line({"class": "graticule"}, x1=projection.x(long), x2=projection.x(long), y1="0", y2=floor)
        yield E.text(_label(long, "E", "W"), {"text-anchor": "middle"}, x=projection.x(long), y=str(_HEIGHT - 6))
    for lat in projection.parallels():
        yield E.line({"class": "graticule"}, x1=str(_LEFT), x2=str(_WIDTH), y1=projection.y(lat), y2=projection.y(lat))
        yield E.text(_label(lat, "N", "S"), {"text-anchor": "end"}, x=str(_LEFT - 5), y=projection.y(lat), dy="4")


def _label(seconds: int, positive: str, negative: str) -> str:
    degrees, minutes = divmod(abs(seconds) // 60, 60)
    return (
        f"{degrees}°"
        + (f"{minutes:02}′" if minutes else "")
        + (positive if seconds > 0 else negative if seconds else "")
    )


def _marks(notice: NoticeView, index: int, severity: str, projection: _Projection, radius: str) -> Iterator[Element]:
    title = E.title(visible(f"Notice {notice.number}: {notice.identifier} {notice.cell('Name')}".strip()))
    if points := notice.contour:
        corners = " ".join(f"{projection.x(long)},{projection.y(lat)}" for long, lat in points)
        yield E.polygon(title, {"class": f"contour {severity}", "data-notice": str(index)}, points=corners)
        pairs = crossings(points) if len(points) <= _MAX_CHECKED_POINTS else []
        for start, end in sorted({segment for pair in pairs for segment in pair}):
            (x1, y1), (x2, y2) = ((projection.x(long), projection.y(lat)) for long, lat in (points[start], points[end]))
            yield E.line(
                E.title(f"Crossing segment, from point {start + 1} to {end + 1}"),
                {"class": "crossing"},
                x1=x1,
                y1=y1,
                x2=x2,
                y2=y2,
            )
    elif notice.site:
        long, lat = notice.site
        yield E.circle(
            title,
            {"class": f"site {severity}", "data-notice": str(index)},
            cx=projection.x(long),
            cy=projection.y(lat),
            r=radius,
        )
