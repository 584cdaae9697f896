"""Guesses for the coordinates: in a column each, in parts, in one cell, or on a national grid."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from converter.formats.sheets.drafting.guesses import WORTH_SHOWING, Guess, Members, Trial, TrialResult
from converter.formats.sheets.drafting.vocabulary import TERMS, not_understood, words_of
from converter.formats.sheets.grid.cells import FormattedNumber, cell_label, number_text
from converter.formats.sheets.notices.values import has_hemisphere
from converter.model.kinds import Kind
from converter.model.messages import Message, Text, quoted
from converter.model.suggestions import Suggestion
from converter.typed.angles import KINDS, SIDES, angle_in_unit, read_angle
from converter.typed.numbers import number_meanings

_KINDS = {"t_long": Kind.LONGITUDE, "t_lat": Kind.LATITUDE}
# The side on which a coordinate is negative, and the words for it and for the other.
_SIDES = {"t_long": ("W", {"west", "w"}, {"east", "e"}), "t_lat": ("S", {"south", "s"}, {"north", "n"})}
_MINUTES, _SECONDS = {"minutes", "m"}, {"seconds", "s"}
_TELLING = 10  # so many decimal degrees are all below .60 by chance in under 1% of lists
_MISTYPED = 0.1  # the share of cells that may be slips of the pen
_DECIMAL = re.compile(r"[^0-9]{0,2}[0-9]{1,3}[.,]([0-9]+)[ °]*[NSEW]?")


def guess_positions(trial: Trial, explained: set[int]) -> list[Guess]:
    """`explained` are the columns that are known to hold something else."""
    if "t_long" not in trial.spec.keys:
        return []
    columns = [index for index, text in enumerate(trial.table.headers) if text and index not in explained]
    in_parts = [guess for index in columns for guess in _guess_parts(trial, index, columns)]
    taken = {index for guess in in_parts for index in guess.indexes}
    single = [guess for index in columns if index not in taken for guess in _guess_column(trial, index, columns)]
    _doubt_decimals(trial, [guess for guess in single if guess.members.get("unit") == "degrees"])
    return [*in_parts, *single, *_guess_grid(trial)]


def _guess_column(trial: Trial, index: int, columns: list[int]) -> Iterator[Guess]:
    header, texts = trial.words(index), _angle_texts(trial, index)
    if not texts:
        return
    matches = [match for name, match in header.matches.items() if name in (*_KINDS, "position")]
    for match in matches:
        if match.name == "position":
            guess = trial.best_guess(match.name, [{"column": trial.header(index)}], [index])
        elif _side_letters(trial, index, match.name):
            continue  # the hemisphere of another column
        else:
            guess = _guess_coordinate(trial, index, match.name, columns)
        guess.judge_header(header, match)
        if guess.result.share >= WORTH_SHOWING or guess.is_understood:
            yield guess
    if not matches and all(len(text) > 5 for text in texts):  # not a code such as 12N
        kinds = [angle.kind for angle in map(read_angle, texts) if angle]
        for name, kind in _KINDS.items():
            if kinds.count(kind) > 0.8 * len(texts):  # by their letters, as in 005E2442
                guess = trial.best_guess(name, [{"column": trial.header(index)}], [index])
                guess.doubt(*not_understood(header.unknown(())), Message("only its values suggest this key"))
                yield guess


def _angle_texts(trial: Trial, index: int) -> list[str]:
    """A column's cells as they are shown, but a decimal number with all the digits that its format hides."""
    texts = []
    for cell in trial.cells(index):
        label = cell_label(cell)
        texts.append(number_text(cell) if isinstance(cell, FormattedNumber) and _DECIMAL.fullmatch(label) else label)
    return texts


