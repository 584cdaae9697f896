"""The conditions under which a key is needed or out of place. `data/conditions.toml` explains their parts."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from converter.model.finding import Severity, listed
from converter.spec.files import load_toml


@dataclass(eq=False, repr=False)
class Condition:
    types: list[str]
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

    def sentence(self, subject: str = "") -> str:
        parts = [f"needs {listed(self.require, 'and')}"] if self.require else []
        parts += [f"needs {self.choices()}"] if self.one_of else []
        parts += [f"takes no {listed(self.forbid)}"] if self.forbid else []
        parts += [f"has {key} = {listed(values)}" for key, values in self.codes.items()]
        cause = f" in which {self.cause()}" if self.when else ""
        return f"A {subject or listed(self.types)}{cause} {'; '.join(parts)}."


@cache
def all_conditions() -> list[Condition]:
    entries: list[dict[str, Any]] = load_toml("conditions.toml")["condition"]
    return [Condition(entry.pop("types").split(), **entry) for entry in entries]


@cache
def conditions_of(type_name: str) -> list[Condition]:
    return [condition for condition in all_conditions() if type_name in condition.types]
