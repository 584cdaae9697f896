"""Reading a workbook or a CSV file: which of its sheets are read, and which tables are joined to theirs."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from converter.formats.common.context import Reading
from converter.formats.detect import is_container
from converter.formats.encodings.source import open_source
from converter.formats.sheets.columns import GUIDE_HEADER, GUIDE_SHEET
from converter.formats.sheets.grid.cells import Cell, CellFault, Sheet
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.maps.loading import load_map
from converter.formats.sheets.maps.model import Join, SheetMap, folded
from converter.formats.sheets.notices.assembly import Assembly
from converter.formats.sheets.notices.map_checks import check_map
from converter.formats.sheets.notices.tables import CountedRows, HeaderScorer, Row, SheetTable, find_tables
from converter.model.document import Stream
from converter.model.errors import ReadError
from converter.model.finding import Finding, Severity
from converter.model.messages import Message, Plural, all_of, labelled, quoted, sentences, with_commas
from converter.model.places import place_name
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.files import nearest


def read(reading: Reading) -> Stream:
    return Stream(_read_sections(reading, load_map(reading.options.map_file, reading.options.map_text)))


def _read_sections(reading: Reading, sheet_map: SheetMap) -> Iterator[Section]:
    assembly = Assembly(reading, sheet_map)
    for table in _read_tables(reading, sheet_map):
        assembly.add_table(table)
    yield from assembly.sections()


def _read_tables(reading: Reading, sheet_map: SheetMap) -> list[SheetTable]:
    """Find the tables of the chosen sheets, add the joined columns, and check the map against them."""
    scorer = HeaderScorer(sheet_map.headers())
    sheets = read_grid(reading, scorer.score)
    joins = [_read_joined_table(join, sheets, scorer, sheet_map, reading) for join in sheet_map.joins]
    tables = []
    for sheet in _choose_sheets(sheets, sheet_map, reading):
        for table in _tables_of(sheet, scorer, sheet_map, reading):
            for joined in joins:
                table = joined.add_to(table)
            tables.append(table)
    check_map(sheet_map, tables, sheets, reading)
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
            is_guide = sheet.name == GUIDE_SHEET and sheet.rows and sheet.rows[0][:1] == [GUIDE_HEADER]
            if not is_guide:
                yield sheet
        elif rows := CountedRows(sheet.name, sheet.filled_rows()):
            message = Plural(
                "{rows} is left out, since the map's sheets do not name it",
                "{rows} are left out, since the map's sheets do not name it",
                len(rows),
                rows=rows.name,
            )
            reading.note(finding("left-out", message, at=rows.place))


def _find_sheet(name: str, sheets: list[Sheet], reading: Reading) -> Sheet:
    by_name = {folded(sheet.name): sheet for sheet in sheets}
    if folded(name) in by_name:
        return by_name[folded(name)]
    if likely := nearest(folded(name), by_name):
        advice = Message("did you mean {name}?", name=quoted(by_name[likely].name))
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
            reading.note(_hidden_rows_skipped(sheet, CountedRows(sheet.name, hidden)))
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
        other, part, width = self._table, table.source_columns[-1].part + 1, len(table.headers)
        headers = ["" if index == self._index else header for index, header in enumerate(other.headers)]
        return replace(
            table,
            headers=[*table.headers, *headers],
            rows=[self._join_row(table, row) for row in table.rows],
            units=table.units | {index + width: unit for index, unit in other.units.items()},
            source_columns=[*table.source_columns, *(column._replace(part=part) for column in other.source_columns)],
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
