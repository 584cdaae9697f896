"""JSON as the scanner decodes it: an object is a tuple of pairs, an array a list, a number its own spelling."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from converter.model.finding import Finding
from converter.model.limits import MAX_DEPTH
from converter.model.messages import quoted
from converter.model.names import split_azimuth
from converter.model.places import JsonPath, LazyPlaces, Place
from converter.spec.codes import finding

Members = tuple[tuple[str, Any], ...]


class BadSyntax(Exception):
    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line

    def finding(self) -> Finding:
        return finding("bad-syntax", f"the JSON cannot be read: {self}", at=self.line)


class Constant(str):
    """NaN or Infinity, which Python writes although JSON has neither."""


class Paths(LazyPlaces):
    """The jq path of each key of a section."""

    __slots__ = ("_keys", "_section")

    def __init__(self, section: str, keys: tuple[str, ...]) -> None:
        self._section, self._keys = section, keys

    def __len__(self) -> int:
        return len(self._keys)

    def place(self, index: int) -> Place:
        name, azimuth = split_azimuth(self._keys[index])
        return JsonPath(f"{self._section}.{name}" + ("" if azimuth is None else f'["{azimuth}"]'))


def require_distinct(names: Sequence[str], path: str) -> None:
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise BadSyntax(f"{path} has the member {quoted(twice)} twice; a key that repeats takes an array")


def as_record(content: object, path: str, depth: int = 0) -> object:
    """A layout record with dicts for its objects."""
    if depth > MAX_DEPTH:
        return None
    if isinstance(content, tuple):
        require_distinct([member for member, _ in content], path)
        return {member: as_record(item, path, depth + 1) for member, item in content}
    return [as_record(item, path, depth + 1) for item in content] if isinstance(content, list) else content


def without_nulls(members: Members) -> Members:
    """In rows, null stands for an empty cell; and so does the NaN of pandas."""
    return tuple(
        (name, item) for name, item in members if not (item is None or (type(item), item) == (Constant, "NaN"))
    )


def as_text(content: object, depth: int = 0) -> str:
    """Decoded JSON, for a person to know it by."""
    if depth > MAX_DEPTH:
        return "..."
    if isinstance(content, tuple):
        return "{" + ", ".join(f"{name}: {as_text(item, depth + 1)}" for name, item in content) + "}"
    if isinstance(content, list):
        return "[" + ", ".join(as_text(item, depth + 1) for item in content) + "]"
    return content if isinstance(content, str) else json.dumps(content)
