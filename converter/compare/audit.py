"""Proving that a conversion which has been done, and lies on disk, holds all of its source."""

import tempfile

from converter.compare.evidence import compared, first_different_data, sha256
from converter.compare.round_trip import text_options
from converter.compare.verification import Route, Verification
from converter.compare.witness import Witness
from converter.formats.common.context import Reading, ReadOptions, Writing
from converter.formats.detect import detect
from converter.formats.encodings.source import Source
from converter.formats.registry import write_stream
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.messages import sentences


def audit(source: Source, converted: Source, options: ReadOptions) -> Verification:
    """A source that cannot be read raises; a converted file that cannot be read fails."""
    start, witness = detect(source, has_map=options.map_file is not None), Witness()
    stream = witness.read(source, options)
    name = f"{start} > ?"
    try:
        other = detect(converted)
        name = f"text > {other} > text" if start == "text" else f"{start} > {other}"
        theirs = witness.read(converted, text_options(stream) if other == "text" else ReadOptions(), counts=False)
        if start == "text":
            route = _as_text(name, Reading(source, options), theirs, text_options(stream), witness)
        else:
            difference = first_different_data(stream.sections, theirs.sections)
            route = Route(name, "data-differs", *difference) if difference else Route(name, "same-data")
    except EnoticeError as error:
        _require_readable(source, options)
        route = Route(name, "refused", None, str(sentences(*error.lines)))
    all(stream.sections)  # for its count, and for what it leaves out further down
    routes = (witness.judge(route, source.name),)
    return Verification(source.name, sha256(source), witness.notices, routes, converted.name, sha256(converted))


def _as_text(name: str, original: Reading, converted: Stream, options: ReadOptions, witness: Witness) -> Route:
    with tempfile.TemporaryFile() as file:
        write_stream("text", converted, file, Writing(report=witness.hear))
        return compared(name, "text", original, Reading(Source("its text again", file), options))


def _require_readable(source: Source, options: ReadOptions) -> None:
    all(Witness().read(source, options).sections)
