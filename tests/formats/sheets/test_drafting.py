"""`enotice map`."""

import gettext
import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import converter
from converter.model.messages import Audience, addressing
from converter.model.names import AZIMUTHS
from tests.formats.sheets.books import Page, xlsx
from tests.formats.sheets.lists import as_csv
from tests.support import ROOT, SAMPLES, save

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
        text = Path("map.toml").read_text("utf-8")
        if tomllib.loads(text)["columns"]:
            converter.validate("list.dat", map_file="map.toml")  # a draft is always a map that fits
        return tomllib.loads(text), text

    return drafted


@pytest.mark.parametrize(
    "headers",
    [
        "ID|Site Name|Frequency|Longitude|Latitude|Site Height (m)|Antenna Height (m)|ERP (kW)|Polarisation",
        "Identifiant|Nom du site|Fréquence (MHz)|Longitude|Latitude|Altitude (m)|Hauteur d'antenne (m)|PAR [kW]|Pol.",
        "Identificador|Emplazamiento|Frecuencia|Longitud|Latitud|Cota (m)|Altura antena [m]|P.R.A. (kW)|Polarización",
        "Kennung|Standort|Frequenz|Länge|Breite|Standorthöhe (m ü. M.)|Antennenhöhe in m|Strahlungsleistung kW|Pol",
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
        ("ERP (kW)", ["0.100,000"], 'power = { column = "ERP (kW)", unit = "kW", decimal = "," }'),
        ("ERP (MW)", ["0.1"], 'power = "ERP (MW)"'),
        ("Antenna height", ["45"], 't_hgt_agl = "Antenna height"'),
        ("Antenna height (m)", ["645", "530"], 't_hgt_agl = "Antenna height (m)"'),
        ("On air", ["05/06/2027"], 't_d_inuse = "On air"'),
        ("SFN", ["Y", "N"], 't_sfn_id = "SFN"'),
        ("Callsign", ["OEA1"], 't_call_sign = "Callsign"'),
        ("Blokk", ["12C", "5A"], 't_freq_assgn = { column = "Blokk", unit = "channel" }'),
        ("Retning", ["V", "H"], 't_polar = "Retning"'),
        ("?", ["005E2442"], 't_long = "?"'),
        ("Longitude", ["15", "16"], 't_long = "Longitude"'),
        ("Longitude", ["15.3012"], 't_long = { column = "Longitude", unit = "degrees" }'),
        ("Longitude E/W", ["1.75"], 't_long = { column = "Longitude E/W", unit = "degrees" }'),
        ("Longitude (O)", ["1.75"], 't_long = { column = "Longitude (O)", unit = "degrees" }'),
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
        ("Att {}", range(36), {"diagram": "Att {azimuth}"}),
        ("ANGLE_{:03}", range(0, -36, -1), {"diagram": {"column": "ANGLE_{azimuth:03}", "unit": "dB-either-sign"}}),
        ("Field {}°", [1, *[0.5] * 35], {"diagram": {"column": "Field {azimuth}°", "unit": "field"}}),
        ("Heff {} (m)", [0.5, *range(35)], {"ANT_HGT": {"column": "Heff {azimuth} (m)", "round": True}}),
        ("Heff {} (ft)", range(36), {"ANT_HGT": {"column": "Heff {azimuth} (ft)", "unit": "ft"}}),
    ],
)
def test_patterns_of_36_columns(draft, pattern, values, entry):
    assert draft([["Name", *map(pattern.format, AZIMUTHS)], ["Hill", *values]])[0]["columns"] == entry


