"""Where a value or a section stands in its input. A plain int is a line of text or XML."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, overload

from converter.model.messages import Message, Text, labelled


class JsonPath(NamedTuple):
    path: str  # as jq writes it


@dataclass(frozen=True, slots=True)
class CellPlace:
    """A cell of a sheet, or without a column a whole row. Both count from 0."""

    sheet: str  # empty in a CSV file
    row: int
    column: int | None = None
    header: str | None = field(default=None, compare=False)  # the user's own, above the cell
    unit: Text = field(default="", compare=False)  # in which the cell is read, if a map converts it


@dataclass(frozen=True, slots=True)
class MapConstant:
    """The value stands in the map file, and in no cell."""


SectionPath = tuple[tuple[str, int], ...]  # to a sub-section: each name, and which of that name it is


class FieldAddress(NamedTuple):
    """A field of a file that is being edited, or without a key a section.

    The field need not exist yet, and edits to other keys do not move it.
    """

    block_id: int  # names the top-level section
    path: SectionPath = ()
    key: str | None = None
    nth: int = 0  # which line of that key, from 0

    def of_subsection(self, name: str, nth: int = 0) -> "FieldAddress":
        return FieldAddress(self.block_id, (*self.path, (name, nth)))

    def with_key(self, key: str | None, nth: int = 0) -> "FieldAddress":
        return FieldAddress(self.block_id, self.path, key, nth)


Place = int | JsonPath | CellPlace | MapConstant | FieldAddress | None


def place_name(place: Place) -> Text:
    """A place as the user knows it. A field in the page needs no name, since the page shows the field itself."""
    match place:
        case int():
            return Message("line {number}", number=place)
        case JsonPath():
            return place.path
        case CellPlace():
            return _cell_name(place)
        case MapConstant():
            return Message("the map file")
    return ""


def _cell_name(cell: CellPlace) -> Text:
    row = cell.row + 1
    if cell.column is None:
        return f"{cell.sheet}!{row}:{row}" if cell.sheet else Message("row {number}", number=row)
    name = f"{column_letters(cell.column)}{row}"
    return f"{cell.sheet}!{name}" if cell.sheet else Message("cell {name}", name=name)


def column_letters(index: int) -> str:
    """A for 0, and AA for 26."""
    letters = ""
    index += 1
    while index:
        index, letter = divmod(index - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def file_and_place(file: str, place: Place) -> Text:
    """`plan.txt:14` or `list.csv: cell B3`, to stand before a message."""
    if isinstance(place, int):
        return f"{file}:{place}" if place else file
    return labelled(file, place_name(place))


class LazyPlaces(Sequence[Place]):
    """The places of a section's keys, each made only when a finding needs it."""

    __slots__ = ()

    @abstractmethod
    def place(self, index: int) -> Place: ...

    @overload
    def __getitem__(self, index: int) -> Place: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Place]: ...
    def __getitem__(self, index: int | slice) -> Place | Sequence[Place]:
        return list(self)[index] if isinstance(index, slice) else self.place(index)
