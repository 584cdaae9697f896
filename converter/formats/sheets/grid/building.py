"""Putting the cells of a file into sheets, within the limits on the whole workbook.

A few bytes can ask for millions of cells, so room is counted before it is made.
"""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

from converter.formats.sheets.grid.cells import Cell, CellFault, Sheet, is_blank, unreadable_cell
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.messages import Message, Text, quoted, sentences

_CELL_SIZE = 16  # bytes that a filled cell counts for, beside its text
_NO_CELLS: list[Cell] = []  # stands for every empty row, and is never changed


class Area(NamedTuple):
    """A block of cells, such as a merged cell covers. Its last row and column belong to it."""

    first_row: int
    first_column: int
    last_row: int
    last_column: int


class SheetBuilder:
    """Collects the cells of one sheet. A row ends with its last filled cell."""

    def __init__(self, name: str, budget: "Budget", *, is_hidden: bool = False) -> None:
        self.name, self.budget = name, budget
        self.hidden_rows: set[int] = set()
        self.merged: list[Area] = []
        self._is_hidden = is_hidden
        self._rows: list[list[Cell]] = []
        self._filled_rows = 0

    def add(self, row: int, column: int, cell: Cell) -> None:
        """Adds a cell. If the file has already given another for that place, neither can be trusted."""
        if is_blank(cell):
            return
        earlier = self.get(row, column)
        if earlier is not None and earlier != cell:
            cell = unreadable_cell(Message("the cell holds two different values"))
        self.put(row, column, cell)

    def get(self, row: int, column: int) -> Cell:
        if row < len(self._rows) and column < len(self._rows[row]):
            return self._rows[row][column]
        return None

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Sets a cell, whatever stood there."""
        if row < 0 or column < 0:
            raise damaged_workbook(Message("a cell lies outside its sheet"))
        self.budget.count_size(self.name, _size_of(cell))
        if row >= len(self._rows) or not self._rows[row]:
            self._start_row(row)
        cells = self._rows[row]
        if column >= len(cells):
            self.budget.count_cells(self.name, column + 1 - len(cells))
            cells += [None] * (column + 1 - len(cells))
        cells[column] = cell

    def add_rows(self, first: int, cells: list[Cell], count: int = 1) -> None:
        """Adds a whole row, or several equal ones."""
        _trim(cells)
        if not cells:
            return
        self.budget.require_rows(self.name, self._filled_rows + count)
        self.budget.count_cells(self.name, len(cells) * count)
        self.budget.count_size(self.name, sum(map(_size_of, cells)) * count)
        for row in range(first, first + count):
            self._start_row(row)
            self._rows[row] += cells

    def take_rows(self, rows: list[list[Cell]]) -> None:
        """Takes all the rows of the sheet at once, from a reader that has made sure that they are worth their room."""
        for cells in rows:
            _trim(cells)
        self.budget.count_cells(self.name, sum(len(cells) or 1 for cells in rows))
        self._rows = rows

    def finish(self) -> Sheet:
        sheet = Sheet(self.name, self._rows, self._is_hidden, self.hidden_rows)
        filled = sheet.filled_rows() if self.merged else []
        visited = 0
        for area in self.merged:
            # A row that has nothing of its own only makes the row above taller.
            rows = filled[bisect_left(filled, area.first_row) : bisect_right(filled, area.last_row)]
            visited += sum(len(self._rows[row][area.first_column : area.last_column + 1]) or 1 for row in rows)
            self.budget.require_room(self.name, visited)  # merged cells that overlap could take any time
            self._unmerge(area, rows)
        self.budget.count_tables(sheet)
        return sheet

    def _start_row(self, row: int) -> None:
        self._filled_rows += 1
        self.budget.require_rows(self.name, self._filled_rows)
        if row >= len(self._rows):
            self.budget.count_cells(self.name, row - len(self._rows))
            self._rows += [_NO_CELLS] * (row + 1 - len(self._rows))
        self._rows[row] = []

    def _unmerge(self, area: Area, rows: list[int]) -> None:
        """Gives a merged cell's value to each of its rows. Nobody sees what else a file may keep beneath it."""
        value = self.get(area.first_row, area.first_column)
        for row in rows:
            if row > area.first_row:
                if not is_blank(value):
                    self.put(row, area.first_column, value)
                elif not is_blank(self.get(row, area.first_column)):
                    self.put(row, area.first_column, _beneath_merged_cell())
            cells = self._rows[row]
            for column in range(area.first_column + 1, min(area.last_column + 1, len(cells))):
                if not is_blank(cells[column]) and cells[column] != value:
                    cells[column] = _beneath_merged_cell()


