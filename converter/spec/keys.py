"""The dictionary of keys, which all notice types share."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple

from converter.model.finding import listed
from converter.model.kinds import FLAGS, FORMS, Kind
from converter.model.names import split_azimuth
from converter.spec.files import load_toml

PRACTICE = "practice"


class Range(NamedTuple):
    """Both ends are included, and spelt as in the circular. An empty end is open."""

    low: str
    high: str

    def holds(self, number: Decimal) -> bool:
        return (not self.low or Decimal(self.low) <= number) and (not self.high or number <= Decimal(self.high))

    def __str__(self) -> str:
        if self.low and self.high:
            return f"{self.low} to {self.high}"
        return f"at least {self.low}" if self.low else f"at most {self.high}"


class Caution(NamedTuple):
    """A finding about a value that is allowed."""

    says: str
    advice: str
    pattern: str = ""
    below: str = ""
    code: str = "implausible-value"

    def applies(self, value: str) -> bool:
        return Decimal(value) < Decimal(self.below) if self.below else bool(re.fullmatch(self.pattern, value))


@dataclass(eq=False, repr=False)
class Key:
    """What a key may hold: in general, or in one table of the circular."""

    name: str
    kind: Kind
    about: str
    unit: str = ""
    ranges: tuple[Range, ...] = ()
    length: int = 0
    codes: tuple[str, ...] = ()
    raster: str = ""
    planning_area: bool = False
    repeats: bool = False
    also: str = ""  # an equally valid spelling of the name, which programs in use write
    presence: tuple[str, ...] = ("O",)  # by article, or one for all
    waived: bool = False
    caution: Caution | None = None
    meant: dict[str, str] = field(default_factory=dict)
    instead: dict[str, str] = field(default_factory=dict)
    source: str = PRACTICE

    @property
    def usual_name(self) -> str:
        return self.also or self.name

    def in_range(self, number: Decimal) -> bool:
        return not self.ranges or any(span.holds(number) for span in self.ranges)

    def allowed(self) -> str:
        """What the value may be, in words."""
        if self.codes:
            return listed(self.codes)
        if self.length:
            return f"{FORMS[self.kind]}, at most {self.length} characters"
        if self.ranges:
            return f"{FORMS[self.kind]}, {' or '.join(map(str, self.ranges))} {self.unit}".rstrip()
        return FORMS[self.kind] + (f", in {self.unit}" if self.unit else "")


def refined(key: Key, entry: str | dict[str, Any]) -> Key:
    """A key with what an entry of a data file says about it. A bare string gives its presence."""
    changes: dict[str, Any] = {"presence": entry} if isinstance(entry, str) else dict(entry)
    for name in changes.keys() & {"presence", "codes"}:
        changes[name] = tuple(changes[name].split())
    if "caution" in changes:
        changes["caution"] = Caution(**changes["caution"])
    if "range" in changes:
        changes["ranges"] = tuple(Range(*span.split("..")) for span in changes.pop("range").split())
    return replace(key, **changes)


def _load() -> dict[str, Key]:
    keys = {}
    for name, entry in load_toml("keys.toml").items():
        kind = Kind(entry.pop("kind"))
        keys[name] = refined(Key(name, kind, entry.pop("about"), codes=FLAGS if kind is Kind.FLAG else ()), entry)
    return keys


KEYS = _load()
ALIASES = {key.also: key.name for key in KEYS.values() if key.also}


def dictionary_name(key: str) -> str:
    """The name under which a clean key is listed: without its azimuth, and in the circular's spelling."""
    name = split_azimuth(key)[0]
    return ALIASES.get(name, name)


def known_key(key: str) -> Key | None:
    return KEYS.get(dictionary_name(key))


def kind_of(key: str) -> Kind:
    known = known_key(key)
    return known.kind if known else Kind.TEXT
