"""Whatever the edits, the editor's findings are those of the file that it writes."""

import json
from collections import Counter
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import converter
from converter import EnoticeError
from converter.formats.common.context import ReadOptions
from converter.jobs.contours import make_contours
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
names = st.sampled_from(["COORD.t_adm", "COORD", "ANT_HGT", "POINT"])
selections = st.sets(st.integers(1, 4), max_size=3)
edits = st.one_of(
    st.builds(partial, st.just(commands.set_value), address=addresses, typed=values),
    st.builds(partial, st.just(commands.rename), address=addresses, name=keys),
    st.builds(
        partial, st.just(commands.remove), address=addresses | addresses.map(lambda address: address.with_key(None))
    ),
    st.builds(partial, st.just(commands.copy_notice), block_id=st.integers(1, 3)),
    st.builds(partial, st.just(commands.delete_blocks), block_ids=selections),
    st.builds(partial, st.just(commands.set_in_all), block_ids=selections, name=keys | names, typed=values),
    st.builds(partial, st.just(commands.remove_from_all), block_ids=selections, name=keys | names),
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
    return save("a", workspace.state.copy_sections, workspace.state.layout, WriteOptions("text"), workspace.terrain)


def kinds(findings):
    return Counter((each.notice, each.severity, each.code, each.key) for each in findings)


@given(st.sampled_from(["allotment", "mistakes"]), st.lists(edits, max_size=6))
def test_the_findings_are_those_of_the_written_file_and_undo_gives_back_the_bytes(name, steps):
    original = sample(name).replace(b"<COORD>", b"; ours\r\n<COORD>")
    workspace = opened(original)
    for edit in steps:
        with suppress(EnoticeError):  # the address is not there
            workspace.advance(edit(workspace))
    result = written(workspace)
    assert result.passed
    assert kinds(workspace.findings) == kinds(result.findings) == kinds(converter.validate(result.file.data))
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
        "\n".join(f"{10 * at};{at % 36},5" for at in range(36, 0, -1)),
        " ".join(f"{10 * at} {at % 36}.5" for at in range(37)),
        "\r\n".join(f"{at},5" for at in range(36)) + "\r\n\r\n\r\n",
        "\n".join(f"{10 * at},{at}.5" for at in range(36)),
        "\n".join(f"{10 * at},{at % 36}.5" for at in range(1, 37)),
    ],
    ids=[
        "a row",
        "beside their azimuths",
        "below their azimuths",
        "with commas",
        "from 360 down",
        "in turn",
        "a column",
        "as CSV",
        "as CSV from 10",
    ],
)
def test_a_table_is_pasted(pasted):
    workspace = opened(sample("GT1"))
    workspace.advance(commands.paste_table(workspace, FieldAddress(1).of_subsection("ANT_DIAGR_H"), pasted))
    assert workspace.blocks[1].section.find("ANT_DIAGR_H").values == tuple(f"{at}.5" for at in range(36))


