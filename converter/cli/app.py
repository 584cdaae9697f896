import gc
import os
import signal
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, ParamSpec

import typer

from converter.cli import console
from converter.cli.options import Status
from converter.cli.outcome import explain_error
from converter.formats.encodings.source import with_home
from converter.version import __version__

P = ParamSpec("P")

_MODULES = {
    "open": "open",
    "convert": "convert",
    "validate": "validate",
    "verify": "verify",
    "diff": "diff",
    "changes": "changes",
    "merge": "regroup",
    "split": "regroup",
    "report": "report",
    "map": "map",
    "template": "reference",
    "explain": "reference",
    "schema": "reference",
}
_INTERRUPTED = 130  # as shells report Ctrl-C


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # shapely loads numpy, whose threads reserve memory for nothing
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a polite kill tidies up as Ctrl-C does
    console.prepare()
    gc.set_threshold(100_000)  # notices form no cycles, so collecting often finds nothing
    try:
        run(sys.argv[1:])
    finally:
        gc.freeze()  # spares the interpreter a last walk through all that it has imported


def launch() -> None:
    """`enotice-open`, for a double click; files that are dropped on it are opened."""
    sys.argv.insert(1, "open")
    main()


def run(arguments: list[str]) -> None:
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_enotice)
    # Importing and inspecting all the commands takes longer than converting a small file, so a call gets only its own.
    for name in arguments[:1] if arguments and arguments[0] in _MODULES else _MODULES:
        command = getattr(import_module(f"converter.cli.{_MODULES[name]}"), name)
        app.command(name, short_help=(command.__doc__ or "").partition("\n")[0])(_with_exit_status(command))
    # Passing the arguments keeps typer from expanding patterns on Windows, which would lose the tree to mirror.
    app(list(map(_with_home, arguments)), prog_name="enotice", help_option_names=["-h", "--help"])


def _with_home(argument: str) -> str:
    option, mark, value = argument.partition("=")
    return option + mark + with_home(value) if option.startswith("--") else with_home(argument)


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
            console.fail(explain_error(error))
        raise typer.Exit(int(status))

    return guarded
