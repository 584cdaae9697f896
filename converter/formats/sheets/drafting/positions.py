"""Guesses for the coordinates: in a column each, in parts, in one cell, or on a national grid."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from converter.formats.sheets.drafting.guesses import WORTH_SHOWING, Guess, Members, Result, Trial, plainest
from converter.formats.sheets.drafting.vocabulary import TERMS, Header, Match, known_words, not_understood, words_of
from converter.formats.sheets.grid.cells import FormattedNumber, number_text
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.notices.values import has_hemisphere
from converter.model.kinds import Kind
from converter.model.messages import quoted
from converter.typed.angles import KINDS, SIDES, angle_in_unit, read_angle
from converter.typed.numbers import number_meanings

_KINDS = {"t_long": Kind.LONGITUDE, "t_lat": Kind.LATITUDE}
# The side on which a coordinate is negative, and the words for it and for the other.
_SIDES = {"t_long": ("W", {"west", "w"}, {"east", "e"}), "t_lat": ("S", {"south", "s"}, {"north", "n"})}
_MINUTES, _SECONDS = {"minutes", "m"}, {"seconds", "s"}
_IN_SEVERAL_COLUMNS = 'with minutes in another column, write text = "{Degrees} {Minutes}" in place of column'
_TELLING = 10  # so many decimal degrees are all below .60 by chance in under 1% of lists
_MISTYPED = 0.1  # the share of cells that may be slips of the pen
_DECIMAL = re.compile(r"[^0-9]{0,2}[0-9]{1,3}[.,]([0-9]+)[ °]*[NSEW]?")


def position_guesses(trial: Trial, explained: set[int]) -> list[Guess]:
    """`explained` are the columns that are known to hold something else."""
    if "t_long" not in trial.spec.keys:
        return []
    columns = [index for index, text in enumerate(trial.table.headers) if text and index not in explained]
    in_parts = [guess for index in columns for guess in _parts(trial, index, columns)]
    taken = {index for guess in in_parts for index in guess.indexes}
    single = [guess for index in columns if index not in taken for guess in _one_column(trial, index, columns)]
    _doubt_decimals(trial, [guess for guess in single if guess.members.get("unit") == "degrees"])
    return [*in_parts, *single, *_grid(trial)]


def _one_column(trial: Trial, index: int, columns: list[int]) -> Iterator[Guess]:
    header, texts = trial.words(index), _texts(trial, index)
    matches = [match for match in header.matches() if match.name in (*_KINDS, "position")]
    for match in matches if texts else ():
        if match.name == "position":
            guess = plainest(trial, match.name, [{"column": trial.header(index)}], [index])
        elif _side_letters(trial, index, match.name):
            continue  # the hemisphere of another column
        else:
            guess = _coordinate(trial, index, match.name, columns)
        guess.judge_header(header, match)
        if guess.result.share >= WORTH_SHOWING or guess.is_understood:
            yield guess
    if not matches and texts and all(len(text) > 5 for text in texts):  # not a code such as 12N
        yield from _by_letters(trial, index, texts)


def _texts(trial: Trial, index: int) -> list[str]:
    cells = trial.cells(index)
    return [
        number_text(cell)
        if isinstance(cell, FormattedNumber) and _DECIMAL.fullmatch(cell_label(cell))
        else cell_label(cell)
        for cell in cells
    ]


def _by_letters(trial: Trial, index: int, texts: list[str]) -> Iterator[Guess]:
    kinds = [angle.kind for angle in map(read_angle, texts) if angle]
    for name, kind in _KINDS.items():
        if kinds.count(kind) > 0.8 * len(texts):
            guess = plainest(trial, name, [{"column": trial.header(index)}], [index])
            guess.doubt(*not_understood(trial.words(index).unknown(())), "only its values suggest this key")
            yield guess


def _coordinate(trial: Trial, index: int, name: str, columns: list[int]) -> Guess:
    header, texts = trial.words(index), _texts(trial, index)
    members, indexes, doubts = _with_side(trial, name, [index], columns)
    is_decimal = sum(bool(_DECIMAL.fullmatch(text)) for text in texts) > len(texts) / 2
    has_minutes = bool(header.words & {"dms", "dotted", "minutes"})
    if is_decimal:  # without the unit, a whole number among them could be taken for digits run together
        readings = [members | {"unit": "degrees.minutes" if has_minutes else "degrees"}, members | {"unit": "degrees"}]
    else:
        readings = [members, members | {"unit": "DMS"}] if has_minutes else [members]
    guess = plainest(trial, name, readings, indexes)
    guess.doubt(*doubts)
    if all(re.fullmatch(r"[^0-9]{0,2}[0-9]{1,3}([.,]0+)?[ °]*[NSEW]?", text) for text in texts):
        guess.doubt("these are whole degrees; " + _IN_SEVERAL_COLUMNS)
    if is_decimal and guess.members["unit"] == "degrees" and has_minutes:
        guess.doubt("the header speaks of minutes, but the cells can only be decimal degrees")
    elif is_decimal and has_minutes and "dotted" not in header.words:
        guess.doubt('this reads 15.3012 as 15°30\'12"; for decimal degrees, write unit = "degrees"')
    return guess


def _doubt_decimals(trial: Trial, guesses: list[Guess]) -> None:
    """15.3012 may be 15°30'12". Cells of either coordinate that cannot be read so show decimal degrees."""
    texts = {text for guess in guesses for text in _texts(trial, guess.indexes[0])}
    decimals = {match[1].rstrip("0") for text in texts if (match := _DECIMAL.fullmatch(text))}
    is_telling = len(decimals) >= _TELLING or any(len(digits) >= 3 for digits in decimals)
    strays = sum(not angle_in_unit(text.replace("°", ""), "degrees.minutes") for text in texts)
    if is_telling and strays <= _MISTYPED * len(texts):
        how_many = "hardly any" if strays else "no"
        for guess in guesses:
            if "decimal" not in trial.words(guess.indexes[0]).words:
                guess.doubt(f'{how_many} decimals pass .59; if 15.3012 is 15°30\'12", write unit = "degrees.minutes"')


