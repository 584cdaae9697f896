"""The spec as a JSON Schema, for JSON in the form that enotice writes."""

import json
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import starmap
from typing import Any

from converter.formats.json.vocabulary import LAYOUT, VERSION
from converter.model.kinds import NOT_A_NUMBER, NUMBERS, Kind
from converter.model.messages import Audience, addressing, one_of
from converter.model.names import AZIMUTHS, HEAD, ITU_PREFIXES, TAIL
from converter.schema import constraints
from converter.schema.constraints import any_notice, spellings
from converter.spec import notice_types
from converter.spec.keys import KEYS, Key, Range
from converter.spec.notice_types import DIGITAL_EMAIL_LENGTH, SECTIONS, Comparison, Condition, SectionSpec

Schema = dict[str, Any]

# "format" only annotates in draft 2020-12, so the calendar is spelled out: 28 days, 30, 31, then the leap years.
_DATE = (
    "[0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
    "|([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29"
)
_TEXT: Schema = {"$ref": "#/$defs/text"}


@addressing(Audience())
def json_schema() -> str:  # not a message: a schema is always in English
    notice = _section(any_notice(), required=["t_notice_type"])
    notice["allOf"] = [
        *map(_type_rules, constraints.defined_types()),
        *starmap(_condition_rule, constraints.binding_conditions().items()),
        *_count_rules(),
    ]
    has_digital = {"properties": {"notices": {"contains": _has({"t_notice_type": constraints.digital_types()})}}}
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "GE06 notices",
        "description": constraints.schema_description(),
        "type": "object",
        "properties": {
            "$schema": {"type": "string"},
            "enotice": {"description": "The version of this format.", "const": VERSION},
            LAYOUT: {"$ref": "#/$defs/layout"},
            "head": _section(SECTIONS[HEAD]),
            "notices": {"type": "array", "minItems": 1, "items": {"$ref": "#/$defs/notice"}},
            "tail": _section(SECTIONS[TAIL]),
        },
        "required": ["enotice", "head", "notices", "tail"],
        "additionalProperties": False,
        "if": has_digital,
        "then": {"properties": {"head": {"properties": {"t_email_addr": {"maxLength": DIGITAL_EMAIL_LENGTH}}}}},
        "$defs": {
            "notice": notice,
            "layout": {
                "description": "How the text file was laid out. Other programs may ignore it.",
                "type": "object",
            },
            "text": {"type": "string", "pattern": r"^[^\r\n]+$", "not": {"enum": list(NOT_A_NUMBER)}},
            "extra": {
                "description": "A key that ITU ignores.",
                "type": ["string", "array"],
                "items": {"type": "string"},
            },
            "azimuths": {"required": [str(azimuth) for azimuth in AZIMUTHS], "maxProperties": len(AZIMUTHS)},
        },
    }
    return json.dumps(schema, indent=2) + "\n"


def _section(spec: SectionSpec, required: list[str] | None = None) -> Schema:
    properties: Schema = {
        name: {"description": constraints.key_description(key), **_member(key, spec)}
        for key in spec.keys.values()
        for name in spellings(key)
    }
    for name, part in spec.sections.items():
        properties[name] = _array(_section(part)) if part.repeats else _section(part)
    schema: Schema = {
        "description": str(spec.about),
        "type": "object",
        "properties": {**properties, LAYOUT: {"$ref": "#/$defs/layout"}},
        "required": spec.with_presence("X", None) if required is None else required,
        "propertyNames": {"if": {"pattern": f"^({'|'.join(ITU_PREFIXES)})"}, "then": {"enum": list(properties)}},
        "additionalProperties": {"$ref": "#/$defs/extra"},
    }
    if other_spellings := {key.also: {"properties": {key.name: False}} for key in spec.keys.values() if key.also}:
        schema["dependentSchemas"] = other_spellings
    return schema


def _member(key: Key, section: SectionSpec) -> Schema:
    value = _value(key)
    if section.table:
        return {"type": "object", "$ref": "#/$defs/azimuths", "additionalProperties": value}
    if section is any_notice() and _repeats_in_some_places_only(key.name):
        return {"anyOf": [value, _array(value)]}
    return _array(value) if key.repeats else value


def _repeats_in_some_places_only(name: str) -> bool:
    """Whether some type or sub-section departs from what the dictionary says of a key's repeating."""
    sections = (section for spec in notice_types.covered_types() for section in (spec, *spec.sections.values()))
    return any(section.keys[name].repeats != KEYS[name].repeats for section in sections if name in section.keys)


def _value(key: Key) -> Schema:
    if key.kind is Kind.FLAG:
        return {"type": "boolean"}
    if key.codes:
        return {"enum": list(key.codes)}
    if key.kind in NUMBERS:
        return {"type": "integer" if key.kind is Kind.INTEGER else "number", **_number_limits(key)}
    if key.kind is Kind.DATE:
        return {**_matching(_DATE), "format": "date"}
    if pattern := constraints.pattern_of(key):
        return _matching(pattern)
    return {**_TEXT, "maxLength": key.length} if key.kind is Kind.TEXT and key.length else _TEXT


