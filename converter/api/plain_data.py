"""The public functions between notices and Python's dicts."""

import datetime
import io
import json
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from converter.api.files import OptionalPath, open_stream, read_options, report_to
from converter.api.results import Listener
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import Input, Source
from converter.formats.json.writer import ObjectWriter
from converter.formats.sheets.grid.cells import Cell
from converter.formats.sheets.notices.assembly import Records, is_of_head_or_tail
from converter.formats.sheets.writing.tables import OutputTables, StoredRow
from converter.model.disk_store import DiskStore
from converter.model.document import Document
from converter.model.section import Section, require_section, unboxed, wrong_type


def to_dict(section: Section) -> dict[str, Any]:
    """A section in the shape that it has in JSON, with a Decimal for each number that has decimals."""
    text = ObjectWriter(keeps_layout=False).spell_top_level(require_section("section", section))
    return dict(json.loads(text, parse_float=Decimal))


def to_rows(
    source: Input | Document,
    *,
    encoding: str | None = None,
    map_file: OptionalPath = None,
    on_finding: Listener | None = None,
) -> list[dict[str, Any]]:
    """One flat dict for each notice, under the sheets' column names, as `pandas.DataFrame` takes them."""
    with (
        open_stream(source, read_options(encoding, map_file), report_to(on_finding)) as stream,
        DiskStore[StoredRow]() as store,
    ):
        tables = OutputTables(stream.sections, store, is_flat=True)
        (table,) = tables.tables.values()
        headers, *rows = table.rows(tables.head_and_tail)
    return [{str(header): _as_python_value(cell) for header, cell in zip(headers, row, strict=True)} for row in rows]


def _as_python_value(cell: object) -> object:
    """A sheet's numbers have at most 15 digits, which a float keeps."""
    if isinstance(cell, Decimal):
        return float(cell) if "." in format(cell, "f") else int(cell)
    return cell


def from_rows(rows: Iterable[Mapping[Hashable, Any]] | Any, *, on_finding: Listener | None = None) -> Document:
    """A document from flat dicts, or from a DataFrame. They are read as the rows of a sheet are."""
    if hasattr(rows, "columns") and hasattr(rows, "to_dict"):
        rows = rows.to_dict("records")
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise wrong_type("rows", "an iterable of dicts, or a DataFrame", rows)
    reading = Reading(Source("<rows>", io.BytesIO()), ReadOptions(), report_to(on_finding))
    records, notices = Records(reading), []
    for index, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise wrong_type("a row", "a dict", row)
        cells = {str(name): _read_cell(str(name), unboxed(value)) for name, value in row.items()}
        of_head_or_tail = {name: cell for name, cell in cells.items() if is_of_head_or_tail(name)}
        of_notice = {name: cell for name, cell in cells.items() if name not in of_head_or_tail}
        records.add_to_head_and_tail(of_head_or_tail, f"[{index}]")
        notices.append(records.notice(of_notice, f"[{index}]"))
    return Document(list(reading.deliver(iter([records.head(), *notices, records.tail(len(notices))]))))


def _read_cell(name: str, value: object) -> Cell:
    if type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value):
        return None  # the ways in which pandas says that a cell is empty
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if isinstance(value, str | bool | Decimal | datetime.date | datetime.time | datetime.timedelta | None):
        return value
    raise wrong_type(f"the cell {name}", "text, a number, a flag, a date, a time or None", value)
