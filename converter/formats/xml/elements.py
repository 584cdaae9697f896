"""The general way to read XML: one top-level element to a section, however the XML was written.

What is neither section nor key has no place in any output, and is reported.
"""

from collections.abc import Iterable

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


class ElementReader:
    def __init__(self, reading: Reading, leftovers: "Leftovers") -> None:
        self.after = ""  # the text that a layout record puts below the last section
        self.own_namespace = ""  # that of the root
        self._reading, self._leftovers = reading, leftovers
        self._keys: dict[tuple[object, ...], str] = {}  # by tag and attributes, for elements that have no finding

    def read_top_level(self, element: Element) -> Section | None:
        """Read a child of the root. One that is neither a section nor one of ITU's keys is reported, and gives None."""
        if self._is_section(element):
            section = self._read_section(element, 0)
        else:
            builder = SectionBuilder(LOOSE, self._leftovers.line_of(element))
            section = self._finish(builder, self._add_key(builder, element))
            if not is_itu_key(section.keys[0]):
                value = section.values[0]
                message = Message(
                    "outside every section, {key} with the value {value} has no place in the output",
                    key=quoted(section.keys[0]),
                    value=quoted(value, _SHOWN),
                )
                self._leftovers.report(message, value, element, "error" if mentions_a_key(value) else "warning")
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
        line = self._leftovers.line_of(element)
        if depth >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(self._reading.where(line))
        written = self._name(element)
        builder = SectionBuilder(upper(written), line)
        if len(written) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(line))
        if not written:
            self._reading.refuse(finding("bad-syntax", Message("a section has no name"), at=line))
        elif written != upper(written):
            self._reading.note(name_finding(written, upper(written), line, extension=".xml"))
        self._leftovers.report_attributes(element, ("name",) if element.tag == EXTRA_SECTION else ())
        is_a_value = is_itu_key(lower(written)) or not _has_elements(element)  # <COORD>F</COORD>, or a key with markup
        self._leftovers.report_text(element.text, element, is_data=is_a_value)
        record_texts: list[str] = []
        for child in element:
            if (tail := child.tail) and not tail.isspace():
                self._leftovers.report_text(tail, child, is_data=is_a_value)
            # The same few hundred tags and azimuths recur throughout a file.
            if not len(child) and (key := self._keys.get((child.tag, *child.items()))):
                self._add_value(builder, key, child.text or "", child)
            elif not isinstance(child.tag, str):
                record_texts += self._take_records([child])
            elif self._is_section(child):
                builder.add_section(self._read_section(child, depth + 1))
            else:
                for record in self._add_key(builder, child):
                    message = Message("a layout record inside a key is ignored: {record}", record=quoted(record))
                    self._reading.note(finding("bad-layout", message, value=record, at=self._leftovers.line_of(child)))
        return self._finish(builder, record_texts)

    def _add_key(self, builder: SectionBuilder, element: Element) -> list[str]:
        """Add an element as a key. Returns the layout records within it."""
        written, azimuth = self._name(element), element.get("azm")
        key = clean_key(written if azimuth is None else f"{written}@azm{azimuth.strip(WHITE_SPACE)}")
        name = split_azimuth(key)[0]
        is_extra = element.tag == EXTRA_KEY
        self._leftovers.report_attributes(element, ("azm", "name") if is_extra else ("azm",), of_key=True)
        has_other_attributes = len(element.attrib) > (0 if azimuth is None else 1)
        if not is_extra and "@" not in name and written != name:
            self._reading.note(name_finding(written, name, self._leftovers.line_of(element), extension=".xml"))
        elif is_itu_key(key) and not has_other_attributes and len(self._keys) < _MAX_KNOWN_KEYS:
            self._keys[element.tag, *element.items()] = key
        self._add_value(builder, key, _text(element), element)
        return self._take_records(element)

    def _take_records(self, asides: Iterable[Element]) -> list[str]:
        return [record for record in map(self._leftovers.take_aside, asides) if record is not None]

    def _name(self, element: Element) -> str:
        if element.tag in (EXTRA_KEY, EXTRA_SECTION):
            return vocabulary.name_from_attribute(element.get("name", ""))
        self._leftovers.report_namespace(element)
        name = str(element.tag).rpartition("}")[2]
        return f"{element.prefix}:{name}" if element.prefix and namespace_of(element) != self.own_namespace else name

    def _add_value(self, builder: SectionBuilder, key: str, value: str, element: Element) -> None:
        line = self._leftovers.line_of(element)
        if max(len(key), len(value)) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(line))
        builder.add(key, value, line)

    def _finish(self, builder: SectionBuilder, record_texts: list[str]) -> Section:
        """Finish a section, and apply the last of its layout records."""
        section = builder.finish()
        for record in record_texts[:-1]:
            message = Message("a layout record beside another is ignored: {record}", record=quoted(record))
            self._reading.note(finding("bad-layout", message, value=record, at=section._origin.place))
        if record_texts:
            extras = records.apply_record(records.load(record_texts[-1]), section, self._reading)
            self.after = extras.after or self.after
            lines = zip(line_labels(section.keys), section.values, strict=True)
            section.values = tuple(_restore_exact(value, extras.exact.get(label)) for label, value in lines)
        return section


class Leftovers:
    """Reports what is neither section nor key.

    What is about the XML itself gets a note, what is plainly notice data an error, and anything else a warning.
    """

    def __init__(self, reading: Reading) -> None:
        self.skipped_lines = 0  # read the fast way, so that the parser never saw them
        self._reading = reading
        self._namespaces = {"", NAMESPACE}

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
        if (name := namespace_of(element)) not in self._namespaces:
            self._namespaces.add(name)
            message = Message("the namespace {name} has no place in the output", name=quoted(name, _SHOWN))
            self.report(message, name, element, "note")

    def report(self, message: Message, content: str, node: Element, severity: Severity, advice: Text = "") -> None:
        line = self.line_of(node)
        self._reading.note(finding("left-out", message, advice, value=content, at=line, severity=severity))


def namespace_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]


def _restore_exact(value: str, exact: str | None) -> str:
    """The recorded value with its control characters, unless the value in the XML has been edited since."""
    return exact if exact is not None and vocabulary.with_pictures(exact) == value.strip(WHITE_SPACE) else value


def _has_elements(element: Element) -> bool:
    return any(isinstance(child.tag, str) for child in element)


def _text(element: Element) -> str:
    """All of a leaf's text, which a comment may interrupt."""
    return (element.text or "") + "".join(node.tail or "" for node in element)
