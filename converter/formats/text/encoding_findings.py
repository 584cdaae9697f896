"""Findings about the encoding of text, whose advice depends on the letters that the text has."""

import re
from collections.abc import Iterator

from converter.formats.common.cleaning import name_finding
from converter.formats.encodings.character_sets import LATIN_1, character_set, label
from converter.formats.encodings.code_pages import REDIRECT_ADVICE, foreign_words, suspicion
from converter.formats.encodings.source import Source
from converter.formats.text.characters import encode
from converter.model.finding import Finding
from converter.model.layout import HOUSE_CHAR_SET, FileLayout
from converter.model.messages import Message, Text, quoted, sentences
from converter.model.names import CHAR_SET
from converter.model.suggestions import Suggestion, clean_up
from converter.spec.codes import finding

_WANTED = "ITU takes only ISO-8859-1 without a byte-order mark"
_AS_IT_IS = sentences(_WANTED, Suggestion("{command} writes that", command=clean_up()))
_RESPELT = sentences(
    _WANTED,
    Suggestion(
        "{command} writes that, with the nearest letters for those that it lacks", command=clean_up("--transliterate")
    ),
)


def of_written_text(layout: FileLayout) -> Iterator[Finding]:
    return _findings(layout, None, _AS_IT_IS if layout.encoding == LATIN_1 else _RESPELT)


def of_read_text(
    source: Source, layout: FileLayout, start: int, line: int | None, *, is_guessed: bool
) -> list[Finding]:
    """`line` is that of the declaration."""
    if is_guessed and (suspect := suspicion(source, layout.encoding, start)):
        return [*_findings(layout, line, f"{_WANTED}; first see that its letters are read rightly"), suspect]
    if layout.encoding == LATIN_1:
        return list(_findings(layout, line, _AS_IT_IS))
    fits = all(encode(chunk, LATIN_1) for chunk in source.text(layout.encoding, start))
    advice, caution = _AS_IT_IS if fits else _RESPELT, ""
    is_powershells = layout.encoding == "utf-16-le" and layout.bom
    if is_powershells and (first := next(foreign_words(source.text(layout.encoding, start)), None)):
        caution = f"; if PowerShell's > made it, that may have damaged the letters of {quoted(first[0])}"
        caution += f" ({REDIRECT_ADVICE})"
        advice = sentences(Message("check the letters first"), advice)
    return list(_findings(layout, line, advice, caution))


def _findings(layout: FileLayout, line: int | None, advice: Text, caution: str = "") -> Iterator[Finding]:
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
