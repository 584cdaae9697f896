"""An .xlsx or .xlsm workbook, Strict or not. The usual sheet is read quickly, and any other cell by cell."""

import datetime
import re
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple

from lxml import etree
from python_calamine import CalamineWorkbook

from converter.formats.encodings.source import Source
from converter.formats.sheets.grid import cells
from converter.formats.sheets.grid.building import Area, Budget, SheetBuilder, damaged_workbook
from converter.formats.sheets.grid.cells import Cell, CellFault, Sheet
from converter.formats.sheets.grid.office_zip import Package, SheetEntry, missing_sheet
from converter.model import limits
from converter.model.messages import Message
from converter.model.places import column_letters

Element = etree._Element
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}
_PLACE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]+)")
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
    formats = styles.iterfind("{*}numFmts/{*}numFmt")
    custom = {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in formats}
    codes = (cells.format_code(int(each.get("numFmtId", 0)), custom) for each in styles.iterfind("{*}cellXfs/*"))
    return {str(number): code for number, code in enumerate(codes) if code}


# What the XML of a sheet means, where both readers must agree


class WorkbookSettings(NamedTuple):
    """What a workbook says about the cells of all its sheets."""

    formats: dict[str, str]  # by style, for those that have one
    counts_from_1904: bool
    is_uncalculated: bool  # a program that cannot calculate stores 0 for each formula, and asks Excel to do it


def _parse_cell_name(name: str) -> tuple[int, int]:
    """Gives the row and the column of a cell such as B7."""
    match = _PLACE.fullmatch(name.upper())
    if match is None:
        raise damaged_workbook(Message("{name} names no cell", name=repr(name)))
    return int(match[2]) - 1, _column_index(match[1])


def _parse_area(name: str) -> Area:
    """Gives the area of a range such as B7:C9, or of one cell."""
    first, _, last = name.partition(":")
    return Area(*_parse_cell_name(first), *_parse_cell_name(last or first))


def _is_hidden_row(hidden: str | None, height: str | None) -> bool:
    return hidden in ("1", "true") or height in ("0", "0.0")


def _formula_fault(kind: str, result: str | None, settings: WorkbookSettings) -> CellFault | None:
    """Says what is wrong with a formula's stored result, if anything is. Only a text may be empty."""
    if result is None or (not result and kind not in ("str", "inlineStr")):
        return cells.uncalculated_cell()
    if settings.is_uncalculated and kind != "s" and result in ("", "0"):
        return cells.uncalculated_cell()
    if result in cells.ERROR_TEXTS:  # some programs store an error as a text
        return cells.error_cell(result)
    return None


@cache
def _column_index(letters: str) -> int:
    """Gives 0 for A, and 26 for AA."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


# Any sheet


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
                builder.merged.append(_parse_area(element.get("ref", "")))
            elif name == "sheetData":
                has_cells = True
            elif _local_name(next(element.iterancestors())) == "sheetData":  # the anchor of a drawing has a row too
                row = int(element.get("r") or row + 2) - 1
                uncalculated += self._read_row(element, row, builder)
        if not has_cells:
            raise missing_sheet(builder.name)
        fault = cells.uncalculated_cell()
        for area in uncalculated:
            for row in range(area.first_row, area.last_row + 1):
                for column in range(area.first_column, area.last_column + 1):
                    builder.put(row, column, fault)

    def _read_row(self, element: Element, row: int, builder: SheetBuilder) -> list[Area]:
        """Adds a row's cells. Gives the areas that an array formula without a result should have filled."""
        if _is_hidden_row(element.get("hidden"), element.get("ht")):
            builder.hidden_rows.add(row)
        column, uncalculated = -1, []
        for cell in element.iterchildren("{*}c"):
            name = cell.get("r")
            row, column = _parse_cell_name(name) if name else (row, column + 1)
            if not len(cell):
                continue
            children = {_local_name(child): child for child in cell}
            kind, stored = cell.get("t", "n"), None
            if "is" in children:
                kind, stored = "inlineStr", _read_rich_text(children["is"])
            elif "v" in children:
                stored = _unescape(children["v"].text or "")
            code = self._settings.formats.get(cell.get("s", "0"))
            fault = _formula_fault(kind, stored, self._settings) if "f" in children else None
            builder.add(row, column, fault or self._make_cell(kind, stored, code))
            if fault and children["f"].get("t") == "array" and stored in (None, "", "0"):
                uncalculated.append(_parse_area(children["f"].get("ref") or name or ""))
        return uncalculated

    def _make_cell(self, kind: str, stored: str | None, code: str | None) -> Cell:
        if kind == "e":
            return cells.error_cell(stored or "")
        if not stored or not stored.strip():
            return None
        try:
            match kind:
                case "n":
                    return cells.number_cell(float(stored), code, self._settings.counts_from_1904)
                case "s" if stored.strip().isdigit():
                    return cells.text_cell(self._shared_strings[int(stored)], code)
                case "str" | "inlineStr":
                    return cells.text_cell(stored, code)
                case "b":
                    return _BOOLEANS[stored.strip()]
                case "d":
                    return _parse_iso_date_or_time(stored)
        except (ValueError, LookupError, OverflowError):
            if kind == "n":  # some programs leave out the type of a text
                return cells.text_cell(stored, code)
        return cells.wrong_type_cell(stored, kind)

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


