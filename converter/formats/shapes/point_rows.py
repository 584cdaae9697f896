"""A table of points as rows of texts, from a sheet or from text with any of the usual separators."""

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple

from converter.formats.shapes.shape import refusal
from converter.formats.sheets.grid.cells import Cell, CellFault, Sheet, cell_label
from converter.formats.sheets.notices.values import cell_text
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.messages import Message, Text
from converter.spec.keys import KEYS
from converter.typed.angles import read_angle

_MOST_COLUMNS = 100
_LONGEST_PAIR = 100  # characters of two angles


class Row(NamedTuple):
    """A row that is not empty. All rows of a table have the same number of cells."""

    number: int  # from 1, as the user counts
    cells: list[str]

    @property
    def label(self) -> Text:
        return Message("row {number}", number=self.number)


def rows_of_sheet(sheet: Sheet) -> list[Row]:
    rows = _tidy(Row(index + 1, list(map(_text_of, sheet.rows[index]))) for index in sheet.filled_rows())
    if rows and len(rows[0].cells) == 1:  # both coordinates may be in one cell
        return _tidy(Row(row.number, _split_loosely(row.cells[0])) for row in rows)
    return rows


def _text_of(cell: Cell) -> str:
    """A cell that cannot be read, or holds a date or a time, gives a text that is no angle."""
    try:
        text = cell_text(cell, KEYS["t_lat"])
    except CellFault:
        return f"({cell_label(cell)})"
    return text if cell is None or isinstance(cell, str | float | int) else f"({cell_label(cell)})"


def rows_of_text(text: str) -> list[Row]:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if hint := re.match(r"sep=([,;|\t])(?=[\r\n])", text):  # Excel's own way to name the separator
        return _read_separated(text[hint.end() :], hint[1])
    lines = re.split(r"\r\n|\r|\n", text, maxsplit=limits.MAX_FILLED_ROWS)
    if len(lines) > limits.MAX_FILLED_ROWS:
        raise ReadError(Message("the table has more than the limit of {limit:,} rows", limit=limits.MAX_FILLED_ROWS))
    first = next(filter(None, map(str.strip, lines)), "")
    for separator in "\t;|":
        if separator in first:
            return _read_separated(text, separator)
    if _is_comma_separated(first):
        rows = _read_separated(text, ",")
        if all(re.fullmatch(r"[+-]?[0-9]{1,3},[0-9]+", line.strip()) for line in lines if line.strip()):
            problem = Message("the comma can be a decimal comma, or stand between two coordinates")
            raise refusal(rows[0].label, problem, Message("give both latitude and longitude, in two columns"))
        return rows
    return _tidy(Row(number, _split_loosely(line.strip())) for number, line in enumerate(lines, 1))


def _is_comma_separated(line: str) -> bool:
    """Not so in `47,25 14,9167` or `47,25, 14,9167`, where commas are decimal ones."""
    if "," not in line:
        return False
    if re.search(r'[0-9]\.[0-9]|^"|,"', line) or not re.search(r"\s", line):
        return True
    return bool(re.search(r"(?<![0-9]),\S|,[^0-9\s]", line))


def _read_separated(text: str, separator: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return _tidy(Row(number, cells) for number, cells in enumerate(reader, 1))
    except csv.Error as error:
        problem = Message("a quotation mark is stray or not closed ({reason})", reason=str(error))
        raise refusal(Row(reader.line_num, []).label, problem) from error


def _split_loosely(line: str) -> list[str]:
    """Cut a line whose cells may have blanks and decimal commas within them."""
    if re.search(r";|,\s", line):
        return re.split(r";|,\s", line)
    if _is_comma_separated(line) and not re.fullmatch(r"[+-]?[0-9]+,[0-9]+", line):
        return line.split(",")
    if len(line) < _LONGEST_PAIR and re.search("[NSEW°º]", line):
        gaps = re.finditer(r"\s+|(?<=[NSEW])(?=[0-9])", line)
        cuts = [[line[: gap.start()], line[gap.end() :]] for gap in gaps]
        if len(pairs := [cut for cut in cuts if _are_two_marked_angles(cut)]) == 1:
            return pairs[0]
    return line.split()


def _are_two_marked_angles(texts: list[str]) -> bool:
    first, second = map(read_angle, texts)
    if first is None or second is None:
        return False
    if first.kind or second.kind:
        return bool(first.kind and second.kind)
    return all(re.match(r"[+-]?[0-9.,]+ ?[°º]", text) for text in texts)


def _tidy(given: Iterable[Row]) -> list[Row]:
    """Leave out the rows and the columns that are empty."""
    rows, used = [], set[int]()
    for number, cells in given:
        texts = [cell.strip() for cell in cells]
        if any(texts):
            used.update(index for index, text in enumerate(texts) if text)
            rows.append(Row(number, texts))
        if len(used) > _MOST_COLUMNS or len(rows) > limits.MAX_FILLED_ROWS or len(rows) * len(used) > limits.MAX_CELLS:
            raise ReadError(Message("the table has too many rows or columns for a table of points"))
    columns = sorted(used)
    return [Row(number, [cells[index] if index < len(cells) else "" for index in columns]) for number, cells in rows]
