"""Every meaning of a typed text, and no other."""

import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from converter.model.kinds import Kind
from converter.spec.keys import KEYS
from converter.spec.notice_types import key_in_type
from converter.typed import angles, dates, numbers
from converter.typed.values import clean_readings, clean_value, meanings_of
from tests.typed.forms import local_angles, local_dates, local_numbers


def values(meanings):
    return [meaning.value for meaning in meanings]


@given(local_numbers())
def test_a_number_in_any_local_form_is_among_its_meanings(case):
    number, text, mark = case
    assert number in map(Decimal, values(numbers.number_meanings(text)))
    assert Decimal(numbers.with_decimal_mark(text, mark)) == number
    assert numbers.decimal_mark_of([text]) in ("", mark)


@given(local_angles())
def test_an_angle_in_any_local_form_is_itself(case):
    kind, seconds, text = case
    angle = angles.read_angle(text)
    assert (angle.seconds, angle.is_carried) == (seconds, False)
    assert angle.kind in (kind, None)


@given(local_dates())
def test_a_date_in_any_local_form_is_among_its_meanings(case):
    date, text = case
    assert date.isoformat() in values(dates.date_meanings(text))


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        ("12", ["12"]),
        ("+12,5", ["+12.5"]),
        ("−0.125", ["-0.125"]),
        (",5", [".5"]),
        ("10.000", ["10.000", "10000"]),
        ("-1,500", ["-1.500", "-1500"]),
        ("1234,567", ["1234.567"]),
        ("1.000.000", ["1000000"]),
        ("1.234,5", ["1234.5"]),
        ("1,234.567", ["1234.567"]),
        ("1 234,567", ["1234.567"]),
        ("12'345", ["12345"]),
        ("1,500E+03", ["1500"]),
        ("5e-2", ["0.05"]),
        ("5e-9", ["0.000000005"]),
        ("2E6", ["2000000"]),
        *(
            (text, [])
            for text in (
                "",
                ".",
                "-",
                "1 23",
                "1.23.456",
                "1 000.000 000",
                "1 000'000",
                "0.100,000",
                "1 000e3",
                "e3",
                "1e100",
                "١٢",
            )
        ),
    ],
    ids=ascii,
)
def test_numbers(text, meanings):
    assert values(numbers.number_meanings(text)) == meanings


def test_each_meaning_of_a_number_has_its_reason():
    assert [str(meaning.reason) for meaning in numbers.number_meanings("1,500") + numbers.number_meanings("1.500")] == [
        "the comma is the decimal mark",
        "the comma groups thousands",
        "the dot is the decimal mark",
        "the dot groups thousands",
    ]


@pytest.mark.parametrize(
    ("low", "high", "meanings"),
    [(0, 2000, ["1.500", "1500"]), (0, 2, ["1.500"]), (2, 2000, ["1500"]), (5, 6, ["1.500"])],
)
def test_a_range_rules_a_meaning_out(low, high, meanings):
    assert values(numbers.possible_numbers("1.500", lambda number: low <= number <= high)) == meanings


def test_digits_are_grouped_after_a_zero_only_if_the_mark_is_told_and_there():
    assert numbers.with_decimal_mark("0.100,000", ",", is_stated=True) == "0100.000"
    assert numbers.with_decimal_mark("0.100", ",", is_stated=True) is None


@pytest.mark.parametrize(
    ("texts", "mark"),
    [
        (["10.000", "12,5", "7"], ","),
        (["1,500", "0.125"], "."),
        (["1.000.000"], ","),
        (["12,5", "0.125"], ""),
        (["1,500", "x"], ""),
    ],
)
def test_the_decimal_mark_that_a_column_shows(texts, mark):
    assert numbers.decimal_mark_of(texts) == mark


@pytest.mark.parametrize(
    ("number", "clean"),
    [
        ("6.811100000000001", "6.8111"),
        ("6.81110000000001", "6.81110000000001"),
        ("1.2345678901000001", "1.2345678901"),
        ("1.23456789012000001", "1.23456789012000001"),
        ("30.0", "30.0"),
        ("6.81110000000000", "6.81110000000000"),
        ("0.00000010000000000000001", "0.0000001"),
    ],
)
def test_float_noise(number, clean):
    assert numbers.without_float_noise(number) == clean


