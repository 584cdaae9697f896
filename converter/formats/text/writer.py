"""Model to text, in the recorded layout or else in the house style."""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from converter.formats.common.context import Writing, ignore
from converter.formats.common.output import require_within_limits
from converter.formats.encodings import character_sets
from converter.formats.text.charset import (
    Obstacle,
    encode,
    find_obstacles,
    is_self_evident,
    transliterate_section,
    with_char_sets,
)
from converter.formats.text.findings import output_encoding_findings, passage_findings, stray_findings, style_findings
from converter.formats.text.lines import count_lines
from converter.formats.text.recorded import RecordedText, try_parsing
from converter.formats.text.style import speller_for
from converter.model.document import Stream
from converter.model.errors import WriteError
from converter.model.finding import Finding, report_within
from converter.model.layout import FileLayout
from converter.model.messages import Message, Plural, labelled, sentences
from converter.model.names import HEAD, LOOSE
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import describe, is_mingled, walk
from converter.spec.codes import finding

_OBSTACLES_SHOWN = 10
_WOULD_CHANGE_DATA = Message("it would change the data")
_NOT_ENCODABLE = Message("the encoding lacks a character of its stray lines or spellings")


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    layout = _output_layout(stream.layout, writing)
    for found in (*output_encoding_findings(layout), *style_findings(layout.style, None)):
        writing.report_layout(found)
    writer = _TextWriter(layout, writing, keeps_order=stream.layout is not None)
    # Each passage is held back until the next, since the last one may have to lose its line end.
    last = character_sets.bom_of(layout.encoding) if layout.bom else b""
    for data in writer.write_passages(stream):
        out.write(last)
        last = data
    if not layout.final_newline:
        for newline in (layout.style.newline, "\r\n", "\n", "\r"):
            if last.endswith(line_end := encode(newline, layout.encoding) or b""):
                last = last.removesuffix(line_end)
                break
    out.write(last + (encode("\x1a" * layout.ctrl_z, layout.encoding) or b""))


def _output_layout(recorded: FileLayout | None, writing: Writing) -> FileLayout:
    layout = recorded or FileLayout()
    if writing.encoding:
        encoding = character_sets.required_character_set(writing.encoding)
        bom = character_sets.implies_bom(writing.encoding)
        layout = replace(layout, encoding=encoding, bom=bom, char_set=character_sets.encoding_label(encoding))
    if objection := _objection_to(layout):
        writing.report(_ignored_layout_finding(objection))
        return _output_layout(None, writing)
    return layout


def _objection_to(layout: FileLayout) -> Message | None:
    """Why a file's layout would not read back as it was written."""
    declared, style = layout.char_set or "", layout.style
    # Version 1 records exist of text that was read as western because its declaration was not understood.
    understood = replace(layout, char_set=None) if character_sets.is_foreign_name(declared) else layout
    if not (layout.encoding_given or is_self_evident(layout) or is_self_evident(understood)) or count_lines(declared):
        return Message("its encoding and its t_char_set disagree")
    spacing = "".join((style.equals, style.key_trail, style.tag_trail, *dict(style.leads).values()))
    if encode(declared + spacing, layout.encoding) is None:
        return Message(
            "{encoding} lacks one of its characters", encoding=character_sets.encoding_label(layout.encoding)
        )
    return None


def _ignored_layout_finding(reason: Message) -> Finding:
    return finding("bad-layout", Message("a layout record is ignored: {reason}", reason=reason))


