"""The commands `merge` and `split`."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import Status
from converter.cli.outcome import count_files
from converter.formats.common.context import Reading, ignore
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import FORMATS, output_format, read_stream
from converter.jobs.checking import check_count, with_file_name
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.inputs import find_inputs
from converter.jobs.output import STANDARD_OUTPUT, Staging, open_output, require_apart
from converter.jobs.regrouping import Merger, Splitter
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.messages import Message, Text
from converter.model.section import Section
from converter.report.terminal import ALWAYS_LISTED, Tally, count_notices, in_brief, one_line, table


class SplitBy(StrEnum):
    TYPE = "type"
    FAMILY = "family"
    COUNT = "count"


@options.command(Message("Join files of one administration. The result has the first file's HEAD, format and layout."))
def merge(
    inputs: options.InputNames,
    output: options.Out = None,
    to: options.To = None,
    plain: options.Plain = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    output_encoding: options.OutputEncoding = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    found = find_inputs(inputs, has_map=map_file is not None)
    files, respelled = found.files, Tally()
    require_apart(output or STANDARD_OUTPUT, [*files, map_file], force=force)
    writing = WriteOptions(output_format(to, output), plain, transliterate, output_encoding)
    console.name_skipped(found.worth_naming)
    merger = Merger(files, options.read_options(encoding, map_file), partial(_report_change, respelled))
    with console.target(output) as target, open_output(target) as out:
        stream = merger.stream()
        report = with_file_name(output or "<stdout>", partial(_report_change, respelled))
        write(stream, out, writing, report, ignore, default=merger.first_format)
    console.err(in_brief(respelled))
    console.say(
        Message("Merged {notices} from {files}.", notices=count_notices(merger.notices), files=count_files(len(files)))
    )
    return Status.DONE


@options.command(Message("Split a file. Each part is named after the input, and has its HEAD, format and layout."))
def split(
    file: Annotated[str, typer.Argument(metavar="INPUT"), Message("A file in any format.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER"), Message("Where to write the parts.")
    ] = Path(),
    by: Annotated[
        SplitBy | None, typer.Option(), Message("By type; or by family: digital, other broadcasting, other services.")
    ] = None,
    count: Annotated[
        int | None,
        typer.Option(min=1, metavar="N"),
        Message("Into parts of at most N notices, keeping an allotment with its contours and assignments."),
    ] = None,
    to: options.To = None,
    force: options.Force = False,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    from converter.model.disk_store import DiskStore

    is_by_kind = by in (SplitBy.TYPE, SplitBy.FAMILY)
    if (is_by_kind and count) or not (is_by_kind or count):
        raise EnoticeError(Message("say how to split, with one of --by type, --by family and --count N"))
    reading, respelled = options.read_options(encoding, map_file), Tally()
    with DiskStore[Section]() as store, Staging() as all_or_none:
        with open_source(file) as source:
            report = with_file_name(source.name, partial(_report_change, respelled), reading)
            input_format, stream = read_stream(Reading(source, reading, report))
            stream.sections = check_count(stream.sections, report)
            splitter = Splitter(stream, store, source.name)
        if count:
            parts = splitter.by_count(count)
        else:
            parts = splitter.by_type() if by is SplitBy.TYPE else splitter.by_family()
        format_name = str(to or input_format)
        stem = "notices" if file == STANDARD_INPUT else Path(file).stem
        paths = {output / f"{stem}-{name}{FORMATS[format_name].extension}": part for name, part in parts.items()}
        for path, part in paths.items():
            require_apart(path, [file], force=force)
            with all_or_none.open(path) as out:
                write(splitter.stream(part), out, WriteOptions(), report, ignore, default=format_name)
    console.err(in_brief(respelled))
    rows: list[list[Text | int]] = [
        [str(path), len(part), Message("kept together") if count and len(part) > count else ""]
        for path, part in paths.items()
    ]
    console.err(table([Message("File"), Message("Notices"), ""], rows))
    return Status.DONE


def _report_change(respelled: Tally, found: Finding) -> None:
    """Say what the result no longer shows. All else that is wrong with the notices is for `validate` to say."""
    if found.code in (*ALWAYS_LISTED, "suspect-encoding", "encoding", "wrong-count", "missing-section"):
        console.say(one_line(found))
    elif found.code in ("typed-value", "spelling"):
        respelled.add(found)
