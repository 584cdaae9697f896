import io
import json
import re
from dataclasses import replace
from unittest import mock

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import converter
from converter import Document, EnoticeError
from converter.formats.text.parser import parse_passage
from converter.formats.text.regular import WORTH_A_PATTERN, RegularReader
from converter.formats.text.style import speller_for
from converter.formats.text.writer import render
from converter.formats.xml.reader import ElementReader
from converter.model.tree import walk
from tests import strategies
from tests.notices import notice
from tests.support import SAMPLES, changed_lines, document, to


@given(strategies.files())
def test_any_document_in_any_layout_is_read_as_its_data(file):
    sections, data = file
    assert converter.read(data).sections == sections


@given(strategies.files())
def test_any_document_in_any_layout_round_trips_by_every_route(file):
    _, data = file
    as_xml, as_json = to("xml", data), to("json", data)
    for route in (data, as_xml, as_json, to("json", as_xml), to("xml", as_json)):
        assert to("text", route) == data


@given(strategies.files())
def test_layout_survives_a_program_that_loads_and_saves_the_json(file):
    _, data = file
    assert to("text", json.dumps(json.loads(to("json", data))).encode()) == data


@given(strategies.files(), st.sampled_from(["xml", "json"]), st.data())
def test_one_edited_value_changes_one_line(file, by_way_of, choices):
    _, data = file
    assume(not data.startswith(b"\xff\xfe"))
    edited = converter.read(to(by_way_of, data))
    section = choices.draw(st.sampled_from([part for top in edited.sections for part in walk(top) if part.keys]))
    index = choices.draw(st.integers(0, len(section.keys) - 1))
    section.values = (*section.values[:index], "EDITED", *section.values[index + 1 :])
    (line,) = changed_lines(data, to("text", to(by_way_of, edited)))
    assert b"EDITED" in line


@given(strategies.files())
def test_findings_about_data_are_the_same_in_every_format(file):
    def about_data(source):
        of_layout = ("encoding", "suspect-encoding", "stray-line", "stray-text", "spelling", "typed-value")
        findings = converter.validate(source)
        return sorted(
            (str(each.notice), str(each.key), each.code, each.message)
            for each in findings
            if each.code not in of_layout
        )

    _, data = file
    assert about_data(data) == about_data(to("xml", data)) == about_data(to("json", data))


XML_STYLES = [
    (b"^$", b""),
    (rb"(?m)^ +", b"\t"),
    (rb"\n *", b""),
    (rb"\n", b" \r\n\r\n"),
    (rb'azm="(\d+)"', rb"azm='\1'"),
    (rb"t_attn", b"t_atn"),
    (rb"( +<t_remarks>.*\n)((?s:.*?))(  </NOTICE>)", rb"\2\1\3"),
]


def with_places(source):
    """All that a reader gives, its findings too."""
    findings = []
    parts = [part for top in converter.read(source, on_finding=findings.append).sections for part in walk(top)]
    return findings, [
        (part, replace(part._origin, key_places=list(part._origin.key_places), number=None)) for part in parts
    ]


@given(st.one_of(strategies.files(regular=True), strategies.files()))
def test_the_fast_text_reader_agrees_with_the_general_one(file):
    _, data = file
    fast = with_places(data)
    with mock.patch("converter.formats.text.regular.RegularReader.read", return_value=None):
        general = with_places(data)
    assert fast == general


@given(
    st.lists(
        st.one_of(strategies.notices, st.sampled_from(converter.read(SAMPLES / "allotment.txt").notices)), max_size=4
    ),
    st.sampled_from(XML_STYLES),
)
def test_the_fast_xml_reader_agrees_with_the_general_one(notices, style):
    data = re.sub(*style, to("xml", document(*notices)))
    fast = with_places(data)
    with mock.patch("converter.formats.xml.reader.read_regular", return_value=None):
        assert with_places(data) == fast


@given(strategies.files(regular=True))
def test_the_fast_text_writer_agrees_with_the_general_one(file):
    sections, data = file
    speller = speller_for(converter.read(data).layout.style)
    for section in sections:
        assert speller.spell(section) == "".join(render(section, speller, ""))


