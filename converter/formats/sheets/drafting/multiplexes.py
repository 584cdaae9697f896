"""Lists with several stations in a row: "MUX1 Channel", "MUX1 ERP", "MUX2 Channel" and so on."""

import re
from collections import Counter, defaultdict

from converter.formats.sheets.drafting.guesses import Guess
from converter.formats.sheets.drafting.trial import Trial
from converter.formats.sheets.drafting.vocabulary import Header, not_understood, words_of
from converter.formats.sheets.maps.model import EACH
from converter.model.messages import quoted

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
