"""The sections of one row while they are being read."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from converter.formats.sheets.grid.cells import Cell, CellFault
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.notices.tables import MAP_FILE, Places, Row, Table
from converter.model.finding import Finding
from converter.model.names import NOTICE, split_azimuth
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.spec.codes import finding
from converter.spec.notice_types import SECTIONS, notice_type

Line = tuple[str, str, int | None]  # a key, its value, and the index of its cell: -1 for a constant, None for none


class Draft:
    def __init__(self, table: Table, row: Row, units: Mapping[int, str]) -> None:
        """`units` are those of the columns whose numbers are converted."""
        self.lines: dict[str, list[Line]] = defaultdict(list)
        self.tables: dict[str, tuple[Sequence[str], Sequence[str], Sequence[int]]] = {}
        self.errors: list[Finding] = []
        self.refusals: list[Finding] = []  # errors that stop a conversion
        self.explained: set[Place] = set()  # the cells that have a finding, so that the validator adds none
        self.has_lost_diagram = False  # it has one, but no t_polar to say which it is
        self.is_sorted = False  # its keys are to stand in the circular's order, since the sheet's is not all there is
        self._table, self._row, self._units = table, row, units

    def get(self, key: str) -> str | None:
        return next((value for other, value, _ in self.lines[NOTICE] if other == key), None)

    def place(self, index: int | None) -> Place:
        return MAP_FILE if index == -1 else self._table.place(self._row, index)

    def fault(self, fault: CellFault, key: str, cell: Cell, index: int | None) -> str:
        """Gives what stands in the notice for the cell."""
        value = label(cell) if fault.stand_in is None else fault.stand_in
        name, at = split_azimuth(key)[0], self.place(index)
        found = finding(fault.code, f"{key}: {fault}", fault.advice, key=name, value=value, at=at)
        (self.refusals if fault.stand_in is None else self.errors).append(found)
        self.explained.add(at)
        return value

    def add_table(self, name: str, keys: Sequence[str], values: Sequence[str], indexes: Sequence[int]) -> None:
        if name in self.tables:  # two entries for one table: the validator finds each azimuth twice
            self.lines[name] += zip(keys, values, indexes, strict=True)
        elif keys:
            self.tables[name] = keys, values, indexes

    def sections(self) -> dict[str, Section]:
        """The row's own keys under NOTICE, and the other sections under their names."""
        if self.is_sorted:
            ranks = _ranks(self.get("t_notice_type"))
            self.lines[NOTICE].sort(key=lambda line: ranks.get(line[0], len(ranks)))
        names = {NOTICE, *self.tables, *(name for name, lines in self.lines.items() if lines)}
        return {name: self._section(name) for name in (NOTICE, *SECTIONS) if name in names}

    def _section(self, name: str) -> Section:
        keys, values, indexes = self.tables.get(name, ((), (), ()))
        more_keys, more_values, more_indexes = (
            zip(*self.lines[name], strict=True) if self.lines.get(name) else ((), (), ())
        )
        cells: Sequence[int | None] = (*indexes, *more_indexes) if more_keys else indexes
        places = Places(self._table, self._row, cells, self._units)
        place = self.place(None) if name == NOTICE else places[0]
        return Section(
            name, (*keys, *more_keys) if more_keys else tuple(keys), (*values, *more_values), [], Origin(place, places)
        )


@lru_cache(maxsize=64)
def _ranks(type_name: str | None) -> dict[str, int]:
    keys = spec.keys.values() if (spec := notice_type(type_name)) else ()
    return {name: rank for rank, key in enumerate(keys) for name in (key.name, key.usual_name)}
