"""The spec as an XML Schema."""

from collections.abc import Iterator, Sequence

from lxml import etree
from lxml.builder import ElementMaker

from converter.formats.xml.vocabulary import NAMESPACE, ROOT
from converter.model.kinds import COORDINATES, EMISSION_PATTERN, NUMBERS, Kind
from converter.model.messages import Audience, Text, addressing
from converter.model.names import AZIMUTHS, HEAD, TAIL
from converter.schema.assertions import Assertion, file_assertions, notice_assertions
from converter.schema.constraints import (
    any_notice,
    coordinate_pattern,
    key_description,
    keys_in_any_section,
    schema_description,
    spellings,
    time_pattern,
)
from converter.spec.keys import UNLIMITED, Key, Range
from converter.spec.notice_types import SECTIONS, SectionSpec

Element = etree._Element
_XS = "http://www.w3.org/2001/XMLSchema"
xs = ElementMaker(namespace=_XS, nsmap={"xs": _XS})

_ANY_BUT_NAN = ".{1,2}|.{4,}|[^nN]..|.[^a].|n.[^n]|N.[^N]"  # XSD patterns have no negation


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
        _documentation(f"{schema_description()} {reach}"),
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
        *(xs.simpleType(_value_type(key), name=key.name) for key in keys_in_any_section().values()),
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
        spans = [_number(key, span) for span in key.ranges or [UNLIMITED]]
        return spans[0] if len(spans) == 1 else xs.union(*map(xs.simpleType, spans))
    if key.kind in COORDINATES:
        return _restriction("xs:token", pattern=coordinate_pattern(key))
    if key.kind is Kind.DATE:
        return _restriction("xs:date", pattern="[0-9]{4}-[0-9]{2}-[0-9]{2}")
    if key.kind in (Kind.TIME, Kind.EMISSION):
        return _restriction("xs:token", pattern=time_pattern(key) if key.kind is Kind.TIME else EMISSION_PATTERN)
    return _restriction("text", maxLength=str(key.length) if key.kind is Kind.TEXT and key.length else "")


def _number(key: Key, span: Range) -> Element:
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
