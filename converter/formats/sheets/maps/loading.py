"""From a map file to its model. A mistake is refused with its line and the nearest valid word."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from converter.formats.encodings import sniffing
from converter.formats.encodings.source import Input, open_source
from converter.formats.sheets.grid.number_formats import shown
from converter.formats.sheets.maps.entries import (
    MEMBERS,
    TYPE_NAMES,
    Mistake,
    column,
    constant,
    entry_of,
    require_one_of,
)
from converter.formats.sheets.maps.model import EACH, VERSION, Filter, Join, SheetMap, Variant
from converter.model.errors import ReadError
from converter.model.names import NOTICE, upper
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
    except Mistake as error:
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
    except Mistake as mistake:
        mistake.word = name
        raise


def _sheet_map(parts: dict[str, Any]) -> SheetMap:
    for name, part in parts.items():
        _check_part(name, part)
    each = parts.get("each", [])
    if not each and EACH in repr(parts.get("columns")):
        raise Mistake(f'{EACH} needs a list to go through, such as each = ["A", "B"] at the top', EACH)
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
        raise Mistake(f'"{name}" must be {wanted}', name)
    if isinstance(part, list) and not all(isinstance(item, dict if name == "join" else str) for item in part):
        raise Mistake(f'"{name}" must be a list of {"tables" if name == "join" else "strings"}', name)
    if name == "version" and part != VERSION:
        raise Mistake(f"this release reads version {VERSION}", name)
    for word in _each(part) if name in _WORDS else ():
        require_one_of(word, _WORDS[name], f"a word for {name}")
    for stray in _PARTS.keys() & set(part) if name in ("columns", "constants") else ():
        raise Mistake(f'"{stray}" stands below [{name}], and belongs above the first line in brackets', stray)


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
            variant.entries.extend(entry_of(name, item) for item in _each(given))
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
        raise Mistake("[[join]] takes a sheet or a file, and on: the header that both tables have", "join")
    return Join(**entry)
