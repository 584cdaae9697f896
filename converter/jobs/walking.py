"""The files below a folder, and those that match a pattern. Whatever is passed over is noted with its reason."""

import os
from collections import deque
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from converter.formats.registry import input_format_of_path
from converter.jobs.paths import file_identity, is_folder


class Skipped(NamedTuple):
    file: str
    reason: str
    is_routine: bool = False  # nobody expects it to be read, so only an audit lists it


def is_pattern(name: str) -> bool:
    return any(mark in name for mark in "*?[")


class Walker:
    def __init__(self, output_folder: Path | None) -> None:
        self.skipped: list[Skipped] = []
        self.unreadable: list[Path] = []
        self._output = file_identity(output_folder) if output_folder else None

    def files(self, top: Path) -> Iterator[Path]:
        for _, entries in self._listings(top):
            yield from (path for path in entries if not is_folder(path) and not self._passes_over(path))

    def matches(self, pattern: str) -> tuple[Path, list[Path]]:
        """The folder in which the pattern begins, and what it stands for."""
        root, parts = Path(), deque(Path(pattern).parts)
        while len(parts) > 1 and _is_literal(root, parts[0]):
            root /= parts.popleft()
        return root, sorted(self._matching(root, list(parts)), key=str)

    def _matching(self, folder: Path, parts: list[str]) -> Iterator[Path]:
        if parts in ([], ["**"]):
            yield folder
            return
        part, *rest = parts
        if part == "**":
            paths = [path for path, _ in self._listings(folder)]
        elif _is_literal(folder, part):
            paths = [folder / part] if os.path.lexists(folder / part) else []
        else:
            paths = [
                path for path in self._entries(folder) if fnmatch(path.name, part) and (not rest or is_folder(path))
            ]
            paths = [path for path in paths if part.startswith((".", "~$")) or not self._passes_over(path)]
        for path in paths:
            yield from self._matching(path, rest)

    def _listings(self, top: Path) -> Iterator[tuple[Path, list[Path]]]:
        """Each folder once. Links come last, so that a folder which also has a real name is known by that."""
        above = {file_identity(parent) for parent in Path(os.path.realpath(top)).parents}
        seen: dict[object, Path] = {}
        pending, links = [top], deque[Path]()
        while pending or links:
            folder = pending.pop() if pending else links.popleft()
            identity = file_identity(folder)
            if identity in above:
                self.skipped.append(Skipped(str(folder), f"a link to a folder above {top}"))
            elif seen.setdefault(identity, folder) is not folder:
                self.skipped.append(Skipped(str(folder), f"the same folder as {seen[identity]}"))
            else:
                entries = self._entries(folder)
                yield folder, entries
                inner = [path for path in entries if is_folder(path) and not self._passes_over(path)]
                pending += [path for path in reversed(inner) if not path.is_symlink()]
                links += [path for path in inner if path.is_symlink()]

    def _entries(self, folder: Path) -> list[Path]:
        try:
            with os.scandir(folder) as entries:
                return sorted(folder / entry.name for entry in entries)
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError:
            self.unreadable.append(folder)
            return []

    def _passes_over(self, path: Path) -> bool:
        if path.name.startswith("~$"):
            self.skipped.append(Skipped(str(path), "a lock file of Office's", is_routine=True))
        elif path.name.startswith("."):
            self.skipped.append(
                Skipped(str(path), "hidden", is_routine=not (is_folder(path) or input_format_of_path(path)))
            )
        else:
            return self._output is not None and is_folder(path) and file_identity(path) == self._output
        return True


def _is_literal(folder: Path, part: str) -> bool:
    """Brackets are common in names, so `plan [2027]` means itself if there is such a thing."""
    return not is_pattern(part) or ("[" in part and os.path.lexists(folder / part))
