"""Proving that a file survives conversion, by converting it."""

from __future__ import annotations

import hashlib
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from converter.compare.diff import within_pair
from converter.compare.meaning import same_data
from converter.compare.results import Route, Verification
from converter.formats.common.context import Reading, ReadOptions, Writing
from converter.formats.detect import detect
from converter.formats.encodings import sniffing
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.source import Source
from converter.formats.registry import read_stream, write_stream
from converter.model.document import Stream
from converter.model.errors import EnoticeError, ReadError, WriteError
from converter.model.finding import Finding
from converter.model.messages import quoted, sentences
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.codes import is_loss

_ROUTES = {"text": ("xml", "json"), "xml": ("text",), "json": ("text",)}


def verify_source(source: Source, options: ReadOptions) -> Verification:
    start = detect(source)
    if start not in _ROUTES:
        raise ReadError(
            f"{source.name}: a sheet keeps no layout, so it has no round trip; --against audits its conversion"
        )
    witnesses = {by_way_of: LossLog() for by_way_of in _ROUTES[start]}
    routes = tuple(
        witness.judge(_trip(source, options, start, by_way_of, witness), source.name)
        for by_way_of, witness in witnesses.items()
    )
    return Verification(source.name, sha256(source), max(each.notices for each in witnesses.values()), routes)


def _trip(source: Source, options: ReadOptions, start: str, by_way_of: str, witness: LossLog) -> Route:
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


def audit(source: Source, converted: Source, options: ReadOptions) -> Verification:
    """A source that cannot be read raises; a converted file that cannot be read fails."""
    start, witness = detect(source, has_map=options.map_file is not None), LossLog()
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


def _as_text(name: str, original: Reading, converted: Stream, options: ReadOptions, witness: LossLog) -> Route:
    with tempfile.TemporaryFile() as file:
        write_stream("text", converted, file, Writing(report=witness.hear))
        return compared(name, "text", original, Reading(Source("its text again", file), options))


def _require_readable(source: Source, options: ReadOptions) -> None:
    all(LossLog().read(source, options).sections)


Divergence = tuple[int | None, str]  # the line, and what differs


def sha256(source: Source) -> str:
    digest = hashlib.sha256()
    for chunk in source.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def _first_different_byte(first: Source, second: Source) -> int | None:
    offset = 0
    for ours, theirs in zip_longest(first.chunks(), second.chunks(), fillvalue=b""):
        if ours != theirs:
            return offset + next(index for index, pair in enumerate(zip_longest(ours, theirs)) if pair[0] != pair[1])
        offset += len(ours)
    return None


def _different_line(first: Source, second: Source, offset: int) -> tuple[int, str]:
    encoding = sniffing.marked_encoding(first)[0] or LATIN_1
    has_lf = b"\n" in first.read_at(0, 1 << 16)
    mark = ("\n" if has_lf else "\r").encode(encoding)
    line, start, position = 1, 0, 0
    for chunk in first.chunks():
        before = chunk[: max(offset - position, 0)]
        if mark in before:
            line, start = line + before.count(mark), position + before.rindex(mark) + len(mark)
        position += len(chunk)
    was, now = (
        quoted(b"".join(source.read_at(start, 400).partition(mark)[:2]).decode(encoding, "replace"), 100)
        for source in (first, second)
    )
    return line, f"{was} came back as {now}"


def first_different_data(first: Iterator[Section], second: Iterator[Section]) -> Divergence | None:
    for old, new in zip_longest(first, second):
        if old is None:
            return None, f"{describe(new)} appeared"
        if new is None or not same_data(old, new):
            difference = None if new is None or new.name != old.name else next(within_pair(old, new), None)
            return old._origin.place if isinstance(old._origin.place, int) else None, str(
                difference or f"{describe(old)} was lost"
            )
    return None


def compared(name: str, start: str, original: Reading, again: Reading) -> Route:
    """Text must come back as the same bytes; any other format as the same data."""
    offset = _first_different_byte(original.source, again.source)
    if offset is None:
        return Route(name, "identical")
    line, detail = _different_line(original.source, again.source, offset) if start == "text" else (None, "")
    try:
        difference = first_different_data(read_stream(original)[1].sections, read_stream(again)[1].sections)
    except ReadError as error:
        difference = None, str(error)
    if difference:
        return Route(name, "data-differs", line or difference[0], "; ".join(filter(None, (detail, difference[1]))))
    return Route(name, "bytes-differ", line, detail) if start == "text" else Route(name, "same-data")


_NAMED = 20


class LossLog:
    def __init__(self) -> None:
        self.notices = 0
        self._losses: list[Finding] = []
        self._remarks: list[Finding] = []
        self._unnamed = 0

    def read(self, source: Source, options: ReadOptions, *, counts: bool = True) -> Stream:
        keeps_spellings = detect(source, has_map=options.map_file is not None) == "text"

        def report(found: Finding) -> None:
            found.file = source.name
            if not keeps_spellings or found.code == "suspect-encoding":
                self.hear(found)

        _, stream = read_stream(Reading(source, options, report))
        if counts:
            stream.sections = self._counting(stream.sections)
        return stream

    def hear(self, found: Finding) -> None:
        kept = self._losses if is_loss(found) else self._remarks
        if len(kept) < _NAMED:
            kept.append(found)
        else:
            self._unnamed += 1

    def judge(self, route: Route, source_name: str) -> Route:
        """The route with all that was left out or guessed on the way. A loss fails it."""
        said = [_told(found, source_name) for found in (*self._losses, *self._remarks)]
        said += [f"and {self._unnamed:,} more"] * bool(self._unnamed)
        route = replace(route, detail="; ".join(filter(None, (route.detail, *said))))
        return (
            replace(route, verdict="data-differs", line=self._losses[0].line)
            if self._losses and route.passed
            else route
        )

    def _counting(self, sections: Iterator[Section]) -> Iterator[Section]:
        for section in sections:
            self.notices += section.name == NOTICE
            yield section


def _told(found: Finding, source_name: str) -> str:
    parts = (found.file if found.file != source_name else "", found.path or (found.line and f"line {found.line}"))
    place = [str(part) for part in parts if part]
    advice = f": {found.help}" if found.code == "left-out" and found.help else ""
    return str(found.message) + (f" ({', '.join(place)})" if place else "") + advice
