from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")

_MAX_ENTRIES = 8192
_MAX_LENGTH = 64


class Memo(dict[str, T], Generic[T]):
    """Remembers what a function gave for short strings, in bounded memory.

    Most values recur (a Plan has millions of attenuations, but a few hundred distinct ones). Being a dict, a memo
    can be mapped over a whole section without one Python-level call for the values it has seen.
    """

    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function

    def __missing__(self, text: str) -> T:
        result = self._function(text)
        if len(text) <= _MAX_LENGTH:
            if len(self) >= _MAX_ENTRIES:
                self.clear()
            self[text] = result
        return result
