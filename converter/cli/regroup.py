"""The commands `merge` and `split`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.convert import LISTED
from converter.cli.options import Status
from converter.formats.common.context import Reading, ignore
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import FORMATS, output_format, read_stream
from converter.jobs.checking import with_file_name
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.counting import watching_count
from converter.jobs.inputs import find_inputs
from converter.jobs.output import STANDARD_OUTPUT, Staging, open_output, require_apart
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, counted
from converter.model.section import Section
from converter.report.tally import Tally
from converter.report.terminal import in_brief, one_line, table


class Criterion(StrEnum):
    TYPE = "type"
    FAMILY = "family"
    COUNT = "count"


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
    """Join files of one administration. The result has the first file's HEAD, format and layout."""
    from converter.jobs.merging import Merger

    found = find_inputs(inputs, has_map=map_file is not None)
    files, changes = found.files, _Changes()
    require_apart(output or STANDARD_OUTPUT, [*files, map_file], force=force)
    writing = WriteOptions(output_format(to, output), plain, transliterate, output_encoding)
    console.name_skipped(found.worth_naming)
    merger = Merger(files, options.read_options(encoding, map_file), changes.add)
    with console.target(output) as target, open_output(target) as out:
        stream = merger.stream()
        write(
            stream, out, writing, with_file_name(output or "<stdout>", changes.add), ignore, default=merger.first_format
        )
    changes.sum_up()
    console.say(f"Merged {counted(merger.notices, 'notice')} from {counted(len(files), 'file')}.")
    return Status.DONE


def split(
    file: Annotated[str, typer.Argument(metavar="INPUT", help="A file in any format.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write the parts.")
    ] = Path(),
    by: Annotated[
        Criterion | None, typer.Option(help="By type; or by family: digital, other broadcasting, other services.")
    ] = None,
    count: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Into parts of at most N notices, keeping an allotment with its contours and assignments.",
        ),
    ] = None,
    to: options.To = None,
    force: options.Force = False,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Part a file. Each part is named after the input, and has its HEAD, format and layout."""
    from converter.jobs.splitting import Splitter
    from converter.model.disk_store import DiskStore

    if (count is None) != (by in (Criterion.TYPE, Criterion.FAMILY)):
        raise EnoticeError("say how to split, with one of --by type, --by family and --count N")
    reading, changes = options.read_options(encoding, map_file), _Changes()
    with DiskStore[Section]() as store, Staging() as all_or_none:
        with open_source(file) as source:
            report = with_file_name(source.name, changes.add, reading)
            input_format, stream = read_stream(Reading(source, reading, report))
            stream.sections = watching_count(stream.sections, report)
            splitter = Splitter(stream, store, source.name)
        parts = (
            splitter.by_count(count) if count else splitter.by_type() if by is Criterion.TYPE else splitter.by_family()
        )
        format_name = str(to or input_format)
        stem = "notices" if file == STANDARD_INPUT else Path(file).stem
        paths = {output / f"{stem}-{name}{FORMATS[format_name].extension}": part for name, part in parts.items()}
        for path, part in paths.items():
            require_apart(path, [file], force=force)
            with all_or_none.open(path) as out:
                write(splitter.stream(part), out, WriteOptions(), report, ignore, default=format_name)
    changes.sum_up()
    notes = {path: "kept together" if count and len(part) > count else "" for path, part in paths.items()}
    console.err(table(["File", "Notices", ""], [[str(path), len(part), notes[path]] for path, part in paths.items()]))
    return Status.DONE


class _Changes:
    """Says what the result no longer shows. All else that is wrong with the notices is for `validate` to say."""

    def __init__(self) -> None:
        self._respelt = Tally()

    def add(self, found: Finding) -> None:
        if found.code in (*LISTED, "suspect-encoding", "encoding", "wrong-count", "missing-section"):
            console.say(one_line(found))
        elif found.code in ("typed-value", "spelling"):
            self._respelt.add(found)

    def sum_up(self) -> None:
        console.err(in_brief(self._respelt))
