"""Moved to `verify`."""

from converter.compare.verify import text_options, verify_source

__all__ = ["text_options", "verify_source"]