class _TextWriter:
    def __init__(self, layout: FileLayout, writing: Writing, *, keeps_order: bool) -> None:
        self._layout, self._writing, self._keeps_order = layout, writing, keeps_order
        self._speller = speller_for(layout.style)
        self._obstacles: list[Obstacle] = []  # the first few
        self._obstacle_count = 0
        self._begun = False
        self._reads_as_utf_8: bool | None = None  # None as long as all is ASCII

    def write_passages(self, stream: Stream) -> Iterator[bytes]:
        for section in stream.sections:
            try:
                data = self._write_passage(section)
            except WriteError as error:
                raise WriteError(*(labelled(describe(section), line) for line in error.lines)) from error
            self._watch_for_utf_8(data)
            yield require_within_limits(data, section, counts_keys=True)
        if self._obstacles:
            raise self._refusal()
        if stream.layout and stream.layout.after:
            yield self._write_text_after(stream.layout.after)
        if self._reads_as_utf_8 and not self._layout.encoding_given:
            message = Suggestion(
                "the text looks like UTF-8, and will be read back as such unless --encoding says otherwise",
                on_page=Message(
                    "the text looks like UTF-8, and will be read back as such unless you choose its encoding"
                ),
            )
            self._writing.report(finding("suspect-encoding", message, Message('fix names such as "Ã©" in the source')))

    def _write_passage(self, section: Section) -> bytes:
        """A top-level section as bytes. After an obstacle it gives none, but still looks for other obstacles."""
        if section.name == HEAD:
            is_recoded = bool(self._writing.encoding)
            section = with_char_sets(section, self._layout, declares=not self._begun, is_recoded=is_recoded)
        if section.name != LOOSE:
            self._begun = True
        parts = walk(section)
        values = "".join(["".join(part.values) for part in parts])
        data = None if "\n" in values or "\r" in values else encode(self._speller.spell(section), self._layout.encoding)
        if data is None:
            section = self._make_writable(section)
            data = encode(self._speller.spell(section), self._layout.encoding)
        if data is None or self._obstacles:
            return b""
        if any(part._origin.layout or (self._keeps_order and is_mingled(part)) for part in parts):
            return self._write_with_layout(section) or data
        return data

    def _make_writable(self, section: Section) -> Section:
        """Transliterate if that is wanted, and collect the obstacles that remain."""
        if self._writing.transliterate:
            changes: list[Finding] = []
            changed = transliterate_section(section, self._layout.encoding, changes)
            report_within(section, changes, self._writing.report)
            section = changed
        for obstacle in find_obstacles(section, self._layout.encoding):
            self._obstacle_count += 1
            if len(self._obstacles) < _OBSTACLES_SHOWN:
                self._obstacles.append(obstacle._replace(problem=labelled(describe(section), obstacle.problem)))
        return section

    def _write_with_layout(self, section: Section) -> bytes | None:
        """A section in its recorded layout; or None, with a finding, if that layout cannot be used."""
        style = section._origin.layout.style if section._origin.layout else None
        recorded = RecordedText(section, speller_for(style) if style else self._speller)
        data = encode(recorded.text, self._layout.encoding)
        if data is None or (again := recorded.as_read()) is None:
            reason = _WOULD_CHANGE_DATA if data else _NOT_ENCODABLE
            report_within(section, [_ignored_layout_finding(reason)], self._writing.report)
            return None
        if self._writing.report_layout is not ignore:
            findings = (replace(found, place=None) for found in passage_findings(again, self._layout.style))
            report_within(section, findings, self._writing.report_layout)
        return data

    def _write_text_after(self, text: str) -> bytes:
        data = encode(text, self._layout.encoding)
        parsed = try_parsing(text, self._layout.style)
        if data is None or parsed is None or parsed.sections:
            self._writing.report(_ignored_layout_finding(_WOULD_CHANGE_DATA if data else _NOT_ENCODABLE))
            return b""
        for found in stray_findings(text, None, inside=False):
            self._writing.report_layout(found)
        return data

    def _watch_for_utf_8(self, data: bytes) -> None:
        """Keep track of whether all the bytes so far happen to be valid UTF-8, although they are not meant as that."""
        if self._reads_as_utf_8 is not False and not self._layout.encoding.startswith("utf") and not data.isascii():
            self._reads_as_utf_8 = data.decode(errors="ignore").encode() == data

    def _refusal(self) -> WriteError:
        lines = [obstacle.problem for obstacle in self._obstacles]
        if more := self._obstacle_count - len(self._obstacles):
            lines.append(Plural("and {count:,} more", "and {count:,} more", more))
        if any(obstacle.is_missing_letter for obstacle in self._obstacles):
            remedy: Message = Suggestion(
                "--transliterate writes the nearest letters",
                on_page=Message('"Download…" of this file has a box to tick, which writes the nearest letters'),
            )
            if self._writing.transliterate:
                remedy = Message("no letter is near it: respell the value")
            lines.append(sentences(remedy, Suggestion("--output-encoding names another encoding")))
        return WriteError(*lines)
