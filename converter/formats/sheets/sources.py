"""The tables of an input: which of its sheets are read, what is joined to them, and whether the map fits."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from converter.formats.common.context import Reading
from converter.formats.containers import is_container
from converter.formats.encodings.alphabets import page_that_gives
from converter.formats.encodings.character_sets import label as encoding_label
from converter.formats.encodings.source import open_source
from converter.formats.sheets.columns import GUIDE_HEADER, GUIDE_SHEET
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, Sheet
from converter.formats.sheets.maps.model import Join, SheetMap, folded
from converter.formats.sheets.notices.finder import Headers, find_tables
from converter.formats.sheets.notices.fit import require_like_headers
from converter.formats.sheets.notices.joins import Partners
from converter.formats.sheets.notices.selection import mind_hidden_rows, report_idle_filters
from converter.formats.sheets.notices.tables import Table, about_rows
from converter.model.errors import ReadError
from converter.model.finding import Finding, listed
from converter.model.messages import quoted
from converter.spec.codes import finding
from converter.spec.nearest import nearest

_NAMED = 5


def read_grid(reading: Reading, header_score: Callable[[list[Cell]], int]) -> list[Sheet]:
    if is_container(reading.source):
        from converter.formats.sheets.grid import workbooks

        return workbooks.sheets(reading.source)
    from converter.formats.sheets.grid import csv_file

    return [csv_file.sheet(reading, header_score)]


def joined_tables(reading: Reading, sheet_map: SheetMap) -> list[tuple[Table, dict[int | None, list[Finding]]]]:
    headers = Headers(sheet_map.headers())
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
    _require_map_fits(tables, sheets, sheet_map, reading)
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


def _tables(sheet: Sheet, headers: Headers, sheet_map: SheetMap, reading: Reading) -> list[Table]:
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


def _partners(join: Join, sheets: list[Sheet], headers: Headers, sheet_map: SheetMap, reading: Reading) -> Partners:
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
    return Partners(replace(tables[0], rows=[row for table in tables for row in table.rows]), join.on)


def _require_map_fits(tables: list[Table], sheets: list[Sheet], sheet_map: SheetMap, reading: Reading) -> None:
    name = reading.source.name
    if not tables and not sheet_map.headers() and sheet_map.is_given:
        advice = "give it an entry under [columns]; in a draft, remove the # from those that are right"
        raise ReadError(f"{name}: the map names no column, and no header is a key; {advice}")
    if not tables and not sheet_map.headers():
        advice = "its headers must be keys, such as t_adm_ref_id, or be named in a map, which `enotice map` drafts"
        raise ReadError(f"{name}: not a notice file: no row near the top is a header; {advice}")
    absent = [header for header in sheet_map.headers() if not any(table.find(header) for table in tables)]
    if not absent:
        return
    present = [cell for sheet in sheets for row in sheet.rows[:HEADER_SEARCH] for cell in row if isinstance(cell, str)]
    shown = [quoted(header) for header in absent[:_NAMED]] + [f"{len(absent) - _NAMED} more"] * (len(absent) > _NAMED)
    message = f"the map file names columns that are not there: {listed(shown, 'and')}"
    is_guessed = not reading.options.encoding and not any(sheet.name for sheet in sheets)
    if is_guessed and (page := next(filter(None, (page_that_gives(header, present) for header in absent)), None)):
        advice = f"its headers match the map's with --encoding {encoding_label(page)}"
        message = "the file is in another code page than it was read in"
        reading.report(finding("suspect-encoding", message, advice))
        raise ReadError(f"{name}: {message} [suspect-encoding]; {advice}")
    likely = nearest(absent[0], present)
    raise ReadError(f"{name}: {message}" + (f"; did you mean {quoted(likely)}?" if likely else ""))
