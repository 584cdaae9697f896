"""One cell to a value: first what a map's entry asks of it, and then what its key's kind does.

`typed` gives the meanings of a text. A sheet takes a sole meaning; for several, the functions here raise CellFault.
"""

import datetime
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import (
    ERROR_TEXTS,
    Cell,
    CellFault,
    FormattedNumber,
    cell_label,
    error_cell,
    is_blank,
    number_text,
    shown_text,
)
from converter.formats.sheets.map_file import ANY_OTHER, MapEntry, folded
from converter.formats.sheets.notices.stated_units import UnitConflict, conflict_in_cell, conflict_of_mixed_units
from converter.formats.sheets.notices.tables import SheetTable
from converter.geography import projections
from converter.model import kinds
from converter.model.finding import Report
from converter.model.kinds import COORDINATES, NUMBERS, Kind, is_number, shortest_number
from converter.model.messages import Message, Text, quoted
from converter.model.names import WHITE_SPACE
from converter.spec.codes import finding
from converter.spec.keys import Key
from converter.spec.notice_types import key_in_type, notice_type
from converter.spec.tables import GE06_BANDS, channel_number, channels, listed_symbols, symbols
from converter.typed import dates, numbers
from converter.typed.angles import KINDS, Angle, angle_in_unit, read_angle, whole_number
from converter.typed.numbers import CONVERSIONS, Meaning, convert_unit, split_unit, to_whole, units_in
from converter.typed.values import meanings_of

# An apostrophe in front means "as written", as it does when typed into a spreadsheet. Names such as 's-Hertogenbosch
# begin with one, so in free text it counts only where the text would be a formula, or empty, without it.
LITERAL = "'"
_is_guarded_text = re.compile(r"'+(?:[=+\-@\t\r]|$)").match

# The greatest that a diagram's cell can be, in the units that are not dB.
GREATEST_SHARES = {"field": Decimal(1), "percent": Decimal(100), "power": Decimal("Infinity")}
_WRITTEN_UNITS = {"dB-either-sign": "dB", "percent": "%"}  # as a cell has them after its number
# What calendars make of 24:00, which a spreadsheet keeps as the day 1.
_WHOLE_DAYS = (datetime.date(1899, 12, 31), datetime.date(1900, 1, 1), datetime.date(1904, 1, 2))
_WGS_84 = "EPSG:4326"
_FULL_CIRCLE = 400  # grads
_WELL_KNOWN_POINT = re.compile(r"(?i)POINT ?\( ?(\S+) (\S+) ?\)")
_WRITE_THE_ONE_MEANT = Message("write the one that is meant")


class ColumnHabits:
    """What the other cells of an entry's columns show about one that can be read in two ways.

    Each habit is worked out only when a cell needs it. `report` must drop a finding that it has had before.
    """

    def __init__(self, table: SheetTable, indexes: Sequence[int], unit: str, report: Report) -> None:
        self._table, self._indexes, self._unit, self.report = table, indexes, unit, report
        self.header = quoted(table.headers[indexes[0]])

    @cached_property
    def texts(self) -> set[str]:
        return {cell.strip(WHITE_SPACE) for cell in self._cells() if isinstance(cell, str)}

    @cached_property
    def decimal_mark(self) -> str:
        """Empty if the cells do not show one."""
        quantities = map(split_unit, self.texts)
        return numbers.decimal_mark_of(number for number, unit in quantities if unit in ("", self._unit))

    @cached_property
    def date_order(self) -> str:
        """Empty if the cells do not show one."""
        order = dates.date_order_of(self.texts)
        if not order:
            return ""
        if order == dates.DAY_FIRST:
            message = Message("the dates under {header} are read day-first, as all of them allow", header=self.header)
        else:
            message = Message("the dates under {header} are read month-first, as all of them allow", header=self.header)
        self.report(finding("assumed", message, Message('dates = "{order}" in a map says so', order=order)))
        return order

    @cached_property
    def diagram_units(self) -> set[str]:
        """The units that the cells' number formats name."""
        texts = {cell_label(cell) for cell in self._cells() if isinstance(cell, FormattedNumber)}
        return {unit for text in texts for unit in units_in(text, "dB")}

    @cached_property
    def holds_numbers(self) -> list[bool]:
        """For each column, whether any of its cells has a digit."""
        columns = ("".join(cell_label(row.cells[index]) for row in self._table.rows) for index in self._indexes)
        return [any(map(str.isdigit, column)) for column in columns]

    def report_decimal_mark(self, mark: str, *, is_from_range: bool) -> None:
        if is_from_range:
            message = Message(
                'the numbers under {header} are read with the decimal mark "{mark}", '
                "as the other meaning is out of range",
                header=self.header,
                mark=mark,
            )
        else:
            message = Message(
                'the numbers under {header} are read with the decimal mark "{mark}", as other cells show',
                header=self.header,
                mark=mark,
            )
        self.report(finding("assumed", message, Message('decimal = "{mark}" in the entry of a map says so', mark=mark)))

    def _cells(self) -> list[Cell]:
        return [row.cells[index] for row in self._table.rows for index in self._indexes]


