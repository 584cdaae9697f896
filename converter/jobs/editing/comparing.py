"""What differs between two states: of one file, or of two."""

from collections.abc import Iterator
from dataclasses import replace

from converter.compare.diff import difference_of, differences, within_pair
from converter.compare.register import Register
from converter.compare.results import Difference, Proposal
from converter.jobs.counting import watching_count
from converter.jobs.editing.pages import State
from converter.jobs.submitting import ComparedFile, submission
from converter.model.document import numbered
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.model.tree import copied
from converter.spec.codes import ABOUT_LAYOUT


def sections_of(state: State) -> Iterator[Section]:
    """Copies, since a job may strip or renumber them."""
    return numbered(copied(page.section) for page in state.pages)


def _numbered(state: State) -> dict[int, tuple[Section, int | None]]:
    numbers = iter(range(1, len(state.pages) + 1))
    return {page.id: (page.section, next(numbers) if page.section.name == NOTICE else None) for page in state.pages}


def edits(before: State, after: State) -> Iterator[Difference]:
    """Paired by page, so that a changed identifier is one change, and twins need no guess."""
    olds = _numbered(before)
    for page, (section, number) in _numbered(after).items():
        old, old_number = olds.pop(page, (None, None))
        if old is None:
            yield difference_of("added", None, _as_number(section, number))
        elif old is not section:
            yield from within_pair(_as_number(old, old_number), _as_number(section, number))
    for section, number in olds.values():
        yield difference_of("removed", _as_number(section, number), None)


def between(old: State, new: State) -> Iterator[Difference]:
    return differences(sections_of(old), sections_of(new))


def submission_between(old: tuple[str, State], new: tuple[str, State], *, suppress: bool) -> Proposal:
    return submission(_side(*old), _side(*new), suppress=suppress)


def _side(name: str, state: State) -> ComparedFile:
    read = (*state.from_reading, *(each for page in state.pages for _, each in page.from_reading))
    findings = [each for each in read if each.code not in ABOUT_LAYOUT]
    sections = watching_count(sections_of(state), lambda found: findings.append(replace(found, file=name)))
    return ComparedFile(Register(name, sections), findings)


def _as_number(section: Section, number: int | None) -> Section:
    return replace(section, _origin=replace(section._origin, number=number))
