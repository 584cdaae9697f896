"""Counting findings, and keeping a few of each kind to show."""

from collections import Counter
from dataclasses import dataclass, field

from converter.model.finding import SEVERITIES, Finding, Severity, counted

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
        """In the order of the file."""
        found = [example for group in self.groups.values() for example in group.examples]
        return sorted(found, key=lambda each: (each.line or 0, each.notice or 0))


def rest_of(group: FindingGroup) -> str:
    """Where the findings are that a group does not show."""
    numbers = [str(number) for number in group.other_notices[:_NOTICES_NAMED]]
    numbers += ["..."] * (len(group.other_notices) > _NOTICES_NAMED)
    return f"{group.count - len(group.examples):,} more" + (
        f", in notice{'s' * (len(numbers) > 1)} {', '.join(numbers)}" if numbers else ""
    )


def summary(counts: Counter[str]) -> str:
    return (
        ", ".join(counted(counts[severity], severity) for severity in SEVERITIES if counts[severity]) or "no findings"
    )
