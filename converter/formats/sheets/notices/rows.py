"""One row to its sections."""

import re
from collections.abc import Sequence
from typing import cast

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell, CellFault, is_blank, is_empty
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import POSITION, POWER, Entry, SheetMap, Variant
from converter.formats.sheets.notices.conversions import converted_from, translated
from converter.formats.sheets.notices.coordinates import Carried
from converter.formats.sheets.notices.draft import Draft
from converter.formats.sheets.notices.field_reader import FieldReader, Result
from converter.formats.sheets.notices.fields import Binding, Field
from converter.formats.sheets.notices.habits import Habits
from converter.formats.sheets.notices.joins import is_unjoined
from converter.formats.sheets.notices.radiation import Radiation
from converter.formats.sheets.notices.tables import Row, Table
from converter.formats.sheets.notices.values import Context, listed_in
from converter.model import limits
from converter.model.names import NOTICE, upper
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES
from converter.typed.dates import date_order_in

_TYPE, _FREQUENCY = Column(NOTICE, "t_notice_type"), Column(NOTICE, "t_freq_assgn")
_PARTNERS = {"t_long": "t_lat", "t_lat": "t_long", "t_trg_long": "t_trg_lat", "t_trg_lat": "t_trg_long"}


class RowReader:
    """For one table and one entry of `each`. The rows of a further sheet get no constants, and derive nothing."""

    def __init__(
        self,
        reading: Reading,
        table: Table,
        binding: Binding,
        sheet_map: SheetMap,
        variant: Variant,
        *,
        is_further: bool = False,
    ) -> None:
        self.radiation = Radiation(sheet_map, table, binding)
        self._reading, self._table, self._map, self._is_further = reading, table, sheet_map, is_further
        # A workbook that enotice wrote stands for a notice file, whose faulty +465960 must come back as it was.
        self._is_own_workbook = binding.number_index is not None and not sheet_map.is_given
        self._date_order = sheet_map.dates or date_order_in(" ".join(table.titles))
        readers = [FieldReader(field, self._context(field)) for field in binding.fields]
        self._by_target = {reader.target[:2]: reader for reader in reversed(readers)}
        self._units = {
            index: unit for field in binding.fields if (unit := converted_from(field.entry)) for index in field.indexes
        }
        self._late = [each for each in readers if each.entry.is_table or each.target in (POWER, POSITION)]
        self._plain = [each for each in readers if each not in self._late]
        given = {
            *self._by_target,
            *((NOTICE, key) for key in _PARTNERS if POSITION[:2] in self._by_target and "trg" not in key),
        }
        self._constants = [
            (FieldReader(Field(Entry(column, ()), ()), Context(is_mapped=True)), cell)
            for column, cell in ([] if is_further else variant.constants)
            if column[:2] not in given
        ]
        self._derive = [] if is_further else sheet_map.derive
        stated = next((label(cell) for reader, cell in self._constants if reader.target == _TYPE), None)
        self._sheet_type = (
            upper(table.sheet) if upper(table.sheet) in ALL_TYPES and not (stated or is_further) else None
        )
        self._usual_type = upper(stated) if stated else self._sheet_type

    def has_frequency(self, row: Row) -> bool:
        reader = self._by_target.get(_FREQUENCY[:2])
        return reader is None or not is_blank(translated(reader.entry, reader.cell(row.cells)))

    def read(self, row: Row) -> Draft:
        draft, cells = Draft(self._table, row, self._units), row.cells
        own_type = reader.value(reader.cell(cells), None) if (reader := self._by_target.get(_TYPE[:2])) else None
        type_name = None if self._is_further else own_type if isinstance(own_type, str) else self._usual_type
        if own_type is None and self._sheet_type:
            draft.lines[NOTICE].append((_TYPE.key, self._sheet_type, None))
        for reader in _with_cells(self._plain, self._table, row):
            cell = reader.cell(cells)
            if reader.is_coordinate:
                result = reader.coordinate(cells, type_name, self._partner(reader, cells))
            else:
                result = reader.value(cell, type_name)
            if result is not None:
                self._add(draft, reader, result, cell, (*reader.field.indexes, -1)[0])
        for reader, cell in self._constants:
            self._add(draft, reader, reader.value(cell, type_name), cell, -1)
        for reader in _with_cells(self._late, self._table, row):
            self._read_late(draft, reader, cells, type_name)
        self.radiation.finish(draft)
        if None not in row.numbers:  # a row without its partner may lack just what a key is derived from
            for key in self._derive:
                self.radiation.derive(key, draft, type_name)
        draft.is_sorted = bool(self._constants or self._derive)
        return draft

    def _context(self, field: Field) -> Context:
        if not field.indexes:
            return Context(is_mapped=self._map.is_given, date_order=self._map.dates)
        habits = Habits(self._table, field.indexes, field.entry.unit, self._reading.note_once)
        # The map and a title speak of all columns, and a header of its own.
        order = date_order_in(self._table.title(field.indexes[0])) or self._date_order
        return Context(is_mapped=self._map.is_given, date_order=order, habits=habits)

    def _partner(self, reader: FieldReader, cells: list[Cell]) -> Cell:
        other = self._by_target.get((NOTICE, _PARTNERS.get(reader.target.key, "")))
        return other.cell(cells) if other else None

    def _add(self, draft: Draft, reader: FieldReader, result: Result, cell: Cell, index: int) -> None:
        section, key, _ = reader.target
        if isinstance(result, CellFault):
            result = draft.fault(result, key, cell, index)
        if result is None:
            return
        if len(result) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(draft.place(index)))
        if type(result) is Carried:
            is_kept = self._is_own_workbook and re.fullmatch("[+-][0-9]+", label(cell))
            result = label(cell) if is_kept else _noted(draft, key, result, index)
        is_listing = section == "COORD" and not label(cell).startswith("'")
        for value in (is_listing and listed_in(reader.target, result)) or [result]:
            draft.lines[section].append((key, value, index))

    def _read_late(self, draft: Draft, reader: FieldReader, cells: list[Cell], type_name: str | None) -> None:
        """What depends on the row's other keys."""
        if reader.entry.is_table:
            self.radiation.add_table(draft, reader, *_table(draft, reader, cells, type_name), type_name)
        elif reader.target == POWER:
            cell = reader.cell(cells)
            if (result := reader.value(cell, type_name)) is not None:
                self.radiation.add_power(draft, reader, result, cell)
        elif not is_empty(own := reader.cells(cells)):
            _add_position(draft, reader, own)


