"""Trying an entry on some of a table's rows, with the reader that will later read them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell, is_blank
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.entries import entry_of
from converter.formats.sheets.maps.model import SheetMap, Variant
from converter.formats.sheets.notices.draft import Draft
from converter.formats.sheets.notices.fields import Binding, mapped_fields
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.tables import Row, Table
from converter.model.finding import quoted
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind, is_coordinate, is_date, is_number
from converter.model.names import NOTICE
from converter.spec.notice_types import SectionSpec, key_in_type
from converter.spec.tables import symbols

Members = dict[str, Any]

_ROWS_TRIED = 200
_SHOWN = 3  # of a pattern's 36 cells


class Result(NamedTuple):
    share: float  # of the filled rows, those that give a valid value
    sample: str  # a cell, and what it becomes


class Trial:
    def __init__(self, reading: Reading, table: Table, spec: SectionSpec) -> None:
        self.table, self.spec = table, spec
        self.rows = table.rows[:: -(-len(table.rows) // _ROWS_TRIED)]
        self._reading = Reading(reading.source, reading.options)  # which reports nothing

    def header(self, index: int) -> str:
        """As a map names that column and no other."""
        text = self.table.headers[index]
        alike = self.table.find(text)
        return f"{text}#{alike.index(index) + 1}" if len(alike) > 1 else text

    def cells(self, index: int) -> list[Cell]:
        return [row.cells[index] for row in self.rows if not is_blank(row.cells[index])]

    def result(self, name: str, members: Members) -> Result:
        outcomes = list(self.outcomes(name, members))
        valid = [(row, indexes, values) for row, indexes, values, is_valid in outcomes if is_valid]
        if not valid:
            return Result(0, "")
        row, indexes, values = next((each for each in valid if len(set(each[2])) > 1), valid[0])
        cells = [quoted(label(row.cells[index]), 40) for index in indexes]
        sample = f"{self.table.place(row, indexes[0])}: {_first(cells)} becomes {_first(values)}"
        return Result(len(valid) / len(outcomes), sample)

    def outcomes(self, name: str, members: Members) -> Iterator[tuple[Row, list[int], list[str], bool]]:
        """For each filled row: the indexes of the entry's cells, their values, and whether those are valid."""
        fields = list(mapped_fields(self.table, entry_of(name, members)))
        indexes = [index for field in fields for index in field.indexes]
        given = [(Column(NOTICE, "t_notice_type"), self.spec.name), (Column(NOTICE, "t_polar"), "V")]
        reader = RowReader(self._reading, self.table, Binding(fields), SheetMap(), Variant(constants=list(given)))
        for row in self.rows:
            if not all(is_blank(row.cells[index]) for index in indexes):
                lines = list(_read_lines(draft := reader.read(row)))
                is_valid = not draft.explained and all(self._is_valid(*line) for line in lines)
                yield row, indexes, [value for _, value in lines], is_valid and bool(lines)

    def _is_valid(self, name: str, value: str) -> bool:
        key = key_in_type(name, self.spec.name)
        if key is None or key.codes:
            return key is None or value in key.codes
        if key.kind in NUMBERS:
            is_of_its_form = bool(is_number(value)) and (key.kind is not Kind.INTEGER or "." not in value)
            # An attenuation past the limit is still an attenuation, for the validator to report.
            return is_of_its_form and (Decimal(value) >= 0 if key.name == "t_attn" else key.in_range(Decimal(value)))
        if key.kind in COORDINATES:
            return bool(is_coordinate(key.kind, value))
        return value in symbols() if key.kind in SYMBOLS else key.kind is not Kind.DATE or bool(is_date(value))


def _read_lines(draft: Draft) -> Iterator[tuple[str, str]]:
    yield from ((key, value) for lines in draft.lines.values() for key, value, index in lines if index != -1)
    for keys, values, _ in draft.tables.values():
        yield from zip(keys, values, strict=True)


def _first(items: list[str]) -> str:
    return ", ".join([*items[:_SHOWN], "..."] if len(items) > _SHOWN + 1 else items)
