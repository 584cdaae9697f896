from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from converter.model.section import Place, Section
from converter.model.tree import identifier

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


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
        return f"{where}{': ' if where else ''}{self.severity}[{self.code}]: {full_message(self)}"


Report = Callable[[Finding], None]


def full_message(finding: Finding) -> str:
    parts = (finding.message, finding.help)
    text = "; ".join(part for part in parts if part) + (f" (at {path_of(finding)})" if finding.path else "")
    return f"{text} [{finding.source}]" if finding.source else text


def path_of(finding: Finding) -> str:
    return f"{finding.path}, column {quoted(finding.column)}" if finding.column else finding.path or ""


def placed(finding: Finding, place: Place) -> Finding:
    """A copy at the given place. The original may be a remembered verdict, shared by many notices."""
    if isinstance(place, str):
        return replace(finding, path=str(place), column=getattr(place, "header", None))
    return replace(finding, line=place)


def report_within(section: Section, findings: Iterable[Finding], report: Report) -> None:
    """Report findings as belonging to a top-level section."""
    name = identifier(section) if section.number is not None else None
    for finding in findings:
        finding.notice, finding.identifier = section.number, name
        report(finding)


def quoted(text: str, width: int = 60) -> str:
    return f'"{text}"' if len(text) <= width else f'"{text[: width - 3]}..."'


def listed(items: Sequence[str], word: str = "or") -> str:
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_runs(numbers: Sequence[int]) -> str:
    """Rising numbers, as `1 to 3, 7`."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    shown = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:20]]
    return ", ".join(shown + ["..."] * (len(runs) > len(shown)))
