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
    (step,) = changes(history, [request("A"), version("A", 2)]).steps
    assert (step.action, "still lists its target" in step.reason) == (None, True)


def test_an_entry_that_an_old_request_keeps_from_being_sent_is_listed():
    (step,) = changes([[version("A", 1)], [request("A")]], [version("A", 2), request("A")]).steps
    assert (step.action, step.reason) == (None, "notice 2 (A) ends it; if it is to stay, remove that")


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
        ([ALLOTMENT, ASTRAY, NETWORK[2]], [ALLOTMENT, ASTRAY, linked("B", 4, "t_lat=+471001")], []),
        ([ALLOTMENT, ASTRAY], [ALLOTMENT, linked("A", 4, "t_hgt_agl=9 t_plan_entry=5")], ["error plan-conflict A"]),
        (
            [drawn(1), notice("GA1/4")],
            [drawn(1), notice("GA1/4", "t_action=SUPPRESS")],
            ["warning suppressed-contour ALLOT"],
        ),
    ],
    ids=["conflict", "no allotment", "no assignments", "not touched", "still wrong", "no contour"],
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
    (found,) = changes([[version("A", 1)]], [request("A"), version("A", 2)]).findings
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