class CellContext(NamedTuple):
    """What else in a sheet bears on the reading of a cell."""

    type_name: str | None = None
    other_coordinate: Cell = None
    is_mapped: bool = False
    date_order: str = ""  # as the map or a text above the column states it
    habits: ColumnHabits | None = None
    conflict: UnitConflict | None = None  # between the entry and what stands above the column


class CarriedCoordinate(str):
    """A coordinate whose cell had exactly 60 seconds. Its notice gets a note."""


# Any cell


def translate(entry: MapEntry, cell: Cell) -> Cell:
    """Look a cell up under the entry's `values`. The wildcard stands neither for an empty cell nor for an error."""
    if not entry.values:
        return cell
    text = folded(cell_label(cell))
    if _is_formula_error(cell):
        return entry.values.get(text, cell)
    if isinstance(cell, CellFault):
        return cell
    if text in entry.values:
        return entry.values[text]
    return entry.values.get(ANY_OTHER, cell) if text else cell


def convert_cell(entry: MapEntry, key_name: str, cell: Cell, context: CellContext, hemisphere: str = "") -> str | None:
    """Give a cell's value as its entry asks, or None if it is empty. `hemisphere` is from another cell of the row."""
    if is_blank(cell):
        return None
    if context.is_mapped and _is_formula_error(cell):  # it would pass for a name in the file that is written
        raise error_cell(cell_label(cell))
    if isinstance(cell, CellFault):
        raise cell
    key = key_in_type(key_name, context.type_name)
    is_number_or_text = isinstance(cell, str | float | int | Decimal) and not isinstance(cell, bool)
    if is_number_or_text and (key is None or key.kind in NUMBERS):
        value = _convert_number(entry, key_name, key, cell, context)
    elif is_number_or_text and key and key.kind in COORDINATES:
        value = _convert_coordinate(entry, key, cell, context, hemisphere)
    elif entry.unit == "ISO":
        value = " ".join(map(_convert_iso_code, re.split(r"[,;\s]+", shown_text(cell))))
    else:
        value = read_cell(key_name, cell, context)
    return entry.prefix + value if entry.prefix else value


def read_cell(key_name: str, cell: Cell, context: CellContext) -> str:
    """Give the value of a cell that needs no conversion. A text without a meaning stays as it is, for the validator."""
    key = key_in_type(key_name, context.type_name)
    kind = key.kind if key else Kind.TEXT
    match cell:
        case bool():
            return "TRUE" if cell else "FALSE"
        case datetime.date() | datetime.time() | datetime.timedelta():
            return _read_date_or_time_cell(kind, cell)
    text = cell_text(cell, key)
    if _is_guarded_text(text) or (kind is not Kind.TEXT and text.startswith(LITERAL)):
        return text[1:]
    if key is None:
        return text
    if kind in COORDINATES:
        return _read_coordinate(kind, text, cell_text(context.other_coordinate, key), is_mapped=context.is_mapped)
    if kind in NUMBERS:
        return _read_number(key, text, context) if isinstance(cell, str) else text
    if kind is Kind.DATE:
        return _read_date(text, context)
    if kind is Kind.TIME:  # a spreadsheet would drop the zeros of 0600 again
        return _sole_meaning(text, meanings_of(key, text), Message("write the time as HH:MM"))
    return _sole_meaning(text, meanings_of(key, text))


