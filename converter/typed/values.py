"""What a typed text can mean under a key: in a sheet or in advice, and more narrowly in a notice file."""

import re
from decimal import Decimal

from converter.model.kinds import COORDINATES, DEGREE_DIGITS, NUMBERS, SYMBOLS, Kind, is_date, is_emission, is_number
from converter.model.names import upper
from converter.spec.keys import KEYS, Key
from converter.spec.notice_types import key_in_type
from converter.spec.tables import symbols
from converter.typed.dates import date_meanings, dates_in_digits, hour_meanings
from converter.typed.numbers import MINUS_SIGN, Meaning, possible_numbers, with_decimal_mark

_FLAG_WORDS = {  # not a message
    "TRUE": "true vrai verdadero wahr vero yes oui sí si ja 1",
    "FALSE": "false faux falso falsch no non nein 0",
}
_FLAGS = {word: flag for flag, words in _FLAG_WORDS.items() for word in words.split()}


def meanings_of(key: Key, text: str) -> list[Meaning]:
    """Free text has no meanings. Nor has a coordinate, which must be judged with its partner: see `angles`."""
    if key.kind in NUMBERS:
        return possible_numbers(text, key.in_range)
    if key.kind is Kind.DATE:
        return date_meanings(text)
    if key.kind is Kind.TIME:
        return hour_meanings(text)
    return [] if key.kind is Kind.TEXT else _code_meanings(key, text)


def _code_meanings(key: Key, text: str) -> list[Meaning]:
    if key.kind in (Kind.CODE, Kind.FLAG) and re.fullmatch(r"[0-9][.,]0+", text):  # a column of numbers with decimals
        text = text[0]
        if key.kind is Kind.CODE:
            return [Meaning(text)]
    code = flag_named(text) if key.kind is Kind.FLAG else _in_capitals(key, text)
    return [Meaning(code)] if code else []


def flag_named(word: str) -> str | None:
    return _FLAGS.get(word.lower())


def _in_capitals(key: Key, text: str) -> str | None:
    """The code or symbol that a text becomes in capital letters, if it becomes one."""
    code = upper(text)
    is_code = (
        code in key.codes  # a type may have codes of its own
        or code in KEYS[key.name].codes
        or (key.kind in SYMBOLS and code in symbols())
        or (key.kind is Kind.EMISSION and is_emission(code))
        or (key.kind is Kind.REFERENCE and len(code) <= KEYS[key.name].length and code != "NAN")
    )
    return code if is_code else None


def clean_value(key: str, written: str, type_name: str | None) -> str:
    """The one thing that a typed value in a notice file can mean; or else the value as written."""
    known = key_in_type(key, type_name)
    meanings = clean_readings(known, written) if known else []
    return meanings[0] if len(meanings) == 1 else written


def clean_readings(key: Key, written: str) -> list[str]:
    """The clean values that a typed one can stand for: none if it is not in a typed form, two if it is ambiguous.

    docs/text.md lists these few forms. They must stay as they are, since a layout record keeps a spelling only while it
    reads as the same value. Any other form is an error in a notice file, and gets its meanings as advice.
    """
    if key.kind in NUMBERS:
        return _number_readings(key, written)
    if key.kind in COORDINATES:
        return _coordinate_readings(key, written)
    if key.kind is Kind.DATE:
        return [] if is_date(written) else [meaning.value for meaning in dates_in_digits(written)]
    if key.kind is Kind.TEXT or upper(written) == written:
        return []
    code = _in_capitals(key, written)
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
