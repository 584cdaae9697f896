"""The ground at a site and around it."""

from pathlib import Path

import numpy as np

from converter.geography.terrain import radials
from converter.geography.terrain.files import rasters
from converter.geography.terrain.heights import Ground
from converter.geography.terrain.hgt import tile_name
from converter.geography.terrain.radials import Floats
from converter.geography.terrain.raster import Pages, Raster, fill
from converter.spec.geography import Point

_MOST_VOIDS = radials.SAMPLES // 10  # on one radial


class Terrain:
    def __init__(self, paths: list[Path], *, gaps_are_sea: bool) -> None:
        self._rasters = rasters(paths)
        self._bounds = np.array([raster.bounds for raster in self._rasters]).T
        self._gaps_are_sea = gaps_are_sea
        self._pages = Pages()

    def ground(self, site: Point) -> Ground:
        nodes = radials.nodes(site[0] / 3600, site[1] / 3600)
        longs, lats = map(radials.samples, nodes)
        heights, covered = np.full_like(longs, np.nan), np.zeros(len(longs), bool)
        for raster in self._near(*nodes):
            fill(heights, covered, raster, nodes, self._pages)
            if not np.isnan(heights).any():
                break
        is_void = covered & np.isnan(heights)
        if self._gaps_are_sea:
            heights[~covered] = 0
        is_whole = self._gaps_are_sea or radials.by_radial(covered).all()
        is_whole &= radials.by_radial(is_void).sum(axis=1).max() <= _MOST_VOIDS
        return Ground(
            None if np.isnan(heights[-1]) else float(heights[-1]),
            radials.means(_bridged(radials.by_radial(heights))) if is_whole else None,
            _tiles(longs[~covered], lats[~covered]),
            _tiles(longs[is_void], lats[is_void]),
            bool(covered[-1]),
        )

    def _near(self, longs: Floats, lats: Floats) -> list[Raster]:
        west, south, east, north = self._bounds
        margin = 0.01  # degrees; the bounds of a projected file are only sampled
        apart = np.abs(((west + east) / 2 - longs[-1] + 180) % 360 - 180) - (east - west) / 2
        is_near = (
            (apart <= np.ptp(longs) / 2 + margin) & (south <= lats.max() + margin) & (north >= lats.min() - margin)
        )
        return [self._rasters[index] for index in np.flatnonzero(is_near)]


def _bridged(heights: Floats) -> Floats:
    """A straight line across each void."""
    for radial in np.flatnonzero(np.isnan(heights).any(axis=1)):
        (known,) = np.nonzero(~np.isnan(heights[radial]))
        heights[radial] = np.interp(np.arange(radials.SAMPLES), known, heights[radial, known])
    return heights


def _tiles(longs: Floats, lats: Floats) -> frozenset[str]:
    cells = np.unique((np.floor(longs).astype(int) + 180) % 360 * 1000 + np.floor(lats).astype(int) + 90)
    return frozenset(tile_name(cell // 1000 - 180, cell % 1000 - 90) for cell in cells.tolist())
