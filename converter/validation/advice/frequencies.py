"""The assigned frequency that was meant."""

from decimal import Decimal

from converter.model.finding import listed
from converter.model.kinds import is_number
from converter.model.section import Section
from converter.spec.keys import Key
from converter.spec.notice_types import notice_type
from converter.spec.tables import Channel, channel_number, channels
from converter.typed.numbers import number_meanings
from converter.typed.units import converted, split_unit
from converter.validation.advice.base import Advice, to_write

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
