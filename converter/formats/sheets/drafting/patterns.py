"""Guesses for the runs of 36 columns: antenna diagrams and effective heights."""

import re
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from converter.formats.sheets.columns import column_of
from converter.formats.sheets.drafting.guesses import Guess, plainest, with_decimals
from converter.formats.sheets.drafting.trial import Trial
from converter.formats.sheets.drafting.vocabulary import WORDS, words_of
from converter.formats.sheets.maps.entries import at_azimuth
from converter.formats.sheets.notices.diagrams import likely_unit
from converter.model.kinds import is_number
from converter.model.names import AZIMUTHS

_SIDES = {"horizontal": "ANT_DIAGR_H", "vertical": "ANT_DIAGR_V"}
_DEEPEST_NULL = 70  # dB; values that are mostly greater are metres


def pattern_guesses(trial: Trial) -> Iterator[Guess]:
    if "ANT_HGT" not in trial.spec.sections:
        return
    patterns = dict(_patterns(trial))
    for pattern, indexes in patterns.items():
        outcomes = trial.outcomes("diagram", {"column": pattern})
        rows = [values for _, _, values, _ in outcomes if values and all(map(is_number, values))]
        if guess := _guess(trial, pattern, indexes, rows, has_rival=len(patterns) > 1):
            yield guess


def _patterns(trial: Trial) -> Iterator[tuple[str, list[int]]]:
    """Each is found by its column for 10 degrees. Headers that name keys need no map."""
    for header in dict.fromkeys(trial.table.headers):
        for ten in () if column_of(header) else re.finditer(r"(?<![0-9])0?10(?![0-9])", header):
            pattern = header[: ten.start()] + ("{azimuth}" if ten[0] == "10" else "{azimuth:03}") + header[ten.end() :]
            found = [trial.table.find(at_azimuth(pattern, azimuth)) for azimuth in AZIMUTHS]
            if all(found):
                yield pattern, [indexes[0] for indexes in found]


def _guess(trial: Trial, pattern: str, indexes: list[int], rows: list[list[str]], *, has_rival: bool) -> Guess | None:
    words, plain = set(words_of(re.sub(r"\{azimuth(:03)?\}", " ", pattern))), {"column": pattern}
    varied = [row for row in rows if len(set(row)) > 1]
    units = [likely_unit(row) for row in varied]
    # A diagram is 0 dB in its main direction; a few negative rows among such still need their unit.
    unit = next((each for each in ("field", "percent") if units.count(each) > 0.9 * len(units)), None)
    unit = unit or ("dB-either-sign" if "dB-either-sign" in units else None)
    weakest = [min(abs(float(value)) for value in row) for row in rows]
    is_normalised = bool(rows) and (unit in ("field", "percent") or median(weakest) < 1)
    if words & WORDS["heights"] or not is_normalised:
        readings = [*with_decimals(plain), *with_decimals(plain | {"round": True})]
        guess = plainest(trial, "ANT_HGT", readings, indexes)
        greatest = median(max(map(float, row)) for row in rows) if rows else 0
        is_sure = words & WORDS["heights"] or greatest > _DEEPEST_NULL
        doubt = "" if is_sure else "these may be heights, or a diagram that is not counted from its main direction"
    else:
        sides = [name for side, name in _SIDES.items() if words & WORDS[side] and has_rival]
        name = sides[0] if len(sides) == 1 else "diagram"
        guess = plainest(trial, name, with_decimals(plain | ({"unit": unit} if unit else {})), indexes)
        doubt = "" if unit != "percent" else "the values may be shares of the power, and not of the field"
    if len(trial.table.find(at_azimuth(pattern, 10))) > 1:
        doubt = "these headers stand more than once; rename one run of them"
    return replace(guess, doubt=guess.doubt or doubt) if guess else None
