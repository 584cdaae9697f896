"""Walking, naming and building a section with its sub-sections."""

from collections.abc import Iterator
from dataclasses import replace

from converter.model.names import NOTICE
from converter.model.section import Place, Section


def walk(section: Section) -> Iterator[Section]:
    yield section
    for child in section.sections:
        yield from walk(child)


def copied(section: Section) -> Section:
    """A copy whose data can be changed without touching the original."""
    return replace(section, sections=[copied(child) for child in section.sections])


def in_order(section: Section) -> Iterator[int | Section]:
    """The indexes of a section's keys and its sub-sections, mingled as they were read."""
    done, total = 0, len(section.keys)
    for child in section.sections:
        above = total if child.keys_above is None else min(child.keys_above, total)
        yield from range(done, above)
        done = max(done, above)
        yield child
    yield from range(done, total)


def is_mingled(section: Section) -> bool:
    """Whether some key stands below a sub-section."""
    return bool(section.sections) and section.sections[0].keys_above is not None


def identifier(notice: Section) -> str | None:
    """What a person would call this notice by."""
    if name := notice.get("t_adm_ref_id") or notice.get("t_trg_adm_ref_id"):
        return name
    contour = notice.get("t_contour_id")
    return f"contour {contour}" if contour else None


def describe(section: Section) -> str:
    """A top-level section, for a message: `notice 3 (SUI-TV-1)`."""
    if section.name != NOTICE:
        return section.name or "the top level"
    name = identifier(section)
    return f"notice {section.number}" + (f" ({name[:60]})" if name else "")


class SectionBuilder:
    """Collects a section line by line, in linear time."""

    def __init__(self, name: str, place: Place) -> None:
        self.section = Section(name, place=place)
        self.keys: list[str] = []
        self.values: list[str] = []
        self.places: list[Place] = []

    def add(self, key: str, value: str, place: Place) -> None:
        self.keys.append(key)
        self.values.append(value)
        self.places.append(place)

    def add_section(self, child: Section) -> None:
        child.keys_above = len(self.keys)
        self.section.sections.append(child)

    def finish(self) -> Section:
        section = self.section
        section.keys, section.values, section.key_places = tuple(self.keys), tuple(self.values), self.places
        for child in section.sections:
            if child.keys_above == len(self.keys):
                child.keys_above = None
        return section
