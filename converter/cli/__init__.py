"""The command line: thin commands, all printing, and the exit statuses."""

from converter.cli.app import main

__all__ = ["main"]
