"""Finding a sheet's header row, and what each of its columns holds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import chain, islice

from converter.formats.sheets.columns import NUMBER, PATH, column_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, Row, Sheet, is_blank
from converter.formats.sheets.notices.map_file import Mapped, SheetMap
from converter.model.names import WHITE_SPACE


@dataclass(slots=True)
class Header:
    row: int
    texts: list[str]
    columns: list[tuple[int, Mapped]] = field(default_factory=list)
    number_index: int | None = None
    path_index: int | None = None
    is_further: bool = False  # its rows are sections of the notices on other sheets
    understood: set[int] = field(default_factory=set)
    ignored: set[int] = field(default_factory=set)  # by the map file


def folded(header: str) -> str:
    return " ".join(header.casefold().split())


def header_score(cells: list[Cell], sheet_map: SheetMap) -> int:
    """How many cells of a row name a key."""
    known = {NUMBER, *(folded(each.header) for each in sheet_map.columns)}
    texts = {cell.strip(WHITE_SPACE) for cell in cells if isinstance(cell, str)}
    return sum(folded(text) in known or column_of(text) is not None for text in texts if text)


def find_header(sheet: Sheet, sheet_map: SheetMap) -> tuple[Header | None, Iterator[Row]]:
    """The row near the top that names the most keys, so that a title may stand above it; and the rows below."""
    rows = (row for row in sheet.rows if not all(map(is_blank, row[1])))
    top = list(islice(rows, HEADER_SEARCH))
    scores = [header_score(cells, sheet_map) for _, cells in top]
    if not any(scores):
        return None, iter(top)
    position = scores.index(max(scores))
    number, cells = top[position]
    texts = ["" if is_blank(cell) else str(cell).strip(WHITE_SPACE) for cell in cells]
    return _header(number, texts, sheet.name, sheet_map), chain(top[position + 1 :], rows)


def _header(row: int, texts: list[str], sheet_name: str, sheet_map: SheetMap) -> Header:
    names = [folded(text) for text in texts]
    header = Header(row, texts)
    for mapped in sheet_map.columns:
        header.columns += [(index, mapped) for index, name in enumerate(names) if name == folded(mapped.header)]
    header.understood = {index for index, _ in header.columns}
    patterns = [folded(each).replace("[", "[[]") for each in sheet_map.ignore]
    header.ignored = {
        index for index, name in enumerate(names) if any(fnmatchcase(name, each) for each in patterns)
    } - header.understood
    header.understood |= header.ignored
    free = {name: index for index, name in enumerate(names) if index not in header.understood}
    header.number_index = free.get(NUMBER)
    header.path_index = free.get(PATH) if sheet_name and NUMBER in free else None
    header.is_further = header.path_index is not None or folded(sheet_name) in ("point", "points")
    header.understood |= {index for index in (header.number_index, header.path_index) if index is not None}
    for index, text in enumerate(texts):
        if index not in header.understood and (column := column_of(text, on_further_sheet=header.is_further)):
            header.columns.append((index, Mapped(text, column)))
            header.understood.add(index)
    return header
