"""Temporary storage on disk, for the jobs that must hold many notices without holding them in memory."""

import pickle
import tempfile
from typing import Generic, Self, TypeVar

T = TypeVar("T")


class DiskStore(Generic[T]):
    def __enter__(self) -> Self:
        self._file = tempfile.SpooledTemporaryFile(max_size=1 << 22)
        self._end = 0
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def put(self, item: T) -> int:
        """Store an item, and give the ticket with which `get` fetches it."""
        ticket = self._file.seek(self._end)
        self._end += self._file.write(pickle.dumps(item, pickle.HIGHEST_PROTOCOL))
        return ticket

    def get(self, ticket: int) -> T:
        self._file.seek(ticket)
        item: T = pickle.load(self._file)  # only ever what put() wrote, to a file that has no name
        return item
