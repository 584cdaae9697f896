from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.convert import listing
from converter.cli.options import Status
from converter.compare.changes import Unsendable
from converter.formats.common.context import ReadOptions, ignore
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import output_format
from converter.jobs.checking import with_file_name
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.output import STANDARD_OUTPUT, open_output, require_apart
from converter.jobs.submitting import ComparedFile, read_compared_file, submission
from converter.model.document import Stream
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, counted
from converter.report.tally import Tally, summary
from converter.report.terminal import in_brief, one_line, plain


def changes(
    old: Annotated[str, typer.Argument(metavar="OLD", help="What ITU has, in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="What it should have, in the same format or not.")],
    output: options.Out = None,
    to: options.To = None,
    suppress: Annotated[bool, typer.Option("--suppress", help="Have ITU remove what only OLD has.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Write nothing if there are errors.")] = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Write the submission that takes ITU from OLD to NEW: only what is new or changed."""
    if old == new == STANDARD_INPUT:
        raise EnoticeError("only one of the two files can be standard input")
    require_apart(output or STANDARD_OUTPUT, [old, new, map_file], force=force)
    writing = WriteOptions(output_format(to, output))
    reading = options.read_options(encoding, map_file, terrain, terrain_gaps)
    try:
        result = submission(_read(old, reading, transliterate), _read(new, reading, transliterate), suppress=suppress)
    except Unsendable as refusal:
        console.fail([*refusal.lines, "nothing is written"])
        return Status.NO
    is_to_file = output not in (None, STANDARD_OUTPUT)
    (console.out if is_to_file else console.err)(plain(str(step)) for step in result.steps)
    counts = _show(result.findings)
    status = Status.NO if strict and counts["error"] else Status.DONE
    if result.document is None or status:
        stale = f" {output} is from before." if is_to_file and Path(output or "").is_file() else ""
        why = "nothing is written, because of --strict" if result.document else "nothing to send, so no file is written"
        console.say(f"{summary(counts).capitalize()}: {why}.{stale}")
        return status
    with console.target(output) as target, open_output(target) as out:
        report = with_file_name(output or "<stdout>", lambda found: console.say(one_line(found)))
        write(Stream(iter(result.document.sections)), out, writing, report, ignore, default="text")
    console.say(f"{counted(len(result.document.notices), 'notice')} to send, {summary(counts)}.")
    return status


def _read(file: str, reading: ReadOptions, transliterate: bool) -> ComparedFile:
    with console.progress("Reading", [file], is_slow=bool(reading.terrain)) as tell, open_source(file, tell) as source:
        return read_compared_file(source, reading, transliterate=transliterate)


def _show(findings: list[Finding]) -> Counter[str]:
    tally = Tally()
    report = listing(tally, console.say)
    for found in findings:
        report(found)
    console.err(in_brief(tally))
    return tally.counts
