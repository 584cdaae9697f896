"""An Excel 97-2003 workbook. xlrd tells its errors, number formats and hidden rows, which calamine does not."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from converter.formats.containers import PROTECTED
from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.building import Area, Budget, SheetBuilder
from converter.formats.sheets.grid.cells import Cell, Sheet, coded_error_cell, uncalculated_cell, unreadable_cell
from converter.formats.sheets.grid.number_formats import code_of, number_cell, text_cell
from converter.model.errors import ReadError

_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
# xlwt, which pandas used, signs a workbook in this way. It stores an empty text for each formula, and for nothing else.
_XLWT_USER = "None"


def sheets(source: Source, budget: Budget) -> Iterator[Sheet]:
    data = source.read_at(0, source.size())
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.biffh.XLRDError as error:
        if "encrypted" in str(error):
            raise ReadError(f"it is {PROTECTED}") from error
        raise
    custom = {number: entry.format_str for number, entry in book.format_map.items()}
    codes = [code_of(style.format_key, custom) for style in book.xf_list]
    for index in range(book.nsheets):  # one at a time, so that the limits stop a workbook of many wide sheets
        yield _sheet(book, book.sheet_by_index(index), codes, budget)
        book.unload_sheet(index)


def _sheet(book: Any, page: Any, codes: list[str | None], budget: Budget) -> Sheet:
    builder = SheetBuilder(page.name, budget, is_hidden=bool(page.visibility))
    for row in range(page.nrows):
        kinds, values = page.row_types(row), page.row_values(row)
        filled = [column for column, kind in enumerate(kinds) if kind not in _EMPTY]
        cells: list[Cell] = [None] * (filled[-1] + 1 if filled else 0)
        for column in filled:
            cells[column] = _cell(book, kinds[column], values[column], codes[page.cell_xf_index(row, column)])
        builder.add_rows(row, cells)
    builder.hidden_rows.update(number for number, row in page.rowinfo_map.items() if row.hidden)
    for first_row, end_row, first_column, end_column in page.merged_cells:
        builder.merged.append(Area(first_row, first_column, end_row - 1, end_column - 1))
    return builder.finish()


def _cell(book: Any, kind: int, value: Any, code: str | None) -> Cell:
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return number_cell(float(value), code, bool(book.datemode))
    if kind == xlrd.XL_CELL_TEXT:
        return uncalculated_cell() if not value and book.user_name == _XLWT_USER else text_cell(value, code)
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_ERROR:
        return coded_error_cell(value)
    return unreadable_cell(f"a value of the type {kind}, which is not understood")
