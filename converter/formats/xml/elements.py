"""The elements that lxml gives, as sections and keys.

What is neither section nor key has no place in any output, and `Leftovers` reports it.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from lxml import etree

from converter.formats.common.cleaning import clean_and_report, mentions_a_key, name_finding
from converter.formats.common.context import Reading
from converter.formats.layout import records
from converter.formats.xml import vocabulary
from converter.formats.xml.vocabulary import EXTRA_KEY, EXTRA_SECTION, LAYOUT_TARGET, NAMESPACE
from converter.model import limits
from converter.model.finding import Severity
from converter.model.layout import line_labels
from converter.model.messages import Message, Text, quoted
from converter.model.names import LOOSE, NOTICE, WHITE_SPACE, clean_key, is_itu_key, lower, split_azimuth, upper
from converter.model.section import Section
from converter.model.tree import SectionBuilder
from converter.spec.codes import finding
from converter.spec.notice_types import SECTIONS

Element = etree._Element

_EXACT_LINES = 65535  # from here on libxml2 gives an element the line on which the next text ends
_SHOWN = 200  # characters of what is left out
_MAX_KNOWN_KEYS = 4096
_XSI, _XML = "{http://www.w3.org/2001/XMLSchema-instance}", "{http://www.w3.org/XML/1998/namespace}"
_ABOUT_THE_XML = {
    *(_XSI + name for name in ("schemaLocation", "noNamespaceSchemaLocation", "type", "nil")),
    *(_XML + name for name in ("space", "lang")),
}
_KNOWN_SECTIONS = (NOTICE, *SECTIONS)


class SectionInProgress(SectionBuilder):
    def __init__(self, name: str, line: int, depth: int) -> None:
        super().__init__(name, line)
        self.depth = depth
        self.records: list[str] = []  # the texts of its layout records


class ElementReader:
    def __init__(self, reading: Reading) -> None:
        self.after = ""  # the text that a layout record puts below the last section
        self._own_namespace = ""  # that of the root
        self.leftovers = Leftovers(reading)
        self._reading = reading
        self._keys: dict[tuple[object, ...], str] = {}  # by tag and attributes, for elements that have no finding

    def read_root(self, root: Element) -> None:
        """Take the root's namespace, and report its attributes and its text above the first section."""
        self._own_namespace = _namespace_of(root)
        self.leftovers.report_namespace(root)
        self.leftovers.report_attributes(root)
        self.leftovers.report_text(root.text, root)

    def read_top_level(self, element: Element) -> Section | None:
        """Read a child of the root. One that is neither a section nor one of ITU's keys is reported, and gives None."""
        if self._is_section(element):
            section = self._read_section(element, 0)
        else:
            builder = SectionInProgress(LOOSE, self.leftovers.line_of(element), 0)
            builder.records = self._add_key(builder, element)
            section = self.finish(builder)
            if not is_itu_key(section.keys[0]):
                value = section.values[0]
                message = Message(
                    "outside every section, {key} with the value {value} has no place in the output",
                    key=quoted(section.keys[0]),
                    value=quoted(value, _SHOWN),
                )
                self.leftovers.report(message, value, element, "error" if mentions_a_key(value) else "warning")
                return None
        clean_and_report(section, self._reading, ".xml")
        return section

    def _is_section(self, element: Element) -> bool:
        if element.tag in (EXTRA_KEY, EXTRA_SECTION):
            return element.tag == EXTRA_SECTION or _has_elements(element)
        name = self._name(element)
        if _has_elements(element) or name in _KNOWN_SECTIONS:
            return True
        return not is_itu_key(lower(name)) and name != lower(name) and not _text(element).strip(WHITE_SPACE)

    def _read_section(self, element: Element, depth: int) -> Section:
        line = self.leftovers.line_of(element)
        if depth >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(self._reading.where(line))
        written = self._name(element)
        builder = SectionInProgress(upper(written), line, depth)
        if len(written) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(line))
        if not written:
            self._reading.refuse(finding("bad-syntax", Message("a section has no name"), at=line))
        elif written != upper(written):
            self._reading.note(name_finding(written, upper(written), line, extension=".xml"))
        self.leftovers.report_attributes(element, ("name",) if element.tag == EXTRA_SECTION else ())
        is_a_value = is_itu_key(lower(written)) or not _has_elements(element)  # <COORD>F</COORD>, or a key with markup
        self.leftovers.report_text(element.text, element, is_data=is_a_value)
        for child in element:
            if (tail := child.tail) and not tail.isspace():
                self.leftovers.report_text(tail, child, is_data=is_a_value)
            self.read_child(child, builder)
        return self.finish(builder)

    def read_child(self, child: Element, builder: SectionInProgress) -> None:
        """Add a key, a sub-section or a layout record to a section, or report what is none of them."""
        # The same few hundred tags and azimuths recur throughout a file.
        if not len(child) and (key := self._keys.get((child.tag, *child.items()))):
            self._add_value(builder, key, child.text or "", child)
        elif not isinstance(child.tag, str):
            builder.records += self._take_records([child])
        elif self._is_section(child):
            builder.add_section(self._read_section(child, builder.depth + 1))
        else:
            for record in self._add_key(builder, child):
                message = Message("a layout record inside a key is ignored: {record}", record=quoted(record))
                self._reading.note(finding("bad-layout", message, value=record, at=self.leftovers.line_of(child)))

    def _add_key(self, builder: SectionBuilder, element: Element) -> list[str]:
        """Add an element as a key. Returns the layout records within it."""
        written, azimuth = self._name(element), element.get("azm")
        key = clean_key(written if azimuth is None else f"{written}@azm{azimuth.strip(WHITE_SPACE)}")
        name = split_azimuth(key)[0]
        is_extra = element.tag == EXTRA_KEY
        self.leftovers.report_attributes(element, ("azm", "name") if is_extra else ("azm",), of_key=True)
        has_other_attributes = len(element.attrib) > (0 if azimuth is None else 1)
        if not is_extra and "@" not in name and written != name:
            self._reading.note(name_finding(written, name, self.leftovers.line_of(element), extension=".xml"))
        elif is_itu_key(key) and not has_other_attributes and len(self._keys) < _MAX_KNOWN_KEYS:
            self._keys[element.tag, *element.items()] = key
        self._add_value(builder, key, _text(element), element)
        return self._take_records(element)

    def _take_records(self, asides: Iterable[Element]) -> list[str]:
        return [record for record in map(self.leftovers.take_aside, asides) if record is not None]

    def _name(self, element: Element) -> str:
        if element.tag in (EXTRA_KEY, EXTRA_SECTION):
            return vocabulary.name_from_attribute(element.get("name", ""))
        self.leftovers.report_namespace(element)
        name = str(element.tag).rpartition("}")[2]
        return f"{element.prefix}:{name}" if element.prefix and _namespace_of(element) != self._own_namespace else name

    def _add_value(self, builder: SectionBuilder, key: str, value: str, element: Element) -> None:
        line = self.leftovers.line_of(element)
        if max(len(key), len(value)) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(line))
        builder.add(key, value, line)

    def finish(self, builder: SectionInProgress) -> Section:
        """Finish a section, and apply the last of its layout records."""
        section = builder.finish()
        for record in builder.records[:-1]:
            message = Message("a layout record beside another is ignored: {record}", record=quoted(record))
            self._reading.note(finding("bad-layout", message, value=record, at=section._origin.place))
        if builder.records:
            extras = records.apply_record(records.load(builder.records[-1]), section, self._reading)
            self.after = extras.after or self.after
            if extras.exact:
                lines = zip(line_labels(section.keys), section.values, strict=True)
                section.values = tuple(_restore_exact(value, extras.exact.get(label)) for label, value in lines)
        return section


