"""The conditions under which a key is needed or out of place. `data/conditions.toml` explains their parts."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from converter.model.finding import SEVERITIES, Severity, listed
from converter.model.messages import Message
from converter.spec.files import BadDataFile, check_among, check_members, load_toml


@dataclass(eq=False, repr=False)
class Condition:
    rule: str = ""  # the name under which types share it; empty for one in a type's own file
    when: dict[str, list[str] | bool] = field(default_factory=dict)
    require: list[str] = field(default_factory=list)
    one_of: list[list[str]] = field(default_factory=list)
    forbid: list[str] = field(default_factory=list)
    codes: dict[str, list[str]] = field(default_factory=dict)
    severity: Severity = "error"
    source: str = ""

    def names(self) -> set[str]:
        return {
            *self.when,
            *self.require,
            *self.forbid,
            *self.codes,
            *(name for group in self.one_of for name in group),
        }

    def cause(self, leaving_out: str = "") -> str:
        """The `when` in words: `t_polar is H or M and t_ant_dir is D`."""
        return " and ".join(
            f"{key} is {listed(test) if isinstance(test, list) else 'given' if test else 'not given'}"
            for key, test in self.when.items()
            if key != leaving_out
        )

    def choices(self) -> str:
        return ", or ".join(listed(group, "and") for group in self.one_of)

    def sentence(self, subject: str) -> str:
        parts = [f"needs {listed(self.require, 'and')}"] if self.require else []
        parts += [f"needs {self.choices()}"] if self.one_of else []
        parts += [f"takes no {listed(self.forbid)}"] if self.forbid else []
        parts += [f"has {key} = {listed(values)}" for key, values in self.codes.items()]
        cause = f" in which {self.cause()}" if self.when else ""
        return f"A {subject}{cause} {'; '.join(parts)}."


_MEMBERS = {
    "when": dict,
    "require": list,
    "one_of": list,
    "forbid": list,
    "codes": dict,
    "severity": str,
    "source": str,
}


def read_condition(entry: dict[str, Any], where: str, rule: str = "") -> Condition:
    check_members(where, entry, _MEMBERS)
    condition = Condition(rule, **entry)
    check_among(where, [condition.severity], SEVERITIES)
    values = [test for test in condition.when.values() if not isinstance(test, bool)]
    for each in (condition.require, condition.forbid, *condition.one_of, *condition.codes.values(), *values):
        if not isinstance(each, list) or not all(isinstance(item, str) for item in each):
            raise BadDataFile.at(where, Message("{value} must be a list of texts", value=repr(each)))
    if not (condition.require or condition.one_of or condition.forbid or condition.codes):
        raise BadDataFile.at(where, Message("it asks for nothing; give it require, one_of, forbid or codes"))
    return condition


@cache
def shared_conditions() -> list[Condition]:
    conditions = []
    for number, entry in enumerate(load_toml("conditions.toml")["condition"], 1):
        where = f"conditions.toml, condition #{number}"
        check_members(where, entry, {"rule": str, **_MEMBERS}, required=["rule"])
        rule = entry.pop("rule")
        conditions.append(read_condition(entry, where, rule))
    return conditions
