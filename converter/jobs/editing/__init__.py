"""A file that is open to be edited, as `enotice open` has it.

An `upload` is read into a `workspace`, which holds the file's state, its findings and its history. A state is a row of
blocks, one for each top-level section. `commands` make the next state, `comparing` tells two states apart, and `saving`
writes one.
"""
