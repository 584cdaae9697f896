"""What stands after a history of submissions."""

import io
import shutil
from pathlib import Path

import pytest

import converter
from converter import EnoticeError
from converter.jobs import archive
from tests.compare.test_changes import drawn, linked, request, station
from tests.compare.test_reasons import PLACE, renamed
from tests.notices import notice, points
from tests.support import document, save, to


def version(name, number, target=None):
    """A station whose remark tells which notice it came from."""
    action = f"t_action=MODIFY t_trg_adm_ref_id={target}" if target else ""
    return station(name, f"t_remarks={number} {action}")


def withdraw(name):
    return request(name, "WITHDRAW")


def replay(*files):
    result = converter.replay([document(*notices) for notices in files])
    standing = [f"{each.get('t_adm_ref_id', '')}{each.get('t_remarks', '')}" for each in result.document.notices]
    return " ".join(standing), [each.code for each in result.findings if each.severity != "note"]


def send(path, *notices, **head):
    return save(path, to("text", document(*notices, **head)))


@pytest.mark.parametrize(
    ("notices", "standing", "codes"),
    [
        ([version("A", 2, "A")], "A2 B1", []),
        ([version("C", 2, "A")], "C2 B1", []),
        ([version("C", 2, "A"), version("A", 3)], "C2 B1 A3", []),
        ([request("A")], "B1", []),
        ([request("A"), version("A", 2)], "B1 A2", []),
        ([withdraw("A")], "B1", []),
        ([version("A", 2, "A"), withdraw("A")], "A1 B1", []),
        ([version("A", 2, "A"), version("A", 3, "A"), withdraw("A"), withdraw("A")], "A1 B1", []),
        ([version("C", 2, "A"), withdraw("C")], "A1 B1", []),
        ([version("C", 2, "A"), withdraw("A")], "A1 B1", []),
        ([version("C", 2, "A"), version("C", 3, "C"), withdraw("A")], "C3 B1", ["missing-target"]),
        ([request("A"), withdraw("A")], "A1 B1", []),
        ([withdraw("A"), withdraw("A")], "B1", ["missing-target"]),
        ([notice("TB3/", "t_trg_adm_ref_id=A"), notice("TB2/", "t_trg_adm_ref_id=A")], "A1 B1", []),
        ([notice("TB3/", "t_trg_adm_ref_id=A"), withdraw("A")], "A1 B1", ["assumed"]),
        ([notice("TB2/", "t_trg_adm_ref_id=A"), notice("TB5/", "t_fragment=NTFD_RR t_trg_adm_ref_id=A")], "A1 B1", []),
        ([notice("TB3/", "t_trg_adm_ref_id=X")], "A1 B1", ["missing-target"]),
        ([version("C", 2, "X")], "A1 B1 C2", ["missing-target"]),
        ([request("X")], "A1 B1", ["missing-target"]),
        ([notice("TB5/", "t_action=SUPPRESS t_fragment=NTFD_RR t_trg_adm_ref_id=A")], "A1 B1", ["missing-target"]),
        ([station("A", "t_remarks=2 t_action=MODIFY")], "A2 B1", ["missing-target"]),
        ([version("A", 2)], "A2 B1", ["duplicate-identifier"]),
        ([version("A", 2), withdraw("A")], "A1 B1", ["duplicate-identifier"]),
        ([version("B", 2, "A")], "B2", ["duplicate-identifier"]),
        ([version("B", 2, "A"), withdraw("B")], "A1 B1", ["duplicate-identifier"]),
        ([notice("TB5/", f"-t_trg_adm_ref_id t_action=SUPPRESS {PLACE}")], "A1 B1", ["ambiguous-target"]),
        ([notice("TB5/", f"-t_trg_adm_ref_id {PLACE}")], "A1 B1", ["ambiguous-target"]),
        ([station("B", f"t_remarks=2 t_action=MODIFY {PLACE}")], "A1 B2", []),
        ([notice("TB5/", "t_action=SUPPRESS t_trg_adm_ref_id=A t_trg_freq_assgn=482")], "B1", ["doubtful-target"]),
        ([notice("GT2/4", "t_action=MODIFY t_trg_adm_ref_id=A")], "ALLOT B1", ["doubtful-target"]),
        ([notice("GS1/4", "t_action=MODIFY t_trg_adm_ref_id=A")], "A1 B1", []),
    ],
    ids=range(31),
)
def test_each_later_file_acts_on_what_stands(notices, standing, codes):
    assert replay([version("A", 1), version("B", 1)], *([each] for each in notices)) == (standing, codes)


def test_identifiers_may_be_swapped_or_shifted_within_one_file():
    first = [version("A", 1), version("B", 2)]
    assert replay(first, [version("B", 1, "A"), version("A", 2, "B")]) == ("B1 A2", [])
    assert replay(first, [version("B", 1, "A"), version("C", 2, "B")]) == ("B1 C2", [])
    assert replay([*first, version("B", 1, "A"), version("A", 2, "B")]) == ("B1 A2", [])


