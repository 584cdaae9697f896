"""Guesses for the entries that take one column: by its header, by ITU's name for it, or by its values alone.

A list with several stations in a row has such a column for each: "MUX1 Channel", "MUX2 Channel" and so on.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from converter.formats.sheets.columns import Column
from converter.formats.sheets.drafting.guesses import WORTH_SHOWING, Guess, Members, Trial, key_of_entry, with_decimals
from converter.formats.sheets.drafting.vocabulary import ITU_NAMES, TERMS, Header, not_understood, words_of
from converter.formats.sheets.grid.cells import cell_label
from converter.formats.sheets.map_file import EACH, folded, units_of
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind, shortest_number
from converter.model.messages import Message, Text, all_of, one_of, quoted, sentences
from converter.model.names import HEAD, NOTICE
from converter.model.suggestions import Suggestion
from converter.spec.keys import Key
from converter.spec.notice_types import SECTIONS
from converter.spec.tables import GE06_BANDS, channels, symbol_for, symbols
from converter.typed.numbers import CONVERSIONS, number_meanings, split_unit, units_in, with_decimal_mark
from converter.typed.values import flag_named

# Translators: this is TOML, and stays as it is.
JOINED_IDENTIFIER = Message('text = "{{{first}}}-{{{second}}}"', first=Message("One header"), second=Message("Another"))
_POWER_UNITS = ("dBW", "W", "kW")
_SMALL = 10  # below it, rounding can change a value by over 5%
_FEW_CODES = 60  # a column of more different texts holds no codes, and no blocks
_MULTIPLEX = re.compile(r"(?i)(mux|multiplex|mx|m|ensemble|psb|com|r)[ _-]?([0-9]{1,2}|(?<=[ _-])[a-z]|(?<=mux)[a-z])")


def guess_columns(trial: Trial, taken: set[int], multiplexes: "Multiplexes") -> Iterator[Guess]:
    """`taken` are the columns that are known to hold something else."""
    has_itu_names = _has_itu_names(trial)
    for index, text in enumerate(trial.table.headers):
        if text and index not in taken and trial.cells(index):
            yield from _guess_column(trial, index, multiplexes.words(index), has_itu_names)


def _guess_column(trial: Trial, index: int, header: Header, has_itu_names: bool) -> list[Guess]:
    """A list that names its columns as ITU does has them in ITU's units."""
    itu_name, guesses = _itu_name(trial, index), []
    for name, match in header.matches.items():
        key = _key_in_list(trial, name)
        if key is None or (key.kind is Kind.TEXT and header.coverage(match) < 0.5):  # cells of text can prove nothing
            continue
        for guess in _guess_entry(trial, index, header, name, key, has_itu_names and name == itu_name):
            guess.judge_header(header, match, key.unit)
            guess.merit += ("unit" not in guess.members,)
            if guess.result.share >= WORTH_SHOWING or guess.is_understood:
                guesses.append(guess)
    if not any(guess.is_understood for guess in guesses) and (key := _key_in_list(trial, itu_name)):
        guesses = _guess_entry(trial, index, header, itu_name, key, has_itu_names)
        for guess in guesses:
            guess.is_understood, guess.merit = True, (True, True, 1, 1)
    return guesses or list(_guess_by_values(trial, index, header))


def _has_itu_names(trial: Trial) -> bool:
    """Any list may have a site_name, but hardly two such as freq_assgn and adm_ref_id."""
    named = (index for index, text in enumerate(trial.table.headers) if "_" in text and _itu_name(trial, index))
    return sum(not _is_plain_english(trial.words(index)) for index in named) >= 2


def _is_plain_english(header: Header) -> bool:
    return any(header.words <= {*match.known_words, "dbw"} for match in header.matches.values())


def _itu_name(trial: Trial, index: int) -> str:
    """The key that a header is but for its t_, of those in the circular's table; empty if there is none."""
    text = "_".join(folded(trial.title(index)).split())
    name = ITU_NAMES.get(text, f"t_{text}")
    key = _key_in_list(trial, name)
    if key is None or "@" in name:  # only the keys of tables have an azimuth
        return ""
    return name if key.source == trial.spec.source or name == "t_adm" else ""


def _key_in_list(trial: Trial, name: str) -> Key | None:
    """An entry's key, as the list's notice type or HEAD has it. Coordinates are left to `positions`."""
    known = key_of_entry(name)
    if known is None or known.kind in COORDINATES:
        return None
    return trial.spec.keys.get(known.name) or SECTIONS[HEAD].keys.get(known.name)


def _guess_by_values(trial: Trial, index: int, header: Header) -> Iterator[Guess]:
    if len(trial.texts(index)) > _FEW_CODES or _is_yes_or_no(trial.texts(index)):
        return
    for name, terms in TERMS.items():
        if not terms.by_values or (key := _key_in_list(trial, name)) is None:
            continue
        readings: list[Members] = [{"column": trial.header(index)}]
        if key.unit and all(channel.is_block for channel in channels(key.raster)):
            readings.append(readings[0] | {"unit": "channel"})
        guess = trial.best_guess(name, [*readings, *_translations(trial, index, name, key)], [index])
        if guess.result.share == 1 and (not key.unit or _are_channels(guess)):
            guess.doubt(*not_understood(header.unknown(())), Message("only its values suggest this key"))
            yield guess


