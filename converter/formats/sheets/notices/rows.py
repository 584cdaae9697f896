"""One row to its sections: the values of its entries, the map's constants, its power and diagrams, and derived keys."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple, cast

from converter.formats.common.context import Reading
from converter.formats.common.coverage import Scope
from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell, CellFault, cell_label, is_blank, is_empty
from converter.formats.sheets.map_file import DIAGRAM, POSITION, POWER, MapEntry, SheetMap, Variant, key_of
from converter.formats.sheets.notices.bindings import Binding, BoundEntry, CellResult, EntryReader
from converter.formats.sheets.notices.tables import MAP_FILE, CellIndex, Row, SheetTable
from converter.formats.sheets.notices.values import (
    GREATEST_SHARES,
    LITERAL,
    CarriedCoordinate,
    CellContext,
    ColumnHabits,
    read_position,
    split_list,
    translate,
)
from converter.model import limits
from converter.model.finding import Finding
from converter.model.kinds import DECIMALS, NUMBERS, is_number
from converter.model.messages import Message, Plural, Text, labelled, quoted
from converter.model.names import AZIMUTHS, NOTICE, split_azimuth, upper
from converter.model.places import CellPlace, LazyPlaces, Place
from converter.model.section import Origin, Section
from converter.model.suggestions import Suggestion
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, SECTIONS, key_in_type, notice_type
from converter.typed.dates import date_order_in
from converter.typed.numbers import to_tenths

PlacedValue = tuple[str, str, CellIndex]  # a key, its value, and where that is from

_TYPE = Column(NOTICE, "t_notice_type")
_OTHER_COORDINATE = {"t_long": "t_lat", "t_lat": "t_long", "t_trg_long": "t_trg_lat", "t_trg_lat": "t_trg_long"}
_POLARISATIONS = {"H": "H", "V": "V", "M": "HV"}  # by t_polar
_DIAGRAMS = ("ANT_DIAGR_H", "ANT_DIAGR_V")
_FEWEST_AZIMUTHS = 8  # one for every 45 degrees


class AzimuthTable(NamedTuple):
    keys: Sequence[str] = ()
    values: Sequence[str] = ()
    indexes: Sequence[int] = ()


_NO_TABLE = AzimuthTable()


class RowReader:
    """Reads the rows of one table for one variant of a map. A further sheet gets no constants and no derived keys."""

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
        self.binding, self.variant = binding, variant
        self.radiation = Radiation(sheet_map, table, binding)
        self._reading, self._table, self._map, self._is_further = reading, table, sheet_map, is_further
        # A workbook that enotice wrote stands for a notice file, whose faulty +465960 must come back as it was.
        self._is_own_workbook = binding.number_index is not None and not sheet_map.is_given
        self._date_order = sheet_map.dates or date_order_in(" ".join(table.titles))
        self._units = {
            index: unit for bound in binding.entries if (unit := _unit_of_cells(bound.entry)) for index in bound.indexes
        }

        readers = [EntryReader(bound, self._context_for(bound)) for bound in binding.entries]
        self._by_target = {reader.target.section_and_key: reader for reader in reversed(readers)}
        # These depend on the row's other keys, so they are read last.
        self._dependent = [each for each in readers if each.entry.is_table or each.target in (POWER, POSITION)]
        self._plain = [each for each in readers if each not in self._dependent]
        self._constants = [] if is_further else self._constants_without_column()
        self._derived_keys = [] if is_further else sheet_map.derive

        constant_type = next((cell_label(cell) for reader, cell in self._constants if reader.target == _TYPE), None)
        self._sheet_type = None  # the notice type that the sheet is named after, if that counts
        if upper(table.sheet) in ALL_TYPES and not constant_type and not is_further:
            self._sheet_type = upper(table.sheet)
        self._default_type = upper(constant_type) if constant_type else self._sheet_type

    def _context_for(self, bound: BoundEntry) -> CellContext:
        if not bound.indexes:
            return CellContext(is_mapped=self._map.is_given, date_order=self._map.dates)
        habits = ColumnHabits(self._table, bound.indexes, bound.entry.unit, self._reading.note_once)
        # The map and a title speak of all columns, and a header of its own.
        order = date_order_in(self._table.title(bound.indexes[0])) or self._date_order
        return CellContext(is_mapped=self._map.is_given, date_order=order, habits=habits, conflict=bound.conflict)

    def _constants_without_column(self) -> list[tuple[EntryReader, Cell]]:
        in_columns = set(self._by_target)
        if POSITION.section_and_key in in_columns:
            in_columns |= {(NOTICE, "t_long"), (NOTICE, "t_lat")}
        return [
            (EntryReader(BoundEntry(MapEntry(column, ()), ()), CellContext(is_mapped=True)), cell)
            for column, cell in self.variant.constants
            if column.section_and_key not in in_columns
        ]

    def scope(self) -> Scope:
        """The type and the fragment, where the map's constants give them."""
        fixed = {reader.target: upper(cell_label(cell)) for reader, cell in self._constants}
        return Scope(fixed.get(_TYPE), fixed.get(Column(NOTICE, "t_fragment")))

    def identifier(self, row: Row) -> str | None:
        """The t_adm_ref_id of a row, without reading the rest of it."""
        reader = self._by_target.get((NOTICE, "t_adm_ref_id"))
        value = reader.read_value(reader.pick_cell(row.cells), None) if reader else None
        return value if isinstance(value, str) else None

    def has_frequency(self, row: Row) -> bool:
        reader = self._by_target.get((NOTICE, "t_freq_assgn"))
        return reader is None or not is_blank(translate(reader.entry, reader.pick_cell(row.cells)))

    def read(self, row: Row) -> "RowValues":
        values, cells = RowValues(self._table, row, self._units, self._reading.options.polarisation), row.cells
        type_name = self._read_type(values, cells)
        for reader in self._readers_with_cells(self._plain, row):
            cell = reader.pick_cell(cells)
            if reader.is_coordinate:
                result = reader.read_coordinate(cell, cells, type_name, self._other_coordinate(reader, cells))
            else:
                result = reader.read_value(cell, type_name)
            if result is not None:
                self._add_result(values, reader, result, cell)
        for reader, cell in self._constants:
            self._add_result(values, reader, reader.read_value(cell, type_name), cell)
        for reader in self._readers_with_cells(self._dependent, row):
            if reader.entry.is_table:
                self.radiation.add_table(values, reader.entry, _read_table(values, reader, cells, type_name), type_name)
            elif reader.target == POWER:
                _add_power(values, reader, reader.pick_cell(cells), type_name)
            else:
                _add_position(values, reader, reader.pick_cells(cells))
        if self._map.is_given:
            self.radiation.check_powers(values)
            self.radiation.drop_zero_diagrams(values)
        if row.is_fully_joined:  # a row without its partner may lack just what a key is derived from
            for key in self._derived_keys:
                self.radiation.derive(key, values, type_name)
        if self._constants or self._derived_keys:  # then the order of the columns does not place every key
            values.needs_sorting = True
        return values

    def _read_type(self, values: "RowValues", cells: list[Cell]) -> str | None:
        """Give the notice type by which the row's cells are read. The sheet's name gives it to a row without one."""
        reader = self._by_target.get(_TYPE.section_and_key)
        own_type = reader.read_value(reader.pick_cell(cells), None) if reader else None
        if own_type is None and self._sheet_type:
            values.lines[NOTICE].append((_TYPE.key, self._sheet_type, None))
        if self._is_further:
            return None
        return own_type if isinstance(own_type, str) else self._default_type

    def _readers_with_cells(self, readers: list[EntryReader], row: Row) -> list[EntryReader]:
        """Leave out the readers that need a joined table in which the row has no partner.

        Those cells are unknown. Read as empty ones, they could be translated by the entry's `values`.
        """
        if row.is_fully_joined:
            return readers
        return [each for each in readers if not any(self._table.is_unjoined(row, index) for index in each.indexes)]

    def _other_coordinate(self, reader: EntryReader, cells: list[Cell]) -> Cell:
        other = self._by_target.get((NOTICE, _OTHER_COORDINATE.get(reader.target.key, "")))
        return other.pick_cell(cells) if other else None

    def _add_result(self, values: "RowValues", reader: EntryReader, result: CellResult, cell: Cell) -> None:
        (section, key, _), index = reader.target, reader.first_index
        if isinstance(result, CellFault):
            result = values.report_fault(result, key, cell, index)
        if result is None:
            return
        if len(result) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(values.place(index)))
        if type(result) is CarriedCoordinate:
            is_kept = self._is_own_workbook and re.fullmatch("[+-][0-9]+", cell_label(cell))
            result = cell_label(cell) if is_kept else values.report_carry(key, result, index)
        if section == "COORD" and not cell_label(cell).startswith(LITERAL):
            values.lines[section] += [(key, item, index) for item in split_list(reader.target, result) or [result]]
        else:
            values.lines[section].append((key, result, index))


