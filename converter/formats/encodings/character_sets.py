"""The character sets that enotice reads and writes, and their names."""

import codecs
import re

from converter.model.errors import EnoticeError
from converter.model.layout import HOUSE_ENCODING

LATIN_1 = HOUSE_ENCODING
UTF_8 = "utf-8"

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


def character_set(name: str) -> str | None:
    """The canonical name of a real character set, or None."""
    canonical = _python_name(name) or ""
    canonical = _WITH_BOM.get(canonical, canonical)
    if not _is_character_set(canonical):
        return None
    return canonical if is_wide(canonical) or _ASCII.decode(canonical, "replace") == _ASCII.decode() else None


def _python_name(name: str) -> str | None:
    name = name.replace(" ", "").lower()
    respelled = name.removeprefix("x-").removesuffix("-i").replace("windows-31j", "cp932")
    return _look_up(name) or _look_up(re.sub(r"^(windows|ibm|dos|cp|latin)-?0*", _python_prefix, respelled))


def _python_prefix(match: re.Match[str]) -> str:
    return "latin" if match[1] == "latin" else "cp"


def _look_up(name: str) -> str | None:
    try:
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return None


def is_foreign_name(name: str) -> bool:
    """Whether Python itself does not know a character set by this name, as it does not know windows-874."""
    return _look_up(name.replace(" ", "")) is None


def is_stateful(name: str) -> bool:
    """Such text is all ASCII bytes, and means something else."""
    return (_python_name(name) or "").startswith(("utf-7", "iso2022", "hz"))


def required_character_set(name: str) -> str:
    canonical = character_set(name)
    if canonical is None:
        raise EnoticeError(f'"{name}" is not a known text encoding; examples are windows-1250, iso-8859-7 and utf-8')
    return canonical


def implies_bom(name: str) -> bool:
    return _python_name(name) in _WITH_BOM


def is_wide(encoding: str) -> bool:
    return encoding.startswith(("utf-16", "utf-32"))


def is_multibyte(encoding: str) -> bool:
    """The code pages of East Asia, many of whose characters are valid UTF-8 by chance."""
    return encoding.startswith(("gb", "big5", "shift_jis", "euc", "cp932", "cp949", "cp950"))


def is_unicode(text: str) -> bool:
    """JSON's escapes can spell half of a surrogate pair, which no encoding holds."""
    return text.isascii() or not re.search("[\ud800-\udfff]", text)


def label(encoding: str) -> str:
    """The name that people and other programs know an encoding by."""
    name = encoding.upper()
    for in_python, usual in (
        ("ISO8859", "ISO-8859"),
        ("CP125", "windows-125"),
        ("CP874", "windows-874"),
        ("-LE", "LE"),
        ("-BE", "BE"),
        ("CP", "cp"),
    ):
        name = name.replace(in_python, usual)
    return name


def bom_of(encoding: str) -> bytes:
    """Editors also put UTF-8's mark before text in a code page."""
    return BOMS.get(encoding, codecs.BOM_UTF8)


def has_windows_bytes(data: bytes) -> bool:
    return not data.isascii() and bool(data.translate(None, _LATIN_1_BYTES))
