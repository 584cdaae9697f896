"""The number that was meant: one with its unit, in another unit, or with its digits grouped."""

import re
from decimal import Decimal

from converter.model.kinds import Kind, is_number, shortest_number
from converter.spec.keys import Key
from converter.spec.units import converted
from converter.validation.advice.base import Advice, quantity, to_write

_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[ \xa0\u202f'’.][0-9]{3})+")


def meant_number(key: Key, name: str, value: str) -> Advice | None:
    if given := quantity(value):
        meant = converted(*given, key.unit) if key.unit else None
        return to_write({name: meant}, f"the unit is {key.unit}") if meant and _fits(key, meant) else None
    if _GROUPED.fullmatch(value) and (key.kind is Kind.INTEGER or "." not in value):
        meant = re.sub("[^0-9+-]", "", value)
        if _fits(key, meant):
            return Advice(f"if the dot groups thousands, write {meant}") if "." in value else to_write({name: meant})
    if not is_number(value):
        return None
    if key.kind is Kind.INTEGER and _fits(key, shortest_number(value)):
        return to_write({name: shortest_number(value)})
    return _power_in_watts(key, Decimal(value)) if key.unit == "dBW" else None


def _fits(key: Key, number: str) -> bool:
    return key.in_range(Decimal(number)) and not (key.kind is Kind.INTEGER and "." in number)


def _power_in_watts(key: Key, number: Decimal) -> Advice | None:
    """Just past the limit, it is more likely a slip than another unit."""
    readings = {unit: converted(number, unit, "dBW") for unit in ("W", "kW") if not key.in_range(number - 1)}
    choices = [
        f"if that is {number:f} {unit}, write {dbw}" for unit, dbw in readings.items() if dbw and _fits(key, dbw)
    ]
    return Advice("; ".join([f"allowed: {key.allowed()}", *choices])) if choices else None
