"""Targets that are not just a new file."""

import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import converter
from tests.support import COMMAND, SAMPLES, link, sample, save, to, tree

GT1 = SAMPLES / "GT1.txt"


def refusing_to_replace(name):
    """As Windows does for a file that is open in Excel."""
    replace = Path.replace

    def refusing(path, target):
        if Path(target).name == name:
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    return mock.patch.object(Path, "replace", refusing)


@pytest.mark.parametrize("refused", ["GT2", "GA1", "GT1"])
def test_split_is_all_or_none_when_a_rename_is_refused(cli, refused):
    save("out/allotment-GA1.txt", b"earlier")
    with refusing_to_replace(f"allotment-{refused}.txt"):
        result = cli("split", SAMPLES / "allotment.txt", "--by", "type", "-o", "out")
    assert (result.status, tree("out")) == (2, {"allotment-GA1.txt": b"earlier"})
    assert cli("split", SAMPLES / "allotment.txt", "--by", "type", "-o", "out").status == 0
    assert len(tree("out")) == 3


def test_a_target_that_is_open_in_excel(cli):
    save("a.xlsx", b"earlier")
    with refusing_to_replace("a.xlsx"):
        result = cli("convert", GT1, "-o", "a.xlsx")
    assert (result.status, "open in Excel" in result.err, tree(".")) == (2, True, {"a.xlsx": b"earlier"})


def test_a_read_only_target(cli):
    Path(save("a.xml", b"earlier")).chmod(0o444)
    result = cli("convert", GT1, "-o", "a.xml")
    assert (result.status, "read-only" in result.err, tree(".")) == (2, True, {"a.xml": b"earlier"})


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such names")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_by_name_is_appended_to(tmp_path, name):
    with Path(save(tmp_path / "log", b"earlier\n")).open("ab") as log:
        subprocess.run([*COMMAND, "convert", GT1, "-o", name], stdout=log, check=True)
    assert tree(tmp_path) == {"log": b"earlier\n" + to("xml", GT1)}


@pytest.mark.parametrize(
    "command", [["convert", GT1], ["merge", GT1], ["report", GT1], ["template", "GT1"], ["schema", "ge06.xsd"]]
)
@pytest.mark.parametrize("extension", [".xls", ".ODS", ".pdf"])
def test_a_name_that_promises_another_format_is_refused(cli, command, extension):
    result = cli(*command, "-o", f"a{extension}")
    assert (result.status, extension.lower() in result.err, tree(".")) == (2, True, {})


def test_any_name_will_do_with_to_and_so_will_one_that_promises_nothing(cli):
    assert cli("convert", GT1, "-o", "a.xls", "--to", "csv").status == cli("convert", GT1, "-o", "a.itu").status == 0
    with pytest.raises(converter.EnoticeError, match=r"\.pdf"):
        converter.convert(GT1, "a.pdf")


def test_the_home_folder(cli, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(Path("home").absolute()))
    save("home/a.txt", sample("GT1"))
    assert cli("convert", "~/*.txt", "--output=~/xml").status == 0
    converter.convert("~/a.txt", "~/a.json")
    assert tree(".").keys() == {"home/a.txt", "home/xml/a.xml", "home/a.json"}


@pytest.mark.parametrize(
    "arguments", [["loop"], [GT1, "-o", "loop"], [GT1, "-o", "loop/a.xml"], [GT1, "--to", "xml", "-o", "loop/"]]
)
def test_a_link_loop_is_named(cli, arguments):
    link("loop", "loop")
    result = cli("convert", *arguments)
    assert (result.status, "leads back to itself" in result.err) == (2, True)
