"""A map that is made by choosing is an ordinary one, and keeps what the form does not show."""

import io
import tomllib

import openpyxl
import pytest

import converter
from converter import EnoticeError
from converter.formats.sheets.drafting.guesses import COMBINED_ENTRIES
from converter.jobs.editing.files import Upload
from converter.jobs.editing.mapping import FIXED, JOINED, PARTS, ListMapping
from converter.model.messages import Audience, addressing
from converter.spec.notice_types import notice_type
from converter.web.columns import render_columns
from tests.support import ROOT, save

LIST = b"No,Site,Strength,ERP (kW),D,M,S,Side,t_ctry,Kind\n7,Elm,50,2,15,30,12,W,AUT,a\n8,Oak,40,4,16,0,0,E,SUI,b\n"
WRITTEN = """# ours
hidden = "skip"  # as agreed

[columns]
t_site_name = ["Site"]
COORD.t_adm = "t_ctry"

[columns.t_offset]
column = "No"
values = { 7 = 1.50 }

[constants]
t_bdwidth = 1536.0  # kHz
"""


def mapping(text="", data=LIST):
    return ListMapping(Upload("a.csv", data), None, text, notice_type("GS1"))


def values(made, key):
    return [section.get(key) for section in made.preview().sections[1:-1]]


def test_all_that_is_not_changed_stays_as_it_is_written():
    made = mapping(WRITTEN)
    made.choose_source("t_hgt_agl", "", "Strength")
    made.set_member("t_hgt_agl", "unit", "ft")
    made.set_filter("Kind", "a", keeps=True, is_on=True)
    made.choose_source("t_polar", FIXED)
    made.set_fixed("t_polar", "V")
    lines = iter(made.text.splitlines())
    assert all(line in lines for line in WRITTEN.splitlines() if line)
    assert [values(made, key) for key in ("t_hgt_agl", "t_offset", "t_polar")] == [["15"], ["1.50"], ["V"]]


def test_an_entry_is_changed_under_whichever_name_it_has():
    made = mapping(WRITTEN)
    made.set_fixed("t_bdwdth", "7000")
    made.choose_source("COORD.t_adm", "")
    made.set_member("t_offset", "round", True)
    parts = tomllib.loads(made.text)
    assert (parts["constants"], parts["columns"].get("COORD", {})) == ({"t_bdwidth": "7000"}, {})
    assert parts["columns"]["t_offset"] == {"column": "No", "values": {"7": 1.5}, "round": True}


def test_a_unit_is_taken_from_the_header_or_must_be_chosen():
    made = mapping()
    made.choose_source("power", "", "ERP (kW)")
    made.require_units()
    assert values(made, "t_erp_v_dbw") == ["33.0", "36.0"]
    made.choose_source("power", "", "Strength")
    with pytest.raises(EnoticeError, match="choose the unit of power"):
        made.require_units()
    made.set_member("power", "unit", "W")
    made.require_units()
    assert values(made, "t_erp_v_dbw") == ["17.0", "16.0"]


def test_a_fixed_value_is_not_lost_to_a_column_that_its_key_heads():
    made = mapping('[columns]\nt_site_name = "Site"')
    assert values(made, "t_ctry") == ["AUT", "SUI"]
    made.choose_source("t_ctry", FIXED)
    made.set_fixed("t_ctry", "D")
    assert values(made, "t_ctry") == ["D", "D"]


def test_values_are_built_from_several_columns_and_translated():
    made = mapping()
    made.choose_source("t_adm_ref_id", JOINED)
    made.set_member("t_adm_ref_id", "text", "AUT-")
    for header in ("Site", "No"):
        made.append_column("t_adm_ref_id", header)
    made.choose_source("t_long", PARTS)
    for index, header in enumerate(["D", "M", "S", "Side"]):
        made.set_part_of_angle("t_long", index, header)
    made.choose_source("t_polar", "", "Kind")
    for cell, code in [("a", "H"), ("b", "H"), ("b", "V")]:
        made.translate("t_polar", cell, code)
    assert list(zip(*(values(made, key) for key in ("t_adm_ref_id", "t_long", "t_polar")), strict=True)) == [
        ("AUT-Elm-7", "-0153012", "H"),
        ("AUT-Oak-8", "+0160000", "V"),
    ]


def test_a_doubt_is_a_warning_until_it_is_answered():
    made = mapping(None, b"Site,Antenna height\nElm,50\n")
    ((number, guess),) = made.questions().items()
    assert (guess.name, len(made.open_questions()), values(made, "t_hgt_agl")) == ("t_hgt_agl", 1, [None])
    made.answer(number, is_right=True)
    assert (made.open_questions(), values(made, "t_hgt_agl")) == ([], ["50"])


@pytest.mark.parametrize(
    "text",
    [
        "[columns",
        "columns = 1",
        "[columns]\nx = 1\nt_polar = { column = 'Kind', values = 3 }\nt_long = { parts = 1, unit = [] }",
        "ignore = [1]\nderive = [{}]\n[keep]\nNo = [[7]]\n[constants]\nt_polar = {}\nt_notice_type = 1",
        *(path.read_text(encoding="utf-8") for path in sorted((ROOT / "tests" / "released").rglob("*.toml"))),
    ],
    ids=lambda text: str(len(text)),
)
def test_any_text_is_kept_and_the_form_says_what_is_wrong_with_it(text):
    made = mapping(text)
    assert ('id="map-refusal"' in render_columns(made), made.text) == (True, text)


