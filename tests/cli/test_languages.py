"""Which language a command speaks, and that nothing but the words depends on it."""

import io
import json
import os
import re
import shutil
import sys
from pathlib import Path

import openpyxl
import pytest

import converter
from converter.cli import language as choice
from tests.notices import notice
from tests.support import ROOT, SAMPLES, TRANSLATED, document, enotice, on_a_terminal, sample, save, to

MISTAKES = SAMPLES / "mistakes.txt"
TOTALS = {
    "en": "3 notices, 8 errors, 1 warning",
    "es": "3 notificaciones, 8 errores, 1 advertencia",
    "fr": "3 fiches, 8 erreurs, 1 avertissement",
}
FRENCH_SYSTEM = {"LANG": "fr_FR.UTF-8", "LANGUAGE": "", "LC_ALL": "", "LC_MESSAGES": "", "PYTHONUTF8": "1"}
in_each_language = pytest.mark.parametrize("language", TRANSLATED)


def spoken(shown):
    (language,) = (language for language, totals in TOTALS.items() if totals in shown)
    return language


@pytest.mark.parametrize(
    ("variable", "arguments", "language"),
    [
        ("", "validate FILE", "en"),
        ("", "validate FILE --language fr", "fr"),
        ("", "validate --language=es FILE", "es"),
        ("", "--language es validate FILE", "es"),
        ("", "validate FILE --language es --language FR", "fr"),
        ("fr_CH.UTF-8", "validate FILE", "fr"),
        ("fr", "validate FILE --language en", "en"),
        ("de", "validate FILE --language es", "es"),
    ],
)
def test_the_option_and_the_variable(cli, monkeypatch, variable, arguments, language):
    monkeypatch.setenv("ENOTICE_LANGUAGE", variable)
    save("FILE", sample("mistakes"))
    assert spoken(cli(*arguments.split()).out) == language


def test_a_file_that_is_named_like_the_option_is_a_file(cli):
    assert spoken(cli("validate", "--", save("--language=fr", sample("mistakes"))).out) == "en"


def test_an_unknown_language_is_refused(cli, monkeypatch):
    assert cli("explain", "--language", "de")[::2] == (2, 'error: --language is "de", but must be en, es or fr\n')
    monkeypatch.setenv("ENOTICE_LANGUAGE", "french")
    assert cli("explain")[::2] == (2, 'error: ENOTICE_LANGUAGE is "french", but must be en, es or fr\n')
    with pytest.raises(converter.EnoticeError, match="must be en, es or fr"):
        converter.language("de")


@pytest.mark.parametrize(
    ("variables", "language"),
    [
        ({"LANG": "fr_FR.UTF-8"}, "fr"),
        ({"LANG": "de_DE.UTF-8"}, "en"),
        ({"LANG": "fr_FR", "LC_MESSAGES": "es_ES@euro"}, "es"),
        ({"LANG": "fr_FR", "LC_MESSAGES": "es_ES", "LC_ALL": "en_GB"}, "en"),
        ({"LANG": "ca_ES", "LANGUAGE": "ca:es:en"}, "es"),
        ({"LC_ALL": "C.UTF-8", "LANGUAGE": "fr"}, "en"),
    ],
)
def test_the_systems_language(monkeypatch, variables, language):
    for name in ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert choice.system_language() == language


@pytest.mark.skipif(sys.platform != "win32", reason="it asks Windows")
@pytest.mark.parametrize(("number", "language"), [(0x080C, "fr"), (0x0C0A, "es"), (0x0407, "en")])
def test_windows_gives_the_language_of_its_menus(monkeypatch, number, language):
    import ctypes

    for name in ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    assert ctypes.windll.kernel32.GetUserDefaultUILanguage() > 0
    monkeypatch.setattr(ctypes.windll.kernel32, "GetUserDefaultUILanguage", lambda: number)
    assert choice.system_language() == language


def test_a_terminal_follows_the_system_except_for_json():
    assert spoken(on_a_terminal("validate", MISTAKES, **FRENCH_SYSTEM).decode()) == "fr"
    assert b"which is off the DVB-T raster" in on_a_terminal("validate", MISTAKES, "--format=json", **FRENCH_SYSTEM)
    assert b"en, es ou fr" in on_a_terminal("explain", "--language", "de", **FRENCH_SYSTEM)


