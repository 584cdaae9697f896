"""Each file of a drop is put to a use, and none is lost."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

from converter.cli.open import _load_files
from converter.jobs.drop_uses import find_uses, is_batch
from converter.jobs.drops import Drop
from converter.jobs.terrain_choice import TerrainChoice
from converter.web.reading import read_again, show_reading
from converter.web.session import Session
from tests.support import SAMPLES, sample, save

TERRAIN = (SAMPLES / "made-up-terrain.tif").read_bytes()
CONTENTS = {".txt": sample("GT1"), ".tif": TERRAIN, ".geojson": b'{"type": "Polygon", "coordinates": []}'}


def dropped(folder, *names, content=None):
    drop = Drop(folder)
    for name in names:
        with drop.create(name) as file:
            file.write(content or CONTENTS.get(Path(name).suffix, b"a,b\n1,2\n"))
    return drop


@pytest.mark.parametrize(
    ("terrain", "maps", "to_open"),
    [
        ("", "", "a.txt"),
        ("a.tif a.tfw a.tif.aux.xml", "m.toml", "list.csv"),
        ("old.tif.aux.xml", "", ""),
        ("N47E015.hgt N47E015.hgt.aux.xml dem.v2.tif dem.v2.tfw", "", "list.csv"),
        ("dem/a.tif dem/licence.pdf dem/info/a.kml", "", "a.txt"),
        ("job/dem/a.tif", "job/m.toml", "job/list.xlsx"),
        ("", "", "a.geojson b.geojson"),
    ],
)
def test_files_are_put_to_their_uses(tmp_path, terrain, maps, to_open):
    drop = dropped(tmp_path, *terrain.split(), *maps.split(), *to_open.split())
    uses = find_uses(drop, [Path("old.tif")])
    assert [" ".join(file.relative_to(tmp_path).as_posix() for file in use) for use in uses] == [terrain, maps, to_open]
    assert not is_batch(drop, uses)


@pytest.mark.parametrize(
    "names",
    ["a.txt b.txt scan.tif", "in/a.txt in/scan.tif", "in/a.xlsx in/b.csv in/scan.tif", "in/a.xlsx", "a.geojson a.txt"],
)
def test_any_other_drop_is_a_batch(tmp_path, names):
    drop = dropped(tmp_path, *names.split())
    assert is_batch(drop, find_uses(drop, []))


def test_an_elevation_file_does_not_replace_another_of_its_name(tmp_path):
    choice, counts = TerrainChoice([], None), []
    for number, content in enumerate([TERRAIN, TERRAIN, TERRAIN + b"\0"]):
        drop = dropped(tmp_path / f"drop{number}", "output.tif", content=content)
        choice = choice.with_files(drop, drop.files, tmp_path / str(number))
        counts.append(len(choice.dropped_files()))
    assert counts == [1, 1, 2]


def test_a_map_from_the_command_line_joins_its_file_each_time_and_no_other(cli):
    save("names.csv", b"Id,Site\n1,Elm\n")
    shutil.copy("names.csv", "secret.csv")
    joining = b'[[join]]\nfile = "names.csv"\non = "Id"\n[columns]\nt_site_name = "Site"'
    with closing(Session()) as session:
        _load_files(session, [str(save("list.csv", b"Id,MHz\n1,514\n")), str(save("m.toml", joining))], None, None)
        (file,) = session.files.values()
        assert "Elm" in show_reading(session, file, {})["columns"]
        assert read_again(session, file, {}) == {"isRead": True}
        file.mapping.set_text(file.mapping.text.replace("names", "secret"))
        assert read_again(session, file, {}) == {"isRead": False}