def _are_channels(guess: Guess) -> bool:
    """Any small number is a television channel, so under an unknown header only blocks and frequencies tell."""
    digital = channels("T-DAB") + channels("DVB-T")
    centres = {channel.mhz for channel in digital if channel.is_block or "unit" not in guess.members}
    return all(Decimal(values[0]) in centres for values in guess.result.values.values())


def _guess_entry(trial: Trial, index: int, header: Header, name: str, key: Key, has_itu_unit: bool) -> list[Guess]:
    """The ways in which a column may give this entry. Only a power without a unit has several."""
    if key.kind in NUMBERS:
        guesses = _guess_number(trial, index, header, name, key, has_itu_unit)
    else:
        readings: list[Members] = [{"column": trial.header(index)}]
        if key.kind in SYMBOLS:
            readings.append(readings[0] | {"unit": "ISO"})
        guesses = [trial.best_guess(name, [*readings, *_translations(trial, index, name, key)], [index])]
    for guess in guesses:
        guess.doubt(*_doubts_about_cells(trial, guess, key))
    return guesses


def _guess_number(trial: Trial, index: int, header: Header, name: str, key: Key, has_itu_unit: bool) -> list[Guess]:
    plain: Members = {"column": trial.header(index)}
    if key.unit == "dBW" and "eirp" in header.words:
        plain["eirp"] = True

    def best_of(*readings: Members) -> Guess:
        rounded = [members | {"round": True} for members in readings if key.kind is Kind.INTEGER]
        translated = [plain | each for each in _translations(trial, index, name, key)]
        return trial.best_guess(name, [*with_decimals(*readings, *rounded), *translated], [index])

    if key.unit not in CONVERSIONS:
        return [best_of(plain)]
    other_units = [unit for unit in units_of(Column(NOTICE, key.name)) if unit != key.unit]
    in_cells = {unit for text in trial.texts(index) for unit in units_in(text, key.unit)}
    stated = sorted(header.units(key.unit) | in_cells) or ([key.unit] if has_itu_unit else [])
    if len(stated) == 1 and stated[0] in (key.unit, *other_units):
        guess = best_of(plain if stated == [key.unit] and not in_cells else plain | {"unit": stated[0]})
        if not header.units(key.unit) and key.unit != "MHz":  # a frequency in another unit is out of range
            trial.doubt_bare_cells(guess, key.unit)
    elif stated:
        guess = best_of(plain)
        guess.doubt(Message("it is in {units}; convert the column to {unit}", units=all_of(stated), unit=key.unit_name))
    elif key.unit == "MHz":  # the ranges of a frequency's units are far apart, so only one fits
        guess = best_of(plain, *(plain | {"unit": unit} for unit in other_units))
    elif key.unit == "dBW":
        return _offer_powers(trial, [best_of(plain | {"unit": unit}) for unit in _POWER_UNITS])
    else:
        guess = best_of(plain)
        doubt = Suggestion(
            "the header names no unit; this reads it in {unit}, and unit = {other_units} reads it otherwise",
            on_page=Message("the header names no unit; this reads it in {unit}", unit=key.unit_name),
            unit=key.unit_name,
            other_units=one_of(map(quoted, other_units)),
        )
        guess.doubt(doubt)
    return [guess]


def _offer_powers(trial: Trial, guesses: list[Guess]) -> list[Guess]:
    """A power in kW looks just like one in dBW, so each unit that fits is offered, and none is taken."""
    best = max(guess.result.share for guess in guesses)
    offered = [guess for guess in guesses if guess.result.share == best]
    for guess in offered:
        rows = (row for row in trial.rows if row.number in guess.result.values)
        text = next((split_unit(cell_label(row.cells[guess.indexes[0]]))[0] for row in rows), "")
        if mark := guess.members.get("decimal"):
            text = shortest_number(with_decimal_mark(text, mark, is_stated=True) or text)
        power = f"{text} {guess.members['unit']}"
        guess.doubts.insert(0, Message("the header names no unit; this reads the cell as {power}", power=power))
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


def _doubts_about_cells(trial: Trial, guess: Guess, key: Key) -> Iterator[Text]:
    texts = trial.texts(guess.indexes[0])
    if key.name == "t_adm_ref_id" and len(texts) < len(trial.table.rows):
        yield Suggestion(
            "it is not unique; {entry} builds an identifier from several columns",
            on_page=Message('it is not unique; choose "Built from several columns" instead'),
            entry=JOINED_IDENTIFIER,
        )
    if key.name in ("t_site_name", "t_allot_name") and all(map(number_meanings, texts)):
        yield Message("its cells are numbers")
    if key.name == "t_sfn_id" and _is_yes_or_no(texts):
        yield Message("its cells say whether there is an SFN, and not which")
    if key.kind in NUMBERS and "values" in guess.members:
        yield Message("check what its signs stand for")
    if guess.members.get("round") and (small := min(filter(_is_small_fraction, texts), default=None)):
        yield Message(
            "rounding changes {cell} by much, so its decimal mark or its unit may be another", cell=quoted(small)
        )
    if guess.members.get("unit") == "channel" and not any(channel.is_block for channel in channels(key.raster)):
        frequencies = (Decimal(values[0]) for values in guess.result.values.values())
        if any(mhz < GE06_BANDS[0][1] for mhz in frequencies):
            yield Message("channels 5 to 12 are read on the 7 MHz raster")


