"""Convert, validate and compare ITU notice files. Only the names exported here are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from converter.model.document import Document
from converter.model.errors import EnoticeError
from converter.model.section import Section
from converter.version import __version__

if TYPE_CHECKING:
    from converter.api.files import (
        changes,
        contours,
        convert,
        diff,
        iter_notices,
        read,
        replay,
        validate,
        verify,
        write,
    )
    from converter.api.languages import language
    from converter.api.plain_data import from_rows, to_dict, to_rows
    from converter.api.results import Contours, Finding, Replay, Submission
    from converter.compare.results import Difference, Route, Step, Verification

__all__ = [
    "Contours",
    "Difference",
    "Document",
    "EnoticeError",
    "Finding",
    "Replay",
    "Route",
    "Section",
    "Step",
    "Submission",
    "Verification",
    "__version__",
    "changes",
    "contours",
    "convert",
    "diff",
    "from_rows",
    "iter_notices",
    "language",
    "read",
    "replay",
    "to_dict",
    "to_rows",
    "validate",
    "verify",
    "write",
]

_HOMES = {  # of the names that are not in api.files
    "language": "api.languages",
    **dict.fromkeys(("from_rows", "to_dict", "to_rows"), "api.plain_data"),
    **dict.fromkeys(("Contours", "Finding", "Replay", "Submission"), "api.results"),
    **dict.fromkeys(("Difference", "Route", "Step", "Verification"), "compare.results"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The rest is imported on first use, since every run of the command imports this package too."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"converter.{_HOMES.get(name, 'api.files')}"), name)

    def __dir__() -> list[str]:
        return __all__
