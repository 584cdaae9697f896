"""Tables to the sections of a file: one HEAD, the notices with their parts, and a TAIL."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import column_of
from converter.formats.sheets.grid.cells import is_blank
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import SheetMap
from converter.formats.sheets.notices.fields import Binding, bind, spoken_for, unknown_columns
from converter.formats.sheets.notices.frame import Frame
from converter.formats.sheets.notices.parts import HOMES, ID, Part, Read, attach_parts
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.selection import passes
from converter.formats.sheets.notices.tables import Row, Table, about_rows
from converter.model.finding import Finding
from converter.model.kinds import is_number
from converter.model.names import HEAD, NOTICE, TAIL, upper
from converter.model.section import Section

_FIXED_BY_TEMPLATES = ("t_notice_type", "t_fragment", "t_action")
_FILTERED, _NO_FREQUENCY = "left out by the map's [keep] or [drop]", "without a frequency for any entry of each"
_UNREAD, _UNFILLED = (
    "skipped, with nothing in any column that is read",
    "skipped, with only what the template filled in",
)


class Assembly:
    """Holds the whole workbook, since a notice's points are on another sheet. Its size is limited for that reason."""

    def __init__(self, reading: Reading, sheet_map: SheetMap) -> None:
        self._reading, self._map = reading, sheet_map
        self._notices: list[Read] = []
        self._parts: list[Part] = []
        self._frame = Frame(reading)

    def add(self, table: Table, faults: dict[int | None, list[Finding]]) -> None:
        """`faults` holds what is already known to be wrong with a row, by its number."""
        name = _section_name(table, self._map)
        bindings = [bind(table, self._map, variant, name) for variant in self._map.variants]
        is_further = bool(name) or bindings[0].path_index is not None
        readers = [
            (RowReader(self._reading, table, binding, self._map, variant, is_further=is_further), variant)
            for binding, variant in zip(bindings[: 1 if is_further else None], self._map.variants, strict=False)
        ]
        read = sorted({index for binding in bindings for index in binding.indexes()})
        typed = sorted(set(read) - (set() if is_further else _fixed(bindings[0])))
        skipped: dict[str, list[int | None]] = {why: [] for why in (_FILTERED, _NO_FREQUENCY, _UNREAD, _UNFILLED)}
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
            notice.section.refused = frozenset(notice.explained)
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
        read = Read(own, number, [*map(replace, faults), *draft.errors], refusals, draft.explained)
        if name in (HEAD, TAIL):
            self._reading.note(*draft.errors)
            for fault in refusals:
                self._reading.refuse(fault)
        elif name or binding.path_index is not None:
            self._parts.append(Part(read, path, name or "POINT"))
        else:
            self._notices.append(read)


def _section_name(table: Table, sheet_map: SheetMap) -> str:
    """The section that a sheet is named after, if its rows are that. Empty for notices, and for rows with a path."""
    name = "_".join(upper(table.sheet).split())
    name = "POINT" if name == "POINTS" else name
    if name not in (HEAD, TAIL, *HOMES) or (table.find("notice") and table.find("section")):
        return ""
    keys = {column.key for column in map(column_of, table.headers) if column}
    keys |= {entry.target.key for entry in sheet_map.variants[0].entries if all(map(table.find, entry.headers))}
    is_tied = name in (HEAD, TAIL, "POINT") or ID in keys or table.find("notice")
    return name if is_tied and (name == "POINT" or "t_notice_type" not in keys) else ""


def _fixed(binding: Binding) -> set[int]:
    return {index for each in binding.fields if each.entry.target.key in _FIXED_BY_TEMPLATES for index in each.indexes}


def _has_any(row: Row, indexes: list[int]) -> bool:
    return not all(is_blank(row.cells[index]) for index in indexes)
