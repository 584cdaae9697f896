"""The commands `verify` and `diff`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from converter.cli import console, options
from converter.cli.options import Status, Style
from converter.cli.outcome import CHECK_RESULTS, Outcome, closing_table
from converter.compare.verification import Route
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import read_stream
from converter.jobs.checking import naming
from converter.jobs.inputs import find_inputs
from converter.jobs.parallel import Progress, run_all
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.report.terminal import Line, one_line, plain

_VERDICTS = {
    "identical": "identical bytes",
    "same-data": "same data",
    "bytes-differ": "FAILED: the data is the same, but the bytes differ",
    "data-differs": "FAILED: the data differs",
    "refused": "FAILED: refused",
}

Verified = tuple[Outcome, str | None, tuple[Route, ...]]  # with the file's SHA-256


def verify(inputs: options.Inputs, printed: options.Printed = Style.TEXT, encoding: options.Encoding = None) -> Status:
    """Prove that files survive conversion: text by way of XML and of JSON, those by way of text."""
    reading = options.read_options(encoding)
    found = find_inputs(inputs, takes_sheets=False)
    with console.progress("Verifying", found.files) as on_progress:
        results = list(run_all(verify_file, [(file, reading) for file in found.files], found.files, on_progress))
    array = console.JsonArray() if printed is Style.JSON else None
    for outcome, digest, routes in results:
        if array:
            array.add(_record(outcome, digest, routes))
        else:
            console.out(_route_line(outcome.file, route) for route in routes)
        console.fail(outcome.error)
    outcomes = [outcome for outcome, _, _ in results]
    if array:
        array.close()
    elif not found.is_one_file:
        console.out(closing_table(outcomes, CHECK_RESULTS, found.skipped, with_findings=False))
    return max(outcome.status for outcome in outcomes)


def verify_file(task: tuple[str, ReadOptions], on_progress: Progress) -> Verified:
    from converter.compare.round_trip import sha256, verify_source

    file, reading = task
    outcome, digest = Outcome(file), None
    with outcome.attempt(), open_source(file, on_progress) as source:
        try:
            result = verify_source(source, reading)
        except Exception:
            digest = sha256(source)  # the record names a file that cannot be read, too
            raise
        status = Status.DONE if result.passed else Status.NO
        return Outcome(source.name, status, result.notices), result.sha256, result.routes
    return outcome, digest, ()


def _record(outcome: Outcome, digest: str | None, routes: tuple[Route, ...]) -> dict[str, Any]:
    return {
        "file": outcome.file,
        "sha256": digest,
        "notices": None if outcome.error else outcome.notices,
        "routes": [asdict(route) for route in routes],
        "verdict": CHECK_RESULTS[outcome.status].lower(),
        "error": " ".join(outcome.error) or None,
    }


def _route_line(file: str, route: Route) -> Line:
    details = "".join([f", first at line {route.line}"] * bool(route.line) + [f": {route.detail}"] * bool(route.detail))
    return [
        *plain(f"{file}: {route.route}: "),
        (_VERDICTS[route.verdict], "green" if route.passed else "bold red"),
        *plain(details),
    ]


def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A file in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Another, in the same format or not.")],
    printed: options.Printed = Style.TEXT,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Say what differs in meaning. Layout, spelling and the order of keys and notices do not count."""
    from converter.compare.pairing import differences

    if old == new == STANDARD_INPUT:
        raise EnoticeError("only one of the two files can be standard input")
    reading = options.read_options(encoding, map_file)
    array = console.JsonArray() if printed is Style.JSON else None
    status = Status.DONE
    with open_source(old) as before, open_source(new) as after:
        streams = (
            read_stream(Reading(each, reading, naming(each.name, _warn_if_unread)))[1] for each in (before, after)
        )
        for difference in differences(*(stream.sections for stream in streams)):
            status = Status.NO
            if array:
                array.add(asdict(difference))
            else:
                console.out([plain(str(difference))])
    if array:
        array.close()
    return status


def _warn_if_unread(found: Finding) -> None:
    """What was not read was not compared either."""
    if found.code in ("unknown-column", "left-out") and found.severity == "warning":
        console.say(one_line(found))
