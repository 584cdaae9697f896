"""Changing the sub-sections of a notice: its tables and its points."""

import re

from converter.jobs.editing.lines import as_read, set_line
from converter.jobs.editing.pages import find
from converter.model.errors import EnoticeError
from converter.model.finding import counted
from converter.model.kinds import is_count
from converter.model.names import AZIMUTHS, table_key_of, table_keys
from converter.model.places import FieldAddress, SectionPath
from converter.model.section import Origin, Section
from converter.spec.notice_types import SECTIONS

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


def paste_table(top: Section, spot: FieldAddress, pasted: str) -> None:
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
