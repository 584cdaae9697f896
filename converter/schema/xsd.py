"""The spec as an XML Schema: its structure, and the assertions that XSD 1.1 can add to that.

The assertions keep to what XPath 1.0 and 2.0 read alike. So libxml2 can run the very text of the published schema, a
hundred times faster than an XSD 1.1 processor in Python.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap
from typing import NamedTuple

from lxml import etree
from lxml.builder import ElementMaker

from converter.formats.xml.vocabulary import NAMESPACE, ROOT
from converter.model.kinds import NUMBERS, Kind, shortest_number
from converter.model.messages import Audience, Message, Text, addressing, all_of, one_of
from converter.model.names import AZIMUTHS, HEAD, TAIL
from converter.schema import constraints
from converter.schema.constraints import any_notice, key_description, spellings, types_comparing
from converter.spec import notice_types
from converter.spec.keys import KEYS, UNLIMITED, Key, Range
from converter.spec.notice_types import DIGITAL_EMAIL_LENGTH, SECTIONS, Comparison, Condition, SectionSpec

Element = etree._Element
_XS = "http://www.w3.org/2001/XMLSchema"
xs = ElementMaker(namespace=_XS, nsmap={"xs": _XS})

_ANY_BUT_NAN = ".{1,2}|.{4,}|[^nN]..|.[^a].|n.[^n]|N.[^N]"  # XSD patterns have no negation
_TEXT = "normalize-space()"


class Assertion(NamedTuple):
    says: Text
    test: str
    types: Sequence[str] = ()  # the notice types that it is for; none for all


@addressing(Audience())
def xsd(*, with_assertions: bool) -> str:  # not a message: a schema is always in English
    """Version 1.0; or version 1.1, whose assertions add what depends on other keys."""
    if with_assertions:
        reach = "XSD 1.1: with presence, limits by type, conditions and counts."
        notice_tests, file_tests = notice_assertions(itemised=False), file_assertions()
    else:
        reach = "XSD 1.0: the limits that hold in every type."
        notice_tests, file_tests = [], []
    notice = _section(any_notice(), ["t_notice_type"], notice_tests)
    notice.set("maxOccurs", "unbounded")
    body = xs.sequence(_section(SECTIONS[HEAD]), notice, _section(SECTIONS[TAIL]))
    root = xs.complexType(body, *map(_assert, file_tests))
    schema = xs.schema(
        _documentation(f"{constraints.schema_description()} {reach}"),
        xs.element(_documentation("A notice file."), root, name=ROOT),
        xs.simpleType(
            _documentation("Text that is neither empty nor a spreadsheet's nan."),
            _restriction("xs:token", pattern=_ANY_BUT_NAN),
            name="text",
        ),
        xs.simpleType(
            _documentation("Degrees clockwise from true north."),
            _enumeration("xs:integer", [str(azimuth) for azimuth in AZIMUTHS]),
            name="azimuth",
        ),
        *(xs.simpleType(_value_type(key), name=key.name) for key in constraints.keys_in_any_section().values()),
    )
    return etree.tostring(schema, encoding="UTF-8", xml_declaration=True, pretty_print=True).decode()


def _section(spec: SectionSpec, required: list[str] | None = None, tests: Sequence[Assertion] = ()) -> Element:
    if spec.table:
        return _table(spec)
    keys = [
        xs.element(_documentation(key_description(key)), name=name, type=key.name)
        for key in spec.keys.values()
        for name in spellings(key)
    ]
    members = xs.choice(
        *keys, *map(_section, spec.sections.values()), _own_elements(), minOccurs="0", maxOccurs="unbounded"
    )
    required = spec.with_presence("X", None) if required is None else required
    content = xs.complexType(members, *map(_assert, tests))
    occurrences = [] if tests else _occurrences(spec, required)  # one assertion does for them all
    return xs.element(_documentation(spec.about), content, *occurrences, name=spec.name)


def _occurrences(spec: SectionSpec, required: list[str]) -> Iterator[Element]:
    """Any order rules out minOccurs and maxOccurs. But a field of xs:unique may match only once, and of xs:key must."""
    for key in spec.keys.values():
        if not key.repeats:
            constraint, word = (xs.key, "needs") if key.name in required else (xs.unique, "has-at-most")
            field = xs.field(xpath="|".join(spellings(key)))
            yield constraint(xs.selector(xpath="."), field, name=f"{spec.name}-{word}-one-{key.name}")


def _table(spec: SectionSpec) -> Element:
    (key,) = spec.keys.values()
    azimuth = xs.attribute(name="azm", type="azimuth", use="required")
    cell = xs.element(
        _documentation(key_description(key)),
        xs.complexType(xs.simpleContent(xs.extension(azimuth, base=key.name))),
        name=key.name,
    )
    many = {"minOccurs": "0", "maxOccurs": "unbounded"}
    count = str(len(AZIMUTHS))
    cells = xs.sequence(
        _own_elements(**many), xs.sequence(cell, _own_elements(**many), minOccurs=count, maxOccurs=count)
    )
    once = xs.unique(xs.selector(xpath=key.name), xs.field(xpath="@azm"), name=f"{spec.name}-has-each-azimuth-once")
    return xs.element(_documentation(spec.about), xs.complexType(cells), once, name=spec.name)


def _own_elements(**occurrences: str) -> Element:
    """What enotice writes in its own namespace: layout, and the keys that ITU ignores."""
    return xs.any(namespace=NAMESPACE, processContents="skip", **occurrences)


def _value_type(key: Key) -> Element:
    if key.codes:
        return _enumeration("xs:token", list(key.codes))
    if key.kind in NUMBERS:
        spans = [_number_type(key, span) for span in key.ranges or [UNLIMITED]]
        return spans[0] if len(spans) == 1 else xs.union(*map(xs.simpleType, spans))
    if key.kind is Kind.DATE:
        return _restriction("xs:date", pattern="[0-9]{4}-[0-9]{2}-[0-9]{2}")
    if pattern := constraints.pattern_of(key):
        return _restriction("xs:token", pattern=pattern)
    return _restriction("text", maxLength=str(key.length) if key.kind is Kind.TEXT and key.length else "")


def _number_type(key: Key, span: Range) -> Element:
    decimals = "0" if key.kind is Kind.INTEGER else ""
    return _restriction("xs:decimal", minInclusive=span.low, maxInclusive=span.high, fractionDigits=decimals)


def _restriction(base: str, **facets: str) -> Element:
    return xs.restriction(*(xs(facet, value=value) for facet, value in facets.items() if value), base=base)


def _enumeration(base: str, values: list[str]) -> Element:
    return xs.restriction(*(xs.enumeration(value=value) for value in values), base=base)


def _assert(assertion: Assertion) -> Element:
    return xs("assert", _documentation(assertion.says), test=assertion.test)


def _documentation(text: Text) -> Element:
    return xs.annotation(xs.documentation(str(text)))


# The assertions of XSD 1.1


def file_assertions() -> list[Assertion]:
    is_counted = f"{_number('TAIL/t_num_notices[1]')} = count(NOTICE)"
    is_short = _not(f"HEAD/t_email_addr[string-length({_TEXT}) > {DIGITAL_EMAIL_LENGTH}]")
    return [
        Assertion(Message("t_num_notices counts the notices."), is_counted),
        Assertion(
            Message("With a digital notice, t_email_addr has at most {limit} characters.", limit=DIGITAL_EMAIL_LENGTH),
            _or([is_short, _not(f"NOTICE/{_has_value('t_notice_type', constraints.digital_types())}")]),
        ),
    ]


def notice_assertions(*, itemised: bool) -> list[Assertion]:
    """One assertion for each type, as published; or one for each rule, which names a fault and takes longer."""
    rules = [
        *(assertion for spec in constraints.defined_types() for assertion in _presence_rules(spec)),
        *_limit_rules(),
        *starmap(_condition_rule, constraints.binding_conditions().items()),
        *_comparison_rules(),
    ]
    if not itemised:
        rules = list(_join_by_type(rules))
    twice = _or(f"({_path(member)})[2]" for member in any_notice().members().values() if not member.repeats)
    says = Message("A notice has a t_notice_type, and only remarks, contours and points repeat.")
    by_type = [Assertion(rule.says, _if([_has_value("t_notice_type", rule.types)], rule.test)) for rule in rules]
    return [Assertion(says, _and(["t_notice_type", _not(twice)])), *by_type]


def _join_by_type(rules: list[Assertion]) -> Iterator[Assertion]:
    for name in notice_types.COVERED_TYPES:
        if own := [rule for rule in rules if name in rule.types]:
            documentation = "\n".join(str(rule.says) for rule in own)
            yield Assertion(documentation, _and(f"({rule.test})" for rule in own), [name])


def _presence_rules(spec: SectionSpec) -> Iterator[Assertion]:
    name, always = spec.name, spec.with_presence("X", None)
    foreign = [member for member in any_notice().members() if member not in spec.members()]
    yield Assertion(Message("{type} needs {keys}.", type=name, keys=all_of(always)), _has_all(always), [name])
    yield Assertion(Message("{type} takes only the keys of its table.", type=name), _has_none(foreign), [name])
    for article, fragment in spec.articles.items():
        required = [member for member in spec.with_presence("X", article) if member not in always]
        forbidden = spec.with_presence("-", article)
        if required or forbidden:
            says = _article_in_words(name, article, all_of(required), one_of(forbidden))
            demand = _and([_has_all(required), _has_none(forbidden)])
            yield Assertion(says, _if([_has_value("t_fragment", [fragment])], demand), [name])


def _article_in_words(name: str, article: int, required: Text, forbidden: Text) -> Message:
    if not forbidden:
        return Message("Under Article {article}, {type} needs {keys}.", article=article, type=name, keys=required)
    if not required:
        return Message("Under Article {article}, {type} takes no {keys}.", article=article, type=name, keys=forbidden)
    return Message(
        "Under Article {article}, {type} needs {required}; takes no {forbidden}.",
        article=article,
        type=name,
        required=required,
        forbidden=forbidden,
    )


def _limit_rules() -> Iterator[Assertion]:
    """One assertion for each limit, with all the types that share it."""
    types: dict[tuple[Message, str], list[str]] = defaultdict(list)
    for spec in constraints.defined_types():
        limits = list(_narrower_limits(spec, any_notice(), ""))
        for name, part in spec.sections.items():
            limits += _narrower_limits(part, any_notice().sections[name], f"{name}/")
        for limit in limits:
            types[limit].append(spec.name)
    for (says, test), names in types.items():
        yield Assertion(Message("In {types}, {rule}.", types=all_of(names), rule=says), test, names)


def _narrower_limits(section: SectionSpec, widest: SectionSpec, prefix: str) -> Iterator[tuple[Message, str]]:
    """Each limit of a section that the structure of the XSD does not state, in words and as a test."""
    for name, key in section.keys.items():
        path = f"({_path(key)})" if key.also else name
        is_narrower = constraints.is_narrower(key, constraints.keys_in_any_section()[name])
        if name != "t_notice_type" and is_narrower and (test := _value_test(key)):
            if key.raster:
                says = Message("{key} is {allowed}, on the raster", key=prefix + name, allowed=key.allowed())
            else:
                says = Message("{key} is {allowed}", key=prefix + name, allowed=key.allowed())
            yield says, _not(f"{prefix}{path}[{_not(test)}]")
        if widest.keys[name].repeats and not key.repeats:
            yield Message("{key} stands once", key=name), _not(f"{path}[2]")


def _value_test(key: Key) -> str:
    """Empty if the key has no limit whose breach is an error."""
    if key.codes:
        return _is_one_of(key.codes)
    if key.kind is Kind.TEXT and key.length:
        return f"string-length({_TEXT}) <= {key.length}"
    number = _number("translate(., ':', '')") if key.kind is Kind.TIME else _number()
    spans, channels = constraints.ranges_and_channels(key)
    tests = [_is_within(number, span) for span in spans]
    if channels:
        raster = " ".join(shortest_number(str(mhz)) for mhz in channels)
        tests.append(f"contains(' {raster} ', concat(' ', string({number}), ' '))")
    return _or(tests)


def _is_within(number: str, span: Range) -> str:
    return _and(f"{number} {sign} {end.lstrip('+')}" for sign, end in zip((">=", "<="), span, strict=True) if end)


def _condition_rule(condition: Condition, types: list[str]) -> Assertion:
    demands = []
    if condition.require:
        demands.append(_has_all(condition.require))
    if condition.one_of:
        demands.append(f"({_or(map(_has_all, condition.one_of))})")
    if condition.forbid:
        demands.append(_has_none(condition.forbid))
    for key, codes in condition.codes.items():
        if constraints.is_always_required(key, types):
            demands.append(_has_value(key, codes))
        else:
            demands.append(f"({_if([key], _has_value(key, codes))})")
    causes = list(starmap(_cause, condition.when.items()))
    return Assertion(condition.sentence(one_of(types)), _if(causes, _and(demands)), types)


def _cause(key: str, test: list[str] | bool) -> str:
    if isinstance(test, list):
        return _has_value(key, test)
    return _has_all([key]) if test else _has_none([key])


def _comparison_rules() -> Iterator[Assertion]:
    stated_height = _number("../../t_eff_hgtmax[1]")
    is_exceeded, is_reached = (f"ANT_HGT/t_eff_hgt[{_number()} {sign} {stated_height}]" for sign in (">", "="))
    for optional, types in types_comparing(Comparison.GREATEST_HEIGHT, "t_eff_hgtmax", "ANT_HGT").items():
        says = Message("t_eff_hgtmax is the greatest effective height.")
        yield Assertion(says, _if(optional, _and([is_reached, _not(is_exceeded)])), types)
    for types in types_comparing(Comparison.AT_LEAST_GREATEST_HEIGHT).values():
        says = Message("In {types}, t_eff_hgtmax is at least the greatest effective height.", types=all_of(types))
        yield Assertion(says, _not(is_exceeded), types)

    is_one_sfn = "normalize-space(t_associated_allot_sfn_id[1]) = normalize-space(t_sfn_id[1])"
    for optional, types in types_comparing(Comparison.ALLOTMENT_SFN, "t_associated_allot_sfn_id", "t_sfn_id").items():
        says = Message("An assignment is in its allotment's SFN.")
        yield Assertion(says, _if([_has_value("t_plan_entry", ["3", "4"]), *optional], is_one_sfn), types)

    most_contours = int(KEYS["t_nb_sub_areas"].ranges[0].high)
    earlier = [_number(f"preceding-sibling::t_contour_id[{back}]") for back in range(1, most_contours)]
    is_repeated = f"t_contour_id[{_or(f'{_number()} = {number}' for number in earlier)}]"
    contours = _and([f"{_number('t_nb_sub_areas[1]')} = count(t_contour_id)", _not(is_repeated)])
    for optional, types in types_comparing(Comparison.CONTOUR_COUNT, "t_contour_id").items():
        says = Message("t_nb_sub_areas counts the contours, which are distinct.")
        yield Assertion(says, _if(["t_nb_sub_areas", *optional], contours), types)

    points = f"{_number('t_nb_test_pts[1]')} = count(POINT)"
    for optional, types in types_comparing(Comparison.POINT_COUNT, "t_nb_test_pts").items():
        yield Assertion(Message("t_nb_test_pts counts the points."), _if(["POINT", *optional], points), types)


# The rest writes XPath.


def _has_all(names: list[str]) -> str:
    members = any_notice().members()
    return _and(f"boolean({_path(members[name])})" for name in names)


def _has_none(names: list[str]) -> str:
    members = any_notice().members()
    return _not(_or(spelling for name in names for spelling in spellings(members[name]))) if names else "true()"


def _has_value(key: str, values: Iterable[str]) -> str:
    return f"{key}[{_is_one_of(values)}]"


def _is_one_of(values: Iterable[str]) -> str:
    return _or(f"{_TEXT} = '{value}'" for value in values)


def _if(causes: Sequence[str], demand: str) -> str:
    return _or([_not(_and(causes)), f"({demand})"]) if causes else demand


def _and(tests: Iterable[str]) -> str:
    return " and ".join(tests) or "true()"  # not a message


def _or(tests: Iterable[str]) -> str:
    return " or ".join(tests)  # not a message


def _not(test: str) -> str:
    return f"not({test})"


def _path(member: Key | SectionSpec) -> str:
    return "|".join(spellings(member))


def _number(path: str = ".") -> str:
    """XPath 1.0 knows no plus sign."""
    return f"number(translate(string({path}), '+', ''))"
