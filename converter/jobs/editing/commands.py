"""What a user can do to a file. Each command gives the next state, and leaves the present one as it is.

The commands come first. Below them stand the changes of one section, which they make on a copy.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from converter.formats.layout.plain import dropped_text_findings, strip_layout
from converter.formats.text.charset import is_self_evident, take_char_sets
from converter.jobs.editing.workspace import Block, State, Workspace, addresses_by_place, find_line, find_section
from converter.jobs.heights import TerrainHeights
from converter.model.errors import EnoticeError
from converter.model.finding import Edit, Finding
from converter.model.kinds import is_count
from converter.model.layout import FileLayout, LineLayout, SectionLayout, line_labels
from converter.model.messages import Message, Plural, quoted, sentences
from converter.model.names import (
    AZIMUTHS,
    BLANKS,
    CHAR_SET,
    COUNT,
    HEAD,
    NOTICE,
    TAIL,
    WHITE_SPACE,
    clean_key,
    split_azimuth,
    table_key_of,
    table_keys,
)
from converter.model.places import FieldAddress, SectionPath
from converter.model.section import Origin, Section
from converter.model.tree import copy_section, in_order, walk
from converter.spec.codes import ABOUT_LAYOUT
from converter.spec.keys import dictionary_name
from converter.spec.notice_types import SECTIONS, SectionSpec, notice_type
from converter.spec.skeleton import fixed_keys
from converter.typed.values import clean_value

Change = Callable[[Section], object]  # changes a copy of a top-level section

_POINT_COUNT = "t_nb_test_pts"


def new_file() -> State:
    return State((Block(0, Section(HEAD)), Block(1, Section.of(TAIL, t_num_notices=0))))


def set_value(workspace: Workspace, address: FieldAddress, typed: str) -> State:
    return _change_at(workspace, address, lambda top: _set_typed(top, address, typed))


def add_line(workspace: Workspace, address: FieldAddress, name: str) -> State:
    def change(top: Section) -> None:
        _insert_line(_ensure_section(top, address.path), name, "")

    return _with_blocks(workspace.state, [_change_block(workspace.block(address.block_id), change)])


def rename(workspace: Workspace, address: FieldAddress, name: str) -> State:
    return _change_at(workspace, address, lambda top: _rename_line(_ensure_section(top, address.path), address, name))


def remove(workspace: Workspace, address: FieldAddress) -> State:
    """Remove a line or a sub-section. A table or COORD goes with its last line."""

    def change(top: Section) -> None:
        section = find_section(top, address.path)
        if section is None:
            return
        _remove_line(section, address)
        is_emptied = not (section.keys or section.sections) and section.name in SECTIONS and section.name != "POINT"
        if address.path and (address.key is None or is_emptied):
            _remove_subsection(top, section)
            _update_point_count(top, address.path, -1)

    return _change_at(workspace, address, change) if address.path or address.key else workspace.state


def add_subsection(workspace: Workspace, address: FieldAddress) -> State:
    return _change_at(workspace, address, lambda top: _ensure_section(top, address.path))


def move_subsection(workspace: Workspace, address: FieldAddress, step: int) -> State:
    """Swap a sub-section with the one of its name before it (-1) or after it (+1)."""
    parent_path, (name, nth) = address.path[:-1], address.path[-1]

    def change(top: Section) -> None:
        parent, one = find_section(top, parent_path), find_section(top, address.path)
        other = find_section(top, (*parent_path, (name, nth + step))) if nth + step >= 0 else None
        if parent and one and other:
            one._origin.keys_above, other._origin.keys_above = other._origin.keys_above, one._origin.keys_above
            swapped = {id(one): other, id(other): one}
            parent.sections = [swapped.get(id(child), child) for child in parent.sections]

    return _with_blocks(workspace.state, [_change_block(workspace.block(address.block_id), change)])


def paste_table(workspace: Workspace, address: FieldAddress, pasted: str) -> State:
    name, values = address.path[-1][0], _parse_pasted(pasted)
    if len(values) != len(AZIMUTHS) or not table_key_of(name):
        raise EnoticeError(
            Plural(
                "{table} takes 36 values, for 0 to 350 degrees, but what was pasted has {count:,} value",
                "{table} takes 36 values, for 0 to 350 degrees, but what was pasted has {count:,} values",
                len(values),
                table=name,
            )
        )

    def change(top: Section) -> None:
        for key, value in zip(table_keys(table_key_of(name)), values, strict=True):
            _set_typed(top, address.with_key(key), value)

    return _change_at(workspace, address.with_key(None), change)


def _parse_pasted(pasted: str) -> list[str]:
    """The values of a row or a column, without the azimuths that may stand beside or above them."""
    cells = [cell for cell in re.split(r"[\s;]+", pasted) if cell]
    cells = cells[0].split(",") if len(cells) == 1 else [cell.removesuffix(",") for cell in cells]
    azimuths, size = [str(azimuth) for azimuth in AZIMUTHS], len(AZIMUTHS)
    for labels, values in ((cells[::2], cells[1::2]), (cells[:size], cells[size:])):
        if len(values) == size and [label.rstrip("°").lstrip("0") or "0" for label in labels] == azimuths:
            return values
    return cells


def calculate_heights(workspace: Workspace, block_id: int) -> State:
    if workspace.terrain is None:
        raise EnoticeError(Message("no terrain was loaded when enotice was started"))
    heights = TerrainHeights(workspace.terrain._replace(replaces_heights=True), may_fill=True)

    def change(top: Section) -> None:
        heights.survey([top])
        if gaps := [each for each in heights.apply(top) if each.severity == "error"]:
            raise EnoticeError(sentences(gaps[0].message, gaps[0].help))
        if not heights.has_filled():
            raise EnoticeError(Message("the heights need a valid t_long, t_lat and t_hgt_agl"))

    notice = FieldAddress(block_id)
    return _change_at(workspace, notice.of_subsection("ANT_HGT"), change, notice.with_key("t_eff_hgtmax"))


def apply_fixes(workspace: Workspace, findings: Iterable[Finding]) -> State:
    """Make the edits of the findings' fixes, and no others: each count stays as it is stated."""
    by_block: dict[int, dict[FieldAddress, Edit]] = defaultdict(dict)
    for found in findings:
        if found.fix and isinstance(found.place, FieldAddress):
            for edit in found.fix.edits:
                is_at_finding = edit.is_section or edit.name == found.place.key
                address = found.place if is_at_finding else found.place.with_key(edit.name)
                by_block[address.block_id][address] = edit
    blocks, layout = [], workspace.state.layout
    for block in workspace.state.blocks:
        edits = by_block.get(block.id, {})
        of_block = edits.get(FieldAddress(block.id))
        if of_block and of_block.action == "remove":
            continue
        blocks.append(_change_block(block, partial(_apply_edits, edits), *edits) if edits else block)
        if of_block and of_block.to == HEAD:
            layout = _take_char_set(blocks[-1].section, layout)
    return workspace.state._replace(blocks=tuple(blocks), layout=layout)