def cell_text(cell: Cell, key: Key | None) -> str:
    """Give what the cell shows; for a quantity or an angle, with the decimals that its format hides."""
    if isinstance(cell, CellFault):
        return ""
    if not isinstance(cell, FormattedNumber):
        return shown_text(cell)
    if key is None:  # it may be a text or a quantity, so only leading zeros are taken
        text = cell_label(cell)
        return text if text.isdigit() and int(text) == float(cell) else number_text(cell)
    if key.kind in COORDINATES:
        return _angle_text(cell)
    return number_text(cell) if key.kind in NUMBERS | {Kind.FLAG, Kind.DATE} else shown_text(cell)


def split_list(column: Column, text: str) -> list[str]:
    """Split a cell that lists several values, as COORD's administrations may. Gives nothing for any other cell."""
    return listed_symbols(text) if column.section_and_key == ("COORD", "t_adm") else []


def _is_formula_error(cell: Cell) -> bool:
    """A CSV file, or a column pasted as values, has a formula's error as text."""
    return isinstance(cell, str | CellFault) and cell_label(cell) in ERROR_TEXTS


def _sole_meaning(text: str, meanings: list[Meaning], advice: Message = _WRITE_THE_ONE_MEANT) -> str:
    if len(meanings) > 1:
        raise CellFault(_can_mean(quoted(text), meanings[0].value, meanings[1].value), advice, "ambiguous-value")
    return meanings[0].value if meanings else text


def _can_mean(text: str, first: str, second: str) -> Message:
    return Message("{text} can mean {first} or {second}", text=text, first=first, second=second)


def _convert_iso_code(code: str) -> str:
    for name, symbol in symbols().items():
        if code.upper() in symbol.iso_codes:
            return name
    problem = Message("{text} is no ISO code of a country", text=quoted(code))
    advice = Message("translate it under values, if it has an ITU symbol")
    raise CellFault(problem, advice, "bad-value", stand_in=f"{code} (ISO)")


# Numbers


def _convert_number(entry: MapEntry, key_name: str, key: Key | None, cell: Cell, context: CellContext) -> str:
    if key:
        _check_stated_unit(entry, key, cell, context)
    if entry.unit == "channel":
        return _convert_channel(cell_text(cell, key))
    if isinstance(cell, str) and entry.unit:
        number, unit = split_unit(shown_text(cell))
        if unit == _WRITTEN_UNITS.get(entry.unit, entry.unit):
            cell = number
    if key and (entry.eirp or entry.unit in CONVERSIONS.get(key.unit, ())):
        text = _convert_unit(entry, key, cell, context)
    elif entry.unit in GREATEST_SHARES:
        greatest = GREATEST_SHARES[entry.unit]
        text = format(_require_number(cell, entry.decimal, lambda share: 0 <= share <= greatest, context), "f")
    elif entry.decimal:
        text = format(_require_number(cell, entry.decimal, lambda _: True, context), "f")
    else:
        text = read_cell(key_name, cell, context)
    if entry.round and is_number(text):
        return format(to_whole(Decimal(text)), "f")
    return shortest_number(text) if key and key.kind is Kind.INTEGER and entry.decimal else text


def _check_stated_unit(entry: MapEntry, key: Key, cell: Cell, context: CellContext) -> None:
    """Refuse a cell for which the sheet states another unit than its entry does; warn if that is only likely."""
    conflict, habits = context.conflict or conflict_in_cell(cell, entry, key), context.habits
    if not conflict and entry.unit in ("gain", "power") and habits:
        conflict = conflict_of_mixed_units(habits.diagram_units, entry)
    if conflict and not conflict.is_certain and habits:
        message = Message("under {header}, {problem}", header=habits.header, problem=conflict.problem)
        habits.report(finding("wrong-unit", message, conflict.advice, severity="warning"))
    elif conflict:
        raise conflict.as_fault(split_unit(cell_text(cell, key))[0])


def _convert_channel(text: str) -> str:
    """Band III has two rasters for television, of which this takes the first: that of 7 MHz."""
    number = channel_number(re.sub(r"[.,]0+$", "", text))
    for channel in (*channels("T-DAB"), *channels("DVB-T")):
        if channel.number == number:
            return str(channel.mhz)
    problem = Message("{text} is no channel or block", text=quoted(text))
    advice = Message("channels are 5 to 12 and 21 to 69, and blocks 5A to 12D")
    raise CellFault(problem, advice, "bad-value", stand_in=f"{text} (channel)")


