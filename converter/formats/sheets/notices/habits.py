"""What the other cells of a column show about one that can be read in two ways."""

from collections.abc import Callable, Sequence
from functools import cached_property

from converter.formats.sheets.grid.cells import Cell, Formatted
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.notices.tables import Table
from converter.model.finding import Finding
from converter.model.messages import quoted
from converter.model.names import WHITE_SPACE
from converter.spec.codes import finding
from converter.typed.dates import date_order_of
from converter.typed.numbers import decimal_mark_of
from converter.typed.units import split_unit, units_in


class Habits:
    """Of the columns of one field. Each is worked out only when a cell needs it. `say` takes a finding once."""

    def __init__(self, table: Table, indexes: Sequence[int], unit: str, say: Callable[[Finding], None]) -> None:
        self._table, self._indexes, self._unit, self._say = table, indexes, unit, say

    @cached_property
    def decimal_mark(self) -> str:
        """Empty if the cells do not show one."""
        quantities = map(split_unit, self.texts)
        return decimal_mark_of(number for number, unit in quantities if unit in ("", self._unit))

    def note_decimal_mark(self, mark: str, because: str) -> None:
        message = f'the numbers under {self._header()} are read with the decimal mark "{mark}", as {because}'
        self._say(finding("assumed", message, f'decimal = "{mark}" in the entry of a map says so'))

    def warn_of_unit(self, problem: str, advice: str) -> None:
        self._say(finding("wrong-unit", f"under {self._header()}, {problem}", advice, severity="warning"))

    @cached_property
    def date_order(self) -> str:
        """Empty if the cells do not show one."""
        order = date_order_of(self.texts)
        if order:
            message = f"the dates under {self._header()} are read {order}, as all of them allow"
            self._say(finding("assumed", message, f'dates = "{order}" in a map says so'))
        return order

    @cached_property
    def texts(self) -> set[str]:
        return {cell.strip(WHITE_SPACE) for cell in self._cells() if isinstance(cell, str)}

    @cached_property
    def diagram_units(self) -> set[str]:
        """Those that the cells' number formats name."""
        shown = {label(cell) for cell in self._cells() if isinstance(cell, Formatted)}
        return {unit for text in shown for unit in units_in(text, "dB")}

    @cached_property
    def holds_numbers(self) -> list[bool]:
        """For each column, whether any of its cells has a digit."""
        columns = ("".join(label(row.cells[index]) for row in self._table.rows) for index in self._indexes)
        return [any(map(str.isdigit, column)) for column in columns]

    def _cells(self) -> list[Cell]:
        return [row.cells[index] for row in self._table.rows for index in self._indexes]

    def _header(self) -> str:
        return quoted(self._table.headers[self._indexes[0]])
