"""The commands that hand out the spec: `explain`, `template` and `schema`."""

from pathlib import Path
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import Status
from converter.formats.common.context import Writing
from converter.formats.registry import SHEET_FORMATS, output_format, require_fitting_name, write_stream
from converter.jobs.output import open_output
from converter.model.document import Stream, numbered
from converter.model.errors import EnoticeError
from converter.model.finding import listed
from converter.report.terminal import plain
from converter.spec.notice_types import COVERED_TYPES


def explain(
    topic: Annotated[
        str | None, typer.Argument(metavar="[TOPIC]", help="Such as GT1, t_plan_entry or missing-key.")
    ] = None,
) -> Status:
    """Explain a notice type, a key or a finding code. Without a topic, list them."""
    from converter.report import reference

    console.out(map(plain, reference.explain(topic).split("\n")))
    return Status.DONE


def template(
    type_name: Annotated[str, typer.Argument(metavar="TYPE", help=listed(COVERED_TYPES))],
    article: options.Article = None,
    output: options.Out = None,
    to: options.To = None,
    force: options.Overwrite = False,
) -> Status:
    """Write a skeleton to fill in: as text, XML or JSON, or as a sheet with a column for each key."""
    from converter.spec.skeleton import skeleton, type_and_article

    spec, article = type_and_article(type_name, article, "template")
    options.require_new(output, force=force)
    format_name = output_format(to, output) or "text"
    with console.target(output) as target, open_output(target) as out:
        if format_name in SHEET_FORMATS:
            from converter.formats.sheets.writing.template import write_template

            write_template(spec, article, out, is_csv=format_name == "csv")
        else:
            write_stream(format_name, Stream(numbered(skeleton(spec, article))), out, Writing())
            console.say(f"Remove the keys that you leave empty. `enotice explain {spec.name}` says which are needed.")
    return Status.DONE


def schema(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="ge06.xsd, ge06-1.1.xsd or ge06.schema.json.")
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="PATH", help="The folder for all three, or the file for one."),
    ] = None,
) -> Status:
    """Write the three schemas to a folder (by default the current one), or the one that is named."""
    from converter.schema.published import SCHEMAS

    if name is not None and name not in SCHEMAS:
        raise EnoticeError(f"the schemas are {listed(list(SCHEMAS), 'and')}; -o names a folder for all three")
    in_folder = name is None or (output is not None and Path(output).is_dir())
    for each in SCHEMAS if name is None else [name]:
        path = str(Path(output or "", each)) if in_folder else output
        require_fitting_name(path or "", "a schema", f"name it {each}")
        with console.target(path) as target, open_output(target) as out:
            out.write(SCHEMAS[each]().encode())
        if in_folder:
            console.say(f"Wrote {path}")
    return Status.DONE
