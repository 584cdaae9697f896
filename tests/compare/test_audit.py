"""`verify --against`: a migration that has been done."""

import hashlib
import json
from pathlib import Path

import pytest

import converter
from tests.support import SAMPLES, sample, save, to

SOURCES = {
    "a.txt": sample("GT1"),
    "a.json": to("json", sample("GS1")),
    "2026/b.txt": b"banner\r\n" + sample("mistakes").replace(b" = ", b"="),
    "2026/c.xml": to("xml", sample("GA1"), plain=True),
    "2026/d.xlsx": to("xlsx", sample("allotment")),
}


@pytest.fixture
def archive(cli):
    for name, data in {**SOURCES, "notes.md": b"to do", "~$d.xlsx": b"lock"}.items():
        save(f"in/{name}", data)


def audit(cli, source="in", converted="out"):
    result = cli("verify", source, "--against", converted, "--format", "json")
    record = {Path(each["file"] or each["against"]).as_posix(): each for each in json.loads(result.out)}
    return (
        result.status,
        {name: each["verdict"] for name, each in record.items() if each["verdict"] != "passed"},
        record,
    )


SKIPPED = {"in/notes.md": "skipped", "in/~$d.xlsx": "skipped"}


@pytest.mark.parametrize("to_option", [[], ["--to", "xml"], ["--to", "json"], ["--to", "text"]])
def test_a_converted_tree_passes_and_every_file_is_listed(cli, archive, to_option):
    assert cli("convert", "in", "-o", "out", *to_option).status == 0
    status, others, record = audit(cli)
    assert (status, others, len(record)) == (0, SKIPPED, 7)
    entry = record["in/2026/b.txt"]
    assert list(entry) == ["file", "sha256", "notices", "routes", "verdict", "error", "against", "against_sha256"]
    assert (entry["notices"], entry["against_sha256"]) == (
        3,
        hashlib.sha256(Path(entry["against"]).read_bytes()).hexdigest(),
    )
    assert record["in/notes.md"]["error"] == "no notice file"


@pytest.mark.parametrize(
    ("file", "old", "new", "source"),
    [
        ("a.xml", b">514<", b">515<", "a.txt"),
        ("a.xml", b">43.0<", b">43<", "a.txt"),
        ("a.xml", b"<NOTICE>", b'<NOTICE t_offset="1">', "a.txt"),
        ("a.xml", b"</ENOTICE>", b"", "a.txt"),
        ("2026/b.xml", b"banner", b"", "2026/b.txt"),
        ("a.txt", b"185.360", b"185.361", "a.json"),
        ("2026/d.txt", b"HOCHEGG", b"HOCHEG", "2026/d.xlsx"),
    ],
)
def test_one_edit_fails_just_that_file(cli, archive, file, old, new, source):
    cli("convert", "in", "-o", "out")
    save(f"out/{file}", Path("out", file).read_bytes().replace(old, new, 1))
    assert audit(cli)[:2] == (1, {f"in/{source}": "failed", **SKIPPED})


def test_a_missing_file_fails_and_an_unexpected_one_is_named(cli, archive):
    cli("convert", "in", "-o", "out")
    save("out/more.xml", to("xml", sample("TB5")))
    assert audit(cli)[:2] == (0, {"out/more.xml": "unexpected", **SKIPPED})
    Path("out/2026/b.xml").unlink()
    assert audit(cli)[:2] == (1, {"in/2026/b.txt": "missing", "out/more.xml": "unexpected", **SKIPPED})
    assert "1 missing" in cli("verify", "in", "--against", "out").out


@pytest.mark.parametrize("converted", ["d", "d/xml"])
def test_the_conversion_may_lie_among_its_sources(cli, converted):
    save("d/a.txt", sample("GT1")), save("d/b.txt", sample("GS1"))
    cli("convert", "d", "-o", converted)
    status, others, record = audit(cli, "d", converted)
    assert (status, others, list(record)) == (0, {}, ["d/a.txt", "d/b.txt"])
    Path(converted, "b.xml").unlink()
    assert audit(cli, "d", converted)[:2] == (1, {"d/b.txt": "missing"})


def test_two_files(cli):
    assert cli("verify", SAMPLES / "GT1.txt", "--against", SAMPLES / "GT1.json").status == 0
    assert cli("verify", SAMPLES / "GT1.txt", "--against", "none.xml").status == 1
    assert cli("verify", save("cut.txt", sample("GT1")[:500]), "--against", SAMPLES / "GT1.xml").status == 2
    assert cli("verify", SAMPLES, "--against", SAMPLES / "GT1.xml").status == 2


def test_a_source_fails_for_what_its_conversion_left_out():
    source = to("xml", sample("GT1")).replace(b"<COORD>", b'<COORD t_adm="F">')
    (route,) = converter.verify(source, against=to("text", source)).routes
    assert (route.verdict, '"t_adm"' in route.detail) == ("data-differs", True)


def test_an_encoding_and_a_map_are_those_of_the_source():
    polish = sample("GT1").replace(b"SCH\xd6NKOGEL", "Łódź".encode("cp1250"))
    assert converter.verify(polish, against=to("xml", polish, encoding="cp1250"), encoding="cp1250").passed
    sheet, options = SAMPLES / "stations.csv", {"map_file": SAMPLES / "stations.toml"}
    assert converter.verify(sheet, against=to("text", sheet, **options), **options).passed


@pytest.mark.parametrize("others", [[], ["b.json"]])
def test_a_backup_beside_its_file_is_paired_with_its_own_output(cli, others):
    save("in/b.txt", sample("GT1"))
    save("in/b.txt.bak", sample("GS1"))
    for name in others:
        save(f"in/{name}", to("json", sample("GA1")))
    assert cli("convert", "in", "-o", "out", "--to", "xml").status == 0
    status, not_passed, record = audit(cli)
    assert (status, not_passed, len(record)) == (0, {}, 2 + len(others))