def test_a_modify_takes_the_entry_of_its_own_type_where_two_share_an_identifier():
    first = [fixed("t_adm_ref_id=A t_remarks=1"), notice("GT1/5", "t_adm_ref_id=A t_remarks=1")]
    assert replay(first, [fixed("t_adm_ref_id=A t_remarks=2 t_action=MODIFY t_trg_adm_ref_id=A")]) == ("A2 A1", [])
    kept = converter.changes(document(*first), document(first[0]), suppress=True)
    assert (kept.document, len(kept.steps)) == (None, 1)


def test_what_a_tb2_has_notified_may_be_suppressed():
    ended = notice("TB5/", "t_action=SUPPRESS t_fragment=NTFD_RR t_trg_adm_ref_id=A")
    assert replay([version("A", 1)], [notice("TB2/", "t_trg_adm_ref_id=A")], [ended]) == ("A1", [])


def test_an_entry_is_written_as_add_without_a_target_and_the_inputs_stay_as_they_are():
    later = document(notice("G02/4", f"t_adm_ref_id=B t_freq_assgn=482 t_action=MODIFY {PLACE}"), t_d_sent="2028-01-01")
    result = converter.replay(document(notice("G02/4", "t_freq_assgn=474.000")), later)
    assert result.document == document(notice("G02/4", "t_adm_ref_id=B t_freq_assgn=482"), t_d_sent="2028-01-01")
    assert (result.findings, result.history) == ([], ["<document 1>", "<document 2>"])
    assert later.notices[0]["t_action"] == "MODIFY"


def test_a_contour_is_known_by_its_number_and_may_be_sent_again():
    contour, gone = notice("GA1/4"), notice("GA1/4", "t_action=SUPPRESS t_contour_id=0001")
    assert replay([drawn(1), contour], [contour]) == ("ALLOT ", [])
    assert replay([drawn(1), contour], [gone]) == ("ALLOT", ["suppressed-contour"])
    other = notice("GA1/4", "t_remarks=2", points((0, 0), (20, 0), (0, 10)))
    assert replay([contour], [gone, other]) == ("2", [])
    assert replay([contour], [other]) == ("2", ["duplicate-identifier"])


def test_an_assignment_that_outlives_its_allotment_gets_a_warning():
    assert replay([notice("GT2/4", "t_plan_entry=4"), linked("A", 4)], [request("ALLOT")]) == ("A", ["missing-link"])


def fixed(changes):
    return notice("T11/", f"t_fragment=NTFD_RR t_action=ADD t_freq_assgn=474 t_long=+0150000 t_lat=+470000 {changes}")


def test_a_type_whose_rules_are_not_known_is_replayed_and_named():
    first = document(fixed("t_stn_cls=FX"), fixed("t_stn_cls=FB"))
    second = document(fixed(f"t_stn_cls=FB t_remarks=2 t_action=MODIFY {PLACE} t_trg_stn_cls=FB"))
    result = converter.replay(first, second)
    assert result.document.notices == (fixed("t_stn_cls=FX"), fixed("t_stn_cls=FB t_remarks=2"))
    assert [(each.code, "T11" in each.message) for each in result.findings] == [("unchecked-type", True)]
    assert converter.changes([first, second], document(station("A"))).document.notices == (station("A"),)


@pytest.mark.parametrize(
    "odd",
    [notice("TB1/", "t_fragment=GE84 t_action=ADMINID t_trg_adm_ref_id=A t_adm_ref_id=B"), fixed("t_action=RENEW")],
    ids=["request", "entry"],
)
def test_a_notice_whose_effect_is_not_known_is_kept_as_it_is(odd):
    result = converter.replay(document(station("A")), document(odd))
    assert result.document.notices == (station("A"), odd)
    assert "unknown-action" in [each.code for each in result.findings]


def test_findings_name_the_file_and_line_and_leave_out_what_no_longer_stands(cli):
    send("sent/1.txt", station("A", "t_hgt_agl=950"), station("B", "t_hgt_agl=951"))
    send("sent/2.txt", renamed("A", "A"), renamed("C", "X"), station("D", "t_hgt_agl=952"))
    found = [(each.code, Path(each.file), each.line) for each in converter.replay("sent").findings]
    lines = [(code, file.name, file.read_text("latin-1").splitlines()[line - 1]) for code, file, line in found]
    assert lines == [
        ("missing-target", "2.txt", "t_trg_adm_ref_id = X"),
        ("out-of-range", "1.txt", "t_hgt_agl = 951"),
        ("out-of-range", "2.txt", "t_hgt_agl = 952"),
    ]
    result = cli("replay", "sent", "-o", "held.xml", "--strict")
    assert (result.status, Path("held.xml").exists()) == (1, False)
    assert all(f"{file}:{line}," in result.err for _, file, line in found)
    assert cli("replay", "sent", "-o", "held.xml").status == 0
    assert len(converter.read("held.xml").notices) == 4


def test_a_history_in_which_nothing_stands_gives_a_file_without_notices(cli):
    result = cli("replay", send("1.txt", station("A")), send("2.txt", request("A")), "--strict")
    assert (result.status, converter.read(result.data)) == (0, document())


