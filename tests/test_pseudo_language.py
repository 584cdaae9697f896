"""Each command, in a language that has no Latin letters. Whatever English is left did not pass through a message."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest

from converter.model.messages import addressing
from tests.pseudo import english_in, pseudo_audience
from tests.support import ROOT, SAMPLES, TRANSLATED, TYPES, sample, save, tree

LIST = "transmitters.csv --map transmitters.toml"
CONTOURS = "--adm AUT --area AUT --first-id 1"
COMMANDS = [
    "validate mistakes.txt",
    "validate odd --strict",
    "validate slips.txt",
    "validate GT1.txt --ignore nothing",
    "validate missing.txt",
    "convert mistakes.txt -o out.xml --plain",
    "convert mistakes.txt -o out.geojson",
    "convert odd -o out --plain --transliterate --to text",
    "convert allotment.txt -o out.csv",
    "convert GT1.txt -o GT1.txt",
    "convert GT1.txt -o out.pdf",
    f"convert {LIST} --terrain made-up-terrain.tif -o out.txt",
    f"validate {LIST}",
    "validate transmitters.csv",
    "validate stations.csv --map transmitters.toml",
    "validate cells.csv",
    "validate GT1.txt GS1.txt --terrain made-up-terrain.tif",
    "verify odd",
    "verify GS1.txt --against GT1.xml",
    "diff GT1.txt slips.txt",
    "diff GT1.txt mistakes.txt",
    "changes allotment.txt GT1.txt -o out.txt",
    "changes allotment.txt GT1.txt --suppress -o out.txt",
    "changes GT1.txt slips.txt -o out.txt",
    "changes GT1.txt GT1.xml TB5.txt GT1.txt TB3.txt --suppress",
    f"changes GS1.txt {LIST} --suppress -o out.txt",
    "replay GT1.txt GT1.json TB2.txt TB5.txt allotment.txt -o out.txt",
    "replay mistakes.txt --strict",
    f"contours outline.geojson {CONTOURS} -o out.txt",
    f"contours points.csv {CONTOURS} -o out.txt",
    f"contours shapes.kml {CONTOURS} -o out.txt",
    f"contours GT1.txt {CONTOURS}",
    f"contours stations.csv {CONTOURS}",
    "validate outline.geojson",
    "merge GT1.txt G02.txt -o out.txt",
    "split allotment.txt --count 1 -o out",
    "split allotment.txt",
    "report mistakes.txt -o out.html",
    "explain t_plan_entry",
    "explain missing-key",
    "explain T02",
    "explain nothing",
    "template nothing",
    "validate",
    "validate GT1.txt --nothing",
    "validate GT1.txt --format",
    "diff GT1.txt GT1.txt GT1.txt",
    "split GT1.txt --count 0",
    "nothing",
    *(f"explain {name}" for name in TYPES),
]
VALUES_OF_OPTIONS = "text sea type family count en es fr"
NAMES = "open convert validate verify diff replay changes contours merge split report map template explain schema"


@pytest.fixture(autouse=True)
def inputs(cli):
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests/formats/text/files", "odd", ignore=shutil.ignore_patterns("*.json"))
    slips = sample("GT1").replace(b"t_hgt_agl", b"t_hgt_ag").replace(b"t_polar = H", b"t_polar = V")
    save("slips.txt", slips.replace(b"t_lat = +", b"t_lat = -").replace(b"@azm010", b"@azm011"))
    save("cells.csv", b"t_notice_type,t_long,t_d_inuse,t_hgt_agl,Xyz\nGT1,4629,05/06/2027,#N/A,1\n")
    save("points.csv", b"1;47,25;14,9\n2;47,3;15,3\n3;47,3;15,3\n4;46,9;15,1\n")
    line = b"<LineString><coordinates>15,47,9 16,47 15,48 15,47</coordinates></LineString>"
    save(
        "shapes.kml",
        b"<kml><NetworkLink/><Placemark><MultiGeometry><Point/>%s</MultiGeometry></Placemark></kml>" % line,
    )


def contents(command):
    paths = (path for word in command.split() for path in [Path(word), *Path(word).glob("*")])
    return [path.read_bytes().replace(b"\0", b"") for path in paths if path.is_file()]


def without_code(shown):
    """Commands to type, a `[code]`, and the names of routes stay as they are in every language."""
    return re.sub(r"`[^`\n]*`|\[[\w-]+\]|\w+( > \w+)+", "", shown)


@pytest.mark.parametrize("command", COMMANDS)
def test_no_english_is_left(cli, command):
    data = [command, *contents(command), "Vitosha"]  # which --transliterate makes of a Cyrillic name
    with addressing(pseudo_audience()):
        result = cli(*command.split())
    assert not (result.out + result.err).isascii()
    assert english_in(without_code(result.out + result.err), *data) == []


@pytest.mark.parametrize("command", ["", *NAMES.split()])
def test_the_help(cli, command):
    with addressing(pseudo_audience()):
        result = cli(*command.split(), "--help")
    assert english_in(result.out, VALUES_OF_OPTIONS, NAMES) == []


@pytest.mark.parametrize("name", ["transmitters.csv", "stations.csv", "cells.csv"])
def test_a_draft_has_other_comments_and_the_same_entries(cli, name):
    english = cli("map", name, "--type", "GS1")
    with addressing(pseudo_audience()):
        other = cli("map", name, "--type", "GS1")
    assert re.findall("(?m)^[^#\n].*", other.out) == re.findall("(?m)^[^#\n].*", english.out)
    comments = [
        line for line in other.out.splitlines() if line.startswith("#") and not re.match(r"# (\w+ = |\[)", line)
    ]
    assert english_in(without_code("\n".join([*comments, other.err])), name, *contents(name)) == []


def test_the_comments_of_a_template(cli):
    with addressing(pseudo_audience()):
        cli("template", "GT1", "-o", "out.xlsx")
    with zipfile.ZipFile("out.xlsx") as workbook:
        comments = workbook.read("xl/comments1.xml").decode()
    assert len(comments) > 1000
    assert english_in(re.sub("<[^>]*>", " ", comments)) == []


@pytest.mark.parametrize("language", TRANSLATED)
@pytest.mark.parametrize("command", [command for command in COMMANDS if not command.startswith(("report", "explain"))])
def test_a_real_language_changes_the_words_and_no_status_or_file(cli, command, language, monkeypatch):
    def run_in(language):
        shutil.copytree(inputs, inputs.with_name(f"{inputs.name}-{language}"))
        monkeypatch.chdir(inputs.with_name(f"{inputs.name}-{language}"))
        return cli("--language", language, *command.split()), tree(".")

    inputs = Path.cwd()
    (english, english_files), (other, other_files) = run_in("en"), run_in(language)
    assert (other.status, other_files) == (english.status, english_files)
    assert other.out + other.err != english.out + english.err


def test_what_is_written_for_programs_stays_the_same(cli):
    commands = [["schema", "ge06-1.1.xsd"], ["schema", "ge06.schema.json"], ["convert", "mistakes.txt"]]
    english = [cli(*command).data for command in commands]
    with addressing(pseudo_audience()):
        assert [cli(*command).data for command in commands] == english


def test_english_would_be_found(cli):
    assert {"missing", "help", "errors"} <= set(english_in(cli("validate", "mistakes.txt").out))
