"""The JSON format: typed, and natural for jq and pandas.

`reader` has `scanner` decode one notice at a time (see `decoded`), and `objects` turn it into a section. `writer`
groups keys into members by `shapes`, and spells values by `literals`. `vocabulary` holds what both agree on.
"""
