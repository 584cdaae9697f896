"""A file that is open to be edited, as `enotice open` has it.

A `state` is a row of blocks, one for each top-level section. A `workspace` holds the present one, its findings and its
history. `commands` make the next state, by changing `blocks` and by reading what comes from `pasting`; `following` then
keeps calculated values in step. `files` reads and writes a state, and `comparing` tells two apart. Before there is a
state, `mapping` makes the map of a list, and `repair` corrects the lines of a broken file.
"""
