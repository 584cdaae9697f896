"""Spreadsheets: one row a notice, in columns that `columns` names by key. docs/spreadsheets.md describes them.

The `reader` has `grid/` turn bytes into cells, chooses the sheets, and has `notices/` turn their tables into notices,
as a `map_file` says. `drafting/` proposes a map, `map_editing` changes one, and `writing/` goes the other way.
"""
