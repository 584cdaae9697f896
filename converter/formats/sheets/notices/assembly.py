"""From tables to the sections of one file: a HEAD, the notices, and a TAIL.

A row is a notice, unless it is left out, or stands on a further sheet and is a section of a notice on another.
Records, which are rows without a sheet, are put together here too.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from converter.formats.common.cleaning import char_set_finding
from converter.formats.common.context import Reading
from converter.formats.common.coverage import RuledOutRow
from converter.formats.sheets.columns import INLINE, NUMBER, PATH, Column, column_of
from converter.formats.sheets.grid.cells import Cell, CellFault, cell_label, is_blank
from converter.formats.sheets.map_file import SheetMap, Variant, folded, is_like
from converter.formats.sheets.notices.bindings import Binding, bind_key_headers, bind_table, check_unread_columns
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.tables import CellIndex, CountedRows, Row, SheetTable
from converter.model import limits
from converter.model.finding import Finding
from converter.model.kinds import is_number
from converter.model.messages import Message, Plural, quoted, sentences
from converter.model.names import CHAR_SET, COUNT, HEAD, NOTICE, TAIL, upper
from converter.model.places import JsonPath, Place, place_name
from converter.model.section import Origin, Section
from converter.spec.codes import finding
from converter.spec.notice_types import Role, role_of

# The sections that a sheet may be named after, each with the one that it lies in.
_PARENTS = {**dict.fromkeys((*INLINE, "POINT", "ANTENNA"), ""), "RX_STATION": "ANTENNA", "TX_STATION": "ANTENNA"}
_ID = "t_adm_ref_id"
_FIXED_BY_TEMPLATES = ("t_notice_type", "t_fragment", "t_action")
_POINT_KEYS = ("t_lat", "t_long")
_FILL_IN_FREQUENCY = Message(
    "fill it in; if that is closed, write closed there, and rule that out under [drop] with {each} in the header"
)
_PATH_STEP = re.compile(r"([^/\[\]]+)(?:\[([1-9][0-9]{0,6})\])?")


@dataclass(slots=True)
class RowSection:
    """The section that a row has become, and what was found about it."""

    section: Section
    number: str  # from the column NUMBER
    findings: list[Finding]
    refusals: list[Finding]
    reported_cells: set[Place]
    # The sections attached from further sheets, by the id of their parent and their name.
    children: dict[tuple[int, str], list[Section]] = field(default_factory=lambda: defaultdict(list))


class FurtherRow(NamedTuple):
    row: RowSection
    path: str  # from the column PATH; or empty, if the sheet's name says what the row is
    name: str


class _Omission(Enum):
    """Why a row is not read, or only in part."""

    FILTERED = auto()
    EMPTY = auto()
    ONLY_TEMPLATE = auto()
    NO_FREQUENCY = auto()
    VARIANT_WITHOUT_FREQUENCY = auto()


class Assembly:
    """Holds the whole workbook, since a notice's points are on another sheet. Its size is limited for that reason."""

    def __init__(self, reading: Reading, sheet_map: SheetMap, most_notices: float = math.inf) -> None:
        """The notices after the first `most_notices` are only counted."""
        self._reading, self._map, self._most_notices = reading, sheet_map, most_notices
        self.notice_count = 0
        self._notices: list[RowSection] = []
        self._further_rows: list[FurtherRow] = []
        self._head_and_tail = HeadAndTail(reading)

    def add_table(self, table: SheetTable) -> None:
        name = section_name(table, self._map)
        bindings = [bind_table(table, self._map, variant, name) for variant in self._map.variants]
        is_further = bool(name) or bindings[0].path_index is not None
        variants = self._map.variants[:1] if is_further else self._map.variants
        readers = [
            RowReader(self._reading, table, binding, self._map, variant, is_further=is_further)
            for binding, variant in zip(bindings, variants, strict=False)
        ]
        read = {index for binding in bindings for index in binding.indexes()}
        typed = sorted(read if is_further else read - _template_columns(bindings[0]))
        shared = set.intersection(*(binding.indexes() for binding in bindings))
        own_columns = {reader: reader.binding.indexes() - shared for reader in readers}

        omitted: dict[_Omission, list[int]] = defaultdict(list)
        filtered: list[tuple[RowReader, Row]] = []
        for row in table.rows:
            kept = [reader for reader in readers if _passes_filters(table, row, reader.variant, self._reading)]
            filtered += [(reader, row) for reader in readers if reader not in kept and _has_values(row, typed)]
            if not kept:
                omitted[_Omission.FILTERED].append(row.number)
                if _is_filter_unknown(table, row, self._map):
                    self._reading.note(*table.join_findings[row.number])
                continue
            if not _has_values(row, typed):
                omitted[_Omission.ONLY_TEMPLATE if _has_values(row, read) else _Omission.EMPTY].append(row.number)
                continue
            wanted = [reader for reader in kept if not self._map.has_each or is_further or reader.has_frequency(row)]
            self._record_missing_frequencies(table, row, [reader for reader in kept if reader not in wanted])
            for reader in wanted:
                self._add_row(reader, row, name, table.join_findings.get(row.number, []))
            if not wanted:
                omitted[_Omission.NO_FREQUENCY].append(row.number)
            elif any(_has_values(row, own_columns[reader]) for reader in kept if reader not in wanted):
                omitted[_Omission.VARIANT_WITHOUT_FREQUENCY].append(row.number)

        self._reading.note(*check_unread_columns(table, self._map, read))
        for omission, numbers in omitted.items():
            rows = CountedRows(table.sheet, numbers)
            code = "left-out" if omission is _Omission.ONLY_TEMPLATE else "skipped-rows"
            self._reading.note(finding(code, _describe_omission(omission, rows), at=rows.place))
        for reader in readers:
            self._reading.note(*reader.radiation.findings())
        if not is_further:
            self._reading.coverage.scopes.update(reader.scope() for reader in readers)
            self._record_filtered_rows(table, filtered)
            self._record_rows_without_frequency(table, omitted)

    def _record_filtered_rows(self, table: SheetTable, filtered: list[tuple[RowReader, Row]]) -> None:
        """A value that rules a row out is evidence that its station is closed. An empty cell is none."""
        coverage, rows_by_empty_column = self._reading.coverage, defaultdict(list)
        for reader, row in filtered:
            failed = [index for index, _, is_passed in _test_filters(table, row, reader.variant) if not is_passed]
            filled = [index for index in failed if not is_blank(row.cells[index])]
            identifier = reader.identifier(row)
            if filled and identifier:
                ruled_out = RuledOutRow(table.place(row), table.headers[filled[0]], cell_label(row.cells[filled[0]]))
                coverage.ruled_out.setdefault(identifier, ruled_out)
            elif not filled and sum(not is_blank(cell) for cell in row.cells) > 1:
                if not self._map.has_each or reader.has_frequency(row):
                    rows_by_empty_column[failed[0]].append(row.number)
            elif identifier:  # most likely a heading or a footnote
                only = Message("{row} has {name} and nothing else", row=place_name(table.place(row)), name=identifier)
                coverage.unread_stations[identifier] = sentences(only, Message("fill in the row"))
        for index, numbers in rows_by_empty_column.items():
            rows = CountedRows(table.sheet, numbers)
            cause = Plural(
                "{rows} is left out for an empty cell under {header}",
                "{rows} are left out for an empty cell under {header}",
                len(rows),
                rows=rows.name,
                header=quoted(table.headers[index]),
            )
            is_joined = table.source_columns[index].table_index > 0
            advice = Message("give each one partner in the joined table, with that column filled in")
            coverage.unread.append(sentences(cause, advice if is_joined else Message("fill in that column")))

    def _record_missing_frequencies(self, table: SheetTable, row: Row, readers: list[RowReader]) -> None:
        """Under "each", an empty frequency is usual. It matters only if ITU holds that identifier."""
        for identifier in filter(None, (reader.identifier(row) for reader in readers)):
            cause = Message("{row} has no frequency for {name}", row=place_name(table.place(row)), name=identifier)
            self._reading.coverage.unread_stations[identifier] = sentences(cause, _FILL_IN_FREQUENCY)

    def _record_rows_without_frequency(self, table: SheetTable, omitted: dict[_Omission, list[int]]) -> None:
        for omission in (_Omission.NO_FREQUENCY, _Omission.VARIANT_WITHOUT_FREQUENCY):
            if rows := CountedRows(table.sheet, omitted.get(omission, [])):
                self._reading.coverage.unread.append(sentences(_describe_omission(omission, rows), _FILL_IN_FREQUENCY))

    def _add_row(self, reader: RowReader, row: Row, name: str, join_findings: list[Finding]) -> None:
        """`name` is that of the section that the sheet is named after, if any."""
        if not name and reader.binding.path_index is None:
            self.notice_count += 1
            if self.notice_count > self._most_notices:
                return
        values, binding = reader.read(row), reader.binding
        sections = values.build_sections()
        own = sections.pop(NOTICE)
        if name in (HEAD, TAIL):
            own.name, sections[name] = name, own
        refusals = [*values.refusals, *self._head_and_tail.take_from(sections)]
        own.sections = list(sections.values())
        if name in (HEAD, TAIL):
            self._reading.note(*values.findings)
            for child in own.sections:
                message = Message(
                    "<{section}> is left out, since it belongs to a notice, and the sheet is {sheet}",
                    section=child.name,
                    sheet=name,
                )
                self._reading.note(finding("left-out", message, at=child._origin.place, severity="warning"))
            for refusal in refusals:
                self._reading.refuse(refusal)
            return
        findings = [*map(replace, join_findings), *values.findings]  # copies, since a row may give several notices
        section = RowSection(own, _text_at(row, binding.number_index), findings, refusals, values.reported_cells)
        if name or binding.path_index is not None:
            self._further_rows.append(FurtherRow(section, _text_at(row, binding.path_index), name or "POINT"))
        else:
            self._notices.append(section)

    def sections(self) -> Iterator[Section]:
        _attach_further_rows(self._further_rows, self._notices, self._reading)
        if all(is_number(notice.number) for notice in self._notices):
            self._notices.sort(key=lambda notice: Decimal(notice.number))
        if not self._reading.options.carry_on:  # refuse before any notice is handed on
            for notice in self._notices:
                for refusal in notice.refusals:
                    self._reading.refuse(refusal)
        yield self._head_and_tail.head
        for notice in self._notices:
            self._reading.note(*notice.refusals, *notice.findings)
            notice.section._origin.refused = frozenset(notice.reported_cells)
            yield notice.section
        yield self._head_and_tail.tail(len(self._notices))


