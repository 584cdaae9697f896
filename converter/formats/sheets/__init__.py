"""Spreadsheets: one row a notice, in columns that `columns` names by key. docs/spreadsheets.md describes them.

The `reader` takes three steps: `grid/` turns bytes into cells, `sources` finds the tables among them, and `notices/`
turns those into notices, as one of the `maps/` says. `drafting/` proposes a map, and `writing/` goes the other way.
"""
