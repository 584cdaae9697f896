"""A first map for a station list, for `enotice map`.

`survey` finds the list's table. `columns`, `positions` and `patterns` each make `guesses`, from what the `vocabulary`
(headers.toml) says of a header, and from a `trial` of its cells in the real reader. `map_text` writes them down.
"""
