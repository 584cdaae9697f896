"""What each file of a drop is for: terrain, a map, a file to open, or one of a batch."""

from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from converter.formats.detect import looks_like_notices, names_a_notice_type
from converter.formats.encodings.source import open_source
from converter.formats.registry import SHEET_FORMATS
from converter.geography.terrain.names import is_named_as_heights, side_files
from converter.jobs.contours import holds_shapes
from converter.jobs.drops import Drop
from converter.jobs.inputs import format_by_name
from converter.model.errors import EnoticeError
from converter.model.messages import Message


class DropUses(NamedTuple):
    terrain: list[Path]
    maps: list[Path]
    to_open: list[Path]


def find_uses(drop: Drop, earlier_terrain: list[Path]) -> DropUses:
    by_top = defaultdict(list)
    for file in drop.files:
        by_top[drop.top_of(file)].append(file)
    heights = [file for file in drop.files if is_named_as_heights(file.name)]
    beside = {file for file in side_files(drop.files, heights + earlier_terrain) if not _is_users_own(file)}
    uses, tops_with_heights = DropUses([], [], []), set(map(drop.top_of, heights))
    for top, files in by_top.items():
        # Tiles come in folders with previews and licences.
        is_terrain_folder = top in tops_with_heights and not any(map(_is_users_own, files))
        for file in files:
            if is_terrain_folder or is_named_as_heights(file.name) or file in beside:
                uses.terrain.append(file)
            else:
                (uses.maps if is_named_as_map(file.name) else uses.to_open).append(file)
    return uses


def is_batch(drop: Drop, uses: DropUses) -> bool:
    """Whether the files are to be converted all, in place of those uses. Each of them then has its row."""
    if len(uses.to_open) != 1:
        return not all(map(_holds_shapes, uses.to_open))
    (file,) = uses.to_open
    is_list_with_its_things = _is_named_as_list(file) and bool(uses.maps or uses.terrain)
    return not (drop.is_loose(file) or is_list_with_its_things)


def only_map(maps: list[Path]) -> Path | None:
    if len(maps) > 1:
        raise EnoticeError(Message("drop only one map at a time"))
    return maps[0] if maps else None


def is_named_as_map(name: str) -> bool:
    return name.lower().endswith(".toml")


def _is_named_as_list(file: Path) -> bool:
    return format_by_name(file) in SHEET_FORMATS


def _is_users_own(file: Path) -> bool:
    """Whether it is a list or a map, or may hold notices."""
    if _is_named_as_list(file) or is_named_as_map(file.name):
        return True
    if not is_named_as_heights(file.name):
        with suppress(EnoticeError), open_source(file) as source:
            return looks_like_notices(source) or names_a_notice_type(source)
    return False


def _holds_shapes(file: Path) -> bool:
    with suppress(EnoticeError), open_source(file) as source:
        return holds_shapes(source)
    return False
