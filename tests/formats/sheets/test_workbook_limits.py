"""The limits hold for a whole workbook, and the room that it takes follows its filled cells."""

import pytest

from converter import EnoticeError
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import open_source
from converter.formats.sheets.grid import xlsx_file
from converter.formats.sheets.notices.tables import HeaderScorer, find_tables
from converter.formats.sheets.reader import read_grid
from converter.model import limits
from tests.formats.sheets import books
from tests.formats.sheets.books import Page, edited, parts_of, xlsx, zipped
from tests.formats.sheets.lists import as_csv, read
from tests.support import save

HEADER = ["t_adm_ref_id", "t_site_name"]
SHEET = "xl/worksheets/sheet1.xml"
each_format = pytest.mark.parametrize("book", books.WRITERS)


def stations(count):
    return [[f"A{number}", "Hill"] for number in range(count)]


def far(book, cell):
    """The end of a row that has two cells, up to a cell in the last column that the format has."""
    return [*[None] * (253 if book is books.xls else 16_381), cell]


def cells_held(data):
    """How many cells the sheets of a file hold, and how many its tables."""
    with open_source(save("list.dat", data)) as source:
        reading, headers = Reading(source, ReadOptions()), HeaderScorer([])
        sheets = read_grid(reading, headers.score)
        tables = [table for sheet in sheets for table in find_tables(sheet, headers, reading) or []]
    in_sheets = sum(len(row) for sheet in sheets for row in sheet.rows)
    return in_sheets, sum(len(row.cells) for table in tables for row in table.rows)


@each_format
def test_a_blank_in_the_last_column_takes_no_room(book):
    data = book(S=Page([HEADER + far(book, " "), *stations(50)]))
    assert cells_held(data) == (102, 100)
    assert len(read(data).notices) == 50


@pytest.mark.parametrize("book", [xlsx, books.xlsb, books.ods, lambda S: as_csv(S.rows)])
def test_a_value_in_the_last_column_widens_no_other_row_and_keeps_its_place(book):
    data = book(S=Page([HEADER + far(book, "t_op_hh_fr"), ["B", "Vale", *far(book, "6")], *stations(50)]))
    in_sheets, in_tables = cells_held(data)
    assert in_sheets == 2 * 16_384 + 100
    assert in_tables < 51 * 12
    with pytest.raises(EnoticeError, match=r"XFD2: t_op_hh_fr: .6. can mean"):
        read(data)


def test_sheets_with_a_far_corner_are_not_laid_out_in_full(monkeypatch):
    monkeypatch.setattr(xlsx_file.FastReader, "_workbook", property(lambda _: pytest.fail("calamine was asked")))
    corner = Page([["x"], *[[]] * 1198, [None, None, *far(xlsx, "x")]])
    assert cells_held(xlsx(**{f"S{number}": corner for number in range(12)})) == (12 * 16_385, 0)


@each_format
@pytest.mark.parametrize(
    ("limit", "most", "said"),
    [("MAX_CELLS", 100, "100 cells"), ("MAX_FILLED_ROWS", 50, "50 rows that are not empty")],
)
def test_a_limit_holds_for_all_sheets_together(book, limit, most, said, monkeypatch):
    monkeypatch.setattr(limits, limit, most)
    page = Page([HEADER, *stations(24)])
    assert len(read(book(A=page, B=page)).notices) == 48
    with pytest.raises(EnoticeError, match=f'sheet "C" takes the workbook past the limit of {said}'):
        read(book(A=page, B=page, C=page))


@pytest.mark.parametrize("book", [*books.WRITERS, lambda S: as_csv(S.rows)])
def test_a_value_that_is_filled_down_is_refused(book, monkeypatch):
    monkeypatch.setattr(limits, "MAX_REPEATED_ROWS", 10)
    assert len(read(book(S=Page([HEADER, *stations(30), *[["X"]] * 11]))).notices) == 41
    with pytest.raises(EnoticeError, match="limit of 10 rows that only repeat the row above"):
        read(book(S=Page([HEADER, *[["X"]] * 12])))


@pytest.mark.parametrize("book", [*books.WRITERS, lambda S: as_csv(S.rows)])
def test_short_rows_below_a_wide_header_count_at_its_width(book, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 2000)
    header = [*HEADER, *(f"Column{number}" for number in range(98))]
    assert len(read(book(S=Page([header, *stations(19)]))).notices) == 19
    with pytest.raises(EnoticeError, match="limit of 2,000 cells"):
        read(book(S=Page([header, *stations(21)])))


@pytest.mark.parametrize(
    ("rows", "columns", "text", "said"),
    [
        (1_048_000, 1, "AUT", "600,000 rows"),
        (30_000, 1, "AUT", "20,000 rows"),
        (1, 2_000_000_000, "AUT", "20,000,000 cells"),
        (1_000, 16_000, "AUT", "128 MB"),
        (10_000, 1, "long" * 5000, "128 MB"),
    ],
    ids=["whole column", "filled down", "filled across", "block", "long text"],
)
def test_the_repeats_of_an_ods_file_count_before_they_are_made(rows, columns, text, said):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    data = edited(books.ods(S=Page([HEADER])), "content.xml", rb"<table:table-row table:number.*?row>", row.encode())
    with pytest.raises(EnoticeError, match=f"limit of {said}"):
        read(data)


def test_a_shared_text_counts_for_each_cell(monkeypatch):
    data = xlsx(S=Page([HEADER, *stations(300)]))
    data = edited(data, SHEET, rb'(<c r="B[0-9]{2,}")[^>]*>.*?</c>', rb'\1 t="s"><v>0</v></c>')
    data = zipped({**parts_of(data), "xl/sharedStrings.xml": f"<sst><si><t>{'x' * 20_000}</t></si></sst>"})
    monkeypatch.setattr(limits, "MAX_WORKBOOK", limits.MB)
    with pytest.raises(EnoticeError, match="limit of 1 MB, once its shared"):
        read(data)


def test_a_row_far_beyond_any_sheet_is_refused():
    data = edited(xlsx(S=Page([HEADER, *stations(1)])), SHEET, rb'( r="[A-Z]*)2"', rb'\g<1>4000000000"')
    with pytest.raises(EnoticeError, match="limit of 20,000,000 cells"):
        read(data)


def test_a_csv_file_has_no_more_rows_than_a_sheet():
    with pytest.raises(EnoticeError, match="limit of 1,048,576 rows"):
        read(as_csv([HEADER, *stations(1)]) + b"\n" * (1 << 20))
