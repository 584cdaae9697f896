from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import converter
from converter import EnoticeError
from tests.notices import notice, points
from tests.support import document, sample, save, to


def station(name, changes=""):
    return notice("GT1/4", f"t_adm_ref_id={name} {changes}")


def request(name, action="SUPPRESS"):
    return notice("TB5/", f"t_action={action} t_trg_adm_ref_id={name}")


def steps(old, new, **options):
    result = converter.changes(document(*old), document(*new), **options)
    sent = result.document.notices if result.document else ()
    assert [each["t_action"] for each in sent] == [step.action for step in result.steps if step.action]
    return [f"{step.action} {step.notice_type} {step.identifier}" for step in result.steps]


def test_only_what_is_new_or_changed_is_sent():
    old = document(station("A"), station("B"), station("C"))
    new = document(station("D", "t_hgt_agl=9"), station("B", "t_erp_h_dbw=31"), station("A", "t_erp_h_dbw=30.0"))
    result = converter.changes(old, new)
    assert list(map(str, result.steps)) == [
        "ADD      GT1 D: new",
        'MODIFY   GT1 B: changed t_erp_h_dbw ("30" > "31")',
        "not sent GT1 C: only in <document>; --suppress would have ITU remove it",
    ]
    assert result.document == document(
        station("D", "t_hgt_agl=9"), station("B", "t_erp_h_dbw=31 t_action=MODIFY t_trg_adm_ref_id=B")
    )
    assert (result.findings, new.notices[1]["t_action"]) == ([], "ADD")
    assert converter.changes(old, new, suppress=True).document.notices[-1] == request("C")


def test_old_may_be_a_former_submission():
    old = [station("A", "t_action=MODIFY t_trg_adm_ref_id=FORMER"), station("B"), request("B"), request("GONE")]
    assert steps(old, [station("A")], suppress=True) == []
    assert steps(old, [station("A"), station("B")], suppress=True) == ["ADD GT1 B"]
    assert steps(old, old, suppress=True) == []
    (sent,) = converter.changes(document(*old), document(station("A", "t_hgt_agl=9"))).document.notices
    assert sent["t_trg_adm_ref_id"] == "A"


def test_the_new_files_own_requests_keep_their_action_and_target():
    renamed = station("B", "t_action=MODIFY t_trg_adm_ref_id=A")
    new = [renamed, request("C", "WITHDRAW"), notice("TB3/"), notice("GA1/4", "t_action=SUPPRESS")]
    result = converter.changes(document(station("A"), station("C"), notice("GA1/4")), document(*new), suppress=True)
    assert list(result.document.notices) == new


def test_a_target_may_be_a_place():
    by_place = "t_action=MODIFY t_trg_freq_assgn=474.0 t_trg_long=+0150000 t_trg_lat=+470000"
    assert steps([notice("G02/4")], [notice("G02/4", f"t_adm_ref_id=B {by_place}")], suppress=True) == ["MODIFY G02 B"]


def linked(name, entry, changes=""):
    sfn = "t_sfn_id=SFN t_associated_allot_sfn_id=SFN" * (entry == 4)
    return station(name, f"t_plan_entry={entry} t_assgn_code=L t_associated_adm_allot_id=ALLOT {sfn} {changes}")


def test_an_allotment_travels_with_its_linked_assignments():
    others = [linked("A", 4), linked("B", 4), linked("C", 4, "t_assgn_code=C"), station("D")]
    old, new = (notice("GT2/4", f"t_plan_entry=4 t_polar={polar}") for polar in "HV")
    assert steps([old, *others], [new, *others]) == ["MODIFY GT2 ALLOT", "MODIFY GT1 A", "MODIFY GT1 B"]
    assert steps([old, *others], [old, linked("A", 4, "t_hgt_agl=9"), *others[1:]]) == ["MODIFY GT1 A"]
    single = notice("GT2/4", "t_plan_entry=5 -t_sfn_id")
    assert steps([single, linked("A", 5)], [single, linked("A", 5, "t_hgt_agl=9")]) == [
        "MODIFY GT2 ALLOT",
        "MODIFY GT1 A",
    ]


def drawn(number):
    return notice("GT2/4", f"-t_geo_area t_nb_sub_areas=1 t_contour_id={number}")


