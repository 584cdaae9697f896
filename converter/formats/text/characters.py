"""Keeping written text within its encoding: by refusing, or by transliterating."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from converter.formats.encodings.character_sets import LATIN_1, has_windows_bytes, label
from converter.formats.encodings.windows_1252 import codec, windows_letter
from converter.model.finding import Finding
from converter.model.messages import quoted
from converter.model.names import WHITE_SPACE, split_azimuth
from converter.model.section import Section
from converter.model.tree import walk
from converter.spec.codes import finding


def encode(text: str, encoding: str) -> bytes | None:
    """None if the encoding cannot hold the text."""
    try:
        data = text.encode(codec(encoding))
    except UnicodeEncodeError:
        return None
    # Latin-1 has control characters at 0x80 to 0x9F, but those bytes would be read back as Windows-1252.
    return None if encoding == LATIN_1 and has_windows_bytes(data) else data


def obstacles(top: Section, encoding: str) -> Iterator[str]:
    """A sentence for each name or value that text in this encoding cannot hold."""
    for section in walk(top):
        for key, value in ((section.name, ""), *section.items()):
            if "\n" in value or "\r" in value:
                yield f"{key} holds a line break, which text cannot hold; join the lines, or repeat the key"
            elif encode(key + value, encoding) is None:
                letter = next(letter for letter in key + value if encode(letter, encoding) is None)
                name = f"U+{ord(letter):04X} {unicodedata.name(letter, '')}".strip()
                yield f'{key} {quoted(value)} has "{letter}" ({name}), which {label(encoding)} lacks'


def transliterated(section: Section, encoding: str, changes: list[Finding]) -> Section:
    """A copy with the nearest letters that the encoding has. Each change is added to `changes`."""
    values = tuple(_in_nearest_letters(value, encoding) for value in section.values)
    for index, (key, value) in enumerate(section.items()):
        if values[index] != value:
            message = f"{key} {quoted(value, 200)} is written as {quoted(values[index], 200)}"
            changes.append(finding("changed", message, key=split_azimuth(key)[0], at=section._origin.place_of(index)))
    children = [transliterated(child, encoding, changes) for child in section.sections]
    return replace(section, values=values, sections=children, _origin=section._origin.copy())


def _in_nearest_letters(value: str, encoding: str) -> str:
    if encode(value, encoding) is not None:
        return value
    from anyascii import anyascii

    def spell(letter: str) -> str:
        if encode(letter, encoding) is not None:
            return letter
        letter = windows_letter(letter)
        spelled = re.sub(r"[\r\n]", " ", anyascii(letter))
        if not spelled and unicodedata.category(letter) in ("Cc", "Cn", "Co", "Cs"):
            return letter  # nothing is near it, so it is refused
        return spelled.upper() if value.isupper() else spelled

    return "".join(map(spell, unicodedata.normalize("NFC", value))).strip(WHITE_SPACE)
