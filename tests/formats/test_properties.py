import io
import json

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import converter
from converter import Document, EnoticeError
from converter.model.tree import walk
from tests import strategies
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
