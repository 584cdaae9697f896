"""A file that is open to be edited, as `enotice open` has it.

A `workspace` holds the file's state, its findings and its history. A state is a row of blocks, one for each top-level
section. `files` reads and writes a state, `commands` make the next one, and `comparing` tells two apart.
"""
