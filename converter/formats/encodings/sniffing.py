"""What a file's bytes say about their encoding."""

import codecs

from converter.formats.encodings.character_sets import (
    BOMS,
    LATIN_1,
    UTF_8,
    character_set,
    has_windows_bytes,
    is_wide,
    label,
    required_character_set,
)
from converter.formats.encodings.source import Source
from converter.formats.encodings.windows_1252 import WINDOWS_1252, codec
from converter.model.errors import ReadError


def marked_encoding(source: Source) -> tuple[str | None, int]:
    """The encoding that a byte-order mark or a pattern of zero bytes gives away, and the length of the mark."""
    start = source.read_at(0, 64)
    for encoding, bom in BOMS.items():
        if start.startswith(bom):
            return encoding, len(bom)
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if start and max(even, odd) * 4 > len(start) and not min(even, odd):
        return ("utf-16-le" if odd else "utf-16-be"), 0
    if start and (even + odd) * 4 == len(start) * 3 and (all(start[0::4]) or all(start[3::4])):
        return ("utf-32-le" if start[0] else "utf-32-be"), 0
    return None, 0


def decodes(source: Source, encoding: str, start: int) -> bool:
    try:
        return all(source.text(encoding, start))
    except UnicodeError:
        return False


def is_ascii(source: Source, start: int) -> bool:
    return all(chunk.isascii() for chunk in source.chunks(start))


def western(source: Source, start: int) -> str:
    """ISO-8859-1, unless the file has bytes 0x80 to 0x9F, which in practice are always Windows-1252."""
    return WINDOWS_1252 if any(map(has_windows_bytes, source.chunks(start))) else LATIN_1


def settle(source: Source, given: str | None, declared: str | None) -> tuple[str, int]:
    """The encoding of an XML, JSON or CSV file, and the length of its byte-order mark."""
    marked, start = marked_encoding(source)
    if marked and is_wide(marked):
        return checked(source, marked, start), start
    # Bytes beyond ASCII that are valid UTF-8 are never an accident: not if the file declares otherwise, and not if
    # --encoding does, which may be meant for a text file of the same call.
    if decodes(source, UTF_8, start):
        return UTF_8, start
    if given or marked:
        return checked(source, required_character_set(given or UTF_8), start), start
    named = character_set(declared or "")
    if named and not named.startswith("utf") and named not in (LATIN_1, "ascii"):
        return checked(source, named, 0), 0
    return WINDOWS_1252, 0


def checked(source: Source, encoding: str, start: int) -> str:
    """The encoding, if every byte of the file has a meaning in it."""
    line = 1
    decoder = codecs.getincrementaldecoder(codec(encoding))()
    try:
        for chunk in source.chunks(start):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object.count(b"\n", 0, error.start)
        raise ReadError(
            f"{source.name}:{line}: byte 0x{error.object[error.start]:02X} is not valid {label(encoding)}; "
            "name the file's real encoding with --encoding"
        ) from error
    return encoding
