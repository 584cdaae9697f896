"""A first map for a station list, for `enotice map`. It proposes much, but leaves active only what it is sure of.

`draft` finds the list's table and writes the draft. `columns`, `positions` and `patterns` each make `guesses`, from
what the `vocabulary` (headers.toml) understands of a header, and from a trial of its cells in the real reader.
`choice` checks them all against the other columns and against each other.
"""
