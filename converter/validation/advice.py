"""What a faulty value was meant to be, judged by the rest of its section.

Advice that is followed to the letter must give the right value. So a reading that is only likely is put as a condition,
and only a single reading becomes the finding's fix. `values` chooses among the other modules by the kind of key.
"""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from converter.geography.outlines import CONTOUR_KM, NEAR_KM, has_outline, km_outside
from converter.model.finding import Finding, fix_by_setting, listed
from converter.model.kinds import (
    COORDINATES,
    DEGREE_DIGITS,
    MAX_DEGREES,
    NUMBERS,
    SYMBOLS,
    Kind,
    arc_seconds,
    as_coordinate,
    is_coordinate,
    is_number,
    shortest_number,
)
from converter.model.messages import sentences
from converter.model.places import CellPlace
from converter.model.section import Section
from converter.spec.geography import Point
from converter.spec.keys import KEYS, Key, dictionary_name
from converter.spec.nearest import nearest
from converter.spec.notice_types import ALL_TYPES, notice_type
from converter.spec.tables import Channel, channel_number, channels, symbol_for, symbols
from converter.typed.angles import read_angle, whole_number
from converter.typed.numbers import number_meanings
from converter.typed.units import converted, quantity_meanings, split_unit
from converter.typed.values import meanings_of
from converter.validation.values import verdicts


class Advice(NamedTuple):
    help: str
    fix: Mapping[str, str] | None = None


def to_write(fix: Mapping[str, str], because: str = "") -> Advice:
    """The first key is the finding's own."""
    (_, value), *others = fix.items()
    what = " and ".join([value, *(f"{key} = {other}" for key, other in others)])
    return Advice(f"{because}{': ' if because else ''}write {what}", fix)


_MENDABLE = ("bad-value", "out-of-range", "off-raster", "bad-code", "unusual-value", "unknown-symbol")


def advise(found: Finding, key: Key, section: Section, index: int, area: str | None) -> None:
    """`area` is the t_ctry that the section lies in."""
    if found.code not in _MENDABLE:
        return
    name, place = section.keys[index], section._origin.place_of(index)
    if isinstance(place, CellPlace) and place.unit:  # a value to write would be converted once more
        found.help = sentences(found.help, f"the map reads the cell as {place.unit}, so check both")
        return
    advice = _advice(key, section, name, section.values[index], area)
    if advice and (not advice.fix or _removes(found, key, advice.fix.get(name))):
        found.help, found.fix = advice.help, fix_by_setting(advice.fix, own_key=name) if advice.fix else None


def _removes(found: Finding, key: Key, value: str | None) -> bool:
    """Whether the key's new value is rid of the finding, without getting an error in its place."""
    if value is None:
        return False
    verdict = verdicts(key)[value]
    return verdict is None or (verdict.severity != "error" and verdict.code != found.code)


def _advice(key: Key, section: Section, name: str, value: str, area: str | None) -> Advice | None:
    if key.kind in COORDINATES:
        return meant_coordinate(key.kind, name, section, area)
    if key.unit == "MHz" and key.ranges:
        return meant_frequency(key, name, value, section)
    if key.kind in NUMBERS:
        return meant_number(key, name, value)
    if key.kind in SYMBOLS and value not in symbols() and (symbol := symbol_for(value)):
        return Advice(f"did you mean {symbol} ({symbols()[symbol].name})?", {name: symbol})
    meanings = meanings_of(key, value)
    if len(meanings) > 1:
        return Advice("; ".join(f"if {meaning.reason}, write {meaning.value}" for meaning in meanings))
    if meanings and meanings[0].value != value:
        return to_write({name: meanings[0].value})
    return _meant_code(key, name, value.upper()) if key.codes else None


def _meant_code(key: Key, name: str, value: str) -> Advice | None:
    if value in key.instead:
        return Advice(key.instead[value])
    if (code := key.meant.get(value)) in key.codes:
        return to_write({name: str(code)})
    # A code of another type is no slip of the pen: the type may be what is wrong.
    likely = nearest(value, key.codes) if len(value) > 4 and value not in KEYS[key.name].codes else None
    return Advice(f"allowed: {key.allowed()}; did you mean {likely}?") if likely else None


def meant_number(key: Key, name: str, value: str) -> Advice | None:
    quantities = quantity_meanings(value, key.unit)
    possible = [each for each in quantities or number_meanings(value) if key.in_range(Decimal(each.value))]
    if key.kind is Kind.INTEGER:
        possible = [each._replace(value=shortest_number(each.value)) for each in possible]
    allowed = [each for each in possible if _fits(key, each.value)]
    if len(possible) == 1 and allowed:
        return to_write({name: allowed[0].value}, f"the unit is {key.unit}" if quantities else "")
    if allowed:
        return Advice("; ".join(f"if {each.reason}, write {each.value}" for each in allowed))
    return _power_in_another_unit(key, value) if key.unit == "dBW" else None


def _fits(key: Key, number: str) -> bool:
    return key.in_range(Decimal(number)) and not (key.kind is Kind.INTEGER and "." in number)


def _power_in_another_unit(key: Key, value: str) -> Advice | None:
    choices = []
    for meaning in number_meanings(value):
        number = Decimal(meaning.value)
        if key.in_range(number - 1):
            continue  # just past the limit, it is more likely a slip than another unit
        for unit in ("W", "kW", "dBm"):
            if (dbw := converted(number, unit, "dBW")) and _fits(key, dbw):
                choices.append(f"if that is {shortest_number(meaning.value)} {unit}, write {dbw}")
    return Advice("; ".join([f"allowed: {key.allowed()}", *choices])) if choices else None


_MAX_OFFSET = Decimal("0.5")
_NEAR = 4  # MHz: half a channel
_LOWEST, _HIGHEST = 160, 870  # MHz


