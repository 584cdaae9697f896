"""Opening, comparing and keeping files, in a real browser."""

import pytest

import converter
from converter.jobs.editing.files import Upload
from converter.web import routes
from tests.compare.test_history import send, version
from tests.compare.test_suppression import HEADER, MAP, ROWS
from tests.notices import notice
from tests.support import SAMPLES, document, sample, save, to


def test_a_dropped_file_shows_findings_a_map_and_a_table_to_search_and_sort(tab):
    drop = """bytes => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "dropped.txt"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }"""
    tab.page.evaluate(drop, list(sample("mistakes")))
    tab.settle()
    assert "8 errors" in tab.page.inner_text("#summary")
    assert [tab.page.locator(f"#map .{name}").count() for name in ("site", "contour")] == [1, 1]
    tab.page.click("th:has-text('Type') button")
    assert tab.texts("tr.notice td:nth-child(3)") == ["GA1", "GS1", "GT1"]
    tab.page.fill("#search", "dab-nord")
    assert tab.texts("tr.notice td:nth-child(3)") == ["GS1"]
    tab.page.click("#map .site")
    tab.settle()
    assert "AUT-TV-201" in tab.page.inner_text("#editor h2")


def test_an_encoding_can_be_chosen(tab):
    tab.open(save("a.csv", "t_notice_type,t_site_name\nT11,Děčín\n".encode("cp1250")))
    tab.press("Encoding and columns")
    tab.page.fill("#encoding", "windows-1250")
    tab.page.keyboard.press("Tab")
    tab.settle()
    tab.press("Read the file")
    assert tab.texts("tr.notice td:nth-child(5)") == ["Děčín"]
    tab.press("Download…")
    tab.page.click("[data-format=text]")
    tab.settle()
    assert "ISO-8859-1 lacks" in tab.page.inner_text("#verdict")
    tab.page.check("#transliterate")
    tab.press("Close", "#saving")
    assert "Decín".encode("latin-1") in tab.download("text").read_bytes()
    assert "round trip passed" in tab.verdict and 'is written as "Decín"' in tab.verdict


def test_a_second_file_gives_the_differences_and_the_changes(tab):
    a, b, changed = (
        notice("GT1/4", each) for each in ("t_adm_ref_id=A", "t_adm_ref_id=B", "t_adm_ref_id=A t_hgt_agl=60")
    )
    tab.open(save("new.json", to("json", document(changed))))
    tab.press("Changes")
    tab.open(save("old.txt", to("text", document(a, b))), button="Open a second file…")
    assert tab.texts("#differences tbody tr")[0].split() == ["1", "A", "t_hgt_agl", "changed", "50", "60"]
    tab.page.check("#suppress")
    tab.settle()
    sent = converter.read(tab.download("text", "Download the changes…"))
    assert sent == converter.changes("old.txt", "new.json", suppress=True).document
    assert [each["t_action"] for each in sent.notices] == ["MODIFY", "SUPPRESS"]


@pytest.mark.parametrize("content", [b"%PDF-1.7", b"", sample("GT1")[:900]], ids=["pdf", "empty", "cut"])
def test_bad_input_shows_the_command_lines_message_and_the_page_lives_on(tab, cli, content):
    tab.open(save("bad.txt", content))
    assert tab.texts("#refusal p")[0] == cli("convert", "bad.txt").err.splitlines()[0].removeprefix("error: ")
    tab.open(SAMPLES / "GT1.txt")
    assert len(tab.texts("tr.notice")) == 1


def test_a_file_from_the_command_line_is_refused_in_the_words_of_the_page(new_tab, session):
    session.open(Upload("a.xml", b'<?xml version="1.0" encoding="odd"?><ENOTICE>\xe9</ENOTICE>'), None, None)
    assert new_tab().texts("#refusal p")[0].endswith("choose it in the Encoding box")


def test_too_much_is_not_even_sent(new_tab, session, monkeypatch):
    monkeypatch.setattr(routes, "MAX_BYTES", 100)
    tab = new_tab()
    tab.page.set_input_files("#picker", SAMPLES / "GT1.txt")
    assert "command line" in tab.page.wait_for_selector("#problem").inner_text()
    assert session.files == {}


def edited(tab):
    tab.open(SAMPLES / "GT1.txt")
    tab.open_notice("AUT-TV-001")
    tab.fill(t_hgt_agl="96")


def test_edits_survive_a_reload_and_leaving_warns_until_they_are_downloaded(tab):
    edited(tab)
    tab.page.reload()
    tab.page.wait_for_selector("#editor h2")
    assert (tab.field("t_hgt_agl").input_value(), tab.questions) == ("96", ["beforeunload"])
    tab.download("xml")
    tab.pulse()
    tab.page.wait_for_selector("#unsaved", state="hidden")
    tab.page.reload()
    assert tab.questions == ["beforeunload"]


def test_two_tabs_cannot_overwrite_each_other(new_tab):
    first = new_tab()
    edited(first)
    second = new_tab()
    second.open_notice("AUT-TV-001")
    second.page.route("**/pulse", lambda _: None)  # so that it does not learn of the change in time
    first.fill(t_hgt_agl="97")
    second.fill(t_hgt_agl="98")
    assert "changed in another tab" in second.page.inner_text("#problem")
    assert second.field("t_hgt_agl").input_value() == "97"
    second.fill(t_site_name="PEAK")
    first.pulse()
    first.page.wait_for_selector("#status:has-text('another tab')")
    assert first.field("t_site_name").input_value() == "PEAK"


