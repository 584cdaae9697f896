"""The height of the ground, from elevation files on disk. It needs the extra `geo`.

A job begins with its `options`. `files` finds the elevation files, and `hgt` and `geotiff` (with `metadata`) each open
one as a `raster`. `ground` asks the rasters in turn for the heights along a site's `radials`, looks for false `edges`
in them, and gives the means, from which the effective `heights` follow. Only `options` and `heights` load no library.
"""
