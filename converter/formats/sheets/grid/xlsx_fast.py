"""The usual .xlsx sheet, read quickly: calamine gives its values, and searches of its XML find the rest.

calamine makes room for a sheet's whole rectangle, gives an error as an empty cell, and tells no formats. So a sheet is
taken only if it is written as Excel writes it and is well filled. The tests hold this reader to the general one.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from python_calamine import CalamineWorkbook

from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.building import SheetBuilder
from converter.formats.sheets.grid.cells import Cell, CellFault, column_index, error_cell
from converter.formats.sheets.grid.number_formats import number_cell, text_cell
from converter.formats.sheets.grid.office_zip import Package, SheetEntry
from converter.formats.sheets.grid.xlsx_terms import WorkbookSettings, formula_fault, is_hidden_row, parse_area
from converter.model import limits
from converter.model.places import column_letters

_ROOM_PER_CELL, _ROOM_PER_SHEET, _MAX_ROOM = 8, 10_000, 8_000_000  # how many cells a sheet's rectangle may have
_MAX_COLUMNS = 1 << 14

_CELL = rb'<c r="([A-Z]{1,3})([0-9]+)"'
# calamine guesses at a shared text or a flag that is written in any other way.
_TYPE = rb'inlineStr"|s"(?=[^>]*+><v>[0-9]++</v>)|(?:n|str|e)"|b"(?=[^>]*+>(?:<f[^<]*+(?:</f>)?)?<v>[01]</v>)'
_ATTRIBUTES = rb'(?: s="(?:0|[1-9][0-9]*+)"| t="(?:%s)| (?:cm|vm|ph)="\w++")*+' % _TYPE
_NO_NUMBER = rb"<v>[-+]?(?i:nan|inf|infinity)<"
_ODD_ROW = re.compile(rb'<row(?! r="[0-9]+"[^>\']*+>)[\s>/]')
_MARKED_ROW = re.compile(rb'<row r="([0-9]+)"([^>]*? (?:hidden="[1t]|ht="0)[^>]*+)>')
_RESULT = rb"(<v[^>]*+>([^<]*+)|<is>)?"
_FORMULA = re.compile(_CELL + rb"([^>]*+)(?<!/)>\s*+<f(?:[^>]*?/>|[^>]*+>[^<]*+</f>)\s*+" + _RESULT)
_ERROR = re.compile(_CELL + rb'[^>]*? t="e"[^>]*+>(?:(?<=/>)|(?:(?!</c>|<v>).)*+(?:<v>([^<]*+))?)', re.DOTALL)
_VALUE = re.compile(rb"<v[^>]*+>([^<]*+)")
_SHARED_STRING = re.compile(rb' t="s"[^>]*+>\s*+<v>([0-9]+)')
_MERGED = re.compile(rb"""<mergeCell\s+ref=["']([^"']*)""")


class _Declined(Exception):
    """The sheet holds something that this reader cannot account for."""


class FastReader:
    def __init__(self, source: Source, package: Package, settings: WorkbookSettings, entries: list[SheetEntry]) -> None:
        self._source, self._package, self._settings = source, package, settings
        self._sheet_names = [entry.name for entry in entries]

    def read(self, part: str, builder: SheetBuilder) -> bool:
        """Fills the builder with a sheet. Gives False, with the builder untouched, for one that it declines."""
        data = self._package.read(part)
        try:
            if not _is_usual(data) or not self._texts_fit(data):
                return False
            faults = [*self._find_formula_faults(data), *_find_errors(data)]
            rows = self._read_values(builder.name)
            self._apply_formats(data, rows)
        except _Declined:
            return False
        builder.take_rows(rows)
        for row, column, fault in faults:
            builder.put(row, column, fault)
        for number, attributes in _MARKED_ROW.findall(data):
            if is_hidden_row(_attribute(attributes, b"hidden"), _attribute(attributes, b"ht")):
                builder.hidden_rows.add(int(number) - 1)
        after_cells = max(data.rfind(b"</sheetData>"), 0)
        builder.merged += [parse_area(name.decode()) for name in _MERGED.findall(data, after_cells)]
        return True

    @cached_property
    def _workbook(self) -> CalamineWorkbook | None:
        """The workbook in calamine; None unless that finds the same parts in it."""
        parts = (self._package.workbook_part, self._package.shared_part("sharedStrings"))
        if parts != ("xl/workbook.xml", "xl/sharedStrings.xml") or len({*self._sheet_names}) < len(self._sheet_names):
            return None
        self._source.file.seek(0)
        try:
            return CalamineWorkbook.from_filelike(self._source.file)
        except Exception:  # it refuses archives that Excel opens; the general reader will meet any real damage
            return None

    def _read_values(self, name: str) -> list[list[Cell]]:
        if self._workbook is None:
            raise _Declined
        try:
            rows: Any = self._workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        except Exception as error:  # it gives up a whole sheet over one cell, such as an error that it does not know
            raise _Declined from error
        return list(rows)

    @cached_property
    def _text_sizes(self) -> list[int]:
        return list(map(len, self._package.read(self._package.shared_part("sharedStrings")).split(b"</si>")))

    def _texts_fit(self, data: bytes) -> bool:
        """Whether there is room for the copy of a shared text that calamine makes for each cell."""
        room, sizes = 2 * limits.MAX_WORKBOOK // len(self._sheet_names), self._text_sizes
        if sizes == [0]:
            return b' t="s"' not in data
        if max(sizes) * data.count(b' t="s"') <= room:
            return True
        return sum(sizes[min(int(index), len(sizes) - 1)] for index in _SHARED_STRING.findall(data)) <= room

    def _find_formula_faults(self, data: bytes) -> Iterator[tuple[int, int, CellFault]]:
        """Finds the formulas without a usable result, each with its row and column."""
        if b"<f" not in data:
            return
        for letters, row, attributes, start, result in _FORMULA.findall(data):
            if start == b"<is>":
                raise _Declined
            kind = _attribute(attributes, b"t") or "n"
            if fault := formula_fault(kind, result.decode() if start else None, self._settings):
                if result in (b"", b"0") and b"array" in data:  # it may stand for other cells too
                    raise _Declined
                yield int(row) - 1, column_index(letters.decode()), fault

    def _apply_formats(self, data: bytes, rows: list[list[Cell]]) -> None:
        """Replaces each value that has a number format with the cell that the format makes of it."""
        formats = {style.encode(): code for style, code in self._settings.formats.items()}
        if b"0" in formats:  # it holds for the cells that name no style, which no search would find
            raise _Declined
        if not formats:
            return
        styles = b"|".join(formats) if len(formats) < 20 else b"[0-9]+"
        for match in re.finditer(_CELL + rb'[^>]*? s="(%s)"[^>]*+(?<!/)>' % styles, data):
            row, column, code = int(match[2]) - 1, column_index(match[1].decode()), formats.get(match[3])
            if code is None or row >= len(rows) or column >= len(rows[row]):
                continue
            cell = rows[row][column]
            if isinstance(cell, str):
                rows[row][column] = text_cell(cell, code)
            elif type(cell) is float:
                rows[row][column] = number_cell(cell, code, self._settings.counts_from_1904)
            elif not isinstance(cell, bool) and (stored := _VALUE.search(data, match.end())):
                # calamine has made a date or time of it, as it does even of a number that is none.
                rows[row][column] = number_cell(float(stored[1]), code, self._settings.counts_from_1904)


def _find_errors(data: bytes) -> Iterator[tuple[int, int, CellFault]]:
    if b' t="e"' not in data:
        return
    for letters, row, error in _ERROR.findall(data):
        if not error:
            raise _Declined
        yield int(row) - 1, column_index(letters.decode()), error_cell(error.decode())


def _is_usual(data: bytes) -> bool:
    """Whether a sheet is written as Excel writes it, and all its filled cells lie in a rectangle that they warrant."""
    end_of_last = max(data.rfind(b"</c>"), 0)
    last_filled = re.compile(_CELL).match(data, max(data.rfind(b"<c ", 0, end_of_last), 0))
    if last_filled is None or b"<sheetData>" not in data or b"<!" in data or _ODD_ROW.search(data):
        return False
    height = int(last_filled[2])
    room = min(_ROOM_PER_CELL * data.count(b"</c>") + _ROOM_PER_SHEET, _MAX_ROOM)
    if not 0 < height <= room:
        return False
    columns = _pattern_up_to(column_letters(min(room // height, _MAX_COLUMNS) - 1), "A", "Z")
    filled = rb'(?:%s)(?!0)(?:%s)"%s>(?!%s)' % (columns, _pattern_up_to(str(height), "0", "9"), _ATTRIBUTES, _NO_NUMBER)
    empty = rb'[A-Z]{1,3}[0-9]+"(?: s="[0-9]+"| t="(?:inlineStr|s|n|str)")*+ ?(?:/>|></c>)'
    return not re.search(rb'<c(?! r="(?:%s|%s))[\s>/]' % (filled, empty), data)


def _pattern_up_to(last: str, lowest: str, highest: str) -> bytes:
    """Makes a pattern for the names of columns, or the numbers of rows, that come no later than `last`."""
    any_one = f"[{lowest}-{highest}]"
    choices = [f"{any_one}{{1,{len(last) - 1}}}+"] if len(last) > 1 else []
    for position, character in enumerate(last):
        if character != lowest:
            earlier = f"[{lowest}-{chr(ord(character) - 1)}]"
            choices.append(last[:position] + earlier + any_one * (len(last) - position - 1))
    return "|".join([*choices, last]).encode()


def _attribute(attributes: bytes, name: bytes) -> str | None:
    value = attributes.partition(b' %s="' % name)[2].partition(b'"')[0]
    return value.decode() or None