def _unit_of_cells(entry: MapEntry) -> Text:
    """Name what an entry's cells hold, if their numbers are converted on the way to the notice. Else give ""."""
    key = key_of(entry.target)
    if key is None or key.kind not in NUMBERS or entry.is_table:
        return ""
    unit: Text = "" if entry.unit == key.unit else entry.unit
    if entry.eirp:
        unit = Message("{unit} e.i.r.p.", unit=unit) if unit else Message("e.i.r.p.")
    if entry.mixed != "total":
        return unit
    return Message("{unit} total of both polarisations", unit=unit) if unit else Message("total of both polarisations")


def _add_position(values: "RowValues", reader: EntryReader, cells: list[Cell]) -> None:
    if is_empty(cells):
        return
    first, last = reader.indexes[0], reader.indexes[-1]
    try:
        long, lat = read_position(reader.entry, cells, values.get("t_ctry"), reader.context)
    except CellFault as fault:
        long = lat = values.report_fault(fault, "position", cells[0], first)
        last = first
    for key, value, index in (("t_long", long, first), ("t_lat", lat, last)):
        if type(value) is CarriedCoordinate:
            value = values.report_carry(key, value, index)
        values.lines[NOTICE].append((key, value, index))


def _read_table(values: "RowValues", reader: EntryReader, cells: list[Cell], type_name: str | None) -> AzimuthTable:
    """Read the cells of an azimuth table, leaving out the empty ones."""
    results = reader.read_table(cells, type_name)
    if set(map(type, results)) == {str}:
        return AzimuthTable(reader.keys, cast(list[str], results), reader.indexes)
    keys, texts, indexes = [], [], []
    for key, result, index in zip(reader.keys, results, reader.indexes, strict=True):
        if isinstance(result, CellFault):
            result = values.report_fault(result, key, cells[index], index)
        if result is not None:
            keys.append(key)
            texts.append(result)
            indexes.append(index)
    return AzimuthTable(keys, texts, indexes)


