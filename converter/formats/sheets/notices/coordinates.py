"""Coordinates as people keep them: ITU's text, degrees with minutes and seconds, or decimal degrees."""

import re

from converter.formats.sheets.grid.cells import CellFault
from converter.model.kinds import DEGREE_DIGITS, MAX_DEGREES, Kind, as_coordinate
from converter.spec.angles import read_angle
from converter.spec.typed import MINUS_SIGN

_WHOLE = re.compile(r"([+-]?)([0-9]{1,7})(?:[.,]0+)?")


def read_coordinate(kind: Kind, text: str, other: object) -> str:
    """ITU's form; or the text itself if it is in no known form, for the validator to refuse."""
    text = text.replace(MINUS_SIGN, "-")
    if whole := _WHOLE.fullmatch(text):
        return _whole_number(kind, whole[1] or "+", whole[2], str(other).strip())
    angle = read_angle(text)
    if angle and angle.kind not in (None, kind):
        raise CellFault(f"{text} is a {angle.kind}, not a {kind}", "latitude and longitude may be swapped")
    return as_coordinate(kind, angle.seconds) if angle else text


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
