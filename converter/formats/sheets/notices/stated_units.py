"""Checking an entry against the unit that the sheet states: in a header, a row of units, a number format or a cell."""

import re
from typing import NamedTuple

from converter.formats.sheets.grid.cells import Cell, CellFault, FormattedNumber, cell_label, number_text
from converter.formats.sheets.map_file import POSITION, MapEntry, key_of, units_of
from converter.formats.sheets.notices.tables import SheetTable
from converter.geography import projections
from converter.model.kinds import COORDINATES, NUMBERS, Kind
from converter.model.messages import Message, all_of, quoted
from converter.spec.keys import Key
from converter.typed.numbers import number_meanings, spaced_units, split_unit, unit_named, units_in

# For each unit that a diagram's columns may state, the units of a map that can read it. The likeliest comes first.
DIAGRAM_UNITS = {
    "dB": ("dB", "dB-either-sign", "gain"),
    "%": ("percent", "power", "field"),
    **dict.fromkeys(("dBd", "dBi"), ("gain", "dB", "dB-either-sign")),
    **dict.fromkeys(("dBW", "dBkW", "dBm"), ("gain",)),
    **dict.fromkeys(("W", "kW", "mW", "MW"), ("power",)),
}
_THOUSANDTHS = {"MW": "kW", "kW": "W", "GHz": "MHz", "MHz": "kHz", "kHz": "Hz", "km": "m"}
_EIRP = r"(?i)(?<![a-z])(e\.?i\.?r\.?p|p\.?i\.?r\.?e|isotrop[a-z]*)(?![a-z])"
_GAIN = {"gain", "ganancia", "gewinn"}
_NAME, _GAP = r"[^\W\d_]{3,}\.?", r"[ _(\[°]+(?:deg[a-z]*\.? )?"
_WITH_HEMISPHERE = {
    "W": rf"(?i){_NAME}{_GAP}(w|west|ouest|oeste)[)\]]?|longitude?{_GAP}o[)\]]?|west[a-z]* {_NAME}",
    "S": rf"(?i){_NAME}(?!(?-i:\(s\))){_GAP}(s|south|sud|süd|sur)[)\]]?|(south|süd)[a-z]* {_NAME}",
}
_EASTING = r"(?i)^(eastings?|east|rechtswert|ostwert|lon|long|longitude?)\b"
_NORTHING = r"(?i)^(northings?|north|hochwert|nordwert|lat|latitude?)\b"
_ERP = r"(?i)(?<![a-z])(e\.?r\.?p|p\.?a\.?r|p\.?r\.?a)(?![a-z])"


class UnitConflict(NamedTuple):
    suffix: str  # goes after the cell in the notice, so that no later check takes it for a value
    problem: Message
    advice: Message
    is_certain: bool = True  # if not, the cell is read all the same, with a warning

    def as_fault(self, text: str) -> CellFault:
        return CellFault(self.problem, self.advice, "wrong-unit", stand_in=f"{text} {self.suffix}")


def conflict_in_headers(table: SheetTable, indexes: tuple[int, ...], entry: MapEntry) -> UnitConflict | None:
    """Compare an entry with the headers of its columns, and with the row of units below them."""
    if entry.target == POSITION:
        return _grid_conflict([table.title(index) for index in indexes], entry)
    key = key_of(entry.target)
    if key is None or entry.text:
        return None
    if key.kind in COORDINATES:
        return _hemisphere_conflict(table, indexes[0], entry, key.kind)
    if key.kind not in NUMBERS or entry.unit == "channel":
        return None
    units_row = [table.units.get(index, "") for index in indexes]
    groups = [_own_group(table, index, key) for index in indexes]
    for text in (*(table.headers[index] for index in indexes), *units_row, *groups):
        # In "Heff 3-15 km" the unit may not be the column's. An entry that names one has answered that.
        own = re.sub(r"[0-9] ?[^\W\d]+", "", text) if entry.unit else text
        if conflict := _unit_conflict(units_in(own, key.unit), entry, key):
            return conflict
    if conflict := conflict_of_mixed_units({unit for text in units_row for unit in units_in(text, key.unit)}, entry):
        return conflict
    return _word_conflict(" ".join([*groups, table.title(indexes[0])]), entry, key)