def _number_limits(key: Key) -> Schema:
    spans, channels = constraints.ranges_and_channels(key)
    choices = [*map(_within, spans)]
    if channels:
        choices.append({"enum": [*map(_number, channels)]})
    if len(choices) > 1:
        return {"anyOf": choices}
    return choices[0] if choices else {}


def _type_rules(spec: SectionSpec) -> Schema:
    widest = any_notice()
    foreign = [name for name in widest.members() if name not in spec.members()]
    properties = _narrower_keys(spec, widest) | _forbidden(foreign)
    for name, part in spec.sections.items():
        if narrower := _narrower_keys(part, widest.sections[name]):
            properties[name] = {"items": {"properties": narrower}} if part.repeats else {"properties": narrower}
    rules = [{"properties": properties}, _required(spec.with_presence("X", None))]
    if len(spec.articles) > 1:
        rules += [_article_rules(spec, article) for article in spec.articles]
    return {
        "description": f"{spec.name}: {spec.about} ({spec.source})",
        "if": _has({"t_notice_type": [spec.name]}),
        "then": {"allOf": rules},
    }


def _narrower_keys(spec: SectionSpec, widest: SectionSpec) -> Schema:
    return {
        spelling: _member(key, spec)
        for name, key in spec.keys.items()
        if constraints.is_narrower(key, widest.keys[name]) or _repeats_in_some_places_only(name)
        for spelling in spellings(key)
    }


def _article_rules(spec: SectionSpec, article: int) -> Schema:
    required, forbidden = spec.with_presence("X", article), spec.with_presence("-", article)
    return {
        "description": f"Article {article}",
        "if": _has({"t_fragment": [spec.articles[article]]}),
        "then": {**_required(required), "properties": _forbidden(forbidden)},
    }


def _condition_rule(condition: Condition, types: list[str]) -> Schema:
    demands = []
    if condition.require:
        demands.append(_required(condition.require))
    if condition.one_of:
        demands.append({"anyOf": [*map(_required, condition.one_of)]})
    if condition.forbid:
        demands.append({"properties": _forbidden(condition.forbid)})
    if condition.codes:
        required = [key for key in condition.codes if constraints.is_always_required(key, types)]
        demands.append({**_has(condition.codes), "required": required})
    return {
        "description": str(condition.sentence(one_of(types))),
        "if": _has({"t_notice_type": types, **condition.when}),
        "then": {"allOf": demands},
    }


def _count_rules() -> Iterator[Schema]:
    """JSON Schema cannot compare two values, but these counts are few enough to list."""
    for comparison, count, counted in (
        (Comparison.CONTOUR_COUNT, "t_nb_sub_areas", "t_contour_id"),
        (Comparison.POINT_COUNT, "t_nb_test_pts", "POINT"),
    ):
        low, high = map(int, KEYS[count].ranges[0])
        cases = [
            {"properties": {count: {"const": size}, counted: {"minItems": size, "maxItems": size}}}
            for size in range(low, high + 1)
        ]
        distinct = {"properties": {counted: {"uniqueItems": True}}} if counted in KEYS else {}
        for types in constraints.types_comparing(comparison).values():
            yield {  # not a message
                "description": f"{count} counts {counted}.",
                "if": _has({"t_notice_type": types}),
                "then": {"anyOf": cases, **distinct},
            }


def _has(tests: Mapping[str, list[str] | bool]) -> Schema:
    """The tests are written as in a condition's `when`."""
    properties: Schema = {name: _one_value_of(name, test) for name, test in tests.items() if isinstance(test, list)}
    properties |= _forbidden(name for name, test in tests.items() if test is False)
    return {"properties": properties, **_required([name for name, test in tests.items() if test])}


def _one_value_of(name: str, values: list[str]) -> Schema:
    return {"enum": [value == "TRUE" for value in values] if KEYS[name].kind is Kind.FLAG else values}


def _required(names: list[str]) -> Schema:
    choices = [spellings(any_notice().members()[name]) for name in names]
    schema: Schema = {"required": [choice[0] for choice in choices if len(choice) == 1]}
    if either := [{"anyOf": [{"required": [name]} for name in choice]} for choice in choices if len(choice) > 1]:
        schema["allOf"] = either
    return schema


def _forbidden(names: Iterable[str]) -> Schema:
    return {spelling: False for name in names for spelling in spellings(any_notice().members()[name])}


def _array(items: Schema) -> Schema:
    return {"type": "array", "minItems": 1, "items": items}


def _matching(pattern: str) -> Schema:
    return {"type": "string", "pattern": f"^({pattern})$"}


def _within(span: Range) -> Schema:
    return {keyword: _number(Decimal(end)) for keyword, end in zip(("minimum", "maximum"), span, strict=True) if end}


def _number(value: Decimal) -> int | float:
    return int(value) if value == int(value) else float(value)
