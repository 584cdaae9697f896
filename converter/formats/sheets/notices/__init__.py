"""From a grid and a map to notices. Every row that is not empty ends in a notice, or in a finding that counts it.

To follow a cell to its value in a notice, read three files in this order:

1. `bindings` ties a table's columns to the map's entries or to keys, and picks an entry's cells out of a row.
2. `values` converts a cell: numbers, units, dates and coordinates.
3. `rows` gathers a row's values, converts its diagrams, and builds its sections.

The other modules do other jobs. `tables` finds the tables of a sheet, and `stated_units` compares a map with the units
that they state. `assembly` makes one file of all the rows, with HEAD, TAIL and the rows of further sheets.
"""
