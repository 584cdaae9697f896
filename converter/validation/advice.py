"""What a faulty value was meant to be, judged by the rest of its section.

Advice that is followed to the letter must give the right value. So a reading that is only likely is put as a condition,
and only a single reading becomes the finding's fix.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from converter.geography.outlines import CONTOUR_KM, NEAR_KM, has_outline, km_outside
from converter.model import kinds
from converter.model.finding import Finding, Fix, fix_by_setting
from converter.model.kinds import Kind, arc_seconds, as_coordinate, is_coordinate, is_number, shortest_number
from converter.model.messages import Message, Text, all_of, labelled, one_of, sentences
from converter.model.places import CellPlace
from converter.model.section import Section
from converter.spec.files import nearest
from converter.spec.geography import Point
from converter.spec.keys import KEYS, Key, dictionary_name
from converter.spec.notice_types import ALL_TYPES, notice_type
from converter.spec.tables import Channel, channel_number, channels, symbol_for, symbols
from converter.typed.angles import read_angle, whole_number
from converter.typed.numbers import Meaning, convert_unit, number_meanings, quantity_meanings, split_unit
from converter.typed.values import meanings_of
from converter.validation.sections import is_one_slip
from converter.validation.values import allowed_values, verdicts

_FIXABLE = ("bad-value", "out-of-range", "off-raster", "bad-code", "unusual-value", "unknown-symbol")
_MAX_OFFSET, _HALF_CHANNEL, _LOWEST, _HIGHEST = Decimal("0.5"), 4, 160, 870  # MHz
_AXES = (Kind.LONGITUDE, Kind.LATITUDE)  # in the order of a Point
_SWAPPED = Message("latitude and longitude are swapped")
_LOOK_ALIKES = str.maketrans("OIL", "011")
_LEAST_FIT = 0.8


class Advice(NamedTuple):
    help: Text
    fix: Fix | None = None


def improve_advice(found: Finding, key: Key, section: Section, index: int, area: str | None) -> None:
    """Put better advice on the finding about a value, if there is any. `area` is the t_ctry that it lies in."""
    if found.code not in _FIXABLE:
        return
    name, place = section.keys[index], section._origin.place_of(index)
    if isinstance(place, CellPlace) and place.unit:  # a value to write would be converted once more
        found.help = sentences(found.help, Message("the map reads the cell as {unit}, so check both", unit=place.unit))
        return
    advice = _advise_value(key, name, section.values[index], section, area)
    if advice and (not advice.fix or _resolves(found, key, advice.fix.values.get(name))):
        found.help, found.fix = advice


def _resolves(found: Finding, key: Key, new_value: str | None) -> bool:
    """Whether the key's new value is rid of the finding, without getting an error in its place."""
    if new_value is None:
        return False
    verdict = verdicts(key)[new_value]
    return verdict is None or (verdict.severity != "error" and verdict.code != found.code)


def _advise_value(key: Key, name: str, value: str, section: Section, area: str | None) -> Advice | None:
    """`name` is the key as it stands in the section."""
    if key.kind in kinds.COORDINATES:
        return _advise_coordinate(key.kind, name, section, area)
    if key.unit == "MHz" and key.ranges:
        return _advise_frequency(key, name, value, section)
    if key.kind in kinds.NUMBERS:
        return _advise_number(key, name, value)
    if key.kind in kinds.SYMBOLS and value not in symbols() and (symbol := symbol_for(value)):
        question = Message("did you mean {symbol} ({area})?", symbol=symbol, area=symbols()[symbol].label)
        return Advice(question, fix_by_setting({name: symbol}, own_key=name))
    meanings = meanings_of(key, value)
    if len(meanings) > 1:
        return _advise_each(meanings)
    if meanings and meanings[0].value != value:
        return _advise_writing({name: meanings[0].value})
    return _advise_code(key, name, value.upper()) if key.codes else None


