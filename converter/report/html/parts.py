"""The parts of the page. They are built as a tree, so users' text can only ever be text."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lxml.builder import E
from lxml.etree import _Element as Element

from converter.model.finding import SEVERITIES, Finding, counted
from converter.report.html.content import COLUMNS, Content, NoticeView
from converter.report.tally import summary
from converter.report.terminal import where
from converter.report.visible import marked, visible

_NUMERIC = ("MHz", "Longitude", "Latitude", "H dBW", "V dBW")


def summary_cards(content: Content) -> Element:
    figures = [
        ("notices", "notice", len(content.notices)),
        *((name, name, content.counts[name]) for name in SEVERITIES),
    ]
    cards = (
        E.div({"class": f"card {style if count else ''}"}, E.b(f"{count:,}"), f" {noun}{'s' * (count != 1)}")
        for style, noun, count in figures
    )
    types = Counter(visible(notice.cell("Type"))[:20] or "without a type" for notice in content.notices)
    faulty = sum(content.worst(notice) == "error" for notice in content.notices)
    lines = [
        ", ".join(f"{count:,} {name}" for name, count in types.most_common()),
        f"{counted(faulty, 'notice')} with errors",
    ]
    if len(content.files) > 1:
        lines += [visible(f"{file}: {counted(count, 'notice')}") for file, count in content.files.items()]
    return E.section(*cards, E.ul(*map(E.li, lines)), id="summary")


def finding_list(content: Content, item: Callable[[Finding], Element] | None = None) -> Element:
    indexes = {} if item else {(notice.file, notice.number): index for index, notice in enumerate(content.notices)}
    files = {file: rank for rank, file in enumerate(content.files)}
    ordered = sorted(
        content.findings, key=lambda each: (SEVERITIES.index(each.severity), files.get(each.file, 0), each.line or 0)
    )
    filters = (
        E.label(E.input(type="checkbox", checked="checked", value=severity), f" {severity}s") for severity in SEVERITIES
    )
    notes = [] if ordered else [E.p("No findings.")]
    if len(ordered) < content.counts.total():
        notes = [E.p(f"The first {content.limit:,} of each severity are shown; `validate --format json` has all.")]
    items = map(item or (lambda each: finding_item(each, content, indexes.get((each.file, each.notice or 0)))), ordered)
    return E.section(
        E.div({"class": "bar"}, E.h2(f"Findings ({content.counts.total():,})"), E.div(*filters, id="severities")),
        *notes,
        E.ol(*items),
        id="findings",
    )


def finding_item(finding: Finding, content: Content, notice_index: int | None) -> Element:
    place = visible(where(replace(finding, file=Path(finding.file).name)))
    parts = marked(finding, content.source_lines.get(finding.file, {}).get(finding.line or 0))
    excerpt = [E.pre(E.span(str(finding.line or "")), parts[0], E.mark(parts[1]), parts[2])] if parts else []
    return E.li(
        {"class": f"finding {finding.severity}"},
        E.p(E.b(f"{finding.severity} "), visible(finding.message)),
        *excerpt,
        E.p({"class": "help"}, visible(finding.help)),
        E.p(
            {"class": "where"},
            place if notice_index is None else E.a(place, {"data-notice": str(notice_index)}, href=f"#n{notice_index}"),
            f" · {finding.code} · {finding.source}",
        ),
    )


def map_frame() -> Element:
    """The script draws into it."""
    legend = "Red squares: errors. Amber triangles: warnings. Thick lines: segments that cross."
    credit = "Coasts and borders are from Natural Earth. They are not ITU's, and imply no view on any boundary."
    caption = E.p({"class": "where"}, f"{legend} {credit}")
    return E.section(E.div({"class": "bar"}, E.h2("Map")), E.div(id="chart"), caption, id="places")


def notice_table(content: Content, *controls: Element) -> Element:
    has_files = len(content.files) > 1
    headers = ["No.", *["File"] * has_files, "Identifier", *COLUMNS, "Findings"]
    bar = E.div(
        E.span(id="shown"),
        E.input({"aria-label": "Search the notices"}, id="search", type="search", placeholder="Search"),
        *controls,
    )
    head = E.thead(
        E.tr(
            *(
                E.th(E.button(header, type="button"), {"class": "number"} if header in _NUMERIC else {})
                for header in headers
            )
        )
    )
    body = E.tbody(*(notice_row(notice, index, content, has_files) for index, notice in enumerate(content.notices)))
    return E.section(E.div({"class": "bar"}, E.h2("Notices"), bar), E.table(head, body), id="notices")


def notice_row(notice: NoticeView, index: int, content: Content, has_files: bool) -> Element:
    counts = content.by_notice.get((notice.file, notice.number))
    weight = (
        sum(counts[severity] << shift for severity, shift in zip(SEVERITIES, (32, 16, 0), strict=True)) if counts else 0
    )
    cells = (
        E.td(visible(text[:80]), {"class": "number"} if name in _NUMERIC else {})
        for name, text in zip(COLUMNS, notice.cells, strict=True)
    )
    return E.tr(
        {"class": f"notice {content.worst(notice)}", "id": f"n{index}", "tabindex": "0"},
        E.td(str(notice.number)),
        *[E.td(visible(Path(notice.file).name))] * has_files,
        E.td(visible(notice.identifier[:80])),
        *cells,
        E.td(str(summary(counts)), {"data-sort": str(weight)}) if counts else E.td(),
    )
