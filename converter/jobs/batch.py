"""A dropped tree that is converted or audited in the background, as `convert` and `verify --against` would do it."""

import contextvars
import json
import threading
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from converter.formats.common.context import ReadOptions
from converter.jobs.auditing import VerifiedPair, audit_pair
from converter.jobs.conversion import WriteOptions, convert_input
from converter.jobs.drops import Drop
from converter.jobs.inputs import list_inputs
from converter.jobs.mirroring import FilePair, OutputFolder, pair_files
from converter.jobs.parallel import Progress, run_all
from converter.jobs.results import FileResult, count_results
from converter.model.errors import explain_error
from converter.model.finding import Finding
from converter.model.messages import Message, Plural, Text, labelled, with_commas

TaskT = TypeVar("TaskT")

RECORD = "verify-against.log"  # no output has this extension, and `convert` passes it over


class BatchRow(NamedTuple):
    verified: VerifiedPair
    counts: Counter[str] | None = None  # of the findings, if the file was converted here


def usual_target(files: list[Path]) -> str:
    """Text becomes XML, and XML and JSON become text. Most of the files decide."""
    suffixes = Counter(file.suffix.lower() for file in files)
    return "text" if suffixes[".xml"] + suffixes[".json"] > suffixes[".txt"] else "xml"


def count_verdicts(rows: list[BatchRow], *, is_conversion: bool) -> Text:
    verdicts = [row.verified.verdict for row in rows]
    if not (is_conversion and (count := verdicts.count(FileResult.MISSING))):
        return count_results(verdicts)
    others = count_results(verdict for verdict in verdicts if verdict is not FileResult.MISSING)
    return with_commas([others, Plural("{count:,} not converted", "{count:,} not converted", count)])


def is_mere_copy(rows: list[BatchRow]) -> bool:
    """Whether the two trees have the same bytes, so that their audit shows nothing about a conversion."""
    passed = [row.verified for row in rows if row.verified.verdict is FileResult.PASSED]
    return bool(passed) and all(each.sha256 == each.against_sha256 for each in passed)


class Batch:
    """Its `rows` grow while it runs. `to` is the format that it converts to; without one, it audits."""

    def __init__(self, drops: list[Drop], source: Path, converted: Path, reading: ReadOptions, to: str | None) -> None:
        self.source, self.converted, self.to = source, converted, to
        self.rows: list[BatchRow] = []
        self.total, self.progress = 0, 0.0
        self.failure: list[Text] = []  # why it could not be done at all
        self._drops, self._reading, self._is_stopped = drops, reading, False
        # The thread puts some messages into words, so it needs the audience.
        self._thread = threading.Thread(target=contextvars.copy_context().run, args=(self._run,), daemon=True)
        self._thread.start()

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    def stop(self) -> None:
        self._is_stopped = True
        self._thread.join()

    def has(self, path: Path | None) -> bool:
        return path is not None and (path.is_relative_to(self.source) or path.is_relative_to(self.converted))

    def name_of(self, path: str | Path | None) -> str:
        """A file's name as the user knows it, with the folders that were dropped."""
        for folder in (*(drop.folder for drop in self._drops), self.converted.parent):
            if path and Path(path).is_relative_to(folder):
                return "/".join(Path(path).relative_to(folder).parts)
        return str(path or "")

    def record(self) -> bytes:
        """What `verify --against --format json` gives for the two trees."""
        records = [row.verified.as_record(is_audit=True) for row in self.rows]
        for record in records:
            record |= {side: self.name_of(record[side]) or None for side in ("file", "against")}
        return json.dumps(records, indent=2).encode() + b"\n"

    def write_zip(self, target: Path) -> None:
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in filter(None, (row.verified.pair.converted for row in self.rows)):
                archive.write(file, Path(file).relative_to(self.converted).as_posix())
            archive.writestr(RECORD, self.record())

    def _run(self) -> None:
        try:
            for name, reason, _ in (refused for drop in self._drops for refused in drop.refused):
                pair = FilePair(None, None)
                self.rows.append(BatchRow(VerifiedPair(pair, name, error=[labelled(name, reason)])))
            if self.to:
                tasks = list(self._conversions(self.to))
                self._run_all(partial(_convert, self._reading, self.to), tasks, [task.pair for task in tasks])
            else:
                pairs = pair_files([str(self.source)], str(self.converted), has_map=bool(self._reading.map_text))
                self._run_all(partial(_audit, self._reading), pairs, pairs)
        except KeyboardInterrupt:  # from `_report_progress`
            self.failure = [Message("the batch was stopped")]
        except Exception as error:
            self.failure = explain_error(error)

    def _conversions(self, to: str) -> Iterator["_Conversion"]:
        has_map = bool(self._reading.map_text)
        inputs = list_inputs([str(self.source)], leaving_out=None, takes_sheets=True, has_map=has_map)
        targets = OutputFolder(inputs, self.converted, to, has_map=has_map).targets(inputs.files, force=False)
        for file, (target, refusal) in targets.items():
            yield _Conversion(FilePair(file, str(target)), refusal)
        for skipped in inputs.skipped:
            yield _Conversion(FilePair(skipped.file, None, skipped.reason))

    def _run_all(
        self, job: Callable[[TaskT, Progress], BatchRow], tasks: Sequence[TaskT], pairs: list[FilePair]
    ) -> None:
        self.total = len(self.rows) + len(tasks)
        files = ["" if pair.skip_reason else pair.source or "" for pair in pairs]
        with closing(run_all(job, tasks, files, self._report_progress)) as rows:
            for row in rows:
                self.rows.append(row)

    def _report_progress(self, part: float) -> None:
        if self._is_stopped:
            raise KeyboardInterrupt  # no job takes this for a fault of its file
        self.progress = part


class _Conversion(NamedTuple):
    pair: FilePair
    refusal: Text = ""  # the reason not to write it, if there is one


def _audit(reading: ReadOptions, pair: FilePair, on_progress: Progress) -> BatchRow:
    return BatchRow(audit_pair(reading, pair, on_progress))


def _convert(reading: ReadOptions, to: str, task: _Conversion, on_progress: Progress) -> BatchRow:
    """Convert a file, and audit the result. Each counts as half of the job."""
    source, target, _ = task.pair
    if not (source and target):
        return _audit(reading, task.pair, on_progress)
    counts, error = Counter[str](), [task.refusal] if task.refusal else []

    def count(found: Finding) -> None:
        counts[found.severity] += 1

    if not error:
        try:
            convert_input(
                source,
                target,
                reading,
                WriteOptions(to),
                count,
                syncs_new_file=False,
                on_progress=lambda part: on_progress(part / 2),
            )
        except Exception as cause:  # a file that cannot be done must not stop the others
            error = explain_error(cause, source)
    verified = audit_pair(
        reading, FilePair(source, None if error else target), lambda part: on_progress(0.5 + part / 2)
    )
    verified.error = error or verified.error
    return BatchRow(verified, None if error else counts)