def section_name(table: SheetTable, sheet_map: SheetMap) -> str:
    """The section that a sheet is named after, if its rows are that. Empty for notices, and for rows with a path."""
    name = "_".join(upper(table.sheet).split())
    if table.find(NUMBER) and table.find(PATH):
        return ""
    if name in ("POINT", "POINTS"):
        return "POINT"
    if name not in (HEAD, TAIL, *_PARENTS):
        return ""
    keys = {column.key for column in map(column_of, table.headers) if column}
    keys |= {entry.target.key for entry in sheet_map.variants[0].entries if all(map(table.find, entry.headers))}
    has_owner = name in (HEAD, TAIL) or _ID in keys or table.find(NUMBER)
    return name if has_owner and "t_notice_type" not in keys else ""


def _text_at(row: Row, index: int | None) -> str:
    return "" if index is None else cell_label(row.cells[index])


# Rows that are left out


def _template_columns(binding: Binding) -> set[int]:
    """The columns that a blank template has filled in already."""
    fixed = (bound for bound in binding.entries if bound.entry.target.key in _FIXED_BY_TEMPLATES)
    return {index for bound in fixed for index in bound.indexes}


def _has_values(row: Row, indexes: Iterable[int]) -> bool:
    return not all(is_blank(row.cells[index]) for index in indexes)


