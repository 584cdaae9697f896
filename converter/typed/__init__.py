"""Values as people type them. Each function gives every meaning that a text can have, and never chooses among them.

`numbers` (with units), `angles` and `dates` (with hours) each know the forms of their kind. `values` knows codes and
flags, and picks the kind for a key. Whether to take a sole meaning or to ask is up to the caller.
"""
