"""Numbers with a decimal point or comma, with their digits grouped or with an exponent; and numbers with a unit."""

import re
from collections.abc import Callable, Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import NamedTuple

from converter.model.kinds import is_number, shortest_number
from converter.model.messages import Message, Text

MINUS_SIGN = "\u2212"
FLOAT_DIGITS = 15  # what a spreadsheet keeps of a number

_AS_DECIMAL_MARK = {".": Message("the dot is the decimal mark"), ",": Message("the comma is the decimal mark")}
_AS_THOUSANDS_MARK = {".": Message("the dot groups thousands"), ",": Message("the comma groups thousands")}
_OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " \xa0\u2009\u202f'’"  # these group digits under either decimal mark


class Meaning(NamedTuple):
    """One thing that a typed text can stand for."""

    value: str  # in ITU's form
    reason: Text = ""  # what must hold for this one, where there may be another: "the dot groups thousands"


def number_meanings(text: str) -> list[Meaning]:
    """`1.500` and `1,500` have two meanings, of which the smaller comes first. Any other number has one, or none."""
    if "." not in text and "," not in text:
        number = with_decimal_mark(text, ".")
        return [Meaning(number)] if number else []
    mark = "," if text.rfind(",") > text.rfind(".") else "."
    found = (
        (with_decimal_mark(text, mark), _AS_DECIMAL_MARK[mark]),
        (with_decimal_mark(text, _OTHER_MARK[mark]), _AS_THOUSANDS_MARK[mark]),
    )
    return [Meaning(number, reason) for number, reason in found if number]


def possible_numbers(text: str, fits: Callable[[Decimal], bool]) -> list[Meaning]:
    """The meanings that fit. If none does, the first stays, so that a check of its range can name it."""
    meanings = number_meanings(text)
    if len(meanings) < 2:
        return meanings
    return [meaning for meaning in meanings if fits(Decimal(meaning.value))] or meanings[:1]


def with_decimal_mark(text: str, mark: str, *, is_stated: bool = False) -> str | None:
    """The number that a text is if `mark` is its decimal mark; None if it then is no number.

    No one groups thousands after a zero, so `0.125` shows a decimal point. Only if the user has named the mark, and the
    text has it too, is `0.125,000` taken: some programs pad every number of a column to one length.
    """
    match = _number_pattern(mark).fullmatch(text.replace(MINUS_SIGN, "-"))
    if match is None:
        return None
    sign, whole, spacer, fraction, exponent = match.group("sign", "whole", "spacer", "fraction", "exponent")
    if spacer:
        is_padded = is_stated and fraction
        if exponent or (whole.startswith("0") and not is_padded):
            return None
        whole = whole.replace(spacer, "")
    number = sign + whole + (f".{fraction[1:]}" if fraction else "")
    if not is_number(number):
        return None
    return format(Decimal(number + exponent), "f") if exponent else number


@cache
def _number_pattern(mark: str) -> re.Pattern[str]:
    grouped = rf"[0-9]{{1,3}}(?P<spacer>[{_OTHER_MARK[mark]}{_SPACERS}])[0-9]{{3}}(?:(?P=spacer)[0-9]{{3}})*"
    return re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>[0-9]*|{grouped})(?P<fraction>[{mark}][0-9]*)?(?P<exponent>[eE][+-]?[0-9]{{1,2}})?"
    )


def decimal_mark_of(texts: Iterable[str]) -> str:
    """The decimal mark that some of the texts show, as `12,5` and `0.125` do. Empty if none does, or they disagree."""
    shown = set()
    for text in texts:
        marks = [mark for mark in ".," if with_decimal_mark(text, mark)]
        if len(marks) == 1:
            shown.add(marks[0])
    return shown.pop() if len(shown) == 1 else ""


def without_float_noise(number: str) -> str:
    """6.811100000000001 is what a float makes of 6.8111."""
    if len(Decimal(number).as_tuple().digits) <= FLOAT_DIGITS:
        return number
    rounded = shortest_number(format(Decimal(f"{Decimal(number):.{FLOAT_DIGITS}g}"), "f"))
    return rounded if len(rounded) < FLOAT_DIGITS - 2 else number


# Units: their names as people write them, and quantities in other units than the circular's

_DIPOLE_GAIN = Decimal("2.15")  # dB over an isotropic antenna, and so e.i.r.p. over e.r.p.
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
        return format(to_tenths(exact - _DIPOLE_GAIN if is_eirp else exact), "f")
    return format(to_whole(exact) if wanted == "m" else exact.normalize() + 0, "f")


def to_tenths(number: Decimal) -> Decimal:
    return number.quantize(_TENTH, ROUND_HALF_UP) + 0  # adding makes 0.0 of -0.0


def to_whole(number: Decimal) -> Decimal:
    return number.to_integral_value(ROUND_HALF_UP) + 0
