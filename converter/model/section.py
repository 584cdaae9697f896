"""A section of a notice file. Its values are kept as text, with access as Python's own types on top."""

from __future__ import annotations

import datetime
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import SupportsFloat, TypeVar, cast, overload

from converter.model.kinds import MAX_DEGREES, Kind, arc_seconds, as_coordinate, is_coordinate, is_number, whole_seconds
from converter.model.layout import SectionLayout
from converter.model.names import (
    CLEAN_KEYS,
    TABLES,
    WHITE_SPACE,
    clean_key,
    is_itu_key,
    table_key_of,
    table_keys,
    upper,
)
from converter.model.places import Place

T = TypeVar("T")
Number = int | float | Decimal | SupportsFloat  # the last stands for NumPy's scalars
Value = str | bool | datetime.date | Number


@dataclass(slots=True)
class Origin:
    """Where and how a section was read. It is the package's own bookkeeping, and no part of the public API."""

    place: Place = None
    key_places: Sequence[Place] | None = None
    layout: SectionLayout | None = None
    keys_above: int | None = None  # how many of its parent's keys stand above it; None for all of them
    end_line: int | None = None  # known only where the closing tag has layout
    number: int | None = None  # of a notice in its file, from 1
    refused: frozenset[Place] = frozenset()  # the cells that have a finding already
    broken: bool = False  # the section stands in for one that could not be read

    def place_of(self, index: int | None) -> Place:
        """Where the key at `index` was read; failing that, where the section was."""
        if index is not None and self.key_places is not None and index < len(self.key_places):
            return self.key_places[index]
        return self.place

    def copy(self) -> Origin:
        """Spelled out, since every section of a document is copied before it is written."""
        return Origin(
            self.place,
            self.key_places,
            self.layout,
            self.keys_above,
            self.end_line,
            self.number,
            self.refused,
            self.broken,
        )


@dataclass(slots=True)
class Section:
    """HEAD, TAIL, a NOTICE or a part of one: keys with their values as text, in order, and sub-sections.

    `keys` and `values` run side by side. Notices of one file mostly share their `keys`, so whatever depends on the
    keys alone (a writer's template, the check for missing keys) is worked out once and reused.
    """

    name: str
    keys: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    sections: list[Section] = field(default_factory=list)
    _origin: Origin = field(default_factory=Origin, compare=False, repr=False)

    @classmethod
    def of(cls, name: str, /, *sections: Section, **fields: Value | Iterable[Value]) -> Section:
        """Build a section: `Section.of("COORD", t_adm=["F", "I"])`. A list repeats its key."""
        name = upper(_require_text("a section's name", name))
        section = cls(name, sections=[require_section("a sub-section", child) for child in sections])
        for key, given in fields.items():
            for value in cast(Iterable[Value], given if _is_many(given) else [given]):
                section.add(key, value)
        return section

    def __getitem__(self, key: str) -> str:
        value = self.get(key)
        if value is None:
            raise KeyError(key)
        return value

    def __setitem__(self, key: str, value: Value) -> None:
        """Change the first value of a key, or add the key."""
        if key not in self:
            self.add(key, value)
            return
        index = self.keys.index(_clean(key))
        self.values = (*self.values[:index], _as_text(value), *self.values[index + 1 :])

    def __delitem__(self, key: str) -> None:
        """Remove every line of a key."""
        if key not in self:
            raise KeyError(key)
        key = _clean(key)
        for child in self.sections:
            if child._origin.keys_above is not None:
                child._origin.keys_above -= self.keys[: child._origin.keys_above].count(key)
        kept = [index for index, other in enumerate(self.keys) if other != key]
        self._origin = replace(self._origin, key_places=[self._origin.place_of(index) for index in kept])
        self.keys = tuple(self.keys[index] for index in kept)
        self.values = tuple(self.values[index] for index in kept)

    def __contains__(self, key: str) -> bool:
        return _clean(key) in self.keys

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys)

    @overload
    def get(self, key: str) -> str | None: ...
    @overload
    def get(self, key: str, default: T) -> str | T: ...
    def get(self, key: str, default: T | None = None) -> str | T | None:
        """The first value of a key."""
        if key in self.keys:
            return self.values[self.keys.index(key)]
        return default if (clean := _clean(key)) == key else self.get(clean, default)

    def get_decimal(self, key: str) -> Decimal | None:
        """A number, with all its digits."""
        return None if (text := self.get(key)) is None else _as_decimal(key, text)

    def get_degrees(self, key: str) -> float | None:
        """A coordinate, positive to the east and the north."""
        if (text := self.get(key)) is None:
            return None
        if not is_coordinate(kind := _coordinate_kind(key), text):
            raise ValueError(f"{key} is {text!r}, which is not a {kind} in ITU's form")
        return arc_seconds(text) / 3600

    def set_degrees(self, key: str, degrees: Number) -> None:
        """Set a coordinate, rounded to the second."""
        kind, number = _coordinate_kind(_clean(key)), unboxed(degrees)
        if isinstance(number, bool) or not isinstance(number, int | float | Decimal):
            raise wrong_type("degrees", "a number", degrees)
        exact = Decimal(str(number))
        if not exact.is_finite() or abs(exact) > MAX_DEGREES[kind]:
            raise ValueError(f"a {kind} is from -{MAX_DEGREES[kind]} to {MAX_DEGREES[kind]} degrees, not {number}")
        self[key] = as_coordinate(kind, whole_seconds(exact * 3600))

    def get_table(self, name: str) -> list[Decimal] | None:
        """The values of a sub-section such as ANT_HGT, for the azimuths 0, 10 ... 350."""
        keys, table = _keys_of_table(name), self.find(name)
        if table is not None and sorted(filter(is_itu_key, table.keys)) != list(keys):
            raise ValueError(f"{table.name} does not have each of the azimuths 0, 10 ... 350 exactly once")
        return None if table is None else [_as_decimal(key, table[key]) for key in keys]

    def set_table(self, name: str, values: Iterable[Number]) -> None:
        keys = _keys_of_table(name)
        if not _is_many(values):
            raise wrong_type("values", "a list of numbers", values)
        if len(texts := [format(_as_decimal(name, _as_text(value)), "f") for value in values]) != len(keys):
            raise ValueError(f"{name} takes {len(keys)} values, one for each azimuth, not {len(texts)}")
        if (table := self.find(name)) is None:
            self.sections.append(table := Section(upper(name)))
        others = [(key, value) for key, value in table.items() if not key.startswith(table_key_of(table.name))]
        table.keys, table.values = zip(*zip(keys, texts, strict=True), *others, strict=True)
        table._origin.key_places = None

    def get_all(self, key: str) -> list[str]:
        key = _clean(key)
        return [value for other, value in self.items() if other == key]

    def items(self) -> Iterator[tuple[str, str]]:
        return zip(self.keys, self.values, strict=True)

    def add(self, key: str, value: Value) -> None:
        """Add a line after the other keys, even if the key is there already."""
        self.keys, self.values = (*self.keys, _clean(key)), (*self.values, _as_text(value))

    def find(self, name: str) -> Section | None:
        """The first sub-section of that name."""
        return next(iter(self.find_all(name)), None)

    def find_all(self, name: str) -> list[Section]:
        name = upper(_require_text("a section's name", name))
        return [child for child in self.sections if child.name == name]


