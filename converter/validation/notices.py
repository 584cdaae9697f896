"""All the rules that need no more than one notice."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from converter.geography.outlines import CONTOUR_KM, NEAR_KM, has_outline, km_outside
from converter.model.finding import Finding, Fix, Severity, fix_by_removing, fix_by_setting
from converter.model.kinds import NOT_A_NUMBER, is_number
from converter.model.messages import Message, Text, all_of, one_of, quoted
from converter.model.names import TABLES, TOP_LEVEL
from converter.model.section import Section
from converter.model.tree import copy_section
from converter.spec import notice_types
from converter.spec.codes import finding
from converter.spec.geography import Point, position
from converter.spec.keys import dictionary_name
from converter.spec.notice_types import ALL_TYPES, Condition, NoticeType, Role, SectionSpec
from converter.spec.tables import GE06_BANDS, MOROCCO, MOROCCO_BAND, symbols
from converter.validation import sections
from converter.validation.comparisons import compare_values
from converter.validation.sections import NO_KEYS, CheckedMembers, CheckedSection, MemberFault, missing_member

_TYPE, _POINT_COUNT = "t_notice_type", "t_nb_test_pts"
_COORDINATES = ("t_long", "t_lat")
_GE06_FRAGMENTS = ("GE06A", "GE06D", "GE06L")  # the last is the List of other primary services


def check_notice(notice: Section, administration: str, findings: list[Finding]) -> CheckedSection | None:
    """Add the notice's findings. For a covered type, give what the rules across notices need."""
    type_name = notice.get(_TYPE)
    if type_name not in ALL_TYPES and (likely := _check_unknown_type(notice, type_name, findings)):
        notice = copy_section(notice)  # checked as what it most likely is, so that the one slip hides no other fault
        notice[_TYPE] = type_name = likely
    checked = None
    if spec := notice_types.notice_type(type_name):
        checked = _check_covered_notice(notice, spec, administration, findings)
    else:
        findings += check_accepted_under_ge06(notice, type_name or "", administration)
        findings += check_nesting(notice)
        sections.check_uncovered_section(notice, findings)
    if checked is None or checked.invalid_keys.isdisjoint(_COORDINATES):
        findings += check_sites(notice)
    return checked


def _check_covered_notice(
    section: Section, spec: NoticeType, administration: str, findings: list[Finding]
) -> CheckedSection:
    notice = sections.check_section(section, spec, spec.article_of(section.get("t_fragment")), findings)
    if notice.invalid_keys and "" in section.values:
        _keep_required_lines(notice, findings)
    parts = [
        sections.check_section(child, spec.sections[child.name], None, findings, section)
        for child in section.sections
        if child.name in spec.sections
    ]
    if spec.provisional:  # an unknown section is then only a warning, which must not hide what is inside
        for child in section.sections:
            if child.name not in spec.sections:
                sections.check_uncovered_section(child, findings)
    is_bare_contour = spec.role is Role.CONTOUR and not parts
    if is_bare_contour and section.get("t_action") == "SUPPRESS" and section.get(_POINT_COUNT) == "0":
        findings[:] = [each for each in findings if each.key != _POINT_COUNT]  # it truly counts the points left out
    findings += [sections.finding_for_fault(fault, section) for fault in _check_conditions(_facts_of(notice))]
    findings += compare_values(notice, spec, parts, administration)
    return notice


def _keep_required_lines(notice: CheckedSection, findings: list[Finding]) -> None:
    """Withdraw the offer to remove an empty line, where a condition needs its key."""
    facts = _facts_of(notice)
    required: set[str] = set()
    for condition in facts.conditions_met():
        required.update(condition.require)
        if not any(all(map(facts.is_given, group)) for group in condition.one_of):  # no choice is made, so all count
            required.update(*condition.one_of)
    for found in findings:
        if found.code == "empty-value" and dictionary_name(found.key or "") in required:
            found.fix = None


def _check_unknown_type(notice: Section, type_name: str | None, findings: list[Finding]) -> str | None:
    """Add the finding for a type that is missing or does not exist. Give the type that was plainly meant, if any."""
    if type_name is None:
        message = Message("{name} is missing", name=_TYPE)
        findings.append(finding("missing-key", message, _name_the_types(), key=_TYPE, at=notice._origin.place))
        return None
    if type_name in ("", *NOT_A_NUMBER):  # an empty one has its finding
        return None
    from converter.validation.advice import guess_type

    message = Message("{key} is {value}, which is no notice type", key=_TYPE, value=quoted(type_name))
    if likely := guess_type(type_name, notice):
        advice = Message("did you mean {type}? The notice is checked as one", type=likely)
        fix = fix_by_setting({_TYPE: likely}, own_key=_TYPE)
    else:
        advice, fix = _name_the_types(), None
    findings.append(finding_at_type(notice, "bad-code", message, advice, fix=fix))
    return likely


