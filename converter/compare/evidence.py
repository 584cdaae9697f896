"""Finding the first place at which two files part, in their bytes or in their data."""

import hashlib
from collections.abc import Iterator
from itertools import zip_longest

from converter.compare.meaning import same_data
from converter.compare.pair import within_pair
from converter.compare.verification import Route
from converter.formats.common.context import Reading
from converter.formats.encodings import sniffing
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.source import Source
from converter.formats.registry import read_stream
from converter.model.errors import ReadError
from converter.model.messages import quoted
from converter.model.section import Section
from converter.model.tree import describe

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
