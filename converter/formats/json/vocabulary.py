"""The names of the JSON format."""

VERSION = 1
LAYOUT = "_layout"
MISPLACED = "misplaced"  # lists the top-level sections of a faulty file that are out of their order
AFTER_NOTICE = "after_notice"
# No key of a text file holds "=". So it marks a key whose own name is taken, and a section in a record's "order".
MARK = "="
