"""Converting one file."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import IO, NamedTuple

from converter.formats.common.context import ReadOptions, Writing, ignore
from converter.formats.detect import detect
from converter.formats.encodings.character_sets import UTF_8, required_character_set
from converter.formats.encodings.source import Input, ignore_progress, open_source
from converter.formats.layout.plain import with_right_count, without_layout
from converter.formats.registry import FORMATS, default_output, write_stream
from converter.jobs.checking import checked_stream, with_file_name
from converter.jobs.output import Output, open_output
from converter.model.document import Stream
from converter.model.errors import EnoticeError, WriteError
from converter.model.finding import Finding, Report
from converter.model.messages import Message, labelled, sentences
from converter.model.names import CHAR_SET, COUNT, TAIL
from converter.model.suggestions import Suggestion
from converter.spec.codes import ABOUT_LAYOUT


class WriteOptions(NamedTuple):
    to: str | None = None
    plain: bool = False
    transliterate: bool = False
    encoding: str | None = None


class HasErrors(Exception):
    """A strict conversion met errors, and wrote nothing."""

    def __init__(self, notices: int) -> None:
        self.notices = notices


def convert_input(
    given: Input,
    target: Output,
    reading: ReadOptions,
    writing: WriteOptions,
    report: Report,
    *,
    report_fixed: Report | None = None,
    strict: bool = False,
    syncs_new_file: bool = True,
    on_progress: Callable[[float], None] = ignore_progress,
) -> int:
    """Gives the number of notices. `report_fixed`, if given, takes the faults that the output no longer has."""
    errors = 0

    def count_and_report(found: Finding, recipient: Report = report) -> None:
        nonlocal errors
        if found.severity == "error":
            errors += 1
        recipient(found)

    def report_about_input(found: Finding) -> None:
        if report_fixed and _is_fixed_by(writing, input_format, found):
            count_and_report(found, report_fixed)
        else:
            count_and_report(found)

    # The output outlasts the input, since Windows cannot replace a file that is open.
    with ExitStack() as outlasting, open_source(given, on_progress) as source:
        input_format = detect(source, has_map=reading.map_file is not None)
        stream, validator = checked_stream(source, reading, report_about_input)
        out = outlasting.enter_context(open_output(target, syncs_new_file=syncs_new_file))
        report_about_output = with_file_name(source.name, count_and_report, reading)
        # A text input's layout has had its findings; the same again for the output would be noise.
        report_layout = ignore if input_format == "text" and not writing.encoding else report_about_output
        try:
            write(stream, out, writing, report_about_output, report_layout, default=default_output(input_format))
        except WriteError as error:
            raise WriteError(*(labelled(source.name, line) for line in error.lines)) from error
        if strict and errors:
            raise HasErrors(validator.notice_count)
    return validator.notice_count


def _is_fixed_by(writing: WriteOptions, input_format: str, found: Finding) -> bool:
    """Whether a conversion's output is rid of a fault of its input."""
    to = writing.to or default_output(input_format)
    if found.code in ABOUT_LAYOUT or (found.key == CHAR_SET and found.notice is None and input_format == "text"):
        return writing.plain or input_format != "text" or not FORMATS[to].has_layout
    if found.key in (COUNT, TAIL) and found.notice is None:
        return writing.plain and found.code in ("wrong-count", "missing-key", "missing-section", "empty-value")
    is_respelled = found.code == "control-character" and any("\x80" <= each <= "\x9f" for each in found.value or "")
    return (is_respelled or found.code == "not-latin-1") and writing.transliterate and to == "text"


def write(
    stream: Stream, out: IO[bytes], options: WriteOptions, report: Report, report_layout: Report, *, default: str
) -> None:
    """Write a stream in the format that the options name, or else in `default`."""
    to = options.to or default
    if to != "text" and options.encoding and required_character_set(options.encoding) != UTF_8:
        cause = Message("{format} is always written in UTF-8", format=to)
        raise EnoticeError(sentences(Suggestion("--output-encoding is for text"), cause))
    if options.plain or (to in FORMATS and not FORMATS[to].has_layout):
        stream = without_layout(stream, report)
    if options.plain:
        stream.sections = with_right_count(stream.sections, report)
    write_stream(
        to, stream, out, Writing(options.plain, options.encoding, options.transliterate, report, report_layout)
    )
