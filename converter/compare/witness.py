"""Watching a file being read, since equal data proves nothing about what the reader never delivered."""

from collections.abc import Iterator
from dataclasses import replace

from converter.compare.verification import Route
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.detect import detect
from converter.formats.encodings.source import Source
from converter.formats.registry import read_stream
from converter.model.document import Stream
from converter.model.finding import Finding
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.spec.codes import is_loss

_NAMED = 20


class Witness:
    def __init__(self) -> None:
        self.notices = 0
        self._losses: list[Finding] = []
        self._remarks: list[Finding] = []
        self._unnamed = 0

    def read(self, source: Source, options: ReadOptions, *, counts: bool = True) -> Stream:
        keeps_spellings = detect(source, has_map=options.map_file is not None) == "text"

        def report(found: Finding) -> None:
            found.file = source.name
            if not keeps_spellings or found.code == "suspect-encoding":
                self.hear(found)

        _, stream = read_stream(Reading(source, options, report))
        if counts:
            stream.sections = self._counting(stream.sections)
        return stream

    def hear(self, found: Finding) -> None:
        kept = self._losses if is_loss(found) else self._remarks
        if len(kept) < _NAMED:
            kept.append(found)
        else:
            self._unnamed += 1

    def judge(self, route: Route, source_name: str) -> Route:
        """The route with all that was left out or guessed on the way. A loss fails it."""
        said = [_told(found, source_name) for found in (*self._losses, *self._remarks)]
        said += [f"and {self._unnamed:,} more"] * bool(self._unnamed)
        route = replace(route, detail="; ".join(filter(None, (route.detail, *said))))
        return (
            replace(route, verdict="data-differs", line=self._losses[0].line)
            if self._losses and route.passed
            else route
        )

    def _counting(self, sections: Iterator[Section]) -> Iterator[Section]:
        for section in sections:
            self.notices += section.name == NOTICE
            yield section


def _told(found: Finding, source_name: str) -> str:
    parts = (found.file if found.file != source_name else "", found.path or (found.line and f"line {found.line}"))
    place = [str(part) for part in parts if part]
    advice = f": {found.help}" if found.code == "left-out" and found.help else ""
    return str(found.message) + (f" ({', '.join(place)})" if place else "") + advice
