"""Findings about how text is written: what ITU's programs may stumble over although the data is clear."""

import re
from collections.abc import Iterator

from converter.formats.common.cleaning import name_finding, typed_finding
from converter.formats.encodings.character_sets import LATIN_1, character_set, label
from converter.formats.encodings.code_pages import REDIRECT_ADVICE, foreign_words, suspicion
from converter.formats.encodings.source import Source
from converter.formats.text.characters import encode
from converter.formats.text.grammar import COMMENT_MARKS, count_lines, lines_of
from converter.formats.text.line_layouts import match_lines
from converter.model.finding import Finding
from converter.model.layout import HOUSE_CHAR_SET, FileLayout, LineLayout, Style
from converter.model.messages import Message, Text, quoted, sentences
from converter.model.names import BLANKS, CHAR_SET, HEAD, LOOSE, split_azimuth
from converter.model.places import Place
from converter.model.section import Section
from converter.model.suggestions import Suggestion, clean_up
from converter.model.tree import walk
from converter.spec.codes import finding

_CLEAN_UP = Suggestion("{command} leaves it out", command=clean_up())
_ONLY_LATIN_1 = "ITU takes only ISO-8859-1 without a byte-order mark"
_CONVERT = sentences(_ONLY_LATIN_1, Suggestion("{command} writes that", command=clean_up()))
_TRANSLITERATE_AND_CONVERT = sentences(
    _ONLY_LATIN_1,
    Suggestion(
        "{command} writes that, with the nearest letters for those that it lacks", command=clean_up("--transliterate")
    ),
)


def input_encoding_findings(
    source: Source, layout: FileLayout, start: int, line: int | None, *, is_guessed: bool
) -> list[Finding]:
    """`line` is that of the declaration."""
    if is_guessed and (suspect := suspicion(source, layout.encoding, start)):
        return [
            *_encoding_findings(layout, line, f"{_ONLY_LATIN_1}; first see that its letters are read rightly"),
            suspect,
        ]
    if layout.encoding == LATIN_1:
        return list(_encoding_findings(layout, line, _CONVERT))
    fits = all(encode(chunk, LATIN_1) for chunk in source.text(layout.encoding, start))
    advice, caution = _CONVERT if fits else _TRANSLITERATE_AND_CONVERT, ""
    is_powershells = layout.encoding == "utf-16-le" and layout.bom
    if is_powershells and (first := next(foreign_words(source.text(layout.encoding, start)), None)):
        caution = f"; if PowerShell's > made it, that may have damaged the letters of {quoted(first[0])}"
        caution += f" ({REDIRECT_ADVICE})"
        advice = sentences(Message("check the letters first"), advice)
    return list(_encoding_findings(layout, line, advice, caution))


def output_encoding_findings(layout: FileLayout) -> Iterator[Finding]:
    return _encoding_findings(layout, None, _CONVERT if layout.encoding == LATIN_1 else _TRANSLITERATE_AND_CONVERT)


def _encoding_findings(layout: FileLayout, line: int | None, advice: Text, caution: str = "") -> Iterator[Finding]:
    declares_latin_1 = layout.char_set is None or re.sub(r"\s", "", layout.char_set).upper() == HOUSE_CHAR_SET
    if layout.char_set == "":
        yield finding("empty-value", f"{CHAR_SET} has no value", f"write {HOUSE_CHAR_SET}", key=CHAR_SET, at=line)
    elif not declares_latin_1:
        message = f"the file declares the character set {quoted(layout.char_set or '')}"
        if character_set(layout.char_set or "") != layout.encoding:
            message += f", and is read as {label(layout.encoding)}"
        yield finding("encoding", message + caution, advice, key=CHAR_SET, value=layout.char_set, at=line)
        return
    elif layout.char_set not in (None, HOUSE_CHAR_SET):
        yield name_finding(layout.char_set or "", HOUSE_CHAR_SET, line, key=CHAR_SET)
    if layout.bom or layout.encoding != LATIN_1:
        message = f"the file is in {label(layout.encoding)}{' with a byte-order mark' if layout.bom else ''}"
        yield finding("encoding", message + caution, advice, key=CHAR_SET, at=line or 1)