def meant_frequency(key: Key, name: str, value: str, notice: Section) -> Advice | None:
    own = _own_channels(key, notice)
    if named := [each for each in own if each.number == channel_number(value)]:
        return _one_of(name, named, "that is the name of {}")
    mhz, unit = _in_mhz(value)
    if mhz is None:
        return None
    if key.in_range(mhz) and (not key.raster or any(each.mhz == mhz for each in own)):
        return to_write({name: format(mhz, "f")}, "the unit is MHz" + ("" if unit == "MHz" else f", not {unit}"))
    if carriers := _with_vision_carrier(mhz, own):
        return _one_of(name, carriers, "that is the vision carrier of {}")
    if not key.raster:
        return None
    near = _near_a_channel(name, mhz, own, notice)
    # A digital notice is often made from the analogue one that had its channel.
    centres = {each.mhz for each in own}
    former = [each for each in _with_vision_carrier(mhz, channels("analogue")) if each.mhz in centres]
    if not former:
        return near
    as_carrier = f"if that is the vision carrier of an analogue channel, write {former[0].mhz}"
    return Advice(f"{as_carrier}; {near.help}" if near and near.fix else as_carrier)


def _with_vision_carrier(mhz: Decimal, among: list[Channel]) -> list[Channel]:
    return [each for each in among if each.vision and abs(each.vision - mhz) <= Decimal("0.05")]


def _own_channels(key: Key, notice: Section) -> list[Channel]:
    """Those of the notice's television system and country."""
    system, area = notice.get("t_tran_sys", ""), notice.get("t_ctry", "")
    rasters = channels(key.raster) if key.raster else channels("DVB-T") + channels("T-DAB")
    return [each for each in rasters if system in (each.systems or [system]) and area in (each.areas or [area])]


def _in_mhz(value: str) -> tuple[Decimal | None, str]:
    """The one frequency in or between the GE06 bands that a value can be, and the unit that it is then in."""
    number, stated = split_unit(value)
    found: dict[Decimal, str] = {}
    for meaning in number_meanings(number):
        for unit in [stated] if stated else ["MHz", "kHz", "Hz"]:
            mhz = converted(Decimal(meaning.value), unit, "MHz")
            if mhz and _LOWEST <= Decimal(mhz) <= _HIGHEST:
                found.setdefault(Decimal(mhz), unit)
    return found.popitem() if len(found) == 1 else (None, "")


def _one_of(name: str, candidates: list[Channel], because: str) -> Advice:
    first, *others = {each.mhz: each for each in reversed(candidates)}.values()
    if not others:
        return to_write({name: str(first.mhz)}, because.format(first.name))
    choices = [f"{each.mhz} for {each.name}" for each in reversed([first, *others])]
    return Advice(f"{because.format('a channel')}: write {listed(choices)}")


def _near_a_channel(name: str, mhz: Decimal, own: list[Channel], notice: Section) -> Advice | None:
    gap = min(abs(each.mhz - mhz) for each in own)
    nearest = list({each.mhz: each for each in reversed(own) if abs(each.mhz - mhz) == gap}.values())[::-1]
    if gap > _NEAR:
        return None
    channel, offset = nearest[0], (mhz - nearest[0].mhz) * 1000
    step = Decimal(1).scaleb(int(mhz.as_tuple().exponent))
    if len(nearest) == 1 and channel.name.startswith("block") and gap < step <= Decimal("0.1"):
        return to_write({name: str(channel.mhz)}, f"that is {channel.name}, rounded")
    spec, stated = notice_type(notice.get("t_notice_type")), notice.get("t_offset")
    takes_offset = (
        spec and "t_offset" in spec.keys and (stated is None or (is_number(stated) and Decimal(stated) in (0, offset)))
    )
    if len(nearest) == 1 and gap <= _MAX_OFFSET and offset % 1 == 0 and takes_offset:
        fix = {name: str(channel.mhz), "t_offset": str(int(offset))}
        return to_write(fix, f"if that is {channel.name} with an offset")
    return Advice(f"the nearest is {listed([f'{each.name}, at {each.mhz} MHz' for each in nearest])}")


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


_LOOK_ALIKES = str.maketrans("OIL", "011")
_LEAST_FIT = 0.8


def meant_type(written: str, notice: Section) -> str | None:
    """One that only looks the same, as GT1 and GTl do; or the one near name whose keys the notice has."""
    text = re.sub(r"[\s_.-]", "", written[:20]).upper().translate(_LOOK_ALIKES)
    if text in ALL_TYPES:
        return text
    fits = sorted(((_fit(name, notice), name) for name in ALL_TYPES if _is_one_slip(text, name)), reverse=True)
    is_clear = fits and fits[0][0] >= _LEAST_FIT and (len(fits) == 1 or fits[0][0] > fits[1][0])
    return fits[0][1] if is_clear else None


def _is_one_slip(text: str, name: str) -> bool:
    if len(text) == len(name):
        return sorted(text) == sorted(name) or sum(a != b for a, b in zip(text, name, strict=True)) == 1
    short, long = sorted((text, name), key=len)
    return any(long[:index] + long[index + 1 :] == short for index in range(len(long)))


def _fit(name: str, notice: Section) -> float:
    """The share of the notice's keys and of the type's mandatory ones on which the two agree."""
    if (spec := notice_type(name)) is None:
        return 0
    given = {dictionary_name(key): value for key, value in notice.items() if key != "t_notice_type"}
    required = set(spec.with_presence("X", None)) & spec.keys.keys() - {"t_notice_type"}
    agreed = [key for key, value in given.items() if key in spec.keys and value in (spec.keys[key].codes or [value])]
    return len(agreed) / len(given.keys() | required)
