"""Moved to `diff`."""

from converter.compare.diff import within_pair

__all__ = ["within_pair"]
