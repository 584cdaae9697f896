"""Notices to test the rules with. Their keys are written from the circular's tables, not taken from the spec data."""

from converter import Section

AZIMUTHS = range(0, 360, 10)

_SITE = (
    "t_action=ADD t_adm_ref_id=A1 t_site_name=HILL t_ctry=AUT t_long=+0150000 t_lat=+470000 t_ant_dir=ND t_polar=H "
    "t_erp_h_dbw=30 t_hgt_agl=50 t_site_alt=900 t_eff_hgtmax=300"
)
_ALONE = "t_plan_entry=1 t_assgn_code=S"
_ARTICLE_5 = (
    "t_fragment=NTFD_RR t_d_inuse=2027-01-01 t_addr_code=A t_op_hh_fr=0000 t_op_hh_to=2400 t_is_resub=FALSE "
    "t_signed_commitment=FALSE"
)
_ARTICLE_4 = "t_fragment=GE06D t_is_pub_req=TRUE"
_DAB = "t_freq_assgn=174.928 t_ref_plan_cfg=RPC4"
_ALLOTMENT = (
    f"{_ARTICLE_4} t_action=ADD t_adm_ref_id=ALLOT t_plan_entry=3 t_sfn_id=SFN t_allot_name=AREA t_ctry=AUT "
    "t_geo_area=AUT t_polar=U"
)
_ANALOGUE = "t_freq_assgn=474 t_osev_v_12=0 t_freq_stabl=NORMAL t_tran_sys=G t_color=P t_pwr_ratio=13"

# Every key here is one that the notice cannot do without.
LEAST = {
    "GS1/4": f"{_SITE} {_ALONE} {_ARTICLE_4} {_DAB} t_spect_mask=1",
    "GS1/5": f"{_SITE} {_ALONE} {_ARTICLE_5} {_DAB} t_spect_mask=1 t_remark_conds_met=TRUE",
    "GT1/4": f"{_SITE} {_ALONE} {_ARTICLE_4} t_freq_assgn=474 t_ref_plan_cfg=RPC1 t_spect_mask=N",
    "GT1/5": (
        f"{_SITE} {_ALONE} {_ARTICLE_5} t_freq_assgn=474 t_sys_var=A1 t_rx_mode=FX t_spect_mask=N "
        "t_remark_conds_met=TRUE"
    ),
    "GS2/4": f"{_ALLOTMENT} {_DAB}",
    "GT2/4": f"{_ALLOTMENT} t_freq_assgn=474 t_ref_plan_cfg=RPC1 t_typ_ref_netwk=RN1",
    "GA1/4": "t_action=ADD t_ctry=AUT t_contour_id=1 t_nb_test_pts=3",
    "G02/4": f"{_SITE} t_fragment=GE06A t_is_pub_req=TRUE {_ANALOGUE}",
    "G02/5": f"{_SITE} {_ARTICLE_5} {_ANALOGUE}",
    "GB1/5": (
        f"{_SITE} {_ALONE} {_ARTICLE_5} t_freq_assgn=600 t_plan_trg_adm_ref_id=P1 t_pwr_dens=-10 t_stn_cls=BT "
        "t_emi_cls=X7FXF t_bdwidth=7000 t_remark_conds_met=TRUE"
    ),
    "TB2/": "t_fragment=NTFD_RR t_action=CONFORM t_trg_adm_ref_id=A1",
    "TB3/": "t_fragment=GE06D t_action=PARTB t_plan=GE06D t_trg_adm_ref_id=A1 t_d_adm_ntc=2027-01-01",
    "TB5/": "t_fragment=GE06D t_action=WITHDRAW t_trg_adm_ref_id=A1",
}


def table(name, values):
    key = "t_eff_hgt" if name == "ANT_HGT" else "t_attn"
    values = values if isinstance(values, dict) else dict(zip(AZIMUTHS, values, strict=True))
    return Section.of(name, **{f"{key}@azm{azimuth}": value for azimuth, value in values.items()})


def points(*minutes):
    """Each point as minutes east of 15° E and north of 47° N."""
    return [Section.of("POINT", t_lat=f"+47{north:02}00", t_long=f"+015{east:02}00") for east, north in minutes]


def notice(form, changes="", sections=()):
    """`changes` are words: `key=value` sets, `+key=value` repeats, `-name` removes, and `+NAME` adds a diagram."""
    type_name = form.partition("/")[0]
    result = Section.of("NOTICE", t_notice_type=type_name)
    if "t_site_name" in LEAST.get(form, ""):
        result.sections = [table("ANT_HGT", [300] + [100] * 35)]
    if type_name == "GA1":
        result.sections = points((0, 0), (10, 0), (0, 10))
    for word in f"{LEAST.get(form, '')} {changes}".split():
        _change(result, word)
    replaced = {section.name for section in sections}
    result.sections = [section for section in result.sections if section.name not in replaced] + list(sections)
    return result


def _change(result, word):
    key, is_key, value = word.partition("=")
    if key.startswith("-") and key.isupper():
        result.sections = [section for section in result.sections if section.name != key[1:]]
    elif key.startswith("-"):
        del result[key[1:]]
    elif key.startswith("+") and is_key:
        result.add(key[1:], value)
    elif key.startswith("+"):
        result.sections.append(table(key[1:], [0] * 36))
    else:
        result[key] = value
