"""The report as one file, and its parts. They are built as a tree, so users' text can only ever be text."""

import base64
import hashlib
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from gettext import NullTranslations
from pathlib import Path

from lxml import etree
from lxml.builder import E
from lxml.etree import _Element as Element

from converter.model.finding import SEVERITIES, SEVERITY_NAMES, Finding
from converter.model.languages import language_of
from converter.model.messages import GROUP_MARK, Message, Plural, grouped, labelled, present_audience, with_commas
from converter.model.suggestions import Suggestion
from converter.report.html.content import COLUMNS, Content, NoticeView, make_chart, make_mark
from converter.report.terminal import count_notices, summary, where
from converter.report.visible import marked, visible
from converter.version import __version__

STATIC = Path(__file__).with_name("static")

_FILTER_NAMES = {"error": Message("errors"), "warning": Message("warnings"), "note": Message("notes")}
_SCRIPTS = [STATIC / name for name in ("dom.js", "messages.js", "polar.js", "map.js", "table.js", "report.js")]
_MARK_IN_SCRIPT = re.compile(r'\b(?:_|ngettext)\(\s*"([^"]+)"(?:,\s*"([^"]+)")?')


def page(content: Content) -> bytes:
    """The whole report, with its style, script and data inside."""
    # The modules become one script, since a file that stands alone can import nothing.
    modules = "\n".join(path.read_text(encoding="utf-8") for path in _SCRIPTS)
    script = '"use strict";\n' + re.sub(r"(?m)^import .*\n|^export ", "", modules)  # not a message
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    names = [Path(file).name for file in content.files]
    title = names[0] if len(names) == 1 else Plural("{count:,} file", "{count:,} files", len(names))
    subtitle = Message("Checked against ITU-R Circular Letter CR/262 (2006) by enotice {version}", version=__version__)
    chart = make_chart(make_mark(notice, index, content.worst(notice)) for index, notice in enumerate(content.notices))
    indexes = {(notice.file, notice.number): index for index, notice in enumerate(content.notices)}
    findings = _finding_list(
        content, lambda each: finding_item(each, content, indexes.get((each.file, each.notice or 0)))
    )
    html = E.html(
        E.head(
            E.meta(charset="utf-8"),
            E.meta({"http-equiv": "Content-Security-Policy"}, content=policy),
            E.meta(name="viewport", content="width=device-width, initial-scale=1"),
            E.title(visible(Message("{title}: notice report", title=title))),
            E.style((STATIC / "page.css").read_text(encoding="utf-8")),
        ),
        E.body(
            E.header(E.h1(visible(title)), E.p(str(subtitle))),
            summary_cards(content),
            E.div({"class": "overview"}, findings, *([map_section()] if chart else [])),
            notice_table(content, E.button(str(Message("Open all shown")), id="open-all", type="button")),
            _embed_json("details", {"details": [notice.details for notice in content.notices], "chart": chart}),
            embed_translations(_SCRIPTS),
            E.script(script),
        ),
        lang=language(),
    )
    return etree.tostring(html, method="html", encoding="utf-8", doctype="<!DOCTYPE html>") + b"\n"  # not a message


def language() -> str:
    return language_of(present_audience().translations)


def embed_translations(scripts: Iterable[Path]) -> Element:
    """The translations of the scripts' messages, as static/messages.js reads them. English needs none."""
    translations, table = present_audience().translations, dict[str, str | list[str]]()
    if type(translations) is not NullTranslations:
        table[GROUP_MARK.template] = str(GROUP_MARK)
        for script in scripts:
            for text, plural in _MARK_IN_SCRIPT.findall(script.read_text(encoding="utf-8")):
                if plural:  # a form for each count, so that the script needs no rule
                    table[text] = [translations.ngettext(text, plural, count) for count in range(200)]
                else:
                    table[text] = translations.gettext(text)
    return _embed_json("translations", table)


