"""`enotice map`."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from converter.cli import console, language, options
from converter.cli.options import Status
from converter.formats.common.context import Reading
from converter.formats.detect import detect
from converter.formats.encodings.source import open_source
from converter.formats.registry import FORMATS, SHEET_FORMATS, require_fitting_name
from converter.jobs.output import open_output, require_apart
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.messages import Message, Plural, all_of, one_of
from converter.report.terminal import one_line
from converter.spec.notice_types import COVERED_TYPES
from converter.spec.skeleton import type_and_article


@options.command(
    Message("Draft the map that turns a station list into notices."),
    Message("Each guess comes with a sample cell and what it becomes. What is uncertain is commented out."),
)
def map(
    sheet: Annotated[str, typer.Argument(metavar="SHEET"), Message("A station list, as CSV or a workbook.")],
    type_name: Annotated[str, typer.Option("--type", metavar="TYPE"), one_of(COVERED_TYPES)],
    article: options.Article = None,
    output: options.Out = None,
    encoding: options.Encoding = None,
    force: options.Overwrite = False,
) -> Status:
    from converter.formats.sheets.drafting.draft import draft_map

    spec, article = type_and_article(type_name, article, "map")
    if output:
        require_apart(output, [sheet], force=force)
        unfit = [each.extension for each in FORMATS.values()]
        require_fitting_name(output, Message("a map"), Message("name it .toml"), also_unfit=unfit)
    options.require_new(output, force=force)
    with open_source(sheet) as source, language.with_all_accents():
        if (kind := detect(source, has_map=True)) not in SHEET_FORMATS:
            raise EnoticeError(
                Message("{file} is no sheet; it holds notices as {format}, which need no map", file=sheet, format=kind)
            )
        drafted = draft_map(Reading(source, options.read_options(encoding), partial(_show, source.name)), spec, article)
    with console.target(output) as target, open_output(target) as out:
        out.write(drafted.text.encode())
    console.say(
        Plural(
            "{count:,} key found, and {doubtful} more commented out as uncertain.",
            "{count:,} keys found, and {doubtful} more commented out as uncertain.",
            drafted.sure,
            doubtful=drafted.doubtful,
        ),
        Message("Still needed: {keys}.", keys=all_of(drafted.needed)) if drafted.needed else "",
    )
    return Status.DONE


def _show(file: str, found: Finding) -> None:
    console.say(one_line(replace(found, file=file)))
