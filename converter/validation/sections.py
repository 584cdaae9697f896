"""Checking a section's members, which are its keys and sub-sections, and then its values.

The rules about members look at names alone, so their result is reused for each section with the same names.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from converter.model.finding import Edit, Finding, Fix, fix_by_removing, fix_by_renaming, placed
from converter.model.kinds import Kind
from converter.model.memo import Memos
from converter.model.messages import Message, Plural, Text, all_of, quoted, sentences
from converter.model.names import AZIMUTHS, NOTICE, TOP_LEVEL, is_itu_key, split_azimuth, upper, with_azimuth
from converter.model.places import Place
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import walk
from converter.spec.codes import finding
from converter.spec.files import nearest
from converter.spec.keys import ALIASES, KEYS, Key, dictionary_name
from converter.spec.notice_types import SECTIONS, Condition, NoticeType, SectionSpec, form_only, repeats
from converter.validation.values import Verdicts, verdicts

NO_KEYS: frozenset[str] = frozenset()
_ANY_TEXT = Key("", Kind.TEXT, "")
_NO_VERDICTS = Verdicts(lambda _: None)
_SUGGESTIONS_UP_TO = 300  # members of one section; no person typed a larger one, and a suggestion takes a millisecond
_AZIMUTHS_SHOWN = 8
# A unit, the sea as a height's base, or a word such as "min" at the end of a key is no slip of the finger.
_MEANING_AT_END = r"(_(db[a-z]*|[km]?w|[kmg]?hz|k?m|ft|feet|deg|am?sl|msl|nn)|min|max|avg|mean)$"


class MemberFault(NamedTuple):
    """A finding without a place yet. It is about the key or sub-section at an index, or else the section itself."""

    finding: Finding
    key_index: int | None = None
    section_index: int | None = None
    repeated_index: int | None = None  # of the earlier line that has the same key
    advises_removal: bool = False  # of an unknown section, which is right only if nothing in it is needed


@dataclass(slots=True, eq=False, repr=False)
class CheckedMembers:
    """What holds for every section with these keys and sub-sections, whatever its values."""

    keys: tuple[str, ...]
    sections: tuple[str, ...]
    faults: list[MemberFault]
    names: list[str]  # each key's name in the dictionary; "" where it is out of place
    indexes: dict[str, int]  # where each of those first stands
    limits: list[Key | None]  # what each value is held to
    verdicts: Memos[Finding | None]
    optional: set[str]  # the keys that the section can do without, unless a condition asks for them
    misspelled: set[str]  # names that an unknown one most likely stands for, and that are so not missing too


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
    members = _check_members(spec, article, section.keys, children)
    invalid_keys = NO_KEYS
    if members.faults or members.verdicts.any(section.values):
        found = list(_list_findings(section, members, (parent or section).get("t_ctry")))
        findings += [each for each, _ in found]
        invalid_keys = frozenset(name for each, name in found if each.severity == "error")
    return CheckedSection(section, spec, members, invalid_keys)


def check_uncovered_section(top: Section, findings: list[Finding]) -> None:
    """Add the findings about a section that the spec does not describe, and about all within it."""
    for section in walk(top):
        members = _check_uncovered_members(section.name, section.keys)
        if members.faults or members.verdicts.any(section.values):
            findings += [each for each, _ in _list_findings(section, members, section.get("t_ctry"))]


def _list_findings(section: Section, members: CheckedMembers, area: str | None) -> Iterator[tuple[Finding, str]]:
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
            found.fix = found.fix and found.fix.at_line(section.keys, index)
            yield found, members.names[index]


def finding_for_fault(fault: MemberFault, section: Section) -> Finding:
    """Apply a remembered fault to one of the sections that have it."""
    if fault.section_index is not None:
        child = section.sections[fault.section_index]
        found = placed(fault.finding, child._origin.place)
        if fault.advises_removal and _holds_data_of_notice(child, section):
            found.help, found.fix = Message("it holds data of the notice, so check where its tags stand"), None
        return found
    found = placed(fault.finding, section._origin.place_of(fault.key_index))
    if fault.key_index is not None:
        key, value = section.keys[fault.key_index], section.values[fault.key_index]
        if key in ALIASES:
            found.key = key
        if fault.repeated_index is not None and section.values[fault.repeated_index] == value:
            found.fix = fix_by_removing(key)
        found.fix = found.fix and found.fix.at_line(section.keys, fault.key_index)
    return found


def _holds_data_of_notice(child: Section, parent: Section) -> bool:
    """Whether an unknown section may be a needed one, or may wrap needed data, with only its tags misplaced."""
    if child.name in SECTIONS and parent.name != NOTICE:
        return True
    has_known_keys = child.name not in SECTIONS and any(dictionary_name(key) in KEYS for key in child.keys)
    return has_known_keys or any(_holds_data_of_notice(inner, child) for inner in child.sections)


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


@lru_cache(maxsize=512)
def _check_members(
    spec: SectionSpec, article: int | None, keys: tuple[str, ...], sections: tuple[str, ...]
) -> CheckedMembers:
    """Check the names in HEAD, TAIL or a section of a covered type."""
    check = _MemberCheck(spec, article, keys, sections)
    faults = [*check.check_keys(), *check.check_sections()]
    faults += check.check_azimuths() if spec.table else check.check_mandatory()
    names = check.names
    limits = [check.limits_of(key, name) for key, name in zip(keys, names, strict=True)]
    memos = Memos([verdicts(key, provisional=spec.provisional) if key else _NO_VERDICTS for key in limits])
    optional = {key for key, name in zip(keys, names, strict=True) if check.is_optional(name)}
    indexes = _first_indexes(names)
    return CheckedMembers(keys, sections, faults, names, indexes, limits, memos, optional, check.misspelled)


@lru_cache(maxsize=512)
def _check_uncovered_members(section: str, keys: tuple[str, ...]) -> CheckedMembers:
    """Check the keys in a section of any other type, by the rules that hold everywhere."""
    faults = []
    first = _first_indexes(keys)
    for index, key in enumerate(keys):
        may_repeat = repeats(key, section, None) or key == "t_adm"  # lists of administrations go by several names
        if not is_itu_key(key):
            found, _ = _ignored_key(key, len(keys))
            faults.append(MemberFault(found, index))
        elif first[key] < index and not may_repeat:
            faults.append(_duplicate_key(keys, index, first[key]))
    names = [dictionary_name(key) for key in keys]
    limits = [_limits_in_any_service(name) for name in names]
    memos = Memos([verdicts(key, provisional=False) for key in limits])
    optional = {key for key in keys if not is_itu_key(key)}
    return CheckedMembers(keys, (), faults, names, _first_indexes(names), [*limits], memos, optional, set())


class _MemberCheck:
    """The keys are checked first, since the later checks need `names` and `misspelled`."""

    def __init__(
        self, spec: SectionSpec, article: int | None, keys: tuple[str, ...], sections: tuple[str, ...]
    ) -> None:
        self._spec, self._article, self._keys, self._sections = spec, article, keys, sections
        self._present = {*map(dictionary_name, filter(is_itu_key, keys)), *sections}  # a key is never a section
        self._may_suggest = len(keys) + len(sections) <= _SUGGESTIONS_UP_TO
        self.names = [""] * len(keys)
        self.misspelled: set[str] = set()

    def check_keys(self) -> Iterator[MemberFault]:
        spec = self._spec
        first: dict[str, int] = {}
        unknown: set[str] = set()
        for index, key in enumerate(self._keys):
            name, has_azimuth = dictionary_name(key), split_azimuth(key)[1] is not None
            if not is_itu_key(key):
                yield MemberFault(self._ignored_key(key), index)
            elif name not in spec.keys or (has_azimuth and not spec.table):
                if name not in unknown:  # once for a whole table
                    yield MemberFault(self._unknown_key(split_azimuth(key)[0], name), index)
                unknown.add(name)
            elif not self._takes(name):
                message = Message(
                    "{key} must not be given under Article {article}", key=key, article=str(self._article)
                )
                advice = Message("remove it, or correct t_fragment")
                yield MemberFault(self._finding("forbidden-key", message, advice, key, fix_by_removing(key)), index)
            else:
                self.names[index] = name
                if name in first and not spec.table and not spec.keys[name].repeats:
                    yield _duplicate_key(self._keys, index, first[name])
                first.setdefault(name, index)

    def check_sections(self) -> Iterator[MemberFault]:
        known = self._spec.sections
        seen = set()
        for index, name in enumerate(self._sections):
            if name not in known and name not in seen:
                yield self._unknown_section(name, index)
            elif name in known and name in seen and not known[name].repeats:
                message, advice = Message("<{section}> is given twice", section=name), Message("join the two")
                yield MemberFault(self._finding("duplicate-section", message, advice, name), section_index=index)
            seen.add(name)

    def check_mandatory(self) -> Iterator[MemberFault]:
        for name in self._spec.with_presence("X", self._article):
            if name not in self._present and name not in self.misspelled:
                yield MemberFault(missing_member(self._spec, name))

    def check_azimuths(self) -> Iterator[MemberFault]:
        (name,) = self._spec.keys
        if name in self.misspelled:
            return
        azimuths = {index: split_azimuth(key)[1] for index, key in enumerate(self._keys) if self.names[index]}
        counts = Counter(azimuths.values())
        if not (message := _describe_azimuths(self._spec.name, counts)):
            return
        advice = Message("give {key} once for each of @azm000, @azm010 ... @azm350", key=name)
        odd = [index for index, azimuth in azimuths.items() if counts[azimuth] > 1 or azimuth not in AZIMUTHS]
        has_one_line_too_many = len(azimuths) == len(AZIMUTHS) + 1 and counts.keys() == set(AZIMUTHS)
        found = self._finding("bad-azimuths", message, advice, name)
        yield MemberFault(found, max(odd, default=None), repeated_index=odd[0] if has_one_line_too_many else None)

    def limits_of(self, key: str, name: str) -> Key | None:
        """A key that is out of place has its error, so its value gets none. A mere warning spares the value nothing."""
        if name:
            return self._spec.keys[name]
        return None if is_itu_key(key) and not self._spec.provisional else _limits_in_any_service(dictionary_name(key))

    def is_optional(self, name: str) -> bool:
        if not name:
            return True
        key = self._spec.keys[name]
        presences = key.presence if self._article is None else [self._spec.presence_of(key, self._article)]
        # Only a notice has conditions to say when a "+" key is needed.
        return "X" not in presences and ("+" not in presences or isinstance(self._spec, NoticeType))

    def _takes(self, name: str) -> bool:
        member = self._spec.keys.get(name) or self._spec.sections.get(name)
        return member is not None and self._spec.presence_of(member, self._article) != "-"

    def _ignored_key(self, key: str) -> Finding:
        found, likely = _ignored_key(key, len(self._keys))
        # A sign before the name, as in `; t_polar`, was put there to switch the line off.
        if likely and key[:1].isalpha() and _is_safe_to_rename(f"t_{key.lower()}", likely, KEYS):
            found.fix = self._fix_by_renaming_keys([key] * self._keys.count(key), likely)
        return found

    def _unknown_key(self, written: str, name: str) -> Finding:
        spec, fix = self._spec, None
        spellings = {spelling for key in spec.keys.values() for spelling in (key.name, key.usual_name)}
        home = next((section.name for section in spec.sections.values() if name in section.keys), None)
        if name in spec.keys:
            advice = Message("it takes no azimuth")
        elif home:
            advice = Message("it belongs in <{section}>", section=home)
            self.misspelled.add(home)
        elif likely := self._nearest(written, spellings):
            advice = Message("did you mean {name}?", name=likely)
            if name not in KEYS or spec.table:
                self.misspelled.add(dictionary_name(likely))
            if _is_safe_to_rename(written, likely, spellings):
                fix = self._fix_by_renaming_keys([key for key in self._keys if dictionary_name(key) == name], likely)
        else:
            advice = Suggestion("`enotice explain {name}` lists the keys", name=spec.name)
        if isinstance(spec, NoticeType):
            message = Message("{key} is not a key of a {type} notice", key=quoted(written), type=spec.name)
        else:
            message = Message("{key} is not a key of <{section}>", key=quoted(written), section=spec.name)
        return self._finding("unknown-key", message, advice, written, fix)

    def _fix_by_renaming_keys(self, keys: list[str], new_name: str) -> Fix | None:
        """Rename the one line of a key, or in a table each azimuth; unless that would only bring another fault."""
        azimuths = [split_azimuth(key)[1] for key in keys]
        new_keys = [with_azimuth(new_name, azimuth) for azimuth in azimuths]
        if self._spec.table:
            fits = None not in azimuths and len(set(keys)) == len(keys) and set(new_keys).isdisjoint(self._keys)
        else:
            fits = azimuths == [None] and dictionary_name(new_name) not in self._present
        if not fits or not self._takes(dictionary_name(new_name)):
            return None
        edits = tuple(Edit("rename", old, new) for old, new in zip(keys, new_keys, strict=True))
        return fix_by_renaming(keys[0], new_name)._replace(edits=edits)

    def _unknown_section(self, name: str, index: int) -> MemberFault:
        spec, fix = self._spec, None
        # An edit reaches one section only. A NOTICE within another is to be moved, not removed.
        may_edit = self._may_suggest and self._sections.count(name) == 1 and name not in TOP_LEVEL
        if likely := self._nearest(name, spec.sections):
            self.misspelled.add(likely)
            advice = Message("did you mean <{section}>?", section=likely)
            has_room = self._takes(likely) and (likely not in self._present or spec.sections[likely].repeats)
            if may_edit and has_room and _is_safe_to_rename(name, likely, spec.sections):
                fix = fix_by_renaming(name, likely, is_section=True)
        else:
            advice = Message("remove it")
            if may_edit:
                fix = fix_by_removing(name, is_section=True)
        if isinstance(spec, NoticeType):
            message = Message("<{section}> is not a section of a {type} notice", section=name[:60], type=spec.name)
        else:
            message = Message("<{section}> is not a section of <{parent}>", section=name[:60], parent=spec.name)
        found = self._finding("unknown-section", message, advice, name, fix)
        return MemberFault(found, section_index=index, advises_removal=not likely)

    def _nearest(self, written: str, known: Collection[str]) -> str | None:
        """The nearest known spelling; by preference of a member that is not there yet."""
        if not self._may_suggest:
            return None
        absent = [spelling for spelling in known if dictionary_name(spelling) not in self._present]
        return nearest(written, absent) or nearest(written, known)

    def _finding(self, code: str, message: Text, advice: Text, key: str, fix: Fix | None = None) -> Finding:
        severity, source = self._spec.severity, self._spec.source
        return finding(code, message, advice, key=key, value=key, severity=severity, source=source, fix=fix)


def missing_member(spec: SectionSpec, name: str, condition: Condition | None = None) -> Finding:
    """The finding for a key or sub-section that is needed: always, or by a condition."""
    member = spec.members()[name]
    if isinstance(member, Key):
        is_any_text = member.kind is Kind.TEXT and not member.length
        code, shown, description = "missing-key", name, KEYS[name].allowed() if is_any_text else member.allowed()
    else:
        code, shown, description = "missing-section", f"<{name}>", member.holds or member.about
    message = Message("{name} is missing", name=shown)
    if condition and (cause := condition.cause()):
        message = Message("{name} is missing, and is needed because {cause}", name=shown, cause=cause)
    advice = Message("add it: {description}", description=description)
    rule = condition or spec
    return finding(code, message, advice, key=name, severity=rule.severity, source=rule.source or spec.source)


def _ignored_key(key: str, key_count: int) -> tuple[Finding, str | None]:
    """The finding for a key without ITU's prefix, and the key that was likely meant."""
    likely, advice = None, Message("ITU's keys begin with t_")
    if upper(key) in SECTIONS:
        advice = Message("<{section}> is a section, with keys of its own", section=upper(key))
    elif key_count <= _SUGGESTIONS_UP_TO and (likely := nearest(f"t_{key.lower()}", KEYS)):
        advice = Message("did you mean {name}?", name=likely)
    message = Message("ITU ignores the key {key}", key=quoted(key))
    return finding("ignored-key", message, advice, key=key, value=key), likely


