"""The height of the ground, from elevation files on disk. It needs the extra `geo`.

`files` finds them, and `hgt` and `geotiff` (with `metadata` and `units`) each open one as a `raster`. `ground` asks the
rasters in turn for the heights along a site's `radials`, looks for `padding`, and gives the means, from which the
effective `heights` follow. A job gets all that through its `options`.
"""
