"""A guess at one entry of a map, and the choice among rivals."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from converter.formats.sheets.drafting.trial import Members, Result, Trial
from converter.formats.sheets.maps.model import EACH
from converter.model.finding import quoted

_WORTH_SHOWING, _SURE = 0.3, 0.8  # shares of cells that give a valid value
_RIVALS_SHOWN = 3
# Entries that give the same keys as others, which are plainer.
_GIVES = {
    "position": ("t_long", "t_lat"),
    "power": ("t_erp_h_dbw", "t_erp_v_dbw"),
    "diagram": ("ANT_DIAGR_H", "ANT_DIAGR_V"),
}


@dataclass(frozen=True)
class Guess:
    name: str
    members: Members
    indexes: tuple[int, ...]
    sample: str
    merit: tuple[float, ...] = ()
    doubt: str = ""  # why it is commented out

    def gives(self) -> tuple[str, ...]:
        """The keys or sections that its entry fills."""
        return _GIVES.get(self.name, (self.name,))


def best_readings(trial: Trial, name: str, readings: Iterable[Members]) -> list[tuple[Members, Result]]:
    """Those that give valid values for the most cells, in their order."""
    tried = [(members, trial.result(name, members)) for members in readings]
    best = max([_WORTH_SHOWING, *(result.share for _, result in tried)])
    return [(members, result) for members, result in tried if result.share == best]


def plainest(trial: Trial, name: str, readings: Iterable[Members], indexes: Iterable[int]) -> Guess | None:
    """The first of the best readings; with a doubt, unless nearly all cells bear it out."""
    best = best_readings(trial, name, readings)
    if not best:
        return None
    members, result = best[0]
    doubt = f"only {result.share:.0%} of its cells give a valid value" if result.share < _SURE else ""
    if "decimal" in members and any(other == members | {"decimal": "."} != members for other, _ in best):
        doubt = 'the comma may also group thousands; then write decimal = "."'
    return Guess(name, members, tuple(indexes), result.sample, doubt=doubt)


def with_decimals(members: Members) -> list[Members]:
    return [members, members | {"decimal": ","}, members | {"decimal": "."}]


def chosen(guesses: list[Guess]) -> list[Guess]:
    """At most one sure guess for each entry and each column. Its rivals follow, each with a doubt."""
    ranked = sorted(guesses, key=lambda guess: (not guess.doubt, guess.merit), reverse=True)
    sure: dict[str, Guess] = {}
    rivals: list[Guess] = []
    for guess in ranked:
        if any(set(guess.indexes) & set(other.indexes) for other in sure.values()):
            continue
        ties = [other for other in ranked if (other.name, other.merit, other.doubt) == (guess.name, guess.merit, "")]
        if guess.doubt or guess.name in sure or len(ties) > 1:
            reason = "another column fits better" if guess.name in sure else "another column fits as well"
            is_shown = sum(other.name == guess.name for other in rivals) < (1 if guess.name in sure else _RIVALS_SHOWN)
            rivals += [replace(guess, doubt=guess.doubt or reason)] * is_shown
        else:
            sure[guess.name] = guess
    needless = {name for name, others in _GIVES.items() if sure.keys() >= set(others)}
    return [guess for guess in (*sure.values(), *rivals) if guess.name not in needless]


def for_each(guesses: list[Guess], trial: Trial) -> tuple[list[str], list[Guess]]:
    """Frequency columns that differ in one word, as "MUX1 Channel" and "MUX2 Channel", are a notice each."""
    frequencies = [guess for guess in guesses if guess.name == "t_freq_assgn" and not guess.doubt]
    best = max((guess.merit for guess in frequencies), default=())
    split = [re.findall(r"[^\W_]+", guess.members["column"]) for guess in frequencies if guess.merit == best]
    is_alike = len(set(map(len, split))) == 1 and not any("#" in guess.members["column"] for guess in frequencies)
    varying = [words for words in zip(*split, strict=True) if len(set(words)) > 1] if is_alike else []
    if len(varying) != 1 or len(split[0]) < 2:
        return [], guesses
    return list(varying[0]), list(_generalised(guesses, varying[0], trial))


def _generalised(guesses: list[Guess], each: tuple[str, ...], trial: Trial) -> Iterator[Guess]:
    word = re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, each))})(?![^\W_])")
    seen = set()
    for guess in guesses:
        pattern = word.sub(EACH, column := guess.members.get("column", ""))
        found = [trial.table.find(pattern.replace(EACH, name)) for name in each]
        if guess.name == "t_adm_ref_id":
            sample = f"{guess.sample}, and with {quoted('-' + each[0])} after it"
            yield replace(guess, members={"text": f"{{{column}}}-{EACH}"}, sample=sample)
        elif pattern == column or not all(found):
            yield guess
        elif (key := (guess.name, pattern, guess.members.get("unit"))) not in seen:
            seen.add(key)
            yield replace(guess, members=guess.members | {"column": pattern}, indexes=tuple(at[0] for at in found))
