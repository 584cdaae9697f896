"""The draft itself: guesses as entries, doubts as comments, and the keys that are still needed."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import column_of
from converter.formats.sheets.drafting.columns import column_guesses
from converter.formats.sheets.drafting.guesses import Guess, chosen, for_each
from converter.formats.sheets.drafting.patterns import pattern_guesses
from converter.formats.sheets.drafting.positions import position_guesses
from converter.formats.sheets.drafting.survey import Survey, survey
from converter.formats.sheets.drafting.trial import Trial
from converter.formats.sheets.maps.model import VERSION
from converter.model.names import HEAD, NOTICE
from converter.spec.keys import Key
from converter.spec.notice_types import SECTIONS, SectionSpec
from converter.spec.skeleton import fixed_keys, need_of, offered_keys

_WIDTH = 110
_DERIVED_FROM = {"t_ant_dir": {"ANT_DIAGR_H", "ANT_DIAGR_V"}, "t_eff_hgtmax": {"ANT_HGT"}}


class DraftedMap(NamedTuple):
    text: str
    sure: int
    doubtful: int
    needed: list[str]  # the required keys and sections that it does not give


def draft_map(reading: Reading, spec: SectionSpec, article: int | None) -> DraftedMap:
    found = survey(reading)
    trial = Trial(reading, found.table, spec)
    named = {index: column for index, column in enumerate(map(column_of, found.table.headers)) if column}
    given = {column.key if column.section in (HEAD, NOTICE) else column.section for column in named.values()}
    each, guesses = _guesses(trial, set(named), given)
    sure = [guess for guess in guesses if not guess.doubt]
    given |= {name for guess in sure for name in guess.gives()}
    derive = [key for key, tables in _DERIVED_FROM.items() if key not in given and tables & given]
    used = {*named, *(index for guess in sure for index in guess.indexes)}
    lacking = [
        (section, key)
        for section in (SECTIONS[HEAD], spec)
        for key in offered_keys(section, article)
        if not {key.name, key.usual_name} & {*given, *derive}
    ]
    by_type = fixed_keys(spec, article)
    fixed = [key for _, key in lacking if key.usual_name in by_type]
    lines = [
        *_comment(f"A draft for {spec.name} notices. Check each entry against the sample above it."),
        *_comment("What is uncertain is commented out: remove its # if it is right."),
        *_top(found, each, derive, [text for at, text in enumerate(found.table.headers) if text and at not in used]),
        *["", "[columns]", *(line for guess in guesses for line in _entry(guess))],
        *["", "[constants]", *(f"{key.usual_name} = {_toml(key.codes[0])}" for key in fixed)],
        *_needs([(section, key) for section, key in lacking if key not in fixed], spec, given, article),
    ]
    needed = [key.usual_name for each, key in lacking if key not in fixed and each.presence_of(key, article) == "X"]
    needed += [name for name in spec.with_presence("X", article) if name in spec.sections and name not in given]
    return DraftedMap("\n".join(lines) + "\n", len(sure), len(guesses) - len(sure), needed)


def _guesses(trial: Trial, named: set[int], given: set[str]) -> tuple[list[str], list[Guess]]:
    """`named` are the columns that name their key themselves, and `given` those keys."""
    patterns = list(pattern_guesses(trial))
    free = set(range(len(trial.table.headers))) - {index for guess in patterns for index in guess.indexes}
    single = [guess for index in sorted(free) for guess in column_guesses(trial, index)]
    guesses = [
        guess
        for guess in (*single, *position_guesses(trial), *patterns)
        if named.isdisjoint(guess.indexes) and given.isdisjoint(guess.gives())
    ]
    each, guesses = for_each(guesses, trial)
    order = list(trial.spec.members())
    return each, sorted(chosen(guesses), key=lambda guess: order.index(guess.gives()[0]))


def _top(found: Survey, each: list[str], derive: list[str], unused: list[str]) -> Iterator[str]:
    yield f"version = {VERSION}"
    if found.other_sheets:
        yield from _comment(f"These sheets have other headers, and are left out: {', '.join(found.other_sheets)}")
        yield f"sheets = {_toml(found.sheets)}"
    if each:
        yield from ("# One notice for each of these that has a frequency in the row.", f"each = {_toml(each)}")
    if derive:
        yield from ("# These follow from the 36-column tables.", f"derive = {_toml(derive)}")
    if unused:
        yield from ("# Columns that are not read, unless an entry below names them.", "ignore = [")
        line = " "
        for header in map(_toml, dict.fromkeys(unused)):
            if len(line) + len(header) > _WIDTH and line.strip():
                yield line
                line = " "
            line += f" {header},"
        yield from (line, "]")


def _entry(guess: Guess) -> Iterator[str]:
    yield from _comment(guess.sample + (f" (uncertain: {guess.doubt})" if guess.doubt else ""))
    value = guess.members["column"] if list(guess.members) == ["column"] else guess.members
    yield f"{'# ' if guess.doubt else ''}{guess.name} = {_toml(value)}"


def _needs(
    lacking: list[tuple[SectionSpec, Key]], spec: SectionSpec, given: set[str], article: int | None
) -> Iterator[str]:
    for presence, title in (("X", "Still needed"), ("+", "Needed where they apply")):
        yield from ("", f"# {title}: fill in what is the same for all rows, or name a column above.")
        for section, key in lacking:
            if section.presence_of(key, article) == presence:
                need = "" if presence == "X" else f" It is {need_of(section, key, article)}."
                yield from (*_comment(f"{key.about} Allowed: {key.allowed()}.{need}"), f'# {key.usual_name} = ""')
        for name, part in spec.sections.items():
            if name not in given and spec.presence_of(part, article) == presence:
                way = " --terrain calculates them, with t_eff_hgtmax and t_site_alt." * (name == "ANT_HGT")
                yield from _comment(f"<{name}>: {part.about.rstrip('.')}. It is {need_of(spec, part, article)}.{way}")


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH, break_on_hyphens=False)]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        names = (name if re.fullmatch(r"[a-z]+", name) else _toml(name) for name in value)
        return (
            "{ " + ", ".join(f"{name} = {_toml(each)}" for name, each in zip(names, value.values(), strict=True)) + " }"
        )
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08X}" for letter in text)
