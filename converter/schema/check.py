"""Checking data against the three published schemas, a notice at a time, or against an XSD of the user's."""

import io
import json
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any

from lxml import etree

from converter.formats.common.context import Writing
from converter.formats.registry import write_stream
from converter.formats.xml.vocabulary import NAMESPACE
from converter.model.document import Stream
from converter.model.errors import ReadError, cause_of
from converter.model.finding import Finding, Report, report_within
from converter.model.kinds import is_number
from converter.model.messages import Message, Plural, Text, in_runs, labelled, sentences
from converter.model.names import COUNT, HEAD, LOOSE, NOTICE, TAIL, split_azimuth
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.model.tree import copy_section, in_order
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
_LONGEST_REASON = 300  # a library may quote a whole notice
XsdCheck = Callable[[Element], Iterator[tuple[Element, str]]]  # gives each objection with its element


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
    severity = spec.severity if spec else "error"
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
    tree = _plain_xml(sections)
    reasons = {
        XSD_1_0: _structure_objection(tree, XSD_1_0),
        XSD_1_1: _structure_objection(tree, XSD_1_1) or _assertion_objection(tree),
        JSON_SCHEMA: _json_objection(json.loads(_write_plain("json", sections))),
    }
    return {schema: reason for schema, reason in reasons.items() if reason}


def _plain_xml(sections: list[Section]) -> Element:
    return etree.fromstring(_write_plain("xml", sections), etree.XMLParser(huge_tree=True))


def _write_plain(format_name: str, sections: list[Section]) -> bytes:
    out = io.BytesIO()
    write_stream(format_name, Stream(iter(sections)), out, Writing(plain=True))
    return out.getvalue()


def _structure_objection(tree: Element, name: str) -> str | None:
    schema = _load_structure(name)
    return None if schema.validate(tree) else next(iter(schema.error_log)).message[:_LONGEST_REASON]


@cache
def _load_structure(name: str) -> etree.XMLSchema:
    """Without its assertions, the XSD 1.1 is valid XSD 1.0."""
    schema = etree.fromstring(SCHEMAS[name]().encode())
    etree.strip_elements(schema, "{*}assert")
    return etree.XMLSchema(schema)


def _assertion_objection(tree: Element) -> Text | None:
    for notice in tree.iterchildren(NOTICE):
        if not all(test(notice) for test, _ in _compile(notice_assertions, itemised=False)):
            return next(says for test, says in _compile(notice_assertions, itemised=True) if not test(notice))
    return next((says for test, says in _compile(file_assertions) if not test(tree)), None)


@cache
def _compile(assertions: Callable[..., list[Assertion]], **options: bool) -> list[tuple[etree.XPath, Text]]:
    return [(etree.XPath(f"boolean({each.test})"), each.says) for each in assertions(**options)]


def _json_objection(data: object) -> str | None:
    error = next(_load_json_schema().iter_errors(data), None)
    if error is None:
        return None
    path = "/".join(map(str, error.instance_path)).removeprefix("notices/0").lstrip("/")
    return (f"{path}: {error.message}" if path else error.message)[:_LONGEST_REASON]


@cache
def _load_json_schema() -> Any:
    import jsonschema_rs

    return jsonschema_rs.Draft202012Validator(json.loads(SCHEMAS[JSON_SCHEMA]()))


# The user's own schema, which may load only local files

_ELSEWHERE = re.compile(
    r"(?i)(?!file:///(?![/\\])|file:/[^/\\]|file://localhost/|[a-z]:[/\\])([a-z][a-z0-9+.-]*:|[/\\]{2})"
)
_VERSIONING = "http://www.w3.org/2007/XMLSchema-versioning"


def checking_xsd(sections: Iterator[Section], path: Path, report: Report) -> Iterator[Section]:
    """Pass the sections on, then report what the schema rejects. All are held, since it may relate any to any."""
    held = []
    for section in sections:
        held.append(section)
        yield section
    if any(section._origin.broken for section in held):
        message = Message("{schema} is not applied, since a part of the file could not be read", schema=path.name)
        report(finding("schema-not-covered", message))
        return
    root = _plain_xml(held)
    tops = dict(zip(root, held, strict=True))
    for element, reason in load_xsd(path)(root):
        steps = [element, *element.iterancestors()][-2::-1]  # from a top-level section down to the element
        top = tops[steps[0]] if steps else Section(LOOSE)
        key, value, place = _trace_to_input(top, steps[1:])
        message = Message("{schema} rejects the data: {reason}", schema=path.name, reason=reason[:_LONGEST_REASON])
        report_within(top, [finding("schema", message, key=key, value=value, at=place, source=path.name)], report)


