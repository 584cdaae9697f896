"""Values as people type them, and their clean forms."""

import re
from decimal import Decimal

from converter.model.kinds import COORDINATES, DEGREE_DIGITS, NUMBERS, SYMBOLS, Kind, is_date, is_emission, is_number
from converter.model.names import upper
from converter.spec.keys import KEYS, Key
from converter.spec.notice_types import key_in_type
from converter.spec.tables import symbols

MINUS_SIGN = "\u2212"
_with_thousands_comma = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}").fullmatch
_year_first = re.compile(r"([0-9]{4})([./-])([0-9]{1,2})\2([0-9]{1,2})").fullmatch
_year_last = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4})").fullmatch


def clean_value(key: str, written: str, type_name: str | None) -> str:
    """The one thing that a typed value can mean; or else the value as written."""
    known = key_in_type(key, type_name)
    meanings = readings(known, written) if known else []
    return meanings[0] if len(meanings) == 1 else written


def readings(key: Key, written: str) -> list[str]:
    """The clean values that a typed one can stand for: none if it is not in a typed form, two if it is ambiguous."""
    if key.kind in NUMBERS:
        return _number_readings(key, written)
    if key.kind in COORDINATES:
        return _coordinate_readings(key, written)
    if key.kind is Kind.DATE:
        return _date_readings(written)
    return _code_readings(key, written)


def _number_readings(key: Key, written: str) -> list[str]:
    signed = written.replace(MINUS_SIGN, "-")
    decimal = signed.replace(",", ".")
    if decimal == written or not is_number(decimal):
        return []
    thousands = signed.replace(",", "")
    if _with_thousands_comma(signed) and key.in_range(Decimal(thousands)):
        return [decimal, thousands]
    return [decimal]


def _coordinate_readings(key: Key, written: str) -> list[str]:
    digits = written.removeprefix(MINUS_SIGN)
    if digits.isdigit() and digits.isascii() and len(digits) == DEGREE_DIGITS[key.kind] + 4:
        return [("+" if digits == written else "-") + digits]
    return []


def _date_readings(written: str) -> list[str]:
    if match := _year_first(written):
        year, _, month, day = match.groups()
        orders = [(month, day)]
    elif match := _year_last(written):
        first, mark, second, year = match.groups()
        # Those who put the month first write slashes or hyphens, not dots.
        orders = [(second, first)] if mark == "." else [(second, first), (first, second)]
    else:
        return []
    dates = dict.fromkeys(f"{year}-{month:0>2}-{day:0>2}" for month, day in orders)
    return [date for date in dates if is_date(date) and date != written]


def _code_readings(key: Key, written: str) -> list[str]:
    if key.kind is Kind.TEXT or (code := upper(written)) == written:
        return []
    is_code = (
        code in KEYS[key.name].codes
        or (key.kind in SYMBOLS and code in symbols())
        or (key.kind is Kind.EMISSION and is_emission(code))
        or (key.kind is Kind.REFERENCE and len(code) <= KEYS[key.name].length and code != "NAN")
    )
    return [code] if is_code else []
