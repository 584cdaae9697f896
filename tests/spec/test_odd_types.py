"""Types that are unlike any of CR/262's. The schemas must still load, and agree with the validator."""

import json

import pytest

import converter
from converter.report.reference import explain
from converter.schema.published import SCHEMAS, rejections
from converter.spec.notice_types import notice_type
from converter.spec.skeleton import skeleton
from tests.notices import notice, points, table
from tests.spec.copies import PackageCopy
from tests.support import document, faults, to

XSD_1_0, XSD_1_1, JSON_SCHEMA = SCHEMAS
HEADER = 'title = "Made up"\nfamily = "other-broadcasting"\nrole = "assignment"\n'
TYPES = {
    "T01": """
        source = "CR/120"
        articles = { 4 = "GE84", 5 = "NTFD_RR" }
        [keys]
        t_notice_type = "X"
        t_fragment = "X"
        t_d_inuse = "O X"
        t_is_pub_req = "O -"
        """,
    "BARE": """
        source = "nowhere"
        keys.t_notice_type = "X"
        """,
    "USED": """
        source = "practice"
        rules = ["beam-tilt", "greatest-height"]
        sections.ANT_HGT = "X"
        [keys]
        t_notice_type = "X"
        t_eff_hgtmax = "X"
        t_beam_tilt_angle = "O"
        t_erp_beam_tilt_dbw = "O"
        """,
    "WIDE": """
        source = "nowhere"
        sections = { POINT = "O", COORD = "O", ANT_HGT = "O" }
        in_sections.t_lat = { range = "+400000..+500000" }
        in_sections.t_eff_hgt = { range = "-9000..9000" }
        [keys]
        t_notice_type = "X"
        t_fragment = { presence = "O", codes = "ST61 GE75" }
        t_action = { presence = "O", codes = "" }
        t_lat = { presence = "O", range = "" }
        t_long = { presence = "O", range = "-1700000..-0300000 +1750000.." }
        t_freq_assgn = { presence = "O", range = "" }
        t_hgt_agl = { presence = "O", range = "" }
        t_erp_h_dbw = { presence = "O", range = "60.." }
        t_bdwidth = { presence = "O", range = "" }
        t_site_name = { presence = "O", length = 0 }
        t_op_agcy = { presence = "O", length = 9 }
        t_op_hh_fr = { presence = "O", range = "" }
        t_call_sign = { presence = "O", repeats = true }
        t_remarks = { presence = "O", repeats = false }
        t_trg_freq_assgn = { presence = "O", range = "470..500", raster = "DVB-T" }
        """,
    "RULED": """
        source = "nowhere"
        rules = ["allotment-sfn", "point-count"]
        sections.POINT = "O"
        [keys]
        t_notice_type = "X"
        t_is_resub = "O"
        t_signed_commitment = "O"
        t_polar = "O"
        t_plan_entry = "O"
        t_sfn_id = "O"
        t_associated_allot_sfn_id = "O"
        t_nb_test_pts = "O"
        [[condition]]
        when = { t_is_resub = ["TRUE"] }
        codes = { t_signed_commitment = ["TRUE"], t_polar = ["H"] }
        """,
}
TRIANGLE, HIGH = points((0, 0), (10, 0), (0, 10)), [table("ANT_HGT", [5000] * 36)]
SOUTH = [converter.Section.of("POINT", t_lat="+300000", t_long="+0150000")]
# Each with the code of the validator's one error, if it has one.
CASES = [
    ("T01/", "t_fragment=GE84 t_is_pub_req=TRUE", (), ""),
    ("T01/", "t_fragment=NTFD_RR t_d_inuse=2027-01-01", (), ""),
    ("T01/", "t_fragment=NTFD_RR", (), "missing-key"),
    ("T01/", "t_fragment=NTFD_RR t_d_inuse=2027-01-01 t_is_pub_req=TRUE", (), "forbidden-key"),
    ("T01/", "t_fragment=GE06D", (), "bad-code"),
    ("BARE/", "", (), ""),
    ("BARE/", "t_remarks=x", (), "unknown-key"),
    ("USED/", "", (), ""),
    ("USED/", "t_eff_hgtmax=5", (), ""),
    ("USED/", "t_eff_hgtmax=5", [table("ANT_HGT", [6] * 36)], "height-mismatch"),
    ("USED/", "t_beam_tilt_angle=1", (), "missing-key"),
    ("WIDE/", "t_fragment=ST61 t_action=OTHER t_lat=-890000 t_long=-1700000 t_freq_assgn=0.5 t_hgt_agl=900", (), ""),
    ("WIDE/", f"t_erp_h_dbw=90 t_site_name={'x' * 99} t_op_agcy=ABCDEFG t_op_hh_fr=24:00 t_bdwdth=-1", HIGH, ""),
    ("WIDE/", "t_call_sign=A +t_call_sign=B t_remarks=x t_long=+1795959 t_trg_freq_assgn=498", TRIANGLE, ""),
    ("WIDE/", "t_long=-0295959", (), "out-of-range"),
    ("WIDE/", "t_long=-1700001", (), "out-of-range"),
    ("WIDE/", "t_erp_h_dbw=50", (), "out-of-range"),
    ("WIDE/", "t_hgt_agl=1.5", (), "bad-value"),
    ("WIDE/", "t_remarks=x +t_remarks=y", (), "duplicate-key"),
    ("WIDE/", "t_trg_freq_assgn=506", (), "out-of-range"),
    ("WIDE/", "t_trg_freq_assgn=475", (), "off-raster"),
    ("WIDE/", "", SOUTH, "out-of-range"),
    ("RULED/", "t_is_resub=TRUE t_plan_entry=3 t_sfn_id=A", TRIANGLE, ""),
    ("RULED/", "t_is_resub=TRUE t_signed_commitment=TRUE t_polar=H", (), ""),
    ("RULED/", "t_is_resub=TRUE t_signed_commitment=FALSE", (), "bad-code"),
    ("RULED/", "t_is_resub=TRUE t_polar=V", (), "bad-code"),
    ("RULED/", "t_plan_entry=3 t_sfn_id=A t_associated_allot_sfn_id=B", (), "plan-conflict"),
    ("RULED/", "t_nb_test_pts=4", TRIANGLE, "wrong-count"),
    # The circular's types keep their own limits.
    ("GT1/5", "t_op_hh_fr=06:00 t_op_agcy=ABCD t_remarks=x +t_remarks=y t_call_sign=A", (), ""),
    ("GT1/5", "t_op_hh_fr=24:00", (), "out-of-range"),
    ("GT1/5", "t_call_sign=A +t_call_sign=B", (), "duplicate-key"),
    ("GT1/4", "t_lat=-410000", (), "out-of-range"),
    ("GT1/4", "t_hgt_agl=900", (), "out-of-range"),
    ("GT1/4", "t_action=OTHER", (), "bad-code"),
    ("GT1/4", f"t_site_name={'x' * 31}", (), "too-long"),
    ("GB1/5", "-t_bdwidth t_bdwdth=-1", (), "out-of-range"),
    ("GA1/4", "", [*TRIANGLE[:2], converter.Section.of("POINT", t_lat="-410000", t_long="+0150000")], "out-of-range"),
]
BEYOND_JSON = ("height-mismatch", "plan-conflict")


