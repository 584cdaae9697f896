"""All the guesses about a list, and the choice among rivals."""

from decimal import Decimal
from typing import NamedTuple

from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.drafting import evidence
from converter.formats.sheets.drafting.columns import column_guesses, has_itu_names
from converter.formats.sheets.drafting.guesses import GIVES, Guess
from converter.formats.sheets.drafting.multiplexes import Multiplexes
from converter.formats.sheets.drafting.patterns import pattern_guesses
from converter.formats.sheets.drafting.positions import position_guesses
from converter.formats.sheets.drafting.trial import Members, Trial
from converter.formats.sheets.notices.tables import SheetTable
from converter.model.kinds import COORDINATES, NUMBERS, Kind, arc_seconds
from converter.model.messages import quoted
from converter.model.names import HEAD, NOTICE, TABLES
from converter.spec.keys import dictionary_name, kind_of, known_key

_RIVALS_SHOWN = 3
_AGREEING = 0.9  # the share of rows in which two columns for one key must say the same
_SAME = {"MHz": Decimal("0.5"), "dBW": Decimal("0.15"), "m": Decimal(1)}  # an offset, and what rounding leaves
_SAME_SECONDS = 2


class Proposal(NamedTuple):
    guesses: list[Guess]
    multiplexes: Multiplexes
    qualifying: set[int]  # the columns that say something about another, and so must not be ignored


def propose(trial: Trial, others: list[Trial], article: int | None) -> Proposal:
    """For the table of `trial`. An entry stays active only if each of the `others` would have it too."""
    proposal = _for_one_table(trial, article)
    for other in others:
        own_guesses = _for_one_table(other, article).guesses
        for guess in proposal.guesses:
            if not guess.doubts and all(other.table.find(trial.table.headers[at]) for at in guess.indexes):
                _hold_against(guess, own_guesses, other.table)
    return proposal


def named_columns(table: SheetTable) -> dict[int, Column]:
    """Those that their key heads, which need no entry."""
    return {index: column for index, column in enumerate(map(column_of, table.headers)) if column}


def keys_of(named: dict[int, Column]) -> set[str]:
    """The keys and sections that those columns give."""
    return {column.key if column.section in (HEAD, NOTICE) else column.section for column in named.values()}


def _hold_against(guess: Guess, own_guesses: list[Guess], table: SheetTable) -> None:
    where = f"the sheet {quoted(table.sheet)}" if table.sheet else "the table"
    where += f", from row {table.header_row + 1} on"
    for own in own_guesses:
        if own.name == guess.name and _reading_of(own) == _reading_of(guess):
            guess.take_in(own)
            guess.doubt(*(f"in {where}, {doubt}" for doubt in own.doubts))
            return
    if any(own.name == guess.name for own in own_guesses) or len(guess.indexes) > 1 or table.groups:
        guess.doubt(f"{where}, seems to need another entry; draft a map for it alone")


def _reading_of(guess: Guess) -> Members:
    return {member: value for member, value in guess.members.items() if member not in ("values", "round")}


def _for_one_table(trial: Trial, article: int | None) -> Proposal:
    named = named_columns(trial.table)
    multiplexes = Multiplexes(trial)
    given = keys_of(named)
    guesses = [guess for guess in _all_guesses(trial, named, multiplexes) if given.isdisjoint(guess.gives())]
    explained = {*named, *(index for guess in guesses if guess.is_understood for index in guess.indexes)}
    guesses = [guess for guess in guesses if guess.is_understood or explained.isdisjoint(guess.indexes)]
    guesses.sort(key=lambda guess: guess.merit, reverse=True)

    in_runs = {index for guess in guesses if len(guess.indexes) > 4 for index in guess.indexes}
    others = set(range(len(trial.table.headers))) - explained - in_runs
    qualifying = evidence.doubt_qualified(trial, guesses, others)
    for index, column in named.items():
        qualifying.update(evidence.qualifiers_of(trial, column.key, index, others) if known_key(column.key) else ())
    evidence.doubt_by_titles(trial, guesses)
    evidence.doubt_guessed_groups(trial, guesses)
    evidence.doubt_tall_masts(guesses)
    evidence.doubt_other_peaks(trial, guesses)
    evidence.doubt_misplaced_sites(trial, guesses, _areas(trial, guesses, named))
    for guess in guesses:
        key = trial.spec.keys.get(dictionary_name(guess.name))
        if key and trial.spec.presence_of(key, article) == "-":
            guess.doubt(f"a {trial.spec.name} must not have it under Article {article}")

    order = {name: rank for rank, name in enumerate(trial.spec.members())}
    chosen = sorted(_chosen(trial, guesses), key=lambda guess: order.get(dictionary_name(guess.gives()[0]), -1))
    return Proposal(chosen, multiplexes, qualifying)


