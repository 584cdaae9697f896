import json
from pathlib import Path
from unittest import mock

import pytest

import converter
from converter import Section
from converter.formats.json.writer import spell_values
from converter.formats.text.style import Speller
from tests.notices import notice, points
from tests.support import SAMPLES, document, sample, save, to


def lines(old, new):
    return [str(each) for each in converter.diff(document(*old), document(*new))]


def test_spelling_and_order_are_no_differences():
    old = notice("G02/5", "t_erp_h_dbw=30 t_op_hh_to=2400", [Section.of("COORD", t_adm=["F", "D"])])
    new = notice(
        "G02/5",
        "-t_osev_v_12 t_oset_v_12=+0 t_erp_h_dbw=30.0 t_op_hh_to=24:00",
        [Section.of("COORD", t_adm=["D", "F"])],
    )
    new.sections.reverse()
    assert lines([old, notice("GA1/4")], [notice("GA1/4", "t_contour_id=0001"), new]) == []


def test_an_inserted_or_removed_notice_is_one_line():
    notices = [notice("GT1/4", f"t_adm_ref_id=N{number}") for number in range(4)]
    assert lines(notices[1:], notices) == ["notice 1 (GT1 N0): added"]
    assert lines(notices, notices[:1] + notices[2:]) == ["notice 2 (GT1 N1): removed"]


def test_each_difference_names_the_notice_the_key_and_both_values():
    old, new = (
        notice("GT1/4", "t_offset=+5 t_site_name=007"),
        notice("GT1/4", "t_erp_h_dbw=31.50 t_site_name=7 +ANT_DIAGR_H"),
    )
    new.sections[0]["t_eff_hgt@azm10"] = 101
    assert lines([old], [new]) == [
        'notice 1 (GT1 A1): t_site_name: "007" > "7"',
        'notice 1 (GT1 A1): t_erp_h_dbw: "30" > "31.50"',
        'notice 1 (GT1 A1): t_offset: removed "+5"',
        'notice 1 (GT1 A1): ANT_HGT/t_eff_hgt@azm010: "100" > "101"',
        "notice 1 (GT1 A1): ANT_DIAGR_H: added",
    ]


def test_the_order_of_points_and_of_remarks_counts():
    swapped = notice("GA1/4", "t_remarks=b +t_remarks=a", points((0, 0), (0, 10), (10, 0)))
    keys = [
        each.key for each in converter.diff(document(notice("GA1/4", "t_remarks=a +t_remarks=b")), document(swapped))
    ]
    assert keys == [
        "t_remarks[1]",
        "t_remarks[2]",
        "POINT[2]/t_lat",
        "POINT[2]/t_long",
        "POINT[3]/t_lat",
        "POINT[3]/t_long",
    ]


def test_a_value_more_or_less_in_a_list():
    def coordinated(*symbols):
        return [notice("GT2/4", "", [Section.of("COORD", t_adm=list(symbols))])]

    assert lines(coordinated("F", "I"), coordinated("D", "F", "I")) == ['notice 1 (GT2 ALLOT): COORD/t_adm: added "D"']
    assert lines(coordinated("D", "F"), coordinated("F")) == ['notice 1 (GT2 ALLOT): COORD/t_adm: removed "D"']


def test_notices_are_paired_by_identity_and_duplicates_by_order():
    first, second = notice("TB5/"), notice("TB5/", "t_trg_adm_ref_id=A2")
    assert lines([first, second], [notice("TB5/", "t_trg_adm_ref_id=A2 t_action=SUPPRESS"), first]) == [
        'notice 2 > 1 (TB5 A2): t_action: "WITHDRAW" > "SUPPRESS"'
    ]
    assert lines([first, first], [first, notice("TB5/", "t_prov=X")]) == ['notice 2 (TB5 A1): t_prov: added "X"']
    assert lines([notice("GT1/4")], [notice("GT1/5")]) == ["notice 1 (GT1 A1): removed", "notice 1 (GT1 A1): added"]


def test_head_and_a_wrong_count_are_compared():
    changed = sample("GT1").replace(b"plan@", b"x@").replace(b"notices = 1", b"notices = 2")
    assert [(each.section, each.key) for each in converter.diff(sample("GT1"), changed)] == [
        ("HEAD", "t_email_addr"),
        ("TAIL", "t_num_notices"),
    ]


def test_the_diff_command(cli):
    assert cli("diff", SAMPLES / "GT1.xml", SAMPLES / "GT1.json") == (0, b"", "")
    save("new.txt", sample("GT1").replace(b"= 95", b"= 96"))
    result = cli("diff", SAMPLES / "GT1.xml", "new.txt", "--format", "json")
    (entry,) = json.loads(result.out)
    assert (result.status, entry["identifier"], entry["key"], entry["old"], entry["new"]) == (
        1,
        "AUT-TV-001",
        "t_hgt_agl",
        "95",
        "96",
    )


def verdicts(source):
    return [(route.route, route.verdict, route.line) for route in converter.verify(source).routes]


