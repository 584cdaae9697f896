from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from converter.model.layout import SectionLayout
from converter.model.names import WHITE_SPACE, clean_key, upper

Value = str | int | float | Decimal | bool | datetime.date
Place = int | str | None  # a line number, or a JSON path or a sheet's cell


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

    # The rest is the package's own bookkeeping, and no part of the public API.
    place: Place = field(default=None, compare=False, repr=False)
    key_places: Sequence[Place] | None = field(default=None, compare=False, repr=False)
    layout: SectionLayout | None = field(default=None, compare=False, repr=False)
    keys_above: int | None = field(default=None, compare=False, repr=False)  # None: below all its parent's keys
    end_line: int | None = field(default=None, compare=False, repr=False)  # where the closing tag has layout
    number: int | None = field(default=None, compare=False, repr=False)  # of a notice in its file, from 1
    refused: frozenset[Place] = field(default=frozenset(), compare=False, repr=False)  # cells that have a finding
    broken: bool = field(default=False, compare=False, repr=False)  # stands in for one that could not be read

    @classmethod
    def of(cls, name: str, /, *sections: Section, **fields: Value | list[Value]) -> Section:
        """Build a section: `Section.of("COORD", t_adm=["F", "I"])`. A list repeats its key."""
        section = cls(upper(name), sections=list(sections))
        for key, given in fields.items():
            for value in given if isinstance(given, list) else [given]:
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
        index = self.keys.index(clean_key(key))
        self.values = (*self.values[:index], _as_text(value), *self.values[index + 1 :])

    def __delitem__(self, key: str) -> None:
        """Remove every line of a key."""
        if key not in self:
            raise KeyError(key)
        key = clean_key(key)
        for child in self.sections:
            if child.keys_above is not None:
                child.keys_above -= self.keys[: child.keys_above].count(key)
        kept = [index for index, other in enumerate(self.keys) if other != key]
        self.key_places = [self.place_of(index) for index in kept]
        self.keys = tuple(self.keys[index] for index in kept)
        self.values = tuple(self.values[index] for index in kept)

    def __contains__(self, key: str) -> bool:
        return clean_key(key) in self.keys

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys)

    def get(self, key: str) -> str | None:
        """The first value of a key."""
        if key not in self.keys and (key := clean_key(key)) not in self.keys:
            return None
        return self.values[self.keys.index(key)]

    def get_all(self, key: str) -> list[str]:
        key = clean_key(key)
        return [value for other, value in self.items() if other == key]

    def items(self) -> Iterator[tuple[str, str]]:
        return zip(self.keys, self.values, strict=True)

    def add(self, key: str, value: Value) -> None:
        """Add a line after the other keys, even if the key is there already."""
        self.values += (_as_text(value),)
        self.keys += (clean_key(key),)

    def find(self, name: str) -> Section | None:
        """The first sub-section of that name."""
        return next(iter(self.find_all(name)), None)

    def find_all(self, name: str) -> list[Section]:
        name = upper(name)
        return [child for child in self.sections if child.name == name]

    def place_of(self, index: int | None) -> Place:
        """Where the key at `index` was read; failing that, where the section was."""
        if index is not None and self.key_places is not None and index < len(self.key_places):
            return self.key_places[index]
        return self.place


def _as_text(value: Value) -> str:
    match value:
        case str():
            return value.strip(WHITE_SPACE)
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float() | Decimal():
            return format(Decimal(str(value)), "f")
        case datetime.date() if not isinstance(value, datetime.datetime):
            return value.isoformat()
    raise TypeError(f"a value is text, a number, a flag or a date, not {type(value).__name__}")
