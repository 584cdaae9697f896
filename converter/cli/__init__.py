"""The command line: thin commands, all printing, and the exit statuses.

`app` builds the one command that is asked for. Each command has a module of its name, except those in `regroup` and
`reference`. They share `options`, print through `console`, and sum up a job on many files with `outcome`.
"""

from converter.cli.app import main

__all__ = ["main"]
