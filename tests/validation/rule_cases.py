"""Notices with the findings that CR/262 calls for. The validator and the schemas are both tested with them."""

from typing import NamedTuple

from converter import Section
from tests.notices import AZIMUTHS, LEAST, notice, points, table


class Case(NamedTuple):
    name: str
    notice: Section
    expected: list[str]  # as `severity code key`


CASES = []
STATIONS = "GS1/4 GT1/4 G02/4 GB1/5"
ASSIGNMENTS = "GS1/4 GT1/5 GB1/5"
ALLOTMENTS = "GS2/4 GT2/4"
ABROAD, TOO_HIGH = "warning outside-area t_long", "warning implausible-value t_eff_hgtmax"
NOTIFIED = "GS1/5 GT1/5 G02/5 GB1/5"


def case(forms, changes, *expected, sections=(), name=""):
    for form in forms.split():
        CASES.append(Case(f"{form} {changes} {name}".strip(), notice(form, changes, sections), list(expected)))


def values(forms, key, good, bad, code, given="", severity="error", also=()):
    for value in good.split():
        case(forms, f"{given} {key}={value}", *also)
    for value in bad.split():
        case(forms, f"{given} {key}={value}", f"{severity} {code} {key}")


def length(forms, key, most, given=""):
    values(forms, key, "x" * most, "x" * (most + 1), "too-long", given)


# Presence
for form, words in LEAST.items():
    case(form, "")
    for key in (word.partition("=")[0] for word in words.split()):
        case(form, f"-{key}", f"{'warning' if form.startswith('TB') else 'error'} missing-key {key}")
        case(form, f"{key}=", f"error empty-value {key}")
for word in ("t_call_sign=X", "t_op_agcy=001", "t_addr_code=A", "t_is_resub=FALSE", "t_signed_commitment=FALSE"):
    case("GS1/4 GT1/4 G02/4", word, f"error forbidden-key {word.partition('=')[0]}")
    case(NOTIFIED, word)
for word in ("t_op_hh_fr=0000", "t_op_hh_to=2400", "t_remark_conds_met=TRUE"):
    case("GS1/4 GT1/4", word, f"error forbidden-key {word.partition('=')[0]}")
case("G02/4", "t_op_hh_fr=0000 t_op_hh_to=2400 t_d_inuse=2027-01-01")
case("G02/4", "t_pwr_dens=1", "error forbidden-key t_pwr_dens")
case("G02/4", "t_plan_trg_adm_ref_id=P", "error forbidden-key t_plan_trg_adm_ref_id")
case("GS1/5 GT1/5 G02/5", "t_is_pub_req=TRUE", "error forbidden-key t_is_pub_req")
case("GT1/5", "t_ref_plan_cfg=RPC1", "error forbidden-key t_ref_plan_cfg")
case(STATIONS, "-ANT_HGT", "error missing-section ANT_HGT")
case("GT1/4", "-t_notice_type", "error missing-key t_notice_type")
case("GT1/4", "t_notice_type=GT9", "error bad-code t_notice_type")
case("GT1/4", "t_allot_name=X", "error unknown-key t_allot_name")
case("GA1/4", "t_fragment=GE06D", "error unknown-key t_fragment")
case("GT1/4", "-t_site_name t_site_nam=X", "error unknown-key t_site_nam")
case("GT1/4", "-t_erp_h_dbw t_erp_h_db=30", "error unknown-key t_erp_h_db")
case("GT1/4", "own=1", "warning ignored-key own")
case("GT1/4", "+t_ctry=AUT", "error duplicate-key t_ctry")
case("GA1/4", "+t_contour_id=2", "error duplicate-key t_contour_id")
case("GT1/4", "t_remarks=a +t_remarks=b t_d_adm_ntc=2027-01-01 t_prov=X t_station_id=Y")
case("GS1/4 GT1/4 GB1/5", "t_trg_freq_assgn=474 t_trg_long=+0150000 t_trg_lat=+470000")
case("GS2/4", "+ANT_DIAGR_H", "error unknown-section ANT_DIAGR_H")
case("GT1/4", "-ANT_HGT +ANT_HTG", "error unknown-section ANT_HTG")
case("GT1/4", "t_ant_dir=D +ANT_DIAGR_H +ANT_DIAGR_H", "error duplicate-section ANT_DIAGR_H")
case("GB1/5", "-t_bdwidth t_bdwdth=7000")
case("GB1/5", "t_bdwdth=7000", "error duplicate-key t_bdwdth")

