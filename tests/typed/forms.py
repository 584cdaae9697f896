"""Values as they are written in different countries, made without the code that reads them."""

import datetime
from decimal import Decimal

from hypothesis import strategies as st

from converter.model.kinds import Kind

# The decimal mark, and what groups thousands.
LOCALES = [
    (".", ""),
    (",", ""),
    (".", ","),
    (",", "."),
    (",", " "),
    (",", "\xa0"),
    (",", "\u202f"),
    (".", "'"),
    (".", "’"),
]
MONTHS = [
    "January February March April May June July August September October November December",
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
]


def in_locale(number, locale):
    mark, group = locale
    return format(number, ",f").translate(str.maketrans({".": mark, ",": group}))


def decimals(low, high):
    """With up to four decimals, and often with three or with none, which are the ones that can be mistaken."""
    return st.sampled_from([0, 0, 1, 2, 3, 3, 4]).flatmap(
        lambda places: st.integers(low * 10**places, high * 10**places).map(lambda n: Decimal(n).scaleb(-places))
    )


@st.composite
def local_numbers(draw):
    number = draw(st.one_of(decimals(-999, 999), decimals(-2_000_000, 2_000_000)))
    locale = draw(st.sampled_from(LOCALES))
    return number, in_locale(number, locale).replace("-", draw(st.sampled_from("-−"))), locale[0]


@st.composite
def local_angles(draw, longitudes=(-180, 180), latitudes=(-90, 90)):
    kind = draw(st.sampled_from([Kind.LONGITUDE, Kind.LATITUDE]))
    low, high = longitudes if kind is Kind.LONGITUDE else latitudes
    seconds = draw(st.integers(low * 3600, high * 3600))
    d, m, s = abs(seconds) // 3600, abs(seconds) // 60 % 60, abs(seconds) % 60
    letter = ("EW" if kind is Kind.LONGITUDE else "NS")[seconds < 0]
    sign, mark = "-" if seconds < 0 else "", draw(st.sampled_from(".,"))
    forms = [
        f"{d}°{m:02}'{s:02}\"{letter}",
        f"{letter} {d}° {m}′ {s}″",
        f"{sign}{d} {m} {s}",
        f"{sign}{d}:{m:02}:{s:02}",
        f"{d:03}{letter}{m:02}{s:02}",
        f"{d}{letter}{m:02} {s:02}",
        f"{d:02}{m:02}{s:02}{letter}",
        f"{sign}{d}d{m}m{s}s",
        f"{d}°{m + s / 60:.3f}'{letter}".replace(".", mark),
        f"{seconds / 3600:.6f}".replace(".", mark),
        f"{abs(seconds) / 3600:.5f}° {letter}".replace(".", mark),
    ]
    return kind, seconds, draw(st.sampled_from(forms))


@st.composite
def local_dates(draw):
    date = draw(st.dates(datetime.date(1950, 1, 1), datetime.date(2099, 12, 31)))
    month = draw(st.sampled_from(MONTHS)).split()[date.month - 1]
    forms = [
        *(
            date.strftime(form)
            for form in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y/%m/%d", "%Y-%m-%d 00:00:00")
        ),
        f"{date.day} {month} {date.year}",
        f"{date.day}. {month} {date.year}",
        f"{month} {date.day}, {date.year}",
    ]
    return date, draw(st.sampled_from(forms))
