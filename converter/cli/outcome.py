"""What comes back from the job on one file, which may have run in another process."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import IO

from converter.cli.options import Status
from converter.jobs.inputs import SkippedFile
from converter.model.errors import EnoticeError, cause_of
from converter.model.messages import Message, Plural, Text, labelled, with_commas
from converter.report.terminal import Line, Tally, plain, table


class FileResult(StrEnum):
    """What became of one file. The values are the verdicts of `verify --format json`."""

    PASSED = "passed"
    FAILED = "failed"
    UNREADABLE = "unreadable"
    MISSING = "missing"
    UNEXPECTED = "unexpected"
    SKIPPED = "skipped"
    CONVERTED = "converted"
    NOT_WRITTEN = "not-written"
    UP_TO_DATE = "up-to-date"


CHECK_RESULTS = {Status.DONE: FileResult.PASSED, Status.NO: FileResult.FAILED, Status.CANNOT: FileResult.UNREADABLE}
RESULT_LABELS = {
    FileResult.PASSED: Message("passed"),
    FileResult.FAILED: Message("FAILED"),
    FileResult.UNREADABLE: Message("UNREADABLE"),
    FileResult.MISSING: Message("MISSING"),
    FileResult.UNEXPECTED: Message("unexpected"),
    FileResult.SKIPPED: Message("skipped"),
    FileResult.CONVERTED: Message("converted"),
    FileResult.NOT_WRITTEN: Message("not written for errors"),
    FileResult.UP_TO_DATE: Message("up to date"),
}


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


def count_results(results: Iterable[FileResult]) -> Text:
    """As in `3 passed, 1 failed`."""
    counts = Counter(results)
    return with_commas(_count_result(result, count) for result, count in counts.items())


def _count_result(result: FileResult, count: int) -> Message:
    return {
        FileResult.PASSED: Plural("{count:,} passed", "{count:,} passed", count),
        FileResult.FAILED: Plural("{count:,} failed", "{count:,} failed", count),
        FileResult.UNREADABLE: Plural("{count:,} unreadable", "{count:,} unreadable", count),
        FileResult.MISSING: Plural("{count:,} missing", "{count:,} missing", count),
        FileResult.UNEXPECTED: Plural("{count:,} unexpected", "{count:,} unexpected", count),
        FileResult.SKIPPED: Plural("{count:,} skipped", "{count:,} skipped", count),
        FileResult.CONVERTED: Plural("{count:,} converted", "{count:,} converted", count),
        FileResult.NOT_WRITTEN: Plural("{count:,} not written for errors", "{count:,} not written for errors", count),
        FileResult.UP_TO_DATE: Plural("{count:,} up to date", "{count:,} up to date", count),
    }[result]


def explain_error(error: Exception, file: str = "") -> list[Text]:
    """Any exception, as lines that are fit to show to a user."""
    if isinstance(error, EnoticeError):
        return list(error.lines)
    if isinstance(error, MemoryError):
        return [labelled(file, Message("there is not enough memory"))]
    if isinstance(error, OSError):
        return [labelled(str(error.filename or file), cause_of(error))]
    cause = f"{type(error).__name__}: {error}"
    return [labelled(file, Message("internal fault ({cause}); please report it, with the file", cause=cause))]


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
