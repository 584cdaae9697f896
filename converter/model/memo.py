"""Remembering what a function gave for a value.

Most values recur: a Plan has millions of attenuations, but only a few hundred distinct ones. So a whole section can
usually be cleaned, checked or spelled without one Python-level call for each value.
"""

from collections.abc import Callable, Iterator, Sequence
from operator import getitem
from typing import Generic, TypeVar

K = TypeVar("K")
T = TypeVar("T")

_MAX_ENTRIES = 8192
_MAX_LENGTH = 64
_MAX_TOTAL_LENGTH = 1 << 20


class Memo(dict[str, T]):
    """A function of one short string, as a dict that fills itself and never grows past a bound."""

    __slots__ = ("_function", "falsy")

    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function
        self.falsy: set[str] = set()  # the strings that gave None or False

    def __missing__(self, text: str) -> T:
        result = self._function(text)
        if len(text) <= _MAX_LENGTH:
            if len(self) >= _MAX_ENTRIES:
                self.clear()
                self.falsy.clear()
            self[text] = result
            if not result:
                self.falsy.add(text)
        return result


class LongMemo(dict[K, T]):
    """Like `Memo`, for arguments that hold a long text. The bound is on the length of all of them together."""

    def __init__(self, function: Callable[[K], T], length_of: Callable[[K], int]) -> None:
        self._function, self._length_of = function, length_of
        self._total_length = 0

    def __missing__(self, argument: K) -> T:
        result, length = self._function(argument), max(self._length_of(argument), _MAX_LENGTH)
        if self._total_length + length > _MAX_TOTAL_LENGTH:
            self.clear()
            self._total_length = 0
        if length <= _MAX_TOTAL_LENGTH:
            self[argument] = result
            self._total_length += length
        return result


class Memos(Generic[T]):
    """One memo for each key of a section. All the keys of an azimuth table share theirs, which is quicker still."""

    __slots__ = ("_each", "_shared")

    def __init__(self, each: list[Memo[T]]) -> None:
        self._each = each
        self._shared = each[0] if each and all(memo is each[0] for memo in each) else None

    def results(self, values: Sequence[str]) -> Iterator[T]:
        return map(getitem, self._each, values) if self._shared is None else map(self._shared.__getitem__, values)

    def any(self, values: Sequence[str]) -> bool:
        """Whether some value gives a result other than None or False."""
        if self._shared is None:
            return any(map(getitem, self._each, values))
        return not self._shared.falsy.issuperset(values) and any(self.results(values))