def _name_the_types() -> Message:
    names = [spec.name for spec in notice_types.covered_types() if spec.is_ge06 or spec.role is Role.REQUEST]
    return Message("the types of GE06 broadcasting are {types}", types=all_of(names))


def check_accepted_under_ge06(notice: Section, type_name: str, administration: str) -> Iterator[Finding]:
    known = notice_types.other_type(type_name)
    if not known or not known.under_ge06:
        return
    if (fragment := notice.get("t_fragment", "")) in _GE06_FRAGMENTS:
        message = Message("{type} is not accepted for {fragment}", type=type_name, fragment=fragment)
        yield finding_at_type(notice, "wrong-notice-type", message, known.under_ge06)
    elif _is_in_ge06_band_and_area(notice, administration):
        message = Message("{type} is not for a station in a GE06 band in the planning area", type=type_name)
        yield finding_at_type(notice, "wrong-notice-type", message, known.under_ge06, severity="warning")


def _is_in_ge06_band_and_area(notice: Section, administration: str) -> bool:
    area = notice.get("t_ctry") or administration
    frequency = notice.get("t_freq_assgn") or notice.get("t_trg_freq_assgn") or ""
    if area not in symbols() or not symbols()[area].in_planning_area or not is_number(frequency):
        return False
    bands = (*GE06_BANDS, MOROCCO_BAND) if area == MOROCCO else GE06_BANDS
    return any(low <= Decimal(frequency) <= high for low, high in bands)


def check_nesting(section: Section) -> Iterator[Finding]:
    """Find a top-level section within another. Only XML and JSON can nest like this; in text it is broken nesting."""
    for child in section.sections:
        if child.name in TOP_LEVEL:
            message = Message("<{section}> stands inside <{parent}>", section=child.name, parent=section.name)
            advice = Message("move it to the top level")
            yield finding("misplaced-section", message, advice, key=child.name, at=child._origin.place)
        if child.sections:
            yield from check_nesting(child)


def check_sites(section: Section) -> Iterator[Finding]:
    """Find each site, or point of a contour, that lies outside its country, in a notice of any type.

    A sub-section with a t_ctry of its own, such as a receiving station, is a site too.
    """
    area = section.get("t_ctry")
    if area and has_outline(area):
        is_contour = notice_types.role_of(section) is Role.CONTOUR
        sites, reach = (section.find_all("POINT"), CONTOUR_KM) if is_contour else ([section], NEAR_KM)
        for site in sites:
            point = position(site)
            if point and (distance := km_outside(area, point)) > reach:
                yield _outside_area(site, point, area, distance, reach)
    for child in section.sections:
        if child.name not in TABLES:
            yield from check_sites(child)


def _outside_area(site: Section, point: Point, area: str, distance: float, reach: int) -> Finding:
    from converter.validation.advice import Advice, advise_signs_or_swap

    where = f"{site['t_long']} {site['t_lat']}"
    if site.name == "POINT":
        message = Message("the point {position} is {km:,.0f} km outside {area}", position=where, km=distance, area=area)
    else:
        message = Message("the site {position} is {km:,.0f} km outside {area}", position=where, km=distance, area=area)
    advice = advise_signs_or_swap(point, area, _COORDINATES, reach)
    advice = advice or Advice(Message("check the coordinates and t_ctry"))
    key = advice.fix.edits[0].name if advice.fix else "t_long"
    at = site._origin.place_of(site.keys.index(key))
    return finding("outside-area", message, advice.help, key=key, value=site[key], at=at, fix=advice.fix)


def finding_at_type(
    notice: Section, code: str, message: Text, advice: Text, *, severity: Severity | None = None, fix: Fix | None = None
) -> Finding:
    """A finding that points at the value of t_notice_type."""
    at = notice._origin.place_of(notice.keys.index(_TYPE))
    return finding(code, message, advice, key=_TYPE, value=notice[_TYPE], at=at, severity=severity, fix=fix)


# The conditions of a notice's type, such as those of `spec/data/conditions.toml`