# From values to sections


class RowValues:
    """The values of one row and the findings about its cells, gathered until its sections can be built."""

    def __init__(self, table: SheetTable, row: Row, units: Mapping[int, Text], polarisation: str) -> None:
        """`units` are those of the columns whose numbers are converted. `polarisation` stands in for t_polar."""
        self.lines: dict[str, list[PlacedValue]] = defaultdict(list)  # by section
        self.tables: dict[str, AzimuthTable] = {}  # by section
        self.findings: list[Finding] = []
        self.refusals: list[Finding] = []  # errors that stop a conversion
        self.faults: list[CellFault] = []  # the causes of all the errors
        self.reported_cells: set[Place] = set()  # the validator adds no finding about these
        self.has_lost_diagram = False  # it has one, but no t_polar to say which it is
        self.needs_sorting = False  # into the circular's order
        self._table, self._row, self._units, self._polarisation = table, row, units, polarisation

    def polarisations(self) -> str:
        """The letters H and V for which the row radiates."""
        return _POLARISATIONS.get(self.get("t_polar") or "") or _POLARISATIONS.get(self._polarisation, "")

    def get(self, key: str) -> str | None:
        return next((value for other, value, _ in self.lines[NOTICE] if other == key), None)

    def place(self, index: CellIndex) -> Place:
        return self._table.place(self._row, index)

    def add_table(self, name: str, table: AzimuthTable) -> None:
        if name in self.tables:  # two entries for one table: the validator finds each azimuth twice
            self.lines[name] += zip(table.keys, table.values, table.indexes, strict=True)
        else:
            self.tables[name] = table

    def report_fault(self, fault: CellFault, key: str, cell: Cell, index: CellIndex) -> str:
        """Make a finding of a cell's fault, and give the text that stands in the notice for the cell."""
        value = cell_label(cell) if fault.stand_in is None else fault.stand_in
        name, place = split_azimuth(key)[0], self.place(index)
        found = finding(fault.code, labelled(key, fault.problem), fault.advice, key=name, value=value, at=place)
        if fault.stand_in is None:
            self.refusals.append(found)
        else:
            self.findings.append(found)
        if found.severity == "error":
            self.faults.append(fault)
        self.reported_cells.add(place)
        return value

    def report_carry(self, key: str, coordinate: CarriedCoordinate, index: CellIndex) -> str:
        """Note that 60 seconds were carried, and give the coordinate as plain text."""
        value = str(coordinate)
        message = Message("{key} has 60 seconds, which are carried to the next minute: {value}", key=key, value=value)
        self.findings.append(finding("changed", message, key=key, value=value, at=self.place(index)))
        return value

    def worst_fault(self) -> CellFault | None:
        """The first fault that stops a conversion; failing that, the first of all."""
        stopping = [fault for fault in self.faults if fault.stand_in is None]
        return next(iter(stopping or self.faults), None)

    def build_sections(self) -> dict[str, Section]:
        """Give the row's own keys under NOTICE, and the other sections under their names."""
        if self.needs_sorting:
            ranks = _key_ranks(self.get("t_notice_type"))
            self.lines[NOTICE].sort(key=lambda line: ranks.get(line[0], len(ranks)))
        names = {NOTICE, *self.tables, *(name for name, lines in self.lines.items() if lines)}
        return {name: self._build_section(name) for name in (NOTICE, *SECTIONS) if name in names}

    def _build_section(self, name: str) -> Section:
        indexes: Sequence[CellIndex]
        keys, values, indexes = self.tables.get(name, _NO_TABLE)
        if lines := self.lines.get(name):
            more_keys, more_values, more_indexes = zip(*lines, strict=True)
            keys, values, indexes = (*keys, *more_keys), (*values, *more_values), (*indexes, *more_indexes)
        places = RowPlaces(self._table, self._row, indexes, self._units)
        place = self.place(None) if name == NOTICE else places[0]
        return Section(name, tuple(keys), tuple(values), [], Origin(place, places))


