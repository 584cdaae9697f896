from dataclasses import dataclass
from typing import NamedTuple

from converter.model.document import Document
from converter.model.finding import Finding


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
