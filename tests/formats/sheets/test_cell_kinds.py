"""A workbook's cell is read as what it is, or is a fault, which matters only where the cell is used."""

import datetime
import gettext
import io
import struct

import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from converter import EnoticeError
from converter.formats.encodings.source import open_source
from converter.formats.sheets.grid import workbooks, xlsx_file
from converter.formats.sheets.grid.cells import CellFault, cell_label, formatted_number, uncalculated_cell
from converter.model.messages import Audience, addressing
from tests.formats.sheets import books
from tests.formats.sheets.books import ERROR, Page, Shown, edited, parts_of, xlsx, zipped
from tests.formats.sheets.lists import read
from tests.support import save

SHEET = "xl/worksheets/sheet1.xml"
ONE = [["t_adm_ref_id", "t_site_name"], ["A", "Hill"]]
EXCEL = [book for book in books.WRITERS if book is not books.ods]
each_format = pytest.mark.parametrize("book", books.WRITERS)
each_excel_format = pytest.mark.parametrize("book", EXCEL)
each_xlsx_reader = pytest.mark.parametrize("book", [xlsx, books.unusual_xlsx])


def grid(data):
    with open_source(save("grid.dat", data)) as source:
        return workbooks.read_sheets(source)


def assert_matters_only_where_used(make, problem):
    """`make` gives a workbook whose cell B2 is bad, for the header of that column."""
    with pytest.raises(EnoticeError, match=f"S!B2.*{problem}"):
        read(make("t_remarks"))
    assert read(make("Unread")).values("t_adm_ref_id") == ["A"]


def ods_with(cell, header="t_remarks"):
    data = books.ods(S=Page([["t_adm_ref_id", header], ["A", "HERE"]]))
    return edited(data, "content.xml", rb"<table:table-cell [^>]*><text:p>HERE.*?</table:table-cell>", cell.encode())


def ods_cell(attributes, text=None):
    paragraph = "" if text is None else f"<text:p>{text}</text:p>"
    return f"<table:table-cell {attributes}>{paragraph}</table:table-cell>"


def xlsx_with(book, cell, header="t_remarks"):
    data = book(S=Page([["t_adm_ref_id", header], ["A", 1]]))
    return edited(data, SHEET, rb'<c r="B2".*?</c>', b'<c r="B2"%s</c>' % cell.encode())


def test_a_fault_is_translated_but_its_stand_in_is_not():
    class Capitals(gettext.NullTranslations):
        def gettext(self, message):
            return message.upper()

    fault = uncalculated_cell()
    with addressing(Audience(Capitals())):
        assert (str(fault), cell_label(fault)) == (
            "THE FORMULA HAS NO STORED RESULT",
            "(the formula has no stored result)",
        )


# OpenDocument

FORMULA = 'table:formula="of:=X()"'


@pytest.mark.parametrize(
    ("attributes", "text", "problem"),
    [
        (f'{FORMULA} office:value-type="float" office:value="0"', "#N/A", "error #N/A"),
        (f'{FORMULA} office:value-type="float" office:value="0"', "#JAKO/0!", "error #JAKO/0!"),
        (f'{FORMULA} office:value-type="currency" office:value="0"', "Fehler:502", "error Fehler:502"),
        ('office:value-type="float" office:value="0"', "#REF!", "error #REF!"),
        (f'{FORMULA} office:value-type="date" office:date-value="1899-12-30"', "#NV", "error #NV"),
        (f'{FORMULA} office:value-type="error"', "#DIV/0!", "error #DIV/0!"),
        (f'{FORMULA} office:value-type="string" office:string-value=""', "#PUUTTUU!", "error #PUUTTUU!"),
        (f'{FORMULA} office:value-type="string" office:string-value="#N/A"', "#N/A", "error #N/A"),
        (FORMULA, "Err:522", "error Err:522"),
        (FORMULA, None, "no stored result"),
        (f'{FORMULA} office:value-type="string"', None, "no stored result"),
        (f'{FORMULA} office:value-type="float"', None, "no stored result"),
        ('office:value-type="fraction" office:value="0.5"', "1/2", 'type "fraction"'),
        ('office:value-type="float"', "5", 'type "float"'),
        ('office:value-type="float" office:value="NaN"', "", '"NaN"'),
        ('office:value-type="date" office:date-value="32767-12-31"', "#FMT", "32767-12-31"),
        ('office:value-type="time" office:time-value="-PT01H00M00S"', "23:00", "-PT01H"),
        ('office:value-type="boolean" office:boolean-value="ja"', "ja", 'type "boolean"'),
        ('office:value-type="string"', 'a<text:s text:c="2000"/>b', "blanks in a row"),
    ],
)
def test_an_ods_cell_that_is_no_value(attributes, text, problem):
    assert_matters_only_where_used(lambda header: ods_with(ods_cell(attributes, text), header), problem)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (ods_cell(f'{FORMULA} office:value-type="float" office:value="0"', "#000"), "#000"),
        (ods_cell(f'{FORMULA} office:value-type="string" office:string-value="#north"', "#north"), "#north"),
        (ods_cell(f'{FORMULA} office:value-type="string" office:string-value=""', ""), None),
        (ods_cell('office:value-type="string"', "#N/A"), "#N/A"),
        (ods_cell('office:value-type="void"'), None),
        (ods_cell('office:value-type="boolean" office:boolean-value="1"', "WAHR"), "TRUE"),
        (ods_cell("", "a<office:annotation><text:p>check this</text:p></office:annotation>b"), "ab"),
        ("<table:table-cell><text:h>heading</text:h></table:table-cell>", "heading"),
    ],
)
def test_an_ods_cell_that_is_a_value(cell, value):
    assert read(ods_with(cell)).values("t_remarks") == [value]


