"""Values as people type them. Each function gives every meaning that a text can have, and never chooses among them.

`numbers`, `units`, `angles` and `dates` (with hours) each know the forms of their kind. `values` knows codes and flags,
and picks the kind for a key. Whether to take a sole meaning or to ask is up to the sheets, the advice and the page.
`notice_files` has the few forms that the readers of text, XML and JSON take for their clean values.
"""
