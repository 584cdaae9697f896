"""A guess at one entry of a map. It is active only while nothing has raised a doubt about it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column
from converter.formats.sheets.drafting.vocabulary import Header, Match, known_words, not_understood, words_of
from converter.formats.sheets.grid.cells import Cell, is_blank
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.maps.loading import parse_entry
from converter.formats.sheets.maps.model import SheetMap, Variant
from converter.formats.sheets.notices.bindings import Binding, bind_entry
from converter.formats.sheets.notices.rows import RowReader, RowValues
from converter.formats.sheets.notices.tables import MAP_FILE, Row, SheetTable
from converter.model.finding import listed
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind, is_coordinate, is_date, is_number, is_time
from converter.model.messages import Text, quoted, sentences
from converter.model.names import NOTICE
from converter.model.places import place_name
from converter.spec.keys import Key
from converter.spec.notice_types import SectionSpec, key_in_type
from converter.spec.tables import symbols
from converter.typed.units import units_in

Members = dict[str, Any]

_ROWS_TRIED = 200
_SHOWN = 3  # of a pattern's 36 cells


class Result(NamedTuple):
    share: float  # of the filled rows, those that give a valid value
    sample: str  # a cell, and what it becomes
    problem: Text  # with the first row that gives none
    values: dict[int | None, list[str]]  # the valid ones, by the number of their row


class Trial:
    def __init__(self, reading: Reading, table: SheetTable, spec: SectionSpec) -> None:
        self.table, self.spec = table, spec
        self.rows = self.table.rows[:: -(-len(self.table.rows) // _ROWS_TRIED)]
        self._reading = Reading(reading.source, reading.options)  # which reports nothing
        self._texts: dict[int, set[str]] = {}

    def header(self, index: int) -> str:
        """As a map names that column and no other."""
        text = self.table.headers[index]
        alike = self.table.find(text)
        return f"{text}#{alike.index(index) + 1}" if len(alike) > 1 else text

    def title(self, index: int) -> str:
        """All that stands above a column's cells: the header of its group, its own, and its unit."""
        group, own = self.table.group(index), self.table.title(index)
        if index not in self.table.groups and _names_another_entry(group, own):
            return own
        return f"{group} {own}".strip()

    def words(self, index: int) -> Header:
        return words_of(self.title(index))

    def cells(self, index: int) -> list[Cell]:
        return [row.cells[index] for row in self.rows if not is_blank(row.cells[index])]

    def texts(self, index: int) -> set[str]:
        """What a column shows, in all its rows: one W among a thousand E matters."""
        if index not in self._texts:
            self._texts[index] = {cell_label(row.cells[index]) for row in self.table.rows} - {""}
        return self._texts[index]

    def doubts_about_bare_cells(self, indexes: Sequence[int], wanted: str) -> list[str]:
        """For columns whose headers name no unit. A cell that has its own is often the exception, as 500 W among kW."""
        texts = {text for index in indexes for text in self.texts(index)}
        units = [units_in(text, wanted) for text in texts if re.search("[0-9]", text)]
        if all(units) or not any(units):
            return []
        named = listed(sorted({unit for each in units for unit in each}), "and")
        return [f"only some cells say {named}; if the others are in another unit, convert all cells to one"]

    def result(self, name: str, members: Members) -> Result:
        fields = list(bind_entry(self.table, parse_entry(name, members)))
        indexes = [index for field in fields for index in field.indexes]
        given = [(Column(NOTICE, "t_notice_type"), self.spec.name), (Column(NOTICE, "t_polar"), "V")]
        reader = RowReader(self._reading, self.table, Binding(fields), SheetMap(), Variant(constants=list(given)))
        filled = [row for row in self.rows if not all(is_blank(row.cells[index]) for index in indexes)]
        valid: list[tuple[Row, list[str]]] = []
        problem: Text = ""
        for row in filled:
            draft = reader.read(row)
            if not (own_problem := self._problem(draft)):
                valid.append((row, [value for _, value in _read_lines(draft)]))
            problem = problem or own_problem
        if not valid:
            return Result(0, self._cells_of(filled[0], indexes) if filled else "", problem, {})
        row, values = next((each for each in valid if len(set(each[1])) > 1), valid[0])
        sample = f"{self._cells_of(row, indexes)} becomes {_first(values)}"
        return Result(len(valid) / len(filled), sample, problem, {row.numbers[0]: values for row, values in valid})

    def _cells_of(self, row: Row, indexes: Sequence[int]) -> str:
        cells = [quoted(cell_label(row.cells[index]), 40) for index in indexes]
        return f"{place_name(self.table.place(row, indexes[0]))}: {_first(cells)}"

    def _problem(self, draft: RowValues) -> Text:
        """Why a row gives no valid value; empty if it does."""
        if fault := draft.worst_fault():
            return sentences(fault.problem, fault.advice)
        for name, value in _read_lines(draft):
            # A list may hold other types too, so a column of types is held to them all.
            key = key_in_type(name, None if name == "t_notice_type" else self.spec.name)
            if key and not _is_valid(key, value):
                return f"{quoted(value, 40)} is not {key.allowed()}"
        return ""


