"""What a header's words say it holds, by headers.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

_DATA = tomllib.loads(Path(__file__).with_name("headers.toml").read_text(encoding="utf-8"))
_FILLERS = set(_DATA.pop("fillers").split())
WORDS = {name: set(words.split()) for name, words in _DATA.pop("words").items()}


class Meaning(NamedTuple):
    name: str  # of an entry
    is_sure: bool
    coverage: float  # the share of the header's words that the phrase accounts for
    rank: int  # of the phrase; the greater the better


def words_of(header: str) -> list[str]:
    text = unicodedata.normalize("NFKD", header[:200].replace("ł", "l")).replace("’", "'")
    text = re.sub(r"\b([A-Za-z])\.([A-Za-z])\.([A-Za-z])\b", r"\1\2\3", text)  # e.r.p.
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text.encode("ascii", "ignore").decode())
    return re.findall(r"[a-z]+[0-9]*|[0-9]+", text.lower())


def translations(name: str) -> dict[str, Any]:
    return dict(_DATA.get(name, {}).get("values", {}))


@lru_cache(maxsize=4096)
def meanings(header: str) -> list[Meaning]:
    """For each entry that the header may name, its best phrase."""
    words = set(words_of(header))
    found = (max(_matches(name, words), key=attrgetter("coverage", "is_sure", "rank"), default=None) for name in _DATA)
    return [meaning for meaning in found if meaning]


def _matches(name: str, words: set[str]) -> Iterator[Meaning]:
    entry = _DATA[name]
    if words.intersection(entry.get("never", "").split()):
        return
    for kind in ("sure", "maybe"):
        for rank, phrase in enumerate(entry.get(kind, [])):
            hits = [words.intersection(choice.split("|")) for choice in phrase.split()]
            if all(hits):
                named = set().union(*hits)
                yield Meaning(name, kind == "sure", len(named) / len(named | words - _FILLERS), -rank)
