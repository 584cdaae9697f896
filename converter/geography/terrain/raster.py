"""A grid of heights in some coordinate system, read a page at a time."""

from collections import OrderedDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from converter.geography.extra import load_pyproj
from converter.geography.terrain import radials
from converter.geography.terrain.heights import TOLERANCE
from converter.geography.terrain.radials import Floats
from converter.model.errors import ReadError
from converter.model.messages import Text

_CACHE_BYTES = 160 << 20  # the four 1-second tiles that meet at a corner fit with room to spare
_LOWEST, _HIGHEST = -500, 9000  # metres; any other value is a mark for no data, declared or not
# The usual marks for no data, as they are stored. A scale or a unit can bring them within those limits.
_MARKS = (-999999, -99999, -32768, -32767, -9999, -999, 32767, 65535)

Bounds = tuple[float, float, float, float]


class PixelWindow(NamedTuple):
    left: int
    top: int
    width: int
    height: int


@dataclass(frozen=True, eq=False)
class Raster:
    """An elevation file: where it lies, and how to read its heights."""

    path: Path
    read: Callable[[Path, PixelWindow], NDArray[Any]]
    bounds: Bounds  # west, south, east and north in WGS 84; east may be past 180
    size: tuple[int, int]  # columns and rows
    page_size: tuple[int, int]  # of the part that is read at once
    to_pixel: tuple[float, ...]  # six affine terms; the first pixel spans 0 to 1
    crs: str = ""  # empty for WGS 84
    west: float | None = None  # where its own longitudes begin; None if it is projected
    no_data: float | None = None
    scale: float = 1
    offset: float = 0
    description: Text = ""  # its path and its unit; empty where the format fixes the unit
    doubts: tuple[Text, ...] = ()  # why its heights may be wrong
    refusal: tuple[Text, ...] = ()  # why it gives no heights; then only its position is known

    @property
    def pixel_area(self) -> float:
        west, south, east, north = self.bounds
        return (east - west) * (north - south) / (self.size[0] * self.size[1])


class Samples(NamedTuple):
    """What one raster has at some of a site's samples."""

    heights: Floats  # NaN where it has no value
    corners: Floats  # a row for each of the four cells around the samples
    is_no_data: NDArray[np.bool_]  # where the file itself says that it has no value


class PageCache:
    """Keeps the pages that were used last, up to a limit in bytes."""

    def __init__(self) -> None:
        self._pages: OrderedDict[tuple[Raster, PixelWindow], NDArray[Any]] = OrderedDict()

    def __reduce__(self) -> tuple[type["PageCache"], tuple[()]]:
        """A worker process starts with an empty cache."""
        return PageCache, ()

    def get(self, raster: Raster, window: PixelWindow) -> NDArray[Any]:
        if (raster, window) not in self._pages:
            while sum(page.nbytes for page in self._pages.values()) > _CACHE_BYTES:
                self._pages.popitem(last=False)
            self._pages[raster, window] = raster.read(raster.path, window)
        self._pages.move_to_end((raster, window))
        return self._pages[raster, window]


@lru_cache(maxsize=256)
def transformer_to(crs: str) -> Any:
    """Give the way from WGS 84 to a coordinate system."""
    return load_pyproj().Transformer.from_crs("EPSG:4326", crs, always_xy=True)