class Leftovers:
    """Reports what is neither section nor key.

    What is about the XML itself gets a note, what is plainly notice data an error, and anything else a warning.
    """

    def __init__(self, reading: Reading) -> None:
        self.skipped_lines = 0  # that the parser which gives the nodes has not seen
        self._reading = reading
        self._namespaces = {"", NAMESPACE}

    @contextmanager
    def counting_from(self, line: int) -> Iterator[None]:
        """For the nodes of a piece that begins on this line, and was parsed by itself."""
        before, self.skipped_lines = self.skipped_lines, line - 1
        try:
            yield
        finally:
            self.skipped_lines = before

    def line_of(self, node: Element) -> int:
        line = node.sourceline or 1
        if line >= _EXACT_LINES and isinstance(node.tag, str):
            line -= (node.text or ("" if len(node) else node.tail) or "").count("\n")
        return line + self.skipped_lines

    def take_aside(self, node: Element) -> str | None:
        """Return the text of a layout record. Any other processing instruction, or a comment, is reported instead."""
        text = (node.text or "").strip()
        if not isinstance(node, etree._ProcessingInstruction):
            message = Message("the XML comment {text} has no place in the output", text=quoted(text, _SHOWN))
        elif node.target == LAYOUT_TARGET:
            return text
        else:
            text = f"{node.target} {text}".strip()
            message = Message(
                "the XML processing instruction {text} has no place in the output", text=quoted(text, _SHOWN)
            )
        self.report(message, text, node, "note")
        return None

    def report_aside_between_sections(self, node: Element) -> None:
        if (record := self.take_aside(node)) is not None:
            message = Message("a layout record between sections is ignored: {record}", record=quoted(record))
            self._reading.note(finding("bad-layout", message, value=record, at=self.line_of(node)))

    def report_text(self, text: str | None, node: Element, *, is_data: bool = False) -> None:
        if text and (stray := text.strip(WHITE_SPACE)):
            severity: Severity = "error" if is_data or "=" in stray or mentions_a_key(stray) else "warning"
            message = Message("the text {text} has no place in the output", text=quoted(stray, _SHOWN))
            self.report(message, stray, node, severity, Message("each value stands in the element of its key"))

    def report_attributes(self, element: Element, known: tuple[str, ...] = (), *, of_key: bool = False) -> None:
        for name, value in element.items():
            if name in known:
                continue
            local_name = name.rpartition("}")[2]
            message = Message(
                "the attribute {name} with the value {value} has no place in the output",
                name=quoted(local_name),
                value=quoted(value, _SHOWN),
            )
            if name in _ABOUT_THE_XML:
                self.report(message, value, element, "note")
            elif mentions_a_key(f"{local_name} {value}"):
                self.report(message, value, element, "error", Message("a key is an element, not an attribute"))
            else:
                self.report(message, value, element, "error" if of_key else "warning")

    def report_namespace(self, element: Element) -> None:
        if (name := _namespace_of(element)) not in self._namespaces:
            self._namespaces.add(name)
            message = Message("the namespace {name} has no place in the output", name=quoted(name, _SHOWN))
            self.report(message, name, element, "note")

    def report(self, message: Message, content: str, node: Element, severity: Severity, advice: Text = "") -> None:
        line = self.line_of(node)
        self._reading.note(finding("left-out", message, advice, value=content, at=line, severity=severity))


def _namespace_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]


def _restore_exact(value: str, exact: str | None) -> str:
    """The recorded value with its control characters, unless the value in the XML has been edited since."""
    return exact if exact is not None and vocabulary.with_pictures(exact) == value.strip(WHITE_SPACE) else value


def _has_elements(element: Element) -> bool:
    return any(isinstance(child.tag, str) for child in element)


def _text(element: Element) -> str:
    """All of a leaf's text, which a comment may interrupt."""
    return (element.text or "") + "".join(node.tail or "" for node in element)
