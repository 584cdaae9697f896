"""What python-calamine got wrong before version 0.11, and no reader of workbooks may."""

import io
import struct

import xlsxwriter

import converter
from tests.formats.sheets import books

_ROW, _FULL_TEXT, _SHORT_NUMBER, _SHORT_TEXT = 0, 6, 16, 17  # records of [MS-XLSB]
ROWS = [
    ["t_adm", "t_notice_type", "t_site_name", "t_freq_assgn"],
    ["AUT", "GT1", "NORDBERG", 514.0],
    ["AUT", "GS1", "OSTALM", 225.648],
]


def record(kind, body=b""):
    """For bodies of under 128 bytes."""
    return (bytes([kind]) if kind < 0x80 else bytes([kind & 0x7F | 0x80, kind >> 7])) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def sheet_of_short_records(rows):
    """A short record has no column: its cell follows the one before."""
    style = bytes(4)
    data = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, (first, *others) in enumerate(rows):
        data += record(_ROW, struct.pack("<IIHBBBI", number, 0, 300, 0, 0, 0, 0))
        data += record(_FULL_TEXT, bytes(4) + style + wide(first))
        for cell in others:
            if isinstance(cell, str):
                data += record(_SHORT_TEXT, style + wide(cell))
            else:
                data += record(_SHORT_NUMBER, style + struct.pack("<d", cell))
    return data + record(146) + record(130)


def test_an_xlsb_keeps_the_cells_of_its_short_records():
    parts = books.parts_of(books.xlsb(Stations=books.Page(ROWS)))
    parts["xl/worksheets/sheet1.bin"] = sheet_of_short_records(ROWS)
    assert [notice.values for notice in converter.read(books.zipped(parts)).notices] == [
        ("GT1", "NORDBERG", "514"),
        ("GS1", "OSTALM", "225.648"),
    ]


def test_an_escaped_carriage_return_is_no_part_of_a_name():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet("Stations")
        sheet.write_row(0, 0, ROWS[0])
        sheet.write_row(1, 0, ["AUT", "GT1", "NORDBERG\r\n", 514])
        sheet.write_row(2, 0, ["AUT", "GT1", None, 522])
        sheet.write_formula(2, 2, "=C2", None, "NORDBERG_x000D_\n")
    assert [notice["t_site_name"] for notice in converter.read(out.getvalue()).notices] == ["NORDBERG", "NORDBERG"]
