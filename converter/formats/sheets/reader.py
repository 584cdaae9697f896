"""Reading a workbook or a CSV file: choosing its sheets, joining other tables to theirs, and checking the map."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from converter.formats.common.context import Reading
from converter.formats.detect import is_container
from converter.formats.encodings.character_sets import encoding_label
from converter.formats.encodings.sniffing import page_that_gives
from converter.formats.encodings.source import open_source
from converter.formats.sheets.columns import GUIDE_HEADER, GUIDE_MARK, GUIDE_SHEET, NUMBER, PATH, column_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, CellFault, Sheet, cell_label, is_blank
from converter.formats.sheets.map_file import Filter, Join, MapEntry, SheetMap, Variant, folded, is_like, load_map
from converter.formats.sheets.notices.assembly import Assembly, section_name
from converter.formats.sheets.notices.bindings import Binding, bind_table
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.tables import CountedRows, HeaderScorer, Row, SheetTable, find_tables
from converter.model.document import Stream
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.finding import Finding, Severity
from converter.model.messages import Message, Plural, Text, all_of, in_english, labelled, quoted, sentences, with_commas
from converter.model.places import CellPlace, place_name
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.spec.codes import finding
from converter.spec.files import nearest


def read(reading: Reading) -> Stream:
    return Stream(_read_sections(reading, load_map(reading.options.map_file, reading.options.map_text)))


def _read_sections(reading: Reading, sheet_map: SheetMap) -> Iterator[Section]:
    assembly = Assembly(reading, sheet_map)
    for table in _read_tables(reading, sheet_map, read_grid(reading, HeaderScorer(sheet_map.headers()).score)):
        assembly.add_table(table)
    yield from assembly.sections()


def read_first(reading: Reading, sheets: list[Sheet], count: int) -> tuple[Iterator[Section], int]:
    """Read a few notices from sheets that are at hand, just as `read` would. Also gives the number of all notices."""
    sheet_map = load_map(reading.options.map_file, reading.options.map_text)
    assembly = Assembly(reading, sheet_map, most_notices=count)
    for table in _read_tables(reading, sheet_map, sheets):
        assembly.add_table(table)
    return reading.deliver(assembly.sections()), assembly.notice_count


def _read_tables(reading: Reading, sheet_map: SheetMap, sheets: list[Sheet]) -> list[SheetTable]:
    """Find the tables of the chosen sheets, add the joined columns, and check the map against them."""
    scorer = HeaderScorer(sheet_map.headers())
    joins = [_read_joined_table(join, sheets, scorer, sheet_map, reading) for join in sheet_map.joins]
    tables = []
    for sheet in _choose_sheets(sheets, sheet_map, reading):
        for table in _tables_of(sheet, scorer, sheet_map, reading):
            for joined in joins:
                table = joined.add_to(table)
            tables.append(table)
    _check_map(sheet_map, tables, sheets, reading)
    for joined in joins:
        joined.report_unused_rows(reading)
    return tables


def read_grid(reading: Reading, header_score: Callable[[list[Cell]], int]) -> list[Sheet]:
    if is_container(reading.source):
        from converter.formats.sheets.grid import workbooks

        return workbooks.read_sheets(reading.source)
    from converter.formats.sheets.grid import csv_file

    return [csv_file.read_sheet(reading, header_score)]


def _choose_sheets(sheets: list[Sheet], sheet_map: SheetMap, reading: Reading) -> Iterator[Sheet]:
    """Pass over the sheets that are joined, those that the map does not want, and the guide of a template."""
    is_workbook = bool(sheets and sheets[0].name)
    wanted = [_find_sheet(name, sheets, reading) for name in sheet_map.sheets] if is_workbook else []
    joined = {folded(join.sheet) for join in sheet_map.joins if not join.file}
    for sheet in sheets:
        if folded(sheet.name) in joined:
            continue
        if not wanted or sheet in wanted:
            if not _is_guide(sheet):
                yield sheet
        elif rows := CountedRows(sheet.name, sheet.filled_rows()):
            message = Plural(
                '{rows} is left out, since the map does not list that sheet under "sheets"',
                '{rows} are left out, since the map does not list that sheet under "sheets"',
                len(rows),
                rows=rows.name,
            )
            reading.note(finding("left-out", message, at=rows.place))
            reading.coverage.other_sheets.append(partial(_find_stations_on, sheet, sheet_map, reading))


def _find_stations_on(sheet: Sheet, sheet_map: SheetMap, reading: Reading) -> Iterator[tuple[str, Text]]:
    """A station on a sheet that is not read may still be on the air."""
    quiet = Reading(reading.source, reading.options._replace(carry_on=True))
    advice = Message('list that sheet under "sheets"; if the station is closed, remove the row')
    for table in find_tables(sheet, HeaderScorer(sheet_map.headers()), quiet) or []:
        for variant in sheet_map.variants:
            reader = RowReader(quiet, table, bind_table(table, sheet_map, variant), sheet_map, variant)
            for row in table.rows:
                if name := reader.identifier(row):
                    cause = Message("{row} has {name}, but is not read", row=place_name(table.place(row)), name=name)
                    yield name, sentences(cause, advice)


def _is_guide(sheet: Sheet) -> bool:
    corner = sheet.rows[0][0] if sheet.rows and sheet.rows[0] else None
    if isinstance(corner, str) and corner.endswith(GUIDE_MARK):
        return True
    return sheet.name == in_english(GUIDE_SHEET) and corner == in_english(GUIDE_HEADER)


def _find_sheet(name: str, sheets: list[Sheet], reading: Reading) -> Sheet:
    by_name = {folded(sheet.name): sheet for sheet in sheets}
    if folded(name) in by_name:
        return by_name[folded(name)]
    if likely := nearest(folded(name), by_name):
        advice = _did_you_mean(by_name[likely].name)
    elif names := [quoted(sheet.name) for sheet in sheets if sheet.name]:
        advice = Message("it has {sheets}", sheets=all_of(names))
    else:
        advice = Message("it has none")
    problem = Message("the map file names a sheet {sheet} that is not there", sheet=quoted(name))
    raise ReadError(labelled(reading.source.name, sentences(problem, advice)))


def _tables_of(sheet: Sheet, scorer: HeaderScorer, sheet_map: SheetMap, reading: Reading) -> list[SheetTable]:
    tables = find_tables(sheet, scorer, reading)
    if tables is None and sheet.name and (rows := CountedRows(sheet.name, sheet.filled_rows())):
        message = Plural(
            "{rows} is not read, since the sheet has no header that names keys",
            "{rows} are not read, since the sheet has no header that names keys",
            len(rows),
            rows=rows.name,
        )
        is_skipped = sheet.is_hidden and sheet_map.hidden == "skip"
        reading.note(finding("skipped-rows" if is_skipped else "unknown-column", message))
    for table in tables or []:
        hidden = {row.number for row in table.rows if sheet.is_hidden or row.number in sheet.hidden_rows}
        if hidden and sheet_map.hidden == "skip":
            table.rows = [row for row in table.rows if row.number not in hidden]
            skipped = _hidden_rows_skipped(sheet, CountedRows(sheet.name, hidden))
            reading.note(skipped)
            advice = Message('show them, or write hidden = "read" in the map')
            reading.coverage.unread.append(sentences(skipped.message, advice))
        elif hidden and not sheet_map.hidden:
            reading.note(_hidden_rows_read(sheet, CountedRows(sheet.name, hidden)))
    return tables or []


def _hidden_rows_skipped(sheet: Sheet, rows: CountedRows) -> Finding:
    if sheet.is_hidden:
        message = Plural(
            "{rows} is on a hidden sheet, and skipped",
            "{rows} are on a hidden sheet, and skipped",
            len(rows),
            rows=rows.name,
        )
    else:
        message = Plural(
            "{rows} is hidden or filtered out, and skipped",
            "{rows} are hidden or filtered out, and skipped",
            len(rows),
            rows=rows.name,
        )
    return finding("skipped-rows", message, at=rows.place)


def _hidden_rows_read(sheet: Sheet, rows: CountedRows) -> Finding:
    if sheet.is_hidden:
        message = Plural(
            "{rows} is on a hidden sheet, and read all the same",
            "{rows} are on a hidden sheet, and read all the same",
            len(rows),
            rows=rows.name,
        )
    else:
        message = Plural(
            "{rows} is hidden or filtered out, and read all the same",
            "{rows} are hidden or filtered out, and read all the same",
            len(rows),
            rows=rows.name,
        )
    advice = Message('a map with hidden = "skip" leaves such rows out, and hidden = "read" says that they are meant')
    return finding("hidden-rows", message, advice, at=rows.place)


# Joins


def _read_joined_table(
    join: Join, sheets: list[Sheet], scorer: HeaderScorer, sheet_map: SheetMap, reading: Reading
) -> "JoinedTable":
    if join.file:
        with open_source(reading.path_beside(join.file)) as source:
            other = Reading(source, reading.options, lambda found: reading.report(replace(found, file=source.name)))
            sheets = read_grid(other, scorer.score)
        if join.sheet:
            sheets = [_find_sheet(join.sheet, sheets, other)]
        sheets = [replace(sheet, name=f"[{join.file}]{sheet.name}") for sheet in sheets]
    else:
        sheets = [_find_sheet(join.sheet, sheets, reading)]
    tables = [table for sheet in sheets for table in _tables_of(sheet, scorer, sheet_map, reading)]
    if not tables or not tables[0].find(join.on) or any(each.headers != tables[0].headers for each in tables):
        problem = Message(
            "{name} must hold one table, with the column {header}", name=join.file or join.sheet, header=quoted(join.on)
        )
        raise ReadError(labelled(reading.source.name, problem))
    return JoinedTable(replace(tables[0], rows=[row for table in tables for row in table.rows]), join.on)


class JoinedTable:
    """A table that lends its columns to others. Two rows are partners if they have the same value under `on`."""

    def __init__(self, table: SheetTable, on: str) -> None:
        self._table, self._on = table, on
        self._index = table.find(on)[0]
        self._rows_by_value: dict[str, list[Row]] = defaultdict(list)
        self._used: set[int] = set()
        for row in table.rows:
            if not isinstance(cell := row.cells[self._index], CellFault):  # two errors are no pair
                self._rows_by_value[folded(cell_label(cell))].append(row)
        self._rows_by_value.pop("", None)

    def add_to(self, table: SheetTable) -> SheetTable:
        """Give a copy of the table with these columns after its own. A table without the header stays as it is."""
        if not table.find(self._on):
            return table
        other, table_index, width = self._table, table.source_columns[-1].table_index + 1, len(table.headers)
        headers = ["" if index == self._index else header for index, header in enumerate(other.headers)]
        return replace(
            table,
            headers=[*table.headers, *headers],
            rows=[self._join_row(table, row) for row in table.rows],
            units=table.units | {index + width: unit for index, unit in other.units.items()},
            source_columns=[
                *table.source_columns,
                *(column._replace(table_index=table_index) for column in other.source_columns),
            ],
            groups=table.groups | {index + width: text for index, text in other.groups.items()},
        )

    def report_unused_rows(self, reading: Reading) -> None:
        if rows := CountedRows(self._table.sheet, {row.number for row in self._table.rows} - self._used):
            message = Plural(
                "{rows} is joined to no row by {header}",
                "{rows} are joined to no row by {header}",
                len(rows),
                rows=rows.name,
                header=quoted(self._on),
            )
            reading.note(finding("skipped-rows", message, at=rows.place))

    def _join_row(self, table: SheetTable, row: Row) -> Row:
        index = table.find(self._on)[0]
        value = cell_label(row.cells[index])
        alike = self._rows_by_value.get(folded(value), [])
        partners = [each for each in alike if cell_label(each.cells[self._index]) == value] or alike
        if len(partners) == 1:
            cells = [None if at == self._index else cell for at, cell in enumerate(partners[0].cells)]
            self._used.add(partners[0].number)
            return Row([*row.cells, *cells], (*row.numbers, partners[0].number))
        if partners:
            message = Message(
                "{value} has several partners ({rows}), so the joined columns are not read, and nothing is derived",
                value=quoted(value),
                rows=with_commas(place_name(self._table.place(partner)) for partner in partners[:3]),
            )
        else:
            message = Message(
                "{value} has no partner in {sheet}, so the joined columns are not read, and nothing is derived",
                value=quoted(value),
                sheet=quoted(self._table.sheet),
            )
        severity: Severity = "error" if partners else "warning"
        found = finding("unmatched-row", message, at=table.place(row, index), severity=severity)
        table.join_findings.setdefault(row.number, []).append(found)
        return Row([*row.cells, *[None] * len(self._table.headers)], (*row.numbers, None))


# Checking the map against the headers

_HEADERS_SHOWN = 5
_is_numbered = re.compile("#[0-9]+$").search  # as Min#2 is


def _check_map(sheet_map: SheetMap, tables: list[SheetTable], sheets: list[Sheet], reading: Reading) -> None:
    """Refuse a table that would be misread for lack of a column, and report one that just lacks some.

    That some table has the map's columns is not enough: a second sheet with another header would skip a filter, or lose
    its diagrams.
    """
    if not tables and not sheet_map.headers():
        raise _no_header_error(sheet_map, reading.source.name)
    if not sheet_map.is_given:
        return
    if absent := [header for header in sheet_map.headers() if not any(table.find(header) for table in tables)]:
        raise _absent_headers_error(absent, sheets, reading)
    of_notices = [table for table in tables if table.rows and not _is_further(table, sheet_map)]
    for table in of_notices:
        findings = _TableCheck(table, of_notices, sheet_map).findings()
        for found in {each.message: each for each in findings}.values():
            if found.severity == "error":
                reading.refuse(found)
            else:
                reading.note(found)
    reading.note(*_check_filter_values(tables, sheet_map))


def _no_header_error(sheet_map: SheetMap, file: str) -> ReadError:
    if sheet_map.is_given:
        problem = Message("the map names no column, and no header is a key")
        advice = Message("give it an entry under [columns]; in a draft, remove the # from those that are right")
        return ReadError(labelled(file, sentences(problem, advice)))
    problem = Message("not a notice file: no row near the top is a header")
    advice = Suggestion(
        "its headers must be keys, such as t_adm_ref_id, or be named in a map, which `enotice map` drafts",
        on_page=Message("its headers must be keys, such as t_adm_ref_id, or be named in a map"),
    )
    return NotANoticeFile(labelled(file, sentences(problem, advice)))


def _absent_headers_error(absent: list[str], sheets: list[Sheet], reading: Reading) -> ReadError:
    """Explain the map's headers that no table has. A wrong guess at a CSV file's encoding is also reported."""
    present = [cell for sheet in sheets for row in sheet.rows[:HEADER_SEARCH] for cell in row if isinstance(cell, str)]
    is_guessed = not reading.options.encoding and not any(sheet.name for sheet in sheets)
    if is_guessed and (page := next(filter(None, (page_that_gives(header, present) for header in absent)), None)):
        name = encoding_label(page)
        problem = Message("the file is in another code page than it was read in")
        on_page = Message('its headers match the map\'s if you choose {encoding} under "Encoding"', encoding=name)
        remedy = Suggestion("its headers match the map's with --encoding {encoding}", encoding=name, on_page=on_page)
        reading.report(finding("suspect-encoding", problem, remedy))
        with_code = Message("{problem} [{code}]", problem=problem, code="suspect-encoding")
        return ReadError(labelled(reading.source.name, sentences(with_code, remedy)))
    shown: list[Text] = [quoted(header) for header in absent[:_HEADERS_SHOWN]]
    if len(absent) > _HEADERS_SHOWN:
        shown.append(Plural("{count} more", "{count} more", len(absent) - _HEADERS_SHOWN))
    problem = Message("the map file names columns that are not there: {headers}", headers=all_of(shown))
    return ReadError(labelled(reading.source.name, sentences(problem, _did_you_mean(nearest(absent[0], present)))))


def _did_you_mean(likely: str | None) -> Text:
    return Message("did you mean {name}?", name=quoted(likely)) if likely else ""


def _is_further(table: SheetTable, sheet_map: SheetMap) -> bool:
    return bool(section_name(table, sheet_map) or (table.sheet and table.find(NUMBER) and table.find(PATH)))


def _check_filter_values(tables: list[SheetTable], sheet_map: SheetMap) -> Iterator[Finding]:
    """A misspelled value under [keep] would leave its rows out, and one under [drop] would let them in."""
    filters = (
        (part, header, pattern)
        for variant in sheet_map.variants
        for part, given in (("keep", variant.keep), ("drop", variant.drop))
        for header, patterns in given.items()
        for pattern in patterns
    )
    for part, header, pattern in dict.fromkeys(filters):
        cells = (row.cells[index] for table in tables for index in table.find(header)[:1] for row in table.rows)
        texts = set(map(cell_label, cells))
        if not any(is_like(text, pattern) for text in texts):
            likely = nearest(pattern, texts)
            message = Message(
                "no row has {value} under {header}, as [{part}] asks",
                value=quoted(pattern),
                header=quoted(header),
                part=part,
            )
            severity: Severity = "warning" if likely or part == "keep" else "note"
            yield finding("unmatched-row", message, _did_you_mean(likely), severity=severity)


class _TableCheck:
    """Compares one table of notices with the map, and with all such tables."""

    def __init__(self, table: SheetTable, tables: list[SheetTable], sheet_map: SheetMap) -> None:
        self._table, self._tables, self._map = table, tables, sheet_map
        self._name = _table_name(table)
        self._place = CellPlace(table.sheet, table.header_row)

    def findings(self) -> Iterator[Finding]:
        yield from self._check_filters_and_joins()
        yield from self._check_repeated_headers()
        if self._table is not self._tables[0]:
            yield from self._check_column_order(self._tables[0])
        for variant in self._map.variants:
            yield from self._check_entries(variant)

    def _check_filters_and_joins(self) -> Iterator[Finding]:
        for variant in self._map.variants:
            for part, filters in (("keep", variant.keep), ("drop", variant.drop)):
                for header in filters:
                    if not self._table.find(header) and not self._is_filtered_otherwise(header, filters):
                        message = Message(
                            "{table} has no column {header}, so [{part}] cannot be applied",
                            table=self._name,
                            header=quoted(header),
                            part=part,
                        )
                        yield self._refusal(header, message)
        for join in self._map.joins:
            other_headers = (header for header in self._map.headers() if header != join.on)
            if not self._table.find(join.on) and not all(map(self._table.find, other_headers)):
                message = Message(
                    "{table} has no column {header}, so {name} cannot be joined",
                    table=self._name,
                    header=quoted(join.on),
                    name=join.file or join.sheet,
                )
                yield self._refusal(join.on, message)

    def _is_filtered_otherwise(self, header: str, filters: Filter) -> bool:
        """Whether the map also filters by this table's own name for the column."""
        return any(self._table.find(other) and not self._occur_together(header, other) for other in filters)

    def _occur_together(self, header: str, other: str) -> bool:
        """Two headers that some table has side by side are not two names for one column."""
        return any(table.find(header) and table.find(other) for table in self._tables)

    def _check_repeated_headers(self) -> Iterator[Finding]:
        """An entry's `column` repeats its key for a header that stands twice. Anything else takes only the first."""
        table = self._table
        read_once = [join.on for join in self._map.joins]
        for variant in self._map.variants:
            read_once += [*variant.keep, *variant.drop]
            for entry in variant.entries:
                if entry.text or (len(entry.headers) > 1 and not entry.is_table):
                    read_once += entry.headers
        numbered = table.find_all(filter(_is_numbered, self._map.headers()))
        for header in read_once:
            indexes = table.find(header)
            unread = set(indexes[1:]) - numbered
            if any(row.cells[index] != row.cells[indexes[0]] for index in unread for row in table.rows):
                message = Message(
                    "{table} has several columns {header}, of which only the first is read",
                    table=self._name,
                    header=quoted(header),
                )
                advice = Message("say which is meant, as in {header}", header=quoted(header + "#1"))
                yield finding("assumed", message, advice, at=self._place, severity="warning")

    def _check_column_order(self, first: SheetTable) -> Iterator[Finding]:
        """A header such as Min#2, or H below a group's header, means what it does only by where it stands."""
        table = self._table
        for header in self._map.headers():
            for own, other in zip(table.find(header), first.find(header), strict=False):
                if _is_numbered(header) and _landmark(table, own) != _landmark(first, other):
                    message = Message(
                        "{header} stands in another place in {table} than in {other_table}",
                        header=quoted(header),
                        table=self._name,
                        other_table=_table_name(first),
                    )
                    advice = Message("give those columns headers of their own")
                    yield finding("unknown-column", message, advice, at=self._place, severity="error")
                elif folded(table.group(own)) != folded(first.group(other)) and table.groups and first.groups:
                    message = Message(
                        "above its header, {table} has {text} where {other_table} has {other_text}, "
                        "but both are read alike",
                        table=self._name,
                        text=quoted(table.group(own)),
                        other_table=_table_name(first),
                        other_text=quoted(first.group(other)),
                    )
                    advice = Message("if their columns differ in meaning, give each a map of its own")
                    yield finding("assumed", message, advice, at=self._place, severity="warning")

    def _check_entries(self, variant: Variant) -> Iterator[Finding]:
        binding = bind_table(self._table, self._map, variant)
        has_directivity = any(bound.entry.target.key == "t_ant_dir" for bound in binding.entries)
        for entry in variant.entries:
            absent = [header for header in entry.headers if not self._table.find(header)]
            if not absent or _is_given_otherwise(entry, binding):
                continue
            table, header = self._name, quoted(absent[0])
            if entry.is_table and len(absent) < len(entry.headers):
                message = Message(
                    "{table} has no column {header}, but it has others of those 36", table=table, header=header
                )
            elif entry.target.key == "t_attn" and "t_ant_dir" in self._map.derive and not has_directivity:
                message = Message(
                    "{table} has no column {header}, so t_ant_dir cannot be derived", table=table, header=header
                )
            elif self._likely_header(absent[0]):
                message = Message("{table} has no column {header}, but one like it", table=table, header=header)
            else:
                yield self._lacking_column(absent[0])
                continue
            yield self._refusal(absent[0], message)

    def _lacking_column(self, header: str) -> Finding:
        message = Message(
            "{table} has no column {header}, so its notices do not get what that holds",
            table=self._name,
            header=quoted(header),
        )
        if candidates := self._candidates_for(header):
            advice = Message('it may be {header}; if not, name that under "ignore"', header=quoted(candidates[0]))
            return finding("unknown-column", message, advice, at=self._place)
        return finding("unknown-column", message, at=self._place, severity="note")

    def _refusal(self, header: str, message: Message) -> Finding:
        if likely := self._likely_header(header):
            advice = Message("if {header} is that column, rename it", header=quoted(likely))
        else:
            advice = Message("give it that column")
        if self._table.sheet:
            advice = Message(
                '{advice}; or name the sheets to read under "sheets", and give this one a map of its own', advice=advice
            )
        return finding("unknown-column", message, advice, at=self._place, severity="error")

    def _likely_header(self, absent: str) -> str | None:
        by_name = {folded(header): header for header in self._candidates_for(absent)}
        same_start = (name for name in by_name if name.startswith(folded(absent)) or folded(absent).startswith(name))
        return by_name.get(nearest(folded(absent), by_name) or next(same_start, ""))

    def _candidates_for(self, absent: str) -> list[str]:
        """The headers that an absent one may have been renamed to: those of filled columns that nothing reads."""
        named = self._table.find_all([*self._map.headers(), *self._map.ignore])
        return [
            header
            for index, header in enumerate(self._table.headers)
            if header
            and index not in named
            and not column_of(header)
            and not self._occur_together(absent, header)
            and not all(is_blank(row.cells[index]) for row in self._table.rows)
        ]


def _is_given_otherwise(entry: MapEntry, binding: Binding) -> bool:
    """Whether an entry's key is read from a column that the key heads, or by another entry that has its columns."""
    return any(
        bound.entry.target.section_and_key == entry.target.section_and_key
        and len(bound.indexes) >= len(bound.entry.headers)
        for bound in binding.entries
        if bound.entry is not entry
    )


def _landmark(table: SheetTable, index: int) -> str:
    """What tells a repeated header's column from the others: its group, or else the nearest sole header before it."""
    before = reversed(table.headers[:index])
    return folded(table.group(index)) or next((folded(header) for header in before if len(table.find(header)) == 1), "")


def _table_name(table: SheetTable) -> Message:
    return Message("the sheet {sheet}", sheet=quoted(table.sheet)) if table.sheet else Message("the table")
