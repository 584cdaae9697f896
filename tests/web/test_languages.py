"""The language of the page: how it is chosen and remembered, and that switching it loses nothing."""

import re
import threading
from urllib.request import Request, urlopen

import pytest

import converter
from converter.model.languages import translations_for
from converter.model.messages import Audience
from converter.web.server import Server
from converter.web.session import Session
from tests.support import SAMPLES, TRANSLATED, sample, save
from tests.web.conftest import Tab, words_on

MISTAKES = SAMPLES / "mistakes.txt"
SPANISH = Audience(translations_for("es"), has_chosen=True)


def language_of(tab):
    return tab.page.get_attribute("html", "lang")


def click(tab, selector):
    tab.page.locator(selector).first.click()
    tab.settle()


@pytest.mark.parametrize(
    ("audience", "accepted", "cookie", "language"),
    [
        (Audience(), "fr-CH, fr;q=0.9, en;q=0.8", "", "fr"),
        (Audience(), "de, en;q=0.5, es;q=0.7", "", "es"),
        (Audience(), "de, fr;q=0, *;q=x", "", "en"),
        (Audience(), "es", "enotice-language=fr", "fr"),
        (Audience(), "es", "enotice-language=../x", "es"),
        (Audience(translations_for("es")), "fr", "", "fr"),
        (SPANISH, "fr", "enotice-language=fr", "es"),
        (SPANISH, "fr", "enotice-language-now=en", "en"),
    ],
)
def test_which_language_comes_first(server, accepted, cookie, language):
    with urlopen(Request(server.url, headers={"Accept-Language": accepted, "Cookie": cookie})) as response:
        html = response.read().decode()
    assert f'<html lang="{language}">' in html and translations_for(language).gettext("Start page") in html


@pytest.mark.parametrize("audience", [SPANISH])
def test_the_switch_is_remembered_after_a_reload_and_in_the_next_run(tab, server_threads):
    assert language_of(tab) == "es"
    tab.choose("#language", "fr")
    tab.page.reload()
    assert (language_of(tab), tab.page.input_value("#language")) == ("fr", "fr")
    next_run = Server(Session())
    server_threads.append(threading.Thread(target=next_run.run, daemon=True))
    server_threads[-1].start()
    assert language_of(Tab(tab.page.context.new_page(), next_run.url)) == "fr"
    next_run.stop()


def test_another_tab_stays_in_its_language(new_tab):
    first, second = new_tab(), new_tab()
    second.choose("#language", "fr")
    first.open(MISTAKES)
    assert "off the DVB-T raster" in first.errors()[0]


def show_overview(tab):
    tab.open(MISTAKES)


def show_form(tab):
    tab.open(MISTAKES)
    tab.visit("crosses")


def show_form_with_plots(tab):
    tab.open(SAMPLES / "GT1.txt")
    click(tab, "tr.notice")


def show_changes(tab):
    tab.open(MISTAKES)
    click(tab, "#findings .fix")
    tab.press("Changes")


def show_columns(tab):
    tab.open(save("a.csv", (SAMPLES / "transmitters.csv").read_bytes().replace(b" (m)", b"")))


def show_refusal(tab):
    tab.open(save("a.txt", sample("GT1")[:900]))


def show_batch(tab):
    tab.open(MISTAKES, save("a.txt", b"<HEAD>"), save("b.pdf", b"%PDF"))
    tab.page.wait_for_selector("#download-all:enabled")


def show_shapes(tab):
    tab.open(SAMPLES / "outline.geojson")


