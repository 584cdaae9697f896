"""Writing a section in its recorded layout, and proving that this changes no data.

Layout is untrusted input, so what is written with it is read again.
"""

from converter.formats.common.cleaning import clean, is_clean, type_name_of
from converter.formats.text.lines import (
    LINE,
    PARSED_LINES,
    KeyLine,
    Tag,
    end_of_last_line,
    layout_of,
    lines_of,
    match_lines,
)
from converter.formats.text.parser import BrokenNesting, Parser, record_spellings
from converter.formats.text.style import LineParts, Speller
from converter.model.errors import ReadError
from converter.model.layout import LineLayout, Style
from converter.model.limits import MAX_LINE
from converter.model.names import LOOSE
from converter.model.section import Section
from converter.model.tree import copy_section, in_order, is_mingled
from converter.typed.values import clean_value


class RecordedText:
    """A top-level section as its style spells it, but with each line that has a record written as that says."""

    def __init__(self, top: Section, speller: Speller) -> None:
        self._top, self._speller, self._type_name = top, speller, type_name_of(top)
        # As long as each record gives one whole line that reads as it was recorded, no other line need be read.
        self._needs_reading_back = top.name == LOOSE
        self.text = self._render(top, 0)

    def as_read(self) -> Section | None:
        """The section and its layout as a reader finds them in the text, or None if that is not the same data."""
        if not self._needs_reading_back and len(self.text) <= MAX_LINE:
            return self._top
        parsed = try_parsing(self.text, self._speller.style)
        if parsed is None or parsed.rest or len(parsed.sections) != 1:
            return None
        (again,) = parsed.sections
        record_spellings(again)
        if layout := self._top._origin.layout:
            layout_of(again).style = layout.style
        expected = copy_section(self._top)
        clean(expected)  # a program may have set a value in a typed form, which reads back clean
        return again if again == expected else None

    def _render(self, section: Section, depth: int) -> str:
        opening, heads, template, closing = self._speller.frame(section.name, section.keys, depth)
        children = [self._render(child, depth + 1) for child in section.sections]
        layout = section._origin.layout
        if not is_clean(section):  # a value would be read as another
            self._needs_reading_back = True
        if not layout and not is_mingled(section):
            return "".join([template.fill(section.values), *children, closing])
        if layout and layout.open and section.name != LOOSE:
            opening = self._tag_line(section.name, False, layout.open, depth)
        if layout and layout.close and section.name != LOOSE:
            closing = self._tag_line(section.name, True, layout.close, depth)
        trail = self._speller.key_trail
        lines = [f"{head}{value}{trail}" for head, value in zip(heads, section.values, strict=True)]
        recorded, orphans = match_lines(section)
        for index, line in recorded.items():
            lines[index] = self._key_line(section.keys[index], section.values[index], line, depth)
        for index, stray in orphans.items():
            self._needs_reading_back = True
            if index < len(lines):
                lines[index] = stray + lines[index]
            else:
                closing = stray + closing
        if not is_mingled(section):
            return "".join([opening, *lines, *children, closing])
        texts = iter(children)
        body = (lines[item] if isinstance(item, int) else next(texts) for item in in_order(section))
        return "".join([opening, *body, closing])

    def _tag_line(self, name: str, closes: bool, line: LineLayout, depth: int) -> str:
        lead, tag, _, trail = self._parts(line, self._speller.tag_parts(name, closes, depth))
        found = _sole_line(lead, tag + trail)
        if not isinstance(found, Tag) or (found.name, found.closes, found.written) != (name, closes, tag):
            self._needs_reading_back = True
        return lead + tag + trail

    def _key_line(self, key: str, value: str, line: LineLayout, depth: int) -> str:
        lead, name, equals, trail = self._parts(line, self._speller.key_parts(key, depth))
        if line.value is not None:
            is_still_meant = clean_value(key, line.value, self._type_name) == value
            is_typed = line.value != value and not is_clean(Section("", (key,), (line.value,)))
            if not (is_still_meant and is_typed):  # a reader would not record this spelling
                self._needs_reading_back = True
            if is_still_meant:
                value = line.value
        text = name + equals + value + trail
        found = _sole_line(lead, text)
        if not isinstance(found, KeyLine) or (found.key, found.value, found.written) != (key, value, name):
            self._needs_reading_back = True
        return lead + text

    def _parts(self, line: LineLayout, usual: LineParts) -> LineParts:
        """The parts of a line as they are recorded, or else as usual."""
        lead, name, equals, trail = usual
        if line.name == name:  # a reader would not record it
            self._needs_reading_back = True
        return LineParts(
            lead if line.lead is None else line.lead,
            name if line.name is None else line.name,
            equals if line.equals is None else line.equals,
            trail if line.trail is None else line.trail,
        )


def _sole_line(lead: str, text: str) -> Tag | KeyLine | None:
    """How a text reads, if it is one whole line and its lead holds no other key or tag."""
    if lead and any(PARSED_LINES[content] for content, _ in lines_of(lead)):
        return None
    match = LINE.fullmatch(lead[end_of_last_line(lead) :] + text)
    return PARSED_LINES[match[1]] if match else None


def try_parsing(text: str, style: Style) -> Parser | None:
    try:
        return Parser(text, 1, style).parse() if text.endswith(("\n", "\r")) else None
    except (BrokenNesting, ReadError):
        return None
