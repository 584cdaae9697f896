"""The notice types and their sections: which keys each takes, under which article and on which conditions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import Any, NamedTuple

from converter.model.finding import SEVERITIES, Severity
from converter.model.kinds import NUMBERS, WITH_FORM, Kind
from converter.model.messages import Message, Text, all_of, from_data, one_of, series
from converter.model.names import HEAD, NOTICE, TAIL, TOP_LEVEL, table_key_of
from converter.model.section import Section
from converter.spec.files import TYPE_FILES, Forms, check_among, check_members, check_present, load_toml, refusal
from converter.spec.keys import (
    DISPLAY,
    FIRST_GROUP,
    KEYS,
    LIMITS,
    PRACTICE,
    Key,
    apply_entry,
    check_codes,
    dictionary_name,
)

DIGITAL_EMAIL_LENGTH = 30  # of t_email_addr, in the tables of the digital types; A2.6 sets no limit

ALL_TYPES = KEYS["t_notice_type"].codes
COVERED_TYPES = tuple(name for name in ALL_TYPES if name in TYPE_FILES)


class Family(StrEnum):
    """Annex 1, 2.3 asks to keep these in separate files."""

    DIGITAL = "digital"
    OTHER_BROADCASTING = "other-broadcasting"
    OTHER_SERVICES = "other-services"


class Role(StrEnum):
    ASSIGNMENT = "assignment"
    ALLOTMENT = "allotment"
    CONTOUR = "contour"
    REQUEST = "request"  # it acts on an entry, and is none itself


class Comparison(StrEnum):
    """The rules that compare values, which a type's file may name. `validation/comparisons.py` has their code."""

    GREATEST_HEIGHT = "greatest-height"
    AT_LEAST_GREATEST_HEIGHT = "at-least-greatest-height"  # allows for a peak between two azimuths
    ALLOTMENT_SFN = "allotment-sfn"
    CONTOUR_COUNT = "contour-count"
    POINT_COUNT = "point-count"
    SIMPLE_CONTOUR = "simple-contour"


@dataclass(eq=False, repr=False)
class Condition:
    """When a key is needed or out of place. `data/conditions.toml` explains the parts."""

    rule: str = ""  # the name under which types share it; empty for one in a type's own file
    when: dict[str, list[str] | bool] = field(default_factory=dict)
    require: list[str] = field(default_factory=list)
    one_of: list[list[str]] = field(default_factory=list)
    forbid: list[str] = field(default_factory=list)
    codes: dict[str, list[str]] = field(default_factory=dict)
    severity: Severity = "error"
    source: Text = ""

    def names(self) -> set[str]:
        """All the keys and sections that it is about."""
        return {*self.when, *self.require, *self.forbid, *self.codes, *chain(*self.one_of)}

    def cause(self, leaving_out: str = "") -> Text:
        """The `when` in words: `t_polar is H or M and t_ant_dir is D`."""
        tests = [_test_in_words(key, test) for key, test in self.when.items() if key != leaving_out]
        return series(Message("{first} and {second}"), tests)

    def choices(self) -> Text:
        """The `one_of` in words: `t_ref_plan_cfg, or t_sys_var and t_rx_mode`."""
        return series(Message("{first}, or {second}"), map(all_of, self.one_of))

    def sentence(self, subject: Text) -> Text:
        """The whole condition in words. `subject` names one or more notice types."""
        cause, parts = self.cause(), []
        for names in filter(None, [all_of(self.require), self.choices()]):
            if cause:
                parts.append(Message("A {type} in which {cause} needs {keys}.", type=subject, cause=cause, keys=names))
            else:
                parts.append(Message("A {type} needs {keys}.", type=subject, keys=names))
        names = one_of(self.forbid)
        if names and parts:
            parts.append(Message("It takes no {keys}.", keys=names))
        elif names:
            parts.append(Message("A {type} in which {cause} takes no {keys}.", type=subject, cause=cause, keys=names))
        for key, codes in self.codes.items():
            if parts:
                part = Message("It has {key} = {codes}.", codes=one_of(codes))
            else:
                part = Message(
                    "A {type} in which {cause} has {key} = {codes}.", type=subject, cause=cause, codes=one_of(codes)
                )
            parts.append(part.with_arguments(key=key))
        return series(Message("{first} {second}"), parts)


def _test_in_words(key: str, test: list[str] | bool) -> Message:
    if isinstance(test, list):
        return Message("{key} is {values}", key=key, values=one_of(test))
    return Message("{key} is given", key=key) if test else Message("{key} is not given", key=key)


