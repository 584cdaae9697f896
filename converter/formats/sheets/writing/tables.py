"""Sections to the rows of one or more tables, which wait on disk until all their columns are known."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain

from converter.formats.sheets.columns import INLINE, NUMBER, PATH, Column, header_of
from converter.formats.sheets.grid.cells import CellFault
from converter.formats.sheets.notices.values import LITERAL, CellContext, listed_in, read_cell
from converter.model.disk_store import DiskStore
from converter.model.errors import WriteError
from converter.model.kinds import NUMBERS, Kind, is_number, is_time, shortest_number
from converter.model.limits import MAX_CELLS, MAX_FILLED_ROWS
from converter.model.memo import Memo, Memos
from converter.model.messages import quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL, split_azimuth
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.notice_types import ALL_TYPES, key_in_type
from converter.typed.numbers import FLOAT_DIGITS

Written = str | int | float | Decimal
Cells = dict[Column | str, Written]
Stored = list[Written]  # a row on disk, whose columns its table remembers
OTHER_TYPES = "other"

_SECTION_ORDER = {name: rank for rank, name in enumerate(("", HEAD, NOTICE, *INLINE, TAIL))}


class OutputTable:
    def __init__(self, store: DiskStore[Stored], *, is_further: bool) -> None:
        self.is_further = is_further
        self._store = store
        self._rows: list[tuple[int, tuple[Column | str, ...]]] = []
        self._shapes: dict[tuple[Column | str, ...], tuple[Column | str, ...]] = {}  # so that equal ones are shared

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, cells: Cells) -> None:
        shape = tuple(cells)
        self._rows.append((self._store.put(list(cells.values())), self._shapes.setdefault(shape, shape)))

    def rows(self, frame: Cells) -> Iterator[list[Written | None]]:
        """The header, then the rows. `frame` holds the columns of HEAD and TAIL, which every notice repeats."""
        frame = {} if self.is_further else frame
        columns = _in_order(list(dict.fromkeys([*chain.from_iterable(self._shapes), *frame])))
        yield [
            column if isinstance(column, str) else header_of(column, on_further_sheet=self.is_further)
            for column in columns
        ]
        for ticket, shape in self._rows:
            yield list(map((dict(zip(shape, self._store.get(ticket), strict=True)) | frame).get, columns))


def _in_order(columns: list[Column | str]) -> list[Column | str]:
    """By section, then as first met, with the repeats of a key side by side."""
    first: dict[object, int] = {}
    for column in columns:
        first.setdefault(column[:2], len(first))
    return sorted(
        columns,
        key=lambda each: (
            (0, 0, 0) if isinstance(each, str) else (_SECTION_ORDER[each.section], first[each[:2]], each.repeat)
        ),
    )


class Tables:
    """One flat table, as for CSV. For a workbook, one for each type and one for each kind of repeating section."""

    def __init__(
        self, sections: Iterator[Section], store: DiskStore[Stored], *, is_flat: bool, is_csv: bool = False
    ) -> None:
        self.tables: dict[tuple[bool, str], OutputTable] = {}
        self.frame: Cells = {}
        self._store, self._is_flat, self._is_csv = store, is_flat, is_csv
        seen: set[str] = set()
        notices = 0
        for section in sections:
            if section.name == NOTICE:
                notices += 1
                self._add_notice(section, notices)
            elif section.name in (HEAD, TAIL) and section.name not in seen and not section.sections:
                seen.add(section.name)
                self.frame |= self._cells(section, section.name, None)
            else:
                raise WriteError(
                    f"a sheet has no place for {describe(section)} as it stands here; convert to XML or JSON"
                )
        if not notices:
            raise WriteError("a sheet has one row for each notice, and the file has none")
        if self.frame.get(Column(TAIL, COUNT)) == notices:  # a right count is not kept, so that rows can be added
            del self.frame[Column(TAIL, COUNT)]

    def require_within_limits(self) -> None:
        """No sheet is written that could not be read again."""
        rows = sum(len(table) + 1 for table in self.tables.values())
        cells = sum((len(table) + 1) * len(next(table.rows(self.frame))) for table in self.tables.values())
        if rows > MAX_FILLED_ROWS or cells > MAX_CELLS:
            limits = f"{MAX_FILLED_ROWS:,} rows and {MAX_CELLS:,} cells"
            raise WriteError(f"the sheets would be past the limit of {limits}; split the file first")

    def _add_notice(self, notice: Section, number: int) -> None:
        type_name = notice.get("t_notice_type")
        cells: Cells = {} if self._is_flat else {NUMBER: number}
        cells |= self._cells(notice, NOTICE, type_name)
        counts = Counter(child.name for child in notice.sections)
        further = []
        for child in notice.sections:
            if child.name in INLINE and counts[child.name] == 1 and child.keys and not child.sections:
                cells |= self._cells(child, child.name, type_name)
            else:
                further.append(child)
        if self._is_flat and (further or not cells):
            what = f"its <{further[0].name}> sections" if further else "a notice without keys"
            raise WriteError(f"{describe(notice)}: one table cannot hold {what}; write an .xlsx workbook instead")
        name = "" if self._is_flat else type_name if type_name in ALL_TYPES else OTHER_TYPES
        self._table(name or "", is_further=False).add(cells)
        self._add_parts(further, "", number, type_name)

    def _add_parts(self, parts: list[Section], above: str, number: int, type_name: str | None) -> None:
        counts: Counter[str] = Counter()
        for part in parts:
            if any(mark in part.name for mark in "/[]") or part.name != part.name.strip():
                raise WriteError(f"notice {number}: a sheet cannot hold a section named {quoted(part.name)}")
            counts[part.name] += 1
            cells: Cells = {NUMBER: number, PATH: above + part.name}
            self._table(part.name, is_further=True).add(cells | self._cells(part, NOTICE, type_name))
            self._add_parts(part.sections, f"{above}{part.name}[{counts[part.name]}]/", number, type_name)

    def _table(self, name: str, *, is_further: bool) -> OutputTable:
        if (is_further, name) not in self.tables:
            self.tables[is_further, name] = OutputTable(self._store, is_further=is_further)
        return self.tables[is_further, name]

    def _cells(self, section: Section, home: str, type_name: str | None) -> Cells:
        columns, writers = _plan(home, section.keys, type_name, self._is_csv, self._is_flat)
        return dict(zip(columns, writers.results(section.values), strict=True))


@lru_cache(maxsize=512)
def _plan(
    home: str, keys: tuple[str, ...], type_name: str | None, is_csv: bool, is_flat: bool
) -> tuple[list[Column], Memos[Written]]:
    seen: Counter[str] = Counter()
    columns = []
    for key in keys:
        seen[key] += 1
        columns.append(Column(home, key, seen[key]))
    return columns, Memos([_writer(Column(home, split_azimuth(key)[0]), type_name, is_csv, is_flat) for key in keys])


@lru_cache(maxsize=512)
def _writer(column: Column, type_name: str | None, is_csv: bool, is_flat: bool) -> Memo[Written]:
    def write(value: str) -> Written:
        cell = write_cell(column.key, value, type_name, is_csv=is_csv)
        if isinstance(cell, Decimal) and not is_flat:
            return float(cell)  # as a workbook holds it; a Decimal is slow to shelve
        return LITERAL + value if cell == value and listed_in(column, value) else cell

    return Memo(write)


_is_like_formula = re.compile(r"[=+\-@\t\r]").match


def write_cell(key: str, value: str, type_name: str | None, *, is_csv: bool) -> str | Decimal:
    """A cell that reads back as the value, and that no spreadsheet takes for a formula."""
    known = key_in_type(key, type_name)
    try:
        again = read_cell(key, value, CellContext(type_name))
    except CellFault:
        again = None
    if known and known.kind in NUMBERS and is_number(value) and len(value) <= FLOAT_DIGITS:
        number = shortest_number(value) if known.kind is Kind.INTEGER else value.lstrip("+")
        if again is not None and shortest_number(again) == shortest_number(value):
            return Decimal(number)
    is_same = again == value or (known and known.kind is Kind.TIME and is_time(value))
    # An .xlsx cell has a type, which keeps text from being a formula. A CSV cell has only its first character.
    return value if value and is_same and not (is_csv and _is_like_formula(value)) else LITERAL + value
