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
from converter.model.section import Section
from converter.model.tree import describe


class Saved(NamedTuple):
    file: Upload
    routes: list[Route]
    from_writing: list[Finding]
    findings: list[Finding]  # of the written file, as `validate` gives them

    @property
    def passed(self) -> bool:
        return all(route.passed for route in self.routes)


def saved(
    stem: str, sections: Callable[[], Iterator[Section]], layout: FileLayout | None, writing: WriteOptions
) -> Saved:
    out, from_writing, to = io.BytesIO(), list[Finding](), writing.to or "text"
    stream = Stream(sections(), layout)
    write(stream, out, writing, from_writing.append, ignore, default=to)
    encoding = layout.encoding if layout else LATIN_1
    is_respelt = writing.transliterate and to == "text"
    meant = (transliterate_section(each, encoding, []) if is_respelt else each for each in sections())
    options = text_options(stream) if to == "text" else ReadOptions()
    return proved(Upload(stem + FORMATS[to].extension, out.getvalue()), meant, options)._replace(
        from_writing=from_writing
    )


def proved(file: Upload, meant: Iterator[Section], options: ReadOptions) -> Saved:
    """The file is read again and compared with what was meant; unless it is a sheet, it also makes the round trip."""
    findings: list[Finding] = []
    pairs = zip_longest(meant, checked_stream(file.source(), options, findings.append)[0].sections)
    unlike = [describe(ours or read) for ours, read in pairs if not (ours and read and same_data(ours, read))]
    route = Route("read again", "data-differs", None, f"in {unlike[0]}") if unlike else Route("read again", "same-data")
    trips = () if file.is_sheet() else verify_source(file.source(), options).routes
    return Saved(file, [route, *trips], [], findings)