@dataclass(eq=False, repr=False)
class SectionSpec:
    """What a section may hold."""

    name: str
    about: Text
    source: Text
    keys: dict[str, Key]
    sections: dict[str, SectionSpec] = field(default_factory=dict)
    articles: dict[int, str] = field(default_factory=dict)  # each with the t_fragment that selects it
    presence: tuple[str, ...] = ("O",)
    waived: bool = False
    repeats: bool = False
    table: bool = False
    holds: Text = ""  # a sub-section's content in a few words
    conditions: list[Condition] = field(default_factory=list)
    label: Text = ""  # its name in words
    group: str = FIRST_GROUP

    @cached_property
    def provisional(self) -> bool:
        """Known from practice alone, so that departing from it is only a warning."""
        return self.source == PRACTICE

    @property
    def severity(self) -> Severity:
        """How grave it is to depart from what the section may hold."""
        return "warning" if self.provisional else "error"

    def article_of(self, fragment: str | None) -> int | None:
        """The article under which a notice with this t_fragment is submitted, if that can be told."""
        if len(self.articles) == 1:
            return next(iter(self.articles))
        return next((article for article, selector in self.articles.items() if selector == fragment), None)

    def presence_of(self, member: Key | SectionSpec, article: int | None) -> str:
        """X, +, O, C or -. If the article is not known, only what holds under every article is claimed."""
        if member.waived:
            return "+"
        if len(set(member.presence)) == 1:
            return member.presence[0]
        return "O" if article is None else member.presence[list(self.articles).index(article)]

    def members(self) -> dict[str, Key | SectionSpec]:
        return {**self.keys, **self.sections}

    def with_presence(self, presence: str, article: int | None) -> list[str]:
        return [name for name, member in self.members().items() if self.presence_of(member, article) == presence]


@dataclass(eq=False, repr=False, kw_only=True)
class NoticeType(SectionSpec):
    """One table of annex 2, with all else that its file says. `data/README.md` explains the members."""

    family: Family
    role: Role
    service: str = ""
    is_ge06: bool = False
    suppressed_by: str = ""
    comparisons: list[Comparison] = field(default_factory=list)

    @cached_property
    def takes_ge06_entries(self) -> bool:
        """Whether it is of GE06, or is a request for the fragments of GE06."""
        fragments = _codes_of(self, "t_fragment")
        return self.is_ge06 or (self.role is Role.REQUEST and fragments <= set(KEYS["t_fragment"].codes))


class OtherType(NamedTuple):
    """What the circular says of a type that it does not define."""

    says: Text
    source: Text
    under_ge06: Text  # what to send in its place, if it is not accepted there


def notice_type(name: str | None) -> NoticeType | None:
    """One of the covered types, by its name."""
    return _load_type(name) if name in TYPE_FILES else None


def covered_types() -> list[NoticeType]:
    return [_load_type(name) for name in COVERED_TYPES]


def types_in_role(role: Role) -> list[NoticeType]:
    return [spec for spec in covered_types() if spec.role is role]


def conditions_with_types() -> dict[Condition, list[str]]:
    """Each condition that is in use, with the names of the types that have it."""
    types: dict[Condition, list[str]] = {condition: [] for condition in _shared_conditions()}
    for spec in covered_types():
        for condition in spec.conditions:
            types.setdefault(condition, []).append(spec.name)
    return {condition: names for condition, names in types.items() if names}


@lru_cache(maxsize=256)
def other_type(name: str | None) -> OtherType | None:
    for entry in _load_other_types()["entry"]:
        if name in entry["types"].split():
            return OtherType(*(from_data(entry.get(member, "")) for member in OtherType._fields))
    return None


def family_of(type_name: str | None) -> Family:
    if spec := notice_type(type_name):
        return spec.family
    is_broadcasting = type_name in _load_other_types()["other_broadcasting"].split()
    return Family.OTHER_BROADCASTING if is_broadcasting else Family.OTHER_SERVICES


def role_of(notice: Section) -> Role | None:
    """What a notice stands for. None where its type is not known well enough."""
    type_name = notice.get("t_notice_type", "")
    if spec := notice_type(type_name):
        return spec.role
    return Role.REQUEST if type_name.startswith(_load_other_types()["request_prefix"]) else None


@cache
def form_only(name: str) -> Key:
    """A known key without any of GE06's limits, as it is read in the notices of other services."""
    key = KEYS[name]
    kind = key.kind if key.kind in WITH_FORM else Kind.TEXT
    return replace(key, kind=kind, ranges=(), length=0, codes=(), planning_area=False, caution=None)


@cache
def _without_range(name: str) -> Key:
    return replace(KEYS[name], ranges=())


