"""A table: one header with its rows, perhaps widened by the columns of other tables."""

import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import NUMBER, column_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, CellFault, FormattedText, Sheet, is_blank, is_empty
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import folded
from converter.model.finding import Finding, Severity, counted
from converter.model.messages import in_runs, quoted
from converter.model.names import AZIMUTHS
from converter.model.places import CellPlace, LazyPlaces, MapConstant, Place
from converter.spec.codes import finding

MAP_FILE = MapConstant()


class Row(NamedTuple):
    cells: list[Cell]  # at least one for each header
    numbers: tuple[int | None, ...]  # in its sheet, and in that of each joined table


class SourceColumn(NamedTuple):
    sheet: str
    column: int
    part: int = 0  # 0 for the table's own column, 1 for one of the first joined table, ...


@dataclass(eq=False, repr=False)
class SheetTable:
    sheet: str
    header_row: int
    headers: list[str]
    rows: list[Row] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)  # from a row below the header
    source_columns: list[SourceColumn] = field(default_factory=list)
    groups: dict[int, str] = field(default_factory=dict)  # from a row above the header, each over its first column
    titles: list[str] = field(default_factory=list)  # the other texts above the header

    def __post_init__(self) -> None:
        self.source_columns = self.source_columns or [
            SourceColumn(self.sheet, index) for index in range(len(self.headers))
        ]

    def find(self, header: str) -> list[int]:
        """The columns of a header, in the first table that has it. `X#2` is just the second of all."""
        found = self._indexes.get(folded(header), [])
        if not found and (nth := re.fullmatch(r"(?s)(.*)#([1-9][0-9]{0,3})", header)):
            return self._indexes.get(folded(nth[1]), [])[int(nth[2]) - 1 :][:1]
        return [index for index in found if self.source_columns[index].part == self.source_columns[found[0]].part]

    def title(self, index: int) -> str:
        """The header, with the unit that may stand below it."""
        return f"{self.headers[index]} {self.units.get(index, '')}".strip()

    def group(self, index: int) -> str:
        """The header of the group that a column may be in. Where a group ends is not known, so it is the nearest."""
        starts = (
            at for at in self.groups if at <= index and self.source_columns[at].part == self.source_columns[index].part
        )
        return self.groups.get(max(starts, default=-1), "")

    def place(self, row: Row, index: int | None = None) -> Place:
        """Of a cell; of the whole row where there is none."""
        number = None if index is None else row.numbers[self.source_columns[index].part]
        if index is None or number is None:
            return CellPlace(self.sheet, row.numbers[0] or 0, None)
        source = self.source_columns[index]
        return CellPlace(source.sheet, number, source.column, self.own_header(index))

    def own_header(self, index: int) -> str | None:
        """None for a header that is just the key, which the finding names anyway."""
        return None if re.search(r"(?i)(^|\.)t_", self.headers[index]) else self.headers[index]

    @cached_property
    def _indexes(self) -> dict[str, list[int]]:
        indexes = defaultdict(list)
        for index, header in enumerate(self.headers):
            indexes[folded(header)].append(index)
        return dict(indexes)


class RowPlaces(LazyPlaces):
    """The cell of each key of a section. A constant has the index -1."""

    __slots__ = ("_indexes", "_row", "_table", "_units")

    def __init__(self, table: SheetTable, row: Row, indexes: Sequence[int | None], units: Mapping[int, str]) -> None:
        self._table, self._row, self._indexes, self._units = table, Row([], row.numbers), indexes, units

    def __len__(self) -> int:
        return len(self._indexes)

    def place(self, index: int) -> Place:
        column = self._indexes[index]
        place = MAP_FILE if column == -1 else self._table.place(self._row, column)
        if column is not None and column in self._units and isinstance(place, CellPlace):
            return replace(place, unit=self._units[column])
        return place

    def __reduce__(self) -> tuple[type[list[Place]], tuple[list[Place]]]:
        """A notice that goes into a disk store must not take its whole table along."""
        return list, (list(self),)


def about_rows(
    sheet: str,
    numbers: Sequence[int | None],
    said: str,
    advice: str = "",
    code: str = "skipped-rows",
    severity: Severity | None = None,
) -> list[Finding]:
    """The finding that counts some rows; none if there are none. `said` goes on from "3 rows (2 to 4)"."""
    rows = sorted({number + 1 for number in numbers if number is not None})
    if not rows:
        return []
    where = f" of the sheet {quoted(sheet)}" if sheet else ""
    message = f"{counted(len(rows), 'row')}{where} ({in_runs(rows)}) {'is' if len(rows) == 1 else 'are'} {said}"
    return [finding(code, message, advice, at=CellPlace(sheet, rows[0] - 1, None), severity=severity)]


