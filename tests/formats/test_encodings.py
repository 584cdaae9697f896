"""No letter is guessed at in silence."""

import pytest

import converter
from converter import EnoticeError
from converter.model.messages import Audience, addressing
from tests.support import faults, sample, to

XML, JSON = (to(name, sample("GT1"), plain=True).decode() for name in ("xml", "json"))


def name_in(source, **options):
    return converter.read(source, on_finding=lambda _: None, **options).notices[0]["t_site_name"]


@pytest.mark.parametrize("file", [XML, XML.replace("UTF-8", "ISO-8859-1"), XML.partition("\n")[2], JSON], ids=range(4))
@pytest.mark.parametrize("name", ["SCHÖNKOGEL", "Łódź", "Витоша"])
def test_a_stray_byte_in_utf_8_is_refused_with_its_line(file, name):
    line = file[: file.index("Made-up")].count("\n") + 1
    with pytest.raises(EnoticeError, match=f":{line}: byte 0xE9 is not valid UTF-8"):
        converter.read(file.replace("SCHÖNKOGEL", name).encode().replace(b"Made-up", b"caf\xe9"))


def test_a_stray_byte_in_utf_8_text_is_an_error_and_the_bytes_survive():
    mixed = sample("GT1").decode("latin-1").encode().replace(b"Made-up", b"caf\xe9")
    assert "error suspect-encoding None" in faults(mixed)
    assert [each.help for each in converter.validate(mixed) if "--plain" in each.help] == []
    assert converter.verify(mixed).passed


@pytest.mark.parametrize(
    ("declared", "codec", "name"),
    [
        ("windows-874", "cp874", "กา"),
        ("x-mac-roman", "mac-roman", "Höhe"),
        ("IBM00858", "cp858", "Höhe"),
        ("Latin-9", "iso8859-15", "Šumava"),
        ("Windows-31J", "cp932", "東京"),
    ],
)
def test_a_declared_encoding_is_followed(declared, codec, name):
    assert name_in(XML.replace("UTF-8", declared).replace("SCHÖNKOGEL", name).encode(codec)) == name


@pytest.mark.parametrize(("declared", "codec"), [("klingon", "latin-1"), ("UTF-7", "utf-7")])
def test_a_declared_encoding_that_cannot_be_followed_is_refused(declared, codec):
    with pytest.raises(EnoticeError, match=declared):
        converter.read(XML.replace("UTF-8", declared).encode(codec))


def test_the_page_is_pointed_to_its_box_and_not_to_an_option():
    with pytest.raises(EnoticeError, match="name it with --encoding") as refusal:
        converter.read(XML.replace("UTF-8", "klingon").encode("latin-1"))
    with addressing(Audience(is_on_page=True)):
        assert str(*refusal.value.lines).endswith('"klingon"; choose it in the Encoding box')


@pytest.mark.parametrize(
    ("file", "said"),
    [
        (XML.encode("latin-1"), ("error", "encoding")),
        (XML.replace("UTF-8", "windows-1250").encode(), ("warning", "encoding")),
        (JSON.encode("latin-1"), ("note", "suspect-encoding")),
    ],
    ids=["false UTF-8", "false code page", "undeclared"],
)
def test_a_guess_is_said(file, said):
    assert name_in(file) == "SCHÖNKOGEL"
    assert [(each.severity, each.code) for each in converter.validate(file)] == [said]


@pytest.mark.parametrize("data", [sample("GT1"), XML.encode(), JSON.encode()], ids=["text", "xml", "json"])
def test_what_powershell_redirected_is_pointed_to_the_option_o(data):
    finding, *others = converter.validate(data.decode("cp850").encode("utf-16"))
    assert all('"SCHÖNKOGEL"' in each.help for each in others)
    assert (finding.severity, "PowerShell's >" in finding.message, "-o instead" in str(finding)) == (
        "error",
        True,
        True,
    )
