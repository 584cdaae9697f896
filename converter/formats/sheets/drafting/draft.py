"""From a list to its draft: guesses as entries, doubts as comments, and the keys that are still needed.

Entries are data, written by `_toml`. All prose goes through `_comment`, so that no translation can break the map.
"""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import column_of
from converter.formats.sheets.drafting.choice import propose
from converter.formats.sheets.drafting.columns import JOINED_IDENTIFIER, Multiplexes
from converter.formats.sheets.drafting.guesses import Guess, Trial
from converter.formats.sheets.drafting.vocabulary import words_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Cell, Sheet, cell_label, is_empty
from converter.formats.sheets.map_file import VERSION
from converter.formats.sheets.notices.rows import first_of_numbered_headers
from converter.formats.sheets.notices.tables import HeaderScorer, SheetTable, find_tables
from converter.formats.sheets.reader import read_grid
from converter.model.errors import ReadError
from converter.model.messages import Message, Text, labelled, with_commas
from converter.model.names import HEAD
from converter.model.suggestions import Suggestion
from converter.spec.keys import Key
from converter.spec.notice_types import SECTIONS, SectionSpec
from converter.spec.skeleton import fixed_keys, need_of, offered_keys
from converter.typed.numbers import number_meanings

_WIDTH = 110
_KNOWN_WEIGHT = 5  # a row of stations has texts too, but hardly one that names a key
_DERIVED_FROM = {"t_ant_dir": {"ANT_DIAGR_H", "ANT_DIAGR_V"}, "t_eff_hgtmax": {"ANT_HGT"}}
_FROM_TERRAIN = ("t_site_alt", "t_eff_hgtmax")  # a constant for one of these would be wrong for nearly every row
_HEADINGS = {  # by presence
    "X": Message("Still needed: fill in what is the same for all rows, or name a column above."),
    "+": Message("Needed where they apply: fill in what is the same for all rows, or name a column above."),
}
_HOW_TO_GIVE: dict[str, Text] = {
    **dict.fromkeys((*_FROM_TERRAIN, "ANT_HGT"), Suggestion("--terrain calculates it.")),
    "t_long": Message(
        'On a national grid, position = { x = "E", y = "N", crs = "EPSG:..." } under [columns] gives the site; '
        "for a grid reference in one cell, write column in place of x and y."
    ),
    "t_adm_ref_id": Message(
        "With several rows, build it under [columns], as in {{ {entry} }}.", entry=JOINED_IDENTIFIER
    ),
}
_HOW_TO_FILTER = Message(
    'Every row is read. To read only some, add [keep] here, and below it a line such as Status = ["on air"].'
)


class DraftedMap(NamedTuple):
    text: str
    sure: int  # how many entries are active
    doubtful: int  # and how many are commented out
    needed: list[str]  # the required keys and sections that it does not give
    guesses: list[Guess]
    each: list[str]  # the multiplexes of a row, which the entries with {each} need
    trial: Trial  # of the main table


class FoundTables(NamedTuple):
    tables: list[SheetTable]  # all that one map will read, the main one first
    sheets: list[str]  # those that have its header, or most of it
    other_sheets: list[str]


def draft_map(reading: Reading, spec: SectionSpec, article: int | None) -> DraftedMap:
    return draft_from(read_list(reading), reading, spec, article)


def read_list(reading: Reading) -> list[Sheet]:
    """Read the sheets of a list before there is a map to name its headers."""
    return read_grid(reading, _score)


