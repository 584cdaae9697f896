"""The public functions. docs/api.md describes them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from converter.compare.difference import Difference
from converter.compare.verification import Route as Route
from converter.compare.verification import Verification
from converter.formats.common.context import Reading, ReadOptions, ignore
from converter.formats.encodings.source import Input, open_source
from converter.formats.registry import FormatName, output_format, read_stream
from converter.jobs import conversion
from converter.jobs.checking import naming, validate_sections, validate_source
from converter.jobs.output import Output, open_output
from converter.model.document import Document, Stream, numbered
from converter.model.finding import Finding, Report
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.model.tree import copied
from converter.validation.across import findings_across
from converter.validation.ledger import Ledger

MapFile = str | os.PathLike[str] | None


def read(
    source: Input, *, encoding: str | None = None, map_file: MapFile = None, on_finding: Report = ignore
) -> Document:
    """Read a whole file in any format. `on_finding` hears of values read in a clean form and of anything left out."""
    with _streamed(source, _options(encoding, map_file), on_finding) as stream:
        return Document(list(stream.sections), stream.layout)


def iter_notices(
    source: Input, *, encoding: str | None = None, map_file: MapFile = None, on_finding: Report = ignore
) -> Iterator[Section]:
    """Read a file of any size, a notice at a time."""
    with _streamed(source, _options(encoding, map_file), on_finding) as stream:
        yield from (section for section in stream.sections if section.name == NOTICE)


def write(
    document: Document,
    target: Output,
    *,
    to: FormatName | None = None,
    plain: bool = False,
    transliterate: bool = False,
    output_encoding: str | None = None,
) -> list[Finding]:
    """Write a document, as text unless `to` or the target's extension says otherwise. Gives the writer's findings."""
    findings: list[Finding] = []
    options = conversion.WriteOptions(_format(to, target), plain, transliterate, output_encoding)
    with open_output(target) as out:
        conversion.write(_as_stream(document), out, options, findings.append, findings.append, default="text")
    return findings


def convert(
    source: Input,
    target: Output,
    *,
    to: FormatName | None = None,
    plain: bool = False,
    transliterate: bool = False,
    output_encoding: str | None = None,
    encoding: str | None = None,
    map_file: MapFile = None,
) -> list[Finding]:
    """Convert a file of any size, validating it on the way. Gives all the findings."""
    findings: list[Finding] = []
    options = conversion.WriteOptions(_format(to, target), plain, transliterate, output_encoding)
    conversion.convert_input(source, target, _options(encoding, map_file), options, findings.append)
    return findings


def validate(
    *sources: Input | Document, encoding: str | None = None, map_file: MapFile = None, schema: bool = False
) -> list[Finding]:
    """Every finding of the files or documents, with the rules that span them."""
    findings: list[Finding] = []
    ledger = Ledger()
    for source in sources:
        if isinstance(source, Document):
            validate_sections(
                _as_stream(source).sections, "<document>", naming("<document>", findings.append), ledger, schema=schema
            )
        else:
            with open_source(source) as opened:
                validate_source(opened, _options(encoding, map_file), findings.append, ledger, schema=schema)
    return [*findings, *findings_across(ledger)]


def verify(source: Input, *, encoding: str | None = None) -> Verification:
    """Take a file through the other formats and back, and compare."""
    from converter.compare.round_trip import verify_source

    with open_source(source) as opened:
        return verify_source(opened, ReadOptions(encoding))


def diff(
    old: Input | Document, new: Input | Document, *, encoding: str | None = None, map_file: MapFile = None
) -> list[Difference]:
    """What differs in meaning between two files or documents."""
    from converter.compare.pairing import differences

    options = _options(encoding, map_file)
    with _streamed(old, options, ignore) as before, _streamed(new, options, ignore) as after:
        return list(differences(before.sections, after.sections))


def _options(encoding: str | None, map_file: MapFile) -> ReadOptions:
    return ReadOptions(encoding, None if map_file is None else Path(map_file))


def _format(to: str | None, target: Output) -> str | None:
    return output_format(to, os.fspath(target) if isinstance(target, str | os.PathLike) else None)


def _as_stream(document: Document) -> Stream:
    """Of copies, since a job may strip their layout or correct the count."""
    return Stream(numbered(map(copied, document.sections)), document.layout)


@contextmanager
def _streamed(source: Input | Document, options: ReadOptions, report: Report) -> Iterator[Stream]:
    if isinstance(source, Document):
        yield _as_stream(source)
    else:
        with open_source(source) as opened:
            yield read_stream(Reading(opened, options, naming(opened.name, report)))[1]
