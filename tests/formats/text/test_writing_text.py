import io

import pytest

import converter
from converter import EnoticeError, Section
from converter.formats.layout.plain import strip_layout
from converter.formats.text.charset import transliterate_section
from converter.model.tree import walk
from tests.support import document, text, to


def named(name, key="t_site_name"):
    notice = Section.of("NOTICE", t_notice_type="T11", t_adm_ref_id="A-1")
    notice[key] = name
    return to("xml", document(notice))


@pytest.mark.parametrize(
    ("name", "letter"),
    [
        ("Łódź", "Ł"),
        ("Plzeň", "ň"),
        ("Muğla", "ğ"),
        ("Αθήνα", "Α"),
        ("Київ", "К"),
        ("مسقط", "م"),
        ("a’b", "’"),
        ("a\x85b", "\x85"),
    ],
)
def test_a_letter_outside_latin_1_is_refused_with_notice_key_and_letter(name, letter):
    with pytest.raises(EnoticeError, match=f'notice 1 \\(A-1\\): t_site_name .* has "{letter}"'):
        to("text", named(name))


@pytest.mark.parametrize(
    ("name", "nearest"), [("Łódź", "Lódz"), ("Muğla Ü", "Mugla Ü"), ("ЖУКИ", "ZHUKI"), ("Cafe\u0301", "Café")]
)
def test_transliterate_keeps_latin_1_and_lists_each_change(name, nearest):
    out = io.BytesIO()
    changes = [each for each in converter.convert(named(name), out, transliterate=True) if each.code == "changed"]
    assert converter.read(out.getvalue()).notices[0]["t_site_name"] == nearest
    assert [(each.notice, each.message) for each in changes] == [(1, f't_site_name "{name}" is written as "{nearest}"')]


@pytest.mark.parametrize("encoding", ["windows-1250", "utf-8", "utf-16", "iso-8859-2"])
def test_output_encoding_is_declared_so_that_the_file_reads_back(encoding):
    result = to("text", named("Łódź"), output_encoding=encoding)
    assert "Łódź" in result.decode(encoding)
    assert converter.read(result).notices[0]["t_site_name"] == "Łódź"


def test_the_recorded_encoding_takes_what_it_can_hold():
    cyrillic = text("t_site_name = ?").replace(b"ISO-8859-1", b"windows-1251").replace(b"?", "Рила".encode("cp1251"))
    as_xml = to("xml", cyrillic)
    assert "Пирин".encode("cp1251") in to("text", as_xml.replace("Рила".encode(), "Пирин".encode()))
    with pytest.raises(EnoticeError, match="windows-1251 lacks"):
        to("text", as_xml.replace("Рила".encode(), "Łódź".encode()))


def test_an_encoding_that_the_user_named_is_remembered():
    polish = text("t_site_name = ?").replace(b"?", "Łódź".encode("cp1250"))
    assert [each.code for each in converter.validate(polish)][:1] == ["encoding"]
    assert "suspect-encoding" in [each.code for each in converter.validate(polish)]
    as_xml = to("xml", polish, encoding="cp1250")
    assert "Łódź".encode() in as_xml
    assert to("text", as_xml) == polish
    assert converter.verify(polish, encoding="cp1250").passed
    assert converter.verify(as_xml).passed


@pytest.mark.parametrize("name", ["MONT PÈLERIN", "Fàire Mhòr", "Þórshöfn", "Açores ÇÃO", "Hyvinkää", "Nº 5, 10°"])
def test_western_names_raise_no_suspicion(name):
    assert [each.code for each in converter.validate(text(f"t_site_name = {name}"))] == ["unchecked-type"]


@pytest.mark.parametrize("mark", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("transliterate", [False, True])
def test_a_line_break_never_becomes_a_second_key(mark, transliterate):
    with pytest.raises(EnoticeError, match="t_site_name holds a line break"):
        to("text", named(f"a{mark}t_action = SUPPRESS"), transliterate=transliterate)


@pytest.mark.parametrize("key", ["t_a = 1", "a\nb", "; a", " a", ""])
def test_a_key_that_would_read_back_as_another_is_refused(key):
    with pytest.raises(EnoticeError, match="cannot hold a key named"):
        to("text", named("x", key))


def test_latin_1_that_would_read_back_as_utf_8_is_pointed_out():
    assert "suspect-encoding" in [each.code for each in converter.convert(named("CafÃ©"), io.BytesIO())]


@pytest.mark.parametrize("length", [(1 << 16) - 28, 1_500_000])
def test_the_character_set_is_found_below_a_long_preamble(length):
    """The first length puts the end of the first sample within its line."""
    lines, rest = divmod(length - 2, 1000)
    original = (b"x" * 998 + b"\r\n") * lines + b"x" * rest + b"\r\n" + text()
    assert to("text", to("xml", original)) == original


def test_a_line_break_gets_no_advice_about_letters_whatever_the_key_is_called():
    with pytest.raises(EnoticeError, match="lacks holds a line break") as refusal:
        to("text", named("a\nb", "lacks"))
    assert "--transliterate" not in str(refusal.value)


def test_transliterating_leaves_the_original_as_it_was_read():
    (notice,) = converter.read(text("; a", "t_site_name = a", "<A>", "; b", "t_b = c", "</A>")).notices
    strip_layout(transliterate_section(notice, "ascii", []))
    assert all(part._origin.layout for part in walk(notice))
