"""From the names on a command line to the files to read. Whatever is passed over is noted with its reason."""

import os
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from converter.formats.detect import describe_unreadable, looks_like_notices, looks_like_sheet, names_a_notice_type
from converter.formats.encodings.source import STANDARD_INPUT, Source, open_source
from converter.formats.registry import SHEET_FORMATS, input_format_of_path
from converter.jobs.paths import absolute, file_identity, is_file, is_folder, is_pipe_or_device
from converter.model.errors import ReadError
from converter.model.messages import Message, Plural, Text, sentences, with_commas
from converter.model.suggestions import Suggestion

_SKIPPED_NAMED = 10


class SkippedFile(NamedTuple):
    file: str
    reason: Text
    is_routine: bool = False  # nobody expects it to be read, so only an audit lists it


@dataclass(eq=False, repr=False)
class Inputs:
    files: list[str] = field(default_factory=list)  # a folder that cannot be listed is here too, so that it fails
    skipped: list[SkippedFile] = field(default_factory=list)
    roots: list[Path] = field(default_factory=list)
    is_one_file: bool = False

    @property
    def worth_naming(self) -> list[SkippedFile]:
        return [each for each in self.skipped if not each.is_routine]

    def relative(self, file: str) -> Path:
        """A file's place in the tree that is mirrored under the output folder."""
        path = absolute(file)
        if self._common_root is None:
            return Path(path.drive.strip(":\\/").replace("\\", "_"), *path.parts[1:])
        return path.relative_to(self._common_root)

    @cached_property
    def _common_root(self) -> Path | None:
        try:
            return Path(os.path.commonpath(self.roots))
        except ValueError:  # Windows, with inputs on two drives
            return None


def find_inputs(
    names: list[str], *, leaving_out: Path | None = None, takes_sheets: bool = True, has_map: bool = False
) -> Inputs:
    """The files that the names stand for, of which there must be at least one."""
    inputs = list_inputs(names, leaving_out=leaving_out, takes_sheets=takes_sheets, has_map=has_map)
    if inputs.files:
        return inputs
    lines = [Message("no notice files in {names}", names=with_commas(names))]
    for each in inputs.worth_naming[:_SKIPPED_NAMED]:
        lines.append(Message("{file} is skipped: {reason}", file=each.file, reason=each.reason))
    if (more := len(inputs.worth_naming) - _SKIPPED_NAMED) > 0:
        lines.append(Plural("and {count:,} more file", "and {count:,} more files", more))
    raise ReadError(*lines)


def list_inputs(names: list[str], *, leaving_out: Path | None, takes_sheets: bool, has_map: bool) -> Inputs:
    inputs, walker = Inputs(is_one_file=len(names) == 1), _Walker(leaving_out)
    first_names: dict[object, str] = {}
    for name in names:
        root, paths = _expand(name, walker)
        inputs.roots.append(absolute(root))
        if paths != [Path(name)] or is_folder(name):
            inputs.is_one_file = False
        for path, is_named in _files(paths, walker):
            file = name if name == STANDARD_INPUT else str(path)
            identity = file_identity(path)
            if first := first_names.get(identity):
                if absolute(first) != absolute(file):
                    walker.skipped.append(SkippedFile(file, Message("the same file as {file}", file=first)))
            elif not is_named and (reason := _reason_to_skip(path, takes_sheets, has_map)):
                walker.skipped.append(SkippedFile(file, reason))
            else:
                first_names[identity] = file
                inputs.files.append(file)
    inputs.files += dict.fromkeys(map(str, walker.unreadable))
    taken = set(inputs.files)
    inputs.skipped = [_review_routine_skip(each) for each in dict.fromkeys(walker.skipped) if each.file not in taken]
    return inputs


def _expand(name: str, walker: "_Walker") -> tuple[Path, list[Path]]:
    """The folder that a name's files are placed relative to, and what the name stands for."""
    path = Path(name)
    if not _is_pattern(name) or os.path.lexists(name):
        return path if is_folder(path) else path.parent, [path]
    root, matches = walker.matches(name)
    if not matches and not walker.unreadable:
        raise ReadError(Message("no file matches {pattern}", pattern=name))
    return root, matches