def is_unjoined(table: SheetTable, row: Row, index: int) -> bool:
    """Whether a column belongs to a joined table in which the row has no one partner."""
    return row.numbers[table.source_columns[index].part] is None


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

Verdict = Literal["station", "doubtful", "no station"]


class HeaderScorer:
    """Judges how much a row looks like a header."""

    def __init__(self, named: Iterable[str]) -> None:
        names = {folded(each) for header in named for each in (header, re.sub(r"#[0-9]+$", "", header))}
        self._numerals = {name for name in names if name.isdigit()}  # as azimuths are; any row of numbers has a few
        self._names = names - self._numerals - {""} | {NUMBER}
        self._weight = lru_cache(maxsize=1 << 14)(self._weigh)

    def score(self, cells: list[Cell]) -> int:
        numerals = self._numerals.intersection(map(label, cells)) if self._numerals else ()
        is_whole = len(numerals) >= min(len(self._numerals), len(AZIMUTHS))
        return sum(self._named(cells)) + (len(numerals) if is_whole else 0)

    def begins_a_table(self, cells: list[Cell], least: int) -> bool:
        """Two keys are never a station's values. Of a user's own words it takes more: `Site` and `H` may be."""
        named, keys = self._named(cells)
        return keys >= 2 or named + keys >= least

    def enough(self, best: list[Cell]) -> int:
        return max(sum(self._named(best)) // 2, 2)

    def text_of(self, cell: Cell) -> str:
        """Gives a header's text. A format that is meant for the column's values does not disguise it."""
        if isinstance(cell, FormattedText) and self._weight(cell.typed) and not self._weight(cell):
            return label(cell.typed)
        return label(cell)

    def _named(self, cells: list[Cell]) -> tuple[int, int]:
        """Counts the texts that the map names, and those that are keys."""
        texts = {cell for cell in cells if isinstance(cell, str)}
        weights = [self._weight(text if type(text) is str else self.text_of(text)) for text in texts]
        return weights.count("named"), weights.count("key")

    def _weigh(self, text: str) -> str:
        if folded(text) in self._names:
            return "named"
        return "key" if len(text) < 1000 and column_of(text.strip()) else ""


def find_tables(sheet: Sheet, headers: HeaderScorer, reading: Reading) -> list[SheetTable] | None:
    """Parts a sheet into its tables, and reports the rows that are in none. None if no row near the top is a header."""
    if sheet.unread_kind:
        reading.note(finding("left-out", f"the sheet {quoted(sheet.name)} is {sheet.unread_kind}, and is not read"))
    numbers = sheet.filled_rows()
    best = max(numbers[:HEADER_SEARCH], key=lambda number: headers.score(sheet.rows[number]), default=None)
    if best is None or not headers.score(sheet.rows[best]):
        return None
    least, columns = headers.enough(sheet.rows[best]), sheet.table_columns()
    source_columns = [SourceColumn(sheet.name, column) for column in columns]
    tables: list[SheetTable] = []
    above: dict[int, list[Cell]] = {}
    for number in numbers:
        cells = _in_columns(sheet.rows[number], columns)
        if tables and (verdict := _judge_units(tables[-1], cells)) != "station":
            tables[-1].units = {index: label(cell) for index, cell in enumerate(cells) if not is_blank(cell)}
            _report_skipped(sheet.name, [number], "as a row of units", verdict, reading)
        elif number == best or headers.begins_a_table(cells, least):
            texts = [headers.text_of(cell) for cell in cells]
            if sheet.name:  # in CSV, a row must not be longer than its header
                texts += [""] * (len(columns) - len(texts))
            tables.append(SheetTable(sheet.name, number, texts, source_columns=source_columns[: len(texts)]))
        elif tables:
            _add_row(tables[-1], number, cells, reading)
        else:
            above[number] = cells
    _report_above(sheet, tables, above, reading)
    for table in tables:
        _take_totals(table, reading)
    _add_texts_above(sheet, tables, numbers, columns)
    _report_lone_headers(tables, best, reading)
    return tables


def _in_columns(cells: list[Cell], columns: list[int]) -> list[Cell]:
    """Gives those of a row's cells that lie in the columns of the sheet's tables."""
    if len(cells) <= len(columns) and columns[len(cells) - 1] == len(cells) - 1:
        return cells
    return [cells[column] for column in columns if column < len(cells)]


def _add_row(table: SheetTable, number: int, cells: list[Cell], reading: Reading) -> None:
    lacking = len(table.headers) - len(cells)
    if lacking < 0 and not is_empty(cells[lacking:]):  # in CSV, an unquoted separator shifts every later value
        message, advice = "the row has more cells than the header", "quote the values that hold the separator"
        reading.refuse(finding("bad-cell", message, advice, at=CellPlace(table.sheet, number, None)))
    else:
        table.rows.append(Row([*cells[: len(table.headers)], *[None] * lacking] if lacking else cells, (number,)))


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_blank(cell)]


