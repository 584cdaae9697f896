"""`enotice map`."""

import re
import tomllib
from pathlib import Path

import pytest

import converter
from converter.model.names import AZIMUTHS
from tests.formats.sheets.books import Page, xlsx
from tests.formats.sheets.lists import as_csv
from tests.support import SAMPLES, save

KEYS = ("t_adm_ref_id", "t_site_name", "t_freq_assgn", "t_long", "t_lat", "t_site_alt", "t_hgt_agl", "power", "t_polar")
ROWS = [
    ["A1", "Hill", "225,648", "15,75", "47,5", "500", "40", "2", "V"],
    ["A2", "Peak", "178,352", "16", "48,25", "900", "60", "0,5", "H"],
]


@pytest.fixture
def draft(cli):
    def drafted(source, *arguments):
        save("list.dat", source if isinstance(source, bytes) else as_csv(source))
        assert cli("map", "list.dat", "-o", "map.toml", "--force", *arguments or ("--type", "GS1")).status == 0
        converter.validate("list.dat", map_file="map.toml")  # a draft is always a map that fits
        text = Path("map.toml").read_text("utf-8")
        return tomllib.loads(text), text

    return drafted


@pytest.mark.parametrize(
    "headers",
    [
        "ID|Site Name|Frequency|Longitude|Latitude|Site Height (m)|Antenna Height|ERP (kW)|Polarisation",
        "Identifiant|Nom du site|Fréquence (MHz)|Longitude|Latitude|Altitude|Hauteur de l'antenne|PAR [kW]|Pol.",
        "Identificador|Emplazamiento|Frecuencia|Longitud|Latitud|Cota|Altura de la antena|P.R.A. (kW)|Polarización",
        "Kennung|Standort|Frequenz|Länge|Breite|Standorthöhe|Antennenhöhe|Strahlungsleistung in kW|Polarisation",
    ],
    ids=["en", "fr", "es", "de"],
)
def test_columns_and_units_are_found(draft, headers):
    parts, text = draft([["A list of stations"], headers.split("|"), *ROWS])
    columns = {key: each if isinstance(each, str) else each["column"] for key, each in parts["columns"].items()}
    assert columns == dict(zip(KEYS, headers.split("|"), strict=True))
    assert '# cell H3: "2" becomes 33.0' in text
    assert [each["t_long"] for each in converter.read("list.dat", map_file="map.toml").notices] == [
        "+0154500",
        "+0160000",
    ]


def test_no_constant_is_invented_and_what_is_needed_has_its_codes(draft):
    parts, text = draft([["Frequency"], ["225.648"]], "--type", "gs1", "--article", "5")
    assert parts["constants"] == {"t_notice_type": "GS1", "t_fragment": "NTFD_RR"}
    assert re.search(r"RPC4 or RPC5\.\n# t_ref_plan_cfg = ", text) and "# t_op_hh_fr = " in text


@pytest.mark.parametrize(
    ("header", "cells", "offered"),
    [
        ("ERP", ["20", "30"], 'power = { column = "ERP", unit = "kW" }'),
        ("Power (kW)", ["2"], 'power = { column = "Power (kW)", unit = "kW" }'),
        ("ERP (W)", ["2,000"], 'power = { column = "ERP (W)", unit = "W", decimal = "," }'),
        ("ID", ["1", "1"], 't_adm_ref_id = "ID"'),
        (
            "Longitude",
            [f"15.{minutes}" for minutes in range(10, 59)],
            't_long = { column = "Longitude", unit = "degrees" }',
        ),
    ],
)
def test_what_is_uncertain_is_commented_out(draft, header, cells, offered):
    parts, text = draft([[header, "Site"], *([cell, "x"] for cell in cells)])
    assert (parts["columns"], f"\n# {offered}\n" in text) == ({"t_site_name": "Site"}, True)


@pytest.mark.parametrize(
    ("pattern", "values", "entry"),
    [
        ("{}", range(36), {"diagram": "{azimuth}"}),
        ("ANGLE_{:03}", range(0, -36, -1), {"diagram": {"column": "ANGLE_{azimuth:03}", "unit": "dB-either-sign"}}),
        ("F{}°", [1, *[0.5] * 35], {"diagram": {"column": "F{azimuth}°", "unit": "field"}}),
        ("H{}", range(100, 136), {"ANT_HGT": "H{azimuth}"}),
        ("Heff {}", [0.5, *range(35)], {"ANT_HGT": {"column": "Heff {azimuth}", "round": True}}),
    ],
)
def test_patterns_of_36_columns(draft, pattern, values, entry):
    assert draft([["Name", *map(pattern.format, AZIMUTHS)], ["Hill", *values]])[0]["columns"] == entry


def test_coordinates_by_their_letters_and_in_parts(draft):
    parts, _ = draft([["?", "Lat deg", "Lat min", "Lat sec", "NS"], ["005E2442", "43", "23", "16", "S"]])
    assert parts["columns"] == {"t_long": "?", "t_lat": {"parts": ["Lat deg", "Lat min", "Lat sec", "NS"]}}


def test_columns_for_each_multiplex(draft):
    rows = [["ID", "M1 Channel", "M1 ERP (W)", "M2 Channel", "M2 ERP (W)", "Pol"], ["7", "21", "10", "24", "100", "H"]]
    assert draft(rows, "--type", "GT1")[0]["each"] == ["M1", "M2"]
    notices = converter.read("list.dat", map_file="map.toml").notices
    assert [(each["t_adm_ref_id"], each["t_erp_h_dbw"]) for each in notices] == [("7-M1", "10.0"), ("7-M2", "20.0")]


def test_other_sheets_are_named_and_headers_stay_text(draft):
    odd = 'a"\n[constants]\\\u202e'
    rows = [["Frequency", "t_site_name", odd], [225.648, "Hill", "x"]]
    parts, _ = draft(xlsx(Notes=Page([["Read me"], ["first"]]), North=Page(rows), South=Page(rows)))
    assert (parts["sheets"], parts["ignore"]) == (["North", "South"], [odd])
    assert converter.read("list.dat", map_file="map.toml").notices[1]["t_site_name"] == "Hill"


def test_a_map_that_exists_is_kept_and_notices_need_none(cli):
    save("map.toml", b"mine")
    assert cli("map", SAMPLES / "stations.csv", "--type", "GS1", "-o", "map.toml").status == 2
    assert Path("map.toml").read_bytes() == b"mine"
    assert "need no map" in cli("map", SAMPLES / "GS1.txt", "--type", "GS1").err
