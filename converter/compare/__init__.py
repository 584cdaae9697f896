"""Comparing files by meaning, and proving that nothing was lost.

`diff`: `pairing` finds each notice's counterpart, and `pair` the differences in their `meaning`.
`changes`: each file is a `register`, and the `changes` between two of them make a `submission`.
`verify`: `round_trip` converts a file there and back, and `audit` checks a conversion that is on disk. Both take their
`evidence` from bytes and data, and have a `witness` note what the readers left out.
"""