def _report_skipped(sheet: str, numbers: list[int], why: str, verdict: Verdict, reading: Reading) -> None:
    if verdict == "doubtful":
        said = f"skipped {why}, but may hold a station"
        advice = "fill in the row if it is a station, and delete it if not"
        reading.note(*about_rows(sheet, numbers, said, advice, severity="warning"))
    else:
        reading.note(*about_rows(sheet, numbers, f"skipped {why}"))


def _report_lone_headers(tables: list[SheetTable], best: int, reading: Reading) -> None:
    """Reports the headers without rows. One that has words or numbers of its own may be a station."""
    known = {text for table in tables if table.rows or table.header_row == best for text in table.headers}
    plain, doubtful = [], []
    for table in tables:
        if table.rows:
            continue
        if all(not text or text in known or column_of(text) for text in table.headers):
            plain.append(table.header_row)
        else:
            doubtful.append(table.header_row)
    sheet, said = tables[0].sheet, "taken for a header, with no rows below"
    reading.note(*about_rows(sheet, plain, said, code="left-out"))
    reading.note(*about_rows(sheet, doubtful, f"{said}, but may hold a station", severity="warning"))


# Units


def _judge_units(table: SheetTable, cells: list[Cell]) -> Verdict:
    """A row of units stands right below the header, and has mostly units and no number."""
    if table.rows or table.units or len(table.headers) < 2 or _filled(cells) == _filled([*table.headers]):
        return "station"
    pairs = zip(map(label, cells), table.headers, strict=False)
    # A header that is merged over both rows stands in this one again.
    own = [text for text, header in pairs if text and (text != header or _UNIT.fullmatch(text))]
    others = [text for text in own if not _UNIT.fullmatch(text)]
    if len(own) <= 3 * len(others) or re.search("[0-9]", "".join(others)) or own in (["M"], ["-"]):
        return "station"
    sure_units = [text for text in own if text not in others and text not in _UNITS_OR_VALUES]
    if len(table.headers) == 2 and not sure_units:
        return "station"
    if not others or len(sure_units) > len(others):
        return "no station"
    return "doubtful" if sure_units else "station"


# Titles


def _report_above(sheet: Sheet, tables: list[SheetTable], above: dict[int, list[Cell]], reading: Reading) -> None:
    """Reports the rows above the first header, and takes the title of each later one from the table before it."""
    titles, others, doubtful = [], [], []
    for number, cells in above.items():
        if len(_filled(cells)) > _FEW_CELLS or _looks_like_a_station(cells, tables[0], by_name_alone=False):
            others.append(number)
        else:
            titles.append(number)
    for table in tables[:-1]:
        for row in _take_lone_texts(table):
            number = row.numbers[0] or 0
            adjoins_the_table = bool(table.rows) and table.rows[-1].numbers[0] == number - 1
            if _looks_like_a_station(row.cells, table, by_name_alone=adjoins_the_table):
                doubtful.append(number)
            else:
                titles.append(number)
    if titles:
        said = f"above a header, and left out as a title: {quoted(label(_filled(sheet.rows[titles[0]])[0]))}"
        reading.note(*about_rows(sheet.name, titles, said, code="left-out"))
    advice = "if they are stations, put a header above them"
    reading.note(*about_rows(sheet.name, others, "above the header, and not read", advice, severity="warning"))
    _report_skipped(sheet.name, doubtful, "as the title of the next table", "doubtful", reading)


