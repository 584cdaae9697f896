"""A file as it stands after some edits, and the addresses by which its lines and sections are found."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from converter.formats.common.coverage import Coverage
from converter.model.document import number_notices
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.layout import FileLayout
from converter.model.messages import Message
from converter.model.places import FieldAddress, Place, SectionPath
from converter.model.section import Section
from converter.model.tree import copy_section

Noted = tuple[tuple[FieldAddress, Finding], ...]  # each stays until its field is edited


@dataclass(frozen=True, eq=False, slots=True)
class Block:
    """A top-level section. It is never changed, so states can share it, and what is worked out for it stays true."""

    id: int  # stays with a notice through its edits
    section: Section
    from_reading: Noted = ()  # what the reader found, and would find again in the written file
    remarks: Noted = ()  # what became of the input, which the written file does not show
    follows: frozenset[str] = frozenset()  # the keys and tables that enotice fills in, until the user changes them
    with_polarisation: "Callable[[str], Block] | None" = None  # reads its row again, if that has no t_polar
    heights_were_for: tuple[str | None, ...] | None = None  # the site and the mast, before they were edited


class State(NamedTuple):
    blocks: tuple[Block, ...]
    layout: FileLayout | None = None
    from_reading: tuple[Finding, ...] = ()  # as in a block, about the file as a whole
    remarks: tuple[Finding, ...] = ()
    coverage: Coverage = Coverage()  # shared, but never changed after reading

    def block(self, block_id: int) -> Block:
        for block in self.blocks:
            if block.id == block_id:
                return block
        raise EnoticeError(Message("that notice is no longer there"))

    def copy_sections(self) -> Iterator[Section]:
        """The numbered sections as copies, which a job may strip or renumber."""
        return number_notices(copy_section(block.section) for block in self.blocks)


def value_at(top: Section, address: FieldAddress) -> str | None:
    section = find_section(top, address.path)
    index = find_line(section, address)
    return None if section is None or index is None else section.values[index]


def find_section(section: Section, path: SectionPath) -> Section | None:
    for name, nth in path:
        alike = [child for child in section.sections if child.name == name]
        if nth >= len(alike):
            return None
        section = alike[nth]
    return section


def find_line(section: Section | None, address: FieldAddress) -> int | None:
    """The index of the address's line among the section's keys, if both are there."""
    indexes = [index for index, key in enumerate(section.keys) if key == address.key] if section else []
    return indexes[address.nth] if address.nth < len(indexes) else None


def subsections(section: Section, address: FieldAddress) -> Iterator[tuple[Section, FieldAddress]]:
    seen: Counter[str] = Counter()
    for child in section.sections:
        yield child, address.of_subsection(child.name, seen[child.name])
        seen[child.name] += 1


def line_address(section: Section, address: FieldAddress, index: int) -> FieldAddress:
    key = section.keys[index]
    return address.with_key(key, section.keys[:index].count(key))


def addresses_by_place(section: Section, address: FieldAddress) -> dict[Place, FieldAddress]:
    """The address of what was read from each line or cell. Of several things in one place, the first key is taken."""
    addresses = {section._origin.place: address}
    for child, inner in subsections(section, address):
        addresses |= addresses_by_place(child, inner)
    for index in reversed(range(min(len(section._origin.key_places or ()), len(section.keys)))):
        addresses[section._origin.place_of(index)] = line_address(section, address, index)
    return addresses
