"""The spec as XSD and JSON Schema, and checking data against them.

A schema says only what the validator calls an error, so it never rejects a notice over a mere doubt.
"""
