"""Comparing files by meaning, and proving round trips."""
