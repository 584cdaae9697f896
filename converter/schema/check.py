"""Checking data against the three published schemas."""

import io
import json
import os
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from decimal import Decimal
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from lxml import etree

from converter.formats.common.context import Writing
from converter.formats.registry import write_stream
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, Report, report_within
from converter.model.kinds import is_number
from converter.model.messages import Message, Plural, Text, in_runs
from converter.model.names import COUNT, HEAD, LOOSE, NOTICE, TAIL
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.model.tree import copy_section
from converter.schema.json_schema import json_schema
from converter.schema.xsd import Assertion, Element, file_assertions, notice_assertions, xsd
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, COVERED_TYPES, Family, family_of, notice_type

XSD_1_0, XSD_1_1, JSON_SCHEMA = "ge06.xsd", "ge06-1.1.xsd", "ge06.schema.json"
SCHEMAS: dict[str, Callable[[], str]] = {
    XSD_1_0: partial(xsd, with_assertions=False),
    XSD_1_1: partial(xsd, with_assertions=True),
    JSON_SCHEMA: json_schema,
}
LONGEST_REASON = 300  # a library may quote a whole notice
_BATCH = 64  # notices; enough that libxml2 works for long on each call, during which it lets other threads run
_MOST_WAITING = 1000  # findings
_MAX_THREADS = 8
_GOOD_HEAD = Section.of(HEAD, t_adm="SUI")

Objections = dict[str, Text]  # the first of each schema that has one


class _Notice(NamedTuple):
    section: Section
    is_suspect: bool  # the validator has found an error in it


class SchemaCheck:
    """Reports what the schemas reject, in a file of any size.

    Notices are checked some way behind the reader, on all cores. So all other findings about the file pass through
    `report` too, which keeps them in their order.
    """

    def __init__(self, report: Report) -> None:
        self._report = report
        self._waiting: list[Finding | Section] = []  # findings, and the notices of the next batch
        self._batch: list[_Notice] = []
        self._has_met_error = False  # since the last notice
        self._running: deque[tuple[list[Finding | Section], Future[list[Objections]]]] = deque()
        self._sample: Section | None = None  # a notice that passed, to check the file's own HEAD and TAIL beside

    def report(self, found: Finding) -> None:
        if found.severity == "error":
            self._has_met_error = True
        if self._batch or self._running:
            self._waiting.append(found)
        else:
            self._report(found)

    def check_sections(self, sections: Iterator[Section]) -> Iterator[Section]:
        """Pass the sections on. All has been reported by the time that they end, even if that is with an error."""
        above: list[Section] = []
        below: list[Section] = []
        uncovered: dict[str, list[int]] = defaultdict(list)  # the numbers of each type's notices
        first_places: dict[str, Place] = {}
        notices = 0
        threads = min((os.cpu_count() or 1) + 1, _MAX_THREADS)  # one more, since some wait to run Python
        with ThreadPoolExecutor(threads) as pool:
            try:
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
                            self._add_notice(section, pool, most_running=2 * threads)
                    yield section
            except EnoticeError:
                self._catch_up()
                raise
            self._catch_up()
        if self._sample is not None and not any(section._origin.broken for section in above + below):
            frame = Section(LOOSE, _origin=Origin((above or [self._sample])[0]._origin.place))
            file = [*above, self._sample, *(_with_count_of_one(section, notices) for section in below)]
            self._report_objections(frame, rejections(file))
        for type_name, numbers in uncovered.items():
            self._report(_not_covered(type_name, numbers, first_places[type_name]))

    def _add_notice(self, notice: Section, pool: ThreadPoolExecutor, most_running: int) -> None:
        self._batch.append(_Notice(notice, is_suspect=self._has_met_error))
        self._has_met_error = False
        self._waiting.append(notice)
        if len(self._batch) == _BATCH or len(self._waiting) > _MOST_WAITING:
            self._running.append((self._waiting, pool.submit(_objections_to_each, self._batch)))
            self._waiting, self._batch = [], []
        if len(self._running) > most_running:
            self._finish_first_batch()

    def _catch_up(self) -> None:
        objections = _objections_to_each(self._batch)
        while self._running:
            self._finish_first_batch()
        self._report_in_order(self._waiting, objections)
        self._waiting, self._batch = [], []

    def _finish_first_batch(self) -> None:
        waiting, objections = self._running.popleft()
        self._report_in_order(waiting, objections.result())

    def _report_in_order(self, waiting: list[Finding | Section], objections: list[Objections]) -> None:
        remaining = iter(objections)
        for item in waiting:
            if isinstance(item, Finding):
                self._report(item)
            elif found := next(remaining):
                self._report_objections(item, found)
            elif self._sample is None or family_of(item.get("t_notice_type")) is Family.DIGITAL:  # which limits HEAD
                self._sample = item

    def _report_objections(self, subject: Section, objections: Objections) -> None:
        spec = notice_type(subject.get("t_notice_type"))
        severity = spec.severity if spec else "error"
        for schema, reason in objections.items():
            if subject.name == NOTICE:
                message = Message("{schema} rejects the notice: {reason}", schema=schema, reason=reason)
            else:
                message = Message("{schema} rejects HEAD or TAIL: {reason}", schema=schema, reason=reason)
            found = finding("schema", message, at=subject._origin.place, severity=severity, source=schema)
            report_within(subject, [found], self._report)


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


def _objections_to_each(notices: list[_Notice]) -> list[Objections]:
    """Those that do not pass together are each checked in a file of their own, so that no fault can hide another."""
    likely_good = [section for section, is_suspect in notices if not is_suspect]
    with _compiled_schemas() as schemas:
        are_good = bool(likely_good) and not schemas.objections(_as_file(likely_good))
        return [
            schemas.objections(_as_file([section])) if is_suspect or not are_good else {}
            for section, is_suspect in notices
        ]


def _as_file(notices: list[Section]) -> list[Section]:
    return [_GOOD_HEAD, *notices, Section.of(TAIL, t_num_notices=len(notices))]


def rejections(sections: list[Section]) -> Objections:
    with _compiled_schemas() as schemas:
        return schemas.objections(sections)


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


@contextmanager
def _compiled_schemas() -> Iterator[_CompiledSchemas]:
    """Compiling takes as long as checking a hundred notices, so what one thread has done with serves the next."""
    try:
        schemas = _idle_schemas.pop()
    except IndexError:
        schemas = _CompiledSchemas()
    try:
        yield schemas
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
