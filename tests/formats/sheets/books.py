"""One description of a workbook, written in each format that is read."""

import io
import re
import struct
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt

ERROR = object()  # a cell that shows #DIV/0!


class Shown(NamedTuple):
    number: float | str  # what is typed
    code: str
    text: str


class Page(NamedTuple):
    rows: list
    hidden_rows: tuple = ()
    merged: tuple = ()  # each a column, and its first and last row
    is_hidden: bool = False


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _cells(page):
    return [
        (at, column, cell) for at, row in enumerate(page.rows) for column, cell in enumerate(row) if cell is not None
    ]


def xlsx(**pages):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, page in pages.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if page.is_hidden else "visible"
        for row, column, cell in _cells(page):
            value = "#DIV/0!" if cell is ERROR else cell.number if isinstance(cell, Shown) else cell
            written = sheet.cell(row + 1, column + 1, value)
            if isinstance(cell, Shown):
                written.number_format = cell.code
        for row in page.hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
        for column, first, last in page.merged:
            sheet.merge_cells(None, first + 1, column + 1, last + 1, column + 1)
    return _saved(book)


def xlsm(**pages):
    parts = parts_of(xlsx(**pages))
    plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    types = parts["[Content_Types].xml"].replace(plain, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml")
    return zipped({**parts, "[Content_Types].xml": types, "xl/vbaProject.bin": b"\0" * 64})


def strict(**pages):
    def renamed(content):
        usual, own = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
        content = content.replace(usual + b"spreadsheetml/2006/main", own + b"spreadsheetml/main")
        return content.replace(usual + b"officeDocument/2006/relationships", own + b"officeDocument/relationships")

    return zipped({name: renamed(content) for name, content in parts_of(xlsx(**pages)).items()})


def xls(**pages):
    book = xlwt.Workbook()
    for name, page in pages.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(page.is_hidden)
        for column, first, last in page.merged:
            sheet.merge(first, last, column, column)
        for row, column, cell in _cells(page):
            if cell is ERROR:
                sheet.row(row).set_cell_error(column, "#DIV/0!")
            elif isinstance(cell, Shown):
                sheet.write(row, column, cell.number, xlwt.easyxf(num_format_str=cell.code))
            else:
                sheet.write(row, column, cell)
        for row in page.hidden_rows:
            sheet.row(row).hidden = True
    return _saved(book)


def _ods_cell(cell, height):
    span = f' table:number-rows-spanned="{height}"' if height else ""
    if cell is None:
        return "<table:table-cell/>"
    if cell is ERROR:
        kind, text = 'office:value-type="string" calcext:value-type="error"', "#DIV/0!"
    elif isinstance(cell, str):
        kind, text = 'office:value-type="string"', cell
    elif isinstance(cell, Shown) and isinstance(cell.number, str):
        kind, text = f'office:value-type="string" office:string-value={quoteattr(cell.number)}', cell.text
    else:
        number, _, text = cell if isinstance(cell, Shown) else (cell, "", str(cell))
        kind = f'office:value-type="float" office:value="{number}"'
    return f"<table:table-cell {kind}{span}><text:p>{escape(text)}</text:p></table:table-cell>"


def ods(**pages):
    spaces = [
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    ]
    spaces.append('xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"')
    body = ""
    for name, page in pages.items():
        heights = {(first, column): last - first + 1 for column, first, last in page.merged}
        body += f'<table:table table:name={quoteattr(name)} table:style-name="{"off" if page.is_hidden else "on"}">'
        for at, row in enumerate(page.rows):
            cells = "".join(_ods_cell(cell, heights.get((at, column))) for column, cell in enumerate(row))
            visibility = "filter" if at in page.hidden_rows else "visible"
            body += f'<table:table-row table:visibility="{visibility}">{cells}</table:table-row>'
        body += (
            '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row></table:table>'
        )
    styles = '<style:style style:name="off"><style:table-properties table:display="false"/></style:style>'
    content = (
        f"<office:document-content {' '.join(spaces)}><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def _record(kind, body=b""):
    def seven_bits(number):
        return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_value(cell):
    """The type of a cell's record, and what follows its column and style."""
    value = cell.number if isinstance(cell, Shown) else cell
    if value is ERROR:
        return 3, b"\x07"
    return (6, _wide(value)) if isinstance(value, str) else (5, struct.pack("<d", value))


def _xlsb_sheet(page, codes, is_short):
    data = _record(129) + _record(148, struct.pack("<4I", 0, len(page.rows) - 1, 0, max(map(len, page.rows)) - 1))
    records = [_record(145)]
    for at, row in enumerate(page.rows):
        records.append(_record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 0x10 * (at in page.hidden_rows), 0, 0)))
        for column, cell in enumerate(row):
            if cell is None:
                continue
            kind, value = _xlsb_value(cell)
            style = struct.pack("<I", codes.index(cell.code) + 1 if isinstance(cell, Shown) else 0)
            if is_short and column and row[column - 1] is not None:
                records.append(_record(kind + 11, style + value))
            else:
                records.append(_record(kind, struct.pack("<I", column) + style + value))
    merged = b"".join(_record(176, struct.pack("<4I", first, last, at, at)) for at, first, last in page.merged)
    return data + b"".join(records) + _record(146) + merged + _record(130)