@pytest.mark.parametrize("arguments", [["validate", MISTAKES], ["convert", MISTAKES], ["convert", "--help"], ["x"]])
def test_a_pipe_does_not_follow_the_system(arguments):
    english = enotice(*arguments, env=os.environ | {"PYTHONUTF8": "1"})
    french = enotice(*arguments, env=os.environ | FRENCH_SYSTEM)
    assert (french.stdout, french.stderr) == (english.stdout, english.stderr)


@pytest.mark.parametrize("options", [[], ["--language", "fr"]])
@pytest.mark.parametrize("output", [None, io.StringIO()])
def test_a_job_whose_standard_output_has_no_encoding(cli, monkeypatch, options, output):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", output)
        result = cli("convert", SAMPLES / "GT1.txt", "-o", "a.xml", *options)
    assert (result.status, Path("a.xml").exists()) == (0, True)


def test_an_english_run_reads_no_catalogue():
    def imports(*arguments):
        return enotice("validate", MISTAKES, *arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr

    assert (b"polib" in imports(), b"polib" in imports("--language", "fr")) == (False, True)


def test_the_api_is_english_unless_asked(monkeypatch):
    def first_message():
        return converter.validate(MISTAKES)[0].message

    monkeypatch.setenv("LANG", "fr_FR.UTF-8")
    english = first_message()
    with converter.language("es"):
        spanish = first_message()
    assert "and is read as" in english == first_message() != spanish
    monkeypatch.setenv("ENOTICE_LANGUAGE", "es")
    assert first_message() == spanish


def test_an_error_keeps_its_language_where_it_is_caught():
    with pytest.raises(converter.EnoticeError, match="vide"), converter.language("fr"):
        converter.read(b"")


@in_each_language
@pytest.mark.parametrize("command", ["validate a.txt b.txt", "diff a.txt b.txt", "verify a.txt b.txt"])
def test_in_json_only_the_prose_is_translated(cli, command, language):
    def facts(*options):
        text = cli(*command.split(), "--format", "json", *options).out
        return json.loads(text, object_hook=lambda members: {**members, "message": None, "title": None})

    save("a.txt", sample("mistakes")), save("b.txt", sample("allotment"))
    assert facts("--language", language) == facts() != []


def test_a_contour_has_one_identifier_for_programs_and_is_shown_in_the_readers_words():
    old, new = document(notice("GT2/4")), document(notice("GT2/4"), notice("GA1/4"))
    with converter.language("es"):
        for (record,) in (converter.diff(old, new), converter.changes(old, new).steps):
            assert (record.identifier, "GA1 contorno 1" in str(record)) == ("contour 1", True)


@pytest.mark.parametrize("encoding", ["cp850", "cp1252", "utf-8"])
@in_each_language
def test_accents_survive_a_western_code_page(cli, language, encoding):
    expected = cli("validate", MISTAKES, "--language", language).out
    shown = enotice("validate", MISTAKES, "--language", language, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert not expected.isascii()
    assert shown.stdout.decode(encoding).splitlines() == expected.splitlines()


@pytest.mark.parametrize("encoding", ["ascii", "cp1251", "cp437"])
def test_a_terminal_without_accents_gets_plain_letters_but_users_text_is_not_changed(tmp_path, encoding):
    file = save(tmp_path / "a.txt", sample("mistakes").replace(b"t_ctry = AT", "t_ctry = Ã".encode("latin-1")))
    shown = enotice("validate", file, "--language", "fr", env=os.environ | {"PYTHONIOENCODING": encoding})
    text = shown.stdout.decode(encoding)
    assert (shown.returncode, shown.stderr, set(re.findall(r"\\x..", text))) == (1, b"", {r"\xc3"})
    assert re.search("[eé]crivez", text)


@pytest.mark.parametrize("command", [["report", MISTAKES], ["map", SAMPLES / "transmitters.csv", "--type", "GS1"]])
def test_a_file_has_its_accents_whatever_the_terminal(cli, command):
    written = enotice(*command, "--language", "fr", env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout
    assert "é".encode() in written == cli(*command, "--language", "fr").data


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("validate", "INPUT..."),
        ("map a.csv", "--type"),
        ("validate a --strikt", "--strict"),
        ("validate a --ignore", "manque la valeur de --ignore"),
        ("validate a --strict=1", "--strict n'accepte pas"),
        ("validate a --format xml", "text ou json"),
        ("template GT1 --article x", "--article"),
        ("split a --count 0", "1"),
        ("open --port 70000", "65535"),
        ("diff a b c", "guillemets"),
        ("valdate", "validate"),
        ("", "commande"),
    ],
)
def test_a_usage_error_names_its_cause(cli, arguments, named):
    result = cli("--language", "fr", *arguments.split())
    problem, advice = result.err.splitlines()
    assert (result.status, problem.startswith("erreur\xa0: "), named in problem) == (2, True, True), problem
    assert re.search(r"`enotice( \w+)? -h`", advice)


@in_each_language
def test_a_template_in_one_language_is_read_in_another(cli, language):
    def read(name):
        book = openpyxl.load_workbook(name)
        book.active["E2"] = "A1"
        book.save(name)
        return [(found.code, found.key) for found in converter.validate(name)], book.sheetnames[-1]

    cli("template", "GT1", "-o", "en.xlsx"), cli("template", "GT1", "-o", "other.xlsx", "--language", language)
    (english, english_guide), (other, other_guide) = read("en.xlsx"), read("other.xlsx")
    assert other == english and other_guide != english_guide


def test_a_french_draft_keeps_its_punctuation_with_the_word_before(cli):
    draft = cli("map", SAMPLES / "transmitters.csv", "--type", "GS1", "--language", "fr").out
    assert "\xa0:" in draft and re.findall(r"(?m)^#.* [:;] .*", draft) == []


def test_the_language_reaches_spawned_workers(tmp_path):
    for name in "ab":
        save(tmp_path / f"{name}.txt", to("text", document(*[notice("GT1/4", "t_hgt_agl=x")] * 500)))
    shown = enotice("validate", tmp_path, "--format", "json", "--language", "es").stdout
    assert all("cuadro" in each["message"] for each in json.loads(shown) if each["code"] == "bad-value")
    assert shown.count(b"bad-value") == 1000


@in_each_language
def test_the_sample_of_mistakes_is_taken_to_no_errors_without_an_english_word(cli, language):
    data = sample("mistakes").replace(b"t_hgt_alg", b"t_erp_v_dbw = 37.5\r\nt_hgt_alg")
    corrections = {"= 515": "= 514", "= AT": "= AUT", "43,0": "43.0", "01/03/2027": "2027-03-01", "465960": "470000"}
    corrections |= {
        "t_hgt_alg": "t_hgt_agl",
        "notices = 4": "notices = 3",
        "+0155200": "+0154500",
        "+471800": "+464800",
    }
    results = [cli("validate", MISTAKES, "--language", language)]
    for wrong, right in corrections.items():
        data = data.replace(wrong.encode(), right.encode())
        results.append(cli("validate", save("a.txt", data), "--strict", "--language", language))
    assert (results[0].status, results[-1].status) == (1, 0)
    shown = "".join(result.out + result.err for result in results).replace(str(MISTAKES.parent), "")
    assert re.findall(r"(?i)\b(?:the|is|of|and|not|to|help|warning|notices?|findings?)\b(?![>-])", shown) == []


@in_each_language
def test_the_page_of_getting_started(cli, language):
    """Its commands work, and its sample of output is what they print."""
    (path,) = (ROOT / "docs").glob(f"*.{language}.md")
    page = path.read_text(encoding="utf-8")
    assert f"(docs/{path.name})" in "".join((ROOT / "README.md").read_text(encoding="utf-8").splitlines()[:8])
    shutil.copytree(SAMPLES, "samples")
    printed = ""
    commands = re.findall(r"(?m)^enotice ((?!open)[^#\n]*)", "".join(re.findall(r"(?s)```sh\n(.*?)```", page)))
    for command in commands:
        result = cli("--language", language, *command.split())
        assert result.status == (1 if command.startswith("validate samples/mistakes.txt") else 0), command
        printed += (result.out + result.err).replace("\\", "/").replace("\r\n", "\n")
    (output,) = re.findall(r"(?s)```text\n(.*?)```", page)
    assert len(commands) > 6 and output in printed