def _beneath_merged_cell() -> CellFault:
    problem = Message("the cell's value lies out of sight beneath a merged cell")
    return CellFault(problem, Message("unmerge the cells, and check them"))


def _size_of(cell: Cell) -> int:
    if cell is None:
        return 0
    return _CELL_SIZE + len(cell) if isinstance(cell, str) else _CELL_SIZE


def _trim(cells: list[Cell]) -> None:
    while cells and is_blank(cells[-1]):
        cells.pop()


class Budget:
    """Counts what the sheets of one workbook take, and raises ReadError once that is past a limit."""

    def __init__(self) -> None:
        self._cells = self._size = self._filled_rows = self._repeated_rows = 0

    def count_cells(self, sheet: str, count: int) -> None:
        self._cells += count
        self.require_room(sheet, 0)

    def require_room(self, sheet: str, cells: int) -> None:
        """Refuses the file unless so many more cells would fit. It does not count them."""
        if self._cells + cells > limits.MAX_CELLS:
            limit = Message("{count:,} cells, counting the empty ones among them", count=limits.MAX_CELLS)
            advice = Message("delete the cells that lie far to the right of its tables or far below them, or split it")
            raise _past_limit(sheet, limit, advice)

    def count_size(self, sheet: str, size: int) -> None:
        self._size += size
        if self._size > limits.MAX_WORKBOOK:
            megabytes = limits.MAX_WORKBOOK // limits.MB
            limit = Message("{size} MB, once its shared and repeated cells are written out", size=megabytes)
            raise _past_limit(sheet, limit, Message("delete what was filled in beyond its tables, or split it"))

    def require_rows(self, sheet: str, rows: int) -> None:
        if self._filled_rows + rows > limits.MAX_FILLED_ROWS:
            limit = Message("{count:,} rows that are not empty", count=limits.MAX_FILLED_ROWS)
            raise _past_limit(sheet, limit, Message("delete what was filled down below its tables, or split it"))

    def count_tables(self, sheet: Sheet) -> None:
        """Counts the rows of a finished sheet, and the empty cells that bring them to the width of its tables."""
        rows = [sheet.rows[number] for number in sheet.filled_rows()]
        self.require_rows(sheet.name, len(rows))
        self._filled_rows += len(rows)
        self._repeated_rows += sum(row == above for above, row in pairwise(rows))
        if self._repeated_rows > limits.MAX_REPEATED_ROWS:
            limit = Message("{count:,} rows that only repeat the row above", count=limits.MAX_REPEATED_ROWS)
            raise _past_limit(sheet.name, limit, Message("delete what was filled down below its tables"))
        width = len(sheet.table_columns())
        self.count_cells(sheet.name, sum(width - len(row) for row in rows if len(row) < width))


def _past_limit(sheet: str, limit: Message, advice: Message) -> ReadError:
    if sheet:
        name = quoted(sheet)
        problem = Message("the sheet {sheet} takes the workbook past the limit of {limit}", sheet=name, limit=limit)
    else:
        problem = Message("the file is past the limit of {limit}", limit=limit)
    return ReadError(sentences(problem, advice))


def damaged_workbook(reason: Text) -> ReadError:
    return ReadError(Message("the workbook is damaged or cut off ({reason})", reason=reason))
