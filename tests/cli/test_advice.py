"""A command in a finding's advice works as typed, and `convert` tells what it fixed."""

import json
import re
import shlex
from pathlib import Path

import pytest

import converter
from tests.support import faults, sample, save, to

GT1 = sample("GT1")
POLISH = GT1.replace(b"SCH\xd6NKOGEL", "Łódź".encode("cp1250"))


@pytest.mark.parametrize("name", ["a.txt", "plan 2027.itu"])
@pytest.mark.parametrize(
    ("data", "options", "site"),
    [
        (GT1.decode("latin-1").encode(), [], "SCHÖNKOGEL"),
        (GT1.replace(b"43.0", b"43,0"), [], "SCHÖNKOGEL"),
        (b"banner\r\n" + GT1.replace(b"t_ctry", b"T_CTRY"), [], "SCHÖNKOGEL"),
        (to("xml", GT1).replace(b"43.0", b"43,0"), [], "SCHÖNKOGEL"),
        (POLISH, ["--encoding", "cp1250"], "Lódz"),
    ],
    ids=["utf-8", "comma", "layout", "xml", "code page"],
)
def test_advice_works_as_typed(cli, name, data, options, site):
    findings = json.loads(cli("validate", save(name, data), *options, "--format", "json").out)
    (command,) = {re.search("`enotice (.*?)`", each["message"])[1] for each in findings}
    result = cli(*shlex.split(command))
    (clean,) = Path().glob("*-clean.*")
    assert (result.status, result.data, faults(clean)) == (0, b"", [])
    assert converter.read(clean).notices[0]["t_site_name"] == site
    assert "no errors left" in result.err
    assert "--plain" not in result.err


def test_convert_counts_only_the_errors_that_are_left(cli):
    save("a.txt", GT1.replace(b"43.0", b"43,0").replace(b"= 514", b"= 515").replace(b"notices = 1", b"notices = 2"))
    result = cli("convert", "a.txt", "--plain", "-o", "b.txt")
    assert (result.status, faults("b.txt")) == (0, ["error off-raster t_freq_assgn"])
    assert "2 faults fixed, 1 error left" in result.err
    assert "3 errors: converted" in cli("convert", "a.txt", "-o", "b.xml").err


def test_strict_still_refuses_what_plain_would_fix(cli):
    result = cli("convert", save("a.txt", GT1.replace(b"43.0", b"43,0")), "--plain", "--strict")
    assert (result.status, result.data, "1 fault would be fixed" in result.err) == (1, b"", True)
