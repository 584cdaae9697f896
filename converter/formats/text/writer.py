"""Model to text, in the recorded layout or else in the house style."""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from converter.formats import encodings
from converter.formats.cleaning import type_of
from converter.formats.context import Writing
from converter.formats.text.characters import encode, obstacles, transliterated
from converter.formats.text.charset import encoding_findings, is_self_evident, with_char_sets
from converter.formats.text.findings import stray_findings, style_findings
from converter.formats.text.grammar import count_lines
from converter.formats.text.parser import BrokenNesting, Parser
from converter.formats.text.passage import passage_findings, record_spellings
from converter.formats.text.render import render
from converter.formats.text.speller import Speller, speller_for
from converter.formats.writable import within_limits
from converter.model.document import Stream
from converter.model.errors import ReadError, WriteError
from converter.model.finding import Finding, within
from converter.model.layout import FileLayout, SectionLayout
from converter.model.names import HEAD
from converter.model.section import Section, describe, is_mingled, walk
from converter.spec.codes import finding

_OBSTACLES_SHOWN = 10


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    layout = _output_layout(stream.layout, writing)
    for found in (*encoding_findings(layout, None), *style_findings(layout.style, None)):
        writing.report_layout(found)
    writer = _Writer(layout, writing, keeps_order=stream.layout is not None)
    last = encodings.bom_of(layout.encoding) if layout.bom else b""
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
        encoding = encodings.required_character_set(writing.encoding)
        bom = encodings.implies_bom(writing.encoding)
        layout = replace(layout, encoding=encoding, bom=bom, char_set=encodings.label(encoding))
    spacing = "".join(
        (layout.style.equals, layout.style.key_trail, layout.style.tag_trail, *dict(layout.style.leads).values())
    )
    declared = layout.char_set or ""
    if not (layout.encoding_given or is_self_evident(layout)) or not declared.isascii() or count_lines(declared):
        writing.report(_ignored("its encoding and its t_char_set disagree"))
        return replace(
            layout, encoding=FileLayout().encoding, bom=False, char_set=FileLayout().char_set, style=FileLayout().style
        )
    if encode(spacing, layout.encoding) is None:
        writing.report(_ignored("the encoding lacks its blanks"))
        return replace(layout, style=FileLayout().style)
    return layout


def _ignored(reason: str) -> Finding:
    return finding("bad-layout", f"a layout record is ignored: {reason}")


class _Writer:
    def __init__(self, layout: FileLayout, writing: Writing, *, keeps_order: bool) -> None:
        self._layout, self._writing, self._keeps_order = layout, writing, keeps_order
        self._speller = speller_for(layout.style)
        self._obstacles: list[str] = []
        self._obstacle_count = 0
        self._head_written = False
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
            overrule = bool(self._writing.encoding) or (not self._head_written and self._layout.char_set is not None)
            section = with_char_sets(section, self._layout, overrule=overrule)
            self._head_written = True
        parts = list(walk(section))
        values = "".join(["".join(part.values) for part in parts])
        data = None if "\n" in values or "\r" in values else encode(self._speller.spell(section), self._layout.encoding)
        if data is None:
            section = self._made_writable(section)
            data = encode(self._speller.spell(section), self._layout.encoding)
        if data is None or self._obstacles:
            return b""
        if any(part.layout or (self._keeps_order and is_mingled(part)) for part in parts):
            return self._with_layout(section) or data
        return data

    def _made_writable(self, section: Section) -> Section:
        if self._writing.transliterate:
            changes: list[Finding] = []
            changed = transliterated(section, self._layout.encoding, changes)
            for change in changes:
                self._writing.report(within(section, change))
            section = changed
        for obstacle in obstacles(section, self._layout.encoding):
            self._obstacle_count += 1
            if len(self._obstacles) < _OBSTACLES_SHOWN:
                self._obstacles.append(f"{describe(section)}: {obstacle}")
        return section

    def _with_layout(self, section: Section) -> bytes | None:
        """Layout is untrusted, so the text is read again, and used only if it gives the same data."""
        style = section.layout.style if section.layout else None
        speller = speller_for(style) if style else self._speller
        text = "".join(render(section, speller, type_of(section)))
        data = encode(text, self._layout.encoding)
        again = _read_again(text, speller) if data else None
        if again is not None and len(again) == 1:
            record_spellings(again[0])
        if again != [section] and again != [_cleaned(section)]:
            reason = "it would change the data" if data else "the encoding lacks one of its characters"
            self._writing.report(within(section, _ignored(reason)))
            return None
        assert again is not None
        again[0].layout = replace(again[0].layout or SectionLayout(), style=style)
        for found in passage_findings(again[0], self._layout.style):
            self._writing.report_layout(within(section, replace(found, line=None)))
        return data

    def _text_after(self, text: str) -> bytes:
        data = encode(text, self._layout.encoding)
        if data is None or _read_again(text, self._speller, rest=text) != []:
            self._writing.report(
                _ignored("the text after the last section holds data, or a character that the encoding lacks")
            )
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
            lines.append("--transliterate writes the nearest letters; --output-encoding names another encoding")
        return WriteError(*lines)


def _read_again(text: str, speller: Speller, rest: str = "") -> list[Section] | None:
    try:
        parsed = Parser(speller, "").parse(text, 1, ends_file=True)
    except (BrokenNesting, ReadError):
        return None
    return parsed.sections if parsed.rest == rest and text.endswith(("\n", "\r")) else None


def _cleaned(section: Section) -> Section:
    """A program may set a value in a typed form, which reads back clean."""
    copy = _bare(section)
    record_spellings(copy)
    return copy


def _bare(section: Section) -> Section:
    return Section(section.name, section.keys, section.values, [_bare(child) for child in section.sections])
