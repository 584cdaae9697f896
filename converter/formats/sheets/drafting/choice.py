"""All the guesses about a list, what the rest of the list says against each, and the choice among rivals."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.drafting.columns import Multiplexes, guess_columns
from converter.formats.sheets.drafting.guesses import COMBINED_ENTRIES, Guess, Members, Trial, key_of_entry
from converter.formats.sheets.drafting.patterns import guess_patterns, peaks_in_dbw
from converter.formats.sheets.drafting.positions import guess_positions, may_be_sides
from converter.formats.sheets.drafting.vocabulary import TERMS, Terms, words_of
from converter.formats.sheets.notices.tables import SheetTable
from converter.geography.outlines import NEAR_KM, has_outline, km_outside
from converter.model.kinds import COORDINATES, NUMBERS, Kind, arc_seconds
from converter.model.messages import Message, quoted
from converter.model.names import HEAD, NOTICE, TABLES
from converter.spec.geography import Point
from converter.spec.keys import dictionary_name, kind_of, known_key
from converter.typed.dates import date_meanings
from converter.typed.numbers import number_meanings

_FEW_TEXTS = 8  # a column of units or of references has no more
_STRAYS = 0.1  # the share of sites that may lie outside by mistakes of their own
_TALL_MAST = 300  # m
_LOW_GROUND = 50  # m; there, any mast is taller than its site is high
_SAME_PEAK = Decimal("0.5")  # dB; a main direction may lie between two azimuths
_POWER_OF = {"diagram": "power", "ANT_DIAGR_H": "t_erp_h_dbw", "ANT_DIAGR_V": "t_erp_v_dbw"}
_POSITIONS = ("t_long", "t_lat", "position")
_RIVALS_SHOWN = 3
_AGREEING = 0.9  # the share of rows in which two columns for one key must say the same
_SAME = {"MHz": Decimal("0.5"), "dBW": Decimal("0.15"), "m": Decimal(1)}  # an offset, and what rounding leaves
_SAME_SECONDS = 2


class Proposal(NamedTuple):
    guesses: list[Guess]
    multiplexes: Multiplexes
    named: dict[int, Column]  # the columns that their key heads, which need no entry
    given: set[str]  # the keys and sections that those give
    qualifying: set[int]  # the columns that say something about another, and so must not be ignored


def propose(trial: Trial, others: list[Trial], article: int | None) -> Proposal:
    """Propose entries for the table of `trial`. One stays active only if each of the `others` would have it too."""
    proposal = _propose_for_table(trial, article)
    for other in others:
        own_guesses = _propose_for_table(other, article).guesses
        for guess in proposal.guesses:
            if not guess.doubts and all(other.table.find(trial.table.headers[at]) for at in guess.indexes):
                _check_in_other_table(guess, own_guesses, other.table)
    return proposal


def _check_in_other_table(guess: Guess, own_guesses: list[Guess], table: SheetTable) -> None:
    if table.sheet:
        name = Message("the sheet {sheet} (from row {row} on)", sheet=quoted(table.sheet), row=table.header_row + 1)
    else:
        name = Message("the table (from row {row} on)", row=table.header_row + 1)
    for own in own_guesses:
        if own.name == guess.name and _reading_of(own) == _reading_of(guess):
            guess.absorb(own)
            guess.doubt(*(Message("in {table}: {doubt}", table=name, doubt=doubt) for doubt in own.doubts))
            return
    if any(own.name == guess.name for own in own_guesses) or len(guess.indexes) > 1 or table.groups:
        guess.doubt(Message("{table} seems to need another entry; draft a map for it alone", table=name))


def _reading_of(guess: Guess) -> Members:
    return {member: value for member, value in guess.members.items() if member not in ("values", "round")}


def _propose_for_table(trial: Trial, article: int | None) -> Proposal:
    spec, multiplexes = trial.spec, Multiplexes(trial)
    named = {index: column for index, column in enumerate(map(column_of, trial.table.headers)) if column}
    given = {column.key if column.section in (HEAD, NOTICE) else column.section for column in named.values()}
    guesses = [guess for guess in _guess_all(trial, set(named), multiplexes) if given.isdisjoint(guess.gives())]
    explained = {*named, *(index for guess in guesses if guess.is_understood for index in guess.indexes)}
    guesses = [guess for guess in guesses if guess.is_understood or explained.isdisjoint(guess.indexes)]
    guesses.sort(key=lambda guess: guess.merit, reverse=True)

    in_runs = {index for guess in guesses if len(guess.indexes) > 4 for index in guess.indexes}
    others = set(range(len(trial.table.headers))) - explained - in_runs
    qualifying = {at for index, column in named.items() for at in _find_qualifiers(trial, column.key, index, others)}
    for guess in guesses:
        for index in _find_qualifiers(trial, guess.name, guess.indexes[0], others - set(guess.indexes)):
            guess.doubt(Message("the column {header} may say how to read it", header=quoted(trial.title(index))))
            qualifying.add(index)
        _check_titles(trial, guess)
        _check_group(trial, guess)
        _check_mast_heights(guess, guesses)
        _check_peaks(trial, guess, guesses)
    _check_sites(trial, guesses, named)
    for guess in guesses:
        key = spec.keys.get(dictionary_name(guess.name))
        if key and spec.presence_of(key, article) == "-":
            doubt = Message("a {type} must not have it under Article {article}", type=spec.name, article=str(article))
            guess.doubt(doubt)

    order = {name: rank for rank, name in enumerate(spec.members())}
    chosen = sorted(_choose(trial, guesses), key=lambda guess: order.get(dictionary_name(guess.gives()[0]), -1))
    return Proposal(chosen, multiplexes, named, given, qualifying)


def _guess_all(trial: Trial, named: set[int], multiplexes: Multiplexes) -> list[Guess]:
    patterns = list(guess_patterns(trial))
    taken = {*named, *(index for guess in patterns for index in guess.indexes)}
    single = list(guess_columns(trial, taken, multiplexes))
    taken.update(index for guess in single if guess.is_understood for index in guess.indexes)
    return [*multiplexes.merge_guesses(single), *guess_positions(trial, taken), *patterns]


# What the rest of the list says against a guess


def _find_qualifiers(trial: Trial, name: str, index: int, columns: set[int]) -> Iterator[int]:
    """Those of the `columns` that say something about the values of an entry, whose own column is `index`."""
    terms, unit, own = TERMS.get(name, Terms()), _unit_of(name), trial.words(index)
    if not (unit or terms.subject):
        return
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
            is_qualifier = may_be_sides(trial, other, index)
        agrees = all(cell.words and cell.words <= {*own.words, *terms.confirm.split()} for cell in cells)
        if (is_about_it or is_qualifier) and not agrees:
            yield other


def _unit_of(name: str) -> str:
    key = key_of_entry(name)
    return key.unit if key else ""


def _may_give_signs(trial: Trial, other: int, index: int, terms: Terms) -> bool:
    """Whether a column is headed like "E/W", or has two or three short marks next to a coordinate."""
    words, texts = trial.words(other).words, trial.texts(other)
    if len(words) > 1 and words <= set(terms.qualifiers.split()):
        return True
    are_marks = len(texts) <= 3 and all(len(text) <= 2 and not text.isdigit() for text in texts)
    return abs(other - index) == 1 and are_marks and may_be_sides(trial, other, index)


def _check_titles(trial: Trial, guess: Guess) -> None:
    """A title is not understood word for word, but it may name a unit, e.i.r.p., the sea, a side or a datum."""
    terms, unit, own = TERMS.get(guess.name, Terms()), _unit_of(guess.name), trial.words(guess.indexes[0])
    telling, topic = set(terms.in_titles.split()), set(terms.topic.split())
    if guess.members.get("unit") == "degrees":
        telling |= {"minutes", "dms", "dotted"}
    for text in trial.table.titles:
        title = words_of(text)
        has_other_unit = unit in ("m", "dBW") and title.units(unit) - own.units(unit)
        says_more = title.words & topic and title.unknown(own.words | topic, unit)
        if has_other_unit or says_more or (title.words & telling) - own.words:
            guess.doubt(Message("the title {title} may say how to read it", title=quoted(text)))


def _check_group(trial: Trial, guess: Guess) -> None:
    """How far a group's header reaches is not known, so an entry must not rest on one that stands to its left."""
    index, unit = guess.indexes[0], _unit_of(guess.name)
    own = trial.table.title(index)
    if index in trial.table.groups or trial.title(index) == own or len(own) <= 2:
        return
    if guess.name not in words_of(own).sure_entries or words_of(own).units(unit) != trial.words(index).units(unit):
        guess.doubt(Message("this takes it for a column of the group {group}", group=quoted(trial.table.group(index))))


