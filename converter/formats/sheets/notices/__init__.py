"""From a grid and a `map_file` to notices.

`headers` finds what each column holds, `rows` reads a row with the help of `values` and `coordinates`, and `assembly`
makes one file of all the rows.
"""
