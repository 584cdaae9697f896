"""Checking data against an XSD of the user's, which may load only local files."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from lxml import etree

from converter.formats.xml.vocabulary import NAMESPACE
from converter.model.errors import ReadError, cause_of
from converter.model.finding import Report, report_within
from converter.model.messages import Message, labelled, sentences
from converter.model.names import LOOSE, split_azimuth
from converter.model.places import Place
from converter.model.section import Section
from converter.model.tree import in_order
from converter.schema.published import LONGEST_REASON, compile_xsd, plain_xml
from converter.schema.xsd import Element
from converter.spec.codes import finding

XsdCheck = Callable[[Element], Iterator[tuple[Element, str]]]  # gives each objection with its element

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
    root = plain_xml(held)
    tops = dict(zip(root, held, strict=True))
    for element, reason in load_xsd(path)(root):
        steps = [element, *element.iterancestors()][-2::-1]  # from a top-level section down to the element
        top = tops[steps[0]] if steps else Section(LOOSE)
        key, value, place = _trace_to_input(top, steps[1:])
        message = Message("{schema} rejects the data: {reason}", schema=path.name, reason=reason[:LONGEST_REASON])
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
        schema = compile_xsd(document)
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
