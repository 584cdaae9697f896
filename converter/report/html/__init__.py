"""The report: one self-contained HTML page.

`content` is gathered while the files are validated. `page` turns it into HTML, in parts that `enotice open` shows too.
The scripts in `static/` draw the map and the plots, and search and sort the table.
"""
