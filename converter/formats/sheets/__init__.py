"""Spreadsheets: one row a notice, in columns that `columns` names by key. docs/spreadsheets.md describes them.

Reading takes two steps: `grid/` turns bytes into cells, and `notices/` turns cells and a map into notices.
`writing/` goes the other way.
"""
