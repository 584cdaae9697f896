"""Comparing files by meaning, and proving that nothing was lost.

`meaning` takes the spelling out of a section, and says which notices of two files are the same one. `diff` lists what
differs. `verify` converts a file there and back, or audits a conversion that is on disk.

The rest is about what ITU holds. `files` keeps whole files in memory, and `targets` says how one notice names another.
`history` applies submissions in order. `changes` decides which notices of a new file must be sent, `suppression` which
entries may be removed, and `renumbering` looks for identifiers that have slipped.

`results` has the records that these jobs return.
"""
