"""The report in a real browser."""

from pathlib import Path

import pytest

import converter
from tests.notices import notice
from tests.support import SAMPLES, document, sample, save, to


@pytest.fixture
def opened(browser, cli):
    page = browser.new_page()
    events = []
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", lambda error: events.append(error))
    page.on("console", lambda message: events.append(message.text))
    address = Path("report.html").resolve().as_uri()

    def open_report(*inputs):
        assert cli("report", *inputs, "-o", "report.html").status == 0
        page.goto(address)
        return page

    yield open_report
    page.close()
    assert events == [address], "the page must fetch nothing and raise nothing"


def test_findings_stand_beside_their_lines_and_are_filtered(opened):
    page = opened(SAMPLES / "mistakes.txt")
    assert "8 errors" in page.inner_text("#summary")
    assert page.locator(".finding pre").first.inner_text() == "14t_freq_assgn = 515"
    assert page.locator(".finding mark").first.inner_text() == "515"
    page.uncheck("input[value=error]")
    assert page.locator(".finding:visible mark").all_inner_texts() == ["AT"]


def test_the_map_shows_sites_contours_and_crossing_segments(opened):
    page = opened(SAMPLES / "allotment.txt", SAMPLES / "mistakes.txt")
    assert [page.locator(f"#map .{name}").count() for name in ("site", "contour", "crossing")] == [3, 2, 2]
    assert "47°N" in page.locator("#map text").all_text_contents()


def test_a_diagram_points_where_the_power_goes(opened):
    station = notice("GT1/4", "t_ant_dir=D +ANT_DIAGR_H")
    diagram = station.sections[1]
    diagram.values = tuple("0" if key.endswith("090") else "20" for key in diagram)
    page = opened(save("a.txt", to("text", document(station))))
    heights, attenuations = (each.get_attribute("points").split() for each in page.locator(".polar .pattern").all())
    assert (heights[0], attenuations[0], attenuations[9].split(",")[0]) == ("0.0,-92.0", "0.0,-46.0", "92.0")


def test_a_long_file_is_searched_and_drawn_on_demand(opened):
    notices = [notice("GT1/4", f"t_adm_ref_id=N{number} t_remarks=r{number}x") for number in range(1200)]
    page = opened(save("a.txt", to("text", document(*notices))))
    assert page.locator(".polar").count() == 1
    page.fill("#search", "R777X")
    page.locator("tr.notice:visible").click()
    assert (page.inner_text("#shown"), page.locator(".polar").count()) == ("1 of 1200", 1)
    assert "t_adm_ref_id = N777" in page.inner_text(".opened")


def test_users_text_stays_text(opened):
    attack = "</script><img src=x onerror=alert(1)><!--"
    file = converter.read(sample("GT1"))
    for key in ("t_site_name", "t_adm_ref_id", "t_polar", "<b>x"):
        file.notices[0][key] = attack + "\x01"
    page = opened(save("a.xml", to("xml", file)))
    assert page.locator("img").count() == 0
    for part in ("#findings", "tr.notice", ".opened"):
        assert attack in page.inner_text(part)


def test_printing_shows_every_finding_and_no_controls(opened):
    page = opened(SAMPLES / "mistakes.txt")
    page.emulate_media(media="print")
    assert not page.is_visible("#search")
    assert page.eval_on_selector("#findings ol", "list => list.scrollHeight <= list.clientHeight")


def test_the_map_has_land_says_whose_it_is_not_and_zooms(opened):
    page = opened(SAMPLES / "allotment.txt")

    def width():
        return page.locator("#map .contour").bounding_box()["width"]

    assert (page.locator("#map .land").count() > 5, "not ITU's" in page.inner_text("#places")) == (True, True)
    at_first = width()
    page.get_by_label("Zoom in").click()
    assert width() == pytest.approx(2 * at_first, rel=0.05)
    page.locator("#map").press("-"), page.locator("#map").press("-")
    assert width() == pytest.approx(at_first / 2, rel=0.05)
    page.get_by_label("Reset the view").click()
    page.locator("#map").hover(), page.mouse.wheel(0, -100)
    page.wait_for_function(
        "least => document.querySelector('#map .contour').getBoundingClientRect().width > least", arg=1.3 * at_first
    )


def test_the_table_sorts_by_any_column_and_keeps_what_is_open(opened):
    powers = {"N9": "t_erp_h_dbw=9", "N10": "t_erp_h_dbw=-10.5", "N2": "-t_erp_h_dbw", "N1": "t_erp_h_dbw=30"}
    page = opened(
        save("a.txt", to("text", document(*(notice("GT1/4", f"t_adm_ref_id={a} {b}") for a, b in powers.items()))))
    )

    def by(column):
        page.locator("th", has_text=column).get_by_role("button").press("Enter")
        names = page.locator("tr.notice td:nth-child(2)").all_inner_texts()
        assert [
            text.split("t_adm_ref_id = ")[1].split()[0] for text in page.locator(".opened").all_inner_texts()
        ] == names
        return " ".join(names)

    assert [by("H dBW"), by("H dBW"), by("Identifier")] == ["N10 N9 N1 N2", "N1 N9 N10 N2", "N1 N2 N9 N10"]
    assert [by("Findings")[:2], by("No.")] == ["N2", "N9 N10 N2 N1"]