def draft_from(sheets: list[Sheet], reading: Reading, spec: SectionSpec, article: int | None) -> DraftedMap:
    survey = _survey_sheets(sheets, reading)
    trial, *others = (Trial(reading, table, spec) for table in survey.tables)
    guesses, multiplexes, named, given_by_name, qualifying = propose(trial, others, article)
    sure = [guess for guess in guesses if not guess.doubts]
    given = given_by_name | {name for guess in sure for name in guess.gives()}
    proposed = {name for guess in guesses for name in guess.gives()}
    # Nothing is derived from a table that stays commented out, so `derive` can wait for it. But it must not
    # overrule a column that says the same, and is only commented out.
    derivable = (key for key, tables in _DERIVED_FROM.items() if tables & (given | proposed))
    derive = [key for key in derivable if key not in given | proposed]
    used = {*named, *qualifying, *(index for guess in sure for index in guess.indexes)}
    unused = [text for at, text in enumerate(trial.table.headers) if text and at not in used]
    fixed, constants, lacking = fixed_keys(spec, article), [], []
    for section in (SECTIONS[HEAD], spec):
        for key in offered_keys(section, article):
            if {key.name, key.usual_name} & {*given, *derive}:
                continue
            if key.usual_name in fixed:
                constants.append(f"{key.usual_name} = {_toml(key.codes[0])}")
            else:
                lacking.append((section, key))
    lines = [
        *_comment(Message("A draft for {type} notices. Check each entry against the sample above it.", type=spec.name)),
        *_comment(Message("What is uncertain is commented out, with the reason: remove its # if it is right.")),
        *_write_top(survey, multiplexes, derive, unused),
        *["", "[columns]", *(line for guess in guesses for line in _write_entry(guess))],
        *_write_unread_run(trial, {*named, *(at for guess in guesses for at in guess.indexes)}),
        *["", "[constants]", *constants],
        *_write_needs(lacking, spec, given, proposed, article),
        *["", *_comment(_HOW_TO_FILTER)],
    ]
    needed = [key.usual_name for section, key in lacking if section.presence_of(key, article) == "X"]
    needed += [name for name in spec.with_presence("X", article) if name in spec.sections and name not in given]
    text = "\n".join(lines) + "\n"
    return DraftedMap(text, len(sure), len(guesses) - len(sure), needed, guesses, multiplexes.names, trial)


def _survey_sheets(sheets: list[Sheet], reading: Reading) -> FoundTables:
    filled = {sheet: [row for row in sheet.rows if not is_empty(row)] for sheet in sheets}
    headers = {sheet: max(rows[:HEADER_SEARCH], key=_score) for sheet, rows in filled.items() if rows}
    best = max(headers, key=lambda sheet: (not sheet.is_hidden, _score(headers[sheet]), len(sheet.rows)), default=None)
    quiet = Reading(reading.source, reading.options._replace(carry_on=True))
    tables = find_tables(best, HeaderScorer(map(cell_label, headers[best])), quiet) if best else None
    if best is None or not tables or not any(table.rows for table in tables):
        raise ReadError(labelled(reading.source.name, Message("there is no table with a header and rows below it")))
    own = _header_texts(headers[best])
    alike = [sheet.name for sheet, header in headers.items() if 2 * len(_header_texts(header) & own) >= len(own)]
    others = [sheet.name for sheet in headers if sheet.name not in alike]
    main = max(tables, key=lambda table: len(table.rows))
    for sheet, header in headers.items():
        if sheet is not best and sheet.name in alike:
            tables += find_tables(sheet, HeaderScorer(map(cell_label, header)), quiet) or []
    return FoundTables([main, *(table for table in tables if table.rows and table is not main)], alike, others)


def _score(cells: list[Cell]) -> int:
    """How much a row looks like a header."""
    return sum(_KNOWN_WEIGHT if words_of(text).matches or column_of(text) else 1 for text in _header_texts(cells))


def _header_texts(cells: list[Cell]) -> set[str]:
    texts = {cell.strip() for cell in cells if isinstance(cell, str) and len(cell) < 200}
    return {text for text in texts if re.search(r"[^\W\d]|^[°'′\"″]$", text)}


