"""The spec as an XML Schema."""

from collections.abc import Iterator

from lxml import etree
from lxml.builder import ElementMaker

from converter.formats.xml.vocabulary import NAMESPACE, ROOT
from converter.model.kinds import COORDINATES, EMISSION_PATTERN, NUMBERS, Kind
from converter.model.names import AZIMUTHS, HEAD, TAIL
from converter.schema import assertions
from converter.schema.constraints import ABOUT, any_notice, coordinate_pattern, description, spellings, time_pattern
from converter.spec.keys import Key, Range
from converter.spec.notice_types import SECTIONS, SectionSpec

Element = etree._Element
_XS = "http://www.w3.org/2001/XMLSchema"
xs = ElementMaker(namespace=_XS, nsmap={"xs": _XS})

_ANY_BUT_NAN = ".{1,2}|.{4,}|[^nN]..|.[^a].|n.[^n]|N.[^N]"  # XSD patterns have no negation


def xsd(*, with_assertions: bool) -> str:
    """Version 1.0; or version 1.1, whose assertions add what depends on other keys."""
    notice = _section(any_notice(), ["t_notice_type"], assertions.of_notice(itemised=False) if with_assertions else [])
    notice.set("maxOccurs", "unbounded")
    body = xs.sequence(_section(SECTIONS[HEAD]), notice, _section(SECTIONS[TAIL]))
    root = xs.complexType(body, *map(_assert, assertions.of_file() if with_assertions else []))
    reach = (
        "XSD 1.1: with presence, limits by type, conditions and counts."
        if with_assertions
        else "XSD 1.0: the limits that hold in every type."
    )
    schema = xs.schema(
        _documentation(f"{ABOUT} {reach}"),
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
        *(xs.simpleType(_value_type(key), name=key.name) for key in _all_keys()),
    )
    return etree.tostring(schema, encoding="UTF-8", xml_declaration=True, pretty_print=True).decode()


def _all_keys() -> list[Key]:
    notice = any_notice()
    sections = [SECTIONS[HEAD], notice, *notice.sections.values(), SECTIONS[TAIL]]
    return list({key.name: key for section in sections for key in section.keys.values()}.values())


def _section(
    spec: SectionSpec, required: list[str] | None = None, tests: list[assertions.Assertion] | None = None
) -> Element:
    if spec.table:
        return _table(spec)
    keys = [
        xs.element(_documentation(description(key)), name=name, type=key.name)
        for key in spec.keys.values()
        for name in spellings(key)
    ]
    members = xs.choice(*keys, *map(_section, spec.sections.values()), _extra(), minOccurs="0", maxOccurs="unbounded")
    required = spec.with_presence("X", None) if required is None else required
    content = xs.complexType(members, *map(_assert, tests or []))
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
        _documentation(description(key)),
        xs.complexType(xs.simpleContent(xs.extension(azimuth, base=key.name))),
        name=key.name,
    )
    many = {"minOccurs": "0", "maxOccurs": "unbounded"}
    count = str(len(AZIMUTHS))
    cells = xs.sequence(_extra(**many), xs.sequence(cell, _extra(**many), minOccurs=count, maxOccurs=count))
    once = xs.unique(xs.selector(xpath=key.name), xs.field(xpath="@azm"), name=f"{spec.name}-has-each-azimuth-once")
    return xs.element(_documentation(spec.about), xs.complexType(cells), once, name=spec.name)


def _extra(**occurrences: str) -> Element:
    return xs.any(namespace=NAMESPACE, processContents="skip", **occurrences)


def _value_type(key: Key) -> Element:
    if key.codes:
        return _enumeration("xs:token", list(key.codes))
    if key.kind in NUMBERS:
        spans = [_number(key, span) for span in key.ranges or [Range("", "")]]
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


def _assert(assertion: assertions.Assertion) -> Element:
    return xs("assert", _documentation(assertion.says), test=assertion.test)


def _documentation(text: str) -> Element:
    return xs.annotation(xs.documentation(text))
