"""A CSV file to its one sheet, with any of the usual separators and encodings."""

import csv
import io
import re
import sys
from collections.abc import Callable, Iterator
from itertools import islice

from converter.formats.common.context import Reading
from converter.formats.encodings import code_pages, sniffing
from converter.formats.encodings.character_sets import is_wide
from converter.formats.sheets.grid.building import Budget
from converter.formats.sheets.grid.cells import (
    ERROR_TEXTS,
    HEADER_SEARCH,
    MAX_ROWS,
    Cell,
    CellFault,
    Sheet,
    error_cell,
)
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.places import CellPlace

_SEPARATORS = ",;\t|"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def sheet(reading: Reading, header_score: Callable[[list[Cell]], int]) -> Sheet:
    """`header_score` says how much a row looks like the header, which tells the separator."""
    source = reading.source
    if source.size() > limits.MAX_CSV:
        raise ReadError(f"{source.name}: a CSV file may be at most {limits.MAX_CSV // limits.MB} MB")
    text = _decode(reading).rstrip("\x1a")
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_LINE + 1))
    hint = re.match(r"sep=(.)(?:\r\n|\r|\n)", text)  # Excel's own way to name the separator, in a line that it hides
    separator = hint[1] if hint and hint[1] != '"' else _guess_separator(text, header_score)
    rows = list(_read_rows(text[hint.end() :] if hint else text, separator, reading))
    if _STRAY_BYTE.search(text):
        rows = [list(map(_mark_stray_byte, row)) for row in rows]
    grid = Sheet("", rows)
    try:
        Budget().count_tables(grid)
    except ReadError as error:
        raise ReadError(f"{source.name}: {error}") from error
    return grid


def _decode(reading: Reading) -> str:
    """A stray byte in UTF-8 is kept for its cell to object to, since that cell may never be used."""
    source, given = reading.source, reading.options.encoding
    marked, start = sniffing.marked_encoding(source)
    if not (marked and is_wide(marked)) and not given and (marked or sniffing.is_partly_utf_8(source, start)):
        return source.read_at(start, source.size()).decode(errors="surrogateescape")
    encoding, start = sniffing.settle(source, given, None)
    for found in code_pages.check_redirection(source, encoding, start) if is_wide(encoding) else ():
        reading.report(found)
    if not given and (suspect := code_pages.suspicion(source, encoding, start)):
        reading.report(suspect)
    return "".join(source.text(encoding, start, tracked=True))


def _mark_stray_byte(cell: Cell) -> Cell:
    if isinstance(cell, str) and (stray := _STRAY_BYTE.search(cell)):
        problem = f"byte 0x{ord(stray[0]) & 0xFF:02X} is not valid UTF-8, as the rest of the file is"
        return CellFault(problem, "type that character again")
    return cell


def _mark_error(text: str) -> Cell:
    """CSV cannot tell an error from the same words as text, so they are reported and kept."""
    return error_cell(text, stand_in=text) if text in ERROR_TEXTS else text


def _guess_separator(text: str, header_score: Callable[[list[Cell]], int]) -> str:
    def score(separator: str) -> int:
        rows = csv.reader(io.StringIO(text[: 1 << 16], newline=""), delimiter=separator, skipinitialspace=True)
        return max((header_score(list(row)) for row in islice(filter(any, rows), HEADER_SEARCH)), default=0)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    # Where no header is found, the most frequent one lets the refusal name the nearest header.
    return max(_SEPARATORS, key=scores.__getitem__ if any(scores.values()) else text[: 1 << 10].count)


def _read_rows(text: str, separator: str, reading: Reading) -> Iterator[list[Cell]]:
    number = 0
    may_hold_errors = "#" in text or "Err:" in text
    try:
        for cells in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True):
            number += 1
            if number > MAX_ROWS:
                raise ReadError(f"{reading.source.name}: the CSV has more than the limit of {MAX_ROWS:,} rows")
            if may_hold_errors and not ERROR_TEXTS.isdisjoint(cells):
                yield list(map(_mark_error, cells))
            else:
                yield list(map(sys.intern, cells))  # most cells recur, and so take no room of their own
    except csv.Error as error:
        where = reading.where(CellPlace("", number))
        if "field limit" in str(error):
            raise limits.line_too_long(where) from error
        raise ReadError(f"{where}: the CSV has a stray or unclosed quotation mark, or is cut off ({error})") from error
