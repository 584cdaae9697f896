"""From the names on a command line to files: folders, patterns, and where each file's output goes."""

import glob
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from converter.formats.detect import detect, looks_like_notices
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import FORMATS, default_output, format_of_path
from converter.jobs.output import file_identity
from converter.model.errors import EnoticeError, ReadError

_PATTERN_MARKS = "*?["


@dataclass(eq=False, repr=False)
class Inputs:
    files: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # in a folder, and no notice file by name or content
    roots: list[Path] = field(default_factory=list)
    is_one_file: bool = False

    def relative(self, file: str) -> Path:
        """A file's place in the tree that is mirrored under the output folder."""
        path = _absolute(file)
        if self._common_root is None:
            return Path(path.drive.strip(":\\/").replace("\\", "_"), *path.parts[1:])
        return path.relative_to(self._common_root)

    @cached_property
    def _common_root(self) -> str | None:
        try:
            return os.path.commonpath(self.roots)
        except ValueError:  # Windows, with inputs on two drives
            return None


def find_inputs(
    names: list[str], *, leaving_out: Path | None = None, takes_sheets: bool = True, has_map: bool = False
) -> Inputs:
    inputs = Inputs(is_one_file=len(names) == 1)
    seen = set()
    for name in names:
        root, paths = _expand(name)
        inputs.roots.append(_absolute(root))
        inputs.is_one_file &= paths == [Path(name)] and not paths[0].is_dir()
        for path in paths:
            for file, is_wanted in _files(path, leaving_out, takes_sheets, has_map):
                if (identity := file_identity(file)) not in seen:
                    seen.add(identity)
                    (inputs.files if is_wanted else inputs.skipped).append(
                        name if name == STANDARD_INPUT else str(file)
                    )
    if not inputs.files:
        raise ReadError(f"no notice files in {', '.join(names)}")
    return inputs


def _absolute(path: str | Path) -> Path:
    return Path(os.path.normpath(Path(path).absolute()))


def _expand(name: str) -> tuple[Path, list[Path]]:
    """The folder that a name's files are placed relative to, and what the name stands for."""
    path = Path(name)
    if not _is_pattern(name) or os.path.lexists(name):
        return path if path.is_dir() else path.parent, [path]
    matches = sorted(glob.glob(name, recursive=True))  # noqa: PTH207 - Path.glob takes no absolute pattern
    if not matches:
        raise ReadError(f"no file matches {name}")
    return next(parent for parent in path.parents if not _is_pattern(str(parent))), [Path(match) for match in matches]


def _is_pattern(name: str) -> bool:
    return any(mark in name for mark in _PATTERN_MARKS)


def _files(path: Path, leaving_out: Path | None, takes_sheets: bool, has_map: bool) -> Iterator[tuple[Path, bool]]:
    if not path.is_dir():
        yield path, True
        return
    output = file_identity(leaving_out) if leaving_out else None
    for folder, folders, files in os.walk(path, onerror=_unreadable):
        folders[:] = sorted(
            name for name in folders if not name.startswith(".") and file_identity(Path(folder, name)) != output
        )
        for file in sorted(Path(folder, name) for name in files if not name.startswith((".", "~$"))):
            yield file, _is_notice_file(file, takes_sheets, has_map)


def _unreadable(error: OSError) -> None:
    raise ReadError(f"{error.filename}: cannot be read: {error.strerror}")


def _is_notice_file(path: Path, takes_sheets: bool, has_map: bool) -> bool:
    """A .txt, .xml or .json file always counts, so that a damaged one is reported rather than passed over."""
    by_name = format_of_path(path)
    if by_name in ("text", "xml", "json") or (by_name == "xlsx" and takes_sheets) or (by_name == "csv" and has_map):
        return True
    if not path.is_file():
        return False
    try:
        with open_source(path) as source:
            return looks_like_notices(source, with_sheets=takes_sheets and by_name == "csv")
    except ReadError:
        return True


def output_paths(inputs: Inputs, folder: Path, to: str | None, *, has_map: bool) -> dict[str, Path]:
    """Mirror the tree. Files that would share an output, as a.txt and a.json do, keep their extension in its name."""
    extensions = {file: FORMATS[to or _default_output(file, has_map)].extension for file in inputs.files}
    outputs = {file: inputs.relative(file).with_suffix(extension) for file, extension in extensions.items()}
    while shared := _shared(outputs):
        longer = {file: Path(f"{inputs.relative(file)}{extensions[file]}") for file in shared}
        if all(outputs[file] == longer[file] for file in shared):
            raise EnoticeError(f"{shared[0]} and {shared[1]} would be written to one file; rename one of them")
        outputs |= longer
    return {file: folder / output for file, output in outputs.items()}


def _shared(outputs: dict[str, Path]) -> list[str]:
    names = {file: str(output).casefold() for file, output in outputs.items()}  # as Windows and macOS compare them
    counts = Counter(names.values())
    return sorted((file for file in outputs if counts[names[file]] > 1), key=names.__getitem__)


def _default_output(file: str, has_map: bool) -> str:
    try:
        with open_source(file) as source:
            return default_output(detect(source, has_map=has_map))
    except ReadError:
        return "xml"  # its conversion will fail, and say why
