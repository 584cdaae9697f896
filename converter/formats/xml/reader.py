"""XML to model, a top-level section at a time, however the XML was written.

The file streams past lxml. Between two top-level sections, the notices that have an outline are read without it.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from lxml import etree

from converter.formats.common.cleaning import clean_and_report
from converter.formats.common.context import Reading
from converter.formats.detect import after_prolog
from converter.formats.encodings.sniffing import declared_encoding, settle_encoding
from converter.formats.encodings.source import CHUNK, TextWindow
from converter.formats.layout import records
from converter.formats.xml.elements import Element, ElementReader
from converter.formats.xml.outline import OutlineReader
from converter.formats.xml.vocabulary import ROOT
from converter.model import limits
from converter.model.document import Stream
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.layout import FileLayout
from converter.model.messages import Message, labelled
from converter.model.names import HEAD, LOOSE, NOTICE
from converter.model.section import Origin, Section
from converter.spec.codes import finding

_CLOSING = f"</{NOTICE}>"
_END_OF_NOTICE = re.compile(_CLOSING)
_END_OF_HEAD_OR_NOTICE = re.compile(f"</(?:{HEAD}|{NOTICE})>")
_MARKUP = re.compile(r"[ \t\n]*+<(?!!\[)")
_MAX_OUTLINED = 1 << 16  # characters; larger notices go to the parser, which checks the limits


def read(reading: Reading) -> Stream:
    source = reading.source
    encoding, start = settle_encoding(source, reading.options.encoding, declared_encoding(source), reading.report)
    chunks = source.text(encoding, start, tracked=True)
    # Windows line ends are white space to XML; without them a re-saved file keeps its outlines.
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
        self._elements = ElementReader(reading)
        self._leftovers = self._elements.leftovers
        self._outlines: OutlineReader | None = None
        self._parser = etree.XMLPullParser(
            events=("start", "end"),
            tag=(f"{{*}}{ROOT}", f"{{*}}{HEAD}", f"{{*}}{NOTICE}"),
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
                between_sections = self._feed_through_section()
                yield from self._complete_nodes(including_last=between_sections)
                while between_sections and (notice := self._read_by_outline()) is not None:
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

    def _feed_through_section(self) -> bool:
        """Feed the parser through the end of the first HEAD, or of a notice. True if that was a top-level one."""
        window = self._window
        end_tag = _END_OF_NOTICE if self._started else _END_OF_HEAD_OR_NOTICE
        closing = end_tag.search(window.text, window.position, window.position + CHUNK)
        self._feed(closing.start() if closing else min(window.position + CHUNK, len(window.text)))
        return closing is not None and self._feed(closing.end())

    def _feed(self, end: int) -> bool:
        """Feed the parser up to `end`. True if a top-level HEAD or notice was closed on the way."""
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
                self._outlines = OutlineReader(self._elements, self._root)
        # With entities off, lxml stops at one that is not defined, such as &nbsp;, but raises nothing.
        for fatal in self._parser.feed_error_log.filter_from_fatals():
            raise etree.XMLSyntaxError(fatal.message, fatal.type, fatal.line, fatal.column)
        if self._parser.feed_error_log.filter_from_errors():
            self._outlines = None  # lxml raises such an error only at the end, and its line must still hold then
        return any(event == "end" and element.getparent() is self._root for event, element in events)

    def _read_by_outline(self) -> Section | None:
        window = self._window
        window.fill(_MAX_OUTLINED)
        closing = window.text.find(_CLOSING, window.position, window.position + _MAX_OUTLINED)
        end = closing + len(_CLOSING)
        # Stray text is reported at the line of the section above it, so the parser must see that section.
        if closing < 0 or self._outlines is None or not _MARKUP.match(window.text, end):
            return None
        text = window.text[window.position : end]
        if (notice := self._outlines.read(text, self._line)) is None:
            return None
        height = text.count("\n")
        self._leftovers.skipped_lines += height
        self._line, window.position = self._line + height, end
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
            self._elements.read_root(self._root)
        self._started = True

    def _read_aside(self, node: Element) -> None:
        """Take a comment or processing instruction outside the sections. It may be the file's layout record."""
        if self._started or self.layout:
            self._leftovers.report_aside_between_sections(node)
        elif (record := self._leftovers.take_aside(node)) is not None:
            self.layout = records.read_file_layout(records.load(record), self._reading, self._leftovers.line_of(node))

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
