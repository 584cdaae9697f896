"""Telling a coast from the zeros with which a GIS fills what lies outside a model.

Both are land beside exact zeros. But land comes down to a coast, at least on some radials, while padding cuts it off at
whatever height it has.
"""

import numpy as np

from converter.geography.terrain.radials import Floats

_LOWEST_CLIFF = 50  # metres
_SHEER_CLIFF = 300  # metres; hardly a coast rises so much within one cell
_INLAND = 10  # samples, which is 1 km
_SHARE_OF_INLAND = 0.7  # an edge this near to the height of the land behind it has not come down
_FEWEST_CLIFFS = 3
_SHARE_OF_CLIFFS = 0.75


def cliff_to_zeros(heights: Floats, land: Floats) -> float | None:
    """Give the usual height of the edge if the ground falls to exact zeros as no coast does.

    Both arrays have a row for each radial. `land` is as `heights`, but not smoothed towards cells that are zero.
    """
    is_zero = heights == 0
    edges, cliffs = 0, []
    for radial, before in zip(*np.nonzero(is_zero[:, :-1] != is_zero[:, 1:]), strict=True):
        inland = land[radial, before + 1 :] if is_zero[radial, before] else land[radial, before::-1]
        edge = inland[0]
        if np.isnan(edge):
            continue  # beside a void or a gap, there is no edge to judge
        edges += 1
        if edge > _SHEER_CLIFF or (edge > _LOWEST_CLIFF and edge >= _SHARE_OF_INLAND * np.nanmax(inland[:_INLAND])):
            cliffs.append(edge)
    sheer = [edge for edge in cliffs if edge > _SHEER_CLIFF]
    is_mostly_cliffs = len(cliffs) >= _SHARE_OF_CLIFFS * edges
    if (is_mostly_cliffs and (sheer or len(cliffs) >= _FEWEST_CLIFFS)) or len(sheer) >= _FEWEST_CLIFFS:
        return float(np.median(cliffs))
    return None
