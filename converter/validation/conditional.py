"""The conditions of a notice's type, such as those of `spec/data/conditions.toml`, applied to the notice."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from converter.model.finding import Finding, fix_by_removing
from converter.model.messages import Message, one_of
from converter.spec.codes import finding
from converter.spec.conditions import Condition
from converter.spec.notice_types import SectionSpec
from converter.validation.members import CheckedMembers, MemberFault, missing_member
from converter.validation.sections import NO_KEYS, CheckedSection, finding_for_fault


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


def check_conditions(notice: CheckedSection) -> list[Finding]:
    return [finding_for_fault(fault, notice.section) for fault in _faults(_facts_of(notice))]


def required_names(notice: CheckedSection) -> set[str]:
    """The keys and sections that the conditions ask of this notice. Of a choice not yet made, all count."""
    facts = _facts_of(notice)
    required: set[str] = set()
    for condition in facts.conditions_met():
        required.update(condition.require)
        if not any(all(map(facts.is_given, group)) for group in condition.one_of):
            required.update(*condition.one_of)
    return required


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
def _faults(facts: _Facts) -> list[MemberFault]:
    by_key: dict[str | None, MemberFault] = {}  # two conditions may object to one key; an error prevails
    for condition in facts.conditions_met():
        for fault in _check_condition(condition, facts):
            earlier = by_key.setdefault(fault.finding.key, fault)
            if fault.finding.severity == "error" and earlier.finding.severity != "error":
                by_key[fault.finding.key] = fault
    return list(by_key.values())


def _check_condition(condition: Condition, facts: _Facts) -> Iterator[MemberFault]:
    for name in filter(facts.is_missing, condition.require):
        yield MemberFault(_missing(name, condition, facts))
    if condition.one_of and all(any(map(facts.is_missing, group)) for group in condition.one_of):
        most_complete = max(condition.one_of, key=lambda group: sum(not facts.is_missing(name) for name in group))
        found = _missing(next(filter(facts.is_missing, most_complete)), condition, facts)
        found.help = Message("give {choices}", choices=condition.choices())
        yield MemberFault(found)
    for name in filter(facts.is_given, condition.forbid):
        yield _forbidden(name, condition, facts)
    for name, codes in condition.codes.items():
        if (value := facts.value_of(name)) is not None and value not in codes:
            yield _wrong_code(name, value, condition, facts)


def _missing(name: str, condition: Condition, facts: _Facts) -> Finding:
    return missing_member(facts.spec, name, condition.cause(), condition.severity, condition.source)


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