def _duplicate_key(keys: tuple[str, ...], index: int, first_index: int) -> MemberFault:
    key, first = keys[index], keys[first_index]
    message = Message("{key} is given twice", key=key)
    if key != first:
        message = Message("{key} is the same key as {other_key}", key=key, other_key=first)
    found = finding("duplicate-key", message, Message("keep one"), key=split_azimuth(key)[0], value=key)
    return MemberFault(found, index, repeated_index=first_index)


def _describe_azimuths(table: str, counts: Counter[int | None]) -> Text:
    """What is wrong with a table that has each azimuth so many times; empty if nothing is."""
    lacking = [azimuth for azimuth in AZIMUTHS if azimuth not in counts]
    repeated = [azimuth for azimuth in counts if azimuth in AZIMUTHS and counts[azimuth] > 1]
    foreign = [azimuth for azimuth in counts if azimuth is not None and azimuth not in AZIMUTHS]
    problems = []
    if len(lacking) == len(AZIMUTHS):
        problems.append(Message("<{table}> lacks every azimuth", table=table))
    elif lacking:
        problems.append(
            Plural(
                "<{table}> lacks azimuth {azimuths}",
                "<{table}> lacks azimuths {azimuths}",
                len(lacking),
                table=table,
                azimuths=_list_azimuths(lacking),
            )
        )
    if len(repeated) == len(AZIMUTHS):
        problems.append(Message("<{table}> repeats every azimuth", table=table))
    elif repeated:
        problems.append(
            Plural(
                "<{table}> repeats azimuth {azimuths}",
                "<{table}> repeats azimuths {azimuths}",
                len(repeated),
                table=table,
                azimuths=_list_azimuths(repeated),
            )
        )
    if foreign:
        problems.append(
            Plural(
                "<{table}> must not have azimuth {azimuths}",
                "<{table}> must not have azimuths {azimuths}",
                len(foreign),
                table=table,
                azimuths=_list_azimuths(foreign),
            )
        )
    if None in counts:
        problems.append(Message("<{table}> must not have a value without an azimuth", table=table))
    return sentences(*problems)


