"""The libraries of the extra `geo`, which the base install lacks. A job calls `require_libraries` first."""

from importlib import import_module
from typing import Any

from converter.model.errors import EnoticeError
from converter.model.messages import Message, labelled
from converter.model.suggestions import Suggestion


def require_libraries(*names: str, refusal: Message) -> None:
    """If one of them is not installed, raise the refusal together with the way to install it."""
    try:
        for name in names:
            import_module(name)
    except ImportError as error:
        remedy = Suggestion(
            'in enotice\'s folder, run pip install ".[geo]"', on_page=Message("the README says how to install it")
        )
        raise EnoticeError(labelled(refusal, remedy)) from error


def load_pyproj() -> Any:
    pyproj = import_module("pyproj")
    pyproj.network.set_network_enabled(False)  # whatever PROJ_NETWORK says
    return pyproj
