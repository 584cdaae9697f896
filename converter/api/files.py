"""The public functions on files. Below them their arguments are checked, so that a slip gives a clear TypeError."""

import io
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from numbers import Integral
from pathlib import Path
from typing import IO, Literal, cast

from converter.api import results
from converter.api.results import Contours, Listener, Replay, Submission, public_finding, public_findings
from converter.compare.results import Difference, Verification
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import Input, expand_home, open_source
from converter.formats.registry import FormatName, output_format, read_stream
from converter.geography.terrain.options import open_terrain
from converter.jobs import conversion
from converter.jobs.checking import check_count, schemas_to_use, validate_reading, validate_source, with_file_name
from converter.jobs.conversion import WriteOptions
from converter.jobs.output import Output, open_output
from converter.model.document import Document, Stream, count_correction, number_notices
from converter.model.finding import Finding, Report
from converter.model.messages import Message
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section, require_section, wrong_type
from converter.model.tree import copy_section, describe
from converter.spec.codes import finding, is_loss
from converter.validation.across import CrossNoticeIndex, check_across_notices

OptionalPath = str | os.PathLike[str] | None
TerrainPaths = OptionalPath | Iterable[str | os.PathLike[str]]
Sent = Input | Document | Iterable[Input | Document]  # a path may be a folder or a pattern
Gaps = Literal["sea", "sea-and-no-data"] | None


def read(
    source: Input, *, encoding: str | None = None, map_file: OptionalPath = None, on_finding: Listener | None = None
) -> Document:
    """Read a whole file in any format. `on_finding` hears of values read in a clean form and of anything left out."""
    with open_stream(_require_source(source), read_options(encoding, map_file), report_to(on_finding)) as stream:
        return Document(list(stream.sections), stream.layout)


def iter_notices(
    source: Input, *, encoding: str | None = None, map_file: OptionalPath = None, on_finding: Listener | None = None
) -> Iterator[Section]:
    """Read a file of any size, a notice at a time. A wrong count is reported, since the caller never sees TAIL."""
    source, options = _require_source(source), read_options(encoding, map_file)
    return _read_notices(source, options, report_to(on_finding), report_to(on_finding or _warn))


def _read_notices(source: Input, options: ReadOptions, report: Report, report_unseen: Report) -> Iterator[Section]:
    """`report_unseen` hears of the faults in those sections that are not handed out."""
    with open_source(source) as file:
        _, stream = read_stream(Reading(file, options, with_file_name(file.name, report, options)))
        report_unseen = with_file_name(file.name, report_unseen)
        for section in check_count(stream.sections, report_unseen):
            if section.name == NOTICE:
                yield section
            elif section.name not in (HEAD, TAIL):
                message = Message("{section} is left out, since it is in no notice", section=describe(section))
                report_unseen(finding("left-out", message, at=section._origin.place, severity="warning"))


def _warn(found: results.Finding) -> None:
    warnings.warn(str(found), stacklevel=1)


def write(
    document: Document | Iterable[Section],
    target: Output,
    *,
    head: Section | None = None,
    to: FormatName | None = None,
    plain: bool = False,
    transliterate: bool = False,
    output_encoding: str | None = None,
) -> list[results.Finding]:
    """Write a document; or `head`, any number of notices and their count. Gives the writer's findings."""
    findings: list[Finding] = []
    stream = _as_stream(document, head)
    if not isinstance(document, Document) and (correction := count_correction(document)):
        findings.append(finding("changed", correction, key=COUNT))
    options = _write_options(target, to, plain, transliterate, output_encoding)
    with open_output(_require_target(target)) as out:
        conversion.write(stream, out, options, findings.append, findings.append, default="text")
    return public_findings(findings)


def convert(
    source: Input,
    target: Output,
    *,
    to: FormatName | None = None,
    plain: bool = False,
    transliterate: bool = False,
    output_encoding: str | None = None,
    encoding: str | None = None,
    map_file: OptionalPath = None,
    terrain: TerrainPaths = None,
    terrain_gaps: Gaps = None,
    replace_heights: bool = False,
) -> list[results.Finding]:
    """Convert a file of any size, validating it on the way. Gives all the findings."""
    findings: list[Finding] = []
    reading = read_options(encoding, map_file, terrain, terrain_gaps, replace_heights)
    writing = _write_options(target, to, plain, transliterate, output_encoding)
    conversion.convert_input(_require_source(source), _require_target(target), reading, writing, findings.append)
    return public_findings(findings)


def validate(
    *sources: Input | Document,
    encoding: str | None = None,
    map_file: OptionalPath = None,
    schema: bool = False,
    xsd: OptionalPath = None,
    terrain: TerrainPaths = None,
    terrain_gaps: Gaps = None,
) -> list[results.Finding]:
    """Every finding of the files or documents, with the rules that span them."""
    findings: list[Finding] = []
    options, cross_index = read_options(encoding, map_file, terrain, terrain_gaps), CrossNoticeIndex()
    schemas = schemas_to_use(schema, _optional_path("xsd", xsd))
    for source in sources:
        if isinstance(source, Document):
            report = with_file_name("<document>", findings.append)
            validate_reading(partial(_with_heights, source, options), "<document>", report, cross_index, schemas)
        else:
            with open_source(_require_source(source, "each source")) as file:  # not a message
                validate_source(file, options, findings.append, cross_index, schemas)
    return public_findings([*findings, *check_across_notices(cross_index)])


def _with_heights(document: Document, options: ReadOptions, report: Report) -> Iterator[Section]:
    """A document's sections, whose effective heights are checked on the way if there is terrain."""
    sections = _as_stream(document).sections
    if not options.terrain:
        return sections
    from converter.jobs.heights import TerrainHeights

    return TerrainHeights(options.terrain, may_fill=False).apply_to_all(sections, report)