@lru_cache(maxsize=64)
def _key_ranks(type_name: str | None) -> dict[str, int]:
    spec = notice_type(type_name)
    if spec is None:
        return {}
    return {name: rank for rank, key in enumerate(spec.keys.values()) for name in (key.name, key.usual_name)}


class RowPlaces(LazyPlaces):
    """The cell of each key of a section."""

    __slots__ = ("_indexes", "_row", "_table", "_units")

    def __init__(self, table: SheetTable, row: Row, indexes: Sequence[CellIndex], units: Mapping[int, Text]) -> None:
        self._table, self._row, self._indexes, self._units = table, Row([], row.numbers), indexes, units

    def __len__(self) -> int:
        return len(self._indexes)

    def place(self, index: int) -> Place:
        column = self._indexes[index]
        place = self._table.place(self._row, column)
        if isinstance(column, int) and column in self._units and isinstance(place, CellPlace):
            return replace(place, unit=self._units[column])
        return place

    def __reduce__(self) -> tuple[type[list[Place]], tuple[list[Place]]]:
        """A notice that goes into a disk store must not take its whole table along."""
        return list, (list(self),)


# Power and diagrams, whose keys depend on the row's polarisation


def _add_power(values: RowValues, reader: EntryReader, cell: Cell, type_name: str | None) -> None:
    result, index = reader.read_value(cell, type_name), reader.first_index
    if result is None:
        return
    keys = [f"t_erp_{letter.lower()}_dbw" for letter in _require_polarisations(values, "power", index)]
    if len(keys) == 2 and not reader.entry.mixed:
        problem = Message("t_polar is M, and the map does not say how the power is shared")
        advice = Message('give the entry "power" mixed = "each" (the same on both) or "total" (3 dB less on each)')
        values.report_fault(CellFault(problem, advice, "ambiguous-value", stand_in=""), "power", cell, index)
        return
    if isinstance(result, CellFault):
        result = values.report_fault(result, keys[0] if keys else "power", cell, index)
    if len(keys) == 2 and reader.entry.mixed == "total" and is_number(result):
        result = format(Decimal(result) - 3, "f")
    values.lines[NOTICE] += [(key, result, index) for key in keys]


