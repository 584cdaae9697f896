"""What enotice fills in follows the values that it comes from, and gives what a conversion would."""

from pathlib import Path

import pytest

import converter
from converter import EnoticeError
from converter.formats.common.context import ReadOptions
from converter.geography.terrain.names import tiles_around
from converter.geography.terrain.options import open_terrain
from converter.jobs.editing import commands
from converter.jobs.editing.files import Upload
from converter.jobs.editing.following import Follower
from converter.jobs.editing.workspace import Workspace
from converter.model.places import FieldAddress
from tests.jobs.test_editing import kinds, written
from tests.support import SAMPLES, save, to

TERRAIN = SAMPLES / "made-up-terrain.tif"
LIST, MAP = ((SAMPLES / f"transmitters.{kind}").read_bytes() for kind in ("csv", "toml"))


def open_list(data=LIST, map_text=MAP, terrain=(TERRAIN,)):
    state = Upload("a.csv", data).read(ReadOptions(map_file=Path("map.toml"), map_text=map_text.decode()))
    return Workspace("a.csv", state, open_terrain(list(terrain)))


def converted(data=LIST, map_text=MAP):
    return converter.read(to("text", Path(save("a.csv", data)), map_file=save("a.toml", map_text), terrain=TERRAIN))


def edit(workspace, block=1, **values):
    for key, typed in values.items():
        workspace.advance(commands.set_value(workspace, FieldAddress(block, key=key), typed))


def result(workspace):
    saved = written(workspace)
    terrain = workspace.terrain and workspace.terrain.paths
    assert kinds(workspace.findings) == kinds(converter.validate(saved.file.data, terrain=terrain))
    return converter.read(saved.file.data)


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ({}, b"47N1500;45"),
        ({"t_hgt_agl": "46"}, b"47N1500;46"),
        ({"t_lat": "+47", "t_hgt_agl": ""}, None),
        ({"t_lat": "+471200"}, b"47N1200;45"),
    ],
)
def test_heights_follow_the_mast_and_the_position(cli, values, cells):
    workspace = open_list()
    edit(workspace, **values)
    if cells is None:
        assert {"t_site_alt", "t_eff_hgtmax"}.isdisjoint(result(workspace).notices[0].keys)
        assert result(workspace).notices[0].find("ANT_HGT") is None
    else:
        assert converter.diff(converted(LIST.replace(b"47N1500;45", cells)), result(workspace)) == []


def test_a_value_that_the_user_has_typed_stays():
    workspace = open_list()
    before = result(workspace).notices[0]
    edit(workspace, t_site_alt=str(int(before["t_site_alt"]) + 7))
    edit(workspace, t_hgt_agl="46")
    after = result(workspace).notices[0]
    assert [new - old for old, new in zip(before.get_table("ANT_HGT"), after.get_table("ANT_HGT"), strict=True)] == [
        8
    ] * 36


def test_terrain_that_comes_later_gives_the_same_and_its_heights_go_with_it(cli):
    workspace = open_list(terrain=())
    without = result(workspace)
    workspace.use_terrain(Follower(open_terrain([TERRAIN])))
    assert (converter.diff(converted(), result(workspace)), workspace.state == workspace.saved) == ([], True)
    workspace.use_terrain(Follower(None))
    assert result(workspace) == without


def test_stated_heights_never_follow_but_get_a_warning_until_they_are_calculated(cli):
    original = to("text", converted())
    workspace = Workspace("a.txt", Upload("a.txt", original).read(ReadOptions()), open_terrain([TERRAIN]))
    edit(workspace, t_hgt_agl="46")
    assert [each.key for each in converter.diff(original, result(workspace))] == ["t_hgt_agl"]
    assert [(each.severity, each.notice) for each in workspace.remarks] == [("warning", 1)]
    edit(workspace, t_hgt_agl="45")
    assert workspace.remarks == []
    edit(workspace, t_hgt_agl="46")
    workspace.advance(commands.calculate_heights(workspace, [1]))
    assert converter.diff(converted(LIST.replace(b"47N1500;45", b"47N1500;46")), result(workspace)) == []
    assert [each.severity for each in workspace.remarks] == ["note"]


def test_stated_heights_do_not_give_way_to_none(cli):
    original = to("text", converted()).replace(b"+471500", b"+481500")
    workspace = Workspace("a.txt", Upload("a.txt", original).read(ReadOptions()), open_terrain([TERRAIN]))
    with pytest.raises(EnoticeError, match=r"AUT-DAB-021: .* it needs N48E015"):
        commands.calculate_heights(workspace, [1, 2])


@pytest.mark.parametrize("typed", ["V", "H", "VH", "MV"])
def test_power_and_diagram_come_back_with_the_polarisation(cli, typed):
    workspace = open_list(LIST.replace(b";10;V;", b";10;;"))
    assert "t_ant_dir" not in result(workspace).notices[0]
    for letter in typed:
        edit(workspace, t_polar=letter)
    assert converter.diff(converted(LIST.replace(b";10;V;", f";10;{letter};".encode())), result(workspace)) == []
    assert [each for each in workspace.remarks if each.severity == "error"] == []


@pytest.mark.parametrize(
    ("site", "tiles"),
    [((-2.5, 55.5), "N55W003"), ((0.1, 51.5), "N51E000 N51W001"), ((15.01, -0.01), "N00E014 N00E015 S01E014 S01E015")],
)
def test_the_tiles_around_a_site(site, tiles):
    assert sorted(tiles_around((round(site[0] * 3600), round(site[1] * 3600)))) == tiles.split()


def test_one_corrected_height_does_not_end_the_warning_but_new_heights_do(cli):
    workspace = Workspace("a.txt", Upload("a.txt", to("text", converted())).read(ReadOptions()))
    table = FieldAddress(1).of_subsection("ANT_HGT")
    edit(workspace, t_hgt_agl="46")
    workspace.advance(commands.set_value(workspace, table.with_key("t_eff_hgt@azm10"), "1"))
    assert [each.code for each in workspace.remarks] == ["terrain-mismatch"]
    workspace.advance(commands.paste_table(workspace, table, "100\n" * 36))
    assert workspace.remarks == []


def test_undo_and_redo_give_the_heights_of_the_present_terrain(cli):
    workspace = open_list(terrain=())
    edit(workspace, t_hgt_agl="46")
    edit(workspace, t_hgt_agl="47")
    workspace.undo()
    workspace.use_terrain(Follower(open_terrain([TERRAIN])))
    for step, mast in [(workspace.undo, b"45"), (workspace.redo, b"46"), (workspace.redo, b"47")]:
        step()
        assert converter.diff(converted(LIST.replace(b"47N1500;45", b"47N1500;" + mast)), result(workspace)) == []
