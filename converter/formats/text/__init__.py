"""The notice text format of CR/262.

Reading: `reader` cuts a file into top-level sections, and `parser` reads each by the rules of `grammar`. `line_layouts`
keeps whatever departs from the file's `style`. `fast/` changes nothing but the speed of reading.

Writing: `writer` has `speller` spell a section in the style, or writes it line by line with its layout and reads that
back. `characters` keeps the text within its encoding.

`charset` (the encoding and its declaration) and `findings` (about encoding and layout) serve both.
"""
