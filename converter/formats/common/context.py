"""What a reader or a writer is given beside its data."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from converter.formats.common.coverage import Coverage
from converter.formats.encodings.source import Source
from converter.geography.terrain.options import TerrainOptions
from converter.model.document import number_notices
from converter.model.errors import ReadError
from converter.model.finding import Finding, Report, report_within
from converter.model.messages import Message, Text, labelled, quoted, sentences
from converter.model.places import Place, file_and_place
from converter.model.section import Section


def ignore(_: Finding) -> None:
    """The report for findings that nobody wants."""


class ReadOptions(NamedTuple):
    encoding: str | None = None
    map_file: Path | None = None
    carry_on: bool = False  # the job is to find every fault, so what leaves no tree is reported, not refused
    terrain: TerrainOptions | None = None
    map_text: str | None = None  # of a map that is in no file; `map_file` is then only its name
    polarisation: str = ""  # by which a list's power and diagram are read in the rows that have no t_polar

    def as_arguments(self) -> list[str]:
        """The options as they are typed on the command line."""
        given = {"--encoding": self.encoding, "--map": self.map_file}
        words = [word for option, value in given.items() if value for word in (option, str(value))]
        return words + (self.terrain.as_arguments() if self.terrain else [])


@dataclass(eq=False, repr=False)
class Reading:
    """One input as it is being read: its source, its options, and where its findings go."""

    source: Source
    options: ReadOptions
    report: Report = ignore
    coverage: Coverage = field(default_factory=Coverage)  # complete once the first section has come
    _pending: list[Finding] = field(default_factory=list)

    def note(self, *findings: Finding) -> None:
        """Report findings about the top-level section being read, once that is known by number and name."""
        self._pending += findings

    def note_once(self, found: Finding) -> None:
        if found not in self._pending:
            self._pending.append(found)

    def refuse(self, finding: Finding) -> None:
        """Give up over a fault that leaves no tree, unless the job is to find every fault."""
        if not self.options.carry_on:
            problem = finding.message
            if finding.column:
                problem = Message("{problem} (column {header})", problem=problem, header=quoted(finding.column))
            raise ReadError(labelled(self.where(finding.place), sentences(problem, finding.help)))
        self.note(finding)

    def path_beside(self, name: str) -> Path:
        """Another file, named relative to this one. A map that came from the page must not open just any."""
        is_allowed = self.options.map_text is None or name in self.source.joinable
        if self.source.folder is None or not is_allowed:
            problem = Message("the map joins the file {file}, but this input lies in no folder", file=quoted(name))
            advice = Message("put both tables into one workbook, and join them by sheet")
            raise ReadError(labelled(self.source.name, sentences(problem, advice)))
        return self.source.folder / name

    def where(self, place: Place) -> Text:
        return file_and_place(self.source.name, place)

    def deliver(self, sections: Iterator[Section]) -> Iterator[Section]:
        """Pass a reader's sections on, numbering the notices and reporting what was noted about each."""
        for section in number_notices(sections):
            if self._pending:
                self._flush(section)
            yield section
        self._flush(Section(""))

    def _flush(self, section: Section) -> None:
        report_within(section, self._pending, self.report)
        self._pending.clear()


class Writing(NamedTuple):
    """How one output is to be written, and where its findings go."""

    plain: bool = False
    encoding: str | None = None
    transliterate: bool = False
    report: Report = ignore
    report_layout: Report = ignore  # takes the findings about the layout of written text
