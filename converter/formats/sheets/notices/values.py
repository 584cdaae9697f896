"""What the other cells of a column show about one that can be read in two ways."""

import datetime
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import (
    ERROR_TEXTS,
    Cell,
    CellFault,
    Formatted,
    error_cell,
    is_blank,
    number_text,
)
from converter.formats.sheets.grid.number_formats import label, shown
from converter.formats.sheets.maps.model import ANY_OTHER, MapEntry, folded, key_of
from converter.formats.sheets.notices.stated_units import conflict_within, mixed_units
from converter.formats.sheets.notices.tables import SheetTable
from converter.geography import projections
from converter.model.finding import Finding
from converter.model.kinds import (
    COORDINATES,
    DEGREE_DIGITS,
    MAX_DEGREES,
    NUMBERS,
    Kind,
    arc_seconds,
    as_coordinate,
    is_coordinate,
    is_number,
    shortest_number,
    whole_seconds,
)
from converter.model.messages import quoted
from converter.model.names import WHITE_SPACE
from converter.spec.codes import finding
from converter.spec.keys import Key
from converter.spec.notice_types import key_in_type, notice_type
from converter.spec.tables import GE06_BANDS, channel_number, channels, listed_symbols, symbols
from converter.typed.angles import KINDS, Angle, angle_in_unit, read_angle, whole_number
from converter.typed.dates import date_in_order, date_meanings, date_order_of, has_year_last, without_midnight
from converter.typed.meaning import Meaning
from converter.typed.numbers import (
    decimal_mark_of,
    number_meanings,
    possible_numbers,
    with_decimal_mark,
    without_float_noise,
)
from converter.typed.units import CONVERSIONS, converted, split_unit, to_whole, units_in
from converter.typed.values import meanings_of


class ColumnHabits:
    """Of the columns of one field. Each is worked out only when a cell needs it. `say` takes a finding once."""

    def __init__(self, table: SheetTable, indexes: Sequence[int], unit: str, say: Callable[[Finding], None]) -> None:
        self._table, self._indexes, self._unit, self._say = table, indexes, unit, say

    @cached_property
    def decimal_mark(self) -> str:
        """Empty if the cells do not show one."""
        quantities = map(split_unit, self.texts)
        return decimal_mark_of(number for number, unit in quantities if unit in ("", self._unit))

    def note_decimal_mark(self, mark: str, because: str) -> None:
        message = f'the numbers under {self._header()} are read with the decimal mark "{mark}", as {because}'
        self._say(finding("assumed", message, f'decimal = "{mark}" in the entry of a map says so'))

    def warn_of_unit(self, problem: str, advice: str) -> None:
        self._say(finding("wrong-unit", f"under {self._header()}, {problem}", advice, severity="warning"))

    @cached_property
    def date_order(self) -> str:
        """Empty if the cells do not show one."""
        order = date_order_of(self.texts)
        if order:
            message = f"the dates under {self._header()} are read {order}, as all of them allow"
            self._say(finding("assumed", message, f'dates = "{order}" in a map says so'))
        return order

    @cached_property
    def texts(self) -> set[str]:
        return {cell.strip(WHITE_SPACE) for cell in self._cells() if isinstance(cell, str)}

    @cached_property
    def diagram_units(self) -> set[str]:
        """Those that the cells' number formats name."""
        shown = {label(cell) for cell in self._cells() if isinstance(cell, Formatted)}
        return {unit for text in shown for unit in units_in(text, "dB")}

    @cached_property
    def holds_numbers(self) -> list[bool]:
        """For each column, whether any of its cells has a digit."""
        columns = ("".join(label(row.cells[index]) for row in self._table.rows) for index in self._indexes)
        return [any(map(str.isdigit, column)) for column in columns]

    def _cells(self) -> list[Cell]:
        return [row.cells[index] for row in self._table.rows for index in self._indexes]

    def _header(self) -> str:
        return quoted(self._table.headers[self._indexes[0]])