def _convert_unit(entry: MapEntry, key: Key, cell: Cell, context: CellContext) -> str:
    unit, is_in_range = entry.unit or key.unit, _range_test(key, context.type_name)

    def fits(number: Decimal) -> bool:
        value = convert_unit(number, unit, key.unit, is_eirp=bool(entry.eirp))
        return value is not None and is_in_range(Decimal(value))

    number = _require_number(cell, entry.decimal, fits, context)
    if (value := convert_unit(number, unit, key.unit, is_eirp=bool(entry.eirp))) is None:
        quantity = f"{number:f} {unit}"
        problem = Message("{quantity} has no value in {unit}", quantity=quantity, unit=key.unit)
        advice = Message("give the real power, or empty the cell if there is none") if key.unit == "dBW" else ""
        raise CellFault(problem, advice, "bad-value", stand_in=quantity)
    return value


def _require_number(cell: Cell, decimal_mark: str, fits: Callable[[Decimal], bool], context: CellContext) -> Decimal:
    """Read a cell that must be a number, since something is calculated from it."""
    if isinstance(cell, float | int | Decimal) and not isinstance(cell, bool):
        texts = [number_text(cell)]
    elif decimal_mark:
        texts = [numbers.with_decimal_mark(shown_text(cell).removeprefix(LITERAL), decimal_mark, is_stated=True) or ""]
    else:
        meanings = _likely_numbers(shown_text(cell).removeprefix(LITERAL), fits, context)
        texts = [numbers.without_float_noise(meaning.value) for meaning in meanings]
    if len(texts) == 1 and is_number(texts[0]):
        return Decimal(texts[0])
    text = cell_label(cell)
    if len(texts) > 1:
        problem = _can_mean(quoted(text), shortest_number(texts[0]), texts[1])
        raise CellFault(problem, Message('give its entry decimal = "," or "."'), "ambiguous-value", stand_in=f"{text}?")
    if decimal_mark:
        problem = Message('{text} is not a number with the decimal mark "{mark}"', text=quoted(text), mark=decimal_mark)
        raise _bad_value(text, problem)
    raise _bad_value(text, Message("{text} is not a number", text=quoted(text)))


def _bad_value(text: str, problem: Message, advice: Text = "") -> CellFault:
    return CellFault(problem, advice, "bad-value", stand_in=f"{text}?")


def _read_number(key: Key, text: str, context: CellContext) -> str:
    is_whole = key.kind is Kind.INTEGER
    meanings = _likely_numbers(text, _range_test(key, context.type_name), context, has_usual_point=not is_whole)
    if not meanings:
        return text
    if is_whole and len(meanings) > 1:
        meanings = [Meaning(shortest_number(meaning.value)) for meaning in meanings]
    number = numbers.without_float_noise(_sole_meaning(text, meanings))
    return shortest_number(number) if is_whole and "." in number else number


def _likely_numbers(
    text: str, fits: Callable[[Decimal], bool], context: CellContext, *, has_usual_point: bool = False
) -> list[Meaning]:
    """Give the meanings of a number that its range and the other cells of its column leave possible.

    `has_usual_point` is for a value in ITU's own unit and form, such as 225.648 MHz. That is what it seems to be,
    unless its column has decimal commas.
    """
    meanings, habits = numbers.number_meanings(text), context.habits
    if len(meanings) < 2:
        return meanings
    fitting = numbers.possible_numbers(text, fits)
    if has_usual_point and len(fitting) == 1:
        return fitting
    if habits and habits.decimal_mark:
        number = numbers.with_decimal_mark(text, habits.decimal_mark)
        as_shown = [meaning for meaning in meanings if meaning.value == number]
        if as_shown[0] not in fitting:  # 250.000 W among decimal commas is too much, rather than 250 W
            return meanings
        if len(fitting) > 1:
            habits.report_decimal_mark(habits.decimal_mark, is_from_range=False)
        return as_shown
    if habits and len(fitting) == 1:
        mark = "." if fitting[0].value == numbers.with_decimal_mark(text, ".") else ","
        habits.report_decimal_mark(mark, is_from_range=True)
    return fitting[:1] if has_usual_point and is_number(text) else fitting


