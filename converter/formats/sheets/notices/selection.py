"""Leaving rows out, as hidden or as the map's filters say."""

from collections.abc import Iterator

from converter.formats.common.context import Reading
from converter.formats.sheets.grid.cells import CellFault, Sheet
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import Filter, SheetMap, Variant, folded, is_like
from converter.formats.sheets.notices.joins import is_unjoined
from converter.formats.sheets.notices.tables import Row, Table, about_rows
from converter.model.messages import quoted
from converter.spec.codes import finding
from converter.spec.nearest import nearest


def mind_hidden_rows(table: Table, sheet: Sheet, sheet_map: SheetMap, reading: Reading) -> None:
    hidden = {row.numbers[0] for row in table.rows if sheet.is_hidden or row.numbers[0] in sheet.hidden_rows}
    how = "on a hidden sheet" if sheet.is_hidden else "hidden or filtered out"
    if sheet_map.hidden == "skip":
        table.rows = [row for row in table.rows if row.numbers[0] not in hidden]
        reading.note(*about_rows(table.sheet, list(hidden), f"{how}, and skipped"))
    elif not sheet_map.hidden:
        advice = 'a map with hidden = "skip" leaves such rows out, and hidden = "read" says that they are meant'
        reading.note(*about_rows(table.sheet, list(hidden), f"{how}, and read all the same", advice, "hidden-rows"))


def passes(table: Table, row: Row, variant: Variant, reading: Reading) -> bool:
    """Whether a row matches every `keep` and no `drop`."""
    return all(_matches(table, row, variant.keep, reading)) and not any(_matches(table, row, variant.drop, reading))


def is_filter_unknown(table: Table, row: Row, sheet_map: SheetMap) -> bool:
    """Whether a filter asks for a column of a joined table in which the row has no one partner."""
    headers = (header for variant in sheet_map.variants for header in (*variant.keep, *variant.drop))
    return None in row.numbers and any(is_unjoined(table, row, at) for header in headers for at in table.find(header))


def _matches(table: Table, row: Row, filters: Filter, reading: Reading) -> Iterator[bool]:
    """`fit` has made sure that a table which lacks one of the headers is not meant to have it."""
    for header, patterns in filters.items():
        for index in table.find(header)[:1]:
            cell = row.cells[index]
            if isinstance(cell, CellFault) and folded(label(cell)) not in map(folded, patterns):
                reading.refuse(
                    finding(cell.code, f"the filter cannot be applied: {cell}", cell.advice, at=table.place(row, index))
                )
            yield any(is_like(label(cell), pattern) for pattern in patterns)


def report_idle_filters(tables: list[Table], sheet_map: SheetMap, reading: Reading) -> None:
    """A misspelt value under [keep] would leave its rows out, and one under [drop] would let them in."""
    filters = (
        (part, header, pattern)
        for variant in sheet_map.variants
        for part, given in (("keep", variant.keep), ("drop", variant.drop))
        for header, patterns in given.items()
        for pattern in patterns
    )
    for part, header, pattern in dict.fromkeys(filters):
        cells = (row.cells[index] for table in tables for index in table.find(header)[:1] for row in table.rows)
        texts = set(map(label, cells))
        if not any(is_like(text, pattern) for text in texts):
            likely = nearest(pattern, texts)
            message = f"no row has {quoted(pattern)} under {quoted(header)}, as [{part}] asks"
            advice = f"did you mean {quoted(likely)}?" if likely else ""
            reading.note(
                finding("unmatched-row", message, advice, severity="warning" if likely or part == "keep" else "note")
            )
