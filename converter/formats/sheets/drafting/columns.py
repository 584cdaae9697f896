"""Guesses for the entries that take one column: by its header, by ITU's name for it, or by its values alone."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from converter.formats.sheets.drafting.guesses import WORTH_SHOWING, Guess, Members, Trial, plainest, with_decimals
from converter.formats.sheets.drafting.vocabulary import (
    ITU_NAMES,
    TERMS,
    Header,
    Match,
    known_words,
    not_understood,
    words_of,
)
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.maps.loading import parse_entry
from converter.formats.sheets.maps.model import EACH, folded, key_of, units_of
from converter.model.finding import listed
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind, shortest_number
from converter.model.messages import quoted
from converter.model.names import HEAD
from converter.spec.keys import Key, dictionary_name
from converter.spec.notice_types import SECTIONS
from converter.spec.tables import GE06_BANDS, channels, symbol_for, symbols
from converter.typed.numbers import number_meanings, with_decimal_mark
from converter.typed.units import CONVERSIONS, split_unit, units_in
from converter.typed.values import flag_named

_POWER_UNITS = ("dBW", "W", "kW")
_SMALL = 10  # below it, rounding can change a value by over 5%
_FEW_CODES = 60  # a column of more different texts holds no codes, and no blocks


def column_guesses(trial: Trial, index: int, header: Header, *, has_itu_names: bool) -> list[Guess]:
    """`has_itu_names` says that the list names its columns as ITU does, and so has them in ITU's units."""
    if not trial.cells(index) or not trial.table.headers[index]:
        return []
    own_name = itu_name(trial, index)
    guesses = [
        guess
        for match in header.matches()
        for guess in _by_header(trial, index, header, match, is_itu_column=has_itu_names and match.name == own_name)
    ]
    if own_name and not any(guess.is_understood for guess in guesses):
        return list(_by_itu_name(trial, index, header, own_name, has_itu_names))
    return guesses or list(_by_values(trial, index, header))


def has_itu_names(trial: Trial) -> bool:
    """Any list may have a site_name, but hardly two such as freq_assgn and adm_ref_id."""
    named = (index for index, text in enumerate(trial.table.headers) if "_" in text and itu_name(trial, index))
    return sum(not _is_plain_english(trial.words(index)) for index in named) >= 2


def _is_plain_english(header: Header) -> bool:
    return any(header.words <= {*known_words(match), "dbw"} for match in header.matches())


def itu_name(trial: Trial, index: int) -> str | None:
    """The key that a header is but for its t_, of those in the circular's table."""
    text = "_".join(folded(trial.title(index)).split())
    name = ITU_NAMES.get(text, f"t_{text}")
    key = _key(trial, dictionary_name(name))
    is_in_table = key and (key.source == trial.spec.source or name == "t_adm")
    return name if key and is_in_table and key.kind not in COORDINATES else None


def _key(trial: Trial, name: str) -> Key | None:
    return trial.spec.keys.get(name) or SECTIONS[HEAD].keys.get(name)


def _key_of_entry(trial: Trial, name: str) -> Key | None:
    known = key_of(parse_entry(name, "").target)
    return _key(trial, known.name) if known and known.kind not in COORDINATES else None


def _by_header(trial: Trial, index: int, header: Header, match: Match, *, is_itu_column: bool) -> Iterator[Guess]:
    key = _key_of_entry(trial, match.name)
    if key is None:
        return
    if key.kind is Kind.TEXT and header.coverage(match) < 0.5:  # its cells can prove nothing
        return
    for guess in _guesses(trial, index, header, match.name, key, is_itu_column):
        guess.judge_header(header, match, key.unit)
        guess.merit += ("unit" not in guess.members,)
        if guess.result.share >= WORTH_SHOWING or guess.is_understood:
            yield guess