# Ranges, on both sides of each end
values("GS1/4 GT1/4 GS2/4 GT2/4", "t_offset", "-500 +500", "-501 501", "out-of-range")
values(f"{STATIONS}", "t_long", "-0300000 +1700000 -0000800", "-0300001 +1700001", "out-of-range", also=[ABROAD])
values(STATIONS, "t_lat", "-400000 +890000", "-400001 +890001", "out-of-range", also=[ABROAD])
values("GS1/4 GT1/4", "t_erp_h_dbw", "53.0 -10", "53.01", "out-of-range")
values("GB1/5", "t_erp_h_dbw", "53.0 -10", "53.01", "out-of-range", "t_pwr_dens=-50")
values("GS1/4 GT1/4 GB1/5", "t_erp_v_dbw", "53", "53.1", "out-of-range", "t_polar=M")
values("G02/4", "t_erp_h_dbw", "73.0", "73.1", "out-of-range")
values("G02/4", "t_erp_v_dbw", "73.0", "73.1", "out-of-range", "t_polar=M")
values("GT1/4 GB1/5", "t_erp_beam_tilt_dbw", "53", "53.1", "out-of-range", "t_beam_tilt_angle=1")
values("GT1/4 GB1/5", "t_beam_tilt_angle", "-30.0 30.0", "-30.1 30.1", "out-of-range", "t_erp_beam_tilt_dbw=1")
values(STATIONS, "t_hgt_agl", "0 800", "-1 801", "out-of-range")
values(STATIONS, "t_site_alt", "+8850", "-1001 8851", "out-of-range")
case(STATIONS, "t_site_alt=-1000", TOO_HIGH)
values("G02/4", "t_eff_hgtmax", "3000", "3001 -3001", "out-of-range", "t_site_alt=3000")
values(NOTIFIED, "t_op_hh_fr", "0000 2359 23:59", "2400", "out-of-range")
values(NOTIFIED, "t_op_hh_to", "0001 2400 24:00", "0000", "out-of-range")
values("G02/4", "t_osev_v_12", "-399 +399", "-400 400", "out-of-range")
values("G02/4", "t_oset_s_12", "-399 399", "-400 400", "out-of-range")
values("G02/4", "t_oset_v_khz", "-500.000 500", "-500.001 500.001", "out-of-range", "-t_osev_v_12")
values("G02/4", "t_osev_s_khz", "-500 500", "-500.001 500.001", "out-of-range")
values("G02/4", "t_pwr_ratio", "0 20.0", "-0.1 20.1", "out-of-range")
values("G02/5 GB1/5", "t_pwr_dens", "-200.0", "-200.1 30.1", "out-of-range", "t_plan_trg_adm_ref_id=P")
case("G02/5", "t_pwr_dens=+30.0 t_plan_trg_adm_ref_id=P t_erp_h_dbw=70")
case("GB1/5", "t_pwr_dens=+30.0", "warning implausible-value t_pwr_dens")
values("GA1/4", "t_contour_id", "0 9999 0003", "-1 10000", "out-of-range")
values("GA1/4", "t_nb_test_pts", "3", "2 100", "out-of-range")

# Forms
values("G02/4", "t_osev_v_12", "-8", "0.5", "bad-value")
values("GT1/4", "t_hgt_agl", "+5", "5.5 nan 1_0 1e2 ٥ 5m", "bad-value")
values("GT1/4", "t_hgt_agl", "", "50.0", "unusual-value", severity="warning")
values("GT1/4", "t_long", "+0155959", "+0156000 +0150060 +150000 15.5 +1810000", "bad-value")
values("GT1/4", "t_lat", "+475959", "+476000 +0470000 47N", "bad-value")
values(
    "GT1/4", "t_d_inuse", "2028-02-29 2000-02-29", "2027-02-29 2100-02-29 2027-04-31 2027-13-01 20270101", "bad-value"
)
values("GT1/4", "t_d_inuse", "", "05/06/2027", "ambiguous-value")
values("GT1/5", "t_op_hh_to", "0930", "930 0960 2401", "bad-value")
values("GT1/4", "t_site_name", "Nan nano", "nan NaN", "bad-value")
values("GT1/4", "t_site_name", "É", "Ł", "not-latin-1", severity="warning")
values("GT1/5", "t_op_agcy", "1 001", "0001 0-1", "unusual-value", severity="warning")
values("GT1/5", "t_addr_code", "A 02", "ABC", "unusual-value", severity="warning")

