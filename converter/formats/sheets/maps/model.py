"""A map: which of a user's own columns hold which keys, and what the sheet leaves unsaid."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import NamedTuple

from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell
from converter.model.kinds import COORDINATES, SYMBOLS
from converter.model.names import NOTICE
from converter.spec.keys import KEYS, Key, known_key
from converter.typed.units import CONVERSIONS

VERSION = 1
EACH = "{each}"
ANY_OTHER = "*"  # among an entry's values: any cell that is not listed, and not empty
# Entries that are no keys; no key holds a "=". The row's t_polar says which keys the first two give.
POWER, DIAGRAM, POSITION = Column(NOTICE, "=power"), Column("=diagram", "t_attn"), Column(NOTICE, "=position")
AZIMUTH = re.compile(r"\{azimuth(:03)?\}")  # in the pattern for the headers of a table


@dataclass(frozen=True, slots=True, eq=False)
class MapEntry:
    """One line of [columns]; or, for a header that names a key, what stands in for one."""

    target: Column
    headers: tuple[str, ...]  # one; a table's 36; the parts of a coordinate; x and y; or those that `text` names
    text: tuple[str, ...] = ()  # the fixed pieces around the cells
    is_table: bool = False
    prefix: str = ""
    values: Mapping[str, Cell] = field(default_factory=dict)
    unit: str = ""
    decimal: str = ""
    hemisphere: str = ""
    round: bool = False
    clamp: bool = False
    eirp: bool | None = None  # None where the map does not say
    mixed: str = ""
    crs: str = ""


class Join(NamedTuple):
    on: str
    sheet: str = ""
    file: str = ""


Filter = dict[str, list[str]]  # by header, the patterns of its values


@dataclass(frozen=True, slots=True, eq=False)
class Variant:
    """What a map says for one entry of `each`; or all that it says, if it has no `each`."""

    entries: list[MapEntry] = field(default_factory=list)
    constants: list[tuple[Column, Cell]] = field(default_factory=list)
    keep: Filter = field(default_factory=dict)
    drop: Filter = field(default_factory=dict)


@dataclass(frozen=True, slots=True, eq=False)
class SheetMap:
    variants: list[Variant] = field(default_factory=lambda: [Variant()])
    ignore: list[str] = field(default_factory=list)  # headers, in which * stands for anything
    derive: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # the only ones to read, if any are named
    joins: list[Join] = field(default_factory=list)
    dates: str = ""
    hidden: str = ""
    has_each: bool = False
    is_given: bool = False

    def headers(self) -> list[str]:
        """Every header that the map names, once."""
        named = (
            header
            for variant in self.variants
            for headers in (*(entry.headers for entry in variant.entries), variant.keep, variant.drop)
            for header in headers
        )
        return list(dict.fromkeys([*named, *(join.on for join in self.joins)]))


def folded(text: str) -> str:
    """Headers and values are compared without regard to letter case and spacing."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def is_like(text: str, pattern: str) -> bool:
    """* stands for anything, and ? for any one character."""
    return fnmatchcase(folded(text), folded(pattern).replace("[", "[[]"))


def key_of(target: Column) -> Key | None:
    """The key whose kind and unit an entry's cells have."""
    return KEYS["t_erp_h_dbw"] if target == POWER else known_key(target.key)


def units_of(target: Column) -> list[str]:
    """The words that an entry's `unit` can be."""
    key = key_of(target)
    if key is None:
        return []
    if key.name == "t_attn":
        return ["dB", "dB-either-sign", "gain", "field", "percent", "power"]
    if key.kind in SYMBOLS:
        return ["ISO"]
    if key.kind in COORDINATES:
        return ["degrees", "degrees.minutes", "DMS"]
    if key.unit == "MHz":
        return [key.unit, *CONVERSIONS[key.unit], "channel"]
    return [key.unit, *CONVERSIONS[key.unit]] if key.unit in CONVERSIONS else []


def at_azimuth(pattern: str, azimuth: int) -> str:
    return AZIMUTH.sub(lambda match: f"{azimuth:03}" if match[1] else str(azimuth), pattern)
