"""The rules that XSD 1.1 can state beyond XSD 1.0.

The tests keep to what XPath 1.0 and 2.0 read alike. So libxml2 can run the very text of the published schema, a hundred
times faster than an XSD 1.1 processor in Python.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap
from typing import NamedTuple

from converter.model.finding import listed
from converter.model.kinds import NUMBERS, shortest_number
from converter.schema.constraints import (
    any_notice,
    binding_conditions,
    defined_types,
    digital_types,
    frequencies,
    is_narrower,
    spellings,
    types_with,
)
from converter.spec.conditions import Condition
from converter.spec.keys import KEYS, Key, Range
from converter.spec.notice_types import DIGITAL_EMAIL_LENGTH, Comparison, SectionSpec

_TEXT = "normalize-space()"


class Assertion(NamedTuple):
    says: str
    test: str
    types: Sequence[str] = ()  # the notice types that it is for; none for all


def of_file() -> list[Assertion]:
    short = f"not(HEAD/t_email_addr[string-length({_TEXT}) > {DIGITAL_EMAIL_LENGTH}])"
    return [
        Assertion("t_num_notices counts the notices.", f"{_number('TAIL/t_num_notices[1]')} = count(NOTICE)"),
        Assertion(
            f"With a digital notice, t_email_addr has at most {DIGITAL_EMAIL_LENGTH} characters.",
            f"{short} or not(NOTICE/{_is('t_notice_type', digital_types())})",
        ),
    ]


def of_notice(*, itemised: bool) -> list[Assertion]:
    """One assertion for each type; or one for each rule, which names a fault and takes longer."""
    rules = [
        *(assertion for spec in defined_types() for assertion in _presence(spec)),
        *_limits(),
        *starmap(_condition, binding_conditions().items()),
        *_comparisons(),
    ]
    if not itemised:
        by_type = {spec.name: [rule for rule in rules if spec.name in rule.types] for spec in defined_types()}
        rules = [
            Assertion("\n".join(rule.says for rule in own), " and ".join(f"({rule.test})" for rule in own), [name])
            for name, own in by_type.items()
        ]
    return [_once_each(), *(Assertion(rule.says, _if([_is("t_notice_type", rule.types)], rule.test)) for rule in rules)]


def _once_each() -> Assertion:
    members = [member for member in any_notice().members().values() if not member.repeats]
    twice = " or ".join(f"({'|'.join(spellings(member))})[2]" for member in members)
    says = "A notice has a t_notice_type, and only remarks, contours and points repeat."
    return Assertion(says, f"t_notice_type and not({twice})")


def _presence(spec: SectionSpec) -> Iterator[Assertion]:
    always = spec.with_presence("X", None)
    foreign = [name for name in any_notice().members() if name not in spec.members()]
    yield Assertion(f"{spec.name} needs {listed(always, 'and')}.", _all(always), [spec.name])
    yield Assertion(f"{spec.name} takes only the keys of its table.", _none(foreign), [spec.name])
    for article, fragment in spec.articles.items() if len(spec.articles) > 1 else ():
        required = [name for name in spec.with_presence("X", article) if name not in always]
        forbidden = spec.with_presence("-", article)
        says = f"Under Article {article}, {spec.name} needs {listed(required, 'and')}; takes no {listed(forbidden)}."
        yield Assertion(
            says, _if([_is("t_fragment", [fragment])], f"{_all(required)} and {_none(forbidden)}"), [spec.name]
        )


def _limits() -> Iterator[Assertion]:
    """One assertion for each limit, with all the types that share it."""
    types: dict[tuple[str, str], list[str]] = defaultdict(list)
    for spec in defined_types():
        pairs = [("", spec, any_notice())] + [
            (f"{name}/", part, any_notice().sections[name]) for name, part in spec.sections.items()
        ]
        for prefix, section, widest in pairs:
            for name, key in section.keys.items():
                if name != "t_notice_type" and (test := _limit(key)) and is_narrower(key, widest.keys[name]):
                    says = f"{prefix}{name} is {key.allowed()}" + (", on the raster" if key.raster else "")
                    types[says, f"not({prefix}{name}[not({test})])"].append(spec.name)
                if widest.keys[name].repeats and not key.repeats:
                    types[f"{name} stands once", f"not({name}[2])"].append(spec.name)
    for (says, test), names in types.items():
        yield Assertion(f"In {listed(names, 'and')}, {says}.", test, names)


def _limit(key: Key) -> str:
    if key.codes:
        return _is_one_of(key.codes)
    if key.length:
        return f"string-length({_TEXT}) <= {key.length}"
    spans, channels = frequencies(key) if key.kind in NUMBERS else (list(key.ranges), [])
    raster = " ".join(shortest_number(str(mhz)) for mhz in channels)
    on_raster = [f"contains(' {raster} ', concat(' ', string({_number()}), ' '))"] if channels else []
    return " or ".join([*map(_within, spans), *on_raster])


def _within(span: Range) -> str:
    ends = [
        f"{_number()} {operator} {end.lstrip('+')}" for operator, end in zip((">=", "<="), span, strict=True) if end
    ]
    return " and ".join(ends)


def _condition(condition: Condition, types: list[str]) -> Assertion:
    cause = [
        _is(key, test) if isinstance(test, list) else _all([key]) if test else _none([key])
        for key, test in condition.when.items()
    ]
    demands = [_all(condition.require)] if condition.require else []
    demands += [f"({' or '.join(map(_all, condition.one_of))})"] if condition.one_of else []
    demands += [_none(condition.forbid)] if condition.forbid else []
    demands += [_is(key, codes) for key, codes in condition.codes.items()]
    return Assertion(condition.sentence(listed(types)), _if(cause, " and ".join(demands)), types)


def _comparisons() -> Iterator[Assertion]:
    stated = _number("../../t_eff_hgtmax[1]")
    above, reached = (f"ANT_HGT/t_eff_hgt[{_number()} {test} {stated}]" for test in (">", "="))
    earlier = (
        f"preceding-sibling::t_contour_id[{back}]" for back in range(1, int(KEYS["t_nb_sub_areas"].ranges[0].high))
    )
    twice = " or ".join(f"{_number()} = {_number(each)}" for each in earlier)
    contours = f"{_number('t_nb_sub_areas[1]')} = count(t_contour_id) and not(t_contour_id[{twice}])"
    one_sfn = "normalize-space(t_associated_allot_sfn_id[1]) = normalize-space(t_sfn_id[1])"
    points = f"{_number('t_nb_test_pts[1]')} = count(POINT)"
    yield Assertion(
        "t_eff_hgtmax is the greatest effective height.",
        f"{reached} and not({above})",
        types_with(Comparison.GREATEST_HEIGHT),
    )
    with_peaks = types_with(Comparison.AT_LEAST_GREATEST_HEIGHT)
    yield Assertion(
        f"In {listed(with_peaks, 'and')}, t_eff_hgtmax is at least the greatest effective height.",
        f"not({above})",
        with_peaks,
    )
    yield Assertion(
        "An assignment is in its allotment's SFN.",
        _if([_is("t_plan_entry", ["3", "4"])], one_sfn),
        types_with(Comparison.ALLOTMENT_SFN),
    )
    yield Assertion(
        "t_nb_sub_areas counts the contours, which are distinct.",
        _if(["t_nb_sub_areas"], contours),
        types_with(Comparison.CONTOUR_COUNT),
    )
    yield Assertion("t_nb_test_pts counts the points.", _if(["POINT"], points), types_with(Comparison.POINT_COUNT))


def _if(cause: list[str], demand: str) -> str:
    return f"not({' and '.join(cause)}) or ({demand})" if cause else demand


def _is(key: str, values: Iterable[str]) -> str:
    return f"{key}[{_is_one_of(values)}]"


def _all(names: list[str]) -> str:
    members = any_notice().members()
    return " and ".join(f"boolean({'|'.join(spellings(members[name]))})" for name in names) or "true()"


def _none(names: list[str]) -> str:
    members = any_notice().members()
    return (
        f"not({' or '.join(spelling for name in names for spelling in spellings(members[name]))})"
        if names
        else "true()"
    )


def _is_one_of(values: Iterable[str]) -> str:
    return " or ".join(f"{_TEXT} = '{value}'" for value in values)


def _number(path: str = ".") -> str:
    """XPath 1.0 knows no plus sign."""
    return f"number(translate(string({path}), '+', ''))"
