"""A workbook or a CSV file to model."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from converter.formats.common.context import Reading
from converter.formats.containers import is_container
from converter.formats.encodings.source import open_source
from converter.formats.sheets.columns import GUIDE_HEADER, GUIDE_SHEET
from converter.formats.sheets.grid.cells import Cell, CellFault, Sheet
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.loading import load_map
from converter.formats.sheets.maps.model import Join, SheetMap, folded
from converter.formats.sheets.notices.assembly import Assembly
from converter.formats.sheets.notices.map_checks import report_idle_filters, require_like_headers, require_map_fits
from converter.formats.sheets.notices.tables import (
    HeaderScorer,
    Row,
    SheetTable,
    SourceColumn,
    about_rows,
    find_tables,
)
from converter.model.document import Stream
from converter.model.errors import ReadError
from converter.model.finding import Finding, Severity, listed
from converter.model.messages import quoted
from converter.model.places import place_name
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.nearest import nearest


def read(reading: Reading) -> Stream:
    return Stream(_sections(reading, load_map(reading.options.map_file, reading.options.map_text)))


def _sections(reading: Reading, sheet_map: SheetMap) -> Iterator[Section]:
    assembly = Assembly(reading, sheet_map)
    for table, faults in joined_tables(reading, sheet_map):
        assembly.add(table, faults)
    yield from assembly.sections()


class JoinedTable:
    """The rows of the table that is joined, by their value under `on`."""

    def __init__(self, table: SheetTable, on: str) -> None:
        self._table, self._on = table, on
        self._index = table.find(on)[0]
        self._rows: dict[str, list[Row]] = defaultdict(list)
        self._taken: set[int | None] = set()
        for row in table.rows:
            if not isinstance(cell := row.cells[self._index], CellFault):  # two errors are no pair
                self._rows[folded(label(cell))].append(row)
        self._rows.pop("", None)

    def joined(self, table: SheetTable, faults: dict[int | None, list[Finding]]) -> SheetTable:
        """`faults` takes the findings by the number of their row. A table without the header stays as it is."""
        if not table.find(self._on):
            return table
        other, part = self._table, table.source_columns[-1].part + 1
        headers = ["" if index == self._index else header for index, header in enumerate(other.headers)]
        return SheetTable(
            table.sheet,
            table.header_row,
            [*table.headers, *headers],
            [self._widened(table, row, faults[row.numbers[0]]) for row in table.rows],
            table.units | {index + len(table.headers): unit for index, unit in other.units.items()},
            [
                *table.source_columns,
                *(SourceColumn(origin.sheet, origin.column, part) for origin in other.source_columns),
            ],
            table.groups | {index + len(table.headers): text for index, text in other.groups.items()},
            table.titles,
        )

    def unused(self) -> list[Finding]:
        numbers = [row.numbers[0] for row in self._table.rows if row.numbers[0] not in self._taken]
        return about_rows(self._table.sheet, numbers, f"joined to no row by {quoted(self._on)}")

    def _widened(self, table: SheetTable, row: Row, faults: list[Finding]) -> Row:
        index = table.find(self._on)[0]
        name = label(row.cells[index])
        alike = self._rows.get(folded(name), [])
        partners = [each for each in alike if label(each.cells[self._index]) == name] or alike
        if len(partners) == 1:
            cells: list[Cell] = [None if at == self._index else cell for at, cell in enumerate(partners[0].cells)]
            self._taken.add(number := partners[0].numbers[0])
            return Row([*row.cells, *cells], (*row.numbers, number))
        where = ", ".join(str(place_name(self._table.place(partner))) for partner in partners[:3])
        message = f"{quoted(name)} has " + (
            f"several partners ({where})" if partners else f"no partner in {quoted(self._table.sheet)}"
        )
        severity: Severity = "error" if partners else "warning"
        faults.append(
            finding(
                "unmatched-row",
                f"{message}, so the joined columns are not read, and nothing is derived",
                at=table.place(row, index),
                severity=severity,
            )
        )
        return Row([*row.cells, *[None] * len(self._table.headers)], (*row.numbers, None))


def read_grid(reading: Reading, header_score: Callable[[list[Cell]], int]) -> list[Sheet]:
    if is_container(reading.source):
        from converter.formats.sheets.grid import workbooks

        return workbooks.sheets(reading.source)
    from converter.formats.sheets.grid import csv_file

    return [csv_file.sheet(reading, header_score)]


def joined_tables(reading: Reading, sheet_map: SheetMap) -> list[tuple[SheetTable, dict[int | None, list[Finding]]]]:
    headers = HeaderScorer(sheet_map.headers())
    sheets = read_grid(reading, headers.score)
    partners = [_partners(join, sheets, headers, sheet_map, reading) for join in sheet_map.joins]
    joined = {folded(join.sheet) for join in sheet_map.joins if not join.file}
    chosen = _chosen([sheet for sheet in sheets if folded(sheet.name) not in joined], sheets, sheet_map, reading)
    results = []
    for table in (table for sheet in chosen for table in _tables(sheet, headers, sheet_map, reading)):
        faults: dict[int | None, list[Finding]] = defaultdict(list)
        for each in partners:
            table = each.joined(table, faults)
        results.append((table, faults))
    tables = [table for table, _ in results]
    require_map_fits(tables, sheets, sheet_map, reading)
    require_like_headers(tables, sheet_map, reading)
    report_idle_filters(tables, sheet_map, reading)
    reading.note(*(found for each in partners for found in each.unused()))
    return results


def _chosen(candidates: list[Sheet], sheets: list[Sheet], sheet_map: SheetMap, reading: Reading) -> Iterator[Sheet]:
    wanted = [_sheet_named(name, sheets, reading) for name in sheet_map.sheets] if sheets[:1] and sheets[0].name else []
    for sheet in candidates:
        if wanted and sheet not in wanted:
            reading.note(
                *about_rows(
                    sheet.name, sheet.filled_rows(), "left out, since the map's sheets do not name it", code="left-out"
                )
            )
        elif sheet.name != GUIDE_SHEET or not sheet.rows or sheet.rows[0][:1] != [GUIDE_HEADER]:
            yield sheet


def _sheet_named(name: str, sheets: list[Sheet], reading: Reading) -> Sheet:
    by_name = {folded(sheet.name): sheet for sheet in sheets}
    if folded(name) not in by_name:
        likely = nearest(folded(name), by_name)
        names = listed([quoted(sheet.name) for sheet in sheets if sheet.name], "and") or "none"
        advice = f"did you mean {quoted(by_name[likely].name)}?" if likely else f"it has {names}"
        raise ReadError(f"{reading.source.name}: the map file names a sheet {quoted(name)} that is not there; {advice}")
    return by_name[folded(name)]


def _tables(sheet: Sheet, headers: HeaderScorer, sheet_map: SheetMap, reading: Reading) -> list[SheetTable]:
    tables = find_tables(sheet, headers, reading)
    if tables is None and sheet.name:
        is_skipped = sheet.is_hidden and sheet_map.hidden == "skip"
        said = "not read, since the sheet has no header that names keys"
        for found in about_rows(
            sheet.name, sheet.filled_rows(), said, code="skipped-rows" if is_skipped else "unknown-column"
        ):
            reading.note(replace(found, place=None))
    for table in tables or []:
        mind_hidden_rows(table, sheet, sheet_map, reading)
    return tables or []


def _partners(
    join: Join, sheets: list[Sheet], headers: HeaderScorer, sheet_map: SheetMap, reading: Reading
) -> JoinedTable:
    if join.file:
        with open_source(reading.beside(join.file)) as source:
            other = Reading(source, reading.options, lambda found: reading.report(replace(found, file=source.name)))
            sheets = read_grid(other, headers.score)
        sheets = [_sheet_named(join.sheet, sheets, other)] if join.sheet else sheets
        sheets = [replace(sheet, name=f"[{join.file}]{sheet.name}") for sheet in sheets]
    else:
        sheets = [_sheet_named(join.sheet, sheets, reading)]
    tables = [table for sheet in sheets for table in _tables(sheet, headers, sheet_map, reading)]
    if not tables or not tables[0].find(join.on) or any(each.headers != tables[0].headers for each in tables):
        raise ReadError(
            f"{reading.source.name}: {join.file or join.sheet} must hold one table, with the column {quoted(join.on)}"
        )
    return JoinedTable(replace(tables[0], rows=[row for table in tables for row in table.rows]), join.on)


def mind_hidden_rows(table: SheetTable, sheet: Sheet, sheet_map: SheetMap, reading: Reading) -> None:
    hidden = {row.numbers[0] for row in table.rows if sheet.is_hidden or row.numbers[0] in sheet.hidden_rows}
    how = "on a hidden sheet" if sheet.is_hidden else "hidden or filtered out"
    if sheet_map.hidden == "skip":
        table.rows = [row for row in table.rows if row.numbers[0] not in hidden]
        reading.note(*about_rows(table.sheet, list(hidden), f"{how}, and skipped"))
    elif not sheet_map.hidden:
        advice = 'a map with hidden = "skip" leaves such rows out, and hidden = "read" says that they are meant'
        reading.note(*about_rows(table.sheet, list(hidden), f"{how}, and read all the same", advice, "hidden-rows"))
