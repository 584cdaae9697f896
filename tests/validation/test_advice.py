"""Advice, followed to the letter, gives the value that was meant."""

import re

import pytest

import converter
from tests.notices import notice
from tests.support import document, faults


def faulty(form, given, context=""):
    subject = notice(form, context)
    for key, value in given.items():
        subject[key] = value
    return subject, [each for each in converter.validate(document(subject)) if each.severity != "note"]


def followed(finding):
    """What a person who reads the advice would write."""
    (told,) = re.findall(r"write (.*)", finding.help) or re.findall(r"did you mean (\w+)", finding.help)
    steps = [step.rpartition(" = ") for step in told.split(" and ")]
    return {key or finding.key: value for key, _, value in steps}


MHZ = "t_freq_assgn"
MEANT = [
    *(
        ("GT1/4", "", {MHZ: value}, {MHZ: "514"})
        for value in ("514000", "514000000", "26", "K26", "ch 26", "514 MHz", "511.25")
    ),
    *(
        ("GS1/4", "", {MHZ: value}, {MHZ: "225.648"})
        for value in ("225648", "12B", "block 12b", "225.65", "225.6", "225648 kHz")
    ),
    ("GB1/5", "", {MHZ: "501300"}, {MHZ: "501.3"}),
    ("GT1/4", "", {MHZ: "514.167"}, {MHZ: "514", "t_offset": "167"}),
    ("GT2/4", "", {MHZ: "473833"}, {MHZ: "474", "t_offset": "-167"}),
    ("G02/4", "t_tran_sys=B", {MHZ: "182.25"}, {MHZ: "184.5"}),
    ("G02/4", "t_tran_sys=D", {MHZ: "183.25"}, {MHZ: "186"}),
    ("G02/4", "t_tran_sys=L", {MHZ: "184"}, {MHZ: "186.75"}),
    ("G02/4", "t_tran_sys=I", {MHZ: "5"}, {MHZ: "186"}),
    ("G02/4", "t_tran_sys=B t_ctry=MRC t_long=-0070000 t_lat=+330000", {MHZ: "179.25"}, {MHZ: "181.5"}),
    ("G02/4", "", {MHZ: "631.25"}, {MHZ: "634"}),
    *(
        ("GT1/4", "", {"t_erp_h_dbw": value}, {"t_erp_h_dbw": "43.0"})
        for value in ("20 kW", "20000W", "73 dBm", "13dBkW", "43,0 dBW")
    ),
    ("GT1/4", "", {"t_hgt_agl": "95 m"}, {"t_hgt_agl": "95"}),
    ("GT1/4", "", {"t_hgt_agl": "95.00"}, {"t_hgt_agl": "95"}),
    ("GT1/4", "", {"t_site_alt": "1 080"}, {"t_site_alt": "1080"}),
    ("GB1/5", "", {"t_bdwidth": "8 MHz"}, {"t_bdwidth": "8000"}),
    *(
        ("GT1/4", "", {"t_lat": value}, {"t_lat": "+471200"})
        for value in ("+4712", "47N1200", "471200N", "47°12'", "47.2", "+471160", "+0471200")
    ),
    *(
        ("GT1/4", "", {"t_long": value}, {"t_long": "+0152800"})
        for value in ("+01528", "1528", "015E2800", "+152800", "15.46667")
    ),
    ("GT1/4", "t_ctry=G t_lat=+513000", {"t_long": "-800"}, {"t_long": "-0000800"}),
    *(
        ("GT1/4", "", {"t_long": long, "t_lat": lat}, {"t_long": "+0152800", "t_lat": "+471200"})
        for long, lat in [
            ("+471200", "+0152800"),
            ("+471200", "+152800"),
            ("+0471200", "+152800"),
            ("47N1200", "015E2800"),
        ]
    ),
    ("GT1/4", "t_ctry=G t_lat=+553000", {"t_long": "+0023000"}, {"t_long": "-0023000"}),
    ("T11/", "t_ctry=INS t_long=+1064942", {"t_lat": "+061013"}, {"t_lat": "-061013"}),
    *(("GT1/4", "", {"t_notice_type": value}, {"t_notice_type": "GT1"}) for value in ("GTl", "GT 1", "TG1", "GT")),
    ("G02/4", "", {"t_notice_type": "GO2"}, {"t_notice_type": "G02"}),
    ("G02/4", "", {"t_color": "PAL"}, {"t_color": "P"}),
    ("GT1/4", "", {"t_is_pub_req": "yes"}, {"t_is_pub_req": "TRUE"}),
    ("GT1/4", "", {"t_ctry": "AT"}, {"t_ctry": "AUT"}),
]


