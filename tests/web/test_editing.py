"""Fixing and making notices, in a real browser."""

import re

import pytest

import converter
from tests.notices import notice, points
from tests.support import SAMPLES, changed_lines, document, sample, save, text, to


def test_the_sample_of_mistakes_is_taken_to_no_errors(tab):
    tab.open(SAMPLES / "mistakes.txt")
    assert len(tab.errors()) == 8
    for label in ("Write 43.0", "Write +470000", "Write AUT"):
        tab.press(label, "#findings")
    for finding, typed in [
        ("off the DVB-T raster", "514"),
        ("t_erp_v_dbw is missing", "37,5"),
        ("can mean 2027-03-01", "2027-03-01"),
        ("t_num_notices is 4", "3"),
    ]:
        tab.visit(finding)
        tab.type(typed)
    tab.visit("t_hgt_alg")
    tab.page.keyboard.press("Shift+Tab")
    tab.type("t_hgt_agl")
    tab.visit("crosses or touches")
    assert tab.page.locator("#outline .crossing").count() == 2
    tab.press("Move point 3 down")
    assert (tab.errors(), tab.page.locator("#outline .crossing").count()) == ([], 0)
    fixed = tab.download("text")
    assert "round trip passed" in tab.verdict and "no findings" in tab.verdict
    assert converter.validate(fixed) == []
    assert {each.key: each.new for each in converter.diff(SAMPLES / "mistakes.txt", fixed)} == {
        **{"t_freq_assgn": "514", "t_ctry": "AUT", "t_d_inuse": "2027-03-01", "t_lat": "+470000"},
        **{"t_erp_v_dbw": "37.5", "t_hgt_alg": None, "t_hgt_agl": "48", "t_num_notices": "3"},
        **{"POINT[3]/t_lat": "+471800", "POINT[3]/t_long": "+0155200"},
        **{"POINT[4]/t_lat": "+465800", "POINT[4]/t_long": "+0160200"},
    }


def test_a_gt1_made_from_nothing_passes(tab, cli):
    tab.press("Start")
    assert tab.field("t_polar").locator("option").all_inner_texts() == [
        "",
        "H · horizontal",
        "V · vertical",
        "M · mixed",
    ]
    assert (tab.field("t_site_name").get_attribute("aria-required"), tab.field("t_op_hh_fr").count()) == ("true", 0)
    station = notice("GT1/4")
    tab.fill(**{key: value for key, value in station.items() if key not in ("t_notice_type", "t_eff_hgtmax")})
    tab.paste("ANT_HGT at 0 degrees", "\t".join(station.sections[0].values) + "\r\n")
    assert tab.page.locator(".plot .sample").count() == 36
    tab.fill(t_eff_hgtmax="1")
    tab.press("Write 300", "#editor")
    tab.press("Administration", "#findings")
    tab.type("AUT")
    made = tab.download("text")
    assert cli("validate", "--strict", made).status == 0
    assert converter.diff(document(station), made) == []


def test_findings_follow_the_typing_and_one_undo_takes_it_back(tab):
    tab.open(SAMPLES / "GT1.txt")
    tab.open_notice("AUT-TV-001")
    tab.field("t_hgt_agl").press("End")
    tab.page.keyboard.type("0")
    tab.page.wait_for_selector("#editor [aria-invalid]:focus")
    tab.page.keyboard.type("0")
    tab.page.wait_for_selector("#findings :text('t_hgt_agl is 9500')")
    tab.page.keyboard.press("Control+z")
    tab.settle()
    assert (tab.field("t_hgt_agl").input_value(), tab.errors()) == ("95", [])
    tab.press("Redo")
    assert tab.field("t_hgt_agl").input_value() == "9500"


