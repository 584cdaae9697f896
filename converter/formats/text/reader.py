"""Text to model, a top-level section at a time."""

import re
from collections.abc import Iterator

from converter.formats.common.context import Reading
from converter.formats.encodings.character_sets import bom_of, codec
from converter.formats.encodings.source import Source, TextWindow
from converter.formats.text.charset import read_charset, take_char_sets
from converter.formats.text.findings import input_encoding_findings, passage_findings, stray_findings, style_findings
from converter.formats.text.inference import infer_style
from converter.formats.text.lines import PARSED_LINES, Tag, count_lines
from converter.formats.text.parser import BrokenNesting, parse_passage, record_spellings
from converter.formats.text.patterns import MAX_MATCH, MatchedSection, patterns_for
from converter.model import limits
from converter.model.document import Stream
from converter.model.errors import NotANoticeFile
from converter.model.layout import MAX_CTRL_Z, FileLayout, Style
from converter.model.messages import Message, labelled
from converter.model.names import BLANKS, HEAD, LOOSE, NOTICE, TOP_LEVEL
from converter.model.section import Origin, Section

_STYLE_SAMPLE = 1 << 14
_MAYBE_TOP_LEVEL = re.compile(r"(?ai)<[^\w<\r\n]*+(?:HEAD|NOTICE|TAIL)[^<\r\n]*+(?:\r\n|\r|\n)")


def read(reading: Reading) -> Stream:
    source = reading.source
    layout, declared_at = read_charset(source, reading.options.encoding)
    start = len(bom_of(layout.encoding)) if layout.bom else 0
    _read_ending(source, layout, start)
    layout.style = infer_style(next(source.text(layout.encoding, start), "")[:_STYLE_SAMPLE], Style())

    is_guessed = not reading.options.encoding
    about_encoding = input_encoding_findings(source, layout, start, declared_at, is_guessed=is_guessed)
    for found in (*about_encoding, *style_findings(layout.style, 1)):
        reading.report(found)
    window = TextWindow(_as_whole_lines(source.text(layout.encoding, start, tracked=True), layout))
    return Stream(_TextReader(reading, layout, window).sections(), layout)


def _read_ending(source: Source, layout: FileLayout, start: int) -> None:
    """Record in the layout how the file ends: with a line end or without, and with how many 0x1A."""

    def encoded(text: str) -> bytes:
        return text.encode(codec(layout.encoding))

    last = source.read_at(max(start, source.size() - 8 * MAX_CTRL_Z), 8 * MAX_CTRL_Z)
    while last.endswith(encoded("\x1a")) and layout.ctrl_z < MAX_CTRL_Z:
        last = last.removesuffix(encoded("\x1a"))
        layout.ctrl_z += 1
    layout.final_newline = last.endswith((encoded("\n"), encoded("\r")))


def _as_whole_lines(chunks: Iterator[str], layout: FileLayout) -> Iterator[str]:
    """The text without its final 0x1A, and with a final line end."""
    held = ""
    for chunk in chunks:
        if len(chunk) > MAX_CTRL_Z and held:
            yield held
            held = ""
        held += chunk
    yield held[: len(held) - layout.ctrl_z] + ("" if layout.final_newline else layout.style.newline)


