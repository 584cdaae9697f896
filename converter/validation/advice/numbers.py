"""The number that was meant: one with its unit, in another unit, or with its digits grouped."""

from decimal import Decimal

from converter.model.kinds import Kind, shortest_number
from converter.spec.keys import Key
from converter.typed.numbers import number_meanings
from converter.typed.units import converted, quantity_meanings
from converter.validation.advice.base import Advice, to_write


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
