"""What a map's entry asks of one cell: a translation, a decimal mark, a unit, a hemisphere, rounding."""

import re
from collections.abc import Callable
from decimal import Decimal

from converter.formats.sheets.grid.cells import ERROR_TEXTS, Cell, CellFault, error_cell, is_blank, number_text
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.maps.entries import key_of
from converter.formats.sheets.maps.model import ANY_OTHER, Entry, folded
from converter.formats.sheets.notices.coordinates import coordinate_in_unit, has_side, on_side, read_coordinate
from converter.formats.sheets.notices.diagrams import GREATEST_SHARES
from converter.formats.sheets.notices.fields import Field
from converter.formats.sheets.notices.stated_units import conflict_within, mixed_units
from converter.formats.sheets.notices.values import LITERAL, Context, cell_text, in_range, read_cell, settled_numbers
from converter.model.kinds import COORDINATES, NUMBERS, Kind, is_number, shortest_number
from converter.model.messages import quoted
from converter.spec.keys import Key
from converter.spec.notice_types import key_in_type
from converter.spec.tables import channel_number, channels, symbols
from converter.typed.numbers import with_decimal_mark, without_float_noise
from converter.typed.units import CONVERSIONS, converted, split_unit, to_whole

_WRITTEN_UNITS = {"dB-either-sign": "dB", "percent": "%"}


def translated(entry: Entry, cell: Cell) -> Cell:
    """The wildcard stands neither for an empty cell nor for an error, which only its own text translates."""
    if not entry.values:
        return cell
    text = folded(label(cell))
    is_unread = isinstance(cell, CellFault) or _is_error_text(cell)
    if text in entry.values and (_is_error_text(cell) or not is_unread):
        return entry.values[text]
    return entry.values.get(ANY_OTHER, cell) if text and not is_unread else cell


def converted_from(entry: Entry) -> str:
    """What an entry's cells are, if their numbers are not those of the notice; else empty."""
    key = key_of(entry.target)
    if key is None or key.kind not in NUMBERS or entry.is_table:
        return ""
    unit = "" if entry.unit == key.unit else entry.unit
    parts = [unit, "e.i.r.p." if entry.eirp else "", "total of both polarisations" if entry.mixed == "total" else ""]
    return " ".join(filter(None, parts))


def convert(field: Field, name: str, cell: Cell, context: Context, side: str = "") -> str | None:
    """The value of the key `name`; None for an empty cell. Raises CellFault.

    `side` is the hemisphere that another cell of the row gives to a coordinate.
    """
    entry, key = field.entry, key_in_type(name, context.type_name)
    if is_blank(cell):
        return None
    if context.is_mapped and _is_error_text(cell):  # it would pass for a name in the file that is written
        raise error_cell(label(cell))
    if isinstance(cell, CellFault):
        raise cell
    is_number_or_text = isinstance(cell, str | float | int | Decimal) and not isinstance(cell, bool)
    if is_number_or_text and (key is None or key.kind in NUMBERS):
        value = _number(field, name, key, cell, context)
    elif is_number_or_text and key and key.kind in COORDINATES:
        value = _coordinate(field, key, cell, context, side)
    elif entry.unit == "ISO":
        value = " ".join(map(_of_iso, re.split(r"[,;\s]+", shown(cell))))
    else:
        value = read_cell(name, cell, context)
    return entry.prefix + value if entry.prefix else value


def _is_error_text(cell: Cell) -> bool:
    """A CSV file, or a column pasted as values, has a formula's error as text."""
    return isinstance(cell, str | CellFault) and label(cell) in ERROR_TEXTS


def number_in(cell: Cell, decimal: str, fits: Callable[[Decimal], bool], context: Context) -> Decimal:
    """For a cell that must be a number, since something is calculated from it. Raises CellFault for any other."""
    if isinstance(cell, CellFault):
        raise cell
    if isinstance(cell, float | int | Decimal) and not isinstance(cell, bool):
        numbers = [number_text(cell)]
    elif decimal:
        numbers = [with_decimal_mark(shown(cell).removeprefix(LITERAL), decimal, is_told=True) or ""]
    else:
        meanings = settled_numbers(shown(cell).removeprefix(LITERAL), fits, context)
        numbers = [without_float_noise(meaning.value) for meaning in meanings]
    text = label(cell)
    if len(numbers) > 1:
        problem = f"{quoted(text)} can mean {shortest_number(numbers[0])} or {numbers[1]}"
        raise CellFault(problem, 'give its entry decimal = "," or "."', "ambiguous-value", stand_in=f"{text}?")
    if not numbers or not is_number(numbers[0]):
        problem = f"{quoted(text)} is not a number" + (f' with the decimal mark "{decimal}"' if decimal else "")
        raise CellFault(problem, "", "bad-value", stand_in=f"{text}?")
    return Decimal(numbers[0])


