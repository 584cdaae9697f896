"""What the members of a map's entries make of a cell."""

import pytest

import converter
from converter import EnoticeError
from tests.formats.sheets.lists import PATTERN, one, read
from tests.support import save


@pytest.mark.parametrize(
    ("key", "members", "cell", "value"),
    [
        ("t_freq_assgn", 'unit = "kHz"', "514000", "514"),
        ("t_freq_assgn", 'unit = "channel"', "26", "514"),
        ("t_freq_assgn", 'unit = "channel"', "6", "184.5"),
        ("t_freq_assgn", 'unit = "channel"', "12b", "225.648"),
        ("t_erp_v_dbw", 'unit = "kW"', "0.05", "17.0"),
        ("t_erp_v_dbw", 'unit = "W"', "1", "0.0"),
        ("t_erp_v_dbw", 'unit = "W", decimal = ","', "2.000,000", "33.0"),
        ("t_erp_v_dbw", 'unit = "W", decimal = "."', "2,000", "33.0"),
        ("t_erp_v_dbw", 'unit = "dBkW"', "-3", "27.0"),
        ("t_erp_v_dbw", 'unit = "dBm"', "60", "30.0"),
        ("t_hgt_agl", "round = true", "40.5", "41"),
        ("t_site_alt", "round = true", "-2.5", "-3"),
        ("t_site_alt", "round = true", "-0.2", "0"),
        ("t_offset", 'values = { "+" = 167 }', "+", "167"),
        ("t_offset", 'values = { "+" = 167 }', "-167", "-167"),
        ("t_long", 'unit = "degrees"', "15", "+0150000"),
        ("t_long", 'unit = "degrees.minutes"', "15.3", "+0153000"),
        ("t_long", 'unit = "DMS"', "1493055", "+1493055"),
        ("t_long", 'hemisphere = "W"', "3.5", "-0033000"),
        ("t_lat", 'hemisphere = "S", unit = "DMS"', "13055", "-013055"),
        ("t_long", 'prefix = ""', "005E2442", "+0052442"),
        ("t_lat", 'prefix = ""', "43S2316", "-432316"),
        ("t_ctry", 'unit = "ISO"', "de", "D"),
        ("t_ctry", 'unit = "ISO"', "CHE", "SUI"),
        ("t_d_inuse", 'prefix = ""', "1 Mar 2027", "2027-03-01"),
    ],
)
def test_a_cell_is_converted(key, members, cell, value):
    outcome = one(f'{key} = {{ column = "X", {members} }}', cell)
    assert (outcome.values(key), outcome.findings) == ([value], [])


@pytest.mark.parametrize(
    ("key", "members", "cell"),
    [
        ("t_erp_v_dbw", 'unit = "W"', "0"),
        ("t_erp_v_dbw", 'unit = "W"', "2,000"),
        ("t_erp_v_dbw", 'decimal = ","', "2.5"),
        ("t_freq_assgn", 'unit = "channel"', "474"),
        ("t_long", 'unit = "degrees.minutes"', "15.75"),
        ("t_long", 'prefix = ""', "43N2316"),
        ("t_ctry", 'unit = "ISO"', "SUI"),
    ],
)
def test_a_cell_that_cannot_be_converted_is_an_error_and_is_still_found_in_the_output(key, members, cell):
    outcome = one(f'{key} = {{ column = "X", {members} }}', cell)
    assert [(each.severity, each.path, each.column) for each in outcome.findings] == [("error", "cell B2", "X")]
    converter.convert("list.dat", "a.txt", map_file="map.toml")
    assert key in [each.key for each in converter.validate("a.txt") if each.severity != "note" and each.value]


