"""What a user can do to a file. Each command gives the next state, and leaves the present one as it is."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from converter.formats.layout.plain import dropped_text_findings, strip_layout
from converter.jobs.editing.workspace import Page, State, Workspace, find, index_of, located
from converter.jobs.heights import TerrainHeights
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, counted
from converter.model.kinds import is_count
from converter.model.layout import line_labels
from converter.model.messages import quoted
from converter.model.names import (
    AZIMUTHS,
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
from converter.model.tree import copy_section, walk
from converter.spec.codes import ABOUT_LAYOUT
from converter.spec.keys import dictionary_name
from converter.spec.notice_types import SECTIONS, SectionSpec, notice_type
from converter.spec.skeleton import fixed_keys
from converter.typed.notice_files import clean_value


def new_file() -> State:
    return State((Page(0, Section(HEAD)), Page(1, Section.of(TAIL, t_num_notices=0))))


def _edited(page: Page, change: Callable[[Section], object], touched: Iterable[FieldAddress] = ()) -> Page:
    """What the reader found at the touched spots, or within them, no longer holds, unless it is of their layout."""
    section, spots = copy_section(page.section), list(touched)
    change(section)

    def holds(spot: FieldAddress, found: Finding) -> bool:
        if not any(spot == each or (not each.key and spot.route[: len(each.route)] == each.route) for each in spots):
            return True
        home = find(section, spot.route)
        is_there = home is not None and (spot.key is None or index_of(home, spot) is not None)
        return home is not None and (found.code.startswith("stray") or (found.code == "spelling" and is_there))

    kept = tuple(each for each in page.from_reading if holds(*each))
    is_same = section == page.section and kept == page.from_reading and _layouts(section) == _layouts(page.section)
    return page if is_same else Page(page.id, section, kept)


def _layouts(top: Section) -> list[object]:
    return [section._origin.layout for section in walk(top)]


def _with(state: State, changed: Iterable[Page]) -> State:
    by_id = {page.id: page for page in changed}
    return state._replace(pages=tuple(by_id.get(page.id, page) for page in state.pages))


def _changing(
    workspace: Workspace, spot: FieldAddress, change: Callable[[Section], object], *also: FieldAddress
) -> State:
    return _with(workspace.state, [_edited(workspace.page(spot.page), change, [spot, *also])])


def set_value(workspace: Workspace, spot: FieldAddress, typed: str) -> State:
    def change(top: Section) -> None:
        value = as_read(spot.key or "", typed, top.get("t_notice_type"))
        set_line(provided(top, spot.route), spot, value)

    return _changing(workspace, spot, change)


def remove(workspace: Workspace, spot: FieldAddress) -> State:
    """A line or a sub-section. A table or COORD goes with its last line."""

    def change(top: Section) -> None:
        section = find(top, spot.route)
        if section is not None and spot.key is not None:
            remove_line(section, spot)
        is_emptied = section is not None and not (section.keys or section.sections)
        if spot.key is None or (is_emptied and section and section.name in SECTIONS and section.name != "POINT"):
            remove_part(top, spot.route)

    return _changing(workspace, spot, change) if spot.route or spot.key else workspace.state


def rename(workspace: Workspace, spot: FieldAddress, name: str) -> State:
    return _changing(workspace, spot, lambda top: rename_line(provided(top, spot.route), spot, name))


def add_line(workspace: Workspace, spot: FieldAddress, name: str) -> State:
    def change(top: Section) -> None:
        section, key = provided(top, spot.route), checked_key(name)
        set_line(section, spot.at(key, section.keys.count(key)), "")

    return _with(workspace.state, [_edited(workspace.page(spot.page), change)])


def add_part(workspace: Workspace, spot: FieldAddress) -> State:
    return _changing(workspace, spot, lambda top: provided(top, spot.route))


def move_part(workspace: Workspace, spot: FieldAddress, step: int) -> State:
    page, (name, nth) = workspace.page(spot.page), spot.route[-1]
    routes = {spot.route: (*spot.route[:-1], (name, nth + step))}
    routes |= {new: old for old, new in routes.items()}
    moved = _edited(page, lambda top: swap_parts(top, spot.route, step))
    carried = tuple((at._replace(route=routes.get(at.route, at.route)), each) for at, each in page.from_reading)
    return workspace.state if moved is page else _with(workspace.state, [replace(moved, from_reading=carried)])


def paste_table(workspace: Workspace, spot: FieldAddress, pasted: str) -> State:
    return _changing(workspace, spot.at(None), lambda top: fill_table(top, spot, pasted))


def apply_fixes(workspace: Workspace, findings: Iterable[Finding]) -> State:
    by_page: dict[int, dict[FieldAddress, str]] = defaultdict(dict)
    for found in findings:
        for spot, value in located(found, workspace.pages).fix.items():
            by_page[spot.page][spot] = value
    return _with(workspace.state, [_fixed(workspace.pages[number], fix) for number, fix in by_page.items()])


def _fixed(page: Page, fix: Mapping[FieldAddress, str]) -> Page:
    def change(top: Section) -> None:
        for spot, value in fix.items():
            set_line(provided(top, spot.route), spot, value)

    return _edited(page, change, fix)


def value_at(workspace: Workspace, spot: FieldAddress) -> str | None:
    section = find(workspace.page(spot.page).section, spot.route)
    index = None if section is None else index_of(section, spot)
    return None if section is None or index is None else section.values[index]


def calculate_heights(workspace: Workspace, number: int) -> State:
    if workspace.terrain is None:
        raise EnoticeError("there is no terrain; start with enotice open --terrain PATH")
    heights = TerrainHeights(workspace.terrain._replace(replaces_heights=True), may_fill=True)

    def change(top: Section) -> None:
        heights.survey([top])
        if gaps := [each for each in heights.apply(top) if each.severity == "error"]:
            raise EnoticeError(f"{gaps[0].message}; {gaps[0].help}")
        if not heights.has_filled():
            raise EnoticeError("the heights need a valid t_long, t_lat and t_hgt_agl")

    return _changing(workspace, FieldAddress(number).into("ANT_HGT"), change, FieldAddress(number, key="t_eff_hgtmax"))


def add_notice(workspace: Workspace, spec: SectionSpec, article: int | None) -> State:
    pages = workspace.state.pages
    has_tail = bool(pages) and pages[-1].section.name == TAIL
    notice = Section.of(NOTICE, **fixed_keys(spec, article))
    return _spliced(workspace, len(pages) - has_tail, 0, notice)


def copy_notice(workspace: Workspace, number: int) -> State:
    page = workspace.page(number)
    notice = copy_section(page.section)
    for section in walk(notice):
        section._origin.place = section._origin.key_places = section._origin.layout = None
    return _spliced(workspace, workspace.state.pages.index(page) + 1, 0, notice)


def delete_page(workspace: Workspace, number: int) -> State:
    return _spliced(workspace, workspace.state.pages.index(workspace.page(number)), 1)


def add_frame(workspace: Workspace) -> State:
    """A HEAD and a TAIL, where the file lacks them. The count is left for the user to state."""
    state, names = workspace.state, {page.section.name for page in workspace.state.pages}
    head, tail = ([Page(next(workspace.new_ids), Section(name))] * (name not in names) for name in (HEAD, TAIL))
    return state._replace(pages=(*head, *state.pages, *tail))


def _spliced(workspace: Workspace, index: int, removed: int, *added: Section) -> State:
    """The count moves by as much as the notices do, so that one which shows a loss goes on showing it."""
    pages = list(workspace.state.pages)
    step = sum(each.name == NOTICE for each in added)
    step -= sum(page.section.name == NOTICE for page in pages[index : index + removed])
    pages[index : index + removed] = [Page(next(workspace.new_ids), each) for each in added]
    state = workspace.state._replace(pages=tuple(pages))
    tail = next((page for page in pages[index:] if page.section.name == TAIL), None)
    if tail and (stated := tail.section.get(COUNT, "")).isascii() and stated.isdigit() and len(stated) < 10:
        return _with(state, [_fixed(tail, {FieldAddress(tail.id, key=COUNT): str(int(stated) + step)})])
    return state


def tidy(workspace: Workspace) -> State:
    """Into the house style, as --plain does. Stray lines are left out, and listed."""

    def without_layout(page: Page) -> Page:
        section = copy_section(page.section)
        kept = tuple(each for each in page.from_reading if each[1].code not in ABOUT_LAYOUT)
        dropped = tuple((FieldAddress(page.id), each) for each in strip_layout(section))
        is_same = kept == page.from_reading and not any(_layouts(page.section))
        return page if is_same else Page(page.id, section, kept + dropped)

    state = workspace.state
    kept = [each for each in state.from_reading if each.code not in ABOUT_LAYOUT and each.key != "t_char_set"]
    dropped = dropped_text_findings(state.layout.after if state.layout else None)
    return State(tuple(map(without_layout, state.pages)), None, (*kept, *dropped))


def as_read(key: str, typed: str, type_name: str | None) -> str:
    """What a file's reader would make of it, such as 43.0 of 43,0."""
    return clean_value(key, typed.strip(WHITE_SPACE), type_name)


