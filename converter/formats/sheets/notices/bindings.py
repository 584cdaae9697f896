"""Which cells give which key: tying a table's columns to entries, and picking an entry's cells out of each row.

A column is tied to the entry of the map that names it, and else to the key that its own header names.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import itemgetter

from converter.formats.sheets.columns import NUMBER, PATH, Column, column_of
from converter.formats.sheets.grid.cells import (
    Cell,
    CellFault,
    FormattedNumber,
    cell_label,
    is_blank,
    is_empty,
    shown_text,
)
from converter.formats.sheets.map_file import POWER, MapEntry, SheetMap, Variant, folded, is_like, key_of
from converter.formats.sheets.notices.stated_units import UnitConflict, conflict_in_headers
from converter.formats.sheets.notices.tables import MAP_FILE, CellIndex, SheetTable
from converter.formats.sheets.notices.values import CellContext, cell_text, convert_cell, translate
from converter.model.finding import Finding
from converter.model.kinds import COORDINATES
from converter.model.messages import Message, quoted
from converter.model.names import NOTICE, TABLES, split_azimuth, table_keys
from converter.model.places import CellPlace
from converter.model.suggestions import Suggestion
from converter.spec.codes import finding
from converter.spec.files import nearest
from converter.spec.keys import KEYS
from converter.typed.angles import side_of

CellResult = str | CellFault | None  # None for an empty cell

_MAX_REMEMBERED = 8192


@dataclass(eq=False, repr=False, slots=True)
class BoundEntry:
    """An entry, with the columns of one table that it reads."""

    entry: MapEntry
    indexes: tuple[int, ...]
    keys: tuple[str, ...] = ()  # of an azimuth table, one for each index
    conflict: UnitConflict | None = None  # between the entry and what stands above its columns


@dataclass(eq=False, repr=False)
class Binding:
    """All that is read from one table."""

    entries: list[BoundEntry]
    number_index: int | None = None  # of the column NUMBER
    path_index: int | None = None  # of the column PATH

    def indexes(self) -> set[int]:
        links = (index for index in (self.number_index, self.path_index) if index is not None)
        return {*links, *(index for bound in self.entries for index in bound.indexes)}


def bind_table(table: SheetTable, sheet_map: SheetMap, variant: Variant, section: str = "") -> Binding:
    """Tie the table's columns to entries. `section` is the one that its rows are, unless they are notices."""
    binding = Binding([bound for entry in variant.entries for bound in bind_entry(table, entry)])
    mapped = (entry for each in sheet_map.variants for entry in each.entries if not entry.text)
    taken = table.find_all(header for entry in mapped for header in entry.headers)
    taken |= ignored_columns(table, sheet_map.ignore)
    free = {index: header for index, header in enumerate(table.headers) if index not in taken}
    by_name = {folded(header): index for index, header in free.items()}
    binding.number_index = by_name.get(NUMBER)
    if table.sheet and NUMBER in by_name:
        binding.path_index = by_name.get(PATH)
    is_further = bool(section) or binding.path_index is not None
    columns = {index: _parse_header(header, section, is_further) for index, header in free.items() if header}
    binding.entries += bind_key_headers({index: column for index, column in columns.items() if column}, table.headers)
    for bound in binding.entries:
        if bound.indexes:
            bound.conflict = conflict_in_headers(table, bound.indexes, bound.entry)
    return binding


def bind_entry(table: SheetTable, entry: MapEntry) -> Iterator[BoundEntry]:
    """Tie one entry of a map to its columns. Gives nothing if the table lacks them."""
    found = [table.find(header) for header in entry.headers]
    if entry.is_table:
        keys = {at: key for key, indexes in zip(table_keys(entry.target.key), found, strict=True) for at in indexes}
        if keys:
            yield BoundEntry(entry, tuple(keys), tuple(keys.values()))
    elif len(found) == 1 and not entry.text:  # a header that stands twice repeats its key
        yield from (BoundEntry(entry, (index,)) for index in found[0])
    elif all(found):
        yield BoundEntry(entry, tuple(indexes[0] for indexes in found))


def bind_key_headers(columns: dict[int, Column], headers: list[str]) -> Iterator[BoundEntry]:
    """Make entries for the headers that name a key. An azimuth table gets just one, which reads far faster."""
    tables: dict[Column, dict[int, str]] = defaultdict(dict)
    for index, column in columns.items():
        name, azimuth = split_azimuth(column.key)
        if azimuth is not None and TABLES.get(column.section) == name:
            tables[Column(column.section, name)][index] = column.key
        else:
            yield BoundEntry(MapEntry(column, (headers[index],)), (index,))
    for target, keys in tables.items():
        yield BoundEntry(MapEntry(target, (), is_table=True), tuple(keys), tuple(keys.values()))


