"""A tree of outputs that mirrors a tree of inputs: naming them for `convert`, and pairing them for an audit."""

import filecmp
import os
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.detect import detect
from converter.formats.encodings.source import STANDARD_INPUT, open_source
from converter.formats.registry import FORMATS, default_output, format_of_path, read_stream
from converter.jobs.inputs import Inputs, find_inputs, list_inputs
from converter.jobs.paths import absolute, file_identity, is_folder
from converter.model.errors import ReadError
from converter.model.messages import Message, Text, all_of, sentences
from converter.model.suggestions import Suggestion

_READABLE_EXTENSIONS = [entry.extension for entry in FORMATS.values() if entry.reader]


class OutputFolder:
    """Where the output of each of many files goes, and which outputs are there already."""

    def __init__(self, inputs: Inputs, folder: Path, to: str | None, *, has_map: bool) -> None:
        self._identities = {file: file_identity(file) for file in inputs.files}
        self._inputs = {identity: file for file, identity in self._identities.items()}
        self._present = {*self._inputs, *(file_identity(each.file) for each in inputs.skipped)}
        self._names: dict[str, list[Path]] = {}
        for file in inputs.files:
            extension = FORMATS[to].extension if to else _usual_extension(file, has_map=has_map)
            self._names[file] = [folder / name for name in _output_names(inputs.relative(file), extension)]

    def earlier_outputs(self, *, force: bool) -> dict[str, Path]:
        """Where outputs go among their inputs: each file that has another in the place of its output."""
        guarded = self._inputs if force else self._present  # not even by force is another input written over
        return {
            file: name
            for file, names in self._names.items()
            for name in names
            if (identity := file_identity(name)) in guarded and identity != self._identities[file]
        }

    def without_outputs(self, up_to_date: dict[str, Path]) -> list[str]:
        """The inputs, less those that turned out to be the outputs of others. Of a pair, the text is the source."""
        outputs = set()
        for file in sorted(up_to_date, key=lambda file: up_to_date[file].suffix == ".txt"):
            if self._identities[file] not in outputs:
                outputs.add(file_identity(up_to_date[file]))
        return [file for file in self._names if self._identities[file] not in outputs]

    def targets(self, files: Collection[str], *, force: bool) -> dict[str, tuple[Path, Text]]:
        """Each file's output, and the reason not to write it, if there is one."""
        outputs = {file: self._names[file][0] for file in files}
        while clashing := [file for file in _find_clashes(outputs) if outputs[file] != self._names[file][1]]:
            outputs |= {file: self._names[file][1] for file in clashing}
        clashes = _find_clashes(outputs)
        return {
            file: (path, self._reason_not_to_write(file, path, clashes.get(file), force))
            for file, path in outputs.items()
        }

    def _reason_not_to_write(self, file: str, target: Path, clashes: list[str] | None, force: bool) -> Text:
        if clashes:
            return Message("{files} would be written to one file; rename one of them", files=all_of(clashes))
        owner = self._inputs.get(file_identity(target))
        if owner == file and not force:
            return sentences(Message("{file} would be written over", file=file), Suggestion("--force allows it"))
        if owner and owner != file:
            return Message("{file} would be written over {other}, which is another input", file=file, other=owner)
        return ""


def _find_clashes(outputs: dict[str, Path]) -> dict[str, list[str]]:
    """For each file that shares its output, all that do. Names are compared as Windows and macOS compare them."""
    groups = defaultdict(list)
    for file, output in outputs.items():
        groups[str(output).casefold()].append(file)
    return {file: group for group in groups.values() if len(group) > 1 for file in group}


def is_same_output(new: Path, earlier: Path) -> bool:
    """A workbook holds the time of its making, so its data is compared instead of its bytes."""
    if earlier.suffix != FORMATS["xlsx"].extension:
        return filecmp.cmp(new, earlier, shallow=False)
    from converter.compare.verify import compare_data

    with open_source(new) as ours, open_source(earlier) as theirs:
        streams = (read_stream(Reading(each, ReadOptions()))[1].sections for each in (ours, theirs))
        return compare_data(*streams).verdict == "same-data"


