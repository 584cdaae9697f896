"""The three schemas at work: what each objects to in a small file."""

import io
import json
from functools import cache

import jsonschema_rs
from lxml import etree

from converter.formats.common.context import Writing
from converter.formats.registry import write_stream
from converter.model.document import Stream
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.schema import assertions
from converter.schema.published import JSON_SCHEMA, SCHEMAS, XSD_1_0, XSD_1_1


def rejections(sections: list[Section]) -> dict[str, str]:
    """The first objection of each schema that has one."""
    tree = etree.fromstring(_written("xml", sections), etree.XMLParser(huge_tree=True))
    reasons = {
        XSD_1_0: _structure_objection(tree, XSD_1_0),
        XSD_1_1: _structure_objection(tree, XSD_1_1) or _assertion_objection(tree),
        JSON_SCHEMA: _json_objection(json.loads(_written("json", sections))),
    }
    return {schema: reason for schema, reason in reasons.items() if reason}


def _written(format_name: str, sections: list[Section]) -> bytes:
    out = io.BytesIO()
    write_stream(format_name, Stream(iter(sections)), out, Writing(plain=True))
    return out.getvalue()


def _structure_objection(tree: etree._Element, name: str) -> str | None:
    schema = _structure(name)
    return None if schema.validate(tree) else next(iter(schema.error_log)).message


@cache
def _structure(name: str) -> etree.XMLSchema:
    """Without its assertions, the XSD 1.1 is valid XSD 1.0."""
    schema = etree.fromstring(SCHEMAS[name]().encode())
    etree.strip_elements(schema, "{*}assert")
    return etree.XMLSchema(schema)


def _assertion_objection(tree: etree._Element) -> str | None:
    for notice in tree.iterchildren(NOTICE):
        if not all(test(notice) for test, _ in _notice_tests(itemised=False)):
            return next(says for test, says in _notice_tests(itemised=True) if not test(notice))
    return next((says for test, says in _file_tests() if not test(tree)), None)


@cache
def _notice_tests(*, itemised: bool) -> list[tuple[etree.XPath, str]]:
    return [_compiled(each) for each in assertions.of_notice(itemised=itemised)]


@cache
def _file_tests() -> list[tuple[etree.XPath, str]]:
    return [_compiled(each) for each in assertions.of_file()]


def _compiled(assertion: assertions.Assertion) -> tuple[etree.XPath, str]:
    return etree.XPath(f"boolean({assertion.test})"), assertion.says


def _json_objection(data: object) -> str | None:
    error = next(_json_schema().iter_errors(data), None)
    if error is None:
        return None
    path = "/".join(map(str, error.instance_path)).removeprefix("notices/0").lstrip("/")
    return f"{path}: {error.message}" if path else error.message


@cache
def _json_schema() -> jsonschema_rs.Draft202012Validator:
    return jsonschema_rs.Draft202012Validator(json.loads(SCHEMAS[JSON_SCHEMA]()))