def _trace_to_input(section: Section, steps: list[Element]) -> tuple[str | None, str | None, Place]:
    """The key that an element was written from, with its value and its place in the input."""
    for step in steps:
        item = list(in_order(section))[len(list(step.itersiblings(preceding=True)))]
        if isinstance(item, int):
            return split_azimuth(section.keys[item])[0], section.values[item], section._origin.place_of(item)
        section = item
    return None, None, section._origin.place


class _LocalOnly(etree.Resolver):
    def __init__(self, home: Path) -> None:
        self.refused: list[str] = []
        self.allowed: list[str] = []
        self._home = home.as_uri()

    def resolve(self, url: str | None, public_id: str | None, context: Any) -> Any:
        if url and _ELSEWHERE.match(url) and not url.startswith(f"{self._home}/"):  # the schema may lie on a share
            self.refused.append(url)
            return self.resolve_string("", context)
        if url:
            self.allowed.append(url)
        return None


@cache
def load_xsd(path: Path) -> XsdCheck:
    """XSD 1.0 goes to libxml2. What that cannot compile, or would misread, goes to xmlschema, as XSD 1.1."""
    resolver, parser = _LocalOnly(path.absolute().parent), etree.XMLParser(no_network=True, resolve_entities=False)
    parser.resolvers.add(resolver)
    try:
        document = etree.fromstring(path.read_bytes(), parser, base_url=path.absolute().as_uri())
    except (OSError, etree.XMLSyntaxError) as error:
        cause = cause_of(error) if isinstance(error, OSError) else str(error)
        raise ReadError(labelled(path, Message("the schema cannot be read: {cause}", cause=cause))) from error
    try:
        schema = etree.XMLSchema(document)
    except etree.XMLSchemaParseError:
        schema = None
    if resolver.refused:
        problem = Message("the schema needs {url}, and enotice loads nothing from a network", url=resolver.refused[0])
        advice = Message("download it, and put its local path in schemaLocation")
        raise ReadError(labelled(path, sentences(problem, advice)))
    if schema is None or any(map(_has_versioning, [document, *_included_documents(resolver.allowed, parser)])):
        return _load_xsd_1_1(path)
    return partial(_check_with_libxml2, schema)


def _included_documents(urls: list[str], parser: etree.XMLParser) -> Iterator[Element]:
    """The documents that a schema includes, imports or redefines, at any depth."""
    for url in dict.fromkeys(urls):
        with suppress(OSError):  # an import's location is only a hint, and the schema has compiled without it
            yield etree.parse(url, parser).getroot()


def _has_versioning(document: Element) -> bool:
    """Whether some part is meant for one version of XSD only. libxml2 would apply it regardless."""
    return any(_VERSIONING in element.nsmap.values() for element in document.iter(etree.Element))


def _check_with_libxml2(schema: etree.XMLSchema, root: Element) -> Iterator[tuple[Element, str]]:
    schema.validate(root)
    for error in schema.error_log:
        found: Any = root.xpath(error.path, namespaces={"x": NAMESPACE}) if error.path else []
        yield found[0] if found else root, error.message


def _load_xsd_1_1(path: Path) -> XsdCheck:
    import xmlschema

    try:
        with warnings.catch_warnings(action="error", category=xmlschema.XMLSchemaIncludeWarning):
            schema = xmlschema.XMLSchema11(str(path), allow="local", defuse="always", use_fallback=False)
    except (xmlschema.XMLSchemaException, xmlschema.XMLSchemaIncludeWarning, OSError) as error:
        cause = str(error).splitlines()[0]
        raise ReadError(labelled(path, Message("not a valid XML Schema: {cause}", cause=cause))) from error

    def check(root: Any) -> Iterator[tuple[Element, str]]:
        for error in schema.iter_errors(root):
            element: Any = error.elem if error.elem is not None else root
            annotation = getattr(error.validator, "annotation", None) if "assertion" in (error.reason or "") else None
            yield element, f"{element.tag}: {annotation or error.reason}"

    return check