@pytest.mark.parametrize(
    ("pattern", "values", "offered"),
    [
        ("{}", range(36), 'diagram = "{azimuth}"'),
        ("{}", [1, *[0.5] * 35], 'diagram = { column = "{azimuth}", unit = "field" }'),
        ("{}", [100, *[50] * 35], 'diagram = { column = "{azimuth}", unit = "percent" }'),
        ("{}", range(100, 136), 'ANT_HGT = "{azimuth}"'),
        ("Height {} (m)", range(36), 'ANT_HGT = "Height {azimuth} (m)"'),
        ("Heff {}", range(36), 'ANT_HGT = "Heff {azimuth}"'),
        ("ERP {}", range(4, 40), 'diagram = { column = "ERP {azimuth}", unit = "gain" }'),
        ("Relative gain {} (dB)", range(36), 'diagram = { column = "Relative gain {azimuth} (dB)", unit = "gain" }'),
        ("Att V {}", range(36), 'diagram = "Att V {azimuth}"'),
    ],
)
def test_a_pattern_that_may_be_something_else_gives_nothing(draft, pattern, values, offered):
    parts, text = draft([["Site", "Pol", *map(pattern.format, AZIMUTHS)], ["Hill", "V", *values]])
    assert (list(parts["columns"]), f"\n# {offered}\n" in text) == (["t_site_name", "t_polar"], True)
    assert first_notice().get("t_ant_dir") is None


def test_one_row_of_another_sign_in_a_long_list_is_seen(draft):
    rows = [["Site", *AZIMUTHS], *([f"S{row}", *range(0, -36, -1)] for row in range(300))]
    assert "diagram" in draft(rows)[0]["columns"]
    rows[2] = ["Gains", *range(36)]
    assert "diagram" not in draft(rows)[0]["columns"]


def first_notice():
    return converter.read("list.dat", map_file="map.toml", on_finding=lambda _: None).notices[0]


@pytest.mark.parametrize(
    ("pattern", "strongest", "weakest"),
    [
        ("Gain {}° (dBd)", "12.0", "0.0"),
        ("Gewinn {} [dBi]", "2", "-10"),
        ("ERP {}° (dBW)", "40", "28"),
        ("ERP {}° (kW)", "10", "0.63"),
        ("PAR {} (W)", "1.000", "63,1"),
        ("Relative power {}°", "1.000", "0.063"),
        ("Relative power {} (%)", "100", "6.3"),
        ("Champ relatif {}", "1", "0,251"),
        ("Relative field {} (dB)", "0", "-12"),
    ],
)
def test_an_antenna_points_where_the_list_says(draft, pattern, strongest, weakest):
    values = [strongest if azimuth == 140 else weakest for azimuth in AZIMUTHS]
    draft([["Pol", *map(pattern.format, AZIMUTHS)], ["V", *values]])
    diagram = first_notice().find("ANT_DIAGR_V")
    assert (float(diagram["t_attn@azm140"]), float(diagram["t_attn@azm320"])) == (0, 12)