def _is_yes_or_no(texts: set[str]) -> bool:
    return all(flag_named(text) or text.upper() in ("Y", "N", "J", "O", "X", "SFN", "MFN") for text in texts)


def _is_small_fraction(text: str) -> bool:
    """1.25 is what an English spreadsheet makes of a German 1.250."""
    numbers = [Decimal(meaning.value) for meaning in number_meanings(split_unit(text)[0])]
    return any(abs(number) < _SMALL and number % 1 for number in numbers)


class Multiplexes:
    """The words in which the headers of frequencies differ, for the map's `each`. Most lists have none."""

    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        headers = [text for at, text in enumerate(trial.table.headers) if "t_freq_assgn" in trial.words(at).matches]
        by_pattern: dict[str, list[str]] = defaultdict(list)
        for header in headers:
            words = list(re.finditer(r"[^\W_]+", header))
            for word in words:
                alone = words_of(word[0])
                if len(words) > 1 and not alone.units("MHz") and "t_freq_assgn" not in alone.matches:
                    by_pattern[header[: word.start()] + EACH + header[word.end() :]].append(word[0])
        pattern, names = max(by_pattern.items(), key=lambda each: len(set(each[1])), default=("", []))
        self.names = names if len(names) > 1 and len(set(names)) == len(names) else []
        self._any_name = re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, self.names))})(?![^\W_])")
        before = re.search(r"(?i)(mux|multiplex|ensemble)[ _-]$", pattern.partition(EACH)[0])
        prefix = before[0] if before else ""  # "MUX A" names a multiplex, and "A" alone does not
        self.doubts = not_understood([name for name in self.names if not _MULTIPLEX.fullmatch(prefix + name)])
        others = [header for header in headers if not self._any_name.search(header)]
        if self.names and others:
            self.doubts.append(Message("{header} may be a further multiplex", header=quoted(others[0])))

    def words(self, index: int) -> Header:
        """A column's words, without the name of its multiplex if each of them has such a column."""
        if not self._like_columns(index):
            return self._trial.words(index)
        title = self._any_name.sub("", self._trial.title(index))
        return words_of(re.sub(r"(?i)\b(mux|multiplex|ensemble)\b", "", title))

    def merge_guesses(self, guesses: list[Guess]) -> list[Guess]:
        """Put one guess in place of those for each multiplex, and give each multiplex an identifier of its own."""
        if not self.names:
            return guesses
        merged: dict[tuple[str, tuple[int, ...], int], Guess] = {}
        offers: Counter[tuple[str, int]] = Counter()  # a power without a unit has several
        result = []
        for guess in guesses:
            indexes = self._like_columns(guess.indexes[0])
            offers[guess.name, guess.indexes[0]] += 1
            kind = (guess.name, indexes, offers[guess.name, guess.indexes[0]])
            if kind in merged:
                _merge(merged[kind], guess)
                continue
            if indexes:
                guess.members["column"], guess.indexes = self._any_name.sub(EACH, guess.members["column"]), indexes
                merged[kind] = guess
            elif guess.name == "t_adm_ref_id":
                guess.members = {"text": f"{{{guess.members['column']}}}-{EACH}"}
                addition = Message("{suffix} is put after it", suffix=quoted(f"-{self.names[0]}"))
                guess.result = guess.result._replace(sample=sentences(guess.result.sample, addition))
            if self.doubts and any(EACH in str(value) for value in guess.members.values()):
                guess.doubt(Message('it needs "each", at the top'))
            result.append(guess)
        for own in result:
            if self._any_name.search(column := own.members.get("column", "")):
                doubt = Message(
                    "{header} holds for one multiplex, and an entry for all; make the columns alike",
                    header=quoted(column),
                )
                for guess in result:
                    if set(guess.gives()) & set(own.gives()):
                        guess.doubt(doubt)
        return result

    def _like_columns(self, index: int) -> tuple[int, ...]:
        """This column of each multiplex; none if it is not one that they all have."""
        header = self._trial.table.headers[index]
        if not self.names or not self._any_name.search(header):
            return ()
        found = [self._trial.table.find(self._any_name.sub(name, header)) for name in self.names]
        return tuple(indexes[0] for indexes in found) if all(len(indexes) == 1 for indexes in found) else ()


def _merge(guess: Guess, other: Guess) -> None:
    guess.absorb(other)
    guess.doubts = guess.doubts or other.doubts
    if any(guess.members.get(member) != other.members.get(member) for member in ("unit", "decimal", "eirp")):
        guess.doubt(Message("{header} is written in another way", header=quoted(other.members["column"])))
