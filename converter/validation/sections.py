"""Checking a section's members and values, and keeping what is valid for the rules that compare values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from converter.model.finding import Finding, Fix, fix_by_removing, placed
from converter.model.messages import Message, Text
from converter.model.names import AZIMUTHS, split_azimuth
from converter.model.places import Place
from converter.model.section import Section
from converter.model.tree import walk
from converter.spec.codes import finding
from converter.spec.keys import ALIASES, Key
from converter.spec.notice_types import SectionSpec
from converter.validation.members import CheckedMembers, MemberFault, check_members, check_uncovered_members

NO_KEYS: frozenset[str] = frozenset()


@dataclass(slots=True, eq=False, repr=False)
class CheckedSection:
    """A section after its own checks. A rule that compares values skips those that already have an error."""

    section: Section
    spec: SectionSpec
    members: CheckedMembers
    invalid_keys: frozenset[str]  # with an error in a value, or given twice

    def has(self, name: str) -> bool:
        return name in self.members.indexes

    def valid_value(self, name: str) -> str | None:
        """The value of a key, if it is there and has no error."""
        index = self.members.indexes.get(name)
        return None if index is None or name in self.invalid_keys else self.section.values[index]

    def valid_table_values(self) -> tuple[Sequence[str], bool]:
        """The values of a table that have no error and a proper azimuth; and whether they cover every azimuth."""
        section = self.section
        if not self.invalid_keys and not self.members.faults:
            return section.values, True
        lines = zip(section.items(), self.members.names, self.members.verdicts.results(section.values), strict=True)
        valid = [
            (key, value)
            for (key, value), name, verdict in lines
            if name and split_azimuth(key)[1] in AZIMUTHS and not (verdict and verdict.severity == "error")
        ]
        return [value for _, value in valid], len(dict(valid)) == len(AZIMUTHS)

    def place_of(self, name: str) -> Place:
        return self.section._origin.place_of(self.members.indexes[name]) if self.has(name) else None

    def finding_at(
        self, name: str, code: str, message: Text, advice: Text, *, source: Text = "", fix: Fix | None = None
    ) -> Finding:
        """A finding that points at a key's value."""
        index = self.members.indexes[name]
        key, value = self.section.keys[index], self.section.values[index]
        return finding(code, message, advice, key=key, value=value, at=self.place_of(name), source=source, fix=fix)


def check_section(
    section: Section, spec: SectionSpec, article: int | None, findings: list[Finding], parent: Section | None = None
) -> CheckedSection:
    """Add the findings about a section's members and values, but not about what its sub-sections hold."""
    children = tuple([child.name for child in section.sections]) if section.sections else ()
    members = check_members(spec, article, section.keys, children)
    invalid_keys = NO_KEYS
    if members.faults or members.verdicts.any(section.values):
        found = list(_findings(section, members, (parent or section).get("t_ctry")))
        findings += [each for each, _ in found]
        invalid_keys = frozenset(name for each, name in found if each.severity == "error")
    return CheckedSection(section, spec, members, invalid_keys)


def check_uncovered_section(top: Section, findings: list[Finding]) -> None:
    """Add the findings about a section that the spec does not describe, and about all within it."""
    for section in walk(top):
        members = check_uncovered_members(section.name, section.keys)
        if members.faults or members.verdicts.any(section.values):
            findings += [each for each, _ in _findings(section, members, section.get("t_ctry"))]


def _findings(section: Section, members: CheckedMembers, area: str | None) -> Iterator[tuple[Finding, str]]:
    """Each finding, with the dictionary name of its key."""
    for fault in members.faults:
        name = fault.finding.key if fault.key_index is None else members.names[fault.key_index]
        yield finding_for_fault(fault, section), name or ""
    filled = {key for key, value in section.items() if value} if "" in section.values else NO_KEYS
    for index, verdict in enumerate(members.verdicts.results(section.values)):
        if verdict:
            found = finding_for_value(verdict, members.limits[index], section, index, area)
            key = section.keys[index]
            if found.code == "empty-value" and (key in members.optional or key in filled):
                found.fix = fix_by_removing(key)
            yield found, members.names[index]


def finding_for_fault(fault: MemberFault, section: Section) -> Finding:
    """Apply a remembered fault to one of the sections that have it."""
    if fault.section_index is not None:
        return placed(fault.finding, section.sections[fault.section_index]._origin.place)
    found = placed(fault.finding, section._origin.place_of(fault.key_index))
    if fault.key_index is not None:
        key, value = section.keys[fault.key_index], section.values[fault.key_index]
        if key in ALIASES:
            found.key = key
        if fault.repeated_index is not None and section.values[fault.repeated_index] == value:
            found.fix = fix_by_removing(key)
    return found


def finding_for_value(verdict: Finding, limits: Key | None, section: Section, index: int, area: str | None) -> Finding:
    """Apply a remembered verdict to one line. `area` is the t_ctry that the section lies in."""
    from converter.validation.advice import improve_advice  # a file without faults is spared the import

    assert isinstance(verdict.message, Message)
    key = section.keys[index]
    found = placed(verdict, section._origin.place_of(index))
    found.key, found.message = split_azimuth(key)[0], verdict.message.with_arguments(key=key[:60])
    if limits:
        improve_advice(found, limits, section, index, area)
    return found