def _list_azimuths(azimuths: Sequence[int | None]) -> Text:
    shown: list[Text] = [str(azimuth) for azimuth in azimuths[:_AZIMUTHS_SHOWN]]
    if len(azimuths) > _AZIMUTHS_SHOWN:
        shown.append(Plural("{count} more", "{count} more", len(azimuths) - _AZIMUTHS_SHOWN))
    return all_of(shown)


def _is_safe_to_rename(written: str, likely: str, known: Iterable[str]) -> bool:
    """Whether the likely name is beyond doubt, so that the value cannot take on another meaning unnoticed."""
    name = dictionary_name(written)
    if name in KEYS or name in SECTIONS:  # it has a meaning of its own
        return name == dictionary_name(likely)
    ending = re.search(_MEANING_AT_END, written)
    if ending and not likely.endswith(ending[0]):
        return False
    rivals = [other for other in known if dictionary_name(other) != dictionary_name(likely)]
    if not nearest(written, rivals):
        return True
    return is_one_slip(written, likely) and not any(is_one_slip(written, rival) for rival in rivals)


def is_one_slip(text: str, name: str) -> bool:
    """Whether the text is the name with its letters in another order, or with one changed, added or left out."""
    if len(text) == len(name):
        return sorted(text) == sorted(name) or sum(a != b for a, b in zip(text, name, strict=True)) == 1
    short, long = sorted((text, name), key=len)
    return any(long[:index] + long[index + 1 :] == short for index in range(len(long)))


def _limits_in_any_service(name: str) -> Key:
    return form_only(name) if name in KEYS else _ANY_TEXT


def _first_indexes(names: Sequence[str]) -> dict[str, int]:
    return {name: index for index, name in reversed(list(enumerate(names)))}
