"""The draft itself: guesses as entries, doubts as comments, and the keys that are still needed."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import column_of
from converter.formats.sheets.drafting.choice import keys_of, named_columns, propose
from converter.formats.sheets.drafting.columns import Multiplexes
from converter.formats.sheets.drafting.guesses import Guess, Trial
from converter.formats.sheets.drafting.vocabulary import words_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, Sheet, is_empty
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.maps.model import VERSION
from converter.formats.sheets.notices.rows import first_of_numbered_headers
from converter.formats.sheets.notices.tables import HeaderScorer, SheetTable, find_tables
from converter.formats.sheets.reader import read_grid
from converter.model.errors import ReadError
from converter.model.names import HEAD
from converter.spec.keys import Key
from converter.spec.notice_types import SECTIONS, SectionSpec
from converter.spec.skeleton import fixed_keys, need_of, offered_keys
from converter.typed.numbers import number_meanings

_WIDTH = 110
_DERIVED_FROM = {"t_ant_dir": {"ANT_DIAGR_H", "ANT_DIAGR_V"}, "t_eff_hgtmax": {"ANT_HGT"}}
_FROM_TERRAIN = ("t_site_alt", "t_eff_hgtmax")  # a constant for one of these would be wrong for nearly every row
_PROPOSED = "An entry that is commented out above may give it."
_WAYS = {
    **dict.fromkeys((*_FROM_TERRAIN, "ANT_HGT"), "--terrain calculates it."),
    "t_long": 'On a national grid, position = { x = "E", y = "N", crs = "EPSG:..." } under [columns] gives the site; '
    "for a grid reference in one cell, write column in place of x and y.",
    "t_adm_ref_id": 'With several rows, build it under [columns], as in { text = "{One header}-{Another}" }.',
}
_HOW_TO_FILTER = (
    'Every row is read. To read only some, add [keep] here, and below it a line such as Status = ["on air"].'
)


class Survey(NamedTuple):
    table: SheetTable
    other_tables: list[SheetTable]  # that the same map will read
    sheets: list[str]  # those that have its header, or most of it
    other_sheets: list[str]


class DraftedMap(NamedTuple):
    text: str
    sure: int
    doubtful: int
    needed: list[str]  # the required keys and sections that it does not give


def draft_map(reading: Reading, spec: SectionSpec, article: int | None) -> DraftedMap:
    found = survey(reading)
    named = named_columns(found.table)
    trial, *others = (Trial(reading, table, spec) for table in (found.table, *found.other_tables))
    guesses, multiplexes, qualifying = propose(trial, others, article)
    sure = [guess for guess in guesses if not guess.doubts]
    given = keys_of(named) | {name for guess in sure for name in guess.gives()}
    proposed = {name for guess in guesses for name in guess.gives()}
    # Nothing is derived from a table that stays commented out, so `derive` can wait for it. But it must not
    # overrule a column that says the same, and is only commented out.
    derivable = (key for key, tables in _DERIVED_FROM.items() if tables & (given | proposed))
    derive = [key for key in derivable if key not in given | proposed]
    used = {*named, *qualifying, *(index for guess in sure for index in guess.indexes)}
    unused = [text for at, text in enumerate(found.table.headers) if text and at not in used]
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
        *_comment("What is uncertain is commented out, with the reason: remove its # if it is right."),
        *_top(found, multiplexes, derive, unused),
        *["", "[columns]", *(line for guess in guesses for line in _entry(guess))],
        *_about_an_unread_run(trial, {*named, *(at for guess in guesses for at in guess.indexes)}),
        *["", "[constants]", *(f"{key.usual_name} = {_toml(key.codes[0])}" for key in fixed)],
        *_needs([(section, key) for section, key in lacking if key not in fixed], spec, given, proposed, article),
        *["", *_comment(_HOW_TO_FILTER)],
    ]
    needed = [key.usual_name for each, key in lacking if key not in fixed and each.presence_of(key, article) == "X"]
    needed += [name for name in spec.with_presence("X", article) if name in spec.sections and name not in given]
    return DraftedMap("\n".join(lines) + "\n", len(sure), len(guesses) - len(sure), needed)


def _top(found: Survey, multiplexes: Multiplexes, derive: list[str], unused: list[str]) -> Iterator[str]:
    yield f"version = {VERSION}"
    if found.other_sheets:
        yield from _comment(f"These sheets have other headers, and are left out: {', '.join(found.other_sheets)}")
        yield from _comment("If one has more columns for the same stations, [[join]] adds them.")
        yield f"sheets = {_toml(found.sheets)}"
    if multiplexes.names:
        about = "One notice for each of these that has a frequency in the row."
        yield from _setting(about, f"each = {_toml(multiplexes.names)}", multiplexes.doubts)
    if derive:
        yield from (
            "# These follow from the 36-column tables, where an entry below reads those.",
            f"derive = {_toml(derive)}",
        )
    if unused:
        yield from ("# Columns that are not read, unless an entry below names them.", "ignore = [")
        line = " "
        for header in map(_toml, dict.fromkeys(unused)):
            if len(line) + len(header) > _WIDTH and line.strip():
                yield line
                line = " "
            line += f" {header},"
        yield from (line, "]")


def _about_an_unread_run(trial: Trial, proposed: set[int]) -> list[str]:
    others = (index for index in range(len(trial.table.headers)) if index not in proposed)
    of_numbers = (index for index in others if trial.texts(index) and all(map(number_meanings, trial.texts(index))))
    first = first_of_numbered_headers(trial.table.headers[index] for index in of_numbers)
    if first is None:
        return []
    return _comment(
        f"The columns from {_toml(first)} on are not read. If they are a diagram or effective heights, they need "
        "one column for each azimuth 0, 10 ... 350, with that number in its header; then draft again."
    )


def _entry(guess: Guess) -> list[str]:
    value = guess.members["column"] if list(guess.members) == ["column"] else guess.members
    return _setting(guess.result.sample, f"{guess.name} = {_toml(value)}", guess.doubts)


def _setting(about: str, line: str, doubts: list[str]) -> list[str]:
    if not doubts:
        return [*_comment(about), line]
    return [*_comment(about), *(text for doubt in doubts for text in _comment(f"Uncertain: {doubt}.")), f"# {line}"]


def _needs(
    lacking: list[tuple[SectionSpec, Key]], spec: SectionSpec, given: set[str], proposed: set[str], article: int | None
) -> Iterator[str]:
    for presence, title in (("X", "Still needed"), ("+", "Needed where they apply")):
        yield from ("", f"# {title}: fill in what is the same for all rows, or name a column above.")
        for section, key in lacking:
            if section.presence_of(key, article) != presence:
                continue
            need = "" if presence == "X" else f" {_sentence(str(need_of(section, key, article)))}"
            way = _PROPOSED if key.name in proposed else _WAYS.get(key.name, "")
            if key.name in _FROM_TERRAIN:
                yield from _comment(f"{key.usual_name}: {key.about} {way}")
            else:
                yield from _comment(f"{key.about} Allowed: {key.allowed()}.{need} {way}")
                yield f'# {key.usual_name} = ""'
        for name, part in spec.sections.items():
            if name not in given and spec.presence_of(part, article) == presence:
                way = _PROPOSED if name in proposed else _WAYS.get(name, "")
                yield from _comment(f"<{name}>: {part.about} {_sentence(str(need_of(spec, part, article)))} {way}")


def _sentence(need: str) -> str:
    """`need` is "required if ...", or how to choose: "if ..., give ..."."""
    return f"It is {need}." if need.startswith("required") else f"{need[0].upper()}{need[1:]}."


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)]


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


_KNOWN_WEIGHT = 5  # a row of stations has texts too, but hardly one that names a key


def survey(reading: Reading) -> Survey:
    sheets = [sheet for sheet in read_grid(reading, _score) if not all(map(is_empty, sheet.rows))]
    headers = {sheet: max(_top_rows(sheet), key=_score) for sheet in sheets}
    best = max(sheets, key=lambda sheet: (not sheet.is_hidden, _score(headers[sheet]), len(sheet.rows)), default=None)
    quiet = Reading(reading.source, reading.options._replace(carry_on=True))
    tables = find_tables(best, HeaderScorer(map(cell_label, headers[best])), quiet) if best else None
    if best is None or not tables or not any(table.rows for table in tables):
        raise ReadError(f"{reading.source.name}: there is no table with a header and rows below it")
    own = _texts(headers[best])
    alike = [sheet.name for sheet in sheets if 2 * len(_texts(headers[sheet]) & own) >= len(own)]
    others = [sheet.name for sheet in sheets if sheet.name not in alike]
    table = max(tables, key=lambda table: len(table.rows))
    for sheet in sheets:
        if sheet is not best and sheet.name in alike:
            tables += find_tables(sheet, HeaderScorer(map(cell_label, headers[sheet])), quiet) or []
    return Survey(table, [other for other in tables if other.rows and other is not table], alike, others)


def _top_rows(sheet: Sheet) -> list[list[Cell]]:
    return [row for row in sheet.rows if not is_empty(row)][:HEADER_SEARCH]


def _texts(cells: list[Cell]) -> set[str]:
    texts = {cell.strip() for cell in cells if isinstance(cell, str) and len(cell) < 200}
    return {text for text in texts if re.search(r"[^\W\d]|^[°'′\"″]$", text)}


def _score(cells: list[Cell]) -> int:
    return sum(_KNOWN_WEIGHT if words_of(text).matches() or column_of(text) else 1 for text in _texts(cells))
