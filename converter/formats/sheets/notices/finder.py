"""Finding the tables of a sheet: each header, and which rows below it are no stations."""

import re
from collections.abc import Iterable
from functools import lru_cache

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import NUMBER, column_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, Sheet, cell_name, is_blank, is_empty
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import folded
from converter.formats.sheets.notices.tables import Row, Table, about_rows
from converter.model.finding import quoted
from converter.model.names import AZIMUTHS
from converter.spec.codes import finding

_UNIT = re.compile(
    r"(?i)[(\[]? ?(in |en )?([kmg]?hz|db(k?w|m|i|d)?|db ?\(?w/hz\)?|[km]?w|k?m|ft|feet|%|°|deg\w*|grad\w*|dms|utc"
    r"|wgs ?84|m\.? ?(agl|asl|amsl|npm|npt|ü\.? ?\w+\.?)"
    r"|[ymd]{2,4}[-./][md]{2}[-./][yd]{2,4}|hh:?mm|d{2,3}mmss|-) ?[)\]]?"
)
_TOTAL = r"(?i)(grand |sub)?(totals?|totale|totaux|totales|sum|summe|gesamt\w*|insgesamt|somme|suma|razem|anzahl|count)"
_FEW_CELLS = 3  # a title has no more


class Headers:
    """Judges how much a row looks like a header."""

    def __init__(self, named: Iterable[str]) -> None:
        names = {folded(each) for header in named for each in (header, re.sub(r"#[0-9]+$", "", header))}
        self._numerals = {name for name in names if name.isdigit()}  # as azimuths are; any row of numbers has a few
        self._names = names - self._numerals - {""} | {NUMBER}
        self._weight = lru_cache(maxsize=1 << 14)(self._weigh)

    def score(self, cells: list[Cell]) -> int:
        numerals = self._numerals.intersection(map(label, cells)) if self._numerals else ()
        is_whole = len(numerals) >= min(len(self._numerals), len(AZIMUTHS))
        return sum(self._named(cells)) + len(numerals) * is_whole

    def begins_a_table(self, cells: list[Cell], least: int) -> bool:
        """Two keys are never a station's values. Of a user's own words it takes more: `Site` and `H` may be."""
        named, keys = self._named(cells)
        return keys >= 2 or named + keys >= least

    def enough(self, best: list[Cell]) -> int:
        return max(sum(self._named(best)) // 2, 2)

    def _named(self, cells: list[Cell]) -> tuple[int, int]:
        weights = [self._weight(text) for text in {cell for cell in cells if type(cell) is str}]
        return weights.count("named"), weights.count("key")

    def _weigh(self, text: str) -> str:
        if folded(text) in self._names:
            return "named"
        return "key" if len(text) < 1000 and column_of(text.strip()) else ""


def find_tables(sheet: Sheet, headers: Headers, reading: Reading) -> list[Table] | None:
    """None if no row near the top is a header."""
    numbers = sheet.filled_rows()
    best = max(numbers[:HEADER_SEARCH], key=lambda number: headers.score(sheet.rows[number]), default=None)
    if best is None or not headers.score(sheet.rows[best]):
        return None
    least = headers.enough(sheet.rows[best])
    tables: list[Table] = []
    above: list[int] = []
    for number in numbers:
        cells = sheet.rows[number]
        if tables and _is_units(tables[-1], cells):
            tables[-1].units = {index: label(cell) for index, cell in enumerate(cells) if not is_blank(cell)}
            reading.note(*about_rows(sheet.name, [number], "skipped as a row of units"))
        elif number == best or headers.begins_a_table(cells, least):
            above += _take_titles(tables[-1]) if tables else []
            width = max(map(len, sheet.rows)) if sheet.name else len(cells)
            tables.append(Table(sheet.name, number, [*map(label, cells), *[""] * (width - len(cells))]))
        elif tables:
            _add_row(tables[-1], number, cells, reading)
        else:
            above.append(number)
    _report_above(sheet, above, reading)
    for table in tables:
        _take_totals(table, reading)
    alone = [table.header_row for table in tables if not table.rows]
    reading.note(*about_rows(sheet.name, alone, "taken for a header, with no rows below", code="left-out"))
    return tables


def _add_row(table: Table, number: int, cells: list[Cell], reading: Reading) -> None:
    lacking = len(table.headers) - len(cells)
    if lacking < 0 and not is_empty(cells[lacking:]):  # in CSV, an unquoted separator shifts every later value
        message, advice = "the row has more cells than the header", "quote the values that hold the separator"
        reading.refuse(finding("bad-cell", message, advice, at=cell_name(table.sheet, number, None)))
    else:
        table.rows.append(Row([*cells[: len(table.headers)], *[None] * lacking] if lacking else cells, (number,)))


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_blank(cell)]


def _is_units(table: Table, cells: list[Cell]) -> bool:
    """Mostly units, and no number. A header that is merged over both rows stands in this one again."""
    if table.rows or table.units or len(table.headers) < 3 or _filled(cells) == _filled([*table.headers]):
        return False
    pairs = zip(map(label, cells), table.headers, strict=False)
    own = [text for text, header in pairs if text and (text != header or _UNIT.fullmatch(text))]
    others = [text for text in own if not _UNIT.fullmatch(text)]
    return len(own) > 3 * len(others) and not re.search("[0-9]", "".join(others)) and own not in (["M"], ["-"])


def _take_titles(table: Table) -> list[int]:
    """A lone text right above the next header is that one's title."""
    titles = []
    while len(table.headers) > _FEW_CELLS and table.rows and [*map(type, _filled(table.rows[-1].cells))] == [str]:
        titles.append(table.rows.pop().numbers[0] or 0)
    return titles


def _take_totals(table: Table, reading: Reading) -> None:
    totals = []
    while len(table.rows) > 1:
        filled = _filled(table.rows[-1].cells)
        is_sparse = len(filled) <= len(_filled(table.rows[0].cells)) / 2
        if not re.fullmatch(_TOTAL + (r"\b.*" if is_sparse else " ?:?"), label(filled[0])):
            break
        totals.append(table.rows.pop().numbers[0])
    reading.note(*about_rows(table.sheet, totals, "skipped as totals"))


def _report_above(sheet: Sheet, numbers: list[int], reading: Reading) -> None:
    titles = [number for number in numbers if len(_filled(sheet.rows[number])) <= _FEW_CELLS]
    if titles:
        first = quoted(label(_filled(sheet.rows[titles[0]])[0]))
        reading.note(
            *about_rows(sheet.name, titles, f"above a header, and left out as a title: {first}", code="left-out")
        )
    others, advice = sorted(set(numbers) - set(titles)), "if they are stations, put a header above them"
    reading.note(*about_rows(sheet.name, others, "above the header, and not read", advice, severity="warning"))
