"""A notice file as a whole: in memory as a `Document`, or passing by as a `Stream`."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from converter.model.kinds import is_count
from converter.model.layout import FileLayout
from converter.model.messages import Message, quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section, require_section


@dataclass(slots=True)
class Stream:
    """A file on its way from a reader to a writer, one top-level section at a time."""

    sections: Iterator[Section]
    layout: FileLayout | None = None


class Notices(tuple[Section, ...]):
    """All notices of a document. They remember the count in its TAIL, so that a wrong one is not replaced silently."""

    stated_count: str | None = None


def count_correction(notices: Iterable[Section]) -> Message | None:
    """The warning to give when these notices are counted again, if their document states a wrong count."""
    if not isinstance(notices, Notices) or notices.stated_count is None:
        return None
    return describe_correction(notices.stated_count, len(notices))


def describe_correction(stated: str, count: int) -> Message | None:
    """What to say when the true count replaces the stated one; nothing if they agree."""
    if is_count(stated, count):
        return None
    return Message("{key} is corrected from {stated} to {count}", key=COUNT, stated=quoted(stated), count=count)


@dataclass(slots=True)
class Document:
    """A whole notice file in memory: its top-level sections in order."""

    sections: list[Section] = field(default_factory=list)
    layout: FileLayout | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, head: Section, notices: Iterable[Section] = ()) -> "Document":
        """Build a document, with a TAIL that counts its notices."""
        body = [require_section("a notice", notice) for notice in notices]
        if correction := count_correction(notices):
            warnings.warn(str(correction), stacklevel=2)
        return cls([require_section("head", head), *body, Section.of(TAIL, t_num_notices=len(body))])

    @property
    def head(self) -> Section | None:
        return next((section for section in self.sections if section.name == HEAD), None)

    @property
    def tail(self) -> Section | None:
        return next((section for section in reversed(self.sections) if section.name == TAIL), None)

    @property
    def notices(self) -> tuple[Section, ...]:
        notices = Notices(section for section in self.sections if section.name == NOTICE)
        if (tail := self.tail) is not None:
            notices.stated_count = tail.get(COUNT)
        return notices

    def add(self, notice: Section) -> None:
        """Put a notice after the others, and raise the count in TAIL by one."""
        ends_with_tail = self.sections and self.sections[-1].name == TAIL
        self.sections.insert(-1 if ends_with_tail else len(self.sections), require_section("notice", notice))
        self._shift_count(+1)

    def remove(self, notice: Section) -> None:
        """Take this very notice out, and lower the count in TAIL by one."""
        kept = [section for section in self.sections if section is not notice]
        if len(kept) == len(self.sections):
            raise ValueError("the notice is not in this document")
        self.sections[:] = kept
        self._shift_count(-1)

    def _shift_count(self, step: int) -> None:
        tail = self.tail
        if tail is not None and (count := tail.get(COUNT) or "").isascii() and count.isdigit():
            tail[COUNT] = int(count) + step


def number_notices(sections: Iterable[Section]) -> Iterator[Section]:
    """Pass the sections on, giving each notice its number in the file."""
    count = 0
    for section in sections:
        if section.name == NOTICE:
            count += 1
            section._origin.number = count
        yield section