def _passes_filters(table: SheetTable, row: Row, variant: Variant, reading: Reading) -> bool:
    """Whether a row matches every `keep` and no `drop`."""
    for index, patterns, is_passed in _test_filters(table, row, variant):
        cell = row.cells[index]
        if isinstance(cell, CellFault) and folded(cell_label(cell)) not in map(folded, patterns):
            message = Message("the filter cannot be applied: {problem}", problem=cell.problem)
            reading.refuse(finding(cell.code, message, cell.advice, at=table.place(row, index)))
        if not is_passed:
            return False
    return True


def _test_filters(table: SheetTable, row: Row, variant: Variant) -> Iterator[tuple[int, list[str], bool]]:
    """Give the column of each filter, its values, and whether the row passes it."""
    for filters, must_match in ((variant.keep, True), (variant.drop, False)):
        for header, patterns in filters.items():
            for index in table.find(header)[:1]:  # if it has none, the reader has made sure that it is not meant to
                is_match = any(is_like(cell_label(row.cells[index]), pattern) for pattern in patterns)
                yield index, patterns, is_match == must_match


def _is_filter_unknown(table: SheetTable, row: Row, sheet_map: SheetMap) -> bool:
    """Whether a filter asks for a column of a joined table in which the row has no one partner."""
    headers = (header for variant in sheet_map.variants for header in (*variant.keep, *variant.drop))
    return None in row.numbers and any(table.is_unjoined(row, index) for index in table.find_all(headers))


