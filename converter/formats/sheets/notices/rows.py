"""The sections of one row while they are being read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import cast

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell, CellFault, is_blank, is_empty
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import DIAGRAM, POSITION, POWER, MapEntry, SheetMap, Variant
from converter.formats.sheets.notices.bindings import Binding, BoundEntry, CellResult, EntryReader
from converter.formats.sheets.notices.tables import MAP_FILE, Row, RowPlaces, SheetTable, is_unjoined
from converter.formats.sheets.notices.values import (
    GREATEST_SHARES,
    CarriedCoordinate,
    CellContext,
    ColumnHabits,
    converted_from,
    listed_in,
    read_position,
    translated,
)
from converter.model import limits
from converter.model.finding import Finding, counted
from converter.model.kinds import DECIMALS, is_number
from converter.model.messages import quoted
from converter.model.names import AZIMUTHS, NOTICE, split_azimuth, upper
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, SECTIONS, key_in_type, notice_type
from converter.typed.dates import date_order_in
from converter.typed.units import to_tenths

PlacedValue = tuple[
    str, str, int | None
]  # a key, its value, and the index of its cell: -1 for a constant, None for none


class RowValues:
    def __init__(self, table: SheetTable, row: Row, units: Mapping[int, str]) -> None:
        """`units` are those of the columns whose numbers are converted."""
        self.lines: dict[str, list[PlacedValue]] = defaultdict(list)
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
        places = RowPlaces(self._table, self._row, cells, self._units)
        place = self.place(None) if name == NOTICE else places[0]
        return Section(
            name, (*keys, *more_keys) if more_keys else tuple(keys), (*values, *more_values), [], Origin(place, places)
        )


@lru_cache(maxsize=64)
def _ranks(type_name: str | None) -> dict[str, int]:
    keys = spec.keys.values() if (spec := notice_type(type_name)) else ()
    return {name: rank for rank, key in enumerate(keys) for name in (key.name, key.usual_name)}


_TYPE, _FREQUENCY = Column(NOTICE, "t_notice_type"), Column(NOTICE, "t_freq_assgn")
_PARTNERS = {"t_long": "t_lat", "t_lat": "t_long", "t_trg_long": "t_trg_lat", "t_trg_lat": "t_trg_long"}


class RowReader:
    """For one table and one entry of `each`. The rows of a further sheet get no constants, and derive nothing."""

    def __init__(
        self,
        reading: Reading,
        table: SheetTable,
        binding: Binding,
        sheet_map: SheetMap,
        variant: Variant,
        *,
        is_further: bool = False,
    ) -> None:
        self.radiation = Radiation(sheet_map, table, binding)
        self._reading, self._table, self._map, self._is_further = reading, table, sheet_map, is_further
        # A workbook that enotice wrote stands for a notice file, whose faulty +465960 must come back as it was.
        self._is_own_workbook = binding.number_index is not None and not sheet_map.is_given
        self._date_order = sheet_map.dates or date_order_in(" ".join(table.titles))
        readers = [EntryReader(field, self._context(field)) for field in binding.fields]
        self._by_target = {reader.target[:2]: reader for reader in reversed(readers)}
        self._units = {
            index: unit for field in binding.fields if (unit := converted_from(field.entry)) for index in field.indexes
        }
        self._late = [each for each in readers if each.entry.is_table or each.target in (POWER, POSITION)]
        self._plain = [each for each in readers if each not in self._late]
        given = {
            *self._by_target,
            *((NOTICE, key) for key in _PARTNERS if POSITION[:2] in self._by_target and "trg" not in key),
        }
        self._constants = [
            (EntryReader(BoundEntry(MapEntry(column, ()), ()), CellContext(is_mapped=True)), cell)
            for column, cell in ([] if is_further else variant.constants)
            if column[:2] not in given
        ]
        self._derive = [] if is_further else sheet_map.derive
        stated = next((label(cell) for reader, cell in self._constants if reader.target == _TYPE), None)
        self._sheet_type = (
            upper(table.sheet) if upper(table.sheet) in ALL_TYPES and not (stated or is_further) else None
        )
        self._usual_type = upper(stated) if stated else self._sheet_type

    def has_frequency(self, row: Row) -> bool:
        reader = self._by_target.get(_FREQUENCY[:2])
        return reader is None or not is_blank(translated(reader.entry, reader.cell(row.cells)))

    def read(self, row: Row) -> RowValues:
        draft, cells = RowValues(self._table, row, self._units), row.cells
        own_type = reader.value(reader.cell(cells), None) if (reader := self._by_target.get(_TYPE[:2])) else None
        type_name = None if self._is_further else own_type if isinstance(own_type, str) else self._usual_type
        if own_type is None and self._sheet_type:
            draft.lines[NOTICE].append((_TYPE.key, self._sheet_type, None))
        for reader in _with_cells(self._plain, self._table, row):
            cell = reader.cell(cells)
            if reader.is_coordinate:
                result = reader.coordinate(cells, type_name, self._partner(reader, cells))
            else:
                result = reader.value(cell, type_name)
            if result is not None:
                self._add(draft, reader, result, cell, (*reader.field.indexes, -1)[0])
        for reader, cell in self._constants:
            self._add(draft, reader, reader.value(cell, type_name), cell, -1)
        for reader in _with_cells(self._late, self._table, row):
            self._read_late(draft, reader, cells, type_name)
        self.radiation.finish(draft)
        if None not in row.numbers:  # a row without its partner may lack just what a key is derived from
            for key in self._derive:
                self.radiation.derive(key, draft, type_name)
        draft.is_sorted = bool(self._constants or self._derive)
        return draft

    def _context(self, field: BoundEntry) -> CellContext:
        if not field.indexes:
            return CellContext(is_mapped=self._map.is_given, date_order=self._map.dates)
        habits = ColumnHabits(self._table, field.indexes, field.entry.unit, self._reading.note_once)
        # The map and a title speak of all columns, and a header of its own.
        order = date_order_in(self._table.title(field.indexes[0])) or self._date_order
        return CellContext(is_mapped=self._map.is_given, date_order=order, habits=habits)

    def _partner(self, reader: EntryReader, cells: list[Cell]) -> Cell:
        other = self._by_target.get((NOTICE, _PARTNERS.get(reader.target.key, "")))
        return other.cell(cells) if other else None

    def _add(self, draft: RowValues, reader: EntryReader, result: CellResult, cell: Cell, index: int) -> None:
        section, key, _ = reader.target
        if isinstance(result, CellFault):
            result = draft.fault(result, key, cell, index)
        if result is None:
            return
        if len(result) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(draft.place(index)))
        if type(result) is CarriedCoordinate:
            is_kept = self._is_own_workbook and re.fullmatch("[+-][0-9]+", label(cell))
            result = label(cell) if is_kept else _noted(draft, key, result, index)
        is_listing = section == "COORD" and not label(cell).startswith("'")
        for value in (is_listing and listed_in(reader.target, result)) or [result]:
            draft.lines[section].append((key, value, index))

    def _read_late(self, draft: RowValues, reader: EntryReader, cells: list[Cell], type_name: str | None) -> None:
        """What depends on the row's other keys."""
        if reader.entry.is_table:
            self.radiation.add_table(draft, reader, *_table(draft, reader, cells, type_name), type_name)
        elif reader.target == POWER:
            cell = reader.cell(cells)
            if (result := reader.value(cell, type_name)) is not None:
                self.radiation.add_power(draft, reader, result, cell)
        elif not is_empty(own := reader.cells(cells)):
            _add_position(draft, reader, own)


