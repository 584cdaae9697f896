"""Comparing files by meaning, and proving that nothing was lost.

`meaning` takes the spelling out of a section, and says which notices of two files are the same one. On it rest three
jobs. `diff` lists what differs. `changes` decides what to send to ITU. `verify` converts a file there and back,
or audits a conversion that is on disk. `results` has the records that they return.
"""
