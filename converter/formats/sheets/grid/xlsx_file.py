"""An Excel workbook to its sheets."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from converter.formats.encodings.character_sets import is_unicode
from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.cells import MAX_ROWS, Cell, CellFault, Row, Sheet
from converter.model import limits
from converter.model.errors import EnoticeError, ReadError

_MAX_CELLS = 20_000_000  # with the empty ones left of a filled one, which take no room in the file
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


@contextmanager
def _guarded(source: Source) -> Iterator[None]:
    """openpyxl meets a damaged workbook with any exception at all, and warns about features that it skips."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (EnoticeError, MemoryError):
            raise
        except Exception as error:
            raise ReadError(f"{source.name}: the workbook is damaged or cut off ({error})") from error


def sheets(source: Source) -> Iterator[Sheet]:
    with _guarded(source):
        has_formulas = _inspect(source)
        results = load_workbook(source.file, read_only=True, data_only=True, keep_links=False)
        formulas = load_workbook(source.file, read_only=True, keep_links=False) if has_formulas else None
    for sheet in results.worksheets:
        yield Sheet(sheet.title, _rows(source, sheet, formulas[sheet.title] if formulas else None))


def _inspect(source: Source) -> bool:
    """Refuse what is not safe to unpack. True if it has formulas."""
    with zipfile.ZipFile(source.file) as archive:
        names = archive.namelist()
        if unpacked_size(archive) > limits.MAX_WORKBOOK:
            raise ReadError(
                f"{source.name}: the workbook unpacks to more than the limit of {limits.MAX_WORKBOOK // limits.MB} MB"
            )
        has_formulas = False
        for name in names:
            part = archive.read(name).replace(b"\0", b"")  # so that UTF-16 hides nothing
            if (
                b"<!DOCTYPE" in part
                and part.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")
                and not name.endswith(".svg")
            ):
                raise ReadError(f"{source.name}: a workbook with a DOCTYPE is refused, since it can define entities")
            has_formulas = has_formulas or bool(name.startswith("xl/") and _FORMULA.search(part))
    return has_formulas


def _rows(source: Source, results: Any, formulas: Any) -> Iterator[Row]:
    with _guarded(source):
        for sheet in filter(None, (results, formulas)):
            sheet.reset_dimensions()  # some programs declare a sheet smaller than it is
        spanned = 0
        written = formulas.iter_rows() if formulas else None
        for number, row in enumerate(results.iter_rows(), 1):
            spanned += len(row)
            if number > MAX_ROWS or spanned > _MAX_CELLS:
                raise ReadError(f"{source.name}: a sheet spans more than the limit of {_MAX_CELLS:,} cells")
            cells = [None if cell.value is None else _cell(cell) for cell in row]
            for index, cell in enumerate(next(written) if written else ()):
                if cell.data_type == "f" and cells[index] is None and row[index].data_type != "str":
                    cells[index] = CellFault(
                        "the formula has no stored result", "open the workbook in a spreadsheet program and save it"
                    )
            yield number, cells


def _cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return CellFault(f"the cell holds the error {value}", "mend its formula, or empty it")
    if isinstance(value, str):
        text = unescape(value)
        return text if is_unicode(text) else value
    if isinstance(value, bool | datetime.date | datetime.time | datetime.timedelta):
        return value
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")  # all the digits that Excel itself keeps
    if isinstance(value, int) and re.fullmatch(r"00+", cell.number_format or "") and value >= 0:
        return f"{value:0{len(cell.number_format)}}"  # as it is shown, with its leading zeros
    return number


def unpacked_size(archive: zipfile.ZipFile) -> int:
    """zipfile never unpacks more than an entry declares, so the declared sizes can be trusted."""
    return sum(entry.file_size for entry in archive.infolist())
