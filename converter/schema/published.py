"""The three published schemas, and what they object to in a small file."""

import io
import json
import threading
from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

from lxml import etree

from converter.formats.common.context import Writing
from converter.formats.registry import write_stream
from converter.model.document import Stream
from converter.model.messages import Text
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.schema.json_schema import json_schema
from converter.schema.xsd import Assertion, Element, file_assertions, notice_assertions, xsd

XSD_1_0, XSD_1_1, JSON_SCHEMA = "ge06.xsd", "ge06-1.1.xsd", "ge06.schema.json"
SCHEMAS: dict[str, Callable[[], str]] = {
    XSD_1_0: partial(xsd, with_assertions=False),
    XSD_1_1: partial(xsd, with_assertions=True),
    JSON_SCHEMA: json_schema,
}
LONGEST_REASON = 300  # a library may quote a whole notice
_COMPILING = threading.Lock()  # libxml2 sets itself up with its first schema, and crashes if two threads do that

Objections = dict[str, Text]  # the first of each schema that has one


class _CompiledSchemas:
    """One thread at a time may use them, since lxml keeps the errors in the schema."""

    def __init__(self) -> None:
        self._structure = _compile_structure(XSD_1_1)
        failing = " or ".join(f"not({each.test})" for each in _notice_assertions(itemised=False))  # not a message
        self._failing_notices: Any = etree.XPath(f"{NOTICE}[{failing}]")
        self._file_tests = _compile_assertions(file_assertions())

    @cached_property
    def _version_1_0(self) -> etree.XMLSchema:
        return _compile_structure(XSD_1_0)

    @cached_property
    def _notice_tests(self) -> list[tuple[etree.XPath, Text]]:
        return _compile_assertions(_notice_assertions(itemised=True))

    def objections(self, sections: list[Section]) -> Objections:
        tree = plain_xml(sections)
        as_1_1 = _structure_objection(tree, self._structure) or self._assertion_objection(tree)
        reasons = {
            # XSD 1.0 takes the longest by far, and it accepts whatever XSD 1.1 does. A test holds them to that.
            XSD_1_0: as_1_1 and _structure_objection(tree, self._version_1_0),
            XSD_1_1: as_1_1,
            JSON_SCHEMA: _json_objection(json.loads(_write_plain("json", sections))),
        }
        return {schema: reason for schema, reason in reasons.items() if reason}

    def _assertion_objection(self, tree: Element) -> Text | None:
        if failing := self._failing_notices(tree):
            return next(says for test, says in self._notice_tests if not test(failing[0]))
        return next((says for test, says in self._file_tests if not test(tree)), None)


_idle_schemas: list[_CompiledSchemas] = []


def rejections(sections: list[Section]) -> Objections:
    # Compiling takes as long as checking a hundred notices, so what one thread has done with serves the next.
    try:
        schemas = _idle_schemas.pop()
    except IndexError:
        schemas = _CompiledSchemas()
    try:
        return schemas.objections(sections)
    finally:
        _idle_schemas.append(schemas)


_notice_assertions = cache(notice_assertions)


@cache
def _schema_text(name: str) -> bytes:
    return SCHEMAS[name]().encode()


def _compile_structure(name: str) -> etree.XMLSchema:
    """Without its assertions, the XSD 1.1 is valid XSD 1.0."""
    schema = etree.fromstring(_schema_text(name))
    etree.strip_elements(schema, "{*}assert")
    return compile_xsd(schema)


def compile_xsd(schema: Element) -> etree.XMLSchema:
    with _COMPILING:
        return etree.XMLSchema(schema)


def _compile_assertions(assertions: list[Assertion]) -> list[tuple[etree.XPath, Text]]:
    return [(etree.XPath(f"boolean({each.test})"), each.says) for each in assertions]


def _structure_objection(tree: Element, schema: etree.XMLSchema) -> str | None:
    return None if schema.validate(tree) else next(iter(schema.error_log)).message[:LONGEST_REASON]


def plain_xml(sections: list[Section]) -> Element:
    return etree.fromstring(_write_plain("xml", sections), etree.XMLParser(huge_tree=True))


def _write_plain(format_name: str, sections: list[Section]) -> bytes:
    out = io.BytesIO()
    write_stream(format_name, Stream(iter(sections)), out, Writing(plain=True))
    return out.getvalue()


def _json_objection(data: object) -> str | None:
    error = next(_load_json_schema().iter_errors(data), None)
    if error is None:
        return None
    path = "/".join(map(str, error.instance_path)).removeprefix("notices/0").lstrip("/")
    return (f"{path}: {error.message}" if path else error.message)[:LONGEST_REASON]


@cache
def _load_json_schema() -> Any:
    import jsonschema_rs

    return jsonschema_rs.Draft202012Validator(json.loads(SCHEMAS[JSON_SCHEMA]()))
