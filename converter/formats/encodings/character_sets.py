"""The character sets that enotice reads and writes, and their names."""

import codecs
import re

from converter.model.errors import EnoticeError
from converter.model.layout import HOUSE_ENCODING
from converter.model.messages import Message, sentences

LATIN_1 = HOUSE_ENCODING
UTF_8 = "utf-8"
WINDOWS_1252 = "cp1252"

BOMS = {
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


def required_character_set(name: str) -> str:
    """Like `character_set`, but it refuses an unknown name."""
    canonical = character_set(name)
    if canonical is None:
        problem = Message('"{name}" is not a known text encoding', name=name)
        raise EnoticeError(sentences(problem, Message("examples are windows-1250, iso-8859-7 and utf-8")))
    return canonical


def character_set(name: str) -> str | None:
    """The canonical name of a real character set, or None."""
    canonical = _python_name(name) or ""
    canonical = _WITH_BOM.get(canonical, canonical)
    if not _is_character_set(canonical):
        return None
    return canonical if is_wide(canonical) or _ASCII.decode(canonical, "replace") == _ASCII.decode() else None


def _python_name(name: str) -> str | None:
    """Gives Python's name for an encoding, also from spellings that it does not know, such as IBM00858."""
    name = name.replace(" ", "").lower()
    respelled = name.removeprefix("x-").removesuffix("-i").replace("windows-31j", "cp932")
    respelled = re.sub(r"^(windows|ibm|dos|cp)-?0*", "cp", respelled)
    return _look_up(name) or _look_up(re.sub(r"^latin-?0*", "latin", respelled))


def _look_up(name: str) -> str | None:
    try:
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return None


def is_foreign_name(name: str) -> bool:
    """Whether Python itself does not know a character set by this name, as it does not know windows-874."""
    return _look_up(name.replace(" ", "")) is None


def is_stateful(name: str) -> bool:
    """Whether an encoding uses only ASCII bytes, and switches what they mean."""
    return (_python_name(name) or "").startswith(("utf-7", "iso2022", "hz"))


def implies_bom(name: str) -> bool:
    return _python_name(name) in _WITH_BOM


def is_wide(encoding: str) -> bool:
    return encoding.startswith(("utf-16", "utf-32"))


def is_multibyte(encoding: str) -> bool:
    """Whether it is a code page of East Asia, many of whose characters are valid UTF-8 by chance."""
    return encoding.startswith(("gb", "big5", "shift_jis", "euc", "cp932", "cp949", "cp950"))


def is_unicode(text: str) -> bool:
    """Whether a text is free of half surrogate pairs, which JSON's escapes can spell and no encoding holds."""
    return text.isascii() or not re.search("[\ud800-\udfff]", text)


def encoding_label(encoding: str) -> str:
    """The name that people and other programs know an encoding by."""
    name = encoding.upper().replace("ISO8859", "ISO-8859").replace("-LE", "LE").replace("-BE", "BE")
    return name.replace("CP125", "windows-125").replace("CP874", "windows-874").replace("CP", "cp")


def bom_of(encoding: str) -> bytes:
    """Gives an encoding's byte-order mark. For a code page it is UTF-8's, which editors also put before such text."""
    return BOMS.get(encoding, codecs.BOM_UTF8)


def has_windows_bytes(data: bytes) -> bool:
    """Whether there are bytes from 0x80 to 0x9F, where ISO-8859-1 has no letters and Windows-1252 has."""
    return not data.isascii() and bool(data.translate(None, _LATIN_1_BYTES))


# Code page 1252 as Windows reads it: its five undefined bytes are control characters, where Python refuses them.
_OWN_CODEC = "enotice_windows_1252"
_CHARACTERS = "".join(bytes([byte]).decode(WINDOWS_1252, "ignore") or chr(byte) for byte in range(256))
_BYTES = codecs.charmap_build(_CHARACTERS)


def codec(encoding: str) -> str:
    """Gives the name to pass to Python's `encode` and `decode` for an encoding."""
    return _OWN_CODEC if encoding == WINDOWS_1252 else encoding


def windows_letter(letter: str) -> str:
    """Restores a character of Windows-1252 that was read as ISO-8859-1, such as the apostrophe that became U+0092."""
    return _CHARACTERS[ord(letter)] if "\x80" <= letter <= "\x9f" else letter


class _Decoder(codecs.IncrementalDecoder):
    def decode(self, input: bytes, final: bool = False) -> str:  # type: ignore[override]
        return codecs.charmap_decode(input, self.errors, _CHARACTERS)[0]


def _find_codec(name: str) -> codecs.CodecInfo | None:
    if name != _OWN_CODEC:
        return None
    return codecs.CodecInfo(
        name=name,
        encode=lambda text, errors="strict": codecs.charmap_encode(text, errors, _BYTES),
        decode=lambda data, errors="strict": codecs.charmap_decode(data, errors, _CHARACTERS),
        incrementaldecoder=_Decoder,
    )


codecs.register(_find_codec)