def _parse_header(header: str, section: str, is_further: bool) -> Column | None:
    if section in TABLES and (own := column_of(f"{section}.{header}")) and split_azimuth(own.key)[1] is not None:
        return own._replace(section=NOTICE)  # on the sheet ANT_HGT, a header may be just the azimuth
    return column_of(header, on_further_sheet=is_further)


def ignored_columns(table: SheetTable, ignore: list[str]) -> set[int]:
    """A draft lists hundreds of headers there, so only the real patterns are matched one by one."""
    names = set(map(folded, ignore))
    patterns = [name for name in names if "*" in name or "?" in name]
    return {
        index
        for index, text in enumerate(table.headers)
        if folded(text) in names or any(is_like(text, pattern) for pattern in patterns)
    }


def check_unread_columns(table: SheetTable, sheet_map: SheetMap, read: set[int]) -> Iterator[Finding]:
    """Report each column that has values but is not read, unless the map names or ignores it."""
    named = table.find_all(sheet_map.headers())
    for index in sorted(set(range(len(table.headers))) - read - named - ignored_columns(table, sheet_map.ignore)):
        row = next((row for row in table.rows if not is_blank(row.cells[index])), None)
        if row is None:
            continue
        header, source, place = table.headers[index], table.source_columns[index], table.place(row, index)
        if header:
            message = Message("the column {header} is not understood, and is not read", header=quoted(header))
        else:
            message = Message("a column without a header is not understood, and is not read")
        if header and source.table_index == 0:
            place = CellPlace(source.sheet, table.header_row, source.column)
        yield finding("unknown-column", message, _advice_on_header(header), at=place)


def _advice_on_header(header: str) -> Message:
    if "attn" in folded(header):
        return Suggestion(
            "say which diagram it is, as in ANT_DIAGR_V.t_attn@azm000, or use --map",
            on_page=Message("say which diagram it is, as in ANT_DIAGR_V.t_attn@azm000, or use a map"),
        )
    if header and (likely := nearest(f"t_{folded(header).removeprefix('t_')}", KEYS)):
        on_page = Message("did you mean {key}? A map names a column's key, or ignores it", key=likely)
        return Suggestion("did you mean {key}? --map names a column's key, or ignores it", key=likely, on_page=on_page)
    on_page = Message("a map names a column's key, or ignores it")
    return Suggestion("--map names a column's key, or ignores it", on_page=on_page)


# Reading an entry's cells


class _RememberedResults(dict[Cell, CellResult]):
    def __init__(self, convert: Callable[[Cell], CellResult]) -> None:
        self._convert = convert

    def __missing__(self, cell: Cell) -> CellResult:
        result = self._convert(cell)
        if len(self) < _MAX_REMEMBERED:
            self[cell] = result
        return result


