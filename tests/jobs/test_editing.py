"""Whatever the edits, the editor's findings are those of the file that it writes."""

from collections import Counter
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from converter import EnoticeError, Section
from converter.formats.common.context import ReadOptions
from converter.jobs.conversion import WriteOptions
from converter.jobs.editing import commands
from converter.jobs.editing.comparing import sections_of
from converter.jobs.editing.saving import saved
from converter.jobs.editing.upload import Upload
from converter.jobs.editing.workspace import Workspace
from converter.model.places import FieldAddress
from converter.spec.notice_types import notice_type
from tests.support import sample

keys = st.sampled_from(["t_adm_ref_id", "t_freq_assgn", "t_erp_h_dbw", "t_polar", "t_remarks", "t_lat", "t_adm", "t_x"])
routes = st.sampled_from([(), (), (("COORD", 0),), (("POINT", 1),), (("ANT_HGT", 0),)])
spots = st.builds(FieldAddress, st.integers(0, 6), routes, keys, st.integers(0, 1))
values = st.sampled_from(["AUT-TV-101", "522", "43,0", "V", "", " +470000 ", "AUT"])
edits = st.one_of(
    st.builds(partial, st.just(commands.set_value), spot=spots, typed=values),
    st.builds(partial, st.just(commands.rename), spot=spots, name=keys),
    st.builds(partial, st.just(commands.remove), spot=spots | spots.map(lambda spot: spot.at(None))),
    st.builds(partial, st.sampled_from([commands.copy_notice, commands.delete_page]), number=st.integers(1, 3)),
    st.just(partial(commands.add_notice, spec=notice_type("GT1"), article=4)),
    st.just(lambda workspace: commands.apply_fixes(workspace, workspace.findings)),
    st.just(commands.tidy),
)


def written(workspace):
    return saved("a", partial(sections_of, workspace.state), workspace.state.layout, WriteOptions("text"))


def kinds(findings):
    return Counter((each.notice, each.severity, each.code, each.key) for each in findings if each.code != "left-out")


@given(st.sampled_from(["allotment", "mistakes"]), st.lists(edits, max_size=6))
def test_the_findings_are_those_of_the_written_file_and_undo_gives_back_the_bytes(name, steps):
    original = sample(name).replace(b"<COORD>", b"; ours\r\n<COORD>")
    workspace = Workspace("a.txt", Upload("a.txt", original).read(ReadOptions()))
    for edit in steps:
        with suppress(EnoticeError):  # the spot is not there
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
    notice = Section.of("NOTICE", t_notice_type="GT1")
    commands.fill_table(notice, FieldAddress(0).into("ANT_DIAGR_H"), pasted)
    assert notice.sections[0].values == tuple(f"{at}.5" for at in range(36))
