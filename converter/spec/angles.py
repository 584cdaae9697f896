"""Coordinates as people write them: in degrees with minutes and seconds, or with decimals."""

import re
from decimal import Decimal
from typing import NamedTuple

from converter.model.kinds import Kind, whole_seconds
from converter.spec.typed import MINUS_SIGN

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
_KINDS = {"N": Kind.LATITUDE, "S": Kind.LATITUDE, "E": Kind.LONGITUDE, "W": Kind.LONGITUDE}


class Angle(NamedTuple):
    seconds: int
    kind: Kind | None  # where a letter says so


def read_angle(text: str) -> Angle | None:
    """None for any other form. A bare whole number is taken for degrees, which the caller may know better."""
    text = text.replace(MINUS_SIGN, "-")
    if match := _LETTER_WITHIN.fullmatch(text):
        text = "{} {} {} {}".format(*match.group(1, 3, 4, 2))
    elif (match := _RUN_TOGETHER.fullmatch(text)) and (match[1] or match[5]):
        text = " ".join(match.groups()).strip()
    match = _SEXAGESIMAL.fullmatch(text) if len(text) < 100 else None
    if match is None:
        return None
    before, degrees, between, minutes, seconds, after = match.groups()
    marks = [mark.upper() for mark in (before, between, after) if mark and mark != "+"]
    parts = [Decimal(part.replace(",", ".")) for part in (degrees, minutes, seconds) if part]
    if len(marks) > 1 or any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]):
        return None
    total = whole_seconds(sum((part * unit for part, unit in zip(parts, (3600, 60, 1), strict=False)), Decimal(0)))
    mark = marks[0] if marks else "+"
    return Angle(-total if mark in "SW-" else total, _KINDS.get(mark))