class EntryReader:
    """Reads the cells of one entry, row after row. Most values recur, so each is converted only once."""

    def __init__(self, bound: BoundEntry, context: CellContext) -> None:
        self.entry, self.target, self.context = bound.entry, bound.entry.target, context
        self.indexes, self.keys = bound.indexes, bound.keys
        self.first_index: CellIndex = self.indexes[0] if self.indexes else MAP_FILE
        key = key_of(self.target)
        self.is_coordinate = bool(key and key.kind in COORDINATES)
        self._key_name = key.name if key and self.target == POWER else self.target.key
        self._is_single = len(self.indexes) == 1 and not self.entry.text
        self._has_parts = self.is_coordinate and len(self.indexes) > 1 and not self.entry.text
        self._pick_several = itemgetter(*self.indexes) if len(self.indexes) > 1 else None
        self._results: dict[str | None, _RememberedResults] = {}  # by notice type
        self._formatted_results: dict[tuple[str | None, float, str, str | None], CellResult] = {}

    def pick_cells(self, row: list[Cell]) -> list[Cell]:
        if self._pick_several:
            return list(self._pick_several(row))
        return [row[index] for index in self.indexes]

    def pick_cell(self, row: list[Cell]) -> Cell:
        """Give the entry's one cell; or the one that its text or its parts add up to, without their hemisphere."""
        if self._is_single:
            return row[self.indexes[0]]
        cells = self.pick_cells(row)
        if cells and is_empty(cells):
            return None
        try:
            return self._fill_in_text(cells) if self.entry.text else _join_parts(cells)
        except CellFault as fault:
            return fault

    def read_value(self, cell: Cell, type_name: str | None) -> CellResult:
        if isinstance(cell, FormattedNumber):
            shown_as = (type_name, cell, cell.code, cell.text)
            if shown_as not in self._formatted_results:
                if len(self._formatted_results) >= _MAX_REMEMBERED:
                    self._formatted_results.clear()
                self._formatted_results[shown_as] = self._convert(cell, type_name)
            return self._formatted_results[shown_as]
        if type(cell) not in (str, float):  # equal cells of other types may show differently
            return self._convert(cell, type_name)
        return self._results_for(type_name)[cell]

    def read_table(self, row: list[Cell], type_name: str | None) -> list[CellResult]:
        cells = self.pick_cells(row)
        types = set(map(type, cells))
        if bool in types or FormattedNumber in types:  # TRUE would be remembered as 1, and 50 W as 50 kW
            return [self.read_value(cell, type_name) for cell in cells]
        return list(map(self._results_for(type_name).__getitem__, cells))

    def read_coordinate(self, cell: Cell, row: list[Cell], type_name: str | None, other: Cell) -> CellResult:
        """The result is not remembered, since it may depend on `other`, the row's other coordinate."""
        if not self._has_parts:
            return self._convert(cell, type_name, other)
        if cell is None or isinstance(cell, CellFault):
            return cell
        try:
            context = self.context._replace(type_name=type_name, other_coordinate=other)
            return convert_cell(self.entry, self._key_name, cell, context, self._read_hemisphere(self.pick_cells(row)))
        except CellFault as fault:
            return fault.with_traceback(None)

    def _results_for(self, type_name: str | None) -> _RememberedResults:
        if type_name not in self._results:
            self._results[type_name] = _RememberedResults(lambda cell: self._convert(cell, type_name))
        return self._results[type_name]

    def _convert(self, cell: Cell, type_name: str | None, other_coordinate: Cell = None) -> CellResult:
        try:
            context = self.context._replace(type_name=type_name, other_coordinate=other_coordinate)
            return convert_cell(self.entry, self._key_name, translate(self.entry, cell), context)
        except CellFault as fault:
            return fault.with_traceback(None)

    def _fill_in_text(self, cells: list[Cell]) -> str:
        if self.is_coordinate and self.context.habits and any(map(is_blank, cells)):
            _require_no_gap(cells, self.context.habits.holds_numbers)
        first, *pieces = self.entry.text
        return first + "".join(shown_text(cell) + piece for cell, piece in zip(cells, pieces, strict=True))

    def _read_hemisphere(self, parts: list[Cell]) -> str:
        """Read the last of two or four parts. Gives "" if there is no hemisphere but the entry's own."""
        if len(parts) == 3:
            return ""
        text = shown_text(translate(self.entry, parts[-1]))
        if not text and self.entry.hemisphere:
            return ""
        if hemisphere := side_of(text, self.context.habits.texts if self.context.habits else ()):
            return hemisphere
        stand_in = _side_by_side(parts)
        if text.upper().rstrip(".") == "O":
            problem = Message("O is west in French and Spanish, but east in German and Dutch")
            advice = Message(
                "give its entry {west} or {east}", west='values = { O = "W" }', east='values = { O = "E" }'
            )
            raise CellFault(problem, advice, "ambiguous-value", stand_in=stand_in)
        if len(parts) == 2 and text[:1].isdigit():
            advice = Message(
                "a hemisphere is N, S, E or W; values in its entry translates any other, also an empty cell. "
                "For degrees and minutes, write {example} in place of parts",
                example='text = "{Degrees} {Minutes}"',
            )
        else:
            advice = Message(
                'a hemisphere is N, S, E or W; "values" in its entry translates any other, also an empty cell'
            )
        problem = Message("the parts {parts} name no hemisphere", parts=quoted(stand_in))
        raise CellFault(problem, advice, "bad-value", stand_in=stand_in)


def _join_parts(parts: list[Cell]) -> Cell:
    """Make one cell of the parts of a coordinate. Of two or four parts, the last is the hemisphere and is left out."""
    angle = parts[:1] if len(parts) == 2 else parts[:3]
    for cell in angle:
        if isinstance(cell, CellFault):
            raise cell
    if len(angle) == 1:
        if is_blank(angle[0]):
            raise _no_coordinate(parts, Message("give the angle"))
        return angle[0]
    if any(map(is_blank, angle)):
        raise _no_coordinate(parts, Message("it needs degrees, minutes and seconds"))
    any_decimal_key = KEYS["t_attn"]  # so that each part keeps the decimals that its format hides
    return " ".join(cell_text(cell, any_decimal_key).rstrip("°'′\"″") for cell in angle)


def _require_no_gap(parts: list[Cell], holds_numbers: list[bool]) -> None:
    """Without its degrees, an angle's minutes would be read as those. A sign or the last part may be empty."""
    is_empty_number = [is_blank(cell) for cell, is_number in zip(parts, holds_numbers, strict=True) if is_number]
    if is_empty_number != sorted(is_empty_number):
        raise _no_coordinate(parts, Message("fill in the empty one, also if it is 0"))


def _no_coordinate(parts: list[Cell], advice: Message) -> CellFault:
    text = _side_by_side(parts)
    problem = Message("the parts {parts} are no coordinate", parts=quoted(text))
    return CellFault(problem, advice, "bad-value", stand_in=text)


def _side_by_side(parts: list[Cell]) -> str:
    return " | ".join(map(cell_label, parts))
