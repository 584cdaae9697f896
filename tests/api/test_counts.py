"""A wrong count may be the only sign of a lost notice, so no function replaces one without a word."""

import io
import warnings

import pytest

import converter
from converter import Document, Section
from tests.support import sample, to

RIGHT = sample("GT1")
WRONG = RIGHT.replace(b"t_num_notices = 1", b"t_num_notices = 5")
HEAD = converter.read(RIGHT).head


@pytest.mark.parametrize("format_name", ["text", "xml", "json", "xlsx", "csv"])
def test_iterating_warns_of_a_wrong_count(format_name):
    out = io.BytesIO()
    with pytest.warns(UserWarning, match='t_num_notices is "5", and the file has 1 notice'):
        converter.write(converter.iter_notices(to(format_name, WRONG)), out, head=HEAD)
    assert converter.diff(out.getvalue(), RIGHT) == []


@pytest.mark.parametrize(
    ("file", "code"),
    [
        (WRONG, "wrong-count"),
        (RIGHT[: RIGHT.index(b"<TAIL>")], "missing-section"),
        (RIGHT.replace(b"<TAIL>", b"t_remarks = astray\r\n<TAIL>"), "left-out"),
    ],
    ids=range(3),
)
def test_a_listener_hears_what_iterating_does_not_hand_out(file, code):
    heard = []
    assert len(list(converter.iter_notices(file, on_finding=heard.append))) == 1
    assert [(each.code, each.file) for each in heard] == [(code, "<bytes>")]


def test_counting_a_documents_notices_anew_says_so():
    wrong, said = converter.read(WRONG), 't_num_notices is corrected from "5" to 1'
    assert [each.message for each in converter.write(wrong.notices, io.BytesIO(), head=HEAD)] == [said]
    assert [each.message for each in converter.write(wrong, io.BytesIO(), plain=True)] == [said]
    with pytest.warns(UserWarning, match=said):
        assert Document.of(HEAD, wrong.notices).tail["t_num_notices"] == "1"


def test_a_wrong_count_survives_rows_and_edits():
    assert converter.from_rows(converter.to_rows(WRONG)).tail["t_num_notices"] == "5"
    wrong = converter.read(WRONG)
    wrong.add(Section.of("NOTICE"))
    assert wrong.tail["t_num_notices"] == "6"


def test_a_right_count_is_not_mentioned():
    with warnings.catch_warnings(action="error"):
        assert converter.write(converter.iter_notices(RIGHT), io.BytesIO(), head=HEAD) == []
        assert converter.write(converter.read(RIGHT).notices, io.BytesIO(), head=HEAD) == []
        assert Document.of(HEAD, converter.read(RIGHT).notices) == converter.read(RIGHT)
