"""Changing the lines and sub-sections of a block's copy, so that its layout and its findings stay with their lines."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from converter.jobs.editing.state import Block, Noted, State, addresses_by_place, find_line, find_section, line_address
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.kinds import is_count
from converter.model.layout import LineLayout, SectionLayout, line_labels
from converter.model.messages import Message, quoted
from converter.model.names import (
    BLANKS,
    TABLES,
    WHITE_SPACE,
    clean_key,
    split_azimuth,
)
from converter.model.places import FieldAddress, SectionPath
from converter.model.section import Origin, Section
from converter.model.tree import copy_section, in_order, walk
from converter.spec.keys import dictionary_name
from converter.spec.notice_types import SECTIONS, notice_type
from converter.typed.values import clean_value

Change = Callable[[Section], object]  # changes a copy of a top-level section

POINT_COUNT = "t_nb_test_pts"


def change_at(state: State, address: FieldAddress, change: Change, *also_touched: FieldAddress) -> State:
    return with_blocks(state, [change_block(state.block(address.block_id), change, address, *also_touched)])


def with_blocks(state: State, changed: Iterable[Block]) -> State:
    by_id = {block.id: block for block in changed}
    return state._replace(blocks=tuple(by_id.get(block.id, block) for block in state.blocks))


def change_block(block: Block, change: Change, *touched: FieldAddress) -> Block:
    """The block after a change, with those of the reader's findings and remarks that still hold."""
    top = copy_section(block.section)
    change(top)
    # A finding follows its line, which has another address once a line or section before it has gone or moved.
    addresses = addresses_by_place(top, FieldAddress(block.id)) if block.from_reading or block.remarks else {}

    def keep(noted: Noted) -> Noted:
        return tuple(
            (addresses.get(found.place, address) if found.place and (address.key or address.path) else address, found)
            for address, found in noted
            if not any(_is_within(address, each) for each in touched) or _outlives_edit(found, top, address)
        )

    from_reading, remarks = keep(block.from_reading), keep(block.remarks)
    is_same = (top, from_reading, remarks) == (block.section, block.from_reading, block.remarks)
    if is_same and layouts(top) == layouts(block.section):
        return block
    return replace(block, section=top, from_reading=from_reading, remarks=remarks)


def _is_within(address: FieldAddress, outer: FieldAddress) -> bool:
    return address == outer if outer.key else address.path[: len(outer.path)] == outer.path


def _outlives_edit(found: Finding, top: Section, address: FieldAddress) -> bool:
    """Whether a finding of the reader is about layout that is still there after its field was edited."""
    section = find_section(top, address.path)
    if section and found.code == "spelling":
        return address.key is None or find_line(section, address) is not None
    return section is not None and found.code.startswith("stray")


def layouts(top: Section) -> list[object]:
    return [section._origin.layout for section in walk(top)]


def ensure_section(top: Section, path: SectionPath) -> Section:
    """The section at a path. It is added if it is one of the circular's and not there yet."""
    if section := find_section(top, path):
        return section
    (name, nth), parent = path[-1], find_section(top, path[:-1])
    if parent is None or name not in SECTIONS or nth != len(parent.find_all(name)):
        raise EnoticeError(Message("that part of the notice is no longer there"))
    ranks = {each: rank for rank, each in enumerate(SECTIONS)}
    later = (index for index, child in enumerate(parent.sections) if ranks.get(child.name, 0) > ranks[name])
    index = next(later, len(parent.sections))
    keys_above = parent.sections[index]._origin.keys_above if index < len(parent.sections) else None
    parent.sections.insert(index, Section(name, _origin=Origin(keys_above=keys_above)))
    update_point_count(top, path, +1)
    return parent.sections[index]


def remove_subsection(top: Section, section: Section) -> None:
    for parent in walk(top):
        parent.sections = [child for child in parent.sections if child is not section]


def keep_lines_above(top: Section, section: Section) -> None:
    """Hand the stray lines above a section's opening tag on to the line after its closing tag."""
    layout = section._origin.layout
    lead = layout.open.lead if layout and layout.open else None
    if not lead or not lead.strip(WHITE_SPACE):
        return
    parent = next(each for each in walk(top) if any(child is section for child in each.sections))
    items = list(in_order(parent))
    position = next(position for position, item in enumerate(items) if item is section)
    following = items[position + 1] if position + 1 < len(items) else None

    def with_lead(line: LineLayout | None) -> LineLayout:
        line = line or LineLayout()
        return replace(line, lead=lead if line.lead is None else lead.rstrip(BLANKS) + line.lead)

    owner = following if isinstance(following, Section) else parent
    layout = owner._origin.layout or SectionLayout()
    if following is None:
        owner._origin.layout = replace(layout, close=with_lead(layout.close))
    elif isinstance(following, Section):
        owner._origin.layout = replace(layout, open=with_lead(layout.open))
    else:
        label = line_labels(parent.keys)[following]
        owner._origin.layout = replace(layout, lines=layout.lines | {label: with_lead(layout.lines.get(label))})


def rename_section(section: Section, name: str) -> None:
    section.name = name
    if layout := section._origin.layout:  # it may hold the old tags as they were spelled
        opening, closing = (tag and replace(tag, name=None) for tag in (layout.open, layout.close))
        section._origin.layout = replace(layout, open=opening, close=closing)


