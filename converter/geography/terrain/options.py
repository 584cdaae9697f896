"""What a job is told about terrain."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from converter.geography.extra import geo_module
from converter.model.errors import EnoticeError

if TYPE_CHECKING:
    from converter.geography.terrain.ground import Terrain

_SEA, _SEA_AND_NO_DATA = "sea", "sea-and-no-data"


class TerrainOptions(NamedTuple):
    terrain: "Terrain"
    paths: list[Path]
    gaps: str | None  # the value of --terrain-gaps
    replaces: bool

    @property
    def gaps_are_sea(self) -> bool:
        return self.gaps is not None

    @property
    def no_data_is_sea(self) -> bool:
        return self.gaps == _SEA_AND_NO_DATA

    def as_arguments(self) -> list[str]:
        words = [word for path in self.paths for word in ("--terrain", str(path))]
        if self.gaps:
            words += ["--terrain-gaps", self.gaps]
        return words


def terrain_options(paths: list[Path], gaps: str | None = None, *, replaces: bool = False) -> TerrainOptions | None:
    """The files are looked through here, so that a faulty one is refused once and before any work."""
    if gaps not in (None, _SEA, _SEA_AND_NO_DATA):
        raise EnoticeError(f'gaps in the terrain can only be "{_SEA}" or "{_SEA_AND_NO_DATA}", not "{gaps}"')
    if not paths:
        if gaps or replaces:
            raise EnoticeError(f"{'--terrain-gaps' if gaps else '--replace-heights'} needs --terrain")
        return None
    for library in ("pyproj", "rasterio"):
        geo_module(library, "--terrain")
    from converter.geography.terrain.ground import Terrain

    terrain = Terrain(paths, gaps_are_sea=gaps is not None, no_data_is_sea=gaps == _SEA_AND_NO_DATA)
    return TerrainOptions(terrain, paths, gaps, replaces)
