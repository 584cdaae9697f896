"""Merging files of one administration, and splitting a file by type, by family or by count."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import open_source
from converter.formats.layout.plain import dropped_line_findings, dropped_text_findings
from converter.formats.registry import read_stream
from converter.jobs.checking import check_count, with_file_name
from converter.model.document import Stream, number_notices
from converter.model.errors import EnoticeError
from converter.model.finding import Report
from converter.model.layout import FileLayout
from converter.model.messages import Message, labelled, quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import copy_section, describe
from converter.spec.codes import finding
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, family_of, role_of

if TYPE_CHECKING:
    from converter.model.disk_store import DiskStore

Name = TypeVar("Name")


class Merger:
    """The result has the first file's HEAD and layout, then every notice, then a TAIL with the new count."""

    def __init__(self, files: list[str], options: ReadOptions, report: Report) -> None:
        self.notices = 0
        self.first_format = "text"
        self._files, self._options, self._report = files, options, report
        self._layout: FileLayout | None = None
        self._head: tuple[str, Section] | None = None
        self._tail: Section | None = None

    def stream(self) -> Stream:
        sections = number_notices(self._read_files())
        first = next(sections)  # opens the first file, which gives the layout
        return Stream(chain([first], sections), self._layout)

    def _read_files(self) -> Iterator[Section]:
        for file in self._files:
            with open_source(file) as source:
                report = with_file_name(source.name, self._report, self._options)
                format_name, stream = read_stream(Reading(source, self._options, report))
                if self._head is None:
                    self.first_format = format_name
                    self._layout = replace(stream.layout, after="") if stream.layout else None
                yield from self._select_sections(check_count(stream.sections, report), source.name, report)
                for found in dropped_text_findings(stream.layout.after if stream.layout else None):
                    report(found)
        tail = self._tail or Section(TAIL)
        tail[COUNT] = self.notices
        yield tail

    def _select_sections(self, sections: Iterator[Section], file: str, report: Report) -> Iterator[Section]:
        """Pass on the notices and the first HEAD, and keep the first TAIL for the end."""
        for position, section in enumerate(sections):
            if position == 0 and not (section.name == HEAD and section.get("t_adm")):
                raise EnoticeError(
                    Message(
                        "{file} does not begin with a HEAD that has t_adm, so its administration is not known",
                        file=file,
                    )
                )
            if section.name == HEAD and self._head:
                _require_one_administration(*self._head, file, section)
                _report_left_out(section, self._head[1], report)
            elif section.name == HEAD:
                self._head = file, section
                yield section
            elif section.name == TAIL and self._tail:
                _report_left_out(section, self._tail, report)
            elif section.name == TAIL:
                self._tail = section
            else:
                if section.name == NOTICE:
                    self.notices += 1
                yield section


def _require_one_administration(first_file: str, first_head: Section, file: str, head: Section) -> None:
    ours, theirs = first_head.get("t_adm", ""), head.get("t_adm", "")
    if ours != theirs:
        raise EnoticeError(
            Message(
                "{file} is from {administration} and {other_file} from {other_administration}; "
                "a file has one administration",
                file=first_file,
                administration=quoted(ours),
                other_file=file,
                other_administration=quoted(theirs),
            )
        )


def _report_left_out(section: Section, kept: Section, report: Report) -> None:
    """Report what a later HEAD or TAIL holds that the first does not."""
    for index, (key, value) in enumerate(section.items()):
        if key != COUNT and value not in kept.get_all(key):
            message = Message(
                "{key} = {value} is left out, since the first file's {section} is kept",
                key=key,
                value=quoted(value),
                section=section.name,
            )
            place = section._origin.place_of(index)
            report(finding("left-out", message, key=key, value=value, at=place, severity="warning"))
    for child in section.sections:
        message = Message("<{subsection}> in {section} is left out", subsection=child.name, section=section.name)
        report(finding("left-out", message, at=child._origin.place, severity="warning"))
    for found in dropped_line_findings(section):
        report(found)


class Splitter:
    """Reads the whole file into a disk store, since a contour may stand far from its allotment."""

    def __init__(self, stream: Stream, store: "DiskStore[Section]", file_name: str) -> None:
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


class _Ties:
    """Which notices belong together, as a union-find over their indexes."""

    def __init__(self) -> None:
        self._leaders: list[int] = []
        self._first_with: dict[Hashable, int] = {}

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
