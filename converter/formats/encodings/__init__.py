"""From bytes to text.

`source` opens an input and decodes it in chunks. `character_sets` names the encodings that are allowed. `sniffing`
tells which one a file is in, and notices a wrong guess.
"""
