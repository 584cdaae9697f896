"""Each file in files/ must give the meaning and the findings in expected.json, and come back as the same bytes."""

import json
from pathlib import Path

import pytest

import converter
from tests.support import to

FOLDER = Path(__file__).with_name("files")
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
each_file = pytest.mark.parametrize("path", sorted(FOLDER.glob("*.txt")), ids=lambda path: path.stem)


@each_file
def test_meaning(path):
    assert json.loads(to("json", path, plain=True))["notices"] == [EXPECTED[path.stem]["notice"]]


@each_file
def test_findings(path):
    codes = [finding.code for finding in converter.validate(path) if finding.severity != "note"]
    assert codes == EXPECTED[path.stem]["findings"]


@each_file
def test_same_bytes_by_every_route(path):
    as_xml, as_json = to("xml", path), to("json", path)
    for route in (as_xml, as_json, to("json", as_xml), to("xml", as_json)):
        assert to("text", route) == path.read_bytes()
