"""Splitting a file by type, by family or by count."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeVar

from converter.model.disk_store import DiskStore
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.messages import Message, labelled
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import copy_section, describe
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, family_of, role_of

Name = TypeVar("Name")


class Splitter:
    """Reads the whole file into a disk store, since a contour may stand far from its allotment."""

    def __init__(self, stream: Stream, store: DiskStore[Section], file_name: str) -> None:
        self._store, self._layout = store, stream.layout
        self._head_and_tail: dict[str, Section] = {}
        self._tickets: list[int] = []
        self._types: list[str | None] = []
        self._ties = _Ties()
        for section in stream.sections:
            if section.name == NOTICE:
                self._ties.add(len(self._tickets), _tie_names(section))
                self._tickets.append(store.put(section))
                self._types.append(section.get("t_notice_type"))
            elif section.name in (HEAD, TAIL) and section.name not in self._head_and_tail:
                self._head_and_tail[section.name] = section
            else:
                problem = Message(
                    "{section} belongs to no one part; fix the file's structure first", section=describe(section)
                )
                raise EnoticeError(labelled(file_name, problem))
        if not self._tickets:
            raise EnoticeError(Message("{file} has no notices", file=file_name))

    def by_type(self) -> dict[str, list[int]]:
        return _indexes_by_name(
            name if name and re.fullmatch("[A-Z0-9]{1,8}", name) else "unknown" for name in self._types
        )

    def by_family(self) -> dict[str, list[int]]:
        return _indexes_by_name(family_of(name).value for name in self._types)

    def by_count(self, most: int) -> dict[str, list[int]]:
        """Notices that belong together stay together, even if they are more than `most`."""
        parts: list[list[int]] = [[]]
        for group in self._ties.groups():
            if parts[-1] and len(parts[-1]) + len(group) > most:
                parts.append([])
            parts[-1] += group
        width = len(str(len(parts)))
        return {f"{number:0{width}}": sorted(part) for number, part in enumerate(parts, 1)}

    def stream(self, indexes: list[int]) -> Stream:
        """One part: the notices at these indexes, between the file's HEAD and a TAIL that counts them."""
        tail = copy_section(self._head_and_tail.get(TAIL) or Section(TAIL))
        tail[COUNT] = len(indexes)
        head = [copy_section(self._head_and_tail[HEAD])] if HEAD in self._head_and_tail else []
        notices = (self._store.get(self._tickets[index]) for index in indexes)
        return Stream(chain(head, notices, [tail]), self._layout)


def _indexes_by_name(names: Iterable[Name]) -> dict[Name, list[int]]:
    groups = defaultdict(list)
    for index, name in enumerate(names):
        groups[name].append(index)
    return groups


def _tie_names(notice: Section) -> Iterator[Hashable]:
    """Notices that share one of these names belong together."""
    if allotment := notice.get("t_adm_ref_id" if role_of(notice) is Role.ALLOTMENT else "t_associated_adm_allot_id"):
        yield allotment
    yield from contour_names(notice)


@dataclass(slots=True)
class _Ties:
    """Which notices belong together, as a union-find over their indexes."""

    _leaders: list[int] = field(default_factory=list)
    _first_with: dict[Hashable, int] = field(default_factory=dict)

    def add(self, index: int, names: Iterator[Hashable]) -> None:
        self._leaders.append(index)
        for name in names:
            self._leaders[self._leader(index)] = self._leader(self._first_with.setdefault(name, index))

    def groups(self) -> list[list[int]]:
        return list(_indexes_by_name(map(self._leader, range(len(self._leaders)))).values())

    def _leader(self, index: int) -> int:
        while self._leaders[index] != index:
            self._leaders[index] = self._leaders[self._leaders[index]]
            index = self._leaders[index]
        return index
