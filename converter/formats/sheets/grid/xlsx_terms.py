"""What the XML of an .xlsx sheet means, where both of its readers must agree."""

import re
from typing import NamedTuple

from converter.formats.sheets.grid.building import Area, damaged_workbook
from converter.formats.sheets.grid.cells import ERROR_TEXTS, CellFault, column_index, error_cell, uncalculated_cell
from converter.model.messages import Message

_PLACE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]+)")


class WorkbookSettings(NamedTuple):
    """What a workbook says about the cells of all its sheets."""

    formats: dict[str, str]  # by style, for those that have one
    counts_from_1904: bool
    is_uncalculated: bool  # a program that cannot calculate stores 0 for each formula, and asks Excel to do it


def parse_cell_name(name: str) -> tuple[int, int]:
    """Gives the row and the column of a cell such as B7."""
    match = _PLACE.fullmatch(name.upper())
    if match is None:
        raise damaged_workbook(Message("{name} names no cell", name=repr(name)))
    return int(match[2]) - 1, column_index(match[1])


def parse_area(name: str) -> Area:
    """Gives the area of a range such as B7:C9, or of one cell."""
    first, _, last = name.partition(":")
    return Area(*parse_cell_name(first), *parse_cell_name(last or first))


def is_hidden_row(hidden: str | None, height: str | None) -> bool:
    return hidden in ("1", "true") or height in ("0", "0.0")


def formula_fault(kind: str, result: str | None, settings: WorkbookSettings) -> CellFault | None:
    """Says what is wrong with a formula's stored result, if anything is. Only a text may be empty."""
    if result is None or (not result and kind not in ("str", "inlineStr")):
        return uncalculated_cell()
    if settings.is_uncalculated and kind != "s" and result in ("", "0"):
        return uncalculated_cell()
    if result in ERROR_TEXTS:  # some programs store an error as a text
        return error_cell(result)
    return None
