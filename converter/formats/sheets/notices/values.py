"""One cell to a value. `typed` gives the meanings of its text; a sheet takes a sole one, and otherwise asks."""

import datetime
import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell, CellFault, Formatted, number_text
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.notices.coordinates import angle_text, read_coordinate
from converter.formats.sheets.notices.habits import Habits
from converter.model.kinds import COORDINATES, NUMBERS, Kind, is_number, shortest_number
from converter.model.messages import quoted
from converter.spec.keys import Key
from converter.spec.notice_types import key_in_type, notice_type
from converter.spec.tables import GE06_BANDS, listed_symbols
from converter.typed.dates import date_in_order, date_meanings, has_year_last, without_midnight
from converter.typed.meaning import Meaning
from converter.typed.numbers import number_meanings, possible_numbers, with_decimal_mark, without_float_noise
from converter.typed.values import meanings_of

# An apostrophe in front means "as written", as it does when typed into a spreadsheet. Names such as 's-Hertogenbosch
# begin with one, so in free text it counts only where the text would be a formula, or empty, without it.
LITERAL = "'"
_is_guarded_text = re.compile(r"'+(?:[=+\-@\t\r]|$)").match

# What calendars make of 24:00, which a spreadsheet keeps as the day 1.
_WHOLE_DAYS = (datetime.date(1899, 12, 31), datetime.date(1900, 1, 1), datetime.date(1904, 1, 2))


class Context(NamedTuple):
    """What else in a sheet bears on the reading of a cell."""

    type_name: str | None = None
    other_coordinate: Cell = None
    is_mapped: bool = False
    date_order: str = ""  # as the map tells it
    habits: Habits | None = None  # of the cell's column


def listed_in(column: Column, text: str) -> list[str]:
    """The parts of a cell that lists several values, as COORD's administrations may; none for any other cell."""
    return listed_symbols(text) if column[:2] == ("COORD", "t_adm") else []


def read_cell(key: str, cell: Cell, context: Context) -> str:
    """A text without a meaning stays as it is, for the validator. Raises CellFault for one with several."""
    known = key_in_type(key, context.type_name)
    kind = known.kind if known else Kind.TEXT
    match cell:
        case CellFault():
            raise cell
        case bool():
            return "TRUE" if cell else "FALSE"
        case datetime.date() | datetime.time() | datetime.timedelta():
            return _read_moment(kind, cell)
    text = cell_text(cell, known)
    if _is_guarded_text(text) or (kind is not Kind.TEXT and text.startswith(LITERAL)):
        return text[1:]
    if known is None:
        return text
    if kind in COORDINATES:
        return read_coordinate(kind, text, cell_text(context.other_coordinate, known), is_mapped=context.is_mapped)
    if kind in NUMBERS:
        return _read_number(known, text, context) if isinstance(cell, str) else text
    if kind is Kind.DATE:
        return _read_date(text, context)
    if kind is Kind.TIME:  # a spreadsheet would drop the zeros of 0600 again
        return _sole(text, meanings_of(known, text), "write the time as HH:MM")
    return _sole(text, meanings_of(known, text))


def cell_text(cell: Cell, key: Key | None) -> str:
    """Text is what the cell shows. A quantity or an angle also has the decimals that its format hides."""
    if isinstance(cell, CellFault):
        return ""
    if not isinstance(cell, Formatted):
        return shown(cell)
    if key is None:  # it may be either, so only leading zeros are taken
        return text if (text := label(cell)).isdigit() and int(text) == float(cell) else number_text(cell)
    if key.kind in COORDINATES:
        return angle_text(cell)
    return number_text(cell) if key.kind in NUMBERS | {Kind.FLAG, Kind.DATE} else shown(cell)