def test_an_unedited_file_comes_back_whole_and_one_edit_changes_one_line(tab):
    odd = b"; ours\n" + sample("GT1").replace(b" = ", b"=").replace(b"\r\n", b"\n").replace(b"t_polar", b"  T_Polar")
    tab.open(save("odd.txt", odd))
    assert tab.download("text").read_bytes() == odd
    assert to("text", tab.download("xml").read_bytes()) == to("text", tab.download("json").read_bytes()) == odd
    assert converter.diff(odd, tab.download("xlsx")) == []
    tab.open_notice("AUT-TV-001")
    tab.fill(t_hgt_agl="96")
    assert changed_lines(odd, tab.download("text").read_bytes()) == [b"t_hgt_agl=96\n"]


def test_one_click_fixes_all_notices_with_that_fault(tab):
    stations = [notice("GT1/4", f"t_adm_ref_id={at} t_eff_hgtmax={at}") for at in range(3)]
    tab.open(save("a.txt", to("text", document(*stations))))
    tab.press("Fix all 3")
    assert tab.errors() == []
    tab.press("Undo")
    assert [each[-2:] for each in tab.errors()] == ["×3"]


def with_odd_layout(data):
    """A comment and a blank line above each key, and a spacing of its own."""
    return re.sub(
        rb"(?m)^(\w+) = ", lambda key: b"; of %s\r\n\r\n %s%s=" % (key[1], key[1], b" " * (len(key[1]) % 3)), data
    )


@pytest.mark.parametrize("layout", [bytes, with_odd_layout])
def test_a_key_is_renamed_and_a_line_removed_by_a_button_and_no_other_line_changes(tab, layout):
    original = layout(to("text", document(notice("GT1/4", "-t_hgt_agl t_hgt_ag=50 t_call_sign=X t_remarks=last"))))
    tab.open(save("a.txt", original))
    assert "did you mean t_hgt_agl?" in tab.page.inner_text("#findings")
    tab.press("Rename to t_hgt_agl", "#findings")
    renamed = re.sub(rb"t_hgt_ag(?= *=)", b"t_hgt_agl", original)
    assert tab.download("text").read_bytes() == renamed
    tab.visit("remove it")
    tab.press("Remove the line", "#editor")
    assert tab.download("text").read_bytes() == re.sub(rb" *t_call_sign *=.*\n", b"", renamed)
    assert tab.errors() == []


def test_a_fix_of_36_lines_has_a_short_label_and_is_one_step(tab):
    tab.open(save("a.txt", sample("GT1").replace(b"t_eff_hgt@", b"t_ef_hgt@")))
    before = tab.errors()
    assert tab.texts("#findings .fix") == ["Rename to t_eff_hgt"]
    tab.press("Rename to t_eff_hgt")
    assert tab.download("text").read_bytes() == sample("GT1")
    tab.press("Undo")
    assert (tab.errors(), tab.page.get_attribute("#undo", "aria-disabled")) == (before, "true")


def test_notices_are_added_copied_and_deleted_and_the_changes_are_shown(tab):
    tab.open(SAMPLES / "allotment.txt")
    tab.open_notice("AUT-TV-101")
    tab.press("Copy")
    assert "also the identifier" in tab.page.inner_text("#findings")
    tab.fill(t_adm_ref_id="AUT-TV-103")
    tab.press("Next")
    tab.press("Delete")
    tab.page.select_option("#added-type", "TB5")
    tab.press("Add a notice")
    tab.press("Changes")
    assert [row.split() for row in tab.texts("#differences tbody tr")] == [
        ["4", "AUT-TV-103", "added"],
        ["5", "added"],
        ["TAIL", "t_num_notices", "changed", "4", "5"],
        ["4", "AUT-TV-102", "removed"],
    ]
    tab.press("Undo")
    tab.press("Notices and map")
    assert [row.split()[:2] for row in tab.texts("tr.notice")][2:] == [["3", "AUT-TV-101"], ["4", "AUT-TV-103edited"]]


def test_points_are_added_and_removed_with_their_count(tab):
    tab.open(save("a.txt", to("text", document(notice("GA1/4")))))
    tab.open_notice("GA1")
    tab.press("Add a point")
    tab.fill(**{"t_lat of point 4": "+470500", "t_long of point 4": "+0145000"})
    assert (tab.field("t_nb_test_pts").input_value(), tab.page.locator("#outline .label").count()) == ("4", 4)
    tab.press("Remove point 1")
    (contour,) = converter.read(tab.download("text")).notices
    assert (contour["t_nb_test_pts"], contour.sections[:2]) == ("3", points((10, 0), (0, 10)))


