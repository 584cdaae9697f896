"""Reading the cells of one field, row after row. Most values recur, so each is converted only once."""

from collections.abc import Callable
from operator import itemgetter

from converter.formats.sheets.grid.cells import Cell, CellFault, Formatted, is_blank, is_empty
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.maps.entries import key_of
from converter.formats.sheets.notices.conversions import convert, translated
from converter.formats.sheets.notices.coordinates import TWO_MEANINGS_OF_O
from converter.formats.sheets.notices.fields import Field
from converter.formats.sheets.notices.values import Context, cell_text
from converter.model.kinds import COORDINATES
from converter.model.messages import quoted
from converter.spec.keys import KEYS
from converter.typed.angles import side_of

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
        self.context = context
        self._name = key.name if key and self.target.key[0] == "=" else self.target.key
        self._is_single = len(field.indexes) == 1 and not self.entry.text
        self._has_parts = self.is_coordinate and len(field.indexes) > 1 and not self.entry.text
        self._pick = (
            itemgetter(*field.indexes, *field.indexes[:1]) if field.indexes else lambda _: [None]
        )  # always a tuple
        self._results: dict[str | None, _Results] = {}
        self._formatted: dict[tuple[str | None, float, str, str | None], Result] = {}

    def cell(self, cells: list[Cell]) -> Cell:
        """The field's one cell; or the one that its text or its parts add up to, without their hemisphere."""
        if self._is_single:
            return cells[self.field.indexes[0]]
        own = self.cells(cells)
        if own and is_empty(own):
            return None
        try:
            return self._built(own) if self.entry.text else _angle_of_parts(own)
        except CellFault as fault:
            return fault

    def cells(self, cells: list[Cell]) -> list[Cell]:
        return list(self._pick(cells)[:-1])

    def value(self, cell: Cell, type_name: str | None) -> Result:
        if isinstance(cell, Formatted):
            shown_as = (type_name, cell, cell.code, cell.text)
            if shown_as not in self._formatted:
                if len(self._formatted) >= _MAX_REMEMBERED:
                    self._formatted.clear()
                self._formatted[shown_as] = self._converted(cell, type_name)
            return self._formatted[shown_as]
        if type(cell) not in (str, float):  # equal cells of other types may show differently
            return self._converted(cell, type_name)
        return self._results_for(type_name)[cell]

    def coordinate(self, cells: list[Cell], type_name: str | None, other_coordinate: Cell) -> Result:
        cell = self.cell(cells)
        if not self._has_parts:
            return self._converted(cell, type_name, other_coordinate)
        if cell is None or isinstance(cell, CellFault):
            return cell
        try:
            context = self.context._replace(type_name=type_name, other_coordinate=other_coordinate)
            return convert(self.field, self._name, cell, context, self._side(self.cells(cells)))
        except CellFault as fault:
            return fault.with_traceback(None)

    def values(self, cells: list[Cell], type_name: str | None) -> list[Result]:
        """The value of each of a table's cells."""
        own = self._pick(cells)[:-1]
        types = set(map(type, own))
        if bool in types or Formatted in types:  # TRUE would be remembered as 1, and 50 W as 50 kW
            return [self.value(cell, type_name) for cell in own]
        return list(map(self._results_for(type_name).__getitem__, own))

    def _results_for(self, type_name: str | None) -> _Results:
        if type_name not in self._results:
            self._results[type_name] = _Results(lambda cell: self._converted(cell, type_name))
        return self._results[type_name]

    def _converted(self, cell: Cell, type_name: str | None, other_coordinate: Cell = None) -> Result:
        try:
            context = self.context._replace(type_name=type_name, other_coordinate=other_coordinate)
            return convert(self.field, self._name, translated(self.entry, cell), context)
        except CellFault as fault:
            return fault.with_traceback(None)

    def _built(self, cells: list[Cell]) -> str:
        if self.is_coordinate and self.context.habits and any(map(is_blank, cells)):
            _require_no_gap(cells, self.context.habits.holds_numbers)
        first, *pieces = self.entry.text
        return first + "".join(shown(cell) + piece for cell, piece in zip(cells, pieces, strict=True))

    def _side(self, parts: list[Cell]) -> str:
        """The hemisphere that the last of two or four parts gives. Empty if there is none but the entry's own."""
        if len(parts) == 3:
            return ""
        text = shown(translated(self.entry, parts[-1]))
        if not text and self.entry.hemisphere:
            return ""
        if side := side_of(text, self.context.habits.texts if self.context.habits else ()):
            return side
        if text.upper().rstrip(".") == "O":
            advice = 'give its entry values = { O = "W" } or values = { O = "E" }'
            raise CellFault(TWO_MEANINGS_OF_O, advice, "ambiguous-value", stand_in=_in_a_row(parts))
        advice = "a hemisphere is N, S, E or W; values in its entry translates any other, also an empty cell"
        if len(parts) == 2 and text[:1].isdigit():
            advice += '. For degrees and minutes, write text = "{Degrees} {Minutes}" in place of parts'
        raise CellFault(
            f"the parts {quoted(_in_a_row(parts))} name no hemisphere", advice, "bad-value", stand_in=_in_a_row(parts)
        )


def _angle_of_parts(parts: list[Cell]) -> Cell:
    angle = parts[:1] if len(parts) == 2 else parts[:3]
    for cell in angle:
        if isinstance(cell, CellFault):
            raise cell
    if any(map(is_blank, angle)):
        advice = "give the angle" if len(angle) == 1 else "it needs degrees, minutes and seconds"
        raise _no_coordinate(parts, advice)
    if len(angle) == 1:
        return angle[0]
    return " ".join(cell_text(cell, KEYS["t_attn"]).rstrip("°'′\"″") for cell in angle)


def _require_no_gap(parts: list[Cell], holds_numbers: list[bool]) -> None:
    """Without its degrees, an angle's minutes would be read as those. A sign or the last part may be empty."""
    is_empty_number = [is_blank(cell) for cell, is_number in zip(parts, holds_numbers, strict=True) if is_number]
    if is_empty_number != sorted(is_empty_number):
        raise _no_coordinate(parts, "fill in the empty one, also if it is 0")


def _no_coordinate(parts: list[Cell], advice: str) -> CellFault:
    text = _in_a_row(parts)
    return CellFault(f"the parts {quoted(text)} are no coordinate", advice, "bad-value", stand_in=text)


def _in_a_row(parts: list[Cell]) -> str:
    return " | ".join(map(label, parts))
