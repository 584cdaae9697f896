"""Moved to `results`."""

from converter.compare.results import Route

__all__ = ["Route"]