def _with_cells(readers: list[EntryReader], table: SheetTable, row: Row) -> list[EntryReader]:
    """Without those that need a joined table in which the row has no partner. Its cells are not empty ones, which
    `values` could translate, but unknown."""
    if None not in row.numbers:
        return readers
    return [reader for reader in readers if not any(is_unjoined(table, row, at) for at in reader.field.indexes)]


def _noted(draft: RowValues, key: str, value: CarriedCoordinate, index: int) -> str:
    message = f"{key} has 60 seconds, which are carried to the next minute: {value}"
    draft.errors.append(finding("changed", message, key=key, value=str(value), at=draft.place(index)))
    return str(value)


def _table(
    draft: RowValues, reader: EntryReader, cells: list[Cell], type_name: str | None
) -> tuple[Sequence[str], Sequence[str], Sequence[int]]:
    """The keys, values and indexes of the cells that are not empty."""
    field, results = reader.field, reader.values(cells, type_name)
    if set(map(type, results)) == {str}:
        return field.keys, cast(list[str], results), field.indexes
    lines = [
        (key, draft.fault(result, key, cells[index], index) if isinstance(result, CellFault) else result, index)
        for key, result, index in zip(field.keys, results, field.indexes, strict=True)
        if result is not None
    ]
    keys, values, indexes = zip(*lines, strict=True) if lines else ((), (), ())
    return keys, values, indexes