def _take_char_set(new_head: Section, layout: FileLayout | None) -> FileLayout | None:
    """Move t_char_set from the keys to the layout, as the reader would have, unless it belies the file's encoding."""
    if layout and is_self_evident(declared := replace(layout, char_set=new_head.get(CHAR_SET))):
        layout = declared
    take_char_sets(new_head, layout or FileLayout())
    return layout


def _apply_edits(edits: dict[FieldAddress, Edit], top: Section) -> None:
    # Later sections and lines go first, since to remove or rename one changes the addresses of those behind it.
    for address in sorted(edits, key=lambda each: (each.path, each.nth), reverse=True):
        edit, section = edits[address], _ensure_section(top, address.path)
        match edit.action, edit.is_section:
            case "set", _:
                _set_line(section, address, edit.to)
            case "rename", False:
                _rename_line(section, address, edit.to)
            case "rename", True:
                _rename_section(section, edit.to)
            case "remove", False:
                _remove_line(section, address)
            case "remove", True:
                _keep_lines_above(top, section)
                _remove_subsection(top, section)


def add_notice(workspace: Workspace, spec: SectionSpec, article: int | None) -> State:
    blocks = workspace.state.blocks
    index = len(blocks) - 1 if blocks and blocks[-1].section.name == TAIL else len(blocks)
    return _insert_block(workspace, index, Section.of(NOTICE, **fixed_keys(spec, article)))


