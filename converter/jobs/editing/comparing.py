"""What differs between two states: of one file, or of two."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from converter.compare.diff import compare_sections, difference_of
from converter.compare.files import ComparedFile
from converter.compare.results import Difference
from converter.jobs.checking import check_count
from converter.jobs.editing.workspace import State
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.spec.codes import ABOUT_LAYOUT


def compare_states(before: State, after: State) -> Iterator[Difference]:
    """The edits to one file. Blocks are paired by id, so a new identifier is one change, and duplicates are clear."""
    olds = _number_blocks(before)
    for identity, (section, number) in _number_blocks(after).items():
        old, old_number = olds.pop(identity, (None, None))
        if old is None:
            yield difference_of("added", None, _with_number(section, number))
        elif old is not section:
            yield from compare_sections(_with_number(old, old_number), _with_number(section, number))
    for section, number in olds.values():
        yield difference_of("removed", _with_number(section, number), None)


def _number_blocks(state: State) -> dict[tuple[int, str], tuple[Section, int | None]]:
    """Each section with its number, if it is a notice. One that was renamed counts as another."""
    numbers = count(1)
    return {
        (block.id, block.section.name): (block.section, next(numbers) if block.section.name == NOTICE else None)
        for block in state.blocks
    }


def _with_number(section: Section, number: int | None) -> Section:
    return replace(section, _origin=replace(section._origin, number=number))


def as_compared_file(name: str, state: State) -> ComparedFile:
    """A state as one of the files that a submission is prepared from."""
    from_reading = (*state.from_reading, *(each for block in state.blocks for _, each in block.from_reading))
    findings = [each for each in from_reading if each.code not in ABOUT_LAYOUT]
    sections = check_count(state.copy_sections(), lambda found: findings.append(replace(found, file=name)))
    return ComparedFile.of(name, sections, findings, state.coverage)
