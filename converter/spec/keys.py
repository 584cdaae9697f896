"""The dictionary of keys, which all notice types share, and how a data file sets a key's limits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple

from converter.model.kinds import COORDINATES, FLAGS, FORMS, NUMBERS, SYMBOLS, WITH_FORM, Kind, is_coordinate, is_number
from converter.model.messages import Message, Plural, Text, from_data, one_of, quoted, series
from converter.model.names import split_azimuth
from converter.spec.files import TYPE_FILES, Forms, check_among, check_members, check_present, load_toml, refusal
from converter.spec.tables import channels, rasters

PRACTICE = Message("practice")  # the source of whatever the circular does not say


def _load_groups() -> dict[str, Text]:
    entries = load_toml("groups.toml")
    for name, entry in entries.items():
        check_members(f"groups.toml, {name}", entry, {"title": str}, required=["title"])
    return {name: from_data(entry["title"]) for name, entry in entries.items()}


GROUPS = _load_groups()  # each with its title
FIRST_GROUP = next(iter(GROUPS), "")
DISPLAY: Forms = {"label": str, "group": tuple(GROUPS)}  # the members by which a data file says how the page shows it


class Range(NamedTuple):
    """Both ends are included, and spelled as in the circular. An empty end is open."""

    low: str
    high: str

    def holds(self, number: Decimal) -> bool:
        return (not self.low or Decimal(self.low) <= number) and (not self.high or number <= Decimal(self.high))

    def in_words(self) -> Text:
        if self.low and self.high:
            return Message("{first} to {last}", first=self.low, last=self.high)
        if self.low:
            return Message("at least {limit}", limit=self.low)
        return Message("at most {limit}", limit=self.high) if self.high else ""


UNLIMITED = Range("", "")


class Caution(NamedTuple):
    """A finding about a value that is allowed."""

    says: Message  # still to be given `key` and `value`
    advice: Text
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
    about: Text
    unit: str = ""  # to compare; `unit_name` is to show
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
    instead: dict[str, Text] = field(default_factory=dict)
    source: Text = PRACTICE
    label: Text = ""  # its name in words
    group: str = FIRST_GROUP
    means: dict[str, Text] = field(default_factory=dict)  # by code

    @property
    def usual_name(self) -> str:
        return self.also or self.name

    @property
    def unit_name(self) -> Text:
        return from_data(self.unit)

    def in_range(self, number: Decimal) -> bool:
        return not self.ranges or any(span.holds(number) for span in self.ranges)

    def allowed(self) -> Text:
        """What the value may be, in words."""
        if self.codes:
            return one_of(self.codes)
        form, unit = FORMS[self.kind], self.unit_name
        if self.length:
            return Plural(
                "{form}, at most {count} character", "{form}, at most {count} characters", self.length, form=form
            )
        ranges = series(Message("{first} or {second}"), map(Range.in_words, self.ranges))
        if ranges and unit:
            return Message("{form}, {ranges} {unit}", form=form, ranges=ranges, unit=unit)
        if ranges:
            return Message("{form}, {ranges}", form=form, ranges=ranges)
        return Message("{form}, in {unit}", form=form, unit=unit) if unit else form


# The members of a key's entry in a data file, with their types in TOML.
LIMITS: Forms = {
    "range": str,
    "length": int,
    "codes": str,
    "raster": str,
    "planning_area": bool,
    "caution": dict,
    "meant": dict,
    "instead": dict,
    "means": dict,
    "source": str,
}
_USE: Forms = {**LIMITS, "repeats": bool, "presence": str, "waived": bool}
_DEFINITION: Forms = {"kind": tuple(Kind), "about": str, "unit": str, "also": str, "repeats": bool, **DISPLAY, **LIMITS}

_KINDS_THAT_TAKE = {
    "range": WITH_FORM - {Kind.DATE},
    "length": {Kind.TEXT, Kind.REFERENCE},
    "codes": set(Kind) - WITH_FORM - {Kind.FLAG},  # a condition can ask for one value of a flag
    "raster": {Kind.DECIMAL},
    "planning_area": SYMBOLS,
}
_CAUTION_CODES = ("implausible-value", "unusual-value", "attachment")
_CAUTION: Forms = {"says": str, "advice": str, "pattern": str, "below": str, "code": _CAUTION_CODES}


def _load_keys() -> dict[str, Key]:
    entries = load_toml("keys.toml")
    check_present("keys.toml", entries, ["t_notice_type"])
    keys = {name: _read_key(name, entry) for name, entry in entries.items()}
    type_key = keys["t_notice_type"]
    type_key.codes += tuple(sorted(TYPE_FILES.difference(type_key.codes)))  # a new type needs only its own file
    return keys


def _read_key(name: str, entry: dict[str, Any]) -> Key:
    where = f"keys.toml, {name}"
    check_members(where, entry, _DEFINITION, required=("kind", "about"))
    kind, about = Kind(entry.pop("kind")), from_data(entry.pop("about"))
    key = Key(name, kind, about, entry.pop("unit", ""), also=entry.pop("also", ""))
    key.label, key.group = from_data(entry.pop("label", "")) or name, entry.pop("group", FIRST_GROUP)
    if not all(re.fullmatch("(t|rrc)_[a-z0-9_]+", spelling) for spelling in (name, key.usual_name)):
        raise refusal(where, Message("a key begins with t_ or rrc_, and has only small letters, digits and _"))
    if kind is Kind.FLAG:
        key.codes = FLAGS
    return apply_entry(key, entry, where)


def apply_entry(key: Key, entry: str | dict[str, Any], where: str) -> Key:
    """A copy of the key, with what its entry in a data file says. A bare string gives its presence."""
    given = {"presence": entry} if isinstance(entry, str) else entry
    check_members(where, given, _USE)
    changes: dict[str, Any] = {}
    for member, value in given.items():
        if key.kind not in _KINDS_THAT_TAKE.get(member, [key.kind]):
            problem = Message("a key of the kind {kind} takes no {member}", kind=key.kind.value, member=member)
            raise refusal(where, problem)
        changes["ranges" if member == "range" else member] = _read_member(key, member, value, where)
    changed = replace(key, **changes)
    if changed.kind is Kind.INTEGER and not changed.ranges:
        changed.ranges = (UNLIMITED,)  # with no range at all, as in other services, it would not have to be whole
    _check_limits(changed, where)
    return changed


def _read_member(key: Key, member: str, value: Any, where: str) -> object:
    if member in ("meant", "instead", "means"):
        check_members(f"{where}.{member}", value, dict.fromkeys(value, str))
    match member:
        case "presence":
            return tuple(value.split())
        case "codes":
            return check_codes(where, value.split())
        case "range":
            return tuple(_read_range(key.kind, span, where) for span in value.split())
        case "caution":
            return _read_caution(key, value, f"{where}.caution")
        case "instead" | "means":
            return {code: from_data(words) for code, words in value.items()}
        case "source":
            return from_data(value)
    return value


def check_codes(where: str, codes: Iterable[str]) -> tuple[str, ...]:
    """Refuse a code that could not stand in a schema's tests as it is. Gives the codes back."""
    for code in (checked := tuple(codes)):
        if not re.fullmatch(r"[\w./+-]+", code):
            problem = Message("the code {code} must consist of letters, digits and _ . / + -", code=quoted(code))
            raise refusal(where, problem)
    return checked


