from dataclasses import asdict
from typing import Annotated

import typer

from converter.cli import console, options
from converter.cli.options import PrintFormat, Status
from converter.formats.common.context import Reading
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import read_stream
from converter.jobs.checking import with_file_name
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.report.terminal import one_line, plain
from converter.spec.codes import is_loss


def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A file in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Another, in the same format or not.")],
    printed: options.Printed = PrintFormat.TEXT,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    """Say what differs in meaning. Layout, spelling and the order of keys and notices do not count."""
    from converter.compare.diff import differences

    if old == new == STANDARD_INPUT:
        raise EnoticeError("only one of the two files can be standard input")
    reading = options.read_options(encoding, map_file)
    array = console.JsonArray() if printed is PrintFormat.JSON else None
    status = Status.DONE

    def say_if_unread(found: Finding) -> None:
        """What was not read was not compared either."""
        nonlocal status
        if is_loss(found) or found.code == "suspect-encoding":
            console.say(one_line(found))
            status = Status.NO if is_loss(found) and found.severity == "error" else status

    with open_source(old) as before, open_source(new) as after:
        streams = (
            read_stream(Reading(each, reading, with_file_name(each.name, say_if_unread, reading)))[1]
            for each in (before, after)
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
