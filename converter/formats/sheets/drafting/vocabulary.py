"""What a header's words say, by headers.toml; and which of them are not understood."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from converter.model.finding import listed
from converter.model.messages import quoted
from converter.typed.units import spaced_units, unit_named, units_in, units_like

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


class Header:
    def __init__(self, text: str) -> None:
        self._text = _CAMEL_CASE.sub(" ", spaced_units(unicodedata.normalize("NFC", text)))
        self._words = list(_words(self._text))
        self.words = frozenset(word.english for word in self._words)

    def units(self, wanted: str) -> set[str]:
        """Those that it names, of the kind of the unit `wanted`."""
        return {unit for word in self._words if (unit := self._unit(word, wanted))}

    def matches(self) -> list[Match]:
        """For each entry that it may name, its longest phrase."""
        found = (max(self._matches(name), key=_fullest, default=None) for name in TERMS)
        return [match for match in found if match]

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
        known = known_words(match)
        others = [word for word in self._words if word.english not in known and not self._unit(word, unit)]
        return len(match.phrase) / (len(match.phrase) + len(others))

    def _unit(self, word: Word, wanted: str) -> str | None:
        unit = unit_named(self._text[word.start : word.end]) or unit_named(word.english)
        if unit == "ft" and unit not in units_in(self._text, wanted):  # the foot of the mast
            return None
        return unit if unit in units_like(wanted) else None

    def _matches(self, name: str) -> Iterator[Match]:
        terms = TERMS[name]
        if self.words.intersection(terms.never.split()):
            return
        for is_sure, phrases in ((True, terms.sure), (False, terms.maybe)):
            for rank, phrase in enumerate(phrases):
                hits = [next((each for each in word.split("|") if each in self.words), "") for word in phrase.split()]
                if all(hits):
                    yield Match(name, is_sure, frozenset(hits), -rank)


words_of = lru_cache(maxsize=4096)(Header)


def known_words(match: Match) -> set[str]:
    return {*match.phrase, *TERMS[match.name].also.split()}


def not_understood(stretches: list[str]) -> list[str]:
    """The doubt about the stretches of a header; none if there are none."""
    shown = [quoted(stretch, 40) for stretch in dict.fromkeys(stretches)]
    return [f"{listed(shown, 'and')} {'is' if len(shown) == 1 else 'are'} not understood"] if shown else []


def _fullest(match: Match) -> tuple[int, bool, int]:
    return len(match.phrase), match.is_sure, match.rank


def _words(text: str) -> Iterator[Word]:
    tokens = [token for token in _TOKEN.finditer(text[:_LONGEST_HEADER]) if token[1]]
    plain = [_SIGNS.get(token[0]) or _plain(token[0]) for token in tokens]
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


def _plain(word: str) -> str:
    """In small letters and without accents. A word in another alphabet stays a word."""
    letters = unicodedata.normalize("NFKD", word.casefold().replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
