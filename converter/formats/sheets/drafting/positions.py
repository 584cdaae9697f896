"""Guesses for the coordinates: in a column each, in parts, in one cell, or on a national grid."""

import re
from collections.abc import Iterator
from dataclasses import replace

from converter.formats.sheets.drafting.guesses import Guess, plainest
from converter.formats.sheets.drafting.trial import Trial
from converter.formats.sheets.drafting.vocabulary import WORDS, meanings, words_of
from converter.formats.sheets.grid.number_formats import label
from converter.model.finding import quoted
from converter.model.kinds import Kind
from converter.spec.angles import read_angle

_KINDS = {"t_long": Kind.LONGITUDE, "t_lat": Kind.LATITUDE}
_TELLING = 10  # so many decimal degrees are all below .60 by chance in under 1% of lists


def position_guesses(trial: Trial) -> Iterator[Guess]:
    if "t_long" not in trial.spec.keys:
        return
    in_parts = [guess for index in range(len(trial.table.headers) - 2) for guess in _parts(trial, index)]
    yield from in_parts
    taken = {index for guess in in_parts for index in guess.indexes}
    for index, header in enumerate(trial.table.headers):
        if header and index not in taken:
            yield from _one_column(trial, index)
    yield from _grid(trial)


def _named(trial: Trial, index: int) -> dict[str, float]:
    return {
        each.name: each.coverage for each in meanings(trial.table.title(index)) if each.name in (*_KINDS, "position")
    }


def _one_column(trial: Trial, index: int) -> Iterator[Guess]:
    texts, plain = list(map(label, trial.cells(index))), {"column": trial.header(index)}
    kinds = [angle.kind for angle in map(read_angle, texts) if angle]
    lettered = {name: 0.0 for name, kind in _KINDS.items() if kinds.count(kind) > 0.8 * len(texts)}
    for name, coverage in (lettered | _named(trial, index)).items():
        decimals = [match[1] for text in texts if (match := re.fullmatch(r"[+-]?[0-9]{1,3}[.,]([0-9]+)", text))]
        is_decimal = name in _KINDS and len(decimals) > len(texts) / 2
        # Without the unit, a whole number among decimal degrees could be taken for digits run together.
        guess = plainest(trial, name, [plain | {"unit": "degrees"}] * is_decimal + [plain], [index])
        if guess and is_decimal and len(set(decimals)) >= _TELLING and max(decimals) < "6":
            guess = replace(guess, doubt='no decimals pass .59, so it may be unit = "degrees.minutes"')
        if guess and not coverage and not all(len(text) > 5 for text in texts):
            continue  # a code such as 12N
        if guess:
            yield replace(guess, merit=(coverage,))


def _parts(trial: Trial, first: int) -> Iterator[Guess]:
    """Three neighbours with degrees, minutes and seconds, and perhaps a fourth with the hemisphere."""
    indexes = list(range(first, first + 3))
    words = [set(words_of(trial.table.title(index))) for index in indexes]
    names = _named(trial, first).keys() & _KINDS
    is_marked = all(words[at] & WORDS[part] for at, part in ((1, "minutes"), (2, "seconds")))
    if len(names) != 1 or not is_marked:
        return
    sides = (index for index in (first + 3, first - 1) if 0 <= index < len(trial.table.headers))
    letters = set("EW" if "t_long" in names else "NS")
    side = next((at for at in sides if {*map(label, trial.cells(at))} <= letters and trial.cells(at)), None)
    indexes += [] if side is None else [side]
    if guess := plainest(trial, names.pop(), [{"parts": list(map(trial.header, indexes))}], indexes):
        yield replace(guess, merit=(1,))


def _grid(trial: Trial) -> Iterator[Guess]:
    """Only the user knows which grid it is."""
    pairs = ((at, at + 1) for at in range(len(trial.table.headers) - 1))
    for pair in pairs:
        first, second = (trial.table.headers[at] for at in pair)
        is_named = WORDS["easting"] & set(words_of(first)) and WORDS["northing"] & set(words_of(second))
        if not (is_named or (first[-1:] == "X" and first[:-1] == second[:-1])):
            continue
        texts = [[label(cell) for cell in trial.cells(at)] for at in pair]
        if all(each and all(re.fullmatch(r"-?[0-9]{4,8}([.,][0-9]*)?", t) for t in each) for each in texts):
            members = {"x": trial.header(pair[0]), "y": trial.header(pair[1]), "crs": "EPSG:"}
            sample = f"{quoted(texts[0][0])}, {quoted(texts[1][0])} look like metres on a grid"
            yield Guess("position", members, pair, sample, doubt="complete the grid's EPSG code")
