"""One value to a cell."""

import re
from decimal import Decimal

from converter.formats.sheets.grid.cells import CellFault
from converter.formats.sheets.notices.values import LITERAL, Context, read_cell
from converter.model.kinds import NUMBERS, Kind, is_number, is_time, shortest_number
from converter.spec.notice_types import key_in_type
from converter.typed.numbers import FLOAT_DIGITS

_is_like_formula = re.compile(r"[=+\-@\t\r]").match


def write_cell(key: str, value: str, type_name: str | None, *, is_csv: bool) -> str | Decimal:
    """A cell that reads back as the value, and that no spreadsheet takes for a formula."""
    known = key_in_type(key, type_name)
    try:
        again = read_cell(key, value, Context(type_name))
    except CellFault:
        again = None
    if known and known.kind in NUMBERS and is_number(value) and len(value) <= FLOAT_DIGITS:
        number = shortest_number(value) if known.kind is Kind.INTEGER else value.lstrip("+")
        if again is not None and shortest_number(again) == shortest_number(value):
            return Decimal(number)
    is_same = again == value or (known and known.kind is Kind.TIME and is_time(value))
    # An .xlsx cell has a type, which keeps text from being a formula. A CSV cell has only its first character.
    return value if value and is_same and not (is_csv and _is_like_formula(value)) else LITERAL + value
