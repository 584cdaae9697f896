"""The files, the terrain and the batch of one run. They live here, so that a reload of the page loses nothing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from converter.formats.common.context import ReadOptions
from converter.formats.encodings.character_sets import required_character_set
from converter.geography.terrain.options import TerrainOptions
from converter.jobs.batch import Batch
from converter.jobs.drops import Drop, DropFolder, remove_folder
from converter.jobs.editing.commands import new_file
from converter.jobs.editing.files import Upload
from converter.jobs.editing.following import Follower
from converter.jobs.editing.mapping import MAP_NAME, ListMapping
from converter.jobs.editing.state import State
from converter.jobs.editing.workspace import Workspace
from converter.jobs.terrain_choice import TerrainChoice
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.limits import MB
from converter.model.messages import Message, labelled
from converter.model.suggestions import Suggestion
from converter.spec.notice_types import SectionSpec
from converter.spec.skeleton import type_and_article
from converter.web.overview import Overview

Json = dict[str, Any]  # a request of the page, or the answer to it

MAX_UPLOAD = 64 * MB
TOO_LARGE = Suggestion(
    "The page opens files of up to {size} MB. The command line has no such limit: see enotice --help.",
    on_page=Message(
        "The page opens files of up to {size} MB. The command line has no such limit.", size=MAX_UPLOAD // MB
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
    mapping: ListMapping | None = None  # of a list, once its columns have been shown
    saved_map: str = ""  # the text of the map that came with it, or was last downloaded
    has_shapes: bool = False  # it holds outlines, to be made into contours
    repaired_line: int | None = None  # around which its upload was last corrected here
    batch_path: Path | None = None  # if it was opened from a batch

    @property
    def workspace(self) -> Workspace:
        if self.overview is None:
            raise EnoticeError(Message("{file} has not been read yet", file=self.name))
        return self.overview.workspace

    @property
    def is_repaired(self) -> bool:
        return self.repaired_line is not None

    @property
    def is_unsaved(self) -> bool:
        return self.workspace.state != self.workspace.saved if self.overview else self.is_repaired

    @property
    def is_edited(self) -> bool:
        return self.is_repaired or (self.overview is not None and self.workspace.state != self.workspace.opened)

    @property
    def has_unsaved_map(self) -> bool:
        return self.mapping is not None and self.mapping.text not in (self.saved_map, self.mapping.drafted_text)

    @property
    def has_unused_map(self) -> bool:
        """Whether its map has changed since its notices were made."""
        return self.mapping is not None and self.mapping.read_options().map_text != self.options.map_text


class Download(NamedTuple):
    name: str
    content: bytes | Path
    saves: tuple[Workspace, State] | None = None  # the state that counts as saved once the file is fetched


class DroppedTree(NamedTuple):
    drop: Drop
    reading: ReadOptions


class Session:
    def __init__(self, terrain: TerrainOptions | None = None) -> None:
        self.folder = DropFolder()
        self.terrain = terrain
        self.terrain_choice = TerrainChoice(terrain.paths, terrain.gaps) if terrain else TerrainChoice([], None)
        self.files: dict[int, OpenFile] = {}
        self.downloads: dict[int, Download] = {}
        self.tree: DroppedTree | None = None
        self.batch: Batch | None = None  # of that tree
        self.batch_number = 0
        self._batch_folders: list[Path] = []
        self._ids = count(1)

    def close(self) -> None:
        """Remove all copies of the user's files."""
        if self.batch:
            self.batch.stop()
        self.folder.remove()

    def file(self, number: int) -> OpenFile:
        if number not in self.files:
            raise EnoticeError(Message("that file has been closed"))
        return self.files[number]

    def open(self, upload: Upload, encoding: str | None, map_text: str | None, *, has_shapes: bool = False) -> OpenFile:
        """Add a file, and read it unless it holds outlines."""
        has_shapes = has_shapes or (not map_text and upload.has_shapes())
        file = OpenFile(next(self._ids), upload.name, upload, saved_map=map_text or "", has_shapes=has_shapes)
        self.files[file.id] = file
        if not file.has_shapes:
            self.read(file, encoding, map_text)
        return file

    def begin(self, name: str, add_notices: Callable[[Workspace], State]) -> OpenFile:
        workspace = Workspace(name, new_file(), self.terrain)
        workspace.advance(add_notices(workspace))
        workspace.saved = workspace.state
        file = OpenFile(next(self._ids), name, None, overview=Overview(workspace))
        self.files[file.id] = file
        return file

    def read(self, file: OpenFile, encoding: str | None, map_text: str | None) -> None:
        """A refusal is kept to be shown, and leaves the file as it was."""
        if file.upload is None:
            raise EnoticeError(Message("a file that was begun here has nothing to be read from"))
        map_text = map_text if file.upload.is_sheet() else None
        options = ReadOptions(encoding, MAP_NAME if map_text else None, map_text=map_text)
        try:
            required_character_set(encoding or "utf-8")
            state = file.upload.read(options)
            if file.mapping and map_text:
                others = file.mapping.without_those_in_question(state.remarks)
                state = state._replace(remarks=(*file.mapping.open_questions(), *others))
            workspace = Workspace(file.name, state, self.terrain, is_rewritten=file.upload.format() in ("xml", "json"))
            if file.is_repaired:
                workspace.saved = State(())
            file.overview, file.options, file.refusal, file.errors = Overview(workspace), options, None, []
        except EnoticeError as error:
            file.refusal, file.errors = error, file.upload.find_errors(options)[:_ERRORS_SHOWN]
            file.options = file.options if file.overview else options
        file.revision += 1

    def use_terrain(self, choice: TerrainChoice) -> None:
        """Give all open files another terrain; or, if that cannot be read where they need it, none of them."""
        terrain, files = choice.open(), [file for file in self.files.values() if file.overview]
        follower = Follower(terrain)
        follower.survey(list({block for file in files for state in file.workspace.history() for block in state.blocks}))
        for file in files:
            file.workspace.use_terrain(follower)
            file.revision += 1
        if self.terrain_choice.dropped and self.terrain_choice.dropped != choice.dropped:
            remove_folder(self.terrain_choice.dropped)
        self.terrain, self.terrain_choice = terrain, choice

    def start_batch(self, tree: DroppedTree, source: Path, converted: Path, to: str | None, *drops: Drop) -> None:
        """Start a batch in place of the last one, and remove the folders that only that one needed."""
        if self.batch:
            self.batch.stop()
        folders = [tree.drop.folder, *(drop.folder for drop in drops), *([converted.parent] if to else [])]
        for folder in set(self._batch_folders) - set(folders):
            remove_folder(folder)
        self.tree, self._batch_folders, self.batch_number = tree, folders, next(self._ids)
        self.batch = Batch([tree.drop, *drops], source, converted, tree.reading, to)

    def offer(self, download: Download) -> int:
        """Keep a download under a new number. Only the last few are kept, since each may be large."""
        number = next(self._ids)
        self.downloads = dict([*list(self.downloads.items())[-2:], (number, download)])
        return number


def read_upload(path: Path) -> Upload:
    if path.stat().st_size > MAX_UPLOAD:
        raise EnoticeError(labelled(path.name, TOO_LARGE))
    return Upload(path.name, path.read_bytes())


def chosen_type(request: Json) -> tuple[SectionSpec, int | None]:
    """The type and the article, which the page sends as one choice, such as "GT1 4"."""
    name, _, article = str(request["type"]).partition(" ")
    return type_and_article(name, int(article) if article else None, "form")