# Lengths
length(f"{STATIONS} {ALLOTMENTS}", "t_adm_ref_id", 20)
length(f"{STATIONS} {ALLOTMENTS}", "t_trg_adm_ref_id", 20)
length(STATIONS, "t_site_name", 30)
length(ALLOTMENTS, "t_allot_name", 30)
length(ALLOTMENTS, "t_sfn_id", 30)
length(NOTIFIED, "t_call_sign", 10)
length("GB1/5", "t_plan_trg_adm_ref_id", 20)
length(f"{ASSIGNMENTS} {ALLOTMENTS} GA1/4", "t_remarks", 80)
length("GT1/5", "t_associated_adm_allot_id", 20, "t_plan_entry=5 t_assgn_code=L")
case("G02/4", "t_remarks=" + "x" * 200)

# Codes
values("GS1/4 GT1/4 GS2/4", "t_fragment", "GE06D", "GE06A", "bad-code")
values("G02/4", "t_fragment", "GE06A", "GE06D", "bad-code")
values("GB1/5", "t_fragment", "NTFD_RR", "GE06D", "bad-code")
values(f"{STATIONS} {ALLOTMENTS}", "t_action", "ADD MODIFY", "SUPPRESS", "bad-code", "t_trg_adm_ref_id=T")
values("GA1/4", "t_action", "ADD SUPPRESS", "MODIFY", "bad-code")
values("GT1/4", "t_is_pub_req", "TRUE FALSE", "YES 1", "bad-code")
values("GT1/4", "t_plan_entry", "1", "0 6", "bad-code")
values(ALLOTMENTS, "t_plan_entry", "3", "1 2 6", "bad-code")
values("GS1/4 GS2/4", "t_ref_plan_cfg", "RPC4 RPC5", "RPC3", "bad-code")
values("GT1/4 GT2/4", "t_ref_plan_cfg", "RPC1 RPC2 RPC3", "RPC4", "bad-code")
values("GS1/4 GS2/4", "t_spect_mask", "1 2 3", "4 N", "bad-code")
values("GT1/4 GT2/4", "t_spect_mask", "N S", "1", "bad-code")
values("GT2/4", "t_typ_ref_netwk", "RN1 RN2 RN3 RN4", "RN5", "bad-code")
values("GT1/5", "t_sys_var", "A1 B2 C3 D5 E7 F7", "A4 G1 A", "bad-code")
values("GT1/5", "t_rx_mode", "FX PO PI MO", "PX", "bad-code")
values(STATIONS, "t_polar", "H", "U", "bad-code")
values(ALLOTMENTS, "t_polar", "H V M U", "X", "bad-code")
values("GT1/4", "t_ant_dir", "ND", "N", "bad-code")
values("G02/4", "t_freq_stabl", "RELAXED NORMAL PRECISION", "PRECISE", "bad-code")
values("G02/4", "t_tran_sys", "B B1 D D1 G H I K K1 L M", "N", "bad-code")
values("G02/4", "t_color", "P S", "N", "bad-code")
values("GB1/5", "t_stn_cls", "BC BT", "FX", "bad-code")
values("GB1/5", "t_emi_cls", "X7FXF G7W-- C3EN-", "X7F X7FXFF Z7FXF X4FXF X7GXF X7FZF X7FXZ X7-XF", "bad-code")
values("GT2/4", "t_ctry", "SUI F IRN", "CH CHE XX", "unknown-symbol", severity="warning")
values("GT2/4", "t_ctry", "AZR", "USA MNG", "outside-planning-area", severity="warning")
case("GT1/4", "t_ctry=MNG", "warning outside-planning-area t_ctry", ABROAD)
case("GT1/4", "", sections=[Section.of("COORD", t_adm=["F", "CHN"])], name="coordinated")
case("GT1/4", "", "warning unknown-symbol t_adm", sections=[Section.of("COORD", t_adm="AZR")], name="with an area")