def _add_texts_above(sheet: Sheet, tables: list[SheetTable], numbers: list[int], columns: list[int]) -> None:
    """Gives each table its titles and its groups. The last row above it has groups, unless it is one text at left."""
    end = -1
    for table in tables:
        between = numbers[bisect_right(numbers, end) : bisect_left(numbers, table.header_row)]
        rows = [_in_columns(sheet.rows[number], columns) for number in between]
        last = {index: label(cell) for index, cell in enumerate(rows[-1][: len(table.headers)] if rows else ())}
        last = {index: text for index, text in last.items() if text}
        first_column = next((index for index, header in enumerate(table.headers) if header), 0)
        if last and max(last) > first_column:
            # A cell that is merged over both rows begins no group, but ends the one before it.
            table.groups = {index: "" if text == table.headers[index] else text for index, text in last.items()}
            rows.pop()
        table.titles = [label(cell) for cells in rows for cell in _filled(cells)]
        end = max([table.header_row, *(row.numbers[0] or 0 for row in table.rows[-1:])])


def _take_lone_texts(table: SheetTable) -> list[Row]:
    """Removes the rows at a table's end that have just one text, and gives them."""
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
    """Reduces a cell to its pattern: "9" for any number, "a" for any name, and "a-9" for AUT-021."""
    text = re.sub(r"[^\W\d_]+(?:[-'’. ]+[^\W\d_]+)*", "a", label(cell))
    return re.sub(r"(?:^[-+])?[0-9]+(?:[.,][0-9]+)*", "9", text)


# Totals


def _take_totals(table: SheetTable, reading: Reading) -> None:
    """Removes the rows of totals from a table's end. Their first word is not enough: the Somme has stations."""
    candidates: list[Row] = []
    while len(table.rows) > 1 and len(candidates) < _MOST_TOTALS:
        if not _TOTAL.fullmatch(label(_filled(table.rows[-1].cells)[0])):
            break
        candidates.insert(0, table.rows.pop())
    skipped: dict[Verdict, list[int]] = {"no station": [], "doubtful": []}
    for row in candidates:
        verdict = _judge_totals(table, row.cells)
        if verdict == "station":
            table.rows.append(row)
        else:
            skipped[verdict].append(row.numbers[0] or 0)
    for verdict, numbers in skipped.items():
        _report_skipped(table.sheet, numbers, "as totals", verdict, reading)


def _judge_totals(table: SheetTable, cells: list[Cell]) -> Verdict:
    """Judges a row that begins with a word for a total, by whether its other cells sum up the rows above."""
    first, *others = (index for index, cell in enumerate(cells) if not is_blank(cell))
    others = [index for index in others if re.search(r"\w", label(cells[index]))]  # a dash says nothing
    more_words = _TOTAL.sub(r"\g<rest>", label(cells[first])).strip()
    is_sparse = 1 + len(others) <= len(_filled(table.rows[0].cells)) / 2
    if more_words and not is_sparse:
        return "station"
    meanings = [_meaning_in_totals(cells[index], [row.cells[index] for row in table.rows]) for index in others]
    if is_sparse:
        names_the_count = str(len(table.rows)) in more_words.split()
        is_explained = all(meanings) and (bool(meanings) or not more_words or names_the_count)
        return "no station" if is_explained else "doubtful"
    sums = meanings.count("sum")
    if all(meanings):  # one sum may be chance, as with the station 3 below 1 and 2
        leaves_a_gap = 1 + len(others) < min(len(_filled(row.cells)) for row in table.rows[:_ROWS_COMPARED])
        if sums >= 2 or leaves_a_gap:
            return "no station"
        if sums or not others:
            return "doubtful"
    return "doubtful" if sums >= 2 and 2 * sums >= len(others) else "station"


def _meaning_in_totals(cell: Cell, column: list[Cell]) -> Literal["sum", "other"] | None:
    """Says whether a cell is the sum of its column, or another summary such as a count; None if it is neither."""
    if isinstance(cell, CellFault):  # the formula of a sum that has an error above it, or was never calculated
        return "other"
    if _TOTAL.fullmatch(label(cell)) and not re.search("[0-9]", label(cell)):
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
    """Gives a cell's number, also from text such as "17,5 kW". This only tells totals, and gives no value."""
    if isinstance(cell, float | int | Decimal):
        return float(cell)
    text = re.sub(r"(?<=[0-9])[\s'’](?=[0-9]{3})", "", label(cell))
    match = re.fullmatch(r"([-+]?[0-9]{1,15}(?:[.,][0-9]+)?)(?: \D+)?", text)
    return float(match[1].replace(",", ".")) if match else None
