"""`changes` against a history: targets, requests that stay in NEW, the resulting state, and the manual's example."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import converter
from tests.compare.test_changes import drawn, linked, request, station
from tests.compare.test_history import send, version, withdraw
from tests.compare.test_reasons import PLACE
from tests.notices import notice
from tests.support import ROOT, SAMPLES, document, faults


def changes(history, new, **options):
    return converter.changes([document(*notices) for notices in history], document(*new), **options)


def sent(history, new):
    """Each notice as its action, identifier and target."""
    result = changes(history, new, suppress=True).document
    keys = ("t_action", "t_adm_ref_id")
    lines = (
        [[value for key, value in each.items() if key in keys or "_trg_" in key] for each in result.notices]
        if result
        else []
    )
    return [" ".join(line) for line in lines]


def problems(history, new, **options):
    found = changes(history, new, **options).findings
    return [f"{each.severity} {each.code} {each.identifier}" for each in found if each.code != "mixed-types"]


RENAMED = [[version("A", 1)], [version("B", 1, "A")]]


@pytest.mark.parametrize("history", [RENAMED, RENAMED[1:], [[version("B", 1)]]], ids=["whole", "part", "replayed"])
def test_a_modify_targets_the_entry_as_the_history_leaves_it(history):
    assert sent(history, [version("B", 1, "A")]) == []
    assert sent(history, [version("B", 2, "A")]) == ["MODIFY B B"]
    assert "note changed B" in problems(history, [version("B", 2, "A")])
    reused = [*history, [version("A", 5)]]
    assert sent(reused, [version("B", 2, "A"), version("A", 5)]) == ["MODIFY B B"]
    assert sent(reused, [version("A", 6), version("B", 1, "A")]) == ["MODIFY A A"]


def test_a_second_renaming_may_name_the_first_identifier():
    assert sent(RENAMED, [version("C", 1, "A")]) == ["MODIFY C B"]


def test_a_renaming_that_found_no_target_is_sent_again_with_another():
    assert sent(RENAMED[1:], [version("B", 1, "X")]) == ["MODIFY B X"]


def test_a_target_by_place_is_kept_only_while_it_fits():
    moved = notice("G02/4", f"t_action=MODIFY t_freq_assgn=482 {PLACE}")
    assert sent([[notice("G02/4")]], [moved]) == ["MODIFY A1 474 +0150000 +470000"]
    again = notice("G02/4", f"t_action=MODIFY t_freq_assgn=482 t_hgt_agl=9 {PLACE}")
    assert sent([[notice("G02/4")], [moved]], [again]) == ["MODIFY A1 A1"]
    again["t_trg_adm_ref_id"] = "A1"
    assert sent([[notice("G02/4")], [moved]], [again]) == ["MODIFY A1 A1"]


def test_an_identifier_is_freed_before_it_is_taken():
    assert sent([[version("A", 1)]], [version("A", 5), version("B", 1, "A")]) == ["MODIFY B A", "ADD A"]
    shifted = [version("B", 1, "A"), version("C", 2, "B"), version("A", 3)]
    assert sent([[version("A", 1), version("B", 2)]], shifted) == ["MODIFY C B", "MODIFY B A", "ADD A"]
    assert sent([[version("A", 3), version("B", 1), version("C", 2)]], shifted) == []


def test_new_may_be_the_whole_history_in_one_file():
    whole = [version("A", 1), version("B", 1, "A"), version("C", 2), request("C")]
    assert sent([whole[:1], whole[2:3]], whole) == ["MODIFY B A", "SUPPRESS C"]
    assert changes([whole], whole, suppress=True).steps == []


def test_a_withdrawal_comes_before_what_the_list_then_needs():
    history = [[version("A", 1)], [version("A", 2, "A")]]
    assert sent(history, [withdraw("A")]) == ["WITHDRAW A"]
    assert sent(history, [version("A", 1), withdraw("A")]) == ["WITHDRAW A"]
    assert sent(history, [version("A", 2), withdraw("A")]) == ["WITHDRAW A"]
    assert sent(history, [version("A", 3), withdraw("A")]) == ["WITHDRAW A", "MODIFY A A"]


def test_a_request_is_sent_again_only_for_an_entry_that_came_back_and_is_not_listed():
    history = [[version("A", 1)], [request("A")]]
    assert sent(history, [request("A")]) == []
    history.append([version("A", 2)])
    assert sent(history, [request("A")]) == ["SUPPRESS A"]
    assert sent(history, [request("A"), version("A", 2)]) == []
    assert problems(history, [request("A"), version("A", 2)]) == ["warning doubtful-request A"]


def test_a_request_that_was_withdrawn_is_not_sent_again_while_new_keeps_both():
    history = [[version("A", 1)], [request("A")], [withdraw("A")]]
    assert sent(history, [version("A", 1), request("A"), withdraw("A")]) == []
    assert sent(history, [version("A", 1), request("A")]) == []
    assert sent(history, [request("A")]) == ["SUPPRESS A"]
    part_b = notice("TB3/", "t_trg_adm_ref_id=A")
    history = [[version("A", 1)], [part_b], [withdraw("A")]]
    assert sent(history, [version("A", 1), part_b, withdraw("A")]) == []
    assert sent(history, [version("A", 1), part_b]) == ["PARTB A"]


def test_an_old_request_does_not_hit_the_station_that_came_later():
    by_place = notice("TB5/", f"t_action=SUPPRESS -t_trg_adm_ref_id {PLACE}")
    history = [[version("A", 1)], [by_place], [version("B", 2)]]
    assert sent(history, [by_place, station("B", "t_remarks=2 t_long=+0150100")]) == ["MODIFY B B"]
    part_b = notice("TB3/", "t_trg_adm_ref_id=A")
    history = [[version("A", 1)], [part_b], [request("A")], [version("A", 2)]]
    assert problems(history, [version("A", 2), part_b]) == ["warning doubtful-request A"]


@pytest.mark.parametrize(
    ("history", "new", "notices"),
    [
        ([[version("A", 1)], [request("A")]], [version("A", 2), request("A")], []),
        ([[version("A", 1)], [withdraw("A")]], [withdraw("A"), version("A", 1)], []),
        ([[version("A", 1)], [version("A", 2, "A")], [withdraw("A")]], [version("A", 2), withdraw("A")], []),
        ([[version("A", 1)]], [version("A", 1), withdraw("A")], ["WITHDRAW A"]),
        ([[version("A", 1)]], [version("A", 1), request("A")], ["SUPPRESS A"]),
        ([[version("A", 1)]], [request("A"), version("A", 1)], ["SUPPRESS A", "ADD A"]),
        ([[version("A", 1)]], [version("A", 1), version("B", 2, "A")], ["MODIFY B A"]),
        ([[version("A", 1)]], [version("B", 1, "A"), version("A", 1)], ["MODIFY B A", "ADD A"]),
    ],
    ids=range(8),
)
def test_an_entry_that_new_both_lists_and_ends_gets_a_warning(history, new, notices):
    assert (sent(history, new), problems(history, new)) == (notices, ["warning doubtful-request A"])


@pytest.mark.parametrize("listed", [[], [version("A", 1)]])
def test_withdrawing_a_renaming_leaves_the_entry_under_its_old_identifier(listed):
    assert sent(RENAMED, [*listed, withdraw("B")]) == ["WITHDRAW B"]
    assert sent([*RENAMED, [withdraw("B")]], [*listed, withdraw("B")]) == []


def test_a_request_speaks_for_its_entry_after_a_renaming_unless_the_identifier_is_used_again():
    part_b = notice("TB3/", "t_trg_adm_ref_id=A")
    assert sent([RENAMED[0], [part_b], RENAMED[1]], [part_b]) == []
    assert sent([*RENAMED, [version("A", 2)]], [part_b]) == ["PARTB A", "SUPPRESS B"]


def site(name, number, target=None):
    station = version(name, number, target)
    station["t_long"] = f"+015{number}000"
    return station


def test_the_site_tells_which_station_a_target_means_that_has_named_several():
    reused = [[site("A", 1)], [site("B", 1, "A")], [site("A", 2)]]
    assert sent(reused, [site("A", 2), site("C", 1, "A")]) == ["MODIFY C B"]
    assert sent(reused, [site("B", 1, "A"), site("C", 2, "A")]) == ["MODIFY C A"]
    swapped = [[site("A", 1), site("B", 2)], [site("B", 1, "A"), site("A", 2, "B")]]
    assert sent(swapped, swapped[1]) == []
    back = [site("A", 1, "B"), site("B", 2, "A")]
    assert (sent(swapped, back), problems(swapped, back)) == (["MODIFY B A", "MODIFY A B"], ["warning renumbered B"])


def test_a_reason_names_the_fragment_where_an_identifier_stands_in_two():
    plan, register = station("A"), notice("GT1/5", "t_adm_ref_id=A")
    (step,) = changes([[plan, register]], [plan], suppress=True).steps
    assert (step.fragment, step.reason.endswith("(in NTFD_RR)")) == ("NTFD_RR", True)


def test_an_output_that_would_not_come_last_in_the_history_gets_a_warning(cli):
    send("sent/2029-digital.txt", version("A", 1))
    send("new.txt", version("A", 2))
    for name, is_warned in [("sent/2029-2.txt", True), ("sent/2030.txt", False), ("2029-2.txt", False)]:
        assert ("out-of-order" in cli("changes", "sent", "new.txt", "-o", name).err) == is_warned
        Path(name).unlink()


def test_a_target_that_is_gone_is_an_error_and_one_that_never_came_a_warning():
    assert problems([[version("A", 1)], [request("A")]], [version("A", 2, "A")]) == ["error missing-target A"]
    assert problems([[]], [version("A", 2, "A")]) == ["warning missing-target A"]
    assert problems([[version("A", 2, "A")]], [version("A", 2)]) == ["warning missing-target A"]


ALLOTMENT = notice("GT2/4", "t_plan_entry=4")
NETWORK = [ALLOTMENT, linked("A", 4), linked("B", 4, "t_lat=+471000")]
ASTRAY = linked("A", 4, "t_sfn_id=OTHER t_associated_allot_sfn_id=OTHER")


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        (NETWORK, [ALLOTMENT, ASTRAY, NETWORK[2]], ["error plan-conflict A"]),
        (NETWORK, NETWORK[1:], ["warning missing-link A", "warning missing-link B"]),
        (NETWORK, NETWORK[:1], ["warning missing-link ALLOT"]),
        (NETWORK, [notice("GT2/4", "t_plan_entry=4 t_polar=H")], ["warning missing-link ALLOT"]),
        (NETWORK[:1], [notice("GT2/4", "t_plan_entry=4 t_polar=H")], ["note missing-link ALLOT"]),
        ([ALLOTMENT, ASTRAY, NETWORK[2]], [ALLOTMENT, ASTRAY, linked("B", 4, "t_lat=+471001")], []),
        ([ALLOTMENT, ASTRAY], [ALLOTMENT, linked("A", 4, "t_hgt_agl=9 t_plan_entry=5")], ["error plan-conflict A"]),
        (
            [drawn(1), notice("GA1/4")],
            [drawn(1), notice("GA1/4", "t_action=SUPPRESS")],
            ["warning suppressed-contour ALLOT"],
        ),
    ],
    ids=[
        "conflict",
        "no allotment",
        "no assignments",
        "and modified",
        "never had any",
        "not touched",
        "still wrong",
        "no contour",
    ],
)
def test_the_rules_across_notices_judge_the_resulting_state(old, new, found):
    across = ("plan-conflict", "missing-link", "suppressed-contour", "frequency-conflict")
    assert [each for each in problems([old], new, suppress=True) if each.split()[1] in across] == found


def test_a_new_station_is_checked_against_the_sfn_that_itu_holds():
    member = "t_plan_entry=2 t_assgn_code=L t_sfn_id=SFN"
    old = [station("A", member), station("B", member)]
    assert problems([old], [station("C", f"{member} t_freq_assgn=482")]) == ["warning frequency-conflict C"]


def test_a_partner_that_only_the_history_has_is_asked_for():
    old = [notice("GT2/4", "t_plan_entry=5 -t_sfn_id"), linked("A", 5)]
    assert problems([old], [linked("A", 5, "t_hgt_agl=9")]) == ["warning missing-link A"]


@pytest.mark.parametrize("output", [["-o", "to send/a b.xml"], []], ids=["file", "standard output"])
def test_the_advice_to_keep_requests_apart_works_as_typed(cli, output):
    command = [
        "changes",
        send("old.txt", version("A", 1), version("B", 1)),
        send("new.txt", version("A", 2)),
        "--suppress",
    ]
    *option, split = re.findall("`(.*?)`", cli(*command, *output).err)
    if option:
        cli(*command, *option[0].split())
    assert cli(*shlex.split(split)[1:]).status == 0
    parts = sorted([*Path().glob("*-digital.*"), *Path().glob("*-other-broadcasting.*")])
    assert [(len(converter.read(part).notices), faults(part)) for part in parts] == [(1, []), (1, [])]


def test_no_split_is_advised_where_it_could_reverse_the_order():
    found = changes([[version("A", 1)]], [request("A"), version("A", 2)]).findings[-1]
    assert (found.code, "keep this file whole" in found.help, "`" in found.help) == ("mixed-types", True, False)


def test_the_three_years_of_the_manual(cli):
    for sample, name in [
        ("transmitters.csv", "list.csv"),
        ("transmitters.toml", "list.toml"),
        ("made-up-terrain.tif", "terrain.tif"),
    ]:
        shutil.copy(SAMPLES / sample, name)
    edits = {
        "2028.txt": [("45;10;V", "45;5;V"), ("planned", "licensed")],
        "2029.txt": [("30;2,5;V", "30;1;V"), ("licensed;9C", "closed;9C")],
    }
    page = (ROOT / "docs/changes.md").read_text("utf-8")
    examples = re.findall(r"(?s)```sh\n(.*?)\n```(?:\n\n```text\n(.*?)```)?", page)
    assert len(examples) == 5
    for command, printed in examples:
        for old, new in edits.get(Path(command.split()[-1]).name, []):
            Path("list.csv").write_bytes(Path("list.csv").read_bytes().replace(old.encode(), new.encode()))
        result = cli(*command.split()[1:])
        shown = (result.out + result.err).replace("\\", "/").splitlines()
        assert (result.status, [line for line in printed.splitlines() if line not in shown]) == (0, [])


def test_an_old_target_is_not_renamed_again_when_its_new_station_closes():
    assert sent([*RENAMED, [version("A", 2)]], [version("B", 1, "A")]) == ["SUPPRESS A"]


def test_two_entries_at_one_site_may_swap_their_identifiers():
    swapped = [version("B", 1, "A"), version("A", 2, "B")]
    assert sent([[version("A", 1), version("B", 2)]], swapped) == ["MODIFY A B", "MODIFY B A"]


def test_a_move_is_no_renumbering_if_the_other_entry_stays_or_is_its_own_withdrawn_version():
    moved = station("A", "t_freq_assgn=482 t_action=MODIFY t_trg_adm_ref_id=A")
    neighbour = station("B", "t_freq_assgn=482 t_polar=V -t_erp_h_dbw t_erp_v_dbw=30")
    assert problems([[station("A"), neighbour]], [moved, neighbour]) == []
    renamed = station("C", "t_freq_assgn=482 t_action=MODIFY t_trg_adm_ref_id=A")
    assert problems([[station("A")], [moved]], [withdraw("A"), renamed]) == []


def test_a_tb2_or_tb3_that_may_be_meant_again_gets_a_warning():
    conform, part_b = notice("TB2/", "t_trg_adm_ref_id=A"), notice("TB3/", "t_trg_adm_ref_id=A")
    ended = notice("TB5/", "t_action=SUPPRESS t_fragment=NTFD_RR t_trg_adm_ref_id=A")
    assert problems([[version("A", 1), conform], [ended]], [conform]) == ["warning doubtful-request A"]
    assert problems([[version("A", 1), part_b], [version("A", 2, "A")]], [part_b]) == ["warning doubtful-request A"]
    assert problems([[version("A", 1), part_b]], [part_b]) == []