@pytest.mark.parametrize(
    ("rows", "key", "value"),
    [
        ([["Lat deg", "Lat min", "Lat sec", "NS"], ["3", "23", "16", "S"]], "t_lat", "-032316"),
        (
            [["Longitud grados", "min", "seg", "E/O"], ["0", "54", "30", "O"], ["0", "37", "12", "E"]],
            "t_long",
            "-0005430",
        ),
        ([["E/W", "Site", "Lon"], ["W", "Hill", "0.75"]], "t_long", "-0004500"),
        ([["Longitude (°W)", "Site"], ["0.75", "Hill"]], "t_long", "-0004500"),
        ([["Lat", "Site", "Region"], ["47.75", "Hill", "south"]], "t_lat", "+474500"),
        ([["Radiated power e.i.r.p. (dBW)", "Pol"], ["40", "V"]], "t_erp_v_dbw", "37.9"),
        ([["PIRE (kW)", "Pol"], ["16,4", "V"]], "t_erp_v_dbw", "40.0"),
        ([["ERP (W)", "Pol"], ["10.000", "V"], ["12,5", "V"]], "t_erp_v_dbw", "40.0"),
        ([["ERP", "Pol"], ["10 kW", "V"]], "t_erp_v_dbw", "40.0"),
        ([["ERP (kW)", "ERP (dBW)", "Pol"], ["10", "40", "V"]], "t_erp_v_dbw", "40"),
        ([["Antenna height (ft)", "Height ref"], ["100", "AGL"]], "t_hgt_agl", "30"),
        ([["Longitude (DD.MMSS)", "Site"], ["15.3012", "x"]], "t_long", "+0153012"),
        ([["", "Longitude", "", ""], ["Site", "°", "'", '"'], ["x", "15", "30", "12"]], "t_long", "+0153012"),
        (
            [["", "Coordinates", "", ""], ["Pol", "Lat", "Lon", "ERPkW"], ["V", "47.75", "15.75", "1"]],
            "t_erp_v_dbw",
            "30.0",
        ),
        ([["", "ERP (kW)", ""], ["Site", "H", "V"], ["x", "1", "2"]], "t_erp_v_dbw", "33.0"),
        ([["Hauteur antenne/sol (m)", "Altitud (msnm)"], ["45", "500"]], "t_site_alt", "500"),
        ([["In-service date (MM/DD/YYYY)", "D/ND"], ["05/06/2027", "D"]], "t_d_inuse", "2027-05-06"),
        ([["Lon", "System"], ["1.75", "DVB-T2"]], "t_long", "+0014500"),
        ([["Country", "Site"], ["Ireland", "Hill"]], "t_ctry", "IRL"),
        ([["adm", "notice_typ", "adm_ref_id", "eff_hgtmax"], ["AUT", "GS1", "A-1", "400"]], "t_eff_hgtmax", "400"),
        ([["adm", "Plan entry", "ant_dir"], ["AUT", "1", "ND"]], "t_plan_entry", "1"),
    ],
)
def test_what_the_list_says_is_understood(draft, rows, key, value):
    draft(rows)
    assert first_notice()[key] == value


