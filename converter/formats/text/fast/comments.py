"""Taking the comments out of a notice, so that the rest is regular; and putting them back as its layout."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from converter.formats.text.grammar import COMMENT_MARKS
from converter.formats.text.line_layouts import attach_lines, layout_of
from converter.model.layout import LineLayout
from converter.model.names import BLANKS
from converter.model.section import Section
from converter.model.tree import walk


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


def put_back(notice: Section, comments: list[Comment], closings: Iterator[int]) -> bool:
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


def closing_lines(text: str, line_end: str, first_line: int) -> Iterator[int]:
    """The line of each closing tag. In regular text, that is any line with </ and without =."""
    for number, line in enumerate(text.split(line_end), first_line):
        if "</" in line and "=" not in line:
            yield number


def _in_closing_order(section: Section) -> Iterator[Section]:
    for child in section.sections:
        yield from _in_closing_order(child)
    yield section
