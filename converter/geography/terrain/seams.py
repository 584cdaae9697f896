"""Steps in the ground where one file ends and the next begins, as when only one of them is in feet."""

from collections import defaultdict
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from converter.geography.terrain.heights import TOLERANCE
from converter.geography.terrain.radials import Floats

_FEWEST_CROSSINGS = 3  # fewer may all lie on one true cliff
_SHEER_STEP = 300  # metres, which count on a single radial too


class Step(NamedTuple):
    sources: tuple[int, int]
    metres: float


def step_at_a_seam(heights: Floats, sources: NDArray[np.int_]) -> Step | None:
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
            return Step(seam, usual)
    return None
