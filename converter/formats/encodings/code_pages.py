"""Noticing text that was read as western but is in another code page."""

import re
from collections.abc import Iterable

from converter.formats.common.context import Reading
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.windows_1252 import WINDOWS_1252
from converter.model.finding import Finding, quoted
from converter.spec.codes import finding

# Cyrillic, Greek and Arabic give runs of accented letters. Central European pages have letters where Latin-1 has signs,
# Turkish has them where Latin-1 has Icelandic ones, and UTF-8 shows as "Ã" and a sign.
_LETTER = "[A-Za-zÀ-ÿ]"
_NOT_WESTERN = (
    rf"[À-ÿ]{{4}}|{_LETTER}[£¥¦¨©¬¯±³¶¹¼¾¿]{_LETTER}|[£¥¦¬¯]{_LETTER}{{2}}|[ÃÅÄ][\xa1-\xbf]|[a-z]þ\b|[ýÝ][þÞ]"
)
_BEYOND_ASCII = r"[^\x00-\x7f][^\s=;,<>\"]{0,40}"


def warn_if_suspect(reading: Reading, encoding: str, start: int) -> None:
    """Any bytes can be read as western text, so nothing else would tell that this was the wrong guess."""
    is_guessed = not reading.options.encoding and encoding in (LATIN_1, WINDOWS_1252)
    if is_guessed and (suspicion := _suspicion(reading.source.text(encoding, start))):
        reading.report(suspicion)


def _suspicion(chunks: Iterable[str]) -> Finding | None:
    line = 1
    for chunk in chunks:
        for match in () if chunk.isascii() else re.finditer(_BEYOND_ASCII, chunk):
            if re.search(_NOT_WESTERN, chunk[max(match.start() - 1, 0) : match.end()]):
                word = re.split(r"[\s=;,<>\"]", chunk[max(match.start() - 20, 0) : match.start()])[-1] + match[0]
                return finding(
                    "suspect-encoding",
                    f"{quoted(word)} looks like text in another code page",
                    "if so, name it with --encoding, such as windows-1250 (Central Europe), windows-1251 (Cyrillic), "
                    "windows-1253 (Greek), windows-1254 (Turkish) or windows-1256 (Arabic)",
                    value=word,
                    at=line + chunk.count("\n", 0, match.start()),
                )
        line += chunk.count("\n")
    return None
