"""An Excel 97-2003 workbook. xlrd tells its errors, number formats and hidden rows, which calamine does not."""

import datetime
import io
from collections.abc import Iterator
from typing import Any, Literal

import xlrd

from converter.formats.containers import PROTECTED
from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.cells import ERROR_CODES, Cell, Sheet, error_cell, formatted, too_many_cells
from converter.formats.sheets.grid.number_formats import code_of
from converter.model import limits
from converter.model.errors import ReadError


def sheets(source: Source) -> Iterator[Sheet]:
    data = source.read_at(0, source.size())
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.biffh.XLRDError as error:
        if "encrypted" in str(error):
            raise ReadError(f"it is {PROTECTED}") from error
        raise
    custom = {number: entry.format_str for number, entry in book.format_map.items()}
    codes = [code_of(style.format_key, custom) for style in book.xf_list]
    for page in book.sheets():
        if page.nrows * page.ncols > limits.MAX_CELLS:
            raise too_many_cells(page.name)
        rows = [[_cell(cell, codes, book.datemode) for cell in row] for row in page.get_rows()]
        hidden = {number for number, row in page.rowinfo_map.items() if row.hidden}
        sheet = Sheet(page.name, rows, bool(page.visibility), hidden)
        sheet.unmerge([(column, first, end - 1) for first, end, column, _ in page.merged_cells])
        yield sheet


def _cell(cell: Any, codes: list[str | None], date_mode: Literal[0, 1]) -> Cell:
    value: Any = cell.value
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return formatted(value, code) if (code := codes[cell.xf_index]) else float(value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment: datetime.datetime = xlrd.xldate_as_datetime(value, date_mode)
        return datetime.timedelta(days=value) if value <= 1 else moment
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(ERROR_CODES.get(value, "#?"))
    return bool(value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(value)