def judge_all():
    """Runs in the copy of the package."""
    import xmlschema

    processor = xmlschema.XMLSchema11(SCHEMAS[XSD_1_1]())
    for name in TYPES:
        assert explain(name).startswith(f"{name}: Made up")
        assert skeleton(notice_type(name), None)[1]["t_notice_type"] == name
    for form, changes, sections, _ in CASES:
        file = document(notice(form, changes, sections))
        errors = [each.split()[1] for each in faults(file) if each.startswith("error")]
        yield errors, list(rejections(file.sections)), processor.is_valid(to("xml", file).decode())


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    package = PackageCopy(tmp_path_factory.mktemp("package"))
    for name, text in TYPES.items():
        (package.data / "types" / f"{name}.toml").write_text(HEADER + text, encoding="utf-8")
    result = package.python("-m", __name__)
    assert result.status == 0, result.err
    return json.loads(result.out)


@pytest.mark.parametrize("index", range(len(CASES)), ids=[f"{form} {changes[:50]}" for form, changes, _, _ in CASES])
def test_the_schemas_agree_with_the_validator(verdicts, index):
    (errors, rejecting, is_valid_xsd_1_1), code = verdicts[index], CASES[index][-1]
    if not code:
        assert (errors, rejecting, is_valid_xsd_1_1) == ([], [], True)
    else:
        assert (errors, XSD_1_1 in rejecting, is_valid_xsd_1_1) == ([code], True, False)
        assert JSON_SCHEMA in rejecting or code in BEYOND_JSON


if __name__ == "__main__":
    print(json.dumps(list(judge_all())))
