"""Dates in digits or in words, and hours of the day."""

import datetime
import re
import unicodedata
from collections.abc import Iterable

from converter.model.messages import Message
from converter.typed.numbers import Meaning

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_REASONS = {DAY_FIRST: Message("the day comes first"), MONTH_FIRST: Message("the month comes first")}

# In English, French, Spanish and German, without accents. Three letters or more of one will do, if no other has them.
_MONTHS = (  # not a message
    "january janvier enero januar janner",
    "february fevrier febrero februar",
    "march mars marzo marz mrz",
    "april avril abril",
    "may mai mayo",
    "june juin junio juni",
    "july juillet julio juli",
    "august aout agosto",
    "september septembre septiembre",
    "october octobre octubre oktober",
    "november novembre noviembre",
    "december decembre diciembre dezember",
)
_DAY, _NAME, _GAP = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er)?", r"(?P<name>[^\W\d]{3,10})", r"(?:[ ./,-]+(?:de )?)"
_IN_WORDS = [rf"{first}{_GAP}{second}{_GAP}(?P<year>[0-9]{{4}})" for first, second in ((_DAY, _NAME), (_NAME, _DAY))]
_YEAR_FIRST = r"([0-9]{4})([./-])([0-9]{1,2})\2([0-9]{1,2})"
_YEAR_LAST = r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4})"


def date_meanings(text: str) -> list[Meaning]:
    text = without_midnight(text)
    return dates_in_digits(text) or _date_in_words(text)


def without_midnight(text: str) -> str:
    return re.sub(r"[ T]0?0:00(:00(\.0+)?)?$", "", text)


def dates_in_digits(text: str) -> list[Meaning]:
    """`05/06/2027` has two meanings."""
    if match := re.fullmatch(_YEAR_FIRST, text):
        date = _date(match[1], match[3], match[4])
        return [Meaning(date)] if date else []
    # Those who put the month first write slashes or hyphens, not dots.
    orders = (DAY_FIRST,) if "." in text else (DAY_FIRST, MONTH_FIRST)
    meanings: dict[str, Meaning] = {}
    for order in orders:
        if date := date_in_order(text, order):
            meanings.setdefault(date, Meaning(date, _REASONS[order]))
    return list(meanings.values())


def has_year_last(text: str) -> bool:
    return bool(re.fullmatch(_YEAR_LAST, without_midnight(text)))


def date_in_order(text: str, order: str) -> str | None:
    """Read a date whose year comes last. None if it is no date in that order."""
    match = re.fullmatch(_YEAR_LAST, text)
    if match is None:
        return None
    first, _, second, year = match.groups()
    return _date(year, second, first) if order == DAY_FIRST else _date(year, first, second)


def date_order_in(header: str) -> str:
    """The order that a header states, as `Date (MM/DD/YYYY)` does. Empty if it states none."""
    if re.search(r"(?i)\b(dd|jj|tt)[./-]mm[./-][yaj]{2,4}\b", header):
        return DAY_FIRST
    return MONTH_FIRST if re.search(r"(?i)\bmm[./-](dd|jj|tt)[./-][yaj]{2,4}\b", header) else ""


def date_order_of(texts: Iterable[str]) -> str:
    """The order that some of the dates show, as `23/11/2027` does. Empty if none does, or they disagree."""
    shown = set()
    for text in map(without_midnight, texts):
        orders = [order for order in (DAY_FIRST, MONTH_FIRST) if date_in_order(text, order)]
        if len(orders) == 1 and "." not in text:
            shown.add(orders[0])
    return shown.pop() if len(shown) == 1 else ""


def _date_in_words(text: str) -> list[Meaning]:
    """`1 Mar 2027` or `March 1, 2027`."""
    for form in _IN_WORDS:
        if match := re.fullmatch(form, text):
            name = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", match["name"].lower()))
            months = [number for number, names in enumerate(_MONTHS, 1) if f" {name}" in f" {names}"]
            if len(months) == 1 and (date := _date(match["year"], months[0], match["day"])):
                return [Meaning(date)]
    return []


def _date(year: str, month: str | int, day: str) -> str | None:
    try:
        return datetime.date(int(year), int(month), int(day)).isoformat()
    except ValueError:
        return None


def hour_meanings(text: str) -> list[Meaning]:
    """As HHMM. A spreadsheet drops the zeros of 0600, but also those of 0006: so `6` has two meanings."""
    if clock := re.fullmatch(r"([0-9]{1,2})[:h]([0-9]{2})(?::00)?", text):
        return [Meaning(clock[1].zfill(2) + clock[2])]
    digits = text.removesuffix(".0")
    if not re.fullmatch("[0-9]{1,4}", digits):
        return []
    if len(digits) <= 2 and 0 < int(digits) <= 24:
        return [
            Meaning(f"{digits:0>2}00", Message("those are hours")),
            Meaning(digits.zfill(4), Message("those are minutes")),
        ]
    return [Meaning(digits.zfill(4))]