class _TextReader:
    def __init__(self, reading: Reading, layout: FileLayout, window: TextWindow) -> None:
        self._reading, self._layout, self._window = reading, layout, window
        self._line = 1
        self._recent: Style | None = None  # the last style that was met beside the file's

    def sections(self) -> Iterator[Section]:
        window = self._window
        while True:
            window.fill(2 * MAX_MATCH)
            if not window.ahead:
                return
            if matched := self._match_notice():
                notice, window.position, self._line = matched
                yield notice
            else:
                yield from self._read_passage()

    def _match_notice(self) -> MatchedSection | None:
        """The next notice, if it has a known shape. It then need not be cut out as a passage."""
        window, patterns = self._window, patterns_for(self._layout.style, NOTICE, 0)
        if not window.text.startswith(patterns.opening, window.position):
            return None
        return patterns.match(window.text, window.position + len(patterns.opening), self._line + patterns.lines_above)

    def _read_passage(self) -> Iterator[Section]:
        """Parse the next top-level section, and whatever stands above it."""
        text, name = self._cut_passage()
        first_line, self._line = self._line, self._line + count_lines(text)
        ends_file = self._window.at_end and not self._window.ahead
        style, file_name = self._layout.style, self._reading.source.name
        try:
            parsed = parse_passage(text, first_line, style, self._recent, file_name, ends_file=ends_file)
        except BrokenNesting as fault:
            self._reading.refuse(fault.finding)
            yield _stand_in(name, text, first_line)
            return
        if parsed.style != style and parsed.sections:
            self._recent = parsed.style
        yield from map(self._finish_section, parsed.sections)
        if first_line == 1 and not parsed.sections:
            problem = Message("not a notice file: no line is just <HEAD> or <NOTICE>")
            raise NotANoticeFile(labelled(file_name, problem))
        if rest := parsed.rest:  # only the last passage can end in anything but a closing tag
            self._layout.after = rest
            for found in stray_findings(rest, self._line - count_lines(rest), inside=False):
                self._reading.report(found)

    def _finish_section(self, section: Section) -> Section:
        record_spellings(section)
        for found in passage_findings(section, self._layout.style):
            self._reading.note(found)
        if section.name == HEAD:
            take_char_sets(section, self._layout)
        return section

    def _cut_passage(self) -> tuple[str, str]:
        """The text through the next top-level closing tag, or up to a second opening one; and that section's name."""
        window = self._window
        end, name = _find_passage_end(window.text, window.position)
        while end is None and not window.at_end and window.ahead <= limits.MAX_NOTICE:
            window.widen()
            end, name = _find_passage_end(window.text, window.position)
        text = window.text[window.position : end]
        if len(text) > limits.MAX_NOTICE:
            where = self._reading.where(self._line)
            longest = max(len(line) for line in re.findall(r"[^\r\n]{1000,}|$", text))
            raise limits.line_too_long(where) if longest > limits.MAX_LINE else limits.notice_too_large(where)
        window.position += len(text)
        return text, name


def _top_level_tags(text: str, start: int) -> Iterator[tuple[Tag, int, int]]:
    """Each top-level tag, with the start and the end of its line."""
    for match in _MAYBE_TOP_LEVEL.finditer(text, start):
        line_start = max(text.rfind("\n", start, match.start()), text.rfind("\r", start, match.start()), start - 1) + 1
        line = PARSED_LINES[text[line_start : match.end()].rstrip("\r\n")]
        if isinstance(line, Tag) and line.name in TOP_LEVEL:
            yield line, line_start, match.end()
        start = match.end()


def _find_passage_end(text: str, start: int) -> tuple[int | None, str]:
    """Where the passage ends, or None if the text does not show that; and the name of its section."""
    opened = LOOSE
    for tag, line_start, line_end in _top_level_tags(text, start):
        if tag.closes:
            return line_end, tag.name if opened == LOOSE else opened
        if opened != LOOSE:
            return line_start, opened
        opened = tag.name
    return None, opened


def _stand_in(name: str, text: str, line: int) -> Section:
    """A section to take the place of a broken one, so that the notices after it keep their numbers."""
    if "=" not in text:  # a doubled tag, not a section
        return Section(LOOSE, _origin=Origin(line, broken=True))
    known = re.search(r"t_adm_ref_id[ \t]*=[ \t]*([^\r\n]*)", text)
    section = Section(name, ("t_adm_ref_id",), (known[1].strip(BLANKS),)) if known else Section(name)
    section._origin.place, section._origin.broken = line, True
    return section
