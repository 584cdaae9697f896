"""Sheets and advice read a typed value alike: as itself or as ambiguous, and never as another."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import converter
from converter import EnoticeError
from converter.model.kinds import Kind, as_coordinate
from tests.formats.sheets.lists import as_csv, read
from tests.notices import notice
from tests.support import document, to
from tests.typed.forms import LOCALES, decimals, in_locale, local_angles, local_dates


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def from_sheet(key, text):
    """None if it is refused as ambiguous."""
    try:
        return converter.read(as_csv([["t_notice_type", key], ["GB1", text]])).notices[0][key]
    except EnoticeError as error:
        assert "can mean" in str(error)
        return None


def findings_about(key, value, form="GB1/5"):
    subject = notice(form)
    subject[key] = value
    return [
        each
        for each in converter.validate(to("json", document(subject)))
        if each.key == key and each.severity != "note"
    ]


def from_text(key, text):
    """What a notice file's value is read as, or gets as its fix. None if it gets no fix."""
    findings = [each for each in findings_about(key, text) if each.code != "outside-area"]
    if findings and findings[0].code == "typed-value":
        return findings[0].message.rpartition(" ")[2]
    return (findings[0].fix or {}).get(key) if findings else text


NUMBERS = st.one_of(
    st.tuples(st.just("t_site_alt"), st.integers(-1000, 8850).map(Decimal)),
    st.tuples(st.just("t_erp_h_dbw"), decimals(-20, 53)),
    st.tuples(st.just("t_freq_assgn"), decimals(474, 858)),
)


@given(NUMBERS, st.sampled_from(LOCALES))
def test_a_number(case, locale):
    key, number = case
    text = in_locale(number, locale)
    in_sheet, in_text = from_sheet(key, text), from_text(key, text)
    assert in_sheet is None or Decimal(in_sheet) == number
    assert (in_text is None) == (in_sheet is None)
    assert in_text is None or Decimal(in_text) == number


@given(st.lists(decimals(1, 190_000), min_size=1, max_size=4), st.sampled_from(LOCALES))
def test_a_column_of_watts(watts, locale):
    rows = [["P"], *([in_locale(number, locale)] for number in watts)]
    outcome = read(rows, '[columns]\nt_erp_v_dbw = { column = "P", unit = "W" }')
    asked = {each.notice for each in outcome.of("ambiguous-value")}
    for row, (number, value) in enumerate(zip(watts, outcome.values("t_erp_v_dbw"), strict=True), 1):
        assert row in asked or abs(Decimal(value) - 10 * number.log10()) <= Decimal("0.05")


@given(local_angles(longitudes=(-30, 170), latitudes=(-40, 89)))
def test_an_angle(case):
    kind, seconds, text = case
    key, value = "t_long" if kind is Kind.LONGITUDE else "t_lat", as_coordinate(kind, seconds)
    assert from_sheet(key, text) in (value, None)
    assert from_text(key, text) in (value, None)


@given(local_dates())
def test_a_date(case):
    date, text = case
    assert from_sheet("t_d_inuse", text) == from_text("t_d_inuse", text) in (date.isoformat(), None)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("t_is_resub", "FAUX", "FALSE"),
        ("t_remark_conds_met", "VRAI", "TRUE"),
        ("t_remark_conds_met", "1", "TRUE"),
        ("t_d_inuse", "1 Mar 2027", "2027-03-01"),
        ("t_d_inuse", "2027-03-01 00:00:00", "2027-03-01"),
        ("t_op_hh_fr", "6h30", "0630"),
        ("t_op_hh_fr", "630", "0630"),
        ("t_plan_entry", "1.0", "1"),
        ("t_bdwidth", "1 536,5", "1536.5"),
        ("t_bdwidth", "1,536E+03", "1536"),
        ("t_freq_assgn", "5.01E+02", "501"),
        ("t_lat", "47 11 60N", "+471200"),
        ("t_lat", "+471160", "+471200"),
        ("t_lat", "471200.0", "+471200"),
        ("t_long", "15.0", "+0150000"),
    ],
)
def test_text_gets_a_fix_for_what_a_sheet_reads(key, text, value):
    assert from_sheet(key, text) == from_text(key, text) == value


PIECES = ["0", "1", "5", "15", "47", "60", "061", "500", "000", "3055", ".", ",", " ", "-", "+", "°", "'", "/", ":"]
PIECES += ["N", "E", "W", "S", "kW", "m", "MHz", "K", "B", "yes", "Mar", "2027", "AT", "GT"]
KEYS = [
    "t_long",
    "t_lat",
    "t_freq_assgn",
    "t_erp_h_dbw",
    "t_site_alt",
    "t_d_inuse",
    "t_op_hh_to",
    "t_is_resub",
    "t_ctry",
]


@pytest.mark.parametrize("key", KEYS)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join))
def test_a_fix_removes_its_finding(key, text):
    subject = notice("GT1/5")
    subject[key] = text
    for found in converter.validate(document(subject)):
        if found.fix:
            fixed = notice("GT1/5")
            for name, value in {key: text, **found.fix}.items():
                fixed[name] = value
            left = [each for each in converter.validate(document(fixed)) if each.key == found.key]
            assert [each for each in left if each.code == found.code or each.severity == "error"] == []
