"""Findings about how text is written: what ITU's programs may stumble over although the data is clear."""

import re
from collections.abc import Iterator

from converter.formats.common.cleaning import name_finding, typed_finding
from converter.formats.encodings.character_sets import LATIN_1, character_set, encoding_label
from converter.formats.encodings.sniffing import REDIRECT_ADVICE, check_code_page, foreign_words
from converter.formats.encodings.source import Source
from converter.formats.text.charset import encode
from converter.formats.text.lines import COMMENT_MARKS, count_lines, lines_of, match_lines
from converter.model.finding import Finding
from converter.model.layout import HOUSE_CHAR_SET, HOUSE_STYLE, FileLayout, LineLayout, Style
from converter.model.messages import Message, Text, quoted, sentences
from converter.model.names import BLANKS, CHAR_SET, HEAD, LOOSE, split_azimuth
from converter.model.places import Place
from converter.model.section import Section
from converter.model.suggestions import Suggestion, clean_up
from converter.model.tree import walk
from converter.spec.codes import finding

_CLEAN_UP = Suggestion("{command} leaves it out", command=clean_up())
_ONLY_LATIN_1 = Message("ITU takes only ISO-8859-1 without a byte-order mark")
_CONVERT = sentences(_ONLY_LATIN_1, Suggestion("{command} writes that", command=clean_up()))
_TRANSLITERATE_AND_CONVERT = sentences(
    _ONLY_LATIN_1,
    Suggestion(
        "{command} writes that, with the nearest letters for those that it lacks", command=clean_up("--transliterate")
    ),
)
_CASE_NAMES = {
    "lower": Message("lower case"),
    "upper": Message("upper case"),
    "capital": Message("capital case"),
    "title": Message("title case"),
}


def input_encoding_findings(
    source: Source, layout: FileLayout, start: int, line: int | None, *, is_guessed: bool
) -> list[Finding]:
    """The advice depends on the letters that the text has. `line` is that of the declaration."""
    if is_guessed and (suspect := check_code_page(source, layout.encoding, start)):
        advice = sentences(_ONLY_LATIN_1, Message("first see that its letters are read rightly"))
        return [*_encoding_findings(layout, line, advice), suspect]
    if layout.encoding == LATIN_1:
        return list(_encoding_findings(layout, line, _CONVERT))
    fits = all(encode(chunk, LATIN_1) for chunk in source.text(layout.encoding, start))
    advice = _CONVERT if fits else _TRANSLITERATE_AND_CONVERT
    caution: Text = ""
    is_powershells = layout.encoding == "utf-16-le" and layout.bom
    if is_powershells and (first := next(foreign_words(source.text(layout.encoding, start)), None)):
        doubt = Message("if PowerShell's > made it, that may have damaged the letters of {word}", word=quoted(first[0]))
        caution = sentences(doubt, REDIRECT_ADVICE)
        advice = sentences(Message("check the letters first"), advice)
    return list(_encoding_findings(layout, line, advice, caution))


def output_encoding_findings(layout: FileLayout) -> Iterator[Finding]:
    return _encoding_findings(layout, None, _CONVERT if layout.encoding == LATIN_1 else _TRANSLITERATE_AND_CONVERT)


def _encoding_findings(layout: FileLayout, line: int | None, advice: Text, caution: Text = "") -> Iterator[Finding]:
    declared, encoding = layout.char_set, encoding_label(layout.encoding)
    if declared == "":
        message = Message("{key} has no value", key=CHAR_SET)
        yield finding("empty-value", message, Message("write {value}", value=HOUSE_CHAR_SET), key=CHAR_SET, at=line)
    elif declared and re.sub(r"\s", "", declared).upper() != HOUSE_CHAR_SET:
        if character_set(declared) == layout.encoding:
            message = Message("the file declares the character set {declared}", declared=quoted(declared))
        else:
            message = Message(
                "the file declares the character set {declared}, and is read as {encoding}",
                declared=quoted(declared),
                encoding=encoding,
            )
        yield finding("encoding", sentences(message, caution), advice, key=CHAR_SET, value=declared, at=line)
        return
    elif declared and declared != HOUSE_CHAR_SET:
        yield name_finding(declared, HOUSE_CHAR_SET, line, key=CHAR_SET)
    if layout.bom:
        message = Message("the file is in {encoding} with a byte-order mark", encoding=encoding)
    elif layout.encoding != LATIN_1:
        message = Message("the file is in {encoding}", encoding=encoding)
    else:
        return
    yield finding("encoding", sentences(message, caution), advice, key=CHAR_SET, at=line or 1)


def passage_findings(top: Section, file_style: Style) -> Iterator[Finding]:
    """The findings about the layout of a top-level section just parsed. A HEAD must still have its t_char_set."""
    own = top._origin.layout.style if top._origin.layout else None
    if own and (own.key_case, own.tag_case) != (file_style.key_case, file_style.tag_case):
        yield from style_findings(own, top._origin.place if isinstance(top._origin.place, int) else None)
    for section in walk(top):
        if layout := section._origin.layout:
            yield from _tag_findings(layout.open, section, section._origin.place, inside=section is not top)
            yield from _key_findings(section)
            yield from _tag_findings(layout.close, section, section._origin.end_line, inside=True)
    if top.name == HEAD:
        yield from _repeated_char_set_findings(top)


def style_findings(style: Style, line: int | None) -> Iterator[Finding]:
    if style.key_case != HOUSE_STYLE.key_case:
        message = Message("the keys are in {letter_case}", letter_case=_CASE_NAMES[style.key_case])
        yield finding("spelling", message, _advice_to_write_in(HOUSE_STYLE.key_case), at=line)
    if style.tag_case != HOUSE_STYLE.tag_case:
        message = Message("the tags are in {letter_case}", letter_case=_CASE_NAMES[style.tag_case])
        yield finding("spelling", message, _advice_to_write_in(HOUSE_STYLE.tag_case), at=line)


def _advice_to_write_in(case: str) -> Suggestion:
    return Suggestion(
        "write them in {letter_case}, or let {command} do it",
        letter_case=_CASE_NAMES[case],
        command=clean_up(),
        on_page=Message("write them in {letter_case}", letter_case=_CASE_NAMES[case]),
    )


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
        written = line.name
        if name != section.keys[index]:  # the key has an azimuth
            written = (written or name).rstrip("0123456789").removesuffix("@azm")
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
            message = Message("{line} stands outside every section", line=quoted(stray))
            yield finding("stray-text", message, _CLEAN_UP, value=stray, at=at)
            return
        if stray.startswith(COMMENT_MARKS):
            message = Message("the format has no comments: {line}", line=quoted(stray))
            yield finding("stray-text", message, _CLEAN_UP, value=stray, at=at)
        else:
            message = Message("{line} is neither a key nor a tag", line=quoted(stray))
            advice = Message("if it is the rest of a wrapped value, join it to the line above")
            yield finding("stray-line", message, advice, value=stray, at=at)


def _repeated_char_set_findings(head: Section) -> Iterator[Finding]:
    """These have no fix, since the reader moves the lines out of the model and into the layout."""
    indexes = [index for index, key in enumerate(head.keys) if key == CHAR_SET]
    for index in indexes[1:]:
        message = Message("{key} is given twice", key=CHAR_SET)
        yield finding("duplicate-key", message, Message("keep one"), key=CHAR_SET, at=head._origin.place_of(index))
