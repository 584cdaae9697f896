"""The Python API, which docs/api.md describes. Its names are public only as the package `converter` exports them.

`files` and `plain_data` have the functions. `arguments` checks what they are given, and `results` puts what they
return into words.
"""
