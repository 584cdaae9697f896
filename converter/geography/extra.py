"""The libraries of the extra `geo`, which the base install lacks."""

from importlib import import_module
from typing import Any

from converter.model.errors import EnoticeError


def geo_module(name: str, needed_for: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise EnoticeError(
            f'{needed_for} needs the extra geo: in enotice\'s folder, run pip install ".[geo]"'
        ) from error
