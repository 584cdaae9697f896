"""Between a value's text and Python's own types."""

import datetime
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import SupportsFloat

from converter.model.kinds import MAX_DEGREES, Kind, arc_seconds, as_coordinate, is_coordinate, is_number, whole_seconds
from converter.model.names import WHITE_SPACE, clean_key

Number = int | float | Decimal | SupportsFloat  # the last stands for NumPy's scalars
Value = str | bool | datetime.date | Number


def wrong_type(name: str, wanted: str, given: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(given).__name__}")


def is_many(given: object) -> bool:
    """Whether this is several values in an order, such as a list or an array, rather than one."""
    is_one_dimensional = getattr(given, "ndim", None) in (None, 1)
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | set) and is_one_dimensional


def unboxed(value: object) -> object:
    """A NumPy scalar as Python's own, without importing NumPy."""
    if type(value).__module__ != "numpy" or getattr(value, "ndim", None) != 0:
        return value
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return float(str(value))  # float() alone would make 0.10000000149 of a float32's 0.1
    if type(value).__name__ == "datetime64":
        return value.astype("datetime64[us]").item()  # type: ignore[attr-defined]
    return value.item()  # type: ignore[attr-defined]


def as_text(value: object) -> str:
    match unboxed(value):
        case str() as text:
            return str(text.strip(WHITE_SPACE))
        case bool() as flag:
            return "TRUE" if flag else "FALSE"
        case int() | float() | Decimal() as number:
            return format(Decimal(str(number)), "f")
        case datetime.datetime() as moment:
            if moment == moment and moment.time() == datetime.time():  # pandas' NaT is unequal to itself
                return moment.date().isoformat()
        case datetime.date() as day:
            return day.isoformat()
    raise wrong_type("a value", "text, a number, a flag or a date without a time", value)


def as_decimal(key: str, text: str) -> Decimal:
    if not is_number(text):
        raise ValueError(f"{key} is {text!r}, which is not a number")
    return Decimal(text)


def coordinate_kind(key: str) -> Kind:
    kind = {"long": Kind.LONGITUDE, "lat": Kind.LATITUDE}.get(clean_key(key).rpartition("_")[2])
    if kind is None:
        raise ValueError(f"{key} is not a coordinate, as t_long and t_lat are")
    return kind


def as_degrees(key: str, text: str) -> float:
    if not is_coordinate(kind := coordinate_kind(key), text):
        raise ValueError(f"{key} is {text!r}, which is not a {kind} in ITU's form")
    return arc_seconds(text) / 3600


def from_degrees(key: str, degrees: object) -> str:
    kind, number = coordinate_kind(key), unboxed(degrees)
    if isinstance(number, bool) or not isinstance(number, int | float | Decimal):
        raise wrong_type("degrees", "a number", degrees)
    exact = Decimal(str(number))
    if not exact.is_finite() or abs(exact) > MAX_DEGREES[kind]:
        raise ValueError(f"a {kind} is from -{MAX_DEGREES[kind]} to {MAX_DEGREES[kind]} degrees, not {number}")
    return as_coordinate(kind, whole_seconds(exact * 3600))