def _require_polarisations(values: RowValues, entry_name: str, index: CellIndex) -> str:
    """Give the letters H and V for which the row radiates. If there are none, report the entry as left out."""
    letters = values.polarisations()
    if not letters:
        problem, advice = Message("it is left out, since t_polar is not H, V or M"), Message("give t_polar")
        values.report_fault(CellFault(problem, advice, "missing-key", stand_in=""), entry_name, None, index)
    return letters


class Radiation:
    """Adds azimuth tables to the rows of one table, and derives keys from them. Its findings are about all the rows."""

    def __init__(self, sheet_map: SheetMap, table: SheetTable, binding: Binding) -> None:
        self._map, self._table, self._binding = sheet_map, table, binding
        sections = {bound.entry.target.section for bound in binding.entries}
        self._diagrams_read = set(_DIAGRAMS) if DIAGRAM.section in sections else sections.intersection(_DIAGRAMS)
        self._clamped: list[tuple[Place, int]] = []  # for each diagram, its first cell and how many were clamped
        self._rows_with_zeros: list[Place] = []
        self._hints: dict[str, Finding] = {}  # one for each subject

    def add_table(self, values: RowValues, entry: MapEntry, table: AzimuthTable, type_name: str | None) -> None:
        if not table.keys:
            return
        if entry.target.key == "t_attn":
            if entry.unit or entry.clamp:
                table = table._replace(values=self._convert_diagram(values, entry, table, type_name))
            if not entry.unit and "unit" not in self._hints:
                self._check_unit(values, table)
        if entry.target != DIAGRAM:
            values.add_table(entry.target.section, table)
        elif letters := _require_polarisations(values, "diagram", table.indexes[0]):
            for letter in letters:
                values.add_table(f"ANT_DIAGR_{letter}", table)
        else:
            values.has_lost_diagram = True

    def _convert_diagram(
        self, values: RowValues, entry: MapEntry, table: AzimuthTable, type_name: str | None
    ) -> list[str]:
        try:
            attenuations, clamped = _to_attenuations(entry, table.values, type_name)
        except CellFault as fault:
            values.report_fault(fault, "t_attn", None, table.indexes[0])
            values.reported_cells.update(map(values.place, table.indexes))
            return [f"{value} {fault.stand_in}" for value in table.values]
        if clamped:
            self._clamped.append((values.place(table.indexes[0]), clamped))
        return attenuations

    def _check_unit(self, values: RowValues, table: AzimuthTable) -> None:
        """Warn of a diagram that has no unit and does not look like dB."""
        texts = table.values
        if ("0" in texts or "0.0" in texts) and "-" not in "".join(texts):  # spares nearly all rows the sums
            return
        unit = _likely_unit(texts)
        if unit is None:
            return
        if unit in GREATEST_SHARES:
            advice = Message(
                'in a map, shares of the power take unit = "power", and shares of the field unit = "{unit}"', unit=unit
            )
        else:
            advice = Message(
                'if they are attenuations with a minus sign, put unit = "{unit}" in the entry of a map', unit=unit
            )
        message, place = Message("the diagram does not look like attenuations in dB"), values.place(table.indexes[0])
        self._hints["unit"] = finding("wrong-unit", message, advice, at=place, severity="warning")

    def check_powers(self, values: RowValues) -> None:
        """Report a column that gives both powers to a row with one polarisation."""
        if "power" in self._hints or values.get("t_polar") not in ("H", "V"):
            return
        indexes = {key: index for key, _, index in values.lines[NOTICE]}
        index = indexes.get("t_erp_h_dbw")
        if isinstance(index, int) and index == indexes.get("t_erp_v_dbw"):
            message = Message("one column is mapped to both powers")
            advice = Message("write power in place of both entries: it gives the one that the row's t_polar calls for")
            self._hints["power"] = finding("needless-key", message, advice, at=values.place(index))

    def drop_zero_diagrams(self, values: RowValues) -> None:
        """Remove the diagrams of 36 zeros from a row whose antenna is, or will be derived as, not directional."""
        diagrams = [name for name in _DIAGRAMS if name in values.tables]
        zeros = [name for name in diagrams if _is_all_zeros(values.tables[name].values)]
        if not zeros:
            return
        directivity = values.get("t_ant_dir")
        if directivity == "ND" or (directivity is None and "t_ant_dir" in self._map.derive and zeros == diagrams):
            self._rows_with_zeros.append(values.place(None))
            for name in zeros:
                del values.tables[name]

    def derive(self, key: str, values: RowValues, type_name: str | None) -> None:
        """Add t_ant_dir or t_eff_hgtmax to a row that lacks it, if all that it follows from was read."""
        spec = notice_type(type_name)
        if values.get(key) is not None or spec is None or key not in spec.keys:
            return
        value = self._derive_directivity(values) if key == "t_ant_dir" else _greatest_height(values)
        if value:
            values.lines[NOTICE].append((key, value, None))

    def _derive_directivity(self, values: RowValues) -> str | None:
        if values.tables.keys() & _DIAGRAMS:
            return "D"
        if values.has_lost_diagram:
            return None
        needed = {f"ANT_DIAGR_{letter}" for letter in values.polarisations()}
        if self._diagrams_read and needed <= self._diagrams_read:
            return "ND"
        if "directivity" not in self._hints:
            self._hints["directivity"] = self._no_diagram_warning()
        return None if self._unread_diagram else "ND"

    def _no_diagram_warning(self) -> Finding:
        if self._unread_diagram:
            message = Message(
                "t_ant_dir is not derived: no diagram is read for t_polar, but {header} may begin one",
                header=quoted(self._unread_diagram),
            )
        else:
            message = Message("t_ant_dir is derived as ND only because no column is read as the diagram for t_polar")
        advice = Suggestion(
            'give the diagram an entry; or, if no antenna is directional, write t_ant_dir = "ND" under [constants]',
            on_page=Message("choose the diagram's columns; or, if no antenna is directional, the fixed value ND"),
        )
        return finding("assumed", message, advice, at=MAP_FILE, severity="warning")

    @cached_property
    def _unread_diagram(self) -> str | None:
        """The first header of unread columns that look like a diagram's."""
        read = self._binding.indexes()
        return first_of_numbered_headers(text for index, text in enumerate(self._table.headers) if index not in read)

    def findings(self) -> Iterator[Finding]:
        yield from self._hints.values()
        if self._clamped:
            message = Plural(
                "{count:,} attenuation in {rows} clamped to the limit",
                "{count:,} attenuations in {rows} clamped to the limit",
                sum(count for _, count in self._clamped),
                rows=Plural("{count:,} row", "{count:,} rows", len(self._clamped)),
            )
            yield finding("changed", message, at=self._clamped[0][0])
        if self._rows_with_zeros:
            message = Plural(
                "36 zeros are no diagram, and are left out of {count:,} notice with t_ant_dir = ND",
                "36 zeros are no diagram, and are left out of {count:,} notices with t_ant_dir = ND",
                len(self._rows_with_zeros),
            )
            yield finding("left-out", message, at=self._rows_with_zeros[0])


