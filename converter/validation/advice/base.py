import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from converter.spec.typed import MINUS_SIGN

_QUANTITY = re.compile(r"([+-]?[0-9]{1,12}(?:[.,][0-9]{1,12})?) ?([A-Za-z]{1,7})")


class Advice(NamedTuple):
    help: str
    fix: Mapping[str, str] | None = None


def to_write(fix: Mapping[str, str], because: str = "") -> Advice:
    """The first key is the finding's own."""
    (_, value), *others = fix.items()
    what = " and ".join([value, *(f"{key} = {other}" for key, other in others)])
    return Advice(f"{because}{': ' if because else ''}write {what}", fix)


def quantity(value: str) -> tuple[Decimal, str] | None:
    """A number and its unit, unless the number can be read in two ways, as in 1,000 W."""
    match = _QUANTITY.fullmatch(value.replace(MINUS_SIGN, "-"))
    if match is None or re.fullmatch(r"[+-]?[1-9][0-9]?[.,]000|[+-]?[1-9][0-9]{0,2},[0-9]{3}", match[1]):
        return None
    return Decimal(match[1].replace(",", ".")), match[2]
