"""Temporary storage on disk, for the jobs that must hold many notices without holding them in memory."""

import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Generic, TypeVar

T = TypeVar("T")


class Shelf(Generic[T]):
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._end = 0

    def put(self, item: T) -> int:
        """Gives the ticket to fetch the item with."""
        ticket = self._file.seek(self._end)
        self._end += self._file.write(pickle.dumps(item, pickle.HIGHEST_PROTOCOL))
        return ticket

    def get(self, ticket: int) -> T:
        self._file.seek(ticket)
        item: T = pickle.load(self._file)  # only ever what put() wrote, to a file that has no name
        return item


@contextmanager
def shelf() -> Iterator[Shelf[T]]:
    with tempfile.SpooledTemporaryFile(max_size=1 << 22) as file:
        yield Shelf(file)
