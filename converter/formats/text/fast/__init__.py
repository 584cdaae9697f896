"""The fast way to read text, for notices in which every line follows the style.

`reader` cuts such a notice apart in a few steps. Once a shape has recurred, `pattern` matches it in one. `comments`
are set aside meanwhile.
"""
