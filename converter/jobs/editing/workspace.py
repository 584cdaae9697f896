"""One open file: its state, its history, and its findings, each at the address of a field."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from converter.geography.terrain.options import TerrainOptions
from converter.jobs.checking import with_file_name
from converter.jobs.editing.following import Follower
from converter.jobs.editing.state import Block, Noted, State, find_line, find_section, line_address, subsections
from converter.jobs.heights import TerrainHeights, TerrainLog
from converter.model.document import number_notices
from converter.model.finding import Finding, placed, report_within
from converter.model.places import FieldAddress, LazyPlaces, Place
from converter.model.section import Origin, Section
from converter.validation.across import CrossNoticeIndex, check_across_notices
from converter.validation.file import FileValidator
from converter.validation.notices import check_notice
from converter.validation.sections import CheckedSection

_STEPS_KEPT = 500


class Workspace:
    """Its `findings` are those that `validate` gives for the written file. Its `remarks` are about the input."""

    def __init__(
        self, name: str, opened: State, terrain: TerrainOptions | None = None, *, is_rewritten: bool = False
    ) -> None:
        """XML and JSON are rewritten at the first edit. Until then, the reader's remarks are faults of the file."""
        self.name, self._is_rewritten = name, is_rewritten
        self.new_ids = count(len(opened.blocks))
        self.past: deque[State] = deque(maxlen=_STEPS_KEPT)
        self.future: list[State] = []
        self._last_gesture = ""
        self.opened = self.saved = self.state = opened
        self.use_terrain(Follower(terrain))

    def history(self) -> list[State]:
        """All the states that undo, redo and a comparison can lead to."""
        return [self.opened, self.state, *self.past, *self.future]

    def use_terrain(self, follower: Follower) -> None:
        """Calculate and check the heights with the follower's terrain. No undo brings back those of another."""
        self.terrain, self.follower = follower.terrain, follower
        self._validator = _StateValidator(self.name, self.follower)
        opened, state, *others = follower.follow_terrain(self.history())
        if self.saved == self.opened:
            self.saved = opened
        self.opened, self.future = opened, others[len(self.past) :]
        self.past = deque(others[: len(self.past)], maxlen=_STEPS_KEPT)
        self._enter(state)

    def as_in_opened_file(self, found: Finding) -> Finding:
        """A finding with the line or cell that its field was read from, in place of the address."""
        if not isinstance(found.place, FieldAddress):
            return found
        section = find_section(self.blocks[found.place.block_id].section, found.place.path)
        return placed(found, section._origin.place_of(find_line(section, found.place)) if section else None)

    def advance(self, state: State, gesture: str = "") -> None:
        """Go on to a new state. The edits of one gesture, such as typing in a field, are undone together."""
        if state == self.state:
            return
        before = self.state
        self._enter(self.follower.follow_edits(self.blocks, state))
        if not gesture or gesture != self._last_gesture:
            self.past.append(before)
        self._last_gesture, self.future = gesture, []

    def undo(self) -> None:
        if self.past:
            self.future.append(self.state)
            self._enter(self.past.pop())
        self._last_gesture = ""

    def redo(self) -> None:
        if self.future:
            self.past.append(self.state)
            self._enter(self.future.pop())

    def _enter(self, state: State) -> None:
        self.findings, self.remarks = self._validator.validate(state)
        if self._is_rewritten and state == self.opened:
            self.findings += [each for each in self.remarks if (each.code, each.severity) != ("left-out", "note")]
            self.remarks = [each for each in self.remarks if (each.code, each.severity) == ("left-out", "note")]
        self.remarks += [replace(each, file=self.name) for each in self.follower.describe(state)]
        self.state, self.blocks = state, {block.id: block for block in state.blocks}


class _CheckedNotice(NamedTuple):
    administration: str  # for which it was checked
    checked: CheckedSection | None
    findings: list[Finding]
    log: TerrainLog | None


class _StateValidator:
    """Checks only the blocks that are new in a state. The rules that span blocks are always checked."""

    def __init__(self, name: str, follower: Follower) -> None:
        self._name, self._terrain = name, follower.terrain
        self._copies: dict[Block, Section] = {}  # with addresses for places, so that each finding names its field
        self._checked: dict[int, _CheckedNotice] = {}  # by the id() of a copy
        self._heights = self._terrain and TerrainHeights(self._terrain, may_fill=False, grounds=follower.grounds)
        self._log = TerrainLog()

    def validate(self, state: State) -> tuple[list[Finding], list[Finding]]:
        """The findings and the remarks. Each is placed at an address, unless it is about the file as a whole."""
        self._update_copies(state)
        self._log, cross_index = TerrainLog(), CrossNoticeIndex()
        findings, remarks = [placed(each, each.line) for each in state.from_reading], list(state.remarks)
        report, remark = with_file_name(self._name, findings.append), with_file_name(self._name, remarks.append)
        validator = FileValidator(self._name, report, cross_index, self._check_notice)
        copies = validator.check_sections(number_notices(self._copies[block] for block in state.blocks))
        for copy, block in zip(copies, state.blocks, strict=True):
            if block.from_reading or block.remarks:
                report_within(copy, _at_their_addresses(block.from_reading), report)
                report_within(copy, _at_their_addresses(block.remarks), remark)
        for note in self._log.notes(self._terrain) if self._terrain else ():
            report(note)
        return [*findings, *check_across_notices(cross_index)], remarks

    def _update_copies(self, state: State) -> None:
        for block in self._copies.keys() - state.blocks:
            self._checked.pop(id(self._copies.pop(block)), None)
        new = [block for block in state.blocks if block not in self._copies]
        self._copies |= {block: _copy_with_addresses(block.section, FieldAddress(block.id)) for block in new}
        if self._heights:
            self._heights.survey([self._copies[block] for block in new])

    def _check_notice(self, notice: Section, administration: str, findings: list[Finding]) -> CheckedSection | None:
        known = self._checked.get(id(notice))
        if known is None or known.administration != administration:
            own: list[Finding] = []
            checked, log = check_notice(notice, administration, own), None
            if self._heights:
                own += self._heights.apply(notice)
                log = self._heights.take_log()
            known = self._checked[id(notice)] = _CheckedNotice(administration, checked, own, log)
        findings += known.findings
        if known.log:
            self._log.add(known.log, notice)
        if known.checked:
            known.checked.section._origin.number = notice._origin.number  # a copy, where the type had to be guessed
        return known.checked


def _at_their_addresses(noted: Noted) -> Iterator[Finding]:
    return (placed(found, address) for address, found in noted)


def _copy_with_addresses(section: Section, address: FieldAddress) -> Section:
    children = [_copy_with_addresses(child, inner) for child, inner in subsections(section, address)]
    origin = Origin(address, _LineAddresses(section, address))
    return Section(section.name, section.keys, section.values, children, origin)


class _LineAddresses(LazyPlaces):
    __slots__ = ("_address", "_known", "_section")

    def __init__(self, section: Section, address: FieldAddress) -> None:
        self._section, self._address, self._known = section, address, dict[int, Place]()

    def __len__(self) -> int:
        return len(self._section.keys)

    def place(self, index: int) -> Place:
        if index not in self._known:
            self._known[index] = line_address(self._section, self._address, index)
        return self._known[index]
