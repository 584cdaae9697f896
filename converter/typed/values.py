"""What a typed text can mean under a key."""

from converter.model.kinds import NUMBERS, Kind
from converter.spec.keys import Key
from converter.typed.codes import code_meanings
from converter.typed.dates import date_meanings, hour_meanings
from converter.typed.meaning import Meaning
from converter.typed.numbers import possible_numbers


def meanings_of(key: Key, text: str) -> list[Meaning]:
    """Free text has no meanings. Nor has a coordinate, which must be judged with its partner: see `angles`."""
    if key.kind in NUMBERS:
        return possible_numbers(text, key.in_range)
    if key.kind is Kind.DATE:
        return date_meanings(text)
    if key.kind is Kind.TIME:
        return hour_meanings(text)
    return [] if key.kind is Kind.TEXT else code_meanings(key, text)
