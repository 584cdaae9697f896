"""The files that are open in one run. They live here, so that a reload of the page loses nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from converter.formats.common.context import ReadOptions
from converter.formats.encodings.character_sets import required_character_set
from converter.geography.terrain.options import TerrainOptions
from converter.jobs.editing.commands import new_file
from converter.jobs.editing.upload import Upload
from converter.jobs.editing.workspace import State, Workspace
from converter.model.errors import EnoticeError
from converter.model.limits import MB
from converter.report.terminal import one_line
from converter.report.visible import visible
from converter.web.overview import Overview

MAX_UPLOAD = 64 * MB
TOO_LARGE = (
    f"The page takes files of up to {MAX_UPLOAD // MB} MB. The command line has no such limit: see enotice --help."
)
_ERRORS_SHOWN = 10

Request = dict[str, Any]


@dataclass(eq=False)
class OpenFile:
    id: int
    name: str
    upload: Upload | None  # None for a file that was begun here
    options: ReadOptions = field(default_factory=ReadOptions)
    overview: Overview | None = None  # None until the file has been read
    refusal: list[str] = field(default_factory=list)
    revision: int = 0  # a request that changes the file must name the present one

    @property
    def workspace(self) -> Workspace:
        if self.overview is None:
            raise EnoticeError(f"{self.name} has not been read yet")
        return self.overview.workspace

    @property
    def is_unsaved(self) -> bool:
        return self.overview is not None and self.workspace.state != self.workspace.saved

    def status(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "name": visible(self.name),
            "revision": self.revision,
            "isRead": self.overview is not None,
            "isUnsaved": self.is_unsaved,
        }


@dataclass(frozen=True)
class Download:
    file: Upload
    of: tuple[Workspace, State] | None  # the state that it saves


@dataclass(eq=False)
class Session:
    terrain: TerrainOptions | None = None
    files: dict[int, OpenFile] = field(default_factory=dict)
    downloads: dict[int, Download] = field(default_factory=dict)
    ids: Iterator[int] = field(default_factory=lambda: count(1))

    def file(self, number: int) -> OpenFile:
        if number not in self.files:
            raise EnoticeError("that file has been closed")
        return self.files[number]

    def add(self, upload: Upload) -> OpenFile:
        file = OpenFile(next(self.ids), upload.name, upload)
        self.files[file.id] = file
        return file

    def begin(self) -> OpenFile:
        file = OpenFile(next(self.ids), "notices.txt", None)
        file.overview = Overview(Workspace(file.name, new_file(), self.terrain))
        self.files[file.id] = file
        return file

    def read(self, file: OpenFile, encoding: str | None, map_text: str | None, folder: Path | None = None) -> None:
        """A refusal is kept to be shown, and leaves the file as it was. Only the command line may name a `folder`."""
        if file.upload is None:
            raise EnoticeError("a file that was begun here has nothing to be read from")
        map_text = map_text if file.upload.is_sheet() else None
        options = ReadOptions(encoding, Path("map.toml") if map_text else None, False, self.terrain, map_text)
        try:
            required_character_set(encoding or "utf-8")
            file.overview = Overview(Workspace(file.name, file.upload.read(options, folder), self.terrain))
            file.options, file.refusal = options, []
        except EnoticeError as error:
            errors = [one_line(each) for each in file.upload.errors(options)[:_ERRORS_SHOWN]]
            file.refusal = [*map(visible, error.lines), *(errors if len(errors) > 1 else [])]
            file.options = file.options if file.overview else options
        file.revision += 1

    def offer(self, download: Download) -> int:
        """Only the last few are kept, since each may be large."""
        self.downloads = dict(list(self.downloads.items())[-2:]) | {(number := next(self.ids)): download}
        return number
