"""The shortcuts change nothing but speed, and an odd line costs only itself. Work is counted here, never timed."""

import io
import re
from contextlib import contextmanager
from dataclasses import replace
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import converter
from converter.formats.text import inference
from converter.formats.text.lines import layout_of
from converter.formats.text.parser import Parser
from converter.formats.text.patterns import WORTH_A_PATTERN, patterns_for
from converter.formats.xml.elements import ElementReader
from converter.formats.xml.outline import OutlineReader
from converter.model.layout import LineLayout, Style
from converter.model.memo import LongMemo
from converter.model.tree import walk
from tests import shortcuts, strategies
from tests.notices import notice
from tests.shortcuts import all_that_is_read
from tests.support import SAMPLES, document, to

GT1 = converter.read(SAMPLES / "GT1.txt").notices[0]
TAGS = 2 * len(walk(GT1))
TOUCHES = {
    "a comment": lambda line: b"; a = b\r\n" + line,
    "comments and blank lines": lambda line: b"\r\n  # b\r\n\xa0\r\n//\r\n" + line,
    "a blank line": lambda line: b"\r\n" + line,
    "a stray line": lambda line: b"wrapped\r\n" + line,
    "no spaces": lambda line: line.replace(b" = ", b"="),
    "a trail": lambda line: line.replace(b"\r\n", b" \r\n"),
    "an indent": lambda line: b"\t" + line,
    "another line end": lambda line: line.replace(b"\r\n", b"\n"),
    "another case": lambda line: line.replace(b"t_", b"T_").replace(b"ANT", b"ant"),
    "a short azimuth": lambda line: line.replace(b"azm0", b"azm"),
    "a decimal comma": lambda line: line.replace(b".", b","),
    "a key of one's own": lambda line: line + b"own = R&D = <x>\r\n",
}
XML_STYLES = [
    (b"^$", b""),
    (rb"(?m)^ +", b"\t"),
    (rb"\n *", b""),
    (rb"\n", b" \r\n\r\n"),
    (rb'azm="(\d+)"', rb"azm='\1'"),
    (rb"<ENOTICE>", b'<ENOTICE xmlns="urn:a" xmlns:y="urn:y">'),
]
XML_PIECES = [
    b"<!-- a\n <NOTICE> -->",
    b"<?other thing?>",
    b'<?enotice {"lines": {"t_ctry": {"lead": "; a\\r\\n"}}}?>',
    b"<?enotice damaged?>",
    b"<t_remarks/>",
    b"<t_remarks>R&amp;D&#10;?!</t_remarks>",
    b"<t_remarks>a\n>b</t_remarks>",
    b"<t_remarks><![CDATA[a>b</t_c>]]></t_remarks>",
    b'<T_REMARKS note="/">a</T_REMARKS>',
    b'<t_atn azm="10">1,5</t_atn>',
    b'<x:key xmlns:x="urn:enotice:extra" name="own">1</x:key>',
    b"<COORD/>",
]
OTHER_XML = [
    *(b"text", b"<![CDATA[a>b</c]]>", b"<t_remarks>a<!-- b -->c</t_remarks>", b"<coord><t_adm>F</t_adm></coord>"),
    *(b"<t_a>&nbsp;</t_a>", b"<t_a>\0</t_a>", b"\1", b"<!-- -- -->", b"<y:a>1</y:a>", b"<t_a>1</t_b>", b"<?open"),
]


def assert_read_alike(data):
    with shortcuts.at_once():
        quick = [all_that_is_read(data) for _ in range(2)]  # the second time with patterns from the start
    with shortcuts.none():
        assert quick == [all_that_is_read(data)] * 2


@contextmanager
def counting(owner, name):
    with mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name)) as counted:
        yield counted


def touched(touch, notices=1):
    """A file in which one line of each notice is touched; each time another."""
    head, body, tail = re.split(rb"(?s)(<NOTICE>.*</NOTICE>\r\n)", to("text", document(GT1)))
    lines = body.splitlines(keepends=True)
    places = [number % (len(lines) - 1) for number in range(notices)]
    return b"".join([head, *(b"".join([*lines[:at], touch(lines[at]), *lines[at + 1 :]]) for at in places), tail])


