"""JSON as the scanner decodes it: an object is a tuple of pairs, an array a list, a number its own spelling."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, overload

from converter.model.finding import quoted
from converter.model.limits import MAX_DEPTH
from converter.model.names import split_azimuth

Members = tuple[tuple[str, Any], ...]

_INTEGERS_OF_RECORDS = ("version", "ctrl_z", "key_width", "azimuth_digits", "index")


class BadSyntax(Exception):
    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class Paths(Sequence[str]):
    """The jq path of each key of a section, spelt out only when a finding needs it."""

    __slots__ = ("_keys", "_section")

    def __init__(self, section: str, keys: tuple[str, ...]) -> None:
        self._section, self._keys = section, keys

    def __len__(self) -> int:
        return len(self._keys)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        if isinstance(index, slice):
            return list(self)[index]
        name, azimuth = split_azimuth(self._keys[index])
        return f"{self._section}.{name}" + ("" if azimuth is None else f'["{azimuth}"]')


def require_distinct(names: Sequence[str], path: str) -> None:
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise BadSyntax(f"{path} has the member {quoted(twice)} twice; a key that repeats takes an array")


def as_record(content: object, path: str, name: str = "", depth: int = 0) -> object:
    """A layout record as json.loads() would give it."""
    if depth > MAX_DEPTH:
        return None
    if isinstance(content, tuple):
        require_distinct([member for member, _ in content], path)
        labelled = name == "exact"  # its members are named by the user's keys
        return {member: as_record(item, path, "" if labelled else member, depth + 1) for member, item in content}
    if isinstance(content, list):
        if name == "char_sets" and len(content) == 2 and isinstance(content[0], str):
            return [as_record(content[0], path, "index"), content[1]]
        return [as_record(item, path, name, depth + 1) for item in content]
    return as_integer(content) if name in _INTEGERS_OF_RECORDS else content


def as_integer(content: object) -> int | None:
    match = re.fullmatch(r"([0-9]{1,18})(\.0+)?", content) if isinstance(content, str) else None
    return int(match[1]) if match else None
