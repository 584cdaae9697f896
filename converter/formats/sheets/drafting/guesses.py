"""A guess at one entry of a map, and its trial on some of a table's rows with the reader that will later read them."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column
from converter.formats.sheets.drafting.vocabulary import Header, Match, not_understood, words_of
from converter.formats.sheets.grid.cells import Cell, cell_label, is_blank
from converter.formats.sheets.map_file import SheetMap, Variant, parse_entry
from converter.formats.sheets.notices.bindings import Binding, bind_entry
from converter.formats.sheets.notices.rows import RowReader, RowValues
from converter.formats.sheets.notices.tables import MAP_FILE, Row, SheetTable
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind, is_coordinate, is_date, is_number, is_time
from converter.model.messages import Message, Text, all_of, labelled, quoted, sentences, with_commas
from converter.model.names import NOTICE, TABLES
from converter.model.places import place_name
from converter.model.suggestions import Suggestion
from converter.spec.keys import Key, known_key
from converter.spec.notice_types import SectionSpec, key_in_type
from converter.spec.tables import symbols
from converter.typed.numbers import units_in

Members = dict[str, Any]  # of an entry, such as {"column": "ERP", "unit": "kW"}

WORTH_SHOWING, _SURE = 0.3, 0.8  # shares of cells that give a valid value
# Entries that give the same keys as others, which are plainer.
COMBINED_ENTRIES = {
    "position": ("t_long", "t_lat"),
    "power": ("t_erp_h_dbw", "t_erp_v_dbw"),
    "diagram": ("ANT_DIAGR_H", "ANT_DIAGR_V"),
}
_KEY_OF_CELLS = {"power": "t_erp_h_dbw", "diagram": "t_attn", **TABLES}  # for the entries that are no keys
_ROWS_TRIED = 200
_CELLS_SHOWN = 3  # of a pattern's 36


class TrialResult(NamedTuple):
    share: float  # of the filled rows, those that give a valid value
    sample: Text  # a cell, and what it becomes
    problem: Text  # with the first row that gives none
    values: dict[int, list[str]]  # the valid ones, by the number of their row


@dataclass(eq=False)
class Guess:
    """It is active only while nothing has raised a doubt about it."""

    name: str
    members: Members
    indexes: tuple[int, ...]  # of its columns
    result: TrialResult
    doubts: list[Text] = field(default_factory=list)  # why it is commented out
    is_understood: bool = False  # its header is, in every word
    merit: tuple[float, ...] = ()  # to rank rivals by; the greater the better

    def gives(self) -> tuple[str, ...]:
        """The keys or sections that its entry fills."""
        return COMBINED_ENTRIES.get(self.name, (self.name,))

    def doubt(self, *reasons: Text) -> None:
        self.doubts += [reason for reason in reasons if reason not in self.doubts]

    def absorb(self, other: "Guess") -> None:
        """Make it read the cells of another guess too, which differs only in its translations and its rounding."""
        if values := self.members.get("values", {}) | other.members.get("values", {}):
            self.members["values"] = values
        if other.members.get("round"):
            self.members["round"] = True

    def judge_header(self, header: Header, match: Match, unit: str = "") -> None:
        """Doubt it unless the header names it for certain, and says nothing else."""
        unknown = header.unknown(match.known_words, unit)
        self.is_understood = match.is_sure and not unknown
        self.merit = (not unknown, match.is_sure, header.coverage(match, unit), match.rank)
        if not self.is_understood:
            self.doubts[:0] = not_understood(unknown) or [Message("the header may mean something else")]


class Trial:
    """One table of a list, on which entries are tried for one notice type."""

    def __init__(self, reading: Reading, table: SheetTable, spec: SectionSpec) -> None:
        self.table, self.spec = table, spec
        self.rows = table.rows[:: math.ceil(len(table.rows) / _ROWS_TRIED)]
        self._reading = Reading(reading.source, reading.options)  # which reports nothing
        self._texts: dict[int, set[str]] = {}

    def header(self, index: int) -> str:
        """The text by which a map names that column and no other."""
        text = self.table.headers[index]
        alike = self.table.find(text)
        return f"{text}#{alike.index(index) + 1}" if len(alike) > 1 else text

    def title(self, index: int) -> str:
        """All that stands above a column's cells: the header of its group, its own, and its unit."""
        group, own = self.table.group(index), self.table.title(index)
        of_group, of_own = words_of(group).sure_entries, words_of(own).sure_entries
        if index not in self.table.groups and of_group and of_own and of_group.isdisjoint(of_own):
            return own  # each names an entry without the other, so the group has ended before this column
        return f"{group} {own}".strip()

    def words(self, index: int) -> Header:
        return words_of(self.title(index))

    def cells(self, index: int) -> list[Cell]:
        """A column's filled cells, in the rows that are tried."""
        return [row.cells[index] for row in self.rows if not is_blank(row.cells[index])]

    def texts(self, index: int) -> set[str]:
        """What a column shows, in all its rows: one W among a thousand E matters."""
        if index not in self._texts:
            self._texts[index] = {cell_label(row.cells[index]) for row in self.table.rows} - {""}
        return self._texts[index]

    def doubt_bare_cells(self, guess: Guess, wanted: str) -> None:
        """For columns whose headers name no unit. A cell that has its own is often the exception, as 500 W among kW."""
        texts = {text for index in guess.indexes for text in self.texts(index)}
        units = [units_in(text, wanted) for text in texts if re.search("[0-9]", text)]
        if any(units) and not all(units):
            doubt = Message(
                "only some cells say {units}; if the others are in another unit, convert all cells to one",
                units=all_of(sorted({unit for each in units for unit in each})),
            )
            guess.doubt(doubt)

    def best_guess(self, name: str, readings: Iterable[Members], indexes: Iterable[int]) -> Guess:
        """The first of the readings that give valid values for the most cells; doubted unless nearly all are valid."""
        tried = []
        for members in readings:
            tried.append(Guess(name, members, tuple(indexes), self.read(name, members)))
            if tried[-1].result.share == 1:
                break
        guess = max(tried, key=lambda each: each.result.share)
        share, problem = guess.result.share, guess.result.problem
        if not share:
            guess.doubt(problem or Message("the column is empty"))
        elif share < _SURE:
            guess.doubt(labelled(Message("only {share:.0%} of its cells give a valid value", share=share), problem))
        if mark := guess.members.get("decimal"):
            doubt: Text = Message('the cells do not show that "{mark}" is the decimal mark', mark=mark)
            other = "." if mark == "," else ","
            if self.read(name, guess.members | {"decimal": other}).share == share:
                advice = Suggestion(
                    'if "{mark}" is the decimal mark, write decimal = "{mark}"',
                    on_page=Message("you can choose the other one after Yes"),
                    mark=other,
                )
                doubt = sentences(doubt, advice)
            guess.doubt(doubt)
        return guess

    def read(self, name: str, members: Members) -> TrialResult:
        """Read the rows that are tried, as a map with just this entry would."""
        entries = list(bind_entry(self.table, parse_entry(name, members)))
        indexes = [index for entry in entries for index in entry.indexes]
        given = [(Column(NOTICE, "t_notice_type"), self.spec.name), (Column(NOTICE, "t_polar"), "V")]
        reader = RowReader(self._reading, self.table, Binding(entries), SheetMap(), Variant(constants=list(given)))
        filled = [row for row in self.rows if not all(is_blank(row.cells[index]) for index in indexes)]
        valid: list[tuple[Row, list[str]]] = []
        first_problem: Text = ""
        for row in filled:
            row_values = reader.read(row)
            if problem := self._find_problem(row_values):
                first_problem = first_problem or problem
            else:
                valid.append((row, [value for _, value in _lines_from_cells(row_values)]))
        if not valid:
            return TrialResult(0, self._quote_cells(filled[0], indexes) if filled else "", first_problem, {})
        row, values = next((each for each in valid if len(set(each[1])) > 1), valid[0])  # a flat diagram shows little
        sample = Message("{cells} becomes {values}", cells=self._quote_cells(row, indexes), values=_first_few(values))
        by_row = {row.number: values for row, values in valid}
        return TrialResult(len(valid) / len(filled), sample, first_problem, by_row)

    def _quote_cells(self, row: Row, indexes: Sequence[int]) -> Text:
        cells = [quoted(cell_label(row.cells[index]), 40) for index in indexes]
        return labelled(place_name(self.table.place(row, indexes[0])), _first_few(cells))

    def _find_problem(self, row_values: RowValues) -> Text:
        """Why a row gives no valid value; empty if it does."""
        if fault := row_values.worst_fault():
            return sentences(fault.problem, fault.advice)
        for name, value in _lines_from_cells(row_values):
            # A list may hold other types too, so a column of types is held to them all.
            key = key_in_type(name, None if name == "t_notice_type" else self.spec.name)
            if key and not _is_valid(key, value):
                return Message("{value} is not {allowed}", value=quoted(value, 40), allowed=key.allowed())
        return ""


