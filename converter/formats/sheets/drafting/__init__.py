"""A first map for a station list, for `enotice map`. It proposes much, but leaves active only what it is sure of.

`survey` finds the list's table. `columns`, `positions` and `patterns` each make `guesses`, from what the `vocabulary`
(headers.toml) understands of a header, and from a `trial` of its cells in the real reader. `multiplexes` joins those
of several stations in a row. `choice` holds them all against the `evidence` of the other columns and against each
other, and `map_text` writes them down.
"""
