"""The Python API, which docs/api.md describes. Its names are public only as the package `converter` exports them.

`files` and `plain_data` have the functions. `results` puts what they return into words, and `languages` says in
which language.
"""
