"""Moved to `results`."""

from converter.compare.results import Difference, difference_of

__all__ = ["Difference", "difference_of"]
