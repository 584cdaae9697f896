"""Joining files of one administration."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import open_source
from converter.formats.layout.plain import dropped_line_findings, dropped_text_findings
from converter.formats.registry import read_stream
from converter.jobs.checking import with_file_name
from converter.jobs.counting import check_count
from converter.model.document import Stream, number_notices
from converter.model.errors import EnoticeError
from converter.model.finding import Report
from converter.model.layout import FileLayout
from converter.model.messages import Message, quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.spec.codes import finding


class Merger:
    """The result has the first file's HEAD and layout, then every notice, then a TAIL with the new count."""

    def __init__(self, files: list[str], options: ReadOptions, report: Report) -> None:
        self.notices = 0
        self.first_format = "text"
        self._files, self._options, self._report = files, options, report
        self._layout: FileLayout | None = None
        self._head: tuple[str, Section] | None = None
        self._tail: Section | None = None

    def stream(self) -> Stream:
        sections = number_notices(self._read_files())
        first = next(sections)  # opens the first file, which gives the layout
        return Stream(chain([first], sections), self._layout)

    def _read_files(self) -> Iterator[Section]:
        for file in self._files:
            with open_source(file) as source:
                report = with_file_name(source.name, self._report, self._options)
                format_name, stream = read_stream(Reading(source, self._options, report))
                if self._head is None:
                    self.first_format = format_name
                    self._layout = replace(stream.layout, after="") if stream.layout else None
                yield from self._select_sections(check_count(stream.sections, report), source.name, report)
                for found in dropped_text_findings(stream.layout.after if stream.layout else None):
                    report(found)
        tail = self._tail or Section(TAIL)
        tail[COUNT] = self.notices
        yield tail

    def _select_sections(self, sections: Iterator[Section], file: str, report: Report) -> Iterator[Section]:
        """Pass on the notices and the first HEAD, and keep the first TAIL for the end."""
        for position, section in enumerate(sections):
            if position == 0 and not (section.name == HEAD and section.get("t_adm")):
                raise EnoticeError(
                    Message(
                        "{file} does not begin with a HEAD that has t_adm, so its administration is not known",
                        file=file,
                    )
                )
            if section.name == HEAD and self._head:
                _require_one_administration(*self._head, file, section)
                _report_left_out(section, self._head[1], report)
            elif section.name == HEAD:
                self._head = file, section
                yield section
            elif section.name == TAIL and self._tail:
                _report_left_out(section, self._tail, report)
            elif section.name == TAIL:
                self._tail = section
            else:
                if section.name == NOTICE:
                    self.notices += 1
                yield section


def _require_one_administration(first_file: str, first_head: Section, file: str, head: Section) -> None:
    ours, theirs = first_head.get("t_adm", ""), head.get("t_adm", "")
    if ours != theirs:
        raise EnoticeError(
            Message(
                "{file} is from {administration} and {other_file} from {other_administration}; "
                "a file has one administration",
                file=first_file,
                administration=quoted(ours),
                other_file=file,
                other_administration=quoted(theirs),
            )
        )


def _report_left_out(section: Section, kept: Section, report: Report) -> None:
    """Report what a later HEAD or TAIL holds that the first does not."""
    for index, (key, value) in enumerate(section.items()):
        if key != COUNT and value not in kept.get_all(key):
            message = Message(
                "{key} = {value} is left out, since the first file's {section} is kept",
                key=key,
                value=quoted(value),
                section=section.name,
            )
            place = section._origin.place_of(index)
            report(finding("left-out", message, key=key, value=value, at=place, severity="warning"))
    for child in section.sections:
        message = Message("<{subsection}> in {section} is left out", subsection=child.name, section=section.name)
        report(finding("left-out", message, at=child._origin.place, severity="warning"))
    for found in dropped_line_findings(section):
        report(found)
