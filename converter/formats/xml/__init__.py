"""ITU's ENOTICE XML.

`reader` takes any XML, and `regular` is its faster way for ordinary notices. `vocabulary` holds what reader and
`writer` agree on.
"""
