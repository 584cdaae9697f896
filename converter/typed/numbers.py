"""Numbers with a decimal point or comma, with their digits grouped, or with an exponent."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache

from converter.model.kinds import is_number, shortest_number
from converter.model.messages import Message
from converter.typed.meaning import Meaning

MINUS_SIGN = "\u2212"
FLOAT_DIGITS = 15  # what a spreadsheet keeps of a number

_AS_DECIMAL_MARK = {".": Message("the dot is the decimal mark"), ",": Message("the comma is the decimal mark")}
_AS_THOUSANDS_MARK = {".": Message("the dot groups thousands"), ",": Message("the comma groups thousands")}
_OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " \xa0\u2009\u202f'’"  # these group digits under either decimal mark


def number_meanings(text: str) -> list[Meaning]:
    """`1.500` and `1,500` have two meanings, of which the smaller comes first. Any other number has one, or none."""
    if "." not in text and "," not in text:
        number = with_decimal_mark(text, ".")
        return [Meaning(number)] if number else []
    mark = "," if text.rfind(",") > text.rfind(".") else "."
    found = (
        (with_decimal_mark(text, mark), _AS_DECIMAL_MARK[mark]),
        (with_decimal_mark(text, _OTHER_MARK[mark]), _AS_THOUSANDS_MARK[mark]),
    )
    return [Meaning(number, reason) for number, reason in found if number]


def possible_numbers(text: str, fits: Callable[[Decimal], bool]) -> list[Meaning]:
    """The meanings that fit. If none does, the first stays, so that a check of its range can name it."""
    meanings = number_meanings(text)
    if len(meanings) < 2:
        return meanings
    return [meaning for meaning in meanings if fits(Decimal(meaning.value))] or meanings[:1]


def with_decimal_mark(text: str, mark: str, *, is_stated: bool = False) -> str | None:
    """The number that a text is if `mark` is its decimal mark; None if it then is no number.

    No one groups thousands after a zero, so `0.125` shows a decimal point. Only if the user has named the mark, and the
    text has it too, is `0.125,000` taken: some programs pad every number of a column to one length.
    """
    match = _number_pattern(mark).fullmatch(text.replace(MINUS_SIGN, "-"))
    if match is None:
        return None
    sign, whole, spacer, fraction, exponent = match.group("sign", "whole", "spacer", "fraction", "exponent")
    if spacer:
        is_padded = is_stated and fraction
        if exponent or (whole.startswith("0") and not is_padded):
            return None
        whole = whole.replace(spacer, "")
    number = sign + whole + (f".{fraction[1:]}" if fraction else "")
    if not is_number(number):
        return None
    return format(Decimal(number + exponent), "f") if exponent else number


@cache
def _number_pattern(mark: str) -> re.Pattern[str]:
    grouped = rf"[0-9]{{1,3}}(?P<spacer>[{_OTHER_MARK[mark]}{_SPACERS}])[0-9]{{3}}(?:(?P=spacer)[0-9]{{3}})*"
    return re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>[0-9]*|{grouped})(?P<fraction>[{mark}][0-9]*)?(?P<exponent>[eE][+-]?[0-9]{{1,2}})?"
    )


def decimal_mark_of(texts: Iterable[str]) -> str:
    """The decimal mark that some of the texts show, as `12,5` and `0.125` do. Empty if none does, or they disagree."""
    shown = set()
    for text in texts:
        marks = [mark for mark in ".," if with_decimal_mark(text, mark)]
        if len(marks) == 1:
            shown.add(marks[0])
    return shown.pop() if len(shown) == 1 else ""


def without_float_noise(number: str) -> str:
    """6.811100000000001 is what a float makes of 6.8111."""
    if len(Decimal(number).as_tuple().digits) <= FLOAT_DIGITS:
        return number
    rounded = shortest_number(format(Decimal(f"{Decimal(number):.{FLOAT_DIGITS}g}"), "f"))
    return rounded if len(rounded) < FLOAT_DIGITS - 2 else number
