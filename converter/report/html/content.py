"""What the page shows, gathered while the files are validated."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from converter.model.finding import SEVERITIES, Finding
from converter.model.kinds import is_number
from converter.model.names import NOTICE, split_azimuth
from converter.model.section import Section
from converter.model.tree import identifier
from converter.report.visible import visible
from converter.spec.geography import Point, contour_points, position
from converter.spec.notice_types import SECTIONS, Role, role_of

MAX_FINDINGS = 2000  # of each severity; more would only slow the page

COLUMNS = {
    "Type": ("t_notice_type",),
    "Action": ("t_action",),
    "Name": ("t_site_name", "t_allot_name"),
    "Area": ("t_ctry",),
    "MHz": ("t_freq_assgn", "t_trg_freq_assgn"),
    "Longitude": ("t_long", "t_trg_long"),
    "Latitude": ("t_lat", "t_trg_lat"),
    "H dBW": ("t_erp_h_dbw",),
    "V dBW": ("t_erp_v_dbw",),
}


@dataclass(slots=True)
class NoticeView:
    file: str
    number: int
    identifier: str
    cells: list[str]
    site: Point | None
    contour: list[Point] | None
    details: dict[str, Any]  # for the page's script, which draws a notice when it is opened

    def cell(self, column: str) -> str:
        return self.cells[list(COLUMNS).index(column)]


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
        for section in sections:
            if section.name == NOTICE:
                self.notices.append(view := view_of(section, file))
                _describe(section, "", view.details)
            yield section

    def worst(self, notice: NoticeView) -> str:
        counts = self.by_notice.get((notice.file, notice.number), ())
        return next((severity for severity in SEVERITIES if severity in counts), "clean")


def view_of(notice: Section, file: str) -> NoticeView:
    cells = [next(filter(None, map(notice.get, keys)), "") for keys in COLUMNS.values()]
    contour = contour_points(notice) if role_of(notice) is Role.CONTOUR else None
    details: dict[str, Any] = {"lines": [], "plots": []}
    return NoticeView(
        file, notice._origin.number or 0, str(identifier(notice) or ""), cells, position(notice), contour, details
    )


def _describe(section: Section, path: str, details: dict[str, Any]) -> None:
    plotted = []
    is_table = section.name in SECTIONS and SECTIONS[section.name].table
    for key, value in section.items():
        azimuth = split_azimuth(key)[1]
        if is_table and azimuth is not None and is_number(value):
            plotted.append((azimuth, value))
        else:
            details["lines"].append([visible(path + key), visible(value)])
    if plotted:
        azimuths, values = zip(*sorted(plotted), strict=True)
        details["plots"].append(
            {"name": section.name, "azimuths": " ".join(map(str, azimuths)), "values": " ".join(values)}
        )
    totals, seen = Counter(child.name for child in section.sections), Counter[str]()
    for child in section.sections:
        seen[child.name] += 1
        _describe(child, f"{path}{child.name}{f' {seen[child.name]}' if totals[child.name] > 1 else ''} / ", details)