@pytest.mark.parametrize(("form", "context", "given", "meant"), MEANT, ids=ascii)
def test_the_advice_gives_what_was_meant(form, context, given, meant):
    subject, findings = faulty(form, given, context)
    assert findings
    for finding in findings:
        assert followed(finding) == finding.fix == meant
    for key, value in meant.items():
        subject[key] = value
    assert faults(document(subject)) == []


@pytest.mark.parametrize(
    ("form", "context", "given", "said", "unsaid"),
    [
        ("GT1/4", "", {MHZ: "7"}, "191.5 for 7 MHz channel 7 or 186 for 8 MHz channel 7", ""),
        ("GT1/4", "", {MHZ: "478"}, "channel 21, at 474 MHz or channel 22", ""),
        ("GT1/4", "", {MHZ: "300"}, "allowed", "nearest"),
        ("GT1/4", "", {MHZ: "191.25"}, "analogue channel, write 194; if that is 7 MHz channel 7 with an offset", ""),
        ("GT1/4", "", {MHZ: "207.25"}, "analogue channel, write 210", "nearest"),
        ("GT1/4", "", {"t_erp_h_dbw": "100.000"}, "100 kW, write 50.0; if that is 100000 W, write 50.0", ""),
        ("GT1/4", "", {"t_erp_h_dbw": "73"}, "if that is 73 dBm, write 43.0", ""),
        ("GT1/4", "t_ctry=E t_lat=+402500", {"t_long": "342"}, "+0000342 or -0034200", ""),
        ("GT1/4", "t_offset=-167", {MHZ: "514.167"}, "the nearest", "t_offset"),
        ("G02/4", "t_tran_sys=B", {MHZ: "181"}, "raster B,", "Morocco"),
        ("GT1/4", "", {"t_erp_h_dbw": "100"}, "if that is 100 W, write 20.0; if that is 100 kW, write 50.0", ""),
        (
            "GT1/4",
            "",
            {"t_erp_h_dbw": "1,000 W"},
            "decimal mark, write 0.0; if the comma groups thousands, write 30.0",
            "",
        ),
        (
            "GT1/4",
            "",
            {"t_erp_h_dbw": "1.500 W"},
            "decimal mark, write 1.8; if the dot groups thousands, write 31.8",
            "",
        ),
        ("GT1/4", "", {"t_erp_h_dbw": "5 mW"}, "allowed", "write"),
        ("GT1/4", "", {"t_long": "-0613055"}, "allowed", "write"),
        ("GT1/4", "", {"t_long": "61°30'55\"W"}, "allowed", "write"),
        ("GT1/5", "", {"t_op_hh_fr": "6"}, "if those are hours, write 0600; if those are minutes, write 0006", ""),
        ("GT1/4", "", {"t_erp_h_dbw": "0 W"}, "allowed", "write"),
        ("GT1/4", "", {"t_site_alt": "1.000"}, "the one that is meant", "write 1"),
        ("GT1/4", "", {"t_site_alt": "1.080"}, "if the dot groups thousands, write 1080", ""),
        ("GT1/4", "", {"t_lat": "+477500"}, "end at 59", "write"),
        ("GT1/4", "", {"t_lat": "north"}, "allowed", "59"),
        ("GT1/4", "", {"t_long": "+471200"}, "allowed", "+0471200"),
        ("GT1/4", "", {"t_action": "SUPPRESS"}, "TB5", ""),
        ("GA1/4", "", {"t_action": "MODIFY"}, "ADD a new one under a new number", ""),
        ("GT1/4", "", {"t_fragment": "GE06A"}, "allowed", "did you mean"),
    ],
    ids=ascii,
)
def test_where_the_value_is_not_known_there_is_no_fix(form, context, given, said, unsaid):
    _, (finding,) = faulty(form, given, context)
    assert (finding.fix, said in finding.help, bool(unsaid) and unsaid in finding.help) == (None, True, False), (
        finding.help
    )


def test_the_slip_is_named():
    assert "vision carrier" in faulty("G02/4", {MHZ: "631.25"})[1][0].help
    assert (
        "latitude and longitude are swapped" in faulty("GT1/4", {"t_long": "+471200", "t_lat": "+0152800"})[1][0].help
    )


@pytest.mark.parametrize(("given", "is_conditional"), [("+47.1200", True), ("47.12", True), ("47.175", False)])
def test_decimals_that_may_be_minutes_are_converted_on_a_condition(given, is_conditional):
    _, (finding,) = faulty("GT1/4", {"t_lat": given})
    assert finding.help.startswith("if that is in decimal degrees: write") == is_conditional
