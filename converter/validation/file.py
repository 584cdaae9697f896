"""The rules about a file as a whole, applied while its sections stream past."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from converter.model.finding import Finding, Report, fix_by_removing, fix_by_renaming, report_within
from converter.model.kinds import DECIMALS, Kind
from converter.model.messages import Message, Plural, sentences
from converter.model.names import COUNT, HEAD, LOOSE, NOTICE, TAIL, TOP_LEVEL, is_itu_key, split_azimuth
from converter.model.section import Section
from converter.model.suggestions import Command, Suggestion
from converter.spec.codes import finding
from converter.spec.files import nearest
from converter.spec.notice_types import ALL_TYPES, DIGITAL_EMAIL_LENGTH, SECTIONS, Family, family_of, notice_type
from converter.validation.across import CrossNoticeIndex
from converter.validation.notices import check_notice, finding_at_type
from converter.validation.sections import CheckedSection, check_section, finding_for_value
from converter.validation.values import verdicts

NoticeCheck = Callable[[Section, str, list[Finding]], CheckedSection | None]

_REPORTED_WITH_HEAD = ("not-latin-1", "control-character", "implausible-value")  # they do not depend on the types
_TYPICAL_KEYS = {HEAD: "t_adm", NOTICE: "t_notice_type", TAIL: COUNT}

# HEAD is first checked with an administration of any service, and later against the types below it.
_GE06_ADMINISTRATION = SECTIONS[HEAD].keys["t_adm"]
_ANY_ADMINISTRATION = replace(_GE06_ADMINISTRATION, planning_area=False)
_DIGITAL_EMAIL = replace(SECTIONS[HEAD].keys["t_email_addr"], length=DIGITAL_EMAIL_LENGTH)
_ANY_HEAD = replace(SECTIONS[HEAD], keys=SECTIONS[HEAD].keys | {"t_adm": replace(_GE06_ADMINISTRATION, kind=Kind.TEXT)})


class FileValidator:
    def __init__(
        self, file_name: str, report: Report, index: CrossNoticeIndex, check: NoticeCheck = check_notice
    ) -> None:
        """An editor passes a `check` that remembers the notices which it has seen."""
        self._file_name, self._report, self._index, self._check_notice = file_name, report, index, check
        self.notice_count = 0
        self._notices_since_head = 0
        self._seen: set[str] = set()  # the names of the sections so far
        self._types: dict[str, None] = {}  # in the order of their first notices
        self._head: CheckedSection | None = None
        self._administration = ""
        self._last = Section(LOOSE)
        self._is_after_tail = False

    def check_sections(self, sections: Iterator[Section]) -> Iterator[Section]:
        """Pass the sections on, reporting the findings of each, and at the end those of the whole file."""
        for section in sections:
            if findings := self._check_section(section):
                findings.sort(key=lambda each: each.line or 0)
                new = (each for each in findings if each.place not in section._origin.refused)
                report_within(section, new, self._report)
            self._last = section
            yield section
        for found in (*self._check_head_against_types(), *self._check_nothing_missing()):
            self._report(found)

    def _check_section(self, section: Section) -> list[Finding]:
        findings = [] if section.name == NOTICE and not self._is_after_tail else list(self._check_position(section))
        self._seen.add(section.name)
        if section.name == NOTICE:
            self.notice_count += 1
            self._notices_since_head += 1
        if section._origin.broken:
            self._index.has_gaps = True
            return []
        if section.name == NOTICE:
            if checked := self._check_notice(section, self._administration, findings):
                self._index.add(checked, self._file_name, self._administration)
            type_name = section.get("t_notice_type") or ""
            if type_name not in self._types and type_name in ALL_TYPES:
                findings += self._check_new_type(section, type_name)
                self._types[type_name] = None
        elif section.name == HEAD:
            self._remember_head(check_section(section, _ANY_HEAD, None, findings))
        elif section.name == TAIL:
            tail = check_section(section, SECTIONS[TAIL], None, findings)
            findings += self._check_count(tail)
        return findings

    def _check_position(self, section: Section) -> Iterator[Finding]:
        name, at = section.name, section._origin.place
        if name in TOP_LEVEL:
            if message := self._misplacement(name):
                advice = sentences(
                    Message("a file has one HEAD, then its notices, then one TAIL"),
                    Suggestion("`enotice merge` joins files"),
                )
                yield finding("misplaced-section", message, advice, key=name, value=name, at=at)
            self._is_after_tail = name == TAIL
        elif name != LOOSE:
            yield self._unknown_section(section)
        elif section.keys:
            key = split_azimuth(section.keys[0])[0]
            message = Message("{key} stands outside every section", key=key)
            yield finding("misplaced-key", message, Message("move it into one"), key=key, value=key, at=at)

    def _misplacement(self, name: str) -> Message | None:
        """Why a top-level section of this name cannot come next, if it cannot."""
        if self._is_after_tail:
            return Message("<{section}> follows the TAIL", section=name)
        if name == HEAD and self._seen & {HEAD, NOTICE}:
            return Message("<{section}> is not the first section", section=name)
        return None

    def _unknown_section(self, section: Section) -> Finding:
        name, fix = section.name, None
        if likely := nearest(name, TOP_LEVEL):
            advice = Message("did you mean <{section}>?", section=likely)
            if _TYPICAL_KEYS[likely] in section.keys and not self._misplacement(likely):
                fix = fix_by_renaming(name, likely, is_section=True)
            self._seen.add(likely)
        else:
            advice = Message("a file has only HEAD, NOTICE and TAIL")
            if not section.sections and not any(map(is_itu_key, section.keys)):  # else it may be part of a notice
                fix = fix_by_removing(name, is_section=True)
        message = Message("<{section}> is not a top-level section", section=name[:60])
        return finding("unknown-section", message, advice, key=name, value=name, at=section._origin.place, fix=fix)

    def _check_new_type(self, notice: Section, type_name: str) -> Iterator[Finding]:
        if notice_type(type_name) is None:
            message = Message(
                "the rules of {type} notices are not checked, only those that hold for every type", type=type_name
            )
            yield finding_at_type(notice, "unchecked-type", message, "")
        if self._types and all(_is_digital(other) != _is_digital(type_name) for other in self._types):
            first = next(iter(self._types))
            message = Message("{type} shares the file with {other_type}", type=type_name, other_type=first)
            advice = sentences(
                Message("ITU prefers digital GE06 notices in a file of their own"),
                Suggestion("split the file with {command}", command=Command("split", "--by", "family")),
            )
            yield finding_at_type(notice, "mixed-types", message, advice)

    def _remember_head(self, head: CheckedSection) -> None:
        if self._head:  # files joined end to end, each with its own count
            self._notices_since_head = 0
        else:
            self._head = head
        self._administration = head.valid_value("t_adm") or ""

    def _check_count(self, tail: CheckedSection) -> Iterator[Finding]:
        stated = tail.valid_value(COUNT)
        if stated and DECIMALS[stated] not in (self.notice_count, self._notices_since_head):
            message = Plural(
                "t_num_notices is {value}, but the file has {count:,} notice",
                "t_num_notices is {value}, but the file has {count:,} notices",
                self.notice_count,
                value=stated,
            )
            advice = Message("if none is lost, write {count}", count=self.notice_count)
            yield tail.finding_at(COUNT, "wrong-count", message, advice)

    def _check_head_against_types(self) -> Iterator[Finding]:
        """What HEAD may hold depends on the types below it."""
        if (head := self._head) is None:
            return
        limits = []
        if covered := [spec for name in self._types if (spec := notice_type(name))]:
            is_ge06 = any(spec.is_ge06 for spec in covered)
            limits.append(_GE06_ADMINISTRATION if is_ge06 else _ANY_ADMINISTRATION)
        if any(map(_is_digital, self._types)):
            limits.append(_DIGITAL_EMAIL)
        for key in limits:
            value = head.valid_value(key.name)
            verdict = verdicts(key)[value] if value else None
            if verdict and verdict.code not in _REPORTED_WITH_HEAD:
                yield finding_for_value(verdict, key, head.section, head.members.indexes[key.name], None)

    def _check_nothing_missing(self) -> Iterator[Finding]:
        if self._last._origin.broken:  # the rest was never read
            return
        end = self._last._origin.place
        for name in TOP_LEVEL:
            if name not in self._seen:
                at = 1 if name == HEAD and isinstance(end, int) else end
                message = Message("the file has no <{section}>", section=name)
                yield finding("missing-section", message, self._how_to_add(name), key=name, at=at)

    def _how_to_add(self, name: str) -> Message:
        if name == HEAD:
            return Message("begin the file with <HEAD>, t_adm and </HEAD>")
        if name == NOTICE:
            return Message("a file has at least one notice")
        return Message(
            "if the file is not cut off, end it with <TAIL>, t_num_notices = {count} and </TAIL>",
            count=self.notice_count,
        )


def _is_digital(type_name: str) -> bool:
    return family_of(type_name) is Family.DIGITAL
