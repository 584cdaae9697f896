"""The spec as XSD and JSON Schema, and checking data against them.

`xsd` and `json_schema` write the three schemas; what they share is in `constraints`. `published` names and compiles
them, and `check` runs a file through all three. `own` runs it through a schema of the user's.

A schema states what the validator calls an error, not what it warns of. docs/validation.md has the exceptions.
"""
