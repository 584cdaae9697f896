"""The evidence that a suppression needs, and the signs of a list whose identifiers have slipped."""

import io
from pathlib import Path

import openpyxl
import pytest

import converter
from converter import EnoticeError
from tests.compare.test_changes import drawn, linked, request, station, steps
from tests.notices import notice
from tests.support import document, save, to

MAP = """
[keep]
State = ["on air"]
[columns]
t_adm_ref_id = { text = "X-{Id}" }
t_site_name = "Name"
t_long = "East"
t_freq_assgn = "MHz"
[constants]
t_adm = "AUT"
t_notice_type = "GT1"
t_fragment = "GE06D"
t_action = "ADD"
t_lat = "+470000"
"""
HEADER = "Id,Name,East,MHz,State"
ROWS = ["01,Oak,15.1,474,on air", "02,Elm,15.4,482,on air", "03,Ash,15.7,490,on air"]


@pytest.fixture
def changes(cli):
    """Send the three rows, and give a function that compares another list with them."""

    def save_list(rows, header=HEADER):
        return save("list.csv", "\n".join([header, *rows]).encode())

    def run(rows, *options, header=HEADER, map_text=MAP):
        new = rows if isinstance(rows, str) else save_list(rows, header)
        save("map.toml", map_text.encode())
        return cli("changes", "sent", new, "--map", "map.toml", "-o", "out.txt", *options)

    cli("convert", save_list(ROWS), "--map", save("map.toml", MAP.encode()), "-o", "sent/1.txt")
    return run


def sent():
    notices = converter.read("out.txt").notices if Path("out.txt").exists() else ()
    return [f"{each['t_action']} {each.get('t_trg_adm_ref_id') or each['t_adm_ref_id']}" for each in notices]


def test_a_row_that_a_value_rules_out_is_suppressed_with_that_value(changes):
    result = changes([ROWS[0], "02,Elm,15.4,482,closed", ROWS[2]], "--suppress")
    assert result.out == 'SUPPRESS TB5 X-02: row 3 of list.csv has "closed" under "State", which the map rules out\n'
    assert (sent(), "1 notice to send, with 1 suppression" in result.err) == (["SUPPRESS X-02"], True)


@pytest.mark.parametrize("map_text", [MAP, MAP.replace('[keep]\nState = ["on air"]', '[drop]\nState = [""]')])
def test_an_empty_cell_is_no_evidence(changes, map_text):
    rows = [ROWS[0], "02,Elm,15.4,482, ", ROWS[2]]
    result = changes(rows, "--suppress", map_text=map_text)
    assert (result.status, sent(), '1 row (3) is left out for an empty cell under "State"' in result.err) == (
        1,
        [],
        True,
    )
    assert changes(rows, map_text=map_text).status == 0


def test_an_empty_cell_stops_nothing_where_another_rules_the_row_out_or_nothing_is_suppressed(changes):
    assert changes([*ROWS, "04,Fir,15.9,498,"], "--suppress").status == 0
    with_drop = MAP.replace("[columns]", '[drop]\nName = ["Elm"]\n[columns]')
    assert changes([ROWS[0], "02,Elm,15.4,482,", ROWS[2]], "--suppress", map_text=with_drop).status == 0
    assert sent() == ["SUPPRESS X-02"]


def test_a_row_without_its_frequency_is_no_evidence(changes):
    with_each = 'each = ["MHz"]' + MAP.replace('t_freq_assgn = "MHz"', 't_freq_assgn = "{each}"')
    result = changes([ROWS[0], "02,Elm,15.4,,on air", ROWS[2]], "--suppress", map_text=with_each)
    assert (result.status, sent(), "without a frequency" in result.err) == (1, [], True)


def test_hidden_rows_that_are_skipped_are_no_evidence(changes):
    workbook, out = openpyxl.Workbook(), io.BytesIO()
    for row in (HEADER, *ROWS):
        workbook.active.append(row.split(","))
    workbook.active.row_dimensions[3].hidden = True
    workbook.save(out)
    result = changes(save("list.xlsx", out.getvalue()), "--suppress", map_text='hidden = "skip"' + MAP)
    assert (result.status, sent(), 'hidden = "read"' in result.err) == (1, [], True)
    assert changes("list.xlsx", "--suppress", map_text='hidden = "read"' + MAP).status == 0
    assert sent() == []


@pytest.mark.parametrize("other", [('"GT1"', '"GS1"'), ('"GE06D"', '"NTFD_RR"')])
def test_a_map_speaks_only_for_its_own_type_and_fragment(changes, other):
    result = changes(["07,Fir,15.9,498,on air"], "--suppress", map_text=MAP.replace(*other))
    assert (sent(), result.out.count("is for another type or fragment")) == (["ADD X-07"], 3)


def test_a_sheet_that_lacks_a_whole_type_or_a_file_that_lacks_a_whole_fragment_gets_a_warning(changes):
    by_column = MAP.replace('t_notice_type = "GT1"', "")
    result = changes(["07,Fir,15.9,498,on air,GS1"], "--suppress", header=f"{HEADER},t_notice_type", map_text=by_column)
    assert "no entry of GT1 GE06D, and 3 are" in result.err
    found = converter.changes(document(station("A")), document(notice("G02/4")), suppress=True).findings
    assert "doubtful-suppression" in [each.code for each in found]


