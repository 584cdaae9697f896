"""Convert, validate and compare ITU notice files. Only the names exported here are public."""

from converter.api import convert, diff, iter_notices, read, validate, verify, write
from converter.compare.difference import Difference
from converter.compare.verification import Route, Verification
from converter.model.document import Document
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.section import Section
from converter.version import __version__

__all__ = [
    "Difference",
    "Document",
    "EnoticeError",
    "Finding",
    "Route",
    "Section",
    "Verification",
    "__version__",
    "convert",
    "diff",
    "iter_notices",
    "read",
    "validate",
    "verify",
    "write",
]
