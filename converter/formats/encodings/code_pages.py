"""Noticing letters that were read in the wrong encoding, or that an earlier program has garbled."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from converter.formats.encodings import sniffing
from converter.formats.encodings.alphabets import is_plausible, likely_pages, reread
from converter.formats.encodings.character_sets import LATIN_1, UTF_8, character_set, is_wide, label
from converter.formats.encodings.source import Source
from converter.formats.encodings.windows_1252 import WINDOWS_1252, codec
from converter.model.finding import Finding
from converter.model.messages import quoted
from converter.spec.codes import finding

# Cyrillic, Greek and Arabic give runs of accented letters. Central European pages have letters where Latin-1 has signs,
# Turkish has them where Latin-1 has Icelandic ones, and UTF-8 shows as "Ã" and a sign.
_LETTER = "[A-Za-zÀ-ÿ]"
_NOT_WESTERN = (
    rf"[¡-ÿ]{{4}}|{_LETTER}[£¥¦¨©¬¯±³¶¹¼¾¿]{_LETTER}|[£¥¦¬¯]{_LETTER}{{2}}|[ÃÅÄ][\xa1-\xbf]|[a-z]þ\b|[ýÝ][þÞ]"
)
_BEYOND_ASCII = r"[^\x00-\x7f][^\s=;,<>\"]{0,40}"
_CONSOLE_PAGES = ("cp437", "cp850", "cp852", "cp866")
_WORDS_TRIED, _WORDS_JUDGED = 50, 5000
REDIRECT_ADVICE = "if so, make the file again with -o instead of >"


def foreign_words(chunks: Iterable[str]) -> Iterator[tuple[str, int]]:
    """Each word that has a character beyond ASCII, with its line."""
    line = 1
    for chunk in chunks:
        counted = 0
        for match in () if chunk.isascii() else re.finditer(_BEYOND_ASCII, chunk):
            line, counted = line + chunk.count("\n", counted, match.start()), match.start()
            yield re.split(r"[\s=;,<>\"]", chunk[max(counted - 20, 0) : counted])[-1] + match[0], line
        line += chunk.count("\n", counted)


def suspicion(source: Source, encoding: str, start: int) -> Finding | None:
    """For an encoding that was guessed. Any bytes can be read as western text, so nothing else would tell."""
    if encoding not in (LATIN_1, WINDOWS_1252):
        return None
    if sniffing.is_partly_utf_8(source, start) and (invalid := sniffing.first_invalid(source, UTF_8, start)):
        message = f"byte 0x{invalid[0]:02X} is not valid UTF-8, as other letters of the file are; those are now garbled"
        return finding("suspect-encoding", message, "type that character again", at=invalid[1], severity="error")
    lines: dict[str, int] = {}
    for word, line in islice(foreign_words(source.text(encoding, start)), _WORDS_JUDGED):
        lines.setdefault(word, line)
    odd = [word for word in lines if re.search(_NOT_WESTERN, word) or not is_plausible(word)]
    pages = likely_pages(islice(dict.fromkeys([*odd, *lines]), _WORDS_TRIED)) if odd else []
    if not odd or not (pages or any(re.search(_NOT_WESTERN, word) for word in odd)):
        return None
    choices = [f"{label(page)}, if it is {quoted(reread(odd[0], page) or '')}" for page in pages[:4]]
    advice = f"use --encoding {'; or '.join(choices)}" if pages else "if so, name it with --encoding"
    message = f"{quoted(odd[0])} looks like text in another code page"
    return finding("suspect-encoding", message, advice, value=odd[0], at=lines[odd[0]])


def doubts(source: Source, encoding: str, start: int, given: str | None, declared: str | None) -> Iterator[Finding]:
    """What was guessed about the encoding of XML or JSON, which is UTF-8 unless it says otherwise."""
    named = character_set(declared or "")
    if is_wide(encoding):
        yield from check_redirection(source, encoding, start)
    elif encoding == UTF_8:
        if declared and not (named or "").startswith("utf") and not sniffing.is_ascii(source, start):
            message = f"the file declares {quoted(declared)}, but is in UTF-8, and is read as that"
            yield finding("encoding", message, "declare UTF-8", value=declared, at=1, severity="warning")
    elif encoding == WINDOWS_1252 and not given:
        yield from _check_western_guess(source, declared, named)


def _check_western_guess(source: Source, declared: str | None, named: str | None) -> Iterator[Finding]:
    byte, line = sniffing.first_invalid(source, UTF_8, 0) or (0, 1)
    if suspect := suspicion(source, WINDOWS_1252, 0):
        yield suspect
    guess = f"the file is read as {label(WINDOWS_1252)}"
    advice = "if its names are then wrong, name the real encoding with --encoding"
    if declared and named not in (LATIN_1, WINDOWS_1252):
        yield finding("encoding", f"byte 0x{byte:02X} is not valid {declared}, as declared; {guess}", advice, at=line)
    elif not declared and not suspect:
        message = f"byte 0x{byte:02X} is not valid UTF-8, so {guess}"
        yield finding("suspect-encoding", message, advice, at=line, severity="note")


def check_redirection(source: Source, encoding: str, start: int) -> Iterator[Finding]:
    """PowerShell's > reads UTF-8 in the console's code page, and saves the result as UTF-16."""
    for word, line in islice(foreign_words(source.text(encoding, start)), _WORDS_TRIED):
        if meant := ungarbled(word, _CONSOLE_PAGES):
            message = f"{quoted(word)} looks like {quoted(meant)}, damaged by PowerShell's >"
            yield finding("suspect-encoding", message, REDIRECT_ADVICE, value=word, at=line, severity="error")
            return


def ungarbled(text: str, pages: Iterable[str] = (WINDOWS_1252, *_CONSOLE_PAGES)) -> str | None:
    """What the text was, if it is plainly UTF-8 that was read in one of these code pages."""
    for page in pages if re.search("[─-╬ÃÅÄ]|â€|ÔÇ|ΓÇ", text) else ():
        with suppress(UnicodeError):
            return text.encode(codec(page)).decode()
    return None
