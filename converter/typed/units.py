"""Units: their names as people write them, and quantities in other units than the circular's."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal

from converter.typed.meaning import Meaning
from converter.typed.numbers import number_meanings

DIPOLE_GAIN = Decimal("2.15")  # dB over an isotropic antenna, and so e.i.r.p. over e.r.p.

_TENTH = Decimal("0.1")
_FOOT = Decimal("0.3048")
_MAX_DIGITS = 20

# For each of the circular's units, the others that can be converted to it.
CONVERSIONS: dict[str, dict[str, Callable[[Decimal], Decimal]]] = {
    "dBW": {
        "dBkW": lambda number: number + 30,
        "dBm": lambda number: number - 30,
        "W": lambda number: 10 * number.log10(),
        "kW": lambda number: 10 * number.log10() + 30,
    },
    "MHz": {
        "Hz": lambda number: number / 10**6,
        "kHz": lambda number: number / 1000,
        "GHz": lambda number: number * 1000,
    },
    "kHz": {"Hz": lambda number: number / 1000, "MHz": lambda number: number * 1000},
    "m": {"ft": lambda number: number * _FOOT},
}

_POWERS = ("dBW", "dBkW", "dBm", "W", "kW", "mW", "MW")
_FREQUENCIES = ("Hz", "kHz", "MHz", "GHz")
# For each of the circular's units, all that a column of its kind may be in, also those that are not converted.
_OF_ITS_KIND = {
    "dBW": _POWERS,
    "MHz": _FREQUENCIES,
    "kHz": _FREQUENCIES,
    "m": ("m", "ft", "km", "dm", "cm", "yd"),
    "dB": ("dB", "dBd", "dBi", "%", *_POWERS),
}
_SPELLINGS = {  # not a message
    "dBW": "dbw дбвт",
    "dBkW": "dbkw dbk",
    "dBm": "dbm dbmw",
    "W": "w watt watts vatio vatios вт",
    "kW": "kw kilowatt kilowatts kilovatio kilovatios квт",
    "mW": "milliwatt milliwatts",
    "MW": "megawatt megawatts",
    "Hz": "hz hertz",
    "kHz": "khz kilohertz кгц",
    "MHz": "mhz megahertz мгц",
    "GHz": "ghz gigahertz",
    "m": "m metre metres mètre mètres meter meters metern metro metros metri mtr",
    "ft": "ft feet foot pied pieds pies fuss",
    "km": "km",
    "dm": "dm",
    "cm": "cm",
    "yd": "yd yard yards",
    "dB": "db",
    "dBd": "dbd",
    "dBi": "dbi",
    "%": "% percent",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_LETTER = r"[^\W\d_]"


def unit_named(word: str) -> str | None:
    """Letter case does not count, except where it alone tells a milliwatt from a megawatt."""
    return word if word in ("mW", "MW") else _UNITS.get(word.casefold())


def units_like(wanted: str) -> tuple[str, ...]:
    """All units of the same kind as one of the circular's."""
    return _OF_ITS_KIND.get(wanted, ())


def spaced_units(text: str) -> str:
    """Make each unit one word of its own: `ERPkW` becomes `ERP kW`, and `dB(kW)` becomes `dBkW`."""
    text = re.sub(r"(?<=[A-Z]{3})(?=kW|dB)|(?<=ERP)(?=W\b)|(?<=[a-z]{3})(?=Ft\b|Feet|[kMG]Hz|[kK]W|dB)", " ", text)
    return re.sub(rf"(?i)(?<!{_LETTER})dB[ (/_]{{1,2}}([km]?W)(?!{_LETTER}|/)\)?", r"dB\1", text)


def units_in(text: str, wanted: str) -> list[str]:
    """The units that a header or a number format names, of those of the same kind as `wanted`."""
    units, text = [], spaced_units(text)
    for word in re.finditer(rf"{_LETTER}+|%", text):
        unit = unit_named(word[0])
        before, after = text[: word.start()], text[word.end() :]
        if unit and unit in units_like(wanted) and _stands_as_a_unit(word[0], before, after):
            units.append(unit)
    return units


def _stands_as_a_unit(word: str, before: str, after: str) -> bool:
    """Some words may be something else: the m of a.m.s.l., the W of "W sector", or the foot of a mast."""
    if word.casefold() in ("foot", "pied", "fuss"):
        return bool(re.search(r"(?i)(^|[0-9(\[]|\b[ie]n)\s*$", before)) and not re.match(rf"\s*{_LETTER}", after)
    if word in ("W", "w"):
        return bool(re.match(r"\s*(?:[)\]]|$)", after)) or before.endswith(("(", "["))
    if word in ("m", "M"):
        return word == "m" and not re.search(rf"{_LETTER}\.$", before)
    return True


def split_unit(text: str) -> tuple[str, str]:
    """Split `1,5 kW` into `1,5` and `kW`. A text that ends in no known unit stays whole, and its unit is empty."""
    match = re.fullmatch(rf"(.{{0,60}}[0-9])\s?({_LETTER}+|%)", spaced_units(text))
    unit = unit_named(match[2]) if match else None
    return (match[1], unit) if match and unit else (text, "")


def quantity_meanings(text: str, wanted: str) -> list[Meaning]:
    """Each value in the unit `wanted` that a number with its own unit, such as `1.500 W`, can stand for."""
    number, unit = split_unit(text)
    if not unit:
        return []
    meanings = []
    for meaning in number_meanings(number):
        if value := convert_unit(Decimal(meaning.value), unit, wanted):
            meanings.append(Meaning(value, meaning.reason))
    return meanings


def convert_unit(number: Decimal, unit: str, wanted: str, *, is_eirp: bool = False) -> str | None:
    """A number in the unit `wanted`. None if its own unit cannot be converted to that, and for 0 W or less.

    A converted power is rounded to 0.1 dB, and a height to the metre.
    """
    if unit == wanted and not is_eirp:
        return format(number, "f")
    conversions = CONVERSIONS.get(wanted, {})
    is_nothing = unit in ("W", "kW") and number <= 0
    if (unit != wanted and unit not in conversions) or is_nothing or number.adjusted() >= _MAX_DIGITS:
        return None
    exact = number if unit == wanted else conversions[unit](number)
    if wanted == "dBW":
        return format(to_tenths(exact - DIPOLE_GAIN if is_eirp else exact), "f")
    return format(to_whole(exact) if wanted == "m" else exact.normalize() + 0, "f")


def to_tenths(number: Decimal) -> Decimal:
    return number.quantize(_TENTH, ROUND_HALF_UP) + 0  # adding makes 0.0 of -0.0


def to_whole(number: Decimal) -> Decimal:
    return number.to_integral_value(ROUND_HALF_UP) + 0
