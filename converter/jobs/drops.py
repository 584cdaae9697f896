"""Copies of the files that are dropped on the page. They lie in one temporary folder, which no name can lead out of."""

import os
import re
import shutil
import tempfile
from itertools import count
from pathlib import Path
from typing import IO

from converter.jobs.inputs import SkippedFile
from converter.model.errors import cause_of
from converter.model.limits import MB
from converter.model.messages import Message, Text

MAX_FILES, MAX_BYTES = 10_000, 2048 * MB  # of one drop
TOO_MUCH = Message(
    "The page takes up to {files:,} files and {size:,} MB at a time. The command line has no such limit.",
    files=MAX_FILES,
    size=MAX_BYTES // MB,
)

# A zip of these files may be unpacked on Windows, so its separator and its drives are refused everywhere.
_UNSAFE_STEP = re.compile(r"(?s)\.{0,2}|[A-Za-z]:.*|.*[\\\x00-\x1f\ud800-\udfff].*")
_DEVICE = r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?"
_UNSAFE_ON_WINDOWS = re.compile(rf'(?i).*[<>:"|?*].*|.*[. ]|{_DEVICE}')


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

    def is_loose(self, file: Path) -> bool:
        """Whether a file was dropped itself, and not in a folder."""
        return file.parent == self.folder

    def top_of(self, file: Path) -> Path:
        """The file or folder that was dropped."""
        return self.folder / file.relative_to(self.folder).parts[0]

    def refuse(self, name: str, reason: Text) -> None:
        self.refused.append(SkippedFile(name, reason))

    def tops(self) -> list[Path]:
        return list(dict.fromkeys(map(self.top_of, self.files)))

    def root(self) -> Path:
        """The tree: the one folder that was dropped, or else all that was."""
        tops = self.tops()
        return tops[0] if len(tops) == 1 and tops[0].is_dir() else self.folder

    def forget(self, files: list[Path]) -> None:
        """Take files out, which have been used in another way."""
        for file in files:
            file.unlink()
            self.files.remove(file)


def _is_unsafe(step: str) -> bool:
    return bool(_UNSAFE_STEP.fullmatch(step) or (os.name == "nt" and _UNSAFE_ON_WINDOWS.fullmatch(step)))
