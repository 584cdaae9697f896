"""Boundaries, from which contours are made. docs/contours.md describes what is read.

The `reader` hands a file to `geojson_file`, `kml_file` or `point_table`, each of which gives a `shape` for each ring.
A table's text is cut into `point_rows`; `point_columns` says what each column is, and `point_angles` reads the two
coordinates and settles their order.
"""