def _check_mast_heights(guess: Guess, guesses: list[Guess]) -> None:
    """A height above the sea is often kept under a header that does not say so."""
    if guess.name != "t_hgt_agl" or not guess.result.values:
        return
    altitudes = next((each.result.values for each in guesses if each.name == "t_site_alt"), {})
    heights = {row: Decimal(values[0]) for row, values in guess.result.values.items()}
    pairs = [(Decimal(altitudes[row][0]), height) for row, height in heights.items() if row in altitudes]
    is_above_sites = len(pairs) > 1 and all(_LOW_GROUND <= altitude < height for altitude, height in pairs)
    if is_above_sites or median(heights.values()) > _TALL_MAST:
        guess.doubt(Message("such heights may be above the sea, and not above the ground"))


def _check_peaks(trial: Trial, diagram: Guess, guesses: list[Guess]) -> None:
    """Attenuations count from the stated power, so e.r.p. by azimuth must peak at it."""
    power = next((guess for guess in guesses if guess.name == _POWER_OF.get(diagram.name)), None)
    if power is None:
        return
    for row, peak in peaks_in_dbw(trial, diagram).items():
        if row in power.result.values and abs(Decimal(power.result.values[row][0]) - peak) > _SAME_PEAK:
            doubt = Message(
                "in row {row} it peaks at {peak} dBW, but {header} gives {power} dBW",
                row=row + 1,
                peak=peak,
                header=quoted(trial.title(power.indexes[0])),
                power=power.result.values[row][0],
            )
            diagram.doubt(doubt)
            return


