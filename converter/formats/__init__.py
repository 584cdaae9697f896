"""A reader and a writer for each format, imported only when a job needs them.

`detect` and `containers` tell a file's format, and `registry` calls `text/`, `xml/`, `json/`, `sheets/`
or `geojson`. They build on `encodings/`, `layout/` and `common/`. `excerpts` fetches the source lines that
findings point at.
"""