def key_in_type(key: str, type_name: str | None) -> Key | None:
    """The limits of a key in a notice of the given type, in whichever of its sections."""
    name = dictionary_name(key)
    if spec := notice_type(type_name):
        for section in (spec, *spec.sections.values()):
            if name in section.keys:
                return section.keys[name]
    return _without_range(name) if name in KEYS else None


def repeats(key: str, section: str, type_name: str | None) -> bool:
    """Whether a key may stand more than once in this section of a notice of this type."""
    spec = notice_type(type_name) if section == NOTICE else SECTIONS.get(section)
    known = (spec.keys.get(key) if spec else None) or KEYS.get(key)
    return bool(known and known.repeats)


# The rest reads the data files, and refuses whatever would make the validator or a schema go wrong.

# The keys and sections that a type must have for a role or a comparison to work.
_NEEDED_BY: dict[str, tuple[str, ...]] = {
    Role.ALLOTMENT: ("t_adm_ref_id",),
    Role.CONTOUR: ("t_ctry", "t_contour_id", "POINT"),
    Comparison.GREATEST_HEIGHT: ("t_eff_hgtmax", "ANT_HGT"),
    Comparison.AT_LEAST_GREATEST_HEIGHT: ("t_eff_hgtmax", "ANT_HGT"),
    Comparison.ALLOTMENT_SFN: ("t_plan_entry", "t_sfn_id", "t_associated_allot_sfn_id"),
    Comparison.CONTOUR_COUNT: ("t_nb_sub_areas", "t_contour_id"),
    Comparison.POINT_COUNT: ("t_nb_test_pts", "POINT"),
    Comparison.SIMPLE_CONTOUR: ("t_nb_test_pts", "POINT"),
}
# The schemas list each number that these counts can be, so their ranges are fixed.
_COUNTED_BY = {Comparison.CONTOUR_COUNT: "t_nb_sub_areas", Comparison.POINT_COUNT: "t_nb_test_pts"}
_TYPE_MEMBERS: Forms = {
    "title": str,
    "source": str,
    "family": tuple(Family),
    "role": tuple(Role),
    "service": str,
    "agreement": ("GE06",),
    "suppressed_by": COVERED_TYPES,
    "rules": list,
    "articles": dict,
    "seen_in_practice": str,
    "in_sections": dict,
    "keys": dict,
    "sections": dict,
    "condition": list,
}
_CONDITION_MEMBERS: Forms = {
    "when": dict,
    "require": list,
    "one_of": list,
    "forbid": list,
    "codes": dict,
    "severity": SEVERITIES,
    "source": str,
}


@cache
def _load_type(name: str) -> NoticeType:
    spec = _read_type(name)
    # Checked apart from the reading, since two files may name each other.
    if spec.suppressed_by and not _can_suppress(_read_type(spec.suppressed_by), spec):
        problem = Message("a {request} cannot suppress a {type}", request=spec.suppressed_by, type=name)
        raise refusal(f"types/{name}.toml, suppressed_by", problem)
    return spec


@cache
def _read_type(name: str) -> NoticeType:
    file = f"types/{name}.toml"
    if not (name.isascii() and name.isalnum() and name.isupper()) or name in (NOTICE, *SECTIONS):
        raise refusal(file, Message("the name of a type has only capital letters and digits, and is no section"))
    table = load_toml(file)
    check_members(file, table, _TYPE_MEMBERS, required=("title", "source", "family", "role", "keys"))
    articles, rules = table.get("articles", {}), table.get("rules", [])
    check_members(f"{file}, articles", articles, {"4": str, "5": str})
    check_among(f"{file}, rules", rules, [*dict.fromkeys(each.rule for each in _shared_conditions()), *Comparison])
    spec = NoticeType(
        name=name,
        about=from_data(table["title"]),
        source=from_data(table["source"]),
        keys=_read_keys(table["keys"], from_data(table["source"]), f"{file}, keys"),
        sections=_read_sections_of_type(table, file),
        articles={int(article): fragment for article, fragment in sorted(articles.items())},
        family=Family(table["family"]),
        role=Role(table["role"]),
        service=table.get("service", ""),
        is_ge06="agreement" in table,
        suppressed_by=table.get("suppressed_by", ""),
        conditions=[each for each in _shared_conditions() if each.rule in rules],
        comparisons=[each for each in Comparison if each in rules],
    )
    _check_presences(spec, file)
    _set_implied_limits(spec, file)
    _add_tolerated_keys(spec, table.get("seen_in_practice", "").split(), f"{file}, seen_in_practice")
    for number, entry in enumerate(table.get("condition", []), 1):
        where = f"{file}, [[condition]] {number}"
        check_members(where, entry, _CONDITION_MEMBERS)
        spec.conditions.append(_read_condition(entry, where, spec.keys))
    _check_rules(spec, file)
    return spec


