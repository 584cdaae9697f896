"""CR/262 as data, and the code that loads it. `data/README.md` says how to add a key, a rule or a notice type.

`keys` and `notice_types` read the circular's tables, `tables` its channels and symbols, and `codes` the finding codes.
Each refuses a wrong file by name, with the help of `files`. `skeleton` works out what a template or a form offers, and
`geography` where a notice is.
"""