def _add_position(draft: RowValues, reader: EntryReader, cells: list[Cell]) -> None:
    first, last = reader.field.indexes[0], reader.field.indexes[-1]
    try:
        if reader.field.conflict:
            raise reader.field.conflict.fault(" ".join(map(label, cells)))
        values = read_position(reader.entry, cells, draft.get("t_ctry"), reader.context)
    except CellFault as fault:
        stand_in = draft.fault(fault, "position", cells[0], first)
        values, last = (stand_in, stand_in), first
    for key, value, index in (("t_long", values[0], first), ("t_lat", values[1], last)):
        draft.lines[NOTICE].append(
            (key, _noted(draft, key, value, index) if type(value) is CarriedCoordinate else value, index)
        )


_SIDES = {"H": "H", "V": "V", "M": "HV"}
_DIAGRAMS = ("ANT_DIAGR_H", "ANT_DIAGR_V")
_SHORTEST_RUN = 8  # columns: one for every 45 degrees


class Radiation:
    """Also gathers what is said once for a whole table."""

    def __init__(self, sheet_map: SheetMap, table: SheetTable, binding: Binding) -> None:
        self._map, self._table, self._binding = sheet_map, table, binding
        sections = {field.entry.target.section for field in binding.fields}
        self._diagrams_read = set(_DIAGRAMS) if DIAGRAM.section in sections else sections.intersection(_DIAGRAMS)
        self._clamped: list[tuple[Place, int]] = []
        self._zeros: list[Place] = []
        self._hints: dict[str, Finding] = {}

    def add_power(self, draft: RowValues, reader: EntryReader, result: str | CellFault, cell: Cell) -> None:
        index = (*reader.field.indexes, -1)[0]
        sides = _sides(draft, "power", index)
        if len(sides) == 2 and not reader.entry.mixed:
            advice = 'give power mixed = "each" (the same on both) or "total" (3 dB less on each)'
            fault = CellFault(
                "t_polar is M, and the map does not say how the power is shared", advice, "ambiguous-value", stand_in=""
            )
            draft.fault(fault, "power", cell, index)
            return
        keys = [f"t_erp_{side.lower()}_dbw" for side in sides]
        value = draft.fault(result, (*keys, "power")[0], cell, index) if isinstance(result, CellFault) else result
        if len(sides) == 2 and reader.entry.mixed == "total" and is_number(value):
            value = format(Decimal(value) - 3, "f")
        draft.lines[NOTICE] += [(key, value, index) for key in keys]

    def add_table(
        self,
        draft: RowValues,
        reader: EntryReader,
        keys: Sequence[str],
        values: Sequence[str],
        indexes: Sequence[int],
        type_name: str | None,
    ) -> None:
        entry = reader.entry
        if keys and entry.target.key == "t_attn" and (entry.unit or entry.clamp):
            try:
                values, clamped = in_decibels(entry, values, type_name)
                self._clamped += [(draft.place(indexes[0]), clamped)] * bool(clamped)
            except CellFault as fault:
                draft.fault(fault, "t_attn", None, indexes[0])
                draft.explained.update(map(draft.place, indexes))
                values = [f"{value} {fault.stand_in}" for value in values]
        if keys and entry.target.key == "t_attn" and not entry.unit and "unit" not in self._hints:
            self._hint_at_unit(draft, values, indexes[0])
        if entry.target != DIAGRAM:
            draft.add_table(entry.target.section, keys, values, indexes)
        elif keys:
            sides = _sides(draft, "diagram", indexes[0])
            draft.has_lost_diagram = draft.has_lost_diagram or not sides
            for side in sides:
                draft.add_table(f"ANT_DIAGR_{side}", keys, values, indexes)

    def finish(self, draft: RowValues) -> None:
        if not self._map.is_given:
            return
        cells = {key: index for key, _, index in draft.lines[NOTICE]}
        if (
            draft.get("t_polar") in ("H", "V")
            and (index := cells.get("t_erp_h_dbw", -1)) == cells.get("t_erp_v_dbw") != -1
        ):
            advice = "write power in place of both entries: it gives the one that the row's t_polar calls for"
            found = finding("needless-key", "one column is mapped to both powers", advice, at=draft.place(index))
            self._hints.setdefault("power", found)
        zeros = [name for name in _DIAGRAMS if _is_no_diagram(draft, name)]
        is_derived = "t_ant_dir" in self._map.derive and "t_ant_dir" not in cells
        if zeros and (
            draft.get("t_ant_dir") == "ND" or (is_derived and len(zeros) == len(draft.tables.keys() & _DIAGRAMS))
        ):
            self._zeros.append(draft.place(None))
            for name in zeros:
                del draft.tables[name]

    def derive(self, key: str, draft: RowValues, type_name: str | None) -> None:
        """Add t_ant_dir or t_eff_hgtmax to a row that lacks it, if all that it follows from was read."""
        spec = notice_type(type_name)
        if draft.get(key) is not None or spec is None or key not in spec.keys:
            return
        value = self._directivity(draft) if key == "t_ant_dir" else _greatest_height(draft)
        if value:
            draft.lines[NOTICE].append((key, value, None))

    def _directivity(self, draft: RowValues) -> str | None:
        if draft.tables.keys() & _DIAGRAMS:
            return "D"
        if draft.has_lost_diagram:
            return None
        needed = {f"ANT_DIAGR_{side}" for side in _SIDES.get(draft.get("t_polar") or "", "")}
        if self._diagrams_read and needed <= self._diagrams_read:
            return "ND"
        if "directivity" not in self._hints:
            self._hints["directivity"] = self._about_no_diagram()
        return None if self._unread_run else "ND"

    def _about_no_diagram(self) -> Finding:
        if self._unread_run:
            first = quoted(self._unread_run)
            message = f"t_ant_dir is not derived: no diagram is read for t_polar, but {first} may begin one"
        else:
            message = "t_ant_dir is derived as ND only because no column is read as the diagram for t_polar"
        advice = 'give the diagram an entry; or, if no antenna is directional, write t_ant_dir = "ND" under [constants]'
        return finding("assumed", message, advice, at=MAP_FILE, severity="warning")

    @cached_property
    def _unread_run(self) -> str | None:
        read = self._binding.indexes()
        return first_of_numbered_headers(
            header for index, header in enumerate(self._table.headers) if index not in read
        )

    def findings(self) -> Iterator[Finding]:
        yield from self._hints.values()
        if self._clamped:
            total, rows = sum(count for _, count in self._clamped), counted(len(self._clamped), "row")
            yield finding(
                "changed", f"{counted(total, 'attenuation')} in {rows} clamped to the limit", at=self._clamped[0][0]
            )
        if self._zeros:
            notices = counted(len(self._zeros), "notice")
            message = f"36 zeros are no diagram, and are left out of {notices} with t_ant_dir = ND"
            yield finding("left-out", message, at=self._zeros[0])

    def _hint_at_unit(self, draft: RowValues, values: Sequence[str], index: int) -> None:
        is_usual = ("0" in values or "0.0" in values) and "-" not in "".join(values)  # spares nearly all rows the sums
        if not is_usual and (unit := likely_unit(values)):
            message = "the diagram does not look like attenuations in dB"
            advice = f'if they are with a minus sign, give its entry in a map unit = "{unit}"'
            if unit in GREATEST_SHARES:
                advice = f'in a map, shares of the power take unit = "power", and shares of the field unit = "{unit}"'
            self._hints["unit"] = finding("wrong-unit", message, advice, at=draft.place(index), severity="warning")