@pytest.mark.parametrize(
    "row",
    ["2,Elm,15.4,482,on air", "2,Elm,15.5,498,on air", "B,Elm,15.4,482.0,on air"],
    ids=["zero", "and data", "name"],
)
def test_a_station_under_another_identifier_is_not_suppressed(changes, row):
    result = changes([ROWS[0], row, ROWS[2]], "--suppress")
    assert (result.status, sent(), "t_action = MODIFY and t_trg_adm_ref_id = X-02" in result.err) == (1, [], True)
    assert "warning[renumbered]" in changes([ROWS[0], row, ROWS[2]]).err


def test_the_advice_on_renaming_works_in_a_list_and_may_stay_there(changes):
    rows, header = [f"{ROWS[0]},ADD,", "2,Elm,15.4,482,on air,MODIFY,X-02"], f"{HEADER},t_action,t_trg_adm_ref_id"
    assert changes(rows, "--suppress", header=header).status == 0
    assert sent() == ["MODIFY X-02", "SUPPRESS X-03"]
    Path("out.txt").rename("sent/2.txt")
    assert "nothing to send" in changes(rows, "--suppress", header=header).err


def test_a_new_station_at_the_site_and_frequency_of_a_suppressed_one_gets_a_warning(changes):
    result = changes([ROWS[0], "09,Yew,15.4,482,on air", ROWS[2]], "--suppress")
    assert (sent(), "warning[renumbered]" in result.err) == (["ADD X-09", "SUPPRESS X-02"], True)


@pytest.mark.parametrize(
    ("rows", "warnings"),
    [
        (["01,Oak,15.2,474,on air", *ROWS[1:]], []),
        (["01,Oak,15.25,474,on air", *ROWS[1:]], ["moved-site"]),
        (["01,Oak,15.1,498,on air", *ROWS[1:]], []),
        (["01,Elm,15.4,482,on air", "02,Oak,15.1,474,on air", ROWS[2]], ["renumbered"] * 2),
        (["01,Elm,15.4,482,on air", "02,Ash,15.7,490,on air"], ["renumbered"] * 2),
    ],
    ids=["8 km", "11 km", "frequency", "swapped", "shifted"],
)
def test_a_modify_that_makes_another_station_of_an_entry_gets_a_warning(changes, rows, warnings):
    changes(rows)
    found = converter.changes("sent", "list.csv", map_file="map.toml").findings
    assert [each.code for each in found if each.code in ("moved-site", "renumbered")] == warnings


def other(name):
    return station(name, f"t_site_name={name} t_lat=+471000")


@pytest.mark.parametrize(
    "resting",
    [
        notice("TB2/", "t_trg_adm_ref_id=A"),
        notice("TB3/", "t_trg_adm_ref_id=A"),
        notice("TB3/", "-t_trg_adm_ref_id t_trg_freq_assgn=474 t_trg_long=+0150000 t_trg_lat=+470000"),
        notice("TB4/", "t_fragment=GE06D t_action=COORDINATION t_trg_adm_ref_id=A"),
        notice("GT1/5", "t_adm_ref_id=A t_hgt_agl=9"),
        notice("GB1/5", "t_plan_trg_adm_ref_id=A"),
        notice("GT1/5", "t_adm_ref_id=ON-AIR"),
        notice("TB3/", "t_trg_adm_ref_id=a"),
        notice("GT1/5", "t_adm_ref_id=a t_hgt_agl=9"),
    ],
    ids=range(9),
)
def test_an_entry_that_a_notice_rests_on_stays_also_in_later_years(resting):
    new = [other("KEPT"), resting]
    old = [station("A"), other("KEPT"), other("CLOSED")]
    assert steps(old, new, suppress=True)[1:] == ["None GT1 A", "SUPPRESS TB5 CLOSED"]
    assert steps([*old, resting], new, suppress=True) == ["None GT1 A", "SUPPRESS TB5 CLOSED"]


def test_a_plan_entry_that_only_shares_its_place_with_an_article_5_notice_gets_a_warning():
    new = document(other("KEPT"), notice("GT1/5", "t_hgt_agl=9"))
    found = converter.changes(document(station("A"), other("KEPT")), new, suppress=True).findings
    assert [(each.code, each.notice) for each in found if each.code != "mixed-types"] == [("doubtful-suppression", 2)]


@pytest.mark.parametrize(
    "resting",
    [
        notice("TB3/", "t_trg_adm_ref_id=ALLOT"),
        notice("TB3/", "t_trg_adm_ref_id=A"),
        notice("GT1/5", "t_adm_ref_id=R t_hgt_agl=9 t_assgn_code=C t_associated_adm_allot_id=ALLOT"),
    ],
    ids=range(3),
)
def test_a_plan_entry_stays_whole_with_its_contour(resting):
    allotment = drawn(1)
    allotment["t_plan_entry"] = 4
    old = [allotment, notice("GA1/4"), linked("A", 4), linked("B", 4)]
    assert [step.split()[0] for step in steps(old, [resting], suppress=True)[1:]] == ["None"] * 4


