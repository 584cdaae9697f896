"""What calamine does not tell of an .xlsb workbook. The records are those of Microsoft's [MS-XLSB]."""

import struct
from collections.abc import Iterator
from functools import partial

from converter.formats.encodings.source import Source
from converter.formats.sheets.grid import office_zip
from converter.formats.sheets.grid.cells import ERROR_CODES, Sheet, error_cell
from converter.formats.sheets.grid.number_formats import code_of
from converter.formats.sheets.grid.office_zip import Overlay, Package

_ROW, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES = 0, 44, 47, 156, 176, 617
_FILLED_CELLS, _ERRORS = range(2, 12), (3, 11)
_HIDDEN = 0x10


def sheets(source: Source, package: Package) -> Iterator[Sheet]:
    relations = {}
    for kind, body in _records(package.read("xl/workbook.bin")):
        if kind == _SHEET:
            relation = _text(body, 8)
            relations[_text(body, 12 + 2 * len(relation))] = relation
    overlay_of = partial(_overlay, package, _formats_by_style(package))
    return office_zip.sheets(source, package, package.sheet_parts("workbook.bin", relations), overlay_of)


def _formats_by_style(package: Package) -> dict[int, str]:
    custom: dict[int, str] = {}
    formats: list[int] = []
    for kind, body in _records(package.read("xl/styles.bin")):
        if kind == _FORMAT:
            custom[struct.unpack_from("<H", body)[0]] = _text(body, 2)
        elif kind == _CELL_STYLES:  # those before are of named styles
            formats = []
        elif kind == _STYLE:
            formats.append(struct.unpack_from("<H", body, 2)[0])
    return {style: code for style, number in enumerate(formats) if (code := code_of(number, custom))}


def _overlay(package: Package, formats: dict[int, str], part: str) -> Overlay:
    overlay, styled = Overlay(), []
    row = rows = columns = 0
    for kind, body in _records(package.read(part)):
        if kind in _FILLED_CELLS:
            column, style = struct.unpack_from("<II", body)
            rows, columns = max(rows, row + 1), max(columns, column + 1)
            if kind in _ERRORS:
                overlay.faults[row, column] = error_cell(ERROR_CODES.get(body[8], "#?"))
            elif code := formats.get(style & 0xFFFFFF):
                styled.append((row, column, code))
        elif kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
            overlay.hidden_rows.update([row] if body[11] & _HIDDEN else [])
        elif kind == _MERGED:
            first, last, column = struct.unpack_from("<III", body)
            overlay.merged.append((column, first, last))
    overlay.extent, overlay.formats = rows * columns, styled
    return overlay


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _number(data, position)
        size, position = _number(data, position)
        yield kind, data[position : position + size]
        position += size


def _number(data: bytes, position: int) -> tuple[int, int]:
    """Seven bits a byte, with the eighth saying that more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        number, position = number | (data[position] & 0x7F) << shift, position + 1
        if data[position - 1] < 0x80:
            break
    return number, position


def _text(body: bytes, offset: int) -> str:
    (length,) = struct.unpack_from("<i", body, offset)
    return body[offset + 4 : offset + 4 + 2 * max(length, 0)].decode("utf-16-le", "replace")
