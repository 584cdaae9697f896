import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import converter
from tests.notices import LEAST, notice
from tests.support import COMMAND, SAMPLES, document, enotice, faults, on_a_terminal, sample, save, text, to

GT1, MISTAKES = SAMPLES / "GT1.txt", SAMPLES / "mistakes.txt"


def test_version(cli):
    assert cli("--version").out.strip() == f"enotice {converter.__version__}"


def test_the_format_is_told_from_content_and_chosen_by_option_extension_or_default(cli):
    assert cli("convert", GT1) == (0, (SAMPLES / "GT1.xml").read_bytes(), "")
    assert cli("convert", save("wrong.txt", to("json", GT1))).data == sample("GT1")
    cli("convert", GT1, "-o", "a.JSON")
    cli("convert", GT1, "-o", "b.json", "--to", "xml")
    assert (Path("a.JSON").read_bytes(), Path("b.json").read_bytes()) == (to("json", GT1), to("xml", GT1))


def test_a_file_with_errors_is_converted_unless_strict(cli):
    lenient = cli("convert", MISTAKES, "-o", "a.xml")
    assert (lenient.status, Path("a.xml").exists()) == (0, True)
    assert "8 errors, 1 warning" in lenient.err
    assert cli("convert", MISTAKES, "--strict")[:2] == (1, b"")
    assert cli("convert", MISTAKES, "--strict", "-o", "b.xml").status == 1
    assert [path.name for path in Path().iterdir()] == ["a.xml"]


def test_strict_counts_the_layout_of_written_text(cli):
    save("a.xml", to("xml", sample("GT1").replace(b"43.0", b"43,0")))
    assert cli("convert", "a.xml", "--strict").status == 1
    assert cli("convert", "a.xml", "--strict", "--to", "json").status == 0
    assert cli("convert", "a.xml", "--strict", "--plain")[:2] == (0, sample("GT1"))


def test_validate_shows_findings_like_a_compiler(cli):
    status, out, _ = cli("validate", save("a.txt", sample("GT1").replace(b"= 514", b"= 515")))
    assert (status, out.decode().splitlines()) == (
        1,
        [
            "error[off-raster]: t_freq_assgn is 515 MHz, which is off the DVB-T raster",
            "  --> a.txt:14, notice 1 (AUT-TV-001)",
            "14 | t_freq_assgn = 515",
            "   |                ^^^",
            "   = help: the nearest is channel 26, at 514 MHz",
            "   = source: CR/262, table A2.2",
            "",
            "a.txt: 1 notice, 1 error",
        ],
    )


def test_a_repeated_fault_is_shown_a_few_times_and_all_are_in_the_json(cli):
    save(
        "a.txt", to("text", document(*(notice("GT2/4", f"t_adm_ref_id=N{number} t_polar=X") for number in range(800))))
    )
    shown = cli("validate", "a.txt").out
    assert (shown.count("t_polar = X"), "800 in all" in shown) == (5, True)
    findings = json.loads(cli("validate", "a.txt", "--format", "json").out)
    assert [each["notice"] for each in findings] == list(range(1, 801))
    assert list(findings[0]) == ["file", "line", "notice", "key", "severity", "code", "message", "fix"]


def test_strict_and_ignore(cli):
    save("a.txt", sample("GT1").replace(b"t_ctry = AUT", b"t_ctry = AT"))
    assert cli("validate", "a.txt").status == 0
    assert cli("validate", "a.txt", "--strict").status == 1
    ignoring = cli("validate", "a.txt", "--strict", "--ignore", "unknown-symbol", "--format", "json")
    assert (ignoring.status, json.loads(ignoring.out)) == (0, [])
    assert "did you mean unknown-symbol" in cli("validate", "a.txt", "--ignore", "unknown-symbl").err


def test_broken_nesting_stops_convert_and_is_a_finding_of_validate(cli):
    save("a.txt", sample("GT1")[:900])
    refused = cli("convert", "a.txt")
    assert (refused.status, refused.data) == (2, b"")
    assert "a.txt:44: <ANT_HGT> of line 28 is not closed before the end of the file" in refused.err
    assert cli("validate", "a.txt").status == 1


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["convert", "none.txt"], "none.txt: cannot be read"),
        (["convert", GT1, "--encoding", "hex"], "not a known text encoding"),
        (["convert", GT1, "--to", "text", "--output-encoding", "rot13"], "not a known text encoding"),
        (["convert", GT1, "--output-encoding", "cp1250"], "is for text"),
        (["convert", GT1, "--to", "pdf"], "pdf"),
        (["convert", GT1, MISTAKES], "name it with -o"),
        (["convert", GT1, MISTAKES, "-o", "a.xml"], "enotice merge"),
        (["validate", "*.none"], "no file matches"),
        (["explain", "t_plan_entri"], "did you mean t_plan_entry"),
        (["template", "GS2", "--article", "5"], "Article 4, not 5"),
        (["template", "T11"], "no template"),
        (["split", GT1], "say how to split"),
    ],
)
def test_a_job_that_cannot_be_done(cli, arguments, said):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, b"")
    assert said in err


