"""Tables, and finding those of a sheet: each header, and which rows near it are no stations.

A row is skipped with a note only if it is known to be a title, units or totals. If it may be a station, it is read as
one, or skipped with a warning.
"""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import NUMBER, column_of
from converter.formats.sheets.grid.cells import (
    HEADER_SEARCH,
    Cell,
    CellFault,
    FormattedText,
    Sheet,
    cell_label,
    is_blank,
    is_empty,
)
from converter.formats.sheets.map_file import folded
from converter.model.finding import Finding
from converter.model.messages import Message, Plural, in_runs, quoted
from converter.model.names import AZIMUTHS
from converter.model.places import CellPlace, MapConstant, Place
from converter.spec.codes import finding

MAP_FILE = MapConstant()
CellIndex = int | MapConstant | None  # where a value of a row is from: a column, the map, or the row as a whole

_UNIT = re.compile(
    r"(?i)[(\[]? ?(in |en )?([kmg]?hz|db(k?w|m|i|d)?|db ?\(?w/hz\)?|[km]?w|k?m|ft|feet|%|°|dms|utc"
    r"|deg(s|rees?|r[eé]s?)?|grad(e|es|i|os?)?|wgs ?84|m\.? ?(agl|asl|amsl|npm|npt|ü\.? ?\w+\.?)"
    r"|[ymd]{2,4}[-./][md]{2}[-./][yd]{2,4}|hh:?mm|d{2,3}mmss|-) ?[)\]]?"
)
_UNITS_OR_VALUES = ("-", "M", "W")  # also no value, mixed polarisation and west
_TOTAL = re.compile(
    r"(?is)(?:grand |sub)?(?:totals?|totale|totaux|totales|sum|summe|gesamt\w*|insgesamt|somme|suma|razem|anzahl|count)"
    r"\b ?:?(?P<rest>.*)"
)
_MOST_TOTALS = 10  # rows, at the end of a table
_FEW_CELLS = 3  # a title has no more
_ROWS_COMPARED = 100  # to see what the cells of a table's stations look like


class Row(NamedTuple):
    cells: list[Cell]  # at least one for each header
    numbers: tuple[int | None, ...]  # in its sheet, and in that of each joined table; None where it has no partner

    @property
    def number(self) -> int:
        return self.numbers[0] or 0

    @property
    def is_fully_joined(self) -> bool:
        """Whether it has a partner in each joined table."""
        return None not in self.numbers


class SourceColumn(NamedTuple):
    sheet: str
    column: int
    table_index: int = 0  # 0 for the table's own column, 1 for one of the first joined table, ...


@dataclass(eq=False, repr=False)
class SheetTable:
    """One header with its rows, perhaps widened by the columns of joined tables."""

    sheet: str
    header_row: int
    headers: list[str]
    rows: list[Row] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)  # from a row below the header
    source_columns: list[SourceColumn] = field(default_factory=list)
    groups: dict[int, str] = field(default_factory=dict)  # from a row above the header, each over its first column
    titles: list[str] = field(default_factory=list)  # the other texts above the header
    join_findings: dict[int, list[Finding]] = field(default_factory=dict)  # by the number of a row without a partner

    def find(self, header: str) -> list[int]:
        """The columns of a header, in the first table that has it. `X#2` is just the second of all."""
        found = self._indexes.get(folded(header), [])
        if not found and (nth := re.fullmatch(r"(?s)(.*)#([1-9][0-9]{0,3})", header)):
            return self._indexes.get(folded(nth[1]), [])[int(nth[2]) - 1 :][:1]
        return [
            index
            for index in found
            if self.source_columns[index].table_index == self.source_columns[found[0]].table_index
        ]

    def find_all(self, headers: Iterable[str]) -> set[int]:
        return {index for header in headers for index in self.find(header)}

    def title(self, index: int) -> str:
        """The header, with the unit that may stand below it."""
        return f"{self.headers[index]} {self.units.get(index, '')}".strip()

    def group(self, index: int) -> str:
        """The header of the group that a column may be in. Where a group ends is not known, so it is the nearest."""
        table_index = self.source_columns[index].table_index
        starts = [
            start for start in self.groups if start <= index and self.source_columns[start].table_index == table_index
        ]
        return self.groups[max(starts)] if starts else ""

    def place(self, row: Row, index: CellIndex = None) -> Place:
        """The place of a cell; or of the whole row, if there is no such cell."""
        if isinstance(index, MapConstant):
            return index
        if index is not None:
            source, header = self.source_columns[index], self.headers[index]
            if (number := row.numbers[source.table_index]) is not None:
                is_key = re.search(r"(?i)(^|\.)t_", header)  # which a finding names anyway
                return CellPlace(source.sheet, number, source.column, None if is_key else header)
        return CellPlace(self.sheet, row.number)

    def is_unjoined(self, row: Row, index: int) -> bool:
        """Whether a column belongs to a joined table in which the row has no one partner."""
        return row.numbers[self.source_columns[index].table_index] is None

    @cached_property
    def _indexes(self) -> dict[str, list[int]]:
        indexes = defaultdict(list)
        for index, header in enumerate(self.headers):
            indexes[folded(header)].append(index)
        return dict(indexes)