def require_section(name: str, given: object) -> Section:
    if not isinstance(given, Section):
        raise wrong_type(name, "a Section", given)
    return given


def _require_text(name: str, given: object) -> str:
    if not isinstance(given, str):
        raise wrong_type(name, "text", given)
    return given


def _clean(key: str) -> str:
    return CLEAN_KEYS[key if type(key) is str else _require_text("a key", key)]


def _keys_of_table(name: str) -> tuple[str, ...]:
    if not (key := table_key_of(upper(_require_text("a table's name", name)))):
        raise ValueError(f"{name} is not one of the tables {', '.join(TABLES)}")
    return table_keys(key)


def wrong_type(name: str, wanted: str, given: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(given).__name__}")


def _is_many(given: object) -> bool:
    """Whether this is several values in an order, such as a list or an array, rather than one."""
    is_one_dimensional = getattr(given, "ndim", None) in (None, 1)
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | set) and is_one_dimensional


def unboxed(value: object) -> object:
    """A NumPy scalar as Python's own, without importing NumPy."""
    if type(value).__module__ != "numpy" or getattr(value, "ndim", None) != 0:
        return value
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return float(str(value))  # float() alone would make 0.10000000149 of a float32's 0.1
    if type(value).__name__ == "datetime64":
        return value.astype("datetime64[us]").item()  # type: ignore[attr-defined]
    return value.item()  # type: ignore[attr-defined]


def _as_text(value: object) -> str:
    match unboxed(value):
        case str() as text:
            return str(text.strip(WHITE_SPACE))
        case bool() as flag:
            return "TRUE" if flag else "FALSE"
        case int() | float() | Decimal() as number:
            return format(Decimal(str(number)), "f")
        case datetime.datetime() as moment:
            if moment == moment and moment.time() == datetime.time():  # pandas' NaT is unequal to itself
                return moment.date().isoformat()
        case datetime.date() as day:
            return day.isoformat()
    raise wrong_type("a value", "text, a number, a flag or a date without a time", value)


def _as_decimal(key: str, text: str) -> Decimal:
    if not is_number(text):
        raise ValueError(f"{key} is {text!r}, which is not a number")
    return Decimal(text)


def _coordinate_kind(key: str) -> Kind:
    kind = {"long": Kind.LONGITUDE, "lat": Kind.LATITUDE}.get(clean_key(key).rpartition("_")[2])
    if kind is None:
        raise ValueError(f"{key} is not a coordinate, as t_long and t_lat are")
    return kind
