"""Converting and auditing many files, in a real browser."""

import json
import zipfile
from pathlib import Path

import pytest

from tests.support import sample, save, to, tree

ARCHIVE = {
    "a.txt": sample("GT1"),
    "2026/Ärger & more.txt": sample("GS1").decode("latin-1").encode("utf-16"),
    "2026/deep/mistakes.txt": sample("mistakes"),
}


def make_tree(folder, files):
    for name, data in files.items():
        save(f"{folder}/{name}", data)
    return folder


def finished_rows(tab):
    tab.page.wait_for_selector("#download-all:enabled")
    tab.settle()
    return {row.split("\t")[0].strip(): " ".join(row.split()) for row in tab.texts("#batch-files tbody tr")}


@pytest.mark.parametrize(("button", "to_format"), [("XML", "xml"), ("JSON", "json"), ("Text", "text")])
def test_a_folder_becomes_the_zip_that_the_commands_would_give(tab, cli, button, to_format):
    tab.open(make_tree("archive", ARCHIVE), button="Choose a folder…")
    tab.press(button)
    assert finished_rows(tab)["archive/2026/deep/mistakes.txt"].endswith("3 8 errors, 1 warning passed")
    out = f"archive-{to_format}"
    with zipfile.ZipFile(tab.fetch("Download all")) as archive:
        archive.extractall(out)
    assert cli("verify", "archive", "--against", out).status == 0
    record = json.loads(Path(out, "verify-against.log").read_bytes())
    Path(out, "verify-against.log").unlink()
    cli("convert", "archive", "-o", "expected", "--to", to_format)
    assert tree(out) == tree("expected")
    assert record == json.loads(cli("verify", "archive", "--against", out, "--format", "json").out.replace("\\\\", "/"))


def test_a_bad_file_stops_no_other_and_any_file_opens(tab):
    others = {"cut.txt": sample("GT1")[:900], "scan.tif": b"II*\0", "a.json": to("json", sample("GS1"))}
    tab.drop(make_tree("archive", ARCHIVE | others))
    rows = finished_rows(tab)
    assert "NOT CONVERTED archive/cut.txt:" in rows["archive/cut.txt"].replace("\\", "/")
    assert "skipped no notice file" in rows["archive/scan.tif"]
    assert "archive-xml/a.json.xml" in rows["archive/a.json"]
    assert tab.texts("#batch-state .verdict.error b") == ["✕ Round trips: 4 passed, 1 skipped, 1 not converted."]
    tab.assert_accessible()
    tab.press("archive/2026/deep/mistakes.txt")
    tab.press("Write 43.0")
    tab.page.go_back()
    assert "mistakes.txt" in tab.page.wait_for_selector("#batch-edited").inner_text()
    tab.press("archive/cut.txt")
    assert tab.page.is_visible("#excerpt")


def test_two_trees_are_audited_against_each_other(tab, cli):
    make_tree("sent", ARCHIVE)
    cli("convert", "sent", "-o", "xml")
    Path("xml/2026/deep/mistakes.xml").unlink()
    save("xml/a.xml", to("xml", sample("GT1")).replace(b">514<", b">522<"))
    tab.drop("sent", "xml")
    tab.press("Audit sent against its conversion xml")
    together = finished_rows(tab)
    assert 'FAILED "t_freq_assgn = 514' in together["sent/a.txt"]
    assert together["sent/2026/deep/mistakes.txt"].endswith("MISSING")
    tab.drop("sent")
    tab.drop("xml", onto="#batch-audit")
    assert finished_rows(tab) == together
    verdicts = [each["verdict"] for each in json.loads(tab.fetch("Download the record").read_bytes())]
    assert sorted(verdicts) == ["failed", "missing", "passed"]


def test_two_thousand_files_in_spawned_workers(tab):
    tab.drop(make_tree("many", {f"{number // 250}/{number}.txt": sample("GS2") for number in range(2000)}))
    tab.page.wait_for_selector("#download-all:enabled", timeout=300_000)
    assert "2,000 passed" in tab.page.inner_text("#batch-state")
    assert tab.page.locator("#batch-files tbody tr").count() == 2000
    with zipfile.ZipFile(tab.fetch("Download all")) as archive:
        assert len(archive.namelist()) == 2001


def test_a_file_that_the_browser_cannot_read_is_named_and_stops_no_other(tab):
    tab.page.evaluate("addEventListener('change', (event) => event.stopPropagation(), { capture: true, once: true })")
    tab.page.set_input_files("#picker", [save(name, sample("GT1")) for name in ("a.txt", "gone.txt", "b.txt")])
    tab.page.evaluate("[...document.querySelector('#picker').files].map((file) => file.size)")
    Path("gone.txt").unlink()
    tab.page.dispatch_event("#picker", "change")
    rows = finished_rows(tab)
    assert ("the browser cannot read it" in rows["gone.txt"], rows["a.txt"][-6:]) == (True, "passed")


def test_a_folder_that_is_audited_against_itself_is_not_green(tab):
    tab.drop(make_tree("sent", ARCHIVE))
    tab.drop("sent", onto="#batch-audit")
    finished_rows(tab)
    assert "a copy and no conversion" in tab.page.inner_text("#batch-state .verdict.warning")


def test_an_edit_of_a_converted_file_is_said_not_to_be_in_the_zip(tab):
    tab.drop(make_tree("archive", ARCHIVE))
    finished_rows(tab)
    tab.press("archive-xml/2026/deep/mistakes.xml")
    tab.press("Write AUT")
    tab.page.go_back()
    assert "mistakes.xml" in tab.page.wait_for_selector("#batch-edited").inner_text()


def test_a_map_of_a_batch_cannot_join_a_file_that_was_not_dropped(tab):
    secret = Path(save("secret.csv", b"Id,Site\n1,SECRET\n")).resolve().as_posix()
    joining = f'[[join]]\nfile = "{secret}"\non = "Id"\n[columns]\nt_site_name = "Site"'
    tab.drop(
        make_tree("lists", dict.fromkeys(["a.csv", "b.csv"], b"Id,MHz\n1,514\n")), save("m.toml", joining.encode())
    )
    assert "NOT CONVERTED lists/a.csv: the map joins the file" in finished_rows(tab)["lists/a.csv"].replace("\\", "/")
