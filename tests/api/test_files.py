import datetime
import io
import os
import re
import shutil
import subprocess
import sys
import tracemalloc
from decimal import Decimal
from pathlib import Path

import pytest

import converter
from converter import Section
from tests.notices import notice
from tests.support import ROOT, SAMPLES, changed_lines, document, faults, sample, save, to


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


def test_the_readmes_three_jobs(cli):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    shutil.copytree(SAMPLES, "samples")
    commands = re.findall(r"(?m)^enotice ([^#\n]*)", readme.partition("With your own files")[0])
    assert [cli(*command.split()).status for command in commands] == [0, 0, 0, 0]
    assert Path("GT1-again.txt").read_bytes() == sample("GT1")


def test_the_public_names():
    functions = "changes contours convert diff from_rows iter_notices language read replay to_dict to_rows"
    functions += " validate verify write"
    classes = "Contours Difference Document EnoticeError Finding Replay Route Section Step Submission Verification"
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


def test_the_manuals_examples_run_and_pass_mypy(tmp_path, monkeypatch):
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    examples = [each for page in pages for each in re.findall(r"(?s)```python\n(.*?)```", page.read_text("utf-8"))]
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    for example in examples:
        exec(example, {})
    files = [save(f"example_{number}.py", example.encode()) for number, example in enumerate(examples)]
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    options = ["--strict", "--follow-imports=silent", "--disable-error-code=import-untyped"]
    # In this process, mypy would raise the recursion limit for all later tests, beyond what Windows' stack holds.
    checked = subprocess.run([sys.executable, "-m", "mypy", *options, *files], capture_output=True, check=False)
    assert (len(files) > 3, checked.returncode) == (True, 0), checked.stdout


def test_writing_from_an_iterable_holds_few_notices_at_a_time():
    def stations():
        for number in range(3000):
            yield notice("GT2/4", f"t_adm_ref_id=N{number} t_remarks={number:x>5000}")

    tracemalloc.start()
    converter.write(stations(), os.devnull, head=HEAD, to="xml")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000_000  # the remarks alone are 15 MB


def test_an_iterable_is_written_with_its_head_and_count():
    out = io.BytesIO()
    converter.write(converter.iter_notices(sample("allotment")), out, head=converter.read(sample("allotment")).head)
    assert out.getvalue() == sample("allotment")


HEAD = Section.of("HEAD", t_adm="AUT")


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: converter.read(None), "source must be a path"),
        (lambda: converter.read(io.StringIO()), 'opened with "rb"'),
        (lambda: converter.iter_notices(5), "source must be"),
        (lambda: converter.read(b"", encoding=5), "encoding must be"),
        (lambda: converter.read(b"", map_file={}), "map_file must be"),
        (lambda: converter.read(b"", on_finding=[]), "on_finding must be"),
        (lambda: converter.convert(document(), io.BytesIO()), "not Document"),
        (lambda: converter.write(document(), io.StringIO()), 'opened with "wb"'),
        (lambda: converter.write("a.txt", document()), "document must be"),
        (lambda: converter.write([], io.BytesIO()), "needs a HEAD"),
        (lambda: converter.write([{}], io.BytesIO(), head=HEAD), "must be a Section, not dict"),
        (lambda: converter.write([HEAD], io.BytesIO(), head=HEAD), "named NOTICE"),
        (lambda: converter.validate(["a.txt"]), "each source must be"),
        (lambda: converter.diff(document(), HEAD), "new must be"),
        (lambda: converter.verify(b"x", against=1), "against must be"),
        (lambda: converter.from_rows({"t_adm": "F"}), "rows must be"),
        (lambda: converter.to_dict({}), "section must be"),
        (lambda: converter.Document.of({}), "head must be"),
        (lambda: document().add({}), "notice must be"),
        (lambda: Section.of("NOTICE", {"t_adm": "F"}), "sub-section must be"),
        (lambda: HEAD.get(5), "key must be"),
    ],
)
def test_a_wrong_argument_is_named(call, said):
    with pytest.raises(TypeError, match=said):
        call()
