"""Coordinates as people keep them: ITU's text, degrees with minutes and seconds, or decimal degrees."""

import re
from decimal import Decimal

from converter.formats.sheets.grid.cells import CellFault
from converter.model.kinds import DEGREE_DIGITS, MAX_DEGREES, Kind, as_coordinate, whole_seconds
from converter.spec.typed import MINUS_SIGN

_PART = r"([0-9]{1,3}(?:[.,][0-9]{1,30})?)"
_SEXAGESIMAL = re.compile(
    rf"""(?ix) ([NSEW+-])? \s* {_PART}
    (?: \s* (?:[°º˚d:]|\s|(?-i:([NSEW]))(?=\s*[0-9])) \s*
        (?: {_PART} (?: \s* ['′’´m:\s] \s* (?: {_PART} \s* (?:["″”]|''|′′|’’)? )? )? )? )?
    \s* ([NSEW])?"""
)
_WHOLE = re.compile(r"([+-]?)([0-9]{1,7})(?:[.,]0+)?")
_HEMISPHERES = {Kind.LONGITUDE: "EW", Kind.LATITUDE: "NS"}


def read_coordinate(kind: Kind, text: str, other: object) -> str:
    """ITU's form; or the text itself if it is in no known form, for the validator to refuse."""
    text = text.replace(MINUS_SIGN, "-")
    if whole := _WHOLE.fullmatch(text):
        return _whole_number(kind, whole[1] or "+", whole[2], str(other).strip())
    match = _SEXAGESIMAL.fullmatch(text) if len(text) < 100 else None
    if match is None:
        return text
    before, degrees, between, minutes, seconds, after = match.groups()
    marks = [mark.upper() for mark in (before, between, after) if mark and mark != "+"]
    if len(marks) > 1 or (marks and marks[0] not in _HEMISPHERES[kind] + "-"):
        raise CellFault(
            f"{text} is not a {kind}", f"a {kind} has one sign, or one of {' and '.join(_HEMISPHERES[kind])}"
        )
    parts = [Decimal(part.replace(",", ".")) for part in (degrees, minutes, seconds) if part]
    if any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]):
        return text
    total = whole_seconds(sum((part * unit for part, unit in zip(parts, (3600, 60, 1), strict=False)), Decimal(0)))
    return as_coordinate(kind, -total if marks and marks[0] in "SW-" else total)


def _whole_number(kind: Kind, sign: str, digits: str, other: str) -> str:
    """A spreadsheet turns -0000130 into -130, which looks like degrees. The row's other coordinate may tell which."""
    packed = sign + digits.zfill(DEGREE_DIGITS[kind] + 4)
    other_is_packed = bool(re.fullmatch(r"-?[0-9]{5,7}([.,]0+)?", other))
    if len(digits) >= 5 or other_is_packed or not int(digits):
        return packed
    if int(digits) > MAX_DEGREES[kind]:
        raise CellFault(
            f"{sign}{digits} can be {packed} without its zeros, or degrees and minutes",
            "write it in full, as text",
            "ambiguous-value",
        )
    in_degrees = as_coordinate(kind, int(sign + digits) * 3600)
    if re.fullmatch(r"'?[+-][0-9]{6,7}", other):
        raise CellFault(
            f"{sign}{digits} can mean {in_degrees} or {packed}", "write it in full, as text", "ambiguous-value"
        )
    return in_degrees
