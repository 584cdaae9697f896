"""`enotice convert`, on one file or on many."""

import os
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from converter.cli import console, options
from converter.cli.options import Status
from converter.cli.outcome import Outcome, closing_table, open_spool, read_spool, spool_paths
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import STANDARD_INPUT
from converter.formats.registry import format_of_path, output_format
from converter.jobs.conversion import HasErrors, WriteOptions, convert_input
from converter.jobs.inputs import Inputs, find_inputs
from converter.jobs.output import STANDARD_OUTPUT, Output, require_apart
from converter.jobs.parallel import Progress, run_all
from converter.jobs.paths import is_file, is_folder
from converter.jobs.results import FileResult
from converter.model.errors import EnoticeError, WriteError
from converter.model.messages import Homonym, Message, Plural, Text, with_commas
from converter.report import terminal
from converter.report.terminal import count_notices, summary

_RESULTS = {Status.DONE: FileResult.CONVERTED, Status.NO: FileResult.NOT_WRITTEN, Status.CANNOT: FileResult.FAILED}
_ABOUT_LETTERS = ("suspect-encoding", "encoding")  # shown for every file, since no count tells that names are garbled


class ConversionTask(NamedTuple):
    file: str
    target: Output
    spool: Path
    reading: ReadOptions
    writing: WriteOptions
    strict: bool
    refusal: Text = ""  # the reason not to write it, if there is one
    earlier: Path | None = None  # an output that is there already; `target` is then only compared with it
    syncs_new_file: bool = True  # which takes longer than converting a small one


