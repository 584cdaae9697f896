"""The conditions under which a key is needed or out of place. `data/conditions.toml` explains their parts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import Any

from converter.model.finding import SEVERITIES, Severity
from converter.model.kinds import NUMBERS
from converter.model.messages import Message, Text, all_of, from_data, one_of, series
from converter.spec.files import BadDataFile, check_among, check_members, load_toml
from converter.spec.keys import KEYS, Key, check_codes


@dataclass(eq=False, repr=False)
class Condition:
    rule: str = ""  # the name under which types share it; empty for one in a type's own file
    when: dict[str, list[str] | bool] = field(default_factory=dict)
    require: list[str] = field(default_factory=list)
    one_of: list[list[str]] = field(default_factory=list)
    forbid: list[str] = field(default_factory=list)
    codes: dict[str, list[str]] = field(default_factory=dict)
    severity: Severity = "error"
    source: Text = ""

    def names(self) -> set[str]:
        """All the keys and sections that it is about."""
        return {*self.when, *self.require, *self.forbid, *self.codes, *chain(*self.one_of)}

    def listed_values(self) -> list[tuple[str, list[str]]]:
        """Each key whose value it looks at, with the values that it names."""
        tests = [*self.when.items(), *self.codes.items()]
        return [(key, values) for key, values in tests if not isinstance(values, bool)]

    def cause(self, leaving_out: str = "") -> Text:
        """The `when` in words: `t_polar is H or M and t_ant_dir is D`."""
        tests = [_test_in_words(key, test) for key, test in self.when.items() if key != leaving_out]
        return series(Message("{first} and {second}"), tests)

    def choices(self) -> Text:
        """The `one_of` in words: `t_ref_plan_cfg, or t_sys_var and t_rx_mode`."""
        return series(Message("{first}, or {second}"), map(all_of, self.one_of))

    def sentence(self, subject: Text) -> Text:
        """The whole condition in words. `subject` names one or more notice types."""
        cause, parts = self.cause(), []
        for names in filter(None, [all_of(self.require), self.choices()]):
            if cause:
                parts.append(Message("A {type} in which {cause} needs {keys}.", type=subject, cause=cause, keys=names))
            else:
                parts.append(Message("A {type} needs {keys}.", type=subject, keys=names))
        names = one_of(self.forbid)
        if names and parts:
            parts.append(Message("It takes no {keys}.", keys=names))
        elif names:
            parts.append(Message("A {type} in which {cause} takes no {keys}.", type=subject, cause=cause, keys=names))
        for key, codes in self.codes.items():
            if parts:
                part = Message("It has {key} = {codes}.", codes=one_of(codes))
            else:
                part = Message(
                    "A {type} in which {cause} has {key} = {codes}.", type=subject, cause=cause, codes=one_of(codes)
                )
            parts.append(part.with_arguments(key=key))
        return series(Message("{first} {second}"), parts)


def _test_in_words(key: str, test: list[str] | bool) -> Message:
    if isinstance(test, list):
        return Message("{key} is {values}", key=key, values=one_of(test))
    return Message("{key} is given", key=key) if test else Message("{key} is not given", key=key)


_MEMBERS = {
    "when": dict,
    "require": list,
    "one_of": list,
    "forbid": list,
    "codes": dict,
    "severity": str,
    "source": str,
}


@cache
def shared_conditions() -> list[Condition]:
    table = load_toml("conditions.toml")
    check_members("conditions.toml", table, {"condition": list}, required=["condition"])
    conditions = []
    for number, entry in enumerate(table["condition"], 1):
        where = f"conditions.toml, [[condition]] {number}"
        check_members(where, entry, {"rule": str, **_MEMBERS}, required=["rule"])
        rule = entry.pop("rule")
        conditions.append(read_condition(entry, where, KEYS, rule))
    return conditions


def read_condition(entry: dict[str, Any], where: str, keys: Mapping[str, Key], rule: str = "") -> Condition:
    """`keys` are those whose values it may look at. Whether a type has all that it names is checked with the type."""
    check_members(where, entry, _MEMBERS)
    condition = Condition(rule, **{**entry, "source": from_data(entry.get("source", ""))})
    check_among(where, [condition.severity], SEVERITIES)
    lists = [entry[member] for member in ("require", "forbid") if member in entry]
    lists += [*condition.one_of, *condition.codes.values(), *(values for _, values in condition.listed_values())]
    for items in lists:
        if not isinstance(items, list) or not items or not all(isinstance(item, str) for item in items):
            raise BadDataFile.at(where, Message("{value} must be a list of one or more texts", value=repr(items)))
    if not (condition.require or condition.one_of or condition.forbid or condition.codes):
        raise BadDataFile.at(where, Message("it asks for nothing; give it require, one_of, forbid or codes"))
    for name in (*condition.forbid, *condition.codes):
        if not condition.when.keys() - {name}:
            raise BadDataFile.at(where, Message("when must name a key other than {key}", key=name))
    for name, values in condition.listed_values():
        check_among(where, [name], keys)
        _check_values(keys[name], values, where)
    return condition


def _check_values(key: Key, values: list[str], where: str) -> None:
    """Refuse a test that can never hold, or that the validator and the schemas would read differently."""
    if key.kind in NUMBERS or key.repeats:
        problem = Message("a condition cannot list values of {key}, which is a number or repeats", key=key.name)
        raise BadDataFile.at(where, problem)
    check_codes(where, values)
    if key.codes:
        check_among(f"{where}, {key.name}", values, key.codes)
