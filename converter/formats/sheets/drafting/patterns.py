"""Guesses for the runs of 36 columns: antenna diagrams and effective heights."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from statistics import median

from converter.formats.sheets.columns import column_of
from converter.formats.sheets.drafting.guesses import Guess, Members, Result, Trial, plainest, with_decimals
from converter.formats.sheets.drafting.vocabulary import Header, not_understood, words_of
from converter.formats.sheets.grid.cells import Cell, number_text
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.maps.model import at_azimuth
from converter.formats.sheets.notices.stated_units import DIAGRAM_UNITS
from converter.formats.sheets.notices.values import GREATEST_SHARES
from converter.model.finding import listed
from converter.model.messages import quoted
from converter.model.names import AZIMUTHS
from converter.typed.numbers import number_meanings
from converter.typed.units import convert_unit, split_unit, units_in

Rows = list[list[Decimal]]

_SIDES = {"h": "ANT_DIAGR_H", "v": "ANT_DIAGR_V"}
_DEEPEST_NULL = 70  # dB; values that are mostly greater are metres
_NEUTRAL = {"azimuth", "degrees", "antenna", "at"}
_HEIGHT_WORDS = {*_NEUTRAL, "effective", "height"}
_DIAGRAM_WORDS = {*_NEUTRAL, "diagram", "relative", "polarisation", *_SIDES}
_QUANTITIES = {
    "attenuation": "attenuation",
    "gain": "gain",
    "field": "field",
    "power": "power",
    "erp": "power",
    "eirp": "power",
}
_OTHERWISE = {
    "dB": 'this reads them as attenuations in dB; if more is stronger, write unit = "gain"',
    "dB-either-sign": 'this reads them as attenuations in dB, of either sign; if more is stronger, write unit = "gain"',
    "gain": 'this reads them as dB where more is stronger; for W or shares of the power, write unit = "power"',
    "power": 'this reads them as W or shares of the power; for dB where more is stronger, write unit = "gain"',
    "field": 'this reads them as shares of the field; for shares of the power, write unit = "power"',
    "percent": 'this reads them as percent of the field; for percent of the power, write unit = "power"',
}


def pattern_guesses(trial: Trial) -> Iterator[Guess]:
    if "ANT_HGT" not in trial.spec.sections:
        return
    patterns = dict(_patterns(trial, AZIMUTHS))
    for pattern, indexes in _patterns(trial, range(10, 370, 10)):
        if pattern not in patterns:
            yield _ending_at_360(trial, pattern, indexes)
    for pattern, indexes in patterns.items():
        if not any(map(trial.cells, indexes)):
            continue
        header, rows = _words_around(trial, indexes), _numbers(trial, indexes)
        if _are_heights(header, rows):
            guess = _heights(trial, pattern, indexes, header)
        else:
            guess = _diagram(trial, pattern, indexes, header, rows, has_rival=len(patterns) > 1)
        if len(trial.table.find(at_azimuth(pattern, 10))) > 1:
            guess.doubt("these headers stand more than once; rename one run of them")
        is_from_greatest = guess.members.get("unit") in ("gain", *GREATEST_SHARES)
        if is_from_greatest and trial.table.find(at_azimuth(pattern, 5)):
            guess.doubt("the list has finer steps, so the main direction may lie between these columns")
        yield guess


def peaks_in_dbw(trial: Trial, diagram: Guess) -> dict[int | None, Decimal]:
    """For a diagram of e.r.p. by azimuth, the greatest of each row that is tried. Empty for any other."""
    header = _words_around(trial, list(diagram.indexes))
    if len(units := header.units("dBW")) != 1 or "relative" in header.words:
        return {}
    unit, peaks = units.pop(), {}
    for row in trial.rows:
        numbers = [number for index in diagram.indexes if (number := _number(row.cells[index])) is not None]
        if any(numbers) and (peak := convert_unit(max(numbers), unit, "dBW", is_eirp="eirp" in header.words)):
            peaks[row.numbers[0]] = Decimal(peak)
    return peaks


def _patterns(trial: Trial, azimuths: range) -> Iterator[tuple[str, list[int]]]:
    """Each is found by its column for 10 degrees. Headers that name keys need no map."""
    for header in dict.fromkeys(trial.table.headers):
        for ten in () if column_of(header) else re.finditer(r"(?<![0-9])0?10(?![0-9])", header):
            pattern = header[: ten.start()] + ("{azimuth}" if ten[0] == "10" else "{azimuth:03}") + header[ten.end() :]
            found = [trial.table.find(at_azimuth(pattern, azimuth)) for azimuth in azimuths]
            if all(found):
                yield pattern, [indexes[0] for indexes in found]


def _ending_at_360(trial: Trial, pattern: str, indexes: list[int]) -> Guess:
    name = "ANT_HGT" if _are_heights(words_of(pattern), []) else "diagram"
    result = Result(0, f"36 columns from {quoted(trial.table.headers[indexes[0]])} on", "", {})
    doubt = f"the run ends at 360; rename that column to {quoted(at_azimuth(pattern, 0))}, and draft again"
    return Guess(name, {"column": pattern}, tuple(indexes), result, [doubt])


def _words_around(trial: Trial, indexes: list[int]) -> Header:
    """All that stands above the 36 columns, but their azimuths."""
    titles = (
        re.sub(rf"(?<![0-9])0*{azimuth}(?![0-9])", " ", trial.title(index), count=1)
        for azimuth, index in zip(AZIMUTHS, indexes, strict=True)
    )
    return words_of(" ".join(dict.fromkeys(titles)))


def _numbers(trial: Trial, indexes: list[int]) -> Rows:
    """The rows that have 36 numbers, roughly read: this only has to tell what kind of values they are.

    All rows count, since one of gains among a thousand of attenuations would be read the wrong way round.
    """
    number_of = cache(_number)
    rows = ([number_of(row.cells[index]) for index in indexes] for row in trial.table.rows)
    whole = ([number for number in row if number is not None] for row in rows)
    return [row for row in whole if len(row) == len(indexes)]


def _number(cell: Cell) -> Decimal | None:
    meanings = number_meanings(number_text(cell) if isinstance(cell, float) else split_unit(cell_label(cell))[0])
    return Decimal(meanings[0].value) if meanings else None


def _are_heights(header: Header, rows: Rows) -> bool:
    if header.words & _QUANTITIES.keys() or header.units("dB"):
        return False
    if header.words & {"effective", "height"} or header.units("m"):
        return True
    return bool(rows) and median(map(max, rows)) > _DEEPEST_NULL and not _are_percent(rows)


def _heights(trial: Trial, pattern: str, indexes: list[int], header: Header) -> Guess:
    stated = _stated_units(trial, indexes, header, "m")
    plain: Members = {"column": pattern, "unit": "ft"} if stated == ["ft"] else {"column": pattern}
    guess = plainest(trial, "ANT_HGT", with_decimals(plain, plain | {"round": True}), indexes)
    unknown = header.unknown({*_HEIGHT_WORDS, "h"} if "effective" in header.words else _HEIGHT_WORDS, "m")
    guess.doubt(*not_understood(unknown))
    guess.is_understood = not unknown and "effective" in header.words
    if "effective" not in header.words:
        guess.doubt("the headers do not say that these are effective heights")
    if not stated:
        guess.doubt('the headers name no unit; this reads them in m, and unit = "ft" reads them otherwise')
    elif stated not in (["m"], ["ft"]):
        guess.doubt(f"they are in {listed(stated, 'and')}; convert the columns to m")
    elif not header.units("m"):
        guess.doubt(*trial.doubts_about_bare_cells(indexes, "m"))
    return guess


def _diagram(trial: Trial, pattern: str, indexes: list[int], header: Header, rows: Rows, *, has_rival: bool) -> Guess:
    quantities = {_QUANTITIES[word] for word in header.words & _QUANTITIES.keys()}
    stated = _stated_units(trial, indexes, header, "dB")
    varied = [row for row in rows if len(set(row)) > 1]
    unit, is_certain = _unit(min(quantities, default=""), stated[0] if stated else "", varied, header)
    sides = [name for word, name in _SIDES.items() if word in header.words]
    name = sides[0] if len(sides) == 1 and has_rival else "diagram"
    plain: Members = (
        {"column": pattern} if unit == "dB" and not set(stated) - {"dB"} else {"column": pattern, "unit": unit}
    )
    guess = plainest(trial, name, with_decimals(plain), indexes)
    unknown = header.unknown({*_DIAGRAM_WORDS, *_QUANTITIES, "radiated"}, "dB")
    guess.doubt(*not_understood(unknown))
    guess.is_understood = not unknown
    if not is_certain or len(quantities) > 1 or len(stated) > 1:
        guess.doubt(f"the headers do not say what the values are: {_OTHERWISE[unit]}")
    if not header.units("dB") and stated != ["dB"]:
        guess.doubt(*trial.doubts_about_bare_cells(indexes, "dB"))
    is_polarisation = "polarisation" in header.words or (has_rival and "diagram" not in header.words)
    if sides and (len(sides) > 1 or not is_polarisation or name == "diagram"):
        guess.doubt("horizontal or vertical may be the plane of the diagram, or the polarisation that it is for")
    return guess


def _stated_units(trial: Trial, indexes: list[int], header: Header, wanted: str) -> list[str]:
    texts = {cell_label(cell) for index in indexes for cell in trial.cells(index)}
    return sorted(header.units(wanted) | {unit for text in texts for unit in units_in(text, wanted)})


def _unit(quantity: str, stated: str, rows: Rows, header: Header) -> tuple[str, bool]:
    """The unit of a map that reads a diagram, and whether it is the only one that fits its headers and its values."""
    if stated not in ("", "dB", "%"):
        unit = DIAGRAM_UNITS[stated][0]
        return unit, quantity in ("", "power", "gain" if unit == "gain" else "")
    if stated == "%" or (not stated and _are_percent(rows)):
        return ("power" if quantity == "power" else "percent"), quantity in ("power", "field")
    if not stated and rows and all(min(row) >= 0 and max(row) <= 1 for row in rows) and median(map(min, rows)) > 0:
        is_share = quantity == "field" or (quantity == "power" and "relative" in header.words)
        return ("power" if quantity == "power" else "field"), is_share
    if rows and all(max(row) == 0 for row in rows):  # as gains and as attenuations with a minus, they are the same
        return "dB-either-sign", True
    if quantity in ("", "attenuation"):
        has_minus = any(min(row) < 0 for row in rows)
        return ("dB-either-sign" if has_minus else "dB"), bool(quantity) or not rows
    # A relative level that is never below 0 dB is more likely an attenuation under another name.
    is_suspect = not rows or (all(min(row) == 0 for row in rows) and ("relative" in header.words or quantity != "gain"))
    return "gain", stated == "dB" and not is_suspect


def _are_percent(rows: Rows) -> bool:
    return bool(rows) and all(min(row) >= 0 and max(row) == 100 for row in rows)
