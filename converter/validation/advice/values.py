"""Putting better advice on the finding about a value."""

from converter.model.finding import Finding
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind
from converter.model.section import Section
from converter.spec.keys import KEYS, Key
from converter.spec.nearest import nearest
from converter.spec.tables import symbol_for, symbols
from converter.validation.advice.base import Advice, to_write
from converter.validation.advice.coordinates import meant_coordinate
from converter.validation.advice.frequencies import meant_frequency
from converter.validation.advice.numbers import meant_number

_MENDABLE = ("bad-value", "out-of-range", "off-raster", "bad-code", "unusual-value", "unknown-symbol")
_FLAGS = {"YES": "TRUE", "NO": "FALSE"}


def advise(found: Finding, key: Key, section: Section, index: int, area: str | None) -> None:
    """`area` is the t_ctry that the section lies in."""
    if found.code in _MENDABLE and (advice := _advice(key, section, section.keys[index], section.values[index], area)):
        found.help, found.fix = advice


def _advice(key: Key, section: Section, name: str, value: str, area: str | None) -> Advice | None:
    if key.kind in COORDINATES:
        return meant_coordinate(key.kind, name, section, area)
    if key.unit == "MHz" and key.ranges:
        return meant_frequency(key, name, value, section)
    if key.kind in NUMBERS:
        return meant_number(key, name, value)
    if key.kind in SYMBOLS and value not in symbols() and (symbol := symbol_for(value)):
        return Advice(f"did you mean {symbol} ({symbols()[symbol].name})?", {name: symbol})
    return _meant_code(key, name, value.upper()) if key.codes else None


def _meant_code(key: Key, name: str, value: str) -> Advice | None:
    if value in key.instead:
        return Advice(key.instead[value])
    if (code := (_FLAGS if key.kind is Kind.FLAG else key.meant).get(value)) in key.codes:
        return to_write({name: str(code)})
    # A code of another type is no slip of the pen: the type may be what is wrong.
    likely = nearest(value, key.codes) if len(value) > 4 and value not in KEYS[key.name].codes else None
    return Advice(f"allowed: {key.allowed()}; did you mean {likely}?") if likely else None
