"""One entry of [columns], checked."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.grid.cells import Cell
from converter.formats.sheets.maps.model import DIAGRAM, POSITION, POWER, Entry, folded
from converter.model.finding import listed
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind
from converter.model.messages import quoted
from converter.model.names import AZIMUTHS, TABLES, table_key_of, upper
from converter.spec.keys import KEYS, Key, known_key
from converter.spec.nearest import nearest
from converter.typed.units import CONVERSIONS

MEMBERS: dict[str, type] = {
    **dict.fromkeys(("column", "prefix", "text", "unit", "decimal", "hemisphere", "mixed", "x", "y", "crs"), str),
    **{"parts": list, "values": dict, "round": bool, "clamp": bool, "eirp": bool},
}
TYPE_NAMES = {str: "text in quotes", int: "a number", bool: "true or false", list: "a list", dict: "a table"}

_SOURCES = ("column", "text", "parts", "x", "y")
_SPECIAL = {"power": POWER, "diagram": DIAGRAM, "position": POSITION}
_AZIMUTH = re.compile(r"\{azimuth(:03)?\}")
_HEMISPHERES = {Kind.LONGITUDE: ("W", "E"), Kind.LATITUDE: ("S", "N")}


class Mistake(Exception):
    def __init__(self, message: str, word: str = "") -> None:
        super().__init__(message)
        self.word = word  # to find its line by


def require_one_of(word: object, allowed: Iterable[str], what: str) -> None:
    if word not in (allowed := list(allowed)):
        by_case = {each.lower(): each for each in allowed}
        likely = by_case.get(nearest(str(word).lower(), by_case) or "")
        advice = f"did you mean {likely}?" if likely else f"it can be {listed(list(map(quoted, allowed)))}"
        raise Mistake(f"{quoted(str(word))} is unknown as {what}; {advice}", str(word))


def key_of(target: Column) -> Key | None:
    return KEYS["t_erp_h_dbw"] if target == POWER else known_key(target.key)


def units_of(target: Column) -> list[str]:
    key = key_of(target)
    if key is None:
        return []
    if key.name == "t_attn":
        return ["dB", "dB-either-sign", "gain", "field", "percent", "power"]
    if key.kind in COORDINATES or key.kind in SYMBOLS:
        return ["ISO"] if key.kind in SYMBOLS else ["degrees", "degrees.minutes", "DMS"]
    return [key.unit, *CONVERSIONS[key.unit], *["channel"] * (key.unit == "MHz")] if key.unit in CONVERSIONS else []


def entry_of(name: str, given: Any) -> Entry:
    members = {"column": given} if isinstance(given, str) else given
    if not isinstance(members, dict):
        raise Mistake(f'{name} takes a header, a list of them, or a table such as {{ column = "...", unit = "..." }}')
    section = upper(name.partition(".")[0])
    target = _SPECIAL.get(name) or (Column(section, table_key_of(section)) if section in TABLES else column(name))
    for member, value in members.items():
        require_one_of(member, MEMBERS, f"a member of {name}")
        if member not in _fitting_members(target):
            raise Mistake(f"{name} takes no {member}; it takes {listed(_fitting_members(target), 'and')}")
        if not isinstance(value, MEMBERS[member]):
            raise Mistake(f"{member} of {name} must be {TYPE_NAMES[MEMBERS[member]]}")
    _check_words(name, target, members)
    options = {member: value for member, value in members.items() if member not in _SOURCES}
    options["values"] = {folded(text): constant(name, value) for text, value in members.get("values", {}).items()}
    if len(options["values"]) < len(members.get("values", {})):
        raise Mistake(f"two of the values of {name} differ only in letter case or spacing, which do not count")
    return replace(_with_source(name, target, members), **options)


def _is_table(target: Column) -> bool:
    return target == DIAGRAM or target == (target.section, table_key_of(target.section), 1)


def _fitting_members(target: Column) -> list[str]:
    key = key_of(target)
    if target == POSITION:
        return ["x", "y", "column", "crs", "decimal"]
    if _is_table(target):
        return ["column", "values", "unit", "decimal", "round", *["clamp"] * (target.key == "t_attn")]
    members = ["column", "text", "prefix", "values", *["unit"] * bool(units_of(target)), *["mixed"] * (target == POWER)]
    if key and key.unit == "dBW":
        members.append("eirp")
    if key is None or key.kind in NUMBERS:
        return [*members, "decimal", "round"]
    return [*members, "parts", "hemisphere", "decimal"] if key.kind in COORDINATES else members


def _check_words(name: str, target: Column, members: dict[str, Any]) -> None:
    key = key_of(target)
    allowed = {
        "unit": units_of(target),
        "decimal": (",", "."),
        "mixed": ("each", "total"),
        "hemisphere": _HEMISPHERES.get(key.kind, ()) if key else (),
    }
    for member in allowed.keys() & members.keys():
        require_one_of(members[member], allowed[member], f"the {member} of {name}")
    if "crs" in members and not re.fullmatch(r"(?i)(EPSG|ESRI|IGNF):\w+", members["crs"]):
        raise Mistake(f'the crs of {name} is a code, such as "EPSG:27700"')


def _with_source(name: str, target: Column, members: dict[str, Any]) -> Entry:
    sources, parts = members.keys() & _SOURCES, members.get("parts", [])
    if _is_table(target):
        if not _AZIMUTH.search(pattern := members.get("column", "")):
            examples = '"attn_{azimuth}" or "attn_{azimuth:03}"'
            raise Mistake(f"{name} takes a pattern for its 36 columns, such as {examples}")
        return Entry(target, tuple(at_azimuth(pattern, azimuth) for azimuth in AZIMUTHS), is_table=True)
    if sources == {"column"}:
        return Entry(target, (members["column"],))
    if sources == {"text"}:
        pieces = re.split(r"\{([^{}]+)\}", members["text"])
        return Entry(target, tuple(pieces[1::2]), tuple(pieces[0::2]))
    if sources == {"parts"} and len(parts) in (2, 3, 4) and all(isinstance(each, str) for each in parts):
        return Entry(target, tuple(parts))
    if sources == {"x", "y"} and "crs" in members:
        return Entry(target, (members["x"], members["y"]))
    ways = "x, y and crs, or a column" if target == POSITION else "one of column, text and parts (two to four headers)"
    raise Mistake(f"{name} takes {ways}")


def at_azimuth(pattern: str, azimuth: int) -> str:
    return _AZIMUTH.sub(lambda match: f"{azimuth:03}" if match[1] else str(azimuth), pattern)


def column(name: str) -> Column:
    found, likely = column_of(name), nearest(name, [*KEYS, *_SPECIAL, *TABLES, "COORD"])
    # Other services have keys that enotice does not know, but one that is close to a known key is a slip.
    if found is None or (likely and not known_key(found.key) and "key:" not in name):
        advice = f'; did you mean {likely}? If not, write "key:{name}"' if likely and likely != name else ""
        raise Mistake(f'"{name}" is not a key{advice}')
    return found


def constant(name: str, value: Any) -> Cell:
    if isinstance(value, str | bool | Decimal | datetime.date | datetime.time):
        return value
    if isinstance(value, int):
        return Decimal(value)
    raise Mistake(f"a value for {name} must be text, a number, a flag or a date")