def _range_test(key: Key, type_name: str | None) -> Callable[[Decimal], bool]:
    """The circular gives a target's frequency no range, but in a GE06 notice it cannot lie above the bands."""
    spec = notice_type(type_name)
    if key.unit == "MHz" and not key.ranges and spec and spec.takes_ge06_entries:
        return lambda number: number <= GE06_BANDS[-1][1]
    return key.in_range


# Dates and times


def _read_date(text: str, context: CellContext) -> str:
    meanings, order = dates.date_meanings(text), context.date_order
    if len(meanings) > 1 and not order and context.habits:
        order = context.habits.date_order
    if not dates.has_year_last(text):
        return _sole_meaning(text, meanings, Message("write it as YYYY-MM-DD"))
    if not order:
        advice = Message('write it as YYYY-MM-DD, or put dates = "day-first" or "month-first" at the top of a map')
        return _sole_meaning(text, meanings, advice)
    if date := dates.date_in_order(dates.without_midnight(text), order):
        return date
    if order == dates.DAY_FIRST:
        problem = Message("{text} is no day-first date", text=quoted(text))
    else:
        problem = Message("{text} is no month-first date", text=quoted(text))
    raise CellFault(problem, Message("write it as YYYY-MM-DD"), "bad-value", stand_in=f"{text} ({order})")


def _read_date_or_time_cell(kind: Kind, cell: datetime.date | datetime.time | datetime.timedelta) -> str:
    if kind is Kind.TIME:
        minutes, seconds = divmod(round(_time_of_day(cell).total_seconds()), 60)
        if not seconds and 0 <= minutes <= 24 * 60:
            return f"{minutes // 60:02}{minutes % 60:02}"
    elif kind is Kind.DATE and isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    problem = Message("the cell holds the date or time {value}", value=str(cell))
    raise CellFault(problem, Message("format the column as text, and type the value again"))


def _time_of_day(cell: datetime.date | datetime.time | datetime.timedelta) -> datetime.timedelta:
    if isinstance(cell, datetime.timedelta):
        return cell
    if cell in _WHOLE_DAYS:
        return datetime.timedelta(days=1)
    day_zero = datetime.datetime(1899, 12, 31)
    if isinstance(cell, datetime.time):
        return datetime.datetime.combine(day_zero, cell.replace(tzinfo=None)) - day_zero
    return datetime.datetime.fromisoformat(cell.isoformat()).replace(tzinfo=None) - day_zero


# A longitude or a latitude


def _convert_coordinate(entry: MapEntry, key: Key, cell: Cell, context: CellContext, hemisphere: str) -> str:
    text = cell_text(cell, key).removeprefix(LITERAL)
    if context.conflict and not has_hemisphere(text):
        raise context.conflict.as_fault(text)
    if not (entry.unit or entry.hemisphere or entry.decimal or hemisphere):
        return read_cell(key.name, cell, context)
    if entry.decimal and isinstance(cell, str) and not re.search("[eE][0-9]", text):
        text = numbers.with_decimal_mark(text, entry.decimal) or text
    if entry.unit:
        value = _read_coordinate_in_unit(key.kind, text, entry.unit)
    else:
        value = _read_coordinate(key.kind, text, cell_text(context.other_coordinate, key), is_mapped=True)
    if hemisphere or entry.hemisphere:
        return _put_in_hemisphere(key.kind, value, text, hemisphere or entry.hemisphere, is_of_row=bool(hemisphere))
    return value


def _angle_text(cell: FormattedNumber) -> str:
    """Give what a number shows as an angle, with the decimals that its format hides: 15.1234 E for `0.00 "E"`."""
    text, exact = shown_text(cell), number_text(cell)
    if numbers.number_meanings(text.removesuffix("°").rstrip()) and not re.match("[^0-9]?0[0-9]", text):
        return exact
    runs = re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)
    if len(runs) not in (1, 2) or re.fullmatch("[0-9]{5,}", runs[0]):  # it shows seconds, and hides less than one
        return text
    if re.sub("[.,]", "", "".join(runs)).strip("0") == re.sub("[-.]", "", exact).strip("0"):  # it hides nothing
        return text
    if len(runs) == 1:
        return text.replace(runs[0], exact.lstrip("-"))
    problem = Message("the cell shows {text}, but holds {number}", text=quoted(text), number=exact)
    raise _bad_value(text, problem, Message("type the angle as text"))


