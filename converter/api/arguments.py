"""Checking what a program passes, so that a slip gives a TypeError that names it."""

import io
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Literal

from converter.api.results import Listener, public_finding
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import Input, Source, expand_home, open_source
from converter.formats.registry import output_format, read_stream
from converter.geography.terrain.options import open_terrain
from converter.jobs.checking import with_file_name
from converter.jobs.conversion import WriteOptions
from converter.jobs.output import Output
from converter.model.document import Document, Stream, number_notices
from converter.model.finding import Finding, Report
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.section import Section, require_section
from converter.model.tree import copy_section
from converter.model.values import wrong_type
from converter.spec.codes import is_loss

OptionalPath = str | os.PathLike[str] | None
TerrainPaths = OptionalPath | Iterable[str | os.PathLike[str]]
Gaps = Literal["sea", "sea-and-no-data"] | None


def require_source(source: Input, name: str = "source") -> Input:
    if isinstance(source, bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str | os.PathLike | bytes) or _is_binary(source, "read"):
        return source
    raise wrong_type(name, 'a path, bytes or a file opened with "rb"', source)


def require_target(target: Output) -> Output:
    if isinstance(target, str | os.PathLike) or _is_binary(target, "write"):
        return target
    raise wrong_type("target", 'a path or a file opened with "wb"', target)


def _is_binary(file: IO[bytes], method: str) -> bool:
    return hasattr(file, method) and not isinstance(file, io.TextIOBase)


def _optional_text(name: str, given: str | None) -> str | None:
    if given is not None and not isinstance(given, str):
        raise wrong_type(name, "text or None", given)
    return given


def optional_path(name: str, given: OptionalPath) -> Path | None:
    if given is not None and not isinstance(given, str | os.PathLike):
        raise wrong_type(name, "a path or None", given)
    return None if given is None else Path(expand_home(os.fspath(given)))


def read_options(
    encoding: str | None,
    map_file: OptionalPath,
    terrain: TerrainPaths = None,
    gaps: Gaps = None,
    replaces_heights: bool = False,
) -> ReadOptions:
    given = terrain if isinstance(terrain, Iterable) and not isinstance(terrain, str | bytes) else [terrain]
    paths = [path for each in given if (path := optional_path("terrain", each))]
    return ReadOptions(
        _optional_text("encoding", encoding),
        optional_path("map_file", map_file),
        terrain=open_terrain(paths, _optional_text("terrain_gaps", gaps), replaces_heights=replaces_heights),
    )


def write_options(
    target: Output, to: str | None, plain: bool, transliterate: bool, encoding: str | None
) -> WriteOptions:
    path = os.fspath(target) if isinstance(target, str | os.PathLike) else None
    to = output_format(_optional_text("to", to), path)
    return WriteOptions(to, plain, transliterate, _optional_text("output_encoding", encoding))


def report_to(on_finding: Listener | None) -> Report:
    if on_finding is None:
        return _warn_of_loss
    if not callable(on_finding):
        raise wrong_type("on_finding", "a function or None", on_finding)
    return lambda found: on_finding(public_finding(found))


def _warn_of_loss(found: Finding) -> None:
    """A program that does not listen must still not lose data without a word."""
    if is_loss(found) or (found.code in ("suspect-encoding", "ambiguous-value") and found.severity != "note"):
        warnings.warn(str(public_finding(found)), stacklevel=1)


@contextmanager
def open_argument(source: Input, name: str = "source") -> Iterator[Source]:
    with open_source(require_source(source, name)) as result:
        yield result


@contextmanager
def open_stream(
    source: Input | Document, options: ReadOptions, report: Report, name: str = "source"
) -> Iterator[Stream]:
    if isinstance(source, Document):
        yield as_stream(source)
    else:
        with open_argument(source, name) as file:
            yield read_stream(Reading(file, options, with_file_name(file.name, report, options)))[1]


def as_stream(document: Document | Iterable[Section], head: Section | None = None) -> Stream:
    """A stream of copies, since a job may strip their layout or correct the count."""
    if isinstance(document, Document):
        if head is not None:
            raise TypeError("head is for an iterable of notices; a Document has its own")
        return Stream(number_notices(map(copy_section, document.sections)), document.layout)
    if isinstance(document, str | bytes | Section) or not isinstance(document, Iterable):
        raise wrong_type("document", "a Document or an iterable of notices", document)
    if head is None or require_section("head", head).name != HEAD:
        raise TypeError('an iterable of notices needs a HEAD, as in head=Section.of("HEAD", t_adm="SUI")')
    return Stream(number_notices(map(copy_section, chain([head], _with_tail(document)))))


def _with_tail(notices: Iterable[Section]) -> Iterator[Section]:
    count = 0
    for notice in notices:
        if require_section("a notice", notice).name != NOTICE:
            raise TypeError(f"a notice must be a Section named {NOTICE}, not {notice.name}")
        count += 1
        yield notice
    yield Section.of(TAIL, t_num_notices=count)
