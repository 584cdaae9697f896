"""Standard output and standard error, as terminals, pipes and legacy code pages need them."""

import errno
import io
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, TYPE_CHECKING, Any, TextIO, cast

from converter.formats.encodings.source import open_source
from converter.formats.excerpts import decode_file
from converter.jobs.output import STANDARD_OUTPUT, Output
from converter.jobs.paths import size_of
from converter.model.errors import EnoticeError, WriteError, cause_of
from converter.model.messages import Message, Text, labelled
from converter.report.terminal import Line, plain
from converter.report.visible import visible

if TYPE_CHECKING:
    from rich.console import Console

    from converter.jobs.inputs import SkippedFile

ERROR_STYLE = "bold red"  # not a message
_WORTH_A_BAR = 2 << 20  # bytes; a smaller job is over before rich has been imported


def prepare() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Greek name must not crash a console in code page 850


def out(lines: Iterable[Line]) -> None:
    _show(lines, sys.stdout)


def err(lines: Iterable[Line]) -> None:
    _show(lines, sys.stderr)


def say(*texts: Text) -> None:
    """Print sentences on one line of standard error, leaving out the empty ones."""
    err([plain(" ".join(str(text) for text in texts if text))])


def name_skipped(skipped: Iterable["SkippedFile"]) -> None:
    err(plain(labelled(each.file, Message("skipped: {reason}", reason=each.reason))) for each in skipped)


def fail(lines: Iterable[Text]) -> None:
    label = Message("error:")
    err([(f"{label} ", ERROR_STYLE), *plain(line)] for line in lines)


def _show(lines: Iterable[Line], stream: TextIO) -> None:
    is_terminal = stream.isatty()
    with _unless_closed(stream):
        for line in lines:
            if is_terminal:
                from rich.text import Text as StyledText

                _console(stream is sys.stderr).print(StyledText.assemble(*line), soft_wrap=True)
            else:
                stream.write("".join(text for text, _ in line) + "\n")
        stream.flush()


@cache
def _console(is_stderr: bool) -> "Console":
    from rich.console import Console

    return Console(stderr=is_stderr, highlight=False, markup=False, emoji=False)


@contextmanager
def _unless_closed(stream: TextIO) -> Iterator[None]:
    """When the reader of a pipe has left, the job ends without another word, and with the status that it earns."""
    try:
        yield
    except OSError as error:
        if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:  # Windows gives the latter
            raise
        nowhere = os.open(os.devnull, os.O_WRONLY)
        for silenced in {stream, sys.stderr}:
            os.dup2(nowhere, silenced.fileno())


class JsonArray:
    """Prints one array, an element a line, without holding it. ASCII, so that any console and code page can take it."""

    def __init__(self) -> None:
        self._held: str | None = None

    def add(self, element: dict[str, Any]) -> None:
        self.extend([json.dumps(element)])

    def extend(self, elements: Iterable[str]) -> None:
        def lines() -> Iterator[Line]:
            for element in elements:
                yield [("[" if self._held is None else f"  {self._held},", "")]
                self._held = element

        out(lines())

    def close(self) -> None:
        out([[("[]" if self._held is None else f"  {self._held}\n]", "")]])


class _StandardOutput(io.RawIOBase):
    def write(self, data: Any) -> int:
        try:
            with _unless_closed(sys.stdout):
                sys.stdout.buffer.write(data)
                sys.stdout.buffer.flush()
        except OSError as error:
            raise WriteError(Message("standard output cannot be written: {cause}", cause=cause_of(error))) from error
        return len(data)


@contextmanager
def target(path: str | None) -> Iterator[Output]:
    """Where a result goes. A pipe gets its bytes; a terminal gets it as text, in which nothing can steer it."""
    if path is not None and path != STANDARD_OUTPUT:
        yield path
    elif not sys.stdout.isatty():
        yield cast(IO[bytes], _StandardOutput())
    else:
        shown = io.BytesIO()
        yield shown
        if shown.tell():  # a job that failed wrote nothing
            _show_result(shown.getvalue())


def _show_result(data: bytes) -> None:
    if data.startswith(b"PK\x03\x04"):
        raise EnoticeError(Message("a workbook cannot be shown on a terminal; name a file with -o"))
    with open_source(data) as source, _unless_closed(sys.stdout):
        for line in re.split(r"\r\n|\r|\n", "".join(decode_file(source, None)).rstrip("\r\n")):
            sys.stdout.write(visible(line.expandtabs()) + "\n")


@contextmanager
def progress(label: Message, files: list[str], *, is_slow: bool = False) -> Iterator[Callable[[float], None]]:
    """Show a bar while a long job runs. Gives the function to call with the fraction that is done."""
    size = sum(map(size_of, files))
    if not sys.stderr.isatty() or (len(files) <= 1 and size < _WORTH_A_BAR and not is_slow):
        yield lambda _: None
        return
    from rich.progress import Progress

    with Progress(console=_console(True), transient=True, redirect_stdout=False, redirect_stderr=False) as bar:
        task = bar.add_task(str(label), total=1)
        yield lambda part: bar.update(task, completed=part)