def _describe_omission(omission: _Omission, rows: CountedRows) -> Plural:
    match omission:
        case _Omission.FILTERED:
            return Plural(
                "{rows} is left out by the map's [keep] or [drop]",
                "{rows} are left out by the map's [keep] or [drop]",
                len(rows),
                rows=rows.name,
            )
        case _Omission.EMPTY:
            return Plural(
                "{rows} is skipped, with nothing in any column that is read",
                "{rows} are skipped, with nothing in any column that is read",
                len(rows),
                rows=rows.name,
            )
        case _Omission.ONLY_TEMPLATE:
            return Plural(
                "{rows} is skipped, with only what the template filled in",
                "{rows} are skipped, with only what the template filled in",
                len(rows),
                rows=rows.name,
            )
        case _Omission.NO_FREQUENCY:
            return Plural(
                '{rows} is without a frequency for any entry of "each"',
                '{rows} are without a frequency for any entry of "each"',
                len(rows),
                rows=rows.name,
            )
        case _Omission.VARIANT_WITHOUT_FREQUENCY:
            return Plural(
                '{rows} is read only in part: an entry of "each" has values there, but no frequency',
                '{rows} are read only in part: an entry of "each" has values there, but no frequency',
                len(rows),
                rows=rows.name,
            )


# HEAD and TAIL


class HeadAndTail:
    """Gathers HEAD and TAIL from rows. Their columns may be filled in one row or in all, but a file has one of each."""

    def __init__(self, reading: Reading) -> None:
        self.head = Section(HEAD, _origin=Origin(key_places=[]))
        self._tail = Section(TAIL, _origin=Origin(key_places=[]))
        self._reading = reading
        self._char_sets: set[str] = set()

    def tail(self, notices: int) -> Section:
        if COUNT not in self._tail:
            self._tail[COUNT] = notices
        return self._tail

    def take_from(self, sections: dict[str, Section]) -> list[Finding]:
        """Take HEAD and TAIL out of a row's sections. Gives the errors of a row that contradicts an earlier one."""
        return [error for name in (HEAD, TAIL) if name in sections for error in self._merge(sections.pop(name))]

    def _merge(self, given: Section) -> Iterator[Finding]:
        merged = self.head if given.name == HEAD else self._tail
        for key in dict.fromkeys(given.keys):
            values, place = given.get_all(key), given._origin.place_of(given.keys.index(key))
            if key == CHAR_SET:
                new = sorted(set(values) - self._char_sets)
                self._reading.note(*(char_set_finding(value, place, is_validating=False) for value in new))
                self._char_sets.update(new)
            elif key not in merged:
                merged._origin.key_places = [*(merged._origin.key_places or ()), *[place] * len(values)]
                merged.keys, merged.values = merged.keys + (key,) * len(values), (*merged.values, *values)
            elif merged.get_all(key) != values:
                message = Message(
                    "{key} is {value}, but {earlier_value} at {place}",
                    key=key,
                    value=quoted(values[0]),
                    earlier_value=quoted(merged[key]),
                    place=place_name(merged._origin.place_of(merged.keys.index(key))),
                )
                advice = Message("a file has one {section}; keep these rows in two files", section=given.name)
                yield finding("bad-cell", message, advice, key=key, at=place)


