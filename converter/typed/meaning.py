from typing import NamedTuple

from converter.model.messages import Text


class Meaning(NamedTuple):
    """One thing that a typed text can stand for."""

    value: str  # in ITU's form
    reason: Text = ""  # what must hold for this one, where there may be another: "the dot groups thousands"