@pytest.mark.parametrize(
    ("key", "header", "unit"),
    [("t_erp_v_dbw", "ERP (kW)", "kW"), ("power", "P [W]", "W"), ("t_freq_assgn", "Freq [kHz]", "kHz")],
)
def test_a_header_that_names_another_unit_is_an_error(key, header, unit):
    outcome = read([[header, "P"], ["500", "V"]], f'[columns]\n{key} = "{header}"\nt_polar = "P"')
    assert outcome.said("wrong-unit")[0].endswith(f'unit = "{unit}"')


def test_text_is_built_from_several_cells():
    rows = [["N", "N", "Mux"], ["1", "7", "A"], ["2", "8", ""]]
    outcome = read(rows, '[columns]\nt_adm_ref_id = { text = "G-{N#2}-{Mux}" }\nt_site_name = "N#1"')
    assert outcome.values("t_adm_ref_id") + outcome.values("t_site_name") == ["G-7-A", "G-8-", "1", "2"]


def test_a_coordinate_in_parts():
    rows = [["D", "M", "S", "H"], ["0", "30", "5.6", "W"], ["15", "", "0", "E"]]
    outcome = read(rows, '[columns]\nt_long = { parts = ["D", "M", "S", "H"] }')
    assert (outcome.values("t_long")[0], [each.path for each in outcome.findings]) == ("-0003006", ["cell A3"])


@pytest.mark.parametrize(
    ("members", "cells", "place"),
    [
        # Ordnance Survey's worked example, Caister water tower, is at 52°39'28.7"N 1°42'57.8"E.
        ('x = "A", y = "B", crs = "EPSG:27700"', ["651409.903", "313177.270"], ["+0014258", "+523929"]),
        ('column = "A", crs = "EPSG:27700"', ["TG5140913177", ""], ["+0014258", "+523929"]),
        ('column = "A"', ["002W23 24 57N00 00", ""], ["-0022324", "+570000"]),
        ('column = "A"', ["POINT (15.5 47.25)", ""], ["+0153000", "+471500"]),
    ],
)
def test_a_position_gives_both_coordinates(members, cells, place):
    outcome = read([["A", "B"], cells], f"[columns]\nposition = {{ {members} }}")
    assert outcome.values("t_long") + outcome.values("t_lat") == place


def test_two_bare_numbers_are_told_apart_by_the_country_or_not_at_all():
    rows = [["A", "C"], ["47.25, 15.5", "AUT"], ["47.25, 15.5", ""]]
    outcome = read(rows, '[columns]\nposition = { column = "A" }\nt_ctry = "C"')
    assert (outcome.values("t_long")[0], [each.path for each in outcome.findings]) == ("+0153000", ["cell A3"])


@pytest.mark.parametrize(
    ("polar", "mixed", "powers"),
    [
        ("H", "", ("30", None)),
        ("V", "", (None, "30")),
        ("M", "each", ("30", "30")),
        ("M", "total", ("27", "27")),
        ("M", "", (None, None)),
    ],
)
def test_power_and_diagram_follow_the_polarisation(polar, mixed, powers):
    sharing = f', mixed = "{mixed}"' if mixed else ""
    entries = f'[columns]\npower = {{ column = "ERP"{sharing} }}\ndiagram = "A{{azimuth}}"\nt_polar = "P"'
    outcome = read([["ERP", "P", *PATTERN], ["30", polar, *range(36)]], entries)
    (notice,) = outcome.notices
    assert (notice.get("t_erp_h_dbw"), notice.get("t_erp_v_dbw")) == powers
    assert [each.name[-1] for each in notice.sections] == list({"M": "HV"}.get(polar, polar))
    assert len(outcome.of("ambiguous-value")) == (powers == (None, None))


def diagram(members, first, rest, top=""):
    entries = f'{top}\n[columns]\nANT_DIAGR_V = {{ column = "A{{azimuth}}", {members} }}'
    return read([PATTERN, [*first, *[rest] * (36 - len(first))]], entries)