def test_keys_are_repeated_added_and_emptied(tab):
    tab.open(save("a.txt", to("text", document(notice("GT1/4", "t_remarks=one +t_remarks=two t_offset=167")))))
    tab.open_notice("GT1")
    remarks = tab.page.get_by_role("textbox", name="t_remarks")
    remarks.nth(2).click()
    tab.type("three")
    remarks.first.fill("")
    tab.page.wait_for_selector("#editor [aria-invalid]:focus")  # the line is kept while it is being retyped
    tab.type("first")
    tab.fill(t_offset="", t_adm="SUI")
    tab.page.get_by_placeholder("Add another key").last.click()
    tab.type("own")
    tab.fill(own="x")
    (edited,) = converter.read(tab.download("json")).notices
    assert edited.get_all("t_remarks") == ["first", "two", "three"]
    assert (edited.get("t_offset"), edited["own"], edited.find("COORD")["t_adm"]) == (None, "x", "SUI")


def test_a_paste_of_the_wrong_length_changes_nothing(tab):
    tab.open(SAMPLES / "GT1.txt")
    tab.open_notice("AUT-TV-001")
    tab.paste("ANT_DIAGR_H at 0 degrees", "1\r\n2\r\n3\r\n")
    assert "has 3 cells" in tab.page.inner_text("#problem")
    assert tab.page.get_attribute("#undo", "aria-disabled") == "true"


def test_other_types_get_plain_fields_and_their_text_stays_text(tab):
    markup = "<img src=x onerror=alert(1)>\"'&amp;"
    original = text(
        f"t_site_name = {markup}",
        f"own = {markup}",
        "<ANTENNA>",
        "t_gain = 1",
        "<RX>",
        "t_x = 2",
        "</RX>",
        "</ANTENNA>",
    )
    tab.open(save("a&b.txt", original))
    tab.open_notice("onerror")
    assert (tab.field("own").input_value(), tab.page.locator("#work img").count()) == (markup, 0)
    tab.fill(t_x="3")
    assert changed_lines(original, tab.download("text").read_bytes()) == [b"t_x = 3\r\n"]


def test_a_file_in_utf_8_is_put_in_itus_form(tab):
    tab.open(save("a.txt", sample("GT1").decode("latin-1").encode()))
    tab.press("Put the file in ITU's form")
    assert (tab.errors(), tab.download("text").read_bytes()) == ([], sample("GT1"))


def test_a_fix_applies_when_it_is_clicked_straight_from_its_field(tab):
    tab.open(SAMPLES / "GT1.txt")
    tab.open_notice("AUT-TV-001")
    tab.field("t_freq_assgn").fill("K27")
    tab.page.click("#editor .fix")
    tab.settle()
    assert (tab.field("t_freq_assgn").input_value(), tab.field("Channel").input_value()) == ("522", "522")


def test_undo_shows_what_it_has_undone(tab):
    tab.open(SAMPLES / "allotment.txt")
    tab.open_notice("AUT-TV-101")
    before = tab.field("t_hgt_agl").input_value()
    tab.fill(t_hgt_agl="7")
    tab.press("Next")
    tab.page.keyboard.press("Control+z")
    tab.settle()
    assert tab.page.inner_text("#status") == f'Undone: in notice 3 (AUT-TV-101), t_hgt_agl is "{before}"'
    assert ("AUT-TV-101" in tab.page.inner_text("#editor h2"), tab.page.input_value(":focus")) == (True, before)


def test_several_cells_are_not_run_together_in_one_field(tab):
    tab.open(SAMPLES / "GT1.txt")
    tab.open_notice("AUT-TV-001")
    tab.paste("Height above the ground * t_hgt_agl", "1\t2\r\n")
    assert (tab.page.is_visible("#problem"), tab.field("t_hgt_agl").input_value()) == (True, "95")


