"""A file's bytes: reading them into the first state, and writing a state with the proof that nothing was lost."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from converter.compare.meaning import same_data
from converter.compare.results import Route
from converter.compare.verify import text_options, verify_source
from converter.formats.common.context import Reading, ReadOptions, ignore
from converter.formats.detect import detect
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.source import Source
from converter.formats.registry import FORMATS, SHEET_FORMATS
from converter.formats.text.charset import transliterate_section
from converter.jobs.checking import checked_stream, read_with_terrain, validate_source, with_file_name
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.editing.workspace import Block, State, addresses_by_place
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.layout import FileLayout
from converter.model.messages import Message
from converter.model.names import NOTICE
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.notice_types import SectionSpec
from converter.validation.across import CrossNoticeIndex

# The workspace finds these again, after each edit.
_FOUND_AGAIN = ("terrain-gap", "terrain-mismatch", "terrain-conflict", "terrain-doubt")


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes

    def source(self, folder: Path | None = None) -> Source:
        return Source(self.name, io.BytesIO(self.data), folder=folder)

    def format(self) -> str | None:
        with suppress(EnoticeError):
            return detect(self.source(), has_map=True)
        return None

    def is_sheet(self) -> bool:
        return self.format() in SHEET_FORMATS

    def read(self, options: ReadOptions, folder: Path | None = None) -> State:
        """The first state. It refuses what `convert` does, since what leaves no tree could not be written again."""
        findings: list[Finding] = []
        report = with_file_name(self.name, findings.append, options)
        reading = Reading(self.source(folder), options, report)
        stream = read_with_terrain(reading)
        sections = list(stream.sections)
        by_notice: dict[int | None, list[Finding]] = defaultdict(list)
        for each in findings:
            if each.code not in _FOUND_AGAIN:
                by_notice[each.notice].append(each)
        blocks = tuple(_make_block(index, section, by_notice) for index, section in enumerate(sections))
        return State(blocks, stream.layout, tuple(by_notice[None]), reading.coverage)

    def find_errors(self, options: ReadOptions) -> list[Finding]:
        """All errors that `validate` finds, for a file that `read` has refused."""
        findings: list[Finding] = []
        with suppress(EnoticeError):
            validate_source(self.source(), options, findings.append, CrossNoticeIndex())
        return [each for each in findings if each.severity == "error"]

    def draft_map(self, options: ReadOptions, spec: SectionSpec, article: int | None) -> tuple[str, list[Finding]]:
        from converter.formats.sheets.drafting.draft import draft_map

        findings: list[Finding] = []
        reading = Reading(self.source(), options, with_file_name(self.name, findings.append))
        return draft_map(reading, spec, article).text, findings


def _make_block(block_id: int, section: Section, by_notice: dict[int | None, list[Finding]]) -> Block:
    """A block with its findings. HEAD and TAIL take theirs out of `by_notice[None]`, leaving the file's."""
    own, whole = by_notice[section._origin.number], FieldAddress(block_id)
    addresses = addresses_by_place(section, whole) if own else {}
    if section.name != NOTICE:
        lines = {place for place, address in addresses.items() if place and address.key}
        by_notice[None] = [each for each in own if each.place not in lines]
        own = [each for each in own if each.place in lines]
    from_reading = tuple((addresses.get(each.place, whole), each) for each in own)
    for address, found in from_reading:
        if found.fix and address.key not in found.fix.values:  # a line of XML may hold many keys
            found.fix = None
    return Block(block_id, section, from_reading)


class SavedFile(NamedTuple):
    file: Upload
    routes: list[Route]
    from_writing: list[Finding]
    findings: list[Finding]  # of the written file, as `validate` gives them

    @property
    def passed(self) -> bool:
        return all(route.passed for route in self.routes)


def save(
    stem: str, copy_sections: Callable[[], Iterator[Section]], layout: FileLayout | None, writing: WriteOptions
) -> SavedFile:
    out, from_writing, to = io.BytesIO(), list[Finding](), writing.to or "text"
    stream = Stream(copy_sections(), layout)
    write(stream, out, writing, from_writing.append, ignore, default=to)
    meant = copy_sections()
    if writing.transliterate and to == "text":
        meant = (transliterate_section(each, layout.encoding if layout else LATIN_1, []) for each in meant)
    file = Upload(stem + FORMATS[to].extension, out.getvalue())
    options = text_options(stream) if to == "text" else ReadOptions()
    return prove(file, meant, options)._replace(from_writing=from_writing)


def prove(file: Upload, meant: Iterator[Section], options: ReadOptions) -> SavedFile:
    """Read a file again and compare it with what was meant. Unless it is a sheet, it also makes the round trip."""
    findings: list[Finding] = []
    pairs = zip_longest(meant, checked_stream(file.source(), options, findings.append)[0].sections)
    unlike = [describe(ours or read) for ours, read in pairs if not (ours and read and same_data(ours, read))]
    reading = Route(str(Message("read again")), "same-data")
    if unlike:
        reading = Route(reading.route, "data-differs", detail=str(Message("in {section}", section=unlike[0])))
    round_trips = () if file.is_sheet() else verify_source(file.source(), options).routes
    return SavedFile(file, [reading, *round_trips], [], findings)
