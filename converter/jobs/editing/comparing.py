"""What differs between two states: of one file, or of two."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from converter.compare.diff import compare_sections, difference_of
from converter.compare.files import ComparedFile
from converter.compare.results import Difference
from converter.jobs.checking import check_count
from converter.jobs.editing.state import State, line_address, subsections
from converter.model.messages import Message, Plural, Text, quoted, sentences
from converter.model.names import NOTICE
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.model.tree import describe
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


class EditSummary(NamedTuple):
    text: Text
    address: FieldAddress | None = None  # where to look, if it is all in one block that is still there


def sum_up_edit(before: State, after: State) -> EditSummary:
    """What one step has changed, in a few words. The count in TAIL is named only if it is all."""
    olds, news = _number_blocks(before), _number_blocks(after)
    changed = [each for each in olds | news if each not in olds or each not in news or olds[each][0] != news[each][0]]
    changed = [each for each in changed if each[1] == NOTICE] or changed
    if not changed:
        return EditSummary(Message("only the spelling or the layout has changed"))
    if len(changed) > 1 and news.keys().isdisjoint(changed):
        return EditSummary(Plural("{count:,} notice is gone", "{count:,} notices are gone", len(changed)))
    if len(changed) > 1:
        return EditSummary(Plural("{count:,} notice has changed", "{count:,} notices have changed", len(changed)))
    (identity,) = changed
    if identity not in news:
        return EditSummary(Message("{section} is gone", section=describe(_with_number(*olds[identity]))))
    new, whole = _with_number(*news[identity]), FieldAddress(identity[0])
    if identity not in olds:
        return EditSummary(Message("{section} is there again", section=describe(new)), whole)
    old = olds[identity][0]
    old_lines, new_lines = dict(_lines(old, whole)), dict(_lines(new, whole))
    lines = [address for address in new_lines | old_lines if old_lines.get(address) != new_lines.get(address)]
    if not lines:
        return EditSummary(Message("{section} has changed", section=describe(new)), whole)
    address, others = lines[0], len(lines) - 1
    if address in new_lines:
        text = Message("in {section}, {key} is {value}", section=describe(new), value=quoted(new_lines[address]))
    else:
        text = Message("in {section}, {key} is gone", section=describe(new))
    more = Plural("{count:,} more line has changed", "{count:,} more lines have changed", others) if others else ""
    return EditSummary(sentences(text.with_arguments(key=address.key or ""), more), address)


def _lines(section: Section, address: FieldAddress) -> Iterator[tuple[FieldAddress, str]]:
    for index, value in enumerate(section.values):
        yield line_address(section, address, index), value
    for child, inner in subsections(section, address):
        yield from _lines(child, inner)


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
    of_blocks = (each for block in state.blocks for _, each in (*block.from_reading, *block.remarks))
    from_reading = (*state.from_reading, *state.remarks, *of_blocks)
    findings = [each for each in from_reading if each.code not in ABOUT_LAYOUT]
    sections = check_count(state.copy_sections(), lambda found: findings.append(replace(found, file=name)))
    return ComparedFile.of(name, sections, findings, state.coverage)
