"""What is pasted into an azimuth table. Each cell keeps its place, and a shape that is not understood is refused."""

import re
from itertools import pairwise

from converter.model.errors import EnoticeError
from converter.model.messages import Message, Plural, Text, quoted, sentences, with_commas
from converter.model.names import AZIMUTHS

_AZIMUTH = re.compile(r"(-?[0-9]{1,3})(?:[.,]0+)? ?°?")
_BEGINS_AS_NUMBER = re.compile(r"[-+−–]? ?[.,]?[0-9]")
_MOST_NAMED = 5


def read_pasted_table(table: str, pasted: str) -> list[str]:
    """The cell for each of the azimuths 0, 10 ... 350. An empty one stays empty."""
    rows = _split_cells(pasted)
    if len({len(row) for row in rows}) > 1:
        raise _refusal(table, Message("the rows that were pasted differ in length"))
    if len(rows) > len(rows[0]):
        rows = [list(column) for column in zip(*rows, strict=True)]
    if len(rows) == 2:
        return _by_azimuth(table, *rows)
    if len(rows) > 2:
        raise _refusal(table, Message("what was pasted has more than two rows and columns"))
    cells = rows[0]
    while len(cells) > len(AZIMUTHS) and not cells[-1]:
        cells.pop()
    if len(cells) > len(AZIMUTHS) // 2 and _are_steps(cells[::2]) and not _are_steps(cells):
        return _by_azimuth(table, cells[::2], cells[1::2])
    if len(cells) != len(AZIMUTHS):
        count = Plural("what was pasted has {count:,} cell", "what was pasted has {count:,} cells", len(cells))
        raise _refusal(table, count)
    if _are_steps(cells):
        raise _refusal(table, Message("what was pasted looks like the azimuths themselves"))
    if cells[0] and not _BEGINS_AS_NUMBER.match(cells[0]):  # the values behind a header would all be one place late
        raise _refusal(table, Message("the first cell, {cell}, is no number", cell=quoted(cells[0])))
    return cells


def _split_cells(pasted: str) -> list[list[str]]:
    lines = pasted.splitlines() or [""]
    while len(lines) > 1 and not lines[-1].strip() and len(lines) != len(AZIMUTHS):
        lines.pop()
    if separator := next((each for each in "\t;" if each in pasted), None):
        return [[cell.strip() for cell in line.split(separator)] for line in lines]
    rows = [[cell.removesuffix(",") for cell in line.split()] or [""] for line in lines]
    if any(len(row) > 1 for row in rows):
        return rows
    # In a column, a comma is the decimal mark, unless azimuths stand before it.
    is_comma_separator = len(rows) == 1 or _are_steps([row[0].partition(",")[0] for row in rows])
    return [row[0].split(",") for row in rows] if is_comma_separator else rows


def _azimuth(cell: str) -> int | None:
    return int(match[1]) if (match := _AZIMUTH.fullmatch(cell)) else None


def _are_steps(cells: list[str]) -> bool:
    """Whether the cells go round in equal steps of 5, 10 ... degrees, as azimuths do and values hardly can."""
    azimuths = [azimuth for azimuth in map(_azimuth, cells) if azimuth is not None and abs(azimuth) <= 360]
    steps = {(second - first) % 360 for first, second in pairwise(azimuths)}
    return len(azimuths) == len(cells) and len(steps) == 1 and all(step and step % 5 == 0 for step in steps)


def _by_azimuth(table: str, labels: list[str], cells: list[str]) -> list[str]:
    """Take values with their azimuths, in any order. 360 is 0."""
    values: dict[int, str] = {}
    for label, cell in zip(labels, [*cells, ""], strict=False):
        azimuth = _azimuth(label)
        if azimuth is None or azimuth not in (*AZIMUTHS, 360):
            raise _refusal(table, Message("{cell} is not one of those azimuths", cell=quoted(label)))
        if values.setdefault(azimuth % 360, cell) != cell:
            raise _refusal(table, Message("the azimuth {azimuth} has two different values", azimuth=azimuth % 360))
    if missing := [str(azimuth) for azimuth in AZIMUTHS if azimuth not in values]:
        named = with_commas([*missing[:_MOST_NAMED], "..." if len(missing) > _MOST_NAMED else ""])
        raise _refusal(table, Message("these azimuths are missing: {azimuths}", azimuths=named))
    return [values[azimuth] for azimuth in AZIMUTHS]


def _refusal(table: str, problem: Text) -> EnoticeError:
    rule = Message(
        "{table} takes 36 values for 0, 10 ... 350 degrees, alone or after their azimuths, and without a header",
        table=table,
    )
    return EnoticeError(sentences(rule, problem, Message("nothing is changed")))