def set_line(section: Section, spot: FieldAddress, value: str) -> None:
    index = index_of(section, spot)
    if index is None:
        _insert(section, checked_key(spot.key or ""), value)
        return
    section.values = (*section.values[:index], value, *section.values[index + 1 :])
    label = line_labels(section.keys)[index]
    if (
        section._origin.layout and label in section._origin.layout.lines
    ):  # its old spelling, such as 43,0, must not outlive it
        lines = section._origin.layout.lines | {label: replace(section._origin.layout.lines[label], value=None)}
        section._origin.layout = replace(section._origin.layout, lines=lines)


def remove_line(section: Section, spot: FieldAddress) -> None:
    if (index := index_of(section, spot)) is not None:
        _splice(section, index, index + 1)


def rename_line(section: Section, spot: FieldAddress, name: str) -> None:
    if (index := index_of(section, spot)) is not None:
        section.keys = (*section.keys[:index], checked_key(name), *section.keys[index + 1 :])


def checked_key(name: str) -> str:
    key = clean_key(name)
    if not key or "=" in key or not key.isprintable() or key.startswith("<"):
        raise EnoticeError(f"{quoted(name)} cannot be a key")
    return key


def _insert(section: Section, key: str, value: str) -> None:
    """After the last line that the circular puts before it."""
    spec = notice_type(section.get("t_notice_type"))
    ranks = {name: rank for rank, name in enumerate(spec.keys if spec else ())}

    def rank_of(each: str) -> tuple[int, int]:
        return ranks.get(dictionary_name(each), len(ranks)), split_azimuth(each)[1] or 0

    earlier = [at for at, other in enumerate(section.keys) if rank_of(other) <= rank_of(key)]
    index = earlier[-1] + 1 if earlier else 0
    _splice(section, index, index, (key, value))


