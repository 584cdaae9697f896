"""The site that was meant. Its country tells the readings apart, so both coordinates are judged together."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from converter.geography.outlines import CONTOUR_KM, NEAR_KM, has_outline, km_outside
from converter.model.finding import listed
from converter.model.kinds import DEGREE_DIGITS, MAX_DEGREES, Kind, arc_seconds, as_coordinate, is_coordinate
from converter.model.section import Section
from converter.spec.geography import Point
from converter.typed.angles import read_angle, whole_number
from converter.validation.advice.base import Advice, to_write

_KINDS = (Kind.LONGITUDE, Kind.LATITUDE)
_SWAPPED = "latitude and longitude are swapped"


class _Reading(NamedTuple):
    seconds: int
    is_plain: bool  # it needs no guess, so it holds even where the country cannot confirm it


def meant_coordinate(kind: Kind, name: str, section: Section, area: str | None) -> Advice | None:
    prefix = name.rpartition("_")[0]
    names = (f"{prefix}_long", f"{prefix}_lat")
    long, lat = (section.get(each) or "" for each in names)
    own = _KINDS.index(kind)
    if all(map(is_coordinate, _KINDS, (long, lat))):
        return way_home((arc_seconds(long), arc_seconds(lat)), area, names, _reach(section))
    straight, swapped = (
        [(x.seconds, y.seconds) for x, y in product(_readings(_KINDS[0], first), _readings(_KINDS[1], second))]
        for first, second in ((long, lat), (lat, long))
    )
    at_home = [_at_home(points, area, _reach(section)) for points in (straight, swapped)]
    if len(at_home[0]) == 1 and long.isdecimal():
        # The 342 of Madrid is 3°42' west, although 0°03'42" east is the one reading in Spain.
        others = [(-x, y) for x, y in straight if x != at_home[0][0][0]]
        at_home[0] += _at_home(others, area, _reach(section))
    if len(at_home[0]) == 1:
        return _writing(at_home[0][0], names, _condition((long, lat)[own]), only=own)
    looks_swapped = _is_written_as(_KINDS[1], long) and _is_written_as(_KINDS[0], lat)
    if not at_home[0] and len(points := at_home[1] or (swapped if looks_swapped else [])) == 1:
        return _writing(points[0], names, because=_SWAPPED)
    return _alone(kind, name, (long, lat)[own], [point[own] for point in at_home[0]])


def way_home(point: Point, area: str | None, names: tuple[str, str], reach: int) -> Advice | None:
    """The signs or the swap that would bring a point into its area."""
    long, lat = point
    slips = {
        (-long, lat): "the longitude has the wrong sign",
        (long, -lat): "the latitude has the wrong sign",
        **({(lat, long): _SWAPPED} if abs(long) <= 90 * 3600 else {}),
    }
    found = _at_home(list(slips), area, reach)
    if not found and _at_home([(-long, -lat)], area, reach):
        found, slips = [(-long, -lat)], {(-long, -lat): "both signs are wrong"}
    ways = [_writing(each, names, f"if {slips[each]}", was=point) for each in found]
    return Advice("; ".join(way.help for way in ways), ways[0].fix if len(ways) == 1 else None) if ways else None


def _reach(section: Section) -> int:
    return CONTOUR_KM if section.name == "POINT" else NEAR_KM


def _at_home(points: list[Point], area: str | None, reach: int) -> list[Point]:
    if area is None or not has_outline(area):
        return []
    return [point for point in dict.fromkeys(points) if km_outside(area, point) <= reach]


def _writing(
    point: Point, names: tuple[str, str], because: str = "", *, only: int | None = None, was: Point | None = None
) -> Advice:
    changed = [index for index in (0, 1) if only in (None, index) and (was is None or was[index] != point[index])]
    fix = {names[index]: as_coordinate(_KINDS[index], point[index]) for index in changed}
    what = " and ".join(fix.values() if only is not None else (f"{name} = {value}" for name, value in fix.items()))
    return Advice(f"{because}{': ' if because else ''}write {what}", fix)


def _alone(kind: Kind, name: str, text: str, at_home: list[int]) -> Advice | None:
    choices = [as_coordinate(kind, seconds) for seconds in dict.fromkeys(at_home)]
    if len(choices) > 1:
        return Advice(f"it can mean {listed(choices)}; write the one that is meant")
    if choices := choices or [as_coordinate(kind, each.seconds) for each in _readings(kind, text) if each.is_plain]:
        return to_write({name: choices[0]}, _condition(text))
    if (angle := read_angle(text)) and angle.kind not in (None, kind):
        return Advice(f"that is a {angle.kind}")
    packed = re.fullmatch(rf"[+-]?[0-9]{{{DEGREE_DIGITS[kind]}}}([0-9]{{2}})([0-9]{{2}})", text)
    return Advice("minutes and seconds end at 59") if packed and max(packed.groups()) > "59" else None


def _condition(text: str) -> str:
    """15.2800 is also how calculators and some databases write 15°28'00"."""
    may_be_minutes = re.fullmatch(r"[+-]?[0-9]{1,3}[.,](?!0+$)([0-5][0-9]){1,2}", text)
    return "if that is in decimal degrees" if may_be_minutes else ""


def _is_written_as(kind: Kind, text: str) -> bool:
    angle = read_angle(text)
    return is_coordinate(kind, text) or bool(angle and angle.kind is kind)


def _readings(kind: Kind, text: str) -> list[_Reading]:
    if is_coordinate(kind, text):
        return [_Reading(arc_seconds(text), True)]
    whole = whole_number(text)
    if whole and not re.fullmatch(r"[^0-9]?[0-9]{1,3}[.,]0+", text):  # 15.0 is plainly degrees
        sign = -1 if whole[0] == "-" else 1
        found = [_Reading(sign * each.seconds, each.is_plain) for each in _of_digits(kind, whole[1])]
    else:
        angle = read_angle(text)
        found = [_Reading(angle.seconds, True)] if angle and angle.kind in (None, kind) else []
    return [each for each in found if abs(each.seconds) <= MAX_DEGREES[kind] * 3600]


def _of_digits(kind: Kind, digits: str) -> Iterator[_Reading]:
    """Degrees alone, with minutes, or with minutes and seconds; perhaps with too few or too many leading zeros."""
    width = DEGREE_DIGITS[kind]
    is_padded = digits.startswith("0")
    for places in (0, 2, 4):
        if is_padded and places == 4 and len(digits) < width + 3:  # it has kept its zeros, so it lacks its seconds
            continue
        full = digits.zfill(places + 1).ljust(max(len(digits), places + 1) + 4 - places, "0")
        degrees, minutes, seconds = int(full[:-4]), int(full[-4:-2]), int(full[-2:])
        if minutes < 60 and seconds <= 60:  # 60 seconds is what rounding leaves
            is_plain = len(digits) == width + places and (places == 4 or is_padded)
            yield _Reading(degrees * 3600 + minutes * 60 + seconds, is_plain)
