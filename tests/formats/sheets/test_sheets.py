import csv
import datetime
import io
from pathlib import Path

import openpyxl
import pytest

import converter
from converter import EnoticeError, Section
from tests.formats.sheets.lists import as_csv
from tests.notices import notice
from tests.support import SAMPLES, TYPES, document, faults, sample, save, to

STATIONS, MAP = SAMPLES / "stations.csv", SAMPLES / "stations.toml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def one_cell(key, cell, **others):
    return [["t_notice_type", key, *others], ["GB1", cell, *others.values()]]


@pytest.mark.parametrize("name", [*TYPES, "allotment", "mistakes"])
def test_notice_to_sheet_to_notice_has_no_diff(name):
    assert converter.diff(sample(name), to("xlsx", sample(name))) == []
    if b"<POINT>" in sample(name):
        with pytest.raises(EnoticeError, match=r"<POINT> sections; write an \.xlsx"):
            to("csv", sample(name))
    else:
        assert converter.diff(sample(name), to("csv", sample(name))) == []


def test_a_workbook_has_a_sheet_for_each_type_and_keeps_text_as_text():
    mixed = converter.read(sample("allotment"))
    mixed.add(notice("GT2/4", "t_adm_ref_id=007"))
    written = to("xlsx", mixed)
    book = openpyxl.load_workbook(io.BytesIO(written))
    assert book.sheetnames == ["GT2", "GA1", "GT1", "POINT"]
    row = dict(zip(*list(book["GT1"].values)[:2], strict=True))
    expected = {
        "t_adm": "AUT",
        "t_long": "+0152500",
        "t_hgt_agl": 95,
        "COORD.t_adm#2": "HNG",
        "ANT_DIAGR_H.t_attn@azm160": 0,
    }
    assert row.items() >= expected.items()
    assert [each.get("t_adm_ref_id") for each in converter.read(written).notices] == [
        each.get("t_adm_ref_id") for each in mixed.notices
    ]


def test_no_value_becomes_a_formula():
    remarks = ["=1+1", "+SUM(A1)", "-2+3", "@x", "'=quoted", "'s-Hertogenbosch", "#N/A", "_x0041_", "a\x01b", "a\r\nb"]
    original = document(
        Section.of("NOTICE", t_notice_type="GT1", t_remarks=remarks, t_hgt_agl="=A1", t_long="+0150000")
    )
    as_xlsx, written = to("xlsx", original), to("csv", original)
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(as_xlsx))["GT1"] for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not [
        cell for row in csv.reader(io.StringIO(written.decode(), newline="")) for cell in row if cell[0] in "=+-@"
    ]
    assert converter.diff(original, as_xlsx) == converter.diff(original, written) == []


TYPED = [
    ("t_lat", "46°29'49\"N", "+462949"),
    ("t_lat", "S 6° 10′ 13″", "-061013"),
    ("t_lat", "46 29 59.7 N", "+463000"),
    ("t_lat", "46°29.5'N", "+462930"),
    ("t_lat", "46N2949", "+462949"),
    ("t_lat", "46°61'N", "46°61'N"),
    ("t_lat", 46.99999, "+470000"),
    ("t_lat", 462949, "+462949"),
    ("t_lat", 46, "+460000"),
    ("t_long", "0°08'W", "-0000800"),
    ("t_long", "-0°08'00\"", "-0000800"),
    ("t_long", -0.133333, "-0000800"),
    ("t_long", "-0,133333", "-0000800"),
    ("t_long", -0.00005, "+0000000"),
    ("t_long", "7.5 E", "+0073000"),
    ("t_long", "-0000800", "-0000800"),
    ("t_long", 70600, "+0070600"),
    ("t_freq_assgn", 6.811100000000001, "6.8111"),
    ("t_freq_assgn", "223,936", "223.936"),
    ("t_site_alt", 500.0, "500"),
    ("t_site_alt", "1 080", "1080"),
    ("t_plan_entry", 3.0, "3"),
    ("t_is_resub", True, "TRUE"),
    ("t_is_resub", "falsch", "FALSE"),
    ("t_polar", " h ", "H"),
    ("t_adm_ref_id", 745392, "745392"),
    ("t_adm_ref_id", "007", "007"),
    ("t_d_inuse", datetime.datetime(2027, 6, 15), "2027-06-15"),
    ("t_d_inuse", "15/06/2027", "2027-06-15"),
    ("t_op_hh_fr", datetime.time(6, 30), "0630"),
    ("t_op_hh_fr", 0, "0000"),
    ("t_op_hh_fr", 600, "0600"),
    ("t_op_hh_to", "24:00:00", "2400"),
]