# Frequencies
values("GS1/4 GS2/4", "t_freq_assgn", "174.928 229.072 225.648000", "174.927 229.073", "out-of-range")
values("GS1/4 GS2/4", "t_freq_assgn", "", "225.65", "off-raster")
values("GT1/4 GT2/4", "t_freq_assgn", "177.5 226.5 474 858 578.000000", "177.4 226.6 473.9 858.1 300", "out-of-range")
values("GT1/4 GT2/4 G02/4", "t_freq_assgn", "482", "475 481.9", "off-raster")
values("GT1/4 GT2/4 G02/4", "t_freq_assgn", "184.5", "180", "off-raster", severity="warning")
values("G02/4", "t_freq_assgn", "173.5 226.5 858", "173.4 226.6 473.9 858.1", "out-of-range")
values("G02/4", "t_trg_freq_assgn", "173.5", "173.4", "out-of-range")
values("GB1/5", "t_freq_assgn", "174 230 474 862 501.3", "173.9 230.1 473.9 862.1", "out-of-range")

# Conditions
case(f"{ASSIGNMENTS} {ALLOTMENTS} G02/4", "t_action=MODIFY", "error missing-key t_trg_adm_ref_id")
case("G02/4", "t_action=MODIFY t_trg_freq_assgn=474 t_trg_long=+0150000 t_trg_lat=+470000")
case("G02/4", "t_action=MODIFY t_trg_freq_assgn=474 t_trg_long=+0150000", "error missing-key t_trg_lat")
case(STATIONS, "t_polar=V -t_erp_h_dbw", "error missing-key t_erp_v_dbw")
case(STATIONS, "t_polar=M", "error missing-key t_erp_v_dbw")
case(STATIONS, "t_erp_v_dbw=1", "warning needless-key t_erp_v_dbw")
case(STATIONS, "t_polar=V t_erp_v_dbw=1", "warning needless-key t_erp_h_dbw")
case(STATIONS, "t_ant_dir=D", "error missing-section ANT_DIAGR_H")
case(STATIONS, "t_ant_dir=D t_polar=M t_erp_v_dbw=1 +ANT_DIAGR_H", "error missing-section ANT_DIAGR_V")
case(STATIONS, "t_ant_dir=D t_polar=M t_erp_v_dbw=1 +ANT_DIAGR_H +ANT_DIAGR_V")
case(STATIONS, "+ANT_DIAGR_V", "warning needless-key ANT_DIAGR_V")
case("GT1/4", "-t_ref_plan_cfg t_sys_var=A1 t_rx_mode=FX")
case("GT1/4", "-t_ref_plan_cfg t_sys_var=A1", "error missing-key t_rx_mode")
case("GT1/4", "t_sys_var=A1 t_rx_mode=FX", "warning needless-key t_sys_var")
case("GT1/4 GB1/5", "t_beam_tilt_angle=1", "error missing-key t_erp_beam_tilt_dbw")
case("GT1/4 GB1/5", "t_erp_beam_tilt_dbw=1", "error missing-key t_beam_tilt_angle")
case("G02/4", "t_oset_v_khz=1", "warning needless-key t_oset_v_khz")
case("G02/4", "t_osev_s_12=1 t_osev_s_khz=1", "warning needless-key t_osev_s_khz")
case("G02/5", "t_pwr_dens=-10", "error missing-key t_plan_trg_adm_ref_id")
case("G02/5", "t_plan_trg_adm_ref_id=P", "error missing-key t_pwr_dens")
case(NOTIFIED, "t_is_resub=TRUE", "warning bad-code t_signed_commitment")
case(NOTIFIED, "t_is_resub=TRUE t_signed_commitment=TRUE")
values("GT1/5", "t_d_expiry", "2027-01-01", "2026-12-31", "expiry-before-use", severity="warning")