def _by_itu_name(trial: Trial, index: int, header: Header, name: str, has_itu_names: bool) -> Iterator[Guess]:
    key = _key_of_entry(trial, name)
    for guess in _guesses(trial, index, header, name, key, has_itu_names) if key else ():
        guess.is_understood, guess.merit = True, (True, True, 1, 1)
        yield guess


def _by_values(trial: Trial, index: int, header: Header) -> Iterator[Guess]:
    if len(trial.texts(index)) > _FEW_CODES or _is_yes_or_no(trial.texts(index)):
        return
    for name, terms in TERMS.items():
        if not terms.by_values or (key := _key_of_entry(trial, name)) is None:
            continue
        plain: Members = {"column": trial.header(index)}
        has_blocks = key.raster == "T-DAB" or not key.raster
        readings = [plain, plain | {"unit": "channel"}] if key.unit and has_blocks else [plain]
        guess = plainest(trial, name, [*readings, *_translations(trial, index, name, key)], [index])
        if guess.result.share == 1 and (not key.unit or _are_channels(guess)):
            guess.doubt(*not_understood(header.unknown(())), "only its values suggest this key")
            yield guess


def _are_channels(guess: Guess) -> bool:
    """Any small number is a television channel, so under an unknown header only blocks and frequencies tell."""
    rasters = ["T-DAB"] if "unit" in guess.members else ["T-DAB", "DVB-T"]
    centres = {channel.mhz for raster in rasters for channel in channels(raster)}
    return all(Decimal(values[0]) in centres for values in guess.result.values.values())


def _guesses(trial: Trial, index: int, header: Header, name: str, key: Key, is_itu_column: bool) -> Iterator[Guess]:
    plain: Members = {"column": trial.header(index)}
    if key.kind in NUMBERS:
        eirp = {"eirp": True} if key.unit == "dBW" and "eirp" in header.words else {}
        guesses = _quantities(trial, index, header, name, key, plain | eirp, is_itu_column)
    else:
        as_iso = [plain | {"unit": "ISO"}] if key.kind in SYMBOLS else []
        guesses = [plainest(trial, name, [plain, *as_iso, *_translations(trial, index, name, key)], [index])]
    for guess in guesses:
        guess.doubt(*_doubts_about_cells(trial, guess, key))
        yield guess


def _quantities(
    trial: Trial, index: int, header: Header, name: str, key: Key, plain: Members, is_itu_column: bool
) -> list[Guess]:
    def tried(*readings: Members) -> Guess:
        rounded = [members | {"round": True} for members in readings if key.kind is Kind.INTEGER]
        translated = [plain | each for each in _translations(trial, index, name, key)]
        return plainest(trial, name, [*with_decimals(*readings, *rounded), *translated], [index])

    units = units_of(parse_entry(name, "").target)
    in_cells = {unit for text in trial.texts(index) for unit in units_in(text, key.unit)}
    stated = sorted(header.units(key.unit) | in_cells) or ([key.unit] if is_itu_column else [])
    if key.unit not in CONVERSIONS:
        return [tried(plain)]
    if len(stated) == 1 and stated[0] in units:
        guess = tried(plain if stated == [key.unit] and not in_cells else plain | {"unit": stated[0]})
        if not header.units(key.unit) and key.unit != "MHz":  # a frequency in another unit is out of range
            guess.doubt(*trial.doubts_about_bare_cells([index], key.unit))
        return [guess]
    if stated:
        guess = tried(plain)
        guess.doubt(f"it is in {listed(stated, 'and')}; convert the column to {key.unit}")
        return [guess]
    if key.unit == "MHz":  # the ranges of a frequency's units are far apart, so only one fits
        return [tried(plain, *(plain | {"unit": unit} for unit in units if unit != key.unit))]
    if key.unit == "dBW":
        return _powers_without_unit(trial, [tried(plain | {"unit": unit}) for unit in _POWER_UNITS])
    guess = tried(plain)
    others = listed([f'"{unit}"' for unit in units if unit != key.unit])
    guess.doubt(f"the header names no unit; this reads it in {key.unit}, and unit = {others} reads it otherwise")
    return [guess]


