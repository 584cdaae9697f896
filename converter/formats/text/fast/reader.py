"""The fast way to read text, for a notice in which every line follows the style or is a comment.

It cuts the text apart without looking closely, then has the writer's templates spell the result. Only if that gives
the very same text is the result used, so it can differ from the general parser in nothing but speed.
"""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from converter.formats.common.cleaning import is_clean, is_one_trimmed_line
from converter.formats.text.fast.comments import CommentFinder, closing_lines, put_back
from converter.formats.text.fast.pattern import NoticePattern
from converter.formats.text.speller import Speller, key_role
from converter.model.errors import WriteError
from converter.model.limits import MAX_DEPTH
from converter.model.names import BLANKS, NOTICE, WHITE_SPACE, clean_key, upper
from converter.model.section import Origin, Section
from converter.model.tree import walk

MAX_REGULAR = 1 << 16  # larger notices go the general way, which checks the limits
WORTH_A_PATTERN = 100  # notices of one shape; making a pattern takes as long as cutting up that many
_MAX_PATTERNS = 6
_MAX_SHAPES = 1000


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
        if comments and not put_back(result.notice, comments, closing_lines(bare, self._line_end, line)):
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
            self._patterns = [
                NoticePattern(notice, self.speller, line, next_line),
                *self._patterns[: _MAX_PATTERNS - 1],
            ]


@lru_cache(maxsize=512)
def _clean_keys(written: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(clean_key(key.rstrip(BLANKS)) for key in written)
