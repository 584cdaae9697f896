"""Tying a table's columns to keys: by the map's entries, and else by what their headers name."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from operator import itemgetter

from converter.formats.sheets.columns import NUMBER, PATH, Column, column_of
from converter.formats.sheets.grid.cells import Cell, CellFault, Formatted, is_blank, is_empty
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.maps.model import MapEntry, SheetMap, Variant, folded, is_like, key_of
from converter.formats.sheets.notices.stated_units import UnitConflict, conflict_above
from converter.formats.sheets.notices.tables import SheetTable
from converter.formats.sheets.notices.values import TWO_MEANINGS_OF_O, CellContext, cell_text, convert, translated
from converter.model.finding import Finding
from converter.model.kinds import COORDINATES
from converter.model.messages import quoted
from converter.model.names import NOTICE, TABLES, split_azimuth, table_keys
from converter.model.places import CellPlace
from converter.spec.codes import finding
from converter.spec.keys import KEYS
from converter.spec.nearest import nearest
from converter.typed.angles import side_of


@dataclass(eq=False, repr=False, slots=True)
class BoundEntry:
    entry: MapEntry
    indexes: tuple[int, ...]
    keys: tuple[str, ...] = ()  # of a table, one for each index
    conflict: UnitConflict | None = None  # between the entry and what stands above its columns


@dataclass(eq=False, repr=False)
class Binding:
    fields: list[BoundEntry] = field(default_factory=list)
    number_index: int | None = None
    path_index: int | None = None

    def indexes(self) -> set[int]:
        links = (index for index in (self.number_index, self.path_index) if index is not None)
        return {*links, *(index for each in self.fields for index in each.indexes)}


def spoken_for(table: SheetTable, sheet_map: SheetMap) -> set[int]:
    """The columns that the map names or ignores."""
    named = {index for header in sheet_map.headers() for index in table.find(header)}
    return named | _ignored(table, sheet_map)


def _ignored(table: SheetTable, sheet_map: SheetMap) -> set[int]:
    return {index for index, text in enumerate(table.headers) if any(is_like(text, each) for each in sheet_map.ignore)}


def bind(table: SheetTable, sheet_map: SheetMap, variant: Variant, section: str = "") -> Binding:
    """`section` is the one that the table's rows are, unless they are notices."""
    binding = Binding([each for entry in variant.entries for each in bind_entry(table, entry)])
    mapped = {
        header for each in sheet_map.variants for entry in each.entries if not entry.text for header in entry.headers
    }
    taken = {index for header in mapped for index in table.find(header)} | _ignored(table, sheet_map)
    free = {index: text for index, text in enumerate(table.headers) if index not in taken}
    by_name = {folded(text): index for index, text in free.items()}
    binding.number_index = by_name.get(NUMBER)
    binding.path_index = by_name.get(PATH) if table.sheet and NUMBER in by_name else None
    is_further = bool(section) or binding.path_index is not None
    columns = {index: _column(text, section, is_further) for index, text in free.items() if text}
    binding.fields += named_fields({index: column for index, column in columns.items() if column}, table.headers)
    for each in binding.fields:
        each.conflict = conflict_above(table, each.indexes, each.entry) if each.indexes else None
    return binding


def _column(header: str, section: str, is_further: bool) -> Column | None:
    column = column_of(header, on_further_sheet=is_further)
    if section in TABLES and (own := column_of(f"{section}.{header}")) and split_azimuth(own.key)[1] is not None:
        return own._replace(section=NOTICE)  # on the sheet ANT_HGT, a header may be just the azimuth
    return column


def bind_entry(table: SheetTable, entry: MapEntry) -> Iterator[BoundEntry]:
    found = [table.find(header) for header in entry.headers]
    if entry.is_table:
        keys = {at: key for key, indexes in zip(table_keys(entry.target.key), found, strict=True) for at in indexes}
        yield from [BoundEntry(entry, tuple(keys), tuple(keys.values()))] if keys else []
    elif len(found) == 1 and not entry.text:  # a header that stands twice repeats its key
        yield from (BoundEntry(entry, (index,)) for index in found[0])
    elif all(found):
        yield BoundEntry(entry, tuple(indexes[0] for indexes in found))


