"""What programs get back: plain records, in which each message has been put into words."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from converter.compare.results import Step
from converter.model import finding as model
from converter.model.document import Document
from converter.model.finding import Severity, full_message, with_column
from converter.model.messages import in_english, labelled
from converter.spec.codes import ABOUT_LAYOUT


@dataclass(slots=True, kw_only=True)
class Finding:
    """One thing that is wrong with a file, or worth knowing about it."""

    code: str
    severity: Severity
    message: str
    help: str = ""  # what is allowed, and the likely fix
    source: str = ""  # where CR/262 says so, or "practice"
    key: str | None = None  # without its azimuth; or a section's name
    value: str | None = None  # the text to point at
    file: str = ""
    line: int | None = None
    path: str | None = None  # the JSON path or the cell, where there is no line
    column: str | None = None  # the user's own header above that cell
    notice: int | None = None
    identifier: str | None = None
    fix: Mapping[str, str] | None = None  # where it is known what was meant: the values to set in the finding's section

    def __str__(self) -> str:
        where = ":".join(str(part) for part in (self.file, self.line) if part)
        text = full_message(self.message, self.help, with_column(self.path or "", self.column), self.source)
        return str(labelled(where, f"{self.severity}[{self.code}]: {text}"))


@dataclass(frozen=True, slots=True, kw_only=True)
class Submission:
    """What takes ITU from what it holds to a new file."""

    document: Document | None  # None if there is nothing to send
    steps: list[Step]
    findings: list[Finding]  # of reading and replaying the files, and of validating the document
    history: list[str] = field(default_factory=list)  # the names of the old files, in the order applied


@dataclass(frozen=True, slots=True, kw_only=True)
class Replay:
    """What stands after a history of submissions."""

    document: Document
    history: list[str]  # the names of the files, in the order applied
    findings: list[Finding]


@dataclass(frozen=True, slots=True, kw_only=True)
class Contours:
    """The contours that were made of a file of shapes or points."""

    document: Document
    names: list[str]  # for each notice, its shape's own name in the file, or ""
    findings: list[Finding]  # of reading and thinning the shapes, and of validating the document


Listener = Callable[[Finding], None]


def public_findings(findings: Iterable[model.Finding]) -> list[Finding]:
    return list(map(public_finding, findings))


def public_finding(found: model.Finding) -> Finding:
    return Finding(
        code=found.code,
        severity=found.severity,
        message=str(found.message),
        help=str(found.help),
        source=str(found.source),
        key=found.key,
        value=found.value,
        file=found.file,
        line=found.line,
        path=str(found.path) or None,
        column=found.column,
        notice=found.notice,
        identifier=None if found.identifier is None else in_english(found.identifier),
        fix=_values_to_set(found),
    )


def _values_to_set(found: model.Finding) -> dict[str, str] | None:
    """None for a fix that needs more than setting values, and for a spelling, which a program gets clean anyway."""
    if found.fix is None or found.code in ABOUT_LAYOUT or any(edit.action != "set" for edit in found.fix.edits):
        return None
    return found.fix.values
