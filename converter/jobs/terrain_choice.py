"""The terrain of the page, which grows with each drop."""

import filecmp
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from converter.geography.terrain.names import is_named_as_heights, side_files
from converter.geography.terrain.options import TerrainOptions, open_terrain, require_terrain_libraries
from converter.jobs.drops import Drop
from converter.model.errors import EnoticeError
from converter.model.messages import Message, sentences


class TerrainChoice(NamedTuple):
    """What the command line named, and then all that was dropped, as one folder."""

    named: list[Path]
    gaps: str | None
    dropped: Path | None = None

    def open(self) -> TerrainOptions | None:
        paths = [*self.named, self.dropped] if self.dropped else self.named
        return open_terrain(paths, self.gaps if paths else None)

    def dropped_files(self) -> list[Path]:
        inside = sorted(self.dropped.rglob("*")) if self.dropped else []
        return [file for file in inside if is_named_as_heights(file.name)]

    def file_names(self) -> list[str]:
        return [*map(str, self.named), *(file.name for file in self.dropped_files())]

    def with_files(self, drop: Drop, files: list[Path], folder: Path) -> "TerrainChoice":
        """Gather the files with the earlier ones in a new folder. One that is no elevation file is refused."""
        require_terrain_libraries()
        usable, refusals = [], []
        for file in files:
            try:
                if is_named_as_heights(file.name):
                    open_terrain([file])
                usable.append(file)
            except EnoticeError as error:
                refusals.append(sentences(*error.lines))
        heights = [file for file in usable if is_named_as_heights(file.name)]
        if not heights and (refusals or not side_files(usable, self.dropped_files())):
            advice = Message("elevation files are SRTM tiles (.hgt, .hgt.zip) and GeoTIFF (.tif)")
            raise EnoticeError(*(refusals or [advice]))
        for reason in refusals:
            drop.refuse("", reason)
        if self.dropped:
            shutil.copytree(self.dropped, folder, copy_function=_link_or_copy, dirs_exist_ok=True)
        # Many services call each of their files output.tif, so a name that is taken must not replace its file.
        is_taken = any(_differ(file, folder / file.relative_to(drop.folder)) for file in heights)
        home = folder / folder.name if is_taken else folder
        for file in usable:
            target = home / file.relative_to(drop.folder)
            target.parent.mkdir(parents=True, exist_ok=True)
            file.replace(target)
        return self._replace(dropped=folder)


def _differ(new: Path, old: Path) -> bool:
    return old.exists() and not filecmp.cmp(new, old, shallow=False)


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
