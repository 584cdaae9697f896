"""What a map's entry asks of one cell: a translation, a decimal mark, a unit, rounding."""

import re
from decimal import ROUND_HALF_UP, Decimal

from converter.formats.sheets.grid.cells import Cell, CellFault, Formatted, is_blank
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.maps.entries import units_of
from converter.formats.sheets.maps.model import Entry, folded
from converter.formats.sheets.notices.coordinates import coordinate_in_unit
from converter.formats.sheets.notices.dates import ordered_date
from converter.formats.sheets.notices.fields import Field, foreign_unit, unit_named
from converter.formats.sheets.notices.values import Context, cell_text, read_cell, without_exponent
from converter.model.finding import quoted
from converter.model.kinds import COORDINATES, NUMBERS, Kind, is_number, shortest_number
from converter.spec.keys import Key
from converter.spec.notice_types import key_in_type
from converter.spec.tables import channel_number, channels, symbols
from converter.spec.typed import MINUS_SIGN
from converter.spec.units import CONVERSIONS, converted

_ANY_NUMBER = "t_trg_freq_assgn"  # a key without limits, for which every reading of a number is in range


def translated(entry: Entry, cell: Cell) -> Cell:
    return entry.values.get(folded(label(cell)), cell) if entry.values else cell


def convert(field: Field, name: str, cell: Cell, context: Context) -> str | None:
    """The value of the key `name`; None for an empty cell. Raises CellFault."""
    entry, key = field.entry, key_in_type(name, context.type_name)
    if is_blank(cell := translated(entry, cell)):
        return None
    if isinstance(cell, CellFault):
        raise cell
    if (
        (key is None or key.kind in NUMBERS)
        and isinstance(cell, str | float | int | Decimal)
        and not isinstance(cell, bool)
    ):
        return entry.prefix + _number(field, name, key, cell, context)
    if key and key.kind in COORDINATES and (entry.unit or entry.hemisphere or entry.decimal):
        text = without_exponent(cell_text(cell, key)).removeprefix("'")
        text = _with_point(text, entry.decimal) or text if entry.decimal and isinstance(cell, str) else text
        return entry.prefix + coordinate_in_unit(key.kind, text, entry, cell_text(context.other_coordinate, key))
    if entry.unit == "ISO":
        return entry.prefix + " ".join(map(_of_iso, re.split(r"[,;\s]+", shown(cell))))
    is_ordered = key and key.kind is Kind.DATE and context.date_order and isinstance(cell, str)
    date = ordered_date(shown(cell), context.date_order, is_told=context.is_order_told) if is_ordered else None
    return entry.prefix + (date or read_cell(name, cell, context))


def plain_number(cell: Cell, decimal: str) -> Decimal:
    """For a number whose range is not known, so that only the decimal mark can settle what 1,500 means."""
    if isinstance(cell, str) and decimal:
        text = _with_point(shown(cell), decimal)
    else:
        try:
            text = read_cell(_ANY_NUMBER, cell, Context())
        except CellFault as fault:
            if fault.code != "ambiguous-value":
                raise
            raise CellFault(
                str(fault), 'give its entry decimal = "," or "."', fault.code, stand_in=f"{label(cell)}?"
            ) from None
    if text is None or not is_number(text):
        problem = f"{quoted(label(cell))} is not a number" + (f' with the decimal mark "{decimal}"' if decimal else "")
        raise CellFault(problem, "", "bad-value", stand_in=f"{label(cell)}?")
    return Decimal(text)


def _number(field: Field, name: str, key: Key | None, cell: Cell, context: Context) -> str:
    entry = field.entry
    unit = field.foreign_unit or (
        foreign_unit(label(cell), key) if isinstance(cell, Formatted) and not entry.unit else ""
    )
    if key and unit:
        known = unit_named(unit, units_of(entry.target))
        advice = f'in a map, give its entry unit = "{known}"' if known else f"convert the column to {key.unit}"
        problem = f"the column is in {unit}, but the key is in {key.unit}"
        raise CellFault(problem, advice, "wrong-unit", stand_in=f"{cell_text(cell, key)} {unit}")
    if entry.unit == "channel":
        return _of_channel(cell_text(cell, key))
    if isinstance(cell, str) and entry.unit:
        cell = re.sub(rf"(?<=[0-9]) ?{re.escape(entry.unit)}$", "", shown(cell))
    if key and entry.unit in CONVERSIONS.get(key.unit, ()):
        number = plain_number(cell, entry.decimal)
        if (text := converted(number, entry.unit, key.unit)) is None:
            stand_in = f"{number:f} {entry.unit}"
            raise CellFault(
                f"{stand_in} has no value in {key.unit}",
                "give the station's real power",
                "bad-value",
                stand_in=stand_in,
            )
    elif entry.decimal or entry.unit in ("field", "percent"):
        text = format(plain_number(cell, entry.decimal), "f")
    else:
        text = read_cell(name, cell, context)
    if entry.round and is_number(text):
        return format(Decimal(text).to_integral_value(ROUND_HALF_UP) + 0, "f")
    return shortest_number(text) if key and key.kind is Kind.INTEGER and entry.decimal else text


def _with_point(text: str, decimal: str) -> str | None:
    """None unless the other mark, or a blank, stands only where it groups digits."""
    group = re.escape(",."[decimal == ","]) + " \xa0\u202f'’"
    text = text.replace(MINUS_SIGN, "-")
    whole = rf"[+-]?(?:[0-9]*|[0-9]{{1,3}}(?:[{group}][0-9]{{3}})+)"
    pattern = rf"{whole}(?:{re.escape(decimal)}[0-9]*)?(?:[eE][+-]?[0-9]{{1,2}})?"
    return without_exponent(re.sub(f"[{group}]", "", text).replace(",", ".")) if re.fullmatch(pattern, text) else None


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
