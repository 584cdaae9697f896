"""One open file: its state, its findings and its history."""

from collections import Counter, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from converter.geography.terrain.options import TerrainOptions
from converter.jobs.checking import with_file_name
from converter.jobs.heights import TerrainHeights
from converter.model.document import number_notices
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, placed, report_within
from converter.model.layout import FileLayout
from converter.model.places import FieldAddress, LazyPlaces, Place, SectionPath
from converter.model.section import Origin, Section
from converter.spec.keys import dictionary_name
from converter.validation.across import check_across_notices
from converter.validation.cross_notice_index import CrossNoticeIndex
from converter.validation.file import FileValidator
from converter.validation.notices import check_notice
from converter.validation.sections import CheckedSection


@dataclass(frozen=True, eq=False, slots=True)
class Page:
    """Never changed, so that states can share it, and whatever is worked out for it stays true."""

    id: int  # stays with a notice through its edits
    section: Section
    from_reading: tuple[tuple[FieldAddress, Finding], ...] = ()  # what the reader found, until that spot is edited


class State(NamedTuple):
    pages: tuple[Page, ...]
    layout: FileLayout | None = None
    from_reading: tuple[Finding, ...] = ()  # about the file as a whole


def find(top: Section, route: SectionPath) -> Section | None:
    for name, nth in route:
        alike = [child for child in top.sections if child.name == name]
        if nth >= len(alike):
            return None
        top = alike[nth]
    return top


def index_of(section: Section, spot: FieldAddress) -> int | None:
    indexes = [index for index, key in enumerate(section.keys) if key == spot.key]
    return indexes[spot.nth] if spot.nth < len(indexes) else None


def children(section: Section, spot: FieldAddress) -> Iterator[tuple[Section, FieldAddress]]:
    seen: Counter[str] = Counter()
    for child in section.sections:
        yield child, spot.into(child.name, seen[child.name])
        seen[child.name] += 1


def line_spot(section: Section, spot: FieldAddress, index: int) -> FieldAddress:
    return spot.at(section.keys[index], section.keys[:index].count(section.keys[index]))


def spots_by_place(section: Section, spot: FieldAddress) -> dict[Place, FieldAddress]:
    """Where a cell gave both a section and its first key, the key."""
    spots = {section._origin.place: spot}
    for child, inner in children(section, spot):
        spots |= spots_by_place(child, inner)
    lines = reversed(range(len(section._origin.key_places or ())))
    return spots | {
        section._origin.place_of(at): line_spot(section, spot, at) for at in lines if at < len(section.keys)
    }


def place_in_file(top: Section, spot: FieldAddress) -> Place:
    section = find(top, spot.route)
    return section._origin.place_of(index_of(section, spot)) if section else None


_STEPS_KEPT = 500


class Workspace:
    def __init__(self, name: str, opened: State, terrain: TerrainOptions | None = None) -> None:
        self.name, self.terrain = name, terrain
        self.opened = self.saved = opened
        self.new_ids = count(len(opened.pages))
        self.past: deque[State] = deque(maxlen=_STEPS_KEPT)
        self.future: list[State] = []
        self._last_gesture = ""
        self._review = Review(name, terrain)
        self._enter(opened)

    def page(self, number: int) -> Page:
        if number not in self.pages:
            raise EnoticeError("that notice is no longer there")
        return self.pages[number]

    def advance(self, state: State, gesture: str = "") -> None:
        """The edits of one gesture, such as typing in a field, are undone together."""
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
        self.findings = self._review.findings(state)
        self.state, self.pages = state, {page.id: page for page in state.pages}


class _Spots(LazyPlaces):
    """The address of each line."""

    __slots__ = ("_known", "_section", "_spot")

    def __init__(self, section: Section, spot: FieldAddress) -> None:
        self._section, self._spot, self._known = section, spot, dict[int, Place]()

    def __len__(self) -> int:
        return len(self._section.keys)

    def place(self, index: int) -> Place:
        if index not in self._known:
            self._known[index] = line_spot(self._section, self._spot, index)
        return self._known[index]


def _addressed(section: Section, spot: FieldAddress) -> Section:
    """A twin whose places are spots, so that each finding of the validator names its field."""
    inner = [_addressed(child, at) for child, at in children(section, spot)]
    return Section(section.name, section.keys, section.values, inner, Origin(spot, _Spots(section, spot)))


class Review:
    """The `path` of each finding that it gives is a spot, or None."""

    def __init__(self, name: str, terrain: TerrainOptions | None) -> None:
        self._name = name
        self._twins: dict[Page, Section] = {}
        self._checked: dict[int, tuple[str, CheckedSection | None, list[Finding]]] = {}  # by the id of a twin
        self._heights = TerrainHeights(terrain, may_fill=False) if terrain else None

    def findings(self, state: State) -> list[Finding]:
        for page in self._twins.keys() - state.pages:
            self._checked.pop(id(self._twins.pop(page)), None)
        new = {page: _twin(page) for page in state.pages if page not in self._twins}
        self._twins |= new
        if self._heights:
            self._heights.survey(list(new.values()))
        found: list[Finding] = []
        report, cross_index = with_file_name(self._name, found.append), CrossNoticeIndex()
        validator = FileValidator(self._name, report, cross_index, self._check_notice)
        checking = validator.check_sections(number_notices(map(self._twins.__getitem__, state.pages)))
        for twin, page in zip(checking, state.pages, strict=True):
            if page.from_reading:
                own = (replace(each, place=spot) for spot, each in page.from_reading)
                report_within(twin, own, report)
        return [*(_without_field(each) for each in state.from_reading), *found, *check_across_notices(cross_index)]

    def _check_notice(self, twin: Section, administration: str, findings: list[Finding]) -> CheckedSection | None:
        known = self._checked.get(id(twin))
        if known is None or known[0] != administration:
            own: list[Finding] = []
            checked = check_notice(twin, administration, own)
            own += self._heights.apply(twin) if self._heights else ()
            known = self._checked[id(twin)] = administration, checked, own
        findings += known[2]
        if known[1]:
            known[1].section._origin.number = twin._origin.number  # it is a copy, where the type had to be guessed
        return known[1]


def _twin(page: Page) -> Section:
    twin = _addressed(page.section, FieldAddress(page.id))
    twin._origin.refused = frozenset(
        spot for spot, each in page.from_reading if each.place in page.section._origin.refused
    )
    return twin


class Located(NamedTuple):
    finding: Finding  # with its place in the opened file
    spots: list[FieldAddress]  # where to land, the best first
    fix: Mapping[FieldAddress, str]


def located(found: Finding, pages: Mapping[int, Page]) -> Located:
    if not isinstance(found.place, FieldAddress):
        return Located(found, [], {})
    spot = found.place
    top = pages[spot.page].section
    missing = [spot.at(found.key), spot.into(found.key)] if found.key and spot.key is None else []
    shown = placed(found, place_in_file(top, spot))
    return Located(shown, [*missing, spot, spot.at(None), FieldAddress(spot.page)], dict(_fix(found, top, spot)))


def _fix(found: Finding, top: Section, spot: FieldAddress) -> Iterator[tuple[FieldAddress, str]]:
    section = find(top, spot.route)
    if found.code == "typed-value" and section and (index := index_of(section, spot)) is not None:
        yield spot, section.values[index]  # it is read rightly already, and has only to be written so
    for key, value in (found.fix.values if found.fix else {}).items():
        is_own = spot.key and dictionary_name(key) == dictionary_name(spot.key)
        yield spot if is_own else spot.at(key), value


def _without_field(found: Finding) -> Finding:
    return replace(found, place=found.line)
