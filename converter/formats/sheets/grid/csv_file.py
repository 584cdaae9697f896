"""A CSV file to its one sheet, with any of the usual separators and encodings."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from converter.formats.common.context import Reading
from converter.formats.encodings import sniffing
from converter.formats.encodings.code_pages import suspicion
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, Row, Sheet
from converter.model import limits
from converter.model.errors import ReadError

_SEPARATORS = ",;\t|"


def sheet(reading: Reading, header_score: Callable[[list[Cell]], int]) -> Sheet:
    source = reading.source
    if source.size() > limits.MAX_CSV:
        raise ReadError(f"{source.name}: a CSV file may be at most {limits.MAX_CSV // limits.MB} MB")
    encoding, start = sniffing.settle(source, reading.options.encoding, None)
    text = "".join(source.text(encoding, start, tracked=True)).rstrip("\x1a")
    if not reading.options.encoding and (suspect := suspicion(source, encoding, start)):
        reading.report(suspect)
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_LINE + 1))
    hint = re.match(r"sep=(.)(?:\r\n|\r|\n)", text)  # Excel's own way to name the separator, in a line that it hides
    separator = hint[1] if hint and hint[1] != '"' else _separator(text, header_score)
    rows = _rows(text[hint.end() :] if hint else text, separator, reading)
    return Sheet("", rows)


def _separator(text: str, header_score: Callable[[list[Cell]], int]) -> str:
    """The one under which some row names the most keys."""

    def score(separator: str) -> int:
        rows = csv.reader(io.StringIO(text[: 1 << 16], newline=""), delimiter=separator, skipinitialspace=True)
        return max((header_score(list(row)) for row in islice(filter(any, rows), HEADER_SEARCH)), default=0)

    return max(_SEPARATORS, key=score)


def _rows(text: str, separator: str, reading: Reading) -> Iterator[Row]:
    number = 0
    try:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
        for number, cells in enumerate(rows, 1):
            yield number, list(cells)
    except csv.Error as error:
        where = reading.where(f"row {number + 1}")
        if "field limit" in str(error):
            raise limits.line_too_long(where) from error
        raise ReadError(f"{where}: the CSV has a stray or unclosed quotation mark, or is cut off ({error})") from error
