"""ITU's ENOTICE XML.

`reader` streams a file past lxml, after a look at its `prolog`, and `elements` turns each top-level element into a
section. `regular` is a faster way for ordinary notices. `vocabulary` holds what reader and `writer` agree on.
"""