def _read_range(kind: Kind, span: str, where: str) -> Range:
    low, dots, high = span.partition("..")
    ends = [end for end in (low, high) if end]
    if not dots or not ends or not all(map(is_number, ends)) or Decimal(ends[0]) > Decimal(ends[-1]):
        raise refusal(where, Message("the range {range} is not of the form low..high", range=quoted(span)))
    # The schemas state these two kinds of range as patterns.
    if kind in COORDINATES and not all(is_coordinate(kind, end) and end.endswith("0000") for end in ends):
        problem = Message("each end of the range must be {form}, in whole degrees", form=FORMS[kind])
        raise refusal(where, problem)
    if kind is Kind.TIME and (low not in ("0000", "0001") or high not in ("2359", "2400")):
        raise refusal(where, Message("a range of times begins at 0000 or 0001, and ends at 2359 or 2400"))
    return Range(low, high)


def _read_caution(key: Key, entry: dict[str, Any], where: str) -> Caution:
    check_members(where, entry, _CAUTION, required=("says", "advice"))
    says = from_data(entry.pop("says"))
    if not isinstance(says, Message) or re.search("[{}]", re.sub("{key}|{value}", "", says.template)):
        raise refusal(where, Message('"says" may have no other placeholders than {key} and {value}'))
    caution = Caution(says, from_data(entry.pop("advice")), **entry)
    if bool(caution.pattern) == bool(caution.below):
        raise refusal(where, Message('give either "pattern" or "below"'))
    if caution.below and not (key.kind in NUMBERS and is_number(caution.below)):
        raise refusal(where, Message('"below" must be a number, and is only for a key that holds one'))
    try:
        re.compile(caution.pattern)
    except re.error as error:
        raise refusal(where, Message("the pattern is not valid: {cause}", cause=str(error))) from error
    return caution


def _check_limits(key: Key, where: str) -> None:
    if key.length < 0 or (key.kind is Kind.REFERENCE and not key.length):
        raise refusal(where, Message("length must be more than 0"))
    if not key.raster:
        return
    check_among(where, [key.raster], rasters())
    # Otherwise the schemas could not tell in which ranges a frequency must be on the raster.
    for span in key.ranges or [UNLIMITED]:
        if len({channel.binding for channel in channels(key.raster) if span.holds(channel.mhz)}) != 1:
            problem = Message("each range must hold channels of the raster, and either all or none must be binding")
            raise refusal(where, problem)


KEYS = _load_keys()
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
