"""What can become of each of many files, and how that is put into words."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum

from converter.model.messages import Homonym, Message, Plural, Text, with_commas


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


AUDIT_FAULTS = (FileResult.FAILED, FileResult.MISSING, FileResult.UNREADABLE)  # any of these fails an audit
RESULT_LABELS = {
    FileResult.PASSED: Message("passed"),
    FileResult.FAILED: Message("FAILED"),
    FileResult.UNREADABLE: Message("UNREADABLE"),
    FileResult.MISSING: Message("MISSING"),
    FileResult.UNEXPECTED: Message("unexpected"),
    FileResult.SKIPPED: Message("skipped"),
    FileResult.CONVERTED: Homonym("a file", "converted"),
    FileResult.NOT_WRITTEN: Message("not written for errors"),
    FileResult.UP_TO_DATE: Message("up to date"),
}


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
