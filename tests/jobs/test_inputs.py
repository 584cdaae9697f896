"""Folders and patterns as they are: every file is read, fails or is named."""

import json
import os
import zipfile
from pathlib import Path
from unittest import mock

import pytest

import converter
from tests.support import link, sample, save, to, tree

GT1, GS1 = sample("GT1"), sample("GS1")


def test_a_linked_folder_is_followed_once(cli):
    save("in/real/a.txt", GT1), save("elsewhere/b.txt", GS1)
    for name, target in {"alias": "real", "more": "../elsewhere", "real/loop": "..", "up": "..", "gone": "x"}.items():
        link(f"in/{name}", target)
    for given in ("in", "in/**/*.txt"):
        result = cli("convert", given, "-o", "out")
        assert (result.status, tree("out").keys()) == (0, {"real/a.xml", "more/b.xml"})
        assert [name for name in ("alias", "loop", "up") if name not in result.err] == []
    assert "leads nowhere" in cli("validate", "in").out


@pytest.mark.parametrize("command", ["validate --format json", "verify --format json", "merge", "report"])
def test_skipped_files_are_named_on_standard_error(cli, command):
    save("in/a.txt", GT1), save("in/notes.md", b"x"), save("in/.old/b.txt", GS1), save("in/~$a.txt", b"x")
    with zipfile.ZipFile("in/2006.zip", "w") as archive:
        archive.writestr("c.txt", b"\r\n" + GS1)
    result = cli(*command.split(), "in")
    skipped = [Path(line).name for line in result.err.splitlines() if "skipped" in line]
    assert (result.status, sorted(skipped)) == (
        0,
        [
            ".old: skipped: hidden",
            "2006.zip: skipped: a zip archive; unpack it first",
            "notes.md: skipped: no notice file",
        ],
    )
    assert not command.startswith("verify") or len(json.loads(result.out)) == 1
    assert "a zip archive" in cli(*command.split(), "in/2006.zip").err


@pytest.mark.parametrize("command", ["convert in -o out", "convert in/*/*.txt -o out", "validate in", "verify in"])
def test_an_unreadable_folder_fails_alone(cli, command):
    save("in/locked/a.txt", GT1), save("in/open/b.txt", GS1)
    scandir = os.scandir

    def refusing(path):
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    with mock.patch("os.scandir", refusing):
        result = cli(*command.split())
    assert (result.status, "locked: cannot be read: Permission denied" in result.err) == (2, True)
    assert "2 files: 1 " in result.out + result.err


def test_two_names_that_clash_fail_alone(cli):
    save("in/a.txt", GT1), save("in/A.txt", GS1), save("in/b.txt", GS1)
    if len(tree("in")) < 3:
        pytest.skip("this file system does not tell letter case")
    result = cli("convert", "in", "-o", "out")
    assert (result.status, tree("out").keys(), "rename one" in result.err) == (2, {"b.xml"}, True)


def test_brackets_in_a_folders_name_mean_that_folder(cli):
    save("plan [2027]/a.txt", GT1), save("plan 2/b.txt", GS1)
    assert cli("merge", "plan [2027]/*.txt").data == GT1
    assert cli("merge", "plan [2]/*.txt").data == GS1


def test_a_pattern_passes_over_lock_files_and_the_output_folder(cli):
    save("a.txt", GT1), save("~$a.txt", b"lock")
    for _ in range(2):
        assert cli("convert", "**/*.txt", "-o", "out", "--to", "text").status == 0
    assert tree("out").keys() == {"a.txt"}


@pytest.mark.parametrize("options", ["", "--to xml", "--to json", "--to xlsx", "--to geojson", "--plain"])
def test_a_second_conversion_in_place_is_up_to_date(cli, options):
    save("d/a.txt", b"banner\r\n" + GT1), save("d/sub/b.txt", GS1)
    assert cli("convert", "d", "-o", "d", *options.split()).status == 0
    before = tree("d")
    again = cli("convert", "d", "-o", "d", *options.split())
    assert (again.status, again.err.splitlines()[-1], tree("d")) == (0, "2 files: 2 up to date", before)


def test_the_text_made_from_another_programs_xml_is_up_to_date_too(cli):
    save("d/a.xml", to("xml", GT1, plain=True).replace(b"  ", b"\t"))
    for _ in range(2):
        assert cli("convert", "d", "-o", "d").status == 0
    assert tree("d").keys() == {"a.xml", "a.txt"}


