"""The command `diff`."""

from dataclasses import asdict
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import PrintFormat, Status
from converter.formats.common.context import Reading
from converter.formats.encodings.source import open_source
from converter.formats.registry import read_stream
from converter.jobs.checking import with_file_name
from converter.model.finding import Finding
from converter.model.messages import Message
from converter.report.terminal import one_line, plain
from converter.spec.codes import is_loss


@options.command(
    Message("Say what differs in meaning. Layout, spelling and the order of keys and notices do not count.")
)
def diff(
    old: Annotated[str, typer.Argument(metavar="OLD"), Message("A file in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW"), Message("Another, in the same format or not.")],
    printed: options.Printed = PrintFormat.TEXT,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    from converter.compare.diff import compare_files

    options.require_one_standard_input(old, new)
    reading = options.read_options(encoding, map_file)
    array = console.JsonArray() if printed is PrintFormat.JSON else None
    status = Status.DONE

    def say_if_unread(found: Finding) -> None:
        """What was not read was not compared either."""
        nonlocal status
        if is_loss(found) or found.code == "suspect-encoding":
            console.say(one_line(found))
        if is_loss(found) and found.severity == "error":
            status = Status.NO

    with open_source(old) as before, open_source(new) as after:
        streams = (
            read_stream(Reading(each, reading, with_file_name(each.name, say_if_unread, reading)))[1]
            for each in (before, after)
        )
        for difference in compare_files(*(stream.sections for stream in streams)):
            status = Status.NO
            if array:
                array.add(asdict(difference))
            else:
                console.out([plain(str(difference))])
    if array:
        array.close()
    return status
