"""The general way to read text: line by line, recording whatever departs from the style.

It takes one passage at a time, which is a top-level section and whatever stands above it.
"""

from collections import defaultdict

from converter.formats.common.cleaning import clean
from converter.formats.text.lines import (
    PARSED_LINES,
    KeyLine,
    Tag,
    attach_lines,
    attach_spellings,
    layout_of,
    lines_of,
    mark_repeats,
)
from converter.formats.text.style import Speller, infer_style, key_role, speller_for, tag_role
from converter.model import limits
from converter.model.layout import LineLayout, Style
from converter.model.messages import Message
from converter.model.names import LOOSE, TOP_LEVEL, is_itu_key
from converter.model.section import Section
from converter.model.tree import SectionBuilder, walk
from converter.spec.codes import finding

_FEW_DEPARTURES = 4


class BrokenNesting(Exception):
    """Tags that do not pair up, so that a passage gives no tree."""

    def __init__(self, message: Message, advice: Message, name: str, line: int) -> None:
        self.finding = finding("broken-nesting", message, advice, key=name, at=line)


def parse_passage(text: str, line: int, style: Style, file_name: str, *, ends_file: bool) -> "Parser":
    """Parse in the file's style; or in a style of the passage's own, if that leaves far fewer lines to record."""
    parsed = Parser(speller_for(style), file_name).parse(text, line, ends_file=ends_file)
    if parsed.departures > _FEW_DEPARTURES and (own := infer_style(text, style)) != style:
        restyled = Parser(speller_for(own), file_name).parse(text, line, ends_file=ends_file)
        if restyled.departures * 2 <= parsed.departures:
            for section in restyled.sections:
                layout_of(section).style = own
            return restyled
    return parsed


class Parser:
    """Reads a run of whole lines that holds whole top-level sections."""

    def __init__(self, speller: Speller, file_name: str) -> None:
        self.sections: list[Section] = []
        self.departures = 0  # how many lines depart from the style
        self._speller = speller
        self._file_name = file_name
        self._open: list[tuple[SectionBuilder, dict[int, LineLayout]]] = []
        self._skipped: list[str] = []

    @property
    def rest(self) -> str:
        """The blank and stray lines below the last section."""
        return "".join(self._skipped)

    def parse(self, text: str, first_line: int, *, ends_file: bool) -> "Parser":
        number = first_line
        for number, (content, newline) in enumerate(lines_of(text), first_line):
            if len(content) > limits.MAX_LINE:
                raise limits.line_too_long(f"{self._file_name}:{number}")
            line = PARSED_LINES[content]
            if isinstance(line, Tag):
                (self._close_section if line.closes else self._open_section)(line, newline, number)
            elif line and self._open:
                self._add_key(line, newline, number)
            elif line and is_itu_key(line.key):
                # Data, not stray text: layout must never hold a line that ITU could take for a key.
                self._open.append((SectionBuilder(LOOSE, number), {}))
                self._add_key(line, newline, number)
                self._finish_section()
            else:
                self._skipped.append(content + newline)
        if self._open:
            raise self._unclosed(number, ends_file=ends_file)
        return self

    def _open_section(self, tag: Tag, newline: str, number: int) -> None:
        depth = len(self._open)
        if depth and tag.name in TOP_LEVEL:
            raise self._unclosed(number, before=f"<{tag.name}>")
        if depth >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(f"{self._file_name}:{number}")
        builder = SectionBuilder(tag.name, number)
        if departure := self._tag_departure(tag, newline, depth):
            layout_of(builder.section).open = departure
        self._open.append((builder, {}))

    def _close_section(self, tag: Tag, newline: str, number: int) -> None:
        is_open = any(builder.section.name == tag.name for builder, _ in self._open)
        if not is_open and (tag.name in TOP_LEVEL or len(self._open) <= 1):
            message = Message("</{name}> closes a section that is not open", name=tag.name)
            advice = Message("is <{name}> missing or misspelled above?", name=tag.name)
            raise BrokenNesting(message, advice, tag.name, number)
        section = self._open[-1][0].section
        if section.name != tag.name:
            raise self._unclosed(number, before=f"</{tag.name}>")
        if departure := self._tag_departure(tag, newline, len(self._open) - 1):
            layout_of(section).close, section._origin.end_line = departure, number
        self._finish_section()

    def _finish_section(self) -> None:
        builder, departures = self._open.pop()
        section = builder.finish()
        attach_lines(section, departures)
        if self._open:
            self._open[-1][0].add_section(section)
        else:
            self.sections.append(section)

    def _add_key(self, line: KeyLine, newline: str, number: int) -> None:
        builder, departures = self._open[-1]
        speller = self._speller
        name = speller.names[line.key]
        found = (self._take_lead(line.indent), line.written, line.equals, line.blanks + newline)
        usual = (speller.lead(key_role(len(self._open) - 1)), name, speller.equals(name), speller.key_trail)
        # Without a value, the style's trailing blanks were read as a part of the equals sign.
        if not line.value and line.equals == usual[2] + speller.style.key_trail:
            found = (*found[:2], usual[2], speller.style.key_trail + newline)
        if found != usual:
            departures[len(builder.keys)] = self._departure(found, usual)
        builder.add(line.key, line.value, number)

    def _tag_departure(self, tag: Tag, newline: str, depth: int) -> LineLayout | None:
        speller = self._speller
        found = (self._take_lead(tag.indent), tag.written, "", tag.blanks + newline)
        role = tag_role(tag.name, tag.closes, depth)
        usual = (speller.lead(role), speller.tag(tag.name, tag.closes), "", speller.tag_trail)
        return self._departure(found, usual) if found != usual else None

    def _departure(self, found: tuple[str, ...], usual: tuple[str, ...]) -> LineLayout:
        self.departures += 1
        lead, name, equals, trail = (part if part != style else None for part, style in zip(found, usual, strict=True))
        return LineLayout(lead=lead, name=name, equals=equals, trail=trail)

    def _take_lead(self, indent: str) -> str:
        """All that stands before a line's key or tag: the lines skipped since the last one, and the indentation."""
        if not self._skipped:
            return indent
        lead = self.rest + indent
        self._skipped.clear()
        return lead

    def _unclosed(self, number: int, *, before: str = "", ends_file: bool = False) -> BrokenNesting:
        """The fault of the innermost open section, which should have been closed by this line."""
        section = self._open[-1][0].section
        name, line = section.name, section._origin.place
        assert isinstance(line, int)
        advice = Message("add </{name}>", name=name)
        if before:
            message = Message("<{name}> of line {line} is not closed before {tag}", name=name, line=line, tag=before)
        elif ends_file:
            message = Message("<{name}> of line {line} is not closed before the end of the file", name=name, line=line)
            advice = Message("the file may be cut off")
        else:
            message = Message("<{name}> of line {line} is not closed before the next section", name=name, line=line)
        return BrokenNesting(message, advice, name, number)


def record_spellings(top: Section, *, is_clean: bool = False) -> None:
    """Clean the typed values, and keep how they were written as layout."""
    typed: dict[int, dict[int, str]] = defaultdict(dict)
    if not is_clean:
        for section, index, written in clean(top):
            typed[id(section)][index] = written
    for section in walk(top):
        if id(section) in typed:
            attach_spellings(section, typed[id(section)])
        mark_repeats(section)
