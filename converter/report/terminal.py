"""Findings and tables as lines for a terminal."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from converter.model.finding import SEVERITIES, Finding, Fix, full_message, with_column
from converter.model.messages import Text
from converter.report.tally import FindingGroup, Tally, rest_of
from converter.report.visible import marked, visible

Line = list[tuple[str, str]]  # pieces of text, each with the style that it has on a terminal

_COLOURS = {"error": "bold red", "warning": "bold yellow", "note": "bold cyan"}
_MARGIN = "bold blue"


def plain(text: Text, style: str = "") -> Line:
    return [(visible(text), style)]


def in_full(tally: Tally, source_lines: dict[int, str]) -> Iterator[Line]:
    """In the manner of a compiler."""
    for finding in tally.examples():
        yield from _finding(finding, source_lines.get(finding.line or 0))
        yield []
    repeated = [(name, group) for name, group in tally.groups.items() if group.count > len(group.examples)]
    for (severity, code, key), group in repeated:
        yield [
            (f"{severity}[{code}]", _COLOURS[severity]),
            *plain(f"{f' {key}' if key else ''}: {group.count:,} in all; {rest_of(group)}"),
        ]
    if repeated:
        yield plain("`--format json` and `enotice report` list them all.")
        yield []


def _finding(finding: Finding, source_line: str | None) -> Iterator[Line]:
    colour = _COLOURS[finding.severity]
    number = str(finding.line or "")
    margin = " " * max(len(number), 1)
    yield [(f"{finding.severity}[{finding.code}]", colour), *plain(f": {finding.message}", "bold")]
    yield [(f"{margin}--> ", _MARGIN), *plain(where(finding))]
    if parts := marked(finding, source_line):
        before, value, after = parts
        yield [(f"{number or margin} | ", _MARGIN), (before, ""), (value, colour), (after, "")]
        yield [(f"{margin} | ", _MARGIN), (" " * len(before) + "^" * max(len(value), 1), colour)]
    for label, text in (("help", finding.help), ("source", finding.source)):
        if text:
            yield [(f"{margin} = ", _MARGIN), (f"{label}: ", "bold"), *plain(text)]


def where(finding: Finding) -> str:
    place = (
        f":{finding.line}" if finding.line else f", {with_column(finding.path, finding.column)}" if finding.path else ""
    )
    notice = f", notice {finding.notice}" if finding.notice else ""
    return f"{finding.file}{place}{notice}" + (f" ({str(finding.identifier)[:60]})" if finding.identifier else "")


def one_line(finding: Finding) -> str:
    advice = f"; {finding.help}" if finding.help else ""
    return visible(f"{where(finding)}: {finding.severity}[{finding.code}]: {finding.message}{advice}")


def in_brief(tally: Tally, only: Collection[str] = ()) -> Iterator[Line]:
    """One line for each kind of finding, errors first. `only` names the codes to show, if not all."""
    for severity, code, key in sorted(tally.groups, key=lambda name: SEVERITIES.index(name[0])):
        if not only or code in only:
            group = tally.groups[severity, code, key]
            yield [(one_line(group.examples[0]), ""), _and_more(group)]


def as_fixed(tally: Tally, word: str) -> Iterator[Line]:
    """Without severity and advice, which no longer hold."""
    for group in tally.groups.values():
        first = group.examples[0]
        yield [*plain(f"{where(first)}: {word}[{first.code}]: {first.message}"), _and_more(group)]


def _and_more(group: FindingGroup) -> tuple[str, str]:
    return f" (and {group.count - 1:,} more)" if group.count > 1 else "", "bold"


def as_json(finding: Finding) -> dict[str, Any]:
    members = ("file", "line", "notice", "key", "severity", "code")
    message = full_message(finding.message, finding.help, with_column(finding.path, finding.column), finding.source)
    return {**{name: getattr(finding, name) for name in members}, "message": str(message), "fix": _as_json(finding.fix)}


def _as_json(fix: Fix | None) -> dict[str, Any] | None:
    if fix is None:
        return None
    edits = []
    for edit in fix.edits:
        target = {"section" if edit.is_section else "key": edit.name}
        result = {"set": {"value": edit.to}, "rename": {"to": edit.to}, "remove": {}}[edit.action]
        edits.append({"action": edit.action, **target, **result})
    return {"title": str(fix.title), "edits": edits}


def table(headers: Sequence[str], rows: Sequence[Sequence[str | int]]) -> Iterator[Line]:
    """Numbers stand to the right. Nothing is wrapped or cut, so that a file's name can be searched for."""
    texts = [[f"{cell:,}" if isinstance(cell, int) else visible(cell) for cell in row] for row in (headers, *rows)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    numeric = [any(isinstance(row[index], int) for row in rows) for index in range(len(headers))]
    for position, row in enumerate(texts):
        cells = (
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(row, widths, numeric, strict=True)
        )
        yield [("  ".join(cells).rstrip(), "" if position else "bold")]
