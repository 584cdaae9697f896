"""A top-level section in one state of the file, and the addresses of its fields."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from converter.model.finding import Finding
from converter.model.layout import FileLayout
from converter.model.places import FieldAddress, Place, SectionPath
from converter.model.section import Section


@dataclass(frozen=True, eq=False, slots=True)
class Page:
    """Never changed, so that states can share it, and whatever is worked out for it stays true."""

    id: int  # stays with a notice through its edits
    section: Section
    from_reading: tuple[tuple[FieldAddress, Finding], ...] = ()  # what the reader found, until that spot is edited


class State(NamedTuple):
    pages: tuple[Page, ...]
    layout: FileLayout | None = None
    from_reading: tuple[Finding, ...] = ()  # about the file as a whole


def find(top: Section, route: SectionPath) -> Section | None:
    for name, nth in route:
        alike = [child for child in top.sections if child.name == name]
        if nth >= len(alike):
            return None
        top = alike[nth]
    return top


def index_of(section: Section, spot: FieldAddress) -> int | None:
    indexes = [index for index, key in enumerate(section.keys) if key == spot.key]
    return indexes[spot.nth] if spot.nth < len(indexes) else None


def children(section: Section, spot: FieldAddress) -> Iterator[tuple[Section, FieldAddress]]:
    seen: Counter[str] = Counter()
    for child in section.sections:
        yield child, spot.into(child.name, seen[child.name])
        seen[child.name] += 1


def line_spot(section: Section, spot: FieldAddress, index: int) -> FieldAddress:
    return spot.at(section.keys[index], section.keys[:index].count(section.keys[index]))


def spots_by_place(section: Section, spot: FieldAddress) -> dict[Place, FieldAddress]:
    """Where a cell gave both a section and its first key, the key."""
    spots = {section._origin.place: spot}
    for child, inner in children(section, spot):
        spots |= spots_by_place(child, inner)
    lines = reversed(range(len(section._origin.key_places or ())))
    return spots | {
        section._origin.place_of(at): line_spot(section, spot, at) for at in lines if at < len(section.keys)
    }


def place_in_file(top: Section, spot: FieldAddress) -> Place:
    section = find(top, spot.route)
    return section._origin.place_of(index_of(section, spot)) if section else None