class FilePair(NamedTuple):
    """A source and its conversion. A side is None where its tree has no counterpart."""

    source: str | None
    converted: str | None
    skip_reason: Text = ""


def pair_files(names: list[str], against: str, *, has_map: bool) -> list[FilePair]:
    """Pair every file of a source tree and of its conversion, by the names that `convert` gives."""
    sources = find_inputs(names, leaving_out=Path(against), has_map=has_map)
    if not is_folder(against):
        if not sources.is_one_file:
            raise ReadError(Message("{path} is not a folder, which the conversion of several files is", path=against))
        return [FilePair(sources.files[0], against if against == STANDARD_INPUT or os.path.lexists(against) else None)]
    converted = list_inputs([against], leaving_out=sources.roots[0], takes_sheets=True, has_map=has_map)
    pairs = _pair_by_name(sources, converted, has_map)
    pairs += [FilePair(each.file, None, each.reason) for each in sources.skipped]
    pairs += [FilePair(None, file) for file in converted.files]
    pairs += [FilePair(None, each.file, each.reason) for each in converted.skipped]
    return list(_drop_repeats(pairs))


def _pair_by_name(sources: Inputs, converted: Inputs, has_map: bool) -> list[FilePair]:
    # A file of the right name counts whatever it holds, so that a damaged one fails rather than being skipped.
    present = [*converted.files, *(each.file for each in converted.skipped if format_of_path(each.file))]
    by_name = {os.path.normcase(converted.relative(file)): file for file in present}
    pairs: dict[str, list[FilePair]] = {file: [] for file in sources.files}
    roles: dict[Path, str] = {}  # where both trees are one, a file is a source or an output, and never both
    paths = {file: absolute(file) for file in (*sources.files, *present)}
    for file, name in _possible_outputs(sources, by_name.keys(), has_map):
        partner = by_name.get(name)
        if not partner or paths[partner] in roles or paths[partner] == paths[file]:
            continue
        if roles.setdefault(paths[file], "source") == "source":
            roles[paths[partner]] = "output"
            pairs[file].append(FilePair(file, partner))
    files = [file for file in sources.files if roles.get(paths[file]) != "output"]
    return [pair for file in files for pair in pairs[file] or [FilePair(file, None)]]


def _possible_outputs(sources: Inputs, present: Collection[str], has_map: bool) -> Iterator[tuple[str, str]]:
    """Each name that a file's output may have. The likeliest come first: a.xml is a.txt's before it is a.json's."""
    usual = {file: _usual_extension(file, has_map=has_map) for file in sources.files}
    texts_first = sorted(sources.files, key=lambda file: usual[file] == ".txt")
    choices = [(file, usual[file]) for file in texts_first]
    choices += [(file, extension) for file in texts_first for extension in _READABLE_EXTENSIONS]
    relative = {file: sources.relative(file) for file in sources.files}
    names = [(file, *map(os.path.normcase, _output_names(relative[file], extension))) for file, extension in choices]
    # b.txt.xml is the long name for b.txt, but the only one for b.txt.bak unless b.txt.bak.xml is there.
    needed = {short for _, short, long in names if long not in present}
    for file, short, long in names:
        yield file, short
        if long not in needed:
            yield file, long


def _drop_repeats(pairs: list[FilePair]) -> Iterator[FilePair]:
    """Leave out a file without a counterpart if an earlier pair has it already."""
    seen: set[Path] = set()
    for pair in pairs:
        paths = {absolute(file) for file in (pair.source, pair.converted) if file}
        if not paths <= seen or len(paths) == 2:
            yield pair
        seen |= paths


def _output_names(relative: Path, extension: str) -> tuple[str, str]:
    """Below the output folder: the usual name, and the one for files that would share it, as a.txt and a.json do."""
    name = str(relative)
    return name.removesuffix(relative.suffix) + extension if relative.name else name, name + extension


def _usual_extension(file: str, *, has_map: bool) -> str:
    try:
        with open_source(file) as source:
            return FORMATS[default_output(detect(source, has_map=has_map))].extension
    except ReadError:
        return ".xml"  # its conversion will fail, and say why