@pytest.mark.parametrize(
    "show",
    [show_overview, show_form, show_form_with_plots, show_changes, show_columns, show_refusal, show_batch, show_shapes],
)
def test_a_switched_view_reads_as_one_that_began_in_french_and_fits_the_window(new_tab, show):
    def shown(tab):
        tab.page.evaluate("document.querySelector('#status').textContent = ''")
        return tab.page.inner_text("body")

    tab = new_tab()
    show(tab)
    english = shown(tab)
    tab.choose("#language", "fr")
    fresh = new_tab()
    fresh.page.goto(tab.page.url)
    fresh.page.reload()
    fresh.settle()
    assert english != shown(tab) == shown(fresh)
    assert set(words_on(fresh.page).split("\n")) <= set(words_on(tab.page).split("\n"))
    assert (language_of(tab), tab.questions) == ("fr", [])
    too_wide = "panes => panes.filter((pane) => pane.scrollWidth > pane.clientWidth).map((pane) => pane.tagName)"
    assert tab.page.locator("html, aside, main").evaluate_all(too_wide) == []
    tab.assert_accessible()


def test_switching_keeps_what_is_being_typed_the_selection_and_undo(tab):
    tab.open(MISTAKES)
    tab.page.fill("#search", "AUT-TV")
    click(tab, "#select-all")
    tab.page.fill("#selection-value", "kept")
    tab.visit("off the DVB-T raster")
    tab.page.keyboard.type("514")
    tab.choose("#language", "es")
    assert (tab.field("t_freq_assgn").input_value(), len(tab.errors())) == ("514", 7)
    click(tab, "[data-view=overview]")
    assert (tab.page.input_value("#search"), tab.page.input_value("#selection-value")) == ("AUT-TV", "kept")
    assert tab.page.locator("tr.notice input:checked").count() == 1
    click(tab, "#undo")
    assert len(tab.errors()) == 8


@pytest.mark.parametrize(
    ("show", "field"),
    [
        (show_refusal, "#excerpt"),
        (show_refusal, "#encoding"),
        (show_shapes, "[name=firstId]"),
        (show_columns, "#map-text"),
    ],
)
def test_switching_keeps_text_that_was_not_submitted(tab, show, field):
    show(tab)
    tab.page.evaluate("document.querySelector('#mapping').open = true")
    tab.page.fill(field, "12")
    tab.choose("#language", "fr")
    assert tab.page.input_value(field) == "12"


@pytest.mark.parametrize(
    ("show", "field"),
    [(show_form_with_plots, "[data-address*=t_site_name]"), (show_refusal, "#encoding"), (show_shapes, "#shapes-area")],
)
def test_typing_goes_on_while_the_switch_is_under_way(tab, show, field):
    show(tab)
    held = []
    tab.page.route("**/page", lambda request: held.append(request))
    tab.page.select_option("#language", "fr")
    tab.page.fill(field, "A")
    (request,) = held
    request.continue_()
    tab.page.unroute("**/page")
    tab.settle()
    tab.page.keyboard.type("UT")
    assert (language_of(tab), tab.page.input_value(field)) == ("fr", "AUT")


@pytest.mark.parametrize("language", TRANSLATED)
def test_the_sample_of_mistakes_is_taken_to_no_errors(tab, language):
    def look():
        seen.update(words_on(tab.page).split("\n"))

    seen = set()
    tab.choose("#language", language)
    tab.open(MISTAKES, button=translations_for(language).gettext("Open…"))
    for code, typed in [("off-raster", "514"), ("missing-key", "37,5"), ("ambiguous-value", "2027-03-01")]:
        look()
        tab.visit(code)
        tab.type(typed)
    tab.visit("wrong-count")
    tab.type("3")
    while tab.page.locator("#findings .fix").count():
        look()
        click(tab, "#findings .fix")
    tab.visit("bad-contour")
    tab.press(translations_for(language).gettext("Move point %(number)s down") % {"number": 3})
    click(tab, "#save")
    with tab.page.expect_download() as download:
        tab.page.click("[data-format=text]")
    look()
    assert converter.validate(download.value.path()) == []
    assert [line for line in seen if re.search(r"(?i)\b(the|is|of|and|with|not|to|for)\b", line)] == []