@given(st.one_of(strategies.files(regular=True), strategies.files()))
def test_text_reads_alike_without_the_shortcuts(file):
    assert_read_alike(file[1])


@given(st.lists(strategies.notices, min_size=1, max_size=2), st.booleans(), st.data())
def test_recurring_shapes_in_joined_files_read_alike(notices, regular, choices):
    others = [replace(notice, values=notice.values[::-1]) for notice in notices]  # the same lines with other values
    sections = document(*notices, *notices, *others).sections
    parts = [choices.draw(strategies.laid_out(sections, regular)) for _ in range(2)]
    assert_read_alike(b"\n".join(parts))


@pytest.mark.parametrize("newline", [b"\r\n", b"\n", b"\r"])
@pytest.mark.parametrize("touch", TOUCHES)
def test_a_touch_on_any_line_reads_alike(touch, newline):
    assert_read_alike(touched(TOUCHES[touch], 100).replace(b"\r\n", newline))


@given(
    st.lists(
        st.one_of(strategies.notices, st.sampled_from(converter.read(SAMPLES / "allotment.txt").notices)), max_size=4
    ),
    st.sampled_from(XML_STYLES),
    st.lists(st.tuples(st.integers(2, 400), st.sampled_from(XML_PIECES * 3 + OTHER_XML)), max_size=3),
)
def test_xml_reads_alike_without_the_shortcuts(notices, style, pieces):
    lines = to("xml", document(*notices)).splitlines(keepends=True)
    for position, piece in pieces:
        lines.insert(2 + position % (len(lines) - 2), piece)
    assert_read_alike(re.sub(*style, b"".join(lines)))


@pytest.mark.parametrize("piece", XML_PIECES + OTHER_XML, ids=ascii)
def test_any_piece_of_xml_on_any_line_reads_alike(piece):
    lines = to("xml", document(*[notice("GA1/4")] * 2, notice("GT1/4"))).splitlines(keepends=True)
    for index in range(2, len(lines), 3):
        assert_read_alike(b"".join([*lines[:index], piece, *lines[index:]]))


PARTS = st.sampled_from(
    [None] * 12
    + ["", " ", "\r\n", "\n", "\r", " \r\n", "\r\n;", "; a\r\n", "=", " = ", "t_ctry", "T_CTRY", "t_ctry = F\r\n"]
    + ["aut", "AUT", "177,5", "<COORD>", "</coord>", "</NOTICE>\r\n", "<notice>", "\r\n; a\r\n"]
)
RECORDS = st.builds(LineLayout, PARTS, PARTS, PARTS, PARTS, PARTS, st.sampled_from([None, 1]))


@given(st.dictionaries(st.sampled_from(["t_ctry", "t_freq_assgn", "gone", "open", "close"]), RECORDS), st.booleans())
def test_any_record_is_written_alike_when_all_is_read_back(records, is_inner):
    file = document(notice("GT1/4", "t_ctry=AUT t_freq_assgn=177.5"))
    file.notices[0].sections.append(converter.Section.of("COORD", t_ctry="AUT"))
    layout = layout_of(walk(file.notices[0])[-is_inner])
    layout.open, layout.close, layout.lines = records.pop("open", None), records.pop("close", None), records

    def written():
        out = io.BytesIO()
        return converter.convert(to("json", file), out), out.getvalue()

    quick = written()
    with shortcuts.none():
        assert written() == quick


@pytest.mark.parametrize("touch", TOUCHES)
def test_only_tags_and_odd_lines_are_read_one_by_one(touch):
    data = touched(TOUCHES[touch], 100)
    added = data.count(b"\n") - touched(bytes, 100).count(b"\n")
    with counting(Parser, "_read_line") as one_by_one:
        converter.read(data, on_finding=str)
    assert one_by_one.call_count <= 100 * (TAGS + 1) + added + 4  # the last are the tags of HEAD and TAIL


def test_a_section_of_a_known_shape_is_not_parsed_even_in_another_file_or_beside_an_odd_line():
    patterns_for.cache_clear()
    for _ in range(WORTH_A_PATTERN):
        converter.read(to("text", document(GT1)))
    for touch, lines in ((bytes, 0), (TOUCHES["a comment"], 2), (TOUCHES["a key of one's own"], 3 + len(GT1.sections))):
        data = touched(touch)
        with counting(Parser, "_read_line") as one_by_one:
            converter.read(data, on_finding=str)
        assert one_by_one.call_count <= lines + 4