def _guess_coordinate(trial: Trial, index: int, name: str, columns: list[int]) -> Guess:
    header, texts = trial.words(index), _angle_texts(trial, index)
    members, indexes, doubts = _find_hemisphere(trial, name, [index], columns)
    is_decimal = sum(bool(_DECIMAL.fullmatch(text)) for text in texts) > len(texts) / 2
    has_minutes = bool(header.words & {"dms", "dotted", "minutes"})
    if is_decimal:  # without the unit, a whole number among them could be taken for digits run together
        readings = [members | {"unit": "degrees.minutes" if has_minutes else "degrees"}, members | {"unit": "degrees"}]
    else:
        readings = [members, members | {"unit": "DMS"}] if has_minutes else [members]
    guess = trial.best_guess(name, readings, indexes)
    guess.doubt(*doubts)
    if all(re.fullmatch(r"[^0-9]{0,2}[0-9]{1,3}([.,]0+)?[ °]*[NSEW]?", text) for text in texts):
        doubt = Suggestion(
            "these are whole degrees; with minutes in another column, "
            'write text = "{Degrees} {Minutes}" in place of column',
            on_page=Message(
                "these are whole degrees; with minutes in another column, "
                'choose "Built from several columns", and type a blank between the two'
            ),
        )
        guess.doubt(doubt)
    if is_decimal and guess.members["unit"] == "degrees" and has_minutes:
        guess.doubt(Message("the header speaks of minutes, but the cells can only be decimal degrees"))
    elif is_decimal and has_minutes and "dotted" not in header.words:
        guess.doubt(
            Suggestion(
                'this reads 15.3012 as 15°30\'12"; for decimal degrees, write unit = "degrees"',
                on_page=Message('this reads 15.3012 as 15°30\'12"; for decimal degrees, the unit is "degrees"'),
            )
        )
    return guess


def _doubt_decimals(trial: Trial, guesses: list[Guess]) -> None:
    """15.3012 may be 15°30'12". Cells of either coordinate that cannot be read so show decimal degrees."""
    texts = {text for guess in guesses for text in _angle_texts(trial, guess.indexes[0])}
    decimals = {match[1].rstrip("0") for text in texts if (match := _DECIMAL.fullmatch(text))}
    is_telling = len(decimals) >= _TELLING or any(len(digits) >= 3 for digits in decimals)
    strays = sum(not angle_in_unit(text.replace("°", ""), "degrees.minutes") for text in texts)
    if not is_telling or strays > _MISTYPED * len(texts):
        return
    if strays:
        doubt = Suggestion(
            'hardly any decimals pass .59; if 15.3012 is 15°30\'12", write unit = "degrees.minutes"',
            on_page=Message('hardly any decimals pass .59; if 15.3012 is 15°30\'12", the unit is "degrees.minutes"'),
        )
    else:
        doubt = Suggestion(
            'no decimals pass .59; if 15.3012 is 15°30\'12", write unit = "degrees.minutes"',
            on_page=Message('no decimals pass .59; if 15.3012 is 15°30\'12", the unit is "degrees.minutes"'),
        )
    for guess in guesses:
        if "decimal" not in trial.words(guess.indexes[0]).words:
            guess.doubt(doubt)


