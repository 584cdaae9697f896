"""An .xlsx or .xlsm workbook, Strict or not. A sheet that `xlsx_fast` declines is read here, cell by cell."""

import datetime
import re
from collections.abc import Iterator
from functools import cached_property

from lxml import etree

from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.building import Area, Budget, SheetBuilder
from converter.formats.sheets.grid.cells import Cell, Sheet, error_cell, uncalculated_cell, wrong_type_cell
from converter.formats.sheets.grid.number_formats import format_code, number_cell, text_cell
from converter.formats.sheets.grid.office_zip import Package, SheetEntry, missing_sheet
from converter.formats.sheets.grid.xlsx_fast import FastReader
from converter.formats.sheets.grid.xlsx_terms import (
    WorkbookSettings,
    formula_fault,
    is_hidden_row,
    parse_area,
    parse_cell_name,
)

Element = etree._Element
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def read_sheets(source: Source, package: Package, budget: Budget) -> Iterator[Sheet]:
    workbook = package.read_xml(package.workbook_part)
    entries = [_read_entry(each) for each in workbook.iterfind("{*}sheets/{*}sheet")]
    settings = WorkbookSettings(
        formats=_read_formats(package),
        counts_from_1904=_is_set(workbook, "workbookPr", "date1904"),
        is_uncalculated=_is_set(workbook, "calcPr", "fullCalcOnLoad"),
    )
    fast, general = FastReader(source, package, settings, entries), _GeneralReader(package, settings)

    def read(entry: SheetEntry, part: str) -> Sheet:
        builder = SheetBuilder(entry.name, budget, is_hidden=entry.is_hidden)
        if not fast.read(part, builder):
            general.read(part, builder)
        return builder.finish()

    return package.read_sheets(entries, read)


def _read_entry(sheet: Element) -> SheetEntry:
    relation_id = next((value for name, value in sheet.items() if name.endswith("}id")), "")
    return SheetEntry(_unescape(sheet.get("name") or "Sheet"), relation_id, sheet.get("state", "visible") != "visible")


def _is_set(workbook: Element, tag: str, attribute: str) -> bool:
    return any(each.get(attribute) in ("1", "true") for each in workbook.iterfind(f"{{*}}{tag}"))


def _read_formats(package: Package) -> dict[str, str]:
    """Gives the number format of each style that has one."""
    styles = package.read_xml(package.shared_part("styles"))
    custom = {
        int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    codes = (format_code(int(each.get("numFmtId", 0)), custom) for each in styles.iterfind("{*}cellXfs/*"))
    return {str(number): code for number, code in enumerate(codes) if code}


class _GeneralReader:
    """Reads any sheet, in a time and a room that follow its filled cells."""

    def __init__(self, package: Package, settings: WorkbookSettings) -> None:
        self._package, self._settings = package, settings

    def read(self, part: str, builder: SheetBuilder) -> None:
        row, has_cells = -1, False
        uncalculated: list[Area] = []
        for element in self._read_elements(part, "{*}row", "{*}sheetData", "{*}mergeCell"):
            name = _local_name(element)
            if name == "mergeCell":
                builder.merged.append(parse_area(element.get("ref", "")))
            elif name == "sheetData":
                has_cells = True
            elif _local_name(next(element.iterancestors())) == "sheetData":  # the anchor of a drawing has a row too
                row = int(element.get("r") or row + 2) - 1
                uncalculated += self._read_row(element, row, builder)
        if not has_cells:
            raise missing_sheet(builder.name)
        fault = uncalculated_cell()
        for area in uncalculated:
            for row, column in area.places():
                builder.put(row, column, fault)

    def _read_row(self, element: Element, row: int, builder: SheetBuilder) -> list[Area]:
        """Adds a row's cells. Gives the areas that an array formula without a result should have filled."""
        if is_hidden_row(element.get("hidden"), element.get("ht")):
            builder.hidden_rows.add(row)
        column, uncalculated = -1, []
        for cell in element.iterchildren("{*}c"):
            name = cell.get("r")
            row, column = parse_cell_name(name) if name else (row, column + 1)
            if not len(cell):
                continue
            children = {_local_name(child): child for child in cell}
            kind = "inlineStr" if "is" in children else cell.get("t", "n")
            stored, code = _stored_text(children), self._settings.formats.get(cell.get("s", "0"))
            fault = formula_fault(kind, stored, self._settings) if "f" in children else None
            builder.add(row, column, fault or self._make_cell(kind, stored, code))
            if fault and children["f"].get("t") == "array" and stored in (None, "", "0"):
                uncalculated.append(parse_area(children["f"].get("ref") or name or ""))
        return uncalculated

    def _make_cell(self, kind: str, stored: str | None, code: str | None) -> Cell:
        if kind == "e":
            return error_cell(stored or "")
        if not stored or not stored.strip():
            return None
        try:
            match kind:
                case "n":
                    return number_cell(float(stored), code, self._settings.counts_from_1904)
                case "s" if stored.strip().isdigit():
                    return text_cell(self._shared_strings[int(stored)], code)
                case "str" | "inlineStr":
                    return text_cell(stored, code)
                case "b":
                    return _BOOLEANS[stored.strip()]
                case "d":
                    return _parse_iso_date_or_time(stored)
        except (ValueError, LookupError, OverflowError):
            if kind == "n":  # some programs leave out the type of a text
                return text_cell(stored, code)
        return wrong_type_cell(stored, kind)

    @cached_property
    def _shared_strings(self) -> list[str]:
        part = self._package.shared_part("sharedStrings")
        return [_read_rich_text(each) for each in self._read_elements(part, "{*}si")] if part in self._package else []

    def _read_elements(self, part: str, *tags: str) -> Iterator[Element]:
        """Gives a part's elements with these tags, and keeps only one at a time in memory."""
        with self._package.open(part) as content:
            for _, element in etree.iterparse(
                content, tag=tags, resolve_entities=False, huge_tree=True, remove_comments=True, remove_pis=True
            ):
                yield element
                element.clear()
                if (parent := element.getparent()) is not None and element.getprevious() is not None:
                    del parent[0]


def _local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _stored_text(children: dict[str, Element]) -> str | None:
    """Gives what a cell stores as its value; None if it stores nothing."""
    if "is" in children:
        return _read_rich_text(children["is"])
    if "v" in children:
        return _unescape(children["v"].text or "")
    return None


def _read_rich_text(element: Element) -> str:
    """Joins the runs of a text, without the guide to pronunciation that may follow them."""
    runs = (run for run in element.iter("{*}t") if _local_name(next(run.iterancestors())) != "rPh")
    return "".join(_unescape(run.text or "") for run in runs)


def _unescape(text: str) -> str:
    """Undoes Excel's escapes, such as _x000D_."""
    return _ESCAPE.sub(_escaped_character, text) if "_x" in text else text


def _escaped_character(escape: re.Match[str]) -> str:
    code = int(escape[1], 16)
    return escape[0] if 0xD800 <= code < 0xE000 else chr(code)  # half of a surrogate pair is no character


def _parse_iso_date_or_time(text: str) -> Cell:
    """Reads a date, a time or a duration as a Strict workbook stores it."""
    if duration := re.fullmatch(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", text):
        hours, minutes, seconds = (float(part or 0) for part in duration.groups())
        return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if re.match(r"T?[0-9]{2}:", text):
        return datetime.time.fromisoformat(text)
    return datetime.datetime.fromisoformat(text) if "T" in text else datetime.date.fromisoformat(text)
