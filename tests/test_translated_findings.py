"""Each finding code, as real input gives it, in each language."""

import json
import math
from contextlib import chdir

import pytest

import converter
from converter.model.languages import translations_for
from converter.spec.codes import codes
from tests.formats.sheets.books import Page, xlsx
from tests.geography.terrains import geotiff, plane
from tests.notices import notice
from tests.support import ROOT, SAMPLES, TRANSLATED, document, sample, save, to
from tests.validation.rule_cases import CASES


def of_rules():
    by_code = {finding.split()[1]: case for case in CASES for finding in case.expected}
    for case in by_code.values():
        yield from converter.validate(document(case.notice))
    yield from converter.validate(SAMPLES / "mistakes.txt", *(ROOT / "tests/formats/text/files").glob("*.txt"))
    in_one_sfn = [notice("GT2/4"), notice("GT2/4", "t_freq_assgn=482 t_adm_ref_id=B")]
    drawn = notice("GT2/4", "-t_geo_area t_nb_sub_areas=1 t_contour_id=1")
    yield from converter.validate(document(*in_one_sfn, drawn, notice("GA1/4", "t_action=SUPPRESS"), notice("G02/4")))
    linked = notice("GT2/4", "t_plan_entry=4 -t_geo_area t_nb_sub_areas=1 t_contour_id=1")
    yield from converter.validate(document(linked, notice("GT1/5", "t_is_resub=TRUE t_signed_commitment=TRUE")))
    yield from converter.validate(document(notice("GT1/4", "t_polar=X"), notice("T11/")), schema=True)


def of_formats():
    for data in (sample("GT1")[:900], to("xml", sample("GT1"))[:900]):
        yield from converter.validate(data)
    yield from converter.validate(to("xml", sample("GT1")).replace(b'"version": 1', b'"version": 1, "x": 1'))
    yield from converter.convert(b"; a comment\r\n" + sample("mistakes"), "plain.txt", plain=True)


def of_sheets():
    rows = [["t_notice_type", "t_hgt_agl", "Mast (ft)", "t_d_inuse", "Other"], ["GT1", "#N/A", 1, "25/06/2027", 1]]
    rows += [["GT1", 1, 1, "05/06/2027", 1], ["GT1", 1, 1, "", 2]]
    text = '[keep]\nOther = ["1", "3"]\n[columns]\nt_site_alt = { column = "Mast (ft)", unit = "m" }'
    yield from converter.validate(xlsx(S=Page(rows, hidden_rows=(3,))))
    yield from converter.validate(xlsx(S=Page(rows)), map_file=save("map.toml", text.encode()))


def of_histories():
    def station(name, changes=""):
        return notice("GT1/4", f"t_adm_ref_id={name} {changes}")

    by_place = "-t_trg_adm_ref_id t_action=SUPPRESS t_trg_freq_assgn=474 t_trg_long=+0150000 t_trg_lat=+470000"
    requests = [
        notice("TB5/", "t_action=SUPPRESS t_trg_adm_ref_id=X"),
        notice("TB5/", by_place),
        notice("GT2/4", "t_action=MODIFY t_adm_ref_id=B t_trg_adm_ref_id=B"),
        station("C", "t_action=LEND"),
    ]
    first = document(station("A"), station("B"), t_d_sent="2027-01-01")
    yield from converter.replay(first, document(*requests, t_d_sent="2026-01-01")).findings
    moved = [station("A", "t_lat=+473000"), station("N")]
    yield from converter.changes(first, document(*moved)).findings
    yield from converter.changes(first, document(notice("G02/4")), suppress=True).findings
    yield from converter.changes(
        first, document(station("A"), notice("TB5/", "t_action=SUPPRESS t_trg_adm_ref_id=A"))
    ).findings


def of_contours():
    def ring(radius):
        angles = [step * math.tau / 200 for step in (*range(200), 0)]
        return [[15 + radius * math.cos(angle), 47.3 + radius * math.sin(angle)] for angle in angles]

    shape = json.dumps({"type": "Polygon", "coordinates": [ring(0.3), ring(0.1)]}).encode()
    yield from converter.contours(shape, adm="AUT", area="AUT", first_id=1).findings


def of_terrain():
    stated, without = document(notice("GT1/4")), to("csv", document(notice("GT1/4", "-ANT_HGT")))
    geotiff("two/a.tif", plane(15, 47)), geotiff("two/b.tif", plane(15, 47), edit=lambda heights: heights + 200)
    geotiff("half.tif", plane(15, 47), part=(-1, -1, 0.3, 1))
    geotiff("flat.tif", plane(15, 47), edit=lambda heights: heights * 0)
    for terrain in ("two", "two/a.tif", "half.tif", "flat.tif"):
        yield from converter.validate(stated, terrain=terrain)
    yield from converter.validate(save("list.csv", without), terrain="half.tif")


def all_findings(language, folder):
    with converter.language(language), chdir(folder):
        sources = (of_rules, of_formats, of_sheets, of_histories, of_contours, of_terrain)
        return [found for source in sources for found in source()]


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    return all_findings("en", tmp_path_factory.mktemp("en"))


def test_each_code_has_an_example(english):
    assert codes().keys() - {found.code for found in english} == {"unreadable"}  # which the API raises


@pytest.mark.parametrize("language", TRANSLATED)
def test_an_unreadable_file(cli, language):
    command = ["validate", save("a.txt", b"%PDF"), "--format", "json"]
    (english,), (translated,) = json.loads(cli(*command).out), json.loads(cli(*command, "--language", language).out)
    assert translated["code"] == "unreadable" and translated["message"] != english["message"]


@pytest.mark.parametrize("language", TRANSLATED)
def test_only_the_words_differ(english, language, tmp_path):
    def facts(found):
        return found.code, found.severity, found.key, found.value, found.line, found.notice, found.identifier, found.fix

    translated = all_findings(language, tmp_path)
    assert list(map(facts, translated)) == list(map(facts, english))
    for ours, theirs in zip(english, translated, strict=True):
        assert theirs.message != ours.message
        assert theirs.help != ours.help or not ours.help


@pytest.mark.parametrize("language", TRANSLATED)
def test_each_code_is_explained(cli, language):
    for name, code in codes().items():
        shown = cli("explain", name, "--language", language).out
        assert translations_for(language).gettext(code.about.template).split()[-1] in shown
        assert shown != cli("explain", name).out
