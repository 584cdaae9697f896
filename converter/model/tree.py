"""Walking, naming and building a section with its sub-sections."""

from collections.abc import Iterable, Iterator

from converter.model.messages import Message, Text
from converter.model.names import NOTICE
from converter.model.places import Place
from converter.model.section import Origin, Section

_LONGEST_NAME = 60


def walk(section: Section) -> list[Section]:
    """A section and all those within it, in the order in which they begin."""
    found = [section]
    for child in section.sections:
        found += walk(child) if child.sections else (child,)
    return found


def copy_section(section: Section) -> Section:
    """A copy whose data can be changed without touching the original."""
    children = [copy_section(child) for child in section.sections]
    return Section(section.name, section.keys, section.values, children, section._origin.copy())


def in_order(section: Section) -> Iterator[int | Section]:
    """The indexes of a section's keys and its sub-sections, mingled as they were read."""
    done, total = 0, len(section.keys)
    for child in section.sections:
        above = total if child._origin.keys_above is None else min(child._origin.keys_above, total)
        yield from range(done, above)
        done = max(done, above)
        yield child
    yield from range(done, total)


def is_mingled(section: Section) -> bool:
    """Whether some key stands below a sub-section."""
    return bool(section.sections) and section.sections[0]._origin.keys_above is not None


def identifier(notice: Section) -> Text | None:
    """What a person would call this notice by."""
    if name := notice.get("t_adm_ref_id") or notice.get("t_trg_adm_ref_id"):
        return name
    contour = notice.get("t_contour_id")
    return contour_name(contour) if contour else None


def contour_name(number: str) -> Message:
    return Message("contour {number}", number=number)


def describe(section: Section) -> Text:
    """A top-level section, for a message: `notice 3 (SUI-TV-1)`."""
    if section.name != NOTICE:
        return section.name or Message("the top level")
    return notice_name(section._origin.number or 0, identifier(section))


def notice_name(number: int, name: Text | None) -> Message:
    if not name:
        # Translators: a label, and also the {notice} of other messages, which add the article.
        return Message("notice {number}", number=number)
    shortened = name[:_LONGEST_NAME] if isinstance(name, str) else name
    return Message("notice {number} ({identifier})", number=number, identifier=shortened)


class SectionBuilder:
    """Collects a section line by line, in linear time."""

    def __init__(self, name: str, place: Place) -> None:
        self.section = Section(name, _origin=Origin(place))
        self.keys: list[str] = []
        self.values: list[str] = []
        self.places: list[Place] = []

    def add(self, key: str, value: str, place: Place) -> None:
        self.keys.append(key)
        self.values.append(value)
        self.places.append(place)

    def extend(self, keys: Iterable[str], values: Iterable[str], places: Iterable[Place]) -> None:
        self.keys += keys
        self.values += values
        self.places += places

    def add_section(self, child: Section) -> None:
        child._origin.keys_above = len(self.keys)
        self.section.sections.append(child)

    def finish(self) -> Section:
        section = self.section
        section.keys, section.values, section._origin.key_places = tuple(self.keys), tuple(self.values), self.places
        for child in section.sections:
            if child._origin.keys_above == len(self.keys):
                child._origin.keys_above = None
        return section
