"""The fast way to read text, for a notice in which every line follows the style or is a comment.

It cuts the text apart without looking closely, then has the writer's templates spell the result. Only if that gives
the very same text is the result used, so it can differ from the general parser in nothing but speed. Once a shape has
recurred, one pattern matches it whole. Comments are taken out meanwhile, and then put back as layout.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from converter.formats.common.cleaning import is_clean, is_one_trimmed_line
from converter.formats.text.lines import COMMENT_MARKS, attach_lines, layout_of
from converter.formats.text.style import Speller, key_role
from converter.model.errors import WriteError
from converter.model.kinds import NUMBERS
from converter.model.layout import LineLayout
from converter.model.limits import MAX_DEPTH
from converter.model.names import BLANKS, NOTICE, WHITE_SPACE, clean_key, upper
from converter.model.section import Origin, Section
from converter.model.tree import walk
from converter.spec.keys import kind_of

MAX_REGULAR = 1 << 16  # larger notices go the general way, which checks the limits
WORTH_A_PATTERN = 100  # notices of one shape; making a pattern takes as long as cutting up that many
_MAX_PATTERNS = 6
_MAX_SHAPES = 1000
_NUMBER = "([0-9.+-]++)"  # none of these characters needs cleaning
_ANYTHING = "([^\r\n]*)"


class RegularNotice(NamedTuple):
    notice: Section
    is_clean: bool  # no value is in a typed form
    end: int
    next_line: int
    has_comments: bool = False


class RegularReader:
    def __init__(self, speller: Speller) -> None:
        self.speller = speller
        self._closing = speller.tag(NOTICE, closes=True) + speller.tag_trail
        self._line_end = speller.style.newline[-1]
        leads = [speller.lead(key_role(depth)) for depth in range(MAX_DEPTH)]
        self._separators = [speller.key_trail + lead for lead in leads]
        self._steps = [1 + lead.count(self._line_end) for lead in leads]
        self._comments = CommentFinder(speller.style.newline)
        self._patterns: list[NoticePattern] = []
        self._shapes: Counter[int] = Counter()

    def read(self, text: str, start: int, line: int) -> RegularNotice | None:
        """The notice at `start`, or None if what stands there is not a regular one."""
        result = self._from_pattern(text, start, line)
        if result is None and (end := text.find(self._closing, start, start + MAX_REGULAR)) >= 0:
            result = self._from_text(text[start : end + len(self._closing)], start, line)
        splits_line_end = result is not None and text.startswith("\r\n", result.end - 1)
        return None if splits_line_end else result

    def _from_text(self, text: str, start: int, line: int) -> RegularNotice | None:
        """Read the text of one notice, which may have comments."""
        bare, comments = self._comments.take_out(text, line)
        result = (self._from_pattern(bare, 0, line) if comments else None) or self._from_pieces(bare, line)
        if result is None or result.end != len(bare):
            return None
        if comments and not _put_back(result.notice, comments, _closing_lines(bare, self._line_end, line)):
            return None
        next_line = result.next_line + sum(comment.height for comment in comments)
        return RegularNotice(result.notice, result.is_clean, start + len(text), next_line, bool(comments))

    def _from_pattern(self, text: str, start: int, line: int) -> RegularNotice | None:
        for pattern in self._patterns:
            match = pattern.match(text, start, start + MAX_REGULAR)
            if match and (notice := pattern.notice(match.groups(), line)) is not None:
                return RegularNotice(notice, True, match.end(), line + pattern.height)
        return None

    def _from_pieces(self, text: str, line: int) -> RegularNotice | None:
        notice = self._cut(text, line)
        if notice is None or not self._spells_back(notice, text):
            return None
        typed = [section for section in walk(notice) if not is_clean(section)]
        if not all(is_one_trimmed_line(value) for section in typed for value in section.values):
            return None
        next_line = line + text.count(self._line_end)
        if not typed:
            self._learn(notice, line, next_line)
        return RegularNotice(notice, not typed, len(text), next_line)

    def _cut(self, text: str, line: int) -> Section | None:
        """Cut a notice apart at its tags, on the guess that it follows the style."""
        above, *pieces = text.split("<")
        line += above.count(self._line_end)
        parents = [Section("")]
        for piece in pieces:
            name, _, body = piece.partition(">")
            if name.startswith("/") and len(parents) > 1:
                parents.pop()
            elif len(parents) > MAX_DEPTH or (section := self._cut_section(name, body, line, len(parents) - 1)) is None:
                return None
            else:
                parents[-1].sections.append(section)
                parents.append(section)
            line += piece.count(self._line_end)
        return parents[0].sections[0]

    def _cut_section(self, name: str, body: str, line: int, depth: int) -> Section | None:
        separator, step = self._separators[depth], self._steps[depth]
        body = body.strip(WHITE_SPACE)
        cells = body.replace(self.speller.style.equals, separator).split(separator) if body else []
        if len(cells) % 2:
            return None
        keys = _clean_keys(tuple(cells[0::2]))
        lines = range(line + step, line + step * (len(keys) + 1), step)
        return Section(upper(name), keys, tuple(cells[1::2]), [], Origin(line, lines))

    def _spells_back(self, notice: Section, text: str) -> bool:
        try:
            return notice.name == NOTICE and self.speller.spell(notice) == text
        except WriteError:
            return False

    def _learn(self, notice: Section, line: int, next_line: int) -> None:
        """Count a notice's shape, and make a pattern for it once it has recurred often enough."""
        shape = hash((notice.keys, next_line - line))  # a guess at most: a pattern checks all that it matches
        if len(self._shapes) < _MAX_SHAPES or shape in self._shapes:
            self._shapes[shape] += 1
        if self._shapes[shape] == WORTH_A_PATTERN:
            self._patterns.insert(0, NoticePattern(notice, self.speller, line, next_line))
            del self._patterns[_MAX_PATTERNS:]