def test_the_page_says_when_the_server_has_stopped(tab, server, server_threads):
    server.stop()
    server_threads[-1].join()
    tab.pulse()
    assert "has stopped" in tab.page.wait_for_selector("#stopped").inner_text()


def test_a_finding_is_reached_and_fixed_by_keyboard_alone(tab):
    tab.open(SAMPLES / "mistakes.txt")
    for _ in range(20):
        tab.page.keyboard.press("Tab")
        if tab.texts(":focus") == ["Go to the field"]:
            break
    tab.page.keyboard.press("Enter")
    tab.settle()
    tab.type("514")
    assert len(tab.errors()) == 7
    unnamed = "each => !(each.labels?.length || each.ariaLabel || (each.tagName === 'BUTTON' && each.textContent))"
    assert (
        tab.page.locator("input, select, textarea, button:visible").evaluate_all(f"all => all.filter({unnamed}).length")
        == 0
    )


def test_several_files_are_the_history(tab):
    send("9.txt", version("A", 1), version("B", 1), version("C", 1))
    send("10.txt", version("A", 2, "A"))
    tab.open(send("list.txt", version("A", 2), version("B", 2)))
    tab.press("Changes")
    tab.open("10.txt", "9.txt", button="Open all that was sent…")
    tab.page.check("#suppress")
    tab.settle()
    assert tab.texts("#order td:nth-child(2)") == ["9.txt", "10.txt"]
    assert (tab.texts("#steps td:first-child"), "1 entry" in tab.page.inner_text("#suppressions")) == (
        ["MODIFY", "SUPPRESS"],
        True,
    )
    sent = converter.read(tab.download("text", "Download the changes…"))
    assert sent == converter.changes(["9.txt", "10.txt"], "list.txt", suppress=True).document
    tab.page.get_by_label("9.txt", exact=True).uncheck()
    tab.settle()
    assert "the history is incomplete" in tab.page.inner_text("#comparison")


def test_a_history_with_a_file_that_cannot_be_read_is_refused(tab):
    tab.open(send("list.txt", version("A", 2)))
    tab.press("Changes")
    tab.open(save("1.txt", b"<HEAD>"), send("2.txt", version("B", 1)), button="Open all that was sent…")
    assert ("1.txt" in tab.page.inner_text("#problem"), tab.texts("#steps")) == (True, [])


def test_a_list_in_the_page_needs_the_same_evidence(tab):
    save("list.csv", "\n".join([HEADER, ROWS[0], "02,Elm,15.4,482,"]).encode())
    tab.open("list.csv", save("list.toml", MAP.encode()))
    tab.press("Changes")
    tab.open(send("old.txt", version("X-02", 1)), button="Open a second file…")
    tab.page.check("#suppress")
    tab.settle()
    assert ("for an empty cell" in tab.page.inner_text("#comparison"), tab.texts("#save-changes")) == (True, [])


def test_broken_nesting_is_corrected_in_the_page(tab):
    whole = sample("GT1")
    last_line = whole.splitlines()[-2].decode()
    tab.open(save("a.txt", whole.replace(b"</ANT_HGT>\r\n", b"", 1).replace(b"</TAIL>\r\n", b"")))
    tab.assert_accessible()
    for old, new in [
        ("<ANT_DIAGR_H>", "</ANT_HGT>\n<ANT_DIAGR_H>"),
        (last_line, f"{last_line}\n</TAIL>"),
    ]:
        assert "is not closed" in tab.page.inner_text("#refusal")
        tab.page.fill("#excerpt", tab.page.input_value("#excerpt").replace(old, new, 1))
        tab.press("Read again")
    assert tab.page.is_visible("#unsaved")
    assert (tab.download("text").read_bytes(), "file that was opened" in tab.verdict) == (whole, False)


def test_back_returns_to_the_table(tab):
    tab.open(SAMPLES / "allotment.txt")
    tab.page.fill("#search", "GT1")
    tab.open_notice("AUT-TV-101")
    tab.press("Next")
    tab.page.go_back()
    tab.page.wait_for_selector("#notices")
    assert (tab.page.input_value("#search"), "AUT-TV-102" in tab.page.inner_text(":focus")) == ("GT1", True)


def test_on_a_small_screen_the_map_is_in_view_and_every_column_can_be_read(tab):
    changes = "t_site_name=Wolverhampton-Turners-Hill-Top t_erp_v_dbw=33.25 t_action=MODIFY t_offset=x"
    stations = (notice("GS1/4", f"t_adm_ref_id=AUT-DAB-2027-{at:07} {changes}") for at in range(120))
    tab.open(save("a.txt", to("text", document(*stations))))
    chart, first_row = (tab.page.locator(each).first.bounding_box() for each in ("#map", "tr.notice"))
    assert chart["height"] > 200 and chart["y"] + chart["height"] < first_row["y"] < 600
    is_cut = "part => part.scrollWidth > part.clientWidth || part.getBoundingClientRect().right > innerWidth"
    assert tab.page.locator("#work main, #notices :is(th, td)").evaluate_all(f"all => all.filter({is_cut}).length") == 0


def test_the_other_views_are_accessible(tab):
    tab.open(SAMPLES / "mistakes.txt")
    tab.assert_accessible()
    tab.open_notice("AUT-TV-201")
    tab.fill(t_hgt_agl="96")
    tab.assert_accessible()
    tab.press("Changes")
    tab.assert_accessible()
    tab.press("Download…")
    tab.page.click("[data-format=xml]")
    tab.settle()
    tab.assert_accessible()