def test_suppressions_are_printed_last_and_counted_with_those_of_new(cli):
    save("old.txt", to("text", document(station("A"), other("B"), station("T", "t_notice_type=T01"))))
    save("new.txt", to("text", document(request("A"), station("C", "t_freq_assgn=482"))))
    result = cli("changes", "old.txt", "new.txt", "--suppress", "-o", "out.txt")
    assert [line[:8].strip() for line in result.out.splitlines()] == ["ADD", "not sent", "SUPPRESS", "SUPPRESS"]
    assert result.err.splitlines()[-1].startswith("3 notices to send, with 2 suppressions")


def test_two_rows_with_one_identifier_in_a_sole_old_file_are_refused():
    with pytest.raises(EnoticeError, match="are duplicates"):
        converter.changes(document(station("A"), other("A")), document(station("A")))


def test_a_list_that_is_numbered_again_does_not_suppress_its_last_station_under_strict(changes):
    changes(["01,Elm,15.4,482,on air", "02,Ash,15.7,490,on air"])
    found = converter.changes("sent", "list.csv", map_file="map.toml", suppress=True).findings
    assert [each.identifier for each in found if (each.code, each.severity) == ("renumbered", "error")] == ["X-02"]


def test_one_empty_frequency_of_several_is_no_evidence_but_a_word_is(changes):
    two = 'each = ["", "B"]' + MAP.replace('"MHz"', '"MHz{each}"').replace("X-{Id}", "X-{Id}{each}")
    two, header = two.replace("[columns]", '[drop]\n"MHz{each}" = ["closed"]\n[columns]'), f"{HEADER},MHzB"
    rows = [f"{ROWS[0]},", "02,Elm,15.4,,on air,506", f"{ROWS[2]},"]
    result = changes(rows, "--suppress", header=header, map_text=two)
    assert (result.status, "row 3 has no frequency for X-02;" in result.err) == (1, True)
    assert "may still be there" in changes(rows, header=header, map_text=two).out
    rows[1] = "02,Elm,15.4,closed,on air,506"
    assert changes(rows, "--suppress", header=header, map_text=two).status == 0
    assert sent() == ["ADD X-02B", "SUPPRESS X-02"]


@pytest.mark.parametrize(("south", "status"), [(["3,Ash,15.7,490,on air"], 1), (["09,Fir,15.9,498,on air"], 0)])
def test_a_station_on_a_sheet_that_is_not_read_is_not_suppressed(changes, south, status):
    workbook = openpyxl.Workbook()
    for sheet, rows in ((workbook.active, ROWS[:2]), (workbook.create_sheet("South"), south)):
        for row in (HEADER, *rows):
            sheet.append(row.split(","))
    workbook.save("list.xlsx")
    result = changes("list.xlsx", "--suppress", map_text='sheets = ["Sheet"]' + MAP)
    assert (result.status, "South!2:2 has X-3" in result.err) == (status, status == 1)


def test_a_list_of_which_no_row_is_read_is_refused(changes):
    result = changes(["01,Oak,15.1,474,"], "--suppress")
    assert (result.status, "no row of list.csv gives a notice" in result.err) == (2, True)


@pytest.mark.parametrize(("kept", "codes"), [(4, ["doubtful-suppression"]), (5, [])])
def test_suppressing_half_of_all_entries_gets_a_warning(kept, codes):
    old = [other(name) for name in "ABCDEFGH"]
    assert [
        each.code for each in converter.changes(document(*old), document(*old[:kept]), suppress=True).findings
    ] == codes


def test_a_linked_assignment_may_close_while_its_allotment_and_another_are_listed():
    old = [notice("GT2/4", "t_plan_entry=4"), linked("A", 4), linked("B", 4)]
    assert steps(old, [old[0], notice("TB3/", "t_trg_adm_ref_id=A")], suppress=True)[1:] == [
        "None GT1 A",
        "SUPPRESS TB5 B",
    ]


def test_a_heading_or_a_footnote_stops_nothing_but_a_bare_identifier_does(changes):
    assert changes([",North,,,", *ROWS[:2], "Checked in March,,,,"], "--suppress").status == 0
    assert sent() == ["SUPPRESS X-03"]
    assert changes([*ROWS[:2], "03,,,,"], "--suppress").status == 1


def test_a_station_may_take_the_frequency_of_one_whose_row_says_closed(changes):
    changes([ROWS[0], "02,Elm,15.4,482,closed", "03,Elm,15.4,482,on air"])
    found = converter.changes("sent", "list.csv", map_file="map.toml", suppress=True).findings
    assert [each.severity for each in found if each.code == "renumbered"] == ["warning"]


@pytest.mark.parametrize("fault", ["-t_fragment", "t_fragment=GE06"])
def test_a_notice_without_its_fragment_is_not_taken_for_another_entry(fault):
    with pytest.raises(EnoticeError, match="no valid t_fragment"):
        converter.changes(document(station("A")), document(station("A", fault)), suppress=True)