def _all_guesses(trial: Trial, named: dict[int, Column], multiplexes: Multiplexes) -> list[Guess]:
    patterns = list(pattern_guesses(trial))
    taken = {*named, *(index for guess in patterns for index in guess.indexes)}
    is_as_itu = has_itu_names(trial)
    single = [
        guess
        for index in range(len(trial.table.headers))
        if index not in taken
        for guess in column_guesses(trial, index, multiplexes.words(index), has_itu_names=is_as_itu)
    ]
    taken.update(index for guess in single if guess.is_understood for index in guess.indexes)
    return [*multiplexes.generalised(single), *position_guesses(trial, taken), *patterns]


def _areas(trial: Trial, guesses: list[Guess], named: dict[int, Column]) -> dict[int | None, list[str]]:
    for index, column in named.items():
        if column.key == "t_ctry":
            return trial.result("t_ctry", {"column": trial.header(index)}).values
    return next((guess.result.values for guess in guesses if guess.name == "t_ctry"), {})


def _chosen(trial: Trial, guesses: list[Guess]) -> list[Guess]:
    """At most one active guess for each key and each column. A few of its rivals follow, each with a doubt."""
    winners: list[Guess] = []
    for guess in sorted((guess for guess in guesses if not guess.doubts), key=lambda guess: guess.name in GIVES):
        rival = next((other for other in winners if set(other.gives()) & set(guess.gives())), None)
        if any(set(guess.indexes) & set(other.indexes) for other in winners):
            guess.doubt("the column has another entry")
        elif rival is None:
            winners.append(guess)
        else:
            _settle(trial, rival, guess)
    active = [guess for guess in winners if not guess.doubts]
    names = {guess.name for guess in active}
    shown = list(active)
    for guess in sorted(guesses, key=lambda guess: guess.is_understood, reverse=True):
        is_needless = guess.name in GIVES and names >= set(GIVES[guess.name])
        is_noise = (
            guess.name in names
            and kind_of(guess.name) is Kind.TEXT
            and not guess.is_understood
            and guess.name not in (*GIVES, *TABLES)
        )
        room = 2 if guess.name in names else _RIVALS_SHOWN
        if guess.doubts and not is_needless and not is_noise and sum(each.name == guess.name for each in shown) < room:
            shown.append(guess)
    return shown


def _settle(trial: Trial, first: Guess, second: Guess) -> None:
    """Of two guesses for one key, the first stays active if the other says the same, or is plainly second best."""
    one, other = (quoted(trial.table.headers[guess.indexes[0]]) for guess in (first, second))
    if first.name != second.name:
        second.doubt(f"{first.name} gives that already")
    elif _agree(first, second):
        second.doubt(f"{one} gives the same")
    elif first.name in ("t_site_name", "t_adm_ref_id") and first.merit > second.merit:
        second.doubt(f"{one} fits better")
    else:
        first.doubt(f"{other} fits as well, and says otherwise")
        second.doubt(f"{one} fits as well, and says otherwise")


def _agree(first: Guess, second: Guess) -> bool:
    rows = first.result.values.keys() & second.result.values.keys()
    same = [row for row in rows if _are_same(first.gives()[0], first.result.values[row], second.result.values[row])]
    return bool(rows) and len(same) >= _AGREEING * len(rows)


def _are_same(name: str, values: list[str], others: list[str]) -> bool:
    key = known_key(name)
    if key and key.kind in COORDINATES:
        pairs = zip(values, others, strict=True)
        return all(abs(arc_seconds(value) - arc_seconds(other)) <= _SAME_SECONDS for value, other in pairs)
    if key and key.kind in NUMBERS:
        return abs(Decimal(values[0]) - Decimal(others[0])) <= _SAME.get(key.unit, 0)
    return values == others
