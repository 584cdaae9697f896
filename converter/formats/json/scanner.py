"""Walking through a JSON file of any size, decoding one member or element at a time.

Python's own decoder does the work: with hooks it keeps duplicate members and each number's spelling, which the faster
libraries lose. So an object is decoded as a tuple of pairs, an array as a list, and a number as its own spelling.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from converter.formats.encodings.source import CHUNK, TextWindow
from converter.model import limits
from converter.model.memo import Memo
from converter.model.messages import Message, Text, quoted
from converter.spec.codes import finding

Members = tuple[tuple[str, Any], ...]
OpenText = Callable[..., Iterator[str]]  # `Source.text` with its encoding: the decoded chunks, anew for each call
_SPACE = re.compile(r"[ \t\r\n]*")
_MODEST_EXPONENT = re.compile(r"[eE][+-]?0*[0-9]{1,2}$")  # 1e999999999 is left for the validator to refuse


class BadSyntax(Exception):
    """JSON that is not well-formed, or not in the shape of a notice file."""

    def __init__(self, cause: Text, line: int | None = None) -> None:
        self.finding = finding("bad-syntax", Message("the JSON cannot be read: {cause}", cause=cause), at=line)


class Constant(str):
    """NaN or Infinity, which Python writes although JSON has neither."""


def _without_exponent(literal: str) -> str:
    return format(Decimal(literal), "f") if _MODEST_EXPONENT.search(literal) else literal


_DECODER = json.JSONDecoder(
    object_pairs_hook=tuple, parse_float=Memo(_without_exponent).__getitem__, parse_int=str, parse_constant=Constant
)


class Scanner:
    def __init__(self, chunks: Iterator[str], file_name: str) -> None:
        self.last_is_plain = False  # the value last decoded is short, and has no escapes
        self._last_size = 0
        self._lines_read = 0
        self._window = TextWindow(self._count_lines(chunks))
        self._file_name = file_name

    def members(self) -> Iterator[str]:
        """The names of an object's members. The caller takes each one's value before asking for the next."""
        for _ in self._step_through("{", "}"):
            if self.peek() != '"':
                raise self._unexpected(Message("a member's name"))
            name = self.value()
            self._take(":")
            yield name

    def elements(self) -> Iterator[Any]:
        """The elements of an array; or a single value, which may stand for an array of one."""
        if self.peek() != "[":
            yield self.value()
            return
        for _ in self._step_through("[", "]"):
            yield self.value()

    def value(self) -> Any:
        """Decode the next value, reading on until the window holds all of it."""
        window = self._window
        self.peek()
        window.fill(CHUNK // 4)
        while True:
            try:
                value, end = _DECODER.raw_decode(window.text, window.position)
            except RecursionError:
                raise limits.nested_too_deep(self._where()) from None
            except json.JSONDecodeError as error:
                self._read_on(error)
                continue
            size = self._last_size = end - window.position
            if size > limits.MAX_NOTICE:
                raise limits.notice_too_large(self._where())
            self.last_is_plain = size <= limits.MAX_LINE and window.text.find("\\u", window.position, end) < 0
            window.position = end
            return value

    def last_text(self) -> str:
        """The value that has just been decoded, as the file spells it."""
        return self._window.text[self._window.position - self._last_size : self._window.position]

    def peek(self) -> str:
        """Skip white space, and return the next character without taking it. It is empty at the end of the file."""
        window = self._window
        while True:
            space = _SPACE.match(window.text, window.position)
            window.position = space.end() if space else window.position
            if window.ahead or window.at_end:
                return window.text[window.position : window.position + 1]
            window.fill(1)

    def expect_end(self) -> None:
        if self.peek():
            raise self._unexpected(Message("the end of the file"))

    def _read_on(self, error: json.JSONDecodeError) -> None:
        """An error at the edge of the window may only mean that the value goes on."""
        window = self._window
        in_string = error.msg.startswith("Unterminated string")  # not a message
        at_edge = in_string or error.pos > len(window.text) - len("\\ud83d\\ude00")
        if window.at_end or not at_edge:
            line = self._line(error.pos)
            if in_string or error.pos == len(window.text):
                raise BadSyntax(Message("the file ends in the middle; it may be cut off"), line)
            cause = error.msg.removesuffix(" at")  # not a message
            raise BadSyntax(cause[0].lower() + cause[1:], line)
        if in_string and len(window.text) - error.pos > 6 * limits.MAX_LINE:  # an escape takes six characters
            raise limits.line_too_long(self._where())
        if window.ahead > limits.MAX_NOTICE:
            raise limits.notice_too_large(self._where())
        window.widen()

    def _step_through(self, opening: str, closing: str) -> Iterator[None]:
        """Take the brackets and commas of an object or array, stopping before each item for the caller to take it."""
        self._take(opening)
        if self.peek() != closing:
            yield None
            while self.peek() == ",":
                self._take(",")
                yield None
        self._take(closing)

    def _take(self, mark: str) -> None:
        if self.peek() != mark:
            raise self._unexpected(f'"{mark}"')
        self._window.position += 1

    def _unexpected(self, expected: Text) -> BadSyntax:
        if found := self.peek():
            cause = Message('expected {expected}, but found "{found}"', expected=expected, found=found)
        else:
            cause = Message("expected {expected}, but found the end of the file; it may be cut off", expected=expected)
        return BadSyntax(cause, self._line(self._window.position))

    def _count_lines(self, chunks: Iterator[str]) -> Iterator[str]:
        for chunk in chunks:
            self._lines_read += chunk.count("\n")
            yield chunk

    def _line(self, position: int) -> int:
        return self._lines_read - self._window.text.count("\n", position) + 1

    def _where(self) -> str:
        return f"{self._file_name}:{self._line(self._window.position)}"


def require_distinct(names: Sequence[str], path: Text) -> None:
    if len(set(names)) < len(names):
        twice = quoted(Counter(names).most_common(1)[0][0])
        raise BadSyntax(
            Message("{path} has the member {name} twice; a key that repeats takes an array", path=path, name=twice)
        )


def without_nulls(members: Members) -> Members:
    """Drop the empty cells of a row, which are null, or the NaN of pandas."""
    return tuple(
        (name, item) for name, item in members if not (item is None or (type(item), item) == (Constant, "NaN"))
    )