def _own_group(table: SheetTable, index: int, key: Key) -> str:
    """The text right above a header; or the nearest to the left, for a header such as V that says nothing alone.

    A title such as "Stations of 1 kW and more" may stand there too. A group's has no number, and ends in its unit.
    """
    is_short = re.fullmatch(r"[^\W\d]{1,2}", table.headers[index])
    text = table.group(index) if is_short else table.groups.get(index, "")
    last_word = re.sub(r".*[\s(\[](?=\w)", "", spaced_units(text))
    is_title = re.search("[0-9]", text) or units_in(text, key.unit) != units_in(last_word, key.unit)
    return "" if is_title or units_in(table.title(index), key.unit) else text


def _word_conflict(text: str, entry: MapEntry, key: Key) -> UnitConflict | None:
    """Find a word that names another quantity than the key's, though the unit is the same."""
    text = spaced_units(text)
    if key.unit == "dBW" and entry.eirp is None and re.search(_EIRP, text) and not re.search(_ERP, text):
        problem = Message("the column is e.i.r.p., but the key is e.r.p.")
        return UnitConflict("e.i.r.p.", problem, Message("give its entry eirp = true"))
    if key.name == "t_attn" and not entry.unit and _says_just_gain(text):
        problem = Message("the columns are gains, but the key is an attenuation")
        advice = Message('if more is stronger, give its entry unit = "gain"; if these are attenuations, unit = "dB"')
        return UnitConflict("(gain)", problem, advice)
    return None


def _says_just_gain(text: str) -> bool:
    """With any other word, as in "Gain reduction", it may well be an attenuation."""
    words = set(re.findall(r"[^\W\d_]+", text.casefold()))
    return bool(words & _GAIN) and words <= {*_GAIN, "antenna", "antenne", "antena", "az", "azimuth", "deg", "db"}


def conflict_in_cell(cell: Cell, entry: MapEntry, key: Key) -> UnitConflict | None:
    """Compare an entry with the unit in a number's format, or after the number in a text."""
    if entry.unit == "channel" or not key.unit:
        return None
    if isinstance(cell, str):
        # Without an entry's unit, the text stays as it is, and the validator says what to write for it.
        stated = split_unit(cell_label(cell))[1] if entry.unit else ""
        return _unit_conflict(units_in(stated, key.unit), entry, key, is_in_cell=True)
    if not isinstance(cell, FormattedNumber):
        return None
    words = re.sub(r"[eE][+-][0-9]+|[-+−0-9.,()]", " ", cell_label(cell)).strip()
    stated_units = ["ft"] if key.unit == "m" and words in ("'", "′") else units_in(words, key.unit)
    if conflict := _word_conflict(words, entry, key):
        return conflict
    if _is_shown_in_thousands(cell):
        if stated_units and stated_units[0] in _THOUSANDTHS and not entry.is_table:
            return _unit_conflict([_THOUSANDTHS[stated_units[0]]], entry, key, is_in_cell=True)
        problem = Message("the cell shows {text}, but holds {number}", text=cell_label(cell), number=number_text(cell))
        return UnitConflict("?", problem, Message("give it a format that does not divide it"))
    if stated_units:
        return _unit_conflict(stated_units, entry, key, is_in_cell=True)
    is_known = not re.search(r"[^\W\d]|%", words) or words.casefold() == key.unit.casefold()
    if is_known or unit_named(words) == key.unit or entry.unit or not units_of(entry.target):
        return None
    problem = Message("the cell's format adds {text}, which is no unit that is known", text=quoted(words))
    advice = Message('it is read in {unit}; if that is right, give its entry in a map unit = "{unit}"', unit=key.unit)
    return UnitConflict(words, problem, advice, is_certain=False)


def conflict_of_mixed_units(units: set[str], entry: MapEntry) -> UnitConflict | None:
    """A diagram is counted from its greatest value, which takes one unit for all of them."""
    if len(units) < 2 or not entry.is_table:
        return None
    problem = Message("the columns are in {units}", units=all_of(sorted(units)))
    return UnitConflict("?", problem, Message("convert them all to one unit"))


