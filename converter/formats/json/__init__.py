"""The JSON format: typed, and natural for jq and pandas.

`reader` has `scanner` decode one notice at a time (see `decoded`), and `objects` turn it into a section with its
`layout`. `shorthands` and `lists` are for what other programs write, and `lookalikes` for keys that are named like a
section. `writer` groups keys into members by `shapes`, and spells values by `literals`. `vocabulary` holds what reader
and writer agree on.
"""
