"""Input that is past a limit or is no notice file: status 2, one sentence, and no output."""

import io
import sys
import zipfile
from pathlib import Path

import pytest

import converter
from converter import EnoticeError, Section
from converter.model.errors import NotANoticeFile
from tests.support import document, enotice, sample, save, text, to

MB = 1 << 20


def xml(inside):
    return f"<ENOTICE><HEAD/><NOTICE>{inside}</NOTICE><TAIL/></ENOTICE>".encode()


def json(inside):
    return f'{{"enotice": 1, "head": {{}}, "notices": [{{{inside}}}]}}'.encode()


def archive(**parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return out.getvalue()


def nested(name, depth):
    """A notice with so many levels, itself included."""
    return {
        "text": lambda: text(*["<A>"] * (depth - 1), *["</A>"] * (depth - 1)),
        "xml": lambda: xml("<A>" * (depth - 1) + "</A>" * (depth - 1)),
        "json": lambda: json('"A": {' * (depth - 1) + "}" * (depth - 1)),
    }[name]()


ENTITIES = '<!DOCTYPE ENOTICE [<!ENTITY a "aa"><!ENTITY b SYSTEM "secret.txt">]>' + xml("<t_x>&a;&b;</t_x>").decode()
REFUSED = {
    "long line": (lambda: text("t_remarks = " + "x" * MB), "limit of 1 MB"),
    "endless line": (lambda: b"<HEAD>\r\nt_a = " + b"x" * 40 * MB, "limit of 1 MB"),
    "only a line": (lambda: b"x" * 3 * MB, "limit of 1 MB"),
    "long xml value": (lambda: xml(f"<t_x>{'x' * (MB + 1)}</t_x>"), "limit of 1 MB"),
    "endless xml value": (lambda: xml(f"<t_x>{'x' * 40 * MB}</t_x>"), "limit of 1 MB"),
    "long xml name": (lambda: xml(f"<t_{'x' * 2 * MB}/>"), "limit of 1 MB"),
    "long json value": (lambda: json(f'"t_x": "{"x" * (MB + 1)}"'), "limit of 1 MB"),
    "endless json value": (lambda: json(f'"t_x": "{"x" * 40 * MB}"'), "limit of 1 MB"),
    "large notice": (lambda: text(*["a=1"] * 4 * MB), "limit of 16 MB"),
    "large xml notice": (lambda: xml("<a/> " * 4 * MB), "limit of 16 MB"),
    "large json notice": (lambda: json(f'"t_x": [{"[]," * 7 * MB} 1]'), "limit of 16 MB"),
    **{f"deep {name}": (lambda name=name: nested(name, 33), "limit of 32") for name in ("text", "xml", "json")},
    **{
        f"very deep {name}": (lambda name=name: nested(name, 200_000), "limit of 32")
        for name in ("text", "xml", "json")
    },
    "large workbook": (lambda: archive(**{"xl/a": b" " * 129 * MB}), "limit of 128 MB"),
    "empty": (lambda: b"", "empty"),
    "blank": (lambda: b"\xef\xbb\xbf \r\n", "empty"),
    "cut text": (lambda: sample("GT1")[:700], "cut off"),
    "cut xml": (lambda: to("xml", sample("GT1"))[:700], "cut off"),
    "cut json": (lambda: to("json", sample("GT1"))[:700], "cut off"),
    "cut workbook": (lambda: to("xlsx", sample("GT1"))[:700], "cut off"),
    "pdf": (lambda: b"%PDF-1.7\n<HEAD>\n", "PDF"),
    "docx": (lambda: archive(**{"word/document.xml": "<a/>"}), "Word"),
    "doc": (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Word"),
    "binary": (lambda: bytes(range(256)), "not a notice file"),
    "other xml": (lambda: b'<?xml version="1.0"?><svg/>', "root is <svg>"),
    "html": (lambda: b"<html>\n<head>\n</head>\n</html>\n", "root is <html>"),
    "other json": (lambda: b'{"name": "x"}', "not a notice file"),
    "json array": (lambda: b"[1, 2]", "not a notice file"),
    "later json": (lambda: b'{"enotice": 2, "notices": []}', "reads version 1"),
    "doctype": (ENTITIES.encode, "DOCTYPE"),
    "doctype in utf-16": (lambda: f"<!-- a -->{ENTITIES}".encode("utf-16"), "DOCTYPE"),
    "doctype in a workbook": (lambda: archive(**{"xl/workbook.xml": ENTITIES}), "DOCTYPE"),
    "undefined entity": (lambda: xml("<t_x>&a;</t_x>"), "not well-formed"),
    "duplicate member": (lambda: json('"t_x": 1, "t_x": 2'), "twice"),
    "half a character": (lambda: json(r'"t_x": "\ud800"'), "surrogate"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(name, tmp_path):
    def capped():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    make, said = REFUSED[name]
    save(tmp_path / "input", make())
    result = enotice(
        "convert", "input", "-o", "output", cwd=tmp_path, preexec_fn=capped if sys.platform == "linux" else None
    )
    (message,) = result.stderr.decode().splitlines()
    assert (result.returncode, message.startswith("error: input"), said in message) == (2, True, True), message
    assert [path.name for path in Path(tmp_path).iterdir()] == ["input"]


@pytest.mark.parametrize("name", ["pdf", "docx", "doc", "binary", "empty", "cut workbook"])
def test_a_file_of_another_kind_has_a_refusal_of_its_own(name):
    with pytest.raises(EnoticeError) as refusal:
        converter.read(REFUSED[name][0]())
    assert isinstance(refusal.value, NotANoticeFile) == (name not in ("empty", "cut workbook"))


@pytest.mark.parametrize("name", ["text", "xml", "json"])
def test_just_within_the_limits(name):
    assert converter.verify(nested(name, 32)).passed
    assert converter.verify(to(name, text("t_remarks = " + "x" * (MB - 12)))).passed


@pytest.mark.parametrize("name", ["text", "xml", "json"])
def test_nothing_is_written_that_could_not_be_read(name):
    with pytest.raises(EnoticeError, match="limit of 16 MB"):
        to(name, document(Section.of("NOTICE", t_remarks=["x" * (MB - 100)] * 17)))
