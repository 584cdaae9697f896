"""`enotice verify`: round trips, and with --against the audit of a conversion."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import PrintFormat, Status
from converter.cli.outcome import CHECK_RESULTS, Outcome, closing_table
from converter.compare.results import Route
from converter.formats.common.context import ReadOptions
from converter.jobs.auditing import VerifiedPair, audit_pair, verify_pair
from converter.jobs.inputs import SkippedFile, find_inputs
from converter.jobs.mirroring import FilePair, pair_files
from converter.jobs.parallel import run_all
from converter.jobs.results import AUDIT_FAULTS, RESULT_LABELS, FileResult, count_results
from converter.model.messages import COLON, Homonym, Message, Text, labelled
from converter.report.terminal import Line, plain, table

_VERDICT_LABELS = {
    "identical": Message("identical bytes"),
    "same-data": Message("same data"),
    "bytes-differ": Message("FAILED: the data is the same, but the bytes differ"),
    "data-differs": Message("FAILED: the data differs"),
    "refused": Message("FAILED: refused"),
}
_STATUSES = dict.fromkeys(AUDIT_FAULTS, Status.NO) | {FileResult.UNREADABLE: Status.CANNOT}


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
            outcomes = list(map(_as_outcome, results))
            console.out(closing_table(outcomes, CHECK_RESULTS, found.worth_naming, with_findings=False))
    return max(_as_outcome(result).status for result in results)


def _run(pairs: list[FilePair], reading: ReadOptions, *, is_audit: bool) -> list[VerifiedPair]:
    job = partial(audit_pair if is_audit else verify_pair, reading)
    files = ["" if pair.skip_reason else pair.source or "" for pair in pairs]
    with console.progress(Message("Verifying"), files) as on_progress:
        return list(run_all(job, pairs, files, on_progress))


def _as_outcome(result: VerifiedPair) -> Outcome:
    return Outcome(result.file, _STATUSES.get(result.verdict, Status.DONE), result.notices, result.error)


def _show(results: list[VerifiedPair], printed: PrintFormat, *, is_audit: bool) -> None:
    array = console.JsonArray() if printed is PrintFormat.JSON else None
    for result in results:
        if array:
            array.add(result.as_record(is_audit=is_audit))
        else:
            name: Text = result.file
            if result.pair.converted:
                name = Message("{source} against {converted}", source=name, converted=result.pair.converted)
            console.out(_route_line(name, route) for route in result.routes)
        console.fail(result.error)
    if array:
        array.close()
        skipped = (result.pair for result in results if result.pair.skip_reason)
        console.name_skipped(SkippedFile(pair.source or pair.converted or "", pair.skip_reason) for pair in skipped)


def _audit_table(results: list[VerifiedPair]) -> Iterator[Line]:
    rows: list[list[Text | int]] = [
        [
            each.pair.source or "-",
            each.pair.converted or "-",
            each.notices if each.routes else "-",
            labelled(RESULT_LABELS[each.verdict], each.pair.skip_reason),
        ]
        for each in results
    ]
    yield []
    yield from table([Homonym("a file", "Source"), Message("Converted"), Message("Notices"), Message("Result")], rows)
    yield plain(count_results(each.verdict for each in results), "bold")


def _route_line(files: Text, route: Route) -> Line:
    line = plain(f"{files}{COLON}{route.route}{COLON}")
    line += plain(_VERDICT_LABELS[route.verdict], "green" if route.passed else console.ERROR_STYLE)
    if route.line:
        place = Message("first at line {number}", number=route.line)
        line += plain(f", {place}")
    if route.detail:
        line += plain(f"{COLON}{route.detail}")
    return line
