"""Starting up, and handing the commands to typer with their help in the reader's language."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, NoReturn, ParamSpec, get_args

import typer

from converter.cli import console, language, usage
from converter.cli.options import Status, Subcommand
from converter.formats.encodings.source import expand_home
from converter.model.errors import EnoticeError, explain_error
from converter.model.messages import Message, addressing
from converter.version import __version__

P = ParamSpec("P")

_MODULES = {
    "open": "open",
    "convert": "convert",
    "validate": "validate",
    "verify": "verify",
    "diff": "diff",
    "replay": "history",
    "changes": "history",
    "contours": "contours",
    "merge": "regroup",
    "split": "regroup",
    "report": "report",
    "map": "map",
    "template": "reference",
    "explain": "reference",
    "schema": "reference",
}
_DESCRIPTION = (
    Message("Convert, validate and compare ITU notice files for the GE06 Agreement, without losing a byte."),
    Message("Exit status: 0 done; 1 the answer is no; 2 the job could not be done."),
)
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


def run(arguments: list[str]) -> NoReturn:
    try:
        audience = language.asked_audience(arguments) or language.unasked_audience(arguments)
    except EnoticeError as error:
        with addressing(language.unasked_audience(arguments)):
            console.fail(error.lines)
        sys.exit(int(Status.CANNOT))
    with addressing(audience):
        sys.exit(_run_command(arguments))


def _run_command(arguments: list[str]) -> int:
    app = _build_app(arguments)
    # Passing the arguments keeps typer from expanding patterns on Windows, which would lose the tree to mirror.
    given = list(map(_expand_home, arguments))
    try:
        status: int = app(given, prog_name="enotice", help_option_names=["-h", "--help"], standalone_mode=False)
    except usage.UsageError as error:
        usage.show_error(error, arguments)
        return int(Status.CANNOT)
    return status


def _build_app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        cls=usage.Group,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    _render_option_help(_enotice)
    app.callback(help=_as_paragraphs(_DESCRIPTION))(_enotice)
    # Importing and inspecting all the commands takes longer than converting a small file, so a call gets only its own.
    names = arguments[:1] if arguments and arguments[0] in _MODULES else list(_MODULES)
    for name in names:
        command: Subcommand = getattr(import_module(f"converter.cli.{_MODULES[name]}"), name)
        _render_option_help(command.function)
        register = app.command(
            name, cls=usage.Command, help=_as_paragraphs(command.description), short_help=str(command.description[0])
        )
        register(_with_exit_status(command.function))
    return app


def _render_option_help(function: Callable[..., object]) -> None:
    """Typer takes help only as a str, so each parameter has its message beside it: `Annotated[type, option, help]`."""
    for name, annotation in function.__annotations__.items():
        if name != "return":
            _, parameter, help_message = get_args(annotation)
            parameter.help = str(help_message)


def _as_paragraphs(messages: tuple[Message, ...]) -> str:
    return "\n\n".join(map(str, messages))


def _expand_home(argument: str) -> str:
    option, mark, value = argument.partition("=")
    return option + mark + expand_home(value) if option.startswith("--") else expand_home(argument)


def _show_version(wanted: bool) -> None:
    if wanted:
        print("enotice", __version__)
        raise typer.Exit


def _enotice(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True), Message("Show the version and exit.")
    ] = False,
) -> None:
    """Holds the options that stand before a command."""


def _with_exit_status(command: Callable[P, Status]) -> Callable[P, None]:
    @wraps(command)
    def guarded(*arguments: P.args, **options: P.kwargs) -> None:
        status: int = Status.CANNOT
        try:
            status = command(*arguments, **options)
        except KeyboardInterrupt:
            console.fail([Message("interrupted; no file is left half written")])
            status = _INTERRUPTED
        except Exception as error:
            console.fail(explain_error(error))
        raise typer.Exit(int(status))

    return guarded
