"""The encoding of a text file: telling it, the t_char_set line that declares it, and writing within it."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from converter.formats.encodings import character_sets, sniffing
from converter.formats.encodings.character_sets import LATIN_1, UTF_8, WINDOWS_1252, codec, encoding_label
from converter.formats.encodings.source import Source
from converter.formats.text.lines import KeyLine, Tag, layout_of, lines_of, parse_line
from converter.model.errors import ReadError
from converter.model.finding import Finding
from converter.model.layout import FileLayout
from converter.model.limits import MAX_LINE, MAX_NOTICE
from converter.model.messages import Message, Text, labelled, quoted
from converter.model.names import CHAR_SET, HEAD, WHITE_SPACE, split_azimuth
from converter.model.section import Section
from converter.model.tree import SectionBuilder, copy_section, in_order, walk
from converter.spec.codes import finding

_SAMPLE = 1 << 16
_WESTERN = (LATIN_1, WINDOWS_1252)


def read_charset(source: Source, given: str | None) -> tuple[FileLayout, int | None]:
    """A layout with the file's encoding, mark and declaration; and the line of the declaration."""
    marked, start = sniffing.marked_encoding(source)
    wide = marked if marked and character_sets.is_wide(marked) else None
    declared, line = _find_declaration(source, start, wide or LATIN_1)
    if wide:
        encoding = sniffing.require_valid(source, wide, start)
    elif given and not (marked and sniffing.is_utf_8(source, start)):
        encoding = sniffing.require_valid(source, character_sets.required_character_set(given), start)
    else:
        encoding = _byte_encoding(source, start, marked, _code_page(declared))
    if encoding not in (*_WESTERN, UTF_8) and not wide:
        _require_reversible(source, encoding, start)
    if not wide and encoding != LATIN_1:  # now that its blanks and letters can be read as they are meant
        declared, line = _find_declaration(source, start, codec(encoding))
    layout = FileLayout(encoding, bom=bool(start), char_set=declared)
    layout.encoding_given = not is_self_evident(layout)
    return layout, line


def _find_declaration(source: Source, start: int, encoding: str) -> tuple[str | None, int | None]:
    """The first t_char_set of a HEAD that opens the file, and its line."""
    for size in (_SAMPLE, MAX_LINE, 2 * MAX_LINE + MAX_NOTICE):  # the last is the longest preamble, and a HEAD
        depth = 0
        for number, (content, _) in enumerate(lines_of(source.read_at(start, size).decode(encoding, "replace")), 1):
            line = parse_line(content)
            if isinstance(line, KeyLine) and line.key == CHAR_SET and depth == 1:
                return line.value, number
            if isinstance(line, Tag):
                if (depth == 0 and line.name != HEAD) or (depth == 1 and line.closes):
                    return None, None
                depth += -1 if line.closes else 1
    return None, None


def _code_page(declared: str | None) -> str | None:
    """The encoding that a declaration names, if that changes how single bytes are read."""
    named = character_sets.character_set(declared or "")
    return named if named and not character_sets.is_wide(named) and named not in (*_WESTERN, UTF_8, "ascii") else None


def _byte_encoding(source: Source, start: int, marked: str | None, code_page: str | None) -> str:
    """The encoding of a file that is neither UTF-16 nor UTF-32. What its bytes show outweighs what it declares."""
    if sniffing.is_ascii(source, start):
        return marked or code_page or LATIN_1
    if sniffing.is_utf_8(source, start):
        return UTF_8
    if code_page:
        return sniffing.require_valid(source, code_page, start)
    # In practice, the bytes 0x80 to 0x9F are always Windows-1252.
    return WINDOWS_1252 if any(map(character_sets.has_windows_bytes, source.chunks(start))) else LATIN_1


def _require_reversible(source: Source, encoding: str, start: int) -> None:
    """Refuse text that would come back as other bytes. A few Asian and Apple code pages spell a character two ways."""
    for text in source.text(encoding, start):
        again = text.encode(codec(encoding), "replace")
        if again != source.read_at(start, len(again)):
            problem = Message(
                "the text cannot be written back as the same {encoding} bytes", encoding=encoding_label(encoding)
            )
            raise ReadError(labelled(source.name, problem))
        start += len(again)


def is_self_evident(layout: FileLayout) -> bool:
    """Whether a file with this layout is read in its own encoding without being told."""
    code_page = _code_page(layout.char_set)
    return layout.encoding.startswith("utf") or layout.encoding in ((code_page,) if code_page else _WESTERN)


def take_char_sets(head: Section, layout: FileLayout) -> None:
    """Move t_char_set out of a HEAD's data into its layout."""
    found = [
        (index, item[1])
        for index, item in enumerate(_keys_and_sections(head))
        if isinstance(item, tuple) and item[0] == CHAR_SET
    ]
    if found != _usual_char_sets(layout):
        layout_of(head).char_sets = found
    if found:
        del head[CHAR_SET]


def with_char_sets(head: Section, layout: FileLayout, *, declares: bool, is_recoded: bool) -> Section:
    """A copy of a HEAD with t_char_set back among its keys. Only a HEAD that opens the file `declares` its encoding."""
    recorded = head._origin.layout.char_sets if head._origin.layout else None
    entries = _usual_char_sets(layout) if recorded is None else recorded
    if is_recoded:
        entries = [(index, layout.char_set or "") for index, _ in entries]
    if declares:  # what the file's record says, whatever this section's does
        first = entries[0][0] if entries else 0
        entries = [] if layout.char_set is None else [(first, layout.char_set), *entries[1:]]
    items = _keys_and_sections(copy_section(head))
    items = [item for item in items if isinstance(item, Section) or item[0] != CHAR_SET]
    for index, value in entries:
        items.insert(index, (CHAR_SET, value))
    builder = SectionBuilder(head.name, head._origin.place)
    for item in items:
        if isinstance(item, Section):
            builder.add_section(item)
        else:
            builder.add(*item, None)
    builder.section._origin.layout = head._origin.layout
    return builder.finish()


def _keys_and_sections(head: Section) -> list[tuple[str, str] | Section]:
    return [(head.keys[item], head.values[item]) if isinstance(item, int) else item for item in in_order(head)]


def _usual_char_sets(layout: FileLayout) -> list[tuple[int, str]]:
    return [] if layout.char_set is None else [(0, layout.char_set)]


def encode(text: str, encoding: str) -> bytes | None:
    """The text as bytes, or None if the encoding cannot hold it."""
    try:
        data = text.encode(codec(encoding))
    except UnicodeEncodeError:
        return None
    # Latin-1 has control characters at 0x80 to 0x9F, but those bytes would be read back as Windows-1252.
    return None if encoding == LATIN_1 and character_sets.has_windows_bytes(data) else data


class Obstacle(NamedTuple):
    """Why a name or a value cannot be written as text."""

    problem: Text
    is_missing_letter: bool = False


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
                    unicode_name=_unicode_name(letter),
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
        letter = character_sets.windows_letter(letter)
        spelled = re.sub(r"[\r\n]", " ", anyascii(letter))
        if not spelled and unicodedata.category(letter) in ("Cc", "Cn", "Co", "Cs"):
            return letter  # nothing is near it, so it is refused
        return spelled.upper() if value.isupper() else spelled

    return "".join(map(spell, unicodedata.normalize("NFC", value))).strip(WHITE_SPACE)


def _unicode_name(letter: str) -> str:
    return f"U+{ord(letter):04X} {unicodedata.name(letter, '')}".strip()