@pytest.mark.parametrize(
    ("rows", "entry", "reason"),
    [
        ([["Antennenhöhe (m ü. M.)", "Site"], ["245", "x"]], "t_hgt_agl", '"ü. M." is not understood'),
        ([["Antenna height (m) над морем", "Site"], ["245", "x"]], "t_hgt_agl", '"над морем" is not understood'),
        ([["ERP (kW) ×10", "Site"], ["2", "x"]], "power", '"×10" is not understood'),
        ([["Frequency in", "Site"], ["225.648", "x"]], "t_freq_assgn", '"in" is not understood'),
        ([["", "Planned"], ["Site", "ERP (kW)"], ["x", "2"]], "power", '"Planned" is not understood'),
        ([["Antenna height (m)", "Altitude (m)"], ["245", "200"], ["130", "90"]], "t_hgt_agl", "above the sea"),
        ([["Antenna height (m)", "Ref"], ["245", "AMSL"]], "t_hgt_agl", 'column "Ref" may say'),
        ([["ERP (kW)", "Unit"], ["2", "W"], ["2", "kW"]], "power", 'column "Unit" may say'),
        ([["ERP (kW)", "Power type"], ["2", "peak"]], "power", 'column "Power type" may say'),
        ([["ERP (kW)", "ERP (dBW)"], ["2", "40"]], "power", "says otherwise"),
        ([["Lon", "Datum"], ["0.75", "ED50"]], "t_long", 'column "Datum" may say'),
        ([["Lon", "Lon sign"], ["0.75", "-1"]], "t_long", 'column "Lon sign" may say'),
        ([["Lon", "E/O"], ["0.75", "O"]], "t_long", "O is west in French"),
        ([["Lon", "Side"], ["0.75", "W"]], "t_long", '"Side" is not understood'),
        ([["Lon deg", "Lon min"], ["15", "30"]], "t_long", "whole degrees"),
        ([["country", "lat", "lon"], ["IE", "531500", "81500"]], "t_long", "only if they are west"),
        ([["t_ctry", "lat", "lon"], ["AUT", "15.75", "47.75"]], "t_lat", "do not lie in AUT"),
        ([["site_name", "site_alt"], ["Hill", "500"]], "t_site_alt", "names no unit"),
        (
            [["M1 block", "M1 ERP (kW)", "M2 block", "M2 ERP (kW)"], ["5A", "1", "5B", "5000"]],
            "power",
            "is not a number",
        ),
        ([["Lat", "Site", "Lon", "E/W"], ["47.75", "x", "1.5", "-"]], "t_long", 'column "E/W" may say'),
        ([["Lon", "Site", "Vorzeichen"], ["1.75", "x", "-"]], "t_long", 'column "Vorzeichen" may say'),
        ([["Lon", "Сторона"], ["1.75", "З"]], "t_long", 'column "Сторона" may say'),
        ([["Lon", "Système"], ["1.75", "NTF (Paris)"]], "t_long", 'column "Système" may say'),
        ([["Lon", "Méridien"], ["1.75", "Paris"]], "t_long", 'column "Méridien" may say'),
        ([["Longitude (-W)", "Site"], ["1.75", "x"]], "t_long", "this takes a minus for W"),
        ([["Longitude (° ')", "Site"], ["15.30", "x"]], "t_long", "becomes +0153000"),
        ([["Hauteur/sol (m)", "Site"], ["45", "x"]], "t_hgt_agl", "may mean something else"),
        ([["All powers are e.i.r.p."], ["Site", "Radiated power (kW)"], ["x", "10"]], "power", "the title"),
        ([["West of Greenwich"], ["Site", "Lon"], ["x", "1.75"]], "t_long", "the title"),
        (
            [["", "Above sea level"], [], ["Site", "Antenna height (m)"], ["x", "45"]],
            "t_hgt_agl",
            '"Above sea level" is',
        ),
        ([["", "Antenna", ""], ["Site", "Type", "Height (m)"], ["x", "K52", "45"]], "t_hgt_agl", "of the group"),
        ([["M1 block", "M2 block", "Pol", "M2 Pol"], ["5A", "5B", "H", "V"]], "t_polar", "holds for one multiplex"),
        ([["Site", *(f"Att {at + 10}" for at in AZIMUTHS)], ["x", *range(36)]], "diagram", 'to "Att 0"'),
        ([["X", "Y"], ["404005", "562449"]], "position", "x must be the easting"),
        ([["Hochwert", "Rechtswert"], ["215.300", "-45.500"]], "position", 'x = "Rechtswert", y = "Hochwert"'),
        ([["Lon", "Site", "Sens"], ["1.6778", "x", "Ouest"]], "t_long", '"Sens" is not understood'),
        ([["Coordinates in degrees.minutes"], ["Site", "Lon"], ["x", "15.27"]], "t_long", "the title"),
        ([["Datum: ED50"], ["Site", "Lat"], ["x", "47.75"]], "t_lat", "the title"),
        ([["Höhen müM"], ["Site", "Antenna height (m)"], ["x", "45"]], "t_hgt_agl", "the title"),
        ([["Antenna height (m)", "Bezug"], ["45", "NN"], ["45", "Grund"]], "t_hgt_agl", 'column "Bezug" may say'),
        ([["Altitude pied", "Site"], ["985", "x"]], "t_site_alt", '"pied" is not understood'),
        ([["Old block", "New block"], ["5A", "5B"]], "t_freq_assgn", '"Old" and "New" are not understood'),
        ([["M1 block", "M2 block", "M3 spare block"], ["5A", "5B", "5C"]], "t_freq_assgn", 'needs "each"'),
    ],
    ids=ascii,
)
def test_what_may_be_meant_otherwise_is_commented_out_with_the_reason(draft, rows, entry, reason):
    parts, text = draft(rows)
    assert entry not in parts["columns"]
    assert f"\n# {entry} = " in text and reason in re.sub(r"\n# +", " ", text)


def test_derive_does_not_overrule_a_column_that_is_commented_out(draft):
    parts, _ = draft([["Pol", "Antenna type", *(f"Att {at}" for at in AZIMUTHS)], ["V", "D", *[0] * 36]])
    assert "derive" not in parts


