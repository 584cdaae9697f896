"""The conversion of one file, as `convert` runs it and tells of it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from converter.cli import console
from converter.cli.options import Status
from converter.cli.outcome import Outcome, spooled, spooling
from converter.formats.common.context import ReadOptions
from converter.jobs.conversion import HasErrors, WriteOptions, convert_input
from converter.jobs.output import Output
from converter.jobs.parallel import Progress
from converter.model.errors import WriteError
from converter.model.finding import Finding, Report, counted
from converter.report import terminal
from converter.report.tally import Tally, summary

# Each of these is shown, not only counted.
LISTED = ("changed", "left-out", "unknown-column", "skipped-rows", "hidden-rows", "assumed", "terrain", "bad-layout")
UP_TO_DATE = "up to date"
_ABOUT_LETTERS = ("suspect-encoding", "encoding")  # shown for every file, since no count tells that names are garbled


class Task(NamedTuple):
    file: str
    target: Output
    spool: Path
    reading: ReadOptions
    writing: WriteOptions
    strict: bool
    refusal: str = ""
    earlier: Path | None = None  # an output that is there already; `target` is then only compared with it


def listing(tally: Tally, say: Callable[[str], object]) -> Report:
    """Count each finding. One that tells what became of the data is said at once, and not grouped."""

    def report(finding: Finding) -> None:
        if finding.code in LISTED:
            say(terminal.one_line(finding))
            tally.counts[finding.severity] += finding.severity != "note"
        else:
            tally.add(finding)

    return report


def convert_file(task: Task, on_progress: Progress) -> Outcome:
    if task.refusal:
        return Outcome(task.file, Status.CANNOT, error=[task.refusal])
    outcome = Outcome(task.file)
    with outcome.attempt(), spooling(task.spool) as spool:
        try:
            outcome.notices = convert_input(
                task.file,
                task.target,
                task.reading,
                task.writing,
                listing(outcome.tally, spool),
                report_mended=outcome.mended.add,
                strict=task.strict,
                on_progress=on_progress,
            )
        except HasErrors as refusal:
            outcome.status, outcome.notices = Status.NO, refusal.notices
        if task.earlier and not outcome.status:
            _require_up_to_date(task.file, Path(str(task.target)), task.earlier)
            outcome.result = UP_TO_DATE
    return outcome


def _require_up_to_date(file: str, new: Path, earlier: Path) -> None:
    from converter.jobs.mirroring import is_same_output

    is_same = is_same_output(new, earlier)
    new.unlink()
    if not is_same:
        raise WriteError(
            f"{file} would be written over {earlier}, which is not what it converts to. One of them may have been "
            "edited: compare them with `enotice diff`, and remove the one that is out of date"
        )


def show(outcome: Outcome, spool: Path, *, is_alone: bool) -> None:
    if outcome.error:
        console.fail(outcome.error)
        return
    console.err([(line, "")] for line in spooled(spool))
    console.err(terminal.as_mended(outcome.mended, "mendable" if outcome.status else "mended"))
    console.err(terminal.in_brief(outcome.tally, only=() if is_alone else _ABOUT_LETTERS))
    if is_alone and (outcome.tally.counts.total() or outcome.mended.counts):
        console.say(f"{counted(outcome.notices, 'notice')}, {_verdict(outcome)}")


def _verdict(outcome: Outcome) -> str:
    counts, mended = outcome.tally.counts, outcome.mended.counts.total()
    more = " `enotice validate` shows more." if outcome.tally.groups else ""
    if outcome.status:
        way_out = f" Without it, {counted(mended, 'fault')} would be mended." if mended else ""
        return f"{summary(counts + outcome.mended.counts)}: nothing is written, because of --strict.{way_out}{more}"
    if mended:
        left = summary(counts) if counts["error"] else "no errors" + (f", {summary(counts)}" if counts.total() else "")
        return f"{counted(mended, 'fault')} mended, {left} left: converted.{more}"
    return f"{summary(counts)}: converted.{more}"
