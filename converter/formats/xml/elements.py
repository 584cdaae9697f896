"""The general way to read XML: one top-level element to a section, however the XML was written.

What is neither section nor key has no place in any output, and is reported.
"""

from collections.abc import Iterable

from lxml import etree

from converter.formats.common.cleaning import clean_and_report, name_finding
from converter.formats.common.context import Reading
from converter.formats.common.left_out import left_out, mentions_a_key
from converter.formats.layout import records
from converter.formats.xml import vocabulary
from converter.formats.xml.vocabulary import EXTRA_KEY, EXTRA_SECTION, LAYOUT_TARGET, NAMESPACE
from converter.model import limits
from converter.model.finding import Severity
from converter.model.layout import line_labels
from converter.model.messages import quoted
from converter.model.names import LOOSE, NOTICE, WHITE_SPACE, clean_key, is_itu_key, lower, split_azimuth, upper
from converter.model.section import Section
from converter.model.tree import SectionBuilder
from converter.spec.codes import finding
from converter.spec.notice_types import SECTIONS

Element = etree._Element
_EXACT_LINES = 65535  # from here on libxml2 gives an element the line on which the next text ends
_SHOWN = 200
_XSI, _XML = "{http://www.w3.org/2001/XMLSchema-instance}", "{http://www.w3.org/XML/1998/namespace}"
_ABOUT_THE_XML = {
    *(_XSI + name for name in ("schemaLocation", "noNamespaceSchemaLocation", "type", "nil")),
    *(_XML + name for name in ("space", "lang")),
}
_KNOWN_SECTIONS = (NOTICE, *SECTIONS)


class ElementReader:
    def __init__(self, reading: Reading, leftovers: "Leftovers") -> None:
        self.after = ""
        self.own_namespace = ""  # that of the root
        self._reading, self._leftovers = reading, leftovers
        self._keys: dict[tuple[object, ...], str] = {}

    def read_top_level(self, element: Element) -> Section | None:
        if self._is_section(element):
            section = self._read_section(element, 0)
        else:
            builder = SectionBuilder(LOOSE, self._leftovers.line_of(element))
            section = self._finish(builder, self._add_key(builder, element))
            if not is_itu_key(section.keys[0]):
                what, value = f"outside every section, {quoted(section.keys[0])} with the value", section.values[0]
                self._leftovers.say(what, value, element, "error" if mentions_a_key(value) else "warning")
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
            self._reading.refuse(finding("bad-syntax", "a section has no name", at=line))
        elif written != upper(written):
            self._reading.note(name_finding(written, upper(written), line, extension=".xml"))
        self._leftovers.report_attributes(element, *(["name"] if element.tag == EXTRA_SECTION else []))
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
                    self._reading.note(
                        records.misplaced_finding(record, "inside a key", self._leftovers.line_of(child))
                    )
        return self._finish(builder, record_texts)

    def _add_key(self, builder: SectionBuilder, element: Element) -> list[str]:
        """Gives the layout records within the element."""
        written, azimuth = self._name(element), element.get("azm")
        key = clean_key(written if azimuth is None else f"{written}@azm{azimuth.strip(WHITE_SPACE)}")
        name = split_azimuth(key)[0]
        is_extra = element.tag == EXTRA_KEY
        self._leftovers.report_attributes(element, "azm", *(["name"] if is_extra else []), of_key=True)
        if not is_extra and "@" not in name and written != name:
            self._reading.note(name_finding(written, name, self._leftovers.line_of(element), extension=".xml"))
        elif is_itu_key(key) and len(element.attrib) == (azimuth is not None) and len(self._keys) < 4096:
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
        section = builder.finish()
        for record in record_texts[:-1]:
            self._reading.note(records.misplaced_finding(record, "beside another", section._origin.place))
        if record_texts:
            extras = records.apply_record(records.load(record_texts[-1]), section, self._reading)
            self.after = extras.after or self.after
            lines = zip(line_labels(section.keys), section.values, strict=True)
            section.values = tuple(_restore_exact(value, extras.exact.get(label)) for label, value in lines)
        return section


class Leftovers:
    """A note for what is about the XML itself, an error for what is plainly notice data, and else a warning."""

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
        """Take a comment or processing instruction. Gives the text of a layout record."""
        text = (node.text or "").strip()
        if isinstance(node, etree._ProcessingInstruction):
            if node.target == LAYOUT_TARGET:
                return text
            self.say("the XML processing instruction", f"{node.target} {text}".strip(), node, "note")
        else:
            self.say("the XML comment", text, node, "note")
        return None

    def report_text(self, text: str | None, node: Element, *, is_data: bool = False) -> None:
        if text and (stray := text.strip(WHITE_SPACE)):
            severity: Severity = "error" if is_data or "=" in stray or mentions_a_key(stray) else "warning"
            self.say("the text", stray, node, severity, "each value stands in the element of its key")

    def report_attributes(self, element: Element, *known: str, of_key: bool = False) -> None:
        for name, value in element.items():
            if name not in known:
                local, advice = name.rpartition("}")[2], ""
                severity: Severity = "note" if name in _ABOUT_THE_XML else "error" if of_key else "warning"
                if severity != "note" and mentions_a_key(f"{local} {value}"):
                    severity, advice = "error", "a key is an element, not an attribute"
                self.say(f"the attribute {quoted(local)} with the value", value, element, severity, advice)

    def report_namespace(self, element: Element) -> None:
        if (name := namespace_of(element)) not in self._namespaces:
            self._namespaces.add(name)
            self.say("the namespace", name, element, "note")

    def say(self, what: str, content: str, node: Element, severity: Severity, advice: str = "") -> None:
        subject = f"{what} {quoted(content, _SHOWN)}"
        self._reading.note(left_out(subject, content, self.line_of(node), severity, advice))


def namespace_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]


def _restore_exact(value: str, exact: str | None) -> str:
    return exact if exact is not None and vocabulary.with_pictures(exact) == value.strip(WHITE_SPACE) else value


def _has_elements(element: Element) -> bool:
    return any(isinstance(child.tag, str) for child in element)


def _text(element: Element) -> str:
    """All of a leaf's text, which a comment may interrupt."""
    return (element.text or "") + "".join(node.tail or "" for node in element)