def first_of_numbered_headers(headers: Iterable[str]) -> str | None:
    """The first of many headers that differ only in their numbers, as those of a diagram do."""
    runs = defaultdict(list)
    for header in headers:
        if re.search("[0-9]", header):
            runs[re.sub("-?[0-9]+", "", header)].append(header)
    return next((run[0] for run in runs.values() if len(run) >= _SHORTEST_RUN), None)


def _sides(draft: RowValues, name: str, index: int) -> str:
    sides = _SIDES.get(draft.get("t_polar") or "", "")
    if not sides:
        fault = CellFault("it is left out, since t_polar is not H, V or M", "give t_polar", "missing-key", stand_in="")
        draft.fault(fault, name, None, index)
    return sides


def _is_no_diagram(draft: RowValues, name: str) -> bool:
    values = draft.tables[name][1] if name in draft.tables else ()
    return len(values) == len(AZIMUTHS) and is_all_zeros(values)


def _greatest_height(draft: RowValues) -> str | None:
    heights = draft.tables["ANT_HGT"][1] if "ANT_HGT" in draft.tables else ()
    return max(heights, key=Decimal) if len(heights) == len(AZIMUTHS) and all(map(is_number, heights)) else None


# The greatest that a cell can be, in the units that are not dB.


def in_decibels(entry: MapEntry, values: Sequence[str], type_name: str | None) -> tuple[list[str], int]:
    """The attenuations, and how many of them were clamped. Raises CellFault for the diagram as a whole."""
    if not all(map(is_number, values)):
        if entry.unit in ("", "dB"):
            return list(values), 0
        raise _fault(entry, "has a cell that is no number, so none of it can be converted")
    numbers, texts = [DECIMALS[value] for value in values], list(values)
    if entry.unit == "dB-either-sign" and min(numbers) < 0:
        if max(numbers) > 0:
            raise _fault(entry, "has both positive and negative values", "give all of a row the same sign")
        numbers, texts = [abs(number) for number in numbers], [value.lstrip("+-") for value in values]
    elif entry.unit == "gain":
        greatest = max(numbers)
        numbers = [greatest - number for number in numbers]
        texts = [format(number, "f") for number in numbers]
    elif entry.unit in GREATEST_SHARES:
        numbers = _of_shares(entry, numbers)
        texts = [format(number, "f") for number in numbers]
    key = key_in_type("t_attn", type_name)
    limit = key.ranges[0].high if entry.clamp and key and key.ranges else ""
    past = [index for index, number in enumerate(numbers) if limit and number > Decimal(limit)]
    for index in past:
        texts[index] = limit
    if "Infinity" in texts:
        raise _fault(entry, "has a cell of 0, which has no value in dB", "clamp = true makes it the type's limit")
    return texts, len(past)


