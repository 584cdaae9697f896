"""Files that a release wrote must open whole in every later one. Add a folder for a new version; never refresh one."""

from pathlib import Path

import pytest

import converter
from tests.support import to

RELEASED = Path(__file__).with_name("released")


def each(*patterns):
    paths = sorted(path for pattern in patterns for path in RELEASED.glob(f"*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.relative_to(RELEASED).as_posix())


@each("*.xml", "*.json")
def test_layout_gives_back_the_same_text(path):
    assert to("text", path) == path.with_suffix(".txt").read_bytes()


@each("*.xlsx", "stations.csv")
def test_a_sheet_gives_the_same_data(path):
    assert converter.diff(path, path.with_suffix(".txt")) == []


@each("*.toml")
def test_a_map_file_gives_the_same_data(path):
    assert converter.diff(path.with_suffix(".csv"), path.with_name("stations.txt"), map_file=path) == []


@each("plain/*.xml", "plain/*.json")
def test_a_plain_file_gives_back_the_same_text(path):
    assert to("text", path) == path.with_suffix(".txt").read_bytes()


@each("sheets/*.xlsx", "sheets/*.csv")
def test_a_written_sheet_or_a_filled_template_gives_the_same_data(path):
    assert converter.diff(path, path.with_suffix(".txt")) == []


@each("maps/*.toml")
def test_each_part_and_member_of_a_map_gives_the_same_notices(path):
    (station_list,) = (each for each in (path.with_suffix(".csv"), path.with_suffix(".xlsx")) if each.exists())
    assert to("text", station_list, map_file=path) == path.with_suffix(".txt").read_bytes()