def test_a_new_notice_shows_what_is_still_to_fill_in(tab):
    tab.assert_accessible()
    tab.press("Start")
    assert tab.texts("#editor h3")[:5] == ["Identity", "Site", "Emission", "Antenna", "Coordination"]
    assert (tab.errors(), tab.page.locator("#editor [aria-invalid]").count()) == ([], 0)
    tab.assert_accessible()
    tab.press("Assigned frequency", "#findings")
    tab.type("514")
    assert "Assigned frequency" not in tab.page.inner_text("#findings")
    count = len(tab.texts("#findings .to-fill-in button"))
    assert len(converter.validate(tab.download("text"))) == count
    assert f"The file has {count} errors" in tab.verdict


def test_many_notices_are_changed_at_once_and_one_undo_takes_it_back(tab):
    names = ["ELM", "OAK", "ELMER", "ASH"]
    original = to("text", document(*(notice("GT1/4", f"t_adm_ref_id={name} t_offset=1") for name in names)))
    tab.open(save("a.txt", original))
    tab.page.fill("#search", "elm")
    tab.press("Select all 2")
    tab.page.fill("#search", "")
    tab.page.get_by_label("Select notice 4").click()
    tab.fill(**{"Key to set or remove": "t_erp_h_dbw", "Value to set": "31,5"})
    tab.press("Set")
    tab.assert_accessible()
    tab.fill(**{"Key to set or remove": "t_offset"})
    tab.press("Remove the key")
    assert [(each["t_erp_h_dbw"], each.get("t_offset")) for each in converter.read(tab.download("text")).notices] == [
        *[("31.5", None), ("30", "1"), ("31.5", None), ("31.5", None)]
    ]
    tab.page.locator("tr.notice").first.press("Space")
    tab.press("Delete the notices")
    left = converter.read(tab.download("text"))
    assert ([each["t_adm_ref_id"] for each in left.notices], left.tail["t_num_notices"]) == (["ELM", "OAK"], "2")
    for _ in range(3):
        tab.press("Undo")
    assert tab.download("text").read_bytes() == original


def test_equal_findings_are_one_group_whose_notices_can_be_selected(tab):
    stations = (notice("GT1/4", f"t_adm_ref_id=N{at} {'-t_ctry' if at % 2 else ''}") for at in range(6))
    tab.open(save("a.txt", to("text", document(*stations))))
    assert tab.errors() == ["error t_ctry is missing×3"]
    tab.press("Select the 3 notices")
    tab.fill(**{"Key to set or remove": "t_ctry", "Value to set": "AUT"})
    tab.press("Set")
    assert (tab.errors(), tab.page.inner_text("#status")[:22]) == ([], "3 notices have changed")


def test_emptying_one_line_of_a_key_does_not_move_the_next_from_under_the_user(tab):
    remarks = b"t_remarks = a\r\nt_remarks = b\r\nt_remarks = c\r\n"
    tab.open(save("a.txt", to("text", document(notice("GT1/4"))).replace(b"t_polar", remarks + b"t_polar")))
    tab.open_notice("GT1")
    lines = tab.page.locator("#editor input[data-address*=t_remarks]")
    lines.nth(0).fill("")
    lines.nth(1).click()
    tab.settle()
    tab.page.keyboard.press("End")
    tab.page.keyboard.type("2")
    assert converter.read(tab.download("text")).notices[0].get_all("t_remarks") == ["b2", "c"]


def test_what_was_typed_goes_into_its_own_file(tab):
    for name in ("a.txt", "b.txt"):
        tab.open(save(name, sample("GT1")))
    tab.open_notice("GT1")
    tab.field("t_hgt_agl").fill("77")
    tab.choose("#files", label="a.txt")
    tab.page.wait_for_timeout(400)  # longer than the pause after which typing is sent
    assert tab.download("text").read_bytes() == sample("GT1")
    tab.choose("#files", label="b.txt")
    assert converter.read(tab.download("text")).notices[0]["t_hgt_agl"] == "77"
