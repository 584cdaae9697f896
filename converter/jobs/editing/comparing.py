"""What differs between two states: of one file, or of two."""

from collections.abc import Iterator
from dataclasses import replace

from converter.compare.diff import compare_files, compare_sections, difference_of
from converter.compare.register import Register
from converter.compare.results import Difference, PreparedSubmission
from converter.jobs.counting import check_count
from converter.jobs.editing.workspace import State
from converter.jobs.submitting import ComparedFile, prepare_submission
from converter.model.document import number_notices
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.model.tree import copy_section
from converter.spec.codes import ABOUT_LAYOUT


def sections_of(state: State) -> Iterator[Section]:
    """Copies, since a job may strip or renumber them."""
    return number_notices(copy_section(page.section) for page in state.pages)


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
            yield from compare_sections(_as_number(old, old_number), _as_number(section, number))
    for section, number in olds.values():
        yield difference_of("removed", _as_number(section, number), None)


def between(old: State, new: State) -> Iterator[Difference]:
    return compare_files(sections_of(old), sections_of(new))


def submission_between(old: tuple[str, State], new: tuple[str, State], *, suppress: bool) -> PreparedSubmission:
    return prepare_submission(_side(*old), _side(*new), suppress=suppress)


def _side(name: str, state: State) -> ComparedFile:
    read = (*state.from_reading, *(each for page in state.pages for _, each in page.from_reading))
    findings = [each for each in read if each.code not in ABOUT_LAYOUT]
    sections = check_count(sections_of(state), lambda found: findings.append(replace(found, file=name)))
    return ComparedFile(Register(name, sections), findings)


def _as_number(section: Section, number: int | None) -> Section:
    return replace(section, _origin=replace(section._origin, number=number))
