"""Whatever the edits, the editor's findings are those of the file that it writes."""

from collections import Counter
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import converter
from converter import EnoticeError
from converter.formats.common.context import ReadOptions
from converter.jobs.conversion import WriteOptions
from converter.jobs.editing import commands
from converter.jobs.editing.files import Upload, save
from converter.jobs.editing.workspace import Workspace
from converter.model.places import FieldAddress
from converter.spec.notice_types import notice_type
from tests.notices import notice, points
from tests.support import document, sample, to

keys = st.sampled_from(["t_adm_ref_id", "t_freq_assgn", "t_erp_h_dbw", "t_polar", "t_remarks", "t_lat", "t_adm", "t_x"])
paths = st.sampled_from([(), (), (("COORD", 0),), (("POINT", 1),), (("ANT_HGT", 0),)])
addresses = st.builds(FieldAddress, st.integers(0, 6), paths, keys, st.integers(0, 1))
values = st.sampled_from(["AUT-TV-101", "522", "43,0", "V", "", " +470000 ", "AUT"])
edits = st.one_of(
    st.builds(partial, st.just(commands.set_value), address=addresses, typed=values),
    st.builds(partial, st.just(commands.rename), address=addresses, name=keys),
    st.builds(
        partial, st.just(commands.remove), address=addresses | addresses.map(lambda address: address.with_key(None))
    ),
    st.builds(partial, st.sampled_from([commands.copy_notice, commands.delete_block]), block_id=st.integers(1, 3)),
    st.just(partial(commands.add_notice, spec=notice_type("GT1"), article=4)),
    st.just(lambda workspace: commands.apply_fixes(workspace, workspace.findings)),
    st.just(commands.tidy),
)


def opened(data):
    return Workspace("a.txt", Upload("a.txt", data).read(ReadOptions()))


def all_fixed(data):
    workspace = opened(data)
    workspace.advance(commands.apply_fixes(workspace, workspace.findings))
    return written(workspace).file.data


def written(workspace):
    return save("a", workspace.state.copy_sections, workspace.state.layout, WriteOptions("text"))


def kinds(findings):
    return Counter((each.notice, each.severity, each.code, each.key) for each in findings if each.code != "left-out")


@given(st.sampled_from(["allotment", "mistakes"]), st.lists(edits, max_size=6))
def test_the_findings_are_those_of_the_written_file_and_undo_gives_back_the_bytes(name, steps):
    original = sample(name).replace(b"<COORD>", b"; ours\r\n<COORD>")
    workspace = opened(original)
    for edit in steps:
        with suppress(EnoticeError):  # the address is not there
            workspace.advance(edit(workspace))
    result = written(workspace)
    assert result.passed
    assert list(kinds(result.findings) - kinds(workspace.findings)) == []
    assert [each for each in kinds(workspace.findings) - kinds(result.findings) if "stray" not in each[2]] == []
    while workspace.past:
        workspace.undo()
    assert written(workspace).file.data == original


@pytest.mark.parametrize(
    "pasted",
    [
        "\t".join(f"{at},5" for at in range(36)),
        "\r\n".join(f"{10 * at}°\t{at}.5" for at in range(36)),
        "\t".join(f"{10 * at:03}" for at in range(36)) + "\n" + "\t".join(f"{at}.5" for at in range(36)),
        ",".join(f"{at}.5" for at in range(36)),
    ],
    ids=["a row", "beside their azimuths", "below their azimuths", "with commas"],
)
def test_a_table_is_pasted(pasted):
    workspace = opened(sample("GT1"))
    workspace.advance(commands.paste_table(workspace, FieldAddress(1).of_subsection("ANT_DIAGR_H"), pasted))
    assert workspace.block(1).section.find("ANT_DIAGR_H").values == tuple(f"{at}.5" for at in range(36))


EXTRA, OWN = b"<EXTRA>\r\nt_a = 1\r\n</EXTRA>\r\n", b"<OWN>\r\na = 1\r\n</OWN>\r\n"


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (b"t_ctry = AUT\r\n; ours\r\n\r\n", b"t_ctry = AUT\r\nt_ctry = AUT\r\n; ours\r\n\r\nt_ctry = AUT\r\n"),
        (
            b"t_remarks = a\r\n; ours\r\n",
            b"t_remarks = \r\nt_remarks = a\r\nt_remarks = \r\n; ours\r\nt_remarks = \r\n",
        ),
        (b"; ours\r\n  t_remarks=a\r\n", b"; ours\r\n  Remarks=a\r\n"),
    ],
)
def test_fixes_of_lines_leave_all_else_as_it_is(right, wrong):
    blank = to("text", document(notice("GT1/4", "-t_ctry" if b"t_ctry" in right else "")))
    assert all_fixed(blank.replace(b"t_polar", wrong + b"t_polar")) == blank.replace(b"t_polar", right + b"t_polar")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (b"ANT_HGT>", b"ant_htg>"),
        (b"NOTICE>", b"NOTCE>"),
        (b"HEAD>", b"HAED>"),
        (b"</NOTICE>", EXTRA + b"</NOTICE>"),
        (b"<TAIL>", OWN + OWN + b"<TAIL>"),
    ],
)
def test_fixes_of_sections_leave_all_else_as_it_is(right, wrong):
    original = sample("GT1").replace(b"<NOTICE>", b"; ours\r\n<NOTICE>")
    assert all_fixed(original.replace(right, wrong)) == original


@pytest.mark.parametrize("following", [b"</NOTICE>", b"<ANT_HGT>", b"t_polar", b"; more\r\nt_polar"])
def test_a_removed_section_leaves_the_lines_above_it(following):
    stray, line = b"; the rest of a remark\r\n", following.split()[-1]
    original = sample("GT1").replace(line, stray + following)
    assert all_fixed(original.replace(stray, stray + EXTRA)) == original


def test_a_fix_follows_its_point_when_one_before_it_is_removed():
    original = to("text", document(notice("GA1/4", sections=points((0, 0), (0, 10), (10, 10), (10, 0)))))
    latitude = converter.read(original).notices[0].sections[1]["t_lat"].encode()
    expected, typed = opened(original), opened(original.replace(latitude, latitude[1:] + b"N"))
    for workspace in (expected, typed):
        workspace.advance(commands.remove(workspace, FieldAddress(1).of_subsection("POINT")))
    assert any(each.fix for each in typed.findings)
    typed.advance(commands.apply_fixes(typed, typed.findings))
    assert written(typed).file.data == written(expected).file.data
