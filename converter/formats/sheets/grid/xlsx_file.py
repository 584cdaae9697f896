"""What calamine does not tell of an .xlsx or .xlsm workbook, Strict or not.

A sheet's XML is searched rather than parsed, since nearly all of its million cells hold nothing of interest here.
"""

import re
from collections.abc import Iterator
from functools import lru_cache, partial

from lxml import etree

from converter.formats.encodings.source import Source
from converter.formats.sheets.grid import office_zip
from converter.formats.sheets.grid.cells import CellFault, Sheet, cell_name, error_cell, uncalculated_cell
from converter.formats.sheets.grid.number_formats import code_of
from converter.formats.sheets.grid.office_zip import Overlay, Package

_CELL = rb'<c r="([A-Z]{1,3})([0-9]+)"'
_FAR_CELL = re.compile(
    rb'<c r="(?:[A-Z]{3}|[A-Z]+(?:[0-9]{6}|[2-9][0-9]{4}))'
)  # without one, a sheet is within the limit
_FILLED_CELL = re.compile(_CELL + rb"[^>]*+(?<!/)>(?!</c>)")
_FORMULA = re.compile(_CELL + rb"([^>]*+)(?<!/)>\s*<f[ >/](?:[^<]*+</f>|[^<]*+)\s*(?:<v[^>]*+>([^<]*+))?")
_ERROR = re.compile(_CELL + rb'[^>]*? t="e"[^>]*+(?<!/)>(?:(?!</c>).)*?<v>([^<]*+)', re.DOTALL)
_HIDDEN_ROW = re.compile(rb'<row r="([0-9]+)"[^>]*? hidden="(?:1|true)"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3})([0-9]+):[A-Z]+([0-9]+)"')


def sheets(source: Source, package: Package) -> Iterator[Sheet]:
    workbook = package.xml("xl/workbook.xml")
    relations = {
        each.get("name", ""): next((value for name, value in each.items() if name.endswith("}id")), "")
        for each in workbook.iterfind("{*}sheets/{*}sheet")
    }
    # A program that cannot calculate stores 0 for each formula, and asks Excel to calculate on loading.
    is_uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in workbook.iterfind("{*}calcPr"))
    overlay_of = partial(_overlay, package, _formats_by_style(package), is_uncalculated)
    return office_zip.sheets(source, package, package.sheet_parts("workbook.xml", relations), overlay_of)


def _formats_by_style(package: Package) -> dict[bytes, str]:
    styles = package.xml("xl/styles.xml")
    custom = {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    codes = (code_of(int(each.get("numFmtId", 0)), custom) for each in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % number: code for number, code in enumerate(codes) if code}


def _overlay(package: Package, formats: dict[bytes, str], is_uncalculated: bool, part: str) -> Overlay:
    data = package.read(part)
    if not _is_as_excel_writes_it(data):
        data = _as_excel_writes_it(package.xml(part))
    overlay = Overlay(faults=dict(_faults(data, is_uncalculated)))
    if _FAR_CELL.search(data):
        rows = columns = 0
        for match in _FILLED_CELL.finditer(data):
            rows, columns = max(rows, int(match[2])), max(columns, _column(match[1]) + 1)
        overlay.extent = rows * columns
    overlay.hidden_rows = {int(number) - 1 for number in _HIDDEN_ROW.findall(data)}
    overlay.merged = [(_column(letters), int(top) - 1, int(end) - 1) for letters, top, end in _MERGED.findall(data)]
    if formats:
        styled = re.compile(_CELL + rb'[^>]*? s="(%s)"' % b"|".join(formats))
        overlay.formats = ((int(each[2]) - 1, _column(each[1]), formats[each[3]]) for each in styled.finditer(data))
    return overlay


def _faults(data: bytes, is_uncalculated: bool) -> Iterator[tuple[tuple[int, int], CellFault]]:
    for letters, row, attributes, result in _FORMULA.findall(data) if b"<f" in data else ():
        is_text = b't="str"' in attributes or b't="inlineStr"' in attributes
        if (is_uncalculated and result in (b"", b"0")) or not (result or is_text):
            yield (int(row) - 1, _column(letters)), uncalculated_cell()
    for letters, row, error in _ERROR.findall(data) if b' t="e"' in data else ():
        yield (int(row) - 1, _column(letters)), error_cell(error.decode(errors="replace"))


def _is_as_excel_writes_it(data: bytes) -> bool:
    """Without prefixes, and with the place of each row and cell as its first attribute."""
    return b"<sheetData" in data and not re.search(rb'<(?:c(?! r="[A-Z]{1,3}[0-9]+")|row(?! r="))[\s>/]', data)


def _as_excel_writes_it(sheet: etree._Element) -> bytes:
    """Only as far as the searches above need it."""
    root = etree.Element("sheetData")
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number, column = int(row.get("r") or number + 1), -1
        etree.SubElement(root, "row", {"r": str(number), "hidden": row.get("hidden", "0")})
        for cell in row.iterfind("{*}c"):
            place = re.fullmatch(r"([A-Z]+)([0-9]+)", cell.get("r", "").upper())
            column = _column(place[1].encode()) if place else column + 1
            name = cell_name("", int(place[2] if place else number) - 1, column).removeprefix("cell ")
            copy = etree.SubElement(root, "c", {"r": name, "s": cell.get("s", "0"), "t": cell.get("t", "n")})
            for child in cell.iterchildren("{*}f", "{*}v", "{*}is"):
                etree.SubElement(copy, etree.QName(child).localname).text = child.text or ""
    for merged in sheet.iterfind("{*}mergeCells/*"):
        etree.SubElement(root, "mergeCell", ref=merged.get("ref", ""))
    return etree.tostring(root)


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1
