"""The kinds of value: their clean forms, and what they stand for."""

import datetime
import re
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum

from converter.model.memo import Memo
from converter.model.messages import Message, Text, one_of


class Kind(StrEnum):
    TEXT = "text"
    CODE = "code"
    FLAG = "flag"
    INTEGER = "integer"
    DECIMAL = "decimal"
    DATE = "date"
    TIME = "time"
    LONGITUDE = "longitude"
    LATITUDE = "latitude"
    ADMINISTRATION = "administration"
    AREA = "area"
    EMISSION = "emission"
    REFERENCE = "reference"


NUMBERS = frozenset({Kind.INTEGER, Kind.DECIMAL})
COORDINATES = frozenset({Kind.LONGITUDE, Kind.LATITUDE})
WITH_FORM = NUMBERS | COORDINATES | {Kind.DATE, Kind.TIME}  # their form is the same in every service
SYMBOLS = frozenset({Kind.ADMINISTRATION, Kind.AREA})
FLAGS = ("TRUE", "FALSE")
NOT_A_NUMBER = ("nan", "NaN")  # how pandas and NumPy write an empty cell
DEGREE_DIGITS = {Kind.LONGITUDE: 3, Kind.LATITUDE: 2}
MAX_DEGREES = {Kind.LONGITUDE: 180, Kind.LATITUDE: 90}
# Appendix 1 of the Radio Regulations, by way of secondary sources.
EMISSION_SYMBOLS = ("NAHRJBCFGDPKLMQVWX", "0123789X", "NABCDEFWX", "ABCDEFGHJKLMNWX-", "NCFTWX-")

# These patterns also go into the schemas, so they keep to what Python, XSD and ECMAScript read alike.
EMISSION_PATTERN = "".join(f"[{symbols}]" for symbols in EMISSION_SYMBOLS).replace("-", r"\-")
TIME_PATTERN = "([01][0-9]|2[0-3]):?[0-5][0-9]|24:?00"

FORMS: dict[Kind, Text] = {
    Kind.TEXT: Message("text"),
    Kind.CODE: Message("a code"),
    Kind.FLAG: one_of(FLAGS),
    Kind.INTEGER: Message("a whole number"),
    Kind.DECIMAL: Message("a number"),
    Kind.DATE: Message("a calendar date as YYYY-MM-DD"),
    Kind.TIME: Message("a time as HHMM"),
    Kind.LONGITUDE: Message("a longitude as a sign and DDDMMSS"),
    Kind.LATITUDE: Message("a latitude as a sign and DDMMSS"),
    Kind.ADMINISTRATION: Message("the ITU symbol of an administration"),
    Kind.AREA: Message("the ITU symbol of a geographical area"),
    Kind.EMISSION: Message("a class of emission of five characters"),
    Kind.REFERENCE: Message("a symbol of letters or digits"),
}

# Not float() or int(): they take "nan", "1_0" and the digits of other scripts. No real number has 100 digits.
is_number = re.compile(r"[+-]?(?:[0-9]{1,100}(?:\.[0-9]{0,100})?|\.[0-9]{1,100})").fullmatch
is_time = re.compile(TIME_PATTERN).fullmatch
is_emission = re.compile(EMISSION_PATTERN).fullmatch
_is_iso_date = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}").fullmatch
_has_coordinate_form = {
    kind: re.compile(rf"[+-][0-9]{{{digits}}}[0-5][0-9][0-5][0-9]").fullmatch for kind, digits in DEGREE_DIGITS.items()
}

DECIMALS = Memo(Decimal)


def is_date(text: str) -> bool:
    try:
        return bool(_is_iso_date(text) and datetime.date.fromisoformat(text))
    except ValueError:
        return False


def is_coordinate(kind: Kind, text: str) -> bool:
    return bool(_has_coordinate_form[kind](text)) and int(text[1:]) <= MAX_DEGREES[kind] * 10_000


def magnitude(text: str) -> Decimal:
    """A clean number, time or coordinate as something to compare: +0070600 is 70600, 24:00 is 2400."""
    return Decimal(text.replace(":", ""))


def shortest_number(text: str) -> str:
    """One spelling for each number: `+030.50` is `30.5`."""
    whole, _, fraction = text.lstrip("+-").partition(".")
    digits = f"{whole.lstrip('0') or '0'}.{fraction.rstrip('0')}".removesuffix(".")
    return f"-{digits}" if text.startswith("-") and digits != "0" else digits


def is_count(text: str | None, count: int) -> bool:
    """Whether a value is this count, however it is spelled."""
    return bool(text and is_number(text) and Decimal(text) == count)


def arc_seconds(coordinate: str) -> int:
    seconds = int(coordinate[1:-4]) * 3600 + int(coordinate[-4:-2]) * 60 + int(coordinate[-2:])
    return -seconds if coordinate.startswith("-") else seconds


def whole_seconds(seconds: Decimal) -> int:
    """Rounded as a whole, so that 59.7 seconds carry into the minutes."""
    return int(seconds.to_integral_value(ROUND_HALF_UP))


def as_coordinate(kind: Kind, seconds: int) -> str:
    minutes, second = divmod(abs(seconds), 60)
    degrees, minute = divmod(minutes, 60)
    return f"{'-' if seconds < 0 else '+'}{degrees:0{DEGREE_DIGITS[kind]}}{minute:02}{second:02}"
