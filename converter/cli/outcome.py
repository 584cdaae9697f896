"""What comes back from the job on one file, which may have run in another process."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from converter.cli.options import Status
from converter.jobs.inputs import SkippedFile
from converter.model.errors import EnoticeError
from converter.model.finding import SEVERITIES, counted
from converter.model.messages import Text
from converter.report.tally import Tally
from converter.report.terminal import Line, plain, table

CHECK_RESULTS = {Status.DONE: "passed", Status.NO: "FAILED", Status.CANNOT: "UNREADABLE"}


@dataclass(eq=False, repr=False)
class Outcome:
    file: str
    status: Status = Status.DONE
    notices: int = 0
    error: list[Text] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    fixed: Tally = field(default_factory=Tally)  # the faults that a conversion's output no longer has
    result: str = ""  # where the status does not say it all

    @contextmanager
    def catching_errors(self) -> Iterator[None]:
        """A file that cannot be done must not stop the others."""
        try:
            yield
        except Exception as error:
            self.status, self.error, self.result = Status.CANNOT, explain_error(error, self.file), ""


def closing_table(
    outcomes: list[Outcome], results: dict[Status, str], skipped: list[SkippedFile], *, with_findings: bool = True
) -> Iterator[Line]:
    severities = SEVERITIES[:2] if with_findings else ()
    rows: list[list[str | int]] = []
    for outcome in outcomes:
        figures = [outcome.notices, *(outcome.tally.counts[severity] for severity in severities)]
        rows.append([outcome.file, *(["-"] * len(figures) if outcome.error else figures), _result(outcome, results)])
    rows += [[each.file, *["-"] * (1 + len(severities)), f"skipped: {each.reason}"] for each in skipped]
    yield []
    yield from table(["File", "Notices", *(f"{severity.title()}s" for severity in severities), "Result"], rows)
    totals = Counter(_result(outcome, results) for outcome in sorted(outcomes, key=lambda outcome: outcome.status))
    parts = ", ".join(f"{count:,} {result.lower()}" for result, count in totals.items())
    yield plain(f"{counted(len(outcomes), 'file')}: {parts}", "bold")


def _result(outcome: Outcome, results: dict[Status, str]) -> str:
    return outcome.result or results[outcome.status]


def explain_error(error: Exception, file: str = "") -> list[Text]:
    if isinstance(error, EnoticeError):
        return list(error.lines)
    where = f"{file}: " if file else ""
    if isinstance(error, MemoryError):
        return [f"{where}there is not enough memory"]
    if isinstance(error, OSError):
        return [f"{error.filename}: {error.strerror}" if error.filename else f"{where}{error.strerror or error}"]
    return [f"{where}internal fault ({type(error).__name__}: {error}); please report it, with the file"]


@contextmanager
def spool_paths(count: int) -> Iterator[list[Path]]:
    """A file for each job's lines, of which there may be too many to hold or to send between processes."""
    with tempfile.TemporaryDirectory(prefix="enotice-", ignore_cleanup_errors=True) as folder:
        yield [Path(folder, str(index)) for index in range(count)]


@contextmanager
def open_spool(path: Path | None) -> Iterator[Callable[[str], object]]:
    with (path or Path(os.devnull)).open("w", encoding="utf-8", newline="\n") as file:
        yield lambda line: file.write(line + "\n")


def read_spool(path: Path) -> Iterator[str]:
    if path.exists():
        with path.open(encoding="utf-8", newline="\n") as file:
            yield from (line[:-1] for line in file)
