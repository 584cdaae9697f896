"""The notice text format of CR/262.

Reading: `reader` cuts a file into top-level sections. `sections` has `parser` read one by the rules of `grammar`, and
`line_layouts` keeps whatever departs from the file's `style`. `findings` reports on that layout.

Writing: `writer` has `speller` spell a section in the style, or `render` write it line by line with its layout, which
`read_back` then checks. `characters` keeps the text within its encoding.

`charset` and `encoding_findings` serve both. `fast/` changes nothing but the speed of reading.
"""