# Annex 3
IN_ALLOTMENT = "t_sfn_id=SFN t_associated_allot_sfn_id=SFN t_associated_adm_allot_id=ALLOT"
values(ASSIGNMENTS, "t_assgn_code", "S", "L C", "bad-code")
values(ASSIGNMENTS, "t_assgn_code", "L", "S C", "bad-code", "t_plan_entry=2 t_sfn_id=SFN")
values(ASSIGNMENTS, "t_assgn_code", "C", "S L", "bad-code", f"t_plan_entry=3 {IN_ALLOTMENT}")
values(ASSIGNMENTS, "t_assgn_code", "L C", "S", "bad-code", f"t_plan_entry=4 {IN_ALLOTMENT}")
values("GT1/5", "t_assgn_code", "L", "S C", "bad-code", "t_plan_entry=5 t_associated_adm_allot_id=ALLOT")
case(ASSIGNMENTS, "t_sfn_id=SFN", "error forbidden-key t_sfn_id")
case(ASSIGNMENTS, "t_associated_adm_allot_id=ALLOT", "error forbidden-key t_associated_adm_allot_id")
case(ASSIGNMENTS, "t_plan_entry=2 t_assgn_code=L", "error missing-key t_sfn_id")
case(
    "GT1/5",
    "t_plan_entry=2 t_assgn_code=L t_sfn_id=S t_associated_adm_allot_id=A",
    "error forbidden-key t_associated_adm_allot_id",
)
for entry in "34":
    for key in ("t_sfn_id", "t_associated_allot_sfn_id", "t_associated_adm_allot_id"):
        case("GT1/5", f"t_plan_entry={entry} t_assgn_code=C {IN_ALLOTMENT} -{key}", f"error missing-key {key}")
    case(
        "GT1/5",
        f"t_plan_entry={entry} t_assgn_code=C {IN_ALLOTMENT} t_sfn_id=X",
        "error plan-conflict t_associated_allot_sfn_id",
    )
case("GT1/5", "t_plan_entry=5 t_assgn_code=L", "error missing-key t_associated_adm_allot_id")
case("GT1/5", "t_plan_entry=5 t_assgn_code=L t_associated_adm_allot_id=A t_sfn_id=S", "error forbidden-key t_sfn_id")
MODIFIED = "t_action=MODIFY t_trg_adm_ref_id=ALLOT"
case(ALLOTMENTS, f"{MODIFIED} t_plan_entry=4 -t_sfn_id", "error missing-key t_sfn_id")
case(ALLOTMENTS, f"{MODIFIED} t_plan_entry=5", "error forbidden-key t_sfn_id")
case(ALLOTMENTS, f"{MODIFIED} t_plan_entry=5 -t_sfn_id")

# An allotment's area
NINE = " ".join(f"+t_contour_id={number}" for number in range(9))
case(ALLOTMENTS, "-t_geo_area t_nb_sub_areas=1 t_contour_id=0003")
values("GT2/4", "t_nb_sub_areas", "9", "10 0", "out-of-range", f"-t_geo_area {NINE}")
case(ALLOTMENTS, "-t_geo_area t_nb_sub_areas=1", "error missing-key t_contour_id")
case(ALLOTMENTS, "-t_geo_area t_contour_id=1", "error missing-key t_nb_sub_areas")
case(ALLOTMENTS, "t_nb_sub_areas=1 t_contour_id=1", "error forbidden-key t_nb_sub_areas")
case(ALLOTMENTS, "t_contour_id=1", "error forbidden-key t_contour_id")
case(ALLOTMENTS, "-t_geo_area t_nb_sub_areas=2 t_contour_id=1", "error wrong-count t_nb_sub_areas")
case(ALLOTMENTS, "-t_geo_area t_nb_sub_areas=2 t_contour_id=0003 +t_contour_id=3", "error wrong-count t_nb_sub_areas")


# Azimuth tables
def heights(top, *expected, forms="GT1/4", given=""):
    case(forms, given, *expected, sections=[table("ANT_HGT", [top] + [-3000] * 35)], name=f"heights to {top}")


