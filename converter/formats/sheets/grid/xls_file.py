"""An Excel 97-2003 workbook. xlrd tells its errors, number formats and hidden rows, which calamine does not."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from converter.formats.detect import PROTECTED_REFUSAL
from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.building import Area, Budget, SheetBuilder
from converter.formats.sheets.grid.cells import (
    Cell,
    Sheet,
    coded_error_cell,
    format_code,
    number_cell,
    text_cell,
    uncalculated_cell,
    unreadable_cell,
)
from converter.model.errors import ReadError
from converter.model.messages import Message

_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
# xlwt, which pandas used, signs a workbook with this record. It stores an empty text for each formula, and only there.
_XLWT_SIGNATURE = b"\x5c\x00\x70\x00" + b"None".ljust(0x70)


def read_sheets(source: Source, budget: Budget) -> Iterator[Sheet]:
    workbook = _XlsWorkbook(source.read_at(0, source.size()), budget)
    return map(workbook.read_sheet, range(workbook.sheet_count))


class _XlsWorkbook:
    def __init__(self, data: bytes, budget: Budget) -> None:
        try:
            self._book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
            )
        except xlrd.biffh.XLRDError as error:
            if "encrypted" in str(error):
                raise ReadError(PROTECTED_REFUSAL) from error
            raise
        custom = {number: entry.format_str for number, entry in self._book.format_map.items()}
        self._codes = [format_code(style.format_key, custom) for style in self._book.xf_list]
        self._budget, self._is_uncalculated = budget, _XLWT_SIGNATURE in data
        self.sheet_count = self._book.nsheets

    def read_sheet(self, index: int) -> Sheet:
        """Loads just this sheet, so that the limits can stop a workbook of many wide ones."""
        sheet = self._book.sheet_by_index(index)
        builder = SheetBuilder(sheet.name, self._budget, is_hidden=bool(sheet.visibility))
        for row in range(sheet.nrows):
            kinds, values = sheet.row_types(row), sheet.row_values(row)
            filled = [column for column, kind in enumerate(kinds) if kind not in _EMPTY]
            cells: list[Cell] = [None] * (filled[-1] + 1 if filled else 0)
            for column in filled:
                code = self._codes[sheet.cell_xf_index(row, column)]
                cells[column] = self._make_cell(kinds[column], values[column], code)
            builder.add_rows(row, cells)
        builder.hidden_rows.update(number for number, row in sheet.rowinfo_map.items() if row.hidden)
        for first_row, end_row, first_column, end_column in sheet.merged_cells:
            builder.merged.append(Area(first_row, first_column, end_row - 1, end_column - 1))
        self._book.unload_sheet(index)
        return builder.finish()

    def _make_cell(self, kind: int, value: Any, code: str | None) -> Cell:
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return number_cell(float(value), code, bool(self._book.datemode))
        if kind == xlrd.XL_CELL_TEXT:
            return uncalculated_cell() if self._is_uncalculated and not value else text_cell(value, code)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind == xlrd.XL_CELL_ERROR:
            return coded_error_cell(value)
        return unreadable_cell(Message("the cell holds a value of the type {type}, which is not understood", type=kind))
