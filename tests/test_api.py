import ast
import datetime
import re
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import converter
from converter import Section
from tests.support import ROOT, SAMPLES, changed_lines, faults, sample, to


def test_the_readme_example(tmp_path, monkeypatch):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    exec(example, {})
    assert [(each.change, each.key, each.new) for each in converter.diff("samples/GT1.txt", "changed.xml")] == [
        ("changed", "t_erp_h_dbw", "41.5"),
        ("added", None, None),
    ]
    assert faults("changed.xml") == ["warning mixed-types t_notice_type"]


def test_the_public_names():
    functions = "convert diff from_rows iter_notices read to_dict to_rows validate verify write"
    classes = "Difference Document EnoticeError Finding Route Section Verification"
    assert converter.__all__ == [*classes.split(), "__version__", *functions.split()]
    assert all(getattr(converter, name) for name in converter.__all__)


def test_values_are_given_as_python_has_them():
    section = Section.of(
        "notice", a=True, b=5, c=Decimal("1.50"), d=1e-7, e=datetime.date(2027, 6, 15), T_ADM=["F", "I"]
    )
    assert section.values == ("TRUE", "5", "1.50", "0.0000001", "2027-06-15", "F", "I")
    assert (section.name, section["t_adm"], section.get_all("T_Adm"), section.get("x")) == (
        "NOTICE",
        "F",
        ["F", "I"],
        None,
    )
    with pytest.raises(TypeError):
        section["a"] = None
    with pytest.raises(KeyError):
        section["x"]


def test_an_edit_changes_only_its_lines():
    original = sample("allotment").replace(b" = ", b"=")
    file = converter.read(original)
    file.notices[2].find("ANT_HGT")["t_eff_hgt@azm10"] = 7
    assert changed_lines(original, to("text", file)) == [b"t_eff_hgt@azm010=7\r\n"]
    file.remove(file.notices[3])
    assert (len(file.notices), file.tail["t_num_notices"], faults(file)) == (3, "3", [])


def test_writing_leaves_the_document_as_it_was():
    original = b"banner\r\n" + sample("mistakes")
    file = converter.read(original)
    to("xml", file, plain=True)
    assert to("text", file) == original


def test_notices_stream_before_the_file_has_been_read_to_its_end():
    notices = converter.iter_notices(sample("allotment")[:-400])
    assert next(notices)["t_notice_type"] == "GT2"
    with pytest.raises(converter.EnoticeError, match="cut off"):
        list(notices)


LAYERS = ["version", "model", "spec", "formats", "validation", "schema", "compare", "jobs", "report", "api", "cli"]


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_one_way(layer):
    home = ROOT / "converter" / layer
    for path in home.rglob("*.py") if home.is_dir() else [home.with_suffix(".py")]:
        nodes = ast.walk(ast.parse(Path(path).read_text(encoding="utf-8")))
        modules = [
            node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module.startswith("converter.")
        ]
        assert [module for module in modules if LAYERS.index(module.split(".")[1]) > LAYERS.index(layer)] == [], path