@pytest.mark.parametrize("sheet", ["xlsx", "csv"])
@given(notices=st.lists(strategies.notices, min_size=1, max_size=2))
def test_a_sheet_gives_back_the_same_data_or_is_refused(sheet, notices):
    original = document(*notices, t_email_addr="=a@b")
    try:
        written = to(sheet, original)
    except EnoticeError as error:
        assert sheet == "csv"
        assert ".xlsx" in str(error)
    else:
        stream = io.BytesIO(written)
        stream.name = f"sheet.{sheet}"
        assert converter.diff(original, stream) == []


SEEDS = [to(name, SAMPLES / "GA1.txt") for name in ("text", "xml", "json")]


@st.composite
def damaged(draw):
    data = bytearray(draw(st.sampled_from(SEEDS)))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.integers(0, 20))] = draw(st.binary(max_size=4))
    return bytes(data)


@given(st.one_of(st.binary(), damaged()))
def test_any_bytes_give_a_document_or_the_projects_own_error(data):
    try:
        result = converter.read(data, on_finding=str)
    except EnoticeError as error:
        assert str(error).startswith("<bytes>")
    else:
        assert isinstance(result, Document)


@given(st.lists(strategies.notices, min_size=1, max_size=2), st.data())
def test_a_pattern_agrees_with_the_general_reader(notices, choices):
    others = [replace(notice, values=notice.values[::-1]) for notice in notices]  # the same lines with other values
    data = choices.draw(strategies.laid_out(document(*notices, *notices, *others).sections, regular=True))
    with mock.patch("converter.formats.text.regular.WORTH_A_PATTERN", 1):
        fast = with_places(data)
        assert to("text", data) == data
    with mock.patch("converter.formats.text.regular.RegularReader.read", return_value=None):
        assert fast == with_places(data)


def test_the_fast_readers_are_used_for_regular_notices():
    file = document(*converter.read(SAMPLES / "GT1.txt").notices * 150)
    with mock.patch.object(RegularReader, "_cut", autospec=True, side_effect=RegularReader._cut) as cut:
        assert converter.read(to("text", file)) == file
    assert cut.call_count <= WORTH_A_PATTERN + 1
    with mock.patch.object(
        ElementReader, "read_top_level", autospec=True, side_effect=ElementReader.read_top_level
    ) as general:
        assert converter.read(to("xml", file)) == file
    assert general.call_count == 3  # HEAD, the first notice and TAIL


@pytest.mark.parametrize("newline", [b"\r\n", b"\n", b"\r"])
@pytest.mark.parametrize("comment", [b"; a\r\n", b"\r\n  # b = 1\r\n\xa0\r\n//\r\n"])
def test_a_comment_above_any_line_is_read_the_fast_way_and_as_the_general_reader_does(newline, comment):
    lines = to("text", document(notice("GA1/4", "t_remarks=a +t_remarks=b"))).splitlines(keepends=True)
    for index in range(lines.index(b"<NOTICE>\r\n"), lines.index(b"<TAIL>\r\n")):
        data = b"".join([*lines[:index], comment, *lines[index:]]).replace(b"\r\n", newline)
        with mock.patch("converter.formats.text.reader.parse_passage", side_effect=parse_passage) as general:
            fast = with_places(data)
        assert general.call_count == 2  # HEAD and TAIL
        with mock.patch("converter.formats.text.regular.RegularReader.read", return_value=None):
            assert with_places(data) == fast


@pytest.mark.parametrize("style", XML_STYLES[:5], ids=ascii)
def test_the_fast_xml_reader_is_used_however_the_xml_is_spaced(style):
    file = document(*converter.read(SAMPLES / "GT1.txt").notices * 5)
    with mock.patch.object(
        ElementReader, "read_top_level", autospec=True, side_effect=ElementReader.read_top_level
    ) as general:
        assert converter.read(re.sub(*style, to("xml", file))) == file
    assert general.call_count == 3
