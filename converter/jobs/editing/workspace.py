"""One open file: its state, its history, and its findings, each at the address of a field."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from converter.formats.common.coverage import Coverage
from converter.geography.terrain.options import TerrainOptions
from converter.jobs.checking import with_file_name
from converter.jobs.heights import TerrainHeights
from converter.model.document import number_notices
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, placed, report_within
from converter.model.layout import FileLayout
from converter.model.messages import Message
from converter.model.places import FieldAddress, LazyPlaces, Place, SectionPath
from converter.model.section import Origin, Section
from converter.model.tree import copy_section
from converter.validation.across import CrossNoticeIndex, check_across_notices
from converter.validation.file import FileValidator
from converter.validation.notices import check_notice
from converter.validation.sections import CheckedSection

_STEPS_KEPT = 500


@dataclass(frozen=True, eq=False, slots=True)
class Block:
    """A top-level section. It is never changed, so states can share it, and what is worked out for it stays true."""

    id: int  # stays with a notice through its edits
    section: Section
    from_reading: tuple[tuple[FieldAddress, Finding], ...] = ()  # what the reader found, until that field is edited


class State(NamedTuple):
    blocks: tuple[Block, ...]
    layout: FileLayout | None = None
    from_reading: tuple[Finding, ...] = ()  # about the file as a whole
    coverage: Coverage = Coverage()  # shared, but never changed after reading

    def copy_sections(self) -> Iterator[Section]:
        """The numbered sections as copies, which a job may strip or renumber."""
        return number_notices(copy_section(block.section) for block in self.blocks)


class Workspace:
    def __init__(self, name: str, opened: State, terrain: TerrainOptions | None = None) -> None:
        self.name, self.terrain = name, terrain
        self.opened = self.saved = opened
        self.new_ids = count(len(opened.blocks))
        self.past: deque[State] = deque(maxlen=_STEPS_KEPT)
        self.future: list[State] = []
        self._last_gesture = ""
        self._validator = _StateValidator(name, terrain)
        self._enter(opened)

    def block(self, block_id: int) -> Block:
        if block_id not in self.blocks:
            raise EnoticeError(Message("that notice is no longer there"))
        return self.blocks[block_id]

    def value_at(self, address: FieldAddress) -> str:
        section = find_section(self.block(address.block_id).section, address.path)
        index = find_line(section, address)
        return "" if section is None or index is None else section.values[index]

    def as_in_opened_file(self, found: Finding) -> Finding:
        """A finding with the line or cell that its field was read from, in place of the address."""
        if not isinstance(found.place, FieldAddress):
            return found
        section = find_section(self.block(found.place.block_id).section, found.place.path)
        return placed(found, section._origin.place_of(find_line(section, found.place)) if section else None)

    def advance(self, state: State, gesture: str = "") -> None:
        """Go on to a new state. The edits of one gesture, such as typing in a field, are undone together."""
        if state == self.state:
            return
        before = self.state
        self._enter(state)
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
        self.findings = self._validator.validate(state)
        self.state, self.blocks = state, {block.id: block for block in state.blocks}


class _StateValidator:
    """Checks only the blocks that are new in a state. The rules that span blocks are always checked."""

    def __init__(self, name: str, terrain: TerrainOptions | None) -> None:
        self._name = name
        self._copies: dict[Block, Section] = {}  # with addresses for places, so that each finding names its field
        self._checked: dict[int, tuple[str, CheckedSection | None, list[Finding]]] = {}  # by the id() of a copy
        self._heights = TerrainHeights(terrain, may_fill=False) if terrain else None

    def validate(self, state: State) -> list[Finding]:
        """All findings. Each is placed at an address, unless it is about the file as a whole."""
        self._update_copies(state)
        findings = [placed(each, each.line) for each in state.from_reading]
        report, cross_index = with_file_name(self._name, findings.append), CrossNoticeIndex()
        validator = FileValidator(self._name, report, cross_index, self._check_notice)
        copies = validator.check_sections(number_notices(self._copies[block] for block in state.blocks))
        for copy, block in zip(copies, state.blocks, strict=True):
            if block.from_reading:
                report_within(copy, (placed(each, address) for address, each in block.from_reading), report)
        return [*findings, *check_across_notices(cross_index)]

    def _update_copies(self, state: State) -> None:
        for block in self._copies.keys() - state.blocks:
            self._checked.pop(id(self._copies.pop(block)), None)
        new = [block for block in state.blocks if block not in self._copies]
        for block in new:
            copy = self._copies[block] = _copy_with_addresses(block.section, FieldAddress(block.id))
            refused = block.section._origin.refused
            copy._origin.refused = frozenset(address for address, each in block.from_reading if each.place in refused)
        if self._heights:
            self._heights.survey([self._copies[block] for block in new])

    def _check_notice(self, notice: Section, administration: str, findings: list[Finding]) -> CheckedSection | None:
        checked_for, checked, own = self._checked.get(id(notice), (None, None, []))
        if checked_for != administration:
            own = []
            checked = check_notice(notice, administration, own)
            if self._heights:
                own += self._heights.apply(notice)
            self._checked[id(notice)] = administration, checked, own
        findings += own
        if checked:
            checked.section._origin.number = notice._origin.number  # it is a copy, where the type had to be guessed
        return checked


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


def find_section(section: Section, path: SectionPath) -> Section | None:
    for name, nth in path:
        alike = [child for child in section.sections if child.name == name]
        if nth >= len(alike):
            return None
        section = alike[nth]
    return section


def find_line(section: Section | None, address: FieldAddress) -> int | None:
    """The index of the address's line among the section's keys, if both are there."""
    indexes = [index for index, key in enumerate(section.keys) if key == address.key] if section else []
    return indexes[address.nth] if address.nth < len(indexes) else None


def subsections(section: Section, address: FieldAddress) -> Iterator[tuple[Section, FieldAddress]]:
    seen: Counter[str] = Counter()
    for child in section.sections:
        yield child, address.of_subsection(child.name, seen[child.name])
        seen[child.name] += 1


def line_address(section: Section, address: FieldAddress, index: int) -> FieldAddress:
    key = section.keys[index]
    return address.with_key(key, section.keys[:index].count(key))


def addresses_by_place(section: Section, address: FieldAddress) -> dict[Place, FieldAddress]:
    """The address of what was read from each line or cell. Of several things in one place, the first key is taken."""
    addresses = {section._origin.place: address}
    for child, inner in subsections(section, address):
        addresses |= addresses_by_place(child, inner)
    for index in reversed(range(min(len(section._origin.key_places or ()), len(section.keys)))):
        addresses[section._origin.place_of(index)] = line_address(section, address, index)
    return addresses