def _of_shares(entry: MapEntry, shares: list[Decimal]) -> list[Decimal]:
    greatest, whole = max(shares), GREATEST_SHARES[entry.unit]
    if min(shares) < 0 or greatest > whole:
        raise _fault(entry, "has a negative value" if entry.unit == "power" else f"has values outside 0 to {whole}")
    if not greatest:
        return shares  # all zeros: no diagram
    factor = 10 if entry.unit == "power" else 20  # power goes with the square of the field
    return [to_tenths(-factor * (share / greatest).log10()) if share else Decimal("Infinity") for share in shares]


def likely_unit(values: Sequence[str]) -> str | None:
    """For a diagram without a unit: the one that it looks to be in, if that is not dB."""
    if not all(map(is_number, values)):
        return None
    least, greatest = min(map(DECIMALS.__getitem__, values)), max(map(DECIMALS.__getitem__, values))
    if least < 0 and greatest <= 0:
        return "dB-either-sign"
    if least > 0 and greatest <= 1:
        return "field"
    return "percent" if least >= 0 and greatest == 100 else None


def is_all_zeros(values: Sequence[str]) -> bool:
    return not "".join(values).strip("0.+-")


def _fault(entry: MapEntry, problem: str, advice: str = "") -> CellFault:
    return CellFault(f"the diagram in {entry.unit} {problem}", advice, "bad-value", stand_in=f"({entry.unit})")
