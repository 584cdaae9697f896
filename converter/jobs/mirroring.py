"""Where the output of each of many files goes, and which outputs are there already."""

import filecmp
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.detect import detect
from converter.formats.encodings.source import open_source
from converter.formats.registry import FORMATS, default_output, read_stream
from converter.jobs.inputs import Inputs
from converter.jobs.paths import file_identity
from converter.model.errors import ReadError
from converter.model.finding import listed


def output_names(inputs: Inputs, file: str, extension: str) -> tuple[Path, Path]:
    """Below the output folder: the usual name, and the one for files that would share it, as a.txt and a.json do."""
    relative = inputs.relative(file)
    return relative.with_suffix(extension) if relative.name else relative, Path(f"{relative}{extension}")


def usual_extension(file: str, *, has_map: bool) -> str:
    try:
        with open_source(file) as source:
            return FORMATS[default_output(detect(source, has_map=has_map))].extension
    except ReadError:
        return ".xml"  # its conversion will fail, and say why


class Mirror:
    def __init__(self, inputs: Inputs, folder: Path, to: str | None, *, has_map: bool) -> None:
        self._inputs = {file_identity(file): file for file in inputs.files}
        self._present = {*self._inputs, *(file_identity(each.file) for each in inputs.skipped)}
        self._names: dict[str, list[Path]] = {}
        for file in inputs.files:
            extension = FORMATS[to].extension if to else usual_extension(file, has_map=has_map)
            self._names[file] = [folder / name for name in output_names(inputs, file, extension)]

    def earlier_outputs(self, *, force: bool) -> dict[str, Path]:
        """Where outputs go among their inputs: each file that has another in the place of its output."""
        guarded = self._inputs if force else self._present  # not even by force is another input written over
        return {
            file: name
            for file, names in self._names.items()
            for name in names
            if file_identity(name) in guarded and file_identity(name) != file_identity(file)
        }

    def without_outputs(self, up_to_date: dict[str, Path]) -> list[str]:
        """The inputs, less those that turned out to be the outputs of others. Of a pair, the text is the source."""
        outputs = set()
        for file in sorted(up_to_date, key=lambda file: up_to_date[file].suffix == ".txt"):
            if file_identity(file) not in outputs:
                outputs.add(file_identity(up_to_date[file]))
        return [file for file in self._names if file_identity(file) not in outputs]

    def targets(self, files: Collection[str], *, force: bool) -> dict[str, tuple[Path, str]]:
        """Each file's output, and the reason not to write it, if there is one."""
        outputs = {file: self._names[file][0] for file in files}
        while clashing := [file for file in _rivals(outputs) if outputs[file] != self._names[file][1]]:
            outputs |= {file: self._names[file][1] for file in clashing}
        rivals = _rivals(outputs)
        return {file: (path, self._refusal(file, path, rivals.get(file), force)) for file, path in outputs.items()}

    def _refusal(self, file: str, target: Path, rivals: list[str] | None, force: bool) -> str:
        if rivals:
            return f"{listed(rivals, 'and')} would be written to one file; rename one of them"
        owner = self._inputs.get(file_identity(target))
        if owner == file:
            return "" if force else f"{file} would be written over; --force allows it"
        return f"{file} would be written over {owner}, which is another input" if owner else ""


def _rivals(outputs: dict[str, Path]) -> dict[str, list[str]]:
    """For each file that shares its output, all that do. Names are compared as Windows and macOS compare them."""
    groups = defaultdict(list)
    for file, output in outputs.items():
        groups[str(output).casefold()].append(file)
    return {file: group for group in groups.values() if len(group) > 1 for file in group}


def is_same_output(new: Path, earlier: Path) -> bool:
    """A workbook holds the time of its making, so its data is compared instead of its bytes."""
    if earlier.suffix != FORMATS["xlsx"].extension:
        return filecmp.cmp(new, earlier, shallow=False)
    from converter.compare.evidence import first_different_data

    with open_source(new) as ours, open_source(earlier) as theirs:
        streams = (read_stream(Reading(each, ReadOptions()))[1].sections for each in (ours, theirs))
        return first_different_data(*streams) is None