# The rows of further sheets


def _attach_further_rows(further_rows: list[FurtherRow], notices: list[RowSection], reading: Reading) -> None:
    owners = _notices_by_link(notices) if further_rows else {}
    lost_keys: dict[str, list[Section]] = defaultdict(list)  # with the MULTIPOINT rows that have them
    for further in sorted(further_rows, key=_depth):  # parents first
        row, place = further.row, further.row.section._origin.place
        if further.path.count("/") + 1 >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(reading.where(place))
        column, value = _take_link(further)
        found = owners.get((column, value), [])
        if len(found) != 1:
            if found:
                message = Message("the row belongs to several notices")
            else:
                message = Message("the row belongs to no notice")
            advice = Message('its column "{header}" must match that of one notice', header=column)
            reading.refuse(finding("bad-cell", message, advice, at=place))
            continue
        notice = found[0]
        if further.path:
            is_attached = _attach_by_path(notice, further.path, row.section)
        else:
            is_attached = _attach_by_name(notice, further.name, row.section, lost_keys)
        if is_attached:
            notice.findings += row.findings
            notice.refusals += row.refusals
            notice.reported_cells |= row.reported_cells
        else:
            path = quoted(further.path or further.name)
            message = Message("the notice has no one place {path} for the row", path=path)
            reading.refuse(finding("bad-cell", message, at=place))
    for key, rows in lost_keys.items():
        message = Plural(
            "{key} of {count:,} MULTIPOINT row is left out, since a POINT has only its place",
            "{key} of {count:,} MULTIPOINT rows is left out, since a POINT has only its place",
            len(rows),
            key=key,
        )
        reading.note(finding("left-out", message, key=key, at=rows[0]._origin.place, severity="warning"))


def _depth(further: FurtherRow) -> int:
    steps = further.path.count("/")
    return steps + 1 if _PARENTS.get(further.name) else steps


def _notices_by_link(notices: list[RowSection]) -> dict[tuple[str, object], list[RowSection]]:
    """Index the notices by each column and value with which a further row can name them."""
    owners: dict[tuple[str, object], list[RowSection]] = defaultdict(list)
    for notice in notices:
        if notice.number:
            owners[NUMBER, notice.number].append(notice)
        if identifier := notice.section.get(_ID):
            owners[_ID, identifier].append(notice)
        contour = notice.section.get("t_contour_id", "")
        if role_of(notice.section) is Role.CONTOUR and is_number(contour):
            owners["t_contour_id", Decimal(contour)].append(notice)
    return owners


def _take_link(further: FurtherRow) -> tuple[str, object]:
    """Give the column that names the row's notice, and its value. If that is a key, remove it from the row."""
    section = further.row.section
    if further.row.number:
        return NUMBER, further.row.number
    if identifier := section.get(_ID):
        del section[_ID]
        return _ID, identifier
    if is_number(contour := section.get("t_contour_id", "")):
        del section["t_contour_id"]
        return "t_contour_id", Decimal(contour)
    expected_column = NUMBER if further.path or further.name == "POINT" else _ID
    return expected_column, ""


def _attach_by_path(notice: RowSection, path: str, section: Section) -> bool:
    """Attach a section at a path such as ANTENNA[2]/RX_STATION. Gives False if the notice has no such place."""
    steps = [match for step in path.split("/") if (match := _PATH_STEP.fullmatch(step.strip()))]
    if len(steps) != path.count("/") + 1:
        return False
    parent = notice.section
    for step in steps[:-1]:
        siblings, index = notice.children[id(parent), upper(step[1])], int(step[2] or 1) - 1
        if index >= len(siblings):
            return False
        parent = siblings[index]
    _attach(notice, parent, upper(steps[-1][1]), section)
    return True