# An apostrophe in front means "as written", as it does when typed into a spreadsheet. Names such as 's-Hertogenbosch
# begin with one, so in free text it counts only where the text would be a formula, or empty, without it.
LITERAL = "'"
_is_guarded_text = re.compile(r"'+(?:[=+\-@\t\r]|$)").match

# What calendars make of 24:00, which a spreadsheet keeps as the day 1.
_WHOLE_DAYS = (datetime.date(1899, 12, 31), datetime.date(1900, 1, 1), datetime.date(1904, 1, 2))


class CellContext(NamedTuple):
    """What else in a sheet bears on the reading of a cell."""

    type_name: str | None = None
    other_coordinate: Cell = None
    is_mapped: bool = False
    date_order: str = ""  # as the map tells it
    habits: ColumnHabits | None = None  # of the cell's column


def listed_in(column: Column, text: str) -> list[str]:
    """The parts of a cell that lists several values, as COORD's administrations may; none for any other cell."""
    return listed_symbols(text) if column[:2] == ("COORD", "t_adm") else []


def read_cell(key: str, cell: Cell, context: CellContext) -> str:
    """A text without a meaning stays as it is, for the validator. Raises CellFault for one with several."""
    known = key_in_type(key, context.type_name)
    kind = known.kind if known else Kind.TEXT
    match cell:
        case CellFault():
            raise cell
        case bool():
            return "TRUE" if cell else "FALSE"
        case datetime.date() | datetime.time() | datetime.timedelta():
            return _read_moment(kind, cell)
    text = cell_text(cell, known)
    if _is_guarded_text(text) or (kind is not Kind.TEXT and text.startswith(LITERAL)):
        return text[1:]
    if known is None:
        return text
    if kind in COORDINATES:
        return read_coordinate(kind, text, cell_text(context.other_coordinate, known), is_mapped=context.is_mapped)
    if kind in NUMBERS:
        return _read_number(known, text, context) if isinstance(cell, str) else text
    if kind is Kind.DATE:
        return _read_date(text, context)
    if kind is Kind.TIME:  # a spreadsheet would drop the zeros of 0600 again
        return _sole(text, meanings_of(known, text), "write the time as HH:MM")
    return _sole(text, meanings_of(known, text))


def cell_text(cell: Cell, key: Key | None) -> str:
    """Text is what the cell shows. A quantity or an angle also has the decimals that its format hides."""
    if isinstance(cell, CellFault):
        return ""
    if not isinstance(cell, Formatted):
        return shown(cell)
    if key is None:  # it may be either, so only leading zeros are taken
        return text if (text := label(cell)).isdigit() and int(text) == float(cell) else number_text(cell)
    if key.kind in COORDINATES:
        return angle_text(cell)
    return number_text(cell) if key.kind in NUMBERS | {Kind.FLAG, Kind.DATE} else shown(cell)


def settled_numbers(
    text: str, fits: Callable[[Decimal], bool], context: CellContext, *, has_usual_point: bool = False
) -> list[Meaning]:
    """The meanings of a number that are left once its range and its column have been asked.

    `has_usual_point` is for a value in ITU's own unit and form, such as 225.648 MHz. That is what it seems to be,
    unless its column has decimal commas.
    """
    meanings, habits = number_meanings(text), context.habits
    if len(meanings) < 2:
        return meanings
    fitting = possible_numbers(text, fits)
    if has_usual_point and len(fitting) == 1:
        return fitting
    if habits and habits.decimal_mark:
        as_shown = [meaning for meaning in meanings if meaning.value == with_decimal_mark(text, habits.decimal_mark)]
        if as_shown[0] not in fitting:  # 250.000 W among decimal commas is too much, rather than 250 W
            return meanings
        if len(fitting) > 1:
            habits.note_decimal_mark(habits.decimal_mark, "other cells show")
        return as_shown
    if habits and len(fitting) == 1:
        mark = "." if fitting[0].value == with_decimal_mark(text, ".") else ","
        habits.note_decimal_mark(mark, "the other meaning is out of range")
    return fitting[:1] if has_usual_point and is_number(text) else fitting