def update_point_count(top: Section, path: SectionPath, step: int) -> None:
    """Follow a point that came or went. A count that was wrong stays so: it may be the only sign of a lost point."""
    parent = find_section(top, path[:-1])
    if parent and path[-1][0] == "POINT":
        count, stated = len(parent.find_all("POINT")), parent.get(POINT_COUNT)
        if is_count(stated, count - step) or (count == 1 and stated is None):
            set_line(parent, FieldAddress(0, key=POINT_COUNT), str(count))


def set_typed(top: Section, address: FieldAddress, typed: str) -> None:
    """Set the value that a file's reader would make of what was typed, such as 43.0 of 43,0."""
    value = clean_value(address.key or "", typed.strip(WHITE_SPACE), top.get("t_notice_type"))
    set_line(ensure_section(top, address.path), address, value)


def change_lines(section: Section, key: str, values: Sequence[str]) -> None:
    """Give a key just these values, in the lines that it has as far as they go."""
    for nth in reversed(range(len(values), section.keys.count(key))):
        remove_line(section, FieldAddress(0, key=key, nth=nth))
    for nth, value in enumerate(values):
        set_line(section, FieldAddress(0, key=key, nth=nth), value)


def put_member(top: Section, name: str, source: Section) -> None:
    """Make a key or a table of `top` what it is in `source`. If that has none, it is removed."""
    if name not in TABLES:
        change_lines(top, name, source.get_all(name))
    elif wanted := source.find(name):
        table = ensure_section(top, ((name, 0),))
        if table.keys != wanted.keys:
            _splice_lines(table, 0, len(table.keys), *wanted.items())
        for index, value in enumerate(wanted.values):
            if table.values[index] != value:
                set_line(table, line_address(table, FieldAddress(0), index), value)
    elif unwanted := top.find(name):
        remove_subsection(top, unwanted)


def set_line(section: Section, address: FieldAddress, value: str) -> None:
    index = find_line(section, address)
    if index is None:
        insert_line(section, address.key or "", value)
    else:
        section.values = (*section.values[:index], value, *section.values[index + 1 :])
        _change_line_layout(section, index, section.keys, value=None)  # its old spelling, such as 43,0, must go


def insert_line(section: Section, name: str, value: str) -> None:
    """Insert a line after the last one that the circular puts before it."""
    key, spec = _parse_key(name), notice_type(section.get("t_notice_type"))
    ranks = {each: rank for rank, each in enumerate(spec.keys if spec else ())}

    def rank_of(each: str) -> tuple[int, int]:
        return ranks.get(dictionary_name(each), len(ranks)), split_azimuth(each)[1] or 0

    earlier = [index for index, other in enumerate(section.keys) if rank_of(other) <= rank_of(key)]
    index = earlier[-1] + 1 if earlier else 0
    _splice_lines(section, index, index, (key, value))


def rename_line(section: Section, address: FieldAddress, name: str) -> None:
    if (index := find_line(section, address)) is not None:
        keys = (*section.keys[:index], _parse_key(name), *section.keys[index + 1 :])
        if keys != section.keys:
            _change_line_layout(section, index, keys, name=None, value=None, digest=None)
            section.keys = keys


def remove_line(section: Section, address: FieldAddress) -> None:
    if (index := find_line(section, address)) is not None:
        if address.key not in section.keys[index + 1 :]:  # the writer then keeps what stood above it at this index
            _change_line_layout(section, index, section.keys, index=index, digest=None)
        _splice_lines(section, index, index + 1)


def _parse_key(name: str) -> str:
    key = clean_key(name)
    if not key or "=" in key or not key.isprintable() or key.startswith("<"):
        raise EnoticeError(Message("{name} cannot be a key", name=quoted(name)))
    return key


def _change_line_layout(section: Section, index: int, new_keys: tuple[str, ...], /, **changes: Any) -> None:
    """Change what is recorded of a line's layout, and file it under the line's label among `new_keys`."""
    layout, label = section._origin.layout, line_labels(section.keys)[index]
    if layout and label in layout.lines:
        lines = dict(layout.lines)  # earlier states share the layout
        lines[line_labels(new_keys)[index]] = replace(lines.pop(label), **changes)
        section._origin.layout = replace(layout, lines=lines)


def _splice_lines(section: Section, start: int, end: int, *lines: tuple[str, str]) -> None:
    """Put `lines` in the place of those from `start` to `end`. Sub-sections and stray lines keep their neighbours."""
    origin, shift = section._origin, len(lines) - (end - start)
    places = [origin.place_of(index) for index in range(len(section.keys))]
    origin.key_places = [*places[:start], *(None for _ in lines), *places[end:]]
    section.keys = (*section.keys[:start], *(key for key, _ in lines), *section.keys[end:])
    section.values = (*section.values[:start], *(value for _, value in lines), *section.values[end:])
    for child in section.sections:
        if child._origin.keys_above is not None and child._origin.keys_above >= end:
            child._origin.keys_above += shift
    if origin.layout:
        moved = {
            label: replace(line, index=line.index + shift)
            for label, line in origin.layout.lines.items()
            if line.index is not None and line.index >= end
        }
        origin.layout = replace(origin.layout, lines=origin.layout.lines | moved)