def _advise_writing(
    values: Mapping[str, str], *, reason: Text = "", condition: Text = "", names_each_key: bool = False
) -> Advice:
    """Advise these values, for a reason or on a condition. The first key is the finding's own, so it needs no name."""
    own_key = next(iter(values))
    lines = [f"{key} = {value}" if names_each_key or key != own_key else value for key, value in values.items()]
    text = labelled(reason, Message("write {value}", value=all_of(lines)))
    if condition:
        text = Message("if {condition}: write {value}", condition=condition, value=all_of(lines))
    return Advice(text, fix_by_setting(values, own_key=own_key))


def _advise_each(meanings: Iterable[Meaning]) -> Advice:
    choices = [Message("if {condition}, write {value}", condition=each.reason, value=each.value) for each in meanings]
    return Advice(sentences(*choices))


def _advise_code(key: Key, name: str, value: str) -> Advice | None:
    if value in key.instead:
        return Advice(key.instead[value])
    if (code := key.meant.get(value, "")) in key.codes:
        return _advise_writing({name: code})
    # A code of another type is no slip of the pen: the type may be what is wrong.
    if len(value) > 4 and value not in KEYS[key.name].codes and (likely := nearest(value, key.codes)):
        return Advice(sentences(allowed_values(key), Message("did you mean {name}?", name=likely)))
    return None


# Numbers: with their unit, in another unit, or with their digits grouped


def _advise_number(key: Key, name: str, value: str) -> Advice | None:
    quantities = quantity_meanings(value, key.unit)
    possible = [each for each in quantities or number_meanings(value) if key.in_range(Decimal(each.value))]
    if key.kind is Kind.INTEGER:
        possible = [each._replace(value=shortest_number(each.value)) for each in possible]
    allowed = [each for each in possible if _is_allowed(key, each.value)]
    if len(possible) == 1 and allowed:
        reason = Message("the unit is {unit}", unit=key.unit_name) if quantities else ""
        return _advise_writing({name: allowed[0].value}, reason=reason)
    if allowed:
        return _advise_each(allowed)
    return _advise_power_unit(key, value) if key.unit == "dBW" else None


def _advise_power_unit(key: Key, value: str) -> Advice | None:
    choices = []
    for meaning in number_meanings(value):
        number = Decimal(meaning.value)
        if key.in_range(number - 1):
            continue  # just past the limit, it is more likely a slip than another unit
        for unit in ("W", "kW", "dBm"):
            if (dbw := convert_unit(number, unit, "dBW")) and _is_allowed(key, dbw):
                power = f"{shortest_number(meaning.value)} {unit}"
                choices.append(Message("if that is {power}, write {value}", power=power, value=dbw))
    return Advice(sentences(allowed_values(key), *choices)) if choices else None


def _is_allowed(key: Key, number: str) -> bool:
    return key.in_range(Decimal(number)) and not (key.kind is Kind.INTEGER and "." in number)


# Frequencies


def _advise_frequency(key: Key, name: str, value: str, notice: Section) -> Advice | None:
    own = _channels_of(key, notice)
    if named := _one_for_each_frequency(each for each in own if each.number == channel_number(value)):
        if len(named) > 1:
            return Advice(Message("that is the name of a channel: write {choices}", choices=_list_centres(named)))
        reason = Message("that is the name of {channel}", channel=named[0].name)
        return _advise_writing({name: str(named[0].mhz)}, reason=reason)
    mhz, unit = _read_mhz(value)
    if mhz is None:
        return None
    if key.in_range(mhz) and (not key.raster or any(each.mhz == mhz for each in own)):
        reason = Message("the unit is {unit}", unit="MHz")
        if unit != "MHz":
            reason = Message("the unit is MHz, not {unit}", unit=unit)
        return _advise_writing({name: format(mhz, "f")}, reason=reason)
    if carriers := _one_for_each_frequency(_with_vision_carrier(mhz, own)):
        if len(carriers) > 1:
            choices = _list_centres(carriers)
            return Advice(Message("that is the vision carrier of a channel: write {choices}", choices=choices))
        reason = Message("that is the vision carrier of {channel}", channel=carriers[0].name)
        return _advise_writing({name: str(carriers[0].mhz)}, reason=reason)
    if not key.raster:
        return None
    near = _advise_nearest_channel(name, mhz, own, notice)
    # A digital notice is often made from the analogue one that had its channel.
    centres = {each.mhz for each in own}
    former = [each for each in _with_vision_carrier(mhz, channels("analogue")) if each.mhz in centres]
    if not former:
        return near
    as_carrier = Message("if that is the vision carrier of an analogue channel, write {value}", value=former[0].mhz)
    return Advice(sentences(as_carrier, near.help) if near and near.fix else as_carrier)


