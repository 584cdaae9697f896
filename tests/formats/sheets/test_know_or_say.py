"""A list is read as its author meant it, or a finding says why not."""

import io

import openpyxl
import pytest

import converter
from converter import EnoticeError
from tests.formats.sheets.lists import PATTERN, as_csv, one, read
from tests.support import save

WATTS = 't_erp_v_dbw = { column = "X", unit = "W" }'


def workbook(**sheets):
    """A cell may be a number with its format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row, 1):
                value, code = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.cell(number, column, value).number_format = code
    book.save(out := io.BytesIO())
    return out.getvalue()


def column(entry, *cells, header="X", **options):
    rows = [["Id", header], *([str(number), cell] for number, cell in enumerate(cells))]
    source = rows if all(isinstance(cell, str) for cell in cells) else workbook(S=rows)
    return read(source, f'[columns]\nt_adm_ref_id = "Id"\n{entry}', **options)


def codes(outcome):
    return [f"{each.severity} {each.code}" for each in outcome.findings]


@pytest.mark.parametrize(
    ("cells", "powers", "said"),
    [
        (["10.000", "2.500", "12,5"], ["40.0", "34.0", "11.0"], ["note assumed"]),
        (["10.000 W", "12,5 W"], ["40.0", "11.0"], ["note assumed"]),
        (["10.000", "0.125"], ["10.0", "-9.0"], ["note assumed"]),
        (["1,500", "0.125"], ["31.8", "-9.0"], ["note assumed"]),
        (["10.000", "500"], ["10.000?", "27.0"], ["error ambiguous-value"]),
        (["10.000", "12,5", "0.125"], ["10.000?", "11.0", "-9.0"], ["error ambiguous-value"]),
        (["500.000", "500"], ["27.0", "27.0"], ["note assumed"]),  # 500 kW is past the limit
        (["500.000", "0.5"], ["27.0", "-3.0"], []),
        (["250.000", "1.234,5"], ["250.000?", "30.9"], ["error ambiguous-value"]),
        ([(10, "0.000"), 2.505], ["10.0", "4.0"], []),
    ],
)
def test_digit_grouping_is_settled_by_the_range_or_the_column_or_not_at_all(cells, powers, said):
    outcome = column(WATTS, *cells)
    assert (outcome.values("t_erp_v_dbw"), codes(outcome)) == (powers, said)


@pytest.mark.parametrize(
    ("entry", "cells", "type_name", "value"),
    [
        ('t_freq_assgn = { column = "X", unit = "kHz" }', ["514.000"], "GT1", "514"),
        ('t_freq_assgn = { column = "X", unit = "GHz" }', ["0.514"], "GT1", "514"),
        ('t_hgt_agl = { column = "X", unit = "ft" }', ["1000"], "GT1", "305"),
        ('t_site_alt = "X"', ["1.080", "12,0"], "GT1", "1080"),
        ('t_bdwidth = "X"', ["1.536", "1712,5"], "GB1", "1536"),
        ('t_freq_assgn = "X"', ["7.125"], "T11", "7.125"),
        ('t_trg_freq_assgn = "X"', ["225.648", "177,5"], "TB5", "225.648"),
        ('t_erp_v_dbw = { column = "X", eirp = true }', ["40"], "GT1", "37.9"),
        ('t_erp_v_dbw = { column = "X", unit = "kW", eirp = true }', ["16.4"], "GT1", "40.0"),
        ('t_long = "X"', ["1E05"], "GT1", "+0010500"),
        ('t_long = "X"', ["-5E-03"], "GT1", "-0000018"),
        ('t_lat = "X"', ["47d12m30s"], "GT1", "+471230"),
        ('t_lat = { column = "X", hemisphere = "S" }', ["7d12m30s"], "GT1", "-071230"),
        ('t_long = "X"', [(15.123456, '0.00 "E"')], "GT1", "+0150724"),
        ('t_lat = "X"', [(-33.921456, '0.0"°N";0.0"°S"')], "GT1", "-335517"),
        ('t_lat = "X"', [(473816, '00"°"00"\'"00')], "GT1", "+473816"),
        ('t_lat = "X"', [(4738, '00"°"00"\'"')], "GT1", "+473800"),
        ('t_long = "X"', [(816, '0000000"E"')], "GT1", "+0000816"),
    ],
)
def test_a_cell_is_read_as_it_was_meant(entry, cells, type_name, value):
    outcome = column(entry, *cells, type_name=type_name)
    assert outcome.values(entry.split()[0])[0] == value
    assert {each.severity for each in outcome.findings} <= {"note"}


def test_a_told_decimal_comma_does_not_make_thousands_of_a_fraction():
    assert codes(column('t_erp_v_dbw = { column = "X", unit = "W", decimal = "," }', "0.125")) == ["error bad-value"]


def test_a_format_that_cuts_the_minutes_short_is_an_error():
    assert codes(column('t_lat = "X"', (4738.5, '00"°"00"\'"'))) == ["error bad-value"]


@pytest.mark.parametrize(
    ("entry", "cell"),
    [
        ('t_lat = "X"', "47 38 60N"),
        ('t_lat = "X"', "473860"),
        ('t_lat = { column = "X", unit = "degrees.minutes", hemisphere = "N" }', "47.386"),
        ('position = "X"', "15E0000 47N3860"),
    ],
)
def test_sixty_seconds_are_carried_with_a_note(entry, cell):
    outcome = one(entry, cell)
    assert (outcome.values("t_lat"), codes(outcome), outcome.findings[0].path) == (
        ["+473900"],
        ["note changed"],
        "cell B2",
    )


def test_a_workbook_that_enotice_wrote_keeps_its_sixty_seconds():
    outcome = read(workbook(GT1=[["notice", "t_long", "t_lat"], [1, "15 19 60E", "+465960"]]))
    assert outcome.values("t_long") + outcome.values("t_lat") == ["+0152000", "+465960"]


@pytest.mark.parametrize(
    ("entry", "header", "cell", "advice"),
    [
        ('t_erp_v_dbw = { column = "ERP (W)", unit = "kW" }', "ERP (W)", "50", 'write unit = "W"'),
        ('t_erp_v_dbw = { column = "ERP (mW)", unit = "W" }', "ERP (mW)", "50", "convert the column to W"),
        ('t_erp_v_dbw = { column = "X", unit = "kW" }', "X", (50, '0 "W"'), "convert the cell to kW"),
        ('t_erp_v_dbw = { column = "X", unit = "kW" }', "X", (50, '0.0E+00 "W"'), "convert the cell to kW"),
        ('t_erp_v_dbw = { column = "X", unit = "kW" }', "X", "50 W", "convert the cell to kW"),
        ('t_erp_v_dbw = "X"', "X", (50, '0 "W"'), 'unit = "W"'),
        ('t_erp_v_dbw = { column = "X", unit = "kW" }', "X", (50, '0.00,"kW"'), "convert the cell to kW"),
        ('t_erp_v_dbw = { column = "X", unit = "kW" }', "X", (50, "0.00,"), "does not divide it"),
        ('t_erp_v_dbw = "EIRP (dBW)"', "EIRP (dBW)", "40", "eirp = true"),
        ('t_hgt_agl = "Hauteur (pieds)"', "Hauteur (pieds)", "50", 'unit = "ft"'),
        ('t_hgt_agl = "Height (dm)"', "Height (dm)", "50", "convert the column to m"),
        ('t_long = "Lon (°W)"', "Lon (°W)", "0.75", 'hemisphere = "W"'),
        ('t_long = "Longitud (°O)"', "Longitud (°O)", "0.75", 'hemisphere = "W"'),
        ('t_lat = "südliche Breite"', "südliche Breite", "0.75", 'hemisphere = "S"'),
        ('t_erp_v_dbw = "EIRPdBW"', "EIRPdBW", "40", "eirp = true"),
        ('t_erp_v_dbw = { column = "X", unit = "W" }', "X", (50, '0" W EIRP"'), "eirp = true"),
        ('t_hgt_agl = "X"', "X", (50, "0\\'"), 'unit = "ft"'),
    ],
    ids=ascii,
)
def test_a_unit_that_the_sheet_states_is_never_overruled(entry, header, cell, advice):
    outcome = column(entry, cell, header=header)
    assert (codes(outcome), outcome.said("wrong-unit")[0].endswith(advice)) == (["error wrong-unit"], True)
    converter.convert("list.dat", "a.txt", map_file="map.toml")
    assert entry.split()[0] in [each.key for each in converter.validate("a.txt") if each.code == "bad-value"]


@pytest.mark.parametrize(
    ("entry", "header", "cell", "value"),
    [
        ('t_erp_v_dbw = { column = "P dB(kW)", unit = "dBkW" }', "P dB(kW)", "3", "33.0"),
        ('t_erp_v_dbw = { column = "X", unit = "kW" }', "X", (10, '0.0 "kW"'), "40.0"),
        ('t_erp_v_dbw = { column = "X", unit = "W" }', "X", (1500, '0.0,"kW"'), "31.8"),
        ('t_erp_v_dbw = { column = "X", unit = "W" }', "X", (1500, "#,##0"), "31.8"),
        ('t_erp_v_dbw = { column = "PIRE", eirp = false }', "PIRE", "40", "40"),
        ('t_eff_hgtmax = { column = "Heff 3-15 km", unit = "m" }', "Heff 3-15 km", "50 m", "50"),
        ('t_site_alt = "X"', "X", (50, '0 "m a.s.l."'), "50"),
        ('t_freq_assgn = { column = "Channel (8 MHz)", unit = "channel" }', "Channel (8 MHz)", "26", "514"),
        ('t_long = "Lon (°W)"', "Lon (°W)", "0.75 W", "-0004500"),
        ('t_long = "Lon (W<0)"', "Lon (W<0)", "0.75", "+0004500"),
        ('t_long = "Lon (négative à l\'ouest)"', "Lon (négative à l'ouest)", "0.75", "+0004500"),
        ('t_d_inuse = "D (MM.DD.YYYY)"', "D (MM.DD.YYYY)", "05.06.2027", "2027-05-06"),
        ('t_site_alt = "Altitude au pied du mât"', "Altitude au pied du mât", "985", "985"),
        ('t_hgt_agl = "Höhe über Fuß"', "Höhe über Fuß", "45", "45"),
        ('t_lat = "Latitude(s)"', "Latitude(s)", "47.25", "+471500"),
        ('t_long = "Lon E/W"', "Lon E/W", "0.75", "+0004500"),
        ('t_lat = "Lat D M S"', "Lat D M S", "47 15 0", "+471500"),
    ],
    ids=ascii,
)
def test_a_unit_that_agrees_is_no_fault(entry, header, cell, value):
    outcome = column(entry, cell, header=header)
    assert (outcome.values(entry.split()[0]), outcome.findings) == ([value], [])


@pytest.mark.parametrize(
    ("header", "entry"), [("ERP", 't_erp_v_dbw = { column = "ERP", unit = "kW" }'), ("t_erp_v_dbw", "")]
)
def test_a_row_of_units_is_never_overruled(header, entry):
    rows = [["Id", "t_hgt_agl", header], ["", "m", "W"], ["1", "45", "50"]]
    outcome = read(rows, f'[columns]\nt_adm_ref_id = "Id"\n{entry}')
    assert (outcome.values("t_erp_v_dbw"), len(outcome.of("wrong-unit"))) == (["50 W"], 1)


def test_a_format_with_an_unknown_word_is_read_with_a_warning():
    outcome = column('t_hgt_agl = "X"', (50, '0 "Ellen"'), (60, '0 "Ellen"'))
    assert (outcome.values("t_hgt_agl"), codes(outcome)) == (["50", "60"], ["warning wrong-unit"])


@pytest.mark.parametrize("title", ["Stand: KW 51/2026", "Transmitters above 100 W", "kW stations only"])
def test_a_title_above_a_column_is_not_its_unit(title):
    outcome = read([["List", title], ["Id", "ERP"], ["1", "20"]], '[columns]\nt_adm_ref_id = "Id"\nt_erp_v_dbw = "ERP"')
    assert outcome.values("t_erp_v_dbw") == ["20"]


def test_a_gain_needs_its_unit():
    outcome = diagram("round = false", ["0"], "10", [f"Gain {header[1:]} (dB)" for header in PATTERN])
    assert set(codes(outcome)) == {"error wrong-unit"}


def test_a_reduction_of_the_gain_is_an_attenuation():
    outcome = diagram("round = false", ["0"], "10", [f"Gain reduction {header}" for header in PATTERN])
    assert (outcome.notices[0].sections[0].values[:2], outcome.findings) == (("0", "10"), [])


def test_the_header_of_a_group_is_never_overruled():
    rows = [["", "ERP (W)", "", ""], ["Id", "H", "V", "Tilted"], ["1", "100", "150", "20"]]
    entries = 't_erp_h_dbw = "H"\nt_erp_v_dbw = { column = "V", unit = "kW" }\nt_erp_beam_tilt_dbw = "Tilted"'
    outcome = read(rows, f'[columns]\nt_adm_ref_id = "Id"\n{entries}')
    assert [each.path for each in outcome.of("wrong-unit")] == ["cell B3", "cell C3"]


def test_a_joined_table_of_two_columns_may_have_a_row_of_units():
    save("antennas.csv", b"Antenna,ERP\n,kW\nA,20\n")
    assert read([["Id", "Antenna"], ["1", "A"]], JOIN + '[columns]\nt_erp_v_dbw = "ERP"').values("t_erp_v_dbw") == [
        "20 kW"
    ]


def test_a_header_with_signed_cells_below_it_names_the_side_of_the_minus():
    assert column('t_long = "Lon (W)"', "1.5", "-1.5", header="Lon (W)").values("t_long") == ["+0013000", "-0013000"]


def test_a_formula_s_error_that_became_text_is_refused():
    with pytest.raises(EnoticeError, match="cell B2: t_site_name: the cell holds the error #N/A"):
        one('t_site_name = { column = "X", values = { "*" = "Hill" } }', "#N/A")


def test_an_error_that_became_text_can_be_translated_or_dropped():
    assert one('t_site_name = { column = "X", values = { "#N/A" = "" } }', "#N/A").values("t_site_name") == [None]
    dropped = read([["Id", "X"], ["1", "#N/A"], ["2", "a"]], '[drop]\nX = ["#N/A"]\n[columns]\nt_adm_ref_id = "Id"')
    assert dropped.values("t_adm_ref_id") == ["2"]


def test_an_unread_column_far_to_the_right_is_named_by_its_own_cell():
    outcome = read(workbook(GT1=[["t_adm_ref_id", "t_polar", *[None] * 700, "Owner"], ["1", "V", *[None] * 700, "me"]]))
    assert [each.path for each in outcome.of("unknown-column")] == ["GT1!AAA1"]


def diagram(members, first, rest, headers=PATTERN):
    pattern = headers[1].replace("10", "{azimuth}")
    cells = [*first, *[rest] * (36 - len(first))]
    source = [headers, cells] if isinstance(rest, str) else workbook(S=[headers, cells])
    return read(source, f'[columns]\nANT_DIAGR_V = {{ column = "{pattern}", {members} }}')


@pytest.mark.parametrize(
    ("members", "first", "rest", "values"),
    [
        ('unit = "gain"', ["12.0", "-3.5"], "0", ("0.0", "15.5", "12.0")),
        ('unit = "gain", clamp = true', ["45", "0"], "44", ("0", "40.0", "1")),
        ('unit = "power"', ["200", "100"], "2", ("0.0", "3.0", "20.0")),
        ('unit = "power"', ["1.000", "0.500"], "0.063", ("0.0", "3.0", "12.0")),
        ('unit = "power"', ["1.000", "500"], "62,5", ("0.0", "3.0", "12.0")),
        ('unit = "power", clamp = true', ["5", "0"], "5", ("0.0", "40.0", "0.0")),
        ('unit = "field"', ["1,000", "0,5"], "0,1", ("0.0", "6.0", "20.0")),
    ],
)
def test_a_diagram_where_more_is_stronger(members, first, rest, values):
    assert diagram(members, first, rest).notices[0].sections[0].values[:3] == values


@pytest.mark.parametrize(
    ("members", "first", "rest", "suffix", "code"),
    [
        ('unit = "power"', ["-1"], "1", "", "bad-value"),
        ('unit = "power"', ["0"], "1", "", "bad-value"),
        ('unit = "power"', ["1.000"], "500", "", "ambiguous-value"),
        ('unit = "power"', [(2, '0 "kW"')], (2, '0 "W"'), "", "wrong-unit"),
        ('unit = "power"', ["0"], "10", " (dBW)", "wrong-unit"),
        ('unit = "gain"', ["1"], "10", " (kW)", "wrong-unit"),
        ("round = false", ["0"], "10", " (dBd)", "wrong-unit"),
        ("round = false", [(0, "0.0")], (0, '0 "W"'), "", "wrong-unit"),
    ],
)
def test_a_diagram_in_another_unit_than_its_entry_s(members, first, rest, suffix, code):
    outcome = diagram(members, first, rest, [header + suffix for header in PATTERN])
    assert f"error {code}" in codes(outcome)


@pytest.mark.parametrize(
    ("members", "rows", "values"),
    [
        ("", [["0.5", "W"], ["15", "e"], ["-0.5", "West"]], ["-0003000", "+0150000", "-0003000"]),
        ("", [["0.5", "O"], ["0.5", "E"]], ["-0003000", "+0003000"]),
        ("", [["0.5", "O"], ["0.5", "W"]], ["+0003000", "-0003000"]),
        ("", [["0.5", "O"]], [None]),
        (', values = { O = "W", "" = "E" }', [["0.5", "O"], ["0.5", ""]], ["-0003000", "+0003000"]),
        (', values = { "*" = "W" }, unit = "DMS"', [["130", "x"]], ["-0000130"]),
        (', hemisphere = "W"', [["0.5", ""], ["0.5", "E"]], ["-0003000", "+0003000"]),
        ("", [["-0.5", "E"], ["0.5", "N"], ["0.5", ""], ["", "W"], ["0.5", "?"]], [None] * 5),
    ],
)
def test_an_angle_and_its_hemisphere(members, rows, values):
    outcome = read([["Lon", "E/W"], *rows], f'[columns]\nt_long = {{ parts = ["Lon", "E/W"]{members} }}')
    faulty = {each.notice for each in outcome.findings if each.severity == "error"}
    assert [None if at in faulty else value for at, value in enumerate(outcome.values("t_long"), 1)] == values
    converter.convert("list.dat", "a.txt", map_file="map.toml")
    assert {each.notice for each in converter.validate("a.txt") if each.code == "bad-value"} == faulty


@pytest.mark.parametrize(
    ("headers", "cells", "crs", "said"),
    [
        (["RW", "HW"], ["-45.500", "215300"], "31256", "ambiguous-value"),
        (["E (km)", "N (km)"], ["366.13", "622.4"], "27700", "wrong-unit"),
        (["E (m)", "N (m)"], ["274320", "202000"], "2136", "wrong-unit"),  # a grid in feet
        (["Northing", "Easting"], ["300000", "400000"], "27700", "wrong-unit"),
        (["Lat", "Lon"], ["47.25", "15.5"], "4326", "wrong-unit"),
        (["Easting (m)", "Northing (m)"], ["366.130", "622.400,0"], "27700", "-0023215"),
        (["Lon", "Lat"], ["15.250", "47.250"], "4326", "+0151500"),
        (["Lon", "Lat"], ["15.250", "47.250"], "4258", "+0151500"),
    ],
)
def test_a_position_is_held_to_its_headers_and_its_digits(headers, cells, crs, said):
    outcome = read(
        [headers, cells], f'[columns]\nposition = {{ x = "{headers[0]}", y = "{headers[1]}", crs = "EPSG:{crs}" }}'
    )
    assert ([each.code for each in outcome.findings if each.severity == "error"] or outcome.values("t_long")) == [said]


def test_values_for_an_empty_cell_and_for_any_other():
    outcome = column('t_ant_dir = { column = "X", values = { "" = "ND", omni = "ND", "*" = "D" } }', "", "Omni", "K52")
    assert (outcome.values("t_ant_dir"), outcome.findings) == (["ND", "ND", "D"], [])


DERIVE = 'derive = ["t_ant_dir"]\n'
JOIN = '[[join]]\nfile = "antennas.csv"\non = "Antenna"\n'
DIAGRAM = '[columns]\nt_adm_ref_id = "Id"\nANT_DIAGR_V = "A{azimuth}"\n'


def test_a_join_disregards_letter_case_and_derives_nothing_without_a_partner():
    antennas = [["Antenna", *PATTERN], ["K52 Yagi", *range(36)], ["omni", *[0] * 36], ["OMNI", *range(36)]]
    save("antennas.csv", as_csv(antennas))
    outcome = read(
        [["Id", "Antenna"], ["1", "k52  YAGI"], ["2", "K53"], ["3", "omni"], ["4", "Omni"]], DERIVE + JOIN + DIAGRAM
    )
    assert outcome.values("t_ant_dir") == ["D", None, "ND", None]
    assert [(each.notice, each.severity) for each in outcome.of("unmatched-row")] == [(2, "warning"), (4, "error")]


def test_a_missing_partner_is_no_empty_cell():
    save("antennas.csv", as_csv([["Antenna", "Type", "State"], ["A", "", "on"]]))
    rows, entries = [["Id", "Antenna"], ["1", "A"], ["2", "B"]], '[columns]\nt_adm_ref_id = "Id"\n'
    outcome = read(rows, JOIN + entries + 't_ant_dir = { column = "Type", values = { "" = "ND" } }')
    assert outcome.values("t_ant_dir") == ["ND", None]
    filtered = read(rows, JOIN + '[keep]\nState = ["on"]\n' + entries)
    assert (filtered.values("t_adm_ref_id"), [each.path for each in filtered.of("unmatched-row")]) == (
        ["1"],
        ["cell B3"],
    )


def test_nothing_is_derived_from_a_diagram_that_was_not_read():
    rows = [["Id", *PATTERN], ["1", *range(36)]]
    without_polarisation = read(rows, DERIVE + DIAGRAM.replace("ANT_DIAGR_V", "diagram"))
    without_entry = read(rows, DERIVE + 'ignore = ["*"]\n[columns]\nt_adm_ref_id = "Id"')
    assert without_polarisation.values("t_ant_dir") == without_entry.values("t_ant_dir") == [None]
    assert (codes(without_polarisation), codes(without_entry)) == (["error missing-key"], ["warning assumed"])


def test_a_diagram_for_the_other_polarisation_is_no_evidence():
    rows = [
        ["Id", "t_polar", *PATTERN, *(f"H{each}" for each in PATTERN)],
        *([1, side, *[0] * 36, *range(36)] for side in "VHM"),
    ]
    assert read(rows, DERIVE + 'ignore = ["*"]\n' + DIAGRAM + 't_polar = "t_polar"').values("t_ant_dir") == [
        "ND",
        None,
        None,
    ]


def test_nd_for_a_list_without_any_diagram_is_said():
    outcome = read([["Id"], ["1"]], DERIVE + '[columns]\nt_adm_ref_id = "Id"')
    assert (outcome.values("t_ant_dir"), codes(outcome)) == (["ND"], ["warning assumed"])


def test_no_greatest_height_from_some_of_the_heights():
    rows = [PATTERN, range(36), ["", *range(35)]]
    assert read(rows, 'derive = ["t_eff_hgtmax"]\n[columns]\nANT_HGT = "A{azimuth}"').values("t_eff_hgtmax") == [
        "35",
        None,
    ]


NORTH = [["Id", "Site", "Status", "Offset", "Antenna", *PATTERN], ["1", "Hill", "on", 167, "A", *range(36)]]
ENTRIES = '[columns]\nt_adm_ref_id = "Id"\nt_site_name = "Site"\n'


@pytest.mark.parametrize(
    ("map_text", "headers", "said"),
    [
        (f'[keep]\nStatus = ["on"]\n{ENTRIES}', ["Status 2027"], r'"Status", so \[keep\].*if "Status 2027"'),
        (f'[drop]\nStatus = ["off"]\n{ENTRIES}', [], r'"Status", so \[drop\]'),
        (f'{DERIVE}{ENTRIES}ANT_DIAGR_V = "A{{azimuth}}"', [], '"A0", so t_ant_dir'),
        (
            f'{ENTRIES}ANT_DIAGR_V = "A{{azimuth}}"',
            [f"A{int(each[1:]):03}" for each in PATTERN],
            '"A0", but it has others',
        ),
        (f'{ENTRIES}t_offset = "Offset"', ["Offset (kHz)"], '"Offset", but one like it'),
        (f'{JOIN}{ENTRIES}t_polar = "Pol"', [], '"Antenna", so antennas.csv cannot be joined'),
    ],
)
def test_a_sheet_with_other_headers_is_refused(map_text, headers, said):
    save("antennas.csv", b"Antenna,Pol\nA,V\n")
    data = workbook(North=NORTH, South=[["Id", "Site", *headers], ["2", "Peak", *[5] * len(headers)]])
    with pytest.raises(EnoticeError, match=f'the sheet "South" has no column {said}'):
        read(data, f'ignore = ["*"]\n{map_text}')


@pytest.mark.parametrize(("headers", "severity"), [([], "note"), (["Versatz"], "warning")])
def test_a_sheet_that_just_lacks_a_column_is_reported(headers, severity):
    data = workbook(North=NORTH, South=[["Id", "Site", *headers], ["2", "Peak", *[5] * len(headers)]])
    outcome = read(data, f'ignore = ["*"]\n{ENTRIES}t_offset = "Offset"')
    assert (outcome.values("t_offset"), codes(outcome)) == (["167", None], [f"{severity} unknown-column"])


def test_a_numbered_header_must_stand_in_the_same_place_on_each_sheet():
    cells = [15, 30, 12, 47, 10, 20]
    north, south = ["Lon", "Min", "Sec", "Lat", "Min", "Sec"], ["Lat", "Min", "Sec", "Lon", "Min", "Sec"]
    entries = '[columns]\nt_long = { parts = ["Lon", "Min#1", "Sec#1"] }\nt_lat = { parts = ["Lat", "Min#2", "Sec#2"] }'
    assert read(workbook(A=[north, cells], B=[north, cells]), entries).values("t_long") == ["+0153012"] * 2
    with pytest.raises(EnoticeError, match='"Min#1" stands in another place in the sheet "B"'):
        read(workbook(A=[north, cells], B=[south, cells]), entries)


def test_sheets_with_other_groups_above_the_same_header_are_reported():
    sheets = {name: [[None, group], ["Id", "Height"], ["1", 45]] for name, group in (("A", "Mast"), ("B", "Site"))}
    (said,) = read(workbook(**sheets), '[columns]\nt_adm_ref_id = "Id"\nt_hgt_agl = "Height"').said("assumed")
    assert 'the sheet "B" has "Site" where the sheet "A" has "Mast"' in said


def test_a_hemisphere_without_its_partner_is_not_an_empty_one():
    save("antennas.csv", b"Antenna,EW\nA,W\n")
    entry = '[columns]\nt_long = { parts = ["Lon", "EW"], values = { "" = "E" } }'
    assert read([["Lon", "Antenna"], ["1.5", "A"], ["1.5", "B"]], JOIN + entry).values("t_long") == ["-0013000", None]


def test_a_map_may_name_the_headers_of_both_sheets():
    data = workbook(
        North=[["Id", "Site", "Status"], ["1", "Hill", "on"]],
        South=[["Id", "Ort", "Stand"], ["2", "Berg", "an"], ["3", "Tal", "aus"]],
    )
    outcome = read(
        data, '[keep]\nStatus = ["on"]\nStand = ["an"]\n[columns]\nt_adm_ref_id = "Id"\nt_site_name = ["Site", "Ort"]'
    )
    assert (outcome.values("t_site_name"), codes(outcome)) == (["Hill", "Berg"], ["note skipped-rows"])


@pytest.mark.parametrize(("header", "said"), [("Status", ["warning assumed"]), ("Status#1", [])])
def test_a_filter_on_a_header_that_stands_twice(header, said):
    rows = [["Id", "Site", "Status", "Status"], ["1", "Hill", "on", "off"]]
    assert codes(read(rows, f'ignore = ["*"]\n[keep]\n"{header}" = ["on"]\n{ENTRIES}')) == said


def test_a_multiplex_with_a_power_and_no_frequency_is_counted():
    rows = [["A Ch", "A ERP", "B Ch", "B ERP"], ["21", "30", "", "30"], ["21", "30", "", ""]]
    entries = 't_freq_assgn = { column = "{each} Ch", unit = "channel" }\nt_erp_v_dbw = "{each} ERP"'
    (said,) = read(rows, f'each = ["A", "B"]\n[columns]\n{entries}').said("skipped-rows")
    assert said.startswith("1 row (2) is read only in part")


def test_a_notice_s_section_on_the_sheet_head_is_reported():
    outcome = read(
        workbook(HEAD=[["t_adm", "COORD.t_adm"], ["AUT", "D"]], GT1=[["t_adm_ref_id", "t_polar"], ["1", "V"]])
    )
    assert (codes(outcome), outcome.said("left-out")[0][:7]) == (["warning left-out"], "<COORD>")


@pytest.mark.parametrize(
    ("key", "members", "cell", "read_as"),
    [
        ("t_erp_v_dbw", 'unit = "kW"', "5000", "kW"),
        ("t_erp_v_dbw", "eirp = true", "500", "e.i.r.p."),
        ("t_freq_assgn", 'unit = "kHz"', "474167", "kHz"),
    ],
)
def test_no_value_is_advised_for_a_cell_that_the_map_converts(key, members, cell, read_as):
    column(f'{key} = {{ column = "X", {members} }}', cell)
    findings = converter.validate("list.dat", map_file="map.toml")
    (found,) = [each for each in findings if each.column == "X"]
    assert found.help.endswith(f"the map reads the cell as {read_as}, so check both")
    assert (found.fix, "write" in found.help) == (None, False)


@pytest.mark.parametrize(("setting", "date"), [("", "2027-03-01"), ('dates = "day-first"\n', "2027-01-03")])
def test_a_title_gives_the_order_of_dates_unless_the_map_does(setting, date):
    rows = [["Dates are MM.DD.YYYY"], ["Id", "X"], ["1", "03.01.2027"]]
    outcome = read(rows, f'{setting}[columns]\nt_adm_ref_id = "Id"\nt_d_inuse = "X"')
    assert outcome.values("t_d_inuse") == [date]


def test_minutes_never_take_the_place_of_empty_degrees():
    rows = [["Id", "Sign", "D", "M"], ["1", "-", "15", "30"], ["2", "", "15", ""], ["3", "", "", "15"]]
    outcome = read(rows, '[columns]\nt_adm_ref_id = "Id"\nt_long = { text = "{Sign}{D} {M}" }')
    assert outcome.values("t_long")[:2] == ["-0153000", "+0150000"]
    assert [(each.notice, each.code) for each in outcome.findings] == [(3, "bad-value")]


@pytest.mark.parametrize("unit", ["", ', unit = "degrees"'])
def test_the_letter_o_in_a_longitude_is_named_as_the_cause(unit):
    (said,) = one(f't_long = {{ column = "X"{unit} }}', "3º42'10\"O").said("bad-value")
    assert "O is west in French and Spanish" in said
