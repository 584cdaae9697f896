"""Coordinates as people keep them: ITU's text, degrees with minutes and seconds, or decimal degrees."""

import re

from converter.formats.sheets.grid.cells import CellFault
from converter.formats.sheets.maps.model import Entry
from converter.model.finding import quoted
from converter.model.kinds import DEGREE_DIGITS, MAX_DEGREES, Kind, arc_seconds, as_coordinate, is_coordinate
from converter.spec.angles import read_angle
from converter.spec.typed import MINUS_SIGN

_ONE_NUMBER = re.compile(r"([NSEW+-]?) ?([0-9]{1,7})(?:[.,]([0-9]{1,20}))? ?([NSEW]?)")
_WHOLE = re.compile(r"([+-]?)([0-9]{1,7})(?:[.,]0+)?")


def read_coordinate(kind: Kind, text: str, other: str, *, is_mapped: bool = False) -> str:
    """ITU's form; or the text itself, for the validator to object to. `other` is the row's other coordinate."""
    text = text.replace(MINUS_SIGN, "-")
    if whole := _WHOLE.fullmatch(text):
        return _whole_number(kind, whole[1] or "+", whole[2], other)
    angle = read_angle(text)
    if angle and angle.kind not in (None, kind):
        partner = read_angle(other)
        if partner and partner.kind is kind:
            return text  # the validator says that the two are swapped, and what to write
        raise _wrong_kind(kind, text, stops=not is_mapped and bool(re.search("[^0-9NSEW]", text)))
    return as_coordinate(kind, angle.seconds) if angle else text


def coordinate_in_unit(kind: Kind, text: str, entry: Entry, other: str) -> str:
    """For an entry with a unit or a hemisphere. A cell's own sign or letter prevails over the column's hemisphere."""
    text = text.replace(MINUS_SIGN, "-")
    if entry.unit:
        angle = read_angle(_spelt_out(text, entry.unit))
        if angle is None:
            problem = f"{quoted(text)} is not a {kind} in {entry.unit}"
            raise CellFault(
                problem,
                "minutes and seconds end at 59" * (entry.unit != "degrees"),
                "bad-value",
                stand_in=f"{text} ({entry.unit})",
            )
        if angle.kind not in (None, kind):
            raise _wrong_kind(kind, text, stops=False)
        value = as_coordinate(kind, angle.seconds)
    else:
        value = read_coordinate(kind, text, other, is_mapped=True)
    is_unsigned = not re.search("(?i)[-+NSEW]", text) and is_coordinate(kind, value)
    return as_coordinate(kind, -arc_seconds(value)) if is_unsigned and entry.hemisphere in ("W", "S") else value


def _spelt_out(text: str, unit: str) -> str:
    """As degrees, minutes and seconds with blanks between them."""
    match = _ONE_NUMBER.fullmatch(text)
    if match is None or unit == "degrees":
        return text
    before, whole, decimals, after = match.groups("")
    if unit == "DMS":
        whole = whole.zfill(5)
        return f"{before} {int(whole[:-4])} {whole[-4:-2]} {whole[-2:]}.{decimals or 0} {after}".strip()
    decimals = decimals.ljust(4, "0")  # a spreadsheet drops the last zero of 47.10
    return f"{before} {whole} {decimals[:2]} {decimals[2:4]}.{decimals[4:] or 0} {after}".strip()


def _wrong_kind(kind: Kind, text: str, *, stops: bool) -> CellFault:
    other = Kind.LATITUDE if kind is Kind.LONGITUDE else Kind.LONGITUDE
    problem, advice = f"{text} is a {other}, not a {kind}", "latitude and longitude may be swapped"
    return CellFault(problem, advice) if stops else CellFault(problem, advice, "bad-value", stand_in=text)


def _whole_number(kind: Kind, sign: str, digits: str, other: str) -> str:
    """A spreadsheet turns -0000130 into -130, which looks like degrees. The row's other coordinate may tell which."""
    packed = sign + digits.zfill(DEGREE_DIGITS[kind] + 4)
    other_is_packed = bool(re.fullmatch(r"-?[0-9]{5,7}([.,]0+)?", other))
    if len(digits) >= 5 or other_is_packed or not int(digits):
        return packed
    if int(digits) > MAX_DEGREES[kind]:
        raise CellFault(
            f"{sign}{digits} can be {packed} without its zeros, or degrees and minutes",
            "write it in full, as text, or give its column a unit in a map",
            "ambiguous-value",
        )
    in_degrees = as_coordinate(kind, int(sign + digits) * 3600)
    if re.fullmatch(r"'?[+-][0-9]{6,7}", other):
        raise CellFault(
            f"{sign}{digits} can mean {in_degrees} or {packed}", "write it in full, as text", "ambiguous-value"
        )
    return in_degrees