def _splice(section: Section, start: int, end: int, *lines: tuple[str, str]) -> None:
    places = [section._origin.place_of(index) for index in range(len(section.keys))]
    section._origin.key_places = [*places[:start], *[None] * len(lines), *places[end:]]
    section.keys = (*section.keys[:start], *(key for key, _ in lines), *section.keys[end:])
    section.values = (*section.values[:start], *(value for _, value in lines), *section.values[end:])
    for child in section.sections:
        if child._origin.keys_above is not None and child._origin.keys_above >= end:
            child._origin.keys_above += len(lines) - (end - start)


_POINTS = "t_nb_test_pts"


def provided(top: Section, route: SectionPath) -> Section:
    """The section, which is made if it is one of the circular's and not there yet."""
    if (section := find(top, route)) is not None:
        return section
    (name, nth), parent = route[-1], find(top, route[:-1])
    if parent is None or name not in SECTIONS or nth != len(parent.find_all(name)):
        raise EnoticeError("that part of the notice is no longer there")
    order = {each: rank for rank, each in enumerate(SECTIONS)}
    later = (at for at, child in enumerate(parent.sections) if order.get(child.name, 0) > order[name])
    index = next(later, len(parent.sections))
    above = parent.sections[index]._origin.keys_above if index < len(parent.sections) else None
    parent.sections.insert(index, section := Section(name, _origin=Origin(keys_above=above)))
    _count_points(parent, name, +1)
    return section


def remove_part(top: Section, route: SectionPath) -> None:
    parent, section = find(top, route[:-1]), find(top, route)
    if route and parent is not None and section is not None:
        parent.sections = [child for child in parent.sections if child is not section]
        _count_points(parent, section.name, -1)


def swap_parts(top: Section, route: SectionPath, step: int) -> None:
    """With the one before it of its name, or after it."""
    name, nth = route[-1]
    parent, one = find(top, route[:-1]), find(top, route)
    other = find(top, (*route[:-1], (name, nth + step))) if nth + step >= 0 else None
    if parent is not None and one is not None and other is not None:
        one._origin.keys_above, other._origin.keys_above = other._origin.keys_above, one._origin.keys_above
        parent.sections = [other if each is one else one if each is other else each for each in parent.sections]


def fill_table(top: Section, spot: FieldAddress, pasted: str) -> None:
    """A row or a column of 36 values; or those with their azimuths above or beside them."""
    name = spot.route[-1][0]
    cells = [cell for cell in re.split(r"[\s;]+", pasted) if cell]
    cells = cells[0].split(",") if len(cells) == 1 else [cell.removesuffix(",") for cell in cells]
    azimuths = [str(azimuth) for azimuth in AZIMUTHS]
    for labels, values in ((cells[::2], cells[1::2]), (cells[: len(AZIMUTHS)], cells[len(AZIMUTHS) :])):
        if len(cells) == 2 * len(AZIMUTHS) and [label.rstrip("°").lstrip("0") or "0" for label in labels] == azimuths:
            cells = values
    if len(cells) != len(AZIMUTHS) or not table_key_of(name):
        raise EnoticeError(
            f"{name} takes 36 values, for 0 to 350 degrees, but what was pasted has {counted(len(cells), 'value')}"
        )
    table = provided(top, spot.route)
    for key, cell in zip(table_keys(table_key_of(name)), cells, strict=True):
        set_line(table, spot.at(key), as_read(key, cell, top.get("t_notice_type")))


def _count_points(parent: Section, name: str, step: int) -> None:
    """A count that was wrong stays so, since it may be the only sign of a lost point."""
    count = len(parent.find_all("POINT"))
    if name == "POINT" and (is_count(parent.get(_POINTS), count - step) or (count, parent.get(_POINTS)) == (1, None)):
        set_line(parent, FieldAddress(0, key=_POINTS), str(count))
