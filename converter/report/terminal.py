"""Findings for a terminal: counting them, keeping a few of each kind, and showing those as lines, JSON or tables."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from converter.model.finding import (
    SEVERITIES,
    SEVERITY_NAMES,
    Finding,
    Fix,
    Report,
    Severity,
    full_message,
    with_column,
)
from converter.model.messages import COLON, Message, Plural, Text, grouped, labelled, sentences, with_commas
from converter.model.places import JsonPath, Place
from converter.model.tree import notice_name
from converter.report.visible import marked, visible

Line = list[tuple[str, str]]  # pieces of text, each with the style that it has on a terminal

# These say what became of the data, so each one is shown, and not only counted.
ALWAYS_LISTED = (
    "changed",
    "left-out",
    "unknown-column",
    "skipped-rows",
    "hidden-rows",
    "assumed",
    "terrain",
    "bad-layout",
)

_COLOURS = {"error": "bold red", "warning": "bold yellow", "note": "bold cyan"}  # not a message
_MARGIN = "bold blue"  # not a message
_EXAMPLES = 5
_NOTICES_NAMED = 20
_MAX_GROUPS = 200


@dataclass(eq=False, repr=False)
class FindingGroup:
    """The findings with one code about one key."""

    count: int = 0
    examples: list[Finding] = field(default_factory=list)
    other_notices: list[int] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    groups: dict[tuple[Severity, str, str | None], FindingGroup] = field(default_factory=dict)

    def add(self, finding: Finding) -> None:
        self.counts[finding.severity] += 1
        name = (finding.severity, finding.code, finding.key)
        if name not in self.groups and len(self.groups) >= _MAX_GROUPS:
            name = (finding.severity, finding.code, None)
        group = self.groups.get(name) or self.groups.setdefault(name, FindingGroup())
        group.count += 1
        if len(group.examples) < _EXAMPLES:
            group.examples.append(finding)
        elif (
            len(group.other_notices) <= _NOTICES_NAMED and finding.notice and finding.notice not in group.other_notices
        ):
            group.other_notices.append(finding.notice)

    def examples(self) -> list[Finding]:
        """The findings that were kept, in the order of the file."""
        found = [example for group in self.groups.values() for example in group.examples]
        return sorted(found, key=lambda each: (each.line or 0, each.notice or 0))


def summary(counts: Counter[str]) -> Text:
    """As in `2 errors, 1 note`."""
    amounts = [
        Plural("{count:,} error", "{count:,} errors", counts["error"]),
        Plural("{count:,} warning", "{count:,} warnings", counts["warning"]),
        Plural("{count:,} note", "{count:,} notes", counts["note"]),
    ]
    return with_commas(amount for amount in amounts if amount.count) or Message("no findings")


def count_notices(count: int) -> Message:
    return Plural("{count:,} notice", "{count:,} notices", count)


def plain(text: Text, style: str = "") -> Line:
    return [(visible(text), style)]


def in_full(tally: Tally, source_lines: dict[int, str]) -> Iterator[Line]:
    """A few findings of each kind, with their source lines as a compiler shows them, and a count of the rest."""
    for finding in tally.examples():
        yield from _finding_in_full(finding, source_lines.get(finding.line or 0))
        yield []
    repeated = [(name, group) for name, group in tally.groups.items() if group.count > len(group.examples)]
    for (severity, code, key), group in repeated:
        total = Plural("{count:,} in all", "{count:,} in all", group.count)
        text = sentences(total, _describe_rest(group))
        yield [(_kind(severity, code), _COLOURS[severity]), *plain(f" {key}{COLON}{text}" if key else f"{COLON}{text}")]
    if repeated:
        yield plain(Message("`--format json` and `enotice report` list them all."))
        yield []


def _finding_in_full(finding: Finding, source_line: str | None) -> Iterator[Line]:
    colour = _COLOURS[finding.severity]
    number = str(finding.line or "")
    margin = " " * max(len(number), 1)
    yield [(_kind(finding.severity, finding.code), colour), *plain(f"{COLON}{finding.message}", "bold")]
    yield [(f"{margin}--> ", _MARGIN), *plain(where(finding))]
    if parts := marked(finding, source_line):
        before, value, after = parts
        yield [(f"{number or margin} | ", _MARGIN), (before, ""), (value, colour), (after, "")]
        yield [(f"{margin} | ", _MARGIN), (" " * len(before) + "^" * max(len(value), 1), colour)]
    for label, text in ((Message("help:"), finding.help), (Message("source:"), finding.source)):
        if str(text):
            yield [(f"{margin} = ", _MARGIN), (f"{label} ", "bold"), *plain(text)]


def _kind(severity: Severity, code: str) -> str:
    return f"{SEVERITY_NAMES[severity]}[{code}]"


def _describe_rest(group: FindingGroup) -> Text:
    """How many findings a group does not show, and where they are."""
    more = Plural("{count:,} more", "{count:,} more", group.count - len(group.examples))
    numbers = [str(number) for number in group.other_notices[:_NOTICES_NAMED]]
    if not numbers:
        return more
    if len(group.other_notices) > _NOTICES_NAMED:
        numbers.append("...")
    return Plural(
        "{more}, in notice {numbers}",
        "{more}, in notices {numbers}",
        len(numbers),
        more=more,
        numbers=with_commas(numbers),
    )


def where(finding: Finding) -> Text:
    """As in `plan.txt:14, notice 1 (AUT-TV-001)`."""
    file = f"{finding.file}:{finding.line}" if finding.line else finding.file
    cell = with_column(finding.path, finding.column) if finding.path else ""
    notice = notice_name(finding.notice, finding.identifier) if finding.notice else ""
    return with_commas([file, cell, notice])


def one_line(finding: Finding) -> str:
    kind = _kind(finding.severity, finding.code)
    return visible(labelled(where(finding), labelled(kind, sentences(finding.message, finding.help))))


def list_or_count(tally: Tally, say: Callable[[str], object], listed: Collection[str] = ALWAYS_LISTED) -> Report:
    """Add each finding to the tally. One that tells what became of the data is said at once, and not grouped."""

    def report(finding: Finding) -> None:
        if finding.code not in listed:
            tally.add(finding)
            return
        say(one_line(finding))
        if finding.severity != "note":
            tally.counts[finding.severity] += 1

    return report


def in_brief(tally: Tally, only: Collection[str] = ()) -> Iterator[Line]:
    """One line for each kind of finding, errors first. `only` names the codes to show, if not all."""
    for severity, code, key in sorted(tally.groups, key=lambda name: SEVERITIES.index(name[0])):
        if not only or code in only:
            group = tally.groups[severity, code, key]
            yield [(one_line(group.examples[0]), ""), _and_more(group)]


def as_fixed(tally: Tally, label: Message) -> Iterator[Line]:
    """One line for each kind of fault that a conversion fixes, without severity and advice, which no longer hold."""
    for group in tally.groups.values():
        first = group.examples[0]
        yield [*plain(labelled(where(first), labelled(f"{label}[{first.code}]", first.message))), _and_more(group)]


def _and_more(group: FindingGroup) -> tuple[str, str]:
    more = Plural("(and {count:,} more)", "(and {count:,} more)", group.count - 1)
    return f" {more}" if more.count else "", "bold"


def as_json(finding: Finding) -> dict[str, Any]:
    members = ("file", "line", "notice", "key", "severity", "code")
    message = full_message(finding.message, finding.help, with_column(finding.path, finding.column), finding.source)
    return {
        **{name: getattr(finding, name) for name in members},
        "message": str(message),
        "fix": _fix_as_json(finding.fix, finding.place) if finding.fix else None,
    }


def _fix_as_json(fix: Fix, place: Place) -> dict[str, Any]:
    edits = []
    for edit in fix.edits:
        target: dict[str, str | int] = {"section" if edit.is_section else "key": edit.name}
        if edit.occurrence > 1:
            target["occurrence"] = edit.occurrence
        result = {"set": {"value": edit.to}, "rename": {"to": edit.to}, "remove": {}}[edit.action]
        edits.append({"action": edit.action, **target, **result})
    path = {"path": place.path} if isinstance(place, JsonPath) else {}
    return {"title": str(fix.title), "edits": edits, **path}


def table(headers: Sequence[Text], rows: Sequence[Sequence[Text | int]]) -> Iterator[Line]:
    """Numbers stand to the right. Nothing is wrapped or cut, so that a file's name can be searched for."""
    texts = [[grouped(cell) if isinstance(cell, int) else visible(cell) for cell in row] for row in (headers, *rows)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    numeric = [any(isinstance(row[index], int) for row in rows) for index in range(len(headers))]
    for position, row in enumerate(texts):
        cells = (
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(row, widths, numeric, strict=True)
        )
        yield [("  ".join(cells).rstrip(), "" if position else "bold")]