def _attach_by_name(notice: RowSection, name: str, section: Section, lost_keys: dict[str, list[Section]]) -> bool:
    """Attach a section where one of that name belongs. Gives False if the notice has several such places."""
    parent = notice.section
    if parent_name := _PARENTS[name]:
        parents = parent.find_all(parent_name)
        if len(parents) > 1:
            return False
        if parents:
            parent = parents[0]
        else:
            parent = _attach(notice, parent, parent_name, Section(parent_name, _origin=Origin(section._origin.place)))
    if upper(section.get("t_geo_type", "")) == "MULTIPOINT":
        _attach_point(notice, parent, name, section)
        for key in sorted({*section.keys, *(child.name for child in section.sections)} - {"t_geo_type", *_POINT_KEYS}):
            lost_keys[key].append(section)
    elif name in INLINE and (earlier := parent.find(name)):  # it stands once, so its rows add up
        earlier._origin.key_places = [
            *map(earlier._origin.place_of, range(len(earlier.keys))),
            *map(section._origin.place_of, range(len(section.keys))),
        ]
        earlier.keys, earlier.values = earlier.keys + section.keys, earlier.values + section.values
    else:
        _attach(notice, parent, name, section)
    return True


def _attach_point(notice: RowSection, parent: Section, name: str, row: Section) -> None:
    """Make a MULTIPOINT row a POINT of the one station that all such rows share."""
    station = next((each for each in parent.find_all(name) if each.get("t_geo_type") == "MULTIPOINT"), None)
    if station is None:
        station = Section(name, ("t_geo_type",), ("MULTIPOINT",), [], Origin(row._origin.place))
        _attach(notice, parent, name, station)
    kept = [index for key in _POINT_KEYS for index, other in enumerate(row.keys) if other == key]
    keys, values = tuple(row.keys[index] for index in kept), tuple(row.values[index] for index in kept)
    origin = Origin(row._origin.place, [row._origin.place_of(index) for index in kept])
    station.sections.append(Section("POINT", keys, values, [], origin))


def _attach(notice: RowSection, parent: Section, name: str, section: Section) -> Section:
    section.name = name
    parent.sections.append(section)
    notice.children[id(parent), name].append(section)
    return section


# Rows that each name their own columns: flat JSON objects, and the records of pandas

Record = Mapping[str, Cell]

_NO_MAP = SheetMap()


@lru_cache(maxsize=1024)
def _column(name: str) -> Column:
    """A name that is not understood is kept, as a key that ITU ignores."""
    return column_of(name) or Column(NOTICE, name)


def is_of_head_or_tail(name: str) -> bool:
    return _column(name).section in (HEAD, TAIL)


class _RecordTable(SheetTable):
    """A table of one row, whose `sheet` is the row's path."""

    def place(self, row: Row, index: CellIndex = None) -> Place:
        return JsonPath(f"{self.sheet}.{self.headers[index]}" if isinstance(index, int) else self.sheet)


class Records:
    """Reads each record as a table of its own, and gathers HEAD and TAIL from them all."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._head_and_tail = HeadAndTail(reading)

    def head(self) -> Section:
        return self._head_and_tail.head

    def tail(self, notices: int) -> Section:
        return self._head_and_tail.tail(notices)

    def add_to_head_and_tail(self, record: Record, path: str) -> None:
        for refusal in self._head_and_tail.take_from(self._read_sections(record, path)):
            self._reading.refuse(refusal)

    def notice(self, record: Record, path: str) -> Section:
        sections = self._read_sections(record, path)
        notice = sections.pop(NOTICE)
        notice.sections = list(sections.values())
        return notice

    def _read_sections(self, record: Record, path: str) -> dict[str, Section]:
        names = list(record)
        binding = Binding(list(bind_key_headers(dict(enumerate(map(_column, names))), names)))
        reader = RowReader(self._reading, _RecordTable(path, 0, names), binding, _NO_MAP, Variant())
        values = reader.read(Row(list(record.values()), (0,)))
        self._reading.note(*values.findings)
        for refusal in values.refusals:
            self._reading.refuse(refusal)
        sections = values.build_sections()
        sections[NOTICE]._origin.refused = frozenset(values.reported_cells)
        return sections