@pytest.mark.parametrize(("key", "cell", "value"), TYPED, ids=ascii)
def test_cells_as_people_keep_them(key, cell, value):
    for sheet in (workbook(S=one_cell(key, cell)), as_csv(one_cell(key, cell))):
        assert converter.read(sheet).notices[0][key] == value


def test_midnight_as_a_time_cell_of_a_whole_day():
    assert (
        converter.read(workbook(S=one_cell("t_op_hh_to", datetime.timedelta(days=1)))).notices[0]["t_op_hh_to"]
        == "2400"
    )


def test_a_coordinate_that_lost_its_zeros_is_known_by_the_other():
    assert converter.read(as_csv(one_cell("t_long", -130, t_lat=510350))).notices[0]["t_long"] == "-0000130"


@pytest.mark.parametrize(
    ("key", "cell", "others"),
    [
        ("t_d_inuse", "05/06/2027", {}),
        ("t_bdwdth", "1,536", {}),
        ("t_site_alt", "1.080", {}),
        ("t_op_hh_fr", 6, {}),
        ("t_long", -130, {"t_lat": "+510350"}),
        ("t_lat", 4629, {}),
        ("t_lat", "7°06'E", {}),
        ("t_site_name", datetime.date(2027, 3, 1), {}),
        ("t_hgt_agl", "#DIV/0!", {}),
        ("t_hgt_agl", "=1+1", {}),
    ],
    ids=ascii,
)
def test_what_is_in_doubt_is_refused_with_its_cell(key, cell, others):
    sheet = workbook(Sites=one_cell(key, cell, **others))
    with pytest.raises(EnoticeError, match=f"Sites!B2: {key}"):
        converter.read(sheet)
    assert [each.path for each in converter.validate(sheet) if each.key == key] == ["Sites!B2"]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_title_empty_rows_and_any_case_separator_and_encoding(separator, encoding):
    rows = [
        "Sites, 2027; all",
        "",
        "T_Notice_Type|t site name *|T_HGT_AGL|Coord",
        "||",
        "gt1|Mühle’s||f i",
        "",
        "GT1|B|5|",
    ]
    first, second = converter.read("\r\n".join(rows).replace("|", separator).encode(encoding)).notices
    assert first == Section.of(
        "NOTICE", Section.of("COORD", t_adm=["F", "I"]), t_notice_type="GT1", t_site_name="Mühle’s"
    )
    assert second == Section.of("NOTICE", t_notice_type="GT1", t_site_name="B", t_hgt_agl=5)


def test_what_is_not_read_is_reported_and_findings_name_the_cell():
    sheet = workbook(GT2=[["title"], ["t_polar", "Owner", None], ["X", "me", "stray"]], Notes=[["to do"]])
    findings = converter.validate(sheet)
    assert [each.path for each in findings if each.code == "unknown-column"] == [None, "GT2!B2", "GT2!C3"]
    assert [each.path for each in findings if each.code == "bad-code"] == ["GT2!A3"]


def test_rows_of_two_administrations_are_refused():
    with pytest.raises(EnoticeError, match='cell A4: t_adm is "F", but "D" at cell A2'):
        converter.read(as_csv([["t_adm", "t_notice_type"], ["D", "GT1"], ["", "GT1"], ["F", "GT1"]]))


def test_points_are_tied_to_their_contour_or_refused():
    contours = [["t_contour_id"], [1], [2]]
    read = converter.read(workbook(GA1=contours, POINT=[["t_contour_id", "t_lat"], [2, 47.5], ["0002", 47.25]]))
    assert [[point["t_lat"] for point in each.sections] for each in read.notices] == [[], ["+473000", "+471500"]]
    with pytest.raises(EnoticeError, match="POINT!2:2: the row belongs to no notice"):
        converter.read(workbook(GA1=contours, POINT=[["notice", "t_lat"], [9, 47.5]]))


