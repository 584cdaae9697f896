"""A map that is made by choosing is an ordinary one, and keeps what the form does not show."""

import tomllib

import pytest

from converter import EnoticeError
from converter.jobs.editing.files import Upload
from converter.jobs.editing.mapping import FIXED, JOINED, PARTS, ListMapping
from converter.spec.notice_types import notice_type
from converter.web.columns import render_columns
from tests.support import ROOT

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
        made.set_member("t_adm_ref_id", "text", header, "add")
    made.choose_source("t_long", PARTS)
    for index, header in enumerate(["D", "M", "S", "Side"]):
        made.set_member("t_long", "parts", header, str(index))
    made.choose_source("t_polar", "", "Kind")
    for cell, code in [("a", "H"), ("b", "H"), ("b", "V")]:
        made.set_member("t_polar", "values", code, cell)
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
