from dataclasses import dataclass
from typing import Literal, NamedTuple

from converter.model.document import Document
from converter.model.finding import Finding
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.model.tree import identifier

Change = Literal["added", "removed", "changed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Difference:
    """A notice or other section that only one file has (`key` is None), or one key or sub-section of a pair."""

    change: Change
    section: str
    notice_type: str | None = None
    identifier: str | None = None
    old_notice: int | None = None
    new_notice: int | None = None
    key: str | None = None  # with the sub-sections that lead to it: POINT[2]/t_lat
    old: str | None = None
    new: str | None = None

    def __str__(self) -> str:
        numbers = " > ".join(dict.fromkeys(str(number) for number in (self.old_notice, self.new_notice) if number))
        name = " ".join(part for part in (self.notice_type, self.identifier) if part)
        where = f"notice {numbers}" + (f" ({name})" if name else "") if numbers else self.section or "top level"
        if self.key is None:
            return f"{where}: {self.change}"
        if self.change == "changed":
            return f'{where}: {self.key}: "{self.old}" > "{self.new}"'
        value = self.new if self.change == "added" else self.old
        return f"{where}: {self.key}: {self.change}" + ("" if value is None else f' "{value}"')


def difference_of(
    change: Change,
    old: Section | None,
    new: Section | None,
    key: str | None = None,
    before: str | None = None,
    after: str | None = None,
) -> Difference:
    section = new if old is None else old
    assert section is not None
    is_notice = section.name == NOTICE
    return Difference(
        change=change,
        section=section.name,
        notice_type=section.get("t_notice_type") if is_notice else None,
        identifier=str(name) if is_notice and (name := identifier(section)) else None,
        old_notice=None if old is None else old._origin.number,
        new_notice=None if new is None else new._origin.number,
        key=key,
        old=before,
        new=after,
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """One notice that is sent, and why; or one that only the old file has, and that is not sent (`action` is None)."""

    action: str | None
    notice_type: str
    identifier: str | None
    reason: str

    def __str__(self) -> str:
        action = "not sent" if self.action is None else self.action
        return f"{action:8} {self.notice_type} {self.identifier}: {self.reason}"


class Proposal(NamedTuple):
    """The notices that would take ITU from one file to another, and what is wrong with them."""

    document: Document | None  # None if there is nothing to send
    steps: list[Step]
    findings: list[Finding]  # of reading both files, and of validating the document


Verdict = Literal["identical", "same-data", "bytes-differ", "data-differs", "refused"]


@dataclass(frozen=True, slots=True)
class Route:
    route: str  # such as "text > xml > text"
    verdict: Verdict
    line: int | None = None  # the first that differs
    detail: str = ""

    @property
    def passed(self) -> bool:
        return self.verdict in ("identical", "same-data")


@dataclass(frozen=True, slots=True)
class Verification:
    file: str
    sha256: str
    notices: int
    routes: tuple[Route, ...]
    against: str | None = None  # the converted file, in an audit
    against_sha256: str | None = None

    @property
    def passed(self) -> bool:
        return all(route.passed for route in self.routes)
