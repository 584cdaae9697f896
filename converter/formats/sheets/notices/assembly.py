"""HEAD and TAIL from rows. Their columns may be filled in one row or in all, but a file has only one of each."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from converter.formats.common.cleaning import char_set_finding
from converter.formats.common.context import Reading
from converter.formats.sheets.columns import INLINE, NUMBER, PATH, column_of
from converter.formats.sheets.grid.cells import CellFault, is_blank
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import Filter, SheetMap, Variant, folded, is_like
from converter.formats.sheets.notices.bindings import Binding, bind, spoken_for, unknown_columns
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.tables import Row, SheetTable, about_rows, is_unjoined
from converter.model import limits
from converter.model.finding import Finding, counted
from converter.model.kinds import is_number
from converter.model.messages import quoted
from converter.model.names import CHAR_SET, COUNT, HEAD, NOTICE, TAIL, upper
from converter.model.places import Place, place_name
from converter.model.section import Origin, Section
from converter.spec.codes import finding
from converter.spec.notice_types import Role, role_of


class HeadAndTail:
    def __init__(self, reading: Reading) -> None:
        self.head = Section(HEAD, _origin=Origin(key_places=[]))
        self._tail = Section(TAIL, _origin=Origin(key_places=[]))
        self._reading = reading
        self._char_sets: set[str] = set()

    def tail(self, notices: int) -> Section:
        if COUNT not in self._tail:
            self._tail[COUNT] = notices
        return self._tail

    def take(self, sections: dict[str, Section]) -> list[Finding]:
        """Take HEAD and TAIL out of a row's sections. Gives the faults of a row that contradicts an earlier one."""
        return [fault for name in (HEAD, TAIL) if name in sections for fault in self._add(sections.pop(name))]

    def _add(self, given: Section) -> Iterator[Finding]:
        frame = self.head if given.name == HEAD else self._tail
        for key in dict.fromkeys(given.keys):
            values, place = given.get_all(key), given._origin.place_of(given.keys.index(key))
            if key == CHAR_SET:
                new = sorted(set(values) - self._char_sets)
                self._reading.note(*(char_set_finding(value, place, is_judged=False) for value in new))
                self._char_sets.update(new)
            elif key not in frame:
                frame._origin.key_places = [*(frame._origin.key_places or ()), *[place] * len(values)]
                frame.keys, frame.values = frame.keys + (key,) * len(values), (*frame.values, *values)
            elif frame.get_all(key) != values:
                earlier = f"{quoted(frame[key])} at {place_name(frame._origin.place_of(frame.keys.index(key)))}"
                advice = f"a file has one {given.name}; keep these rows in two files"
                yield finding("bad-cell", f"{key} is {quoted(values[0])}, but {earlier}", advice, key=key, at=place)


# The sections that a sheet may be named after, each with the one that it lies in.
HOMES = {**dict.fromkeys((*INLINE, "POINT", "ANTENNA"), ""), "RX_STATION": "ANTENNA", "TX_STATION": "ANTENNA"}
ID = "t_adm_ref_id"

_STEP = re.compile(r"([^/\[\]]+)(?:\[([1-9][0-9]{0,6})\])?")
_PLACE = ("t_lat", "t_long")


@dataclass(slots=True)
class RowSection:
    """A row's section, and what was found about it."""

    section: Section
    number: str
    errors: list[Finding]
    refusals: list[Finding]
    explained: set[Place]
    children: dict[tuple[int, str], list[Section]] = field(default_factory=lambda: defaultdict(list))


class PartRow(NamedTuple):
    row: RowSection
    path: str  # from the column `section`; or empty, if the sheet's name says what the row is
    name: str


