"""In a pseudo-language, the page and the report show no English, and the page names no option or command."""

import json
import re
from gettext import NullTranslations
from pathlib import Path

import pytest

from converter.model.messages import Audience, addressing
from converter.report.html.page import embed_translations
from scripts.catalogues import extract
from tests.notices import notice
from tests.pseudo import english_in, pseudo, pseudo_audience
from tests.support import ROOT, SAMPLES, document, sample, save, to
from tests.web.conftest import words_on

MISTAKES, LIST = SAMPLES / "mistakes.txt", SAMPLES / "transmitters.csv"


@pytest.fixture
def audience():
    return pseudo_audience()


def assert_translated(tab, *data):
    shown = "\n".join([words_on(tab.page), *tab.questions])
    assert english_in(shown, *data) == []
    assert re.findall(r"(?<![\w-])--\w+|`.*`", shown) == []


def click(tab, selector):
    tab.page.locator(selector).first.click()
    tab.settle()


def open_file(tab, file):
    tab.open(file, button=pseudo("Open…"))


def test_the_start_and_a_new_file(tab):
    assert_translated(tab)
    click(tab, "#begin")
    assert_translated(tab)
    click(tab, "[data-view=reading]")
    assert_translated(tab)


def test_findings_forms_changes_and_a_download(tab):
    data = sample("mistakes")
    open_file(tab, MISTAKES)
    assert_translated(tab, data)
    click(tab, "#findings .fix")
    click(tab, "tr.notice")
    tab.fill(t_erp_v_dbw="37,5")
    assert (tab.page.locator(".plot .sample").count() >= 36, "37.5" in tab.page.inner_text("#status")) == (True, True)
    assert_translated(tab, data)
    tab.visit(pseudo("crosses"))
    assert tab.page.locator("#outline .crossing").count() == 2
    assert_translated(tab, data)
    tab.press(pseudo("Delete"))
    click(tab, "[data-view=changes]")
    assert tab.texts("#differences tbody tr")
    assert_translated(tab, data)
    click(tab, "#save")
    click(tab, "[data-format=xml]")
    assert_translated(tab, data, "text")  # the name of a format, in the routes
    click(tab, "#saving form button")
    click(tab, "#findings .fix")
    click(tab, "#close")
    assert len(tab.questions) == 1
    assert_translated(tab, data, "text")


def test_a_history(tab):
    open_file(tab, SAMPLES / "GS1.txt")
    click(tab, "[data-view=changes]")
    tab.open(SAMPLES / "GT1.txt", SAMPLES / "TB5.txt", button=pseudo("Open all that was sent…"))
    click(tab, "#suppress")
    assert tab.texts("#suppressions")
    assert_translated(tab, sample("GS1"), sample("GT1"), sample("TB5"))


def test_refusals(tab):
    cut = sample("GT1")[:900]
    open_file(tab, save("a.txt", cut))
    assert tab.texts("#refusal p")
    assert_translated(tab, cut)
    czech = "t_notice_type,t_site_name\nT11,Děčín\n".encode()
    open_file(tab, save("b.csv", czech))
    click(tab, "#save")
    click(tab, "[data-format=text]")
    assert tab.texts("#verdict .refused")
    assert_translated(tab, cut, czech)


# The words of a map file, which its lists and messages name.
MAP_WORDS = (
    "columns constants column unit power diagram position gain field percent channel degrees each total skip read"
)


def test_a_list_with_its_questions_and_terrain(tab):
    data = LIST.read_bytes().replace(b" (m)", b"")
    open_file(tab, save("a.csv", data))
    assert tab.texts(".question")
    assert_translated(tab, data, MAP_WORDS)
    click(tab, "#mapping summary")
    tab.page.fill("#map-text", "[columns]\nx = 1")
    click(tab, "#draft")
    assert len(tab.questions) == 1
    click(tab, ".question .fix")
    click(tab, "#make-notices")
    assert tab.texts("#tiles") and tab.texts("#remarks")
    assert_translated(tab, data, MAP_WORDS)
    open_file(tab, SAMPLES / "made-up-terrain.tif")
    click(tab, "#select-all")
    click(tab, "[data-all=heights-all]")
    click(tab, "#save")
    click(tab, "[data-format=text]")
    assert_translated(tab, data, MAP_WORDS, "text")


def test_a_batch_and_outlines(tab):
    tab.open(MISTAKES, save("a.txt", b"<HEAD>"), save("b.pdf", b"%PDF"), button=pseudo("Open…"))
    tab.page.wait_for_selector("#download-all:enabled")
    assert_translated(tab, sample("mistakes"))
    open_file(tab, SAMPLES / "outline.geojson")
    assert tab.texts("#shapes h2")
    assert_translated(tab, sample("mistakes"))


def test_a_long_file(tab):
    data = to("text", document(*(notice("TB5/", f"t_trg_adm_ref_id=N{number} t_remarks=") for number in range(102))))
    open_file(tab, save("a.txt", data))
    tab.page.fill("#search", "N")
    assert tab.page.inner_text("#more") == pseudo("Show more (2 further notices)")
    assert_translated(tab, data)


def test_the_report(tab, audience, cli):
    with addressing(audience):
        assert cli("report", MISTAKES, SAMPLES / "GT1.txt", "-o", "report.html").status == 0
    page = tab.page.context.new_page()
    page.goto(Path("report.html").resolve().as_uri())
    page.fill("#search", "AUT")
    page.click("#open-all")
    page.click("#open-all")
    assert page.locator(".polar").count()
    shown = re.sub("`.*`", "", words_on(page))  # a report may suggest a command
    assert english_in(shown, sample("mistakes"), sample("GT1")) == []


def test_the_scripts_get_just_their_own_messages_and_in_english_none(audience):
    scripts = list((ROOT / "converter").rglob("*.js"))
    in_scripts = [each for each in extract() if any(file.endswith(".js") for file, _ in each.locations)]
    assert embed_translations(scripts).text == "{}"
    with addressing(audience):
        table = json.loads(embed_translations(scripts).text)
    assert table.keys() == {",", *(each.id[0] if each.pluralizable else each.id for each in in_scripts)}


class WithMarkup(NullTranslations):
    def info(self):
        return {"language": "qps"}

    def gettext(self, message):
        return f'"><i class=loose></script>{message}'


@pytest.mark.parametrize("audience", [Audience(WithMarkup(), has_chosen=True)])
def test_a_translation_stays_text(tab):
    click(tab, "#begin")
    assert tab.page.locator(".loose").count() == 0
    assert tab.page.get_attribute("[data-adds]", "placeholder") == WithMarkup().gettext("Add another key")
