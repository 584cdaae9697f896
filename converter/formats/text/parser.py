"""Reading text, and recording whatever departs from the style.

The parser takes one passage at a time, which is a top-level section and whatever stands above it. Only tags and odd
lines are read one by one. Keys that follow the style are taken many at once, and so is a section of a known shape.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache, partial
from math import inf
from typing import Self

from converter.formats.common.cleaning import clean
from converter.formats.text.inference import infer_style
from converter.formats.text.lines import (
    COMMENT_MARKS,
    LINE,
    PARSED_LINES,
    KeyLine,
    Tag,
    attach_lines,
    attach_spelling,
    count_lines,
    end_of_last_line,
    layout_of,
    mark_repeats,
    parse_line,
)
from converter.formats.text.patterns import MAX_MATCH, patterns_for
from converter.formats.text.style import LineParts, Speller, key_role, speller_for
from converter.model import limits
from converter.model.layout import LineLayout, Style
from converter.model.memo import Memo
from converter.model.messages import Message
from converter.model.names import BLANKS, LOOSE, NOTICE, TOP_LEVEL, is_itu_key
from converter.model.section import Section
from converter.model.tree import SectionBuilder, is_mingled, walk
from converter.spec.codes import finding

_FEW_DEPARTURES = 4
_LONGEST_USUAL = 1000  # characters of a key or value; longer ones have their limits checked
_LINES_AT_ONCE = 48  # bounds what is matched in vain below a misspelled key


class BrokenNesting(Exception):
    """Tags that do not pair up, so that a passage gives no tree."""

    def __init__(self, message: Message, advice: Message, name: str, line: int) -> None:
        self.finding = finding("broken-nesting", message, advice, key=name, at=line)


def parse_passage(
    text: str, line: int, style: Style, recent: Style | None, file_name: str, *, ends_file: bool
) -> "Parser":
    """Parse in the file's style; or in another, if that leaves far fewer lines to record.

    `recent` is the last other style that was met, since files are often joined from the exports of two programs.
    A parser stops as soon as its style plainly does not fit, and goes on only if no other is better.
    """
    parser_in = partial(Parser, text, line, file_name=file_name, ends_file=ends_file)
    parsed = parser_in(style).parse(most_misfits=_FEW_DEPARTURES)
    if not parsed.misfits:
        return parsed
    if recent and _is_plain_notice(restyled := parser_in(recent).parse(most_misfits=0)):
        return _with_style_recorded(restyled)
    if parsed.departures > _FEW_DEPARTURES and (own := infer_style(text, style)) != style:
        restyled = parser_in(own).parse()
        enough = 2 * restyled.departures
        parsed.parse(most_misfits=enough)
        if parsed.departures >= enough:
            return _with_style_recorded(restyled)
    return parsed.parse()


def _is_plain_notice(parsed: "Parser") -> bool:
    """Whether a passage is one notice that follows the parser's style beyond doubt, but for its comments.

    Either answer gives the same text back. But the records that a file gets must not change between releases.
    """
    if parsed.misfits or parsed.rest or len(parsed.sections) != 1 or len(parsed.text) > MAX_MATCH:
        return False
    equals = parsed.style.equals
    for part in walk(parsed.sections[0]):
        texts = "\n".join((*part.keys, *part.values))
        ends_in_blank = part.values[-1:] == ("",) and not equals.endswith("=")
        if "<" in texts or equals in texts or ends_in_blank or is_mingled(part):
            return False
    return parsed.sections[0].name == NOTICE


def _with_style_recorded(parsed: "Parser") -> "Parser":
    for section in parsed.sections:
        layout_of(section).style = parsed.style
    return parsed


class Parser:
    """Reads a run of whole lines that holds whole top-level sections."""

    def __init__(
        self, text: str, first_line: int, style: Style, file_name: str = "", *, ends_file: bool = True
    ) -> None:
        self.text, self.style = text, style
        self.sections: list[Section] = []
        self.departures = 0  # how many lines depart from the style
        self.misfits = 0  # how many of those depart in more than the comments above them
        self._speller, self._usual_keys = speller_for(style), _usual_keys_in(style)
        self._file_name, self._ends_file = file_name, ends_file
        self._position, self._number = 0, first_line  # of the next line
        self._open: list[_OpenSection] = []
        self._skipped: list[str] = []

    @property
    def rest(self) -> str:
        """The blank and stray lines below the last section."""
        return "".join(self._skipped)

    def parse(self, most_misfits: float = inf) -> Self:
        """Read to the end, or stop once there are more misfits than given. A later call goes on from there."""
        text, end = self.text, end_of_last_line(self.text)
        while self._position < end:
            if self.misfits > most_misfits:
                return self
            if self._open and not self._skipped and text[self._position] != "<":
                self._add_usual_keys()
            if match := LINE.match(text, self._position, end):
                self._position, self._number = match.end(), self._number + 1
                self._read_line(match[1], match[2], self._number - 1)
        if self._open:
            raise self._unclosed(self._number - 1, ends_file=self._ends_file)
        return self

    def _add_usual_keys(self) -> None:
        """Take at once all the keys that come next and follow the style."""
        usual = self._usual_keys(len(self._open) - 1)
        keys, values, self._position = usual.cut(self.text, self._position)
        first, self._number = self._number, self._number + len(keys) * usual.height
        self._open[-1].extend(keys, values, range(first + usual.height - 1, self._number, usual.height))

    def _read_line(self, content: str, newline: str, number: int) -> None:
        if len(content) > limits.MAX_LINE:
            raise limits.line_too_long(f"{self._file_name}:{number}")
        line = PARSED_LINES[content]
        if isinstance(line, Tag):
            (self._close_section if line.closes else self._open_section)(line, newline, number)
        elif line and self._open:
            self._add_key(line, newline, number)
        elif line and is_itu_key(line.key):
            # Data, not stray text: layout must never hold a line that ITU could take for a key.
            self._open.append(_OpenSection(LOOSE, number, self.departures))
            self._add_key(line, newline, number)
            self._add_section(self._open.pop().finish())
        else:
            self._skipped.append(content + newline)

    def _open_section(self, tag: Tag, newline: str, number: int) -> None:
        depth = len(self._open)
        if depth and tag.name in TOP_LEVEL:
            raise self._unclosed(number, before=f"<{tag.name}>")
        if depth >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(f"{self._file_name}:{number}")
        departure = self._tag_departure(tag, newline, depth)
        if matched := patterns_for(self.style, tag.name, depth).match(self.text, self._position, number):
            section, self._position, self._number = matched
            self._add_section(section)
        else:
            self._open.append(_OpenSection(tag.name, number, self.departures))
            section = self._open[-1].section
        if departure:
            layout_of(section).open = departure

    def _close_section(self, tag: Tag, newline: str, number: int) -> None:
        if not self._open or (section := self._open[-1].section).name != tag.name:
            raise self._wrong_closing(tag.name, number)
        if departure := self._tag_departure(tag, newline, len(self._open) - 1):
            layout_of(section).close, section._origin.end_line = departure, number
        builder = self._open.pop()
        self._add_section(builder.finish())
        if self.departures == builder.departures_above:
            patterns_for(self.style, tag.name, len(self._open)).learn(section, number + 1 - builder.line)

    def _add_section(self, section: Section) -> None:
        if self._open:
            self._open[-1].add_section(section)
        else:
            self.sections.append(section)

    def _add_key(self, line: KeyLine, newline: str, number: int) -> None:
        builder, trail = self._open[-1], self.style.key_trail
        usual = self._speller.key_parts(line.key, len(self._open) - 1)
        equals, blanks = line.equals, line.blanks
        if not line.value and equals == usual.equals + trail:  # the style's trailing blanks were read as a part of it
            equals, blanks = usual.equals, trail
        found = LineParts(self._take_lead(line.indent), line.written, equals, blanks + newline)
        if found != usual:
            builder.recorded[len(builder.keys)] = self._departure(found, usual)
        builder.add(line.key, line.value, number)

    def _tag_departure(self, tag: Tag, newline: str, depth: int) -> LineLayout | None:
        found = LineParts(self._take_lead(tag.indent), tag.written, "", tag.blanks + newline)
        usual = self._speller.tag_parts(tag.name, tag.closes, depth)
        return self._departure(found, usual) if found != usual else None

    def _departure(self, found: LineParts, usual: LineParts) -> LineLayout:
        self.departures += 1
        if (_without_comments(found.lead, self.style.newline), *found[1:]) != usual:
            self.misfits += 1
        lead, name, equals, trail = (part if part != style else None for part, style in zip(found, usual, strict=True))
        return LineLayout(lead=lead, name=name, equals=equals, trail=trail)

    def _take_lead(self, indent: str) -> str:
        """All that stands before a line's key or tag: the lines skipped since the last one, and the indentation."""
        if not self._skipped:
            return indent
        lead = self.rest + indent
        self._skipped.clear()
        return lead

    def _wrong_closing(self, name: str, number: int) -> BrokenNesting:
        is_open = any(builder.section.name == name for builder in self._open)
        if is_open or (name not in TOP_LEVEL and len(self._open) > 1):
            return self._unclosed(number, before=f"</{name}>")
        message = Message("</{name}> closes a section that is not open", name=name)
        return BrokenNesting(message, Message("is <{name}> missing or misspelled above?", name=name), name, number)

    def _unclosed(self, number: int, *, before: str = "", ends_file: bool = False) -> BrokenNesting:
        """The fault of the innermost open section, which should have been closed by this line."""
        name, line = self._open[-1].section.name, self._open[-1].line
        advice = Message("add </{name}>", name=name)
        if before:
            message = Message("<{name}> of line {line} is not closed before {tag}", name=name, line=line, tag=before)
        elif ends_file:
            message = Message("<{name}> of line {line} is not closed before the end of the file", name=name, line=line)
            advice = Message("the file may be cut off")
        else:
            message = Message("<{name}> of line {line} is not closed before the next section", name=name, line=line)
        return BrokenNesting(message, advice, name, number)


