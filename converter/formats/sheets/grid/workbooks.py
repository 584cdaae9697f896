"""Any workbook to its sheets, within the limits, and with one message for whatever is wrong with it."""

import zipfile
from collections.abc import Iterator

from converter.formats.detect import is_zip
from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.building import Budget, damaged_workbook
from converter.formats.sheets.grid.cells import Sheet
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.messages import Message, labelled, sentences

_PROLOG_SIZE = 1 << 16


def read_sheets(source: Source) -> list[Sheet]:
    try:
        return list(_read_by_format(source))
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the libraries meet damage with any exception at all, calamine also with a panic
        refusal = error if isinstance(error, ReadError) else damaged_workbook(str(error))
        raise ReadError(labelled(source.name, sentences(*refusal.lines))) from error


def _read_by_format(source: Source) -> Iterator[Sheet]:
    if not is_zip(source):
        from converter.formats.sheets.grid import xls_file

        _require_within_limit(source.size())
        yield from xls_file.read_sheets(source, Budget())
        return
    from converter.formats.sheets.grid import ods_file, office_zip, xlsb_file, xlsx_file

    with zipfile.ZipFile(source.file) as archive:
        _require_within_limit(unpacked_size(archive))
        _require_no_doctype(archive)
        package = office_zip.Package(archive)
        if "content.xml" in package:
            yield from ods_file.read_sheets(archive, Budget())
        elif package.workbook_part.lower().endswith(".bin"):
            yield from xlsb_file.read_sheets(package, Budget())
        else:
            yield from xlsx_file.read_sheets(source, package, Budget())


def unpacked_size(archive: zipfile.ZipFile) -> int:
    """Adds up the declared sizes. They can be trusted, since zipfile never unpacks more than an entry declares."""
    return sum(entry.file_size for entry in archive.infolist())


def _require_within_limit(size: int) -> None:
    if size > limits.MAX_WORKBOOK:
        limit = limits.MAX_WORKBOOK // limits.MB
        raise ReadError(Message("the workbook unpacks to more than the limit of {limit} MB", limit=limit))


def _require_no_doctype(archive: zipfile.ZipFile) -> None:
    """Also reads each part to its end, since that is when zipfile finds a false size, which calamine would not."""
    for entry in archive.infolist():
        with archive.open(entry) as part:
            start = part.read(_PROLOG_SIZE).replace(b"\0", b"")  # so that UTF-16 hides nothing
            while part.read(limits.MB):
                pass
        is_xml = start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<") and not entry.filename.endswith(".svg")
        if is_xml and b"<!DOCTYPE" in start:
            raise ReadError(Message("a workbook with a DOCTYPE is refused, since it can define entities"))
