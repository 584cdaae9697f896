"""The commands `diff` and `changes`."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import PrintFormat, Status
from converter.formats.common.context import Reading, ignore
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import output_format, read_stream
from converter.jobs.checking import with_file_name
from converter.jobs.output import STANDARD_OUTPUT, open_output, require_apart
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.messages import Message, Plural
from converter.report.terminal import Tally, in_brief, list_or_count, one_line, plain, summary
from converter.spec.codes import is_loss


@options.command(
    Message("Say what differs in meaning. Layout, spelling and the order of keys and notices do not count.")
)
def diff(
    old: Annotated[str, typer.Argument(metavar="OLD"), Message("A file in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW"), Message("Another, in the same format or not.")],
    printed: options.Printed = PrintFormat.TEXT,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    from converter.compare.diff import compare_files

    _require_one_standard_input(old, new)
    reading = options.read_options(encoding, map_file)
    array = console.JsonArray() if printed is PrintFormat.JSON else None
    status = Status.DONE

    def say_if_unread(found: Finding) -> None:
        """What was not read was not compared either."""
        nonlocal status
        if is_loss(found) or found.code == "suspect-encoding":
            console.say(one_line(found))
        if is_loss(found) and found.severity == "error":
            status = Status.NO

    with open_source(old) as before, open_source(new) as after:
        streams = (
            read_stream(Reading(each, reading, with_file_name(each.name, say_if_unread, reading)))[1]
            for each in (before, after)
        )
        for difference in compare_files(*(stream.sections for stream in streams)):
            status = Status.NO
            if array:
                array.add(asdict(difference))
            else:
                console.out([plain(str(difference))])
    if array:
        array.close()
    return status


@options.command(Message("Write the submission that takes ITU from OLD to NEW: only what is new or changed."))
def changes(
    old: Annotated[str, typer.Argument(metavar="OLD"), Message("What ITU has, in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW"), Message("What it should have, in the same format or not.")],
    output: options.Out = None,
    to: options.To = None,
    suppress: Annotated[bool, typer.Option("--suppress"), Message("Have ITU remove what only OLD has.")] = False,
    strict: Annotated[bool, typer.Option("--strict"), Message("Write nothing if there are errors.")] = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    from converter.compare.changes import Unsendable
    from converter.jobs.conversion import WriteOptions, write
    from converter.jobs.submitting import ComparedFile, prepare_submission, read_compared_file

    _require_one_standard_input(old, new)
    require_apart(output or STANDARD_OUTPUT, [old, new, map_file], force=force)
    writing = WriteOptions(output_format(to, output))
    reading = options.read_options(encoding, map_file, terrain, terrain_gaps)

    def read(file: str) -> ComparedFile:
        with (
            console.progress(Message("Reading"), [file], is_slow=bool(terrain)) as on_progress,
            open_source(file, on_progress) as source,
        ):
            return read_compared_file(source, reading, transliterate=transliterate)

    try:
        result = prepare_submission(read(old), read(new), suppress=suppress)
    except Unsendable as refusal:
        console.fail([*refusal.lines, Message("nothing is written")])
        return Status.NO
    is_to_file = output not in (None, STANDARD_OUTPUT)
    show = console.out if is_to_file else console.err
    show(plain(str(step)) for step in result.steps)
    counts = _show_findings(result.findings)
    status = Status.NO if strict and counts["error"] else Status.DONE
    if result.document is None or status:
        findings = summary(counts) if counts.total() else Message("No findings")
        if result.document:
            verdict = Message("{totals}: nothing is written, because of --strict.", totals=findings)
        else:
            verdict = Message("{totals}: nothing to send, so no file is written.", totals=findings)
        is_stale = output and is_to_file and Path(output).is_file()
        console.say(verdict, Message("{file} is from before.", file=str(output)) if is_stale else "")
        return status
    with console.target(output) as target, open_output(target) as out:
        report = with_file_name(output or "<stdout>", lambda found: console.say(one_line(found)))
        write(Stream(iter(result.document.sections)), out, writing, report, ignore, default="text")
    count = len(result.document.notices)
    console.say(
        Plural(
            "{count:,} notice to send, {findings}.",
            "{count:,} notices to send, {findings}.",
            count,
            findings=summary(counts),
        )
    )
    return status


def _show_findings(findings: list[Finding]) -> Counter[str]:
    tally = Tally()
    report = list_or_count(tally, console.say)
    for found in findings:
        report(found)
    console.err(in_brief(tally))
    return tally.counts


def _require_one_standard_input(old: str, new: str) -> None:
    if old == new == STANDARD_INPUT:
        raise EnoticeError(Message("only one of the two files can be standard input"))
