"""Tying a table's columns to keys: by the map's entries, and else by what their headers name."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from converter.formats.sheets.columns import NUMBER, PATH, Column, column_of
from converter.formats.sheets.grid.cells import is_blank
from converter.formats.sheets.maps.model import Entry, SheetMap, Variant, folded, is_like
from converter.formats.sheets.notices.stated_units import Conflict, conflict_above
from converter.formats.sheets.notices.tables import Table
from converter.model.finding import Finding
from converter.model.messages import quoted
from converter.model.names import NOTICE, TABLES, split_azimuth, table_keys
from converter.model.places import CellPlace
from converter.spec.codes import finding
from converter.spec.keys import KEYS
from converter.spec.nearest import nearest


@dataclass(eq=False, repr=False, slots=True)
class Field:
    entry: Entry
    indexes: tuple[int, ...]
    keys: tuple[str, ...] = ()  # of a table, one for each index
    conflict: Conflict | None = None  # between the entry and what stands above its columns


@dataclass(eq=False, repr=False)
class Binding:
    fields: list[Field] = field(default_factory=list)
    number_index: int | None = None
    path_index: int | None = None

    def indexes(self) -> set[int]:
        links = (index for index in (self.number_index, self.path_index) if index is not None)
        return {*links, *(index for each in self.fields for index in each.indexes)}


def spoken_for(table: Table, sheet_map: SheetMap) -> set[int]:
    """The columns that the map names or ignores."""
    named = {index for header in sheet_map.headers() for index in table.find(header)}
    return named | _ignored(table, sheet_map)


def _ignored(table: Table, sheet_map: SheetMap) -> set[int]:
    return {index for index, text in enumerate(table.headers) if any(is_like(text, each) for each in sheet_map.ignore)}


def bind(table: Table, sheet_map: SheetMap, variant: Variant, section: str = "") -> Binding:
    """`section` is the one that the table's rows are, unless they are notices."""
    binding = Binding([each for entry in variant.entries for each in mapped_fields(table, entry)])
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


def mapped_fields(table: Table, entry: Entry) -> Iterator[Field]:
    found = [table.find(header) for header in entry.headers]
    if entry.is_table:
        keys = {at: key for key, indexes in zip(table_keys(entry.target.key), found, strict=True) for at in indexes}
        yield from [Field(entry, tuple(keys), tuple(keys.values()))] if keys else []
    elif len(found) == 1 and not entry.text:  # a header that stands twice repeats its key
        yield from (Field(entry, (index,)) for index in found[0])
    elif all(found):
        yield Field(entry, tuple(indexes[0] for indexes in found))


def named_fields(columns: dict[int, Column], headers: list[str]) -> Iterator[Field]:
    """For headers that name a key. The columns of an azimuth table become one field, which reads far faster."""
    tables: dict[Column, dict[int, str]] = defaultdict(dict)
    for index, column in columns.items():
        name, azimuth = split_azimuth(column.key)
        if azimuth is not None and TABLES.get(column.section) == name:
            tables[Column(column.section, name)][index] = column.key
        else:
            yield Field(Entry(column, (headers[index],)), (index,))
    for target, keys in tables.items():
        yield Field(Entry(target, (), is_table=True), tuple(keys), tuple(keys.values()))


def unknown_columns(table: Table, understood: set[int]) -> Iterator[Finding]:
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
