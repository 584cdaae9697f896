"""From bytes to text.

`source` opens an input and decodes it in chunks. `character_sets` names the encodings that are allowed, and
`windows_1252` supplies the one that Python reads too strictly. `sniffing` tells which one a file is in. `code_pages`
notices when that was the wrong guess, by asking `alphabets` whether the words could be of any language.
"""
