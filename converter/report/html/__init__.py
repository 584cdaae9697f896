"""The report: one self-contained HTML page.

`content` is gathered while the files are validated. `parts` and `chart` turn it into the pieces of the `page`, and the
scripts in `static/` draw the map and the plots, and search and sort the table.
"""
