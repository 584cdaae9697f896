"""Coordinates as people write them: in degrees with minutes and seconds, with decimals, or as digits run together."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from converter.model.kinds import Kind, whole_seconds
from converter.typed.numbers import MINUS_SIGN, number_meanings

_PART = r"([0-9]{1,3}(?:[.,][0-9]{1,30})?)"
_SEXAGESIMAL = re.compile(
    rf"""(?ix) ([NSEW+-])? \s* {_PART}
    (?: \s* (?:[°º˚d:]|\s|(?-i:([NSEW]))(?=\s*[0-9])) \s*
        (?: {_PART} (?: \s* ['′’´m:\s] \s* (?: {_PART} \s* (?:["″”]|''|′′|’’)? )? )? )? )?
    \s* ([NSEW])?"""
)
# 005E2442 as ITU prints them, and 0052442E.
_LETTER_WITHIN = re.compile(r"([0-9]{1,3}) ?([NSEW]) ?([0-9]{2})([0-9]{2}(?:[.,][0-9]+)?)")
_RUN_TOGETHER = re.compile(r"([NSEW]?) ?([0-9]{1,3})([0-9]{2})([0-9]{2}(?:[.,][0-9]+)?) ?([NSEW]?)")
_ONE_NUMBER = re.compile(r"([NSEW+-]?) ?([0-9]{1,7})(?:[.,]([0-9]{1,20}))? ?([NSEW]?)")
_SECONDS_AS_A_LETTER = re.compile(r"(?i)(.*m\s*[0-9.,]+\s*)(s)(\s*[NSEW]?)")
_SMALL_WITH_EXPONENT = re.compile(r"[+-]?[0-9.,]+[eE]-[0-9]+")  # without the minus, 1E05 is 1°05' east

KINDS = {"N": Kind.LATITUDE, "S": Kind.LATITUDE, "E": Kind.LONGITUDE, "W": Kind.LONGITUDE}
_SIDE_WORDS = {  # not a message
    "N": "n north nord norte noord",
    "S": "s south sud süd sur sul zuid",
    "E": "e east est este ost oost",
    "W": "w west ouest oeste ovest",
}
SIDES = {word: side for side, words in _SIDE_WORDS.items() for word in words.split()}


class Angle(NamedTuple):
    seconds: int
    kind: Kind | None  # where a letter says so
    is_carried: bool = False  # it had exactly 60 seconds, as rounding leaves them, and they went into the minutes


def read_angle(text: str) -> Angle | None:
    """None if the text is no angle. A bare whole number is taken as degrees, though the caller may know better."""
    match = _SEXAGESIMAL.fullmatch(_in_usual_form(text)) if len(text) < 100 else None
    if match is None:
        return None
    before, degrees, between, minutes, seconds, after = match.groups()
    marks = [mark.upper() for mark in (before, between, after) if mark and mark != "+"]
    parts = [Decimal(part.replace(",", ".")) for part in (degrees, minutes, seconds) if part]
    if len(marks) > 1 or any(part % 1 for part in parts[:-1]):
        return None
    whole_degrees, in_minutes, in_seconds = [*parts, Decimal(0), Decimal(0)][:3]
    if in_minutes >= 60 or in_seconds > 60:
        return None
    total = whole_seconds(whole_degrees * 3600 + in_minutes * 60 + in_seconds)
    mark = marks[0] if marks else "+"
    return Angle(-total if mark in "SW-" else total, KINDS.get(mark), is_carried=in_seconds == 60)


def _in_usual_form(text: str) -> str:
    """Rewrite a rarer form as the usual one, in which marks or blanks stand between the parts."""
    text = text.replace(MINUS_SIGN, "-")
    if match := _LETTER_WITHIN.fullmatch(text):
        return "{} {} {} {}".format(*match.group(1, 3, 4, 2))
    if (match := _RUN_TOGETHER.fullmatch(text)) and (match[1] or match[5]):
        if match[2] == "0" and (match[1] or match[5]) in "EW":  # 00130W is 0°01'30", or 001°30'
            return ""
        return " ".join(match.groups()).strip()
    if match := _SECONDS_AS_A_LETTER.fullmatch(text):
        # In 47d12m30s the s is seconds. In 47d12m30S it is south, and in 47D12M30S there is no telling.
        if match[2] == "s" or match[3]:
            return match[1] + match[3]
        return text if "m" in match[1] else ""
    if _SMALL_WITH_EXPONENT.fullmatch(text) and (meanings := number_meanings(text)):
        return meanings[0].value
    return text


def angle_in_unit(text: str, unit: str) -> Angle | None:
    """Read an angle of a column in `degrees`, `degrees.minutes` (15.3012 is 15°30'12") or `DMS` (153012)."""
    match = _ONE_NUMBER.fullmatch(text.replace(MINUS_SIGN, "-"))
    if match is None or unit == "degrees":
        return read_angle(text)
    before, whole, decimals, after = match.groups("")
    if unit == "DMS":
        whole = whole.zfill(5)
        degrees, minutes, seconds = str(int(whole[:-4])), whole[-4:-2], f"{whole[-2:]}.{decimals or 0}"
    else:
        decimals = decimals.ljust(4, "0")  # a spreadsheet drops the last zero of 47.10
        degrees, minutes, seconds = whole, decimals[:2], f"{decimals[2:4]}.{decimals[4:] or 0}"
    return read_angle(f"{before} {degrees} {minutes} {seconds} {after}".strip())


def whole_number(text: str) -> tuple[str, str] | None:
    """The sign and the digits of an angle that is just a whole number, which may be degrees or digits run together."""
    match = re.fullmatch(r"([+-]?)([0-9]{1,8})(?:[.,]0+)?", text.replace(MINUS_SIGN, "-"))
    return (match[1] or "+", match[2]) if match else None


def side_of(text: str, column: Collection[str]) -> str | None:
    """N, S, E or W for a cell that names a hemisphere. `column` is all the texts of its column.

    O is west in French and Spanish, but east in German and Dutch. Only an E or a W in the same column tells which.
    """
    word = text.casefold().rstrip(".")
    if word != "o":
        return SIDES.get(word)
    others = {other.upper().rstrip(".") for other in column} & {"E", "W"}
    if len(others) != 1:
        return None
    return "W" if "E" in others else "E"
