"""From a grid and a map to notices. Every row that is not empty ends in a notice, or in a finding that counts it.

`finder` parts a sheet into `tables`; `selection` leaves rows out and `joins` adds columns. `fields` ties a table's
columns to keys. `rows` reads a row into a `draft`, with a `field_reader` for each field: `conversions` does what the
map asks of a cell, `values` knows the forms that need no map, and `coordinates`, `positions`, `dates`, `diagrams` and
`radiation` know their kinds. `assembly` makes one file of the rows, with its `frame` of HEAD and TAIL and the `parts`
from further sheets. `records` are rows that come without a sheet.
"""
