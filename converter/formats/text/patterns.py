"""Remembering what the parser made of a section, for all later ones that differ from it only in their values.

A pattern is made from the writer's templates, so what it matches is just what the writer would give back. It begins
below the opening tag, and takes in the sub-sections and the closing tag.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from converter.formats.common.cleaning import is_clean
from converter.formats.text.style import speller_for
from converter.model.kinds import NUMBERS
from converter.model.layout import Style
from converter.model.section import Origin, Section
from converter.model.tree import is_mingled, walk
from converter.spec.keys import kind_of

MAX_MATCH = 1 << 16  # characters; far below the limits, which a pattern does not check
WORTH_A_PATTERN = 100  # sections of one shape; making a pattern takes as long as parsing that many
_MAX_PATTERNS = 6
_MAX_SHAPES = 1000
_NUMBER = "([0-9.+-]++)"  # none of these characters needs cleaning


class MatchedSection(NamedTuple):
    section: Section
    end: int
    next_line: int


class Patterns:
    """The shapes that recur among the sections of one name, at one depth and in one style."""

    def __init__(self, style: Style, name: str, depth: int) -> None:
        self._style, self._depth = style, depth
        self.opening = "".join(speller_for(style).tag_parts(name, False, depth))
        self.lines_above = self.opening.count(style.newline) - 1  # the blank lines of the opening
        self._patterns: dict[int, _Pattern] = {}  # by shape, the latest first
        self._shapes: Counter[int] = Counter()

    def match(self, text: str, start: int, tag_line: int) -> MatchedSection | None:
        """The section whose opening tag ends at `start`, if it has a known shape and no value needs cleaning."""
        for pattern in self._patterns.values():
            match = pattern.match(text, start, start + MAX_MATCH)
            if not match or text.startswith("\r\n", match.end() - 1):  # which is one line end, and not the style's
                continue
            if (section := pattern.section(match.groups(), tag_line)) is not None:
                return MatchedSection(section, match.end(), tag_line + pattern.height)
        return None

    def learn(self, section: Section, height: int) -> None:
        """Count a section whose lines follow the style, and make a pattern once its shape has recurred often enough."""
        shape = hash(tuple([(part.name, part.keys) for part in walk(section)]))  # a pattern checks all that it matches
        if shape in self._patterns:
            return
        if len(self._shapes) >= _MAX_SHAPES:
            self._shapes.clear()
        self._shapes[shape] += 1
        if self._shapes[shape] >= WORTH_A_PATTERN and not any(map(is_mingled, walk(section))):
            self._shapes[shape] = 0
            kept = list(self._patterns.items())[: _MAX_PATTERNS - 1]
            self._patterns = dict([(shape, _Pattern(section, self._style, self._depth, height)), *kept])


# All files share their patterns, since a small one has too few sections to earn any.
patterns_for = lru_cache(maxsize=128)(Patterns)


class _Part(NamedTuple):
    name: str
    keys: tuple[str, ...]
    values: slice
    parent: int | None  # its index among the parts
    line: int  # counted from the first opening tag
    key_lines: range
    is_numbers: bool


class _Pattern:
    def __init__(self, example: Section, style: Style, depth: int, height: int) -> None:
        assert isinstance(example._origin.place, int)
        self.height = height
        self._speller, self._first_line = speller_for(style), example._origin.place
        self._parts: list[_Part] = []
        opening = re.escape(self._speller.frame(example.name, example.keys, depth).opening)
        self.match = re.compile("".join(self._pieces(example, depth, None)).removeprefix(opening)).match

    def section(self, values: tuple[str, ...], line: int) -> Section | None:
        """The section for the groups of a match; None if one of them needs cleaning."""
        sections: list[Section] = []
        for name, keys, span, parent, offset, lines, is_numbers in self._parts:
            key_lines = range(line + lines.start, line + lines.stop, lines.step)
            section = Section(name, keys, values[span], [], Origin(line + offset, key_lines))
            if not is_numbers and not is_clean(section):
                return None
            if parent is not None:
                sections[parent].sections.append(section)
            sections.append(section)
        return sections[0]

    def _pieces(self, section: Section, depth: int, parent: int | None) -> Iterator[str]:
        """The pieces of the pattern for a section. It and its sub-sections are added to the parts on the way."""
        assert isinstance(section._origin.place, int)
        index, start = len(self._parts), self._parts[-1].values.stop if self._parts else 0
        count, line, step = len(section.keys), section._origin.place - self._first_line, self._speller.key_height(depth)
        is_numbers = all(kind_of(key) in NUMBERS for key in section.keys)
        span, key_lines = slice(start, start + count), range(line + step, line + step * (count + 1), step)
        self._parts.append(_Part(section.name, section.keys, span, parent, line, key_lines, is_numbers))
        frame = self._speller.frame(section.name, section.keys, depth)
        anything = f"([^{self._speller.style.newline[0]}]*)"  # a value with another line end in it is not clean
        yield (_NUMBER if is_numbers else anything).join(map(re.escape, frame.template.literals))
        for child in section.sections:
            yield from self._pieces(child, depth + 1, index)
        yield re.escape(frame.closing)