def _with_side(trial: Trial, name: str, indexes: list[int], columns: list[int]) -> tuple[Members, list[int], list[str]]:
    """The members for the columns of an angle, with the hemisphere that another column or their header gives."""
    side, negative, positive = _SIDES[name]
    headers, words = list(map(trial.header, indexes)), trial.words(indexes[0]).words
    members: Members = {"parts": headers} if len(indexes) > 1 else {"column": headers[0]}
    for index in sorted(set(columns) - set(indexes), key=lambda at: abs(at - indexes[-1])):
        letters = _side_letters(trial, index, name)
        unknown = trial.words(index).unknown({*TERMS[name].qualifiers.split(), "hemisphere", _KINDS[name].value})
        if letters and (not unknown or (letters - {"E", "N"} and may_be_sides(trial, index, indexes))):
            return {"parts": [*headers, trial.header(index)]}, [*indexes, index], not_understood(unknown)
    texts = trial.texts(indexes[0])
    has_own_sides = any(map(has_hemisphere, texts))
    if not words & negative or (words & positive and has_own_sides):
        return members, indexes, []
    if words & positive:
        return members, indexes, ["the header names both hemispheres, and no cell says which it is in"]
    if re.search("[-+−<]", trial.title(indexes[0])):
        return members, indexes, [f'this takes a minus for {side}; if all cells are {side}, add hemisphere = "{side}"']
    has_signs = any(text.startswith(("-", "−")) for text in texts)
    doubts = [f"the header says {side}, and some cells have a sign, which prevails"] if has_signs else []
    return members | {"hemisphere": side}, indexes, doubts


def may_be_sides(trial: Trial, index: int, angle: Sequence[int]) -> bool:
    """For a column of north and south, or of east and west. It holds no hemispheres if its header says that these
    are regions, or if each angle has its own letter."""
    angles = [read_angle(text) for text in trial.texts(angle[0])]
    return "region" not in trial.words(index).words and not all(each and each.kind for each in angles)


def _side_letters(trial: Trial, index: int, name: str) -> set[str]:
    """The hemispheres that a column holds, if it holds nothing but those of this coordinate. O stays O."""
    letters = set()
    for text in trial.texts(index):
        word = text.casefold().rstrip(".")
        letter = "O" if word == "o" else SIDES.get(word)
        if letter is None or KINDS.get(letter, Kind.LONGITUDE) is not _KINDS[name]:
            return set()
        letters.add(letter)
    return letters


def _parts(trial: Trial, first: int, columns: list[int]) -> Iterator[Guess]:
    """Three neighbours with degrees, minutes and seconds."""
    indexes = [first, first + 1, first + 2]
    if indexes[-1] >= len(trial.table.headers):
        return
    degrees, minutes, seconds = map(trial.words, indexes)
    for match in degrees.matches():
        if match.name in _KINDS and minutes.words & _MINUTES and seconds.words & _SECONDS:
            members, used, doubts = _with_side(trial, match.name, indexes, columns)
            guess = plainest(trial, match.name, [members], used)
            guess.judge_header(_without_degree_letter(trial.title(first)), match)
            unknown = [*_beyond(minutes, match, _MINUTES), *_beyond(seconds, match, _SECONDS)]
            guess.doubt(*not_understood(unknown), *doubts)
            yield guess


def _without_degree_letter(title: str) -> Header:
    return words_of(re.sub(r"(?i)(?<![^\W_])[dg](?![^\W_])", "", title))


def _beyond(header: Header, match: Match, part: set[str]) -> list[str]:
    return header.unknown({*known_words(match), *part})


def _grid(trial: Trial) -> Iterator[Guess]:
    """Only the user knows which grid it is."""
    headers = trial.table.headers
    for left, right in pairwise(range(len(headers))):
        pair = next((each for each in ((left, right), (right, left)) if _are_axes(*(headers[at] for at in each))), None)
        texts = [[cell_label(cell) for cell in trial.cells(at)] for at in pair or ()]
        if not pair or not all(each and all(map(_is_metres, each)) for each in texts):
            continue
        members = {"x": trial.header(pair[0]), "y": trial.header(pair[1]), "crs": "EPSG:"}
        sample = f"{quoted(texts[0][0])}, {quoted(texts[1][0])} look like metres on a grid"
        doubts = ["complete the grid's EPSG code"]
        if words_of(headers[pair[0]]).words.isdisjoint({"easting", "east"}):
            doubts.append("x must be the easting; many national grids call the northing X, and then exchange the two")
        yield Guess("position", members, pair, Result(1, sample, "", {}), doubts)


def _are_axes(x: str, y: str) -> bool:
    is_named = words_of(x).words & {"x", "easting", "east"} and words_of(y).words & {"y", "northing", "north"}
    return bool(is_named) or (x[-1:] == "X" and x[:-1] == y[:-1])


def _is_metres(text: str) -> bool:
    return any(1000 <= abs(Decimal(meaning.value)) < 10**8 for meaning in number_meanings(text))