def diagram(least, most, *expected, forms="GS1/4 GT1/4 GB1/5"):
    case(
        forms,
        "t_ant_dir=D",
        *expected,
        sections=[table("ANT_DIAGR_H", [most] + [least] * 35)],
        name=f"{least} to {most} dB",
    )


heights(3000, given="t_eff_hgtmax=3000 t_site_alt=3000")
heights(3001, "error out-of-range t_eff_hgt")
heights(-3001, "error out-of-range t_eff_hgt")
heights("1.5", "error bad-value t_eff_hgt")
heights(301, "error height-mismatch t_eff_hgtmax", forms=STATIONS)
heights(299, "error height-mismatch t_eff_hgtmax", forms=ASSIGNMENTS)
heights(299, forms="G02/4")
diagram("0.0", "40.0")
diagram("0.000", "3")
diagram("0", "40.1", "error out-of-range t_attn")
diagram("0", "-0.1", "error out-of-range t_attn", forms=STATIONS)
diagram("0", "99", forms="G02/4")
diagram("0.1", "3", "warning diagram-not-normalised ANT_DIAGR_H", forms=STATIONS)
for label, azimuths in {
    "35": AZIMUTHS[1:],
    "37": [*AZIMUTHS, 360],
    "off": [5, *AZIMUTHS[1:]],
    "twice": ["10", *AZIMUTHS[1:]],
    "none": [],
}.items():
    case("GT1/4", "", "error bad-azimuths t_eff_hgt", sections=[table("ANT_HGT", {})], name=f"azimuths {label}")
    for azimuth in azimuths:
        CASES[-1].notice.sections[0].add(f"t_eff_hgt@azm{azimuth}", 300)
case("GT1/4", "", sections=[table("ANT_HGT", dict.fromkeys(reversed(AZIMUTHS), 300))], name="falling azimuths")


# Contours
def contour(name, corners, *expected):
    case("GA1/4", f"t_nb_test_pts={len(corners)}", *expected, sections=points(*corners), name=name)


contour("concave", [(0, 0), (10, 0), (5, 5), (10, 10), (0, 10)])
contour("closed by hand", [(0, 0), (10, 0), (0, 10), (0, 0)])
contour("a point twice in a row", [(0, 0), (10, 0), (10, 0), (0, 10)])
contour("99 points", [(east, east % 2) for east in range(50)] + [(east, 9) for east in range(48, -1, -1)])
contour("bow tie", [(0, 0), (10, 10), (10, 0), (0, 10)], "error bad-contour POINT")
contour("crossed by the closing segment", [(0, 0), (10, 0), (0, 10), (10, 10)], "error bad-contour POINT")
contour("on a line", [(0, 0), (5, 0), (10, 0)], "error bad-contour POINT")
contour("two places", [(0, 0), (5, 0), (0, 0)], "error bad-contour POINT")
case("GA1/4", "t_nb_test_pts=4", "error wrong-count t_nb_test_pts")
case("GA1/4", "-POINT", "error missing-section POINT")
case("GA1/4", "t_action=SUPPRESS -POINT -t_nb_test_pts", "warning missing-section POINT")
case("GA1/4", "t_action=SUPPRESS -POINT", "warning missing-section POINT")
case(
    "GA1/4",
    "",
    "error missing-key t_long",
    sections=[*points((0, 0), (1, 0)), Section.of("POINT", t_lat="+470100")],
    name="half a point",
)

# TB2, TB3, TB5
case("TB5/", "-t_trg_adm_ref_id t_trg_freq_assgn=474 t_trg_long=+0150000 t_trg_lat=+470000")
case("TB5/", "t_action=ADD", "warning bad-code t_action")
case("TB5/", "t_colour=1", "warning unknown-key t_colour")
case("TB2/", "t_d_inuse=2027-02-30", "error bad-value t_d_inuse")

