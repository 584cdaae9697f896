"""XML to model, a top-level section at a time, however the XML was written.

`_XmlReader` streams the file past lxml, and `ElementReader` turns each top-level element into a section. What is
neither section nor key has no place in any output, and `Leftovers` reports it.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from lxml import etree

from converter.formats.common.cleaning import clean_and_report, mentions_a_key, name_finding
from converter.formats.common.context import Reading
from converter.formats.detect import after_prolog
from converter.formats.encodings.sniffing import declared_encoding, settle_encoding
from converter.formats.encodings.source import CHUNK, TextWindow
from converter.formats.layout import records
from converter.formats.xml import vocabulary
from converter.formats.xml.regular import CLOSING, read_regular
from converter.formats.xml.vocabulary import EXTRA_KEY, EXTRA_SECTION, LAYOUT_TARGET, NAMESPACE, ROOT
from converter.model import limits
from converter.model.document import Stream
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.finding import Severity
from converter.model.layout import FileLayout, line_labels
from converter.model.messages import Message, Text, labelled, quoted
from converter.model.names import LOOSE, NOTICE, WHITE_SPACE, clean_key, is_itu_key, lower, split_azimuth, upper
from converter.model.section import Origin, Section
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
_REGULAR_NOTICE = 1 << 16  # larger notices go the general way, which checks the limits


def read(reading: Reading) -> Stream:
    source = reading.source
    encoding, start = settle_encoding(source, reading.options.encoding, declared_encoding(source), reading.report)
    chunks = source.text(encoding, start, tracked=True)
    # Windows line ends are white space to XML; without them a re-saved file stays regular.
    window = TextWindow(chunk.replace("\r\n", "\n") if "\r" in chunk else chunk for chunk in chunks)
    window.fill(limits.MAX_LINE)
    _require_root(window.text, source.name)
    # The text is decoded by now, but the libxml2 of Windows' lxml would still look up the name of its encoding.
    window.text = re.sub(r"""\A(\s*<\?xml[^>]*?)encoding\s*=\s*(["'])[\w.-]+\2""", r"\1", window.text)
    reader = _XmlReader(reading, window)
    sections = reader.sections()
    first = list(islice(sections, 1))  # the file's layout record stands above it
    return Stream(chain(first, sections), reader.layout)


def _require_root(start: str, name: str) -> None:
    """Refuse a DOCTYPE or another root before the parser sees it, so that no entity is ever declared or expanded."""
    rest = after_prolog(start)
    if rest[:9].upper() == "<!DOCTYPE":
        problem = Message("XML with a DOCTYPE is refused, since it can define entities; remove that line")
        raise ReadError(labelled(name, problem))
    root = re.match(r"<([^\s<>/!?]+)", rest)
    if root is None:
        problem = Message(
            "not a notice file: XML without a root element in its first {limit} MB", limit=limits.MAX_LINE // limits.MB
        )
        raise NotANoticeFile(labelled(name, problem))
    if root[1].rpartition(":")[2] != ROOT:
        problem = Message(
            "not a notice file: the XML root is <{found}>, and must be <{expected}>", found=root[1][:40], expected=ROOT
        )
        raise NotANoticeFile(labelled(name, problem))


class _XmlReader:
    def __init__(self, reading: Reading, window: TextWindow) -> None:
        self.layout: FileLayout | None = None
        self._reading, self._window = reading, window
        self._leftovers = Leftovers(reading)
        self._elements = ElementReader(reading, self._leftovers)
        self._parser = etree.XMLPullParser(
            events=("start", "end"),
            tag=(f"{{*}}{ROOT}", f"{{*}}{NOTICE}"),
            encoding="utf-8",
            resolve_entities=False,
            no_network=True,
            huge_tree=True,  # enotice's own limits apply instead
        )
        self._root: Element | None = None
        self._shell: Element | None = None  # the last node, once it has been read and emptied
        self._line = 1
        self._unfinished = 0  # characters fed since a top-level node was last complete
        self._started = False

    def sections(self) -> Iterator[Section]:
        window = self._window
        start = len(window.text) - len(window.text.lstrip())  # white space above the declaration is a common slip
        self._leftovers.skipped_lines = window.text.count("\n", 0, start)
        self._line += self._leftovers.skipped_lines
        window.position = start
        try:
            while window.ahead:
                between_notices = self._feed_through_notice()
                yield from self._complete_nodes(including_last=between_notices)
                while between_notices and (notice := self._read_regular_notice()):
                    yield notice
                window.fill(CHUNK)
            self._parser.close()
        except etree.XMLSyntaxError as error:
            yield from self._complete_nodes(including_last=False)
            self._refuse(error)
            yield Section(LOOSE, _origin=Origin(broken=True))
            return
        yield from self._complete_nodes(including_last=True)
        self._finish()

    def _feed_through_notice(self) -> bool:
        """Feed the parser up to the next closing tag. True if that turned out to close a top-level notice."""
        window = self._window
        end = window.text.find(CLOSING, window.position, window.position + CHUNK)
        self._feed(end if end >= 0 else min(window.position + CHUNK, len(window.text)))
        return end >= 0 and self._feed(end + len(CLOSING))

    def _feed(self, end: int) -> bool:
        """Feed the parser up to `end`. True if a top-level notice was closed on the way."""
        text = self._window.text[self._window.position : end]
        self._window.position = end
        self._line += text.count("\n")
        self._unfinished += len(text)
        try:
            self._parser.feed(text.encode())
        finally:
            events = list(self._parser.read_events())
            if self._root is None and events:
                self._root = events[0][1]
        # With entities off, lxml stops at one that is not defined, such as &nbsp;, but raises nothing.
        for fatal in self._parser.feed_error_log.filter_from_fatals():
            raise etree.XMLSyntaxError(fatal.message, fatal.type, fatal.line, fatal.column)
        return any(event == "end" and element.getparent() is self._root for event, element in events)

    def _read_regular_notice(self) -> Section | None:
        window = self._window
        window.fill(_REGULAR_NOTICE)
        text, start = window.text, window.position
        end = text.find(CLOSING, start, start + _REGULAR_NOTICE)
        result = read_regular(text[start : end + len(CLOSING)], self._line) if end >= 0 else None
        if result is None:
            return None
        notice, next_line = result
        self._leftovers.skipped_lines += next_line - self._line
        self._line, window.position = next_line, end + len(CLOSING)
        clean_and_report(notice, self._reading, ".xml")
        return notice

    def _complete_nodes(self, *, including_last: bool) -> Iterator[Section]:
        """Hand over the root's finished children and free them. The parser may still be adding to the last."""
        nodes = [] if self._root is None else list(self._root)
        if self._unfinished > limits.MAX_NOTICE + CHUNK:
            raise self._past_limit(nodes)
        for node in nodes if including_last else nodes[:-1]:
            if node is not self._shell:
                self._unfinished = 0
                yield from self._read_node(node)
            self._discard(node, is_last=node is nodes[-1])

    def _read_node(self, node: Element) -> Iterator[Section]:
        if isinstance(node.tag, str):
            self._begin()
            if (section := self._elements.read_top_level(node)) is not None:
                yield section
        else:
            self._read_aside(node)

    def _discard(self, node: Element, *, is_last: bool) -> None:
        if is_last and isinstance(node.tag, str):
            # libxml2 appends to the text that follows the last node, so that node stays, as an empty shell.
            node.clear(keep_tail=True)
            self._shell = node
        elif self._root is not None:
            self._leftovers.report_text(node.tail, node)
            self._root.remove(node)

    def _begin(self) -> None:
        """Once, before the first section: take what stands above the root, and the root's own attributes and text."""
        if not self._started and self._root is not None:
            for node in reversed(list(self._root.itersiblings(preceding=True))):
                self._read_aside(node)
            self._elements.own_namespace = _namespace_of(self._root)
            self._leftovers.report_namespace(self._root)
            self._leftovers.report_attributes(self._root)
            self._leftovers.report_text(self._root.text, self._root)
        self._started = True

    def _read_aside(self, node: Element) -> None:
        """Take a comment or processing instruction outside the sections. It may be the file's layout record."""
        record = self._leftovers.take_aside(node)
        if record is None:
            return
        line = self._leftovers.line_of(node)
        if self._started or self.layout:
            message = Message("a layout record between sections is ignored: {record}", record=quoted(record))
            self._reading.note(finding("bad-layout", message, value=record, at=line))
        else:
            self.layout = records.read_file_layout(records.load(record), self._reading, line)

    def _finish(self) -> None:
        self._begin()
        if self._root is not None:
            for shell in self._root:
                self._leftovers.report_text(shell.tail, shell)
            for node in self._root.itersiblings():
                self._read_aside(node)
        if self.layout:
            self.layout.after = self._elements.after

    def _past_limit(self, nodes: list[Element]) -> ReadError:
        where = self._reading.where(self._leftovers.line_of(nodes[-1]) if nodes else None)
        one_value = "<" not in self._window.text[max(self._window.position - CHUNK, 0) : self._window.position]
        return limits.line_too_long(where) if one_value else limits.notice_too_large(where)

    def _refuse(self, error: etree.XMLSyntaxError) -> None:
        line = (error.lineno or 1) + self._leftovers.skipped_lines
        cause = re.sub(r",? line \d+(, column \d+)?", "", error.msg).strip()
        if "depth" in cause:
            raise limits.nested_too_deep(self._reading.where(line))
        is_at_end = not self._window.ahead and line >= self._line - 1
        advice = Message("the file may be cut off") if is_at_end else ""
        message = Message("the XML is not well-formed: {cause}", cause=cause)
        self._reading.refuse(finding("bad-syntax", message, advice, at=line))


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
        return f"{element.prefix}:{name}" if element.prefix and _namespace_of(element) != self.own_namespace else name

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
