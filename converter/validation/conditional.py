"""The conditions of `spec/data/conditions.toml`, applied to a notice."""

from collections.abc import Iterator
from functools import cache, lru_cache

from converter.model.finding import Finding, listed
from converter.spec.codes import finding
from converter.spec.conditions import Condition
from converter.spec.notice_types import SectionSpec
from converter.validation.members import MemberFault, missing
from converter.validation.sections import Checked, located


def conditional_findings(notice: Checked) -> list[Finding]:
    section, members = notice.section, notice.members
    values = tuple([notice.valid_value(name) for name in _tested_by_value(notice.spec)])
    empty = (
        frozenset(name for name, value in zip(members.names, section.values, strict=True) if not value)
        if notice.invalid_keys
        else None
    )
    sections = tuple([child.name for child in section.sections])
    faults = _faults(notice.spec, members.names, sections, values, empty, members.misspelled)
    return [located(fault, section) for fault in faults]


@cache
def _tested_by_value(spec: SectionSpec) -> list[str]:
    conditions = spec.conditions
    tested = {key for each in conditions for key, test in each.when.items() if isinstance(test, list)}
    return sorted(tested | {key for each in conditions for key in each.codes})


@lru_cache(maxsize=1024)
def _faults(
    spec: SectionSpec,
    names: tuple[str, ...],
    sections: tuple[str, ...],
    values: tuple[str | None, ...],
    empty: frozenset[str] | None,
    misspelled: frozenset[str],
) -> list[MemberFault]:
    facts = _Facts(spec, names, sections, dict(zip(_tested_by_value(spec), values, strict=True)), empty, misspelled)
    by_key: dict[str | None, MemberFault] = {}  # two conditions may object to one key; an error prevails
    for condition in spec.conditions:
        for fault in facts.faults(condition) if facts.meet(condition) else ():
            if by_key.setdefault(fault.finding.key, fault).finding.severity != "error" == fault.finding.severity:
                by_key[fault.finding.key] = fault
    return list(by_key.values())


class _Facts:
    """A key that is empty or misspelled has its finding. It triggers no condition, and is not missing either."""

    def __init__(
        self,
        spec: SectionSpec,
        names: tuple[str, ...],
        sections: tuple[str, ...],
        values: dict[str, str | None],
        empty: frozenset[str] | None,
        misspelled: frozenset[str],
    ) -> None:
        self._spec, self._names, self._sections, self._values = spec, names, sections, values
        self._given = {*names, *sections} - (empty or set())
        self._attempted = {*names, *sections, *misspelled}

    def meet(self, condition: Condition) -> bool:
        return all(
            self._values[key] in test if isinstance(test, list) else (key in self._given) == test
            for key, test in condition.when.items()
        )

    def faults(self, condition: Condition) -> Iterator[MemberFault]:
        source = condition.source or self._spec.source
        for name in condition.require:
            if name not in self._attempted:
                yield MemberFault(missing(self._spec, name, condition.cause(), condition.severity, source))
        if condition.one_of and not any(self._attempted.issuperset(group) for group in condition.one_of):
            yield self._no_choice(condition, source)
        for name in filter(self._given.__contains__, condition.forbid):
            yield self._forbidden(name, condition, source)
        for name, codes in condition.codes.items():
            value = self._values[name]
            if value is not None and value not in codes:
                message = f"{name} is {value}, which does not go with the rest: {condition.cause()}"
                found = finding(
                    "bad-code",
                    message,
                    f"allowed: {listed(codes)}",
                    key=name,
                    value=value,
                    severity=condition.severity,
                    source=source,
                )
                yield MemberFault(found, self._names.index(name))

    def _no_choice(self, condition: Condition, source: str) -> MemberFault:
        begun = max(condition.one_of, key=lambda group: len(self._attempted.intersection(group)))
        name = next(name for name in begun if name not in self._attempted)
        found = missing(self._spec, name, condition.cause(), condition.severity, source)
        found.help = f"give {condition.choices()}"
        return MemberFault(found)

    def _forbidden(self, name: str, condition: Condition, source: str) -> MemberFault:
        is_error = condition.severity == "error"
        shown = name if name in self._names else f"<{name}>"
        message = f"{shown} {'must not be given' if is_error else 'is not called for'}, because {condition.cause(name)}"
        code = "forbidden-key" if is_error else "needless-key"
        found = finding(code, message, "remove it, or correct the other key", key=name, value=name, source=source)
        if name in self._names:
            return MemberFault(found, self._names.index(name))
        return MemberFault(found, None, self._sections.index(name))