def section_name(table: SheetTable, sheet_map: SheetMap) -> str:
    """The section that a sheet is named after, if its rows are that. Empty for notices, and for rows with a path."""
    name = "_".join(upper(table.sheet).split())
    name = "POINT" if name == "POINTS" else name
    if name not in (HEAD, TAIL, *HOMES) or (table.find(NUMBER) and table.find(PATH)):
        return ""
    keys = {column.key for column in map(column_of, table.headers) if column}
    keys |= {entry.target.key for entry in sheet_map.variants[0].entries if all(map(table.find, entry.headers))}
    is_tied = name in (HEAD, TAIL, "POINT") or ID in keys or table.find(NUMBER)
    return name if is_tied and (name == "POINT" or "t_notice_type" not in keys) else ""


def attach_parts(parts: list[PartRow], notices: list[RowSection], reading: Reading) -> None:
    owners = _owners(notices) if parts else {}
    unplaced: dict[str, list[Section]] = defaultdict(list)  # of MULTIPOINT rows, by key
    for part in sorted(parts, key=lambda part: part.path.count("/") + bool(HOMES.get(part.name))):
        section = part.row.section
        if part.path.count("/") + 1 >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(reading.where(section._origin.place))
        column, value = _link(part)
        found = owners.get((column, value), [])
        if len(found) != 1:
            message = f"the row belongs to {'several notices' if found else 'no notice'}"
            reading.refuse(
                finding(
                    "bad-cell",
                    message,
                    f'its column "{column}" must match that of one notice',
                    at=section._origin.place,
                )
            )
        elif not (
            _by_path(found[0], part.path, section) if part.path else _by_name(found[0], part.name, section, unplaced)
        ):
            message = f"the notice has no one place {quoted(part.path or part.name)} for the row"
            reading.refuse(finding("bad-cell", message, at=section._origin.place))
        else:
            found[0].errors += part.row.errors
            found[0].refusals += part.row.refusals
            found[0].explained |= part.row.explained
    for key, rows in unplaced.items():
        message = f"{key} of {counted(len(rows), 'MULTIPOINT row')} is left out, since a POINT has only its place"
        reading.note(finding("left-out", message, key=key, at=rows[0]._origin.place, severity="warning"))


def _owners(notices: list[RowSection]) -> dict[tuple[str, object], list[RowSection]]:
    owners: dict[tuple[str, object], list[RowSection]] = defaultdict(list)
    for notice in notices:
        section, contour = notice.section, notice.section.get("t_contour_id", "")
        for link in ((NUMBER, notice.number), (ID, section.get(ID))):
            owners[link] += [notice] * bool(link[1])
        if role_of(section) is Role.CONTOUR and is_number(contour):
            owners["t_contour_id", Decimal(contour)].append(notice)
    return owners


def _link(part: PartRow) -> tuple[str, object]:
    """The column that names the row's notice, which is no key of the section itself; and its value."""
    section = part.row.section
    if not part.row.number:
        for key in (ID, "t_contour_id"):
            if (value := section.get(key)) and (key == ID or is_number(value)):
                del section[key]
                return key, value if key == ID else Decimal(value)
    return NUMBER if part.path or part.name == "POINT" or part.row.number else ID, part.row.number


def _by_path(notice: RowSection, path: str, section: Section) -> bool:
    matches = [match for step in path.split("/") if (match := _STEP.fullmatch(step.strip()))]
    if len(matches) != path.count("/") + 1:
        return False
    parent = notice.section
    for step in matches[:-1]:
        siblings, index = notice.children[id(parent), upper(step[1])], int(step[2] or 1) - 1
        if index >= len(siblings):
            return False
        parent = siblings[index]
    _add(notice, parent, upper(matches[-1][1]), section)
    return True


def _by_name(notice: RowSection, name: str, section: Section, unplaced: dict[str, list[Section]]) -> bool:
    parent = notice.section
    if home := HOMES[name]:
        parents = parent.find_all(home) or [
            _add(notice, parent, home, Section(home, _origin=Origin(section._origin.place)))
        ]
        if len(parents) > 1:
            return False
        parent = parents[0]
    if upper(section.get("t_geo_type", "")) == "MULTIPOINT":
        _add_point(notice, parent, name, section, unplaced)
    elif name in INLINE and (earlier := parent.find(name)):  # it stands once, so its rows add up
        earlier._origin.key_places = [
            *map(earlier._origin.place_of, range(len(earlier.keys))),
            *map(section._origin.place_of, range(len(section.keys))),
        ]
        earlier.keys, earlier.values = earlier.keys + section.keys, earlier.values + section.values
    else:
        _add(notice, parent, name, section)
    return True