# Other types
case("T11/", "t_fragment=ANY t_ctry=INS t_long=-1750000 t_hgt_agl=900.5 t_stn_cls=FX t_own=1 t_nat_srv=A +t_nat_srv=B")
case("T11/", "t_long=+1810000", "error bad-value t_long")
case("T11/", "t_freq_assgn=9,045", "error ambiguous-value t_freq_assgn")
case("T11/", "t_own=", "error empty-value t_own")
case("TB1/ TB4/ T02/", "t_fragment=GE06A", "error wrong-notice-type t_notice_type")
case("TB1/ TB4/ T02/", "t_fragment=ST61")
for frequency, area, is_ge06 in [
    (174, "F", 1),
    (173.9, "F", 0),
    (170, "MRC", 1),
    (862, "F", 1),
    (862.1, "F", 0),
    (500, "USA", 0),
]:
    case(
        "T02/",
        f"t_fragment=NTFD_RR t_freq_assgn={frequency} t_ctry={area}",
        *["warning wrong-notice-type t_notice_type"] * is_ge06,
    )
case("TB1/ TB4/", "t_fragment=NTFD_RR t_trg_freq_assgn=634", "warning wrong-notice-type t_notice_type")
case("TB1/ TB4/", "t_fragment=NTFD_RR t_trg_freq_assgn=98.1")
case("T18/ T19/ T20/ T21/", "")
case("GT1/4", "", sections=[Section.of("COORD", t_adm=["PSE", "XBR", "XOA", "XUN", "XWM"])], name="with bodies")

# Allowed, but hardly meant
for forms, key, good, bad in [
    ("GB1/5", "t_emi_cls", "X7FXF F3EGN", "C3FNN C8FNN"),
    ("GB1/5", "t_bdwidth", "100", "99.9 8 0"),
    ("GB1/5", "t_pwr_dens", "-6", "-5.8"),
    ("GT1/5", "t_d_inuse", "1900-01-01", "1899-12-31 0027-03-01"),
    ("G02/4", "t_eff_hgtmax", "1400", "1401"),
    (ALLOTMENTS, "t_geo_area", "AUT AOE", "SUI AZR"),
]:
    values(forms, key, good, bad, "implausible-value", severity="warning")
case("GB1/5", "t_pwr_dens=-3 t_polar=M t_erp_v_dbw=30")
case("GT1/4", "", "warning missing-key t_adm", sections=[Section("COORD")], name="with nobody")
case("GT1/4", "", "warning implausible-value t_adm", sections=[Section.of("COORD", t_adm=["F", "AUT"])], name="itself")
values("GT1/4", "t_site_alt", "1000", "1.000 8.000", "ambiguous-value")
values("GT1/4", "t_hgt_agl", "", "95.000 0.000", "unusual-value", severity="warning")

# No fault hides another
MISMATCH = "error height-mismatch t_eff_hgtmax"
for label, key, value, expected in [
    ("an ignored key", "note", "9999", "warning ignored-key note"),
    ("azimuth 360", "t_eff_hgt@azm360", "2999", "error bad-azimuths t_eff_hgt"),
    ("a faulty height", "t_eff_hgt@azm010", "x", "error bad-value t_eff_hgt"),
    ("an unusual height", "t_eff_hgt@azm010", "5.0", "warning unusual-value t_eff_hgt"),
]:
    case("GT1/4", "t_eff_hgtmax=100", expected, MISMATCH, name=f"beside {label}")
    CASES[-1].notice.sections[0][key] = value
diagram("1", "3", "warning ignored-key note", "warning diagram-not-normalised ANT_DIAGR_H", forms="GT1/4")
CASES[-1].notice.sections[-1]["note"] = "0"
case("GT1/4", "-ANT_HGT ANT_HGT=300", "warning ignored-key ANT_HGT", "error missing-section ANT_HGT")
case(
    "GT1/4",
    f"t_plan_entry=7 {IN_ALLOTMENT} t_sfn_id=X",
    "error bad-code t_plan_entry",
    "error plan-conflict t_associated_allot_sfn_id",
)
case("GT1/4", "t_notice_type=GTl t_hgt_agl=900", "error bad-code t_notice_type", "error out-of-range t_hgt_agl")
case("TB5/", "t_colour=", "warning unknown-key t_colour", "error empty-value t_colour")
case("TB5/", "", "warning unknown-section A", "error empty-value t_a", sections=[Section.of("A", t_a="")], name="in A")
