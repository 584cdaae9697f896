"""Inputs on which fuzz/harness.py once failed."""

from itertools import permutations

import pytest

import converter
from converter import EnoticeError
from tests.support import text, to


def test_text_whose_only_tag_shares_its_line_is_no_notice_file():
    with pytest.raises(EnoticeError, match="not a notice file"):
        converter.read(b"\x01\x00\x00\x00<HEAD>\r\n<H")


@pytest.mark.parametrize("encoding", ["utf-32-be", "utf-32-le"])
def test_a_recorded_encoding_without_a_mark_can_be_read_back(encoding):
    written = to(
        "text", to("xml", text()).replace(b'"version": 1', b'"version": 1, "encoding": "%s"' % encoding.encode())
    )
    assert written == text().decode().encode(encoding)
    assert converter.diff(written, text()) == []


@pytest.mark.parametrize("second", [b"t_char_set=ISO-885,-1", b"t_char_set = \xe9"])
def test_each_t_char_set_keeps_its_own_value(second):
    for file in (
        text().replace(b"</HEAD>", second + b"\r\n</HEAD>"),
        text().replace(b"t_char_set = ISO-8859-1", second),
    ):
        assert converter.verify(file).passed


def test_a_heads_record_cannot_declare_another_encoding():
    file = text("t_site_name = É").replace(b"t_char_set = ISO-8859-1\r\n", b"")
    assert to("text", to("xml", file).replace(b"<HEAD>", b'<HEAD><?enotice {"char_sets": [[0, "cp1251"]]}?>')) == file


def test_an_attribute_with_an_undeclared_prefix():
    with pytest.raises(EnoticeError, match="not well-formed"):
        converter.read(to("xml", text()).replace(b"<t_adm>", b'<t_adm xmrns:x="1">'), on_finding=str)


@pytest.mark.parametrize("key", ["exact", "index", "version", "char_sets"])
def test_a_key_that_is_named_like_a_member_of_a_record(key):
    assert converter.verify(text("stray", f"{key} = 1")).passed


@pytest.mark.parametrize(
    "lines", list(permutations([b"t_char_set = ISO-8859-1\r\n", b"<A>\r\n</A>\r\n", b"t_adm = F\r\n"]))
)
def test_t_char_set_keeps_its_place_beside_a_section_in_head(lines):
    assert converter.verify(b"<HEAD>\r\n" + b"".join(lines) + b"</HEAD>\r\n").passed