def _read_coordinate(kind: Kind, text: str, other: str, *, is_mapped: bool) -> str:
    """Give ITU's form; or the text itself, for the validator to object to. `other` is the row's other coordinate."""
    if (whole := whole_number(text)) and len(whole[1]) <= 7:
        return _read_whole_coordinate(kind, *whole, other)
    angle = read_angle(text)
    if angle is None:
        _require_no_letter_o(text)
        return text
    if angle.kind not in (None, kind):
        other_angle = read_angle(other)
        if other_angle and other_angle.kind is kind:
            return text  # the validator says that the two are swapped, and what to write
        raise _wrong_kind(kind, text, stops=not is_mapped and bool(re.search("[^0-9NSEW]", text)))
    return _in_itu_form(kind, angle)


def _read_whole_coordinate(kind: Kind, sign: str, digits: str, other: str) -> str:
    """A spreadsheet turns -0000130 into -130, which looks like degrees. The row's other coordinate may tell which."""
    number, packed = sign + digits, sign + digits.zfill(kinds.DEGREE_DIGITS[kind] + 4)
    other_is_packed = bool(re.fullmatch(r"-?[0-9]{5,7}([.,]0+)?", other))
    if len(digits) >= 5 or other_is_packed or not int(digits):
        angle = angle_in_unit(packed, "DMS")
        if angle and angle.is_carried and len(packed) == kinds.DEGREE_DIGITS[kind] + 5:
            return _in_itu_form(kind, angle)
        return packed
    if int(digits) > kinds.MAX_DEGREES[kind]:
        problem = Message("{text} can be {value} without its zeros, or degrees and minutes", text=number, value=packed)
        advice = Message("write it in full, as text, or give its column a unit in a map")
        raise CellFault(problem, advice, "ambiguous-value")
    in_degrees = kinds.as_coordinate(kind, int(number) * 3600)
    if re.fullmatch(r"'?[+-][0-9]{6,7}", other):
        raise CellFault(_can_mean(number, in_degrees, packed), Message("write it in full, as text"), "ambiguous-value")
    return in_degrees


def _read_coordinate_in_unit(kind: Kind, text: str, unit: str) -> str:
    angle = angle_in_unit(text, unit)
    if angle is None:
        _require_no_letter_o(text)
        if kind is Kind.LONGITUDE:
            problem = Message("{text} is not a longitude in {unit}", text=quoted(text), unit=unit)
        else:
            problem = Message("{text} is not a latitude in {unit}", text=quoted(text), unit=unit)
        advice = "" if unit == "degrees" else Message("minutes and seconds end at 59")
        raise CellFault(problem, advice, "bad-value", stand_in=f"{text} ({unit})")
    if angle.kind not in (None, kind):
        raise _wrong_kind(kind, text)
    return _in_itu_form(kind, angle)


def _put_in_hemisphere(kind: Kind, value: str, text: str, hemisphere: str, *, is_of_row: bool) -> str:
    """Give `value`, which was read from the cell `text`, the sign of the hemisphere.

    A cell's sign or letter prevails over the hemisphere of a whole column, but must agree with that of its own row.
    """
    if KINDS[hemisphere] is not kind:
        raise _wrong_kind(kind, f"{text} {hemisphere}")
    if not kinds.is_coordinate(kind, value):
        return f"{value} {hemisphere}" if is_of_row else value
    seconds, is_negative = kinds.arc_seconds(value), hemisphere in "SW"
    if not has_hemisphere(text):
        return _in_itu_form(kind, Angle(-seconds if is_negative else seconds, kind, type(value) is CarriedCoordinate))
    if is_of_row and seconds and value.startswith("-") != is_negative:
        problem = Message("{text} contradicts its hemisphere, {hemisphere}", text=quoted(text), hemisphere=hemisphere)
        advice = Message("give the angle without a sign")
        raise CellFault(problem, advice, "bad-value", stand_in=f"{text} | {hemisphere}")
    return value


def has_hemisphere(text: str) -> bool:
    """Whether a cell has a sign or a hemisphere of its own. The last letter of 47d12m30s is none."""
    angle = read_angle(text)
    return bool(angle and angle.kind) or text.startswith(("+", "-", "−"))


