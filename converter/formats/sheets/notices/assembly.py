"""Tables to the sections of a file: one HEAD, the notices with their parts, and a TAIL."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from converter.formats.common.context import Reading
from converter.formats.sheets.grid.cells import is_blank
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import SheetMap
from converter.formats.sheets.notices.fields import Binding, bind, spoken_for, unknown_columns
from converter.formats.sheets.notices.frame import Frame
from converter.formats.sheets.notices.parts import Part, Read, attach_parts, section_name
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.selection import is_filter_unknown, passes
from converter.formats.sheets.notices.tables import Row, Table, about_rows
from converter.model.finding import Finding
from converter.model.kinds import is_number
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.spec.codes import finding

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
        self._notices: list[Read] = []
        self._parts: list[Part] = []
        self._frame = Frame(reading)

    def add(self, table: Table, faults: dict[int | None, list[Finding]]) -> None:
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
        read = Read(own, number, [*map(replace, faults), *draft.errors], refusals, draft.explained)
        if name in (HEAD, TAIL):
            self._reading.note(*draft.errors)
            for part in own.sections:
                message = f"<{part.name}> is left out, since it belongs to a notice, and the sheet is {name}"
                self._reading.note(finding("left-out", message, at=part._origin.place, severity="warning"))
            for fault in refusals:
                self._reading.refuse(fault)
        elif name or binding.path_index is not None:
            self._parts.append(Part(read, path, name or "POINT"))
        else:
            self._notices.append(read)


def _fixed(binding: Binding) -> set[int]:
    return {index for each in binding.fields if each.entry.target.key in _FIXED_BY_TEMPLATES for index in each.indexes}


def _has_any(row: Row, indexes: list[int]) -> bool:
    return not all(is_blank(row.cells[index]) for index in indexes)
