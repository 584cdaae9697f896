"""Model to text, in the recorded layout or else in the house style."""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from converter.formats.common.cleaning import type_of
from converter.formats.common.context import Writing
from converter.formats.common.writable import within_limits
from converter.formats.encodings.character_sets import bom_of, implies_bom, label, required_character_set
from converter.formats.text.characters import encode, obstacles, transliterated
from converter.formats.text.charset import with_char_sets
from converter.formats.text.encoding_findings import of_written_text
from converter.formats.text.findings import stray_findings, style_findings
from converter.formats.text.line_layouts import layout_of
from converter.formats.text.read_back import holds_no_data, objection_to, read_back
from converter.formats.text.render import render
from converter.formats.text.sections import passage_findings
from converter.formats.text.speller import speller_for
from converter.model.document import Stream
from converter.model.errors import WriteError
from converter.model.finding import Finding, report_within
from converter.model.layout import FileLayout
from converter.model.names import HEAD, LOOSE
from converter.model.section import Section
from converter.model.tree import describe, is_mingled, walk
from converter.spec.codes import finding

_TRANSLITERATE = "--transliterate writes the nearest letters"
_OBSTACLES_SHOWN = 10
_WOULD_CHANGE_DATA = "it would change the data"
_NOT_ENCODABLE = "the encoding lacks a character of its stray lines or spellings"


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    layout = _output_layout(stream.layout, writing)
    for found in (*of_written_text(layout), *style_findings(layout.style, None)):
        writing.report_layout(found)
    writer = _Writer(layout, writing, keeps_order=stream.layout is not None)
    last = bom_of(layout.encoding) if layout.bom else b""
    for data in writer.passages(stream):
        out.write(last)
        last = data
    if not layout.final_newline:
        ends = (encode(newline, layout.encoding) or b"" for newline in (layout.style.newline, "\r\n", "\n", "\r"))
        last = last.removesuffix(next((end for end in ends if last.endswith(end)), b""))
    out.write(last + (encode("\x1a" * layout.ctrl_z, layout.encoding) or b""))


def _output_layout(recorded: FileLayout | None, writing: Writing) -> FileLayout:
    layout = recorded or FileLayout()
    if writing.encoding:
        encoding = required_character_set(writing.encoding)
        bom = implies_bom(writing.encoding)
        layout = replace(layout, encoding=encoding, bom=bom, char_set=label(encoding))
    if objection := objection_to(layout):
        writing.report(_ignored(objection))
        return _output_layout(None, writing)
    return layout


def _ignored(reason: str) -> Finding:
    return finding("bad-layout", f"a layout record is ignored: {reason}")


class _Writer:
    def __init__(self, layout: FileLayout, writing: Writing, *, keeps_order: bool) -> None:
        self._layout, self._writing, self._keeps_order = layout, writing, keeps_order
        self._speller = speller_for(layout.style)
        self._obstacles: list[str] = []
        self._obstacle_count = 0
        self._begun = False
        self._reads_as_utf_8: bool | None = None  # None as long as all is ASCII

    def passages(self, stream: Stream) -> Iterator[bytes]:
        for section in stream.sections:
            try:
                data = self._passage(section)
            except WriteError as error:
                raise WriteError(f"{describe(section)}: {error}") from error
            self._watch_for_utf_8(data)
            yield within_limits(data, section, counts_keys=True)
        if self._obstacles:
            raise self._refusal()
        if stream.layout and stream.layout.after:
            yield self._text_after(stream.layout.after)
        if self._reads_as_utf_8 and not self._layout.encoding_given:
            message = "the text looks like UTF-8, and will be read back as such unless --encoding says otherwise"
            self._writing.report(finding("suspect-encoding", message, 'mend names such as "Ã©" in the source'))

    def _passage(self, section: Section) -> bytes:
        if section.name == HEAD:
            is_recoded = bool(self._writing.encoding)
            section = with_char_sets(section, self._layout, declares=not self._begun, is_recoded=is_recoded)
        self._begun |= section.name != LOOSE
        parts = list(walk(section))
        values = "".join(["".join(part.values) for part in parts])
        data = None if "\n" in values or "\r" in values else encode(self._speller.spell(section), self._layout.encoding)
        if data is None:
            section = self._made_writable(section)
            data = encode(self._speller.spell(section), self._layout.encoding)
        if data is None or self._obstacles:
            return b""
        if any(part._origin.layout or (self._keeps_order and is_mingled(part)) for part in parts):
            return self._with_layout(section) or data
        return data

    def _made_writable(self, section: Section) -> Section:
        if self._writing.transliterate:
            changes: list[Finding] = []
            changed = transliterated(section, self._layout.encoding, changes)
            report_within(section, changes, self._writing.report)
            section = changed
        for obstacle in obstacles(section, self._layout.encoding):
            self._obstacle_count += 1
            if len(self._obstacles) < _OBSTACLES_SHOWN:
                self._obstacles.append(f"{describe(section)}: {obstacle}")
        return section

    def _with_layout(self, section: Section) -> bytes | None:
        style = section._origin.layout.style if section._origin.layout else None
        speller = speller_for(style) if style else self._speller
        text = "".join(render(section, speller, type_of(section)))
        data = encode(text, self._layout.encoding)
        if data is None or (again := read_back(text, section, speller)) is None:
            report_within(section, [_ignored(_WOULD_CHANGE_DATA if data else _NOT_ENCODABLE)], self._writing.report)
            return None
        layout_of(again).style = style
        findings = (replace(found, place=None) for found in passage_findings(again, self._layout.style))
        report_within(section, findings, self._writing.report_layout)
        return data

    def _text_after(self, text: str) -> bytes:
        data = encode(text, self._layout.encoding)
        if data is None or not holds_no_data(text, self._speller):
            self._writing.report(_ignored(_WOULD_CHANGE_DATA if data else _NOT_ENCODABLE))
            return b""
        for found in stray_findings(text, None, inside=False):
            self._writing.report_layout(found)
        return data

    def _watch_for_utf_8(self, data: bytes) -> None:
        if self._reads_as_utf_8 is not False and not self._layout.encoding.startswith("utf") and not data.isascii():
            self._reads_as_utf_8 = data.decode(errors="ignore").encode() == data

    def _refusal(self) -> WriteError:
        more = self._obstacle_count - len(self._obstacles)
        lines = [*self._obstacles, *([f"and {more:,} more"] if more else [])]
        if any("lacks" in line for line in lines):
            way = "no letter is near it: respell the value" if self._writing.transliterate else _TRANSLITERATE
            lines.append(f"{way}; --output-encoding names another encoding")
        return WriteError(*lines)