def _read_keys(entries: dict[str, Any], source: Text, where: str) -> dict[str, Key]:
    check_among(where, entries, KEYS)
    for name, entry in entries.items():
        if not isinstance(entry, str) and not (isinstance(entry, dict) and "presence" in entry):
            raise refusal(f"{where}.{name}", Message('give its presence, as in "X" or { presence = "X" }'))
    return {
        name: apply_entry(replace(KEYS[name], source=source), entry, f"{where}.{name}")
        for name, entry in entries.items()
    }


def _read_sections_of_type(table: dict[str, Any], file: str) -> dict[str, SectionSpec]:
    entries, limits = table.get("sections", {}), table.get("in_sections", {})
    check_among(f"{file}, sections", entries, [name for name in SECTIONS if name not in TOP_LEVEL])
    check_among(f"{file}, in_sections", limits, {key: None for name in entries for key in SECTIONS[name].keys})
    sections = {}
    for name, given in entries.items():
        entry: dict[str, Any] = {"presence": given} if isinstance(given, str) else given
        check_members(f"{file}, sections.{name}", entry, {"presence": str, "waived": bool}, required=["presence"])
        section = sections[name] = _read_section(name, from_data(table["source"]))
        section.presence, section.waived = tuple(entry["presence"].split()), entry.get("waived", False)
        for key in section.keys.keys() & limits.keys():
            where = f"{file}, in_sections.{key}"
            check_members(where, limits[key], LIMITS)
            section.keys[key] = apply_entry(section.keys[key], limits[key], where)
    return sections


def _check_presences(spec: SectionSpec, where: str) -> None:
    for name, member in spec.members().items():
        check_among(f"{where}, {name}", member.presence, ("X", "+", "O", "C", "-"))
        if set(member.presence) <= {"-"} or len(member.presence) not in (1, len(spec.articles)):
            raise refusal(f"{where}, {name}", Message('give one presence, or one for each article; not only "-"'))


def _set_implied_limits(spec: NoticeType, file: str) -> None:
    """Set what follows from the type's name, its articles and its agreement."""
    keys, fragments = spec.keys, tuple(spec.articles.values())
    mandatory = ["t_notice_type", "t_fragment"] if len(fragments) > 1 else ["t_notice_type"]
    for name in mandatory:
        if name not in keys or spec.presence_of(keys[name], None) != "X":
            raise refusal(f"{file}, keys", Message("{key} must be there, with the presence X", key=name))
    if len(set(fragments)) < len(fragments):
        raise refusal(f"{file}, articles", Message("each article needs a t_fragment of its own"))
    keys["t_notice_type"].codes = (spec.name,)
    if fragments and "t_fragment" in keys:
        keys["t_fragment"].codes = check_codes(f"{file}, articles", fragments)
    if not spec.is_ge06 and spec.role is not Role.REQUEST:
        for key in keys.values():
            key.planning_area = False


def _add_tolerated_keys(spec: NoticeType, names: list[str], where: str) -> None:
    """Add the keys that programs write although the table lacks them. Only their form is checked."""
    check_among(where, names, KEYS)
    for name in names:
        if name in spec.keys:
            raise refusal(where, Message("{key} is given twice", key=name))
        if KEYS[name].kind in (Kind.FLAG, Kind.INTEGER, Kind.EMISSION):  # the schemas ask more of these than a form
            raise refusal(where, Message("{key} must be listed under [keys], with the presence O", key=name))
        spec.keys[name] = form_only(name)


def _check_rules(spec: NoticeType, file: str) -> None:
    """Refuse a rule or a role that is about a key which the type does not have."""
    needs = [(str(name), set(_NEEDED_BY.get(name, ()))) for name in (spec.role, *spec.comparisons)]
    needs += [(each.rule or "[[condition]]", each.names()) for each in spec.conditions]
    for rule, names in needs:
        if lacking := sorted(names - spec.members().keys()):
            problem = Message("{rule} needs {names}, which the type does not have", rule=rule, names=all_of(lacking))
            raise refusal(file, problem)
    in_conditions = {name for each in spec.conditions for name in each.names()}
    for name, member in spec.members().items():
        if member.waived and name not in in_conditions:
            raise refusal(file, Message("{name} is waived, but no condition asks for it", name=name))
    for comparison, count in _COUNTED_BY.items():
        if comparison in spec.comparisons and spec.keys[count].ranges != KEYS[count].ranges:
            raise refusal(file, Message("{rule} needs the usual range of {key}", rule=comparison, key=count))


