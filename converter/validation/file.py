"""The rules about a file as a whole, applied while its sections stream past."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from converter.model.finding import Finding, Report, counted, report_within
from converter.model.kinds import DECIMALS, Kind
from converter.model.messages import Message, labelled
from converter.model.names import COUNT, HEAD, LOOSE, NOTICE, TAIL, TOP_LEVEL, split_azimuth
from converter.model.section import Section
from converter.model.suggestions import Command, Suggestion
from converter.spec.codes import finding
from converter.spec.keys import Key
from converter.spec.nearest import nearest
from converter.spec.notice_types import (
    ALL_TYPES,
    COVERED_TYPES,
    DIGITAL_EMAIL_LENGTH,
    SECTIONS,
    Family,
    SectionSpec,
    family_of,
    notice_type,
)
from converter.validation.cross_notice_index import CrossNoticeIndex
from converter.validation.notices import check_notice
from converter.validation.sections import Checked, advise, check_section
from converter.validation.values import verdicts

NoticeCheck = Callable[[Section, str, list[Finding]], Checked | None]

_SAID_ALREADY = ("not-latin-1", "control-character", "implausible-value")  # when HEAD itself was checked


class FileValidator:
    def __init__(
        self, file_name: str, report: Report, cross_index: CrossNoticeIndex, check: NoticeCheck = check_notice
    ) -> None:
        """An editor passes a `check` that remembers the notices which it has seen."""
        self._check_notice = check
        self.notices = 0
        self._file_name, self._report, self._cross_index = file_name, report, cross_index
        self._seen: set[str] = set()
        self._types: dict[str, None] = {}
        self._head: Checked | None = None
        self._administration = ""
        self._since_head = 0
        self._last = Section(LOOSE)
        self._has_tail = False

    def checking(self, sections: Iterator[Section]) -> Iterator[Section]:
        for section in sections:
            if findings := self._check(section):
                findings.sort(key=lambda each: each.line or 0)
                report_within(
                    section, (each for each in findings if each.place not in section._origin.refused), self._report
                )
            self._last = section
            yield section
        for found in (*self._head_limits(), *self._missing_sections()):
            self._report(found)

    def _check(self, section: Section) -> list[Finding]:
        findings = [] if section.name == NOTICE and not self._has_tail else list(self._order(section))
        self._seen.add(section.name)
        if section.name == NOTICE:
            self.notices += 1
            self._since_head += 1
        if section._origin.broken:
            self._cross_index.has_gaps = True
            return []
        if section.name == NOTICE:
            self._notice(section, findings)
        elif section.name == HEAD:
            self._new_head(check_section(section, _head_of_any_service(), None, findings))
        elif section.name == TAIL:
            tail = check_section(section, SECTIONS[TAIL], None, findings)
            findings += self._count(tail)
        return findings

    def _notice(self, section: Section, findings: list[Finding]) -> None:
        if checked := self._check_notice(section, self._administration, findings):
            self._cross_index.enter(checked, self._file_name, self._administration)
        type_name = section.get("t_notice_type") or ""
        if type_name not in self._types and type_name in ALL_TYPES:
            findings += self._first_of_type(section, type_name)
            self._types[type_name] = None

    def _first_of_type(self, notice: Section, type_name: str) -> Iterator[Finding]:
        at, key = notice._origin.place_of(notice.keys.index("t_notice_type")), "t_notice_type"
        if type_name not in COVERED_TYPES:
            message = f"the rules of {type_name} notices are not checked, only those that hold for every type"
            yield finding("unchecked-type", message, key=key, value=type_name, at=at)
        if self._types and all(_is_digital(other) != _is_digital(type_name) for other in self._types):
            message = f"{type_name} shares the file with {next(iter(self._types))}"
            advice = labelled(
                Message("ITU prefers digital GE06 notices in a file of their own"),
                Suggestion("{command}", command=Command("split", "--by", "family")),
            )
            yield finding("mixed-types", message, advice, key=key, value=type_name, at=at)

    def _order(self, section: Section) -> Iterator[Finding]:
        name, at = section.name, section._origin.place
        if name == LOOSE and section.keys:
            key = split_azimuth(section.keys[0])[0]
            yield finding(
                "misplaced-key", f"{key} stands outside every section", "move it into one", key=key, value=key, at=at
            )
        elif name and name not in TOP_LEVEL:
            likely = nearest(name, TOP_LEVEL)
            self._seen.add(likely or "")
            advice = f"did you mean <{likely}>?" if likely else "a file has only HEAD, NOTICE and TAIL"
            yield finding(
                "unknown-section", f"<{name[:60]}> is not a top-level section", advice, key=name, value=name, at=at
            )
        elif name and (problem := self._misplacement(name)):
            advice = "a file has one HEAD, then its notices, then one TAIL; `enotice merge` joins files"
            yield finding("misplaced-section", f"<{name}> {problem}", advice, key=name, value=name, at=at)
        if name in TOP_LEVEL:
            self._has_tail = name == TAIL

    def _misplacement(self, name: str) -> str | None:
        if self._has_tail:
            return "follows the TAIL"
        if name == HEAD and self._seen & {HEAD, NOTICE}:
            return "is not the first section"
        return None

    def _new_head(self, head: Checked) -> None:
        if self._head:  # files joined end to end, each with its own count
            self._since_head = 0
        self._head = self._head or head
        self._administration = head.valid_value("t_adm") or ""

    def _count(self, tail: Checked) -> Iterator[Finding]:
        stated = tail.valid_value(COUNT)
        if stated and DECIMALS[stated] not in (self.notices, self._since_head):
            message = f"{COUNT} is {stated}, but the file has {counted(self.notices, 'notice')}"
            yield tail.at(COUNT, finding("wrong-count", message, f"if none is lost, write {self.notices}"))

    def _head_limits(self) -> Iterator[Finding]:
        """What HEAD may hold depends on the types below it."""
        if self._head is None:
            return
        keys = SECTIONS[HEAD].keys
        limits = []
        if covered := [spec for name in self._types if (spec := notice_type(name))]:
            limits.append(keys["t_adm"] if any(spec.is_ge06 for spec in covered) else _anywhere())
        if any(map(_is_digital, self._types)):
            limits.append(_digital_email())
        for key in limits:
            value = self._head.valid_value(key.name)
            if value and (verdict := verdicts(key)[value]) and verdict.code not in _SAID_ALREADY:
                found = self._head.at(key.name, replace(verdict, message=f"{key.name}{verdict.message}"))
                advise(found, key, self._head.section, self._head.members.indexes[key.name], None)
                yield found

    def _missing_sections(self) -> Iterator[Finding]:
        if self._last._origin.broken:  # the rest was never read
            return
        advice = {
            HEAD: "begin the file with <HEAD>, t_adm and </HEAD>",
            NOTICE: "a file has at least one",
            TAIL: f"if the file is not cut off, end it with <TAIL>, {COUNT} = {self.notices} and </TAIL>",
        }
        for name in TOP_LEVEL:
            if name not in self._seen:
                at = 1 if name == HEAD and isinstance(self._last._origin.place, int) else self._last._origin.place
                yield finding("missing-section", f"the file has no <{name}>", advice[name], key=name, at=at)


def _is_digital(type_name: str) -> bool:
    return family_of(type_name) is Family.DIGITAL


@cache
def _head_of_any_service() -> SectionSpec:
    head = SECTIONS[HEAD]
    return replace(head, keys={**head.keys, "t_adm": replace(head.keys["t_adm"], kind=Kind.TEXT)})


@cache
def _anywhere() -> Key:
    return replace(SECTIONS[HEAD].keys["t_adm"], planning_area=False)


@cache
def _digital_email() -> Key:
    return replace(SECTIONS[HEAD].keys["t_email_addr"], length=DIGITAL_EMAIL_LENGTH)
