"""What every writer checks, so that enotice never writes a file that it would refuse to read."""

from converter.model.errors import WriteError
from converter.model.limits import MAX_LINE, MAX_NOTICE, MB
from converter.model.section import Section
from converter.model.tree import describe, walk


def within_limits(written: bytes, section: Section, *, counts_keys: bool = False) -> bytes:
    """In text the limit is on a whole line, so the key counts too."""
    if len(written) > MAX_LINE:
        if len(written) > MAX_NOTICE:
            raise WriteError(f"{describe(section)} would be larger than the limit of {MAX_NOTICE // MB} MB")
        lines = (f"{key} = {value}" if counts_keys else value for part in walk(section) for key, value in part.items())
        if max(map(len, lines), default=0) > MAX_LINE:
            raise WriteError(f"{describe(section)} has a line or value longer than the limit of {MAX_LINE // MB} MB")
    return written
