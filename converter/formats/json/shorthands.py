"""The shorter ways in which other programs write a table or COORD, spelt out as enotice would write them."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from converter.formats.json.decoded import BadSyntax, Members
from converter.model.names import AZIMUTHS, NOTICE, TABLES, is_itu_key, lower, table_key_of, upper
from converter.spec.tables import listed_symbols

_COORD = "COORD"
_INLINE = (_COORD, *TABLES)
# As sheets and pandas name their columns: ANT_HGT.t_eff_hgt@azm010, ANT_HGT.t_eff_hgt.10, COORD.t_adm#2.
_FLAT = re.compile(rf"(?ai)({'|'.join(_INLINE)})[./](t_\w+?)(?:(?:@azm|\.)([0-9]{{1,3}}))?(?:#[0-9]{{1,6}})?")
_is_azimuth = re.compile("[0-9]{1,3}").fullmatch


def is_shorthand(parent: str, member: str) -> bool:
    """Whether plain values under this name are read as more than a key."""
    if parent == NOTICE:
        return upper(member) in _INLINE or bool(_FLAT.fullmatch(member))
    key = table_key_of(parent)
    return bool(key and (member == key or _is_azimuth(member)))


def spelt_out(
    parent: str, members: Members, names: tuple[str, ...], path: str, is_key: Callable[[str, object], bool]
) -> Members:
    """The members with each shorthand in its long form. `is_key` picks out those that only have a shorthand's name."""
    indexes = [index for index in _suspects(parent, names) if not _holds_objects(members[index][1])]
    if indexes:  # enotice writes its keys above all sub-sections
        objects = (index for index, (name, content) in enumerate(members) if _is_section(name, content))
        first = next(objects, len(members))
        indexes = [index for index in indexes if index > first or not is_key(*members[index])]
    if not indexes:
        return members
    gathered: dict[str, dict[str, list[Any]]] = {}
    for name, content in (members[index] for index in indexes):
        for home, key, values in _parts(parent, name, content, f"{path}.{name}"):
            gathered.setdefault(home, {}).setdefault(key, []).extend(values)
    kept = [member for index, member in enumerate(members) if index not in indexes]
    own = gathered.pop("", {})
    return (*kept, *own.items(), *((home, tuple(keys.items())) for home, keys in gathered.items()))


@lru_cache(maxsize=512)
def _suspects(parent: str, names: tuple[str, ...]) -> list[int]:
    return [index for index, name in enumerate(names) if is_shorthand(parent, name)]


def _holds_objects(content: object) -> bool:
    return type(content) is tuple or (type(content) is list and tuple in map(type, content))


def _is_section(name: str, content: object) -> bool:
    return _holds_objects(content) and not is_itu_key(lower(name))


def _parts(parent: str, name: str, content: Any, path: str) -> list[tuple[str, str, list[Any]]]:
    """Each key that a member stands for, with its sub-section ("" for none) and its values."""
    values = content if type(content) is list else [content]
    if all(value is None for value in values):
        return []
    if parent != NOTICE:
        key = table_key_of(parent)
        if name != key:
            return [("", f"{key}@azm{name}", values)]
        return _table("", key, values) if len(values) == len(AZIMUTHS) else [("", key, values)]
    flat = _FLAT.fullmatch(name)
    home = upper(flat[1] if flat else name)
    key = flat[2] if flat else table_key_of(home) or "t_adm"
    if home == _COORD:
        return [(home, key, [each for value in values for each in _symbols(value)])]
    if flat and flat[3]:
        return [(home, f"{key}@azm{flat[3]}", values)]
    if type(content) is not list:
        return [(home, key, values)] if flat else [("", name, values)]
    if len(values) != len(AZIMUTHS):
        raise BadSyntax(f"{path} lists {len(values)} values, and a table has one for each azimuth 0, 10 ... 350")
    return _table(home, key, values)


def _table(home: str, key: str, values: list[Any]) -> list[tuple[str, str, list[Any]]]:
    return [(home, f"{key}@azm{azimuth}", [value]) for azimuth, value in zip(AZIMUTHS, values, strict=True)]


def _symbols(value: Any) -> list[Any]:
    return (isinstance(value, str) and listed_symbols(value)) or [value]