@pytest.mark.parametrize(
    ("text", "wanted", "meanings"),
    [
        ("0.514 GHz", "MHz", ["514"]),
        ("514000 kHz", "MHz", ["514"]),
        ("177500000Hz", "MHz", ["177.5"]),
        ("8 MHz", "kHz", ["8000"]),
        ("0.5 Hz", "MHz", ["0.0000005"]),
        ("0.0000005 MHz", "MHz", ["0.0000005"]),
        ("-0 kHz", "MHz", ["0"]),
        ("5 m", "degrees", []),
        ("5", "", []),
        ("1536000 Hz", "kHz", ["1536"]),
        ("514.0 mhz", "MHz", ["514.0"]),
        ("10000 ft", "m", ["3048"]),
        ("625 feet", "m", ["191"]),  # 190.5
        ("-1 ft", "m", ["0"]),
        ("20 kW", "dBW", ["43.0"]),
        ("0,5 W", "dBW", ["-3.0"]),
        ("0.999 W", "dBW", ["0.0"]),
        ("1.500 W", "dBW", ["1.8", "31.8"]),
        ("13.25 dB(kW)", "dBW", ["43.3"]),
        ("73 dBm", "dBW", ["43.0"]),
        *(
            (text, "dBW", [])
            for text in ("0 W", "-1 kW", "0 kW", "5 mW", "5 MW", "5 m", "5", "5 x", "W", "1" + "0" * 20 + " W")
        ),
    ],
)
def test_quantities(text, wanted, meanings):
    assert values(numbers.quantity_meanings(text, wanted)) == meanings


@pytest.mark.parametrize(
    ("number", "unit", "erp"),
    [("40", "dBW", "37.9"), ("40.04", "dBW", "37.9"), ("1.64", "kW", "30.0"), ("0", "dBW", "-2.2")],
)
def test_eirp_is_rounded_once(number, unit, erp):
    assert numbers.convert_unit(Decimal(number), unit, "dBW", is_eirp=True) == erp


@pytest.mark.parametrize(
    ("text", "wanted", "named"),
    [
        ("ERP (kW)", "dBW", ["kW"]),
        ("ERP [dB(W)]", "dBW", ["dBW"]),
        ("ERP W", "dBW", ["W"]),
        ("ERP (W, licensed)", "dBW", ["W"]),
        ("ERP [licensed, W] max", "dBW", ["W"]),
        ("ERP [w, licensed]", "dBW", ["W"]),
        ("ERPkW", "dBW", ["kW"]),
        ("EIRPdBW", "dBW", ["dBW"]),
        ("ERPW", "dBW", ["W"]),
        ("HeightFt", "m", ["ft"]),
        ("ERP [кВт]", "dBW", ["kW"]),
        ("Hauteur en pied", "m", ["ft"]),
        ("Altitude au pied du mât", "m", []),
        ("Foot of mast", "m", []),
        ("ERP W sector", "dBW", []),
        ("Height (m)", "m", ["m"]),
        ("Height, M sites", "m", []),
        ("P in mW or MW", "dBW", ["mW", "MW"]),
        ("ERP at 8 MHz", "dBW", []),
        ("Height a.m.s.l. (Fuß)", "m", ["ft"]),
        ("Höhe m ü. M.", "m", ["m"]),
        ("Field %", "dB", ["%"]),
        ("dB(W/Hz)", "dBW", ["W"]),
        ("Tilt (m)", "degrees", []),
    ],
    ids=ascii,
)
def test_the_units_that_a_header_names(text, wanted, named):
    assert numbers.units_in(text, wanted) == named


LONG, LAT = Kind.LONGITUDE, Kind.LATITUDE