def test_an_ods_number_that_its_program_could_not_show_is_no_text():
    outcome = read(ods_with(ods_cell('office:value-type="float" office:value="7"', "###")))
    assert "not known what the cell shows" in outcome.said("bad-cell")[0]


def test_a_table_in_a_drawing_is_not_part_of_the_sheet():
    table = f"<table:table><table:table-row>{ods_cell('', 'inner')}</table:table-row></table:table>"
    frame = f'<frame xmlns="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0">{table}</frame>'
    (sheet,) = grid(ods_with(f"<table:table-cell>{frame}<text:p>outer</text:p></table:table-cell>"))
    assert sheet.rows == [["t_adm_ref_id", "t_remarks"], ["A", "outer"]]


@pytest.mark.parametrize(("name", "ids", "notes"), [("'file:///old.ods'#Old", ["A"], 1), ("Inserted", ["A", "B"], 0)])
def test_the_stored_copy_of_a_linked_workbook_gives_no_notices(name, ids, notes):
    data = books.ods(**{"S": Page(ONE), name: Page([ONE[0], ["B", "Gone"]])})
    outcome = read(edited(data, "content.xml", rb"(</table:table><table:table [^>]*>)", rb"\1<table:table-source/>"))
    assert outcome.values("t_adm_ref_id") == ids
    assert [name in said for said in outcome.said("left-out")] == [True] * notes


def test_the_stored_answer_of_a_dde_link_gives_no_notices():
    data = books.ods(S=Page(ONE), Link=Page([ONE[0], ["B", "Gone"]]))
    linked = rb"<table:dde-links><table:dde-link>\1</table:dde-link></table:dde-links>"
    data = edited(data, "content.xml", rb'(<table:table table:name="Link".*</table:table>)', linked)
    assert read(data).values("t_adm_ref_id") == ["A"]


# Formats


@each_format
@pytest.mark.parametrize("code", ['"AUT-"@', '0;0;0;"AUT-"@', r"[Blue]\A\U\T-@"])
def test_a_text_is_what_its_format_shows(book, code):
    data = book(S=Page([["t_adm_ref_id"], [Shown("W01", code, "AUT-W01")]]))
    assert read(data).values("t_adm_ref_id") == ["AUT-W01"]


@each_format
def test_the_format_of_a_whole_column_does_not_disguise_its_header(book):
    rows = [[Shown(text, '"AUT-"@', f"AUT-{text}")] for text in ("t_adm_ref_id", "W01")]
    assert read(book(S=Page(rows))).values("t_adm_ref_id") == ["AUT-W01"]


@each_excel_format
@pytest.mark.parametrize("code", ["0.00", '0 "W"', "_(* #,##0_);_(* (#,##0);_(* 0_);_(@_)", "dd/mm/yyyy;@", ";;;"])
def test_a_format_for_numbers_leaves_a_text_alone(book, code):
    assert read(book(S=Page([["t_adm_ref_id"], [Shown("W01", code, "")]]))).values("t_adm_ref_id") == ["W01"]


