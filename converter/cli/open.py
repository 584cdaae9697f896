"""`enotice open`."""

import signal
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from converter.cli import console, language, options
from converter.cli.options import Status
from converter.formats.encodings.source import open_source
from converter.jobs.paths import is_folder
from converter.model.errors import EnoticeError
from converter.model.messages import Message, labelled
from converter.report.terminal import plain

if TYPE_CHECKING:
    from converter.web.session import Session

_CTRL_CLOSE_EVENT = 2  # after it come those for logging off and shutting down


@options.command(
    Message("Convert, check and make notices in the browser. Nothing leaves this computer, and no file is overwritten.")
)
def open(
    files: Annotated[list[str] | None, typer.Argument(metavar="[FILE...]"), Message("Files to begin with.")] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N"), Message("By default a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser"), Message("Only print the address.")] = False,
    terrain: options.Terrain = None,
    terrain_gaps: options.TerrainGaps = None,
    map_file: options.MapFile = None,
    encoding: options.Encoding = None,
) -> Status:
    import threading
    import webbrowser

    from converter.geography.terrain.names import is_named_as_heights
    from converter.web.server import Server
    from converter.web.session import Session

    # Files that are dropped on the launcher come without options, so their names must tell what they are.
    tiles = [name for name in files or [] if is_named_as_heights(Path(name).name)]
    terrain = [*(terrain or []), *map(Path, tiles)]
    session = Session(options.read_options(encoding, map_file, terrain, terrain_gaps).terrain)
    with closing(session), suppress(KeyboardInterrupt):
        _close_with_the_window(session)
        _load_files(session, [name for name in files or [] if name not in tiles], map_file, encoding)
        with language.with_all_accents():
            server = Server(session, port)
        console.out([plain(server.url)])
        console.say(Message("Keep this window open while you work. Ctrl-C stops enotice."))
        if not no_browser:  # in a thread, since some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        server.run()
    for file in session.files.values():
        if file.is_unsaved:
            console.say(Message("{file} had edits that were not downloaded.", file=file.name))
        if file.has_unsaved_map:
            console.say(Message("The map of {file} was not downloaded.", file=file.name))
    return Status.DONE


_handlers: list[object] = []  # Windows calls these, so they must not be collected


def _close_with_the_window(session: "Session") -> None:
    """Most users end the program by closing its window. The copies of their files must go then too."""
    if sys.platform != "win32":
        if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:  # under nohup, it is to live on
            signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
        return
    import ctypes

    def on_event(event: int) -> bool:
        if event >= _CTRL_CLOSE_EVENT:
            session.close()
        return False

    _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_event))
    ctypes.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], True)


def _load_files(session: "Session", files: list[str], map_file: Path | None, encoding: str | None) -> None:
    """A .toml among the files is the map, as when both are dropped on the launcher."""
    from converter.formats.sheets.map_file import joined_files, read_map_text
    from converter.jobs.drop_uses import is_named_as_map
    from converter.jobs.editing.files import Upload
    from converter.web.session import MAX_UPLOAD, TOO_LARGE

    maps = list(filter(is_named_as_map, files))
    text = read_map_text(map_file or maps[0]) if map_file or maps else None
    joinable = joined_files(text or "")
    for name in files:
        if name in maps:
            continue
        if is_folder(name):
            raise EnoticeError(labelled(name, Message("it is a folder; start without it, and drop it on the page")))
        with open_source(name) as source:
            if source.size() > MAX_UPLOAD:
                raise EnoticeError(labelled(name, TOO_LARGE))
            data = source.read_at(0, source.size())
        session.open(Upload(Path(source.name).name, data, source.folder, joinable), encoding, text)
