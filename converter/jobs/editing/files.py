"""A file's bytes: reading them into the first state, and writing a state with the proof that nothing was lost."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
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
from converter.formats.registry import FORMATS, SHEET_FORMATS, read_stream
from converter.formats.text.charset import transliterate_section
from converter.geography.terrain.options import TerrainOptions
from converter.jobs.checking import validate_source, with_file_name
from converter.jobs.contours import holds_points, holds_shapes
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.editing.following import BY_POLARISATION, FROM_TERRAIN, WITHOUT_POLARISATION, lacking
from converter.jobs.editing.state import Block, Noted, State, addresses_by_place
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.layout import FileLayout
from converter.model.messages import Message
from converter.model.names import NOTICE
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.model.tree import describe
from converter.validation.across import CrossNoticeIndex, check_across_notices


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes
    folder: Path | None = None  # only the command line may name these two, as for a Source
    joinable: frozenset[str] = frozenset()

    def source(self) -> Source:
        return Source(self.name, io.BytesIO(self.data), folder=self.folder, joinable=self.joinable)

    def format(self) -> str | None:
        with suppress(EnoticeError):
            return detect(self.source(), has_map=True)
        return None

    def is_sheet(self) -> bool:
        return self.format() in SHEET_FORMATS

    def has_shapes(self) -> bool:
        return holds_shapes(self.source()) or holds_points(self.source())

    def read(self, options: ReadOptions) -> State:
        """The first state. It refuses what `convert` does, since what leaves no tree could not be written again."""
        findings: list[Finding] = []
        reading = Reading(self.source(), options, with_file_name(self.name, findings.append, options))
        format_name, stream = read_stream(reading)
        sections = list(stream.sections)
        by_notice: dict[int | None, list[Finding]] = defaultdict(list)
        for each in findings:
            by_notice[each.notice].append(each)
        noted = [_take_findings(index, section, by_notice) for index, section in enumerate(sections)]
        if format_name == "text":  # only text is written again as it was spelled
            blocks = [Block(index, section, noted[index]) for index, section in enumerate(sections)]
            return State(tuple(blocks), stream.layout, tuple(by_notice[None]), coverage=reading.coverage)
        blocks = [Block(index, section, remarks=noted[index]) for index, section in enumerate(sections)]
        if format_name in SHEET_FORMATS and not options.polarisation:
            read_again = cache(lambda letter: self.read(options._replace(polarisation=letter)))
            blocks = [_as_row(block, read_again) for block in blocks]
        return State(tuple(blocks), stream.layout, remarks=tuple(by_notice[None]), coverage=reading.coverage)

    def find_errors(self, options: ReadOptions) -> list[Finding]:
        """All errors that `validate` finds, for a file that `read` has refused."""
        findings: list[Finding] = []
        with suppress(EnoticeError):
            validate_source(self.source(), options, findings.append, CrossNoticeIndex())
        return [each for each in findings if each.severity == "error"]


def _as_row(block: Block, read_again: Callable[[str], State]) -> Block:
    """Let a row of a list get what it lacks: its heights from the terrain, and its radiation once it has a t_polar."""
    if block.section.name != NOTICE:
        return block
    follows = lacking(block.section, FROM_TERRAIN)
    if not any(found.key in WITHOUT_POLARISATION and found.code == "missing-key" for _, found in block.remarks):
        return replace(block, follows=follows)

    def with_polarisation(typed: str) -> Block:
        return read_again(typed).blocks[block.id] if typed in ("H", "V", "M") else block

    follows |= lacking(block.section, BY_POLARISATION)
    return replace(block, follows=follows, with_polarisation=with_polarisation)


def _take_findings(block_id: int, section: Section, by_notice: dict[int | None, list[Finding]]) -> Noted:
    """A block's findings. HEAD and TAIL take theirs out of `by_notice[None]`, leaving the file's."""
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
    return from_reading


class SavedFile(NamedTuple):
    file: Upload
    routes: list[Route]
    from_writing: list[Finding]
    findings: list[Finding]  # of the written file, as `validate` gives them

    @property
    def passed(self) -> bool:
        return all(route.passed for route in self.routes)


def save(
    stem: str,
    copy_sections: Callable[[], Iterator[Section]],
    layout: FileLayout | None,
    writing: WriteOptions,
    terrain: TerrainOptions | None = None,
) -> SavedFile:
    out, from_writing, to = io.BytesIO(), list[Finding](), writing.to or "text"
    stream = Stream(copy_sections(), layout)
    write(stream, out, writing, from_writing.append, ignore, default=to)
    meant = copy_sections()
    if writing.transliterate and to == "text":
        meant = (transliterate_section(each, layout.encoding if layout else LATIN_1, []) for each in meant)
    file = Upload(stem + FORMATS[to].extension, out.getvalue())
    options = text_options(stream) if to == "text" else ReadOptions()
    return prove(file, meant, options._replace(terrain=terrain))._replace(from_writing=from_writing)


def prove(file: Upload, meant: Iterator[Section], options: ReadOptions) -> SavedFile:
    """Validate a file, and compare it with what was meant. Unless it is a sheet, it also makes the round trip."""
    findings: list[Finding] = []
    validate_source(file.source(), options, findings.append, cross_index := CrossNoticeIndex())
    findings += check_across_notices(cross_index)
    options = options._replace(terrain=None)
    pairs = zip_longest(meant, read_stream(Reading(file.source(), options))[1].sections)
    unlike = [describe(ours or read) for ours, read in pairs if not (ours and read and same_data(ours, read))]
    reading = Route(str(Message("read again")), "same-data")
    if unlike:
        reading = Route(reading.route, "data-differs", detail=str(Message("in {section}", section=unlike[0])))
    round_trips = () if file.is_sheet() else verify_source(file.source(), options).routes
    return SavedFile(file, [reading, *round_trips], [], findings)
