"""Changing one line of a section, and no other."""

from dataclasses import replace

from converter.jobs.editing.pages import index_of
from converter.model.errors import EnoticeError
from converter.model.layout import line_labels
from converter.model.messages import quoted
from converter.model.names import WHITE_SPACE, clean_key, split_azimuth
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.spec.keys import dictionary_name
from converter.spec.notice_types import notice_type
from converter.typed.notice_files import clean_value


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