def _advise_nearest_channel(name: str, mhz: Decimal, own: list[Channel], notice: Section) -> Advice | None:
    gap = min(abs(each.mhz - mhz) for each in own)
    if gap > _HALF_CHANNEL:
        return None
    closest = _one_for_each_frequency(each for each in own if abs(each.mhz - mhz) == gap)
    if len(closest) == 1:
        channel, offset = closest[0], (mhz - closest[0].mhz) * 1000
        last_digit = Decimal(1).scaleb(int(mhz.as_tuple().exponent))
        if channel in channels("T-DAB") and gap < last_digit <= Decimal("0.1"):
            reason = Message("that is {channel}, rounded", channel=channel.name)
            return _advise_writing({name: str(channel.mhz)}, reason=reason)
        if gap <= _MAX_OFFSET and offset % 1 == 0 and _can_take_offset(notice, offset):
            condition = Message("that is {channel} with an offset", channel=channel.name)
            return _advise_writing({name: str(channel.mhz), "t_offset": str(int(offset))}, condition=condition)
    names = [Message("{channel}, at {frequency} MHz", channel=each.name, frequency=each.mhz) for each in closest]
    return Advice(Message("the nearest is {channels}", channels=one_of(names)))


def _can_take_offset(notice: Section, offset: Decimal) -> bool:
    """Whether the notice's type has t_offset, and the notice gives no other."""
    spec, stated = notice_type(notice.get("t_notice_type")), notice.get("t_offset", "0")
    return spec is not None and "t_offset" in spec.keys and bool(is_number(stated)) and Decimal(stated) in (0, offset)


def _channels_of(key: Key, notice: Section) -> list[Channel]:
    """The channels that are in use for the notice's television system and country."""
    system, area = notice.get("t_tran_sys", ""), notice.get("t_ctry", "")
    rasters = channels(key.raster) if key.raster else channels("DVB-T") + channels("T-DAB")
    of_system = [each for each in rasters if not each.systems or system in each.systems]
    return [each for each in of_system if not each.areas or area in each.areas]


def _read_mhz(value: str) -> tuple[Decimal | None, str]:
    """The one frequency in or between the GE06 bands that a value can be, and the unit that it is then in."""
    number, stated = split_unit(value)
    units = [stated] if stated else ["MHz", "kHz", "Hz"]
    found: dict[Decimal, str] = {}
    for meaning, unit in product(number_meanings(number), units):
        mhz = convert_unit(Decimal(meaning.value), unit, "MHz")
        if mhz and _LOWEST <= Decimal(mhz) <= _HIGHEST:
            found.setdefault(Decimal(mhz), unit)
    return found.popitem() if len(found) == 1 else (None, "")


def _with_vision_carrier(mhz: Decimal, among: list[Channel]) -> list[Channel]:
    return [each for each in among if each.vision and abs(each.vision - mhz) <= Decimal("0.05")]


def _one_for_each_frequency(candidates: Iterable[Channel]) -> list[Channel]:
    by_frequency: dict[Decimal, Channel] = {}
    for channel in candidates:
        by_frequency.setdefault(channel.mhz, channel)
    return list(by_frequency.values())


def _list_centres(candidates: list[Channel]) -> Text:
    return one_of(Message("{frequency} for {channel}", frequency=each.mhz, channel=each.name) for each in candidates)