def test_a_notice_in_a_second_style_is_not_read_to_its_end_in_the_first():
    head, *notices = touched(TOUCHES["a trail"], 20).split(b"<NOTICE>")
    data = b"<NOTICE>".join([head, *notices[:10], *(each.replace(b" = ", b"=") for each in notices[10:])])
    with counting(Parser, "_read_line") as one_by_one:
        read = converter.read(data)
    assert [each._origin.layout.style for each in read.notices[10:]] == [Style(equals="=")] * 10
    assert one_by_one.call_count <= 20 * 3 * TAGS


def test_the_lines_of_a_section_vote_on_the_style_only_once_for_all_files():
    text = to("text", document(GT1)).decode("latin-1")
    inference.infer_style(text, Style())
    with counting(inference, "lines_of") as polled:
        assert inference.infer_style(text.replace(".0", ".25").replace("AUT", "F"), Style()) == Style()
    assert polled.call_count == 0


@pytest.mark.parametrize("by_way_of", ["xml", "json"])
@pytest.mark.parametrize("touch", TOUCHES)
def test_a_touched_notice_comes_back_without_being_parsed_as_a_whole(touch, by_way_of):
    data = touched(TOUCHES[touch], 100)
    converted = to(by_way_of, data)
    with counting(Parser, "parse") as read_back, counting(ElementReader, "read_top_level") as by_lxml:
        assert to("text", converted) == data
    assert read_back.call_count == 0
    assert by_lxml.call_count <= 2  # HEAD and TAIL


@pytest.mark.parametrize("style", XML_STYLES, ids=ascii)
@pytest.mark.parametrize("piece", XML_PIECES, ids=ascii)
def test_lxml_gets_only_the_odd_pieces_of_a_notice_however_the_xml_is_spaced(style, piece):
    data = to("xml", document(*[GT1] * 3)).replace(b"<NOTICE>", b"<!-- next --><NOTICE>")
    data = re.sub(*style, data.replace(b"<t_ctry>", piece + b"<t_ctry>"))
    with counting(ElementReader, "read_top_level") as by_lxml:
        assert len(converter.read(data, on_finding=str).notices) == 3
    assert by_lxml.call_count == 2  # HEAD and TAIL


@pytest.mark.parametrize(
    ("remark", "gets_style"), [(b"a", True), (b"a=b", True), (b"a < b", False), (b"a = b", False), (b"", False)]
)
def test_a_short_notice_gets_the_recent_style_only_as_released(remark, gets_style):
    other = re.sub(rb"(?m)^t_\S+", lambda key: key[0].upper(), to("text", document(notice("GT1/4"))))
    short = b"<NOTICE>\r\n; a\r\nT_CTRY = F\r\nT_REMARKS = %b\r\n</NOTICE>\r\n" % remark
    layout = converter.read(touched(bytes, 3) + other + short, on_finding=str).notices[-1]._origin.layout
    assert layout.style == (Style(key_case="upper") if gets_style else None)


def test_a_notice_is_outlined_at_most_once_however_many_heads_stand_above_it():
    data = to("xml", document(GT1)).replace(b"<NOTICE>", b"<HEAD></HEAD>" * 50 + b"<NOTICE>")
    with counting(OutlineReader, "read") as outlined:
        assert converter.read(data).notices == (GT1,)
    assert outlined.call_count == 1


def test_an_error_that_lxml_raises_late_has_its_own_line():
    data = to("xml", document(*[GT1] * 5)).replace(b"<t_ctry>", b"<y:a/><t_ctry>", 1)
    line = data[: data.index(b"<y:a/>")].count(b"\n") + 1
    with pytest.raises(converter.EnoticeError, match=f":{line}: the XML is not well-formed"):
        converter.read(data)


def test_long_texts_are_remembered_up_to_a_total_length():
    memo = LongMemo(str.upper, len)
    for number in range(100):
        assert memo[f"{number}" + "a" * 100_000].endswith("A")
    assert 0 < len(memo) <= 10
    assert memo["a" * 2_000_000]
    assert "a" * 2_000_000 not in memo
