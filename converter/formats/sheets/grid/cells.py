"""A sheet as rows of cells, whatever file it came from."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

from converter.model import limits
from converter.model.errors import ReadError
from converter.model.names import WHITE_SPACE

MAX_ROWS = 1 << 20
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
HEADER_SEARCH = 30  # a header stands within so many rows that are not empty


class CellFault(Exception):
    """A cell that must not be guessed at. It stops a conversion, unless it has a stand-in."""

    def __init__(self, problem: str, advice: str, code: str = "bad-cell", *, stand_in: str | None = None) -> None:
        super().__init__(problem)
        self.advice, self.code = advice, code
        self.stand_in = stand_in  # goes into the notice, and must be such that no later check takes it for a value


class Formatted(float):
    """A number with a format: Excel's code for it, or the text that it gives."""

    __slots__ = ("code", "text")
    code: str
    text: str | None


def formatted(number: float, code: str = "", text: str | None = None) -> Formatted:
    cell = Formatted(number)
    cell.code, cell.text = code, text
    return cell


Cell = str | float | Decimal | bool | datetime.date | datetime.time | datetime.timedelta | CellFault | None
Span = tuple[int, int, int]  # of a merged cell: its column, and its first and last row


@dataclass(eq=False, repr=False)
class Sheet:
    """Rows and columns are counted from 0 here, and from 1 and A in what users read."""

    name: str  # empty for CSV
    rows: list[list[Cell]]
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [None] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = cell

    def filled_rows(self) -> list[int]:
        return [number for number, cells in enumerate(self.rows) if not is_empty(cells)]

    def unmerge(self, spans: list[Span]) -> None:
        """A merged cell holds for all its rows. One that has nothing of its own only makes the row above taller."""
        filled = set(self.filled_rows()) if spans else set()
        spans = [(column, first, min(last, len(self.rows) - 1)) for column, first, last in spans if first in filled]
        if sum(last - first for _, first, last in spans) > limits.MAX_CELLS:  # they overlap
            raise too_many_cells(self.name)
        for column, first, last in spans:
            for row in range(first + 1, last + 1) if column < len(self.rows[first]) else ():
                if row in filled:
                    self.put(row, column, self.rows[first][column])


def error_cell(error: str) -> CellFault:
    return CellFault(f"the cell holds the error {error}", "mend its formula, or empty it")


def uncalculated_cell() -> CellFault:
    return CellFault("the formula has no stored result", "open the workbook in a spreadsheet program and save it")


def too_many_cells(sheet: str) -> ReadError:
    return ReadError(f"the sheet {sheet} spans more than the limit of {limits.MAX_CELLS:,} cells")


def cell_name(sheet: str, row: int, index: int | None) -> str:
    """Without an index, the whole row."""
    if index is None:
        return f"{sheet}!{row + 1}:{row + 1}" if sheet else f"row {row + 1}"
    letters = ""
    index += 1
    while index:
        index, letter = divmod(index - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{sheet}!{letters}{row + 1}" if sheet else f"cell {letters}{row + 1}"


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(WHITE_SPACE))


def is_empty(row: list[Cell]) -> bool:
    return all(map(is_blank, row))


def number_text(number: float | Decimal) -> str:
    """With all the digits that Excel itself keeps."""
    return format(Decimal(f"{number + 0:.15g}") if isinstance(number, float) else Decimal(number), "f")
