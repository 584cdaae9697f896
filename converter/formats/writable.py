"""What every writer checks, so that enotice never writes a file that it would refuse to read."""

from converter.model.errors import WriteError
from converter.model.limits import MAX_LINE, MAX_NOTICE, MB
from converter.model.section import Section, describe, walk


def within_limits(written: bytes, section: Section) -> bytes:
    if len(written) > MAX_LINE:
        if len(written) > MAX_NOTICE:
            raise WriteError(f"{describe(section)} would be larger than the limit of {MAX_NOTICE // MB} MB")
        if any(len(value) > MAX_LINE for part in walk(section) for value in part.values):
            raise WriteError(f"{describe(section)} has a value longer than the limit of {MAX_LINE // MB} MB")
    return written
