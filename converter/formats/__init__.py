"""A reader and a writer for each format, imported only when a job needs them.

`registry` is the way in: it has `detect` tell a file's format, and then calls `text/`, `xml/`, `json/`, `sheets/` or
`geojson`. These build on `encodings/`, `layout/` and `common/`. `excerpts` fetches the lines that findings point at.
`shapes/` reads boundaries, which are no notices yet.
"""