class CountedRows:
    """Some rows of a sheet, as the subject of one finding."""

    def __init__(self, sheet: str, numbers: Iterable[int]) -> None:
        self._sheet, self._numbers = sheet, sorted(set(numbers))

    def __len__(self) -> int:
        return len(self._numbers)

    @property
    def place(self) -> Place:
        return CellPlace(self._sheet, self._numbers[0])

    @property
    def name(self) -> Plural:
        runs = in_runs([number + 1 for number in self._numbers])
        if not self._sheet:
            return Plural("{count:,} row ({numbers})", "{count:,} rows ({numbers})", len(self), numbers=runs)
        return Plural(
            "{count:,} row of the sheet {sheet} ({numbers})",
            "{count:,} rows of the sheet {sheet} ({numbers})",
            len(self),
            sheet=quoted(self._sheet),
            numbers=runs,
        )


# Headers


class _RowKind(Enum):
    STATION = auto()
    DOUBTFUL = auto()
    NO_STATION = auto()


class HeaderScorer:
    """Judge how much a row looks like a header. `named` are the headers that the map names."""

    def __init__(self, named: Iterable[str]) -> None:
        names = {folded(each) for header in named for each in (header, re.sub(r"#[0-9]+$", "", header))}
        self._numerals = {name for name in names if name.isdigit()}  # as azimuths are; any row of numbers has a few
        self._names = names - self._numerals - {""} | {NUMBER}
        self._kind_of = lru_cache(maxsize=1 << 14)(self._classify)

    def score(self, cells: list[Cell]) -> int:
        numerals = self._numerals.intersection(map(cell_label, cells)) if self._numerals else ()
        has_all_numerals = len(numerals) >= min(len(self._numerals), len(AZIMUTHS))
        return sum(self._count_known(cells)) + (len(numerals) if has_all_numerals else 0)

    def begins_a_table(self, cells: list[Cell], least: int) -> bool:
        """Two keys are never a station's values. Of a user's own words it takes more: `Site` and `H` may be."""
        named, keys = self._count_known(cells)
        return keys >= 2 or named + keys >= least

    def least_known(self, best: list[Cell]) -> int:
        """How many known texts a further header needs, on a sheet whose best header is this."""
        return max(sum(self._count_known(best)) // 2, 2)

    def text_of(self, cell: Cell) -> str:
        """Give a header's text. A format that is meant for the column's values does not disguise it."""
        if isinstance(cell, FormattedText) and self._kind_of(cell.typed) and not self._kind_of(cell):
            return cell_label(cell.typed)
        return cell_label(cell)

    def _count_known(self, cells: list[Cell]) -> tuple[int, int]:
        """Count the texts that the map names, and those that are keys."""
        texts = {cell for cell in cells if isinstance(cell, str)}
        kinds = [self._kind_of(text if type(text) is str else self.text_of(text)) for text in texts]
        return kinds.count("named"), kinds.count("key")

    def _classify(self, text: str) -> Literal["named", "key"] | None:
        if folded(text) in self._names:
            return "named"
        return "key" if len(text) < 1000 and column_of(text.strip()) else None


def find_tables(sheet: Sheet, scorer: HeaderScorer, reading: Reading) -> list[SheetTable] | None:
    """Split a sheet into its tables, and report the rows that are in none. None if no row near the top is a header."""
    if sheet.unread_kind:
        message = Message(
            "the sheet {sheet} is {kind}, and is not read", sheet=quoted(sheet.name), kind=sheet.unread_kind
        )
        reading.note(finding("left-out", message))
    numbers = sheet.filled_rows()
    best = max(numbers[:HEADER_SEARCH], key=lambda number: scorer.score(sheet.rows[number]), default=None)
    if best is None or not scorer.score(sheet.rows[best]):
        return None
    least, columns = scorer.least_known(sheet.rows[best]), sheet.table_columns()
    source_columns = [SourceColumn(sheet.name, column) for column in columns]
    tables: list[SheetTable] = []
    above: dict[int, list[Cell]] = {}
    for number in numbers:
        cells = _in_columns(sheet.rows[number], columns)
        if tables and (kind := _judge_units(tables[-1], cells)) is not _RowKind.STATION:
            _take_units(tables[-1], number, cells, kind, reading)
        elif number == best or scorer.begins_a_table(cells, least):
            texts = [scorer.text_of(cell) for cell in cells]
            if sheet.name:  # in CSV, a row must not be longer than its header
                texts += [""] * (len(columns) - len(texts))
            tables.append(SheetTable(sheet.name, number, texts, source_columns=source_columns[: len(texts)]))
        elif tables:
            _add_row(tables[-1], number, cells, reading)
        else:
            above[number] = cells
    _take_titles(sheet, tables, above, reading)
    for table in tables:
        _take_totals(table, reading)
    _add_texts_above(sheet, tables, numbers, columns)
    _report_lone_headers(tables, best, reading)
    return tables


def _in_columns(cells: list[Cell], columns: list[int]) -> list[Cell]:
    """Give the cells of a row that lie in the columns of the sheet's tables."""
    if len(cells) <= len(columns) and columns[len(cells) - 1] == len(cells) - 1:
        return cells
    return [cells[column] for column in columns if column < len(cells)]


def _add_row(table: SheetTable, number: int, cells: list[Cell], reading: Reading) -> None:
    lacking = len(table.headers) - len(cells)
    if lacking < 0 and not is_empty(cells[lacking:]):  # in CSV, an unquoted separator shifts every later value
        message = Message("the row has more cells than the header")
        advice = Message("quote the values that hold the separator")
        reading.refuse(finding("bad-cell", message, advice, at=CellPlace(table.sheet, number)))
    else:
        table.rows.append(Row([*cells[: len(table.headers)], *[None] * lacking] if lacking else cells, (number,)))


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_blank(cell)]


