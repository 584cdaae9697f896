"""The files that are open in one run. They live here, so that a reload of the page loses nothing."""

from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from converter.formats.common.context import ReadOptions
from converter.formats.encodings.character_sets import required_character_set
from converter.geography.terrain.options import TerrainOptions
from converter.jobs.editing.commands import add_notice, new_file
from converter.jobs.editing.files import Upload
from converter.jobs.editing.workspace import State, Workspace
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.limits import MB
from converter.model.messages import Message
from converter.model.suggestions import Suggestion
from converter.spec.notice_types import SectionSpec
from converter.web.overview import Overview

MAX_UPLOAD = 64 * MB
TOO_LARGE = Suggestion(
    "The page takes files of up to {size} MB. The command line has no such limit: see enotice --help.",
    on_page=Message(
        "The page takes files of up to {size} MB. The command line has no such limit.", size=MAX_UPLOAD // MB
    ),
    size=MAX_UPLOAD // MB,
)
_ERRORS_SHOWN = 10


@dataclass(eq=False)
class OpenFile:
    id: int
    name: str
    upload: Upload | None  # None for a file that was begun here
    options: ReadOptions = field(default_factory=ReadOptions)
    overview: Overview | None = None  # None until the file has been read
    refusal: EnoticeError | None = None  # of the last attempt to read it
    errors: list[Finding] = field(default_factory=list)  # the first few in a refused file
    revision: int = 0  # a request that changes the file must name the present one

    @property
    def workspace(self) -> Workspace:
        if self.overview is None:
            raise EnoticeError(Message("{file} has not been read yet", file=self.name))
        return self.overview.workspace

    @property
    def is_unsaved(self) -> bool:
        return self.overview is not None and self.workspace.state != self.workspace.saved


class Download(NamedTuple):
    file: Upload
    saves: tuple[Workspace, State] | None  # the state that counts as saved once the file is fetched


class Session:
    def __init__(self, terrain: TerrainOptions | None = None) -> None:
        self.terrain = terrain
        self.files: dict[int, OpenFile] = {}
        self.downloads: dict[int, Download] = {}
        self._ids = count(1)

    def file(self, number: int) -> OpenFile:
        if number not in self.files:
            raise EnoticeError(Message("that file has been closed"))
        return self.files[number]

    def add(self, upload: Upload) -> OpenFile:
        file = OpenFile(next(self._ids), upload.name, upload)
        self.files[file.id] = file
        return file

    def begin(self, spec: SectionSpec, article: int | None) -> OpenFile:
        """Add a new file, with one notice."""
        workspace = Workspace("notices.txt", new_file(), self.terrain)
        workspace.advance(add_notice(workspace, spec, article))
        workspace.saved = workspace.state
        file = OpenFile(next(self._ids), workspace.name, None, overview=Overview(workspace))
        self.files[file.id] = file
        return file

    def read(self, file: OpenFile, encoding: str | None, map_text: str | None, folder: Path | None = None) -> None:
        """A refusal is kept to be shown, and leaves the file as it was. Only the command line may name a `folder`."""
        if file.upload is None:
            raise EnoticeError(Message("a file that was begun here has nothing to be read from"))
        map_text = map_text if file.upload.is_sheet() else None
        options = ReadOptions(encoding, Path("map.toml") if map_text else None, False, self.terrain, map_text)
        try:
            required_character_set(encoding or "utf-8")
            file.overview = Overview(Workspace(file.name, file.upload.read(options, folder), self.terrain))
            file.options, file.refusal, file.errors = options, None, []
        except EnoticeError as error:
            file.refusal, file.errors = error, file.upload.find_errors(options)[:_ERRORS_SHOWN]
            file.options = file.options if file.overview else options
        file.revision += 1

    def offer(self, download: Download) -> int:
        """Keep a download under a new number. Only the last few are kept, since each may be large."""
        number = next(self._ids)
        self.downloads = dict([*list(self.downloads.items())[-2:], (number, download)])
        return number
