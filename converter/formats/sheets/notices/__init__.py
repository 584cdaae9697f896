"""From a grid and a map to notices. Every row that is not empty ends in a notice, or in a finding that counts it.

`finder` parts a sheet into `tables`; `selection` leaves rows out and `joins` adds columns. `fields` ties a table's
columns to keys, `fit` finds the columns that it lacks, and `stated_units` the units that contradict the map. `rows`
reads a row into a `draft`, with a `field_reader` for each field: `conversions` does what the map asks of a cell,
`values` reads one that needs no map, with the `habits` of its column, and `coordinates`, `positions`, `diagrams` and
`radiation` know their kinds. `assembly` makes one file of the rows, with its `frame` of HEAD and TAIL and the `parts`
from further sheets. `records` are rows that come without a sheet.
"""
