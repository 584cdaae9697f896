"""What a user can do to a file. Each command gives the next state, and leaves the present one as it is."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial

from converter.formats.layout.plain import dropped_text_findings, strip_layout
from converter.formats.sheets.columns import column_of
from converter.formats.text.charset import is_self_evident, take_char_sets
from converter.jobs.contours import Contour, read_pasted_points
from converter.jobs.editing.blocks import (
    POINT_COUNT,
    change_at,
    change_block,
    change_lines,
    ensure_section,
    insert_line,
    keep_lines_above,
    layouts,
    remove_line,
    remove_subsection,
    rename_line,
    rename_section,
    set_line,
    set_typed,
    update_point_count,
    with_blocks,
)
from converter.jobs.editing.following import FROM_TERRAIN, HEIGHTS, lacking, lacks_heights, site_of
from converter.jobs.editing.pasting import read_pasted_table
from converter.jobs.editing.state import Block, State, find_section, subsections
from converter.jobs.editing.workspace import Workspace
from converter.jobs.heights import takes_heights
from converter.model.errors import EnoticeError
from converter.model.finding import Edit, Finding
from converter.model.kinds import shortest_number
from converter.model.layout import FileLayout
from converter.model.messages import Message, labelled, one_of, quoted, sentences
from converter.model.names import (
    CHAR_SET,
    COUNT,
    HEAD,
    NOTICE,
    TABLES,
    TAIL,
    WHITE_SPACE,
    table_keys,
    upper,
)
from converter.model.places import FieldAddress, SectionPath
from converter.model.section import Section
from converter.model.tree import copy_section, identifier, walk
from converter.spec.codes import ABOUT_LAYOUT
from converter.spec.keys import ALIASES, dictionary_name
from converter.spec.notice_types import SECTIONS, Role, SectionSpec, repeats, role_of
from converter.spec.skeleton import fixed_keys
from converter.typed.values import clean_value

_POINT, _ALTITUDE = "POINT", "t_site_alt"


def new_file() -> State:
    return State((Block(0, Section(HEAD)), Block(1, Section.of(TAIL, t_num_notices=0))))


def set_value(workspace: Workspace, address: FieldAddress, typed: str) -> State:
    return change_at(workspace.state, address, lambda top: set_typed(top, address, typed))


def add_line(workspace: Workspace, address: FieldAddress, name: str) -> State:
    def change(top: Section) -> None:
        insert_line(ensure_section(top, address.path), name, "")

    return with_blocks(workspace.state, [change_block(workspace.state.block(address.block_id), change)])


def rename(workspace: Workspace, address: FieldAddress, name: str) -> State:
    return change_at(
        workspace.state, address, lambda top: rename_line(ensure_section(top, address.path), address, name)
    )


def remove(workspace: Workspace, address: FieldAddress) -> State:
    if not (address.path or address.key):
        return workspace.state
    return change_at(workspace.state, address, partial(_remove_at, address))


def _remove_at(address: FieldAddress, top: Section) -> None:
    """Remove a line or a sub-section. A table or COORD goes with its last line."""
    section = find_section(top, address.path)
    if section is None:
        return
    remove_line(section, address)
    is_emptied = not (section.keys or section.sections) and section.name in SECTIONS and section.name != _POINT
    if address.path and (address.key is None or is_emptied):
        keep_lines_above(top, section)
        remove_subsection(top, section)
        update_point_count(top, address.path, -1)


def add_subsection(workspace: Workspace, address: FieldAddress) -> State:
    return change_at(workspace.state, address, lambda top: ensure_section(top, address.path))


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

    return with_blocks(workspace.state, [change_block(workspace.state.block(address.block_id), change)])


def paste_table(workspace: Workspace, address: FieldAddress, pasted: str) -> State:
    name = address.path[-1][0]
    values = read_pasted_table(name, pasted)

    def change(top: Section) -> None:
        for key, value in zip(table_keys(TABLES[name]), values, strict=True):
            if value:
                set_typed(top, address.with_key(key), value)
            elif table := find_section(top, address.path):
                change_lines(table, key, [])

    return change_at(workspace.state, address.with_key(None), change)


def paste_points(workspace: Workspace, address: FieldAddress, pasted: str) -> State:
    """One row is for the point at the address. Several take the place of all points."""
    block, remarks = workspace.state.block(address.block_id), list[Finding]()
    points = read_pasted_points(pasted, block.section.get("t_ctry"), remarks.append, first_column=address.key)
    whole, is_one = FieldAddress(block.id), len(points) == 1
    touched = [inner for child, inner in subsections(block.section, whole) if child.name == _POINT]

    def change(top: Section) -> None:
        if not is_one:
            for point in top.find_all(_POINT):
                keep_lines_above(top, point)
                remove_subsection(top, point)
        for nth, (lat, long) in enumerate(points):
            point = ensure_section(top, address.path if is_one else ((_POINT, nth),))
            change_lines(point, "t_lat", [lat])
            change_lines(point, "t_long", [long])
        if not is_one:
            change_lines(top, POINT_COUNT, [str(len(points))])

    touched = [address.with_key(None)] if is_one else [*touched, whole.with_key(POINT_COUNT)]
    block = change_block(block, change, *touched)
    noted = ((touched[-1], found) for found in remarks)  # so that the next paste of this kind clears them
    return with_blocks(workspace.state, [replace(block, remarks=(*block.remarks, *noted))])


def calculate_heights(workspace: Workspace, block_ids: Collection[int]) -> State:
    """Replace the effective heights with those from the terrain, which they follow from then on."""
    if workspace.terrain is None:
        raise EnoticeError(Message("there is no terrain yet; drop elevation files on the page"))
    blocks = []
    for block in _notices(workspace, block_ids):
        if takes_heights(block.section):
            whole, follows = FieldAddress(block.id), FROM_TERRAIN - {_ALTITUDE} | lacking(block.section, [_ALTITUDE])
            block = change_block(block, lambda _: None, whole.of_subsection(HEIGHTS), whole.with_key("t_eff_hgtmax"))
            blocks.append(replace(block, follows=block.follows | follows))
    blocks = list(workspace.follower.follow_terrain([State(tuple(blocks))])[0].blocks)
    # Stated heights must not give way to none.
    for block in filter(lacks_heights, blocks):
        if len(blocks) == 1 or not lacks_heights(workspace.blocks[block.id]):
            gaps = (sentences(found.message, found.help) for _, found in block.remarks if found.code == "terrain-gap")
            cause = next(gaps, Message("the heights need a valid t_long, t_lat and t_hgt_agl, and terrain that agrees"))
            raise EnoticeError(labelled(identifier(block.section) or "", cause))
    return with_blocks(workspace.state, blocks)


def set_in_all(workspace: Workspace, block_ids: Collection[int], name: str, typed: str) -> State:
    """Give notices a value. A key that may repeat gets a further line, unless it has that value already."""
    if not typed.strip(WHITE_SPACE):
        raise EnoticeError(Message("type the value to set"))
    path, key = _parse_name(name)

    def set_in(block: Block) -> Block:
        section, type_name = find_section(block.section, path) or Section(""), block.section.get("t_notice_type")
        own_key = next(iter(_spellings(section, key)), key)
        value, values = clean_value(key, typed.strip(WHITE_SPACE), type_name), section.get_all(own_key)
        nth = 0
        if repeats(dictionary_name(key), path[0][0] if path else NOTICE, type_name):
            nth = values.index(value) if value in values else len(values)
        address = FieldAddress(block.id, path, own_key, nth)
        return change_block(block, lambda top: set_typed(top, address, typed), address)

    return with_blocks(workspace.state, map(set_in, _notices(workspace, block_ids)))


def remove_from_all(workspace: Workspace, block_ids: Collection[int], name: str) -> State:
    """Remove every line of a key, or every sub-section of that name."""
    is_section = upper(name.strip()) in SECTIONS
    path, key = (((upper(name.strip()), 0),), "") if is_section else _parse_name(name)
    if tables := [table for table, own_key in TABLES.items() if own_key == key]:
        raise EnoticeError(
            Message("{key} stands in a table; to remove that, write {tables}", key=key, tables=one_of(tables))
        )

    def remove_from(block: Block) -> Block:
        whole, section = FieldAddress(block.id), find_section(block.section, path) or Section("")
        if is_section:
            addresses = [inner for child, inner in subsections(block.section, whole) if child.name == path[0][0]]
        else:
            lines = ((each, nth) for each in _spellings(section, key) for nth in range(section.keys.count(each)))
            addresses = [FieldAddress(block.id, path, *line) for line in lines]
        for address in reversed(addresses):
            block = change_block(block, partial(_remove_at, address), address)
        return block

    return with_blocks(workspace.state, map(remove_from, _notices(workspace, block_ids)))


def _parse_name(name: str) -> tuple[SectionPath, str]:
    """The place of a key that is named as a column's header would be, such as COORD.t_adm."""
    column = column_of(name.strip())
    if column is None:
        raise EnoticeError(Message("{name} is not a key; choose one from the list", name=quoted(name)))
    if column.section in (HEAD, TAIL):
        problem = Message("{key} stands in {section}, and in no notice", key=column.key, section=column.section)
        inner = (name for name, spec in SECTIONS.items() if name not in (HEAD, TAIL) and column.key in spec.keys)
        others = (
            Message("for the one in {section}, write {section}.{key}", section=name, key=column.key) for name in inner
        )
        raise EnoticeError(sentences(problem, *others))
    return () if column.section == NOTICE else ((column.section, 0),), column.key