@options.command(
    Message("Convert between text, XML, JSON and sheets, validating on the way."),
    Message(
        "Text becomes XML, and anything else text, unless --to or the output's extension says otherwise. For "
        "several inputs, -o is a folder, in which their tree is mirrored."
    ),
)
def convert(
    inputs: options.InputNames,
    output: options.Out = None,
    to: options.To = None,
    plain: options.Plain = False,
    strict: Annotated[bool, typer.Option("--strict"), Message("Write nothing for a file that has errors.")] = False,
    force: options.Force = False,
    transliterate: options.Transliterate = False,
    output_encoding: options.OutputEncoding = None,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    replace_heights: Annotated[
        bool, typer.Option("--replace-heights"), Message("Calculate the effective heights even where they are stated.")
    ] = False,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    reading = options.read_options(encoding, map_file, terrain, terrain_gaps, replaces_heights=replace_heights)
    found = find_inputs(inputs, leaving_out=Path(output) if output else None, has_map=map_file is not None)
    if found.is_one_file and not (output and _names_folder(output)):
        writing = WriteOptions(output_format(to, output), plain, transliterate, output_encoding)
        require_apart(output or STANDARD_OUTPUT, [*found.files, map_file], force=force)
        with spool_paths(1) as (spool,):
            with console.target(output) as target:
                (outcome,) = _run([ConversionTask(found.files[0], target, spool, reading, writing, strict)])
            _show(outcome, spool, is_alone=True)
        return outcome.status
    writing = WriteOptions(output_format(to, None), plain, transliterate, output_encoding)
    outcomes = _convert_many(found, _output_folder(found, output), reading, writing, strict=strict, force=force)
    console.err(closing_table(outcomes, _RESULTS, found.worth_naming))
    return max(outcome.status for outcome in outcomes)


def _names_folder(output: str) -> bool:
    return is_folder(output) or output.endswith(("/", os.sep))


def _output_folder(found: Inputs, output: str | None) -> Path:
    if output is None or output == STANDARD_OUTPUT:
        raise EnoticeError(
            Message("several files need a folder to go to: name it with -o, or join them with `enotice merge`")
        )
    if is_file(output) or (format_of_path(output) and not _names_folder(output)):
        raise EnoticeError(Message("{path} is not a folder; `enotice merge` joins several files into one", path=output))
    if STANDARD_INPUT in found.files:
        raise EnoticeError(
            Message("standard input has no name to give its output in a folder; convert it alone, to a file")
        )
    return Path(output)


def _convert_many(
    found: Inputs, folder: Path, reading: ReadOptions, writing: WriteOptions, *, strict: bool, force: bool
) -> list[Outcome]:
    """First the outputs that are there already are checked, since that tells which files are inputs at all."""
    from converter.jobs.mirroring import OutputFolder

    mirror = OutputFolder(found, folder, writing.to, has_map=reading.map_file is not None)
    earlier = mirror.earlier_outputs(force=force)
    with spool_paths(len(found.files)) as paths:
        spools = dict(zip(found.files, paths, strict=True))

        def task(file: str, target: Path, refusal: Text = "") -> ConversionTask:
            return ConversionTask(
                file, target, spools[file], reading, writing, strict, refusal, earlier.get(file), syncs_new_file=False
            )

        outcomes = _run([task(file, spools[file].with_suffix(".new")) for file in earlier])
        up_to_date = {each.file: earlier[each.file] for each in outcomes if each.result is FileResult.UP_TO_DATE}
        files = mirror.without_outputs(up_to_date)
        targets = mirror.targets([file for file in files if file not in earlier], force=force)
        outcomes += _run([task(file, target, refusal) for file, (target, refusal) in targets.items()])
        by_file = {each.file: each for each in outcomes}
        for file in files:
            _show(by_file[file], spools[file], is_alone=False)
    return [by_file[file] for file in files]


def _run(tasks: list[ConversionTask]) -> list[Outcome]:
    files = [task.file for task in tasks]
    is_slow = any(task.reading.terrain for task in tasks)
    with console.progress(Message("Converting"), files, is_slow=is_slow) as on_progress:
        return list(run_all(_convert_file, tasks, files, on_progress))


def _convert_file(task: ConversionTask, on_progress: Progress) -> Outcome:
    if task.refusal:
        return Outcome(task.file, Status.CANNOT, error=[task.refusal])
    outcome = Outcome(task.file)
    with outcome.catching_errors(), open_spool(task.spool) as spool:
        try:
            outcome.notices = convert_input(
                task.file,
                task.target,
                task.reading,
                task.writing,
                terminal.list_or_count(outcome.tally, spool),
                report_fixed=outcome.fixed.add,
                strict=task.strict,
                syncs_new_file=task.syncs_new_file,
                on_progress=on_progress,
            )
        except HasErrors as refusal:
            outcome.status, outcome.notices = Status.NO, refusal.notices
        if task.earlier and not outcome.status:
            _require_up_to_date(task.file, Path(str(task.target)), task.earlier)
            outcome.result = FileResult.UP_TO_DATE
    return outcome


def _require_up_to_date(file: str, new: Path, earlier: Path) -> None:
    from converter.jobs.mirroring import is_same_output

    is_same = is_same_output(new, earlier)
    new.unlink()
    if not is_same:
        raise WriteError(
            Message(
                "{file} would be written over {output}, which is not what it converts to. One of them may have been "
                "edited: compare them with `enotice diff`, and remove the one that is out of date",
                file=file,
                output=earlier,
            )
        )


def _show(outcome: Outcome, spool: Path, *, is_alone: bool) -> None:
    if outcome.error:
        console.fail(outcome.error)
        return
    console.err([(line, "")] for line in read_spool(spool))
    console.err(terminal.as_fixed(outcome.fixed, Message("fixable") if outcome.status else Homonym("a fault", "fixed")))
    console.err(terminal.in_brief(outcome.tally, only=() if is_alone else _ABOUT_LETTERS))
    if is_alone and (outcome.tally.counts.total() or outcome.fixed.counts):
        hint = Message("`enotice validate` shows more.") if outcome.tally.groups else ""
        console.say(_sum_up_refusal(outcome) if outcome.status else _sum_up_conversion(outcome), hint)


def _sum_up_refusal(outcome: Outcome) -> Text:
    totals = with_commas([count_notices(outcome.notices), summary(outcome.tally.counts + outcome.fixed.counts)])
    if fixable := outcome.fixed.counts.total():
        return Plural(
            "{totals}: nothing is written, because of --strict. Without it, {count:,} fault would be fixed.",
            "{totals}: nothing is written, because of --strict. Without it, {count:,} faults would be fixed.",
            fixable,
            totals=totals,
        )
    return Message("{totals}: nothing is written, because of --strict.", totals=totals)


def _sum_up_conversion(outcome: Outcome) -> Text:
    counts, fixed = outcome.tally.counts, outcome.fixed.counts.total()
    findings = summary(counts)
    if fixed:
        if not counts["error"]:
            findings = with_commas([Message("no errors"), findings if counts.total() else ""])
        findings = Plural(
            "{count:,} fault fixed, {findings} left",
            "{count:,} faults fixed, {findings} left",
            fixed,
            findings=findings,
        )
    return Message("{totals}: converted.", totals=with_commas([count_notices(outcome.notices), findings]))