@lru_cache(maxsize=512)
def _clean_keys(written: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(clean_key(key.rstrip(BLANKS)) for key in written)


class _Part(NamedTuple):
    example: Section
    values: slice
    parent: int | None  # its index among the parts
    line: int  # counted from where the notice's text begins
    key_lines: range
    is_numbers: bool


class NoticePattern:
    """One pattern for all the notices that have the same lines as an earlier one.

    It is made from the writer's templates, so what it matches is just what the writer would give back.
    """

    def __init__(self, example: Section, speller: Speller, first_line: int, next_line: int) -> None:
        self.height = next_line - first_line
        self._speller, self._first_line = speller, first_line
        self._parts: list[_Part] = []
        self.match = re.compile("".join(self._pattern(example, 0, None))).match

    def notice(self, values: tuple[str, ...], line: int) -> Section | None:
        """The notice for the groups of a match; None if one of them needs cleaning."""
        sections: list[Section] = []
        for example, span, parent, offset, lines, is_numbers in self._parts:
            key_lines = range(line + lines.start, line + lines.stop, lines.step)
            section = Section(example.name, example.keys, values[span], [], Origin(line + offset, key_lines))
            if not is_numbers and not is_clean(section):
                return None
            if parent is not None:
                sections[parent].sections.append(section)
            sections.append(section)
        return sections[0]

    def _pattern(self, section: Section, depth: int, parent: int | None) -> Iterator[str]:
        """The pieces of the pattern for a section. It and its sub-sections are added to the parts on the way."""
        assert isinstance(section._origin.place, int) and isinstance(section._origin.key_places, range)
        index, start = len(self._parts), self._parts[-1].values.stop if self._parts else 0
        lines, first = section._origin.key_places, self._first_line
        is_numbers = all(kind_of(key) in NUMBERS for key in section.keys)
        span, key_lines = slice(start, start + len(lines)), range(lines.start - first, lines.stop - first, lines.step)
        example = Section(section.name, section.keys)
        self._parts.append(_Part(example, span, parent, section._origin.place - first, key_lines, is_numbers))
        template, closing = self._speller.frame(section.name, section.keys, depth)
        yield (_NUMBER if is_numbers else _ANYTHING).join(map(re.escape, template.literals))
        for child in section.sections:
            yield from self._pattern(child, depth + 1, index)
        yield re.escape(closing)


class Comment(NamedTuple):
    """A run of comments and blank lines."""

    lead: str  # with the indentation of the line below
    height: int
    line: int  # of the line below, once all the comments are gone


class CommentFinder:
    def __init__(self, newline: str) -> None:
        self._line_end = newline[-1]
        blank, comment = f"[{BLANKS}]*+{newline}", f"[{BLANKS}]*+(?:{'|'.join(COMMENT_MARKS)})[^\r\n]*+{newline}"
        self._find = re.compile(
            f"{self._line_end}(?![t<])((?:{blank})*+{comment}(?:{blank}|{comment})*+)([{BLANKS}]*+)"
        ).finditer

    def take_out(self, text: str, line: int) -> tuple[str, list[Comment]]:
        """The text without its comments, and those comments. `line` is the number of its first line."""
        text = self._line_end + text  # so that a comment may be the first line
        kept, comments, position = [], [], 1
        for match in self._find(text):
            kept.append(text[position : match.start(1)])
            line, position = line + kept[-1].count(self._line_end), match.end(1)
            comments.append(Comment(match[0][1:], match[1].count(self._line_end), line))
        return "".join([*kept, text[position:]]), comments


def _put_back(notice: Section, comments: list[Comment], closings: Iterator[int]) -> bool:
    """Record the comments as layout, and correct the line numbers. False if one stands above no line of the notice."""
    leads = {comment.line: comment.lead for comment in comments}
    lines = list(leads)
    shifts = [0, *accumulate(comment.height for comment in comments)]

    def moved(line: int) -> int:
        return line + shifts[bisect_right(lines, line)]

    for section in walk(notice):
        place, keys = section._origin.place, section._origin.key_places
        assert isinstance(place, int) and isinstance(keys, range)
        if place in leads:
            layout_of(section).open = LineLayout(lead=leads.pop(place))
        section._origin.place = moved(place)
        if above_keys := {keys.index(line): LineLayout(lead=leads.pop(line)) for line in lines if line in keys}:
            attach_lines(section, above_keys)
            section._origin.key_places = [moved(line) for line in keys]
        else:
            section._origin.key_places = range(moved(keys.start), moved(keys.start) + len(keys) * keys.step, keys.step)
    if not leads:
        return True
    for section, line in zip(_in_closing_order(notice), closings, strict=False):
        if line in leads:
            layout_of(section).close, section._origin.end_line = LineLayout(lead=leads.pop(line)), moved(line)
    return not leads


def _closing_lines(text: str, line_end: str, first_line: int) -> Iterator[int]:
    """The line of each closing tag. In regular text, that is any line with </ and without =."""
    for number, line in enumerate(text.split(line_end), first_line):
        if "</" in line and "=" not in line:
            yield number


def _in_closing_order(section: Section) -> Iterator[Section]:
    for child in section.sections:
        yield from _in_closing_order(child)
    yield section
