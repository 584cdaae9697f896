"""`enotice verify`: round trips, and with --against the audit of a conversion."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial
from typing import Annotated, Any

import typer

from converter.cli import console, options
from converter.cli.options import PrintFormat, Status
from converter.cli.outcome import CHECK_RESULTS, RESULT_LABELS, FileResult, Outcome, closing_table, count_results
from converter.compare.results import Route
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import open_source
from converter.jobs.inputs import SkippedFile, find_inputs
from converter.jobs.mirroring import FilePair, pair_files
from converter.jobs.parallel import Progress, run_all
from converter.jobs.paths import is_file
from converter.model.errors import EnoticeError
from converter.model.messages import Message, Text, labelled
from converter.report.terminal import Line, plain, table

_VERDICT_LABELS = {
    "identical": Message("identical bytes"),
    "same-data": Message("same data"),
    "bytes-differ": Message("FAILED: the data is the same, but the bytes differ"),
    "data-differs": Message("FAILED: the data differs"),
    "refused": Message("FAILED: refused"),
}


@dataclass(eq=False, repr=False)
class VerifiedPair:
    pair: FilePair
    outcome: Outcome
    sha256: str | None = None
    against_sha256: str | None = None
    routes: tuple[Route, ...] = ()

    @property
    def verdict(self) -> FileResult:
        return self.outcome.result or CHECK_RESULTS[self.outcome.status]


@options.command(
    Message("Prove that files survive conversion: text by way of XML and of JSON, those by way of text."),
    Message("With --against, prove it of a conversion that has been done, from the files on disk."),
)
def verify(
    inputs: options.InputNames,
    against: Annotated[
        str | None,
        typer.Option(metavar="CONVERTED"),
        Message("Audit this file or folder, which was made from the input."),
    ] = None,
    printed: options.Printed = PrintFormat.TEXT,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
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
    job = partial(_audit_pair if is_audit else _verify_pair, reading)
    files = ["" if pair.skip_reason else pair.source or "" for pair in pairs]
    with console.progress(Message("Verifying"), files) as on_progress:
        return list(run_all(job, pairs, files, on_progress))


def _verify_pair(reading: ReadOptions, pair: FilePair, on_progress: Progress) -> VerifiedPair:
    from converter.compare.verify import audit, sha256, verify_source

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


def _audit_pair(reading: ReadOptions, pair: FilePair, on_progress: Progress) -> VerifiedPair:
    source, converted, skip_reason = pair
    if source and converted:
        return _verify_pair(reading, pair, on_progress)
    if skip_reason:
        outcome = Outcome(source or "", result=FileResult.SKIPPED)
    elif source:
        outcome = Outcome(source, Status.NO, result=FileResult.MISSING)
    else:
        outcome = Outcome("", result=FileResult.UNEXPECTED)
    if not skip_reason:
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
            against = {"against": result.pair.converted, "against_sha256": result.against_sha256} if is_audit else {}
            array.add(_as_json(result) | against)
        else:
            name: Text = result.outcome.file
            if result.pair.converted:
                name = Message("{source} against {converted}", source=name, converted=result.pair.converted)
            console.out(_route_line(name, route) for route in result.routes)
        console.fail(result.outcome.error)
    if array:
        array.close()
        skipped = (result.pair for result in results if result.pair.skip_reason)
        console.name_skipped(SkippedFile(pair.source or pair.converted or "", pair.skip_reason) for pair in skipped)


def _as_json(result: VerifiedPair) -> dict[str, Any]:
    return {
        "file": result.outcome.file or None,
        "sha256": result.sha256,
        "notices": result.outcome.notices if result.routes else None,
        "routes": [asdict(route) for route in result.routes],
        "verdict": result.verdict.value,
        "error": " ".join(map(str, result.outcome.error)) or str(result.pair.skip_reason) or None,
    }


def _audit_table(results: list[VerifiedPair]) -> Iterator[Line]:
    rows: list[list[Text | int]] = [
        [
            each.pair.source or "-",
            each.pair.converted or "-",
            each.outcome.notices if each.routes else "-",
            labelled(RESULT_LABELS[each.verdict], each.pair.skip_reason),
        ]
        for each in results
    ]
    yield []
    yield from table([Message("Source"), Message("Converted"), Message("Notices"), Message("Result")], rows)
    yield plain(count_results(each.verdict for each in results), "bold")


def _route_line(files: Text, route: Route) -> Line:
    line = plain(f"{files}: {route.route}: ")
    line += plain(_VERDICT_LABELS[route.verdict], "green" if route.passed else console.ERROR_STYLE)
    if route.line:
        place = Message("first at line {number}", number=route.line)
        line += plain(f", {place}")
    if route.detail:
        line += plain(f": {route.detail}")
    return line
