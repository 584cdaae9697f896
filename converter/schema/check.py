"""Running data through the three schemas, a notice at a time."""

import io
import json
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import groupby
from typing import Any

import jsonschema_rs
import xmlschema
from lxml import etree
from xmlschema.validators import XsdAssert

from converter.formats.common.context import Writing
from converter.formats.registry import write_stream
from converter.model.document import Stream
from converter.model.finding import Report, Severity, counted, report_within
from converter.model.kinds import is_number
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Place, Section
from converter.model.tree import copied
from converter.schema.published import JSON_SCHEMA, SCHEMAS, XSD_1_0, XSD_1_1
from converter.schema.xsd import xsd
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, COVERED_TYPES, DIGITAL, notice_type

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
            places.setdefault(type_name, section.place)
        elif not section.broken:
            passed = _passes([good_head, section, good_tail], section, report)
            sample = section if passed and (sample is None or type_name in DIGITAL) else sample
        yield section
    if sample is not None and not any(section.broken for section in above + below):
        _passes(
            [*above, sample, *(_counting_one(section, notices) for section in below)],
            Section("", place=(above or [sample])[0].place),
            report,
        )
    for type_name, numbers in uncovered.items():
        message = f"the schemas do not cover {type_name}: {counted(len(numbers), 'notice')} ({_runs(numbers)})"
        found = finding("schema-not-covered", message, key="t_notice_type", at=places[type_name])
        found.notice = numbers[0]
        report(found)


def _counting_one(section: Section, notices: int) -> Section:
    """A TAIL that is as right or wrong for one notice as it was for all."""
    section = copied(section)
    if section.name == TAIL and is_number(stated := section.get(COUNT) or ""):
        section[COUNT] = abs(Decimal(stated) - notices) + 1
    return section


def _runs(numbers: list[int]) -> str:
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    shown = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:20]]
    return ", ".join(shown + ["..."] * (len(runs) > len(shown)))


def _passes(sections: list[Section], subject: Section, report: Report) -> bool:
    spec = notice_type(subject.get("t_notice_type"))
    severity: Severity = "warning" if spec and spec.provisional else "error"
    objections = rejections(sections)
    for schema, reason in objections.items():
        message = f"{schema} rejects {'the notice' if subject.name else 'HEAD or TAIL'}: {reason[:_MESSAGE_LENGTH]}"
        report_within(subject, [finding("schema", message, at=subject.place, severity=severity, source=schema)], report)
    return not objections


def rejections(sections: list[Section]) -> dict[str, str]:
    """The first objection of each schema that has one."""
    tree = etree.fromstring(_written("xml", sections), etree.XMLParser(huge_tree=True))
    reasons = {
        XSD_1_0: _xsd_1_0_objection(tree),
        XSD_1_1: _xsd_1_1_objection(tree),
        JSON_SCHEMA: _json_objection(json.loads(_written("json", sections))),
    }
    return {schema: reason for schema, reason in reasons.items() if reason}


def _written(format_name: str, sections: list[Section]) -> bytes:
    out = io.BytesIO()
    write_stream(format_name, Stream(iter(sections)), out, Writing(plain=True))
    return out.getvalue()


def _xsd_1_0_objection(tree: etree._Element) -> str | None:
    schema = _xsd_1_0()
    return None if schema.validate(tree) else next(iter(schema.error_log)).message


def _xsd_1_1_objection(tree: Any) -> str | None:
    error = next(_xsd_1_1(itemised=False).iter_errors(tree), None)
    if error is not None and isinstance(error.validator, XsdAssert):
        error = next(_xsd_1_1(itemised=True).iter_errors(tree), error)
    if error is None:
        return None
    # An assertion's documentation says it better than its XPath.
    return (
        str(error.validator.annotation) if isinstance(error.validator, XsdAssert) else f"{error.path}: {error.reason}"
    )


def _json_objection(data: object) -> str | None:
    error = next(_json_schema().iter_errors(data), None)
    if error is None:
        return None
    path = "/".join(map(str, error.instance_path)).removeprefix("notices/0").lstrip("/")
    return f"{path}: {error.message}" if path else error.message


@cache
def _xsd_1_0() -> etree.XMLSchema:
    return etree.XMLSchema(etree.fromstring(SCHEMAS[XSD_1_0]().encode()))


@cache
def _xsd_1_1(*, itemised: bool) -> xmlschema.XMLSchema11:
    return xmlschema.XMLSchema11(xsd(with_assertions=True, itemised=itemised), allow="local")


@cache
def _json_schema() -> jsonschema_rs.Draft202012Validator:
    return jsonschema_rs.Draft202012Validator(json.loads(SCHEMAS[JSON_SCHEMA]()))
