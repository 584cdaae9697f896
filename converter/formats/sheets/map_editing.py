"""Changing one thing in the text of a map. All else stays as it is written, with its comments."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, Literal

import tomlkit
from tomlkit.exceptions import TOMLKitError

from converter.formats.sheets.columns import Column
from converter.formats.sheets.map_file import MapMistake, flatten, holds_entries, parse_target
from converter.model.errors import EnoticeError
from converter.model.messages import Message
from converter.spec.keys import ALIASES

EntryPart = Literal["columns", "constants"]
_TABLES = ("columns", "constants", "keep", "drop")
# Strings are matched too, since a # in one begins no comment.
_STRING_OR_COMMENT = re.compile(
    r'''(?s)"""(?:\\.|[^\\])*?"{3,5}|\'{3}.*?\'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|(#[^\r\n]*)'''
)


def target_of(name: str) -> Column | None:
    """What an entry of this name gives, in one spelling. None if it is no valid name."""
    try:
        target = parse_target(name)
    except MapMistake:
        return None
    return target._replace(key=ALIASES.get(target.key, target.key))


class MapText:
    """A map that is valid TOML, though it may still lack something. Raises EnoticeError for any other text."""

    def __init__(self, text: str) -> None:
        self._text = text
        try:
            self._parts, self._document = tomllib.loads(text, parse_float=Decimal), tomlkit.parse(text)
        except (tomllib.TOMLDecodeError, TOMLKitError, RecursionError) as error:
            raise EnoticeError(Message("correct the text of the map first ({cause})", cause=str(error))) from error
        lists = (self._parts.get(name, []) for name in ("ignore", "derive"))
        tables = (self._parts.get(name, {}) for name in _TABLES)
        if not all(isinstance(each, list) for each in lists) or not all(isinstance(each, dict) for each in tables):
            raise EnoticeError(Message("correct the text of the map first"))

    def __str__(self) -> str:
        return _with_comments_of(self._text, tomlkit.dumps(self._document))

    def part(self, name: str, default: Any) -> Any:
        """A part as it was before any change."""
        return self._parts.get(name, default)

    def entries(self, part: EntryPart) -> dict[Column | None, Any]:
        """By their targets, as they were before any change. Two names for one target give a list."""
        found: dict[Column | None, Any] = {}
        for table, name, target in _walk(self._parts.get(part, {})):
            found[target] = [found[target], table[name]] if target in found else table[name]
        return found

    def named_entries(self, part: EntryPart) -> list[tuple[str, Any]]:
        """With their whole names, as they were before any change."""
        return list(flatten(self._parts.get(part, {})))

    def set_entry(self, part: EntryPart, name: str, value: object) -> None:
        """Replace an entry where it stands, or add it. None removes it."""
        wanted = target_of(name)
        own = [(table, key) for table, key, target in _walk(self._document.get(part, {})) if target == wanted]
        for table, key in own if value is None else own[1:]:
            del table[key]
        if value is not None:
            table, key = own[0] if own else (self._table(part), name)
            table[key] = _inline(value)

    def set_filter(self, part: Literal["keep", "drop"], header: str, values: list[object]) -> None:
        if values:
            self._table(part)[header] = _inline(values)
        else:
            self._table(part).pop(header, None)

    def set_part(self, name: str, value: object) -> None:
        """Set one of the parts without brackets. An empty value removes it."""
        if value:
            self._document[name] = _inline(value)
        else:
            self._document.pop(name, None)

    def set_listed(self, name: Literal["ignore", "derive"], word: str, *, is_listed: bool) -> None:
        words = self._document.get(name, [])
        if is_listed and word not in words:
            self._document.setdefault(name, tomlkit.array()).append(word)
        elif not is_listed and word in words:
            words.remove(word)

    def _table(self, name: str) -> Any:
        if name not in self._document:
            self._document[name] = tomlkit.table()
        return self._document[name]


def _with_comments_of(old: str, new: str) -> str:
    """tomlkit drops the comments within what it replaces. Put them above the first line that has changed."""
    lost = Counter(_STRING_OR_COMMENT.findall(old)) - Counter(_STRING_OR_COMMENT.findall(new))
    same = next((at for at, (one, other) in enumerate(zip(old, new, strict=False)) if one != other), len(new))
    start = new.rfind("\n", 0, same) + 1
    for match in _STRING_OR_COMMENT.finditer(new):
        if match.start() < start < match.end():  # a string of several lines
            start = new.rfind("\n", 0, match.start()) + 1
    return new[:start] + "".join(f"{comment}\n" for comment in lost.elements() if comment) + new[start:]


def _walk(table: Any) -> Iterator[tuple[Any, str, Column | None]]:
    """Each entry as its table, its name there, and its target."""
    for name, entry in list(table.items()):
        if holds_entries(name, entry):
            yield from ((entry, inner, target_of(f"{name}.{inner}")) for inner in list(entry))
        else:
            yield table, name, target_of(name)


def _inline(value: object) -> object:
    """Left to itself, tomlkit would give each entry a line in brackets, and cannot write a Decimal."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: _inline(member) for name, member in value.items()})
        return table
    if isinstance(value, list):
        return list(map(_inline, value))
    return tomlkit.value(format(value, "f")) if isinstance(value, Decimal) else value