def named_fields(columns: dict[int, Column], headers: list[str]) -> Iterator[BoundEntry]:
    """For headers that name a key. The columns of an azimuth table become one field, which reads far faster."""
    tables: dict[Column, dict[int, str]] = defaultdict(dict)
    for index, column in columns.items():
        name, azimuth = split_azimuth(column.key)
        if azimuth is not None and TABLES.get(column.section) == name:
            tables[Column(column.section, name)][index] = column.key
        else:
            yield BoundEntry(MapEntry(column, (headers[index],)), (index,))
    for target, keys in tables.items():
        yield BoundEntry(MapEntry(target, (), is_table=True), tuple(keys), tuple(keys.values()))


def unknown_columns(table: SheetTable, understood: set[int]) -> Iterator[Finding]:
    for index in sorted(set(range(len(table.headers))) - understood):
        if (row := next((row for row in table.rows if not is_blank(row.cells[index])), None)) is None:
            continue
        text, origin = table.headers[index], table.source_columns[index]
        likely = nearest(f"t_{folded(text).removeprefix('t_')}", KEYS) if text else None
        advice = (f"did you mean {likely}? " if likely else "") + "--map names a column's key, or ignores it"
        if "attn" in folded(text):
            advice = "say which diagram it is, as in ANT_DIAGR_V.t_attn@azm000, or use --map"
        what = f"the column {quoted(text)}" if text else "a column without a header"
        is_own_header = text and not origin.part
        place = CellPlace(origin.sheet, table.header_row, origin.column) if is_own_header else table.place(row, index)
        yield finding("unknown-column", f"{what} is not understood, and is not read", advice, at=place)


CellResult = str | CellFault | None  # None for an empty cell

_MAX_REMEMBERED = 8192


class _Results(dict[Cell, CellResult]):
    def __init__(self, read: Callable[[Cell], CellResult]) -> None:
        self._read = read

    def __missing__(self, cell: Cell) -> CellResult:
        result = self._read(cell)
        if len(self) < _MAX_REMEMBERED:
            self[cell] = result
        return result


