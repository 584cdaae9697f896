"""The two coordinates of each row of a table of points, and which of them is the latitude."""

import re
from typing import NamedTuple

from converter.formats.shapes.point_columns import COORDINATES, Content, Table
from converter.formats.shapes.point_rows import Row
from converter.formats.shapes.shape import Degrees, is_on_earth, lies_in, refusal, swapped
from converter.model.finding import Report
from converter.model.kinds import Kind
from converter.model.messages import Message, Text, in_runs, quoted, sentences
from converter.spec.codes import finding
from converter.typed.angles import angle_in_unit, read_angle, whole_number

_is_decimal = re.compile(r"[+-]?[0-9]{1,3}[.,][0-9]+").fullmatch
_is_in_itu_form = re.compile(r"[+-][0-9]{6,7}").fullmatch
_is_bare_digits = re.compile(r"-?[0-9]{5,7}").fullmatch  # what a spreadsheet leaves of ITU's form
_KINDS = {Content.LATITUDE: Kind.LATITUDE, Content.LONGITUDE: Kind.LONGITUDE}
_FORMS = Message("write it as 47.25, as 47°15'00\"N or as +471500")


class Coordinate(NamedTuple):
    degrees: float
    kind: Kind | None = None  # where its letter or its number of digits says so
    is_carried: bool = False


Pair = tuple[Coordinate, Coordinate]  # in the order of the columns


def read_pairs(table: Table, report: Report) -> list[Pair]:
    first, second = table.columns_of(*COORDINATES)
    has_decimals = any(map(_is_decimal, first.cells + second.cells))
    pairs = [
        (_read(one, other, row, has_decimals=has_decimals), _read(other, one, row, has_decimals=has_decimals))
        for row, one, other in zip(table.rows, first.cells, second.cells, strict=True)
    ]
    carried = [row.number for row, pair in zip(table.rows, pairs, strict=True) if any(each.is_carried for each in pair)]
    if carried:
        message = Message("60 seconds are carried to the next minute in these rows: {rows}", rows=in_runs(carried))
        report(finding("changed", message))
    return pairs


def _read(text: str, other: str, row: Row, *, has_decimals: bool) -> Coordinate:
    """`other` is the row's other coordinate."""
    if not text:
        raise refusal(row.label, Message("one of the two coordinates is missing"))
    if _is_decimal(text):  # it is not rounded yet, since that could make a fine boundary cross itself
        coordinate = Coordinate(float(text.replace(",", ".")))
    elif whole := whole_number(text):
        coordinate = _read_whole(text, *whole, other, row, has_decimals=has_decimals)
    elif angle := read_angle(text):
        coordinate = Coordinate(angle.seconds / 3600, angle.kind, angle.is_carried)
    else:
        raise refusal(row.label, Message("{text} is no latitude or longitude", text=quoted(text)), _FORMS)
    if abs(coordinate.degrees) > 180:
        raise refusal(row.label, Message("{text} is no latitude or longitude", text=quoted(text)), _FORMS)
    return coordinate


def _read_whole(text: str, sign: str, digits: str, other: str, row: Row, *, has_decimals: bool) -> Coordinate:
    """A whole number is degrees, or ITU's form; a spreadsheet turns -0000130 into -130."""
    is_short = len(digits) < 5
    if not int(digits) or (is_short and not _is_bare_digits(other) and not _is_in_itu_form(other)):
        return Coordinate(int(sign + digits))
    # Among decimals, 153333 is more likely to be 15.3333 whose point was taken for a mark of thousands.
    if (has_decimals and not _is_in_itu_form(text)) or (is_short and not _is_bare_digits(other)):
        problem = Message("{text} is written in another way than the coordinates around it", text=quoted(text))
        raise refusal(row.label, problem, _FORMS)
    angle = angle_in_unit(sign + digits, "DMS")
    if angle is None:
        raise refusal(row.label, Message("{text} is no latitude or longitude", text=quoted(text)), _FORMS)
    return Coordinate(angle.seconds / 3600, Kind.LONGITUDE if len(digits) == 7 else None, angle.is_carried)


def in_order(table: Table, pairs: list[Pair], area: str | None, report: Report, first: Kind | None) -> list[Degrees]:
    """Each point as longitude and latitude. `first` is the kind of the first column, if nothing else tells it."""
    as_given = [(one.degrees, other.degrees) for one, other in pairs]
    kind = _stated_order(table, pairs) or _likely_order(as_given, area, report, first)
    points = as_given if kind is Kind.LONGITUDE else swapped(as_given)
    for row, point in zip(table.rows, points, strict=True):
        if not is_on_earth(point):
            problem = Message("the latitude is {degrees:g}°, which is beyond the pole", degrees=point[1])
            raise refusal(row.label, problem, Message("latitude and longitude may be swapped"))
    return points


def _stated_order(table: Table, pairs: list[Pair]) -> Kind | None:
    """The kind of the first column, by the headers, the letters and the numbers of digits. All must agree."""
    stated = _KINDS.get(table.columns_of(*COORDINATES)[0].content)
    opposite = {Kind.LATITUDE: Kind.LONGITUDE, Kind.LONGITUDE: Kind.LATITUDE, None: None}
    for row, (one, other) in zip(table.rows, pairs, strict=True):
        for kind in filter(None, (one.kind, opposite[other.kind])):
            if stated not in (None, kind):
                problem = Message("it does not have one latitude and one longitude, in the order of the table")
                raise refusal(row.label, problem, Message("latitude and longitude may be swapped"))
            stated = kind
    return stated


def _likely_order(as_given: list[Degrees], area: str | None, report: Report, first: Kind | None) -> Kind:
    orders = {Kind.LONGITUDE: as_given, Kind.LATITUDE: swapped(as_given)}
    in_area = [kind for kind, points in orders.items() if lies_in(area, points)]
    possible = [kind for kind, points in orders.items() if all(map(is_on_earth, points))]
    if len(in_area) == 1:
        kind, reason = in_area[0], Message("only then do the points lie in {area}", area=area or "")
    elif first and len(possible) == 1:
        kind, reason = possible[0], Message("no latitude is over 90°")
    elif first:
        kind, reason = first, Message("the points were pasted there, and nothing else tells the order")
    else:
        if in_area:
            cause: Text = Message("the points lie in {area} in both orders", area=area or "")
        else:
            cause = Message("the points are not known to lie in {area} in either order", area=area) if area else ""
        problem = Message("it is not known which column is the latitude")
        advice = Message('add the headers "latitude" and "longitude", or the letters N or S, and E or W')
        raise refusal("", sentences(problem, cause), advice)
    if kind is Kind.LATITUDE:
        message = Message("the latitude is taken to come first, and the longitude second")
    else:
        message = Message("the longitude is taken to come first, and the latitude second")
    report(finding("assumed", sentences(message, reason), severity="note" if len(in_area) == 1 else "warning"))
    return kind