def _powers_without_unit(trial: Trial, guesses: list[Guess]) -> list[Guess]:
    """A power in kW looks just like one in dBW, so each unit that fits is offered, and none is taken."""
    best = max(guess.result.share for guess in guesses)
    offered = [guess for guess in guesses if guess.result.share == best]
    for guess in offered:
        rows = (row for row in trial.rows if row.numbers[0] in guess.result.values)
        text = next((split_unit(cell_label(row.cells[guess.indexes[0]]))[0] for row in rows), "")
        if mark := guess.members.get("decimal"):
            text = shortest_number(with_decimal_mark(text, mark, is_stated=True) or text)
        guess.doubts.insert(0, f"the header names no unit; this reads the cell as {text} {guess.members['unit']}")
    return offered


def _translations(trial: Trial, index: int, name: str, key: Key) -> list[Members]:
    """The reading that translates the column's words to the key's codes; none if it has no such words."""
    texts = sorted(trial.texts(index))
    values: dict[str, Any] = {}
    if key.kind in SYMBOLS and len(texts) <= _FEW_CODES:
        names = (text for text in texts if len(text) > 3 and text not in symbols())
        values = {folded(text): symbol for text in names if (symbol := symbol_for(text))}
    elif name in TERMS:
        values = {text: code for text, code in TERMS[name].values.items() if text in map(folded, texts)}
    return [{"column": trial.header(index), "values": values}] if values else []


def _is_yes_or_no(texts: set[str]) -> bool:
    return all(flag_named(text) or text.upper() in ("Y", "N", "J", "O", "X", "SFN", "MFN") for text in texts)


def _is_small_fraction(text: str) -> bool:
    """1.25 is what an English spreadsheet makes of a German 1.250."""
    numbers = [Decimal(meaning.value) for meaning in number_meanings(split_unit(text)[0])]
    return any(abs(number) < _SMALL and number % 1 for number in numbers)


def _doubts_about_cells(trial: Trial, guess: Guess, key: Key) -> Iterator[str]:
    texts = trial.texts(guess.indexes[0])
    if key.name == "t_adm_ref_id" and len(texts) < len(trial.table.rows):
        yield 'it is not unique; text = "{One header}-{Another}" builds an identifier from several columns'
    if key.name in ("t_site_name", "t_allot_name") and all(map(number_meanings, texts)):
        yield "its cells are numbers"
    if key.name == "t_sfn_id" and _is_yes_or_no(texts):
        yield "its cells say whether there is an SFN, and not which"
    if key.kind in NUMBERS and "values" in guess.members:
        yield "check what its signs stand for"
    if guess.members.get("round") and (small := min(filter(_is_small_fraction, texts), default=None)):
        yield f"rounding changes {quoted(small)} by much, so its decimal mark or its unit may be another"
    if guess.members.get("unit") == "channel" and key.raster != "T-DAB":
        frequencies = (Decimal(values[0]) for values in guess.result.values.values())
        if any(mhz < GE06_BANDS[0][1] for mhz in frequencies):
            yield "channels 5 to 12 are read on the 7 MHz raster"


_WORD = r"[^\W_]+"
_MULTIPLEX = r"(?i)(mux|multiplex|mx|m|ensemble|psb|com|r)[ _-]?([0-9]{1,2}|(?<=[ _-])[a-z]|(?<=mux)[a-z])"


