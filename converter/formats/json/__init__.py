"""The JSON format: typed, and natural for jq and pandas.

`reader` has `scanner` decode one notice at a time. `shorthands` is for what other programs write. `vocabulary` holds
what reader and `writer` agree on.
"""