def test_verify_takes_xml_and_json_by_way_of_text():
    assert verdicts(SAMPLES / "GT1.xml") == [("xml > text > xml", "identical", None)]
    assert verdicts(json.dumps(json.loads(to("json", sample("GT1"), plain=True))).encode()) == [
        ("json > text > json", "same-data", None)
    ]
    assert verdicts(to("xml", sample("GT1")).replace(b"KOGEL", "Ж".encode())) == [("xml > text > xml", "refused", None)]


def test_verify_fails_when_the_json_writer_changes_a_value(cli):
    def rounding(section):
        return [literal.replace("43.0", "44") for literal in spell_values(section)]

    with mock.patch("converter.formats.json.writer.spell_values", rounding):
        assert verdicts(sample("GT1")) == [
            ("text > xml > text", "identical", None),
            ("text > json > text", "data-differs", 21),
        ]
        result = cli("verify", SAMPLES / "GT1.txt")
    assert result.status == 1
    assert r'first at line 21: "t_erp_h_dbw = 43.0\r\n" came back as "t_erp_h_dbw = 44\r\n"' in result.out


def test_verify_fails_when_a_writer_loses_layout():
    with mock.patch("converter.formats.layout.records.section_record", return_value={}):
        assert {verdict[1:] for verdict in verdicts(sample("GT1").replace(b"t_ctry = ", b"t_ctry="))} == {
            ("bytes-differ", 16)
        }


@pytest.mark.parametrize("name", ["GT1.txt", "GT1.xml", "GT1.json"])
def test_verify_fails_when_the_text_writer_drops_a_line(name):
    spell = Speller.spell
    with mock.patch.object(Speller, "spell", lambda *arguments: spell(*arguments).replace("t_adm = HNG\r\n", "")):
        assert {verdict for _, verdict, _ in verdicts(Path(SAMPLES, name))} == {"data-differs"}


def test_a_difference_outside_the_notices_names_its_section():
    old, new = (document(t_adm=symbol, t_notice_type="GT1", t_adm_ref_id="A") for symbol in "FI")
    (difference,) = converter.diff(old, new)
    assert (str(difference), difference.notice_type, difference.identifier) == ('HEAD: t_adm: "F" > "I"', None, None)
    loose = sample("GT1").replace(b"<TAIL>", b"t_remarks = astray\r\n<TAIL>")
    assert list(map(str, converter.diff(sample("GT1"), loose))) == ["top level: added"]
    assert lines([], [Section.of("NOTICE")]) == ["notice 1: added"]


@pytest.mark.parametrize(("key", "old", "new"), [("t_op_hh_to", "6:0:0", "600"), ("t_remarks", "24:00", "2400")])
def test_a_colon_is_mere_spelling_only_in_an_hour(key, old, new):
    assert lines([Section.of("NOTICE", **{key: old})], [Section.of("NOTICE", **{key: new})]) == [
        f'notice 1: {key}: "{old}" > "{new}"'
    ]


BY_PLACE = "-t_trg_adm_ref_id t_trg_freq_assgn=474 t_trg_long=+0150000 t_trg_lat=+470000"


@pytest.mark.parametrize(
    ("kind", "keys", "other"),
    [
        ("GA1/4", "", "t_ctry=SUI"),
        ("TB5/", "", "t_fragment=NTFD_RR"),
        ("TB5/", "t_adm_ref_id=OWN", "t_trg_adm_ref_id=OTHER"),
        ("TB5/", BY_PLACE, "t_trg_lat=+480000"),
        ("TB5/", BY_PLACE, "t_fragment=NTFD_RR"),
        ("GT1/4", "-t_adm_ref_id t_trg_adm_ref_id=A", "t_trg_adm_ref_id=B"),
    ],
)
def test_notices_about_different_entries_are_no_pair(kind, keys, other):
    found = converter.diff(document(notice(kind, keys)), document(notice(kind, f"{keys} {other}")))
    assert [(each.change, each.key) for each in found] == [("removed", None), ("added", None)]


def test_duplicates_that_wait_for_their_counterparts_keep_their_order():
    duplicates = [notice("TB5/", f"t_remarks={number}") for number in range(3)]
    others = [notice("GT1/4", f"t_adm_ref_id=N{number}") for number in range(3)]
    assert lines(duplicates + others, others + duplicates) == []


def test_a_name_is_numbered_if_either_side_has_two():
    one, two = notice("GT1/4", "t_remarks=a"), notice("GT1/4", "t_remarks=a +t_remarks=b")
    assert lines([one], [two]) == ['notice 1 (GT1 A1): t_remarks[2]: added "b"']
    assert lines([two], [one]) == ['notice 1 (GT1 A1): t_remarks[2]: removed "b"']


def test_keys_that_replace_all_others_are_named_one_by_one_and_in_order():
    old = Section.of("NOTICE", Section.of("OWN", d="1", b="2", __c="3"))
    new = Section.of("NOTICE", Section.of("OWN", e="4", a=["5", "6"]))
    assert lines([old], [new]) == [
        'notice 1: OWN/__c: removed "3"',
        'notice 1: OWN/a: added "5, 6"',
        'notice 1: OWN/b: removed "2"',
        'notice 1: OWN/d: removed "1"',
        'notice 1: OWN/e: added "4"',
    ]
