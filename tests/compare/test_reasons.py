"""Why `changes` sends a notice, holds one back, or refuses a file."""

import re

import pytest

import converter
from converter import Document, EnoticeError, Section
from tests.compare.test_changes import drawn, linked, request, station, steps
from tests.notices import notice
from tests.support import document, to

PLACE = "t_trg_freq_assgn=474 t_trg_long=+0150000 t_trg_lat=+470000"


def reasons(old, new, **options):
    return [(step.action, step.reason) for step in converter.changes(document(*old), document(*new), **options).steps]


def renamed(name, target):
    return station(name, f"t_action=MODIFY t_trg_adm_ref_id={target}")


@pytest.mark.parametrize("action", ["SUPPRESS", "WITHDRAW"])
def test_a_request_is_sent_as_it_is(action):
    assert reasons([station("A")], [request("A", action)]) == [(action, "a request of its own")]
    own = station("A", f"t_action={action} t_trg_adm_ref_id=A")
    assert reasons([station("A")], [own]) == [(action, "a request of its own")]


def test_a_modify_with_another_target_is_sent_though_its_data_is_the_same():
    renaming = ("MODIFY", 'changed t_adm_ref_id ("A" > "B")')
    assert reasons([station("A")], [renamed("B", "A")]) == [renaming]
    result = converter.changes(document(station("A"), station("B")), document(renamed("B", "A")))
    assert (result.steps[0].reason, result.document.notices) == (renaming[1], (renamed("B", "A"),))
    assert [(each.severity, each.code) for each in result.findings] == [("error", "duplicate-identifier")]
    assert reasons([station("A")], [renamed("A", "A")]) == []


def test_a_request_that_old_has_too_has_been_acted_on_unless_it_has_changed():
    old = [request("A"), station("A")]
    assert reasons(old, old) == []
    changed = request("A")
    changed["t_remarks"] = "again"
    result = converter.changes(document(*old), document(changed), suppress=True)
    assert result.document.notices == (changed,)


def test_a_request_that_only_names_a_place_anew_is_compared_with_its_target():
    old, new = (notice("TB5/", f"t_trg_freq_assgn={frequency}") for frequency in (474, 482))
    assert reasons([old], [new]) == [("WITHDRAW", 'changed t_trg_freq_assgn ("474" > "482")')]


def test_two_actions_on_one_target_are_no_duplicates():
    assert steps([], [request("A", "WITHDRAW"), request("A")]) == ["WITHDRAW TB5 A", "SUPPRESS TB5 A"]


@pytest.mark.parametrize(("count", "ending"), [(5, 'and e (none > "1")'), (7, 'e (none > "1") and 2 more')])
def test_five_changed_keys_are_named_and_the_others_counted(count, ending):
    new = station("A", " ".join(f"{key}=1" for key in "abcdefg"[:count]))
    ((_, reason),) = reasons([station("A")], [new])
    assert reason.endswith(ending)


def test_a_changed_table_is_named_and_repeated_values_are_listed():
    new = station("A", "t_remarks=a +t_remarks=b")
    new.find("ANT_HGT")["t_eff_hgt@azm010"] = 1
    assert reasons([station("A")], [new]) == [("MODIFY", 'changed t_remarks (none > "a", "b") and ANT_HGT')]


def test_an_entry_is_modified_by_its_identifier_alone():
    result = converter.changes(document(station("A")), document(station("A", f"t_hgt_agl=9 {PLACE}")))
    assert [key for key in result.document.notices[0].keys if "trg" in key] == ["t_trg_adm_ref_id"]


def test_only_an_allotment_of_entry_4_or_5_has_companions():
    first, assignment = station("FIRST"), linked("A", 5)
    old, new = (notice("GT2/4", f"t_plan_entry=3 t_polar={polar}") for polar in "HV")
    assert steps([old, assignment], [new, assignment]) == ["MODIFY GT2 ALLOT"]
    single = notice("GT2/4", "t_plan_entry=5 -t_sfn_id")
    assert reasons([first, single, assignment], [first, single, linked("A", 5, "t_hgt_agl=9")])[0] == (
        "MODIFY",
        "unchanged, but goes with its linked assignment",
    )


def test_a_contour_is_suppressed_after_the_allotment_that_is_drawn_with_it():
    assert steps([notice("GA1/4"), drawn(1)], [], suppress=True) == ["SUPPRESS TB5 ALLOT", "SUPPRESS GA1 contour 1"]


def test_findings_about_a_suppressed_contour_do_not_point_into_the_old_file():
    old = to("text", document(notice("GA1/4", "t_nb_test_pts=9")))
    found = converter.changes(old, document(), suppress=True).findings
    assert [(each.code, each.line, each.path) for each in found] == [("wrong-count", None, None)]


def test_what_only_old_has_is_suppressed_or_held_back_with_the_reason():
    only, unknown = "only in <document>", station("A", "t_notice_type=T01")
    assert reasons([station("A")], [], suppress=True) == [("SUPPRESS", only)]
    assert reasons([unknown], [], suppress=True) == [(None, f"{only}; how a T01 is suppressed is not known here")]
    assert reasons([drawn(1), notice("GA1/4")], [drawn(1)], suppress=True) == [
        (None, f"{only}, but an allotment is still drawn with it")
    ]


def test_a_fragment_is_never_made_up():
    (sent,) = converter.changes(document(station("A", "-t_fragment")), document(), suppress=True).document.notices
    assert sent["t_fragment"] == ""
    assert steps([station("A", "-t_fragment")], [notice("TB5/", "-t_fragment t_trg_adm_ref_id=A")]) == [
        "WITHDRAW TB5 A"
    ]


def test_a_place_names_an_entry_only_within_its_fragment():
    by_place = notice("TB5/", f"-t_trg_adm_ref_id t_fragment=NTFD_RR {PLACE}")
    assert [action for action, _ in reasons([notice("G02/4")], [by_place])] == ["WITHDRAW", None]


@pytest.mark.parametrize(
    "nameless",
    [
        notice("TB5/", "-t_trg_adm_ref_id"),
        notice("TB5/", "-t_trg_adm_ref_id t_trg_long=+0150000 t_trg_lat=+470000"),
        station("A", "-t_adm_ref_id t_action=MODIFY t_trg_adm_ref_id=B"),
        station("A", "-t_notice_type"),
    ],
    ids=range(4),
)
def test_a_notice_without_a_whole_name_is_refused(nameless):
    with pytest.raises(EnoticeError, match="has no type or no identifier"):
        converter.changes(document(), document(nameless))


@pytest.mark.parametrize(
    ("sections", "said"),
    [
        ([Section.of("HEAD")], "it has none"),
        ([Section.of("HEAD", t_adm="F"), Section.of("HEAD", t_adm="I")], 'it has "F" and "I"'),
        ([Section.of("HEAD", t_adm="AUT"), Section.of("OWN")], "OWN holds data that is in no notice"),
        (document(station("B"), station("B")).sections, "notice 1 (B) and notice 2 (B) are duplicates"),
    ],
    ids=range(4),
)
def test_a_file_that_is_no_register_is_refused_with_the_cause(sections, said):
    with pytest.raises(EnoticeError, match=re.escape(said)):
        converter.changes(document(), Document(sections))


@pytest.mark.parametrize(("count", "rest"), [(10, []), (12, ["and 2 more"])])
def test_ten_faults_are_named_and_the_others_counted(count, rest):
    with pytest.raises(EnoticeError) as refusal:
        converter.changes(document(), document(*[station("A", "-t_adm_ref_id") for _ in range(count)]))
    assert str(refusal.value).splitlines()[10:] == rest