def in_range(key: Key, type_name: str | None) -> Callable[[Decimal], bool]:
    """The circular gives a target's frequency no range, but in a GE06 notice it cannot lie above the bands."""
    if key.unit == "MHz" and not key.ranges and notice_type(type_name):
        return lambda number: number <= GE06_BANDS[-1][1]
    return key.in_range


def _read_number(key: Key, text: str, context: CellContext) -> str:
    is_whole = key.kind is Kind.INTEGER
    meanings = settled_numbers(text, in_range(key, context.type_name), context, has_usual_point=not is_whole)
    if not meanings:
        return text
    if is_whole and len(meanings) > 1:
        meanings = [Meaning(shortest_number(meaning.value)) for meaning in meanings]
    number = without_float_noise(_sole(text, meanings))
    return shortest_number(number) if is_whole and "." in number else number


def _read_date(text: str, context: CellContext) -> str:
    meanings, order = date_meanings(text), context.date_order
    if len(meanings) > 1 and not order and context.habits:
        order = context.habits.date_order
    if not order or not has_year_last(text):
        by_map = ', or put dates = "day-first" or "month-first" at the top of a map' if has_year_last(text) else ""
        return _sole(text, meanings, f"write it as YYYY-MM-DD{by_map}")
    if date := date_in_order(without_midnight(text), order):
        return date
    problem = f"{quoted(text)} is no {order} date"
    raise CellFault(problem, "write it as YYYY-MM-DD", "bad-value", stand_in=f"{text} ({order})")


def _sole(text: str, meanings: list[Meaning], advice: str = "write the one that is meant") -> str:
    if len(meanings) > 1:
        problem = f"{quoted(text)} can mean {meanings[0].value} or {meanings[1].value}"
        raise CellFault(problem, advice, "ambiguous-value")
    return meanings[0].value if meanings else text


def _read_moment(kind: Kind, cell: datetime.date | datetime.time | datetime.timedelta) -> str:
    if kind is Kind.TIME:
        minutes, seconds = divmod(round(_time_of_day(cell).total_seconds()), 60)
        if not seconds and 0 <= minutes <= 24 * 60:
            return f"{minutes // 60:02}{minutes % 60:02}"
    elif kind is Kind.DATE and isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    raise CellFault(f"the cell holds the date or time {cell}", "format the column as text, and type the value again")


def _time_of_day(cell: datetime.date | datetime.time | datetime.timedelta) -> datetime.timedelta:
    if isinstance(cell, datetime.timedelta):
        return cell
    if cell in _WHOLE_DAYS:
        return datetime.timedelta(days=1)
    day_zero = datetime.datetime(1899, 12, 31)
    if isinstance(cell, datetime.time):
        return datetime.datetime.combine(day_zero, cell.replace(tzinfo=None)) - day_zero
    return datetime.datetime.fromisoformat(cell.isoformat()).replace(tzinfo=None) - day_zero


GREATEST_SHARES = {"field": Decimal(1), "percent": Decimal(100), "power": Decimal("Infinity")}


if TYPE_CHECKING:
    from converter.formats.sheets.notices.bindings import BoundEntry

_WRITTEN_UNITS = {"dB-either-sign": "dB", "percent": "%"}


def translated(entry: MapEntry, cell: Cell) -> Cell:
    """The wildcard stands neither for an empty cell nor for an error, which only its own text translates."""
    if not entry.values:
        return cell
    text = folded(label(cell))
    is_unread = isinstance(cell, CellFault) or _is_error_text(cell)
    if text in entry.values and (_is_error_text(cell) or not is_unread):
        return entry.values[text]
    return entry.values.get(ANY_OTHER, cell) if text and not is_unread else cell