def test_a_map_names_the_users_own_columns():
    assert converter.validate(STATIONS, map_file=MAP) == []
    first, second, _ = converter.read(STATIONS, map_file=MAP).notices
    assert [first[key] for key in ("t_adm_ref_id", "t_site_name", "t_long", "t_erp_v_dbw", "t_ant_dir")] == [
        "AUT-DAB-011",
        "Grünberg",
        "+0134900",
        "37.5",
        "D",
    ]
    assert (first.find("ANT_DIAGR_V")["t_attn@azm350"], first.find("COORD").values) == ("0.0", ("D", "CZE"))
    assert (second["t_lat"], second["t_ant_dir"], second.find("ANT_DIAGR_V")) == ("+464100", "ND", None)


def test_what_a_sheet_lacks_is_reported_and_not_invented(tmp_path):
    lacking = save(
        tmp_path / "map.toml", MAP.read_bytes().replace(b"ANT_HGT", b"# ").replace(b'"Region"', b'"Region", "Heff *"')
    )
    assert set(faults(STATIONS, map_file=lacking)) == {
        "error missing-key t_eff_hgtmax",
        "error missing-section ANT_HGT",
    }


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("[columns", "not a valid map file"),
        ("[colums]", '"colums" is unknown'),
        ('[columns]\nt_site_nam = "Site"', "did you mean t_site_name"),
        ('[columns]\nt_site_name = "Site"\nt_lat = "Breite"', 'not there: "Breite"'),
        ('[columns]\nANT_HGT = "Heff"', "takes a pattern"),
        ("version = 2", "reads version 1"),
    ],
)
def test_a_faulty_map_is_refused(tmp_path, content, said):
    with pytest.raises(EnoticeError, match=said):
        converter.read(STATIONS, map_file=save(tmp_path / "map.toml", content.encode()))


def test_a_template_guides_and_reads_back_once_filled(cli):
    assert cli("template", "GT1", "--article", "5", "-o", "a.xlsx").status == 0
    book = openpyxl.load_workbook("a.xlsx")
    sheet = book["GT1"]
    header = {cell.value: cell for cell in sheet[1]}
    assert (sheet.freeze_panes, "t_is_pub_req" in header) == ("A2", False)
    assert header["t_site_name"].fill.fgColor.rgb != header["t_remarks"].fill.fgColor.rgb
    assert "Polarisation" in header["t_polar"].comment.text
    spans = [each for each in sheet.column_dimensions.values() if each.min <= header["t_long"].column <= each.max]
    assert [each.number_format for each in spans] == ["@"]
    assert [sheet.cell(2, header[key].column).value for key in ("t_notice_type", "t_fragment")] == ["GT1", "NTFD_RR"]
    assert '"H,V,M"' in [each.formula1 for each in sheet.data_validations.dataValidation]

    station = notice("GT1/5")
    cells = {
        "t_adm": "AUT",
        **dict(station.items()),
        **{f"ANT_HGT.{key}": value for key, value in station.sections[0].items()},
    }
    for name in cells.keys() - {"t_notice_type", "t_fragment"}:
        sheet.cell(2, header[name].column, cells[name])
    book.save("a.xlsx")
    assert converter.validate("a.xlsx") == []
    assert converter.diff(document(station), Path("a.xlsx")) == []


@pytest.mark.parametrize(
    "header", ["ANT_HGT.t_eff_hgt@azm010", "Ant Hgt.T Eff Hgt@Azm010", "t_eff_hgt@azm10", "ant_hgt_010"]
)
def test_ways_to_head_an_azimuth_column(header):
    read = converter.read(workbook(S=one_cell(header, 5)))
    assert read.notices[0].sections == [Section("ANT_HGT", ("t_eff_hgt@azm010",), ("5",))]


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("csv", "csv_file.MAX_CSV"),
        ("csv", "tables.MAX_FILLED_ROWS"),
        ("xlsx", "xlsx_file.MAX_WORKBOOK"),
        ("xlsx", "tables.MAX_CELLS"),
    ],
)
def test_no_sheet_is_written_that_is_too_large_to_read(cli, monkeypatch, name, limit):
    monkeypatch.setattr(f"converter.formats.sheets.writing.{limit}", 1)
    result = cli("convert", SAMPLES / "GT1.txt", "-o", f"a.{name}")
    assert (result.status, "split the file first" in result.err, list(Path().iterdir())) == (2, True, [])


def test_a_row_shifted_by_an_unquoted_comma_is_refused():
    with pytest.raises(EnoticeError, match="row 2: the row has more cells than the header"):
        converter.read(b"t_freq_assgn,t_hgt_agl\r\n177,5,30\r\n")
