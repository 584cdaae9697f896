"""Sections to the rows of one or more tables, which wait on disk until all their columns are known."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain

from converter.formats.sheets.columns import INLINE, NUMBER, PATH, Column, header_of
from converter.formats.sheets.grid.cells import CellFault
from converter.formats.sheets.notices.values import LITERAL, CellContext, read_cell, split_list
from converter.model.disk_store import DiskStore
from converter.model.errors import WriteError
from converter.model.kinds import NUMBERS, Kind, is_number, is_time, shortest_number
from converter.model.limits import MAX_CELLS, MAX_FILLED_ROWS
from converter.model.memo import Memo, Memos
from converter.model.messages import Message, labelled, quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL, split_azimuth
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.notice_types import ALL_TYPES, key_in_type
from converter.typed.numbers import FLOAT_DIGITS

Written = str | int | float | Decimal
Cells = dict[Column | str, Written]
StoredRow = list[Written]  # a row on disk, whose columns its table remembers
_OTHER_TYPES = "other"  # the sheet for notices of no known type

_SECTION_ORDER = {name: rank for rank, name in enumerate(("", HEAD, NOTICE, *INLINE, TAIL))}
_is_like_formula = re.compile(r"[=+\-@\t\r]").match


class OutputTable:
    def __init__(self, store: DiskStore[StoredRow], *, is_further: bool) -> None:
        self.is_further = is_further
        self._store = store
        self._rows: list[tuple[int, tuple[Column | str, ...]]] = []
        self._shapes: dict[tuple[Column | str, ...], tuple[Column | str, ...]] = {}  # so that equal ones are shared

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, cells: Cells) -> None:
        shape = tuple(cells)
        self._rows.append((self._store.put(list(cells.values())), self._shapes.setdefault(shape, shape)))

    def rows(self, head_and_tail: Cells) -> Iterator[list[Written | None]]:
        """The header, then the rows. Every notice repeats the columns of HEAD and TAIL."""
        head_and_tail = {} if self.is_further else head_and_tail
        columns = _in_order(list(dict.fromkeys([*chain.from_iterable(self._shapes), *head_and_tail])))
        yield [
            column if isinstance(column, str) else header_of(column, on_further_sheet=self.is_further)
            for column in columns
        ]
        for ticket, shape in self._rows:
            yield list(map((dict(zip(shape, self._store.get(ticket), strict=True)) | head_and_tail).get, columns))


def _in_order(columns: list[Column | str]) -> list[Column | str]:
    """Sort columns by section, then as first met, with the repeats of a key side by side."""
    first: dict[object, int] = {}
    for column in columns:
        if isinstance(column, Column):
            first.setdefault(column.section_and_key, len(first))

    def rank(column: Column | str) -> tuple[int, int, int]:
        if isinstance(column, str):  # NUMBER and PATH come first
            return 0, 0, 0
        return _SECTION_ORDER[column.section], first[column.section_and_key], column.repeat

    return sorted(columns, key=rank)


class OutputTables:
    """One flat table, as for CSV. For a workbook, one for each type and one for each kind of repeating section."""

    def __init__(
        self, sections: Iterator[Section], store: DiskStore[StoredRow], *, is_flat: bool, is_csv: bool = False
    ) -> None:
        self.tables: dict[tuple[bool, str], OutputTable] = {}
        self.head_and_tail: Cells = {}
        self._store, self._is_flat, self._is_csv = store, is_flat, is_csv
        seen: set[str] = set()
        notices = 0
        for section in sections:
            if section.name == NOTICE:
                notices += 1
                self._add_notice(section, notices)
            elif section.name in (HEAD, TAIL) and section.name not in seen and not section.sections:
                seen.add(section.name)
                self.head_and_tail |= self._cells(section, section.name, None)
            else:
                raise WriteError(
                    Message(
                        "a sheet has no place for {section} as it stands here; convert to XML or JSON",
                        section=describe(section),
                    )
                )
        if not notices:
            raise WriteError(Message("a sheet has one row for each notice, and the file has none"))
        # A right count is not kept, so that rows can be added.
        if self.head_and_tail.get(Column(TAIL, COUNT)) == notices:
            del self.head_and_tail[Column(TAIL, COUNT)]

    def require_within_limits(self) -> None:
        """No sheet is written that could not be read again."""
        rows = sum(len(table) + 1 for table in self.tables.values())
        cells = sum((len(table) + 1) * len(next(table.rows(self.head_and_tail))) for table in self.tables.values())
        if rows > MAX_FILLED_ROWS or cells > MAX_CELLS:
            message = Message(
                "the sheets would be past the limit of {rows:,} rows and {cells:,} cells; split the file first",
                rows=MAX_FILLED_ROWS,
                cells=MAX_CELLS,
            )
            raise WriteError(message)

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
        if not self._is_flat:
            name = type_name if type_name and type_name in ALL_TYPES else _OTHER_TYPES
        elif further:
            message = Message(
                "one table cannot hold its <{section}> sections; write an .xlsx workbook instead",
                section=further[0].name,
            )
            raise WriteError(labelled(describe(notice), message))
        elif not cells:
            message = Message("one table cannot hold a notice without keys; write an .xlsx workbook instead")
            raise WriteError(labelled(describe(notice), message))
        else:
            name = ""
        self._ensure_table(name, is_further=False).add(cells)
        self._add_further_rows(further, "", number, type_name)

    def _add_further_rows(self, parts: list[Section], above: str, number: int, type_name: str | None) -> None:
        """Give each sub-section a row on the sheet of its name. `above` is the path to their parent."""
        counts: Counter[str] = Counter()
        for part in parts:
            if any(mark in part.name for mark in "/[]") or part.name != part.name.strip():
                message = Message(
                    "notice {number}: a sheet cannot hold a section named {name}", number=number, name=quoted(part.name)
                )
                raise WriteError(message)
            counts[part.name] += 1
            cells: Cells = {NUMBER: number, PATH: above + part.name}
            self._ensure_table(part.name, is_further=True).add(cells | self._cells(part, NOTICE, type_name))
            self._add_further_rows(part.sections, f"{above}{part.name}[{counts[part.name]}]/", number, type_name)

    def _ensure_table(self, name: str, *, is_further: bool) -> OutputTable:
        if (is_further, name) not in self.tables:
            self.tables[is_further, name] = OutputTable(self._store, is_further=is_further)
        return self.tables[is_further, name]

    def _cells(self, section: Section, home: str, type_name: str | None) -> Cells:
        columns, writers = _columns_and_writers(home, section.keys, type_name, self._is_csv, self._is_flat)
        return dict(zip(columns, writers.results(section.values), strict=True))


@lru_cache(maxsize=512)
def _columns_and_writers(
    home: str, keys: tuple[str, ...], type_name: str | None, is_csv: bool, is_flat: bool
) -> tuple[list[Column], Memos[Written]]:
    seen: Counter[str] = Counter()
    columns = []
    for key in keys:
        seen[key] += 1
        columns.append(Column(home, key, seen[key]))
    writers = [_cell_writer(Column(home, split_azimuth(key)[0]), type_name, is_csv, is_flat) for key in keys]
    return columns, Memos(writers)


@lru_cache(maxsize=512)
def _cell_writer(column: Column, type_name: str | None, is_csv: bool, is_flat: bool) -> Memo[Written]:
    def write(value: str) -> Written:
        cell = _write_cell(column.key, value, type_name, is_csv=is_csv)
        if isinstance(cell, Decimal) and not is_flat:
            return float(cell)  # as a workbook holds it; a Decimal is slow to store
        return LITERAL + value if cell == value and split_list(column, value) else cell

    return Memo(write)


def _write_cell(key: str, value: str, type_name: str | None, *, is_csv: bool) -> str | Decimal:
    """Make a cell that reads back as the value, and that no spreadsheet takes for a formula."""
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
