"""Quantities in other units than the circular's."""

from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal

_TENTH = Decimal("0.1")


def to_tenths(decibels: Decimal) -> Decimal:
    return decibels.quantize(_TENTH, ROUND_HALF_UP) + 0  # adding makes 0.0 of -0.0


def _watts(factor: str) -> Callable[[Decimal], Decimal | None]:
    return lambda number: to_tenths(10 * (number * Decimal(factor)).log10()) if number > 0 else None


def _times(factor: str) -> Callable[[Decimal], Decimal | None]:
    return lambda number: (number * Decimal(factor)).normalize() + 0


# For each of the circular's units, the others that it can be had from. No power in watts is 0 or less: that gives None.
CONVERSIONS: dict[str, dict[str, Callable[[Decimal], Decimal | None]]] = {
    "dBW": {
        "dBkW": lambda number: to_tenths(number + 30),
        "dBm": lambda number: to_tenths(number - 30),
        "W": _watts("1"),
        "kW": _watts("1000"),
    },
    "MHz": {"Hz": _times("0.000001"), "kHz": _times("0.001"), "GHz": _times("1000")},
    "kHz": {"Hz": _times("0.001"), "MHz": _times("1000")},
    "m": {"ft": lambda number: (number * Decimal("0.3048")).to_integral_value(ROUND_HALF_UP)},
}


def converted(number: Decimal, unit: str, wanted: str) -> str | None:
    """None if the one unit cannot be had from the other. Letter case does not count."""
    if unit.lower() == wanted.lower():
        return format(number, "f")
    convert = next((each for name, each in CONVERSIONS.get(wanted, {}).items() if name.lower() == unit.lower()), None)
    result = convert(number) if convert and number.adjusted() < 20 else None
    return None if result is None else format(result, "f")
