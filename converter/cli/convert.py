import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from converter.cli import console, options
from converter.cli.options import Status
from converter.cli.outcome import Outcome, closing_table, spool_paths, spooled, spooling
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import STANDARD_INPUT
from converter.jobs.conversion import HasErrors, WriteOptions, convert_input
from converter.jobs.inputs import Inputs, find_inputs, output_paths
from converter.jobs.output import STANDARD_OUTPUT, Output, file_identity, require_apart
from converter.jobs.parallel import Progress, run_all
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, counted
from converter.report import terminal
from converter.report.tally import summary

LISTED = ("changed", "left-out", "unknown-column", "bad-layout")  # each of these is shown, not only counted
_RESULTS = {Status.DONE: "converted", Status.NO: "not written for errors", Status.CANNOT: "FAILED"}


class Task(NamedTuple):
    file: str
    target: Output
    spool: Path
    reading: ReadOptions
    writing: WriteOptions
    strict: bool
    refusal: str = ""


def convert(
    inputs: options.Inputs,
    output: options.Out = None,
    to: options.To = None,
    plain: options.Plain = False,
    strict: Annotated[bool, typer.Option("--strict", help="Write nothing for a file that has errors.")] = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    output_encoding: options.OutputEncoding = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Convert between text, XML, JSON and sheets, validating on the way.

    Text becomes XML, and anything else text, unless --to or the output's extension says otherwise. For several
    inputs, -o is a folder, in which their tree is mirrored.
    """
    reading = options.read_options(encoding, map_file)
    found = find_inputs(inputs, leaving_out=Path(output) if output else None, has_map=map_file is not None)
    is_folder = not found.is_one_file or (output is not None and _names_folder(output))
    writing = WriteOptions(
        options.output_format(to, None if is_folder else output), plain, transliterate, output_encoding
    )
    with spool_paths(len(found.files)) as spools:
        if is_folder:
            targets = _targets(found, output, writing.to, has_map=map_file is not None)
            tasks = [
                Task(file, targets[file], spool, reading, writing, strict, refusal)
                for file, spool, refusal in zip(found.files, spools, _refusals(targets, force), strict=True)
            ]
            outcomes = _run(tasks)
        else:
            require_apart(output or STANDARD_OUTPUT, [*found.files, *filter(None, [map_file])], force=force)
            with console.target(output) as target:
                outcomes = _run([Task(found.files[0], target, spools[0], reading, writing, strict)])
        for outcome, spool in zip(outcomes, spools, strict=True):
            _show(outcome, spool, is_alone=not is_folder)
    if is_folder:
        console.err(closing_table(outcomes, _RESULTS, found.skipped))
    return max(outcome.status for outcome in outcomes)


def _names_folder(output: str) -> bool:
    return Path(output).is_dir() or output.endswith(("/", os.sep))


def _targets(found: Inputs, output: str | None, to: str | None, *, has_map: bool) -> dict[str, Path]:
    if output is None or output == STANDARD_OUTPUT:
        raise EnoticeError("several files need a folder to go to: name it with -o, or join them with `enotice merge`")
    if Path(output).is_file() or (options.output_format(None, output) and not _names_folder(output)):
        raise EnoticeError(f"{output} is not a folder; `enotice merge` joins several files into one")
    if STANDARD_INPUT in found.files:
        raise EnoticeError("standard input has no name to give its output in a folder; convert it alone, to a file")
    return output_paths(found, Path(output), to, has_map=has_map)


def _refusals(targets: dict[str, Path], force: bool) -> Iterator[str]:
    owners = {file_identity(file): file for file in targets}
    for file, target in targets.items():
        owner = owners.get(file_identity(target))
        if owner is None or (force and owner == file):
            yield ""
        elif owner == file:
            yield f"{file} would be written over; --force allows it"
        else:  # not even by force: that file may not have been read yet
            yield f"{file} would be written over {owner}, which is another input"


def _run(tasks: list[Task]) -> list[Outcome]:
    files = [task.file for task in tasks]
    with console.progress("Converting", files) as on_progress:
        return list(run_all(convert_file, tasks, files, on_progress))


def convert_file(task: Task, on_progress: Progress) -> Outcome:
    if task.refusal:
        return Outcome(task.file, Status.CANNOT, error=[task.refusal])
    outcome = Outcome(task.file)
    with outcome.attempt(), spooling(task.spool) as spool:

        def report(finding: Finding) -> None:
            if finding.code in LISTED:
                spool(terminal.one_line(finding))
            else:
                outcome.tally.add(finding)

        try:
            outcome.notices = convert_input(
                task.file, task.target, task.reading, task.writing, report, strict=task.strict, on_progress=on_progress
            )
        except HasErrors as refusal:
            outcome.status, outcome.notices = Status.NO, refusal.notices
    return outcome


def _show(outcome: Outcome, spool: Path, *, is_alone: bool) -> None:
    if outcome.error:
        console.fail(outcome.error)
        return
    console.err([(line, "")] for line in spooled(spool))
    if is_alone and outcome.tally.counts:
        console.err(terminal.in_brief(outcome.tally))
        totals = f"{counted(outcome.notices, 'notice')}, {summary(outcome.tally.counts)}"
        result = "nothing is written, because of --strict" if outcome.status else "converted"
        console.say(f"{totals}: {result}. `enotice validate` shows more.")