def _spellings(section: Section, key: str) -> list[str]:
    """The names under which a section has a key."""
    return [each for each in dict.fromkeys(section.keys) if ALIASES.get(each, each) == ALIASES.get(key, key)]


def _notices(workspace: Workspace, block_ids: Collection[int]) -> list[Block]:
    wanted = set(block_ids)
    return [block for block in workspace.state.blocks if block.id in wanted and block.section.name == NOTICE]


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
        blocks.append(change_block(block, partial(_apply_edits, edits), *edits) if edits else block)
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
        edit, section = edits[address], ensure_section(top, address.path)
        match edit.action, edit.is_section:
            case "set", _:
                set_line(section, address, edit.to)
            case "rename", False:
                rename_line(section, address, edit.to)
            case "rename", True:
                rename_section(section, edit.to)
            case "remove", False:
                remove_line(section, address)
            case "remove", True:
                keep_lines_above(top, section)
                remove_subsection(top, section)


def add_notice(workspace: Workspace, spec: SectionSpec, article: int | None) -> State:
    notice = Section.of(NOTICE, **fixed_keys(spec, article))
    return _append_notices(workspace.state, [Block(next(workspace.new_ids), notice, follows=FROM_TERRAIN)])


def add_contours(
    workspace: Workspace, contours: list[Contour], remarks: list[Finding], allotment: SectionSpec | None
) -> State:
    """Add contours, and perhaps an allotment of the given type that is made of them."""
    _require_free_numbers(workspace.state, contours)
    notices, blocks = [contour.notice for contour in contours], []
    for contour in contours:
        whole = FieldAddress(next(workspace.new_ids))
        noted = tuple((whole.with_key(POINT_COUNT), found) for found in contour.remarks)
        blocks.append(Block(whole.block_id, contour.notice, remarks=noted))
    if allotment:
        names = {contour.name for contour in contours if contour.name}
        notice = Section.of(NOTICE, **fixed_keys(allotment, next(iter(allotment.articles), None)))
        change_lines(notice, "t_allot_name", list(names) if len(names) == 1 else [])
        change_lines(notice, "t_ctry", [notices[0]["t_ctry"]])
        change_lines(notice, "t_nb_sub_areas", [str(len(notices))])
        change_lines(notice, "t_contour_id", [each["t_contour_id"] for each in notices])
        blocks.append(Block(next(workspace.new_ids), notice))
    state = _append_notices(workspace.state, blocks)
    of_contours = {id(found) for contour in contours for found in contour.remarks}
    return state._replace(remarks=(*state.remarks, *(found for found in remarks if id(found) not in of_contours)))


