"""Verifying one of many files, or auditing it against its conversion; and the record of that."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any

from converter.compare.results import Route
from converter.compare.verify import audit, sha256, verify_source
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import open_source
from converter.jobs.mirroring import FilePair
from converter.jobs.parallel import Progress
from converter.jobs.paths import is_file
from converter.jobs.results import FileResult
from converter.model.errors import EnoticeError, explain_error
from converter.model.messages import Text


@dataclass(eq=False, repr=False)
class VerifiedPair:
    pair: FilePair
    file: str  # the source's name; empty if there is none
    verdict: FileResult = FileResult.UNREADABLE
    notices: int = 0
    error: list[Text] = field(default_factory=list)
    sha256: str | None = None
    against_sha256: str | None = None
    routes: tuple[Route, ...] = ()

    def as_record(self, *, is_audit: bool) -> dict[str, Any]:
        """As `verify --format json` gives it."""
        record = {
            "file": self.file or None,
            "sha256": self.sha256,
            "notices": self.notices if self.routes else None,
            "routes": [asdict(route) for route in self.routes],
            "verdict": self.verdict.value,
            "error": " ".join(map(str, self.error)) or str(self.pair.skip_reason) or None,
        }
        return record | {"against": self.pair.converted, "against_sha256": self.against_sha256} if is_audit else record


def verify_pair(reading: ReadOptions, pair: FilePair, on_progress: Progress) -> VerifiedPair:
    """Audit the conversion; or, if the pair has none, make the source's round trips."""
    result = VerifiedPair(pair, pair.source or "")
    try:
        with open_source(result.file, on_progress) as source:
            try:
                if pair.converted is None:
                    found = verify_source(source, reading)
                else:
                    with open_source(pair.converted) as converted:
                        found = audit(source, converted, reading)
            except Exception:  # the record names the files that cannot be read, too
                result.sha256, result.against_sha256 = sha256(source), _digest_if_readable(pair.converted)
                raise
    except Exception as error:  # a file that cannot be done must not stop the others
        result.error = explain_error(error, result.file)
        return result
    verdict = FileResult.PASSED if found.passed else FileResult.FAILED
    return VerifiedPair(pair, source.name, verdict, found.notices, [], found.sha256, found.against_sha256, found.routes)


def audit_pair(reading: ReadOptions, pair: FilePair, on_progress: Progress) -> VerifiedPair:
    """Like `verify_pair`, but either side may be missing, and that is then the verdict."""
    source, converted, skip_reason = pair
    if source and converted:
        return verify_pair(reading, pair, on_progress)
    result = VerifiedPair(pair, source or "", FileResult.SKIPPED)
    result.sha256, result.against_sha256 = _digest_if_readable(source), _digest_if_readable(converted)
    if not skip_reason:
        try:
            with open_source(source or converted or ""):  # fails a folder that cannot be listed
                result.verdict = FileResult.MISSING if source else FileResult.UNEXPECTED
        except Exception as error:
            result.verdict, result.error = FileResult.UNREADABLE, explain_error(error, result.file)
    return result


def _digest_if_readable(file: str | None) -> str | None:
    if file and is_file(file):
        with suppress(EnoticeError), open_source(file) as source:
            return sha256(source)
    return None
