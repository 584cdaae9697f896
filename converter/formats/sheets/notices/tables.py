"""A table: one header with its rows, perhaps widened by the columns of other tables."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from converter.formats.sheets.grid.cells import Cell
from converter.formats.sheets.maps.model import folded
from converter.model.finding import Finding, Severity, counted
from converter.model.messages import in_runs, quoted
from converter.model.places import CellPlace, LazyPlaces, MapConstant, Place
from converter.spec.codes import finding

MAP_FILE = MapConstant()


class Row(NamedTuple):
    cells: list[Cell]  # at least one for each header
    numbers: tuple[int | None, ...]  # in its sheet, and in that of each joined table


class SourceColumn(NamedTuple):
    sheet: str
    column: int
    part: int = 0  # 0 for the table's own column, 1 for one of the first joined table, ...


@dataclass(eq=False, repr=False)
class Table:
    sheet: str
    header_row: int
    headers: list[str]
    rows: list[Row] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)  # from a row below the header
    source_columns: list[SourceColumn] = field(default_factory=list)
    groups: dict[int, str] = field(default_factory=dict)  # from a row above the header, each over its first column
    titles: list[str] = field(default_factory=list)  # the other texts above the header

    def __post_init__(self) -> None:
        self.source_columns = self.source_columns or [
            SourceColumn(self.sheet, index) for index in range(len(self.headers))
        ]

    def find(self, header: str) -> list[int]:
        """The columns of a header, in the first table that has it. `X#2` is just the second of all."""
        found = self._indexes.get(folded(header), [])
        if not found and (nth := re.fullmatch(r"(?s)(.*)#([1-9][0-9]{0,3})", header)):
            return self._indexes.get(folded(nth[1]), [])[int(nth[2]) - 1 :][:1]
        return [index for index in found if self.source_columns[index].part == self.source_columns[found[0]].part]

    def title(self, index: int) -> str:
        """The header, with the unit that may stand below it."""
        return f"{self.headers[index]} {self.units.get(index, '')}".strip()

    def group(self, index: int) -> str:
        """The header of the group that a column may be in. Where a group ends is not known, so it is the nearest."""
        starts = (
            at for at in self.groups if at <= index and self.source_columns[at].part == self.source_columns[index].part
        )
        return self.groups.get(max(starts, default=-1), "")

    def place(self, row: Row, index: int | None = None) -> Place:
        """Of a cell; of the whole row where there is none."""
        number = None if index is None else row.numbers[self.source_columns[index].part]
        if index is None or number is None:
            return CellPlace(self.sheet, row.numbers[0] or 0, None)
        source = self.source_columns[index]
        return CellPlace(source.sheet, number, source.column, self.own_header(index))

    def own_header(self, index: int) -> str | None:
        """None for a header that is just the key, which the finding names anyway."""
        return None if re.search(r"(?i)(^|\.)t_", self.headers[index]) else self.headers[index]

    @cached_property
    def _indexes(self) -> dict[str, list[int]]:
        indexes = defaultdict(list)
        for index, header in enumerate(self.headers):
            indexes[folded(header)].append(index)
        return dict(indexes)


class Places(LazyPlaces):
    """The cell of each key of a section. A constant has the index -1."""

    __slots__ = ("_indexes", "_row", "_table", "_units")

    def __init__(self, table: Table, row: Row, indexes: Sequence[int | None], units: Mapping[int, str]) -> None:
        self._table, self._row, self._indexes, self._units = table, Row([], row.numbers), indexes, units

    def __len__(self) -> int:
        return len(self._indexes)

    def place(self, index: int) -> Place:
        column = self._indexes[index]
        place = MAP_FILE if column == -1 else self._table.place(self._row, column)
        if column is not None and column in self._units and isinstance(place, CellPlace):
            return replace(place, unit=self._units[column])
        return place

    def __reduce__(self) -> tuple[type[list[Place]], tuple[list[Place]]]:
        """A notice that goes into a disk store must not take its whole table along."""
        return list, (list(self),)


def about_rows(
    sheet: str,
    numbers: Sequence[int | None],
    said: str,
    advice: str = "",
    code: str = "skipped-rows",
    severity: Severity | None = None,
) -> list[Finding]:
    """The finding that counts some rows; none if there are none. `said` goes on from "3 rows (2 to 4)"."""
    rows = sorted({number + 1 for number in numbers if number is not None})
    if not rows:
        return []
    where = f" of the sheet {quoted(sheet)}" if sheet else ""
    message = f"{counted(len(rows), 'row')}{where} ({in_runs(rows)}) {'is' if len(rows) == 1 else 'are'} {said}"
    return [finding(code, message, advice, at=CellPlace(sheet, rows[0] - 1, None), severity=severity)]
