"""The rules that span notices, and the files of one call."""

import pytest

import converter
from tests.notices import notice
from tests.support import document, faults

ENTRY_4 = notice("GT2/4", "t_plan_entry=4")
ENTRY_5 = notice("GT2/4", "t_plan_entry=5 -t_sfn_id")
IN_CONTOUR = notice("GT2/4", "-t_geo_area t_nb_sub_areas=1 t_contour_id=1")


def linked(entry, changes="", form="GT1/4"):
    sfn = "" if entry == 5 else "t_sfn_id=SFN t_associated_allot_sfn_id=SFN"
    return notice(form, f"t_plan_entry={entry} t_assgn_code=L t_associated_adm_allot_id=ALLOT {sfn} {changes}")


CASES = {
    "entry 4 with two assignments": ([ENTRY_4, linked(4), linked(4, "t_adm_ref_id=A2")], []),
    "entry 4 alone": ([ENTRY_4], ["warning missing-link t_plan_entry"]),
    "entry 4 with only a converted one": (
        [ENTRY_4, linked(4, "t_assgn_code=C")],
        ["warning missing-link t_plan_entry"],
    ),
    "entry 4 assignment alone": ([linked(4)], []),
    "entry 5, assignment first": ([linked(5), ENTRY_5], []),
    "entry 5 alone": ([ENTRY_5], ["warning missing-link t_plan_entry"]),
    "entry 5 assignment alone": ([linked(5)], ["warning missing-link t_associated_adm_allot_id"]),
    "entry 5 assignment notified alone": ([linked(5, form="GT1/5")], []),
    "entry 5 with two": (
        [ENTRY_5, linked(5), linked(5, "t_adm_ref_id=A2")],
        ["error plan-conflict t_associated_adm_allot_id"],
    ),
    "entry 5, planned and notified": ([ENTRY_5, linked(5), linked(5, form="GT1/5")], []),
    "another SFN": ([ENTRY_4, linked(4, "t_sfn_id=X t_associated_allot_sfn_id=X")], ["error plan-conflict t_sfn_id"]),
    "another entry": ([ENTRY_4, linked(5)], ["error plan-conflict t_plan_entry"]),
    "T-DAB on a DVB-T allotment": (
        [ENTRY_4, linked(4, form="GS1/4")],
        ["error plan-conflict t_associated_adm_allot_id"],
    ),
    "one name for both services": (
        [ENTRY_4, linked(4), notice("GS2/4", "t_fragment=GE06D t_adm_ref_id=DAB t_plan_entry=3")],
        [],
    ),
    "an assignment for an allotment": (
        [notice("GT1/4", "t_adm_ref_id=ALLOT"), linked(4)],
        ["error plan-conflict t_associated_adm_allot_id"],
    ),
    "another entry and another SFN": (
        [notice("GT2/4"), linked(4, "t_sfn_id=X t_associated_allot_sfn_id=X")],
        ["error plan-conflict t_plan_entry", "error plan-conflict t_sfn_id"],
    ),
    "off its allotment's frequency": (
        [ENTRY_4, linked(4, "t_freq_assgn=482")],
        ["warning frequency-conflict t_freq_assgn"],
    ),
    "within its allotment's envelope": ([ENTRY_4, linked(4, "t_freq_assgn=475.5", "GB1/5")], []),
    "an SFN on two frequencies": (
        [
            notice("GT1/4", f"t_adm_ref_id={n} t_plan_entry=2 t_assgn_code=L t_sfn_id=S t_freq_assgn={mhz}")
            for n, mhz in enumerate(["482", "474", "474.0"])
        ],
        ["warning frequency-conflict t_freq_assgn"],
    ),
    "a suppressed contour": (
        [IN_CONTOUR, notice("GA1/4", "t_action=SUPPRESS")],
        ["warning suppressed-contour t_contour_id"],
    ),
    "a contour added again": ([IN_CONTOUR, notice("GA1/4", "t_action=SUPPRESS"), notice("GA1/4")], []),
    "one identifier twice": ([notice("GT1/4"), notice("GS1/4")], ["warning duplicate-identifier t_adm_ref_id"]),
    "one identifier in two fragments": ([notice("GT1/4"), notice("GT1/5")], []),
    "one contour twice": (
        [notice("GA1/4"), notice("GA1/4", "t_contour_id=0001")],
        ["warning duplicate-identifier t_contour_id"],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_in_one_file_and_in_several(name):
    notices, expected = CASES[name]
    assert faults(document(*notices)) == expected
    assert faults(*map(document, notices)) == expected


def test_identifiers_of_two_administrations_do_not_meet():
    assert faults(document(notice("GT1/4")), document(notice("GT1/4"), t_adm="SVN")) == []


@pytest.mark.parametrize(
    ("contour", "notes"), [("t_contour_id=3", 0), ("t_contour_id=4", 1), ("t_contour_id=3 t_ctry=SVN", 1)]
)
def test_a_contour_without_its_ga1_is_a_note(contour, notes):
    allotment = notice("GT2/4", "-t_geo_area t_nb_sub_areas=1 t_contour_id=0003")
    findings = converter.validate(document(allotment), document(notice("GA1/4", contour)))
    assert [(each.severity, each.code) for each in findings] == [("note", "missing-contour")] * notes


@pytest.mark.parametrize(
    ("forms", "warnings"),
    [("GA1/4 GT1/4 GB1/5", 0), ("G02/4 TB5/ T11/", 0), ("GT1/4 G02/4 TB5/ GA1/4", 1), ("T11/ GA1/4", 1)],
)
def test_digital_notices_are_kept_apart(forms, warnings):
    assert faults(document(*map(notice, forms.split()))) == ["warning mixed-types t_notice_type"] * warnings


def test_a_modified_allotment_without_its_assignment_is_a_note():
    (finding,) = converter.validate(document(notice("GT2/4", "t_plan_entry=4 t_action=MODIFY t_trg_adm_ref_id=ALLOT")))
    assert (finding.severity, finding.code) == ("note", "missing-link")