def verify(
    source: Input, *, against: Input | None = None, encoding: str | None = None, map_file: OptionalPath = None
) -> Verification:
    """Take a file through the other formats and back, and compare; or audit the conversion `against`."""
    from converter.compare.verify import audit, verify_source

    options = read_options(encoding, map_file)
    with open_source(_require_source(source)) as file:
        if against is None:
            return verify_source(file, options)
        with open_source(_require_source(against, "against")) as converted:
            return audit(file, converted, options)


def diff(
    old: Input | Document,
    new: Input | Document,
    *,
    encoding: str | None = None,
    map_file: OptionalPath = None,
    on_finding: Listener | None = None,
) -> list[Difference]:
    """What differs in meaning between two files or documents."""
    from converter.compare.diff import compare_files

    options, report = read_options(encoding, map_file), report_to(on_finding)
    with open_stream(old, options, report, "old") as before, open_stream(new, options, report, "new") as after:
        return list(compare_files(before.sections, after.sections))


def replay(*history: Sent, encoding: str | None = None, map_file: OptionalPath = None) -> Replay:
    """The entries that stand after all these submissions, each as ADD without a target."""
    from converter.jobs.archive import find_archive, read_archive
    from converter.jobs.replaying import replay_files

    options = read_options(encoding, map_file)
    archive = find_archive([each for given in history for each in _require_sent(given, "history")], options)
    files = read_archive(archive, options)
    document, findings = replay_files(files)
    names = [file.name for file in files]
    return Replay(document=document, history=names, findings=public_findings([*archive.findings, *findings]))


def changes(
    old: Sent,
    new: Input | Document,
    *,
    suppress: bool = False,
    transliterate: bool = False,
    encoding: str | None = None,
    map_file: OptionalPath = None,
    terrain: TerrainPaths = None,
    terrain_gaps: Gaps = None,
) -> Submission:
    """The notices that take ITU from `old`, all that it was sent, to `new`; with the reason for each, validated."""
    from converter.jobs.archive import find_archive, read_archive, read_file
    from converter.jobs.submitting import prepare_submission

    if isinstance(suppress, str):  # "false" would be true
        raise wrong_type("suppress", "True or False", suppress)
    options = read_options(encoding, map_file, terrain, terrain_gaps)
    archive = find_archive(_require_sent(old, "old"), options, new)
    files = read_archive(archive, options, transliterate=transliterate)
    wanted = read_file(_require_file(new, "new"), options, transliterate=transliterate)
    document, steps, findings = prepare_submission(files, wanted, suppress=suppress)
    return Submission(
        document=document,
        steps=steps,
        findings=public_findings([*archive.findings, *findings]),
        history=[file.name for file in files],
    )


def contours(source: Input, *, adm: str, area: str, first_id: int) -> Contours:
    """A contour for each outer ring of a GeoJSON, KML or KMZ file, or for a table of points; validated."""
    from converter.jobs.contours import make_document

    for name, symbol in (("adm", adm), ("area", area)):
        if not isinstance(symbol, str):
            raise wrong_type(name, "text", symbol)
    if isinstance(first_id, bool) or not isinstance(cast(object, first_id), Integral):
        raise wrong_type("first_id", "a whole number", first_id)
    findings: list[Finding] = []
    with open_source(_require_source(source)) as file:
        document, made = make_document(file, adm, area, int(first_id), findings.append)
    return Contours(document=document, names=[each.name for each in made], findings=public_findings(findings))


def _require_sent(given: Sent, name: str) -> list[Input | Document]:
    """An open file can be iterated too, and is one source all the same."""
    is_one = isinstance(given, str | bytes | bytearray | memoryview | Section) or hasattr(given, "read")
    if isinstance(given, set | frozenset):
        raise wrong_type(name, "in an order, as a list is", given)
    several = given if isinstance(given, Iterable) and not is_one else [given]
    return [_require_file(cast(Input | Document, each), name) for each in several]


def _require_file(given: Input | Document, name: str) -> Input | Document:
    return given if isinstance(given, Document) else _require_source(given, name)


def _require_source(source: Input, name: str = "source") -> Input:
    if isinstance(source, bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str | os.PathLike | bytes) or _is_binary(source, "read"):
        return source
    raise wrong_type(name, 'a path, bytes or a file opened with "rb"', source)


def _require_target(target: Output) -> Output:
    if isinstance(target, str | os.PathLike) or _is_binary(target, "write"):
        return target
    raise wrong_type("target", 'a path or a file opened with "wb"', target)


def _is_binary(file: IO[bytes], method: str) -> bool:
    return hasattr(file, method) and not isinstance(file, io.TextIOBase)


def _optional_text(name: str, given: str | None) -> str | None:
    if given is not None and not isinstance(given, str):
        raise wrong_type(name, "text or None", given)
    return given


def _optional_path(name: str, given: OptionalPath) -> Path | None:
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
    paths = [path for each in given if (path := _optional_path("terrain", each))]
    return ReadOptions(
        _optional_text("encoding", encoding),
        _optional_path("map_file", map_file),
        terrain=open_terrain(paths, _optional_text("terrain_gaps", gaps), replaces_heights=replaces_heights),
    )


def _write_options(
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
def open_stream(
    source: Input | Document, options: ReadOptions, report: Report, name: str = "source"
) -> Iterator[Stream]:
    if isinstance(source, Document):
        yield _as_stream(source)
    else:
        with open_source(_require_source(source, name)) as file:
            yield read_stream(Reading(file, options, with_file_name(file.name, report, options)))[1]


def _as_stream(document: Document | Iterable[Section], head: Section | None = None) -> Stream:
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