def key_of_entry(name: str) -> Key | None:
    """The key whose kind and unit the cells of an entry have, or those of a column that a key heads."""
    return known_key(_KEY_OF_CELLS.get(name, name))


def with_decimals(*readings: Members) -> list[Members]:
    """The readings as they are, and then with each decimal mark."""
    return [*readings, *(members | {"decimal": mark} for members in readings for mark in ",.")]


def _is_valid(key: Key, value: str) -> bool:
    if key.codes:
        return value in key.codes
    if key.kind in NUMBERS:
        if not is_number(value) or (key.kind is Kind.INTEGER and "." in value):
            return False
        # An attenuation past the limit is still an attenuation, for the validator to report.
        return Decimal(value) >= 0 if key.name == "t_attn" else key.in_range(Decimal(value))
    if key.kind in COORDINATES:
        return is_coordinate(key.kind, value)
    if key.kind in SYMBOLS:
        return value in symbols()
    if key.kind is Kind.TIME:
        return bool(is_time(value))
    return key.kind is not Kind.DATE or is_date(value)


def _lines_from_cells(row_values: RowValues) -> Iterator[tuple[str, str]]:
    for lines in row_values.lines.values():
        yield from ((key, value) for key, value, index in lines if index != MAP_FILE)
    for keys, values, _ in row_values.tables.values():
        yield from zip(keys, values, strict=True)


def _first_few(items: list[str]) -> Text:
    return with_commas([*items[:_CELLS_SHOWN], "..."] if len(items) > _CELLS_SHOWN + 1 else items)