def converted_from(entry: MapEntry) -> str:
    """What an entry's cells are, if their numbers are not those of the notice; else empty."""
    key = key_of(entry.target)
    if key is None or key.kind not in NUMBERS or entry.is_table:
        return ""
    unit = "" if entry.unit == key.unit else entry.unit
    parts = [unit, "e.i.r.p." if entry.eirp else "", "total of both polarisations" if entry.mixed == "total" else ""]
    return " ".join(filter(None, parts))


def convert(field: "BoundEntry", name: str, cell: Cell, context: CellContext, side: str = "") -> str | None:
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


def number_in(cell: Cell, decimal: str, fits: Callable[[Decimal], bool], context: CellContext) -> Decimal:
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


def _number(field: "BoundEntry", name: str, key: Key | None, cell: Cell, context: CellContext) -> str:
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


def _require_no_conflict(field: "BoundEntry", key: Key, cell: Cell, context: CellContext) -> None:
    conflict = field.conflict or conflict_within(cell, field.entry, key)
    if not conflict and field.entry.unit in ("gain", "power") and context.habits:
        conflict = mixed_units(context.habits.diagram_units, field.entry)
    if conflict and not conflict.is_certain and context.habits:
        context.habits.warn_of_unit(conflict.problem, conflict.advice)
    elif conflict:
        raise conflict.fault(split_unit(cell_text(cell, key))[0])


def _in_unit_of(key: Key, entry: MapEntry, cell: Cell, context: CellContext) -> str:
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


def _coordinate(field: "BoundEntry", key: Key, cell: Cell, context: CellContext, side: str) -> str:
    entry, text = field.entry, cell_text(cell, key).removeprefix(LITERAL)
    if field.conflict and not has_hemisphere(text):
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


TWO_MEANINGS_OF_O = "O is west in French and Spanish, but east in German and Dutch"


class CarriedCoordinate(str):
    """A coordinate whose cell had exactly 60 seconds. Its notice gets a note."""


def angle_text(cell: Formatted) -> str:
    """What a number shows as an angle, with the decimals that its format hides: 15.1234 E for `0.00 "E"`."""
    text, exact = shown(cell), number_text(cell)
    if number_meanings(text.removesuffix("°").rstrip()) and not re.match("[^0-9]?0[0-9]", text):
        return exact
    runs = re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)
    if len(runs) not in (1, 2) or re.fullmatch("[0-9]{5,}", runs[0]):  # it shows seconds, and hides less than one
        return text
    if re.sub("[.,]", "", "".join(runs)).strip("0") == re.sub("[-.]", "", exact).strip("0"):  # it hides nothing
        return text
    if len(runs) == 1:
        return text.replace(runs[0], exact.lstrip("-"))
    problem = f"the cell shows {quoted(text)}, but holds {exact}"
    raise CellFault(problem, "type the angle as text", "bad-value", stand_in=f"{text}?")


def read_coordinate(kind: Kind, text: str, other: str, *, is_mapped: bool = False) -> str:
    """ITU's form; or the text itself, for the validator to object to. `other` is the row's other coordinate."""
    if (whole := whole_number(text)) and len(whole[1]) <= 7:
        return _of_whole_number(kind, *whole, other)
    angle = read_angle(text)
    if angle is None:
        _require_no_letter_o(text)
        return text
    if angle.kind not in (None, kind):
        partner = read_angle(other)
        if partner and partner.kind is kind:
            return text  # the validator says that the two are swapped, and what to write
        raise _wrong_kind(kind, text, stops=not is_mapped and bool(re.search("[^0-9NSEW]", text)))
    return in_itu_form(kind, angle)


def coordinate_in_unit(kind: Kind, text: str, unit: str) -> str:
    angle = angle_in_unit(text, unit)
    if angle is None:
        _require_no_letter_o(text)
        advice = "" if unit == "degrees" else "minutes and seconds end at 59"
        raise CellFault(f"{quoted(text)} is not a {kind} in {unit}", advice, "bad-value", stand_in=f"{text} ({unit})")
    if angle.kind not in (None, kind):
        raise _wrong_kind(kind, text, stops=False)
    return in_itu_form(kind, angle)


