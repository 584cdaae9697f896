"""Counting findings, and keeping a few of each kind to show."""

from collections import Counter
from dataclasses import dataclass, field

from converter.model.finding import Finding, Severity
from converter.model.messages import Message, Plural, Text, with_commas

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


def describe_rest(group: FindingGroup) -> Text:
    """How many findings a group does not show, and where they are."""
    rest = group.count - len(group.examples)
    numbers = [str(number) for number in group.other_notices[:_NOTICES_NAMED]]
    if len(group.other_notices) > _NOTICES_NAMED:
        numbers.append("...")
    if len(numbers) > 1:
        return Plural(
            "{count:,} more, in notices {numbers}",
            "{count:,} more, in notices {numbers}",
            rest,
            numbers=with_commas(numbers),
        )
    if numbers:
        return Plural(
            "{count:,} more, in notice {number}", "{count:,} more, in notice {number}", rest, number=numbers[0]
        )
    return Plural("{count:,} more", "{count:,} more", rest)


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