@each_format
@pytest.mark.parametrize(
    ("code", "text"), [('0 "W"', "50 W"), ("0 m", "50 m"), ('[>999]0.0;0 "W"', "50 W"), ('0.00," kW"', "0.05 kW")]
)
def test_a_unit_in_a_format_stays_in_sight(book, code, text):
    (sheet,) = grid(book(S=Page([[Shown(50, code, text)]])))
    assert (sheet.rows[0][0], cell_label(sheet.rows[0][0])) == (50, text)


def test_the_words_of_a_format_that_is_not_understood_follow_its_number():
    assert cell_label(formatted_number(1500, r"0.0E+00\ \k\W")) == "1500 kW"


@each_excel_format
def test_dates_and_times(book):
    header = ["t_d_inuse", "t_d_expiry", "t_op_hh_fr", "t_op_hh_to"]
    row = [Shown(46447, "d mmm yyyy", ""), Shown(46447.5, "[$-409]m/d/yy h:mm AM/PM;@", "")]
    row += [Shown(6.5 / 24, "hh:mm:ss.0", ""), Shown(1, "[h]:mm", "")]
    (notice,) = read(book(S=Page([header, row]))).notices
    assert [notice[key] for key in header] == ["2027-03-01", "2027-03-01", "0630", "2400"]


@each_excel_format
@pytest.mark.parametrize("number", [20270301, -0.25, 60, 1e300])
def test_a_number_that_is_no_date(book, number):
    def make(header):
        return book(S=Page([["t_adm_ref_id", header], ["A", Shown(number, "yyyy-mm-dd hh:mm", "")]]))

    assert_matters_only_where_used(make, "formatted as a date or time")


# .xlsx


@each_xlsx_reader
@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        (' t="str"><f>"x"&amp;"y"</f>', "no stored result"),
        (' t="inlineStr"><f>A2</f>', "no stored result"),
        (' t="b"><f t="shared" si="0"/>', "no stored result"),
        ("><f>1+1</f><v/>", "no stored result"),
        (' t="str"><f>NA()</f><v>#N/A</v>', "error #N/A"),
        (' t="e"><f>X()</f><v>#SPILL!</v>', "error #SPILL!"),
        (' t="money"><v>5</v>', 'type "money"'),
        (' t="s"><v>99</v>', 'type "s"'),
        (' t="s"><v>x</v>', 'type "s"'),
        (' t="b"><v>perhaps</v>', 'type "b"'),
        (' t="d"><v>2027-02-30</v>', "2027-02-30"),
        ("><v>NaN</v>", "no number"),
    ],
)
def test_an_xlsx_cell_that_is_no_value(book, cell, problem):
    assert_matters_only_where_used(lambda header: xlsx_with(book, cell, header), problem)


