"""Reading the cells of one field, row after row. Most values recur, so each is converted only once."""

import re
from collections.abc import Callable
from operator import itemgetter

from converter.formats.sheets.grid.cells import Cell, CellFault, is_blank, is_empty
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.maps.entries import key_of
from converter.formats.sheets.notices.conversions import convert, translated
from converter.formats.sheets.notices.fields import Field
from converter.formats.sheets.notices.values import Context, cell_text
from converter.model.finding import quoted
from converter.model.kinds import COORDINATES
from converter.spec.keys import KEYS

Result = str | CellFault | None  # None for an empty cell

_MAX_REMEMBERED = 8192


class _Results(dict[Cell, Result]):
    def __init__(self, read: Callable[[Cell], Result]) -> None:
        self._read = read

    def __missing__(self, cell: Cell) -> Result:
        result = self._read(cell)
        if len(self) < _MAX_REMEMBERED:
            self[cell] = result
        return result


class FieldReader:
    def __init__(self, field: Field, context: Context) -> None:
        self.field, self.entry, self.target = field, field.entry, field.entry.target
        key = key_of(self.target)
        self.is_coordinate = bool(key and key.kind in COORDINATES)
        self._name, self._context = key.name if key and self.target.key[0] == "=" else self.target.key, context
        self._is_single = len(field.indexes) == 1 and not self.entry.text
        self._pick = (
            itemgetter(*field.indexes, *field.indexes[:1]) if field.indexes else lambda _: [None]
        )  # always a tuple
        self._results: dict[str | None, _Results] = {}

    def cell(self, cells: list[Cell]) -> Cell:
        """The field's one cell; or the one that its text or its parts add up to."""
        if self._is_single:
            return cells[self.field.indexes[0]]
        own = self.cells(cells)
        if own and is_empty(own):
            return None
        try:
            return self._built(own) if self.entry.text else self._of_parts(own)
        except CellFault as fault:
            return fault

    def cells(self, cells: list[Cell]) -> list[Cell]:
        return list(self._pick(cells)[:-1])

    def value(self, cell: Cell, type_name: str | None, other_coordinate: Cell = None) -> Result:
        if self.is_coordinate or type(cell) not in (str, float):  # equal cells of other types may show differently
            return self._converted(cell, type_name, other_coordinate)
        return self._results_for(type_name)[cell]

    def values(self, cells: list[Cell], type_name: str | None) -> list[Result]:
        """Those of a table."""
        own = self._pick(cells)[:-1]
        if bool in set(map(type, own)):  # TRUE would be remembered as 1
            return [self._converted(cell, type_name) for cell in own]
        return list(map(self._results_for(type_name).__getitem__, own))

    def _results_for(self, type_name: str | None) -> _Results:
        if type_name not in self._results:
            self._results[type_name] = _Results(lambda cell: self._converted(cell, type_name))
        return self._results[type_name]

    def _converted(self, cell: Cell, type_name: str | None, other_coordinate: Cell = None) -> Result:
        try:
            return convert(
                self.field,
                self._name,
                cell,
                self._context._replace(type_name=type_name, other_coordinate=other_coordinate),
            )
        except CellFault as fault:
            return fault.with_traceback(None)

    def _built(self, cells: list[Cell]) -> str:
        first, *pieces = self.entry.text
        return first + "".join(shown(cell) + piece for cell, piece in zip(cells, pieces, strict=True))

    def _of_parts(self, cells: list[Cell]) -> str:
        numbers = [
            shown(cell) if isinstance(cell, CellFault) else cell_text(cell, KEYS["t_attn"]) for cell in cells[:3]
        ]
        letter = shown(translated(self.entry, cells[3])) if len(cells) > 3 else ""
        text = " ".join([*(number.rstrip("°'′\"″") for number in numbers), letter]).strip()
        has_side = len(cells) == 3 or re.fullmatch("(?i)[NSEW]", letter or self.entry.hemisphere)
        if any(map(is_blank, cells[:3])) or not has_side:
            parts = quoted(" | ".join(map(label, cells)))
            advice = "it needs degrees, minutes and seconds; a hemisphere is N, S, E or W"
            raise CellFault(f"the parts {parts} are no coordinate", advice, "bad-value", stand_in=f"{text}?")
        return text
