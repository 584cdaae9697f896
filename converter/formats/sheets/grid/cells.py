"""A sheet as rows of cells, whatever file it came from."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from converter.model.names import WHITE_SPACE

MAX_ROWS = 1 << 20
HEADER_SEARCH = 30  # a header stands within so many rows that are not empty


class CellFault(Exception):
    """A cell that must not be guessed at."""

    def __init__(self, problem: str, advice: str, code: str = "bad-cell") -> None:
        super().__init__(problem)
        self.advice, self.code = advice, code


Cell = str | Decimal | bool | datetime.date | datetime.time | datetime.timedelta | CellFault | None
Row = tuple[int, list[Cell]]  # with its number in the sheet


class Sheet(NamedTuple):
    name: str  # empty for CSV
    rows: Iterator[Row]


def cell_name(sheet: str, row: int, index: int | None) -> str:
    """Without an index, the whole row."""
    if index is None:
        return f"{sheet}!{row}:{row}" if sheet else f"row {row}"
    letters = ""
    index += 1
    while index:
        index, letter = divmod(index - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{sheet}!{letters}{row}" if sheet else f"cell {letters}{row}"


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(WHITE_SPACE))
