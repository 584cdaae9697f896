"""Keeping written text within its encoding: by refusing, or by transliterating."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from converter.formats.encodings.character_sets import LATIN_1, codec, encoding_label, has_windows_bytes, windows_letter
from converter.model.finding import Finding
from converter.model.messages import Message, Text, quoted
from converter.model.names import WHITE_SPACE, split_azimuth
from converter.model.section import Section
from converter.model.tree import walk
from converter.spec.codes import finding


class Obstacle(NamedTuple):
    """Why a name or a value cannot be written as text."""

    problem: Text
    is_missing_letter: bool = False


def encode(text: str, encoding: str) -> bytes | None:
    """The text as bytes, or None if the encoding cannot hold it."""
    try:
        data = text.encode(codec(encoding))
    except UnicodeEncodeError:
        return None
    # Latin-1 has control characters at 0x80 to 0x9F, but those bytes would be read back as Windows-1252.
    return None if encoding == LATIN_1 and has_windows_bytes(data) else data


def find_obstacles(top: Section, encoding: str) -> Iterator[Obstacle]:
    for section in walk(top):
        for key, value in ((section.name, ""), *section.items()):
            if "\n" in value or "\r" in value:
                problem = Message(
                    "{key} holds a line break, which text cannot hold; join the lines, or repeat the key", key=key
                )
                yield Obstacle(problem)
            elif encode(key + value, encoding) is None:
                letter = next(letter for letter in key + value if encode(letter, encoding) is None)
                problem = Message(
                    '{key} {value} has "{letter}" ({unicode_name}), which {encoding} lacks',
                    key=key,
                    value=quoted(value),
                    letter=letter,
                    unicode_name=f"U+{ord(letter):04X} {unicodedata.name(letter, '')}".strip(),
                    encoding=encoding_label(encoding),
                )
                yield Obstacle(problem, is_missing_letter=True)


def transliterate_section(section: Section, encoding: str, changes: list[Finding]) -> Section:
    """A copy with the nearest letters that the encoding has. Each change is added to `changes`."""
    values = tuple(_in_nearest_letters(value, encoding) for value in section.values)
    for index, (key, value) in enumerate(section.items()):
        if values[index] != value:
            old, new = quoted(value, 200), quoted(values[index], 200)
            message = Message("{key} {old} is written as {new}", key=key, old=old, new=new)
            changes.append(finding("changed", message, key=split_azimuth(key)[0], at=section._origin.place_of(index)))
    children = [transliterate_section(child, encoding, changes) for child in section.sections]
    return Section(section.name, section.keys, values, children, section._origin.copy())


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
