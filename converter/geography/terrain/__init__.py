"""The height of the ground, from elevation files on disk. It needs the extra `geo`.

A job begins with its `options`. `files` finds the elevation files and opens each as a `raster`, a GeoTIFF by way of
`geotiff` and `metadata`. `ground` asks the rasters in turn for the heights along a site's `radials`, and gives the
means, from which the effective `heights` follow. Only `options`, `heights` and the `names` of files and tiles load
no library.
"""
