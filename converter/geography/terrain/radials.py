"""The points at which the ground around a site is sampled: 3 to 15 km out at 36 azimuths, along WGS 84 geodesics."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from converter.geography.extra import load_pyproj
from converter.model.names import AZIMUTHS

Floats = NDArray[np.float64]

SAMPLES = 121  # 100 m apart
# Geodesics and projections are slow, and so short a line bends so little that a parabola through three exact points
# stays within centimetres of it.
_NODES = np.array([3000.0, 9000.0, 15000.0])
_PARABOLA = np.linalg.solve(np.vander(_NODES).T, np.vander(np.linspace(_NODES[0], _NODES[-1], SAMPLES), len(_NODES)).T)
_TRAPEZOID = np.array([0.5, *[1.0] * (SAMPLES - 2), 0.5]) / (SAMPLES - 1)
_AZIMUTHS = np.append(np.repeat(np.array(AZIMUTHS, float), len(_NODES)), 0)
_DISTANCES = np.append(np.tile(_NODES, len(AZIMUTHS)), 0)


@cache
def _ellipsoid() -> Any:
    return load_pyproj().Geod(ellps="WGS84")


def nodes(long: float, lat: float) -> tuple[Floats, Floats]:
    """Give the exact points of all radials, and last the site itself."""
    longs, lats, _ = _ellipsoid().fwd(
        np.full_like(_AZIMUTHS, long), np.full_like(_AZIMUTHS, lat), _AZIMUTHS, _DISTANCES
    )
    return unwrap(longs), lats


def unwrap(longs: Floats) -> Floats:
    """Shift longitudes to the site's side of 180 degrees, so that they do not jump there."""
    result: Floats = longs - 360 * np.round((longs - longs[-1]) / 360)
    return result


def samples(at_nodes: Floats) -> Floats:
    """Interpolate one coordinate of every sample from that of the nodes, in any system. The site stays last."""
    return np.append(at_nodes[:-1].reshape(len(AZIMUTHS), len(_NODES)) @ _PARABOLA, at_nodes[-1])


def by_radial(at_samples: NDArray[Any]) -> NDArray[Any]:
    """Arrange values in a row for each radial, and leave out the site's own."""
    return at_samples[:-1].reshape(len(AZIMUTHS), SAMPLES)


def means(heights: Floats) -> list[float]:
    return list(map(float, heights @ _TRAPEZOID))
