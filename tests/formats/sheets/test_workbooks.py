"""Each format gives the cells that its user sees."""

import datetime
import io

import openpyxl
import pytest
import xlsxwriter

import converter
from converter import EnoticeError
from converter.model import limits
from tests.formats.sheets import books
from tests.formats.sheets.books import ERROR, Page, Shown, edited, parts_of, xlsx, zipped
from tests.formats.sheets.lists import read
from tests.support import save

HEADER = ["t_notice_type", "t_adm_ref_id", "t_long", "COORD.t_adm"]
TWO = [HEADER, ["GT1", "A", 15.5], ["GT1", "B", 16.5]]
SHEET = "xl/worksheets/sheet1.xml"
each_format = pytest.mark.parametrize("book", books.WRITERS)


@each_format
def test_text_and_coordinates_are_what_the_cell_shows(book):
    row = ["GT1", Shown(7, '"AUT-"000', "AUT-007"), Shown(-12, "+0000000;-0000000", "-0000012")]
    outcome = read(book(S=Page([HEADER, row])))
    assert outcome.values("t_adm_ref_id") + outcome.values("t_long") == ["AUT-007", "-0000012"]


@each_format
def test_a_quantity_keeps_the_decimals_that_its_format_hides(book):
    rows = [["t_notice_type", "t_freq_assgn"], ["GS1", Shown(225.648, "0.0", "225.6")]]
    assert read(book(S=Page(rows))).values("t_freq_assgn") == ["225.648"]


@each_format
def test_an_error_is_no_empty_cell(book):
    with pytest.raises(EnoticeError, match=r"S!C2.*#DIV/0!"):
        read(book(S=Page([HEADER, ["GT1", "A", ERROR]])))


@each_format
def test_a_merged_cell_holds_for_all_its_rows(book):
    notices = read(book(S=Page([HEADER, [*TWO[1], "D CZE"], TWO[2]], merged=[(3, 1, 2)]))).notices
    assert [notice.find("COORD").get_all("t_adm") for notice in notices] == [["D", "CZE"]] * 2


@each_format
@pytest.mark.parametrize(("word", "ids", "warned"), [(None, "ABAB", 2), ("read", "ABAB", 0), ("skip", "A", 0)])
def test_hidden_rows_and_sheets(book, word, ids, warned):
    data = book(S=Page(TWO, hidden_rows=[2]), Old=Page(TWO, is_hidden=True))
    outcome = read(data, word and f'hidden = "{word}"')
    assert outcome.values("t_adm_ref_id") == list(ids)
    assert [said[:6] for said in outcome.said("hidden-rows")] == ["1 row ", "2 rows"][:warned]
    assert len(outcome.of("skipped-rows")) == 2 * (word == "skip")


@each_format
@pytest.mark.parametrize("limit", ["MAX_CELLS", "MAX_WORKBOOK"])
def test_the_limits_hold(book, limit, monkeypatch):
    data = book(S=Page([*TWO, [None] * 200 + ["far"]] if book is books.xls else [*TWO, [None] * 800 + ["far"]]))
    monkeypatch.setattr(limits, limit, 500)
    with pytest.raises(EnoticeError, match="limit"):
        read(data)


