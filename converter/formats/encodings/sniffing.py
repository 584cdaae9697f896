"""What a file's bytes say about their encoding."""

import codecs
import re
from typing import NamedTuple

from converter.formats.encodings.character_sets import (
    BOMS,
    LATIN_1,
    UTF_8,
    WINDOWS_1252,
    character_set,
    codec,
    encoding_label,
    has_windows_bytes,
    is_multibyte,
    is_stateful,
    is_wide,
    required_character_set,
)
from converter.formats.encodings.source import Source
from converter.model.errors import ReadError
from converter.model.messages import Message, Text, labelled, quoted, sentences
from converter.model.suggestions import Suggestion

RETYPE_ADVICE = Message("type that character again")

_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
# In a code page a few bytes are valid UTF-8 by chance, but hardly those of western letters and punctuation.
_SURE_SIGNS = (b"\xc3", b"\xe2\x80")


class InvalidByte(NamedTuple):
    value: int
    line: int


def choose_encoding(source: Source, given: str | None, declared: str | None) -> tuple[str, int]:
    """Chooses the encoding of an XML, JSON or CSV file. Gives it and the length of the byte-order mark."""
    marked, start = marked_encoding(source)
    if marked and is_wide(marked):
        return require_valid(source, marked, start), start
    if declared and is_stateful(declared):
        problem = Message("{encoding} is an encoding that cannot be read", encoding=quoted(declared))
        raise _refusal(source, 1, problem, Message("save it as UTF-8"))
    # Bytes beyond ASCII that are valid UTF-8 are never an accident: not if the file declares otherwise, and not if
    # --encoding does, which may be meant for a text file of the same call.
    if decodes(source, UTF_8, start):
        return UTF_8, start
    if given:
        return require_valid(source, required_character_set(given), start), start
    named = character_set(declared or "")
    if marked or (is_partly_utf_8(source, start) and not is_multibyte(named or "")):
        byte, line = first_invalid(source, UTF_8, start) or (0, 1)
        problem = Message("byte 0x{byte:02X} is not valid UTF-8, as other letters of the file are", byte=byte)
        raise _refusal(source, line, problem, RETYPE_ADVICE)
    if declared and not named:
        problem = Message("the file declares the unknown encoding {encoding}", encoding=quoted(declared))
        advice = Suggestion("name it with --encoding", on_page=Message("choose it in the Encoding box"))
        raise _refusal(source, 1, problem, advice)
    if named and not named.startswith("utf") and named not in (LATIN_1, "ascii"):
        return require_valid(source, named, 0), 0
    return WINDOWS_1252, 0


def marked_encoding(source: Source) -> tuple[str | None, int]:
    """The encoding that a byte-order mark or a pattern of zero bytes gives away, and the length of the mark."""
    start = source.read_at(0, 64)
    for encoding, bom in BOMS.items():
        if start.startswith(bom):
            return encoding, len(bom)
    # Text that is mostly ASCII has a zero in every other byte in UTF-16, and in three bytes of four in UTF-32.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if start and max(even, odd) * 4 > len(start) and not min(even, odd):
        return ("utf-16-le" if odd else "utf-16-be"), 0
    if start and (even + odd) * 4 == len(start) * 3 and (all(start[0::4]) or all(start[3::4])):
        return ("utf-32-le" if start[0] else "utf-32-be"), 0
    return None, 0


def decodes(source: Source, encoding: str, start: int) -> bool:
    """Whether the whole file is valid in an encoding."""
    try:
        for _ in source.text(encoding, start):
            pass
    except UnicodeError:
        return False
    return True


def is_ascii(source: Source, start: int) -> bool:
    return all(chunk.isascii() for chunk in source.chunks(start))


def western_encoding(source: Source, start: int) -> str:
    """ISO-8859-1, unless the file has bytes 0x80 to 0x9F, which in practice are always Windows-1252."""
    return WINDOWS_1252 if any(map(has_windows_bytes, source.chunks(start))) else LATIN_1


def is_partly_utf_8(source: Source, start: int) -> bool:
    """Whether a file that is not valid UTF-8 has some letters that are, which a code page would garble."""
    if all(chunk.decode(errors="ignore").isascii() for chunk in source.chunks(start)):
        return False
    balance = 0
    for chunk in source.chunks(start):
        for run in _BEYOND_ASCII.findall(chunk):
            is_valid = run.decode(errors="ignore").encode() == run
            if is_valid and run.startswith(_SURE_SIGNS):
                return True
            balance += 1 if is_valid else -1
    return balance >= 0


def require_valid(source: Source, encoding: str, start: int) -> str:
    """Gives the encoding back, or refuses the file if one of its bytes has no meaning in it."""
    if invalid := first_invalid(source, encoding, start):
        problem = Message(
            "byte 0x{byte:02X} is not valid {encoding}", byte=invalid.value, encoding=encoding_label(encoding)
        )
        on_page = Message("choose the file's real encoding in the Encoding box")
        advice = Suggestion("name the file's real encoding with --encoding", on_page=on_page)
        raise _refusal(source, invalid.line, problem, advice)
    return encoding


def first_invalid(source: Source, encoding: str, start: int) -> InvalidByte | None:
    """Finds the first byte that has no meaning in an encoding."""
    line = 1
    decoder = codecs.getincrementaldecoder(codec(encoding))()
    try:
        for chunk in source.chunks(start):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return InvalidByte(error.object[error.start], line + error.object.count(b"\n", 0, error.start))
    return None


def _refusal(source: Source, line: int, problem: Text, advice: Text) -> ReadError:
    return ReadError(labelled(f"{source.name}:{line}", sentences(problem, advice)))