def in_itu_form(kind: Kind, angle: Angle) -> str:
    value = as_coordinate(kind, angle.seconds)
    return CarriedCoordinate(value) if angle.is_carried else value


def has_hemisphere(text: str) -> bool:
    """Whether a cell has a sign or a hemisphere of its own. The last letter of 47d12m30s is none."""
    angle = read_angle(text)
    return bool(angle and angle.kind) or text.startswith(("+", "-", "−"))


def on_side(kind: Kind, value: str, text: str, side: str, *, is_own: bool) -> str:
    """The value of the cell `text` in the hemisphere `side`.

    A cell's sign or letter prevails over the hemisphere of a whole column, but must agree with that of its own row.
    """
    if KINDS[side] is not kind:
        raise _wrong_kind(kind, f"{text} {side}", stops=False)
    if not is_coordinate(kind, value):
        return f"{value} {side}" if is_own else value
    if not has_hemisphere(text):
        return in_itu_form(
            kind, Angle(arc_seconds(value) * (-1 if side in "SW" else 1), kind, type(value) is CarriedCoordinate)
        )
    if is_own and arc_seconds(value) and value.startswith("-") != (side in "SW"):
        problem = f"{quoted(text)} contradicts its hemisphere, {side}"
        raise CellFault(problem, "give the angle without a sign", "bad-value", stand_in=f"{text} | {side}")
    return value


def _require_no_letter_o(text: str) -> None:
    if "O" in text and (angle := read_angle(text.replace("O", "W"))) and angle.kind:
        problem = f"in {quoted(text)}, {TWO_MEANINGS_OF_O}"
        raise CellFault(problem, "write W or E in its place", "bad-value", stand_in=text)


def _wrong_kind(kind: Kind, text: str, *, stops: bool) -> CellFault:
    other = Kind.LATITUDE if kind is Kind.LONGITUDE else Kind.LONGITUDE
    problem, advice = f"{text} is a {other}, not a {kind}", "latitude and longitude may be swapped"
    return CellFault(problem, advice) if stops else CellFault(problem, advice, "bad-value", stand_in=text)


def _of_whole_number(kind: Kind, sign: str, digits: str, other: str) -> str:
    """A spreadsheet turns -0000130 into -130, which looks like degrees. The row's other coordinate may tell which."""
    packed = sign + digits.zfill(DEGREE_DIGITS[kind] + 4)
    other_is_packed = bool(re.fullmatch(r"-?[0-9]{5,7}([.,]0+)?", other))
    if len(digits) >= 5 or other_is_packed or not int(digits):
        angle = angle_in_unit(packed, "DMS")
        is_carried = angle and angle.is_carried and len(packed) == DEGREE_DIGITS[kind] + 5
        return in_itu_form(kind, angle) if angle and is_carried else packed
    if int(digits) > MAX_DEGREES[kind]:
        raise CellFault(
            f"{sign}{digits} can be {packed} without its zeros, or degrees and minutes",
            "write it in full, as text, or give its column a unit in a map",
            "ambiguous-value",
        )
    in_degrees = as_coordinate(kind, int(sign + digits) * 3600)
    if re.fullmatch(r"'?[+-][0-9]{6,7}", other):
        raise CellFault(
            f"{sign}{digits} can mean {in_degrees} or {packed}", "write it in full, as text", "ambiguous-value"
        )
    return in_degrees


_WGS_84 = "EPSG:4326"
_FULL_CIRCLE = 400  # grads
_WELL_KNOWN = re.compile(r"(?i)POINT ?\( ?(\S+) (\S+) ?\)")


