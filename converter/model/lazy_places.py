from abc import abstractmethod
from collections.abc import Sequence
from typing import overload

from converter.model.section import Place


class LazyPlaces(Sequence[Place]):
    """The places of a section's keys, each spelt out only when a finding needs it."""

    __slots__ = ()

    @abstractmethod
    def place(self, index: int) -> Place: ...

    @overload
    def __getitem__(self, index: int) -> Place: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Place]: ...
    def __getitem__(self, index: int | slice) -> Place | Sequence[Place]:
        return list(self)[index] if isinstance(index, slice) else self.place(index)
