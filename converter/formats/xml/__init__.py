"""ITU's ENOTICE XML.

`reader` streams any XML past lxml, and `elements` makes sections of what that gives. `outline` spares them all of a
notice but its odd pieces. `vocabulary` holds what reader and `writer` agree on.
"""
