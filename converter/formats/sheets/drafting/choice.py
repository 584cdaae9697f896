"""All the guesses about a list, and the choice among rivals."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from statistics import median
from typing import NamedTuple

from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.drafting.columns import Multiplexes, column_guesses, has_itu_names
from converter.formats.sheets.drafting.guesses import GIVES, Guess, Members, Trial
from converter.formats.sheets.drafting.patterns import pattern_guesses, peaks_in_dbw
from converter.formats.sheets.drafting.positions import may_be_sides, position_guesses
from converter.formats.sheets.drafting.vocabulary import TERMS, Terms, words_of
from converter.formats.sheets.maps.loading import parse_entry
from converter.formats.sheets.maps.model import key_of
from converter.formats.sheets.notices.tables import SheetTable
from converter.geography.outlines import NEAR_KM, has_outline, km_outside
from converter.model.kinds import COORDINATES, NUMBERS, Kind, arc_seconds
from converter.model.messages import quoted
from converter.model.names import HEAD, NOTICE, TABLES
from converter.spec.geography import Point
from converter.spec.keys import dictionary_name, kind_of, known_key
from converter.typed.dates import date_meanings
from converter.typed.numbers import number_meanings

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
    qualifying = doubt_qualified(trial, guesses, others)
    for index, column in named.items():
        qualifying.update(qualifiers_of(trial, column.key, index, others) if known_key(column.key) else ())
    doubt_by_titles(trial, guesses)
    doubt_guessed_groups(trial, guesses)
    doubt_tall_masts(guesses)
    doubt_other_peaks(trial, guesses)
    doubt_misplaced_sites(trial, guesses, _areas(trial, guesses, named))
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


_FEW_TEXTS = 8  # a column of units or of references has no more
_STRAYS = 0.1  # the share of sites that may lie outside by mistakes of their own
_TALL_MAST = 300  # m
_LOW_GROUND = 50  # m; there, any mast is taller than its site is high
_SAME_POWER = Decimal("0.5")  # dB; a main direction may lie between two azimuths
# A title with one of these words speaks of such values, so all of it must be understood.
_TOPICS = {
    "t_attn": {"attenuation", "azimuth"},
    "t_eff_hgt": {"azimuth"},
    **{name: {"erp", "power"} for name in ("t_erp_h_dbw", "t_erp_v_dbw")},
}
_POWER_OF = {"diagram": "power", "ANT_DIAGR_H": "t_erp_h_dbw", "ANT_DIAGR_V": "t_erp_v_dbw"}
_POSITIONS = ("t_long", "t_lat", "position")


def qualifiers_of(trial: Trial, name: str, index: int, columns: set[int]) -> list[int]:
    """Those of the `columns` that say something about the values of an entry, whose own column is `index`."""
    key = key_of(parse_entry(name, "{azimuth}").target)
    terms, unit = TERMS.get(name, Terms()), key.unit if key else ""
    if not (unit or terms.subject):
        return []
    own = trial.words(index)
    found = []
    for other in sorted(columns):
        texts, header = trial.texts(other), trial.words(other)
        is_about_it = bool(header.words & set(terms.subject.split())) or ("unit" in header.words and bool(unit))
        if name in _POSITIONS:
            names_a_datum = len(texts) <= _FEW_TEXTS and any("olddatum" in words_of(text).words for text in texts)
            is_about_it = is_about_it or names_a_datum or _may_give_signs(trial, other, index, terms)
        has_few_words = len(texts) <= _FEW_TEXTS and not all(map(number_meanings, texts))
        if not texts or not (has_few_words or (is_about_it and name in _POSITIONS)) or all(map(date_meanings, texts)):
            continue
        cells = [words_of(text) for text in texts]
        is_qualifier = all(cell.words and not cell.unknown(terms.qualifiers.split(), unit) for cell in cells)
        if is_qualifier and name in _POSITIONS:
            is_qualifier = may_be_sides(trial, other, [index])
        agrees = all(cell.words and cell.words <= {*own.words, *terms.confirm.split()} for cell in cells)
        if (is_about_it or is_qualifier) and not agrees:
            found.append(other)
    return found


def _may_give_signs(trial: Trial, other: int, index: int, terms: Terms) -> bool:
    """Whether a column is headed like "E/W", or has two or three short marks next to a coordinate."""
    words, texts = trial.words(other).words, trial.texts(other)
    if len(words) > 1 and words <= set(terms.qualifiers.split()):
        return True
    are_marks = len(texts) <= 3 and all(len(text) <= 2 and not text.isdigit() for text in texts)
    return abs(other - index) == 1 and are_marks and may_be_sides(trial, other, [index])


def doubt_by_titles(trial: Trial, guesses: list[Guess]) -> None:
    """A title is not understood word for word, but it may name a unit, e.i.r.p., the sea, a side or a datum."""
    for guess, title in product(guesses, trial.table.titles):
        key = key_of(parse_entry(guess.name, "{azimuth}").target)
        terms, own, words = TERMS.get(guess.name, Terms()), trial.words(guess.indexes[0]), words_of(title)
        telling = set(terms.in_titles.split())
        if key and key.name == "t_attn":
            telling.add("gain")
        if guess.members.get("unit") == "degrees":
            telling |= {"minutes", "dms", "dotted"}
        has_other_unit = key and key.unit in ("m", "dBW") and words.units(key.unit) - own.units(key.unit)
        topic = _TOPICS.get(key.name, set()) if key else set()
        says_more = key and words.words & topic and words.unknown(own.words | topic, key.unit)
        if has_other_unit or says_more or (words.words & telling) - own.words:
            guess.doubt(f"the title {quoted(title)} may say how to read it")


def doubt_qualified(trial: Trial, guesses: list[Guess], columns: set[int]) -> set[int]:
    """Doubt each guess that one of the `columns` qualifies, and give those columns."""
    qualifying = set()
    for guess in guesses:
        for index in qualifiers_of(trial, guess.name, guess.indexes[0], columns - set(guess.indexes)):
            guess.doubt(f"the column {quoted(trial.title(index))} may say how to read it")
            qualifying.add(index)
    return qualifying


def doubt_guessed_groups(trial: Trial, guesses: list[Guess]) -> None:
    """How far a group's header reaches is not known, so an entry must not rest on one that stands to its left."""
    for guess in guesses:
        index = guess.indexes[0]
        own = trial.table.title(index)
        if index in trial.table.groups or trial.title(index) == own or len(own) <= 2:
            continue
        key = key_of(parse_entry(guess.name, "{azimuth}").target)
        alone, unit = words_of(own), key.unit if key else ""
        is_named = any(match.name == guess.name and match.is_sure for match in alone.matches())
        if not is_named or alone.units(unit) != trial.words(index).units(unit):
            guess.doubt(f"this takes it for a column of the group {quoted(trial.table.group(index))}")


