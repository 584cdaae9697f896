"""What a typed text can mean under a key."""

import re

from converter.model.kinds import NUMBERS, SYMBOLS, Kind, is_emission
from converter.model.names import upper
from converter.spec.keys import KEYS, Key
from converter.spec.tables import symbols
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


_FLAG_WORDS = {  # not a message
    "TRUE": "true vrai verdadero wahr vero yes oui sí si ja 1",
    "FALSE": "false faux falso falsch no non nein 0",
}
_FLAGS = {word: flag for flag, words in _FLAG_WORDS.items() for word in words.split()}


def code_meanings(key: Key, text: str) -> list[Meaning]:
    if key.kind in (Kind.CODE, Kind.FLAG) and re.fullmatch(r"[0-9][.,]0+", text):  # a column of numbers with decimals
        text = text[0]
        if key.kind is Kind.CODE:
            return [Meaning(text)]
    code = flag_named(text) if key.kind is Kind.FLAG else in_capitals(key, text)
    return [Meaning(code)] if code else []


def flag_named(word: str) -> str | None:
    return _FLAGS.get(word.lower())


def in_capitals(key: Key, text: str) -> str | None:
    """The code or symbol that a text becomes in capital letters, if it becomes one."""
    code = upper(text)
    is_code = (
        code in key.codes  # a type may have codes of its own
        or code in KEYS[key.name].codes
        or (key.kind in SYMBOLS and code in symbols())
        or (key.kind is Kind.EMISSION and is_emission(code))
        or (key.kind is Kind.REFERENCE and len(code) <= KEYS[key.name].length and code != "NAN")
    )
    return code if is_code else None
