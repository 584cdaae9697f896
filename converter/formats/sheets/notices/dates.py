"""Dates in words, and the order of day and month in a column."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from converter.formats.sheets.grid.cells import Cell, CellFault
from converter.model.finding import quoted

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"

# In English, French, Spanish and German, without accents. Three letters or more of one will do, if no other has them.
_MONTHS = (
    *("january janvier enero januar janner", "february fevrier febrero februar", "march mars marzo marz mrz"),
    *("april avril abril", "may mai mayo", "june juin junio juni", "july juillet julio juli", "august aout agosto"),
    *("september septembre septiembre", "october octobre octubre oktober", "november novembre noviembre"),
    "december decembre diciembre dezember",
)
_DAY, _NAME, _GAP = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er)?", r"(?P<name>[^\W\d]{3,10})", r"(?:[ ./,-]+(?:de )?)"
_IN_WORDS = [
    re.compile(rf"{first}{_GAP}{second}{_GAP}(?P<year>[0-9]{{4}})") for first, second in ((_DAY, _NAME), (_NAME, _DAY))
]
_YEAR_LAST = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4})")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")


def without_midnight(text: str) -> str:
    return _MIDNIGHT.sub("", text)


def in_words(text: str) -> str | None:
    """`1 Mar 2027` or `March 1, 2027`, in ITU's form."""
    for match in filter(None, (form.fullmatch(text) for form in _IN_WORDS)):
        name = unicodedata.normalize("NFD", match["name"].lower()).encode("ascii", "ignore").decode()
        months = [number for number, names in enumerate(_MONTHS, 1) if len(name) > 2 and f" {name}" in f" {names}"]
        return _date(match["year"], months[0], match["day"]) if len(months) == 1 else None
    return None


def settled_order(cells: Iterable[Cell]) -> str:
    """The order on which a column's unambiguous dates all agree; empty if there is none, or nothing to settle."""
    matches = (_YEAR_LAST.fullmatch(without_midnight(cell.strip())) for cell in cells if isinstance(cell, str))
    dates = [match for match in matches if match and match[2] != "." and int(match[1]) != int(match[3])]
    fitting = {tuple(order for order in (DAY_FIRST, MONTH_FIRST) if _in_order(match, order)) for match in dates}
    return next(order[0] for order in fitting if len(order) == 1) if sorted(map(len, fitting - {()})) == [1, 2] else ""


def ordered_date(text: str, order: str, *, is_told: bool) -> str | None:
    """None for a date in another form. Unless the map says otherwise, one with dots has its day first."""
    match = _YEAR_LAST.fullmatch(without_midnight(text))
    if match is None or (match[2] == "." and not is_told):
        return None
    if date := _in_order(match, order):
        return date
    raise CellFault(
        f"{quoted(text)} is no {order} date", "write it as YYYY-MM-DD", "bad-value", stand_in=f"{text} ({order})"
    )


def _in_order(match: re.Match[str], order: str) -> str | None:
    return _date(match[4], match[3], match[1]) if order == DAY_FIRST else _date(match[4], match[1], match[3])


def _date(year: str, month: str | int, day: str) -> str | None:
    with suppress(ValueError):
        return datetime.date(int(year), int(month), int(day)).isoformat()
    return None
