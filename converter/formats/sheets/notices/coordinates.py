"""A cell to a longitude or a latitude."""

import re

from converter.formats.sheets.grid.cells import CellFault, Formatted, number_text
from converter.formats.sheets.grid.number_formats import shown
from converter.model.kinds import DEGREE_DIGITS, MAX_DEGREES, Kind, arc_seconds, as_coordinate, is_coordinate
from converter.model.messages import quoted
from converter.typed.angles import KINDS, Angle, angle_in_unit, read_angle, whole_number
from converter.typed.numbers import number_meanings

TWO_MEANINGS_OF_O = "O is west in French and Spanish, but east in German and Dutch"


class Carried(str):
    """A coordinate whose cell had exactly 60 seconds. Its notice gets a note."""


def angle_text(cell: Formatted) -> str:
    """What a number shows as an angle, with the decimals that its format hides: 15.1234 E for `0.00 "E"`."""
    text, exact = shown(cell), number_text(cell)
    if number_meanings(text.removesuffix("°").rstrip()) and not re.match("[^0-9]?0[0-9]", text):
        return exact
    runs = re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)
    if len(runs) not in (1, 2) or re.fullmatch("[0-9]{5,}", runs[0]):  # it shows seconds, and hides less than one
        return text
    if re.sub("[.,]", "", "".join(runs)).strip("0") == re.sub("[-.]", "", exact).strip("0"):  # it hides nothing
        return text
    if len(runs) == 1:
        return text.replace(runs[0], exact.lstrip("-"))
    problem = f"the cell shows {quoted(text)}, but holds {exact}"
    raise CellFault(problem, "type the angle as text", "bad-value", stand_in=f"{text}?")


def read_coordinate(kind: Kind, text: str, other: str, *, is_mapped: bool = False) -> str:
    """ITU's form; or the text itself, for the validator to object to. `other` is the row's other coordinate."""
    if (whole := whole_number(text)) and len(whole[1]) <= 7:
        return _of_whole_number(kind, *whole, other)
    angle = read_angle(text)
    if angle is None:
        _require_no_letter_o(text)
        return text
    if angle.kind not in (None, kind):
        partner = read_angle(other)
        if partner and partner.kind is kind:
            return text  # the validator says that the two are swapped, and what to write
        raise _wrong_kind(kind, text, stops=not is_mapped and bool(re.search("[^0-9NSEW]", text)))
    return in_itu_form(kind, angle)


def coordinate_in_unit(kind: Kind, text: str, unit: str) -> str:
    angle = angle_in_unit(text, unit)
    if angle is None:
        _require_no_letter_o(text)
        advice = "" if unit == "degrees" else "minutes and seconds end at 59"
        raise CellFault(f"{quoted(text)} is not a {kind} in {unit}", advice, "bad-value", stand_in=f"{text} ({unit})")
    if angle.kind not in (None, kind):
        raise _wrong_kind(kind, text, stops=False)
    return in_itu_form(kind, angle)


def in_itu_form(kind: Kind, angle: Angle) -> str:
    value = as_coordinate(kind, angle.seconds)
    return Carried(value) if angle.is_carried else value


def has_side(text: str) -> bool:
    """Whether a cell has a sign or a hemisphere of its own. The last letter of 47d12m30s is none."""
    angle = read_angle(text)
    return bool(angle and angle.kind) or text.startswith(("+", "-", "−"))


def on_side(kind: Kind, value: str, text: str, side: str, *, is_own: bool) -> str:
    """The value of the cell `text` in the hemisphere `side`.

    A cell's sign or letter prevails over the hemisphere of a whole column, but must agree with that of its own row.
    """
    if KINDS[side] is not kind:
        raise _wrong_kind(kind, f"{text} {side}", stops=False)
    if not is_coordinate(kind, value):
        return f"{value} {side}" if is_own else value
    if not has_side(text):
        return in_itu_form(kind, Angle(arc_seconds(value) * (-1 if side in "SW" else 1), kind, type(value) is Carried))
    if is_own and arc_seconds(value) and value.startswith("-") != (side in "SW"):
        problem = f"{quoted(text)} contradicts its hemisphere, {side}"
        raise CellFault(problem, "give the angle without a sign", "bad-value", stand_in=f"{text} | {side}")
    return value


def _require_no_letter_o(text: str) -> None:
    if "O" in text and (angle := read_angle(text.replace("O", "W"))) and angle.kind:
        problem = f"in {quoted(text)}, {TWO_MEANINGS_OF_O}"
        raise CellFault(problem, "write W or E in its place", "bad-value", stand_in=text)


def _wrong_kind(kind: Kind, text: str, *, stops: bool) -> CellFault:
    other = Kind.LATITUDE if kind is Kind.LONGITUDE else Kind.LONGITUDE
    problem, advice = f"{text} is a {other}, not a {kind}", "latitude and longitude may be swapped"
    return CellFault(problem, advice) if stops else CellFault(problem, advice, "bad-value", stand_in=text)


def _of_whole_number(kind: Kind, sign: str, digits: str, other: str) -> str:
    """A spreadsheet turns -0000130 into -130, which looks like degrees. The row's other coordinate may tell which."""
    packed = sign + digits.zfill(DEGREE_DIGITS[kind] + 4)
    other_is_packed = bool(re.fullmatch(r"-?[0-9]{5,7}([.,]0+)?", other))
    if len(digits) >= 5 or other_is_packed or not int(digits):
        angle = angle_in_unit(packed, "DMS")
        is_carried = angle and angle.is_carried and len(packed) == DEGREE_DIGITS[kind] + 5
        return in_itu_form(kind, angle) if angle and is_carried else packed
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
