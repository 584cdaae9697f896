"""An OpenDocument spreadsheet. Each cell carries the text that it shows, which calamine does not pass on."""

import datetime
import re
import zipfile
from collections.abc import Iterator

from lxml import etree

from converter.formats.sheets.grid import cells
from converter.formats.sheets.grid.cells import Cell, Sheet, Span
from converter.model import limits

Element = etree._Element
_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"PT?(?:(\d+)DT?)?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SPACING = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


def sheets(archive: zipfile.ZipFile) -> Iterator[Sheet]:
    hidden_styles = set()
    sheet, spans, number = Sheet("", []), list[Span](), 0
    tags = (f"{_STYLE}table-properties", f"{_TABLE}table-row", f"{_TABLE}table")
    for _, element in etree.iterparse(archive.open("content.xml"), tag=tags, resolve_entities=False, huge_tree=True):
        parent = element.getparent()
        if element.tag == tags[1]:
            number = _add_rows(sheet, spans, number, element)
        elif element.tag == tags[2]:
            sheet.name = element.get(f"{_TABLE}name", "Sheet")
            sheet.is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            sheet.unmerge(spans)
            yield sheet
            sheet, spans, number = Sheet("", []), [], 0
        elif element.get(f"{_TABLE}display") == "false" and parent is not None:
            hidden_styles.add(parent.get(f"{_STYLE}name"))
        element.clear()


def _add_rows(sheet: Sheet, spans: list[Span], number: int, element: Element) -> int:
    """One element may stand for many equal rows or cells. Gives the number of the next row."""
    end = number + int(element.get(f"{_TABLE}number-rows-repeated", 1))
    row: list[Cell] = []
    column = 0
    for child in element.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        start, column = column, column + int(child.get(f"{_TABLE}number-columns-repeated", 1))
        if child.tag == f"{_TABLE}table-cell" and not cells.is_blank(cell := _cell(child)):
            if end * column > limits.MAX_CELLS:
                raise cells.too_many_cells(next(element.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name", ""))
            row += [*[None] * (start - len(row)), *[cell] * (column - start)]
            if (height := int(child.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                spans.append((start, number, number + height - 1))
    if row:
        sheet.rows += [*([] for _ in range(number - len(sheet.rows))), *(row.copy() for _ in range(number, end))]
        if element.get(f"{_TABLE}visibility", "visible") != "visible":
            sheet.hidden_rows.update(range(number, end))
    return end


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    paragraphs = list(element.iterchildren(f"{_TEXT}p"))
    text = "\n".join(map(_text, paragraphs))
    if element.get(_CALC_TYPE) == "error":
        return cells.error_cell(text)
    if element.get(f"{_TABLE}formula") and not kind and not paragraphs:
        return cells.uncalculated_cell()
    if kind in ("float", "percentage", "currency"):
        number = float(element.get(f"{_OFFICE}value", "nan"))
        return (
            number if text.replace(",", ".") in ("", cells.number_text(number)) else cells.formatted(number, text=text)
        )
    if kind == "date":
        return datetime.datetime.fromisoformat(element.get(f"{_OFFICE}date-value", ""))
    if kind == "time" and (match := _DURATION.fullmatch(element.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return datetime.timedelta(days, hours=hours, minutes=minutes, seconds=seconds)
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value") == "true"
    return text or element.get(f"{_OFFICE}string-value")


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    inside = "".join(_text(child) + (child.tail or "") for child in element if isinstance(child.tag, str))
    return _SPACING.get(str(element.tag), "") + (element.text or "") + inside