def _add_point(
    notice: RowSection, parent: Section, name: str, row: Section, unplaced: dict[str, list[Section]]
) -> None:
    stations = (each for each in parent.find_all(name) if each.get("t_geo_type") == "MULTIPOINT")
    station = next(stations, None) or _add(
        notice, parent, name, Section(name, ("t_geo_type",), ("MULTIPOINT",), [], Origin(row._origin.place))
    )
    for key in sorted({*row.keys, *(part.name for part in row.sections)} - {"t_geo_type", *_PLACE}):
        unplaced[key].append(row)
    kept = [index for key in _PLACE for index, other in enumerate(row.keys) if other == key]
    keys, values = (tuple(items[index] for index in kept) for items in (row.keys, row.values))
    station.sections.append(
        Section("POINT", keys, values, [], Origin(row._origin.place, [row._origin.place_of(index) for index in kept]))
    )


def _add(notice: RowSection, parent: Section, name: str, section: Section) -> Section:
    section.name = name
    parent.sections.append(section)
    notice.children[id(parent), name].append(section)
    return section


_FIXED_BY_TEMPLATES = ("t_notice_type", "t_fragment", "t_action")
_FILTERED, _NO_FREQUENCY = "left out by the map's [keep] or [drop]", "without a frequency for any entry of each"
_PART_WITHOUT_FREQUENCY = "read only in part: an entry of each has values there, but no frequency"
_UNREAD, _UNFILLED = (
    "skipped, with nothing in any column that is read",
    "skipped, with only what the template filled in",
)