@pytest.mark.parametrize(
    ("first", "second", "entry"),
    [
        ([["Site", "Lon"], ["a", 15.75], ["b", 15.8]], [["Site", "Lon"], ["c", 15.3012]], "t_long"),
        ([["Site", *AZIMUTHS], *[["a", *range(0, -36, -1)]] * 2], [["Site", *AZIMUTHS], ["c", *range(36)]], "diagram"),
        (
            [[None, "ERP (kW)"], ["Site", "H", "V"], ["a", 1, 2], ["b", 1, 2]],
            [[None, "EIRP (kW)"], ["Site", "H", "V"], ["c", 1, 2]],
            "t_erp_v_dbw",
        ),
    ],
)
def test_each_sheet_must_bear_an_entry_out(draft, first, second, entry):
    assert entry in draft(xlsx(A=Page(first), B=Page(first)))[0]["columns"]
    parts, text = draft(xlsx(A=Page(first), B=Page(second)))
    assert (entry in parts["columns"], 'the sheet "B"' in text) == (False, True)


def test_a_column_that_qualifies_a_key_s_own_is_not_ignored(draft):
    assert draft([["t_long", "t_lat", "E/W", "Owner"], ["0.75", "52.75", "W", "me"]])[0]["ignore"] == ["Owner"]


UNDERSTOOD = {
    "t_adm_ref_id": ("Station ID", "A1"),
    "t_site_name": ("Nom du site", "Hill"),
    "t_freq_assgn": ("Frequency (MHz)", "225.648"),
    "t_long": ("Longitud", "15.75"),
    "t_lat": ("Lat WGS84", "47N3000"),
    "t_ctry": ("Country", "AUT"),
    "t_site_alt": ("Standorthöhe (m)", "500"),
    "t_hgt_agl": ("Height above ground [m]", "45"),
    "power": ("e.r.p. kW", "2"),
    "t_polar": ("Pol.", "V"),
    "t_plan_entry": ("plan_entry", "1"),
    "t_d_inuse": ("Mise en service", "2027-03-01"),
    "diagram": ("Attenuation {} (dB)", range(36)),
    "ANT_HGT": ("Heff {} (m)", range(100, 136)),
}
QUALIFYING = ["planned", "old", "min", "input", "feeder", "night", "2019", "prévue", "geplant", "rx", "план", "%", "x2"]


def list_of(columns):
    headers = [header.format(at) for header, _ in columns.values() for at in (AZIMUTHS if "{}" in header else [0])]
    return [headers, [cell for _, value in columns.values() for cell in ([value] if isinstance(value, str) else value)]]


@given(
    st.sampled_from(list(UNDERSTOOD)),
    st.sampled_from(QUALIFYING) | st.text("qjxzкж", min_size=3, max_size=8),
    st.integers(0, 4),
    st.sampled_from(["{}", "({})"]),
)
def test_an_unknown_word_in_any_header_puts_its_entry_out(draft, entry, word, position, form):
    header, value = UNDERSTOOD[entry]
    words = header.split()
    words.insert(position, form.format(word))
    assert entry not in draft(list_of(UNDERSTOOD | {entry: (" ".join(words), value)}))[0]["columns"]


def test_those_headers_are_all_understood(draft):
    assert set(draft(list_of(UNDERSTOOD))[0]["columns"]) == set(UNDERSTOOD)


@pytest.mark.parametrize("type_name", ["GS1", "GT1", "GS2", "GT2", "G02", "GB1", "TB5"])
def test_each_need_is_a_sentence(draft, type_name):
    _, text = draft([["Frequency"], ["514"]], "--type", type_name)
    needs = re.findall(r"\. (Required|If|Give)\b[^.]*\.", re.sub(r"\n# +", " ", text))
    assert needs and not re.search(r"\. (required|if|give)\b", text)


class UnrulyLanguage(gettext.NullTranslations):
    """Marks each text, and tries to end a comment and begin an entry."""

    def gettext(self, message):
        return f'«{message}\nt_adm = "F"\r[keep]\x00\x7f\u2028»'

    def ngettext(self, singular, plural, count):
        return self.gettext(plural)


