from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Annotated, Any

import typer

from converter.cli import console, options
from converter.cli.options import PrintFormat, Status
from converter.cli.outcome import CHECK_RESULTS, Outcome, closing_table
from converter.compare.results import Route
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import open_source
from converter.jobs.inputs import SkippedFile, find_inputs
from converter.jobs.mirroring import FilePair, pair_files
from converter.jobs.parallel import Progress, run_all
from converter.jobs.paths import is_file
from converter.model.errors import EnoticeError
from converter.report.terminal import Line, plain, table

_VERDICTS = {
    "identical": "identical bytes",
    "same-data": "same data",
    "bytes-differ": "FAILED: the data is the same, but the bytes differ",
    "data-differs": "FAILED: the data differs",
    "refused": "FAILED: refused",
}


@dataclass(eq=False, repr=False)
class VerifiedPair:
    pair: FilePair
    outcome: Outcome
    sha256: str | None = None
    against_sha256: str | None = None
    routes: tuple[Route, ...] = ()

    @property
    def verdict(self) -> str:
        return self.outcome.result or CHECK_RESULTS[self.outcome.status]


def verify(
    inputs: options.InputNames,
    against: Annotated[
        str | None, typer.Option(metavar="CONVERTED", help="Audit this file or folder, which was made from the input.")
    ] = None,
    printed: options.Printed = PrintFormat.TEXT,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Prove that files survive conversion: text by way of XML and of JSON, those by way of text.

    With --against, prove it of a conversion that has been done, from the files on disk.
    """
    reading = options.read_options(encoding, map_file)
    if against is not None:
        results = _run(pair_files(inputs, against, has_map=map_file is not None), reading, is_audit=True)
        _show(results, printed, is_audit=True)
        if printed is PrintFormat.TEXT and (len(results) > 1 or not results[0].routes):
            console.out(_audit_table(results))
    else:
        found = find_inputs(inputs, takes_sheets=False)
        results = _run([FilePair(file, None) for file in found.files], reading, is_audit=False)
        _show(results, printed, is_audit=False)
        if printed is PrintFormat.JSON:
            console.name_skipped(found.worth_naming)
        elif not found.is_one_file:
            outcomes = [result.outcome for result in results]
            console.out(closing_table(outcomes, CHECK_RESULTS, found.worth_naming, with_findings=False))
    return max(result.outcome.status for result in results)


def _run(pairs: list[FilePair], reading: ReadOptions, *, is_audit: bool) -> list[VerifiedPair]:
    files = ["" if pair.skipped_as else pair.source or "" for pair in pairs]
    with console.progress("Verifying", files) as on_progress:
        return list(
            run_all(audit_pair if is_audit else verify_file, [(pair, reading) for pair in pairs], files, on_progress)
        )


def verify_file(task: tuple[FilePair, ReadOptions], on_progress: Progress) -> VerifiedPair:
    from converter.compare.verify import audit, sha256, verify_source

    pair, reading = task
    result = VerifiedPair(pair, Outcome(pair.source or ""))
    with result.outcome.catching_errors(), open_source(result.outcome.file, on_progress) as source:
        try:
            if pair.converted is None:
                found = verify_source(source, reading)
            else:
                with open_source(pair.converted) as converted:
                    found = audit(source, converted, reading)
        except Exception:  # the record names the files that cannot be read, too
            result.sha256, result.against_sha256 = sha256(source), _digest_if_readable(pair.converted)
            raise
        outcome = Outcome(source.name, Status.DONE if found.passed else Status.NO, found.notices)
        return VerifiedPair(pair, outcome, found.sha256, found.against_sha256, found.routes)
    return result


def audit_pair(task: tuple[FilePair, ReadOptions], on_progress: Progress) -> VerifiedPair:
    source, converted, skipped_as = pair = task[0]
    if source and converted:
        return verify_file(task, on_progress)
    if skipped_as or not source:
        outcome = Outcome(source or "", result="skipped" if skipped_as else "unexpected")
    else:
        outcome = Outcome(source, Status.NO, result="MISSING")
    if not skipped_as:
        with outcome.catching_errors(), open_source(source or converted or ""):
            pass  # only to fail a folder that cannot be listed, whose files nobody has seen
    return VerifiedPair(pair, outcome, _digest_if_readable(source), _digest_if_readable(converted))


def _digest_if_readable(file: str | None) -> str | None:
    from converter.compare.verify import sha256

    if file and is_file(file):
        with suppress(EnoticeError), open_source(file) as source:
            return sha256(source)
    return None


def _show(results: list[VerifiedPair], printed: PrintFormat, *, is_audit: bool) -> None:
    array = console.JsonArray() if printed is PrintFormat.JSON else None
    for result in results:
        if array:
            array.add(_audit_record(result) if is_audit else _record(result))
        else:
            name = result.outcome.file + (f" against {result.pair.converted}" if is_audit else "")
            console.out(_route_line(name, route) for route in result.routes)
        console.fail(result.outcome.error)
    if array:
        array.close()
        skipped = (result.pair for result in results if result.pair.skipped_as)
        console.name_skipped(SkippedFile(pair.source or pair.converted or "", pair.skipped_as) for pair in skipped)


def _record(result: VerifiedPair) -> dict[str, Any]:
    return {
        "file": result.outcome.file or None,
        "sha256": result.sha256,
        "notices": result.outcome.notices if result.routes else None,
        "routes": [asdict(route) for route in result.routes],
        "verdict": result.verdict.lower(),
        "error": " ".join(map(str, result.outcome.error)) or result.pair.skipped_as or None,
    }


def _audit_record(result: VerifiedPair) -> dict[str, Any]:
    return _record(result) | {"against": result.pair.converted, "against_sha256": result.against_sha256}


def _audit_table(results: list[VerifiedPair]) -> Iterator[Line]:
    rows: list[list[str | int]] = [
        [
            each.pair.source or "-",
            each.pair.converted or "-",
            each.outcome.notices if each.routes else "-",
            each.verdict + (f": {each.pair.skipped_as}" if each.pair.skipped_as else ""),
        ]
        for each in results
    ]
    yield []
    yield from table(["Source", "Converted", "Notices", "Result"], rows)
    totals = Counter(each.verdict.lower() for each in results)
    yield plain(", ".join(f"{count:,} {verdict}" for verdict, count in totals.items()), "bold")


def _route_line(file: str, route: Route) -> Line:
    details = "".join([f", first at line {route.line}"] * bool(route.line) + [f": {route.detail}"] * bool(route.detail))
    return [
        *plain(f"{file}: {route.route}: "),
        (_VERDICTS[route.verdict], "green" if route.passed else "bold red"),
        *plain(details),
    ]
