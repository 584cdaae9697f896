"""Running data through the three schemas, a notice at a time."""

import io
import json
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache

import jsonschema_rs
from lxml import etree

from converter.formats.common.context import Writing
from converter.formats.registry import write_stream
from converter.model.document import Stream
from converter.model.finding import Report, Severity, counted, report_within
from converter.model.kinds import is_number
from converter.model.messages import in_runs
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.model.tree import copied
from converter.schema import assertions
from converter.schema.published import JSON_SCHEMA, SCHEMAS, XSD_1_0, XSD_1_1
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, COVERED_TYPES, Family, family_of, notice_type

_MESSAGE_LENGTH = 300


def checking_schemas(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """Each notice is checked in a file of its own, so memory stays flat and one fault cannot hide another."""
    good_head, good_tail = Section.of(HEAD, t_adm="SUI"), Section.of(TAIL, t_num_notices=1)
    sample: Section | None = None  # a notice that passed, to check the file's own HEAD and TAIL beside
    above: list[Section] = []
    below: list[Section] = []
    uncovered: dict[str, list[int]] = defaultdict(list)
    places: dict[str, Place] = {}
    notices = 0
    for section in sections:
        notices += section.name == NOTICE
        type_name = section.get("t_notice_type") or ""
        if section.name != NOTICE:
            (below if notices else above).append(section)
        elif type_name in ALL_TYPES and type_name not in COVERED_TYPES:
            uncovered[type_name].append(notices)
            places.setdefault(type_name, section._origin.place)
        elif not section._origin.broken:
            passed = _passes([good_head, section, good_tail], section, report)
            sample = section if passed and (sample is None or family_of(type_name) is Family.DIGITAL) else sample
        yield section
    if sample is not None and not any(section._origin.broken for section in above + below):
        _passes(
            [*above, sample, *(_counting_one(section, notices) for section in below)],
            Section("", _origin=Origin((above or [sample])[0]._origin.place)),
            report,
        )
    for type_name, numbers in uncovered.items():
        message = f"the schemas do not cover {type_name}: {counted(len(numbers), 'notice')} ({in_runs(numbers)})"
        found = finding("schema-not-covered", message, key="t_notice_type", at=places[type_name])
        found.notice = numbers[0]
        report(found)


def _counting_one(section: Section, notices: int) -> Section:
    """A TAIL that is as right or wrong for one notice as it was for all."""
    section = copied(section)
    if section.name == TAIL and is_number(stated := section.get(COUNT) or ""):
        section[COUNT] = abs(Decimal(stated) - notices) + 1
    return section


def _passes(sections: list[Section], subject: Section, report: Report) -> bool:
    spec = notice_type(subject.get("t_notice_type"))
    severity: Severity = "warning" if spec and spec.provisional else "error"
    objections = rejections(sections)
    for schema, reason in objections.items():
        message = f"{schema} rejects {'the notice' if subject.name else 'HEAD or TAIL'}: {reason[:_MESSAGE_LENGTH]}"
        report_within(
            subject, [finding("schema", message, at=subject._origin.place, severity=severity, source=schema)], report
        )
    return not objections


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