def test_a_translation_changes_every_comment_and_nothing_else(draft):
    headers = ["ID", "M1 block", "M2 block", "Lon", "Old ERP", "Owner", *(f"Att {at}" for at in AZIMUTHS)]
    rows = [[*headers, *(f"N{number}" for number in range(8))], ["7", "5A", "5B", 15.75, 2, "me", *range(44)]]
    book = xlsx(Notes=Page([["Read me"], ["first"]]), Stations=Page(rows))
    parts, english = draft(book)
    with addressing(Audience(UnrulyLanguage())):
        translated_parts, translated = draft(book)
    assert translated_parts == parts and parts.keys() >= {"sheets", "each", "derive", "ignore"}
    unchanged = set(english.splitlines()) & set(translated.splitlines())
    assert all(re.match(r"# \w+ = ", line) for line in unchanged if line.startswith("#"))


def test_a_draft_on_the_page_names_no_option(draft):
    rows = [["Frequency"], ["225.648"]]
    assert "--terrain calculates it" in draft(rows)[1]
    with addressing(Audience(is_on_page=True)):
        text = draft(rows)[1]
    assert "--" not in text and "# t_eff_hgtmax: Greatest effective height of the antenna.\n" in text


@pytest.mark.parametrize(
    ("pattern", "section"),
    [
        ("ANT_DIAGR_V.t_attn@azm{:03}", "ANT_DIAGR_V"),
        ("ANT_DIAGR_V.key:t_attn@azm{:03}", "ANT_DIAGR_V"),
        ("ANT_DIAGR_H.T_ATN@AZM{}", "ANT_DIAGR_H"),
        ("ANT_DIAGR_H {}", "ANT_DIAGR_H"),
        ("ANT_HGT.t_eff_hgt@azm{:03}", "ANT_HGT"),
        ("t_eff_hgt@azm{:03}", "ANT_HGT"),
    ],
)
def test_a_table_that_its_keys_head_needs_no_entry(draft, pattern, section):
    parts, _ = draft([["Site", *map(pattern.format, AZIMUTHS)], ["Hill", *range(36)]])
    assert (parts["columns"], parts.get("ignore")) == ({"t_site_name": "Site"}, None)
    assert first_notice().get_table(section) == list(range(36))


@pytest.mark.parametrize("azimuths", [[0], AZIMUTHS])
@pytest.mark.parametrize("pattern", ["t_attn@azm{:03}", "key:t_attn@azm{:03}", "attn@azm{:03}", "plan_entry@azm{:03}"])
def test_an_azimuth_without_its_table_gives_no_entry(draft, pattern, azimuths):
    parts, _ = draft([["Site", *map(pattern.format, azimuths)], ["Hill", *["1"] * len(azimuths)]])
    assert parts["columns"] == {"t_site_name": "Site"}


def test_a_sheet_that_enotice_wrote_needs_no_entry(draft):
    parts, _ = draft((ROOT / "tests/released/v1/sheets/flat.csv").read_bytes())
    assert (parts["columns"], parts.get("ignore")) == ({}, None)


def test_a_sheet_with_nearly_the_same_headers_is_not_left_out(draft):
    north, south = (
        [["Site", "Frequency", "Pol"], ["Hill", 225.648, "V"]],
        [["Site", "Frequency", "Pol."], ["Peak", 225.648, "V"]],
    )
    parts, _ = draft(xlsx(North=Page(north), South=Page(south), Notes=Page([["Read me"], ["first"]])))
    assert parts["sheets"] == ["North", "South"]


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


def test_a_draft_without_an_active_entry_says_what_to_do(draft):
    draft([["Navn", "Blokk"], ["Alpha", "12C"]])
    with pytest.raises(converter.EnoticeError, match="remove the # from those that are right"):
        first_notice()


def test_a_map_that_exists_is_kept_and_notices_need_none(cli):
    save("map.toml", b"mine")
    assert cli("map", SAMPLES / "stations.csv", "--type", "GS1", "-o", "map.toml").status == 2
    assert Path("map.toml").read_bytes() == b"mine"
    assert "need no map" in cli("map", SAMPLES / "GS1.txt", "--type", "GS1").err


