"""The commands that hand out the spec: `explain`, `template` and `schema`."""

from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, language, options
from converter.cli.options import Status
from converter.formats.common.context import Writing
from converter.formats.registry import SHEET_FORMATS, output_format, require_fitting_name, write_stream
from converter.jobs.output import open_output
from converter.model.document import Stream, number_notices
from converter.model.errors import EnoticeError
from converter.model.messages import Message, all_of, one_of
from converter.report.terminal import plain
from converter.spec.notice_types import COVERED_TYPES


@options.command(Message("Explain a notice type, a key or a finding code. Without a topic, list them."))
def explain(
    topic: Annotated[
        str | None,
        typer.Argument(metavar="[TOPIC]"),
        Message("Such as {type}, t_plan_entry or missing-key.", type=COVERED_TYPES[0]),
    ] = None,
) -> Status:
    from converter.report import reference

    console.out(map(plain, reference.explain(topic).split("\n")))
    return Status.DONE


@options.command(
    Message("Write a skeleton to fill in: as text, XML or JSON, or as a sheet with a column for each key.")
)
def template(
    type_name: Annotated[str, typer.Argument(metavar="TYPE"), one_of(COVERED_TYPES)],
    article: options.Article = None,
    output: options.Out = None,
    to: options.To = None,
    force: options.Overwrite = False,
) -> Status:
    from converter.spec.skeleton import skeleton, type_and_article

    spec, article = type_and_article(type_name, article, "template")
    options.require_new(output, force=force)
    format_name = output_format(to, output) or "text"
    with console.target(output) as target, open_output(target) as out:
        if format_name in SHEET_FORMATS:
            from converter.formats.sheets.writing.template import write_template

            with language.with_all_accents():
                write_template(spec, article, out, is_csv=format_name == "csv")
        else:
            write_stream(format_name, Stream(number_notices(skeleton(spec, article))), out, Writing())
            console.say(
                Message(
                    "Remove the keys that you leave empty. `enotice explain {type}` says which are needed.",
                    type=spec.name,
                )
            )
    return Status.DONE


@options.command(Message("Write the three schemas to a folder (by default the current one), or the one that is named."))
def schema(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]"), Message("ge06.xsd, ge06-1.1.xsd or ge06.schema.json.")
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="PATH"),
        Message("The folder for all three, or the file for one."),
    ] = None,
) -> Status:
    from converter.schema.published import SCHEMAS

    if name is not None and name not in SCHEMAS:
        raise EnoticeError(Message("the schemas are {names}; -o names a folder for all three", names=all_of(SCHEMAS)))
    in_folder = name is None or (output is not None and Path(output).is_dir())
    names = list(SCHEMAS) if name is None else [name]
    for each in names:
        path = str(Path(output or "", each)) if in_folder else output
        require_fitting_name(path or "", Message("a schema"), Message("name it {file}", file=each))
        with console.target(path) as target, open_output(target) as out:
            out.write(SCHEMAS[each]().encode())
        if in_folder:
            console.say(Message("Wrote {file}", file=str(path)))
    return Status.DONE