def seconds(degrees, minutes=0, more=0):
    return degrees * 3600 + minutes * 60 + more


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("47 38 60N", (seconds(47, 39), LAT, True)),
        ("47 59 60", (seconds(48), None, True)),
        ("47 38 59.6 S", (-seconds(47, 39), LAT, False)),
        ("47 59.5", (seconds(47, 59, 30), None, False)),
        ("47d12m30s", (seconds(47, 12, 30), None, False)),
        ("47d12m30S", (-seconds(47, 12, 30), LAT, False)),
        ("47d12m30s S", (-seconds(47, 12, 30), LAT, False)),
        ("47D12M30SN", (seconds(47, 12, 30), LAT, False)),
        ("1E05", (seconds(1, 5), LONG, False)),
        ("-5.5e-03", (-20, None, False)),
        ("−3.5", (-seconds(3, 30), None, False)),
        ("00130W", None),
        ("E01349", None),
        ("00130N", (seconds(0, 1, 30), LAT, False)),
        ("13055W", (-seconds(1, 30, 55), LONG, False)),
        ("w 3", (-seconds(3), LONG, False)),
        ("W0033000", (-seconds(3, 30), LONG, False)),
        ("+3.5 E", (seconds(3, 30), LONG, False)),
        *(
            (text, None)
            for text in (
                "47 60 00",
                "47 38 60.5",
                "47 38 61",
                "47.5 30",
                "47 30.5 10",
                "-47 S",
                "N 47 S",
                "47D12M30S",
                "0033000",
                "1.2.3e-1",
                "3 O",
            )
        ),
    ],
)
def test_angles(text, angle):
    assert angles.read_angle(text) == angle


@pytest.mark.parametrize(
    ("text", "unit", "total"),
    [
        ("15.3012", "degrees.minutes", seconds(15, 30, 12)),
        ("−15,30125", "degrees.minutes", -seconds(15, 30, 13)),
        ("47.1", "degrees.minutes", seconds(47, 10)),
        ("15.3W", "degrees.minutes", -seconds(15, 30)),
        ("15", "degrees.minutes", seconds(15)),
        ("153060", "DMS", seconds(15, 31)),
        ("15.306", "degrees.minutes", seconds(15, 31)),
        ("15.5", "degrees", seconds(15, 30)),
        ("130 W", "DMS", -seconds(0, 1, 30)),
        ("1493055.5", "DMS", seconds(149, 30, 56)),
        ("15°30'", "DMS", seconds(15, 30)),
    ],
    ids=ascii,
)
def test_an_angle_in_its_unit(text, unit, total):
    assert angles.angle_in_unit(text, unit).seconds == total


def test_a_text_without_a_known_unit_stays_whole():
    assert [numbers.split_unit(text) for text in ("1,5 kW", "15 B", "15")] == [("1,5", "kW"), ("15 B", ""), ("15", "")]


def test_the_other_meanings_have_their_reasons_too():
    found = [*numbers.quantity_meanings("1.500 W", "dBW"), *dates.date_meanings("5/6/2027"), *dates.hour_meanings("6")]
    assert [str(meaning.reason) for meaning in found] == [
        *("the dot is the decimal mark", "the dot groups thousands"),
        *("the day comes first", "the month comes first"),
        *("those are hours", "those are minutes"),
    ]


def test_the_order_that_a_header_states():
    headers = ("Date (dd/mm/yyyy)", "Datum TT.MM.JJJJ", "MM-DD-YY", "yyyy-mm-dd", "Date")
    assert list(map(dates.date_order_in, headers)) == ["day-first", "day-first", "month-first", "", ""]


def test_only_a_date_with_its_year_last_has_an_order():
    assert [dates.has_year_last(text) for text in ("5/6/2027 00:00", "2027/6/5", "1 Mar 2027")] == [True, False, False]


def test_whole_numbers_among_angles():
    found = [angles.whole_number(text) for text in ("−0130", "70600,0", "15.5", "15 E")]
    assert found == [("-", "0130"), ("+", "70600"), None, None]


@pytest.mark.parametrize(
    ("text", "column", "side"),
    [
        ("O", "OE", "W"),
        ("o.", ["w."], "E"),
        ("O", "O", None),
        ("O", "OEW", None),
        ("Ouest", "", "W"),
        ("süd", "", "S"),
        ("X", "E", None),
    ],
    ids=ascii,
)
def test_hemispheres(text, column, side):
    assert angles.side_of(text, list(column)) == side


