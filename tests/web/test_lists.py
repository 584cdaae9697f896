"""From a station list to notices by clicking, with terrain and contours, in a real browser."""

import json
import math
import sys
from collections import Counter

import pytest

import converter
from converter.report.terminal import summary
from tests.notices import notice
from tests.support import SAMPLES, document, save, to

TERRAIN = SAMPLES / "made-up-terrain.tif"
PATTERN = ",".join(str(abs(18 - step) / 2) for step in range(36))
LIST = f"""Mux,Site,Freq.,Site Height,Mast,ERP Total,{",".join(map(str, range(0, 360, 10)))},Lat,Long
M1,Alm,220.352,700,30,"2.000,000",{PATTERN},47.1,15.55
M2,Kogel,225.648,1300,45,"0.100,000",{PATTERN},47.25,15.25
""".encode()
FIXED = {"t_adm": "AUT", "t_action": "ADD", "t_is_pub_req": "TRUE", "t_plan_entry": "1", "t_assgn_code": "S"}
FIXED |= {"t_ctry": "AUT", "t_ref_plan_cfg": "RPC4", "t_spect_mask": "1", "t_polar": "V"}


def set_fixed(tab, name, value):
    tab.choose(f"#entry-{name} select", label="Fixed value")
    control = tab.page.locator(f"#entry-{name} [aria-label^=Value]")
    if control.evaluate("control => control.tagName") == "SELECT":
        control.select_option(value)
    else:
        control.fill(value)
        control.blur()
    tab.settle()


def assert_one_verdict(tab, file, **options):
    """The sidebar, the dialog of the download and `validate` agree."""
    findings = converter.validate(file, **options)
    listed = Counter()
    for item in tab.page.locator("#faults .finding").all():
        kind = item.get_attribute("class").split()[1], item.locator(".where").inner_text().split(" · ")[1]
        listed[kind] += int("".join(item.locator(".count").all_inner_texts())[1:] or 1)
    assert listed == Counter((each.severity, each.code) for each in findings)
    assert f"The file has {summary(Counter(each.severity for each in findings))}." in tab.verdict
    assert "this download" not in tab.verdict


def test_a_row_of_a_list_becomes_a_notice_by_clicking(tab, cli):
    tab.open(save("list.csv", LIST), button="Choose a list…")
    assert tab.texts("#entry-t_long .samples p") == ["15.55 → +0153300", "15.25 → +0151500"]
    tab.assert_accessible()
    tab.choose("#filter-column", "Site")
    tab.page.fill("#filter-value", "kogel")
    tab.press("Add the filter")
    assert (tab.texts("#row-count"), tab.texts("#first-rows td:nth-child(3)")) == (
        ["The list gives 1 notice."],
        ["Kogel"],
    )
    for name in ("power", "diagram"):
        tab.press("Yes", f"#entry-{name}")
    tab.press("No", "#entry-t_site_alt")
    assert tab.texts("#entry-power .samples p") == ["0.100,000 → 20.0 dBW"]
    tab.choose("#entry-t_adm_ref_id select", label="Built from several columns")
    for header in ("Mux", "Site"):
        tab.choose("#entry-t_adm_ref_id select >> nth=1", header)
    for name, value in FIXED.items():
        set_fixed(tab, name, value)
    tab.choose("#entry-t_hgt_agl select", label="Mast")
    tab.press("Make the notices")
    assert "choose the unit of t_hgt_agl" in tab.page.inner_text("#problem")
    tab.choose("#entry-t_hgt_agl select >> nth=1", "m")
    map_file = tab.fetch("Download the map")
    tab.press("Make the notices")
    assert tab.texts("#tiles") == ["N47E015"]
    tab.drop(TERRAIN)
    assert (tab.errors(), tab.texts("#tiles"), "made-up-terrain.tif" in tab.page.inner_text("#findings")) == (
        [],
        [],
        True,
    )
    assert "enotice-" not in tab.page.inner_text("#findings")
    tab.assert_accessible()
    made = tab.download("text")
    assert_one_verdict(tab, made, terrain=TERRAIN)
    assert cli("validate", "--strict", made).status == 0
    assert made.read_bytes() == to("text", "list.csv", map_file=map_file, terrain=TERRAIN)
    assert [
        (each["t_adm_ref_id"], each["t_erp_v_dbw"], each["t_ant_dir"]) for each in converter.read(made).notices
    ] == [("M2-Kogel", "20.0", "D")]


def test_what_is_typed_into_the_map_survives_another_view_and_a_reload(tab):
    tab.open(SAMPLES / "transmitters.csv", SAMPLES / "transmitters.toml")
    tab.press("Encoding and columns")
    tab.page.click("#mapping summary")
    typed = tab.page.input_value("#map-text").replace('"kW"', '"KW"')
    tab.page.fill("#map-text", typed)
    tab.press("Notices and map")
    tab.download("text")
    assert "The map has changed" in tab.verdict
    tab.press("Encoding and columns")
    line = typed[: typed.index('"KW"')].count("\n") + 1
    assert f"map.toml:{line}: " in tab.page.inner_text("#map-refusal")
    assert tab.page.inner_text("#mapping pre").split()[line - 1] == str(line)
    tab.page.fill("#map-text", f"{typed}# more")
    tab.page.reload()
    tab.page.wait_for_selector("#mapping")
    assert tab.page.input_value("#map-text") == f"{typed}# more"


