"""The list of a file's findings: equal ones as one group, each with the buttons that put it right."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import Any

from lxml.builder import E
from lxml.etree import _Element as Element

from converter.jobs.editing.workspace import Workspace
from converter.model.finding import SEVERITIES, Finding
from converter.model.messages import Message, Plural, Text, grouped, labelled
from converter.model.names import HEAD, TAIL
from converter.model.places import FieldAddress
from converter.model.tree import notice_name
from converter.report.html.content import Content
from converter.report.html.page import classes, finding_item, findings_bar
from converter.report.visible import visible
from converter.spec.codes import ABOUT_LAYOUT
from converter.spec.keys import known_key
from converter.spec.notice_types import SECTIONS
from converter.web.markup import format_address

_GROUPS_LISTED, _MEMBERS_LISTED = 100, 20  # a notice's form has all of its own findings


class FindingList:
    """Of one state of a workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._fix_counts = Counter(map(kind_of_fix, (*workspace.findings, *workspace.remarks)))
        self.faults: list[Finding] = []
        self.to_fill_in: dict[int, list[Finding]] = defaultdict(list)  # by block
        for found in workspace.findings:
            if isinstance(found.place, FieldAddress) and self.is_to_fill_in(found):
                self.to_fill_in[found.place.block_id].append(found)
            else:
                self.faults.append(found)

    def is_to_fill_in(self, found: Finding) -> bool:
        """Whether it is about something that a new notice does not have yet."""
        if found.code not in ("missing-key", "missing-section") or not isinstance(found.place, FieldAddress):
            return False
        return found.severity == "error" and self._workspace.blocks[found.place.block_id].section._origin.place is None

    def render(self) -> Element:
        findings, remarks = self._workspace.findings, self._workspace.remarks
        section = E.section(findings_bar(len(findings)))
        if not findings:
            section.append(E.p(str(Message("No findings.")), id="no-findings"))
        to_fill_in = list(self.to_fill_in.items())[:_GROUPS_LISTED]
        items = [*(self._to_fill_in_item(*each) for each in to_fill_in), *self._group_items(self.faults, "f")]
        section.append(E.ol(*items, id="faults"))
        if remarks:
            heading = E.h2(str(Message("Remarks on the input ({count:,})", count=len(remarks))))
            about = E.p({"class": "help"}, str(Message("What was changed or left out. The new file does not show it.")))
            section.append(E.div(heading, about, E.ol(*self._group_items(remarks, "r")), id="remarks"))
        return section

    def _to_fill_in_item(self, block_id: int, findings: list[Finding]) -> Element:
        first = findings[0]
        name = notice_name(first.notice, first.identifier) if first.notice else SECTIONS[HEAD].label
        count = Plural("{count:,} thing is still to fill in", "{count:,} things are still to fill in", len(findings))
        links = (E.button(visible(label_of(found.key or "")), _link(found), type="button") for found in findings)
        return E.li(
            classes("finding", "to-fill-in"),
            E.p(E.b(visible(labelled(name, count)))),
            E.div({"class": "actions"}, *links),
            E.p({"class": "where"}, str(Message("In a download, each of them counts as an error."))),
            id=f"to-fill-in-{block_id}",
        )

    def _group_items(self, findings: list[Finding], prefix: str) -> Iterator[Element]:
        by_kind: dict[Hashable, list[Finding]] = defaultdict(list)
        for found in findings:
            wording = found.message.template if isinstance(found.message, Message) else found.message
            by_kind[found.severity, found.code, found.key, wording].append(found)
        groups = sorted(by_kind.items(), key=lambda group: SEVERITIES.index(group[1][0].severity))
        for kind, group in groups[:_GROUPS_LISTED]:
            item = self._item(group)
            item.set("id", prefix + _digest(kind))  # so that it stays under the pointer while the list changes
            yield item
        if more := sum(len(group) for _, group in groups[_GROUPS_LISTED:]):
            rest = Plural(
                "{count:,} more is not listed here. A notice's form has all of its own.",
                "{count:,} more are not listed here. A notice's form has all of its own.",
                more,
            )
            yield E.li(str(rest), id=f"{prefix}-rest")

    def _item(self, group: list[Finding]) -> Element:
        first = group[0]
        item = finding_item(self._workspace.as_in_opened_file(first), Content(), None)
        item.attrib.update(_link(first))
        buttons = self.fix_buttons(first)
        if addresses_of(first):
            buttons.insert(0, E.button(str(Message("Go to the field")), type="button"))
        blocks = {each.place.block_id: None for each in group if each.notice and isinstance(each.place, FieldAddress)}
        if len(blocks) > 1:
            label = Plural("Select the {count:,} notice", "Select the {count:,} notices", len(blocks))
            buttons.append(E.button(str(label), {"data-select": json.dumps(list(blocks))}, type="button"))
        item.append(E.div({"class": "actions"}, *buttons))
        if len(group) > 1:
            item[0].append(E.span(classes("tag", "count"), f"×{grouped(len(group))}"))
            item.append(self._others(group[1:]))
        return item

    def _others(self, findings: list[Finding]) -> Element:
        lines = E.ul()
        for found in findings[:_MEMBERS_LISTED]:
            text = visible(labelled(notice_name(found.notice, found.identifier) if found.notice else "", found.message))
            lines.append(E.li(E.button(text, _link(found), type="button") if addresses_of(found) else text))
        if (more := len(findings) - _MEMBERS_LISTED) > 0:
            lines.append(E.li(str(Plural("and {count:,} more", "and {count:,} more", more))))
        summary = Plural("{count:,} more like it", "{count:,} more like it", len(findings))
        return E.details(E.summary(str(summary)), lines)

    def fix_buttons(self, found: Finding) -> list[Element]:
        return [
            E.button(visible(label), {"class": "fix", "data-command": json.dumps(command)}, type="button")
            for label, command in self._remedies(found)
        ]

    def _remedies(self, found: Finding) -> Iterator[tuple[Message, dict[str, Any]]]:
        if found.fix and (kind := kind_of_fix(found)):
            name = name_of_fix(found)
            yield found.fix.title, {"name": "fix", "finding": name}
            if (count := self._fix_counts[kind]) > 1:
                yield Plural("Fix all {count:,}", "Fix all {count:,}", count), {"name": "fix-all", "finding": name}
        elif found.code in ABOUT_LAYOUT:
            yield Message("Put the file in ITU's form"), {"name": "tidy"}
        elif found.code == "missing-section" and found.key in (HEAD, TAIL):
            yield Message("Add the {section}", section=found.key), {"name": "add-head-and-tail"}


def label_of(name: str) -> Text:
    """A key or a section in words."""
    known = SECTIONS.get(name) or known_key(name)
    return known.label if known else name


def _link(found: Finding) -> dict[str, str]:
    """The attributes with which a click leads to a finding's field."""
    if not (addresses := addresses_of(found)):
        return {}
    return {
        "data-block": str(addresses[0].block_id),
        "data-addresses": json.dumps(list(map(format_address, addresses))),
    }


def _digest(data: object) -> str:
    return hashlib.sha256(ascii(data).encode()).hexdigest()[:16]


def name_of_fix(found: Finding) -> str:
    """It stays the same for as long as the same fix is offered for the same value."""
    return _digest((found.place, found.code, found.value, found.fix and found.fix.edits))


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