def _require_free_numbers(state: State, contours: list[Contour]) -> None:
    """A second contour of one number would take the place of the first in its allotments."""
    sections = (block.section for block in state.blocks if role_of(block.section) is Role.CONTOUR)
    taken = {(each.get("t_ctry"), shortest_number(each.get("t_contour_id", ""))) for each in sections}
    for area, number in ((contour.notice["t_ctry"], contour.notice["t_contour_id"]) for contour in contours):
        if (area, shortest_number(number)) in taken:
            problem = Message("this file has a contour {number} of {area} already", number=number, area=area)
            raise EnoticeError(sentences(problem, Message("give another first number, or delete that contour first")))


def copy_notice(workspace: Workspace, block_id: int) -> State:
    block = workspace.state.block(block_id)
    notice = copy_section(block.section)
    for section in walk(notice):
        section._origin.place = section._origin.key_places = section._origin.layout = None
    site = None if HEIGHTS in block.follows or lacks_heights(block) else block.heights_were_for or site_of(notice)
    copy = replace(
        block, id=next(workspace.new_ids), section=notice, from_reading=(), remarks=(), heights_were_for=site
    )
    return _insert_blocks(workspace.state, workspace.state.blocks.index(block) + 1, [copy])


def _append_notices(state: State, new: list[Block]) -> State:
    ends_with_tail = state.blocks and state.blocks[-1].section.name == TAIL
    return _insert_blocks(state, len(state.blocks) - 1 if ends_with_tail else len(state.blocks), new)


