"""The spec as XSD and JSON Schema, and checking data against them.

A schema states what the validator calls an error, not what it warns of. docs/validation.md has the exceptions.
"""