@each_format
def test_a_cut_workbook_is_refused(book):
    data = book(S=Page(TWO))
    with pytest.raises(EnoticeError, match="cut off"):
        read(data[: len(data) // 3])


def test_a_folder_takes_every_kind_of_workbook(cli):
    for book in (books.xls, books.xlsm, books.xlsb, books.ods):
        save(f"in/{book.__name__}.{book.__name__}", book(S=Page(TWO)))
    assert cli("convert", "in", "-o", "out", "--to", "text").status == 0
    assert [len(converter.read(f"out/{name}.txt").notices) for name in ("xls", "xlsm", "xlsb", "ods")] == [2] * 4


@pytest.mark.parametrize(
    "data",
    [
        b"\xd0\xcf\x11\xe0" + bytes(1020) + "EncryptedPackage\0".encode("utf-16-le") + bytes(94),
        zipped({**parts_of(books.ods(S=Page(TWO))), "META-INF/manifest.xml": "<m><encryption-data/></m>"}),
    ],
    ids=["office", "opendocument"],
)
def test_a_password_is_called_that(data):
    with pytest.raises(EnoticeError, match="password-protected"):
        read(data)


def _with_formula(**result):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet("S")
        sheet.write_row(0, 0, ["t_notice_type", "t_erp_v_dbw"])
        sheet.write(1, 0, "GT1")
        sheet.write_formula(1, 1, "=10*LOG10(1000)", **result)
    return out.getvalue()


def test_a_formula_counts_only_once_it_is_calculated():
    assert read(_with_formula(value=30)).values("t_erp_v_dbw") == ["30"]
    saved_by_excel = edited(_with_formula(), "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert read(saved_by_excel).values("t_erp_v_dbw") == ["0"]
    for data in (_with_formula(), xlsx(S=Page([["t_notice_type", "t_erp_v_dbw"], ["GT1", "=1+1"]]))):
        with pytest.raises(EnoticeError, match=r"S!B2.*no stored result"):
            read(data)


def test_a_format_that_is_not_understood_is_reported():
    outcome = read(xlsx(S=Page([HEADER, ["GT1", Shown(7, "[>5]000;0", "007")]])))
    assert "[>5]000;0" in outcome.said("bad-cell")[0]


def test_an_escape_is_undone_once():
    data = xlsx(S=Page([["t_notice_type", "t_remarks"], ["GT1", "NAME"]]))
    data = edited(data, SHEET, b"NAME", b"file_x005F_x0041_b")
    assert read(data).values("t_remarks") == ["file_x0041_b"]
    assert read(converter_workbook("file_x0041_b")).values("t_remarks") == ["file_x0041_b"]


def converter_workbook(remark):
    out = io.BytesIO()
    converter.convert(f"t_notice_type,t_remarks\nGT1,{remark}".encode(), out, to="xlsx")
    return out.getvalue()


def test_rows_count_by_their_number_and_parts_in_any_letter_case():
    data = edited(xlsx(S=Page(TWO)), SHEET, rb'(<row r="2".*?</row>)(<row r="3".*?</row>)', rb"\2\1")
    data = zipped({name.replace("sheet1", "Sheet1"): content for name, content in parts_of(data).items()})
    assert read(data).values("t_adm_ref_id") == ["A", "B"]


def test_cells_without_their_place_keep_errors_and_formats():
    data = xlsx(S=Page([HEADER, ["GT1", Shown(7, "000", "007"), 15.5]]))
    assert read(edited(data, SHEET, rb' r="[A-Z]*[0-9]+"', b"")).values("t_adm_ref_id") == ["007"]


def test_a_sheet_whose_content_is_missing_is_refused():
    parts = parts_of(xlsx(S=Page(TWO), More=Page(TWO)))
    del parts["xl/worksheets/sheet2.xml"]
    with pytest.raises(EnoticeError, match="sheet More is missing"):
        read(zipped(parts))


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/styles.xml", rb"<fill>.*?</fill>", b"<fill/>"),
        (
            "xl/workbook.xml",
            rb"<definedNames ?/>",
            b'<definedNames><definedName name="_xlnm.Print_Titles">#N/A</definedName></definedNames>',
        ),
    ],
)
def test_oddities_that_do_not_touch_a_cell_do_not_matter(part, old, new):
    assert len(read(edited(xlsx(S=Page(TWO)), part, old, new)).notices) == 2


def test_the_calendar_of_1904():
    book = openpyxl.Workbook()
    book.epoch = datetime.datetime(1904, 1, 1)
    book.active.append(["t_notice_type", "t_d_inuse", "t_op_hh_fr", "t_op_hh_to"])
    book.active.append(["GT1", datetime.date(2027, 3, 1), datetime.time(6), 1])
    book.active["D2"].number_format = "hh:mm"
    book.save("a.xlsx")
    assert converter.read("a.xlsx").notices[0].values[1:] == ("2027-03-01", "0600", "2400")
