"""The dictionary of keys, which all notice types share."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple

from converter.model.finding import listed
from converter.model.kinds import FLAGS, FORMS, WITH_FORM, Kind, is_number
from converter.model.messages import Message, quoted
from converter.model.names import split_azimuth
from converter.spec.files import BadDataFile, check_among, check_members, load_toml
from converter.spec.tables import rasters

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


_LIMITS = {
    "unit": str,
    "range": str,
    "length": int,
    "codes": str,
    "raster": str,
    "planning_area": bool,
    "repeats": bool,
    "presence": str,
    "waived": bool,
    "caution": dict,
    "meant": dict,
    "instead": dict,
    "source": str,
}
_DEFINITION = {"kind": str, "about": str, "also": str, **_LIMITS}


def refined(key: Key, entry: str | dict[str, Any], where: str) -> Key:
    """A key with what an entry of a data file says about it. A bare string gives its presence."""
    given = {"presence": entry} if isinstance(entry, str) else entry
    check_members(where, given, _LIMITS)
    changes: dict[str, Any] = dict(given)
    for name in changes.keys() & {"presence", "codes"}:
        changes[name] = tuple(changes[name].split())
    if "caution" in changes:
        changes["caution"] = _caution(changes["caution"], where)
    if "range" in changes:
        changes["ranges"] = tuple(_range(key, span, where) for span in changes.pop("range").split())
    if "raster" in changes:
        check_among(where, [changes["raster"]], rasters())
    return replace(key, **changes)


def _caution(entry: dict[str, str], where: str) -> Caution:
    check_members(where, entry, dict.fromkeys(Caution._fields, str), required=("says", "advice"))
    return Caution(**entry)


def _range(key: Key, span: str, where: str) -> Range:
    low, dots, high = span.partition("..")
    if key.kind not in WITH_FORM or key.kind is Kind.DATE:
        raise BadDataFile.at(where, Message("a key of the kind {kind} has no range", kind=key.kind))
    if not dots or not (low or high) or not all(is_number(end) for end in (low, high) if end):
        raise BadDataFile.at(where, Message("the range {range} is not of the form low..high", range=quoted(span)))
    return Range(low, high)


def _load() -> dict[str, Key]:
    keys = {}
    for name, entry in load_toml("keys.toml").items():
        where = f"keys.toml, {name}"
        check_members(where, entry, _DEFINITION, required=("kind", "about"))
        check_among(where, [entry["kind"]], tuple(Kind))
        kind = Kind(entry.pop("kind"))
        codes = FLAGS if kind is Kind.FLAG else ()
        keys[name] = refined(Key(name, kind, entry.pop("about"), codes=codes, also=entry.pop("also", "")), entry, where)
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