def _number(field: Field, name: str, key: Key | None, cell: Cell, context: Context) -> str:
    entry = field.entry
    if key:
        _require_no_conflict(field, key, cell, context)
    if entry.unit == "channel":
        return _of_channel(cell_text(cell, key))
    if isinstance(cell, str) and entry.unit:
        number, unit = split_unit(shown(cell))
        cell = number if unit == _WRITTEN_UNITS.get(entry.unit, entry.unit) else cell
    if key and (entry.eirp or entry.unit in CONVERSIONS.get(key.unit, ())):
        text = _in_unit_of(key, entry, cell, context)
    elif entry.unit in GREATEST_SHARES:
        greatest = GREATEST_SHARES[entry.unit]
        text = format(number_in(cell, entry.decimal, lambda share: 0 <= share <= greatest, context), "f")
    elif entry.decimal:
        text = format(number_in(cell, entry.decimal, lambda _: True, context), "f")
    else:
        text = read_cell(name, cell, context)
    if entry.round and is_number(text):
        return format(to_whole(Decimal(text)), "f")
    return shortest_number(text) if key and key.kind is Kind.INTEGER and entry.decimal else text


def _require_no_conflict(field: Field, key: Key, cell: Cell, context: Context) -> None:
    conflict = field.conflict or conflict_within(cell, field.entry, key)
    if not conflict and field.entry.unit in ("gain", "power") and context.habits:
        conflict = mixed_units(context.habits.diagram_units, field.entry)
    if conflict and not conflict.is_certain and context.habits:
        context.habits.warn_of_unit(conflict.problem, conflict.advice)
    elif conflict:
        raise conflict.fault(split_unit(cell_text(cell, key))[0])


def _in_unit_of(key: Key, entry: Entry, cell: Cell, context: Context) -> str:
    unit, is_in_range = entry.unit or key.unit, in_range(key, context.type_name)

    def fits(number: Decimal) -> bool:
        value = converted(number, unit, key.unit, is_eirp=bool(entry.eirp))
        return value is not None and is_in_range(Decimal(value))

    number = number_in(cell, entry.decimal, fits, context)
    if (value := converted(number, unit, key.unit, is_eirp=bool(entry.eirp))) is None:
        stand_in = f"{number:f} {unit}"
        advice = "give the real power, or empty the cell if there is none" if key.unit == "dBW" else ""
        raise CellFault(f"{stand_in} has no value in {key.unit}", advice, "bad-value", stand_in=stand_in)
    return value


def _coordinate(field: Field, key: Key, cell: Cell, context: Context, side: str) -> str:
    entry, text = field.entry, cell_text(cell, key).removeprefix(LITERAL)
    if field.conflict and not has_side(text):
        raise field.conflict.fault(text)
    if not (entry.unit or entry.hemisphere or entry.decimal or side):
        return read_cell(key.name, cell, context)
    if entry.decimal and isinstance(cell, str) and not re.search("[eE][0-9]", text):
        text = with_decimal_mark(text, entry.decimal) or text
    if entry.unit:
        value = coordinate_in_unit(key.kind, text, entry.unit)
    else:
        value = read_coordinate(key.kind, text, cell_text(context.other_coordinate, key), is_mapped=True)
    if side or entry.hemisphere:
        return on_side(key.kind, value, text, side or entry.hemisphere, is_own=bool(side))
    return value


def _of_channel(text: str) -> str:
    """Band III has two rasters for television, of which this takes the first: that of 7 MHz."""
    number = channel_number(re.sub(r"[.,]0+$", "", text))
    for channel in (*channels("T-DAB"), *channels("DVB-T")):
        if channel.number == number:
            return str(channel.mhz)
    advice = "channels are 5 to 12 and 21 to 69, and blocks 5A to 12D"
    raise CellFault(f"{quoted(text)} is no channel or block", advice, "bad-value", stand_in=f"{text} (channel)")


def _of_iso(code: str) -> str:
    for name, symbol in symbols().items():
        if code.upper() in symbol.iso_codes:
            return name
    advice = "translate it under values, if it has an ITU symbol"
    raise CellFault(f"{quoted(code)} is no ISO code of a country", advice, "bad-value", stand_in=f"{code} (ISO)")
