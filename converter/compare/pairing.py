"""Moved to `diff`."""

from converter.compare.diff import differences

__all__ = ["differences"]