def _in_itu_form(kind: Kind, angle: Angle) -> str:
    value = kinds.as_coordinate(kind, angle.seconds)
    return CarriedCoordinate(value) if angle.is_carried else value


def _require_no_letter_o(text: str) -> None:
    if "O" in text and (angle := read_angle(text.replace("O", "W"))) and angle.kind:
        problem = Message("in {text}, O is west in French and Spanish, but east in German and Dutch", text=quoted(text))
        raise CellFault(problem, Message("write W or E in its place"), "bad-value", stand_in=text)


def _wrong_kind(wanted: Kind, text: str, *, stops: bool = False) -> CellFault:
    if wanted is Kind.LONGITUDE:
        problem = Message("{text} is a latitude, not a longitude", text=text)
    else:
        problem = Message("{text} is a longitude, not a latitude", text=text)
    advice = Message("latitude and longitude may be swapped")
    return CellFault(problem, advice) if stops else CellFault(problem, advice, "bad-value", stand_in=text)


# Both coordinates at once


def read_position(entry: MapEntry, cells: list[Cell], area: str | None, context: CellContext) -> tuple[str, str]:
    """Give the longitude and the latitude from a national grid, or from one cell that has both.

    `area` is the notice's t_ctry, which tells the order of two bare numbers.
    """
    if context.conflict:
        raise context.conflict.as_fault(" ".join(map(cell_label, cells)))
    long, lat = _read_angles(entry, cells, area, context)
    return _in_itu_form(Kind.LONGITUDE, long), _in_itu_form(Kind.LATITUDE, lat)


def _read_angles(entry: MapEntry, cells: list[Cell], area: str | None, context: CellContext) -> tuple[Angle, Angle]:
    crs, text = entry.crs.upper(), " ".join(map(shown_text, cells)).strip()

    def fits(number: Decimal) -> bool:
        """On a grid, 45.500 may be 45 m or 45 km."""
        return abs(number) <= _FULL_CIRCLE or (crs != _WGS_84 and projections.unit_of(crs) not in ("degree", "grad"))

    def read_numbers(parts: Sequence[Cell], decimal_mark: str) -> list[Decimal]:
        return [_require_number(part, decimal_mark, fits, context) for part in parts]

    if len(cells) == 2:
        if any(map(is_blank, cells)):
            raise _bad_value(text, Message("{text} lacks one of its two coordinates", text=quoted(text)))
        return _to_wgs_84(crs, read_numbers(cells, entry.decimal), text)
    if match := _WELL_KNOWN_POINT.fullmatch(text):
        return _to_wgs_84(crs or _WGS_84, read_numbers(match.groups(), "."), text)
    if crs in ("", _WGS_84):
        return _split_angles(text, area)
    if pair := projections.from_grid_reference(crs, text):
        return _to_wgs_84(crs, pair, text)
    separator = r"\s*[;/]\s*|,?\s+"
    if entry.decimal != "," and text.count(",") == 1 and " " not in text:
        separator += "|,"
    parts = re.split(separator, text)
    if len(parts) != 2:
        raise _bad_value(text, Message("{text} is not an easting and a northing in {crs}", text=quoted(text), crs=crs))
    return _to_wgs_84(crs, read_numbers(parts, entry.decimal), text)


def _to_wgs_84(crs: str, pair: Sequence[Decimal | int], text: str) -> tuple[Angle, Angle]:
    x, y = map(float, pair)
    degrees = (x, y) if crs == _WGS_84 else projections.to_degrees(crs, x, y)
    if degrees is None or abs(degrees[0]) > 180 or abs(degrees[1]) > 90:
        problem = Message("{text} is no place in {crs}", text=quoted(text), crs=crs)
        raise _bad_value(text, problem, Message("check the code, the signs, and which is x and which y"))
    long, lat = (Angle(kinds.whole_seconds(Decimal(repr(each)) * 3600), None) for each in degrees)
    return long, lat


def _split_angles(text: str, area: str | None) -> tuple[Angle, Angle]:
    """Cut the cell at each gap in turn. Letters say which half is the longitude; failing those, the country does."""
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
        problem = Message("{text} is not a longitude and a latitude that can be told apart", text=quoted(text))
        raise _bad_value(text, problem, Message("mark them with N or S, and E or W"))
    return pairs[0]
