"""XML to model, a top-level section at a time."""

import re
from collections.abc import Iterator
from itertools import chain

from lxml import etree

from converter.formats.common.cleaning import clean_and_report
from converter.formats.common.context import Reading
from converter.formats.encodings.source import CHUNK, TextWindow
from converter.formats.layout import records
from converter.formats.xml.elements import Element, ElementReader, Leftovers, namespace_of
from converter.formats.xml.prolog import declared_encoding, require_root, without_encoding_name
from converter.formats.xml.regular import CLOSING, read_regular
from converter.formats.xml.vocabulary import ROOT
from converter.model import limits
from converter.model.document import Stream
from converter.model.errors import ReadError
from converter.model.layout import FileLayout
from converter.model.messages import Message, quoted
from converter.model.names import LOOSE, NOTICE
from converter.model.section import Origin, Section
from converter.spec.codes import finding

_REGULAR_NOTICE = 1 << 16  # larger notices go the general way, which checks the limits


def read(reading: Reading) -> Stream:
    source = reading.source
    encoding, start = reading.settle_encoding(declared_encoding(source.read_at(0, 256)))
    chunks = source.text(encoding, start, tracked=True)
    # Windows line ends are white space to XML; without them a re-saved file stays regular.
    window = TextWindow(chunk.replace("\r\n", "\n") if "\r" in chunk else chunk for chunk in chunks)
    window.fill(limits.MAX_LINE)
    require_root(window.text, source.name)
    window.text = without_encoding_name(window.text)
    reader = _XmlReader(reading, window)
    sections = reader.sections()
    first = next(sections, None)  # the file's layout record stands above it
    return Stream(chain([] if first is None else [first], sections), reader.layout)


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
            self._elements.own_namespace = namespace_of(self._root)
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
