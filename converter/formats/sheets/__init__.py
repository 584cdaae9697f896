"""Spreadsheets: one row a notice, columns named by key. docs/spreadsheets.md describes the layout."""
