"""The cells and headers of the workbooks that enotice writes."""

import re
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from converter.model.errors import WriteError

TEXT_FORMAT = "@"
MAX_COLUMNS, _MAX_CHARACTERS = 1 << 14, 32_767
_BOLD = Font(bold=True)
_FILLS = {False: PatternFill("solid", fgColor="E8ECF1"), True: PatternFill("solid", fgColor="FFD966")}
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def text_cell(sheet: Any, text: str) -> Any:
    """A cell that is text whatever it begins with, and stays so when someone edits it."""
    escaped = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(escaped) > _MAX_CHARACTERS:
        raise WriteError(f"a cell holds at most {_MAX_CHARACTERS:,} characters, and a value has {len(text):,}")
    cell = WriteOnlyCell(sheet, escaped)
    cell.data_type, cell.number_format = "s", TEXT_FORMAT
    return cell


def header_cells(sheet: Any, headers: list[str], required: frozenset[str] = frozenset()) -> list[Any]:
    """Also freezes the header and sets the widths, which must be done before the first row is written."""
    if len(headers) > MAX_COLUMNS:
        raise WriteError(f"a sheet holds at most {MAX_COLUMNS:,} columns, and {sheet.title} needs {len(headers):,}")
    sheet.freeze_panes = "A2"
    cells = [text_cell(sheet, header) for header in headers]
    for number, (header, cell) in enumerate(zip(headers, cells, strict=True), 1):
        cell.font, cell.fill = _BOLD, _FILLS[header in required]
        sheet.column_dimensions[get_column_letter(number)].width = min(max(len(header) + 3, 12), 40)
    return cells
