"""A CSV file to its one sheet, with any of the usual separators and encodings."""

import csv
import io
import re
import sys
from collections.abc import Callable, Iterator
from itertools import islice

from converter.formats.common.context import Reading
from converter.formats.encodings import sniffing
from converter.formats.encodings.character_sets import UTF_8, is_wide
from converter.formats.sheets.grid.building import Budget
from converter.formats.sheets.grid.cells import ERROR_TEXTS, HEADER_SEARCH, MAX_ROWS, Cell, CellFault, Sheet, error_cell
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.messages import Message, labelled, sentences
from converter.model.places import CellPlace

_SEPARATORS = ",;\t|"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def read_sheet(reading: Reading, header_score: Callable[[list[Cell]], int]) -> Sheet:
    """Reads a CSV file. `header_score` says how much a row looks like the header, which tells the separator."""
    source = reading.source
    if source.size() > limits.MAX_CSV:
        problem = Message("a CSV file may be at most {limit} MB", limit=limits.MAX_CSV // limits.MB)
        raise ReadError(labelled(source.name, problem))
    text = _decode(reading).rstrip("\x1a")  # DOS ends a file with this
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
        raise ReadError(labelled(source.name, sentences(*error.lines))) from error
    return grid


def _decode(reading: Reading) -> str:
    """Decodes the file. A stray byte in UTF-8 is kept for its cell to object to, since that cell may never be used."""
    source, given = reading.source, reading.options.encoding
    marked, start = sniffing.marked_encoding(source)
    if not given and (marked == UTF_8 or (not marked and sniffing.is_partly_utf_8(source, start))):
        return source.read_at(start, source.size()).decode(errors="surrogateescape")
    encoding, start = sniffing.choose_encoding(source, given, None)
    if is_wide(encoding) and (damage := sniffing.check_redirection(source, encoding, start)):
        reading.report(damage)
    if not given and (suspect := sniffing.check_code_page(source, encoding, start)):
        reading.report(suspect)
    return "".join(source.text(encoding, start, tracked=True))


def _guess_separator(text: str, header_score: Callable[[list[Cell]], int]) -> str:
    def score(separator: str) -> int:
        rows = csv.reader(io.StringIO(text[: 1 << 16], newline=""), delimiter=separator, skipinitialspace=True)
        return max((header_score(list(row)) for row in islice(filter(any, rows), HEADER_SEARCH)), default=0)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    if any(scores.values()):
        return max(_SEPARATORS, key=lambda separator: scores[separator])
    # No header is found. The most frequent separator lets the refusal name the nearest one.
    return max(_SEPARATORS, key=text[: 1 << 10].count)


def _read_rows(text: str, separator: str, reading: Reading) -> Iterator[list[Cell]]:
    number = 0
    may_hold_errors = "#" in text or "Err:" in text
    try:
        for cells in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True):
            number += 1
            if number > MAX_ROWS:
                problem = Message("the CSV has more than the limit of {limit:,} rows", limit=MAX_ROWS)
                raise ReadError(labelled(reading.source.name, problem))
            if may_hold_errors and not ERROR_TEXTS.isdisjoint(cells):
                # An error such as #N/A keeps its text, since CSV cannot tell the two apart.
                yield [error_cell(cell, stand_in=cell) if cell in ERROR_TEXTS else cell for cell in cells]
            else:
                yield list(map(sys.intern, cells))  # most cells recur, and so take no room of their own
    except csv.Error as error:
        where, reason = reading.where(CellPlace("", number)), str(error)
        if "field limit" in reason:  # not a message
            raise limits.line_too_long(where) from error
        problem = Message("the CSV has a stray or unclosed quotation mark, or is cut off ({reason})", reason=reason)
        raise ReadError(labelled(where, problem)) from error


def _mark_stray_byte(cell: Cell) -> Cell:
    if isinstance(cell, str) and (stray := _STRAY_BYTE.search(cell)):
        byte = ord(stray[0]) & 0xFF
        problem = Message("byte 0x{byte:02X} is not valid UTF-8, as the rest of the file is", byte=byte)
        return CellFault(problem, sniffing.RETYPE_ADVICE)
    return cell
