"""Proving that a file survives conversion, by converting it."""

import tempfile
from functools import partial

from converter.compare.evidence import compared, sha256
from converter.compare.verification import Route, Verification
from converter.compare.witness import Witness
from converter.formats.common.context import Reading, ReadOptions, Writing
from converter.formats.detect import detect
from converter.formats.encodings.source import Source
from converter.formats.registry import read_stream, write_stream
from converter.model.document import Stream
from converter.model.errors import EnoticeError, ReadError, WriteError
from converter.model.messages import sentences

_ROUTES = {"text": ("xml", "json"), "xml": ("text",), "json": ("text",)}


def verify_source(source: Source, options: ReadOptions) -> Verification:
    start = detect(source)
    if start not in _ROUTES:
        raise ReadError(
            f"{source.name}: a sheet keeps no layout, so it has no round trip; --against audits its conversion"
        )
    witnesses = {by_way_of: Witness() for by_way_of in _ROUTES[start]}
    routes = tuple(
        witness.judge(_trip(source, options, start, by_way_of, witness), source.name)
        for by_way_of, witness in witnesses.items()
    )
    return Verification(source.name, sha256(source), max(each.notices for each in witnesses.values()), routes)


def _trip(source: Source, options: ReadOptions, start: str, by_way_of: str, witness: Witness) -> Route:
    name = f"{start} > {by_way_of} > {start}"
    first_leg, legs = 2 * _ROUTES[start].index(by_way_of), 2 * len(_ROUTES[start])
    there, back = (partial(_progress, source, first_leg + leg, legs) for leg in (0, 1))
    with tempfile.TemporaryFile() as middle_file, tempfile.TemporaryFile() as end_file:
        middle, end = Source(f"its {by_way_of}", middle_file, back), Source(f"its {start} again", end_file)
        stream = witness.read(Source(source.name, source.file, there), options)
        as_text = text_options(stream)
        try:
            write_stream(by_way_of, stream, middle.file, Writing(report=witness.hear))
        except WriteError as error:
            all(stream.sections)
            return Route(name, "refused", None, str(sentences(*error.lines)))
        try:
            _, stream = read_stream(Reading(middle, as_text if by_way_of == "text" else ReadOptions()))
            write_stream(start, stream, end.file, Writing())
        except EnoticeError as error:
            return Route(name, "refused", None, str(sentences(*error.lines)))
        again = Reading(end, as_text if start == "text" else ReadOptions())
        return compared(name, start, Reading(Source(source.name, source.file), options), again)


def _progress(source: Source, leg: int, legs: int, part: float) -> None:
    source.on_progress((leg + part) / legs)


def text_options(stream: Stream) -> ReadOptions:
    """Text in an encoding that it does not declare must be read back the way that it was first read."""
    return ReadOptions(stream.layout.encoding if stream.layout and stream.layout.encoding_given else None)
