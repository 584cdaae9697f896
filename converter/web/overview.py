"""A file's summary, findings, table and map, from the report's parts."""

import json
from collections import Counter
from typing import Any

from lxml.builder import E
from lxml.etree import _Element as Element

from converter.jobs.editing.workspace import Located, Page, Workspace, located
from converter.model.finding import Finding
from converter.model.names import NOTICE
from converter.model.places import FieldAddress
from converter.report.html.chart import chart_of, mark
from converter.report.html.content import Content, NoticeView, view_of
from converter.report.html.parts import finding_item, finding_list, notice_row, summary_cards
from converter.report.visible import visible
from converter.spec.codes import ABOUT_LAYOUT
from converter.web.markup import serialised

_FINDINGS_LISTED = 100  # of each severity; a notice's form has all of its own


class Overview:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._opened = set(workspace.opened.pages)
        self._views: dict[Page, NoticeView] = {}
        self._rows_sent: dict[int, tuple[Page, Counter[str] | None]] = {}
        self._content = Content()
        self._alike: Counter[tuple[str, str | None]] = Counter()

    def view(self, *, is_whole: bool) -> dict[str, Any]:
        """Unless it `is_whole`, it has only the rows that differ from those of the view before."""
        self._gather()
        workspace, content = self.workspace, self._content
        rows = {page.id: (page, content.by_notice.get((view.file, view.number))) for page, view in self._views.items()}
        changed = [page for page in self._views if is_whole or self._rows_sent.get(page.id) != rows[page.id]]
        order = list(rows) if is_whole or list(rows) != list(self._rows_sent) else None
        self._rows_sent = rows
        numbers = {id(each): number for number, each in enumerate(workspace.findings)}
        others = [page for page in workspace.state.pages if page.section.name != NOTICE]
        return {
            "summary": serialised(summary_cards(content)),
            "findings": serialised(finding_list(content, lambda each: self._item(numbers[id(each)]))),
            "rows": "".join(serialised(self._row(page)) for page in changed),
            "order": order,
            "frame": [[page.id, visible(page.section.name[:30]) or "Loose keys"] for page in others[:20]],
            "canUndo": bool(workspace.past),
            "canRedo": bool(workspace.future),
        }

    def chart(self) -> dict[str, Any] | None:
        marks = (mark(view, page.id, self._content.worst(view)) for page, view in self._views.items())
        return chart_of([each for each in marks if each])

    def chart_of_page(self, page: Page) -> dict[str, Any] | None:
        own = mark(self._views[page], page.id, "clean") if page in self._views else None
        return chart_of([own]) if own else None

    def number_of(self, page: Page) -> int | None:
        return self._views[page].number if page in self._views else None

    def located(self, number: int) -> Located:
        return located(self.workspace.findings[number], self.workspace.pages)

    def buttons(self, number: int, found: Located) -> list[dict[str, str]]:
        """What mends a finding, each with its label and its command."""
        finding, buttons = found.finding, []
        if found.fix:
            is_one = len(found.fix) == 1 and next(iter(found.fix)).key == found.spots[0].key
            values = (value if is_one else f"{spot.key} = {value}" for spot, value in found.fix.items())
            buttons.append((visible(f"Write {' and '.join(values)}"), {"name": "fix", "finding": number}))
            if (alike := self._alike[finding.code, finding.key]) > 1:
                buttons.append((f"Mend all {alike:,}", {"name": "fix-all", "finding": number}))
        elif finding.code in ABOUT_LAYOUT:
            buttons.append(("Put the file in ITU's form", {"name": "tidy"}))
        elif finding.code == "missing-section" and finding.key in ("HEAD", "TAIL"):
            buttons.append((f"Add the {finding.key}", {"name": "add-frame"}))
        return [{"label": label, "command": json.dumps(command)} for label, command in buttons]

    def _gather(self) -> None:
        workspace = self.workspace
        notices = (page for page in workspace.state.pages if page.section.name == NOTICE)
        self._views = {page: self._views.get(page) or view_of(page.section, workspace.name) for page in notices}
        for number, view in enumerate(self._views.values(), 1):
            view.number = number
        self._content = Content({workspace.name: len(self._views)}, list(self._views.values()), limit=_FINDINGS_LISTED)
        for each in workspace.findings:
            self._content.add_finding(each)
        self._alike = Counter((each.code, each.key) for each in workspace.findings if is_mendable(each))

    def _item(self, number: int) -> Element:
        found = self.located(number)
        item = finding_item(found.finding, self._content, None)
        buttons = [
            E.button(each["label"], {"data-command": each["command"], "class": "mend"}, type="button")
            for each in self.buttons(number, found)
        ]
        if found.spots:
            item.set("data-spots", json.dumps(list(map(str, found.spots))))
            buttons.insert(0, E.button("Go to the field", type="button"))
        item.append(E.div({"class": "actions"}, *buttons))
        return item

    def _row(self, page: Page) -> Element:
        row = notice_row(self._views[page], page.id, self._content, False)
        row.set("data-spots", json.dumps([str(FieldAddress(page.id))]))
        row.set("data-more", visible(" ".join(page.section.values)))
        if page not in self._opened:
            row[1].append(E.span({"class": "tag"}, "edited"))
        return row


def is_mendable(found: Finding) -> bool:
    return bool(isinstance(found.place, FieldAddress) and (found.fix or found.code == "typed-value"))
