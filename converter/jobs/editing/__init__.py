"""A file that is open to be edited, as `enotice open` has it.

An `upload` is read into a `workspace`: a row of `pages`, one for each top-level section, with their history. `commands`
make the next row, from the `lines` and `parts` that they change. `review` validates each row, `comparing` tells it from
another, and `saving` writes it.
"""
