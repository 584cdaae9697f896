"""Model to an Excel workbook: a sheet for each type, then one for each kind of repeating section."""

import re
import zipfile
from typing import IO

from converter.formats.common.context import Writing
from converter.formats.sheets.columns import GUIDE_SHEET
from converter.formats.sheets.grid.workbooks import unpacked_size
from converter.formats.sheets.writing.tables import Cells, Stored, Table, Tables
from converter.formats.sheets.writing.workbook import Workbook, workbook
from converter.model.disk_store import DiskStore
from converter.model.document import Stream
from converter.model.errors import WriteError
from converter.model.limits import MAX_WORKBOOK, MB


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    with DiskStore[Stored]() as store:
        tables = Tables(stream.sections, store, is_flat=False)
        tables.require_within_limits()
        with workbook(out) as book:
            for (_, name), table in sorted(tables.tables.items(), key=lambda entry: entry[0][0]):
                _add_sheet(book, name, table, tables.frame)
    with zipfile.ZipFile(out) as archive:
        if unpacked_size(archive) > MAX_WORKBOOK:
            raise WriteError(f"the workbook would be past the limit of {MAX_WORKBOOK // MB} MB; split the file first")


def _add_sheet(book: Workbook, name: str, table: Table, frame: Cells) -> None:
    rows = table.rows(frame)
    headers = [str(header) for header in next(rows)]
    title = re.sub(r"[^\w .-]", "_", name)[:28]  # only for people: each row names its type or section
    sheet = book.add_sheet(f"{title}_" if title.lower() in (GUIDE_SHEET.lower(), "history") else title, headers)
    for number, row in enumerate(rows, 1):
        book.add_row(sheet, number, row)