def test_a_map_whose_unit_is_still_to_choose_gives_no_notices_anywhere(cli):
    made = mapping('[columns]\nt_site_name = "Site"')
    made.choose_source("power", "", "Strength")
    assert values(made, "t_site_name") == ["Elm", "Oak"]
    with pytest.raises(EnoticeError, match="choose the unit of power"):
        mapping(made.text).require_units()
    with pytest.raises(EnoticeError, match='"kW"'):
        converter.read(save("a.csv", LIST), map_file=save("a.toml", made.text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        '[columns.t_hgt_agl]  # one\n# two\ncolumn = "No"  # three\n',
        '[columns]\n# one\nt_hgt_agl.column = "No"  # two\nt_hgt_agl.unit = "m"  # three\n',
        '[columns]\nt_hgt_agl = [  # one\n  "No",  # two\n]  # three\n',
        '[constants]\n# one\nt_remarks = """a # b\nc"""  # two\nt_hgt_agl = 5  # three\n',
    ],
)
def test_no_comment_is_lost_with_the_entry_that_is_replaced(text):
    made = mapping(text)
    made.choose_source("t_hgt_agl", "", "Strength")
    made.set_member("t_hgt_agl", "unit", "ft")
    assert [made.text.count(f"# {word}") for word in ("one", "two", "three")] == [1, 1, 1]
    assert values(made, "t_hgt_agl") == ["15", "12"]


def test_a_prefix_stays_when_another_column_is_chosen():
    made = mapping('[columns]\nt_adm_ref_id = { column = "Site", prefix = "AUT-" }')
    made.choose_source("t_adm_ref_id", "", "No")
    assert values(made, "t_adm_ref_id") == ["AUT-7", "AUT-8"]


def test_another_sheet_can_be_chosen_and_a_map_for_it_shows_its_columns():
    book, data = openpyxl.Workbook(), io.BytesIO()
    sheets = {
        "TV": [["Site name", "Latitude", "Longitude"], ["Elm", 47.1, 15.7]],
        "DAB": [["Station name", "No"], ["Oak", 1]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    upload = Upload("a.xlsx", data.getvalue())
    made = ListMapping(upload, None, None, notice_type("GS1"))
    assert (made.sheet_choices, values(made, "t_site_name")) == (["TV", "DAB"], ["Elm"])
    made.choose_sheet("DAB")
    assert (tomllib.loads(made.text)["sheets"], values(made, "t_site_name")) == (["DAB"], ["Oak"])
    assert ListMapping(upload, None, made.text, notice_type("GS1")).trial.table.sheet == "DAB"


def test_a_question_names_both_units_and_asks_for_no_toml():
    with addressing(Audience(is_on_page=True)):
        form = " ".join(render_columns(mapping(None, b"Site,Antenna height,ERP\nElm,50,2\n")).split())
    assert "read as kW</span> cell C2: &#34;2&#34; becomes 33.0 dBW" in form
    assert "this reads it in m<" in form


def test_a_map_warns_of_an_open_question_wherever_it_is_used_and_keeps_a_no(cli):
    data = b"Site,Antenna height\nElm,50\n"
    made = mapping(None, data)

    def unread_columns():
        findings = converter.validate(save("a.csv", data), map_file=save("a.toml", made.text.encode()))
        return [each.severity for each in findings if each.code == "unknown-column"]

    assert (unread_columns(), [each.code for each in made.preview().from_reading].count("unknown-column")) == (
        ["warning"],
        0,
    )
    made.answer(next(iter(made.questions())), is_right=False)
    assert (unread_columns(), mapping(made.text, data).questions()) == ([], {})


@pytest.mark.parametrize(
    ("entry", "header", "left"), [("power", "ERP H", "t_erp_v_dbw"), ("diagram", "H{azimuth}", "ANT_DIAGR_V")]
)
def test_the_column_of_the_other_polarisation_stays_in_question(entry, header, left):
    runs = [f"{side}{azimuth}" for side in "HV" for azimuth in range(0, 360, 10)]
    rows = [["Site", "ERP H", "ERP V", *runs], ["Elm", "10", "2", *(str(at % 7) for at in range(72))]]
    made = mapping(None, "\n".join(map(",".join, rows)).encode())
    made.choose_source(entry, "", header)
    assert {guess.name for guess in made.questions().values()} & set(COMBINED_ENTRIES[entry]) == {left}


def test_another_encoding_keeps_the_type():
    made = mapping(None, "Site,MHz\nŁódź,514\n".encode("cp1250"))
    made.set_type(notice_type("GT1"), 4)
    made = made.in_encoding("cp1250")
    assert (values(made, "t_notice_type"), values(made, "t_site_name")) == (["GT1"], ["Łódź"])


def test_a_rival_of_a_sure_guess_is_neither_a_question_nor_a_warning():
    made = mapping(None, b"Site,Freq.,Block\nElm,220.352,11C\n")
    assert (made.questions(), [each for each in made.preview().from_reading if each.code == "unknown-column"]) == (
        {},
        [],
    )
