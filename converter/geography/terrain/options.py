"""The terrain that the user has named, and how a job is to use it."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from converter.geography.extra import require_libraries
from converter.model.errors import EnoticeError
from converter.model.messages import Message
from converter.model.suggestions import Suggestion

if TYPE_CHECKING:
    from converter.geography.terrain.ground import Terrain

_SEA, _SEA_AND_NO_DATA = "sea", "sea-and-no-data"
_NEEDS_GEO = Suggestion("--terrain needs the extra geo", on_page=Message("terrain needs the extra geo"))


class TerrainOptions(NamedTuple):
    terrain: "Terrain"
    paths: list[Path]
    gaps: str | None  # the value of --terrain-gaps
    gaps_are_sea: bool
    no_data_is_sea: bool
    replaces_heights: bool  # whether stated heights give way to those from the terrain

    def as_arguments(self) -> list[str]:
        words = [word for path in self.paths for word in ("--terrain", str(path))]
        if self.gaps:
            words += ["--terrain-gaps", self.gaps]
        return words


def open_terrain(
    paths: list[Path], gaps: str | None = None, *, replaces_heights: bool = False
) -> TerrainOptions | None:
    """Check the options and open the files, so that a faulty one is refused once and before any work."""
    if gaps not in (None, _SEA, _SEA_AND_NO_DATA):
        problem = Message(
            'gaps in the terrain can only be "{first}" or "{second}", not "{given}"',
            first=_SEA,
            second=_SEA_AND_NO_DATA,
            given=gaps or "",
        )
        raise EnoticeError(problem)
    if not paths:
        if gaps:
            raise EnoticeError(Suggestion("--terrain-gaps needs --terrain"))
        if replaces_heights:
            raise EnoticeError(Suggestion("--replace-heights needs --terrain"))
        return None
    require_terrain_libraries()
    from converter.geography.terrain.ground import Terrain

    gaps_are_sea, no_data_is_sea = gaps is not None, gaps == _SEA_AND_NO_DATA
    terrain = Terrain(paths, gaps_are_sea=gaps_are_sea, no_data_is_sea=no_data_is_sea)
    return TerrainOptions(terrain, paths, gaps, gaps_are_sea, no_data_is_sea, replaces_heights)


def require_terrain_libraries() -> None:
    require_libraries("pyproj", "rasterio", refusal=_NEEDS_GEO)