def _to_attenuations(entry: MapEntry, values: Sequence[str], type_name: str | None) -> tuple[list[str], int]:
    """Convert a diagram to dB, and count the values that were clamped. Raises CellFault for the diagram as a whole."""
    unit = entry.unit
    if not all(map(is_number, values)):
        if unit in ("", "dB"):
            return list(values), 0
        problem = Message(
            "the diagram in {unit} has a cell that is no number, so none of it can be converted", unit=unit
        )
        raise _diagram_fault(unit, problem)
    numbers, texts = [DECIMALS[value] for value in values], list(values)
    if unit == "dB-either-sign" and min(numbers) < 0:
        if max(numbers) > 0:
            problem = Message("the diagram in {unit} has both positive and negative values", unit=unit)
            raise _diagram_fault(unit, problem, Message("give all of a row the same sign"))
        numbers, texts = [abs(number) for number in numbers], [value.lstrip("+-") for value in values]
    elif unit == "gain":
        greatest = max(numbers)
        numbers = [greatest - number for number in numbers]
        texts = [format(number, "f") for number in numbers]
    elif unit in GREATEST_SHARES:
        numbers = _shares_to_decibels(unit, numbers)
        texts = [format(number, "f") for number in numbers]
    key, too_high = key_in_type("t_attn", type_name), []
    if entry.clamp and key and key.ranges and (limit := key.ranges[0].high):
        too_high = [index for index, number in enumerate(numbers) if number > Decimal(limit)]
        for index in too_high:
            texts[index] = limit
    if "Infinity" in texts:
        problem = Message("the diagram in {unit} has a cell of 0, which has no value in dB", unit=unit)
        raise _diagram_fault(unit, problem, Message("clamp = true makes it the type's limit"))
    return texts, len(too_high)


