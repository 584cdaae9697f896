"""Checking a section's members and values, and keeping what is sound for the rules that compare values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from converter.model.finding import Finding, placed
from converter.model.names import AZIMUTHS, split_azimuth
from converter.model.section import Section
from converter.model.tree import walk
from converter.spec.keys import ALIASES, Key
from converter.spec.notice_types import SectionSpec
from converter.validation.members import CheckedMembers, MemberFault, members_of, members_of_other


@dataclass(slots=True, eq=False, repr=False)
class Checked:
    """A section after its own checks. A rule that compares values skips those that already have an error."""

    section: Section
    spec: SectionSpec
    members: CheckedMembers
    invalid_keys: frozenset[str]  # keys with an error in a value, or given twice

    def valid_value(self, name: str) -> str | None:
        """The value of a key, if it is there and has no error."""
        index = self.members.indexes.get(name)
        return None if index is None or name in self.invalid_keys else self.section.values[index]

    def table(self) -> tuple[Sequence[str], bool]:
        """The values of a table that have no error and a proper azimuth; and whether they cover every azimuth."""
        section = self.section
        if not self.invalid_keys and not self.members.faults:
            return section.values, True
        lines = zip(section.items(), self.members.names, self.members.verdicts.results(section.values), strict=True)
        sound = [
            (key, value)
            for (key, value), name, verdict in lines
            if name and split_azimuth(key)[1] in AZIMUTHS and not (verdict and verdict.severity == "error")
        ]
        return [value for _, value in sound], len(dict(sound)) == len(AZIMUTHS)

    def has(self, name: str) -> bool:
        return name in self.members.indexes

    def at(self, name: str, found: Finding) -> Finding:
        """A finding placed at a key's value."""
        index = self.members.indexes[name]
        found.key, found.value = self.section.keys[index], self.section.values[index]
        return placed(found, self.section._origin.place_of(index))


_NONE: frozenset[str] = frozenset()


def check_section(
    section: Section, spec: SectionSpec, article: int | None, findings: list[Finding], parent: Section | None = None
) -> Checked:
    members = members_of(
        spec, article, section.keys, tuple([child.name for child in section.sections]) if section.sections else ()
    )
    invalid_keys = _NONE
    if members.faults or members.verdicts.any(section.values):
        found = list(_findings(section, members, (parent or section).get("t_ctry")))
        findings += [each for each, _ in found]
        invalid_keys = frozenset(name for each, name in found if each.severity == "error")
    return Checked(section, spec, members, invalid_keys)


def check_other(top: Section, findings: list[Finding]) -> None:
    for section in walk(top):
        members = members_of_other(section.name, section.keys)
        if members.faults or members.verdicts.any(section.values):
            findings += [each for each, _ in _findings(section, members, section.get("t_ctry"))]


def _findings(section: Section, members: CheckedMembers, area: str | None) -> Iterator[tuple[Finding, str]]:
    """Each finding, with the dictionary name of its key."""
    for fault in members.faults:
        yield (
            located(fault, section),
            fault.finding.key or "" if fault.key_index is None else members.names[fault.key_index],
        )
    for index, verdict in enumerate(members.verdicts.results(section.values)):
        if verdict:
            found = placed(verdict, section._origin.place_of(index))
            key = section.keys[index]
            found.key, found.message = split_azimuth(key)[0], f"{key[:60]}{verdict.message}"
            if limits := members.limits[index]:
                advise(found, limits, section, index, area)
            yield found, members.names[index]


def advise(found: Finding, key: Key, section: Section, index: int, area: str | None) -> None:
    from converter.validation import advice  # a sound file is spared the import

    advice.advise(found, key, section, index, area)


def located(fault: MemberFault, section: Section) -> Finding:
    if fault.section_index is not None:
        return placed(fault.finding, section.sections[fault.section_index]._origin.place)
    found = placed(fault.finding, section._origin.place_of(fault.key_index))
    if fault.key_index is not None and section.keys[fault.key_index] in ALIASES:
        found.key = section.keys[fault.key_index]
    return found
