"""The public functions on files."""

import warnings
from collections.abc import Iterable, Iterator

from converter.api import arguments, results
from converter.api.arguments import (
    Gaps,
    OptionalPath,
    TerrainPaths,
    as_stream,
    open_argument,
    open_stream,
    read_options,
    require_source,
    require_target,
)
from converter.api.results import Listener, Submission, public_findings
from converter.compare.results import Difference, Verification
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import Input
from converter.formats.registry import FormatName, read_stream
from converter.jobs import conversion
from converter.jobs.checking import schemas_to_use, validate_sections, validate_source, with_file_name
from converter.jobs.counting import check_count
from converter.jobs.output import Output, open_output
from converter.model.document import Document, count_correction
from converter.model.finding import Finding, Report
from converter.model.messages import Message
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.codes import finding
from converter.validation.across import check_across_notices
from converter.validation.cross_notice_index import CrossNoticeIndex


def read(
    source: Input, *, encoding: str | None = None, map_file: OptionalPath = None, on_finding: Listener | None = None
) -> Document:
    """Read a whole file in any format. `on_finding` hears of values read in a clean form and of anything left out."""
    with open_stream(
        require_source(source), read_options(encoding, map_file), arguments.report_to(on_finding)
    ) as stream:
        return Document(list(stream.sections), stream.layout)


def iter_notices(
    source: Input, *, encoding: str | None = None, map_file: OptionalPath = None, on_finding: Listener | None = None
) -> Iterator[Section]:
    """Read a file of any size, a notice at a time. A wrong count is reported, since the caller never sees TAIL."""
    source, options = require_source(source), read_options(encoding, map_file)
    return _read_notices(source, options, arguments.report_to(on_finding), arguments.report_to(on_finding or _warn))


def _read_notices(source: Input, options: ReadOptions, report: Report, report_unseen: Report) -> Iterator[Section]:
    """`report_unseen` hears of the faults in those sections that are not handed out."""
    with open_argument(source) as file:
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
    stream = as_stream(document, head)
    if not isinstance(document, Document) and (correction := count_correction(document)):
        findings.append(finding("changed", correction, key=COUNT))
    options = arguments.write_options(target, to, plain, transliterate, output_encoding)
    with open_output(require_target(target)) as out:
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
    writing = arguments.write_options(target, to, plain, transliterate, output_encoding)
    conversion.convert_input(require_source(source), require_target(target), reading, writing, findings.append)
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
    schemas = schemas_to_use(schema, arguments.optional_path("xsd", xsd))
    for source in sources:
        if isinstance(source, Document):
            report = with_file_name("<document>", findings.append)
            sections = as_stream(source).sections
            if options.terrain:
                from converter.jobs.heights import TerrainHeights

                sections = TerrainHeights(options.terrain, may_fill=False).apply_to_all(sections, report)
            validate_sections(sections, "<document>", report, cross_index, schemas)
        else:
            with open_argument(source, "each source") as file:  # not a message
                validate_source(file, options, findings.append, cross_index, schemas)
    return public_findings([*findings, *check_across_notices(cross_index)])


def verify(
    source: Input, *, against: Input | None = None, encoding: str | None = None, map_file: OptionalPath = None
) -> Verification:
    """Take a file through the other formats and back, and compare; or audit the conversion `against`."""
    from converter.compare.verify import audit, verify_source

    options = read_options(encoding, map_file)
    with open_argument(source) as file:
        if against is None:
            return verify_source(file, options)
        with open_argument(against, "against") as converted:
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

    options, report = read_options(encoding, map_file), arguments.report_to(on_finding)
    with open_stream(old, options, report, "old") as before, open_stream(new, options, report, "new") as after:
        return list(compare_files(before.sections, after.sections))


def changes(
    old: Input | Document,
    new: Input | Document,
    *,
    suppress: bool = False,
    transliterate: bool = False,
    encoding: str | None = None,
    map_file: OptionalPath = None,
    terrain: TerrainPaths = None,
    terrain_gaps: Gaps = None,
) -> Submission:
    """The notices that take ITU from `old` to `new`, with the reason for each, validated."""
    from converter.jobs.submitting import ComparedFile, prepare_submission, read_compared_file

    options = read_options(encoding, map_file, terrain, terrain_gaps)

    def read_file(given: Input | Document, name: str) -> ComparedFile:
        if isinstance(given, Document):
            return read_compared_file(given, options, transliterate=transliterate)
        with open_argument(given, name) as file:
            return read_compared_file(file, options, transliterate=transliterate)

    proposal = prepare_submission(read_file(old, "old"), read_file(new, "new"), suppress=suppress)
    return Submission(document=proposal.document, steps=proposal.steps, findings=public_findings(proposal.findings))