def doubt_tall_masts(guesses: list[Guess]) -> None:
    """A height above the sea is often kept under a header that does not say so."""
    altitudes = next((guess.result.values for guess in guesses if guess.name == "t_site_alt"), {})
    for guess in guesses:
        if guess.name != "t_hgt_agl" or not guess.result.values:
            continue
        heights = {row: Decimal(values[0]) for row, values in guess.result.values.items()}
        pairs = [(Decimal(altitudes[row][0]), height) for row, height in heights.items() if row in altitudes]
        is_above_sites = len(pairs) > 1 and all(_LOW_GROUND <= altitude < height for altitude, height in pairs)
        if is_above_sites or median(heights.values()) > _TALL_MAST:
            guess.doubt("such heights may be above the sea, and not above the ground")


def doubt_other_peaks(trial: Trial, guesses: list[Guess]) -> None:
    """Attenuations count from the stated power, so e.r.p. by azimuth must peak at it."""
    for diagram in (guess for guess in guesses if guess.name in _POWER_OF):
        power = next((guess for guess in guesses if guess.name == _POWER_OF[diagram.name]), None)
        if power is None:
            continue
        for row, peak in peaks_in_dbw(trial, diagram).items():
            if row in power.result.values and abs(Decimal(power.result.values[row][0]) - peak) > _SAME_POWER:
                header, stated = quoted(trial.title(power.indexes[0])), power.result.values[row][0]
                diagram.doubt(f"in row {(row or 0) + 1} it peaks at {peak} dBW, but {header} gives {stated} dBW")
                break


def doubt_misplaced_sites(trial: Trial, guesses: list[Guess], areas: dict[int | None, list[str]]) -> None:
    """`areas` has each row's t_ctry, where the list has one."""
    for long, lat in _pairs(guesses):
        rows = [row for row in long.result.values if row in lat.result.values and has_outline(areas.get(row, [""])[0])]
        sites = [
            (areas[row][0], (arc_seconds(long.result.values[row][0]), arc_seconds(lat.result.values[row][-1])))
            for row in rows
        ]
        if _are_at_home(sites, 1, 1):
            continue
        country = sites[0][0] if len({area for area, _ in sites}) == 1 else "their countries"
        if long is not lat and "parts" not in long.members and _are_at_home(sites, -1, 1):
            long.members["hemisphere"] = "W"
            long.result = trial.result(long.name, long.members)
            long.doubt(f"the cells have no sign, but the sites lie in {country} only if they are west")
        else:
            for guess in (long, lat):
                guess.doubt(f"read like this, the sites do not lie in {country}")


def _pairs(guesses: list[Guess]) -> Iterator[tuple[Guess, Guess]]:
    """Each way to read the sites, as its longitude and its latitude."""
    longs, lats = ([guess for guess in guesses if guess.name == name] for name in ("t_long", "t_lat"))
    yield from ((guess, guess) for guess in guesses if guess.name == "position")
    if longs and lats:
        for at in range(max(len(longs), len(lats))):
            yield longs[min(at, len(longs) - 1)], lats[min(at, len(lats) - 1)]


def _are_at_home(sites: list[tuple[str, Point]], east: int, north: int) -> bool:
    outside = sum(km_outside(area, (east * long, north * lat)) > NEAR_KM for area, (long, lat) in sites)
    return outside <= _STRAYS * len(sites)
