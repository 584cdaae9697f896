"""Guesses for the runs of 36 columns: antenna diagrams and effective heights."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from statistics import median

from converter.formats.sheets.columns import column_of
from converter.formats.sheets.drafting.guesses import Guess, Members, Trial, TrialResult, with_decimals
from converter.formats.sheets.drafting.vocabulary import Header, not_understood, words_of
from converter.formats.sheets.grid.cells import Cell, cell_label, number_text
from converter.formats.sheets.map_file import at_azimuth
from converter.formats.sheets.notices.stated_units import DIAGRAM_UNITS
from converter.formats.sheets.notices.values import GREATEST_SHARES
from converter.model.messages import Message, all_of, quoted
from converter.model.names import AZIMUTHS
from converter.model.suggestions import Suggestion
from converter.typed.numbers import convert_unit, number_meanings, split_unit, units_in

Run = tuple[int, ...]  # the indexes of 36 columns, by azimuth
Rows = list[list[Decimal]]

_SIDES = {"h": "ANT_DIAGR_H", "v": "ANT_DIAGR_V"}
_DEEPEST_NULL = 70  # dB; values that are mostly greater are metres
_NEUTRAL = {"azimuth", "degrees", "antenna", "at"}
_HEIGHT_WORDS = {*_NEUTRAL, "effective", "height"}
_DIAGRAM_WORDS = {*_NEUTRAL, "diagram", "relative", "polarisation", *_SIDES}
_QUANTITIES = {"attenuation", "gain", "field", "power", "erp", "eirp"}
_HOW_IT_IS_READ = {  # by unit
    "dB": Suggestion(
        'this reads them as attenuations in dB; if more is stronger, write unit = "gain"',
        on_page=Message("this reads them as attenuations in dB"),
    ),
    "dB-either-sign": Suggestion(
        'this reads them as attenuations in dB, of either sign; if more is stronger, write unit = "gain"',
        on_page=Message("this reads them as attenuations in dB, of either sign"),
    ),
    "gain": Suggestion(
        'this reads them as dB where more is stronger; for W or shares of the power, write unit = "power"',
        on_page=Message("this reads them as dB where more is stronger"),
    ),
    "power": Suggestion(
        'this reads them as W or shares of the power; for dB where more is stronger, write unit = "gain"',
        on_page=Message("this reads them as W or shares of the power"),
    ),
    "field": Suggestion(
        'this reads them as shares of the field; for shares of the power, write unit = "power"',
        on_page=Message("this reads them as shares of the field"),
    ),
    "percent": Suggestion(
        'this reads them as percent of the field; for percent of the power, write unit = "power"',
        on_page=Message("this reads them as percent of the field"),
    ),
}


def guess_patterns(trial: Trial) -> Iterator[Guess]:
    if "ANT_HGT" not in trial.spec.sections:
        return
    patterns = dict(_find_patterns(trial, AZIMUTHS))
    for pattern, indexes in _find_patterns(trial, range(10, 370, 10)):
        if pattern not in patterns:
            yield _guess_run_to_360(trial, pattern, indexes)
    for pattern, indexes in patterns.items():
        if not any(map(trial.cells, indexes)):
            continue
        header, rows = _words_around(trial, indexes), _read_rows(trial, indexes)
        if _are_heights(header, rows):
            guess = _guess_heights(trial, pattern, indexes, header)
        else:
            guess = _guess_diagram(trial, pattern, indexes, header, rows, len(patterns) > 1)
        if len(trial.table.find(at_azimuth(pattern, 10))) > 1:
            guess.doubt(Message("these headers stand more than once; rename one run of them"))
        is_from_greatest = guess.members.get("unit") in ("gain", *GREATEST_SHARES)
        if is_from_greatest and trial.table.find(at_azimuth(pattern, 5)):
            guess.doubt(Message("the list has finer steps, so the main direction may lie between these columns"))
        yield guess


def peaks_in_dbw(trial: Trial, diagram: Guess) -> dict[int, Decimal]:
    """For a diagram of e.r.p. by azimuth, the greatest of each row that is tried. Empty for any other."""
    header = _words_around(trial, diagram.indexes)
    units = header.units("dBW")
    if len(units) != 1 or "relative" in header.words:
        return {}
    unit, peaks = units.pop(), {}
    for row in trial.rows:
        numbers = [number for index in diagram.indexes if (number := _read_number(row.cells[index])) is not None]
        if any(numbers) and (peak := convert_unit(max(numbers), unit, "dBW", is_eirp="eirp" in header.words)):
            peaks[row.number] = Decimal(peak)
    return peaks


def _find_patterns(trial: Trial, azimuths: range) -> Iterator[tuple[str, Run]]:
    """Find each run of headers by its column for 10 degrees. Headers that name keys need no map."""
    for header in dict.fromkeys(text for text in trial.table.headers if not column_of(text)):
        for ten in re.finditer(r"(?<![0-9])0?10(?![0-9])", header):
            pattern = header[: ten.start()] + ("{azimuth}" if ten[0] == "10" else "{azimuth:03}") + header[ten.end() :]
            found = [trial.table.find(at_azimuth(pattern, azimuth)) for azimuth in azimuths]
            if all(found):
                yield pattern, tuple(indexes[0] for indexes in found)


def _guess_run_to_360(trial: Trial, pattern: str, indexes: Run) -> Guess:
    name = "ANT_HGT" if _are_heights(words_of(pattern), []) else "diagram"
    sample = Message("36 columns from {header} on", header=quoted(trial.table.headers[indexes[0]]))
    doubt = Message(
        "the run ends at 360; rename that column to {header}, and draft again", header=quoted(at_azimuth(pattern, 0))
    )
    return Guess(name, {"column": pattern}, indexes, TrialResult(0, sample, "", {}), [doubt])


def _words_around(trial: Trial, indexes: Run) -> Header:
    """All that stands above the 36 columns, but their azimuths."""
    titles = (
        re.sub(rf"(?<![0-9])0*{azimuth}(?![0-9])", " ", trial.title(index), count=1)
        for azimuth, index in zip(AZIMUTHS, indexes, strict=True)
    )
    return words_of(" ".join(dict.fromkeys(titles)))


def _read_rows(trial: Trial, indexes: Run) -> Rows:
    """The rows that have 36 numbers, roughly read: this only has to tell what kind of values they are.

    All rows count, since one of gains among a thousand of attenuations would be read the wrong way round.
    """
    number_of = cache(_read_number)
    rows = ([number_of(row.cells[index]) for index in indexes] for row in trial.table.rows)
    whole = ([number for number in row if number is not None] for row in rows)
    return [row for row in whole if len(row) == len(indexes)]


def _read_number(cell: Cell) -> Decimal | None:
    meanings = number_meanings(number_text(cell) if isinstance(cell, float) else split_unit(cell_label(cell))[0])
    return Decimal(meanings[0].value) if meanings else None


def _are_heights(header: Header, rows: Rows) -> bool:
    if header.words & _QUANTITIES or header.units("dB"):
        return False
    if header.words & {"effective", "height"} or header.units("m"):
        return True
    return bool(rows) and median(map(max, rows)) > _DEEPEST_NULL and not _are_percent(rows)


def _guess_heights(trial: Trial, pattern: str, indexes: Run, header: Header) -> Guess:
    stated = _stated_units(trial, indexes, header, "m")
    plain: Members = {"column": pattern, "unit": "ft"} if stated == ["ft"] else {"column": pattern}
    guess = trial.best_guess("ANT_HGT", with_decimals(plain, plain | {"round": True}), indexes)
    unknown = header.unknown({*_HEIGHT_WORDS, "h"} if "effective" in header.words else _HEIGHT_WORDS, "m")
    guess.doubt(*not_understood(unknown))
    guess.is_understood = not unknown and "effective" in header.words
    if "effective" not in header.words:
        guess.doubt(Message("the headers do not say that these are effective heights"))
    if not stated:
        guess.doubt(
            Suggestion(
                'the headers name no unit; this reads them in m, and unit = "ft" reads them otherwise',
                on_page=Message("the headers name no unit; this reads them in m"),
            )
        )
    elif stated not in (["m"], ["ft"]):
        guess.doubt(Message("they are in {units}; convert the columns to m", units=all_of(stated)))
    elif not header.units("m"):
        trial.doubt_bare_cells(guess, "m")
    return guess


def _guess_diagram(trial: Trial, pattern: str, indexes: Run, header: Header, rows: Rows, has_rival: bool) -> Guess:
    quantities = {"power" if word in ("erp", "eirp") else word for word in header.words & _QUANTITIES}
    stated = _stated_units(trial, indexes, header, "dB")
    varied = [row for row in rows if len(set(row)) > 1]
    unit, is_certain = _choose_unit(min(quantities, default=""), stated[0] if stated else "", varied, header)
    sides = [name for word, name in _SIDES.items() if word in header.words]
    name = sides[0] if len(sides) == 1 and has_rival else "diagram"
    plain: Members = {"column": pattern}
    if unit != "dB" or set(stated) - {"dB"}:
        plain["unit"] = unit
    guess = trial.best_guess(name, with_decimals(plain), indexes)
    unknown = header.unknown({*_DIAGRAM_WORDS, *_QUANTITIES, "radiated"}, "dB")
    guess.doubt(*not_understood(unknown))
    guess.is_understood = not unknown
    if not is_certain or len(quantities) > 1 or len(stated) > 1:
        guess.doubt(Message("the headers do not say what the values are: {advice}", advice=_HOW_IT_IS_READ[unit]))
    if not header.units("dB") and stated != ["dB"]:
        trial.doubt_bare_cells(guess, "dB")
    is_polarisation = "polarisation" in header.words or (has_rival and "diagram" not in header.words)
    if sides and (len(sides) > 1 or not is_polarisation or name == "diagram"):
        guess.doubt(
            Message("horizontal or vertical may be the plane of the diagram, or the polarisation that it is for")
        )
    return guess


def _stated_units(trial: Trial, indexes: Run, header: Header, wanted: str) -> list[str]:
    texts = {cell_label(cell) for index in indexes for cell in trial.cells(index)}
    return sorted(header.units(wanted) | {unit for text in texts for unit in units_in(text, wanted)})


def _choose_unit(quantity: str, stated: str, rows: Rows, header: Header) -> tuple[str, bool]:
    """The unit of a map that reads a diagram, and whether it is the only one that fits its headers and its values."""
    if stated not in ("", "dB", "%"):
        unit = DIAGRAM_UNITS[stated][0]
        return unit, quantity in ("", "power") or (quantity == "gain" and unit == "gain")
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