@pytest.mark.parametrize("separator", ["\r\n", "\t"])
@pytest.mark.parametrize("blank", [0, 5, 35])
def test_an_empty_cell_keeps_its_place(separator, blank):
    workspace, cells = opened(sample("GT1")), ["" if at == blank else str(at + 100) for at in range(36)]
    table = FieldAddress(1).of_subsection("ANT_HGT")
    workspace.advance(commands.paste_table(workspace, table, separator.join(cells) + "\r\n"))
    heights = workspace.blocks[1].section.find("ANT_HGT")
    assert [heights.get(f"t_eff_hgt@azm{10 * at}", "") for at in range(36)] == cells


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("\r\n".join("" if at == 5 else str(at) for at in range(37)), "has 37 cells"),
        ("".join(f"{20 * at}\t{400 + at}\r\n" for at in range(18)), "missing: 10, 30"),
        ("\t".join(f"{20 * at}\t{400 + at}" for at in range(18)), "missing: 10, 30"),
        ("".join(f"{at}\t{400 + at}\r\n" for at in range(18)), '"1" is not one of those azimuths'),
        ("".join(f"{400 + at}\t{10 * at}\r\n" for at in range(36)), '"400" is not one of those azimuths'),
        ("".join(f"{10 * at}\t{at}\r\n" for at in range(37)), "azimuth 0 has two different values"),
        ("Azimuth\tFeet\n" + "".join(f"{10 * at}\t1\n" for at in range(36)), '"Azimuth" is not'),
        ("\n".join("\t".join("123456789") for _ in range(4)), "more than two rows and columns"),
        ("\n".join(str(10 * at) for at in range(36)), "the azimuths themselves"),
        ("\n".join(str(10 * at) for at in range(1, 37)), "the azimuths themselves"),
        ("\t".join(str(10 * at) for at in range(17, -19, -1)), "the azimuths themselves"),
        ("\t".join(f"{10 * at}\t{400 + at}" for at in range(18)), "missing: 180, 190"),
        ("\t".join(f"{10 + 20 * at}\t{400 + at}" for at in range(18)), "missing: 0, 20"),
        ("\n".join(f"{10 * at},{300 + at}" for at in range(-18, 18)), '"-180" is not one of those azimuths'),
        ("Height\n" + "900\n" * 35, 'the first cell, "Height", is no number'),
        ("1 250\n" + "900\n" * 34, "differ in length"),
    ],
)
def test_a_paste_that_is_not_understood_is_refused(pasted, cause):
    with pytest.raises(EnoticeError, match=cause):
        commands.paste_table(opened(sample("GT1")), FieldAddress(1).of_subsection("ANT_HGT"), pasted)


def test_a_key_is_set_under_the_name_that_it_has_and_one_that_repeats_gets_a_further_line():
    workspace = opened(to("text", document(notice("GB1/5", "t_remarks=old"), notice("GB1/5", "t_remarks=new"))))
    for name, typed in [("t_bdwdth", "8000"), ("t_remarks", "new"), ("COORD.t_adm", "sui")]:
        workspace.advance(commands.set_in_all(workspace, [0, 1, 2], name, typed))
    notices = converter.read(written(workspace).file.data).notices
    assert [(each["t_bdwidth"], "t_bdwdth" in each, each.find("COORD")["t_adm"]) for each in notices] == [
        ("8000", False, "SUI")
    ] * 2
    assert [each.get_all("t_remarks") for each in notices] == [["old", "new"], ["new"]]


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


@pytest.mark.parametrize(
    ("name", "advice", "right"),
    [("t_adm", "write COORD.t_adm", "COORD.t_adm"), ("t_eff_hgt", "write ANT_HGT", "ANT_HGT")],
)
def test_a_name_that_no_notice_has_as_a_line_is_refused_with_the_one_that_works(name, advice, right):
    workspace = opened(sample("GT1"))
    with pytest.raises(EnoticeError, match=advice):
        commands.remove_from_all(workspace, [1], name)
    assert commands.remove_from_all(workspace, [1], right) != workspace.state


def add_square_with_hole(workspace, number):
    rings = [
        [[14, 47], [15, 47], [15, 48], [14, 48], [14, 47]],
        [[14.4, 47.4], [14.6, 47.4], [14.5, 47.6], [14.4, 47.4]],
    ]
    outline, remarks = Upload("a.geojson", json.dumps({"type": "Polygon", "coordinates": rings}).encode()), []
    contours = make_contours(outline.source(), "AUT", number, remarks.append)
    workspace.advance(commands.add_contours(workspace, contours, remarks, None))


def test_the_remarks_on_a_contour_go_with_its_points():
    workspace = opened(sample("GT1"))
    add_square_with_hole(workspace, 7)
    point = FieldAddress(max(workspace.blocks)).of_subsection("POINT").with_key("t_lat")
    workspace.advance(commands.paste_points(workspace, point, "47.1\t14"))
    assert [each.code for each in workspace.remarks if each.severity == "warning"] == ["contour-hole"]
    workspace.advance(commands.paste_points(workspace, point, "47\t14\n47\t15\n48\t15"))
    assert "contour-hole" not in [each.code for each in workspace.remarks]


def test_a_new_contour_cannot_take_the_number_of_one_in_the_file():
    workspace = opened(sample("GT1"))
    add_square_with_hole(workspace, 7)
    with pytest.raises(EnoticeError, match="has a contour 0007 of AUT already"):
        add_square_with_hole(workspace, 7)
