"""An Excel 97-2003 workbook. xlrd tells its errors, number formats and hidden rows, which calamine does not."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from converter.formats.detect import PROTECTED_REFUSAL
from converter.formats.encodings.source import Source
from converter.formats.sheets.grid import cells
from converter.formats.sheets.grid.building import Area, Budget, SheetBuilder
from converter.formats.sheets.grid.cells import Cell, Sheet
from converter.model.errors import ReadError
from converter.model.messages import Message

_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
# xlwt, which pandas used, signs a workbook with this record. It stores an empty text for each formula, and only there.
_XLWT_SIGNATURE = b"\x5c\x00\x70\x00" + b"None".ljust(0x70)


def read_sheets(source: Source, budget: Budget) -> Iterator[Sheet]:
    """Loads one sheet at a time, so that the limits can stop a workbook of many wide ones."""
    data = source.read_at(0, source.size())
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.biffh.XLRDError as error:
        if "encrypted" in str(error):
            raise ReadError(PROTECTED_REFUSAL) from error
        raise
    custom = {number: entry.format_str for number, entry in book.format_map.items()}
    codes = [cells.format_code(style.format_key, custom) for style in book.xf_list]
    counts_from_1904, is_uncalculated = bool(book.datemode), _XLWT_SIGNATURE in data
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        builder = SheetBuilder(sheet.name, budget, is_hidden=bool(sheet.visibility))
        for number in range(sheet.nrows):
            kinds, values = sheet.row_types(number), sheet.row_values(number)
            filled = [column for column, kind in enumerate(kinds) if kind not in _EMPTY]
            row: list[Cell] = [None] * (filled[-1] + 1 if filled else 0)
            for column in filled:
                code = codes[sheet.cell_xf_index(number, column)]
                row[column] = _make_cell(kinds[column], values[column], code, counts_from_1904, is_uncalculated)
            builder.add_rows(number, row)
        builder.hidden_rows.update(number for number, info in sheet.rowinfo_map.items() if info.hidden)
        for first_row, end_row, first_column, end_column in sheet.merged_cells:
            builder.merged.append(Area(first_row, first_column, end_row - 1, end_column - 1))
        book.unload_sheet(index)
        yield builder.finish()


def _make_cell(kind: int, value: Any, code: str | None, counts_from_1904: bool, is_uncalculated: bool) -> Cell:
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cells.number_cell(float(value), code, counts_from_1904)
    if kind == xlrd.XL_CELL_TEXT:
        return cells.uncalculated_cell() if is_uncalculated and not value else cells.text_cell(value, code)
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_ERROR:
        return cells.coded_error_cell(value)
    problem = Message("the cell holds a value of the type {type}, which is not understood", type=kind)
    return cells.unreadable_cell(problem)