def _with_cells(readers: list[FieldReader], table: Table, row: Row) -> list[FieldReader]:
    """Without those that need a joined table in which the row has no partner. Its cells are not empty ones, which
    `values` could translate, but unknown."""
    if None not in row.numbers:
        return readers
    return [reader for reader in readers if not any(is_unjoined(table, row, at) for at in reader.field.indexes)]


def _noted(draft: Draft, key: str, value: Carried, index: int) -> str:
    message = f"{key} has 60 seconds, which are carried to the next minute: {value}"
    draft.errors.append(finding("changed", message, key=key, value=str(value), at=draft.place(index)))
    return str(value)


def _table(
    draft: Draft, reader: FieldReader, cells: list[Cell], type_name: str | None
) -> tuple[Sequence[str], Sequence[str], Sequence[int]]:
    """The keys, values and indexes of the cells that are not empty."""
    field, results = reader.field, reader.values(cells, type_name)
    if set(map(type, results)) == {str}:
        return field.keys, cast(list[str], results), field.indexes
    lines = [
        (key, draft.fault(result, key, cells[index], index) if isinstance(result, CellFault) else result, index)
        for key, result, index in zip(field.keys, results, field.indexes, strict=True)
        if result is not None
    ]
    keys, values, indexes = zip(*lines, strict=True) if lines else ((), (), ())
    return keys, values, indexes


def _add_position(draft: Draft, reader: FieldReader, cells: list[Cell]) -> None:
    from converter.formats.sheets.notices.positions import read_position

    first, last = reader.field.indexes[0], reader.field.indexes[-1]
    try:
        if reader.field.conflict:
            raise reader.field.conflict.fault(" ".join(map(label, cells)))
        values = read_position(reader.entry, cells, draft.get("t_ctry"), reader.context)
    except CellFault as fault:
        stand_in = draft.fault(fault, "position", cells[0], first)
        values, last = (stand_in, stand_in), first
    for key, value, index in (("t_long", values[0], first), ("t_lat", values[1], last)):
        draft.lines[NOTICE].append((key, _noted(draft, key, value, index) if type(value) is Carried else value, index))