# Coordinates. The country tells their readings apart, so both are judged together.


class _AngleMeaning(NamedTuple):
    seconds: int
    is_plain: bool  # it needs no guess, so it holds even where the country cannot confirm it


def _advise_coordinate(kind: Kind, name: str, section: Section, area: str | None) -> Advice | None:
    prefix = name.rpartition("_")[0]
    names = (f"{prefix}_long", f"{prefix}_lat")
    long, lat = (section.get(each) or "" for each in names)
    axis = _AXES.index(kind)
    text = (long, lat)[axis]
    reach = CONTOUR_KM if section.name == "POINT" else NEAR_KM
    if is_coordinate(Kind.LONGITUDE, long) and is_coordinate(Kind.LATITUDE, lat):
        return advise_signs_or_swap((arc_seconds(long), arc_seconds(lat)), area, names, reach)
    straight, swapped = _read_points(long, lat), _read_points(lat, long)
    inside = _points_in_area(straight, area, reach)
    if len(inside) == 1 and long.isdecimal():
        # The 342 of Madrid is 3°42' west, although 0°03'42" east is the one reading in Spain.
        inside += _points_in_area([(-x, y) for x, y in straight if x != inside[0][0]], area, reach)
    if len(inside) == 1:
        return _advise_writing({names[axis]: as_coordinate(kind, inside[0][axis])}, condition=_if_decimal(text))
    if not inside:
        points = _points_in_area(swapped, area, reach)
        if not points and _is_written_as(Kind.LATITUDE, long) and _is_written_as(Kind.LONGITUDE, lat):
            points = swapped
        if len(points) == 1:
            return _advise_writing(_as_values(points[0], names), reason=_SWAPPED, names_each_key=True)
    return _advise_coordinate_alone(kind, name, text, [point[axis] for point in inside])


def advise_signs_or_swap(point: Point, area: str | None, names: tuple[str, str], reach: int) -> Advice | None:
    """Advise the signs or the swap that would bring a point within `reach` km of its area. `names` are its keys."""
    long, lat = point
    slips = {
        (-long, lat): Message("the longitude has the wrong sign"),
        (long, -lat): Message("the latitude has the wrong sign"),
    }
    if abs(long) <= kinds.MAX_DEGREES[Kind.LATITUDE] * 3600:
        slips[lat, long] = _SWAPPED
    if not _points_in_area(slips, area, reach):
        slips = {(-long, -lat): Message("both signs are wrong")}
    given = _as_values(point, names)
    ways = []
    for meant in _points_in_area(slips, area, reach):
        if changed := {name: value for name, value in _as_values(meant, names).items() if value != given[name]}:
            ways.append(_advise_writing(changed, condition=slips[meant], names_each_key=True))
    if len(ways) > 1:
        return Advice(sentences(*(way.help for way in ways)))
    return ways[0] if ways else None


def _advise_coordinate_alone(kind: Kind, name: str, text: str, in_area: list[int]) -> Advice | None:
    """Where the pair gives no single point. `in_area` are those readings of the text that the country allows."""
    choices = [as_coordinate(kind, seconds) for seconds in dict.fromkeys(in_area)]
    if len(choices) > 1:
        return Advice(Message("it can mean {choices}; write the one that is meant", choices=one_of(choices)))
    choices = choices or [as_coordinate(kind, each.seconds) for each in _read_angles(kind, text) if each.is_plain]
    if choices:
        return _advise_writing({name: choices[0]}, condition=_if_decimal(text))
    if (angle := read_angle(text)) and angle.kind not in (None, kind):
        return Advice(Message("that is a latitude") if kind is Kind.LONGITUDE else Message("that is a longitude"))
    packed = re.fullmatch(rf"[+-]?[0-9]{{{kinds.DEGREE_DIGITS[kind]}}}([0-9]{{2}})([0-9]{{2}})", text)
    return Advice(Message("minutes and seconds end at 59")) if packed and max(packed.groups()) > "59" else None


