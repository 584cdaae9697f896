"""Reading the submissions of a history, and putting them in the order in which they were sent."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from itertools import pairwise
from pathlib import PurePath

from converter.compare.files import ComparedFile, about
from converter.compare.meaning import identity, same_data
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.common.coverage import Coverage
from converter.formats.detect import detect
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.source import Input, expand_home, ignore_progress, open_source
from converter.formats.registry import SHEET_FORMATS
from converter.formats.text.charset import transliterate_section
from converter.jobs.checking import check_count, read_with_terrain, with_file_name
from converter.jobs.inputs import find_inputs
from converter.jobs.paths import absolute, file_identity
from converter.model.document import Document, number_notices
from converter.model.errors import EnoticeError
from converter.model.finding import Finding, Report, Severity, report_within
from converter.model.messages import Message, Text, sentences
from converter.model.section import Section
from converter.model.tree import copy_section
from converter.spec.codes import ABOUT_LAYOUT, finding

Progress = Callable[[float], None]


@dataclass(eq=False, repr=False)
class Archive:
    """The inputs of a history. Each group is one that was named, or the files of one folder or pattern."""

    groups: list[list[Input | Document]] = field(default_factory=list)
    found: list[str] = field(default_factory=list)  # the files that came from a folder or pattern
    findings: list[Finding] = field(default_factory=list)  # about those that are passed over

    @property
    def paths(self) -> list[str]:
        return [each for group in self.groups for each in group if isinstance(each, str)]

    def skip(self, file: str, reason: Text, severity: Severity = "note") -> None:
        found = finding("left-out", Message("skipped: {reason}", reason=reason), severity=severity)
        self.findings.append(replace(found, file=file))


def find_archive(names: Sequence[Input | Document], options: ReadOptions, new: object = None) -> Archive:
    """Expand folders and patterns. No file counts twice, and NEW does not count for lying in such a folder."""
    archive = Archive()
    new_file = file_identity(expand_home(os.fspath(new))) if isinstance(new, str | os.PathLike) else None
    seen: set[object] = set()
    for given in names:
        if not isinstance(given, str | os.PathLike):
            archive.groups.append([given])
            continue
        name = expand_home(os.fspath(given))
        inputs = find_inputs([name], has_map=options.map_file is not None)
        archive.groups.append(group := [])
        for skipped in inputs.worth_naming:
            archive.skip(skipped.file, skipped.reason, "warning")  # a zip file, for one, may hold a submission
        for file in [name] if inputs.is_one_file else inputs.files:
            this_file = file_identity(file)
            if this_file in seen:
                archive.skip(file, Message("it is in the history already"))
            elif this_file == new_file and not inputs.is_one_file:
                archive.skip(file, Message("it is NEW"))
            else:
                seen.add(this_file)
                group.append(file)
                if not inputs.is_one_file:
                    archive.found.append(file)
                elif this_file == new_file and len(names) > 1:  # as when the shell expands a pattern
                    message = Message("the file is NEW, but is also named as sent, so nothing in it counts as a change")
                    archive.findings.append(replace(finding("out-of-order", message), file=file))
    if not any(archive.groups):
        raise EnoticeError(Message("the history has no file"))
    return archive


def read_archive(
    archive: Archive, options: ReadOptions, *, transliterate: bool = False, on_progress: Progress = ignore_progress
) -> list[ComparedFile]:
    """All files, in the order in which they are applied."""
    total, done = sum(map(len, archive.groups)), 0
    files: list[ComparedFile] = []

    def show_progress(part: float) -> None:
        on_progress((done + part) / total)

    for group in archive.groups:
        read = []
        for given in group:
            label = f" {done + 1}" if total > 1 else ""
            read.append(
                read_file(given, options, show_progress, transliterate=transliterate, is_sent=True, label=label)
            )
            done += 1
        files += in_order_of_sending(list(_without_conversions(read, archive)))
    return files


def read_file(
    given: Input | Document,
    options: ReadOptions,
    on_progress: Progress = ignore_progress,
    *,
    transliterate: bool = False,
    is_sent: bool = False,
    label: str = "",
) -> ComparedFile:
    """`label` tells inputs without a name apart. Transliterating comes first, since a submission has its names so."""
    findings: list[Finding] = []

    def note(found: Finding) -> None:
        """The layout of the inputs does not reach the result, and so neither do its faults."""
        findings.append(replace(found, severity="note") if found.code in ABOUT_LAYOUT else found)

    def take_in(name: str, sections: Iterator[Section], coverage: Coverage) -> ComparedFile:
        report = with_file_name(name, note, options)
        if transliterate:
            sections = (_transliterate(section, report) for section in sections)
        return ComparedFile.of(name, check_count(sections, report), findings, coverage)

    if isinstance(given, Document):
        return take_in(f"<document{label}>", number_notices(map(copy_section, given.sections)), Coverage())
    with open_source(given, on_progress) as source:
        if source.name.startswith("<"):
            source.name = source.name.replace(">", f"{label}>")
        if is_sent and options.terrain and detect(source, has_map=options.map_file is not None) not in SHEET_FORMATS:
            options = options._replace(terrain=None)  # what was sent has its heights, and it is too late to check them
        reading = Reading(source, options, with_file_name(source.name, note, options))
        return take_in(source.name, read_with_terrain(reading).sections, reading.coverage)


def _transliterate(section: Section, report: Report) -> Section:
    changes: list[Finding] = []
    result = transliterate_section(section, LATIN_1, changes)
    report_within(section, changes, report)
    return result


def in_order_of_sending(files: list[ComparedFile]) -> list[ComparedFile]:
    """For files that came together: by date if each has its own, since an equal one may be copied; else by name."""
    if len({file.date_sent for file in files if file.date_sent}) == len(files):
        return sorted(files, key=lambda file: file.date_sent)
    return sorted(files, key=lambda file: _name_order(absolute(file.name)))


def _name_order(path: PurePath) -> list[list[str | int]]:
    """Numbers count as numbers. The extension counts last, so that 2027.txt comes before 2027-2.txt."""
    parts = [*path.parent.parts, path.stem, path.suffix]
    pieces = (re.split("([0-9]+)", part.casefold()) for part in parts)
    return [[int(piece) if index % 2 else piece for index, piece in enumerate(part)] for part in pieces]


def _without_conversions(files: list[ComparedFile], archive: Archive) -> Iterator[ComparedFile]:
    """A folder may hold a submission as both text and XML, which was still sent only once."""
    # Many files may have one name, each in a folder of its own, so they are also told apart by what they are about.
    alike: dict[Hashable, list[ComparedFile]] = defaultdict(list)
    for file in files:
        earlier = alike[PurePath(file.name).stem, *map(identity, file.notices)]
        if original := next((each for each in earlier if _is_conversion(each, file)), None):
            archive.skip(file.name, Message("it is {file} in another format", file=original.name))
        else:
            earlier.append(file)
            yield file


def _is_conversion(first: ComparedFile, second: ComparedFile) -> bool:
    if PurePath(first.name).suffix == PurePath(second.name).suffix:
        return False
    return all(map(same_data, [first.head, *first.notices], [second.head, *second.notices]))


def check_dates(files: list[ComparedFile]) -> Iterator[Finding]:
    """Warn of each file that is applied after one with a later date."""
    dated = [file for file in files if file.date_sent]
    for earlier, later in pairwise(dated):
        if later.date_sent < earlier.date_sent:
            message = Message(
                "t_d_sent is {date}, but the file comes after {file}, of {other_date}",
                date=later.date_sent,
                file=earlier.name,
                other_date=earlier.date_sent,
            )
            advice = sentences(
                Message("a folder goes by name unless each file has a date of its own"),
                Message("correct the date, or name the files in the order in which they were sent"),
            )
            yield about(later.head, later.name, finding("out-of-order", message, advice, key="t_d_sent"))


def check_next_file(files: list[ComparedFile], names: list[str], output: str, new: ComparedFile) -> Iterator[Finding]:
    """Warn if the output goes into the folder or pattern of the history, and would not come last there next time."""
    path = absolute(output)
    if len(names) == 1 and (absolute(names[0]) in path.parents or fnmatch(str(path), str(absolute(names[0])))):
        written = replace(new, name=output)
        if in_order_of_sending([*files, written]) != [*files, written]:
            message = Message("with this file in it, the history will not be read in the order in which it was sent")
            advice = Message(
                "give it a name that sorts after {file}, and a later t_d_sent if those have one", file=files[-1].name
            )
            yield replace(finding("out-of-order", message, advice), file=output)
