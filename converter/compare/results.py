"""What `diff`, `changes` and `verify` return. The public records have their prose in words already."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from converter.model.document import Document
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.messages import Message, Text, in_english, labelled
from converter.model.section import Section
from converter.model.tree import contour_name
from converter.spec.notice_types import Role, notice_type

Change = Literal["added", "removed", "changed"]
Verdict = Literal["identical", "same-data", "bytes-differ", "data-differs", "refused"]
PASSING_VERDICTS = ("identical", "same-data")

_BEFORE_NUMBER = in_english(contour_name(""))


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
        return str(describe_difference(self))


def shown_identifier(record: "Difference | Step") -> str:
    """Programs compare the identifiers of records, so a contour's is `contour 5` there in every language."""
    name, spec = record.identifier or "", notice_type(record.notice_type or "")
    if spec and spec.role is Role.CONTOUR and name.startswith(_BEFORE_NUMBER):
        return str(contour_name(name.removeprefix(_BEFORE_NUMBER)))
    return name


def describe_difference(difference: Difference) -> Text:
    """As in `notice 3 (GT1 A): t_polar: "H" > "V"`."""
    old, new = (None if value is None else f'"{value}"' for value in (difference.old, difference.new))
    change: Text
    if difference.change == "added":
        change = Message("added {value}", value=new) if new else Message("added")
    elif difference.change == "removed":
        change = Message("removed {value}", value=old) if old else Message("removed")
    else:
        change = f"{old} > {new}"
    if difference.key is not None:
        change = Message("{key}: {change}", key=difference.key, change=change)
    return labelled(_name_section(difference), change)


def _name_section(difference: Difference) -> Text:
    """A notice that has moved is named by both its numbers."""
    known = [str(number) for number in (difference.old_notice, difference.new_notice) if number]
    if not known:
        return difference.section or Message("top level")
    numbers = " > ".join(dict.fromkeys(known))
    if name := " ".join(filter(None, (difference.notice_type, shown_identifier(difference)))):
        return Message("notice {number} ({identifier})", number=numbers, identifier=name)
    return Message("notice {number}", number=numbers)


class Unsendable(EnoticeError):
    """The files can be paired, but no submission may be made of their difference."""


class Decision(NamedTuple):
    notice: Section  # as it is sent; or as it stands, if it is only listed
    reason: Text
    is_sent: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """One notice that is sent, and why; or one that only the old file has, and that is not sent (`action` is None)."""

    action: str | None
    notice_type: str
    identifier: str | None
    reason: str
    fragment: str = field(default="", compare=False)

    def __str__(self) -> str:
        action = str(Message("not sent")) if self.action is None else self.action
        return str(labelled(f"{action:8} {self.notice_type} {shown_identifier(self)}", self.reason))


class PreparedSubmission(NamedTuple):
    """The notices that would take ITU from what it holds to NEW, and what is wrong with them."""

    document: Document | None  # None if there is nothing to send
    steps: list[Step]
    findings: list[Finding]  # of reading and replaying the files, and of validating the document

    @property
    def suppressions(self) -> list[Step]:
        return [step for step in self.steps if step.action == "SUPPRESS"]

    @property
    def other_steps(self) -> list[Step]:
        return [step for step in self.steps if step.action != "SUPPRESS"]


@dataclass(frozen=True, slots=True)
class Route:
    """One way through the formats, and whether the file survived it."""

    route: str  # such as "text > xml > text"
    verdict: Verdict
    line: int | None = None  # the first that differs
    detail: str = ""

    @property
    def passed(self) -> bool:
        return self.verdict in PASSING_VERDICTS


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