@pytest.mark.parametrize("edited", ["a.txt", "a.xml"])
@pytest.mark.parametrize("options", ["", "--force", "--to xml"])
def test_a_file_that_was_edited_since_is_never_written_over(cli, edited, options):
    save("d/a.txt", GT1)
    cli("convert", "d", "-o", "d")
    save(f"d/{edited}", Path("d", edited).read_bytes().replace(b"514", b"522")), save("d/new.txt", GS1)
    before = tree("d")
    result = cli("convert", "d", "-o", "d", *options.split())
    assert (result.status, "edited" in result.err) == (2, True)
    assert tree("d") == before | {"new.xml": to("xml", GS1)}


LETTER = b"; a line of the covering letter\r\n"
UNDER_OTHER_NAMES = {
    "long preamble": lambda: LETTER * 200 + GS1,
    "UTF-16": lambda: (LETTER * 200 + GS1).decode("latin-1").encode("utf-16"),
    "UTF-32": lambda: (LETTER * 200 + GS1).decode("latin-1").encode("utf-32"),
    "CR and small letters": lambda: (LETTER * 200 + GS1).replace(b"\n", b"").replace(b"NOTICE>", b"notice>"),
    "JSON in any order": lambda: json.dumps(dict(reversed(json.loads(to("json", GS1)).items()))).encode(),
    "bare list": lambda: json.dumps(converter.to_rows(GS1)).encode(),
    "workbook": lambda: to("xlsx", GS1),
    "CSV": lambda: to("csv", GS1),
}


@pytest.mark.parametrize("kind", UNDER_OTHER_NAMES)
def test_notices_under_any_name_are_converted_and_audited(cli, kind):
    save("in/a.txt", GT1), save("in/2009.ntc", UNDER_OTHER_NAMES[kind]())
    assert cli("convert", "in", "-o", "out", "--to", "xml").status == 0
    assert converter.read("out/2009.xml").notices[0]["t_adm_ref_id"] == "AUT-DAB-001"
    assert cli("verify", "in", "--against", "out").out.splitlines()[-1] == "2 passed"
    Path("out/2009.xml").unlink()
    assert cli("verify", "in", "--against", "out").status == 1


@pytest.mark.parametrize(
    "content",
    [GS1.replace(b"\r\n", b" "), b"> " + GS1.replace(b"\n", b"\n> "), b"Dear Sir,\r\n" + to("xml", GS1, plain=True)],
    ids=["on one line", "quoted in a mail", "XML below a letter"],
)
def test_notices_that_cannot_be_read_fail_their_folder(cli, content):
    save("in/a.txt", GT1), save("in/2009.ntc", content)
    assert cli("validate", "in").status in (1, 2)


def test_a_preamble_past_the_limit_fails_with_its_cause(cli):
    save("in/2009.ntc", LETTER * 70_000 + GS1)
    result = cli("convert", "in", "-o", "out")
    assert (result.status, "2009.ntc: the text above its first section is longer" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("notes.md", b"Each <NOTICE> has t_notice_type = GT1.", "it names t_notice_type, but"),
        ("map.toml", b'[constants]\nt_notice_type = "GT1"\n', "it names t_notice_type, but"),
        ("a.geojson", to("geojson", GT1), "it names t_notice_type, but"),
        ("list.csv", b"Site,MHz\nNord,514\n", "a list whose header names no keys; it needs --map"),
        (".2009.ntc", GS1, "hidden"),
        ("~$2009.ntc", GS1, "a lock file"),
    ],
    ids=range(6),
)
def test_a_file_that_is_passed_over_is_named_with_the_true_reason(cli, name, content, reason):
    save("in/a.txt", GT1), save(f"in/{name}", content), save("in/.settings", b"colour = blue")
    result = cli("validate", "in", "--format", "json")
    assert (result.status, f"{name}: skipped: {reason}" in result.err, ".settings" in result.err) == (0, True, False)


@pytest.mark.parametrize("start", [b"7z\xbc\xaf\x27\x1c", b"Rar!\x1a\x07", b"\xfd7zXZ\x00"], ids=["7z", "rar", "xz"])
def test_an_archive_of_another_kind_is_named_as_one(cli, start):
    result = cli("validate", save("a.bin", start + bytes(30)))
    assert (result.status, "archive; unpack it first" in result.out + result.err) == (2, True)