def xlsb_with_records(header, *records):
    """A sheet S whose second row has these records, each a type and a body."""
    parts = parts_of(xlsb(S=Page([header, []])))
    name, end = "xl/worksheets/sheet1.bin", _record(146) + _record(130)
    parts[name] = parts[name].removesuffix(end) + b"".join(_record(*each) for each in records) + end
    parts["xl/sharedStrings.bin"] = _record(19, b"\0" + _wide("shared"))
    return zipped(parts)


def short_xlsb(**pages):
    """As SheetJS writes it: a cell that follows another has no column."""
    return _xlsb(pages, is_short=True)


def xlsb(**pages):
    return _xlsb(pages, is_short=False)


def _xlsb(pages, is_short):
    """The fewest records of [MS-XLSB] that make a workbook."""
    codes = sorted({cell.code for page in pages.values() for _, _, cell in _cells(page) if isinstance(cell, Shown)})
    styles = _record(278) + _record(615, struct.pack("<I", len(codes)))
    styles += b"".join(_record(44, struct.pack("<H", 164 + at) + _wide(code)) for at, code in enumerate(codes))
    styles += _record(616) + _record(617, struct.pack("<I", len(codes) + 1))
    styles += b"".join(_record(47, struct.pack("<HH12x", 0, each)) for each in (0, *range(164, 164 + len(codes))))
    parts, book, relations = {"xl/styles.bin": styles + _record(618) + _record(279)}, b"", ""
    for at, (name, page) in enumerate(pages.items(), 1):
        parts[f"xl/worksheets/sheet{at}.bin"] = _xlsb_sheet(page, codes, is_short)
        book += _record(156, struct.pack("<II", page.is_hidden, at) + _wide(f"rId{at}") + _wide(name))
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
        relations += f'<Relationship Id="rId{at}" Type="{kind}" Target="worksheets/sheet{at}.bin"/>'
    parts["xl/workbook.bin"] = (
        _record(131) + _record(143) + book + _record(144) + _record(157, bytes(26)) + _record(132)
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    main = f'<Relationship Id="rId1" Type="{kind}" Target="xl/workbook.bin"/>'
    parts["_rels/.rels"] = f'<Relationships xmlns="{space}">{main}</Relationships>'
    parts["xl/_rels/workbook.bin.rels"] = f'<Relationships xmlns="{space}">{relations}</Relationships>'
    return zipped(parts)


def edited(data, part, old, new):
    """A zipped workbook, with a pattern replaced in one of its parts."""
    parts = parts_of(data)
    content, count = re.subn(old, new, parts[part], flags=re.DOTALL)
    assert count
    return zipped({**parts, part: content})


def unusual_xlsx(**pages):
    """With a comment in each sheet, so that the fast reader leaves it to the general one."""
    parts = parts_of(xlsx(**pages))
    return zipped({name: content.replace(b"<sheetData", b"<!-- --><sheetData") for name, content in parts.items()})


WRITERS = (xlsx, xlsm, strict, unusual_xlsx, xls, xlsb, short_xlsb, ods)
