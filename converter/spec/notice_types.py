"""The notice types and their sections: which keys each takes, under which article."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

from converter.model.kinds import WITH_FORM, Kind
from converter.model.messages import Message, all_of
from converter.model.names import NOTICE, TOP_LEVEL
from converter.model.section import Section
from converter.spec.conditions import Condition, read_condition, shared_conditions
from converter.spec.files import DATA, BadDataFile, check_among, check_members, load_toml
from converter.spec.keys import KEYS, PRACTICE, Key, dictionary_name, refined

DIGITAL_EMAIL_LENGTH = 30  # of t_email_addr, in the tables of the digital types; A2.6 sets no limit

_FILES = {path.stem for path in (DATA / "types").glob("*.toml")}
ALL_TYPES = tuple(dict.fromkeys([*KEYS["t_notice_type"].codes, *sorted(_FILES)]))
COVERED_TYPES = tuple(name for name in ALL_TYPES if name in _FILES)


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


# The keys and sections that a type must have for a role or a comparison to work.
_NEEDED_BY: dict[str, tuple[str, ...]] = {
    Role.ASSIGNMENT: (),
    Role.ALLOTMENT: ("t_adm_ref_id",),
    Role.CONTOUR: ("t_ctry", "t_contour_id", "POINT"),
    Role.REQUEST: (),
    Comparison.GREATEST_HEIGHT: ("t_eff_hgtmax", "ANT_HGT"),
    Comparison.AT_LEAST_GREATEST_HEIGHT: ("t_eff_hgtmax", "ANT_HGT"),
    Comparison.ALLOTMENT_SFN: ("t_plan_entry", "t_sfn_id", "t_associated_allot_sfn_id"),
    Comparison.CONTOUR_COUNT: ("t_nb_sub_areas", "t_contour_id"),
    Comparison.POINT_COUNT: ("t_nb_test_pts", "POINT"),
    Comparison.SIMPLE_CONTOUR: ("t_nb_test_pts", "POINT"),
}
_PRESENCES = ("X", "+", "O", "C", "-")
_TYPE_MEMBERS = {
    "title": str,
    "source": str,
    "family": str,
    "role": str,
    "service": str,
    "agreement": str,
    "suppressed_by": str,
    "rules": list,
    "articles": dict,
    "seen_in_practice": str,
    "in_sections": dict,
    "keys": dict,
    "sections": dict,
    "condition": list,
}


@dataclass(eq=False, repr=False)
class SectionSpec:
    """What a section may hold."""

    name: str
    about: str
    source: str
    keys: dict[str, Key]
    sections: dict[str, SectionSpec] = field(default_factory=dict)
    articles: dict[int, str] = field(default_factory=dict)  # each with the t_fragment that selects it
    presence: tuple[str, ...] = ("O",)
    waived: bool = False
    repeats: bool = False
    table: bool = False
    conditions: list[Condition] = field(default_factory=list)

    @property
    def provisional(self) -> bool:
        """Known from practice alone, so that departing from it is only a warning."""
        return self.source == PRACTICE

    def article_of(self, fragment: str | None) -> int | None:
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


class OtherType(NamedTuple):
    """What the circular says of a type that it does not define."""

    says: str
    source: str
    under_ge06: str = ""  # what to send in its place, if it is not accepted there


def _keys(entries: dict[str, Any], source: str, where: str) -> dict[str, Key]:
    check_among(where, entries, KEYS)
    return {
        name: refined(replace(KEYS[name], source=source), entry, f"{where}.{name}") for name, entry in entries.items()
    }


def _section(name: str, source: str) -> SectionSpec:
    entry, where = _SECTION_ENTRIES[name], f"sections.toml, {name}"
    check_members(where, entry, {"about": str, "keys": dict, "table": bool, "repeats": bool}, ("about", "keys"))
    return SectionSpec(name, source=source, **{**entry, "keys": _keys(entry["keys"], source, f"{where}.keys")})


_SECTION_ENTRIES = load_toml("sections.toml")
SECTIONS = {name: _section(name, "CR/262, annex 2") for name in _SECTION_ENTRIES}


@cache
def _load_type(name: str) -> NoticeType:
    file = f"types/{name}.toml"
    table = load_toml(file)
    if not (name.isascii() and name.isalnum() and name.isupper()):
        raise BadDataFile.at(file, Message("the name of a type has only capital letters and digits"))
    check_members(file, table, _TYPE_MEMBERS, required=("title", "source", "family", "role", "keys"))
    check_among(f"{file}, family", [table["family"]], tuple(Family))
    check_among(f"{file}, role", [table["role"]], tuple(Role))
    check_members(f"{file}, articles", table.get("articles", {}), {"4": str, "5": str})
    articles = {int(article): fragment for article, fragment in table.get("articles", {}).items()}
    rules = table.get("rules", [])
    check_among(f"{file}, rules", rules, [*dict.fromkeys(each.rule for each in shared_conditions()), *Comparison])
    own_conditions = [read_condition(entry, f"{file}, condition") for entry in table.get("condition", [])]
    spec = NoticeType(
        name,
        table["title"],
        table["source"],
        _keys_of_type(name, table, articles, file),
        _sections_of_type(table, file),
        articles,
        family=Family(table["family"]),
        role=Role(table["role"]),
        service=table.get("service", ""),
        is_ge06=table.get("agreement") == "GE06",
        suppressed_by=table.get("suppressed_by", ""),
        conditions=[each for each in shared_conditions() if each.rule in rules] + own_conditions,
        comparisons=[each for each in Comparison if each in rules],
    )
    _check_presences(spec, file)
    _check_rules(spec, file)
    _check_suppression(spec, file)
    return spec


def _keys_of_type(name: str, table: dict[str, Any], articles: dict[int, str], file: str) -> dict[str, Key]:
    keys = _keys(table["keys"], table["source"], f"{file}, keys")
    for needed in ["t_notice_type", "t_fragment"] if len(articles) > 1 else ["t_notice_type"]:
        if needed not in keys:
            raise BadDataFile.at(f"{file}, keys", Message("{name} is missing", name=needed))
    keys["t_notice_type"] = replace(keys["t_notice_type"], codes=(name,))
    if articles and "t_fragment" in keys:
        keys["t_fragment"] = replace(keys["t_fragment"], codes=tuple(articles.values()))
    if table.get("agreement") != "GE06" and table["role"] != Role.REQUEST:
        keys = {key.name: replace(key, planning_area=False) for key in keys.values()}
    tolerated = table.get("seen_in_practice", "").split()
    check_among(f"{file}, seen_in_practice", tolerated, KEYS)
    return keys | {key: form_only(key) for key in tolerated}


def _sections_of_type(table: dict[str, Any], file: str) -> dict[str, SectionSpec]:
    entries, limits = table.get("sections", {}), table.get("in_sections", {})
    check_among(f"{file}, sections", entries, [name for name in SECTIONS if name not in TOP_LEVEL])
    check_among(f"{file}, in_sections", limits, [key for name in entries for key in SECTIONS[name].keys])
    sections = {}
    for name, given in entries.items():
        entry: dict[str, Any] = {"presence": given} if isinstance(given, str) else given
        check_members(f"{file}, sections.{name}", entry, {"presence": str, "waived": bool}, required=["presence"])
        section = _section(name, table["source"])
        keys = {
            key.name: refined(key, limits.get(key.name, {}), f"{file}, in_sections.{key.name}")
            for key in section.keys.values()
        }
        presence = tuple(entry["presence"].split())
        sections[name] = replace(section, keys=keys, presence=presence, waived=entry.get("waived", False))
    return sections


def _check_presences(spec: NoticeType, file: str) -> None:
    for name, member in spec.members().items():
        check_among(f"{file}, {name}", member.presence, _PRESENCES)
        if not member.presence or len(member.presence) not in (1, len(spec.articles)):
            raise BadDataFile.at(f"{file}, {name}", Message("give one presence, or one for each article"))


def _check_rules(spec: NoticeType, file: str) -> None:
    """Refuse a rule or a role that is about a key which the type does not have."""
    needs = [(str(name), set(_NEEDED_BY[name])) for name in (spec.role, *spec.comparisons)]
    needs += [(each.rule or "[[condition]]", each.names()) for each in spec.conditions]
    members = spec.members()
    for rule, names in needs:
        if lacking := sorted(names - members.keys()):
            problem = Message("{rule} needs {names}, which the type does not have", rule=rule, names=all_of(lacking))
            raise BadDataFile.at(file, problem)


def _check_suppression(spec: NoticeType, file: str) -> None:
    """Refuse a way of suppressing that would give a wrong notice."""
    if not spec.suppressed_by:
        return
    where = f"{file}, suppressed_by"
    check_among(where, [spec.suppressed_by], [spec.name] if spec.role is Role.REQUEST else COVERED_TYPES)
    request = spec if spec.suppressed_by == spec.name else _load_type(spec.suppressed_by)
    action, fragment = request.keys.get("t_action"), request.keys.get("t_fragment")
    if not action or "SUPPRESS" not in action.codes or (request is not spec and request.role is not Role.REQUEST):
        raise BadDataFile.at(
            where, Message("a {request} cannot suppress a {type}", request=request.name, type=spec.name)
        )
    ours = spec.keys["t_fragment"].codes if "t_fragment" in spec.keys else ()
    if request is not spec and not (ours and fragment and set(ours) <= set(fragment.codes)):
        problem = Message("a {request} does not take each t_fragment of a {type}", request=request.name, type=spec.name)
        raise BadDataFile.at(where, problem)


def notice_type(name: str | None) -> NoticeType | None:
    """One of the covered types, by its name."""
    return _load_type(name) if name in _FILES else None


def covered_types() -> list[NoticeType]:
    return [_load_type(name) for name in COVERED_TYPES]


def types_in_role(role: Role) -> list[NoticeType]:
    return [spec for spec in covered_types() if spec.role is role]


def conditions_with_types() -> dict[Condition, list[str]]:
    """Each condition that is in use, with the names of the types that have it."""
    types: dict[Condition, list[str]] = {condition: [] for condition in shared_conditions()}
    for spec in covered_types():
        for condition in spec.conditions:
            types.setdefault(condition, []).append(spec.name)
    return {condition: names for condition, names in types.items() if names}


@cache
def _other_types() -> dict[str, Any]:
    return load_toml("other_types.toml")


def other_type(name: str | None) -> OtherType | None:
    for entry in _other_types()["entry"]:
        if name in entry["types"].split():
            return OtherType(entry["says"], entry["source"], entry.get("under_ge06", ""))
    return None


def family_of(type_name: str | None) -> Family:
    if spec := notice_type(type_name):
        return spec.family
    is_broadcasting = type_name in _other_types()["other_broadcasting"].split()
    return Family.OTHER_BROADCASTING if is_broadcasting else Family.OTHER_SERVICES


def role_of(notice: Section) -> Role | None:
    """None where the notice's type is not known well enough."""
    type_name = notice.get("t_notice_type", "")
    if spec := notice_type(type_name):
        return spec.role
    return Role.REQUEST if type_name.startswith(_other_types()["request_prefix"]) else None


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
