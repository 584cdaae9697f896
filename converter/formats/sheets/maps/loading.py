"""From a map file to its model. A mistake is refused with its line and the nearest valid word."""

import datetime
import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from converter.formats.encodings import sniffing
from converter.formats.encodings.source import Input, open_source
from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.grid.cells import Cell
from converter.formats.sheets.grid.number_formats import shown
from converter.formats.sheets.maps.model import (
    AZIMUTH,
    DIAGRAM,
    EACH,
    POSITION,
    POWER,
    VERSION,
    Filter,
    Join,
    MapEntry,
    SheetMap,
    Variant,
    at_azimuth,
    folded,
    key_of,
    units_of,
)
from converter.model.errors import ReadError
from converter.model.finding import listed
from converter.model.kinds import COORDINATES, NUMBERS, Kind
from converter.model.messages import quoted
from converter.model.names import AZIMUTHS, NOTICE, TABLES, table_key_of, upper
from converter.spec.keys import KEYS, known_key
from converter.spec.nearest import nearest
from converter.spec.notice_types import SECTIONS

_PARTS: dict[str, type] = {
    **dict.fromkeys(("sheets", "ignore", "derive", "each", "join"), list),
    **dict.fromkeys(("columns", "constants", "keep", "drop"), dict),
    **{"version": int, "dates": str, "hidden": str},
}
_WORDS = {"derive": ("t_ant_dir", "t_eff_hgtmax"), "dates": ("day-first", "month-first"), "hidden": ("skip", "read")}


def load_map(path: Path | None, text: str | None = None) -> SheetMap:
    if path is None:
        return SheetMap()
    return parse_map(map_text(path) if text is None else text, str(path))


def map_text(given: Input) -> str:
    with open_source(given) as source:
        return "".join(source.text(*sniffing.settle(source, None, None)))


def parse_map(text: str, name: str) -> SheetMap:
    try:
        return _sheet_map(tomllib.loads(text, parse_float=Decimal))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ReadError(f"{name}: not a valid map file: {error}") from error
    except MapMistake as error:
        raise ReadError(f"{name}{_line_of(error.word, text)}: not a valid map file: {error}") from error


def _line_of(word: str, text: str) -> str:
    for pattern in (rf"""[ \t\["']*{re.escape(word)}["' \t]*[=\].]""", rf"[^#\n]*{re.escape(word)}"):
        if word and (match := re.search(f"(?m)^{pattern}", text)):
            return f":{len(text[: match.end()].splitlines())}"
    return ""


@contextmanager
def _within(name: str) -> Iterator[None]:
    """A mistake in here is on the line of that name."""
    try:
        yield
    except MapMistake as mistake:
        mistake.word = name
        raise


def _sheet_map(parts: dict[str, Any]) -> SheetMap:
    for name, part in parts.items():
        _check_part(name, part)
    each = parts.get("each", [])
    if not each and EACH in repr(parts.get("columns")):
        raise MapMistake(f'{EACH} needs a list to go through, such as each = ["A", "B"] at the top', EACH)
    return SheetMap(
        [_variant(_filled(parts, name)) for name in each] or [_variant(parts)],
        ignore=parts.get("ignore", []),
        derive=parts.get("derive", []),
        sheets=parts.get("sheets", []),
        joins=[_join(entry) for entry in parts.get("join", [])],
        dates=parts.get("dates", ""),
        hidden=parts.get("hidden", ""),
        has_each=bool(each),
        is_given=True,
    )


def _check_part(name: str, part: Any) -> None:
    require_one_of(name, _PARTS, "a part of a map")
    is_of_its_type = isinstance(part, _PARTS[name])
    if not is_of_its_type:
        wanted = "written [[join]]" if name == "join" else TYPE_NAMES[_PARTS[name]]
        raise MapMistake(f'"{name}" must be {wanted}', name)
    if isinstance(part, list) and not all(isinstance(item, dict if name == "join" else str) for item in part):
        raise MapMistake(f'"{name}" must be a list of {"tables" if name == "join" else "strings"}', name)
    if name == "version" and part != VERSION:
        raise MapMistake(f"this release reads version {VERSION}", name)
    for word in _each(part) if name in _WORDS else ():
        require_one_of(word, _WORDS[name], f"a word for {name}")
    for stray in _PARTS.keys() & set(part) if name in ("columns", "constants") else ():
        raise MapMistake(f'"{stray}" stands below [{name}], and belongs above the first line in brackets', stray)


def _filled(content: Any, name: str) -> Any:
    if isinstance(content, dict):
        return {_filled(key, name): _filled(value, name) for key, value in content.items()}
    if isinstance(content, list):
        return [_filled(item, name) for item in content]
    return content.replace(EACH, name) if isinstance(content, str) else content


def _variant(parts: dict[str, Any]) -> Variant:
    variant = Variant(keep=_filter(parts.get("keep", {})), drop=_filter(parts.get("drop", {})))
    for name, given in _flat(parts.get("columns", {})):
        with _within(name):
            variant.entries.extend(parse_entry(name, item) for item in _each(given))
    for name, given in _flat(parts.get("constants", {})):
        with _within(name):
            variant.constants.extend((column(name), constant(name, value)) for value in _each(given))
    return variant


def _flat(table: dict[str, Any]) -> list[tuple[str, Any]]:
    """TOML reads an unquoted COORD.t_adm as a table within a table."""
    entries = []
    for name, entry in table.items():
        is_section = upper(name).replace(" ", "_") in (NOTICE, *SECTIONS)
        is_nested = is_section and isinstance(entry, dict) and not entry.keys() & MEMBERS.keys()
        entries += [(f"{name}.{inner}", value) for inner, value in entry.items()] if is_nested else [(name, entry)]
    return entries


