"""What one line of text is: a tag, a key with its value, or neither."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from converter.model.memo import Memo
from converter.model.names import BLANKS, clean_key, upper

COMMENT_MARKS = (";", "#", "//")
_is_tag_name = re.compile(r"[^\s<>=/@!?]+").fullmatch
_LINE = re.compile(r"([^\r\n]*+)(\r\n|\r|\n)")  # not splitlines(), which also breaks at 0x85 and 0x0C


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
        _CLEAN_KEYS[written], value, indent, written, text[len(written) : len(text) - len(rest)], rest[len(value) :]
    )


_CLEAN_KEYS = Memo(clean_key)
PARSED_LINES = Memo(parse_line)


def lines_of(text: str) -> Iterator[tuple[str, str]]:
    """Each finished line and its line end."""
    end = max(text.rfind("\n"), text.rfind("\r")) + 1
    return ((match[1], match[2]) for match in _LINE.finditer(text, 0, end))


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