def _check_sites(trial: Trial, guesses: list[Guess], named: dict[int, Column]) -> None:
    """Where the list has a t_ctry for its rows, their sites must lie there."""
    index = next((index for index, column in named.items() if column.key == "t_ctry"), None)
    if index is None:
        areas = next((guess.result.values for guess in guesses if guess.name == "t_ctry"), {})
    else:
        areas = trial.read("t_ctry", {"column": trial.header(index)}).values
    for long, lat in _pair_coordinates(guesses):
        rows = [row for row in long.result.values if row in lat.result.values and has_outline(areas.get(row, [""])[0])]
        sites = [
            (areas[row][0], (arc_seconds(long.result.values[row][0]), arc_seconds(lat.result.values[row][-1])))
            for row in rows
        ]
        if _lie_in_their_areas(sites):
            continue
        if len({area for area, _ in sites}) == 1:
            if_west = Message(
                "the cells have no sign, but the sites lie in {area} only if they are west", area=sites[0][0]
            )
            outside = Message("read like this, the sites do not lie in {area}", area=sites[0][0])
        else:
            if_west = Message("the cells have no sign, but the sites lie in their countries only if they are west")
            outside = Message("read like this, the sites do not lie in their countries")
        mirrored = [(area, (-east, north)) for area, (east, north) in sites]
        if long is not lat and "parts" not in long.members and _lie_in_their_areas(mirrored):
            long.members["hemisphere"] = "W"
            long.result = trial.read(long.name, long.members)
            long.doubt(if_west)
        else:
            long.doubt(outside)
            lat.doubt(outside)


def _pair_coordinates(guesses: list[Guess]) -> Iterator[tuple[Guess, Guess]]:
    """Each way to read the sites, as its longitude and its latitude."""
    longs, lats = ([guess for guess in guesses if guess.name == name] for name in ("t_long", "t_lat"))
    yield from ((guess, guess) for guess in guesses if guess.name == "position")
    if longs and lats:
        for at in range(max(len(longs), len(lats))):
            yield longs[min(at, len(longs) - 1)], lats[min(at, len(lats) - 1)]


def _lie_in_their_areas(sites: list[tuple[str, Point]]) -> bool:
    return sum(km_outside(area, site) > NEAR_KM for area, site in sites) <= _STRAYS * len(sites)


# The choice among rivals


def _choose(trial: Trial, guesses: list[Guess]) -> list[Guess]:
    """Keep at most one active guess for each key and each column. A few of its rivals follow, each with a doubt."""
    winners: list[Guess] = []
    undoubted = [guess for guess in guesses if not guess.doubts]
    for guess in sorted(undoubted, key=lambda guess: guess.name in COMBINED_ENTRIES):
        rival = next((other for other in winners if set(other.gives()) & set(guess.gives())), None)
        if any(set(guess.indexes) & set(other.indexes) for other in winners):
            guess.doubt(Message("the column has another entry"))
        elif rival is None:
            winners.append(guess)
        else:
            _settle_rivals(trial, rival, guess)
    shown = [guess for guess in winners if not guess.doubts]
    active = {guess.name for guess in shown}
    for guess in sorted(guesses, key=lambda guess: guess.is_understood, reverse=True):
        is_needless = guess.name in COMBINED_ENTRIES and active >= set(guess.gives())
        is_text = kind_of(guess.name) is Kind.TEXT and guess.name not in (*COMBINED_ENTRIES, *TABLES)
        is_noise = is_text and guess.name in active and not guess.is_understood
        room = 2 if guess.name in active else _RIVALS_SHOWN
        if guess.doubts and not is_needless and not is_noise and sum(each.name == guess.name for each in shown) < room:
            shown.append(guess)
    return shown


def _settle_rivals(trial: Trial, first: Guess, second: Guess) -> None:
    """Of two guesses for one key, the first stays active if the other says the same, or is plainly second best."""
    one, other = (quoted(trial.table.headers[guess.indexes[0]]) for guess in (first, second))
    if first.name != second.name:
        second.doubt(Message("{entry} gives that already", entry=first.name))
    elif _agree(first, second):
        second.doubt(Message("{header} gives the same", header=one))
    elif first.name in ("t_site_name", "t_adm_ref_id") and first.merit > second.merit:
        second.doubt(Message("{header} fits better", header=one))
    else:
        first.doubt(Message("{header} fits as well, and says otherwise", header=other))
        second.doubt(Message("{header} fits as well, and says otherwise", header=one))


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
