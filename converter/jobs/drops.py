"""Copies of the files that are dropped on the page. They lie in one temporary folder, which no name can lead out of."""

import os
import re
import shutil
import tempfile
from collections import defaultdict
from contextlib import suppress
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import IO, NamedTuple

from converter.formats.detect import looks_like_notices
from converter.formats.encodings.source import open_source
from converter.geography.terrain.names import is_named_as_heights
from converter.geography.terrain.options import TerrainOptions, open_terrain, require_terrain_libraries
from converter.jobs.inputs import SkippedFile
from converter.model.errors import EnoticeError, cause_of
from converter.model.limits import MB
from converter.model.messages import Message, Text, sentences

MAX_FILES, MAX_BYTES = 10_000, 2048 * MB  # of one drop
TOO_MUCH = Message(
    "The page takes up to {files:,} files and {size:,} MB at a time. The command line has no such limit.",
    files=MAX_FILES,
    size=MAX_BYTES // MB,
)

# A zip of these files may be unpacked on Windows, so its separator and its drives are refused everywhere.
_UNSAFE_STEP = re.compile(r"(?s)\.{0,2}|[A-Za-z]:.*|.*[\\\x00-\x1f\ud800-\udfff].*")
_UNSAFE_ON_WINDOWS = re.compile(r'.*[<>:"|?*].*|.*[. ]')
_SIDE_FILE = r"(\.\w+)?\.(aux\.xml|xml|prj|tfw|tiff?w|wld|msk|ovr|msk\.ovr)"  # after the stem of a GeoTIFF


class DropFolder:
    def __init__(self) -> None:
        self._root = Path(os.path.realpath(tempfile.mkdtemp(prefix="enotice-")))
        self._numbers = count(1)
        # What stands in a path before the name that the user knows.
        self.own_paths = re.compile(rf"{re.escape(str(self._root))}[/\\][0-9]+[/\\]?")

    def new_folder(self) -> Path:
        folder = self._root / str(next(self._numbers))
        folder.mkdir()
        return folder

    def remove(self) -> None:
        remove_folder(self._root)


def remove_folder(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


class Drop:
    """The files of one drop, in the folders in which they came."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: list[Path] = []
        self.refused: list[SkippedFile] = []  # those that did not arrive

    def create(self, name: str) -> IO[bytes] | None:
        """Open the copy of a file, whose name has / after each folder. If that cannot be done, keep the reason."""
        steps = name.split("/")
        if any(map(_is_unsafe, steps)):
            self.refuse(name, Message("its name cannot be used; rename it"))
            return None
        path = self.folder.joinpath(*steps)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("xb")
        except FileExistsError:
            self.refuse(name, Message("another file of this drop has the same name"))
            return None
        except OSError as error:
            self.refuse(name, Message("no copy of it can be made: {cause}", cause=cause_of(error)))
            return None
        self.files.append(path)
        return file

    def refuse(self, name: str, reason: Text) -> None:
        self.refused.append(SkippedFile(name, reason))

    def tops(self) -> list[Path]:
        """The files and folders that were dropped."""
        return list(dict.fromkeys(self.folder / file.relative_to(self.folder).parts[0] for file in self.files))

    def root(self) -> Path:
        """The tree: the one folder that was dropped, or else all that was."""
        tops = self.tops()
        return tops[0] if len(tops) == 1 and tops[0].is_dir() else self.folder

    def forget(self, files: list[Path]) -> None:
        """Take files out, which have been used in another way."""
        for file in files:
            file.unlink(missing_ok=True)
        self.files = [file for file in self.files if file.exists()]


def _is_unsafe(step: str) -> bool:
    is_odd_on_windows = _UNSAFE_ON_WINDOWS.fullmatch(step) or PureWindowsPath(step).is_reserved()
    return bool(_UNSAFE_STEP.fullmatch(step) or (os.name == "nt" and is_odd_on_windows))


def find_terrain(drop: Drop) -> list[Path]:
    """The elevation files with their side files. A folder that has notices too is an archive, with scans in it."""
    by_top = defaultdict(list)
    for file in drop.files:
        by_top[file.relative_to(drop.folder).parts[0]].append(file)
    loose = [file for file in drop.files if file.parent == drop.folder]
    stems = [re.escape(file.stem) for file in loose if is_named_as_heights(file.name)]
    is_side_file = re.compile(f"(?i)({'|'.join(stems)}){_SIDE_FILE}").fullmatch
    found = []
    for files in by_top.values():
        if files[0].parent == drop.folder:
            is_terrain = is_named_as_heights(files[0].name) or bool(stems and is_side_file(files[0].name))
        else:
            is_terrain = any(is_named_as_heights(file.name) for file in files)
        if is_terrain and not any(map(_holds_notices, files)):
            found += files
    return found


def _holds_notices(file: Path) -> bool:
    if is_named_as_heights(file.name):
        return False
    with suppress(EnoticeError), open_source(file) as source:
        return looks_like_notices(source)
    return False


class TerrainChoice(NamedTuple):
    """The terrain of a session: what the command line named, and then all that was dropped, as one folder."""

    named: list[Path]
    gaps: str | None
    dropped: Path | None = None

    def open(self) -> TerrainOptions | None:
        paths = [*self.named, self.dropped] if self.dropped else self.named
        return open_terrain(paths, self.gaps if paths else None)

    def file_names(self) -> list[str]:
        inside = sorted(self.dropped.rglob("*")) if self.dropped else []
        return [*map(str, self.named), *(file.name for file in inside if is_named_as_heights(file.name))]

    def with_files(self, drop: Drop, files: list[Path], folder: Path) -> "TerrainChoice":
        """Gather the files with the earlier ones in a new folder. One that is no elevation file is refused."""
        require_terrain_libraries()
        usable = []
        for file in files:
            try:
                if is_named_as_heights(file.name):
                    open_terrain([file])
                usable.append(file)
            except EnoticeError as error:
                drop.refuse("", sentences(*error.lines))
        if not any(is_named_as_heights(file.name) for file in usable):
            advice = Message("elevation files are SRTM tiles (.hgt, .hgt.zip) and GeoTIFF (.tif)")
            raise EnoticeError(*([each.reason for each in drop.refused] or [advice]))
        if self.dropped:
            shutil.copytree(self.dropped, folder, copy_function=_link_or_copy, dirs_exist_ok=True)
        for file in usable:
            target = folder / file.relative_to(drop.folder)
            target.parent.mkdir(parents=True, exist_ok=True)
            file.replace(target)
        return self._replace(dropped=folder)


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
