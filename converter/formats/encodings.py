"""Character encodings: which are allowed, and what a file's bytes say about theirs."""

import codecs
import re

from converter.formats.source import Source
from converter.formats.windows_1252 import WINDOWS_1252, codec
from converter.model.errors import EnoticeError, ReadError
from converter.model.layout import HOUSE_ENCODING

LATIN_1 = HOUSE_ENCODING
UTF_8 = "utf-8"

_BOMS = {
    "utf-32-le": codecs.BOM_UTF32_LE,  # ahead of UTF-16, whose mark it begins with
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    UTF_8: codecs.BOM_UTF8,
}
_WITH_BOM = {"utf-16": "utf-16-le", "utf-32": "utf-32-le", "utf-8-sig": UTF_8}
# Python's codecs also include compressors, escapes and stateful encodings, in which one character can turn into a
# line break or an equals sign. So the real character sets are listed instead.
_is_character_set = re.compile(
    r"utf-8|utf-(16|32)-[lb]e|ascii|iso8859-\d+|cp\d+|koi8-\w|mac-\w+|kz1048|tis-620|gb\w+|big5\w*|shift_jis|euc_(jp|kr)"
).fullmatch
_ASCII = bytes(range(0x80))
_LATIN_1_BYTES = _ASCII + bytes(range(0xA0, 0x100))


def character_set(name: str) -> str | None:
    """The canonical name of a real character set, or None."""
    try:
        canonical = codecs.lookup(name.replace(" ", "")).name
    except (LookupError, ValueError):
        return None
    canonical = _WITH_BOM.get(canonical, canonical)
    if not _is_character_set(canonical):
        return None
    return canonical if is_wide(canonical) or _ASCII.decode(canonical, "replace") == _ASCII.decode() else None


def required_character_set(name: str) -> str:
    canonical = character_set(name)
    if canonical is None:
        raise EnoticeError(f'"{name}" is not a known text encoding; examples are windows-1250, iso-8859-7 and utf-8')
    return canonical


def implies_bom(name: str) -> bool:
    return codecs.lookup(name.replace(" ", "")).name in _WITH_BOM


def is_wide(encoding: str) -> bool:
    return encoding.startswith(("utf-16", "utf-32"))


def is_unicode(text: str) -> bool:
    """JSON's escapes can spell half of a surrogate pair, which no encoding holds."""
    return text.isascii() or not re.search("[\ud800-\udfff]", text)


def label(encoding: str) -> str:
    """The name that people and other programs know an encoding by."""
    name = encoding.upper()
    for pythons, usual in (("ISO8859", "ISO-8859"), ("CP125", "windows-125"), ("-LE", "LE"), ("-BE", "BE")):
        name = name.replace(pythons, usual)
    return name


def bom_of(encoding: str) -> bytes:
    """Editors also put UTF-8's mark before text in a code page."""
    return _BOMS.get(encoding, codecs.BOM_UTF8)


def marked_encoding(source: Source) -> tuple[str | None, int]:
    """The encoding that a byte-order mark or a pattern of zero bytes gives away, and the length of the mark."""
    start = source.read_at(0, 64)
    for encoding, bom in _BOMS.items():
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


def has_windows_bytes(data: bytes) -> bool:
    return not data.isascii() and bool(data.translate(None, _LATIN_1_BYTES))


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
