"""Running data through the three schemas, a notice at a time."""

import json
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache

import jsonschema_rs
from lxml import etree

from converter.model.finding import Finding, Report, Severity, report_within
from converter.model.kinds import is_number
from converter.model.messages import Message, Plural, Text, in_runs
from converter.model.names import COUNT, HEAD, LOOSE, NOTICE, TAIL
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.model.tree import copy_section
from converter.schema.assertions import Assertion, file_assertions, notice_assertions
from converter.schema.own_xsd import LONGEST_REASON, plain_xml, write_plain
from converter.schema.published import JSON_SCHEMA, SCHEMAS, XSD_1_0, XSD_1_1
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, COVERED_TYPES, Family, family_of, notice_type


def checking_schemas(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """Pass the sections on, and report what the schemas reject.

    Each notice is checked in a file of its own, so memory stays flat and one fault cannot hide another.
    """
    good_head, good_tail = Section.of(HEAD, t_adm="SUI"), Section.of(TAIL, t_num_notices=1)
    sample: Section | None = None  # a notice that passed, to check the file's own HEAD and TAIL beside
    above: list[Section] = []
    below: list[Section] = []
    uncovered: dict[str, list[int]] = defaultdict(list)  # the numbers of each type's notices
    first_places: dict[str, Place] = {}
    notices = 0
    for section in sections:
        type_name = section.get("t_notice_type") or ""
        if section.name != NOTICE:
            (below if notices else above).append(section)
        else:
            notices += 1
            if type_name in ALL_TYPES and type_name not in COVERED_TYPES:
                uncovered[type_name].append(notices)
                first_places.setdefault(type_name, section._origin.place)
            elif not section._origin.broken:
                has_passed = _check_file([good_head, section, good_tail], section, report)
                if has_passed and (sample is None or family_of(type_name) is Family.DIGITAL):  # which limits HEAD
                    sample = section
        yield section
    if sample is not None and not any(section._origin.broken for section in above + below):
        frame = Section(LOOSE, _origin=Origin((above or [sample])[0]._origin.place))
        _check_file([*above, sample, *(_with_count_of_one(section, notices) for section in below)], frame, report)
    for type_name, numbers in uncovered.items():
        report(_not_covered(type_name, numbers, first_places[type_name]))


def _not_covered(type_name: str, numbers: list[int], place: Place) -> Finding:
    message = Plural(
        "the schemas do not cover {type}: {count:,} notice ({numbers})",
        "the schemas do not cover {type}: {count:,} notices ({numbers})",
        len(numbers),
        type=type_name,
        numbers=in_runs(numbers),
    )
    found = finding("schema-not-covered", message, key="t_notice_type", at=place)
    found.notice = numbers[0]
    return found


def _with_count_of_one(section: Section, notices: int) -> Section:
    """A TAIL that is as right or wrong for one notice as it was for all."""
    section = copy_section(section)
    if section.name == TAIL and is_number(stated := section.get(COUNT) or ""):
        section[COUNT] = abs(Decimal(stated) - notices) + 1
    return section


def _check_file(sections: list[Section], subject: Section, report: Report) -> bool:
    """Report each schema's objection to a small file as one about `subject`. True if there is none."""
    spec = notice_type(subject.get("t_notice_type"))
    severity: Severity = "warning" if spec and spec.provisional else "error"
    objections = rejections(sections)
    for schema, reason in objections.items():
        if subject.name == NOTICE:
            message = Message("{schema} rejects the notice: {reason}", schema=schema, reason=reason)
        else:
            message = Message("{schema} rejects HEAD or TAIL: {reason}", schema=schema, reason=reason)
        found = finding("schema", message, at=subject._origin.place, severity=severity, source=schema)
        report_within(subject, [found], report)
    return not objections


def rejections(sections: list[Section]) -> dict[str, Text]:
    """The first objection of each schema that has one."""
    tree = plain_xml(sections)
    reasons = {
        XSD_1_0: _structure_objection(tree, XSD_1_0),
        XSD_1_1: _structure_objection(tree, XSD_1_1) or _assertion_objection(tree),
        JSON_SCHEMA: _json_objection(json.loads(write_plain("json", sections))),
    }
    return {schema: reason for schema, reason in reasons.items() if reason}


def _structure_objection(tree: etree._Element, name: str) -> str | None:
    schema = _load_structure(name)
    return None if schema.validate(tree) else next(iter(schema.error_log)).message[:LONGEST_REASON]


@cache
def _load_structure(name: str) -> etree.XMLSchema:
    """Without its assertions, the XSD 1.1 is valid XSD 1.0."""
    schema = etree.fromstring(SCHEMAS[name]().encode())
    etree.strip_elements(schema, "{*}assert")
    return etree.XMLSchema(schema)


def _assertion_objection(tree: etree._Element) -> Text | None:
    for notice in tree.iterchildren(NOTICE):
        if not all(test(notice) for test, _ in _notice_tests(itemised=False)):
            return next(says for test, says in _notice_tests(itemised=True) if not test(notice))
    return next((says for test, says in _file_tests() if not test(tree)), None)


@cache
def _notice_tests(*, itemised: bool) -> list[tuple[etree.XPath, Text]]:
    return list(map(_compile, notice_assertions(itemised=itemised)))


@cache
def _file_tests() -> list[tuple[etree.XPath, Text]]:
    return list(map(_compile, file_assertions()))


def _compile(assertion: Assertion) -> tuple[etree.XPath, Text]:
    return etree.XPath(f"boolean({assertion.test})"), assertion.says


def _json_objection(data: object) -> str | None:
    error = next(_load_json_schema().iter_errors(data), None)
    if error is None:
        return None
    path = "/".join(map(str, error.instance_path)).removeprefix("notices/0").lstrip("/")
    return (f"{path}: {error.message}" if path else error.message)[:LONGEST_REASON]


@cache
def _load_json_schema() -> jsonschema_rs.Draft202012Validator:
    return jsonschema_rs.Draft202012Validator(json.loads(SCHEMAS[JSON_SCHEMA]()))
