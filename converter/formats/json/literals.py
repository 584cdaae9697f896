"""Values as JSON literals of their key's kind."""

import json
from functools import cache, lru_cache

from converter.formats.json.vocabulary import number_literal, survives_parsing
from converter.model.kinds import FLAGS, NUMBERS, Kind
from converter.model.memo import Memo, Memos
from converter.model.section import Section
from converter.spec.keys import kind_of

# Follows a number whose spelling needs a record. One search of a finished object then tells whether any does.
RESPELT = "\0"


def literals(section: Section) -> list[str]:
    return list(_memos(section.keys).results(section.values))


@lru_cache(maxsize=512)
def _memos(keys: tuple[str, ...]) -> Memos[str]:
    return Memos([_memo(kind_of(key)) for key in keys])


@cache
def _memo(kind: Kind) -> Memo[str]:
    return Memo(_number if kind in NUMBERS else _flag if kind is Kind.FLAG else _string)


def _number(value: str) -> str:
    literal = number_literal(value)
    if literal is None:
        return _string(value)
    return literal if survives_parsing(value) else literal + RESPELT


def _flag(value: str) -> str:
    return value.lower() if value in FLAGS else _string(value)


def _string(value: str) -> str:
    return json.encoder.encode_basestring(value)
