"""The command `contours`."""

from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import Status
from converter.formats.common.context import ignore
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import output_format
from converter.jobs.checking import with_file_name
from converter.jobs.contours import Contour, make_document
from converter.jobs.conversion import WriteOptions, write
from converter.jobs.output import STANDARD_OUTPUT, open_output
from converter.jobs.paths import file_identity
from converter.model.document import Stream
from converter.model.errors import WriteError
from converter.model.messages import Message, Plural, Text, sentences
from converter.report.terminal import ALWAYS_LISTED, Tally, in_brief, list_or_count, summary, table

_LISTED = (*ALWAYS_LISTED, "thinned", "contour-hole")


@options.command(
    Message("Write a contour for each outer ring of a GeoJSON, KML or KMZ file, or for a table of points."),
    Message("A ring with too many points is thinned, and the greatest deviation is given."),
)
def contours(
    shapes: Annotated[
        str, typer.Argument(metavar="SHAPES"), Message("GeoJSON, KML, KMZ, or points in a CSV file or workbook.")
    ],
    adm: Annotated[str, typer.Option(metavar="SYMBOL"), Message("The notifying administration, such as AUT.")],
    area: Annotated[str, typer.Option(metavar="SYMBOL"), Message("The geographical area in which the contours lie.")],
    first_id: Annotated[int, typer.Option(metavar="N"), Message("The number of the first contour; the others follow.")],
    output: options.Out = None,
    to: options.To = None,
    force: options.Overwrite = False,
) -> Status:
    writing = WriteOptions(output_format(to, output))
    if output and output != STANDARD_OUTPUT:
        # The contours cannot give the shapes back, so not even --force writes over them.
        if shapes != STANDARD_INPUT and file_identity(output) == file_identity(shapes):
            raise WriteError(sentences(Message("{file} is also an input", file=output), Message("choose another name")))
        options.require_new(output, force=force)
    tally = Tally()
    report = list_or_count(tally, console.say, _LISTED)
    with open_source(shapes) as source:
        document, made = make_document(source, adm, area, first_id, report)
    console.err(in_brief(tally))
    if tally.counts["error"]:
        console.say(Message("{totals}: nothing is written.", totals=summary(tally.counts)))
        return Status.NO
    with console.target(output) as target, open_output(target) as out:
        report_about_output = with_file_name(output or "<stdout>", report)
        write(Stream(iter(document.sections)), out, writing, report_about_output, ignore, default="text")
    _show_contours(made)
    verdict = Plural(
        "{count:,} contour is written, {findings}.", "{count:,} contours are written, {findings}.", len(made)
    )
    console.say(verdict.with_arguments(findings=summary(tally.counts)))
    return Status.DONE


def _show_contours(made: list[Contour]) -> None:
    """The user needs each shape's number, to name it in an allotment."""
    rows: list[list[Text | int]] = [
        [each.notice["t_contour_id"], len(each.notice.sections), each.label] for each in made
    ]
    console.err(table([Message("Contour"), Message("Points"), Message("Shape")], rows))
