import random
from collections import Counter

import pytest

import converter
from tests.notices import notice
from tests.support import SAMPLES, TYPES, document, faults, sample, text, to
from tests.validation.mutations import mutated
from tests.validation.rule_cases import CASES


@pytest.mark.parametrize("case", CASES, ids=lambda case: ascii(case.name[:90]))
def test_rule_in_every_format(case):
    file = document(case.notice)
    expected = sorted(case.expected)
    assert sorted(faults(file)) == sorted(faults(to("xml", file))) == sorted(faults(to("json", file))) == expected
    as_text = to("text", file, output_encoding="utf-8")
    assert sorted(faults(as_text)) == sorted(["error encoding t_char_set", *expected])


@pytest.mark.parametrize("name", [*TYPES, "allotment"])
def test_the_samples_are_clean(name):
    assert faults(SAMPLES / f"{name}.txt") == []


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ("t_ctry=CH", "SUI"),
        ("t_ctry=CHE", "SUI"),
        ("t_ctry=de", "did you mean D "),
        ("t_freq_assgn=579", "channel 34, at 578 MHz"),
        ("t_freq_assgn=470", "channel 21, at 474 MHz"),
        ("t_site_nam=X", "t_site_name"),
        ("t_lat=+465960", "+470000"),
        ("t_long=-0.5", "-0003000"),
        ("t_eff_hgtmax=1", "write 300"),
        ("t_hgt_agl=801", "0 to 800 m"),
    ],
)
def test_the_likely_fix_is_named(changes, advice):
    (finding,) = converter.validate(document(notice("GT1/4", changes)))
    assert advice in finding.help
    assert (finding.notice, finding.identifier, finding.source) == (1, "A1", "CR/262, table A2.2")


def test_suppressing_a_contour_of_no_points_is_only_a_warning():
    assert faults(document(notice("GA1/4", "t_action=SUPPRESS -POINT t_nb_test_pts=0"))) == [
        "warning missing-section POINT"
    ]


def test_every_finding_in_text_has_a_line():
    assert [(each.key, each.line) for each in converter.validate(b"\n<TAIL>\nt_num_notices=0\n</TAIL>")] == [
        ("HEAD", 1),
        ("NOTICE", 2),
    ]


def test_a_comma_is_ambiguous_only_where_both_readings_are_in_range():
    assert faults(sample("GS1").replace(b"185.360", b"185,360")) == ["error typed-value t_freq_assgn"]
    (finding,) = converter.validate(sample("GB1").replace(b"7610", b"1,536"))
    assert (finding.code, "1.536 or 1536" in finding.message) == ("ambiguous-value", True)


@pytest.mark.parametrize(
    ("form", "head", "expected"),
    [
        ("GT1/4", {"t_email_addr": "@" * 30, "t_d_sent": "2027-01-01"}, []),
        ("GA1/4", {"t_email_addr": "@" * 31}, ["error too-long t_email_addr"]),
        ("G02/4", {"t_email_addr": "@" * 31}, []),
        ("G02/4", {"t_email_addr": "nobody"}, ["warning implausible-value t_email_addr"]),
        ("GT1/4", {"t_adm": "INS"}, ["warning outside-planning-area t_adm"]),
        ("GT1/4", {"t_adm": "AT"}, ["warning unknown-symbol t_adm"]),
        ("T11/", {"t_adm": "INS"}, []),
        ("T11/", {"t_adm": []}, ["error missing-key t_adm"]),
        ("T11/", {"t_other": "1"}, ["error unknown-key t_other"]),
    ],
)
def test_head(form, head, expected):
    assert faults(document(notice(form), **head)) == expected


def test_a_file_needs_head_notice_and_tail_in_that_order():
    head, body, tail = document(notice("TB5/")).sections
    for sections, expected in [
        ([body, tail], "missing-section HEAD"),
        ([head, body], "missing-section TAIL"),
        (document().sections, "missing-section NOTICE"),
        ([body, head, tail], "misplaced-section HEAD"),
        ([head, body, tail, tail], "misplaced-section TAIL"),
        ([head, body, tail, head, body, tail], "misplaced-section HEAD"),
    ]:
        assert faults(converter.Document(sections)) == [f"error {expected}"]


def test_other_types_get_one_note_each():
    findings = converter.validate(document(notice("T11/"), notice("T11/"), notice("G11/")))
    assert [(each.code, each.severity, each.notice) for each in findings] == [
        ("unchecked-type", "note", 1),
        ("unchecked-type", "note", 3),
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"</COORD>\r\n", b""),
        (b"</COORD>", b"</CORD>"),
        (b"<COORD>\r\n", b""),
        (b"</NOTICE>\r\n", b""),
        (b"<NOTICE>\r\n", b""),
        (b"<NOTICE>", b"<NOTCE>"),
    ],
)
def test_broken_nesting_is_one_finding_and_the_next_notices_are_checked(old, new):
    broken = sample("allotment").replace(old, new, 1).replace(b"REBENR", b"X" * 40)
    assert [(each.code, each.notice) for each in converter.validate(broken)] == [("broken-nesting", 1), ("too-long", 4)]


@pytest.mark.parametrize(("name", "code"), [("text", "broken-nesting"), ("xml", "bad-syntax"), ("json", "bad-syntax")])
def test_a_file_that_is_cut_off_is_one_finding_after_those_of_its_whole_notices(name, code):
    whole = to(name, sample("allotment").replace(b"RN1", b"RN9"))
    findings = converter.validate(whole[: whole.index(b"HOCHEGG")])
    assert [each.code for each in findings] == ["bad-code", code]
    assert "cut off" in str(findings[1])


def test_findings_about_stray_lines_have_their_own_line():
    file = text("; comment", "t_remarks = a", "wrapped", "")
    assert [(each.code, each.line) for each in converter.validate(file)][:2] == [("stray-text", 7), ("stray-line", 9)]


def test_a_signed_commitment_is_to_be_attached():
    (finding,) = converter.validate(document(notice("GT1/5", "t_is_resub=TRUE t_signed_commitment=TRUE")))
    assert (finding.severity, finding.code, "attach" in finding.help) == ("note", "attachment", True)


@pytest.mark.parametrize("seed", range(300))
def test_harmless_additions_remove_no_error(seed):
    def errors(data):
        return Counter(each for each in faults(data) if each.startswith("error"))

    dice = random.Random(seed)
    original = to("text", document(*(mutated(dice) for _ in range(dice.randint(1, 2)))), transliterate=True)
    lines = original.splitlines(keepends=True)
    names = ["note", "ANT_HGT", "ANT_DIAGR_H", "COORD", "POINT", "ctry", "eff_hgt@azm000", "; t_polar", "# t_lat"]
    for _ in range(dice.randint(1, 6)):
        lines.insert(
            dice.randrange(len(lines) + 1), f"{dice.choice(names)} = {dice.choice(['0', '9999', 'x'])}\r\n".encode()
        )
    assert errors(original) - errors(b"".join(lines)) == Counter()