def _names_another_entry(group: str, own: str) -> bool:
    """Whether a group's header has ended before a column, since each names an entry without the other."""
    of_group, of_own = ({match.name for match in words_of(text).matches() if match.is_sure} for text in (group, own))
    return bool(of_group and of_own) and of_group.isdisjoint(of_own)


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


def _read_lines(draft: RowValues) -> Iterator[tuple[str, str]]:
    yield from ((key, value) for lines in draft.lines.values() for key, value, index in lines if index != MAP_FILE)
    for keys, values, _ in draft.tables.values():
        yield from zip(keys, values, strict=True)


def _first(items: list[str]) -> str:
    return ", ".join([*items[:_SHOWN], "..."] if len(items) > _SHOWN + 1 else items)


WORTH_SHOWING, _SURE = 0.3, 0.8  # shares of cells that give a valid value
# Entries that give the same keys as others, which are plainer.
GIVES = {
    "position": ("t_long", "t_lat"),
    "power": ("t_erp_h_dbw", "t_erp_v_dbw"),
    "diagram": ("ANT_DIAGR_H", "ANT_DIAGR_V"),
}


@dataclass(eq=False)
class Guess:
    name: str
    members: Members
    indexes: tuple[int, ...]
    result: Result
    doubts: list[str] = field(default_factory=list)  # why it is commented out
    is_understood: bool = False  # its header is, in every word
    merit: tuple[float, ...] = ()

    def gives(self) -> tuple[str, ...]:
        """The keys or sections that its entry fills."""
        return GIVES.get(self.name, (self.name,))

    def doubt(self, *reasons: str) -> None:
        self.doubts += [reason for reason in reasons if reason not in self.doubts]

    def take_in(self, other: "Guess") -> None:
        """Make it read the cells of another guess too, which differs only in its translations and its rounding."""
        if values := self.members.get("values", {}) | other.members.get("values", {}):
            self.members["values"] = values
        if other.members.get("round"):
            self.members["round"] = True

    def judge_header(self, header: Header, match: Match, unit: str = "") -> None:
        """Doubt it unless the header names it for certain, and says nothing else."""
        unknown = header.unknown(known_words(match), unit)
        self.is_understood = match.is_sure and not unknown
        self.merit = (not unknown, match.is_sure, header.coverage(match, unit), match.rank)
        self.doubts[:0] = not_understood(unknown) or ([] if match.is_sure else ["the header may mean something else"])


def plainest(trial: Trial, name: str, readings: Iterable[Members], indexes: Iterable[int]) -> Guess:
    """The first of the readings that give valid values for the most cells; doubted unless nearly all bear it out."""
    tried: list[tuple[Members, Result]] = []
    for members in readings:
        tried.append((members, trial.result(name, members)))
        if tried[-1][1].share == 1:
            break
    members, result = max(tried, key=lambda each: each[1].share)
    guess = Guess(name, members, tuple(indexes), result)
    if not result.share:
        guess.doubt(str(result.problem) or "the column is empty")
    elif result.share < _SURE:
        guess.doubt(f"only {result.share:.0%} of its cells give a valid value: {result.problem}")
    if mark := members.get("decimal"):
        other = "." if mark == "," else ","
        fits_too = trial.result(name, members | {"decimal": other}).share == result.share
        advice = f'; if "{other}" is, write decimal = "{other}"' if fits_too else ""
        guess.doubt(f'the cells do not show that "{mark}" is the decimal mark{advice}')
    return guess


def with_decimals(*readings: Members) -> list[Members]:
    return [*readings, *(members | {"decimal": mark} for members in readings for mark in ",.")]
