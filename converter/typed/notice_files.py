"""The typed forms that a notice file is read in: docs/text.md lists them.

They are few, and must stay as they are: a layout record keeps a spelling only while it reads as the same value. Any
other form is an error in a notice file, and gets its meanings as advice.
"""

from decimal import Decimal

from converter.model.kinds import COORDINATES, DEGREE_DIGITS, NUMBERS, Kind, is_date, is_number
from converter.model.names import upper
from converter.spec.keys import Key
from converter.spec.notice_types import key_in_type
from converter.typed.dates import dates_in_digits
from converter.typed.numbers import MINUS_SIGN, with_decimal_mark
from converter.typed.values import in_capitals


def clean_value(key: str, written: str, type_name: str | None) -> str:
    """The one thing that a typed value can mean; or else the value as written."""
    known = key_in_type(key, type_name)
    meanings = clean_readings(known, written) if known else []
    return meanings[0] if len(meanings) == 1 else written


def clean_readings(key: Key, written: str) -> list[str]:
    """The clean values that a typed one can stand for: none if it is not in a typed form, two if it is ambiguous."""
    if key.kind in NUMBERS:
        return _number_readings(key, written)
    if key.kind in COORDINATES:
        return _coordinate_readings(key, written)
    if key.kind is Kind.DATE:
        return [] if is_date(written) else [meaning.value for meaning in dates_in_digits(written)]
    if key.kind is Kind.TEXT or upper(written) == written:
        return []
    code = in_capitals(key, written)
    return [code] if code else []


def _number_readings(key: Key, written: str) -> list[str]:
    decimal = written.replace(MINUS_SIGN, "-").replace(",", ".")
    if decimal == written or not is_number(decimal):
        return []
    thousands = with_decimal_mark(written, ".") if "," in written else None
    return [decimal, thousands] if thousands and key.in_range(Decimal(thousands)) else [decimal]


def _coordinate_readings(key: Key, written: str) -> list[str]:
    digits = written.removeprefix(MINUS_SIGN)
    if digits.isdigit() and digits.isascii() and len(digits) == DEGREE_DIGITS[key.kind] + 4:
        return [("+" if digits == written else "-") + digits]
    return []
