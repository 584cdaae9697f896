"""The fastest way to read text: one pattern for all the notices that have the same lines as an earlier one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from converter.formats.common.cleaning import is_clean
from converter.formats.text.speller import Speller
from converter.model.kinds import NUMBERS
from converter.model.section import Origin, Section
from converter.spec.keys import kind_of

_NUMBER = "([0-9.+-]++)"  # none of these characters needs cleaning
_ANYTHING = "([^\r\n]*)"


class _Part(NamedTuple):
    example: Section
    values: slice
    parent: int | None  # its index among the parts
    line: int  # counted from where the notice's text begins
    key_lines: range
    is_numbers: bool


class NoticePattern:
    """Made from the writer's templates, so what it matches is just what the writer would give back."""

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
        self._parts.append(
            _Part(
                Section(section.name, section.keys), span, parent, section._origin.place - first, key_lines, is_numbers
            )
        )
        template, closing = self._speller.frame(section.name, section.keys, depth)
        yield (_NUMBER if is_numbers else _ANYTHING).join(map(re.escape, template.literals))
        for child in section.sections:
            yield from self._pattern(child, depth + 1, index)
        yield re.escape(closing)
