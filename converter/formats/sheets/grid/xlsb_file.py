"""An .xlsb workbook. Its records are those of Microsoft's [MS-XLSB], and the short ones that some programs write."""

import struct
from collections.abc import Iterator

from converter.formats.sheets.grid import cells
from converter.formats.sheets.grid.building import Area, Budget, SheetBuilder, damaged_workbook
from converter.formats.sheets.grid.cells import Cell, Sheet
from converter.formats.sheets.grid.office_zip import Package, SheetEntry
from converter.model.errors import ReadError
from converter.model.messages import Message, labelled, sentences
from converter.model.places import CellPlace, place_name

_SHARED_STRING, _FORMAT, _STYLE, _CELL_STYLES = 19, 44, 47, 617
_PROPERTIES, _SHEET, _CALCULATION = 153, 156, 157
_ROW, _CELLS_BEGIN, _CELLS_END, _MERGED = 0, 145, 146, 176

# What the record of a cell holds. A short one leaves out its column, which is the next.
_PLAIN_CELLS = {1: "blank", 2: "packed", 3: "error", 4: "flag", 5: "number", 6: "text", 7: "shared", 62: "rich"}
_FORMULAS = {8: "text", 9: "number", 10: "flag", 11: "error"}
_SHORT_CELLS = {12: "blank", 13: "packed", 14: "error", 15: "flag", 16: "number", 17: "text", 18: "shared"}
_CELLS = _PLAIN_CELLS | _FORMULAS | _SHORT_CELLS
_WITHOUT_VALUE = (49, 50, 426, 427, 428, 1024)  # metadata, the text of shared formulas, and a row's baseline
_EXTENSIONS_BEGIN, _EXTENSIONS_END = (35, 37), (36, 38)  # any reader may skip what stands between them
_HIDDEN = 0x10


def read_sheets(package: Package, budget: Budget) -> Iterator[Sheet]:
    workbook = _XlsbWorkbook(package, budget)
    return package.read_sheets(workbook.entries, workbook.read_sheet)


