"""From bytes to text.

`source` opens an input and decodes it in chunks. `character_sets` names the encodings that are allowed. `sniffing`
tells which one a file is in. `code_pages` notices a wrong guess, by asking whether the words could be of any language.
"""
