"""Parting a file by type, by family or by count."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeVar

from converter.model.disk_store import DiskStore
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import copied, describe
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, family_of, role_of

Name = TypeVar("Name")


class Splitter:
    """Reads the whole file into a disk store, since a contour may stand far from its allotment."""

    def __init__(self, stream: Stream, store: DiskStore[Section], file_name: str) -> None:
        self._store, self._layout = store, stream.layout
        self._frame: dict[str, Section] = {}
        self._tickets: list[int] = []
        self._types: list[str | None] = []
        self._ties = _Ties()
        for section in stream.sections:
            if section.name == NOTICE:
                self._ties.add(len(self._tickets), _tie_names(section))
                self._tickets.append(store.put(section))
                self._types.append(section.get("t_notice_type"))
            elif section.name not in (HEAD, TAIL) or self._frame.setdefault(section.name, section) is not section:
                raise EnoticeError(
                    f"{file_name}: {describe(section)} belongs to no one part; mend the file's structure first"
                )
        if not self._tickets:
            raise EnoticeError(f"{file_name} has no notices")

    def by_type(self) -> dict[str, list[int]]:
        return _grouped(name if name and re.fullmatch("[A-Z0-9]{1,8}", name) else "unknown" for name in self._types)

    def by_family(self) -> dict[str, list[int]]:
        return _grouped(family_of(name).value for name in self._types)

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
        tail = copied(self._frame.get(TAIL) or Section(TAIL))
        tail[COUNT] = len(indexes)
        head = [copied(self._frame[HEAD])] if HEAD in self._frame else []
        notices = (self._store.get(self._tickets[index]) for index in indexes)
        return Stream(chain(head, notices, [tail]), self._layout)


def _grouped(names: Iterable[Name]) -> dict[Name, list[int]]:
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
    """A union-find over the notices."""

    _leaders: list[int] = field(default_factory=list)
    _first_with: dict[Hashable, int] = field(default_factory=dict)

    def add(self, index: int, names: Iterator[Hashable]) -> None:
        self._leaders.append(index)
        for name in names:
            self._leaders[self._leader(index)] = self._leader(self._first_with.setdefault(name, index))

    def groups(self) -> list[list[int]]:
        return list(_grouped(map(self._leader, range(len(self._leaders)))).values())

    def _leader(self, index: int) -> int:
        while self._leaders[index] != index:
            self._leaders[index] = self._leaders[self._leaders[index]]
            index = self._leaders[index]
        return index
