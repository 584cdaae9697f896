"""`enotice map`."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import Status
from converter.formats.common.context import Reading
from converter.formats.detect import detect
from converter.formats.encodings.source import open_source
from converter.formats.registry import FORMATS, SHEET_FORMATS, require_fitting_name
from converter.jobs.output import open_output, require_apart
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, counted, listed
from converter.report.terminal import one_line
from converter.spec.notice_types import COVERED_TYPES
from converter.spec.skeleton import type_and_article


def map(
    sheet: Annotated[str, typer.Argument(metavar="SHEET", help="A station list, as CSV or a workbook.")],
    type_name: Annotated[str, typer.Option("--type", metavar="TYPE", help=f"{listed(COVERED_TYPES)}.")],
    article: options.Article = None,
    output: options.Out = None,
    encoding: options.Encoding = None,
    force: options.Overwrite = False,
) -> Status:
    """Draft the map that turns a station list into notices.

    Each guess comes with a sample cell and what it becomes. What is uncertain is commented out.
    """
    from converter.formats.sheets.drafting.map_text import draft_map

    spec, article = type_and_article(type_name, article, "map")
    if output:
        require_apart(output, [sheet], force=force)
        require_fitting_name(output, "a map", "name it .toml", also_unfit=[each.extension for each in FORMATS.values()])
    options.require_new(output, force=force)
    with open_source(sheet) as source:
        if (kind := detect(source, has_map=True)) not in SHEET_FORMATS:
            raise EnoticeError(f"{sheet} is no sheet; it holds notices as {kind}, which need no map")
        drafted = draft_map(Reading(source, options.read_options(encoding), partial(_show, source.name)), spec, article)
    with console.target(output) as target, open_output(target) as out:
        out.write(drafted.text.encode())
    needed = f" Still needed: {listed(drafted.needed, 'and')}." if drafted.needed else ""
    console.say(
        f"{counted(drafted.sure, 'key')} found, and {drafted.doubtful} more commented out as uncertain.{needed}"
    )
    return Status.DONE


def _show(file: str, found: Finding) -> None:
    console.say(one_line(replace(found, file=file)))