class _OpenSection(SectionBuilder):
    def __init__(self, name: str, line: int, departures_above: int) -> None:
        super().__init__(name, line)
        self.line, self.departures_above = line, departures_above
        self.recorded: dict[int, LineLayout] = {}  # by the index of the key

    def finish(self) -> Section:
        section = super().finish()
        if self.recorded:
            attach_lines(section, self.recorded)
        return section


class _UsualKeys:
    """Cuts the lines that follow a style, at one depth, into their keys and values."""

    def __init__(self, speller: Speller, depth: int) -> None:
        self.height = speller.key_height(depth)
        self._speller, self._depth = speller, depth
        self._lead, self._equals = speller.lead(key_role(depth)), "=" + speller.style.equals.partition("=")[2]
        self._between = speller.key_trail + self._lead
        self._keys = Memo(self._key_of)
        key = f"[^=\r\n]{{1,{_LONGEST_USUAL}}}+"
        value = f"(?![{BLANKS}])[^=\r\n]{{1,{_LONGEST_USUAL}}}(?<![{BLANKS}])"
        line = f"{self._lead}{key}{self._equals}{value}{speller.key_trail}(?!(?<=\r)\n)"
        self._match = re.compile(f"(?:{line}){{1,{_LINES_AT_ONCE}}}+").match

    def cut(self, text: str, start: int) -> tuple[list[str], list[str], int]:
        """The keys and values of the usual lines from `start` on, and where those lines end."""
        if not (match := self._match(text, start)):
            return [], [], start
        # Once each equals sign is like the gap between two lines, one split gives key, value, key, value.
        cells = (match[0][len(self._lead) :] + self._lead).replace(self._equals, self._between).split(self._between)
        keys = list(map(self._keys.__getitem__, cells[0:-1:2]))
        if all(keys):
            return keys, cells[1::2], match.end()
        count = keys.index("")
        size = sum(map(len, cells[: 2 * count])) + count * len(self._equals + self._between)
        return keys[:count], cells[1 : 2 * count : 2], start + size

    def _key_of(self, before_equals: str) -> str:
        """The key that the style spells just so; or else nothing."""
        line = parse_line(before_equals + "=")
        if not isinstance(line, KeyLine):
            return ""
        usual = self._speller.key_parts(line.key, self._depth)
        return line.key if usual.name + usual.equals == before_equals + self._equals else ""


@lru_cache(maxsize=16)
def _usual_keys_in(style: Style) -> Callable[[int], _UsualKeys]:
    return cache(partial(_UsualKeys, speller_for(style)))


def _without_comments(lead: str, newline: str) -> str:
    """A lead without its comments, and without the blank lines around those."""
    *lines, indent = lead.split(newline)
    texts = [text for line in lines if (text := line.lstrip(BLANKS))]
    are_comments = texts and all(text.startswith(COMMENT_MARKS) and not count_lines(text) for text in texts)
    return indent if are_comments else lead


def record_spellings(top: Section) -> None:
    """Clean the typed values, and keep how they were written as layout."""
    for section, index, written in clean(top):
        attach_spelling(section, index, written)
    for section in walk(top):
        mark_repeats(section)
