"""The spec as XSD and JSON Schema, and checking data against them.

`xsd` with its `assertions`, and `json_schema`, write the three schemas that `published` names; what they share is in
`constraints`. `check` runs a file through all three, and `own_xsd` through a schema of the user's.

A schema states what the validator calls an error, not what it warns of. docs/validation.md has the exceptions.
"""
