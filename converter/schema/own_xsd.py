"""Checking a file's plain XML against the user's own schema, which may load only local files."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

from converter.formats.common.context import Writing
from converter.formats.registry import write_stream
from converter.formats.xml.vocabulary import NAMESPACE
from converter.model.document import Stream
from converter.model.errors import ReadError
from converter.model.finding import Report, report_within
from converter.model.names import LOOSE, split_azimuth
from converter.model.places import Place
from converter.model.section import Section
from converter.model.tree import in_order
from converter.spec.codes import finding

Element = etree._Element
Check = Callable[[Element], Iterator[tuple[Element, str]]]  # gives each objection with its element

_ELSEWHERE = re.compile(
    r"(?i)(?!file:///(?![/\\])|file:/[^/\\]|file://localhost/|[a-z]:[/\\])([a-z][a-z0-9+.-]*:|[/\\]{2})"
)
_VERSIONING = "http://www.w3.org/2007/XMLSchema-versioning"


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
def load_xsd(path: Path) -> Check:
    """XSD 1.0 goes to libxml2. What that cannot compile, or would misread, goes to xmlschema, as XSD 1.1."""
    resolver, parser = _LocalOnly(path.absolute().parent), etree.XMLParser(no_network=True, resolve_entities=False)
    parser.resolvers.add(resolver)
    try:
        document = etree.fromstring(path.read_bytes(), parser, base_url=path.absolute().as_uri())
    except (OSError, etree.XMLSyntaxError) as error:
        raise ReadError(f"{path}: the schema cannot be read: {getattr(error, 'strerror', None) or error}") from error
    try:
        schema = etree.XMLSchema(document)
    except etree.XMLSchemaParseError:
        schema = None
    if resolver.refused:
        advice = "download it, and put its local path in schemaLocation"
        raise ReadError(
            f"{path}: the schema needs {resolver.refused[0]}, and enotice loads nothing from a network; {advice}"
        )
    if schema is None or any(map(_has_versioning, [document, *_parts(resolver.allowed, parser)])):
        return _xsd_1_1(path)
    return _xsd_1_0(schema)


def _parts(urls: list[str], parser: etree.XMLParser) -> Iterator[Element]:
    """The documents that a schema includes, imports or redefines, at any depth."""
    for url in dict.fromkeys(urls):
        with suppress(OSError):  # an import's location is only a hint, and the schema has compiled without it
            yield etree.parse(url, parser).getroot()


def _has_versioning(document: Element) -> bool:
    """Whether some part is meant for one version of XSD only. libxml2 would apply it regardless."""
    return any(_VERSIONING in element.nsmap.values() for element in document.iter(etree.Element))


def _xsd_1_0(schema: etree.XMLSchema) -> Check:
    def check(root: Element) -> Iterator[tuple[Element, str]]:
        schema.validate(root)
        for error in schema.error_log:
            found: Any = root.xpath(error.path, namespaces={"x": NAMESPACE}) if error.path else []
            yield found[0] if found else root, error.message

    return check


def _xsd_1_1(path: Path) -> Check:
    import xmlschema

    try:
        with warnings.catch_warnings(action="error", category=xmlschema.XMLSchemaIncludeWarning):
            schema = xmlschema.XMLSchema11(str(path), allow="local", defuse="always", use_fallback=False)
    except (xmlschema.XMLSchemaException, xmlschema.XMLSchemaIncludeWarning, OSError) as error:
        raise ReadError(f"{path}: not a valid XML Schema: {str(error).splitlines()[0]}") from error

    def check(root: Any) -> Iterator[tuple[Element, str]]:
        for error in schema.iter_errors(root):
            element: Any = error.elem if error.elem is not None else root
            annotation = getattr(error.validator, "annotation", None) if "assertion" in (error.reason or "") else None
            yield element, f"{element.tag}: {annotation or error.reason}"

    return check


def checking_xsd(sections: Iterator[Section], path: Path, report: Report) -> Iterator[Section]:
    """The whole file is held, since a schema may relate any notice to any other."""
    held = []
    for section in sections:
        held.append(section)
        yield section
    if any(section._origin.broken for section in held):
        report(finding("schema-not-covered", f"{path.name} is not applied, since a part of the file could not be read"))
        return
    out = io.BytesIO()
    write_stream("xml", Stream(iter(held)), out, Writing(plain=True))
    root = etree.fromstring(out.getvalue(), etree.XMLParser(huge_tree=True))
    tops = dict(zip(root, held, strict=True))
    for element, reason in load_xsd(path)(root):
        steps = [element, *element.iterancestors()][-2::-1]
        top = tops[steps[0]] if steps else Section(LOOSE)
        key, value, place = _origin(top, steps[1:])
        message = f"{path.name} rejects the data: {reason[:300]}"
        report_within(top, [finding("schema", message, key=key, value=value, at=place, source=path.name)], report)


def _origin(section: Section, steps: list[Element]) -> tuple[str | None, str | None, Place]:
    """The key that an element was written from, with its value and its place in the input."""
    for step in steps:
        item = list(in_order(section))[len(list(step.itersiblings(preceding=True)))]
        if isinstance(item, int):
            return split_azimuth(section.keys[item])[0], section.values[item], section._origin.place_of(item)
        section = item
    return None, None, section._origin.place
