from collections.abc import Mapping
from typing import NamedTuple


class Advice(NamedTuple):
    help: str
    fix: Mapping[str, str] | None = None


def to_write(fix: Mapping[str, str], because: str = "") -> Advice:
    """The first key is the finding's own."""
    (_, value), *others = fix.items()
    what = " and ".join([value, *(f"{key} = {other}" for key, other in others)])
    return Advice(f"{because}{': ' if because else ''}write {what}", fix)