def test_a_polarisation_brings_back_power_and_diagram_and_hides_no_finding(tab):
    map_text = (
        b'derive = ["t_ant_dir"]\n[columns]\npower = "Mast"\ndiagram = "{azimuth}"\n[constants]\nt_notice_type = "GS1"'
    )
    tab.open(save("list.csv", LIST), save("list.toml", map_text))
    assert "t_site_name is missing" in tab.page.inner_text("#faults")
    tab.open_notice("GS1")
    tab.fill(t_polar="V")
    assert [tab.field(key).input_value() for key in ("t_erp_v_dbw", "t_ant_dir", "ANT_DIAGR_V at 0 degrees")] == [
        *("30", "D", "9.0")
    ]
    tab.fill(t_adm_ref_id="A")
    tab.press("Administration", "#findings")
    tab.type("AUT")
    assert_one_verdict(tab, tab.download("text"))
    assert "The remarks on the input have 2 errors" in tab.verdict  # those of the second row


@pytest.mark.parametrize("terrain", [[TERRAIN]])
def test_heights_follow_and_a_warning_of_the_terrain_is_in_the_download(tab):
    tab.open(SAMPLES / "transmitters.csv", SAMPLES / "transmitters.toml")
    tab.open_notice("AUT-DAB-021")
    tab.fill(t_hgt_agl="145")
    assert tab.field("t_eff_hgtmax").input_value() == "993"
    tab.fill(t_site_alt="10")
    assert "terrain gives" in tab.page.inner_text("#editor")
    assert_one_verdict(tab, tab.download("text"), terrain=TERRAIN)
    assert "! The file has 1 warning" in tab.verdict


def test_terrain_that_is_refused_changes_nothing_and_dropped_terrain_can_be_removed(tab):
    tab.drop(SAMPLES / "transmitters.csv", SAMPLES / "transmitters.toml", TERRAIN)
    tab.drop(save("N47E015.hgt", bytes(10)))
    assert tab.page.inner_text("#problem div").startswith("N47E015.hgt: the tile is cut off")
    assert tab.errors() == []
    tab.page.click("#terrain summary")
    tab.press("Remove the dropped terrain")
    assert "3 notices have no effective heights" in tab.page.inner_text("#terrain")


def test_without_the_extra_geo_the_page_says_so(tab, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    tab.open(SAMPLES / "transmitters.csv", SAMPLES / "transmitters.toml")
    tab.drop(TERRAIN)
    assert all("terrain needs the extra geo" in tab.page.inner_text(part) for part in ("#terrain", "#problem"))


def test_an_outline_becomes_a_contour_and_an_allotment(tab, cli):
    angles = [step * math.tau / 3000 for step in (*range(3000), 0)]
    radii = [0.3 + 0.05 * math.sin(9 * angle) + 0.005 * math.sin(200 * angle) for angle in angles]
    ring = [[15 + 1.5 * r * math.cos(a), 47.3 + r * math.sin(a)] for a, r in zip(angles, radii, strict=True)]
    feature = {"type": "Feature", "properties": {"name": "Mur"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    tab.drop(save("mur.geojson", json.dumps(feature).encode()))
    tab.assert_accessible()
    tab.fill(t_adm="AUT", t_ctry="AUT", t_contour_id="12")
    tab.choose("#shapes-allotment", "GT2")
    tab.press("Make the contours")
    assert " km" in tab.page.inner_text("#remarks")
    tab.fill(t_action="ADD", t_is_pub_req="TRUE", t_adm_ref_id="MUR", t_plan_entry="3", t_sfn_id="MUR", Channel="514")
    tab.fill(t_ref_plan_cfg="RPC2", t_typ_ref_netwk="RN1", t_polar="H")
    made = tab.download("text")
    contour, allotment = converter.read(made).notices
    assert (cli("validate", "--strict", made).status, "no findings" in tab.verdict) == (0, True)
    assert contour == converter.contours("mur.geojson", adm="AUT", area="AUT", first_id=12).document.notices[0]
    assert [allotment[key] for key in ("t_contour_id", "t_allot_name", "t_freq_assgn")] == ["0012", "Mur", "514"]


def test_points_are_pasted_and_counted(tab):
    tab.open(save("a.txt", to("text", document(notice("GA1/4")))))
    tab.open_notice("GA1")
    tab.paste("t_lat of point 2", "47,25\t15\r\n47,5\t15,5\r\n47\t15,75\r\n46,75\t15,25\r\n")
    tab.paste("t_lat of point 4", "46,8\t15,25\r\n")
    (contour,) = converter.read(tab.download("text")).notices
    assert (contour["t_nb_test_pts"], tab.errors()) == ("4", [])
    assert [point.values for point in contour.sections] == [
        *[("+471500", "+0150000"), ("+473000", "+0153000"), ("+470000", "+0154500"), ("+464800", "+0151500")]
    ]
    tab.paste("Paste all points from Excel here", "47\t15\r\nnorth\t15\r\n48\t16\r\n")
    assert (tab.page.is_visible("#problem"), tab.field("t_nb_test_pts").input_value()) == (True, "4")
    tab.assert_accessible()


def test_a_map_that_was_not_downloaded_is_not_lost_unasked(new_tab):
    tab = new_tab()
    tab.open(save("list.csv", LIST))
    other = new_tab()
    tab.press("Yes", "#entry-power")
    other.page.click("#mapping summary")
    other.page.fill("#map-text", "# nothing")
    other.page.locator("#map-text").blur()
    other.page.wait_for_selector("#problem :text('changed in another tab')")
    other.settle()
    assert "power =" in other.page.input_value("#map-text")
    map_file = tab.fetch("Download the map")
    tab.drop(map_file)
    assert tab.questions == []
    tab.press("Yes", "#entry-diagram")
    tab.drop(map_file)
    tab.press("Yes", "#entry-diagram")
    tab.press("Close")
    assert [question.split(". ")[1] for question in tab.questions] == [
        "Replace it all the same?",
        "Close it all the same?",
    ]
