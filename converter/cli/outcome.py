"""What comes back from the job on one file, which may have run in another process."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from converter.cli.options import Status
from converter.jobs.inputs import SkippedFile
from converter.jobs.results import RESULT_LABELS, FileResult, count_results
from converter.model.errors import explain_error
from converter.model.messages import Message, Plural, Text, labelled
from converter.report.terminal import Line, Tally, plain, table

CHECK_RESULTS = {Status.DONE: FileResult.PASSED, Status.NO: FileResult.FAILED, Status.CANNOT: FileResult.UNREADABLE}


@dataclass(eq=False, repr=False)
class Outcome:
    file: str
    status: Status = Status.DONE
    notices: int = 0
    error: list[Text] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    fixed: Tally = field(default_factory=Tally)  # the faults that a conversion's output no longer has
    result: FileResult | None = None  # where the status does not say it all

    @contextmanager
    def catching_errors(self) -> Iterator[None]:
        """Keep an exception as this file's error, since a file that cannot be done must not stop the others."""
        try:
            yield
        except Exception as error:
            self.status, self.error, self.result = Status.CANNOT, explain_error(error, self.file), None


def closing_table(
    outcomes: list[Outcome],
    results: dict[Status, FileResult],
    skipped: list[SkippedFile],
    *,
    with_findings: bool = True,
) -> Iterator[Line]:
    """A row for each file, and the totals. `results` says what each status means in this job."""
    severities = {"error": Message("Errors"), "warning": Message("Warnings")} if with_findings else {}
    no_figures = ["-"] * (1 + len(severities))
    rows: list[list[Text | int]] = []
    for outcome in outcomes:
        figures = [outcome.notices, *(outcome.tally.counts[severity] for severity in severities)]
        label = RESULT_LABELS[outcome.result or results[outcome.status]]
        rows.append([outcome.file, *(no_figures if outcome.error else figures), label])
    rows += [[each.file, *no_figures, Message("skipped: {reason}", reason=each.reason)] for each in skipped]
    yield []
    yield from table([Message("File"), Message("Notices"), *severities.values(), Message("Result")], rows)
    best_first = sorted(outcomes, key=lambda outcome: outcome.status)
    totals = count_results(outcome.result or results[outcome.status] for outcome in best_first)
    yield plain(labelled(count_files(len(outcomes)), totals), "bold")


def count_files(count: int) -> Message:
    return Plural("{count:,} file", "{count:,} files", count)


@contextmanager
def spool_paths(count: int) -> Iterator[list[Path]]:
    """A file for each job's lines, of which there may be too many to hold or to send between processes."""
    with tempfile.TemporaryDirectory(prefix="enotice-", ignore_cleanup_errors=True) as folder:
        yield [Path(folder, str(index)) for index in range(count)]


@contextmanager
def open_spool(path: Path) -> Iterator[Callable[[str], object]]:
    """Gives the function that adds a line to a spool. Most jobs have none, so the first line makes the file."""
    with ExitStack() as stack:
        file: IO[str] | None = None

        def add_line(line: str) -> None:
            nonlocal file
            file = file or stack.enter_context(path.open("w", encoding="utf-8", newline="\n"))
            file.write(line + "\n")

        yield add_line


def read_spool(path: Path) -> Iterator[str]:
    if path.exists():
        with path.open(encoding="utf-8", newline="\n") as file:
            yield from (line[:-1] for line in file)
