"""What the page shows: the notices and findings, gathered while the files are validated, and the data of the map."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import shapely

from converter.geography.outlines import Bounds, land_within
from converter.model.finding import SEVERITIES, Finding
from converter.model.kinds import is_number
from converter.model.messages import Message, Text, labelled
from converter.model.names import NOTICE, split_azimuth
from converter.model.section import Section
from converter.model.tree import identifier
from converter.report.visible import visible
from converter.spec.geography import Point, contour_points, position
from converter.spec.notice_types import SECTIONS, Role, role_of
from converter.validation.comparisons import crossings

MAX_FINDINGS = 2000  # of each severity; more would only slow the page
_DEGREE = 3600
_LEAST_MARGIN = 5 * _DEGREE  # of land around the places, to zoom out into
_FINEST = 12_000  # parts of the extent that the land is true to; more would only swell the page
_MAX_CHECKED_POINTS = 200  # the search for crossings is quadratic, and a valid contour has at most 99


class NoticeColumn(NamedTuple):
    title: Message
    keys: tuple[str, ...]  # the first that has a value is shown
    is_number: bool = False


COLUMNS = {
    "type": NoticeColumn(Message("Type"), ("t_notice_type",)),
    "action": NoticeColumn(Message("Action"), ("t_action",)),
    "name": NoticeColumn(Message("Name"), ("t_site_name", "t_allot_name")),
    "area": NoticeColumn(Message("Area"), ("t_ctry",)),
    "frequency": NoticeColumn(Message("MHz"), ("t_freq_assgn", "t_trg_freq_assgn"), is_number=True),
    "longitude": NoticeColumn(Message("Longitude"), ("t_long", "t_trg_long"), is_number=True),
    "latitude": NoticeColumn(Message("Latitude"), ("t_lat", "t_trg_lat"), is_number=True),
    "power_h": NoticeColumn(Message("H dBW"), ("t_erp_h_dbw",), is_number=True),
    "power_v": NoticeColumn(Message("V dBW"), ("t_erp_v_dbw",), is_number=True),
}


@dataclass(slots=True)
class NoticeView:
    file: str
    number: int
    identifier: Text
    cells: dict[str, str]  # by the names of COLUMNS
    site: Point | None
    contour: list[Point] | None
    details: dict[str, Any]  # for the page's script, which draws a notice when it is opened


@dataclass(slots=True)
class Content:
    files: dict[str, int] = field(default_factory=dict)  # with their numbers of notices
    notices: list[NoticeView] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    source_lines: dict[str, dict[int, str]] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    by_notice: dict[tuple[str, int | None], Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    limit: int = MAX_FINDINGS

    def add_finding(self, finding: Finding) -> None:
        self.counts[finding.severity] += 1
        self.by_notice[finding.file, finding.notice][finding.severity] += 1
        if self.counts[finding.severity] <= self.limit:
            self.findings.append(finding)

    def gathering(self, sections: Iterator[Section], file: str) -> Iterator[Section]:
        """Pass the sections on, and keep a view of each notice."""
        for section in sections:
            if section.name == NOTICE:
                self.notices.append(view_of(section, file))
                _add_details(section, "", self.notices[-1].details)
            yield section

    def worst(self, notice: NoticeView) -> str:
        counts = self.by_notice.get((notice.file, notice.number), ())
        return next((severity for severity in SEVERITIES if severity in counts), "clean")


def view_of(notice: Section, file: str) -> NoticeView:
    cells = {name: next(filter(None, map(notice.get, column.keys)), "") for name, column in COLUMNS.items()}
    contour = contour_points(notice) if role_of(notice) is Role.CONTOUR else None
    number, name = notice._origin.number or 0, identifier(notice) or ""
    return NoticeView(file, number, name, cells, position(notice), contour, {"lines": [], "plots": []})


def _add_details(section: Section, path: str, details: dict[str, Any]) -> None:
    """Add a section's lines, and of a table its plot. `path` stands before each key, as in `POINT 2 / `."""
    plotted = []
    is_table = section.name in SECTIONS and SECTIONS[section.name].table
    for key, value in section.items():
        azimuth = split_azimuth(key)[1]
        if is_table and azimuth is not None and is_number(value):
            plotted.append((azimuth, value))
        else:
            details["lines"].append([visible(path + key), visible(value)])
    if plotted:
        details["plots"].append(make_plot(section.name, sorted(plotted)))
    totals, seen = Counter(child.name for child in section.sections), Counter[str]()
    for child in section.sections:
        seen[child.name] += 1
        name = f"{child.name} {seen[child.name]}" if totals[child.name] > 1 else child.name
        _add_details(child, f"{path}{name} / ", details)


def make_plot(table_name: str, values_by_azimuth: list[tuple[int, str]]) -> dict[str, str]:
    """A table as static/polar.js takes it."""
    azimuths, values = zip(*values_by_azimuth, strict=True)
    return {"name": table_name, "azimuths": " ".join(map(str, azimuths)), "values": " ".join(values)}


def make_chart(candidates: Iterable[dict[str, Any] | None]) -> dict[str, Any] | None:
    """The sites and contours, and the land around them, as static/map.js draws them. None if there are none."""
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
