"""Pairing the files of a source tree with those of its conversion, by the names that `convert` gives."""

import os
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from converter.formats.encodings.source import STANDARD_INPUT
from converter.formats.registry import FORMATS, format_of_path
from converter.jobs.inputs import Inputs, find_inputs, list_inputs
from converter.jobs.mirroring import output_names, usual_extension
from converter.jobs.paths import absolute, is_folder
from converter.model.errors import ReadError

_READABLE = [entry.extension for entry in FORMATS.values() if entry.reader]


class Pair(NamedTuple):
    """A side is None where its tree has no counterpart."""

    source: str | None
    converted: str | None
    skipped_as: str = ""


def pairs_of(names: list[str], against: str, *, has_map: bool) -> list[Pair]:
    """Every file of both trees."""
    sources = find_inputs(names, leaving_out=Path(against), has_map=has_map)
    if not is_folder(against):
        if not sources.is_one_file:
            raise ReadError(f"{against} is not a folder, which the conversion of several files is")
        return [Pair(sources.files[0], against if against == STANDARD_INPUT or os.path.lexists(against) else None)]
    converted = list_inputs([against], leaving_out=sources.roots[0], takes_sheets=True, has_map=has_map)
    pairs = _paired(sources, converted, has_map)
    pairs += [Pair(each.file, None, each.reason) for each in sources.skipped]
    pairs += [Pair(None, file) for file in converted.files]
    pairs += [Pair(None, each.file, each.reason) for each in converted.skipped]
    return list(_each_file_once(pairs))


def _paired(sources: Inputs, converted: Inputs, has_map: bool) -> list[Pair]:
    # A file of the right name counts whatever it holds, so that a damaged one fails rather than being skipped.
    present = [*converted.files, *(each.file for each in converted.skipped if format_of_path(each.file))]
    by_name = {os.path.normcase(converted.relative(file)): file for file in present}
    pairs: dict[str, list[Pair]] = {file: [] for file in sources.files}
    roles: dict[Path, str] = {}  # where both trees are one, a file is a source or an output, and never both
    for file, name in _claims(sources, by_name.keys(), has_map):
        partner = by_name.get(os.path.normcase(name))
        if not partner or absolute(partner) in roles or absolute(partner) == absolute(file):
            continue
        if roles.setdefault(absolute(file), "source") == "source":
            roles[absolute(partner)] = "output"
            pairs[file].append(Pair(file, partner))
    files = [file for file in sources.files if roles.get(absolute(file)) != "output"]
    return [pair for file in files for pair in pairs[file] or [Pair(file, None)]]


def _claims(sources: Inputs, present: Collection[str], has_map: bool) -> Iterator[tuple[str, Path]]:
    """Each name that a file's output may have. The likeliest come first: a.xml is a.txt's before it is a.json's."""
    usual = {file: usual_extension(file, has_map=has_map) for file in sources.files}
    texts_first = sorted(sources.files, key=lambda file: usual[file] == ".txt")
    choices = [(file, usual[file]) for file in texts_first]
    choices += [(file, extension) for file in texts_first for extension in _READABLE]
    names = [(file, *output_names(sources, file, extension)) for file, extension in choices]
    # b.txt.xml is the long name for b.txt, but the only one for b.txt.bak unless b.txt.bak.xml is there.
    needed = {short for _, short, long in names if os.path.normcase(long) not in present}
    for file, short, long in names:
        yield file, short
        if long not in needed:
            yield file, long


def _each_file_once(pairs: list[Pair]) -> Iterator[Pair]:
    seen: set[Path] = set()
    for pair in pairs:
        paths = {absolute(file) for file in pair[:2] if file}
        if not paths <= seen or len(paths) == 2:
            yield pair
        seen |= paths