@pytest.mark.parametrize(
    ("topic", "said"),
    [
        ("GT1", "t_sys_var"),
        ("g02", "at most 73.0 dBW"),
        ("t_plan_entry", "A3.1"),
        ("t_oset_v_12", "-399 to 399"),
        ("missing-key", "mandatory"),
        ("T02", "use G02"),
        ("tb1", "does not accept"),
        ("TB4", "coordination"),
        ("G12", "CR/261"),
    ],
)
def test_explain(cli, topic, said):
    assert said in cli("explain", topic).out


@pytest.mark.parametrize("form", LEAST)
def test_a_template_has_every_required_key_and_nothing_wrong_but_its_blanks(cli, form):
    type_name, _, article = form.partition("/")
    skeleton = cli("template", type_name, *(["--article", article] if article else [])).data
    assert {each.split()[1] for each in faults(skeleton)} == {"empty-value"}
    offered = {key.replace("oset", "osev").replace("bdwdth", "bdwidth") for key in converter.read(skeleton).notices[0]}
    assert offered >= set(notice(form).keys)


def test_a_template_is_not_written_over_a_filled_one(cli):
    assert cli("template", "GT1", "-o", save("mine.txt", b"work")).status == 2
    assert Path("mine.txt").read_bytes() == b"work"


def test_schema_writes_the_committed_schemas(cli):
    assert cli("schema", "-o", "out").status == 0
    committed = SAMPLES.with_name("schemas")
    assert {path.name: path.read_bytes() for path in Path("out").iterdir()} == {
        path.name: path.read_bytes() for path in committed.iterdir()
    }
    assert cli("schema", "ge06.xsd").data == (committed / "ge06.xsd").read_bytes()


HOSTILE = text("t_adm_ref_id = \x1b[2J[bold]x", "t_hgt_agl = [bold]x\x1b]0;a\x07", "\x1b[31m", "k\x1b = 1")


@pytest.mark.parametrize(
    "command", ["validate a.txt", "validate a.txt --format json", "convert a.txt --plain -o b.xml", "diff a.txt c.txt"]
)
def test_control_characters_and_markup_are_printed_as_text(cli, command):
    save("a.txt", HOSTILE), save("c.txt", text())
    result = cli(*command.split())
    assert "\x1b" not in result.out + result.err
    assert "[bold]x" in result.out + result.err


def test_a_terminal_gets_colour_a_progress_bar_and_no_raw_control_character(tmp_path):
    assert b"\x1b[1;31merror[off-raster]" in on_a_terminal("validate", MISTAKES)
    assert b"Validating" in on_a_terminal("validate", GT1, MISTAKES)
    shown = on_a_terminal("convert", save(tmp_path / "a.txt", HOSTILE), "--to", "text")
    assert rb"t_adm_ref_id = \x1b[2J[bold]x" in shown
    assert b"\x1b[2J" not in shown


def test_a_failure_is_explained_on_a_terminal_too(tmp_path):
    assert b"may be cut off" in on_a_terminal("convert", save(tmp_path / "a.txt", sample("GT1")[:500]))


def test_standard_streams_carry_bytes_whatever_the_consoles_code_page():
    legacy = os.environ | {"PYTHONIOENCODING": "cp437"}
    as_xml = enotice("convert", "-", input=sample("GT1"), env=legacy).stdout
    assert enotice("convert", "-", input=as_xml, env=legacy).stdout == sample("GT1")
    result = enotice("validate", "-", input=as_xml.replace(b">H<", ">Ж<".encode()), env=legacy)
    assert (result.returncode, result.stderr) == (1, b"")
    assert rb"<t_polar>\u0416</t_polar>" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "status"), [(["convert", GT1], 0), (["validate", MISTAKES], 1), (["explain", "GT1"], 0)]
)
def test_a_closed_pipe_ends_quietly(arguments, status):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([*COMMAND, *map(str, arguments)], stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (result.returncode, result.stderr) == (status, b"")


@pytest.mark.parametrize("name", ["GT1.txt", "GT1.xml", "GT1.json"])
def test_a_core_job_imports_nothing_heavy(name, tmp_path):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "convert", SAMPLES / name, "-o", tmp_path / "out"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "converter.validation" in imported
    heavy = (
        "openpyxl",
        "shapely",
        "rich",
        "xmlschema",
        "deepdiff",
        "anyascii",
        "formats.sheets",
        "report.html",
        "geojson",
    )
    assert [name for name in heavy if f" {name}" in imported or f"converter.{name}" in imported] == []
