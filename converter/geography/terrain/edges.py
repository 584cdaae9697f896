"""Edges in the ground that come from the files and not from nature.

A GIS pads what lies outside a model with zeros or another constant. Like a coast, that gives land beside an exact
level. But land comes down to a coast, at least on some radials, while padding cuts it off at whatever height it has.

A step shows at the seam where one file ends and the next begins, as when only one of them is in feet.
"""

from collections import defaultdict
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from converter.geography.terrain.heights import TOLERANCE
from converter.geography.terrain.radials import Floats

_LOWEST_CLIFF = 50  # metres
_SHEER_CLIFF = 300  # metres; hardly a coast rises so much within one cell
_BLURRED_CLIFF = 150  # metres over two steps, since resampling smears an edge
_BLUR = 4  # samples; cubic resampling also leaves ripples before the edge
_INLAND = 10  # samples, which is 1 km
_SHARE_OF_INLAND = 0.7  # an edge this near to the height of the land behind it has not come down
_FEWEST_CLIFFS = 3
_SHARE_OF_CLIFFS = 0.75
_FEWEST_LEVEL_STEPS = 5  # from one sample to the next
_MOST_LEVELS = 3  # a plain in whole metres has dozens
_FEWEST_CROSSINGS = 3  # fewer may all lie on one true cliff
_SHEER_STEP = 300  # metres, which count on a single radial too


class SeamStep(NamedTuple):
    sources: tuple[int, int]  # the numbers of the two files
    metres: float


def find_common_levels(heights: Floats) -> list[float]:
    """Give the heights other than zero at which most of the ground is exactly level. There is a row for each radial."""
    is_level = (heights[:, 1:] == heights[:, :-1]) & (heights[:, 1:] != 0)
    levels, counts = np.unique(heights[:, 1:][is_level], return_counts=True)
    return [float(levels[at]) for at in np.argsort(-counts)[:_MOST_LEVELS] if counts[at] >= _FEWEST_LEVEL_STEPS]


def land_beside_zeros(heights: Floats, corners: Floats) -> Floats:
    """Give the heights, but beside a cell of zero the lowest of the other cells around."""
    is_zero = corners == 0
    (shore,) = np.nonzero(is_zero.any(axis=0) & (np.abs(heights) > 0))
    land = heights.copy()
    land[shore] = np.fmin.reduce(np.where(is_zero[:, shore], np.nan, corners[:, shore]))
    return land


def find_cliff_to_zeros(heights: Floats, land: Floats, *, must_be_sheer: bool = False) -> float | None:
    """Give the usual height of the edge if the ground falls to exact zeros as no coast does.

    Both arrays have a row for each radial. `land` is as `heights`, but not smoothed towards cells that are zero.
    """
    lowest_cliff = _SHEER_CLIFF if must_be_sheer else _LOWEST_CLIFF
    if not (land > lowest_cliff).any():
        return None
    is_zero = heights == 0
    edges, cliffs, sheer = 0, [], []
    for radial, before in zip(*np.nonzero(is_zero[:, :-1] != is_zero[:, 1:]), strict=True):
        inland = land[radial, before + 1 :] if is_zero[radial, before] else land[radial, before::-1]
        edge = inland[0]
        if np.isnan(edge):
            continue  # beside a void or a gap, there is no edge to judge
        edges += 1
        high = _SHARE_OF_INLAND * np.nanmax(inland[:_INLAND])
        if edge > _SHEER_CLIFF:
            sheer.append(edge)
            cliffs.append(edge)
        elif edge > lowest_cliff and edge >= high:
            cliffs.append(edge)
        elif (rise := _steepest_rise(inland)) > max(lowest_cliff, _BLURRED_CLIFF) and rise >= high:
            cliffs.append(rise)  # never counted as sheer, since the side of a fjord rises so too
    is_mostly_cliffs = len(cliffs) >= _SHARE_OF_CLIFFS * edges
    if (is_mostly_cliffs and (sheer or len(cliffs) >= _FEWEST_CLIFFS)) or len(sheer) >= _FEWEST_CLIFFS:
        return float(np.median(cliffs))
    return None


def _steepest_rise(inland: Floats) -> float:
    """Give the most by which the ground rises over two steps, near the edge."""
    shore = np.concatenate(([0, 0], inland[:_BLUR]))
    return float(np.nanmax(shore[2:] - shore[:-2]))


def find_step_at_seam(heights: Floats, sources: NDArray[np.int_]) -> SeamStep | None:
    """Find two files that do not meet. Both arrays have a row for each radial; `sources` numbers each height's file."""
    rises = np.diff(heights)
    # What the slope on either side does not explain.
    steps = rises[:, 1:-1] - (rises[:, :-2] + rises[:, 2:]) / 2
    near, far = sources[:, 1:-2], sources[:, 2:-1]
    is_seam = (near != far) & ~np.isnan(steps)
    by_seam: dict[tuple[int, int], list[float]] = defaultdict(list)
    for one, other, step in zip(near[is_seam].tolist(), far[is_seam].tolist(), steps[is_seam].tolist(), strict=True):
        by_seam[min(one, other), max(one, other)].append(step if one < other else -step)
    for seam, found in by_seam.items():
        usual = abs(median(found))
        if usual > (TOLERANCE if len(found) >= _FEWEST_CROSSINGS else _SHEER_STEP):
            return SeamStep(seam, usual)
    return None
