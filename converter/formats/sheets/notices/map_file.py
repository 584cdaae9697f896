"""A map file: which of a user's own columns hold which keys, and what the sheet leaves unsaid."""

import datetime
import re
import tomllib
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from converter.formats.encodings import sniffing
from converter.formats.encodings.source import open_source
from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.grid.cells import Cell
from converter.model.errors import ReadError
from converter.model.finding import listed
from converter.model.names import AZIMUTHS, table_key_of, upper, with_azimuth
from converter.spec.keys import KEYS, known_key
from converter.spec.nearest import nearest

VERSION = 1
DERIVABLE = ("t_ant_dir", "t_eff_hgtmax")

_PARTS = {"version": int, "sheets": list, "ignore": list, "derive": list, "columns": dict, "constants": dict}
_TYPE_NAMES = {int: "a number", list: "a list of strings", dict: "a table"}
_AZIMUTH = re.compile(r"\{azimuth(:03)?\}")


@dataclass(frozen=True, slots=True)
class Mapped:
    header: str  # as the map file spells it
    column: Column
    prefix: str = ""


@dataclass(frozen=True, slots=True)
class SheetMap:
    columns: list[Mapped] = field(default_factory=list)
    constants: list[tuple[Column, Cell]] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)  # headers, in which * stands for anything
    derive: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # the only ones to read, if any are named


class _Mistake(Exception):
    pass


def load_map(path: Path | None) -> SheetMap:
    if path is None:
        return SheetMap()
    with open_source(path) as source:
        text = "".join(source.text(*sniffing.settle(source, None, None)))
    try:
        return _sheet_map(tomllib.loads(text, parse_float=Decimal))
    except (tomllib.TOMLDecodeError, _Mistake, RecursionError) as error:
        raise ReadError(f"{path}: not a valid map file: {error}") from error


def _sheet_map(parts: dict[str, Any]) -> SheetMap:
    for name, part in parts.items():
        if name not in _PARTS:
            raise _Mistake(f'"{name}" is unknown; a map file has {listed(list(_PARTS), "and")}')
        if not isinstance(part, _PARTS[name]) or (
            isinstance(part, list) and not all(isinstance(item, str) for item in part)
        ):
            raise _Mistake(f'"{name}" must be {_TYPE_NAMES[_PARTS[name]]}')
    if parts.get("version", VERSION) != VERSION:
        raise _Mistake(f"this release reads version {VERSION}")
    if not set(parts.get("derive", [])) <= set(DERIVABLE):
        raise _Mistake(f"only {listed(DERIVABLE, 'and')} can be derived")
    return SheetMap(
        [mapped for name, entry in _flat(parts.get("columns", {})) for mapped in _mapped(name, entry)],
        [
            (_column(name), _constant(name, value))
            for name, entry in _flat(parts.get("constants", {}))
            for value in _each(entry)
        ],
        *(parts.get(name, []) for name in ("ignore", "derive", "sheets")),
    )


def _flat(table: dict[str, Any]) -> list[tuple[str, Any]]:
    """TOML reads an unquoted COORD.t_adm as a table within a table."""
    entries = []
    for name, entry in table.items():
        is_nested = isinstance(entry, dict) and "column" not in entry
        entries += [(f"{name}.{inner}", value) for inner, value in entry.items()] if is_nested else [(name, entry)]
    return entries


def _each(entry: Any) -> list[Any]:
    return entry if isinstance(entry, list) else [entry]


def _mapped(name: str, entry: Any) -> list[Mapped]:
    section = upper(name.partition(".")[0])
    if table_key := table_key_of(section):
        if not isinstance(entry, str) or not _AZIMUTH.search(entry):
            raise _Mistake(
                f'{name} takes a pattern for its 36 columns, such as "attn_{{azimuth}}" or "attn_{{azimuth:03}}"'
            )
        return [
            Mapped(_at_azimuth(entry, azimuth), Column(section, with_azimuth(table_key, azimuth)))
            for azimuth in AZIMUTHS
        ]
    return [_one_mapped(name, item) for item in _each(entry)]


def _one_mapped(name: str, entry: Any) -> Mapped:
    match entry:
        case str(header):
            return Mapped(header, _column(name))
        case {"column": str(header)} if len(entry) == 1:
            return Mapped(header, _column(name))
        case {"column": str(header), "prefix": str(prefix)} if len(entry) == 2:
            return Mapped(header, _column(name), prefix)
    raise _Mistake(f'{name} takes a header, a list of them, or {{ column = "...", prefix = "..." }}')


def _at_azimuth(pattern: str, azimuth: int) -> str:
    return _AZIMUTH.sub(lambda match: f"{azimuth:03}" if match[1] else str(azimuth), pattern)


def _column(name: str) -> Column:
    column = column_of(name)
    likely = nearest(name, KEYS)
    # Other services have keys that enotice does not know, but one that is close to a known key is a slip.
    if column is None or (likely and not known_key(column.key) and "key:" not in name):
        raise _Mistake(
            f'"{name}" is not a key' + (f'; did you mean {likely}? If not, write "key:{name}"' if likely else "")
        )
    return column


def _constant(name: str, value: Any) -> Cell:
    if isinstance(value, str | bool | Decimal | datetime.date | datetime.time):
        return value
    if isinstance(value, int):
        return Decimal(value)
    raise _Mistake(f"the constant {name} must be text, a number, a flag or a date")
