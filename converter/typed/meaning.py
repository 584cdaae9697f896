from typing import NamedTuple


class Meaning(NamedTuple):
    """One thing that a typed text can stand for."""

    value: str  # in ITU's form
    reason: str = ""  # what must hold for this one, where there may be another: "the dot groups thousands"
