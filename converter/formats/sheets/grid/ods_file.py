"""An OpenDocument spreadsheet. Each cell carries the text that it shows, which calamine does not pass on."""

import datetime
import math
import re
import zipfile
from collections.abc import Iterator

from lxml import etree

from converter.formats.sheets.grid import cells
from converter.formats.sheets.grid.building import Area, Budget, SheetBuilder, damaged_workbook
from converter.formats.sheets.grid.cells import Cell, CellFault, Sheet
from converter.model.messages import Message

Element = etree._Element
_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_SHEET, _ROW, _SHEET_STYLE = f"{_TABLE}table", f"{_TABLE}table-row", f"{_STYLE}table-properties"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_NUMBERS = ("float", "percentage", "currency")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_DURATION = re.compile(r"P(?:0Y0M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR_IN_ANY_LANGUAGE = re.compile(r"#[¡¿]?[^\W\d_]\D*(?:/0 ?!)?|[^\W\d_]+ ?: ?5[0-9]{2}")
_LINKED_SHEET = re.compile(r"'.*'#.*", re.DOTALL)  # as in 'file:///lists/old.ods'#Sheet1

_PARAGRAPHS = (f"{_TEXT}p", f"{_TEXT}h")
_SPACING = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_REMARKS = (f"{_OFFICE}annotation", f"{_TEXT}note", f"{_TEXT}ruby-text")  # they are no part of a cell's text
_NESTED_PROBLEMS = {
    f"{_TEXT}list": Message("the cell holds a list of its own"),
    f"{_TEXT}section": Message("the cell holds a section of its own"),
    _SHEET: Message("the cell holds a table of its own"),
}
_MAX_BLANKS = 1000


def read_sheets(archive: zipfile.ZipFile, budget: Budget) -> Iterator[Sheet]:
    hidden_styles = set()
    builder, number = None, 0
    content, tags = archive.open("content.xml"), (_SHEET_STYLE, _ROW, _SHEET)
    for _, element in etree.iterparse(content, tag=tags, resolve_entities=False, huge_tree=True):
        parent = next(element.iterancestors())
        if element.tag == _SHEET_STYLE:
            if element.get(f"{_TABLE}display") == "false":
                hidden_styles.add(parent.get(f"{_STYLE}name"))
            continue
        table = element if element.tag == _SHEET else next(element.iterancestors(_SHEET))
        name = table.get(f"{_TABLE}name") or "Sheet"
        if next(table.iterancestors()).tag != f"{_OFFICE}spreadsheet":
            pass  # a table in a drawing or in a cell, or the stored answer of a DDE link
        elif _is_copy_of_linked_sheet(table):
            if element is table:
                kind = Message("the stored copy of another workbook, to which formulas refer")
                yield Sheet(name, [], unread_kind=kind)
        else:
            builder = builder or SheetBuilder(name, budget, is_hidden=table.get(f"{_TABLE}style-name") in hidden_styles)
            if element is table:
                yield builder.finish()
                builder, number = None, 0
            else:
                number = _add_rows(builder, number, element)
        element.clear()


def _is_copy_of_linked_sheet(table: Element) -> bool:
    """Goes by the name too, since a sheet that the user has inserted as a link also has a source."""
    has_such_name = _LINKED_SHEET.fullmatch(table.get(f"{_TABLE}name", ""))
    return bool(has_such_name) and next(table.iterchildren(f"{_TABLE}table-source"), None) is not None


def _add_rows(builder: SheetBuilder, number: int, element: Element) -> int:
    """Adds the equal rows that one element stands for. Gives the number of the next row."""
    count = _read_count(element, "number-rows-repeated")
    row: list[Cell] = []
    column = 0
    for child in element.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        start, column = column, column + _read_count(child, "number-columns-repeated")
        if child.tag == f"{_TABLE}table-cell" and not cells.is_blank(cell := _read_cell(child)):
            height = _read_count(child, "number-rows-spanned")
            builder.budget.require_room(builder.name, column)
            row += [None] * (start - len(row))
            row += [cell] * (column - start)
            if height > 1:
                builder.merged.append(Area(number, start, number + height - 1, start))
    builder.add_rows(number, row, count)
    if row and element.get(f"{_TABLE}visibility", "visible") != "visible":
        builder.hidden_rows.update(range(number, number + count))
    return number + count


def _read_count(element: Element, attribute: str) -> int:
    count = int(element.get(f"{_TABLE}{attribute}", 1))
    if count < 0:
        raise damaged_workbook(Message("{attribute} is {count}", attribute=attribute, count=count))
    return count


def _read_cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    try:
        text = _read_paragraphs(element)
    except CellFault as fault:
        return fault.with_traceback(None)  # which would keep the XML in memory
    except ValueError as error:
        return cells.unreadable_cell(Message("the cell's text cannot be read ({reason})", reason=str(error)))
    if _is_error(element, kind, text or ""):
        return cells.error_cell(text or "")
    try:
        return _read_value(element, kind, text)
    except (ValueError, KeyError, OverflowError):
        if element.get(f"{_TABLE}formula") and text is None:
            return cells.uncalculated_cell()
        stored = next((value for name, value in element.items() if name.endswith("value")), text or "")
        return cells.wrong_type_cell(stored, kind or "")


def _is_error(element: Element, kind: str | None, text: str) -> bool:
    """Whether a cell holds an error. OpenDocument has no type for that, so each program stores one in its own way."""
    if "error" in (kind, element.get(_CALC_TYPE)) or any(name.endswith("}error-value") for name in element.attrib):
        return True
    is_formula = element.get(f"{_TABLE}formula") is not None
    if kind in (None, "string"):
        if not is_formula:
            return False
        result = element.get(f"{_OFFICE}string-value")
        return text in cells.ERROR_TEXTS or (not result and bool(_ERROR_IN_ANY_LANGUAGE.fullmatch(text)))
    is_zero = element.get(f"{_OFFICE}value", "0") in ("0", "0.0", "")
    return text in cells.ERROR_TEXTS or (is_zero and is_formula and bool(_ERROR_IN_ANY_LANGUAGE.fullmatch(text)))


def _read_value(element: Element, kind: str | None, text: str | None) -> Cell:
    """Reads a cell by its type. Raises ValueError, KeyError or OverflowError for what is not understood."""
    if kind in _NUMBERS:
        return _number_cell(float(element.attrib[f"{_OFFICE}value"]), text or "")
    if kind == "date":
        return datetime.datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"])
    if kind == "time" and (match := _DURATION.fullmatch(element.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return datetime.timedelta(days, hours=hours, minutes=minutes, seconds=seconds)
    if kind == "boolean":
        return _BOOLEANS[element.attrib[f"{_OFFICE}boolean-value"].lower()]
    if kind not in (None, "string", "void"):
        raise ValueError
    typed = element.get(f"{_OFFICE}string-value")
    if text is None and typed is None and (element.get(f"{_TABLE}formula") or element.get(f"{_OFFICE}value")):
        raise ValueError
    if text and typed and text != typed:
        return cells.formatted_text(text, typed)
    return text or typed


def _number_cell(number: float, text: str) -> Cell:
    if not math.isfinite(number):
        raise ValueError
    if text.replace(",", ".") in ("", cells.number_text(number)):
        return number
    if text == "#FMT" or not text.strip("#"):  # the program could not show it, so its format is not known
        return cells.formatted_number(number, f"[{text}]")
    return cells.formatted_number(number, text=text)


def _read_paragraphs(cell: Element) -> str | None:
    """Joins the paragraphs of a cell; None if it has none. Raises CellFault for text of another form."""
    paragraphs = []
    for child in cell:
        if child.tag in _PARAGRAPHS:
            paragraphs.append(_read_text(child))
        elif child.tag in _NESTED_PROBLEMS:
            raise cells.unreadable_cell(_NESTED_PROBLEMS[child.tag])
    return "\n".join(paragraphs) if paragraphs else None


def _read_text(element: Element) -> str:
    if not isinstance(element.tag, str) or element.tag in _REMARKS:
        return ""
    if element.tag == f"{_TEXT}s":
        count = int(element.get(f"{_TEXT}c", 1))
        if count > _MAX_BLANKS:
            problem = Message("the cell holds more than {limit:,} blanks in a row", limit=_MAX_BLANKS)
            raise cells.unreadable_cell(problem)
        return " " * count
    inside = "".join(_read_text(child) + (child.tail or "") for child in element)
    return _SPACING.get(element.tag, "") + (element.text or "") + inside