def test_a_contour_is_replaced_and_never_modified(cli):
    old, moved = [drawn(1), notice("GA1/4")], points((0, 0), (20, 0), (0, 10))
    save("old.txt", to("text", document(*old)))
    save("new.txt", to("text", document(drawn(1), notice("GA1/4", sections=moved))))
    result = cli("changes", "old.txt", "new.txt", "-o", "out.txt")
    assert (result.status, "give it a new number" in result.err, Path("out.txt").exists()) == (1, True, False)
    new = [drawn(2), notice("GA1/4", "t_contour_id=2", moved)]
    assert steps(old, new, suppress=True) == ["MODIFY GT2 ALLOT", "ADD GA1 contour 2", "SUPPRESS GA1 contour 1"]
    assert steps(old, [drawn(1)], suppress=True) == ["None GA1 contour 1"]


def test_a_contour_that_itu_has_is_not_missing():
    changed = drawn(1)
    changed["t_polar"] = "H"
    assert converter.changes(document(drawn(1), notice("GA1/4")), document(changed, notice("GA1/4"))).findings == []


@pytest.mark.parametrize(
    ("new", "said"),
    [
        (document(station("A"), t_adm="SUI"), "one administration"),
        (document(station("B"), station("B")), "duplicates"),
        (document(station("A", "-t_adm_ref_id")), "no identifier"),
        (document(notice("GS1/4", "t_adm_ref_id=A")), "that of a GT1"),
    ],
)
def test_what_cannot_be_paired_safely_is_refused(new, said):
    with pytest.raises(EnoticeError, match=said):
        converter.changes(document(station("A")), new)


def test_nothing_is_suppressed_while_notices_may_be_missing():
    cut = to("text", document(station("A"))).replace(b"t_num_notices = 1", b"t_num_notices = 2")
    with pytest.raises(EnoticeError, match="may be missing"):
        converter.changes(document(station("A"), station("B")), cut, suppress=True)


def test_names_are_transliterated_before_they_are_compared():
    old, new = [station("A", "t_site_name=Lódz")], [station("A", "t_site_name=Łódź")]
    assert (steps(old, new), steps(old, new, transliterate=True)) == (["MODIFY GT1 A"], [])


def test_the_command_says_why_validates_and_writes_nothing_needless(cli):
    save("old.txt", sample("GT1"))
    save("same.xlsx", to("xlsx", sample("GT1")))
    save("new.json", to("json", sample("GT1").replace(b"t_hgt_agl = 95", b"t_hgt_agl = 950")))
    assert cli("changes", "old.txt", "same.xlsx", "-o", "a.txt").status == 0
    assert cli("changes", "old.txt", "new.json", "-o", "a.txt", "--strict").status == 1
    assert cli("changes", "old.txt", "new.json", "-o", "old.txt").status == 2
    assert not Path("a.txt").exists()
    result = cli("changes", "old.txt", "new.json", "-o", "a.xml")
    assert (result.status, result.out.split(":")[0], "out-of-range" in result.err) == (
        0,
        "MODIFY   GT1 AUT-TV-001",
        True,
    )
    assert converter.read("a.xml").notices[0]["t_hgt_agl"] == "950"


def held(notices):
    """What ITU holds after these notices, by fragment and identifier."""
    register = {}
    for each in notices:
        fragment = each["t_fragment"]
        assert (each["t_action"] == "ADD") == (
            (fragment, each.get("t_trg_adm_ref_id") or each["t_adm_ref_id"]) not in register
        )
        register.pop((fragment, each.get("t_trg_adm_ref_id")), None)
        if each["t_action"] != "SUPPRESS":
            data = sorted(line for line in each.items() if line[0] not in ("t_action", "t_trg_adm_ref_id"))
            register[fragment, each["t_adm_ref_id"]] = data, each.sections
    return register


def plan(entries):
    kinds = {
        "alone": lambda name: station(name),
        "linked": lambda name: linked(name, 4),
        "notified": lambda name: notice("GT1/5", f"t_adm_ref_id=R{name}"),
    }
    notices = [
        notice("GT2/4", "t_plan_entry=4") if name == "ALLOT" else kinds[kind](name)
        for name, (kind, _) in entries.items()
    ]
    for each, (_, polar) in zip(notices, entries.values(), strict=True):
        each["t_polar"], each["t_remarks"] = polar, each["t_adm_ref_id"]  # equal data would make two stations one
    return notices


plans = st.dictionaries(
    st.sampled_from([*"ABCD", "ALLOT"]),
    st.tuples(st.sampled_from(["alone", "linked", "notified"]), st.sampled_from("HV")),
).map(plan)


@given(plans, plans, st.booleans())
def test_applying_the_result_to_old_gives_the_data_of_new(old, new, suppress):
    result = converter.changes(document(*old), document(*new), suppress=suppress).document
    assert held([*old, *(result.notices if result else ())]) == ({} if suppress else held(old)) | held(new)
