"""The notice text format of CR/262.

`inference` finds the `style` that most of a file follows. `reader` cuts the file into top-level sections, and `parser`
reads each, keeping whatever departs from the style as the layout of its `lines`. `patterns` remembers the parser's
result for the shapes that recur. `writer` spells a section in the style, and leaves one with layout to `recorded`.

`charset` (the encoding and its declaration) and `findings` (about encoding and layout) serve both.
"""
