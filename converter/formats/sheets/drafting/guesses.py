"""A guess at one entry of a map. It is active only while nothing has raised a doubt about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from converter.formats.sheets.drafting.trial import Members, Result, Trial
from converter.formats.sheets.drafting.vocabulary import Header, Match, known_words, not_understood

WORTH_SHOWING, _SURE = 0.3, 0.8  # shares of cells that give a valid value
# Entries that give the same keys as others, which are plainer.
GIVES = {
    "position": ("t_long", "t_lat"),
    "power": ("t_erp_h_dbw", "t_erp_v_dbw"),
    "diagram": ("ANT_DIAGR_H", "ANT_DIAGR_V"),
}


@dataclass(eq=False)
class Guess:
    name: str
    members: Members
    indexes: tuple[int, ...]
    result: Result
    doubts: list[str] = field(default_factory=list)  # why it is commented out
    is_understood: bool = False  # its header is, in every word
    merit: tuple[float, ...] = ()

    def gives(self) -> tuple[str, ...]:
        """The keys or sections that its entry fills."""
        return GIVES.get(self.name, (self.name,))

    def doubt(self, *reasons: str) -> None:
        self.doubts += [reason for reason in reasons if reason not in self.doubts]

    def take_in(self, other: "Guess") -> None:
        """Make it read the cells of another guess too, which differs only in its translations and its rounding."""
        if values := self.members.get("values", {}) | other.members.get("values", {}):
            self.members["values"] = values
        if other.members.get("round"):
            self.members["round"] = True

    def judge_header(self, header: Header, match: Match, unit: str = "") -> None:
        """Doubt it unless the header names it for certain, and says nothing else."""
        unknown = header.unknown(known_words(match), unit)
        self.is_understood = match.is_sure and not unknown
        self.merit = (not unknown, match.is_sure, header.coverage(match, unit), match.rank)
        self.doubts[:0] = not_understood(unknown) or ([] if match.is_sure else ["the header may mean something else"])


def plainest(trial: Trial, name: str, readings: Iterable[Members], indexes: Iterable[int]) -> Guess:
    """The first of the readings that give valid values for the most cells; doubted unless nearly all bear it out."""
    tried: list[tuple[Members, Result]] = []
    for members in readings:
        tried.append((members, trial.result(name, members)))
        if tried[-1][1].share == 1:
            break
    members, result = max(tried, key=lambda each: each[1].share)
    guess = Guess(name, members, tuple(indexes), result)
    if not result.share:
        guess.doubt(str(result.problem) or "the column is empty")
    elif result.share < _SURE:
        guess.doubt(f"only {result.share:.0%} of its cells give a valid value: {result.problem}")
    if mark := members.get("decimal"):
        other = "." if mark == "," else ","
        fits_too = trial.result(name, members | {"decimal": other}).share == result.share
        advice = f'; if "{other}" is, write decimal = "{other}"' if fits_too else ""
        guess.doubt(f'the cells do not show that "{mark}" is the decimal mark{advice}')
    return guess


def with_decimals(*readings: Members) -> list[Members]:
    return [*readings, *(members | {"decimal": mark} for members in readings for mark in ",.")]