def order(*names):
    result = converter.replay(*names)
    return [Path(name).name for name in result.history], [each.code for each in result.findings]


@pytest.mark.parametrize(
    ("dates", "names", "codes"),
    [
        (["", "", ""], ["9.txt", "9-b.txt", "10.txt"], []),
        (["2029-01-01", "2028-01-01", "2027-01-01"], ["10.txt", "9-b.txt", "9.txt"], []),
        (["2029-01-01", "", "2027-01-01"], ["9.txt", "9-b.txt", "10.txt"], ["out-of-order"]),
        (["2029-01-01", "2027-01-01", "2027-01-01"], ["9.txt", "9-b.txt", "10.txt"], ["out-of-order"]),
    ],
    ids=["no dates", "own dates", "one without", "two alike"],
)
def test_a_folder_or_pattern_goes_by_date_if_each_file_has_its_own_and_else_by_name(cli, dates, names, codes):
    for name, date in zip(["9.txt", "9-b.txt", "10.txt"], dates, strict=True):
        send(f"sent/{name}", station(name), **({"t_d_sent": date} if date else {}))
    assert order("sent") == order("sent/*.txt") == (names, codes)
    assert [Path(line.split()[1]).name for line in cli("replay", "sent").err.splitlines()[1:4]] == names


def test_named_files_keep_their_order_and_each_counts_once(cli):
    send("sent/a.txt", station("A"), t_d_sent="2027-01-01")
    send("sent/b.txt", station("B"), t_d_sent="2028-01-01")
    assert order("sent/b.txt", "sent") == (["b.txt", "a.txt"], ["left-out", "out-of-order"])
    converter.convert("sent/b.txt", "sent/b.xml")
    save("sent/receipt.pdf", b"%PDF-1.4")
    assert order("sent") == (["a.txt", "b.txt"], ["left-out", "left-out"])


def test_equal_files_of_two_years_both_count(cli):
    send("sent/2026/a.txt", version("A", 1), version("A", 2, "A"), version("A", 3, "A"))
    send("sent/2027/a.txt", withdraw("A"))
    shutil.copytree("sent/2027", "sent/2028")
    assert converter.replay("sent").document.notices == (version("A", 1),)


def test_new_and_the_output_do_not_become_a_part_of_the_history(cli):
    send("sent/1.txt", station("A"))
    send("sent/new.txt", version("A", 2))
    assert cli("changes", "sent", "sent/new.txt", "-o", "sent/2.txt").out.startswith("MODIFY")
    before = Path("sent/2.txt").read_bytes()
    again = cli("changes", "sent", "sent/new.txt", "-o", "sent/2.txt", "--force")
    assert (again.status, "part of the history" in again.err, Path("sent/2.txt").read_bytes()) == (2, True, before)
    assert "is NEW, but is also named as sent" in cli("changes", "sent/1.txt", "sent/new.txt", "sent/new.txt").err


def test_what_is_no_history_is_refused():
    with pytest.raises(EnoticeError, match="one administration"):
        converter.replay(document(station("A")), document(station("B"), t_adm="SUI"))
    with pytest.raises(EnoticeError, match="no file"):
        converter.changes([], document())
    for old in ([1], {"a.txt", "b.txt"}):
        with pytest.raises(TypeError, match="old must be"):
            converter.changes(old, document())
    with pytest.raises(TypeError, match="suppress must be"):
        converter.changes(document(), document(), suppress="false")


def test_a_history_may_mix_bytes_open_files_and_documents():
    first, second = to("xml", document(version("A", 1))), io.BytesIO(to("json", document(version("A", 2, "A"))))
    result = converter.changes((first, second, document(version("B", 1))), document(version("A", 2), version("B", 1)))
    assert (result.document, result.history) == (None, ["<bytes 1>", "<stream 2>", "<document 3>"])


def test_entries_without_identifiers_may_shift_in_one_file_and_are_not_doubled():
    first = [fixed("t_remarks=1"), fixed("t_remarks=2 t_freq_assgn=482")]
    shifted = [
        fixed(f"t_remarks=1 t_freq_assgn=482 t_action=MODIFY {PLACE}"),
        fixed(f"t_remarks=2 t_freq_assgn=490 t_action=MODIFY {PLACE} t_trg_freq_assgn=482"),
    ]
    assert replay(first, shifted) == ("1 2", [])
    assert replay(first, first[:1]) == ("1 2", ["duplicate-identifier"])
    found = converter.changes(document(*first), document(fixed("t_remarks=1 t_adm_ref_id=A"))).findings
    assert "renumbered" in [each.code for each in found]


def test_a_file_is_compared_only_with_those_that_may_be_its_conversion(cli, monkeypatch):
    for year in range(20):
        converter.convert(send(f"sent/{year}/notice.txt", station(f"A{year}")), f"sent/{year}/notice.xml")
    compared, is_conversion = [], archive._is_conversion
    monkeypatch.setattr(archive, "_is_conversion", lambda *files: compared.append(files) or is_conversion(*files))
    assert (len(converter.replay("sent").history), len(compared)) == (20, 20)
