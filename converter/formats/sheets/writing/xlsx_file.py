"""Model to an Excel workbook: a sheet for each type, then one for each kind of repeating section."""

import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import IO, Any

import xlsxwriter

from converter.formats.common.context import Writing
from converter.formats.sheets.columns import GUIDE_SHEET
from converter.formats.sheets.grid.workbooks import unpacked_size
from converter.formats.sheets.writing.tables import OutputTables, StoredRow, Written
from converter.model.disk_store import DiskStore
from converter.model.document import Stream
from converter.model.errors import WriteError
from converter.model.limits import MAX_WORKBOOK, MB
from converter.model.messages import Message, in_english, quoted

_MAX_COLUMNS, _MAX_CHARACTERS = 1 << 14, 32_767
_OVERLAPPING_ESCAPES = re.compile(r"_x[0-9A-Fa-f]{4}_x[0-9A-Fa-f]{4}_")  # XlsxWriter protects only the first


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    with DiskStore[StoredRow]() as store:
        tables = OutputTables(stream.sections, store, is_flat=False)
        tables.require_within_limits()
        with open_workbook(out) as book:
            for (_, name), table in sorted(tables.tables.items(), key=lambda entry: entry[0][0]):
                _write_table(book, name, table.rows(tables.head_and_tail))
    with zipfile.ZipFile(out) as archive:
        if unpacked_size(archive) > MAX_WORKBOOK:
            raise WriteError(
                Message(
                    "the workbook would be past the limit of {size} MB; split the file first", size=MAX_WORKBOOK // MB
                )
            )


def _write_table(book: "WorkbookWriter", name: str, rows: Iterator[list[Written | None]]) -> None:
    headers = [str(header) for header in next(rows)]
    title = re.sub(r"[^\w .-]", "_", name)[:28]  # only for people: each row names its type or section
    sheet = book.add_sheet(
        f"{title}_" if title.lower() in (in_english(GUIDE_SHEET).lower(), "history") else title, headers
    )
    for number, row in enumerate(rows, 1):
        book.add_row(sheet, number, row)


class WorkbookWriter:
    """Adds sheets and rows to a workbook of XlsxWriter, in the formats that all of enotice's workbooks have."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.text = book.add_format({"num_format": "@"})  # stays text, also when someone edits it
        self.date = book.add_format({"num_format": "yyyy-mm-dd"})
        self._header = book.add_format({"num_format": "@", "bold": True, "bg_color": "#E8ECF1"})
        self._required_header = book.add_format({"num_format": "@", "bold": True, "bg_color": "#FFD966"})

    def add_sheet(self, title: str, headers: list[str], required: Collection[str] = ()) -> Any:
        if len(headers) > _MAX_COLUMNS:
            message = Message(
                "a sheet holds at most {limit:,} columns, and {sheet} needs {number:,}",
                limit=_MAX_COLUMNS,
                sheet=title,
                number=len(headers),
            )
            raise WriteError(message)
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        sheet = self._book.add_worksheet(title if title.lower() not in taken else f"{title[:24]} {len(taken)}")
        sheet.freeze_panes(1, 0)
        for index, header in enumerate(headers):
            sheet.set_column(index, index, width_of(header))
            style = self._required_header if header in required else self._header
            sheet.write_string(0, index, _checked_text(header), style)
        return sheet

    def add_row(self, sheet: Any, number: int, cells: Sequence[Written | None]) -> None:
        """Each cell is written by its type, so no text becomes a formula or a link."""
        for index, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(number, index, _checked_text(cell), self.text)
            elif cell is not None:
                sheet.write_number(number, index, cell)


@contextmanager
def open_workbook(out: IO[bytes]) -> Iterator[WorkbookWriter]:
    with TemporaryDirectory(prefix="enotice-", ignore_cleanup_errors=True) as folder:
        book = xlsxwriter.Workbook(out, {"constant_memory": True, "tmpdir": folder})
        try:
            yield WorkbookWriter(book)
        finally:
            try:
                book.close()  # also after a refusal: nothing else closes its temporary files
            except xlsxwriter.exceptions.FileCreateError as error:
                raise error.args[0] from None


def width_of(header: str) -> int:
    return min(max(len(header) + 3, 12), 40)


def _checked_text(text: str) -> str:
    if len(text) >= _MAX_CHARACTERS:
        message = Message(
            "a cell holds fewer than {limit:,} characters, and a value has {length:,}",
            limit=_MAX_CHARACTERS,
            length=len(text),
        )
        raise WriteError(message)
    if "_x" in text and _OVERLAPPING_ESCAPES.search(text):
        raise WriteError(Message("a cell cannot hold {text}, which reads as Excel's escapes", text=quoted(text)))
    if text.endswith("</r>"):  # XlsxWriter would take it for markup; the blank is trimmed again
        return f"{text} "
    return text
