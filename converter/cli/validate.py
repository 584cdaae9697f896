"""`enotice validate`."""

import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from converter.cli import console, options
from converter.cli.options import PrintFormat, Status
from converter.cli.outcome import CHECK_RESULTS, Outcome, closing_table, open_spool, read_spool, spool_paths
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import open_source
from converter.formats.excerpts import add_source_lines, source_lines
from converter.jobs.checking import Schemas, schemas_to_use, validate_source
from converter.jobs.inputs import SkippedFile, find_inputs
from converter.jobs.parallel import Progress, run_all
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.messages import Message, labelled, quoted, sentences, with_commas
from converter.report import terminal
from converter.report.terminal import count_notices, summary
from converter.spec.codes import codes, finding
from converter.spec.files import nearest
from converter.validation.across import CrossNoticeIndex, check_across_notices


class ValidationTask(NamedTuple):
    file: str
    spool: Path
    as_json: bool  # every finding then goes to the spool
    reading: ReadOptions
    ignored: frozenset[str]
    schemas: Schemas


@dataclass(eq=False, repr=False)
class ValidatedFile:
    outcome: Outcome
    cross_index: CrossNoticeIndex = field(default_factory=CrossNoticeIndex)
    lines: dict[int, str] = field(default_factory=dict)  # of the source, for the findings that are shown


@options.command(Message("Check files against CR/262, and say all that is wrong."))
def validate(
    inputs: options.InputNames,
    printed: options.Printed = PrintFormat.TEXT,
    strict: Annotated[bool, typer.Option("--strict"), Message("Fail on warnings too.")] = False,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="CODE"), Message("Leave out findings of this code; may be repeated.")
    ] = None,
    schema: Annotated[bool, typer.Option("--schema"), Message("Also check against the three schemas.")] = False,
    xsd: Annotated[
        Path | None, typer.Option(metavar="FILE"), Message("Also check the plain XML against this schema.")
    ] = None,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    reading = options.read_options(encoding, map_file, terrain, terrain_gaps)
    ignored = _parse_codes(ignore or [])
    schemas = schemas_to_use(schema, xsd)
    found = find_inputs(inputs, has_map=map_file is not None)
    array = console.JsonArray() if printed is PrintFormat.JSON else None
    with spool_paths(len(found.files)) as spools:
        tasks = [
            ValidationTask(file, spool, array is not None, reading, ignored, schemas)
            for file, spool in zip(found.files, spools, strict=True)
        ]
        with console.progress(Message("Validating"), found.files, is_slow=bool(terrain)) as on_progress:
            results = list(run_all(_validate_file, tasks, found.files, on_progress))
        if array:
            array.extend(line for spool in spools for line in read_spool(spool))
    _check_across(results, ignored, array)
    for result in results:
        outcome = result.outcome
        if not outcome.status and (outcome.tally.counts["error"] or (strict and outcome.tally.counts["warning"])):
            outcome.status = Status.NO
        _show(result, encoding, array)
    outcomes = [result.outcome for result in results]
    if array:
        array.close()
        console.name_skipped(found.worth_naming)
    else:
        _sum_up(outcomes, found.worth_naming, is_one_file=found.is_one_file)
    return max(outcome.status for outcome in outcomes)


def _parse_codes(given: list[str]) -> frozenset[str]:
    names = frozenset(name.strip() for each in given for name in each.split(","))
    if unknown := names - codes().keys():
        name = min(unknown)
        likely = nearest(name, codes())
        advice = Message("did you mean {name}?", name=likely) if likely else Message("`enotice explain` lists them")
        raise EnoticeError(sentences(Message("{name} is no finding code", name=quoted(name)), advice))
    return names


def _validate_file(task: ValidationTask, on_progress: Progress) -> ValidatedFile:
    result = ValidatedFile(Outcome(task.file))
    outcome = result.outcome
    with outcome.catching_errors(), open_spool(task.spool) as spool, open_source(task.file, on_progress) as source:

        def report(found: Finding) -> None:
            if found.code not in task.ignored:
                outcome.tally.add(found)
                if task.as_json:
                    spool(json.dumps(terminal.as_json(found)))

        outcome.file = source.name
        outcome.notices = validate_source(source, task.reading, report, result.cross_index, task.schemas)
        if not task.as_json:
            numbers = (each.line for each in outcome.tally.examples() if each.line)
            result.lines = source_lines(source, task.reading.encoding, numbers)
    return result


def _check_across(results: list[ValidatedFile], ignored: frozenset[str], array: console.JsonArray | None) -> None:
    """Apply the rules that span notices, now that all the files are read."""
    cross_index = CrossNoticeIndex()
    for result in results:
        cross_index.merge(result.cross_index)
    tallies = {result.outcome.file: result.outcome.tally for result in results}
    for found in check_across_notices(cross_index):
        if found.code not in ignored:
            tallies[found.file].add(found)
            if array:
                array.add(terminal.as_json(found))


def _show(result: ValidatedFile, encoding: str | None, array: console.JsonArray | None) -> None:
    outcome = result.outcome
    if array is None:
        lines = {}
        if not outcome.error:
            lines = add_source_lines(outcome.file, encoding, outcome.tally.examples(), result.lines)
        console.out(terminal.in_full(outcome.tally, lines))
    elif outcome.error:
        unreadable = finding("unreadable", " ".join(map(str, outcome.error)))
        unreadable.file, unreadable.source = outcome.file, ""
        array.add(terminal.as_json(unreadable))
    console.fail(outcome.error)


def _sum_up(outcomes: list[Outcome], skipped: list[SkippedFile], *, is_one_file: bool) -> None:
    counts = sum((outcome.tally.counts for outcome in outcomes), Counter[str]())
    totals = with_commas([count_notices(sum(outcome.notices for outcome in outcomes)), summary(counts)])
    if not is_one_file:
        console.out([*closing_table(outcomes, CHECK_RESULTS, skipped), terminal.plain(totals, "bold")])
    elif not outcomes[0].error:
        console.out([terminal.plain(labelled(outcomes[0].file, totals), "bold")])