def read_position(entry: MapEntry, cells: list[Cell], area: str | None, context: CellContext) -> tuple[str, str]:
    """The longitude and the latitude. `area` is the notice's t_ctry, which tells the order of two bare numbers."""
    long, lat = _angles(entry, cells, area, context)
    return in_itu_form(Kind.LONGITUDE, long), in_itu_form(Kind.LATITUDE, lat)


def _angles(entry: MapEntry, cells: list[Cell], area: str | None, context: CellContext) -> tuple[Angle, Angle]:
    crs, text = entry.crs.upper(), " ".join(map(shown, cells)).strip()

    def numbers(parts: Sequence[Cell], decimal: str) -> list[Decimal]:
        def fits(number: Decimal) -> bool:
            """On a grid, 45.500 may be 45 m or 45 km."""
            return abs(number) <= _FULL_CIRCLE or (
                crs != _WGS_84 and projections.unit_of(crs) not in ("degree", "grad")
            )

        return [number_in(part, decimal, fits, context) for part in parts]

    if len(cells) == 2:
        if any(map(is_blank, cells)):
            raise _position_fault(text, "lacks one of its two coordinates")
        return _on_earth(crs, numbers(cells, entry.decimal), text)
    if match := _WELL_KNOWN.fullmatch(text):
        return _on_earth(crs or _WGS_84, numbers(match.groups(), "."), text)
    if crs in ("", _WGS_84):
        return _of_two_angles(text, area)
    if lettered := projections.from_grid_reference(crs, text):
        return _on_earth(crs, lettered, text)
    is_split_by_comma = entry.decimal != "," and text.count(",") == 1 and " " not in text
    parts = re.split(r"\s*[;/]\s*|,?\s+" + ("|," if is_split_by_comma else ""), text)
    if len(parts) != 2:
        raise _position_fault(text, f"is not an easting and a northing in {crs}")
    return _on_earth(crs, numbers(parts, entry.decimal), text)


def _on_earth(crs: str, pair: Sequence[Decimal | int], text: str) -> tuple[Angle, Angle]:
    x, y = map(float, pair)
    degrees = (x, y) if crs == _WGS_84 else projections.to_degrees(crs, x, y)
    if degrees is None or abs(degrees[0]) > 180 or abs(degrees[1]) > 90:
        raise _position_fault(text, f"is no place in {crs}", "check the code, the signs, and which is x and which y")
    long, lat = (Angle(whole_seconds(Decimal(repr(each)) * 3600), None) for each in degrees)
    return long, lat


def _of_two_angles(text: str, area: str | None) -> tuple[Angle, Angle]:
    """The cell is cut at each gap in turn. Letters say which half is which; failing those, the country does."""
    from converter.geography.outlines import NEAR_KM, has_outline, km_outside

    lettered, bare = set(), set()
    for gap in re.finditer(r"\s*[;/,]\s*|\s+|(?<=[NSEW\"″])(?=[0-9])", text[:100]):
        first, second = read_angle(text[: gap.start()]), read_angle(text[gap.end() :])
        if first and second and {first.kind, second.kind} == {Kind.LONGITUDE, Kind.LATITUDE}:
            lettered.add((first, second) if first.kind is Kind.LONGITUDE else (second, first))
        elif first and second and not first.kind and not second.kind:
            bare |= {(first, second), (second, first)}
    pairs = [(x, y) for x, y in lettered or bare if abs(x.seconds) <= 180 * 3600 and abs(y.seconds) <= 90 * 3600]
    if len(pairs) > 1 and area and has_outline(area):
        pairs = [(x, y) for x, y in pairs if km_outside(area, (x.seconds, y.seconds)) <= NEAR_KM]
    if len(pairs) != 1:
        raise _position_fault(
            text, "is not a longitude and a latitude that can be told apart", "mark them with N or S, and E or W"
        )
    return pairs[0]


def _position_fault(text: str, problem: str, advice: str = "") -> CellFault:
    return CellFault(f"{quoted(text)} {problem}", advice, "bad-value", stand_in=f"{text}?")
