"""The Earth: the `outlines` of ITU's geographical areas, the `projections` of national grids, and the `terrain/`.

The last two need the libraries that `extra` loads. `rings` thins a boundary to the points of a contour.
"""
