"""What a header's words say, by headers.toml; and which of them are not understood."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from converter.model.messages import Plural, Text, all_of, quoted
from converter.typed.numbers import spaced_units, unit_named, units_in, units_like

_LONGEST_HEADER = 200
# A word, a number, or a sign that may mean something. l' and d' are articles.
_TOKEN = re.compile(r"(?i:\b[ld]['’](?=\w))|([^\W\d_]+|\d+|[^\w\s()\[\].,:;/°º-])")
_SIGNS = {"'": "minutes", "’": "minutes", "′": "minutes", '"': "seconds", "″": "seconds"}
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])")


@dataclass(frozen=True)
class Terms:
    """The words of one entry. headers.toml says what each member is."""

    sure: list[str] = field(default_factory=list)
    maybe: list[str] = field(default_factory=list)
    also: str = ""
    never: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    by_values: bool = False
    subject: str = ""
    qualifiers: str = ""
    confirm: str = ""
    in_titles: str = ""
    topic: str = ""


_DATA = tomllib.loads(Path(__file__).with_name("headers.toml").read_text(encoding="utf-8"))
TERMS = {name: Terms(**members) for name, members in _DATA["entries"].items()}
ITU_NAMES: dict[str, str] = _DATA["itu_names"]
_ARTICLES = set(_DATA["articles"].split())
_IN_ENGLISH = {
    tuple(other.split()): english.split() for english, others in _DATA["words"].items() for other in others.split(",")
}
_LONGEST_PHRASE = max(map(len, _IN_ENGLISH))


class Word(NamedTuple):
    english: str
    start: int
    end: int


class Match(NamedTuple):
    """An entry that a header may name."""

    name: str
    is_sure: bool
    phrase: frozenset[str]  # the header's words that name it
    rank: int  # of the phrase; the greater the better

    @property
    def known_words(self) -> set[str]:
        return {*self.phrase, *TERMS[self.name].also.split()}


class Header:
    """The words of a header, a title or a cell, in English. `words_of` gives one that is shared."""

    def __init__(self, text: str) -> None:
        self._text = _CAMEL_CASE.sub(" ", spaced_units(unicodedata.normalize("NFC", text)))
        self._words = list(_split_words(self._text))
        self.words = frozenset(word.english for word in self._words)

    def units(self, wanted: str) -> set[str]:
        """The units that it names, of the same kind as `wanted`."""
        return {unit for word in self._words if (unit := self._unit(word, wanted))}

    @cached_property
    def matches(self) -> dict[str, Match]:
        """For each entry that it may name, its longest phrase."""
        return {name: match for name in TERMS if (match := self._best_match(name))}

    @cached_property
    def sure_entries(self) -> set[str]:
        return {name for name, match in self.matches.items() if match.is_sure}

    def unknown(self, known: Collection[str], unit: str = "") -> list[str]:
        """The stretches of its text that are neither known words nor units of the given kind."""
        stretches = []
        for is_known, run in groupby(self._words, lambda word: word.english in known or bool(self._unit(word, unit))):
            if not is_known:
                words = list(run)
                end = words[-1].end + self._text.startswith(".", words[-1].end)
                stretches.append(" ".join(self._text[words[0].start : end].split()))
        return stretches

    def coverage(self, match: Match, unit: str = "") -> float:
        """The share of its words that a match accounts for."""
        others = [word for word in self._words if word.english not in match.known_words and not self._unit(word, unit)]
        return len(match.phrase) / (len(match.phrase) + len(others))

    def _unit(self, word: Word, wanted: str) -> str | None:
        unit = unit_named(self._text[word.start : word.end]) or unit_named(word.english)
        if unit == "ft" and unit not in units_in(self._text, wanted):  # the foot of the mast
            return None
        return unit if unit in units_like(wanted) else None

    def _best_match(self, name: str) -> Match | None:
        terms, found = TERMS[name], []
        if self.words.intersection(terms.never.split()):
            return None
        for is_sure, phrases in ((True, terms.sure), (False, terms.maybe)):
            for rank, phrase in enumerate(phrases):
                hits = [next((each for each in word.split("|") if each in self.words), "") for word in phrase.split()]
                if all(hits):
                    found.append(Match(name, is_sure, frozenset(hits), -rank))
        return max(found, key=lambda match: (len(match.phrase), match.is_sure, match.rank), default=None)


words_of = lru_cache(maxsize=4096)(Header)


def not_understood(stretches: list[str]) -> list[Text]:
    """The doubt about the stretches of a header; none if there are none."""
    shown = [quoted(stretch, 40) for stretch in dict.fromkeys(stretches)]
    doubt = Plural("{words} is not understood", "{words} are not understood", len(shown), words=all_of(shown))
    return [doubt] if shown else []


def _split_words(text: str) -> Iterator[Word]:
    tokens = [token for token in _TOKEN.finditer(text[:_LONGEST_HEADER]) if token[1]]
    plain = [_SIGNS.get(token[0]) or _plain_word(token[0]) for token in tokens]
    at = 0
    while at < len(tokens):
        sizes = range(min(_LONGEST_PHRASE, len(tokens) - at), 1, -1)
        size = next((size for size in sizes if tuple(plain[at : at + size]) in _IN_ENGLISH), 1)
        is_article = size == 1 and plain[at] in _ARTICLES and at + 1 < len(tokens)
        if not is_article:
            for english in _IN_ENGLISH.get(tuple(plain[at : at + size]), [plain[at]]):
                yield Word(english, tokens[at].start(), tokens[at + size - 1].end())
        at += size
    if len(text) > _LONGEST_HEADER:
        yield Word("...", _LONGEST_HEADER, len(text))


def _plain_word(word: str) -> str:
    """In small letters and without accents. A word in another alphabet stays a word."""
    letters = unicodedata.normalize("NFKD", word.casefold().replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
