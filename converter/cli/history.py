"""The commands `replay` and `changes`."""

from collections import Counter, defaultdict
from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import Status
from converter.cli.outcome import count_files
from converter.compare.files import ComparedFile
from converter.compare.results import Unsendable
from converter.formats.common.context import ReadOptions, ignore
from converter.formats.registry import output_format
from converter.jobs.archive import Archive, check_next_file, find_archive, read_archive, read_file
from converter.jobs.checking import with_file_name
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.output import STANDARD_OUTPUT, open_output, require_apart
from converter.jobs.paths import file_identity
from converter.jobs.replaying import replay_files
from converter.jobs.submitting import prepare_submission
from converter.model.document import Document, Stream
from converter.model.errors import WriteError
from converter.model.finding import Finding
from converter.model.messages import Message, Plural, Text, sentences, with_commas
from converter.report.terminal import ALWAYS_LISTED, Tally, in_brief, list_or_count, one_line, plain, summary, table

# Each of these is about one station's right, so none is only counted.
_LISTED = (
    *ALWAYS_LISTED,
    "missing-target",
    "ambiguous-target",
    "doubtful-target",
    "doubtful-request",
    "unknown-action",
    "duplicate-identifier",
    "out-of-order",
    "moved-site",
    "renumbered",
    "doubtful-suppression",
)
_STOPPED_BY_STRICT = Message("{totals}: nothing is written, because of --strict.")

Strict = Annotated[bool, typer.Option("--strict"), Message("Write nothing if there are errors.")]


@options.command(
    Message("Apply all submissions in order, and write the entries that stand, each as ADD."),
    Message(
        "Files go in the order given. In a folder or pattern they go by t_d_sent if each has its own, else by name."
    ),
)
def replay(
    sent: Annotated[
        list[str], typer.Argument(metavar="SENT..."), Message("All that ITU was sent: files, folders or patterns.")
    ],
    output: options.Out = None,
    to: options.To = None,
    strict: Strict = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    output_encoding: options.OutputEncoding = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    options.require_one_standard_input(*sent)
    writing = WriteOptions(output_format(to, output), encoding=output_encoding)
    reading = options.read_options(encoding, map_file)
    archive = find_archive(sent, reading)
    _require_apart(output, archive, [map_file], force=force)
    files = _read_history(archive, reading, transliterate=transliterate)
    _show_order(files)
    document, findings = replay_files(files)
    counts = _show_findings([*archive.findings, *findings])
    if strict and counts["error"]:
        _say_unwritten(_STOPPED_BY_STRICT, counts, output)
        return Status.NO
    _write(document, output, writing)
    verdict = Plural(
        "{count:,} entry stands after {files}, {findings}.",
        "{count:,} entries stand after {files}, {findings}.",
        len(document.notices),
    )
    console.say(verdict.with_arguments(files=count_files(len(files)), findings=summary(counts)))
    return Status.DONE


@options.command(
    Message("Write the submission that takes ITU from OLD to NEW: only what is new or changed."),
    Message("OLD is all that ITU was sent, not only the last submission. It is applied as `enotice replay` does."),
)
def changes(
    old: Annotated[
        list[str], typer.Argument(metavar="OLD..."), Message("All that ITU was sent: files, folders or patterns.")
    ],
    new: Annotated[str, typer.Argument(metavar="NEW"), Message("What it should hold, in any format.")],
    output: options.Out = None,
    to: options.To = None,
    suppress: Annotated[bool, typer.Option("--suppress"), Message("Have ITU remove what only OLD has.")] = False,
    strict: Strict = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    options.require_one_standard_input(*old, new)
    writing = WriteOptions(output_format(to, output))
    reading = options.read_options(encoding, map_file, terrain, terrain_gaps)
    archive = find_archive(old, reading, new)
    _require_apart(output, archive, [new, map_file], force=force)
    files = _read_history(archive, reading, transliterate=transliterate)
    if len(files) > 1 or archive.found:
        _show_order(files)
    with console.progress(Message("Reading"), [new], is_slow=bool(terrain)) as on_progress:
        wanted = read_file(new, reading, on_progress, transliterate=transliterate)
    output_file = None if output == STANDARD_OUTPUT else output
    try:
        result = prepare_submission(files, wanted, suppress=suppress, output=output_file)
    except Unsendable as refusal:
        console.fail([*refusal.lines, Message("nothing is written")])
        return Status.NO
    show = console.out if output_file else console.err
    show(plain(str(step)) for step in (*result.other_steps, *result.suppressions))
    findings = [*archive.findings, *result.findings]
    if output_file and result.document and archive.found:
        findings += check_next_file(files, old, output_file, wanted)
    counts = _show_findings(findings)
    status = Status.NO if strict and counts["error"] else Status.DONE
    if result.document is None:
        _say_unwritten(Message("{totals}: nothing to send, so no file is written."), counts, output)
    elif status:
        _say_unwritten(_STOPPED_BY_STRICT, counts, output)
    else:
        _write(result.document, output, writing)
        console.say(_count_sent(len(result.document.notices), len(result.suppressions), summary(counts)))
    return status


def _require_apart(output: str | None, archive: Archive, others: list[str | Path | None], *, force: bool) -> None:
    """Even --force does not write over a file that a folder or pattern has put into the history."""
    if output and file_identity(output) in map(file_identity, archive.found):
        cause = Message("{file} is read as a part of the history", file=output)
        raise WriteError(sentences(cause, Message("if it was never sent, remove it; else choose another name")))
    require_apart(output or STANDARD_OUTPUT, [*archive.paths, *others], force=force)


def _read_history(archive: Archive, reading: ReadOptions, *, transliterate: bool) -> list[ComparedFile]:
    with console.progress(Message("Reading"), archive.paths, is_slow=bool(reading.terrain)) as on_progress:
        return read_archive(archive, reading, transliterate=transliterate, on_progress=on_progress)


def _show_order(files: list[ComparedFile]) -> None:
    rows: list[list[Text | int]] = [
        [number, file.name, file.date_sent, len(file.notices)] for number, file in enumerate(files, 1)
    ]
    console.err(table([Message("Order"), Message("File"), "t_d_sent", Message("Notices")], rows))


def _show_findings(findings: list[Finding]) -> Counter[str]:
    """Findings of one kind are counted together only within a file, so that each file is named."""
    tallies: dict[str, Tally] = defaultdict(Tally)
    for found in findings:
        list_or_count(tallies[found.file], console.say, _LISTED)(found)
    for tally in tallies.values():
        console.err(in_brief(tally))
    return sum((tally.counts for tally in tallies.values()), Counter[str]())


def _write(document: Document, output: str | None, writing: WriteOptions) -> None:
    with console.target(output) as target, open_output(target) as out:
        report = with_file_name(output or "<stdout>", lambda found: console.say(one_line(found)))
        write(Stream(iter(document.sections)), out, writing, report, ignore, default="text")


def _say_unwritten(verdict: Message, counts: Counter[str], output: str | None) -> None:
    totals = summary(counts) if counts.total() else Message("No findings")
    is_stale = output and output != STANDARD_OUTPUT and Path(output).is_file()
    stale = Message("{file} is from before.", file=str(output)) if is_stale else ""
    console.say(verdict.with_arguments(totals=totals), stale)


def _count_sent(count: int, suppressions: int, findings: Text) -> Message:
    if suppressions:
        findings = with_commas(
            [Plural("with {count:,} suppression", "with {count:,} suppressions", suppressions), findings]
        )
    return Plural(
        "{count:,} notice to send, {findings}.", "{count:,} notices to send, {findings}.", count, findings=findings
    )