def _write_top(survey: FoundTables, multiplexes: Multiplexes, derive: list[str], unused: list[str]) -> Iterator[str]:
    yield f"version = {VERSION}"
    if survey.other_sheets:
        sheets = with_commas(survey.other_sheets)
        yield from _comment(Message("These sheets have other headers, and are left out: {sheets}", sheets=sheets))
        yield from _comment(Message("If one has more columns for the same stations, [[join]] adds them."))
        yield f"sheets = {_toml(survey.sheets)}"
    if multiplexes.names:
        about = Message("One notice for each of these that has a frequency in the row.")
        yield from _write_setting(about, f"each = {_toml(multiplexes.names)}", multiplexes.doubts)
    if derive:
        yield from _comment(Message("These follow from the 36-column tables, where an entry below reads those."))
        yield f"derive = {_toml(derive)}"
    if unused:
        yield from _comment(Message("Columns that are not read, unless an entry below names them."))
        yield "ignore = ["
        line = " "
        for header in map(_toml, dict.fromkeys(unused)):
            if len(line) + len(header) > _WIDTH and line.strip():
                yield line
                line = " "
            line += f" {header},"
        yield from (line, "]")


def _write_entry(guess: Guess) -> Iterator[str]:
    value = guess.members["column"] if list(guess.members) == ["column"] else guess.members
    return _write_setting(guess.result.sample, f"{guess.name} = {_toml(value)}", guess.doubts)


def _write_setting(about: Text, line: str, doubts: list[Text]) -> Iterator[str]:
    yield from _comment(about)
    for doubt in doubts:
        yield from _comment(Message("Uncertain: {doubt}.", doubt=doubt))
    yield f"# {line}" if doubts else line


def _write_unread_run(trial: Trial, proposed: set[int]) -> Iterator[str]:
    others = (index for index in range(len(trial.table.headers)) if index not in proposed)
    of_numbers = (index for index in others if trial.texts(index) and all(map(number_meanings, trial.texts(index))))
    if first := first_of_numbered_headers(trial.table.headers[index] for index in of_numbers):
        note = Message(
            "The columns from {header} on are not read. If they are a diagram or effective heights, they need "
            "one column for each azimuth 0, 10 ... 350, with that number in its header; then draft again.",
            header=_toml(first),
        )
        yield from _comment(note)


def _write_needs(
    lacking: list[tuple[SectionSpec, Key]], spec: SectionSpec, given: set[str], proposed: set[str], article: int | None
) -> Iterator[str]:
    how_to_give = _HOW_TO_GIVE | dict.fromkeys(proposed, Message("An entry that is commented out above may give it."))
    for presence, heading in _HEADINGS.items():
        yield from ("", *_comment(heading))
        for section, key in lacking:
            if section.presence_of(key, article) != presence:
                continue
            if key.name in _FROM_TERRAIN:
                yield from _comment(labelled(key.usual_name, key.about), how_to_give[key.name])
                continue
            allowed = Message("Allowed: {allowed}.", allowed=key.allowed())
            need = "" if presence == "X" else need_of(section, key, article)
            yield from _comment(key.about, allowed, need, how_to_give.get(key.name, ""))
            yield f'# {key.usual_name} = ""'
        for name, part in spec.sections.items():
            if name not in given and spec.presence_of(part, article) == presence:
                need = need_of(spec, part, article)
                yield from _comment(labelled(f"<{name}>", part.about), need, how_to_give.get(name, ""))


def _comment(*sentences: Text) -> list[str]:
    """Render sentences as the lines of one comment. TOML would end it at a line break, and refuses control codes."""
    text = " ".join(filter(None, map(str, sentences)))
    printable = "".join(letter if letter.isprintable() or letter == "\N{NO-BREAK SPACE}" else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        members = (f"{_toml_name(name)} = {_toml(each)}" for name, each in value.items())
        return f"{{ {', '.join(members)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08X}" for letter in text)


def _toml_name(name: str) -> str:
    return name if re.fullmatch(r"[a-z]+", name) else _toml(name)
