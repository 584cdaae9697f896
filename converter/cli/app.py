import os
import signal
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, ParamSpec

import typer

from converter.cli import console
from converter.cli.compare import diff, verify
from converter.cli.convert import convert
from converter.cli.options import Status
from converter.cli.outcome import explained
from converter.cli.reference import explain, schema, template
from converter.cli.regroup import merge, split
from converter.cli.report import report
from converter.cli.validate import validate
from converter.version import __version__

P = ParamSpec("P")

COMMANDS: dict[str, Callable[..., Status]] = {
    command.__name__: command
    for command in (convert, validate, verify, diff, merge, split, report, template, explain, schema)
}
_INTERRUPTED = 130  # as shells report Ctrl-C


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # shapely loads numpy, whose threads reserve memory for nothing
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a polite kill tidies up as Ctrl-C does
    console.prepare()
    run(sys.argv[1:])


def run(arguments: list[str]) -> None:
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_enotice)
    # Typer inspects every command that it is given, so a call gets only its own.
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        app.command(name)(_with_exit_status(COMMANDS[name]))
    # Passing the arguments keeps typer from expanding patterns on Windows, which would lose the tree to mirror.
    app(arguments, prog_name="enotice", help_option_names=["-h", "--help"])


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"enotice {__version__}")
        raise typer.Exit


def _enotice(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Convert, validate and compare ITU notice files for the GE06 Agreement, without losing a byte.

    Exit status: 0 done; 1 the answer is no; 2 the job could not be done.
    """


def _with_exit_status(command: Callable[P, Status]) -> Callable[P, None]:
    @wraps(command)
    def guarded(*arguments: P.args, **options: P.kwargs) -> None:
        status: int = Status.CANNOT
        try:
            status = command(*arguments, **options)
        except KeyboardInterrupt:
            console.fail(["interrupted; no file is left half written"])
            status = _INTERRUPTED
        except Exception as error:
            console.fail(explained(error))
        raise typer.Exit(int(status))

    return guarded
