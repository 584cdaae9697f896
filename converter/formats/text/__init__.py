"""The notice text format of CR/262.

`reader` cuts a file into top-level sections, and `parser` reads each, keeping whatever departs from the file's `style`
as the layout of its `lines`. `regular` changes nothing but the speed of reading. `writer` spells a section in the
style, or writes it line by line with its layout and reads that back.

`charset` (the encoding and its declaration) and `findings` (about encoding and layout) serve both.
"""