def _may_be_stations(rows: CountedRows, message: Message) -> Finding:
    advice = Message("fill in the row if it is a station, and delete it if not")
    return finding("skipped-rows", message, advice, at=rows.place, severity="warning")


def _report_lone_headers(tables: list[SheetTable], best: int, reading: Reading) -> None:
    """Report the headers without rows. One that has words or numbers of its own may be a station."""
    known = {text for table in tables if table.rows or table.header_row == best for text in table.headers}
    plain, doubtful = [], []
    for table in tables:
        if table.rows:
            continue
        if all(not text or text in known or column_of(text) for text in table.headers):
            plain.append(table.header_row)
        else:
            doubtful.append(table.header_row)
    if rows := CountedRows(tables[0].sheet, plain):
        message = Plural(
            "{rows} is taken for a header, with no rows below",
            "{rows} are taken for a header, with no rows below",
            len(rows),
            rows=rows.name,
        )
        reading.note(finding("left-out", message, at=rows.place))
    if rows := CountedRows(tables[0].sheet, doubtful):
        message = Plural(
            "{rows} is taken for a header, with no rows below, but may hold a station",
            "{rows} are taken for a header, with no rows below, but may hold a station",
            len(rows),
            rows=rows.name,
        )
        reading.note(finding("skipped-rows", message, at=rows.place, severity="warning"))


# Units


def _take_units(table: SheetTable, number: int, cells: list[Cell], kind: _RowKind, reading: Reading) -> None:
    table.units = {index: cell_label(cell) for index, cell in enumerate(cells) if not is_blank(cell)}
    row = CountedRows(table.sheet, [number])
    if kind is _RowKind.DOUBTFUL:
        message = Message("{row} is skipped as a row of units, but may hold a station", row=row.name)
        reading.note(_may_be_stations(row, message))
    else:
        message = Message("{row} is skipped as a row of units", row=row.name)
        reading.note(finding("skipped-rows", message, at=row.place))


def _judge_units(table: SheetTable, cells: list[Cell]) -> _RowKind:
    """A row of units stands right below the header, and has mostly units and no number."""
    if table.rows or table.units or len(table.headers) < 2 or _filled(cells) == _filled([*table.headers]):
        return _RowKind.STATION
    pairs = zip(map(cell_label, cells), table.headers, strict=False)
    # A header that is merged over both rows stands in this one again.
    own = [text for text, header in pairs if text and (text != header or _UNIT.fullmatch(text))]
    others = [text for text in own if not _UNIT.fullmatch(text)]
    if len(own) <= 3 * len(others) or re.search("[0-9]", "".join(others)) or own in (["M"], ["-"]):
        return _RowKind.STATION
    sure_units = [text for text in own if text not in others and text not in _UNITS_OR_VALUES]
    if len(table.headers) == 2 and not sure_units:
        return _RowKind.STATION
    if not others or len(sure_units) > len(others):
        return _RowKind.NO_STATION
    return _RowKind.DOUBTFUL if sure_units else _RowKind.STATION


