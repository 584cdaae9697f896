"""One line of text: whether it is a tag, a key with its value, or neither; and the layout that is kept for it.

The layout is tied to the line's key in a way that survives edits to the data.
"""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from converter.model.layout import LineLayout, SectionLayout, key_of_label, line_labels
from converter.model.memo import Memo
from converter.model.names import BLANKS, CLEAN_KEYS, upper
from converter.model.section import Section

COMMENT_MARKS = (";", "#", "//")
_is_tag_name = re.compile(r"[^\s<>=/@!?]+").fullmatch
LINE = re.compile(r"([^\r\n]*+)(\r\n|\r|\n)")  # not splitlines(), which also breaks at 0x85 and 0x0C


class Tag(NamedTuple):
    name: str
    closes: bool
    indent: str
    written: str  # the whole tag as it stands
    blanks: str  # at the end of the line


class KeyLine(NamedTuple):
    key: str
    value: str
    indent: str
    written: str  # the key as it stands
    equals: str  # with the blanks around it
    blanks: str


def parse_line(line: str) -> Tag | KeyLine | None:
    """Split a line into its parts. A blank, comment or stray line gives None."""
    text = line.lstrip(BLANKS)
    indent = line[: len(line) - len(text)]
    body = text.rstrip(BLANKS)
    if body.startswith("<") and body.endswith(">"):
        inside = body[1:-1].strip(BLANKS)
        if _is_tag_name(name := inside.removeprefix("/").lstrip(BLANKS)):
            return Tag(upper(name), inside.startswith("/"), indent, body, text[len(body) :])
    before, mark, after = text.partition("=")
    if not mark or not before or text.startswith(COMMENT_MARKS):
        return None
    written, rest = before.rstrip(BLANKS), after.lstrip(BLANKS)
    value = rest.rstrip(BLANKS)
    return KeyLine(
        CLEAN_KEYS[written], value, indent, written, text[len(written) : len(text) - len(rest)], rest[len(value) :]
    )


PARSED_LINES = Memo(parse_line)


def lines_of(text: str) -> Iterator[tuple[str, str]]:
    """Each finished line and its line end."""
    return ((match[1], match[2]) for match in LINE.finditer(text, 0, end_of_last_line(text)))


def end_of_last_line(text: str) -> int:
    return max(text.rfind("\n"), text.rfind("\r")) + 1


def stray_lines(text: str) -> list[str]:
    """The lines of a piece of layout that are not blank."""
    return [stripped for line, _ in lines_of(text) if (stripped := line.strip(BLANKS + "\x1a"))]


def count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def can_be_key(key: str) -> bool:
    line = parse_line(f"{key}=")
    return isinstance(line, KeyLine) and line.key == key and "\n" not in key and "\r" not in key


def can_be_tag(name: str) -> bool:
    line = parse_line(f"<{name}>")
    return isinstance(line, Tag) and line.name == name


def layout_of(section: Section) -> SectionLayout:
    """A section's layout, which is added if it has none yet."""
    if section._origin.layout is None:
        section._origin.layout = SectionLayout()
    return section._origin.layout


def attach_lines(section: Section, by_index: dict[int, LineLayout]) -> None:
    """Record the layout of some of a section's keys, each under its line's label."""
    labels = line_labels(section.keys)
    for index, line in by_index.items():
        if line.lead and stray_lines(line.lead):
            line.index = index
        layout_of(section).lines[labels[index]] = line


def attach_spelling(section: Section, index: int, written: str) -> None:
    """Record how one of a section's values was typed."""
    layout_of(section).lines.setdefault(line_labels(section.keys)[index], LineLayout()).value = written


def mark_repeats(section: Section) -> None:
    """Let the lines of a repeated key be known again by their values, and by how many there were."""
    if section._origin.layout and section._origin.layout.lines:
        by_label, by_key = _indexes(section.keys)
        for label, line in section._origin.layout.lines.items():
            if (count := len(by_key.get(key_of_label(label), ()))) > 1:
                line.digest = f"{_digest(section.values[by_label[label]])}/{count}"


def match_lines(section: Section) -> tuple[dict[int, LineLayout], dict[int, str]]:
    """The layout of each key, by index; and the stray lines whose key is gone, by the index to write them above."""
    matched: dict[int, LineLayout] = {}
    orphans: dict[int, str] = defaultdict(str)
    if not section._origin.layout or not section._origin.layout.lines:
        return matched, orphans
    by_label, by_key = _indexes(section.keys)
    for label, line in section._origin.layout.lines.items():
        index = by_label.get(label)
        if line.digest:
            index = _find_repeat(section, line.digest, index, by_key.get(key_of_label(label), []))
        if index is not None and index not in matched:
            matched[index] = line
        elif line.lead and line.index is not None:
            orphans[min(max(line.index, 0), len(section.keys))] += line.lead[: end_of_last_line(line.lead)]
    return matched, orphans


def _find_repeat(section: Section, recorded: str, labelled: int | None, candidates: list[int]) -> int | None:
    """Which line of a repeated key has the `recorded` digest. `labelled` is the one that now has its label."""
    digest, _, count = recorded.partition("/")
    if count == str(len(candidates)):  # none was added or deleted, so each is in its place
        return labelled
    nearest_first = [labelled, *candidates] if labelled is not None else candidates
    return next((index for index in nearest_first if _digest(section.values[index]) == digest), None)


@lru_cache(maxsize=512)
def _indexes(keys: tuple[str, ...]) -> tuple[dict[str, int], dict[str, list[int]]]:
    """Where each line stands by its label, and all the lines of each key."""
    by_key: dict[str, list[int]] = {}
    for index, key in enumerate(keys):
        by_key.setdefault(key, []).append(index)
    return {label: index for index, label in enumerate(line_labels(keys))}, by_key


def _digest(value: str) -> str:
    return f"{zlib.crc32(value.encode(errors='replace')):08x}"