class Assembly:
    """Holds the whole workbook, since a notice's points are on another sheet. Its size is limited for that reason."""

    def __init__(self, reading: Reading, sheet_map: SheetMap) -> None:
        self._reading, self._map = reading, sheet_map
        self._notices: list[RowSection] = []
        self._parts: list[PartRow] = []
        self._frame = HeadAndTail(reading)

    def add(self, table: SheetTable, faults: dict[int | None, list[Finding]]) -> None:
        """`faults` holds what is already known to be wrong with a row, by its number."""
        name = section_name(table, self._map)
        bindings = [bind(table, self._map, variant, name) for variant in self._map.variants]
        is_further = bool(name) or bindings[0].path_index is not None
        readers = [
            (RowReader(self._reading, table, binding, self._map, variant, is_further=is_further), variant)
            for binding, variant in zip(bindings[: 1 if is_further else None], self._map.variants, strict=False)
        ]
        read = sorted({index for binding in bindings for index in binding.indexes()})
        typed = sorted(set(read) - (set() if is_further else _fixed(bindings[0])))
        common = set.intersection(*(binding.indexes() for binding in bindings))
        own_columns = {
            each: sorted(binding.indexes() - common) for (each, _), binding in zip(readers, bindings, strict=False)
        }
        skipped: dict[str, list[int | None]] = defaultdict(list)
        for row in table.rows:
            kept = [reader for reader, variant in readers if passes(table, row, variant, self._reading)]
            if kept and not _has_any(row, typed):
                skipped[_UNFILLED if _has_any(row, read) else _UNREAD].append(row.numbers[0])
                continue
            wanted = [reader for reader in kept if not self._map.has_each or is_further or reader.has_frequency(row)]
            for reader in wanted:
                self._add_row(reader, row, bindings[0], name, faults.get(row.numbers[0], []))
            if not wanted:
                skipped[_NO_FREQUENCY if kept else _FILTERED].append(row.numbers[0])
            if not kept and is_filter_unknown(table, row, self._map):
                self._reading.note(*faults[row.numbers[0]])
            for reader in kept if wanted else ():
                if reader not in wanted and _has_any(row, own_columns[reader]):
                    skipped[_PART_WITHOUT_FREQUENCY].append(row.numbers[0])
        self._reading.note(*unknown_columns(table, {*read, *spoken_for(table, self._map)}))
        for why, numbers in skipped.items():
            self._reading.note(
                *about_rows(table.sheet, numbers, why, code="left-out" if why == _UNFILLED else "skipped-rows")
            )
        self._reading.note(*(found for reader, _ in readers for found in reader.radiation.findings()))

    def sections(self) -> Iterator[Section]:
        attach_parts(self._parts, self._notices, self._reading)
        if all(is_number(notice.number) for notice in self._notices):
            self._notices.sort(key=lambda notice: Decimal(notice.number))
        for notice in self._notices if not self._reading.options.carry_on else ():
            for fault in notice.refusals:  # before any notice is handed on
                self._reading.refuse(fault)
        yield self._frame.head
        for notice in self._notices:
            self._reading.note(*notice.refusals, *notice.errors)
            notice.section._origin.refused = frozenset(notice.explained)
            yield notice.section
        yield self._frame.tail(len(self._notices))

    def _add_row(self, reader: RowReader, row: Row, binding: Binding, name: str, faults: list[Finding]) -> None:
        draft = reader.read(row)
        sections = draft.sections()
        own = sections.pop(NOTICE)
        number, path = (
            label(row.cells[at]) if at is not None else "" for at in (binding.number_index, binding.path_index)
        )
        if name in (HEAD, TAIL):
            own.name, sections[name] = name, own
        refusals = [*draft.refusals, *self._frame.take(sections)]
        own.sections = list(sections.values())
        read = RowSection(own, number, [*map(replace, faults), *draft.errors], refusals, draft.explained)
        if name in (HEAD, TAIL):
            self._reading.note(*draft.errors)
            for part in own.sections:
                message = f"<{part.name}> is left out, since it belongs to a notice, and the sheet is {name}"
                self._reading.note(finding("left-out", message, at=part._origin.place, severity="warning"))
            for fault in refusals:
                self._reading.refuse(fault)
        elif name or binding.path_index is not None:
            self._parts.append(PartRow(read, path, name or "POINT"))
        else:
            self._notices.append(read)


def _fixed(binding: Binding) -> set[int]:
    return {index for each in binding.fields if each.entry.target.key in _FIXED_BY_TEMPLATES for index in each.indexes}


def _has_any(row: Row, indexes: list[int]) -> bool:
    return not all(is_blank(row.cells[index]) for index in indexes)


def passes(table: SheetTable, row: Row, variant: Variant, reading: Reading) -> bool:
    """Whether a row matches every `keep` and no `drop`."""
    return all(_matches(table, row, variant.keep, reading)) and not any(_matches(table, row, variant.drop, reading))


def is_filter_unknown(table: SheetTable, row: Row, sheet_map: SheetMap) -> bool:
    """Whether a filter asks for a column of a joined table in which the row has no one partner."""
    headers = (header for variant in sheet_map.variants for header in (*variant.keep, *variant.drop))
    return None in row.numbers and any(is_unjoined(table, row, at) for header in headers for at in table.find(header))


def _matches(table: SheetTable, row: Row, filters: Filter, reading: Reading) -> Iterator[bool]:
    """`fit` has made sure that a table which lacks one of the headers is not meant to have it."""
    for header, patterns in filters.items():
        for index in table.find(header)[:1]:
            cell = row.cells[index]
            if isinstance(cell, CellFault) and folded(label(cell)) not in map(folded, patterns):
                reading.refuse(
                    finding(cell.code, f"the filter cannot be applied: {cell}", cell.advice, at=table.place(row, index))
                )
            yield any(is_like(label(cell), pattern) for pattern in patterns)