class _XlsbWorkbook:
    def __init__(self, package: Package, budget: Budget) -> None:
        self.entries: list[SheetEntry] = []
        self._package, self._budget = package, budget
        self._counts_from_1904 = self._is_uncalculated = False
        for kind, body in _read_records(package.read(package.workbook_part)):
            if kind == _SHEET:
                relation_id = _read_text(body, 8)
                self.entries.append(SheetEntry(_read_text(body, 12 + 2 * len(relation_id)), relation_id, body[0] != 0))
            elif kind == _PROPERTIES:
                self._counts_from_1904 = bool(body[0] & 1)
            elif kind == _CALCULATION:
                self._is_uncalculated = len(body) > 24 and bool(body[24] & 1)
        self._formats = _read_formats(package)
        strings = _read_records(package.read(package.shared_part("sharedStrings")))
        self._shared_strings = [_read_text(body, 1) for kind, body in strings if kind == _SHARED_STRING]

    def read_sheet(self, entry: SheetEntry, part: str) -> Sheet:
        builder = SheetBuilder(entry.name, self._budget, is_hidden=entry.is_hidden)
        records = _read_records(self._package.read(part))
        for kind, _ in records:
            if kind == _CELLS_BEGIN:
                break
        self._read_cells(records, builder)
        for kind, body in records:
            if kind == _MERGED:
                first_row, last_row, first_column, last_column = struct.unpack_from("<4I", body)
                builder.merged.append(Area(first_row, first_column, last_row, last_column))
        return builder.finish()

    def _read_cells(self, records: Iterator[tuple[int, bytes]], builder: SheetBuilder) -> None:
        row, column, open_extensions = 0, -1, 0
        for kind, body in records:
            if kind in _SHORT_CELLS:
                column += 1
                builder.add(row, column, self._read_cell(kind, body))
            elif kind in _CELLS:
                (column,) = struct.unpack_from("<I", body)
                builder.add(row, column, self._read_cell(kind, body[4:]))
            elif kind == _ROW:
                row, flags = struct.unpack_from("<I7xB", body)
                column = -1
                if flags & _HIDDEN:
                    builder.hidden_rows.add(row)
            elif kind == _CELLS_END:
                return
            elif kind in _EXTENSIONS_BEGIN:
                open_extensions += 1
            elif kind in _EXTENSIONS_END:
                open_extensions -= 1
            elif kind not in _WITHOUT_VALUE and not open_extensions:
                problem = Message("the row has a record of the type {type}, which is not understood", type=kind)
                where = place_name(CellPlace(builder.name, row))
                raise ReadError(labelled(where, sentences(problem, Message("save the workbook as .xlsx"))))
        raise damaged_workbook(Message("the cells of the sheet {sheet} have no end", sheet=builder.name))

    def _read_cell(self, kind: int, body: bytes) -> Cell:
        """Makes a cell from its record, which here begins with its style."""
        value = self._read_value(_CELLS[kind], body[4:])
        if kind in _FORMULAS and self._is_uncalculated and value in (0, ""):
            return cells.uncalculated_cell()
        code = self._formats.get(int.from_bytes(body[:3], "little"))
        if isinstance(value, str):
            is_error = kind in _FORMULAS and value in cells.ERROR_TEXTS
            return cells.error_cell(value) if is_error else cells.text_cell(value, code)
        return cells.number_cell(value, code, self._counts_from_1904) if isinstance(value, float) else value

    def _read_value(self, content: str, data: bytes) -> Cell:
        match content:
            case "packed":
                return _unpack_number(data[:4])
            case "number":
                return float(struct.unpack_from("<d", data)[0])
            case "text":
                return _read_text(data, 0)
            case "rich":
                return _read_text(data, 1)
            case "shared":
                index: int = struct.unpack_from("<I", data)[0]
                if index >= len(self._shared_strings):
                    return cells.unreadable_cell(Message("the cell holds a shared text that the workbook lacks"))
                return self._shared_strings[index]
            case "flag":
                return bool(data[0])
            case "error":
                return cells.coded_error_cell(data[0])
        return None  # a blank


def _read_formats(package: Package) -> dict[int, str]:
    """Gives the number format of each style that has one."""
    custom: dict[int, str] = {}
    formats: list[int] = []
    for kind, body in _read_records(package.read(package.shared_part("styles"))):
        if kind == _FORMAT:
            custom[struct.unpack_from("<H", body)[0]] = _read_text(body, 2)
        elif kind == _CELL_STYLES:  # those before are of named styles
            formats = []
        elif kind == _STYLE:
            formats.append(struct.unpack_from("<H", body, 2)[0])
    return {style: code for style, number in enumerate(formats) if (code := cells.format_code(number, custom))}


def _read_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Splits a part into its records, each with its type and its body."""
    position = 0
    while position < len(data):
        kind, position = _read_varint(data, position)
        size, position = _read_varint(data, position)
        if position + size > len(data):
            raise damaged_workbook(Message("a record is cut off"))
        yield kind, data[position : position + size]
        position += size


def _read_varint(data: bytes, position: int) -> tuple[int, int]:
    """Reads a number of seven bits a byte, with the eighth saying that more follow. Gives it and its end."""
    if data[position] < 0x80:
        return data[position], position + 1
    number = 0
    for shift in (0, 7, 14, 21):
        number, position = number | (data[position] & 0x7F) << shift, position + 1
        if data[position - 1] < 0x80:
            break
    return number, position


def _unpack_number(data: bytes) -> float:
    """Reads 30 bits of a whole number or of a float. Two more bits say which, and whether they are hundredths."""
    (bits,) = struct.unpack("<i", data)
    number: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & 1 else float(number)


def _read_text(body: bytes, offset: int) -> str:
    (length,) = struct.unpack_from("<i", body, offset)
    end = offset + 4 + 2 * max(length, 0)
    if end > len(body):
        raise damaged_workbook(Message("a text is cut off"))
    return body[offset + 4 : end].decode("utf-16-le", "replace")
