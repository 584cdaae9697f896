"""Many files at once, and that no failure harms a file."""

import errno
import hashlib
import json
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from unittest import mock

import pytest

from tests.support import COMMAND, enotice, sample, save, to, tree


def many_notices(count):
    one = sample("GT1")
    start, end = one.index(b"<NOTICE>"), one.index(b"<TAIL>")
    return one[:start] + one[start:end] * count + one[end:]


@pytest.fixture
def archive(cli):
    files = {"a.txt": sample("GT1"), "2026/a.txt": sample("GS1"), "2026/deep/b.txt": sample("mistakes")}
    for name, data in {**files, "2026/cut.txt": sample("GT1")[:500], "notes.md": b"# <HEAD>"}.items():
        save(f"in/{name}", data)
    return files


def test_a_tree_is_mirrored_and_a_bad_file_stops_nothing(cli, archive):
    status, _, err = cli("convert", "in", "-o", "xml")
    assert status == 2
    assert "cut.txt" in err.splitlines()[0]
    assert "skipped: no notice file" in err
    assert err.splitlines()[-1] == "4 files: 3 converted, 1 failed"
    assert cli("convert", "xml", "-o", "back").status == 0
    assert tree("back") == archive


def test_patterns_are_expanded_by_enotice(cli, archive):
    assert cli("convert", "in/**/[ab].txt", "-o", "out", "--to", "json").status == 0
    assert tree("out").keys() == {"a.json", "2026/a.json", "2026/deep/b.json"}


def test_a_notice_file_with_another_extension_is_found(cli):
    save("in/2006.itu", sample("GT1"))
    cli("convert", "in", "-o", "out")
    assert tree("out").keys() == {"2006.xml"}


def test_two_inputs_never_land_on_one_output(cli):
    save("x/a.txt", sample("GT1")), save("y/a.txt", sample("GS1")), save("y/A.json", to("json", sample("GA1")))
    assert cli("convert", "x/a.txt", "y", "y/a.txt", "-o", "out", "--to", "xml").status == 0
    assert tree("out").keys() == {"x/a.xml", "y/a.txt.xml", "y/A.json.xml"}


def test_the_output_folder_within_the_input_is_not_read(cli):
    save("in/a.txt", sample("GT1"))
    for _ in range(2):
        assert cli("convert", "in", "-o", "in/out").status == 0
    assert tree("in").keys() == {"a.txt", "out/a.xml"}


def test_not_even_force_writes_over_another_input(cli):
    before = {"a.txt": sample("GT1"), "a.xml": to("xml", sample("GS1"))}
    for name, data in before.items():
        save(f"in/{name}", data)
    assert cli("convert", "in", "-o", "in", "--force").status == 2
    assert tree("in") == before


def test_validate_goes_on_past_a_file_that_is_none(cli, archive):
    save("in/empty.txt", b"")
    result = cli("validate", "in", "--format", "json")
    files = {(Path(each["file"]).name, each["code"]) for each in json.loads(result.out)}
    assert result.status == 2
    assert files >= {("empty.txt", "unreadable"), ("cut.txt", "broken-nesting"), ("b.txt", "off-raster")}


def test_verify_gives_the_record_of_a_migration(cli, archive):
    result = cli("verify", "in", "--format", "json")
    record = {Path(entry.pop("file")).name: entry for entry in json.loads(result.out)}
    assert (result.status, record["cut.txt"]["verdict"]) == (2, "unreadable")
    assert record["b.txt"] == {
        "sha256": hashlib.sha256(sample("mistakes")).hexdigest(),
        "notices": 3,
        "routes": [
            {"route": f"text > {name} > text", "verdict": "identical", "line": None, "detail": ""}
            for name in ("xml", "json")
        ],
        "verdict": "passed",
        "error": None,
    }


def test_spawned_workers_give_the_same_results(tmp_path):
    big = many_notices(400)
    for name in "ab":
        save(tmp_path / "in" / f"{name}.txt", big)
    save(tmp_path / "in" / "c.txt", b"")
    assert enotice("convert", "in", "-o", "out", cwd=tmp_path).returncode == 2
    assert tree(tmp_path / "out") == dict.fromkeys(("a.xml", "b.xml"), to("xml", big))
    findings = json.loads(enotice("validate", "out", "--format", "json", cwd=tmp_path).stdout)
    assert sum(each["code"] == "duplicate-identifier" for each in findings) == 799
    assert enotice("verify", "out", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("command", ["convert --to text --plain", "merge --plain", "report"])
def test_writing_over_an_input_needs_force(cli, command):
    tight = sample("GT1").replace(b" = ", b"=")
    arguments = [*command.split(), save("a.txt", tight), "-o", "./a.txt"]
    assert (cli(*arguments).status, tree(".")) == (2, {"a.txt": tight})
    assert cli(*arguments, "--force").status == 0
    assert Path("a.txt").read_bytes() != tight


@pytest.mark.parametrize(
    ("failure", "status", "said"),
    [
        (OSError(errno.ENOSPC, "No space left"), 2, "old.xml: cannot be written: No space left"),
        (KeyboardInterrupt, 130, "interrupted"),
    ],
)
def test_a_full_disk_or_ctrl_c_leaves_the_earlier_file(cli, failure, status, said):
    before = {save("a.txt", sample("GT1")): sample("GT1"), save("old.xml", b"earlier"): b"earlier"}
    with mock.patch("os.fsync", side_effect=failure):
        result = cli("convert", "a.txt", "-o", "old.xml")
    assert (result.status, said in result.err, tree(".")) == (status, True, before)


def test_only_the_new_files_of_a_folder_do_not_wait_for_the_disk(cli):
    def waits(*arguments):
        with mock.patch("os.fsync") as fsync:
            assert cli("convert", *arguments).status == 0
        return fsync.call_count

    save("in/a.txt", sample("GT1")), save("in/b.txt", sample("GT1"))
    assert waits("in/a.txt", "-o", "out/a.xml") == 1
    assert waits("in", "-o", "out") == 1
    assert waits("in", "-o", "out") == 2


def test_a_refusal_leaves_the_earlier_file(cli):
    save("a.xml", to("xml", sample("allotment")).replace(b"REBEN", "Ж".encode())), save("old.txt", b"earlier")
    assert cli("convert", "a.xml", "-o", "old.txt").status == 2
    assert (tree(".").keys(), Path("old.txt").read_bytes()) == ({"a.xml", "old.txt"}, b"earlier")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals to send")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
@pytest.mark.parametrize("files", ["a", "ab"])
def test_a_signal_leaves_the_earlier_file(tmp_path, name, files):
    slow = many_notices(3000).replace(b"<COORD>", b"; a comment\r\n<COORD>")
    for file in files:
        save(tmp_path / "in" / f"{file}.txt", slow)
    save(tmp_path / "out" / "a.xml", b"earlier")
    arguments = [*COMMAND, "convert", "in", "-o", "out"]
    listening = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits SIGINT ignored
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE, preexec_fn=listening) as process:
        while process.poll() is None and not list((tmp_path / "out").glob(".a.xml.*")):
            time.sleep(0.005)
        process.send_signal(getattr(signal, name))
        assert b"Traceback" not in process.communicate()[1]
    assert (tmp_path / "out" / "a.xml").read_bytes() == b"earlier"
    assert name == "SIGKILL" or tree(tmp_path / "out").keys() == {"a.xml"}