def _files(paths: list[Path], walker: "_Walker") -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it was asked for by name or pattern."""
    for path in paths:
        if is_folder(path):
            yield from ((file, False) for file in walker.files(path))
        else:
            yield path, True


def format_by_name(path: Path) -> str | None:
    return "csv" if path.suffix.lower() == ".tsv" else input_format_of_path(path)


def _reason_to_skip(path: Path, takes_sheets: bool, has_map: bool) -> Text | None:
    """A .txt, .xml or .json file always counts, so that a damaged one is reported rather than passed over."""
    by_name = format_by_name(path)
    if is_pipe_or_device(path):
        return Message("a pipe or device")
    if by_name in ("text", "xml", "json"):
        return None
    if takes_sheets and (by_name == "xlsx" or (by_name == "csv" and has_map)):
        return None
    if not is_file(path) and os.path.lexists(path):
        return Message("a link that leads nowhere")
    try:
        with open_source(path) as source:
            return _reason_by_content(source, by_name, takes_sheets)
    except ReadError:
        return None


def _reason_by_content(source: Source, by_name: str | None, takes_sheets: bool) -> Text | None:
    if kind := describe_unreadable(source):  # first, since a stored zip shows its files' text
        return kind
    if looks_like_notices(source):
        return None
    is_sheet = looks_like_sheet(source, is_named_as_list=by_name == "csv")
    if not takes_sheets and (is_sheet or by_name in SHEET_FORMATS):
        return Message("a sheet, which has no round trip")
    if is_sheet:
        return None
    if by_name in SHEET_FORMATS:
        return sentences(
            Message("a list whose header names no keys"),
            Suggestion(
                "it needs --map", on_page=Message("drop its map beside the folder, or drop the list alone to make one")
            ),
        )
    if names_a_notice_type(source):
        return Message("it names t_notice_type, but is in no format that enotice reads")
    return Message("no notice file")


def _review_routine_skip(skipped: SkippedFile) -> SkippedFile:
    """A hidden or lock file is passed over without a word only if its content shows that it holds no notices."""
    if not skipped.is_routine or not is_file(skipped.file):
        return skipped
    try:
        with open_source(skipped.file) as source:
            may_hold_notices = (
                describe_unreadable(source)
                or looks_like_notices(source)
                or looks_like_sheet(source, is_named_as_list=False)
                or names_a_notice_type(source)
            )
            return skipped._replace(is_routine=not may_hold_notices)
    except ReadError:  # Office on Windows keeps its lock files open
        return skipped._replace(is_routine=Path(skipped.file).name.startswith("~$"))


def _is_pattern(name: str) -> bool:
    return any(mark in name for mark in "*?[")


class _Walker:
    """Finds the files below a folder, and those that match a pattern."""

    def __init__(self, output_folder: Path | None) -> None:
        self.skipped: list[SkippedFile] = []
        self.unreadable: list[Path] = []
        self._output = file_identity(output_folder) if output_folder else None

    def files(self, top: Path) -> Iterator[Path]:
        for _, entries in self._walk(top):
            yield from (path for path in entries if not is_folder(path) and not self._skip_if_unwanted(path))

    def matches(self, pattern: str) -> tuple[Path, list[Path]]:
        """The folder in which the pattern begins, and what it stands for."""
        root, parts = Path(), deque(Path(pattern).parts)
        while len(parts) > 1 and _is_literal(root, parts[0]):
            root /= parts.popleft()
        return root, sorted(self._match_parts(root, list(parts)), key=str)

    def _match_parts(self, folder: Path, parts: list[str]) -> Iterator[Path]:
        if parts in ([], ["**"]):
            yield folder
            return
        part, *rest = parts
        if part == "**":
            paths = [path for path, _ in self._walk(folder)]
        elif _is_literal(folder, part):
            paths = [folder / part] if os.path.lexists(folder / part) else []
        else:
            paths = [path for path in self._list_folder(folder) if fnmatch(path.name, part)]
            if rest:
                paths = list(filter(is_folder, paths))
            if not part.startswith((".", "~$")):
                paths = [path for path in paths if not self._skip_if_unwanted(path)]
        for path in paths:
            yield from self._match_parts(path, rest)

    def _walk(self, top: Path) -> Iterator[tuple[Path, list[Path]]]:
        """Each folder once, with its entries. Links come last, so that a folder is known by its real name."""
        above = {file_identity(parent) for parent in Path(os.path.realpath(top)).parents}
        seen: dict[object, Path] = {}
        pending, links = [top], deque[Path]()
        while pending or links:
            folder = pending.pop() if pending else links.popleft()
            identity = file_identity(folder)
            if identity in above:
                self.skipped.append(SkippedFile(str(folder), Message("a link to a folder above {folder}", folder=top)))
            elif seen.setdefault(identity, folder) is not folder:
                self.skipped.append(
                    SkippedFile(str(folder), Message("the same folder as {folder}", folder=seen[identity]))
                )
            else:
                entries = self._list_folder(folder)
                yield folder, entries
                inner = [path for path in entries if is_folder(path) and not self._skip_if_unwanted(path)]
                pending += [path for path in reversed(inner) if not path.is_symlink()]
                links += [path for path in inner if path.is_symlink()]

    def _list_folder(self, folder: Path) -> list[Path]:
        try:
            with os.scandir(folder) as entries:
                return sorted(folder / entry.name for entry in entries)
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError:
            self.unreadable.append(folder)
            return []

    def _skip_if_unwanted(self, path: Path) -> bool:
        """Whether a path is a lock file, hidden, or the output folder. The first two are noted."""
        if path.name.startswith("~$"):
            self.skipped.append(SkippedFile(str(path), Message("a lock file of Office's"), is_routine=True))
            return True
        if path.name.startswith("."):
            may_hold_notices = is_folder(path) or input_format_of_path(path)
            self.skipped.append(SkippedFile(str(path), Message("hidden"), is_routine=not may_hold_notices))
            return True
        return self._output is not None and is_folder(path) and file_identity(path) == self._output


def _is_literal(folder: Path, part: str) -> bool:
    """Brackets are common in names, so `plan [2027]` means itself if there is such a thing."""
    return not _is_pattern(part) or ("[" in part and os.path.lexists(folder / part))