def _embed_json(name: str, data: object) -> Element:
    return E.script(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"), id=name, type="application/json")


def classes(*names: str) -> dict[str, str]:
    return {"class": " ".join(names)}


def summary_cards(content: Content) -> Element:
    captions = {
        "notices": Plural("notice", "notices", len(content.notices)),
        "error": Plural("error", "errors", content.counts["error"]),
        "warning": Plural("warning", "warnings", content.counts["warning"]),
        "note": Plural("note", "notes", content.counts["note"]),
    }
    cards = (
        E.div(classes("card", style if caption.count else ""), E.b(grouped(caption.count)), f" {caption}")
        for style, caption in captions.items()
    )
    types = Counter(visible(notice.cells["type"])[:20] for notice in content.notices)
    faulty = sum(content.worst(notice) == "error" for notice in content.notices)
    lines = [
        with_commas(
            f"{grouped(count)} {name}"
            if name
            else Plural("{count:,} without a type", "{count:,} without a type", count)
            for name, count in types.most_common()
        ),
        Plural("{count:,} notice with errors", "{count:,} notices with errors", faulty),
    ]
    if len(content.files) > 1:
        lines += [labelled(file, count_notices(count)) for file, count in content.files.items()]
    return E.section(*cards, E.ul(*(E.li(visible(line)) for line in lines)), id="summary")


def findings_bar(count: int) -> Element:
    filters = (
        E.label(E.input(type="checkbox", checked="checked", value=severity), f" {name}")
        for severity, name in _FILTER_NAMES.items()
    )
    heading = E.h2(str(Message("Findings ({count:,})", count=count)))
    return E.div({"class": "bar"}, heading, E.div(*filters, id="severities"))


def _finding_list(content: Content, make_item: Callable[[Finding], Element]) -> Element:
    files = {file: rank for rank, file in enumerate(content.files)}
    ordered = sorted(
        content.findings, key=lambda each: (SEVERITIES.index(each.severity), files.get(each.file, 0), each.line or 0)
    )
    section = E.section(findings_bar(content.counts.total()), id="findings")
    if len(ordered) < content.counts.total():
        note = Suggestion(
            "The first {limit:,} of each severity are shown; `validate --format json` has all.",
            limit=content.limit,
        )
        section.append(E.p(str(note)))
    elif not ordered:
        section.append(E.p(str(Message("No findings."))))
    section.append(E.ol(*map(make_item, ordered)))
    return section


def finding_item(finding: Finding, content: Content, notice_index: int | None) -> Element:
    place = visible(where(replace(finding, file=Path(finding.file).name)))
    pieces = marked(finding, content.source_lines.get(finding.file, {}).get(finding.line or 0))
    excerpt = [E.pre(E.span(str(finding.line or "")), pieces[0], E.mark(pieces[1]), pieces[2])] if pieces else []
    return E.li(
        classes("finding", finding.severity),
        E.p(E.b(f"{SEVERITY_NAMES[finding.severity]} "), visible(finding.message)),
        *excerpt,
        E.p({"class": "help"}, visible(finding.help)),
        E.p(
            {"class": "where"},
            place if notice_index is None else E.a(place, {"data-notice": str(notice_index)}, href=f"#n{notice_index}"),
            f" · {finding.code} · {finding.source}",
        ),
    )


def map_section() -> Element:
    """The heading and the caption of the map, which the script draws between them."""
    legend = Message("Red squares: errors. Amber triangles: warnings. Thick lines: segments that cross.")
    credit = Message(
        "Coasts and borders are from Natural Earth. They are not ITU's, and imply no view on any boundary."
    )
    caption = E.p({"class": "where"}, f"{legend} {credit}")
    return E.section(E.div({"class": "bar"}, E.h2(str(Message("Map")))), E.div(id="chart"), caption, id="places")


def notice_table(content: Content, *controls: Element) -> Element:
    def header(title: Message, *, is_number: bool = False) -> Element:
        return E.th(E.button(str(title), type="button"), {"class": "number"} if is_number else {})

    headers = E.tr(header(Message("No.")), header(Message("Identifier")))
    if len(content.files) > 1:
        headers.insert(1, header(Message("File")))
    headers.extend(header(column.title, is_number=column.is_number) for column in COLUMNS.values())
    headers.append(header(Message("Findings")))
    rows = (notice_row(notice, index, content) for index, notice in enumerate(content.notices))
    label, placeholder = str(Message("Search the notices")), str(Message("Search"))
    search = E.input({"aria-label": label}, id="search", type="search", placeholder=placeholder)
    bar = E.div({"class": "bar"}, E.h2(str(Message("Notices"))), E.div(E.span(id="shown"), search, *controls))
    return E.section(bar, E.table(E.thead(headers), E.tbody(*rows)), id="notices")


def notice_row(notice: NoticeView, index: int, content: Content) -> Element:
    row = E.tr(classes("notice", content.worst(notice)), id=f"n{index}", tabindex="0")
    row.append(E.td(str(notice.number)))
    if len(content.files) > 1:
        row.append(E.td(visible(Path(notice.file).name)))
    row.append(E.td(visible(str(notice.identifier)[:80])))
    for name, text in notice.cells.items():
        row.append(E.td(visible(text[:80]), {"class": "number"} if COLUMNS[name].is_number else {}))
    if counts := content.by_notice.get((notice.file, notice.number)):
        weight = (counts["error"] << 32) + (counts["warning"] << 16) + counts["note"]
        row.append(E.td(str(summary(counts)), {"data-sort": str(weight)}))
    else:
        row.append(E.td())
    return row
