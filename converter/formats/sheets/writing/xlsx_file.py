"""Model to an Excel workbook: a sheet for each type, then one for each kind of repeating section."""

import re
import zipfile
from typing import IO

from openpyxl import Workbook

from converter.formats.common.context import Writing
from converter.formats.sheets.columns import GUIDE_SHEET
from converter.formats.sheets.grid.cells import MAX_ROWS
from converter.formats.sheets.grid.xlsx_file import unpacked_size
from converter.formats.sheets.writing.tables import Cells, Table, Tables
from converter.formats.sheets.writing.workbook import header_cells, text_cell
from converter.model.document import Stream
from converter.model.errors import WriteError
from converter.model.limits import MAX_WORKBOOK, MB
from converter.model.shelf import Shelf


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    with Shelf[Cells]() as store:
        tables = Tables(stream.sections, store, is_flat=False)
        workbook = Workbook(write_only=True)
        try:
            for (_, name), table in sorted(tables.tables.items(), key=lambda entry: entry[0][0]):
                _add_sheet(workbook, name, table, tables.frame)
        finally:
            workbook.save(out)  # also after a refusal: nothing else closes openpyxl's temporary files
    with zipfile.ZipFile(out) as archive:
        if unpacked_size(archive) > MAX_WORKBOOK:
            raise WriteError(f"the workbook would be past the limit of {MAX_WORKBOOK // MB} MB; split the file first")


def _add_sheet(workbook: Workbook, name: str, table: Table, frame: Cells) -> None:
    if len(table) >= MAX_ROWS:
        raise WriteError(f"a sheet holds at most {MAX_ROWS:,} rows; split the file first")
    title = re.sub(r"[^\w .-]", "_", name)[:28]  # only for people: each row names its type or section
    sheet = workbook.create_sheet(f"{title}_" if title.lower() in (GUIDE_SHEET.lower(), "history") else title)
    rows = table.rows(frame)
    sheet.append(header_cells(sheet, [str(header) for header in next(rows)]))
    for row in rows:
        sheet.append([text_cell(sheet, cell) if isinstance(cell, str) else cell for cell in row])