class Multiplexes:
    """The word in which the headers of frequencies differ, for the map's `each`. Most lists have none."""

    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        columns = [index for index in range(len(trial.table.headers)) if _names_a_frequency(trial, index)]
        by_pattern: dict[str, list[str]] = defaultdict(list)
        for header in (trial.table.headers[index] for index in columns):
            words = list(re.finditer(_WORD, header))
            for word in words if len(words) > 1 else ():
                if not _is_frequency_word(word[0]):
                    by_pattern[header[: word.start()] + EACH + header[word.end() :]].append(word[0])
        pattern, names = max(by_pattern.items(), key=lambda each: len(set(each[1])), default=("", []))
        self.names = names if len(set(names)) == len(names) > 1 else []
        self._name = re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, self.names))})(?![^\W_])")
        unknown = [name for name in self.names if not _is_multiplex(pattern, name)]
        others = [trial.table.headers[index] for index in columns if not self._name.search(trial.table.headers[index])]
        self.doubts = not_understood(unknown) + [
            f"{quoted(other)} may be a further one" for other in others[:1] if self.names
        ]

    def words(self, index: int) -> Header:
        """A column's words, without the name of its multiplex if each of them has such a column."""
        if not self._columns(index):
            return self._trial.words(index)
        return words_of(re.sub(r"(?i)\b(mux|multiplex|ensemble)\b", "", self._name.sub("", self._trial.title(index))))

    def generalised(self, guesses: list[Guess]) -> list[Guess]:
        """With one guess in place of those for each multiplex, and with an identifier for each."""
        merged: dict[tuple[str, tuple[int, ...], int], Guess] = {}
        offers: Counter[tuple[str, int]] = Counter()  # a power without a unit has several
        result = []
        for guess in guesses:
            indexes = self._columns(guess.indexes[0]) if len(guess.indexes) == 1 else ()
            offers[guess.name, guess.indexes[0]] += 1
            kind = (guess.name, indexes, offers[guess.name, guess.indexes[0]])
            if indexes and kind in merged:
                _merge(merged[kind], guess)
                continue
            if indexes:
                guess.members["column"], guess.indexes = self._name.sub(EACH, guess.members["column"]), indexes
                merged[kind] = guess
            elif self.names and guess.name == "t_adm_ref_id":
                guess.members = {"text": f"{{{guess.members['column']}}}-{EACH}"}
                sample = f"{guess.result.sample}, and with {quoted('-' + self.names[0])} after it"
                guess.result = guess.result._replace(sample=sample)
            if self.doubts and EACH in repr(guess.members):
                guess.doubt("it needs each, at the top")
            result.append(guess)
        for own in (guess for guess in result if self.names and self._name.search(guess.members.get("column", ""))):
            doubt = (
                f"{quoted(own.members['column'])} holds for one multiplex, and an entry for all; make the columns alike"
            )
            for guess in result:
                if set(guess.gives()) & set(own.gives()):
                    guess.doubt(doubt)
        return result

    def _columns(self, index: int) -> tuple[int, ...]:
        """This column of each multiplex; none if it is not one that they all have."""
        header = self._trial.table.headers[index]
        if not self.names or not self._name.search(header):
            return ()
        found = [self._trial.table.find(self._name.sub(name, header)) for name in self.names]
        return tuple(indexes[0] for indexes in found) if all(len(indexes) == 1 for indexes in found) else ()


def _names_a_frequency(trial: Trial, index: int) -> bool:
    return any(match.name == "t_freq_assgn" for match in trial.words(index).matches())


def _is_frequency_word(word: str) -> bool:
    header = words_of(word)
    return bool(header.units("MHz")) or any(match.name == "t_freq_assgn" for match in header.matches())


def _is_multiplex(pattern: str, name: str) -> bool:
    before = re.search(r"(?i)(mux|multiplex|ensemble)[ _-]$", pattern.partition(EACH)[0])
    return bool(re.fullmatch(_MULTIPLEX, (before[0] if before else "") + name))


def _merge(guess: Guess, other: Guess) -> None:
    guess.take_in(other)
    guess.doubts = guess.doubts or other.doubts
    if any(guess.members.get(member) != other.members.get(member) for member in ("unit", "decimal", "eirp")):
        guess.doubt(f"{quoted(other.members['column'])} is written in another way")