def _insert_blocks(state: State, index: int, new: list[Block]) -> State:
    blocks, step = list(state.blocks), sum(block.section.name == NOTICE for block in new)
    tail = next((at for at in range(index, len(blocks)) if blocks[at].section.name == TAIL), None)
    if tail is not None:
        blocks[tail] = _move_count(blocks[tail], step)
    return state._replace(blocks=(*blocks[:index], *new, *blocks[index:]))


def delete_blocks(workspace: Workspace, block_ids: Collection[int]) -> State:
    unwanted, kept, step = set(block_ids), [], 0
    for block in workspace.state.blocks:
        if block.id not in unwanted and block.section.name == TAIL:
            kept.append(_move_count(block, step))
            step = 0
        elif block.id not in unwanted:
            kept.append(block)
        elif block.section.name == NOTICE:
            step -= 1
    return workspace.state._replace(blocks=tuple(kept))


def _move_count(tail: Block, step: int) -> Block:
    """Move the count in a TAIL by a step, so that one which shows a loss goes on showing it."""
    if not step or not re.fullmatch("[0-9]{1,9}", tail.section.get(COUNT, "")):
        return tail
    address, count = FieldAddress(tail.id, key=COUNT), str(int(tail.section[COUNT]) + step)
    return change_block(tail, lambda top: set_line(top, address, count), address)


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
        is_same = kept == block.from_reading and not any(layouts(block.section))
        return block if is_same else replace(block, section=section, from_reading=kept, remarks=block.remarks + dropped)

    state = workspace.state
    kept = [each for each in state.from_reading if each.code not in ABOUT_LAYOUT and each.key != CHAR_SET]
    dropped = dropped_text_findings(state.layout.after if state.layout else None)
    blocks = tuple(map(without_layout, state.blocks))
    return state._replace(blocks=blocks, layout=None, from_reading=tuple(kept), remarks=(*state.remarks, *dropped))
