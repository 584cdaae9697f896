"""Guesses for the entries that take one column."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from converter.formats.sheets.drafting.guesses import Guess, best_readings, plainest, with_decimals
from converter.formats.sheets.drafting.trial import Members, Trial
from converter.formats.sheets.drafting.vocabulary import Meaning, meanings, translations, words_of
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.entries import entry_of, key_of, units_of
from converter.formats.sheets.maps.model import folded
from converter.formats.sheets.notices.fields import foreign_unit, unit_named
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind
from converter.spec.keys import Key

_POWER_UNITS = ("dBW", "W", "kW")
_TOP_OF_BAND_III = 230  # MHz


def column_guesses(trial: Trial, index: int) -> Iterator[Guess]:
    for meaning in meanings(trial.table.title(index)):
        key = key_of(entry_of(meaning.name, "").target)
        if key is None or key.kind in COORDINATES or key.name not in trial.spec.keys:
            continue
        if key.kind is Kind.TEXT and not key.codes and meaning.coverage <= 0.5:  # its cells can prove nothing
            continue
        for guess in _guesses(trial, index, meaning.name, trial.spec.keys[key.name]):
            unit = guess.members.get("unit")
            merit = (meaning.is_sure, unit != "channel", meaning.coverage, meaning.rank, not unit)
            yield replace(guess, merit=merit, doubt=guess.doubt or _doubt(trial, guess, meaning, key))


def _guesses(trial: Trial, index: int, name: str, key: Key) -> Iterator[Guess]:
    title, plain = trial.table.title(index), {"column": trial.header(index)}
    units = units_of(entry_of(name, "").target)
    named = foreign_unit(title, key) if key.kind in NUMBERS else ""
    if named and not unit_named(named, units):
        return
    if key.unit == "dBW" and not named and "dbw" not in words_of(title):
        yield from _powers_without_unit(trial, index, name, plain)
        return
    readings: list[Members] = [plain | {"unit": unit_named(named, units)} if named else plain]
    # The ranges of a frequency's units are far apart, so that its cells tell which it is.
    if (key.unit == "MHz" and not named and "mhz" not in words_of(title)) or key.kind in SYMBOLS:
        readings += [plain | {"unit": unit} for unit in units]
    if values := _translations_used(trial, index, name):
        readings.append(plain | {"values": values})
    if key.kind in NUMBERS:
        readings = [each for members in readings for each in with_decimals(members)]
    if key.kind is Kind.INTEGER:
        readings += [members | {"round": True} for members in readings]
    if guess := plainest(trial, name, readings, [index]):
        yield guess


def _translations_used(trial: Trial, index: int, name: str) -> dict[str, Any]:
    known = translations(name)
    texts = {folded(label(row.cells[index])) for row in trial.table.rows} if known else set()
    return {text: code for text, code in known.items() if text in texts}


def _powers_without_unit(trial: Trial, index: int, name: str, plain: Members) -> Iterator[Guess]:
    """A power in kW looks just like one in dBW, so each unit that fits is offered, and none is taken."""
    readings = [each for unit in _POWER_UNITS for each in with_decimals(plain | {"unit": unit})]
    by_unit = {members["unit"]: (members, result) for members, result in reversed(best_readings(trial, name, readings))}
    for members, result in reversed(by_unit.values()):
        yield Guess(name, members, (index,), result.sample, doubt="the header names no unit")


def _doubt(trial: Trial, guess: Guess, meaning: Meaning, key: Key) -> str:
    if not meaning.is_sure or meaning.coverage < (1 if key.kind is Kind.TEXT else 1 / 3):
        return "the header may mean something else"
    if guess.name == "t_adm_ref_id":
        texts = [label(row.cells[guess.indexes[0]]) for row in trial.table.rows]
        if len(set(texts)) < len(texts):
            return 'it is not unique; text = "{One header}-{Another}" builds an identifier from several columns'
    if guess.members.get("unit") == "channel" and trial.spec.keys[key.name].raster != "T-DAB":
        values = (value for _, _, values, _ in trial.outcomes(guess.name, guess.members) for value in values)
        if any(re.fullmatch(r"[0-9.]+", value) and float(value) < _TOP_OF_BAND_III for value in values):
            return "channels 5 to 12 are read on the 7 MHz raster"
    return ""
