"""Bounds on the input, far above any real file, that keep memory and time in check."""

from converter.model.errors import ReadError
from converter.model.messages import Message, Text, labelled

MB = 1 << 20
MAX_LINE = MB
MAX_NOTICE = 16 * MB
MAX_DEPTH = 32
MAX_CSV = 32 * MB
MAX_SHAPES = 32 * MB  # GeoJSON, KML, the KML of a KMZ file, or a table of points as text

# These hold for all the sheets of a workbook together.
MAX_WORKBOOK = 128 * MB  # unpacked, and again with its shared and repeated cells written out
MAX_CELLS = 20_000_000  # with the empty ones that its rows and tables enclose
MAX_FILLED_ROWS = 600_000  # more points than fit into the largest workbook that enotice writes
MAX_REPEATED_ROWS = 20_000  # that are the same as the row above, as when a value is filled down a whole column


def line_too_long(where: Text) -> ReadError:
    problem = Message("a line or value is longer than the limit of {limit} MB", limit=MAX_LINE // MB)
    return ReadError(labelled(where, problem))


def notice_too_large(where: Text) -> ReadError:
    problem = Message("a notice or other section is larger than the limit of {limit} MB", limit=MAX_NOTICE // MB)
    return ReadError(labelled(where, problem))


def nested_too_deep(where: Text) -> ReadError:
    return ReadError(labelled(where, Message("sections are nested deeper than the limit of {limit}", limit=MAX_DEPTH)))