# Titles


def _take_titles(sheet: Sheet, tables: list[SheetTable], above: dict[int, list[Cell]], reading: Reading) -> None:
    """Report the rows above the first header, and take the title of each later one from the table before it."""
    titles, others, doubtful = [], [], []
    for number, cells in above.items():
        if len(_filled(cells)) > _FEW_CELLS or _looks_like_a_station(cells, tables[0], by_name_alone=False):
            others.append(number)
        else:
            titles.append(number)
    for table in tables[:-1]:
        for row in _take_lone_texts(table):
            adjoins_the_table = bool(table.rows) and table.rows[-1].number == row.number - 1
            if _looks_like_a_station(row.cells, table, by_name_alone=adjoins_the_table):
                doubtful.append(row.number)
            else:
                titles.append(row.number)
    if rows := CountedRows(sheet.name, titles):
        title = quoted(cell_label(_filled(sheet.rows[titles[0]])[0]))
        message = Plural(
            "{rows} is above a header, and left out as a title: {title}",
            "{rows} are above a header, and left out as a title: {title}",
            len(rows),
            rows=rows.name,
            title=title,
        )
        reading.note(finding("left-out", message, at=rows.place))
    if rows := CountedRows(sheet.name, others):
        message = Plural(
            "{rows} is above the header, and not read",
            "{rows} are above the header, and not read",
            len(rows),
            rows=rows.name,
        )
        advice = Message("if they are stations, put a header above them")
        reading.note(finding("skipped-rows", message, advice, at=rows.place, severity="warning"))
    if rows := CountedRows(sheet.name, doubtful):
        message = Plural(
            "{rows} is skipped as the title of the next table, but may hold a station",
            "{rows} are skipped as the title of the next table, but may hold a station",
            len(rows),
            rows=rows.name,
        )
        reading.note(_may_be_stations(rows, message))


def _add_texts_above(sheet: Sheet, tables: list[SheetTable], numbers: list[int], columns: list[int]) -> None:
    """Give each table its titles and its groups. The last row above it has groups, unless it is one text at left."""
    start = 0  # the first row after the table before
    for table in tables:
        between = numbers[bisect_left(numbers, start) : bisect_left(numbers, table.header_row)]
        rows = [_in_columns(sheet.rows[number], columns) for number in between]
        last_row = rows[-1][: len(table.headers)] if rows else []
        last = {index: text for index, text in enumerate(map(cell_label, last_row)) if text}
        first_column = next((index for index, header in enumerate(table.headers) if header), 0)
        if last and max(last) > first_column:
            # A cell that is merged over both rows begins no group, but ends the one before it.
            table.groups = {index: "" if text == table.headers[index] else text for index, text in last.items()}
            rows.pop()
        table.titles = [cell_label(cell) for cells in rows for cell in _filled(cells)]
        start = (table.rows[-1].number if table.rows else table.header_row) + 1


def _take_lone_texts(table: SheetTable) -> list[Row]:
    """Remove the rows at a table's end that have just one text, and give them."""
    taken = []
    while len(table.headers) > _FEW_CELLS and table.rows:
        filled = _filled(table.rows[-1].cells)
        if len(filled) > 1 or not isinstance(filled[0], str):
            break
        taken.append(table.rows.pop())
    return taken


def _looks_like_a_station(cells: list[Cell], table: SheetTable, *, by_name_alone: bool) -> bool:
    """Whether each cell has the shape of others in its column. A lone name has that of many a title, too."""
    shapes = {index: _shape(cell) for index, cell in enumerate(cells) if not is_blank(cell)}
    is_lone_name = len(shapes) == 1 and "9" not in "".join(shapes.values())
    if is_lone_name and not by_name_alone and len(_filled([*table.headers])) > 1:
        return False
    rows = table.rows[:_ROWS_COMPARED]
    return all(
        index < len(table.headers) and any(_shape(row.cells[index]) == shape for row in rows)
        for index, shape in shapes.items()
    )


def _shape(cell: Cell) -> str:
    """Reduce a cell to its pattern: "9" for any number, "a" for any name, and "a-9" for AUT-021."""
    text = re.sub(r"[^\W\d_]+(?:[-'’. ]+[^\W\d_]+)*", "a", cell_label(cell))
    return re.sub(r"(?:^[-+])?[0-9]+(?:[.,][0-9]+)*", "9", text)


