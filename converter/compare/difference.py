"""Moved to `results` and `diff`."""

from converter.compare.diff import difference_of
from converter.compare.results import Difference

__all__ = ["Difference", "difference_of"]