def _can_suppress(request: NoticeType, spec: NoticeType) -> bool:
    """Whether the notice that suppresses an entry of the type `spec` would be a valid one."""
    takes_action = "SUPPRESS" in _codes_of(request, "t_action")
    if request is spec:
        return takes_action
    fragments = _codes_of(spec, "t_fragment")
    takes_fragments = bool(fragments) and fragments <= _codes_of(request, "t_fragment")
    can_name_it = "t_adm_ref_id" in spec.keys and "t_trg_adm_ref_id" in request.keys
    return request.role is Role.REQUEST and takes_action and takes_fragments and can_name_it


def _codes_of(spec: NoticeType, key: str) -> set[str]:
    return set(spec.keys[key].codes) if key in spec.keys else set()


@cache
def _shared_conditions() -> list[Condition]:
    table = load_toml("conditions.toml")
    check_members("conditions.toml", table, {"condition": list}, required=["condition"])
    conditions = []
    for number, entry in enumerate(table["condition"], 1):
        where = f"conditions.toml, [[condition]] {number}"
        check_members(where, entry, {"rule": str, **_CONDITION_MEMBERS}, required=["rule"])
        conditions.append(_read_condition(entry, where, KEYS))
    return conditions


def _read_condition(entry: dict[str, Any], where: str, keys: Mapping[str, Key]) -> Condition:
    """`keys` are those whose values it may look at. Whether a type has all that it names is checked with the type."""
    condition = Condition(**{**entry, "source": from_data(entry.get("source", ""))})
    tests = [(key, values) for key, values in condition.when.items() if not isinstance(values, bool)]
    tests += condition.codes.items()
    lists = [entry[member] for member in ("require", "forbid") if member in entry]
    for items in [*lists, *condition.one_of, *(values for _, values in tests)]:
        if not isinstance(items, list) or not items or not all(isinstance(item, str) for item in items):
            raise refusal(where, Message("{value} must be a list of one or more texts", value=repr(items)))
    if not (condition.require or condition.one_of or condition.forbid or condition.codes):
        raise refusal(where, Message("it asks for nothing; give it require, one_of, forbid or codes"))
    for name in (*condition.forbid, *condition.codes):
        if not condition.when.keys() - {name}:
            raise refusal(where, Message('"when" must name a key other than {key}', key=name))
    for name, values in tests:
        check_among(where, [name], keys)
        _check_values(keys[name], values, where)
    return condition


def _check_values(key: Key, values: list[str], where: str) -> None:
    """Refuse a test that can never hold, or that the validator and the schemas would read differently."""
    if key.kind in NUMBERS or key.repeats:
        problem = Message("a condition cannot list values of {key}, which is a number or repeats", key=key.name)
        raise refusal(where, problem)
    check_codes(where, values)
    if key.codes:
        check_among(f"{where}, {key.name}", values, key.codes)


@cache
def _load_other_types() -> dict[str, Any]:
    file = "other_types.toml"
    table, members = load_toml(file), {"other_broadcasting": str, "request_prefix": str, "entry": list}
    check_members(file, table, members, required=members)
    for number, entry in enumerate(table["entry"], 1):
        where, required = f"{file}, [[entry]] {number}", ("types", "says", "source")
        check_members(where, entry, dict.fromkeys([*required, "under_ge06"], str), required)
        check_among(where, entry["types"].split(), ALL_TYPES)
    return table


def _read_section(name: str, source: Text) -> SectionSpec:
    entry, where = _SECTION_ENTRIES[name], f"sections.toml, {name}"
    members = {"about": str, "holds": str, "keys": dict, "table": bool, "repeats": bool, **DISPLAY}
    check_members(where, entry, members, required=("about", "keys"))
    keys = _read_keys(entry["keys"], source, f"{where}.keys")
    section = SectionSpec(name, from_data(entry["about"]), source, keys)
    section.table, section.repeats = entry.get("table", False), entry.get("repeats", False)
    section.holds = from_data(entry.get("holds", ""))
    section.label, section.group = from_data(entry.get("label", "")) or name, entry.get("group", FIRST_GROUP)
    if section.table and list(keys) != [table_key_of(name)]:
        raise refusal(where, Message("a table has one key, which TABLES in model/names.py must name too"))
    _check_presences(section, where)
    return section


_SECTION_ENTRIES = load_toml("sections.toml")
check_present("sections.toml", _SECTION_ENTRIES, (HEAD, TAIL))
SECTIONS = {name: _read_section(name, Message("CR/262, annex 2")) for name in _SECTION_ENTRIES}