def one_column(header, *cells):
    return [["Site", header], *([f"Hill {number}", cell] for number, cell in enumerate(cells))]


@pytest.mark.parametrize(
    ("header", "cells", "name", "doubt"),
    [
        ("ERP", ["40", "37", "500 W"], "power", "only some cells say W"),
        ("ERP", ["400 W", "500 W", "-", *["1 W", "2 W", "3 W"]], "power", ""),
        ("ERP (W)", ["400", "500 W"], "power", ""),
        ("Antenna height", ["45", "60", "100 ft"], "t_hgt_agl", "only some cells say ft"),
        ("Frequency", ["225.648", "178.352 MHz"], "t_freq_assgn", ""),
        ("Site altitude (m)", ["1.25", "980"], "t_site_alt", 'rounding changes "1.25" by much'),
        ("Site altitude (m)", ["10.4", "980", "3"], "t_site_alt", ""),
    ],
)
def test_one_odd_cell_does_not_decide_how_a_column_is_read(draft, header, cells, name, doubt):
    parts, text = draft(one_column(header, *cells))
    assert (name in parts["columns"], doubt in text) == (not doubt, True)


@pytest.mark.parametrize(("pattern", "name"), [("Effective height {}", "ANT_HGT"), ("Field {}", "diagram")])
def test_one_cell_does_not_give_its_unit_to_36_columns(draft, pattern, name):
    cells = [*["100"] * 35, "50 ft" if name == "ANT_HGT" else "50 %"]
    parts, text = draft([["Site", *map(pattern.format, AZIMUTHS)], ["Hill", *cells]])
    assert name not in parts["columns"] and "only some cells say" in text


@pytest.mark.parametrize(("strays", "is_active"), [(["15.7530"], False), (["15.7530", "15.8011"], True)])
def test_one_mistyped_cell_does_not_show_decimal_degrees(draft, strays, is_active):
    parts, text = draft(one_column("Longitude", *(f"15.{minutes}15" for minutes in range(10, 21)), *strays))
    assert ("t_long" in parts["columns"], "hardly any decimals pass .59" in text) == (is_active, not is_active)


@pytest.mark.parametrize(("power", "is_active"), [("20", True), ("18", True), ("10", False), ("40", False)])
def test_a_diagram_of_powers_must_peak_at_the_stated_power(draft, power, is_active):
    headers = ["Site", "ERP (kW)", *(f"ERP {azimuth} (dBW)" for azimuth in AZIMUTHS)]
    parts, text = draft([headers, ["Hill", power, "43", *["35"] * 35]])
    assert ("diagram" in parts["columns"], "in row 2 it peaks at 43 dBW" in text) == (is_active, not is_active)


@pytest.mark.parametrize(
    ("title", "doubted"),
    [
        ("Attenuations in 1/10 dB", {"diagram"}),
        ("Azimuths count from the main beam", {"diagram"}),
        ("Power at the output of the transmitter", {"power"}),
        ("Attenuation (dB)", set()),
        ("Stations on air", set()),
    ],
)
def test_a_title_about_some_values_must_be_understood_in_full(draft, title, doubted):
    headers = ["Site", "ERP (dBW)", *(f"Attenuation {azimuth} (dB)" for azimuth in AZIMUTHS)]
    parts, _ = draft([[title], [], headers, ["Hill", "30", "0", *["3"] * 35]])
    assert {"power", "diagram"} - parts["columns"].keys() == doubted


@pytest.mark.parametrize("numbers", [range(1, 37), range(0, 360, 30), range(-180, 180, 10), AZIMUTHS])
def test_a_run_of_columns_that_is_not_read_is_named(draft, numbers):
    _, text = draft([["Site", *(f"Attenuation {each} (dB)" for each in numbers)], ["Hill", *["0"] * len(numbers)]])
    assert (f'The columns from "Attenuation {numbers[0]} (dB)" on are not read' in text) == (numbers != AZIMUTHS)
