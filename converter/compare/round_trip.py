"""Proving that a file survives conversion, by converting it."""

import hashlib
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import zip_longest

from converter.compare.meaning import same_data
from converter.compare.pair import within_pair
from converter.compare.verification import Route, Verification
from converter.formats.common.context import Reading, ReadOptions, Writing
from converter.formats.detect import detect
from converter.formats.encodings import sniffing
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.source import Source
from converter.formats.registry import read_stream, write_stream
from converter.model.errors import EnoticeError, ReadError
from converter.model.finding import quoted
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.model.tree import describe

_ROUTES = {"text": ("xml", "json"), "xml": ("text",), "json": ("text",)}


def verify_source(source: Source, options: ReadOptions) -> Verification:
    start = detect(source)
    if start not in _ROUTES:
        raise ReadError(
            f"{source.name}: a sheet keeps no layout, so it has no round trip; compare it with `enotice diff`"
        )
    trips = [_Trip(source, options, start, by_way_of, index) for index, by_way_of in enumerate(_ROUTES[start])]
    routes = tuple(trip.take() for trip in trips)
    return Verification(source.name, sha256(source), max(trip.notices for trip in trips), routes)


def sha256(source: Source) -> str:
    digest = hashlib.sha256()
    for chunk in source.chunks():
        digest.update(chunk)
    return digest.hexdigest()


class _Trip:
    def __init__(self, source: Source, options: ReadOptions, start: str, by_way_of: str, index: int) -> None:
        self.notices = 0
        self._options, self._start, self._by_way_of = options, start, by_way_of
        self._name = f"{start} > {by_way_of} > {start}"
        legs = 2 * len(_ROUTES[start])
        self._progress = [lambda part, leg=2 * index + leg: source.on_progress((leg + part) / legs) for leg in (0, 1)]
        self._source = Source(source.name, source.file, self._progress[0])

    def take(self) -> Route:
        with ExitStack() as stack:
            middle = Source(f"its {self._by_way_of}", stack.enter_context(tempfile.TemporaryFile()), self._progress[1])
            end = Source(f"its {self._start} again", stack.enter_context(tempfile.TemporaryFile()))
            _, stream = read_stream(Reading(self._source, self._options))
            stream.sections = self._counting(stream.sections)
            # Text in an encoding that it does not declare must be read back the way that it was first read.
            given = stream.layout.encoding if stream.layout and stream.layout.encoding_given else None
            try:
                write_stream(self._by_way_of, stream, middle.file, Writing())
            except ReadError:
                raise
            except EnoticeError as error:
                all(stream.sections)
                return Route(self._name, "refused", None, str(error))
            try:
                _, back = read_stream(Reading(middle, ReadOptions(given if self._by_way_of == "text" else None)))
                write_stream(self._start, back, end.file, Writing())
                return self._compare(end, ReadOptions(given if self._start == "text" else None))
            except EnoticeError as error:
                return Route(self._name, "refused", None, str(error))

    def _counting(self, sections: Iterator[Section]) -> Iterator[Section]:
        for section in sections:
            self.notices += section.name == NOTICE
            yield section

    def _compare(self, end: Source, options: ReadOptions) -> Route:
        original = Source(self._source.name, self._source.file)
        offset = _first_different_byte(original, end)
        if offset is None:
            return Route(self._name, "identical")
        line, detail = _different_line(original, end, offset) if self._start == "text" else (None, "")
        try:
            difference = _first_different_data(Reading(original, self._options), Reading(end, options))
        except ReadError as error:
            difference = None, str(error)
        if difference:
            return Route(
                self._name, "data-differs", line or difference[0], "; ".join(filter(None, (detail, difference[1])))
            )
        return (
            Route(self._name, "bytes-differ", line, detail) if self._start == "text" else Route(self._name, "same-data")
        )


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


def _first_different_data(first: Reading, second: Reading) -> tuple[int | None, str] | None:
    for old, new in zip_longest(read_stream(first)[1].sections, read_stream(second)[1].sections):
        if old is None:
            return None, f"{describe(new)} appeared"
        if new is None or not same_data(old, new):
            difference = None if new is None or new.name != old.name else next(within_pair(old, new), None)
            return old.place if isinstance(old.place, int) else None, str(difference or f"{describe(old)} was lost")
    return None