def settled_numbers(
    text: str, fits: Callable[[Decimal], bool], context: Context, *, has_usual_point: bool = False
) -> list[Meaning]:
    """The meanings of a number that are left once its range and its column have been asked.

    `has_usual_point` is for a value in ITU's own unit and form, such as 225.648 MHz. That is what it seems to be,
    unless its column has decimal commas.
    """
    meanings, habits = number_meanings(text), context.habits
    if len(meanings) < 2:
        return meanings
    fitting = possible_numbers(text, fits)
    if has_usual_point and len(fitting) == 1:
        return fitting
    if habits and habits.decimal_mark:
        as_shown = [meaning for meaning in meanings if meaning.value == with_decimal_mark(text, habits.decimal_mark)]
        if as_shown[0] not in fitting:  # 250.000 W among decimal commas is too much, rather than 250 W
            return meanings
        if len(fitting) > 1:
            habits.note_decimal_mark(habits.decimal_mark, "other cells show")
        return as_shown
    if habits and len(fitting) == 1:
        mark = "." if fitting[0].value == with_decimal_mark(text, ".") else ","
        habits.note_decimal_mark(mark, "the other meaning is out of range")
    return fitting[:1] if has_usual_point and is_number(text) else fitting


def in_range(key: Key, type_name: str | None) -> Callable[[Decimal], bool]:
    """The circular gives a target's frequency no range, but in a GE06 notice it cannot lie above the bands."""
    if key.unit == "MHz" and not key.ranges and notice_type(type_name):
        return lambda number: number <= GE06_BANDS[-1][1]
    return key.in_range


def _read_number(key: Key, text: str, context: Context) -> str:
    is_whole = key.kind is Kind.INTEGER
    meanings = settled_numbers(text, in_range(key, context.type_name), context, has_usual_point=not is_whole)
    if not meanings:
        return text
    if is_whole and len(meanings) > 1:
        meanings = [Meaning(shortest_number(meaning.value)) for meaning in meanings]
    number = without_float_noise(_sole(text, meanings))
    return shortest_number(number) if is_whole and "." in number else number


def _read_date(text: str, context: Context) -> str:
    meanings, order = date_meanings(text), context.date_order
    if len(meanings) > 1 and not order and context.habits:
        order = context.habits.date_order
    if not order or not has_year_last(text):
        by_map = ', or put dates = "day-first" or "month-first" at the top of a map' if has_year_last(text) else ""
        return _sole(text, meanings, f"write it as YYYY-MM-DD{by_map}")
    if date := date_in_order(without_midnight(text), order):
        return date
    problem = f"{quoted(text)} is no {order} date"
    raise CellFault(problem, "write it as YYYY-MM-DD", "bad-value", stand_in=f"{text} ({order})")


def _sole(text: str, meanings: list[Meaning], advice: str = "write the one that is meant") -> str:
    if len(meanings) > 1:
        problem = f"{quoted(text)} can mean {meanings[0].value} or {meanings[1].value}"
        raise CellFault(problem, advice, "ambiguous-value")
    return meanings[0].value if meanings else text


def _read_moment(kind: Kind, cell: datetime.date | datetime.time | datetime.timedelta) -> str:
    if kind is Kind.TIME:
        minutes, seconds = divmod(round(_time_of_day(cell).total_seconds()), 60)
        if not seconds and 0 <= minutes <= 24 * 60:
            return f"{minutes // 60:02}{minutes % 60:02}"
    elif kind is Kind.DATE and isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    raise CellFault(f"the cell holds the date or time {cell}", "format the column as text, and type the value again")


def _time_of_day(cell: datetime.date | datetime.time | datetime.timedelta) -> datetime.timedelta:
    if isinstance(cell, datetime.timedelta):
        return cell
    if cell in _WHOLE_DAYS:
        return datetime.timedelta(days=1)
    day_zero = datetime.datetime(1899, 12, 31)
    if isinstance(cell, datetime.time):
        return datetime.datetime.combine(day_zero, cell.replace(tzinfo=None)) - day_zero
    return datetime.datetime.fromisoformat(cell.isoformat()).replace(tzinfo=None) - day_zero