class EntryReader:
    def __init__(self, field: BoundEntry, context: CellContext) -> None:
        self.field, self.entry, self.target = field, field.entry, field.entry.target
        key = key_of(self.target)
        self.is_coordinate = bool(key and key.kind in COORDINATES)
        self.context = context
        self._name = key.name if key and self.target.key[0] == "=" else self.target.key
        self._is_single = len(field.indexes) == 1 and not self.entry.text
        self._has_parts = self.is_coordinate and len(field.indexes) > 1 and not self.entry.text
        self._pick = (
            itemgetter(*field.indexes, *field.indexes[:1]) if field.indexes else lambda _: [None]
        )  # always a tuple
        self._results: dict[str | None, _Results] = {}
        self._formatted: dict[tuple[str | None, float, str, str | None], CellResult] = {}

    def cell(self, cells: list[Cell]) -> Cell:
        """The field's one cell; or the one that its text or its parts add up to, without their hemisphere."""
        if self._is_single:
            return cells[self.field.indexes[0]]
        own = self.cells(cells)
        if own and is_empty(own):
            return None
        try:
            return self._built(own) if self.entry.text else _angle_of_parts(own)
        except CellFault as fault:
            return fault

    def cells(self, cells: list[Cell]) -> list[Cell]:
        return list(self._pick(cells)[:-1])

    def value(self, cell: Cell, type_name: str | None) -> CellResult:
        if isinstance(cell, Formatted):
            shown_as = (type_name, cell, cell.code, cell.text)
            if shown_as not in self._formatted:
                if len(self._formatted) >= _MAX_REMEMBERED:
                    self._formatted.clear()
                self._formatted[shown_as] = self._converted(cell, type_name)
            return self._formatted[shown_as]
        if type(cell) not in (str, float):  # equal cells of other types may show differently
            return self._converted(cell, type_name)
        return self._results_for(type_name)[cell]

    def coordinate(self, cells: list[Cell], type_name: str | None, other_coordinate: Cell) -> CellResult:
        cell = self.cell(cells)
        if not self._has_parts:
            return self._converted(cell, type_name, other_coordinate)
        if cell is None or isinstance(cell, CellFault):
            return cell
        try:
            context = self.context._replace(type_name=type_name, other_coordinate=other_coordinate)
            return convert(self.field, self._name, cell, context, self._side(self.cells(cells)))
        except CellFault as fault:
            return fault.with_traceback(None)

    def values(self, cells: list[Cell], type_name: str | None) -> list[CellResult]:
        """The value of each of a table's cells."""
        own = self._pick(cells)[:-1]
        types = set(map(type, own))
        if bool in types or Formatted in types:  # TRUE would be remembered as 1, and 50 W as 50 kW
            return [self.value(cell, type_name) for cell in own]
        return list(map(self._results_for(type_name).__getitem__, own))

    def _results_for(self, type_name: str | None) -> _Results:
        if type_name not in self._results:
            self._results[type_name] = _Results(lambda cell: self._converted(cell, type_name))
        return self._results[type_name]

    def _converted(self, cell: Cell, type_name: str | None, other_coordinate: Cell = None) -> CellResult:
        try:
            context = self.context._replace(type_name=type_name, other_coordinate=other_coordinate)
            return convert(self.field, self._name, translated(self.entry, cell), context)
        except CellFault as fault:
            return fault.with_traceback(None)

    def _built(self, cells: list[Cell]) -> str:
        if self.is_coordinate and self.context.habits and any(map(is_blank, cells)):
            _require_no_gap(cells, self.context.habits.holds_numbers)
        first, *pieces = self.entry.text
        return first + "".join(shown(cell) + piece for cell, piece in zip(cells, pieces, strict=True))

    def _side(self, parts: list[Cell]) -> str:
        """The hemisphere that the last of two or four parts gives. Empty if there is none but the entry's own."""
        if len(parts) == 3:
            return ""
        text = shown(translated(self.entry, parts[-1]))
        if not text and self.entry.hemisphere:
            return ""
        if side := side_of(text, self.context.habits.texts if self.context.habits else ()):
            return side
        if text.upper().rstrip(".") == "O":
            advice = 'give its entry values = { O = "W" } or values = { O = "E" }'
            raise CellFault(TWO_MEANINGS_OF_O, advice, "ambiguous-value", stand_in=_in_a_row(parts))
        advice = "a hemisphere is N, S, E or W; values in its entry translates any other, also an empty cell"
        if len(parts) == 2 and text[:1].isdigit():
            advice += '. For degrees and minutes, write text = "{Degrees} {Minutes}" in place of parts'
        raise CellFault(
            f"the parts {quoted(_in_a_row(parts))} name no hemisphere", advice, "bad-value", stand_in=_in_a_row(parts)
        )


def _angle_of_parts(parts: list[Cell]) -> Cell:
    angle = parts[:1] if len(parts) == 2 else parts[:3]
    for cell in angle:
        if isinstance(cell, CellFault):
            raise cell
    if any(map(is_blank, angle)):
        advice = "give the angle" if len(angle) == 1 else "it needs degrees, minutes and seconds"
        raise _no_coordinate(parts, advice)
    if len(angle) == 1:
        return angle[0]
    return " ".join(cell_text(cell, KEYS["t_attn"]).rstrip("°'′\"″") for cell in angle)


def _require_no_gap(parts: list[Cell], holds_numbers: list[bool]) -> None:
    """Without its degrees, an angle's minutes would be read as those. A sign or the last part may be empty."""
    is_empty_number = [is_blank(cell) for cell, is_number in zip(parts, holds_numbers, strict=True) if is_number]
    if is_empty_number != sorted(is_empty_number):
        raise _no_coordinate(parts, "fill in the empty one, also if it is 0")


def _no_coordinate(parts: list[Cell], advice: str) -> CellFault:
    text = _in_a_row(parts)
    return CellFault(f"the parts {quoted(text)} are no coordinate", advice, "bad-value", stand_in=text)


def _in_a_row(parts: list[Cell]) -> str:
    return " | ".join(map(label, parts))
