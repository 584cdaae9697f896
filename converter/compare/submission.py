"""Moved to `results`."""

from converter.compare.results import Proposal

__all__ = ["Proposal"]
