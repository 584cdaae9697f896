"""A file's summary, findings, table and map, from the report's parts."""

import json
from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

from lxml.builder import E
from lxml.etree import _Element as Element

from converter.jobs.editing.workspace import Block, Workspace
from converter.model.finding import Finding
from converter.model.messages import Message, Plural
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.places import FieldAddress
from converter.report.html.content import Content, NoticeView, make_chart, make_mark, view_of
from converter.report.html.page import finding_item, finding_list, notice_row, summary_cards
from converter.report.visible import visible
from converter.spec.codes import ABOUT_LAYOUT
from converter.web.markup import format_address, serialise

_FINDINGS_LISTED = 100  # of each severity; a notice's form has all of its own


class Overview:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.notices: dict[Block, NoticeView] = {}
        self._unedited = set(workspace.opened.blocks)
        self._rows_sent: dict[int, tuple[Block, Counter[str] | None]] = {}
        self._content = Content()
        self._fix_counts: Counter[Hashable] = Counter()

    def render(self, *, is_whole: bool) -> dict[str, Any]:
        """The present state. Unless it `is_whole`, it has only the rows that have changed since the last call."""
        self._gather()
        workspace, content = self.workspace, self._content
        rows = {
            block.id: (block, content.by_notice.get((view.file, view.number))) for block, view in self.notices.items()
        }
        changed = [block for block in self.notices if is_whole or self._rows_sent.get(block.id) != rows[block.id]]
        order = list(rows) if is_whole or list(rows) != list(self._rows_sent) else None
        self._rows_sent = rows
        numbers = {id(each): number for number, each in enumerate(workspace.findings)}
        others = [block for block in workspace.state.blocks if block.section.name != NOTICE]
        return {
            "summary": serialise(summary_cards(content)),
            "findings": serialise(finding_list(content, lambda each: self._finding_item(numbers[id(each)]))),
            "rows": "".join(serialise(self._notice_row(block)) for block in changed),
            "order": order,
            "otherBlocks": [[block.id, visible(block.section.name[:30])] for block in others[:20]],
            "canUndo": bool(workspace.past),
            "canRedo": bool(workspace.future),
        }

    def chart(self) -> dict[str, Any] | None:
        return make_chart(make_mark(view, block.id, self._content.worst(view)) for block, view in self.notices.items())

    def fix_buttons(self, number: int) -> list[Element]:
        """The buttons that put right one of the workspace's findings."""
        return [
            E.button(visible(label), {"class": "fix", "data-command": json.dumps(command)}, type="button")
            for label, command in self._remedies(number)
        ]

    def _remedies(self, number: int) -> Iterator[tuple[Message, dict[str, Any]]]:
        found = self.workspace.findings[number]
        if found.fix and (kind := kind_of_fix(found)):
            yield found.fix.title, {"name": "fix", "finding": number}
            if (count := self._fix_counts[kind]) > 1:
                yield Plural("Fix all {count:,}", "Fix all {count:,}", count), {"name": "fix-all", "finding": number}
        elif found.code in ABOUT_LAYOUT:
            yield Message("Put the file in ITU's form"), {"name": "tidy"}
        elif found.code == "missing-section" and found.key in (HEAD, TAIL):
            yield Message("Add the {section}", section=found.key), {"name": "add-head-and-tail"}

    def _gather(self) -> None:
        name, findings = self.workspace.name, self.workspace.findings
        blocks = (block for block in self.workspace.state.blocks if block.section.name == NOTICE)
        self.notices = {block: self.notices.get(block) or view_of(block.section, name) for block in blocks}
        for number, view in enumerate(self.notices.values(), 1):
            view.number = number
        self._content = Content({name: len(self.notices)}, list(self.notices.values()), limit=_FINDINGS_LISTED)
        for each in findings:
            self._content.add_finding(each)
        self._fix_counts = Counter(map(kind_of_fix, findings))

    def _finding_item(self, number: int) -> Element:
        found = self.workspace.findings[number]
        item = finding_item(self.workspace.as_in_opened_file(found), self._content, None)
        buttons = self.fix_buttons(number)
        if addresses := addresses_of(found):
            item.set("data-block", str(addresses[0].block_id))
            item.set("data-addresses", json.dumps(list(map(format_address, addresses))))
            buttons.insert(0, E.button(str(Message("Go to the field")), type="button"))
        item.append(E.div({"class": "actions"}, *buttons))
        return item

    def _notice_row(self, block: Block) -> Element:
        row = notice_row(self.notices[block], block.id, self._content)
        row.set("data-block", str(block.id))
        row.set("data-values", visible(" ".join(block.section.values)))  # for the search
        if block not in self._unedited:
            row[1].append(E.span({"class": "tag"}, str(Message("edited"))))
        return row


def kind_of_fix(found: Finding) -> Hashable:
    """What the findings share that are fixed with one click. None for one that cannot be fixed."""
    if not (found.fix and isinstance(found.place, FieldAddress)):
        return None
    return found.code, found.key, found.fix.edits[0].action


def addresses_of(found: Finding) -> list[FieldAddress]:
    """Where a form may show a finding, the best first. That of a missing key or section goes to its empty field."""
    address = found.place
    if not isinstance(address, FieldAddress):
        return []
    missing = [address.with_key(found.key), address.of_subsection(found.key)] if found.key and not address.key else []
    return [*missing, address, address.with_key(None), FieldAddress(address.block_id)]