def copy_notice(workspace: Workspace, block_id: int) -> State:
    block = workspace.block(block_id)
    notice = copy_section(block.section)
    for section in walk(notice):
        section._origin.place = section._origin.key_places = section._origin.layout = None
    return _insert_block(workspace, workspace.state.blocks.index(block) + 1, notice)


def _insert_block(workspace: Workspace, index: int, section: Section) -> State:
    blocks = workspace.state.blocks
    state = workspace.state._replace(blocks=(*blocks[:index], Block(next(workspace.new_ids), section), *blocks[index:]))
    return _update_notice_count(state, index, +1) if section.name == NOTICE else state


def delete_block(workspace: Workspace, block_id: int) -> State:
    blocks, block = workspace.state.blocks, workspace.block(block_id)
    state = workspace.state._replace(blocks=tuple(each for each in blocks if each is not block))
    return _update_notice_count(state, blocks.index(block), -1) if block.section.name == NOTICE else state


def _update_notice_count(state: State, index: int, step: int) -> State:
    """Move the count in the next TAIL by a step, so that one which shows a loss goes on showing it."""
    tail = next((block for block in state.blocks[index:] if block.section.name == TAIL), None)
    if tail is None or not re.fullmatch("[0-9]{1,9}", tail.section.get(COUNT, "")):
        return state
    address, count = FieldAddress(tail.id, key=COUNT), str(int(tail.section[COUNT]) + step)
    return _with_blocks(state, [_change_block(tail, lambda top: _set_line(top, address, count), address)])


def add_head_and_tail(workspace: Workspace) -> State:
    """Add whichever of the two the file lacks. The count is left for the user to state."""
    blocks = list(workspace.state.blocks)
    names = {block.section.name for block in blocks}
    if HEAD not in names:
        blocks.insert(0, Block(next(workspace.new_ids), Section(HEAD)))
    if TAIL not in names:
        blocks.append(Block(next(workspace.new_ids), Section(TAIL)))
    return workspace.state._replace(blocks=tuple(blocks))


def tidy(workspace: Workspace) -> State:
    """Put the file in the house style, as --plain does. Stray lines are left out, and listed."""

    def without_layout(block: Block) -> Block:
        section = copy_section(block.section)
        kept = tuple((address, each) for address, each in block.from_reading if each.code not in ABOUT_LAYOUT)
        dropped = tuple((FieldAddress(block.id), each) for each in strip_layout(section))
        is_same = kept == block.from_reading and not any(_layouts(block.section))
        return block if is_same else Block(block.id, section, kept + dropped)

    state = workspace.state
    kept = [each for each in state.from_reading if each.code not in ABOUT_LAYOUT and each.key != CHAR_SET]
    dropped = dropped_text_findings(state.layout.after if state.layout else None)
    return State(tuple(map(without_layout, state.blocks)), None, (*kept, *dropped), state.coverage)


def _change_at(workspace: Workspace, address: FieldAddress, change: Change, *also_touched: FieldAddress) -> State:
    block = _change_block(workspace.block(address.block_id), change, address, *also_touched)
    return _with_blocks(workspace.state, [block])


def _with_blocks(state: State, changed: Iterable[Block]) -> State:
    by_id = {block.id: block for block in changed}
    return state._replace(blocks=tuple(by_id.get(block.id, block) for block in state.blocks))


