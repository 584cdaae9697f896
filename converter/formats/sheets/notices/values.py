"""One cell to a value, in the forms that people and spreadsheets keep."""

import datetime
import re
from decimal import Decimal
from typing import NamedTuple

from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell, CellFault, Formatted, number_text
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.notices.coordinates import read_coordinate
from converter.formats.sheets.notices.dates import in_words, without_midnight
from converter.model.finding import quoted
from converter.model.kinds import COORDINATES, NUMBERS, Kind, is_number, shortest_number
from converter.model.names import upper
from converter.spec.keys import Key
from converter.spec.notice_types import key_in_type
from converter.spec.tables import listed_symbols
from converter.spec.typed import readings

# An apostrophe in front means "as written", as it does when typed into a spreadsheet. Names such as 's-Hertogenbosch
# begin with one, so in free text it counts only where the text would be a formula, or empty, without it.
LITERAL = "'"
_is_guarded_text = re.compile(r"'+(?:[=+\-@\t\r]|$)").match

_FLAGS = {
    **dict.fromkeys(("TRUE", "1", "YES", "WAHR", "VRAI", "VERDADERO", "VERO"), "TRUE"),
    **dict.fromkeys(("FALSE", "0", "NO", "FALSCH", "FAUX", "FALSO"), "FALSE"),
}
FLOAT_DIGITS = 15
_is_plain_number = re.compile(r"[+-]?(?:[0-9]*[.,][0-9]+|[1-9][0-9]{0,2}(?:[., ][0-9]{3})*|0) ?°?").fullmatch
# What calendars make of 24:00, which a spreadsheet keeps as the day 1.
_WHOLE_DAYS = (datetime.date(1899, 12, 31), datetime.date(1900, 1, 1), datetime.date(1904, 1, 2))
_CLOCK = re.compile(r"([0-9]{1,2})[:h]([0-9]{2})(?::00)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[ \xa0\u202f'’][0-9]{3})+(?:[.,][0-9]+)?")
_EXPONENT = re.compile(r"[+-]?[0-9](?:[.,][0-9]+)?[eE][+-]?[0-9]{1,2}")


class Context(NamedTuple):
    """What else in a row bears on the reading of a cell."""

    type_name: str | None = None
    other_coordinate: Cell = None
    is_mapped: bool = False
    date_order: str = ""
    is_order_told: bool = False  # by the map, rather than settled by the column


def listed_in(column: Column, text: str) -> list[str]:
    """The parts of a cell that lists several values, as COORD's administrations may; none for any other cell."""
    return listed_symbols(text) if column[:2] == ("COORD", "t_adm") else []


def read_cell(key: str, cell: Cell, context: Context) -> str:
    """Raises CellFault for what cannot be read in just one way."""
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
    if known is None or kind is Kind.TEXT:
        return text
    text = without_exponent(text) if kind in NUMBERS or kind in COORDINATES else text
    if kind in COORDINATES:
        return read_coordinate(kind, text, cell_text(context.other_coordinate, known), is_mapped=context.is_mapped)
    return _read_text(known, text) if isinstance(cell, str) or kind not in NUMBERS else text


def cell_text(cell: Cell, key: Key | None) -> str:
    """Text and coordinates are what the cell shows. A quantity is its number, with the decimals that it hides."""
    if isinstance(cell, CellFault):
        return ""
    if not isinstance(cell, Formatted) or (key and key.kind not in NUMBERS | COORDINATES | {Kind.FLAG, Kind.DATE}):
        return shown(cell)
    if key is None:  # it may be either, so only leading zeros are taken
        return text if (text := label(cell)).isdigit() and int(text) == float(cell) else number_text(cell)
    is_plain = key.kind not in COORDINATES or _is_plain_number(shown(cell))
    return number_text(cell) if is_plain else shown(cell)


def _read_text(key: Key, text: str) -> str:
    if key.kind in NUMBERS:
        return _read_number(key, text)
    if key.kind is Kind.FLAG:
        return _FLAGS.get(upper(text), text)
    if key.kind is Kind.TIME:
        return _read_hours(text)
    if key.kind is Kind.CODE and re.fullmatch(r"[0-9][.,]0+", text):
        return text[0]
    if key.kind is Kind.DATE:
        text = without_midnight(text)
        return in_words(text) or _one_reading(key, text)
    return _one_reading(key, text)


def _read_hours(text: str) -> str:
    if clock := _CLOCK.fullmatch(text):
        return clock[1].zfill(2) + clock[2]
    digits = text.removesuffix(".0")
    if not re.fullmatch("[0-9]{1,4}", digits):
        return text
    if len(digits) <= 2 and 0 < int(digits) <= 24:
        raise CellFault(
            f"{digits} can mean {digits:0>2}00 or 00{digits:0>2}", "write the time as HH:MM", "ambiguous-value"
        )
    return digits.zfill(4)  # a spreadsheet drops the zeros of 0600


def _read_number(key: Key, text: str) -> str:
    if _GROUPED.fullmatch(text):
        text = re.sub(r"[^0-9+.,-]", "", text).replace(",", ".")
    elif key.kind is Kind.INTEGER and re.fullmatch(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}", text):
        _one_reading(key, text, as_typed=text.replace(".", ","))  # 1.080 may be a thousand and eighty
    number = without_float_noise(_one_reading(key, text))
    return shortest_number(number) if key.kind is Kind.INTEGER and "." in number and is_number(number) else number


def without_exponent(text: str) -> str:
    return format(Decimal(text.replace(",", ".")), "f") if _EXPONENT.fullmatch(text) else text


def without_float_noise(number: str) -> str:
    """6.811100000000001 is what a float makes of 6.8111."""
    if len(number) <= FLOAT_DIGITS or not is_number(number) or len(Decimal(number).as_tuple().digits) <= FLOAT_DIGITS:
        return number
    rounded = shortest_number(format(Decimal(f"{Decimal(number):.{FLOAT_DIGITS}g}"), "f"))
    return rounded if len(rounded) < FLOAT_DIGITS - 2 else number


def _one_reading(key: Key, text: str, as_typed: str = "") -> str:
    meanings = readings(key, as_typed or text)
    if len(meanings) > 1:
        raise CellFault(
            f"{quoted(text)} can mean {meanings[0]} or {meanings[1]}", "write the one that is meant", "ambiguous-value"
        )
    return meanings[0] if meanings else text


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
