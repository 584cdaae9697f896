"""Finding a list's table before there is a map to name its headers."""

import re
from typing import NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import column_of
from converter.formats.sheets.drafting.vocabulary import words_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, Sheet, is_empty
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.notices.tables import HeaderScorer, SheetTable, find_tables
from converter.formats.sheets.reader import read_grid
from converter.model.errors import ReadError

_KNOWN_WEIGHT = 5  # a row of stations has texts too, but hardly one that names a key


class Survey(NamedTuple):
    table: SheetTable
    other_tables: list[SheetTable]  # that the same map will read
    sheets: list[str]  # those that have its header, or most of it
    other_sheets: list[str]


def survey(reading: Reading) -> Survey:
    sheets = [sheet for sheet in read_grid(reading, _score) if not all(map(is_empty, sheet.rows))]
    headers = {sheet: max(_top(sheet), key=_score) for sheet in sheets}
    best = max(sheets, key=lambda sheet: (not sheet.is_hidden, _score(headers[sheet]), len(sheet.rows)), default=None)
    quiet = Reading(reading.source, reading.options._replace(carry_on=True))
    tables = find_tables(best, HeaderScorer(map(cell_label, headers[best])), quiet) if best else None
    if best is None or not tables or not any(table.rows for table in tables):
        raise ReadError(f"{reading.source.name}: there is no table with a header and rows below it")
    own = _texts(headers[best])
    alike = [sheet.name for sheet in sheets if 2 * len(_texts(headers[sheet]) & own) >= len(own)]
    others = [sheet.name for sheet in sheets if sheet.name not in alike]
    table = max(tables, key=lambda table: len(table.rows))
    for sheet in sheets:
        if sheet is not best and sheet.name in alike:
            tables += find_tables(sheet, HeaderScorer(map(cell_label, headers[sheet])), quiet) or []
    return Survey(table, [other for other in tables if other.rows and other is not table], alike, others)


def _top(sheet: Sheet) -> list[list[Cell]]:
    return [row for row in sheet.rows if not is_empty(row)][:HEADER_SEARCH]


def _texts(cells: list[Cell]) -> set[str]:
    texts = {cell.strip() for cell in cells if isinstance(cell, str) and len(cell) < 200}
    return {text for text in texts if re.search(r"[^\W\d]|^[°'′\"″]$", text)}


def _score(cells: list[Cell]) -> int:
    return sum(_KNOWN_WEIGHT if words_of(text).matches() or column_of(text) else 1 for text in _texts(cells))