@each_xlsx_reader
@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (' t="str"><f>""</f><v></v>', None),
        (' t="str"><f>A2</f><v>A</v>', "A"),
        (' t="b"><v>false</v>', "FALSE"),
        (' t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh sb="0" eb="1"><t>c</t></rPh></is>', "ab"),
        (' t="inlineStr"><is><t>a_x0041_<![CDATA[<]]></t></is>', "aA<"),
    ],
)
def test_an_xlsx_cell_that_is_a_value(book, cell, value):
    data = edited(xlsx_with(book, cell), "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert read(data).values("t_remarks") == [value]


@pytest.mark.parametrize(
    ("key", "stored", "value"),
    [
        ("t_d_inuse", "2027-03-01", "2027-03-01"),
        ("t_d_inuse", "2027-03-01T00:00:00Z", "2027-03-01"),
        ("t_op_hh_fr", "06:30:00.000", "0630"),
        ("t_op_hh_to", "PT24H0M0S", "2400"),
    ],
)
def test_the_dates_and_times_of_a_strict_workbook(key, stored, value):
    assert read(xlsx_with(books.strict, f' t="d"><v>{stored}</v>', key)).values(key) == [value]


def test_an_array_formula_without_a_result_gives_no_zeros():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet("S")
        sheet.write_row(0, 0, ["Unread", "t_site_alt", "t_adm_ref_id"])
        sheet.write_array_formula("A2:B2", "{=E1:F1}")
        sheet.write("C2", "A")
    with pytest.raises(EnoticeError, match=r"S!B2.*no stored result"):
        read(out.getvalue())


def test_the_format_of_the_first_style_holds_for_cells_without_a_style():
    data = xlsx(S=Page([["t_adm_ref_id"], [7]]))
    data = edited(data, "xl/styles.xml", rb'(<cellXfs[^>]*><xf numFmtId=)"0"', rb'\1"2"')
    assert read(data).values("t_adm_ref_id") == ["7.00"]


@each_xlsx_reader
def test_a_row_of_no_height_is_hidden(book):
    data = edited(book(S=Page(ONE)), SHEET, b'<row r="2"', b'<row r="2" ht="0" customHeight="1"')
    assert [said[:26] for said in read(data).said("hidden-rows")] == ['1 row of the sheet "S" (2)']


@each_xlsx_reader
@pytest.mark.parametrize("area", ["A2:B2", "B1:B2"])
def test_a_value_beneath_a_merged_cell_is_not_taken(book, area):
    data = book(S=Page([["t_adm_ref_id"], ["A", "stale"]]))
    merged = f'</sheetData><mergeCells><mergeCell ref="{area}"/></mergeCells>'.encode()
    (sheet,) = grid(edited(data, SHEET, b"</sheetData>", merged))
    assert sheet.rows[1][0] == "A"
    assert "beneath a merged cell" in str(sheet.rows[1][1]) and isinstance(sheet.rows[1][1], CellFault)


CODES = ["0.00", '"AUT-"000', '"AUT-"@', "yyyy-mm-dd", "hh:mm", "[h]:mm", "0 m", "0.0E+00"]
TEXTS = st.text(" aé_x0D&<'\"#\n", max_size=8) | st.sampled_from(["a_x000D_b", "nan", "007"])
NUMBERS = st.integers(-2, 70) | st.floats(-1e7, 1e7)
CELLS = st.one_of(
    st.sampled_from([None, ERROR, True, False, "=1+1", datetime.datetime(2027, 3, 1, 6)]),
    TEXTS,
    NUMBERS,
    st.builds(Shown, NUMBERS | TEXTS, st.sampled_from(CODES), st.just("")),
)


@given(st.lists(st.lists(CELLS, max_size=5), max_size=5), st.sets(st.integers(0, 5)))
def test_the_fast_reader_agrees_with_the_general_one(rows, hidden):
    def seen(book):
        (sheet,) = grid(book(S=Page([["first"], *rows], hidden_rows=hidden)))
        cells = {(at, index): cell for at, row in enumerate(sheet.rows) for index, cell in enumerate(row)}
        return {
            place: (type(cell), cell_label(cell)) for place, cell in cells.items() if cell_label(cell)
        }, sheet.hidden_rows

    assert seen(xlsx) == seen(books.unusual_xlsx)


def test_the_fast_reader_takes_a_usual_sheet(monkeypatch):
    answers, read_fast = [], xlsx_file.FastReader.read
    monkeypatch.setattr(xlsx_file.FastReader, "read", lambda *given: answers.append(read_fast(*given)) or answers[-1])
    page = Page([["a", 1.5, True, ERROR, "=1+1", Shown(7, "000", "007")]] * 120, hidden_rows=[1], merged=[(0, 2, 3)])
    grid(xlsx(S=page))
    grid(books.unusual_xlsx(S=page))
    assert answers == [True, False]


# .xlsb and .xls


def xlsb_with(*records, header="t_remarks"):
    identifier = (6, struct.pack("<III", 0, 0, 1) + "A".encode("utf-16-le"))
    return books.xlsb_with_records(["t_adm_ref_id", header], identifier, *records)


STYLE, SECOND = bytes(4), struct.pack("<II", 1, 0)


@pytest.mark.parametrize(
    ("record", "value"),
    [
        ((13, STYLE + struct.pack("<i", -7 << 2 | 2)), "-7"),
        ((13, STYLE + struct.pack("<i", 1234 << 2 | 3)), "12.34"),
        ((2, SECOND + struct.pack("<d", -2.5)[4:]), "-2.5"),
        ((15, STYLE + b"\1"), "TRUE"),
        ((18, STYLE + bytes(4)), "shared"),
        ((7, SECOND + bytes(4)), "shared"),
        ((62, SECOND + b"\0" + struct.pack("<I", 1) + b"r\0"), "r"),
        ((9, SECOND + struct.pack("<d", 0) + bytes(10)), "0"),
        ((12, STYLE), None),
    ],
)
def test_the_records_of_xlsb_cells(record, value):
    assert read(xlsb_with(record)).values("t_remarks") == [value]


@pytest.mark.parametrize(
    ("record", "problem"),
    [
        ((14, STYLE + b"\x2a"), "#N/A"),
        ((11, SECOND + b"\x2d"), "error number 45"),
        ((18, STYLE + b"\1\0\0\0"), "lacks"),
    ],
)
def test_an_xlsb_cell_that_is_no_value(record, problem):
    assert_matters_only_where_used(lambda header: xlsb_with(record, header=header), problem)


def test_an_unknown_record_among_xlsb_cells_is_refused_unless_it_is_an_extension():
    with pytest.raises(EnoticeError, match=r"S!2:2.*record of the type 99"):
        read(xlsb_with((99, SECOND)))
    assert read(xlsb_with((35, b""), (99, SECOND), (36, b""), (15, STYLE + b"\0"))).values("t_remarks") == ["FALSE"]


def test_an_xlsb_sheet_that_ends_among_its_cells_is_refused():
    parts = parts_of(books.xlsb(S=Page(ONE)))
    parts["xl/worksheets/sheet1.bin"] = parts["xl/worksheets/sheet1.bin"][:-6]
    with pytest.raises(EnoticeError, match="cut off"):
        read(zipped(parts))


def test_an_xlsb_formula_that_was_never_calculated():
    def make(header):
        data = xlsb_with((9, SECOND + struct.pack("<d", 0) + bytes(10)), header=header)
        return edited(data, "xl/workbook.bin", rb"(\x9d\x01\x1a\0{24})\0", b"\\1\x01")

    assert_matters_only_where_used(make, "no stored result")


def test_an_xls_formula_that_was_never_calculated():
    def make(header):
        return books.xls(S=Page([["t_adm_ref_id", header], ["A", xlwt.Formula('"x"&"y"')]]))

    assert_matters_only_where_used(make, "no stored result")
    assert read(books.xls(S=Page([["t_adm_ref_id", "t_remarks"], ["A", ""]]))).values("t_remarks") == [None]


# CSV


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#WERT!", "#¡REF!", "Err:502"])
def test_an_error_in_csv_is_reported_where_it_is_used(error):
    outcome = read([["t_adm_ref_id", "t_site_name", "Unread"], ["#7", error, error]])
    assert [(each.path, each.severity) for each in outcome.of("bad-cell")] == [("cell B2", "error")]
    assert outcome.values("t_adm_ref_id") == ["#7"]


# Packages


@pytest.mark.parametrize("book", [xlsx, books.xlsb])
@pytest.mark.parametrize("folder", ["", "book/"])
def test_the_parts_of_a_workbook_may_lie_anywhere(book, folder):
    parts = parts_of(book(S=Page([ONE[0], [Shown(7, '"AUT-"000', "AUT-007"), "Hill"]])))
    parts.setdefault(
        "[Content_Types].xml", b'<Types><Default ContentType="application/vnd.ms-excel.sheet.x.main"/></Types>'
    )
    moved = {name.replace("xl/", folder): content.replace(b"xl/", folder.encode()) for name, content in parts.items()}
    assert read(zipped(moved)).values("t_adm_ref_id") == ["AUT-007"]


@pytest.mark.parametrize("book", [xlsx, books.xlsb, books.ods])
def test_an_archive_whose_two_lists_of_times_differ(book):
    first, *entries = book(S=Page(ONE)).split(b"PK\x03\x04")
    data = b"PK\x03\x04".join([first, *(entry[:6] + bytes([entry[6] ^ 1]) + entry[7:] for entry in entries)])
    assert read(data).values("t_site_name") == ["Hill"]


def test_a_chart_sheet_does_not_matter():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(S=Page(ONE))))
    book.create_chartsheet("Chart")
    book.save(out := io.BytesIO())
    outcome = read(out.getvalue())
    assert (outcome.values("t_site_name"), outcome.of("left-out")) == (["Hill"], [])


@pytest.mark.parametrize(("book", "extension"), [(xlsx, "xml"), (books.xlsb, "bin")])
def test_a_sheet_of_another_kind_is_named(book, extension):
    def with_second_sheet_as(kind):
        data, relations = book(S=Page(ONE), Other=Page(ONE)), f"xl/_rels/workbook.{extension}.rels"
        return edited(data, relations, rb'worksheet(" Target="[^"]*sheet2)', kind + rb"\1")

    outcome = read(with_second_sheet_as(b"xlMacrosheet"))
    assert outcome.values("t_site_name") == ["Hill"]
    assert outcome.said("left-out") == ['the sheet "Other" is a macro sheet, and is not read']
    with pytest.raises(EnoticeError, match='"Other" is of the kind "novelsheet"'):
        read(with_second_sheet_as(b"novelsheet"))
