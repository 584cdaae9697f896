"""The Earth: the `outlines` of ITU's geographical areas, and the `projections` of national grids."""