class _Facts(NamedTuple):
    """All that the conditions ask of a notice. Most notices of a file have the same facts, and so the same faults.

    A key that is empty or misspelled has its finding. It triggers no condition, and is not missing either.
    """

    spec: SectionSpec
    members: CheckedMembers
    values: tuple[str | None, ...]  # of the keys in `_tested_keys`
    empty: frozenset[str]

    def value_of(self, name: str) -> str | None:
        return self.values[_tested_keys(self.spec).index(name)]

    def is_given(self, name: str) -> bool:
        return (name in self.members.indexes or name in self.members.sections) and name not in self.empty

    def is_missing(self, name: str) -> bool:
        return not (self.is_given(name) or name in self.empty or name in self.members.misspelled)

    def conditions_met(self) -> Iterator[Condition]:
        for condition in self.spec.conditions:
            if all(self._passes(name, test) for name, test in condition.when.items()):
                yield condition

    def _passes(self, name: str, test: list[str] | bool) -> bool:
        return self.value_of(name) in test if isinstance(test, list) else self.is_given(name) == test


def _facts_of(notice: CheckedSection) -> _Facts:
    values = tuple([notice.valid_value(name) for name in _tested_keys(notice.spec)])
    empty = NO_KEYS
    if notice.invalid_keys:
        lines = zip(notice.members.names, notice.section.values, strict=True)
        empty = frozenset(name for name, value in lines if not value)
    return _Facts(notice.spec, notice.members, values, empty)


@cache
def _tested_keys(spec: SectionSpec) -> list[str]:
    """The keys whose value matters to some condition."""
    conditions = spec.conditions
    tested = {key for each in conditions for key, test in each.when.items() if isinstance(test, list)}
    return sorted(tested | {key for each in conditions for key in each.codes})


@lru_cache(maxsize=1024)
def _check_conditions(facts: _Facts) -> list[MemberFault]:
    by_key: dict[str | None, MemberFault] = {}  # two conditions may object to one key; an error prevails
    for condition in facts.conditions_met():
        for fault in _check_condition(condition, facts):
            earlier = by_key.setdefault(fault.finding.key, fault)
            if fault.finding.severity == "error" and earlier.finding.severity != "error":
                by_key[fault.finding.key] = fault
    return list(by_key.values())


def _check_condition(condition: Condition, facts: _Facts) -> Iterator[MemberFault]:
    for name in filter(facts.is_missing, condition.require):
        yield MemberFault(missing_member(facts.spec, name, condition))
    if condition.one_of and all(any(map(facts.is_missing, group)) for group in condition.one_of):
        most_complete = max(condition.one_of, key=lambda group: sum(not facts.is_missing(name) for name in group))
        found = missing_member(facts.spec, next(filter(facts.is_missing, most_complete)), condition)
        found.help = Message("give {choices}", choices=condition.choices())
        yield MemberFault(found)
    for name in filter(facts.is_given, condition.forbid):
        yield _forbidden(name, condition, facts)
    for name, codes in condition.codes.items():
        if (value := facts.value_of(name)) is not None and value not in codes:
            yield _wrong_code(name, value, condition, facts)


def _forbidden(name: str, condition: Condition, facts: _Facts) -> MemberFault:
    members, cause = facts.members, condition.cause(name)
    is_key = name in members.indexes
    shown = name if is_key else f"<{name}>"
    if condition.severity == "error":
        code, message = "forbidden-key", Message("{name} must not be given, because {cause}", name=shown, cause=cause)
    else:
        code, message = "needless-key", Message("{name} is not called for, because {cause}", name=shown, cause=cause)
    advice = Message("remove it, or correct the other key")
    found = finding(code, message, advice, key=name, value=name, source=condition.source or facts.spec.source)
    if [*members.names, *members.sections].count(name) == 1:  # an edit cannot reach the others
        written = members.keys[members.indexes[name]] if is_key else name
        found.fix = fix_by_removing(written, is_section=not is_key)
    if is_key:
        return MemberFault(found, members.indexes[name])
    return MemberFault(found, section_index=members.sections.index(name))


def _wrong_code(name: str, value: str, condition: Condition, facts: _Facts) -> MemberFault:
    message = Message(
        "{key} is {value}, which does not go with the rest: {cause}", key=name, value=value, cause=condition.cause()
    )
    advice = Message("allowed: {values}", values=one_of(condition.codes[name]))
    source = condition.source or facts.spec.source
    found = finding("bad-code", message, advice, key=name, value=value, severity=condition.severity, source=source)
    return MemberFault(found, facts.members.indexes[name])
