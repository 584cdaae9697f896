"""A file's bytes, and reading them into the first state."""

import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.detect import detect
from converter.formats.encodings.source import Source
from converter.formats.registry import SHEET_FORMATS
from converter.jobs.checking import read_with_terrain, validate_source, with_file_name
from converter.jobs.editing.workspace import Page, State, spots_by_place
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.names import NOTICE
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.spec.notice_types import SectionSpec
from converter.validation.cross_notice_index import CrossNoticeIndex

# The review finds these again, and it follows the edits.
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
        """It refuses what `convert` does, since what leaves no tree could not be written again."""
        findings: list[Finding] = []
        stream = read_with_terrain(
            Reading(self.source(folder), options, with_file_name(self.name, findings.append, options))
        )
        sections = list(stream.sections)
        by_notice: dict[int | None, list[Finding]] = defaultdict(list)
        for each in findings:
            if each.code not in _FOUND_AGAIN:
                by_notice[each.notice].append(each)
        pages = tuple(_pages(sections, by_notice))
        return State(pages, stream.layout, tuple(by_notice[None]))

    def errors(self, options: ReadOptions) -> list[Finding]:
        """For a file that was refused: all that `validate` finds in it."""
        findings: list[Finding] = []
        with suppress(EnoticeError):
            validate_source(self.source(), options, findings.append, CrossNoticeIndex())
        return [each for each in findings if each.severity == "error"]

    def drafted_map(self, options: ReadOptions, spec: SectionSpec, article: int | None) -> tuple[str, list[Finding]]:
        from converter.formats.sheets.drafting.map_text import draft_map

        findings: list[Finding] = []
        return draft_map(
            Reading(self.source(), options, with_file_name(self.name, findings.append)), spec, article
        ).text, findings


def _pages(sections: list[Section], by_notice: dict[int | None, list[Finding]]) -> Iterator[Page]:
    """A finding at a line of HEAD or TAIL goes to that page. The file's other findings stay in `by_notice`."""
    for number, section in enumerate(sections):
        own = by_notice[section._origin.number]
        spots = spots_by_place(section, FieldAddress(number)) if own else {}
        if section.name != NOTICE:
            lines = {place for place, spot in spots.items() if place and spot.key}
            by_notice[None] = [each for each in own if each.place not in lines]
            own = [each for each in own if each.place in lines]
        yield Page(number, section, tuple((spots.get(each.place, FieldAddress(number)), each) for each in own))