# The usual sheet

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
    """Has calamine give a sheet's values, and finds the rest by searches of its XML.

    calamine makes room for a sheet's whole rectangle, gives an error as an empty cell, and tells no formats. So a sheet
    is taken only if it is written as Excel writes it and is well filled. The tests hold this reader to the general one.
    """

    def __init__(self, source: Source, package: Package, settings: WorkbookSettings, entries: list[SheetEntry]) -> None:
        self._source, self._package, self._settings = source, package, settings
        self._sheet_names = [entry.name for entry in entries]

    def read(self, part: str, builder: SheetBuilder) -> bool:
        """Fills the builder with a sheet. Gives False, with the builder untouched, for one that it declines."""
        data = self._package.read(part)
        if not _is_usual(data) or not self._texts_fit(data):
            return False
        try:
            faults = [*self._find_formula_faults(data), *_find_errors(data)]
            rows = self._read_values(builder.name)
            self._apply_formats(data, rows)
        except _Declined:
            return False
        builder.take_rows(rows)
        for row, column, fault in faults:
            builder.put(row, column, fault)
        for number, attributes in _MARKED_ROW.findall(data):
            if _is_hidden_row(_attribute(attributes, b"hidden"), _attribute(attributes, b"ht")):
                builder.hidden_rows.add(int(number) - 1)
        after_cells = max(data.rfind(b"</sheetData>"), 0)
        builder.merged += [_parse_area(name.decode()) for name in _MERGED.findall(data, after_cells)]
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
            if fault := _formula_fault(kind, result.decode() if start else None, self._settings):
                if result in (b"", b"0") and b"array" in data:  # it may stand for other cells too
                    raise _Declined
                yield int(row) - 1, _column_index(letters.decode()), fault

    def _apply_formats(self, data: bytes, rows: list[list[Cell]]) -> None:
        """Replaces each value that has a number format with the cell that the format makes of it."""
        formats = {style.encode(): code for style, code in self._settings.formats.items()}
        if b"0" in formats:  # it holds for the cells that name no style, which no search would find
            raise _Declined
        if not formats:
            return
        styles = b"|".join(formats) if len(formats) < 20 else b"[0-9]+"
        for match in re.finditer(_CELL + rb'[^>]*? s="(%s)"[^>]*+(?<!/)>' % styles, data):
            row, column, code = int(match[2]) - 1, _column_index(match[1].decode()), formats.get(match[3])
            if code is None or row >= len(rows) or column >= len(rows[row]):
                continue
            cell = rows[row][column]
            if isinstance(cell, str):
                rows[row][column] = cells.text_cell(cell, code)
            elif type(cell) is float:
                rows[row][column] = cells.number_cell(cell, code, self._settings.counts_from_1904)
            elif not isinstance(cell, bool) and (stored := _VALUE.search(data, match.end())):
                # calamine has made a date or time of it, as it does even of a number that is none.
                rows[row][column] = cells.number_cell(float(stored[1]), code, self._settings.counts_from_1904)


def _find_errors(data: bytes) -> Iterator[tuple[int, int, CellFault]]:
    if b' t="e"' not in data:
        return
    for letters, row, error in _ERROR.findall(data):
        if not error:
            raise _Declined
        yield int(row) - 1, _column_index(letters.decode()), cells.error_cell(error.decode())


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