def _change_block(block: Block, change: Change, *touched: FieldAddress) -> Block:
    """The block after a change, with those of the reader's findings that still hold."""
    top = copy_section(block.section)
    change(top)
    # A finding follows its line, which has another address once a line or section before it has gone or moved.
    addresses = addresses_by_place(top, FieldAddress(block.id)) if block.from_reading else {}
    kept = tuple(
        (addresses.get(found.place, address) if address.key or address.path else address, found)
        for address, found in block.from_reading
        if not any(_is_within(address, each) for each in touched) or _outlives_edit(found, top, address)
    )
    is_same = top == block.section and kept == block.from_reading and _layouts(top) == _layouts(block.section)
    return block if is_same else Block(block.id, top, kept)


def _is_within(address: FieldAddress, outer: FieldAddress) -> bool:
    return address == outer if outer.key else address.path[: len(outer.path)] == outer.path


def _outlives_edit(found: Finding, top: Section, address: FieldAddress) -> bool:
    """Whether a finding of the reader is about layout that is still there after its field was edited."""
    section = find_section(top, address.path)
    if section and found.code == "spelling":
        return address.key is None or find_line(section, address) is not None
    return section is not None and found.code.startswith("stray")


def _layouts(top: Section) -> list[object]:
    return [section._origin.layout for section in walk(top)]


def _ensure_section(top: Section, path: SectionPath) -> Section:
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
    _update_point_count(top, path, +1)
    return parent.sections[index]


def _remove_subsection(top: Section, section: Section) -> None:
    for parent in walk(top):
        parent.sections = [child for child in parent.sections if child is not section]


def _keep_lines_above(top: Section, section: Section) -> None:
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


def _rename_section(section: Section, name: str) -> None:
    section.name = name
    if layout := section._origin.layout:  # it may hold the old tags as they were spelled
        opening, closing = (tag and replace(tag, name=None) for tag in (layout.open, layout.close))
        section._origin.layout = replace(layout, open=opening, close=closing)


def _update_point_count(top: Section, path: SectionPath, step: int) -> None:
    """Follow a point that came or went. A count that was wrong stays so: it may be the only sign of a lost point."""
    parent = find_section(top, path[:-1])
    if parent and path[-1][0] == "POINT":
        count, stated = len(parent.find_all("POINT")), parent.get(_POINT_COUNT)
        if is_count(stated, count - step) or (count == 1 and stated is None):
            _set_line(parent, FieldAddress(0, key=_POINT_COUNT), str(count))


def _set_typed(top: Section, address: FieldAddress, typed: str) -> None:
    """Set the value that a file's reader would make of what was typed, such as 43.0 of 43,0."""
    value = clean_value(address.key or "", typed.strip(WHITE_SPACE), top.get("t_notice_type"))
    _set_line(_ensure_section(top, address.path), address, value)


def _set_line(section: Section, address: FieldAddress, value: str) -> None:
    index = find_line(section, address)
    if index is None:
        _insert_line(section, address.key or "", value)
    else:
        section.values = (*section.values[:index], value, *section.values[index + 1 :])
        _change_line_layout(section, index, section.keys, value=None)  # its old spelling, such as 43,0, must go


def _insert_line(section: Section, name: str, value: str) -> None:
    """Insert a line after the last one that the circular puts before it."""
    key, spec = _parse_key(name), notice_type(section.get("t_notice_type"))
    ranks = {each: rank for rank, each in enumerate(spec.keys if spec else ())}

    def rank_of(each: str) -> tuple[int, int]:
        return ranks.get(dictionary_name(each), len(ranks)), split_azimuth(each)[1] or 0

    earlier = [index for index, other in enumerate(section.keys) if rank_of(other) <= rank_of(key)]
    index = earlier[-1] + 1 if earlier else 0
    _splice_lines(section, index, index, (key, value))


def _rename_line(section: Section, address: FieldAddress, name: str) -> None:
    if (index := find_line(section, address)) is not None:
        keys = (*section.keys[:index], _parse_key(name), *section.keys[index + 1 :])
        if keys != section.keys:
            _change_line_layout(section, index, keys, name=None, value=None, digest=None)
            section.keys = keys


def _remove_line(section: Section, address: FieldAddress) -> None:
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