def _is_shown_in_thousands(cell: FormattedNumber) -> bool:
    """As the format `0.0,"kW"` shows 1500 as 1.5kW. Rounding alone never halves a number of 1 or more."""
    digits = re.search(r"[0-9](?:[0-9.,\s]*[0-9])?(?:[eE][+-]?[0-9]+)?", cell_label(cell))
    shown = [abs(float(meaning.value)) for meaning in number_meanings(digits[0])] if digits else []
    return abs(cell) >= 1 and bool(shown) and max(shown) < abs(cell) / 2


def _unit_conflict(stated: list[str], entry: MapEntry, key: Key, *, is_in_cell: bool = False) -> UnitConflict | None:
    """Compare the unit that an entry reads with those that a cell or its column states."""
    own = entry.unit or key.unit
    if key.name == "t_attn":
        fitting = [unit for each in stated for unit in DIAGRAM_UNITS[each]]
        is_read = own in fitting if entry.unit else "dB" in stated
    else:
        fitting = [unit for unit in stated if unit in units_of(entry.target)]
        is_read = own in stated
    if is_read or not stated:
        return None
    unit = stated[0]
    if not entry.unit:
        if is_in_cell:
            problem = Message("the cell is in {unit}, but the key is in {key_unit}", unit=unit, key_unit=own)
        else:
            problem = Message("the column is in {unit}, but the key is in {key_unit}", unit=unit, key_unit=own)
        if fitting:
            return UnitConflict(unit, problem, Message('in a map, give its entry unit = "{unit}"', unit=fitting[0]))
    elif is_in_cell:
        problem = Message('the cell is in {unit}, but the map says unit = "{map_unit}"', unit=unit, map_unit=own)
        return UnitConflict(unit, problem, Message("convert the cell to {unit}", unit=own))
    else:
        problem = Message('the column is in {unit}, but the map says unit = "{map_unit}"', unit=unit, map_unit=own)
        if fitting:
            return UnitConflict(unit, problem, Message('write unit = "{unit}"', unit=fitting[0]))
    return UnitConflict(unit, problem, Message("convert the column to {unit}", unit=own))


def _grid_conflict(titles: list[str], entry: MapEntry) -> UnitConflict | None:
    """Find that the columns of x and y are exchanged, or are not in the unit of their grid."""
    if len(titles) != 2:
        return None
    if re.search(_NORTHING, titles[0]) or re.search(_EASTING, titles[1]):
        problem = Message("x is {x} and y is {y}, but x must be the easting", x=quoted(titles[0]), y=quoted(titles[1]))
        return UnitConflict("?", problem, Message("exchange x and y"))
    for stated in filter(None, (units_in(title, "m") for title in titles)):
        own = "degree" if entry.crs.upper() == "EPSG:4326" else projections.unit_of(entry.crs.upper())
        if own not in stated:
            problem = Message(
                "the column is in {unit}, but the unit of {crs} is {crs_unit}",
                unit=stated[0],
                crs=entry.crs,
                crs_unit=own,
            )
            return UnitConflict(stated[0], problem, Message("check the code, or convert the columns"))
    return None


def _hemisphere_conflict(table: SheetTable, index: int, entry: MapEntry, kind: Kind) -> UnitConflict | None:
    """Find a header that is just a name and a hemisphere, as "Longitude (°W)" is, over cells without a sign.

    In any other, such as "Longitude (W<0)", the hemisphere is more likely the one that has the minus.
    """
    letter = "W" if kind is Kind.LONGITUDE else "S"
    if len(entry.headers) > 1 or entry.hemisphere or not re.fullmatch(_WITH_HEMISPHERE[letter], table.title(index)):
        return None
    if any(cell_label(row.cells[index]).startswith(("-", "−")) for row in table.rows):
        return None
    problem = Message("the header says {hemisphere}, but the cell has no sign", hemisphere=letter)
    return UnitConflict(letter, problem, Message('give its entry hemisphere = "{hemisphere}"', hemisphere=letter))
