"""What the page shows, gathered while the files are validated."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from converter.model.finding import SEVERITIES, Finding
from converter.model.kinds import is_number
from converter.model.messages import Message
from converter.model.names import NOTICE, split_azimuth
from converter.model.section import Section
from converter.model.tree import identifier
from converter.report.visible import visible
from converter.spec.geography import Point, contour_points, position
from converter.spec.notice_types import SECTIONS, Role, role_of

MAX_FINDINGS = 2000  # of each severity; more would only slow the page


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
    identifier: str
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
    number, name = notice._origin.number or 0, str(identifier(notice) or "")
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