@pytest.mark.parametrize(
    ("key", "text", "meanings"),
    [
        ("t_d_inuse", "05/06/2027", ["2027-06-05", "2027-05-06"]),
        ("t_d_inuse", "05.06.2027 00:00:00", ["2027-06-05"]),
        ("t_d_inuse", "2027-06-05T00:00", ["2027-06-05"]),
        ("t_d_inuse", "06-06-2027", ["2027-06-06"]),
        ("t_d_inuse", "2027/6/5", ["2027-06-05"]),
        ("t_d_inuse", "1er août 2027", ["2027-08-01"]),
        ("t_d_inuse", "1 de enero de 2027", ["2027-01-01"]),
        *(
            ("t_d_inuse", text, [])
            for text in (
                "06.13.2027",
                "2027-02-30",
                "30 Feb 2027",
                "1 jui 2027",
                "1 rch 2027",
                "1 maж 2027",
                "5/6/27",
                "5/6-2027",
            )
        ),
        ("t_op_hh_fr", "6:30", ["0630"]),
        ("t_op_hh_fr", "18h05", ["1805"]),
        ("t_op_hh_fr", "630.0", ["0630"]),
        ("t_op_hh_fr", "0", ["0000"]),
        ("t_op_hh_fr", "1", ["0100", "0001"]),
        ("t_op_hh_fr", "24", ["2400", "0024"]),
        ("t_op_hh_fr", "25", ["0025"]),
        ("t_op_hh_fr", "006", ["0006"]),
        ("t_op_hh_fr", "6:30:15", []),
        *(("t_is_resub", text, ["TRUE"]) for text in ("VRAI", "Sí", "ja", "1", "1.0")),
        *(("t_is_resub", text, ["FALSE"]) for text in ("falso", "NON", "0,00")),
        ("t_is_resub", "x", []),
        ("t_plan_entry", "3,0", ["3"]),
        ("t_polar", "h", ["H"]),
        ("t_polar", "aut", []),
        ("t_polar", "x7fxf", []),
        ("t_ctry", "aut", ["AUT"]),
        ("t_ctry", "xyz", []),
        ("t_emi_cls", "x7fxf", ["X7FXF"]),
        ("t_emi_cls", "x7", []),
        ("t_op_agcy", "abc", ["ABC"]),
        ("t_op_agcy", "abcd", []),
        ("t_op_agcy", "nan", []),
        ("t_op_agcy", "1.0", ["1.0"]),
        ("t_site_name", "true", []),
        ("t_hgt_agl", "1.080", ["1.080"]),
        ("t_site_alt", "1.080", ["1.080", "1080"]),
    ],
    ids=ascii,
)
def test_the_meanings_under_a_key(key, text, meanings):
    assert values(meanings_of(KEYS[key], text)) == meanings


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (["03/04/2002", "23/11/2001 00:00"], "day-first"),
        (["11/23/2001", "x"], "month-first"),
        (["23/11/2001", "11/23/2001"], ""),
        (["03/04/2002", "23.11.2001"], ""),
    ],
)
def test_the_order_that_a_column_shows(texts, order):
    assert dates.date_order_of(texts) == order


@given(st.dates(datetime.date(1900, 1, 1)))
def test_a_clean_date_is_no_typed_form(date):
    assert clean_readings(KEYS["t_d_inuse"], date.isoformat()) == []


@pytest.mark.parametrize(
    ("key", "written", "clean"),
    [
        ("t_site_alt", "−12,0", "-12.0"),
        ("t_site_alt", "−120", "-120"),
        ("t_hgt_agl", "1,000", "1.000"),
        ("t_long", "0153000", "+0153000"),
        ("t_lat", "−471500", "-471500"),
        ("t_polar", "v", "V"),
        ("t_d_inuse", "15.6.2027", "2027-06-15"),
        # A layout record of a release holds these as values, so they must stay that.
        *(
            (key, text, text)
            for key, text in [
                ("t_site_alt", "1,080"),
                ("t_site_alt", "1 080"),
                ("t_site_alt", "1.080,5"),
                ("t_site_alt", "1e3"),
                ("t_long", "153000"),
                ("t_lat", "٤٧١٥٠٠"),
                ("t_is_resub", "vrai"),
                ("t_d_inuse", "1 Mar 2027"),
                ("t_op_hh_fr", "6:30"),
                ("t_site_name", "h"),
                ("t_own", "1,5"),
            ]
        ),
    ],
    ids=ascii,
)
def test_the_forms_that_a_notice_file_is_read_in(key, written, clean):
    assert clean_value(key, written, "GT1") == clean
    assert key == "t_own" or clean_readings(key_in_type(key, "GT1"), clean) in ([], ["1.080", "1080"])
