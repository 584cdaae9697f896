"""Putting better advice on the finding about a value."""

from converter.model.finding import Finding, fix_by_setting
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS
from converter.model.messages import sentences
from converter.model.places import CellPlace
from converter.model.section import Section
from converter.spec.keys import KEYS, Key
from converter.spec.nearest import nearest
from converter.spec.tables import symbol_for, symbols
from converter.typed.values import meanings_of
from converter.validation.advice.base import Advice, to_write
from converter.validation.advice.coordinates import meant_coordinate
from converter.validation.advice.frequencies import meant_frequency
from converter.validation.advice.numbers import meant_number
from converter.validation.values import verdicts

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