def _find_hemisphere(
    trial: Trial, name: str, indexes: list[int], columns: list[int]
) -> tuple[Members, list[int], list[Text]]:
    """The members, columns and doubts of an angle, with the hemisphere that another column or its header gives."""
    side, negative, positive = _SIDES[name]
    headers, words = list(map(trial.header, indexes)), trial.words(indexes[0]).words
    members: Members = {"parts": headers} if len(indexes) > 1 else {"column": headers[0]}
    for index in sorted(set(columns) - set(indexes), key=lambda at: abs(at - indexes[-1])):
        letters = _side_letters(trial, index, name)
        unknown = trial.words(index).unknown({*TERMS[name].qualifiers.split(), "hemisphere", _KINDS[name].value})
        if letters and (not unknown or (letters - {"E", "N"} and may_be_sides(trial, index, indexes[0]))):
            return {"parts": [*headers, trial.header(index)]}, [*indexes, index], not_understood(unknown)
    texts = trial.texts(indexes[0])
    has_own_sides = any(map(has_hemisphere, texts))
    if not words & negative or (words & positive and has_own_sides):
        return members, indexes, []
    if words & positive:
        return members, indexes, [Message("the header names both hemispheres, and no cell says which it is in")]
    if re.search("[-+−<]", trial.title(indexes[0])):
        doubt = Suggestion(
            'this takes a minus for {side}; if all cells are {side}, add hemisphere = "{side}"',
            on_page=Message(
                'this takes a minus for {side}; if all cells are {side}, choose that as "Without a sign"', side=side
            ),
            side=side,
        )
        return members, indexes, [doubt]
    doubts: list[Text] = []
    if any(text.startswith(("-", "−")) for text in texts):
        doubts.append(Message("the header says {side}, and some cells have a sign, which prevails", side=side))
    return members | {"hemisphere": side}, indexes, doubts


def may_be_sides(trial: Trial, index: int, angle_index: int) -> bool:
    """Whether a column of north and south, or of east and west, may hold the hemispheres of another column.

    It does not if its header says that these are regions, or if each angle has its own letter.
    """
    angles = [read_angle(text) for text in trial.texts(angle_index)]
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


def _guess_parts(trial: Trial, first: int, columns: list[int]) -> Iterator[Guess]:
    """Find three neighbours with degrees, minutes and seconds."""
    indexes = [first, first + 1, first + 2]
    if indexes[-1] >= len(trial.table.headers):
        return
    degrees, minutes, seconds = map(trial.words, indexes)
    for match in degrees.matches.values():
        if match.name in _KINDS and minutes.words & _MINUTES and seconds.words & _SECONDS:
            members, used, doubts = _find_hemisphere(trial, match.name, indexes, columns)
            guess = trial.best_guess(match.name, [members], used)
            title = re.sub(r"(?i)(?<![^\W_])[dg](?![^\W_])", "", trial.title(first))  # D or G stands for degrees
            guess.judge_header(words_of(title), match)
            unknown = minutes.unknown(match.known_words | _MINUTES) + seconds.unknown(match.known_words | _SECONDS)
            guess.doubt(*not_understood(unknown), *doubts)
            yield guess


def _guess_grid(trial: Trial) -> Iterator[Guess]:
    """Find two neighbours that hold metres on a grid. Only the user knows which grid it is."""
    headers = trial.table.headers
    for left, right in pairwise(range(len(headers))):
        x, y = (left, right) if _are_axes(headers[left], headers[right]) else (right, left)
        if not _are_axes(headers[x], headers[y]):
            continue
        xs, ys = ([cell_label(cell) for cell in trial.cells(index)] for index in (x, y))
        if not xs or not ys or not all(map(_is_metres, xs + ys)):
            continue
        members = {"x": trial.header(x), "y": trial.header(y), "crs": "EPSG:"}
        sample = Message("{x}, {y} look like metres on a grid", x=quoted(xs[0]), y=quoted(ys[0]))
        guess = Guess("position", members, (x, y), TrialResult(1, sample, "", {}))
        guess.doubt(Message("complete the grid's EPSG code"))
        if words_of(headers[x]).words.isdisjoint({"easting", "east"}):
            guess.doubt(
                Message("x must be the easting; many national grids call the northing X, and then exchange the two")
            )
        yield guess


def _are_axes(x: str, y: str) -> bool:
    is_named = words_of(x).words & {"x", "easting", "east"} and words_of(y).words & {"y", "northing", "north"}
    return bool(is_named) or (x[-1:] == "X" and x[:-1] == y[:-1])


def _is_metres(text: str) -> bool:
    return any(1000 <= abs(Decimal(meaning.value)) < 10**8 for meaning in number_meanings(text))
