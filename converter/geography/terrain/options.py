"""What a job is told about terrain."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from converter.geography.extra import geo_module
from converter.model.errors import EnoticeError

if TYPE_CHECKING:
    from converter.geography.terrain.ground import Terrain


class TerrainOptions(NamedTuple):
    terrain: "Terrain"
    paths: list[Path]
    gaps_are_sea: bool
    replaces: bool

    def as_arguments(self) -> list[str]:
        named = [word for path in self.paths for word in ("--terrain", str(path))]
        return named + ["--terrain-gaps", "sea"] * self.gaps_are_sea


def terrain_options(paths: list[Path], gaps: str | None = None, *, replaces: bool = False) -> TerrainOptions | None:
    """The files are looked through here, so that a faulty one is refused once and before any work."""
    if gaps not in (None, "sea"):
        raise EnoticeError(f'gaps in the terrain can only be "sea", not "{gaps}"')
    if not paths:
        if gaps or replaces:
            raise EnoticeError(f"{'--terrain-gaps' if gaps else '--replace-heights'} needs --terrain")
        return None
    for library in ("pyproj", "rasterio"):
        geo_module(library, "--terrain")
    from converter.geography.terrain.ground import Terrain

    return TerrainOptions(Terrain(paths, gaps_are_sea=bool(gaps)), paths, bool(gaps), replaces)
