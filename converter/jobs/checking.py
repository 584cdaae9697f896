"""Reading a file while checking it: against all the rules, or only for signs that notices are missing."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import Source
from converter.formats.registry import FORMATS, read_stream
from converter.model.document import Stream
from converter.model.finding import Finding, Report
from converter.model.kinds import is_count
from converter.model.messages import Message, Plural, quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.suggestions import ForFile
from converter.spec.codes import finding
from converter.validation.across import CrossNoticeIndex, check_across_notices
from converter.validation.file import FileValidator

_COUNT_ADVICE = Message("see that no notice is lost, since the new count will not show it")


class Schemas(NamedTuple):
    published: bool = False
    own: Path | None = None  # the user's XSD


NO_SCHEMAS = Schemas()


def schemas_to_use(published: bool, own: Path | None) -> Schemas:
    """A faulty schema is refused here, once, and not for each file."""
    if own:
        from converter.schema.own import load_xsd

        load_xsd.cache_clear()  # it may have been edited since an earlier call
        load_xsd(own)
    return Schemas(published, own)


def with_file_name(file_name: str, report: Report, options: ReadOptions | None = None) -> Report:
    """Put the file's name on each finding, and into the commands of its advice."""
    arguments = options.as_arguments() if options else []

    def report_with_name(found: Finding) -> None:
        found.file = found.file or file_name
        if isinstance(found.help, Message) and not isinstance(found.help, ForFile):
            found.help = ForFile(found.help, file_name, arguments)
        report(found)

    return report_with_name


def read_with_terrain(reading: Reading, *, fills_any_format: bool = False) -> Stream:
    """Read a file, and check or fill in its effective heights if there is terrain.

    A text, XML or JSON file is what ITU gets, so only a conversion fills in its heights. A sheet's always are.
    """
    format_name, stream = read_stream(reading)
    if reading.options.terrain:
        from converter.jobs.heights import TerrainHeights

        may_fill = fills_any_format or not FORMATS[format_name].has_layout
        heights = TerrainHeights(reading.options.terrain, may_fill=may_fill)
        stream.sections = heights.apply_to_all(stream.sections, reading.report, reading.source.on_progress)
    return stream


def checked_stream(source: Source, options: ReadOptions, report: Report) -> tuple[Stream, FileValidator]:
    """A file's sections, which are validated as they are taken. The file is judged on its own."""
    report = with_file_name(source.name, report, options)
    cross_index = CrossNoticeIndex()
    validator = FileValidator(source.name, report, cross_index)
    stream = read_with_terrain(Reading(source, options, report), fills_any_format=True)

    def check(sections: Iterator[Section]) -> Iterator[Section]:
        yield from validator.check_sections(sections)
        for found in check_across_notices(cross_index):
            report(found)

    stream.sections = check(stream.sections)
    return stream, validator


def validate_source(
    source: Source, options: ReadOptions, report: Report, cross_index: CrossNoticeIndex, schemas: Schemas = NO_SCHEMAS
) -> int:
    """Report all that is wrong within one file, and give its number of notices."""
    report = with_file_name(source.name, report, options)
    return validate_reading(partial(read_tolerantly, source, options), source.name, report, cross_index, schemas)


def read_tolerantly(source: Source, options: ReadOptions, report: Report) -> Iterator[Section]:
    """Read to find faults: past broken nesting, and without notes on what an output would leave out."""

    def report_about_input(found: Finding) -> None:
        if (found.code, found.severity) != ("left-out", "note"):
            report(found)

    reading = Reading(source, options._replace(carry_on=True), with_file_name(source.name, report_about_input, options))
    return read_with_terrain(reading).sections


def validate_sections(sections: Iterator[Section], name: str, report: Report, cross_index: CrossNoticeIndex) -> int:
    """Validate sections that are read already, and give the number of notices. `report` comes from `with_file_name`."""
    return validate_reading(lambda _: sections, name, report, cross_index, NO_SCHEMAS)


def validate_reading(
    read: Callable[[Report], Iterator[Section]],
    name: str,
    report: Report,
    cross_index: CrossNoticeIndex,
    schemas: Schemas,
) -> int:
    """Like `validate_sections`, with schemas too. `read` gives the sections, and is told where its findings go."""
    published = None
    if schemas.published:
        from converter.schema.check import SchemaCheck

        published = SchemaCheck(report)
        report = published.report
    validator = FileValidator(name, report, cross_index)
    sections = validator.check_sections(read(report))
    if published:
        sections = published.check_sections(sections)
    if schemas.own:
        from converter.schema.own import checking_xsd

        sections = checking_xsd(sections, schemas.own, report)
    for _ in sections:
        pass
    return validator.notice_count


def check_count(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """Pass the sections on, and report a wrong count or a missing TAIL, which a new count would hide."""
    total = since_head = 0
    is_closed = False
    for section in sections:
        if section.name == NOTICE:
            total, since_head, is_closed = total + 1, since_head + 1, False
        elif section.name == HEAD:  # files joined end to end each have their own count
            since_head = 0
        elif section.name == TAIL:
            stated, is_closed = section.get(COUNT), True
            if not is_count(stated, total) and not is_count(stated, since_head):
                message = _describe_wrong_count(stated, total)
                report(finding("wrong-count", message, _COUNT_ADVICE, key=COUNT, at=section._origin.place))
        yield section
    if not is_closed:
        message = Message("the file does not end with a <TAIL>, and may be cut off")
        report(finding("missing-section", message, _COUNT_ADVICE, key=TAIL))


def _describe_wrong_count(stated: str | None, notices: int) -> Message:
    if stated is None:
        return Plural(
            "{key} is missing, and the file has {count:,} notice",
            "{key} is missing, and the file has {count:,} notices",
            notices,
            key=COUNT,
        )
    return Plural(
        "{key} is {value}, and the file has {count:,} notice",
        "{key} is {value}, and the file has {count:,} notices",
        notices,
        key=COUNT,
        value=quoted(stated),
    )