def _shares_to_decibels(unit: str, shares: list[Decimal]) -> list[Decimal]:
    greatest, limit = max(shares), GREATEST_SHARES[unit]
    if unit == "power" and min(shares) < 0:
        raise _diagram_fault(unit, Message("the diagram in {unit} has a negative value", unit=unit))
    if min(shares) < 0 or greatest > limit:
        problem = Message("the diagram in {unit} has values outside 0 to {limit}", unit=unit, limit=limit)
        raise _diagram_fault(unit, problem)
    if not greatest:
        return shares  # all zeros: no diagram
    factor = 10 if unit == "power" else 20  # power goes with the square of the field
    return [to_tenths(-factor * (share / greatest).log10()) if share else Decimal("Infinity") for share in shares]


def _diagram_fault(unit: str, problem: Message, advice: Text = "") -> CellFault:
    return CellFault(problem, advice, "bad-value", stand_in=f"({unit})")


def _likely_unit(values: Sequence[str]) -> str | None:
    """The unit that a diagram looks to be in, if that is not dB."""
    if not all(map(is_number, values)):
        return None
    numbers = [DECIMALS[value] for value in values]
    least, greatest = min(numbers), max(numbers)
    if least < 0 and greatest <= 0:
        return "dB-either-sign"
    if least > 0 and greatest <= 1:
        return "field"
    return "percent" if least >= 0 and greatest == 100 else None


def _is_all_zeros(diagram: Sequence[str]) -> bool:
    return len(diagram) == len(AZIMUTHS) and not "".join(diagram).strip("0.+-")


def _greatest_height(values: RowValues) -> str | None:
    heights = values.tables.get("ANT_HGT", _NO_TABLE).values
    return max(heights, key=Decimal) if len(heights) == len(AZIMUTHS) and all(map(is_number, heights)) else None


def first_of_numbered_headers(headers: Iterable[str]) -> str | None:
    """The first of many headers that differ only in their numbers, as those of a diagram do."""
    groups = defaultdict(list)
    for header in headers:
        if re.search("[0-9]", header):
            groups[re.sub("-?[0-9]+", "", header)].append(header)
    return next((group[0] for group in groups.values() if len(group) >= _FEWEST_AZIMUTHS), None)