def passage_findings(top: Section, file_style: Style) -> Iterator[Finding]:
    own = top._origin.layout.style if top._origin.layout else None
    if own and (own.key_case, own.tag_case) != (file_style.key_case, file_style.tag_case):
        yield from style_findings(own, top._origin.place if isinstance(top._origin.place, int) else None)
    yield from layout_findings(top)
    if top.name == HEAD:
        yield from char_set_findings(top)


def style_findings(style: Style, line: int | None) -> Iterator[Finding]:
    house = Style()
    for what, case, usual in (("keys", style.key_case, house.key_case), ("tags", style.tag_case, house.tag_case)):
        if case != usual:
            advice = Suggestion(
                "write them in {usual} case, or let {command} do it",
                usual=usual,
                command=clean_up(),
                on_page=Message("write them in {usual} case", usual=usual),
            )
            yield finding("spelling", f"the {what} are in {case} case", advice, at=line)


def layout_findings(top: Section) -> Iterator[Finding]:
    """For a top-level section just parsed, whose HEAD still has its t_char_set."""
    for section in walk(top):
        if layout := section._origin.layout:
            yield from _tag_findings(layout.open, section, section._origin.place, inside=section is not top)
            yield from _key_findings(section)
            yield from _tag_findings(layout.close, section, section._origin.end_line, inside=True)


def _tag_findings(line: LineLayout | None, section: Section, place: Place, *, inside: bool) -> Iterator[Finding]:
    if line:
        yield from _findings_above(line, place, inside=inside)
        written = (line.name or section.name).strip("</>" + BLANKS)
        if written != section.name:
            yield name_finding(written, section.name, place)


def _key_findings(section: Section) -> Iterator[Finding]:
    misspelled = set()
    for index, line in sorted(match_lines(section)[0].items()):
        place = section._origin.place_of(index)
        yield from _findings_above(line, place, inside=section.name != LOOSE)
        name = split_azimuth(section.keys[index])[0]
        written = (
            (line.name or name).rstrip("0123456789").removesuffix("@azm") if name != section.keys[index] else line.name
        )
        if written and written != name and written not in misspelled:  # once for a whole table
            misspelled.add(written)
            yield name_finding(written, name, place)
        if line.value is not None:
            yield typed_finding(section, index, line.value)


def _findings_above(line: LineLayout, place: Place, *, inside: bool) -> Iterator[Finding]:
    if line.lead:
        first = place - count_lines(line.lead) if isinstance(place, int) else None
        yield from stray_findings(line.lead, first, inside=inside)


def stray_findings(text: str, first_line: int | None, *, inside: bool) -> Iterator[Finding]:
    """One finding for each stray line in a section, and one for a whole banner."""
    for offset, (content, _) in enumerate(lines_of(text)):
        if not (stray := content.strip(BLANKS + "\x1a")):
            continue
        at = first_line and first_line + offset
        if not inside:
            yield finding("stray-text", f"{quoted(stray)} stands outside every section", _CLEAN_UP, value=stray, at=at)
            return
        if stray.startswith(COMMENT_MARKS):
            yield finding("stray-text", f"the format has no comments: {quoted(stray)}", _CLEAN_UP, value=stray, at=at)
        else:
            advice = "if it is the rest of a wrapped value, join it to the line above"
            yield finding("stray-line", f"{quoted(stray)} is neither a key nor a tag", advice, value=stray, at=at)


def char_set_findings(head: Section) -> Iterator[Finding]:
    for index in [index for index, key in enumerate(head.keys) if key == CHAR_SET][1:]:
        yield finding(
            "duplicate-key", f"{CHAR_SET} is given twice", "keep one", key=CHAR_SET, at=head._origin.place_of(index)
        )