@pytest.mark.parametrize(
    ("members", "first", "rest", "values"),
    [
        ('unit = "dB-either-sign"', ["0", "-3.5"], "-1", ("0", "3.5", "1")),
        ('unit = "field"', ["0.8", "0.4"], "0.08", ("0.0", "6.0", "20.0")),
        ('unit = "percent"', ["100", "50"], "10", ("0.0", "6.0", "20.0")),
        ("clamp = true", ["0", "55"], "40", ("0", "40.0", "40")),
        ('unit = "field", clamp = true', ["1", "0"], "1", ("0.0", "40.0", "0.0")),
    ],
)
def test_a_diagram_in_its_unit(members, first, rest, values):
    outcome = diagram(members, first, rest)
    assert outcome.notices[0].sections[0].values[:3] == values
    assert outcome.said("changed") == ["1 attenuation in 1 row clamped to the limit"] * ("clamp" in members)


@pytest.mark.parametrize(
    ("unit", "first"), [("dB-either-sign", ["1", "-1"]), ("field", ["1", "0"]), ("field", ["2"]), ("percent", ["x"])]
)
def test_a_diagram_that_cannot_be_converted(unit, first):
    assert {each.severity for each in diagram(f'unit = "{unit}"', first, "1").findings} == {"error"}


def test_field_ratios_without_a_unit_are_noticed():
    assert diagram("round = false", ["1"], "0.3").said("wrong-unit")[0].endswith('unit = "field"')


def test_36_zeros_are_no_diagram():
    (notice,) = diagram("round = false", [], "0.0", 'derive = ["t_ant_dir"]').notices
    assert (notice["t_ant_dir"], notice.sections) == ("ND", [])


def test_one_column_for_both_powers_points_to_power():
    outcome = read([["W", "P"], ["30", "V"]], '[columns]\nt_erp_h_dbw = "W"\nt_erp_v_dbw = "W"\nt_polar = "P"')
    assert "write power" in outcome.said("needless-key")[0]


@pytest.mark.parametrize(
    ("top", "cells", "date", "notes"),
    [
        ("", ["03/04/2002", "23/11/2001"], "2002-04-03", 1),
        ("", ["03/04/2002", "11/23/2001"], "2002-03-04", 1),
        ('dates = "month-first"', ["03/04/2002"], "2002-03-04", 0),
    ],
)
def test_the_order_of_dates(top, cells, date, notes):
    outcome = read([["D"], *zip(cells)], f'{top}\n[columns]\nt_d_inuse = "D"')
    assert (outcome.values("t_d_inuse")[0], len(outcome.of("assumed"))) == (date, notes)


def test_dates_that_disagree_settle_nothing():
    with pytest.raises(EnoticeError, match="can mean"):
        read([["D"], ["03/04/2002"], ["23/11/2001"], ["11/23/2001"]], '[columns]\nt_d_inuse = "D"')


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('\n[columns]\nt_freq_asgn = "X"', r"toml:3.*did you mean t_freq_assgn"),
        ('[columns]\npower = { column = "X", unit = "KW" }', r"toml:2.*did you mean kW"),
        ('[columns]\npower = { colum = "X" }', r"toml:2.*did you mean column"),
        ('[columns]\nt_site_name = { column = "X", clamp = true }', r"toml:2.*takes no clamp"),
        ('hiden = "skip"', r"toml:1.*did you mean hidden"),
        ('dates = "dayfirst"', r"toml:1.*did you mean day-first"),
        ('[columns]\nt_site_name = "X"\nignore = ["*"]', r"toml:3.*belongs above"),
        ('[columns]\nt_site_name = "{each} X"', r"toml:2.*needs a list"),
        ('[[join]]\nshet = "A"\non = "X"', r"toml:2.*did you mean sheet"),
        ('[columns]\nt_site_name = "Stie"', r'not there: "Stie"; did you mean "Site"'),
    ],
)
def test_a_mistake_in_a_map_is_refused_with_its_line(text, said):
    with pytest.raises(EnoticeError, match=said):
        converter.read(b"X,Site\n1,2\n", map_file=save("map.toml", text.encode()))