def read_samples(
    raster: Raster, nodes: tuple[Floats, Floats], is_wanted: NDArray[np.bool_], pages: PageCache
) -> Iterator[tuple[NDArray[np.intp], Samples]]:
    """Read those of a site's wanted samples that lie on the raster. Each page gives their indexes and their values."""
    columns, rows = _locate_samples(raster, *nodes)
    inside = (columns >= 0) & (columns <= raster.size[0]) & (rows >= 0) & (rows <= raster.size[1])
    (wanted,) = np.nonzero(inside & is_wanted)
    if not len(wanted):
        return
    if raster.refusal:
        raise ReadError(*raster.refusal)
    columns, rows = columns[wanted], rows[wanted]
    if raster.page_size == raster.size:  # as with every SRTM tile, which saves sorting the samples by page
        yield wanted, _interpolate(raster, pages.get(raster, PixelWindow(0, 0, *raster.size)), columns, rows)
        return
    width, height = raster.page_size
    lefts = np.minimum(columns.astype(int), raster.size[0] - 1) // width * width
    tops = np.minimum(rows.astype(int), raster.size[1] - 1) // height * height
    for top, left in product(range(tops.min(), tops.max() + 1, height), range(lefts.min(), lefts.max() + 1, width)):
        if (here := (lefts == left) & (tops == top)).any():
            window = PixelWindow(left, top, min(width, raster.size[0] - left), min(height, raster.size[1] - top))
            yield wanted[here], _interpolate(raster, pages.get(raster, window), columns[here] - left, rows[here] - top)


def _locate_samples(raster: Raster, longs: Floats, lats: Floats) -> tuple[Floats, Floats]:
    """Give the column and the row of every sample, from the longitudes and latitudes of the nodes."""
    x, y = transformer_to(raster.crs).transform(longs, lats) if raster.crs else (longs, lats)
    with np.errstate(invalid="ignore"):  # a projection gives infinity for what it cannot show
        if raster.west is None:
            x = radials.samples(x)
        else:
            x = radials.samples(radials.unwrap(x))
            x -= 360 * np.floor((x - raster.west) / 360)  # into the 360 degrees that begin at its western edge
        y = radials.samples(y)
        a, b, c, d, e, f = raster.to_pixel
        # Rounded, so that a radial along the edge between two files does not slip between them.
        return np.round(a * x + b * y + c, 6), np.round(d * x + e * y + f, 6)


def _interpolate(raster: Raster, page: NDArray[Any], columns: Floats, rows: Floats) -> Samples:
    """Give the height between the four cells around each sample.

    In the outer half of an edge cell, the slope goes on. Beside a void, the nearest cell counts alone.
    """
    height, width = page.shape
    left = np.clip((columns - 0.5).astype(int), 0, max(width - 2, 0))
    top = np.clip((rows - 0.5).astype(int), 0, max(height - 2, 0))
    across, down = columns - 0.5 - left, rows - 0.5 - top
    right, below = min(width - 1, 1), min(height - 1, 1) * width
    stored = page.ravel()[top * width + left + np.array([[0], [right], [below], [below + right]])]
    corners = stored.astype(float)
    if (raster.scale, raster.offset) != (1, 0):
        corners = _convert_to_metres(raster, corners)
    is_void = ~((corners >= _LOWEST) & (corners <= _HIGHEST))
    if raster.no_data is not None:
        is_void |= stored == raster.no_data
    corners[is_void] = np.nan
    upper = corners[0] + (corners[1] - corners[0]) * across
    lower = corners[2] + (corners[3] - corners[2]) * across
    result: Floats = upper + (lower - upper) * down
    is_no_data = np.zeros(len(result), bool)
    (beside_void,) = np.nonzero(np.isnan(result))
    if len(beside_void):
        nearest = (across[beside_void] > 0.5) + 2 * (down[beside_void] > 0.5), beside_void
        result[beside_void] = corners[nearest]
        is_no_data[beside_void] = np.isnan(stored[nearest]) | (stored[nearest] == raster.no_data)
    return Samples(result, corners, is_no_data)


def _convert_to_metres(raster: Raster, stored: Floats) -> Floats:
    """Apply the scale and the offset to the four cells around each sample. Marks for no data become NaN."""
    corners = stored * raster.scale + raster.offset
    is_mark = np.logical_or.reduce([stored == mark for mark in _MARKS])
    if is_mark.any():
        # True ground can pass through such a value, as 32767 cm, but then the cells beside it are close to it.
        spread = np.fmax.reduce(corners) - np.fmin.reduce(corners)
        corners[is_mark & ((spread == 0) | (spread > TOLERANCE))] = np.nan
    return corners