def _points_in_area(points: Iterable[Point], area: str | None, reach: int) -> list[Point]:
    if area is None or not has_outline(area):
        return []
    return [point for point in dict.fromkeys(points) if km_outside(area, point) <= reach]


def _as_values(point: Point, names: tuple[str, str]) -> dict[str, str]:
    return dict(zip(names, map(as_coordinate, _AXES, point), strict=True))


def _if_decimal(text: str) -> Text:
    """The condition for converting 15.2800, which is also how calculators and some databases write 15°28'00"."""
    may_be_minutes = re.fullmatch(r"[+-]?[0-9]{1,3}[.,](?!0+$)([0-5][0-9]){1,2}", text)
    return Message("that is in decimal degrees") if may_be_minutes else ""


def _is_written_as(kind: Kind, text: str) -> bool:
    angle = read_angle(text)
    return is_coordinate(kind, text) or bool(angle and angle.kind is kind)


def _read_points(long: str, lat: str) -> list[Point]:
    pairs = product(_read_angles(Kind.LONGITUDE, long), _read_angles(Kind.LATITUDE, lat))
    return [(x.seconds, y.seconds) for x, y in pairs]


def _read_angles(kind: Kind, text: str) -> list[_AngleMeaning]:
    if is_coordinate(kind, text):
        return [_AngleMeaning(arc_seconds(text), True)]
    whole = whole_number(text)
    if whole and not re.fullmatch(r"[^0-9]?[0-9]{1,3}[.,]0+", text):  # 15.0 is plainly degrees
        sign = -1 if whole[0] == "-" else 1
        found = [_AngleMeaning(sign * each.seconds, each.is_plain) for each in _read_digits(kind, whole[1])]
    else:
        angle = read_angle(text)
        found = [_AngleMeaning(angle.seconds, True)] if angle and angle.kind in (None, kind) else []
    return [each for each in found if abs(each.seconds) <= kinds.MAX_DEGREES[kind] * 3600]


def _read_digits(kind: Kind, digits: str) -> Iterator[_AngleMeaning]:
    """Degrees alone, with minutes, or with minutes and seconds; perhaps with too few or too many leading zeros."""
    width = kinds.DEGREE_DIGITS[kind]
    is_padded = digits.startswith("0")
    for places in (0, 2, 4):
        if is_padded and places == 4 and len(digits) < width + 3:  # it has kept its zeros, so it lacks its seconds
            continue
        full = digits.zfill(places + 1) + "0" * (4 - places)
        degrees, minutes, seconds = int(full[:-4]), int(full[-4:-2]), int(full[-2:])
        if minutes < 60 and seconds <= 60:  # 60 seconds is what rounding leaves
            is_plain = len(digits) == width + places and (places == 4 or is_padded)
            yield _AngleMeaning(degrees * 3600 + minutes * 60 + seconds, is_plain)


# Notice types


def guess_type(written: str, notice: Section) -> str | None:
    """The type that only looks the same, with a 1 for an l; or the one near name whose keys the notice has."""
    text = re.sub(r"[\s_.-]", "", written[:20]).upper().translate(_LOOK_ALIKES)
    if text in ALL_TYPES:
        return text
    fits = {name: _fit(name, notice) for name in ALL_TYPES if is_one_slip(text, name)}
    best_fit = max(fits.values(), default=0)
    best = [name for name, fit in fits.items() if fit == best_fit]
    return best[0] if best_fit >= _LEAST_FIT and len(best) == 1 else None


def _fit(type_name: str, notice: Section) -> float:
    """The share of the notice's keys and of the type's mandatory ones on which the two agree."""
    if (spec := notice_type(type_name)) is None:
        return 0
    given = {dictionary_name(key): value for key, value in notice.items() if key != "t_notice_type"}
    required = set(spec.with_presence("X", None)) & spec.keys.keys() - {"t_notice_type"}
    agreed = [key for key, value in given.items() if key in spec.keys and value in (spec.keys[key].codes or [value])]
    return len(agreed) / len(given.keys() | required)