# Totals


def _take_totals(table: SheetTable, reading: Reading) -> None:
    """Remove the rows of totals from a table's end. Their first word is not enough: the Somme has stations."""
    candidates: list[Row] = []
    while len(table.rows) > 1 and len(candidates) < _MOST_TOTALS:
        if not _TOTAL.fullmatch(cell_label(_filled(table.rows[-1].cells)[0])):
            break
        candidates.insert(0, table.rows.pop())
    numbers: dict[_RowKind, list[int]] = defaultdict(list)
    for row in candidates:
        kind = _judge_totals(table, row.cells)
        numbers[kind].append(row.number)
        if kind is _RowKind.STATION:
            table.rows.append(row)
    if rows := CountedRows(table.sheet, numbers[_RowKind.NO_STATION]):
        message = Plural("{rows} is skipped as totals", "{rows} are skipped as totals", len(rows), rows=rows.name)
        reading.note(finding("skipped-rows", message, at=rows.place))
    if rows := CountedRows(table.sheet, numbers[_RowKind.DOUBTFUL]):
        message = Plural(
            "{rows} is skipped as totals, but may hold a station",
            "{rows} are skipped as totals, but may hold a station",
            len(rows),
            rows=rows.name,
        )
        reading.note(_may_be_stations(rows, message))


def _judge_totals(table: SheetTable, cells: list[Cell]) -> _RowKind:
    """Judge a row that begins with a word for a total, by whether its other cells sum up the rows above."""
    first, *others = (index for index, cell in enumerate(cells) if not is_blank(cell))
    others = [index for index in others if re.search(r"\w", cell_label(cells[index]))]  # a dash says nothing
    more_words = _TOTAL.sub(r"\g<rest>", cell_label(cells[first])).strip()
    is_sparse = 1 + len(others) <= len(_filled(table.rows[0].cells)) / 2
    if more_words and not is_sparse:
        return _RowKind.STATION
    meanings = [_meaning_in_totals(cells[index], [row.cells[index] for row in table.rows]) for index in others]
    if is_sparse:
        names_the_count = str(len(table.rows)) in more_words.split()
        is_explained = all(meanings) and (bool(meanings) or not more_words or names_the_count)
        return _RowKind.NO_STATION if is_explained else _RowKind.DOUBTFUL
    sums = meanings.count("sum")
    if all(meanings):  # one sum may be chance, as with the station 3 below 1 and 2
        leaves_a_gap = 1 + len(others) < min(len(_filled(row.cells)) for row in table.rows[:_ROWS_COMPARED])
        if sums >= 2 or leaves_a_gap:
            return _RowKind.NO_STATION
        if sums or not others:
            return _RowKind.DOUBTFUL
    return _RowKind.DOUBTFUL if sums >= 2 and 2 * sums >= len(others) else _RowKind.STATION


def _meaning_in_totals(cell: Cell, column: list[Cell]) -> Literal["sum", "other"] | None:
    """Say whether a cell is the sum of its column, or another summary such as a count; None if it is neither."""
    if isinstance(cell, CellFault):  # the formula of a sum that has an error above it, or was never calculated
        return "other"
    if _TOTAL.fullmatch(cell_label(cell)) and not re.search("[0-9]", cell_label(cell)):
        return "other"
    number = _amount(cell)
    if number is None:
        return None
    amounts = [amount for amount in map(_amount, column) if amount is not None]
    rounding = 0.5 * 10.0 ** -len(f"{number:.6f}".rstrip("0").partition(".")[2])
    if amounts and math.isclose(number, sum(amounts), abs_tol=rounding):
        return "sum" if len(column) > 1 and number not in amounts else "other"
    if amounts and math.isclose(number, sum(amounts) / len(amounts), abs_tol=rounding):
        return "other"
    is_count = number.is_integer() and 0 <= number <= len(column)
    return "other" if is_count else None


def _amount(cell: Cell) -> float | None:
    """Give a cell's number, also from text such as "17,5 kW". This only tells totals, and gives no value."""
    if isinstance(cell, float | int | Decimal):
        return float(cell)
    text = re.sub(r"(?<=[0-9])[\s'’](?=[0-9]{3})", "", cell_label(cell))
    match = re.fullmatch(r"([-+]?[0-9]{1,15}(?:[.,][0-9]+)?)(?: \D+)?", text)
    return float(match[1].replace(",", ".")) if match else None