def _each(entry: Any) -> list[Any]:
    return entry if isinstance(entry, list) else [entry]


def _filter(table: dict[str, Any]) -> Filter:
    return {header: [shown(constant(header, value)) for value in _each(values)] for header, values in table.items()}


def _join(entry: dict[str, Any]) -> Join:
    for member in entry:
        require_one_of(member, Join._fields, "a member of [[join]]")
    if "on" not in entry or len(entry) < 2 or not all(isinstance(value, str) and value for value in entry.values()):
        raise MapMistake("[[join]] takes a sheet or a file, and on: the header that both tables have", "join")
    return Join(**entry)


MEMBERS: dict[str, type] = {
    **dict.fromkeys(("column", "prefix", "text", "unit", "decimal", "hemisphere", "mixed", "x", "y", "crs"), str),
    **{"parts": list, "values": dict, "round": bool, "clamp": bool, "eirp": bool},
}
TYPE_NAMES = {str: "text in quotes", int: "a number", bool: "true or false", list: "a list", dict: "a table"}

_SOURCES = ("column", "text", "parts", "x", "y")
_SPECIAL = {"power": POWER, "diagram": DIAGRAM, "position": POSITION}
_HEMISPHERES = {Kind.LONGITUDE: ("W", "E"), Kind.LATITUDE: ("S", "N")}


class MapMistake(Exception):
    def __init__(self, message: str, word: str = "") -> None:
        super().__init__(message)
        self.word = word  # to find its line by


def require_one_of(word: object, allowed: Iterable[str], what: str) -> None:
    if word not in (allowed := list(allowed)):
        by_case = {each.lower(): each for each in allowed}
        likely = by_case.get(nearest(str(word).lower(), by_case) or "")
        advice = f"did you mean {likely}?" if likely else f"it can be {listed(list(map(quoted, allowed)))}"
        raise MapMistake(f"{quoted(str(word))} is unknown as {what}; {advice}", str(word))


def parse_entry(name: str, given: Any) -> MapEntry:
    members = {"column": given} if isinstance(given, str) else given
    if not isinstance(members, dict):
        raise MapMistake(
            f'{name} takes a header, a list of them, or a table such as {{ column = "...", unit = "..." }}'
        )
    section = upper(name.partition(".")[0])
    target = _SPECIAL.get(name) or (Column(section, table_key_of(section)) if section in TABLES else column(name))
    for member, value in members.items():
        require_one_of(member, MEMBERS, f"a member of {name}")
        if member not in _fitting_members(target):
            raise MapMistake(f"{name} takes no {member}; it takes {listed(_fitting_members(target), 'and')}")
        if not isinstance(value, MEMBERS[member]):
            raise MapMistake(f"{member} of {name} must be {TYPE_NAMES[MEMBERS[member]]}")
    _check_words(name, target, members)
    options = {member: value for member, value in members.items() if member not in _SOURCES}
    options["values"] = {folded(text): constant(name, value) for text, value in members.get("values", {}).items()}
    if len(options["values"]) < len(members.get("values", {})):
        raise MapMistake(f"two of the values of {name} differ only in letter case or spacing, which do not count")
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
        raise MapMistake(f'the crs of {name} is a code, such as "EPSG:27700"')


def _with_source(name: str, target: Column, members: dict[str, Any]) -> MapEntry:
    sources, parts = members.keys() & _SOURCES, members.get("parts", [])
    if _is_table(target):
        if not AZIMUTH.search(pattern := members.get("column", "")):
            examples = '"attn_{azimuth}" or "attn_{azimuth:03}"'
            raise MapMistake(f"{name} takes a pattern for its 36 columns, such as {examples}")
        return MapEntry(target, tuple(at_azimuth(pattern, azimuth) for azimuth in AZIMUTHS), is_table=True)
    if sources == {"column"}:
        return MapEntry(target, (members["column"],))
    if sources == {"text"}:
        pieces = re.split(r"\{([^{}]+)\}", members["text"])
        return MapEntry(target, tuple(pieces[1::2]), tuple(pieces[0::2]))
    if sources == {"parts"} and len(parts) in (2, 3, 4) and all(isinstance(each, str) for each in parts):
        return MapEntry(target, tuple(parts))
    if sources == {"x", "y"} and "crs" in members:
        return MapEntry(target, (members["x"], members["y"]))
    ways = "x, y and crs, or a column" if target == POSITION else "one of column, text and parts (two to four headers)"
    raise MapMistake(f"{name} takes {ways}")


def column(name: str) -> Column:
    found, likely = column_of(name), nearest(name, [*KEYS, *_SPECIAL, *TABLES, "COORD"])
    # Other services have keys that enotice does not know, but one that is close to a known key is a slip.
    if found is None or (likely and not known_key(found.key) and "key:" not in name):
        advice = f'; did you mean {likely}? If not, write "key:{name}"' if likely and likely != name else ""
        raise MapMistake(f'"{name}" is not a key{advice}')
    return found


def constant(name: str, value: Any) -> Cell:
    if isinstance(value, str | bool | Decimal | datetime.date | datetime.time):
        return value
    if isinstance(value, int):
        return Decimal(value)
    raise MapMistake(f"a value for {name} must be text, a number, a flag or a date")
