"""Proving that a file survives conversion: by a round trip, or by an audit of a conversion that is on disk."""

import hashlib
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from typing import IO, NamedTuple

from converter.compare.diff import compare_sections
from converter.compare.meaning import same_data
from converter.compare.results import PASSING_VERDICTS, Route, Verdict, Verification, describe_difference
from converter.formats.common.context import Reading, ReadOptions, Writing
from converter.formats.detect import detect
from converter.formats.encodings import sniffing
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.source import CHUNK, Source
from converter.formats.registry import read_stream, write_stream
from converter.model.document import Stream
from converter.model.errors import EnoticeError, ReadError, WriteError
from converter.model.finding import Finding
from converter.model.messages import Message, Plural, Text, labelled, quoted, sentences, with_commas
from converter.model.names import NOTICE
from converter.model.places import place_name
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import describe
from converter.spec.codes import is_loss

_BY_WAY_OF = {"text": ("xml", "json"), "xml": ("text",), "json": ("text",)}
_FINDINGS_NAMED = 20


class Judgement(NamedTuple):
    """What comparing two files has shown."""

    verdict: Verdict
    line: int | None = None  # the first that differs
    detail: Text = ""


class LossLog:
    """Notes what readers and writers leave out or guess, since equal data proves nothing about what was never read."""

    def __init__(self) -> None:
        self.notices = 0
        self._losses: list[Finding] = []
        self._remarks: list[Finding] = []
        self._unnamed = 0

    def read(self, source: Source, options: ReadOptions, *, counts_notices: bool = True) -> Stream:
        keeps_spellings = detect(source, has_map=options.map_file is not None) == "text"

        def report(found: Finding) -> None:
            found.file = source.name
            if not keeps_spellings or found.code == "suspect-encoding":
                self.add(found)

        _, stream = read_stream(Reading(source, options, report))
        if counts_notices:
            stream.sections = self._count_notices(stream.sections)
        return stream

    def _count_notices(self, sections: Iterator[Section]) -> Iterator[Section]:
        for section in sections:
            if section.name == NOTICE:
                self.notices += 1
            yield section

    def add(self, found: Finding) -> None:
        kept = self._losses if is_loss(found) else self._remarks
        if len(kept) < _FINDINGS_NAMED:
            kept.append(found)
        else:
            self._unnamed += 1

    def make_route(self, name: str, judgement: Judgement, source_name: str) -> Route:
        """The record of a route, with all that was left out or guessed on the way. A loss fails it."""
        verdict, line, detail = judgement
        if self._losses and verdict in PASSING_VERDICTS:
            verdict, line = "data-differs", self._losses[0].line
        notes = [_describe_finding(found, source_name) for found in (*self._losses, *self._remarks)]
        if self._unnamed:
            notes.append(Plural("and {count:,} more", "and {count:,} more", self._unnamed))
        return Route(name, verdict, line, str(sentences(detail, *notes)))


def _describe_finding(found: Finding, source_name: str) -> Text:
    other_file = found.file if found.file != source_name else ""
    text = found.message
    if place := with_commas([other_file, place_name(found.line) if found.line else found.path]):
        text = Message("{problem} ({place})", problem=text, place=place)
    return labelled(text, found.help) if found.code == "left-out" else text


def verify_source(source: Source, options: ReadOptions) -> Verification:
    """Take a file through the other formats and back, and compare."""
    start = detect(source)
    if start not in _BY_WAY_OF:
        cause = Message("a sheet keeps no layout, so it has no round trip")
        raise ReadError(labelled(source.name, sentences(cause, Suggestion("--against audits its conversion"))))
    routes, notices = [], 0
    for by_way_of in _BY_WAY_OF[start]:
        log = LossLog()
        judgement = _make_round_trip(source, options, start, by_way_of, log)
        routes.append(log.make_route(f"{start} > {by_way_of} > {start}", judgement, source.name))
        notices = max(notices, log.notices)
    return Verification(source.name, sha256(source), notices, tuple(routes))


def _make_round_trip(source: Source, options: ReadOptions, start: str, by_way_of: str, log: LossLog) -> Judgement:
    first_leg, legs = 2 * _BY_WAY_OF[start].index(by_way_of), 2 * len(_BY_WAY_OF[start])
    there, back = (partial(_report_progress, source, first_leg + leg, legs) for leg in (0, 1))
    with _scratch_file() as middle_file, _scratch_file() as end_file:
        middle = Source(str(Message("its {format}", format=by_way_of)), middle_file, back)
        end = Source(_name_of_copy(start), end_file)
        stream = log.read(Source(source.name, source.file, there), options)
        as_text = text_options(stream)
        try:
            write_stream(by_way_of, stream, middle.file, Writing(report=log.add))
        except WriteError as error:
            _read_to_end(stream)
            return _refusal(error)
        try:
            _, stream = read_stream(Reading(middle, as_text if by_way_of == "text" else ReadOptions()))
            write_stream(start, stream, end.file, Writing())
        except EnoticeError as error:
            return _refusal(error)
        again = Reading(end, as_text if start == "text" else ReadOptions())
        return _compare_files(Reading(Source(source.name, source.file), options), again, is_text=start == "text")


