"""Writing a file to be downloaded, and proving it."""

import io
from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from converter.compare.meaning import same_data
from converter.compare.results import Route
from converter.compare.verify import text_options, verify_source
from converter.formats.common.context import ReadOptions, ignore
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.registry import FORMATS
from converter.formats.text.characters import transliterate_section
from converter.jobs.checking import checked_stream
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.editing.upload import Upload
from converter.model.document import Stream
from converter.model.finding import Finding
from converter.model.layout import FileLayout
from converter.model.messages import Message
from converter.model.section import Section
from converter.model.tree import describe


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
