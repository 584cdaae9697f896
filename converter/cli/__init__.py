"""The command line: thin commands, all printing, and the exit statuses.

`app` builds the one command that is asked for. Each command has a module of its name, except those in `history`,
`regroup` and `reference`. They share `options`, print through `console`, and sum up many files with `outcome`.
`language` chooses the reader's language, and `usage` words the help and the usage errors in it.
"""

import sys

from converter.model.errors import EnoticeError


def main() -> None:
    try:
        from converter.cli import app

        app.main()
    except (EnoticeError, OSError) as error:  # the spec's data and a catalogue are read before any command
        print("error:", error, file=sys.stderr)
        sys.exit(2)