def _scratch_file() -> IO[bytes]:
    """In memory while it is small, since making a file then takes longer than the check."""
    return tempfile.SpooledTemporaryFile(CHUNK, buffering=CHUNK)


def _report_progress(source: Source, leg: int, legs: int, part: float) -> None:
    source.on_progress((leg + part) / legs)


def audit(source: Source, converted: Source, options: ReadOptions) -> Verification:
    """Prove that a converted file holds all of its source. An unreadable source raises; an unreadable result fails."""
    start, log = detect(source, has_map=options.map_file is not None), LossLog()
    stream = log.read(source, options)
    name = f"{start} > ?"
    try:
        end = detect(converted)
        name = f"text > {end} > text" if start == "text" else f"{start} > {end}"
        theirs = log.read(converted, text_options(stream) if end == "text" else ReadOptions(), counts_notices=False)
        if start == "text":
            with _scratch_file() as file:
                write_stream("text", theirs, file, Writing(report=log.add))
                again = Reading(Source(_name_of_copy("text"), file), text_options(stream))
                judgement = _compare_files(Reading(source, options), again, is_text=True)
        else:
            judgement = compare_data(stream.sections, theirs.sections)
    except EnoticeError as error:
        _read_to_end(LossLog().read(source, options))  # raises again if the fault is the source's
        judgement = _refusal(error)
    _read_to_end(stream)  # for its count, and for what it leaves out further down
    routes = (log.make_route(name, judgement, source.name),)
    return Verification(source.name, sha256(source), log.notices, routes, converted.name, sha256(converted))


def text_options(stream: Stream) -> ReadOptions:
    """Text in an encoding that it does not declare must be read back the way that it was first read."""
    return ReadOptions(stream.layout.encoding if stream.layout and stream.layout.encoding_given else None)


def sha256(source: Source) -> str:
    digest = hashlib.sha256()
    for chunk in source.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def _name_of_copy(format_name: str) -> str:
    """What an error calls the temporary file at the end of a route."""
    return str(Message("its {format} again", format=format_name))


def _refusal(error: EnoticeError) -> Judgement:
    return Judgement("refused", None, sentences(*error.lines))


def _read_to_end(stream: Stream) -> None:
    for _ in stream.sections:
        pass


def _compare_files(original: Reading, again: Reading, *, is_text: bool) -> Judgement:
    """Text must come back as the same bytes; any other format as the same data."""
    offset = _first_different_byte(original.source, again.source)
    if offset is None:
        return Judgement("identical")
    line, change = _describe_line_at(offset, original.source, again.source) if is_text else (None, "")
    try:
        by_data = compare_data(read_stream(original)[1].sections, read_stream(again)[1].sections)
    except ReadError as error:
        by_data = Judgement("data-differs", None, sentences(*error.lines))
    if not is_text:
        return by_data
    verdict: Verdict = "bytes-differ" if by_data.verdict == "same-data" else "data-differs"
    return Judgement(verdict, line, sentences(change, by_data.detail))


def _first_different_byte(first: Source, second: Source) -> int | None:
    offset = 0
    for ours, theirs in zip_longest(first.chunks(), second.chunks(), fillvalue=b""):
        if ours != theirs:
            return offset + next(index for index, pair in enumerate(zip_longest(ours, theirs)) if pair[0] != pair[1])
        offset += len(ours)
    return None


def _describe_line_at(offset: int, first: Source, second: Source) -> tuple[int, Text]:
    """The number of the line that holds a byte, and how that line reads in each file."""
    encoding = sniffing.marked_encoding(first)[0] or LATIN_1
    has_lf = b"\n" in first.read_at(0, 1 << 16)
    line_end = ("\n" if has_lf else "\r").encode(encoding)
    line, start, position = 1, 0, 0
    for chunk in first.chunks():
        before = chunk[: max(offset - position, 0)]
        if line_end in before:
            line += before.count(line_end)
            start = position + before.rindex(line_end) + len(line_end)
        position += len(chunk)

    def quote_line(source: Source) -> str:
        text, end, _ = source.read_at(start, 400).partition(line_end)
        return quoted((text + end).decode(encoding, "replace"), 100)

    return line, Message("{old} came back as {new}", old=quote_line(first), new=quote_line(second))


def compare_data(first: Iterator[Section], second: Iterator[Section]) -> Judgement:
    """Compare two files section by section, up to the first difference in meaning."""
    for old, new in zip_longest(first, second):
        if old is None:
            return Judgement("data-differs", None, Message("{section} appeared", section=describe(new)))
        if new is None or not same_data(old, new):
            line = old._origin.place if isinstance(old._origin.place, int) else None
            if new is not None and new.name == old.name and (difference := next(compare_sections(old, new), None)):
                return Judgement("data-differs", line, describe_difference(difference))
            return Judgement("data-differs", line, Message("{section} was lost", section=describe(old)))
    return Judgement("same-data")
