"""Every row ends in a notice, or in a finding that counts it."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import converter
from converter import EnoticeError
from tests.formats.sheets.books import Page, xlsx
from tests.formats.sheets.lists import as_csv, read
from tests.support import save

HEADER = ["Id", "Site", "MHz", "State", "Note"]
MAP = '[columns]\nt_adm_ref_id = "Id"\nt_site_name = "Site"\nt_freq_assgn = "MHz"\n'
KINDS = {
    "station": lambda id_: [id_, "Hill", 514, "on"],
    "sparse": lambda id_: [id_],
    "dropped": lambda id_: [id_, "Hill", 514, "off"],
    "unread": lambda _: [None, None, None, None, "a remark"],
    "title": lambda id_: [f"Region {id_}"],
    "header": lambda _: HEADER,
    "units": lambda _: [None, None, "[MHz]", "-"],
    "totals": lambda _: ["Total", None, 3],
    "empty": lambda _: [],
}


@given(
    st.lists(st.lists(st.tuples(st.sampled_from(list(KINDS)), st.booleans()), max_size=9), min_size=1, max_size=3),
    st.sampled_from(["", 'hidden = "skip"\n', 'sheets = ["S0"]\n']),
)
def test_no_row_vanishes(sheets, top):
    sheets[0] = [*sheets[0], ("header", False), ("station", False)]
    pages = {
        f"S{at}": Page(
            [KINDS[kind](f"{at}-{row}") for row, (kind, _) in enumerate(rows)],
            hidden_rows=[row for row, (_, is_hidden) in enumerate(rows) if is_hidden],
        )
        for at, rows in enumerate(sheets)
    }
    outcome = read(xlsx(**pages), f'ignore = ["*"]\n{top}[drop]\nState = ["off"]\n{MAP}')
    for name, rows in zip(pages, sheets, strict=True):
        in_notices = {each._origin.place.row + 1 for each in outcome.notices if each._origin.place.sheet == name}
        counted = set()
        for each in outcome.findings:
            match = re.match(rf'(\d+) rows? of the sheet "{name}" \((.*?)\)', each.message)
            if match and each.code != "hidden-rows":
                runs = re.findall(r"(\d+)(?: to (\d+))?", match[2])
                numbers = {at for first, last in runs for at in range(int(first), int(last or first) + 1)}
                assert len(numbers) == int(match[1])
                counted |= numbers
        assert not in_notices & counted
        assert {at for at, (kind, _) in enumerate(rows, 1) if kind not in ("empty", "header")} <= in_notices | counted


def test_a_second_header_starts_a_second_table():
    rows = [["Id", "MHz"], ["A", 514], [], ["MHz", "Site", "Id", "Note"], [522, "Hill", "B"]]
    outcome = read(xlsx(S=Page(rows)), MAP)
    assert [notice.get("t_adm_ref_id") + notice.get("t_freq_assgn") for notice in outcome.notices] == ["A514", "B522"]


def test_units_and_totals_are_skipped_with_a_note():
    rows = [HEADER[:3], ["", "", "MHz"], ["A", "Total", "514"], ["Total", "", "1"]]
    outcome = read(rows, MAP)
    assert outcome.values("t_site_name") == ["Total"]
    assert outcome.said("skipped-rows") == ["1 row (2) is skipped as a row of units", "1 row (4) is skipped as totals"]


def test_a_row_of_units_counts_as_the_header_does():
    outcome = read([["Id", "Site", "F"], ["", "", "[kHz]"], ["A", "Hill", "514"]], MAP.replace('"MHz"', '"F"'))
    assert len(outcome.of("wrong-unit")) == 1


def test_filters_count_what_they_leave_out_and_name_a_value_that_no_row_has():
    rows = [HEADER[:4], ["A", "Hill", "", "on air"], ["B", "Test 1", "", "on air"], ["C", "Hill", "", "planned"]]
    outcome = read(rows, f'[keep]\nState = ["On Air", "planed"]\n[drop]\nSite = ["test*"]\n{MAP}')
    assert outcome.values("t_adm_ref_id") == ["A"]
    assert outcome.said("skipped-rows")[0].startswith("2 rows (3 to 4)")
    assert outcome.said("unmatched-row")[0].endswith('did you mean "planned"?')


def test_each_gives_a_notice_for_each_frequency():
    rows = [["Id", "A Ch", "B Ch"], ["1", "21", "22"], ["2", "", "23"], ["3", "", ""]]
    entries = 't_adm_ref_id = { text = "{Id}-{each}" }\nt_freq_assgn = { column = "{each} Ch", unit = "channel" }'
    outcome = read(rows, f'each = ["A", "B"]\n[columns]\n{entries}')
    assert outcome.values("t_adm_ref_id") + outcome.values("t_freq_assgn") == ["1-A", "1-B", "2-B", "474", "482", "490"]
    assert outcome.said("skipped-rows")[0].startswith("1 row (4)")


@pytest.mark.parametrize("partner", ['sheet = "Sites"', 'file = "sites.csv"'])
def test_a_join_adds_columns_and_reports_rows_without_one_partner(partner):
    stations = [["Id", "MHz", "No"], ["A", 514, 1], ["B", 522, 2], ["C", 530, 3]]
    sites = [["No", "Site"], [1, "Hill"], [2, "Peak"], [2, "Vale"]]
    save("sites.csv", as_csv(sites))
    data = xlsx(S=Page(stations), **({"Sites": Page(sites)} if "sheet" in partner else {}))
    outcome = read(data, f'[[join]]\n{partner}\non = "No"\n{MAP}')
    assert outcome.values("t_site_name") == ["Hill", None, None]
    assert [(each.severity, each.path) for each in outcome.of("unmatched-row")] == [
        ("error", "S!C3"),
        ("warning", "S!C4"),
    ]


def test_a_sheet_that_the_map_misspells_is_refused():
    with pytest.raises(EnoticeError, match='did you mean "South"'):
        read(xlsx(South=Page([HEADER])), f'sheets = ["Suoth"]\n{MAP}')


def test_sheets_that_are_sections():
    stations = [["t_adm_ref_id", "t_geo_type", "t_long", "t_lat", "t_site_name"]]
    stations += [["A", "MULTIPOINT", "+0150000", "+470000", "One"], ["A", "MULTIPOINT", "+0160000", "+480000", "Two"]]
    pages = {
        "HEAD": Page([["t_adm"], ["AUT"]]),
        "NOTICE": Page([["t_notice_type", "t_adm_ref_id"], ["T11", "A"]]),
        "RX STATION": Page(stations),
        "ANTENNA": Page([["t_adm_ref_id", "t_hgt_agl"], ["A", 10]]),
        "COORD": Page([["t_adm_ref_id", "t_adm"], ["A", "D"], ["A", "I"]]),
    }
    outcome = read(xlsx(**pages))
    (notice,) = outcome.notices
    (station,) = notice.find("ANTENNA").sections
    assert [point["t_long"] for point in station.find_all("POINT")] == ["+0150000", "+0160000"]
    assert notice.find("COORD").get_all("t_adm") == ["D", "I"]
    assert [each.key for each in outcome.of("left-out")] == ["t_site_name"]
    with pytest.raises(EnoticeError, match="belongs to no notice"):
        read(xlsx(**{**pages, "ANTENNA": Page([["t_adm_ref_id", "t_hgt_agl"], ["Z", 10]])}))


@pytest.mark.parametrize(
    ("name", "page", "advised"), [("Děčín Plzeň", "cp1250", "windows-1250"), ("MÁLAGA Almería", "cp850", "cp850")]
)
def test_another_code_page_is_suspected_and_named(cli, name, page, advised):
    save("a.csv", f"t_notice_type,t_site_name\nT11,{name}\n".encode(page))
    assert f"--encoding {advised}" in cli("convert", "a.csv", "--to", "json").err
    assert converter.read("a.csv", encoding=advised).notices[0]["t_site_name"] == name


def test_a_header_in_another_code_page_is_not_called_absent(cli):
    save("a.csv", "Id;Wysokość\n1;500\n".encode("cp1250"))
    save("a.toml", '[columns]\nt_site_alt = "Wysokość"'.encode())
    result = cli("validate", "a.csv", "--map", "a.toml", "--format", "json")
    assert '"suspect-encoding"' in result.out and "--encoding windows-1250" in result.out


def test_a_stray_byte_matters_only_in_a_cell_that_is_used():
    data = "Id,Site,MHz,Note\nA,Mühlberg,514,".encode() + b"caf\xe9\n"
    assert read(data, f'ignore = ["Note"]\n{MAP}').values("t_site_name") == ["Mühlberg"]
    with pytest.raises(EnoticeError, match=r"cell D2.*0xE9"):
        read(data, MAP + 't_remarks = "Note"')


def test_transliterate_restores_an_apostrophe_that_became_a_control(cli):
    save("a.csv", "t_notice_type,t_site_name\nT11,Sant\x92Elmo\n".encode())
    assert b"Sant'Elmo" in cli("convert", "a.csv", "--to", "text", "--transliterate").data
