"""The unit of a GeoTIFF's heights, from all the places in which a file can state it."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from converter.model.errors import ReadError
from converter.model.finding import listed, quoted

_METRE = r"(metres?|meters?|metros?|metri|mètres?)"
_FOOT = r"(ft|foot|feet)"
# How each unit is spelled, in lower case and without spaces or punctuation; and its length in metres.
_SPELLINGS = {
    rf"m|{_METRE}": 1.0,
    rf"dm|d[eé][cz][ií]{_METRE}": 0.1,
    rf"cm|[cz]ent[ií]{_METRE}": 0.01,
    rf"mm|mill?[ií]{_METRE}": 0.001,
    rf"km|kilo{_METRE}": 1000.0,
    rf"(international|intl)?{_FOOT}|{_FOOT}(international|intl)": 0.3048,
    rf"(us|ussurvey|survey){_FOOT}|{_FOOT}(us|ussurvey|survey)": 1200 / 3937,
}
_ABOVE_THE_SEA = r"(a?m?sl|above(mean)?sealevel)?"
_NO_STATEMENT = ("", "unknown", "unspecified", "none")
# Such as UNITS, z_unit and VerticalUnits; but not the unit of a resolution or of a horizontal axis.
_UNIT_TAG = re.compile(
    r"(z|vert|vertical|height|elev|elevation|altitude|dem|data|value|band1?)?units?(type|name|ofmeasure)?"
)


class StatedUnit(NamedTuple):
    name: str
    metres: float
    place: str  # such as "its band"


def named_unit(path: Path, name: str | None, place: str) -> list[StatedUnit]:
    """Read the name of a unit, and refuse one that is not understood. The list is empty if no unit is named."""
    if name is None or _plain(name) in _NO_STATEMENT:
        return []
    for spelling, metres in _SPELLINGS.items():
        if re.fullmatch(f"({spelling}){_ABOVE_THE_SEA}", _plain(name)):
            return [StatedUnit(name, metres, place)]
    raise ReadError(
        f"{path}: {place} gives the unit {quoted(name)}, which is not understood as a unit of height; "
        "those are m, dm, cm, mm, km, ft and US survey foot"
    )


def tagged_units(path: Path, tags: Mapping[str, str]) -> list[StatedUnit]:
    """Read the units that the metadata of a file or of its band give for the heights."""
    units = []
    for tag, name in tags.items():
        if _UNIT_TAG.fullmatch(_plain(tag)):
            units += named_unit(path, name, f"its metadata item {tag}")
    return units


def agreed_unit(path: Path, stated: list[StatedUnit]) -> StatedUnit | None:
    """Give the unit on which all statements agree, or None if there is none. Refuse a file that contradicts itself."""
    if not stated:
        return None
    # The various feet differ by millionths, which no height shows.
    if not all(math.isclose(each.metres, stated[0].metres, rel_tol=1e-4) for each in stated):
        claims = listed([f"{each.place} says {quoted(each.name)}" for each in stated], "and")
        raise ReadError(f"{path}: the unit of its heights is in doubt, since {claims}")
    return stated[0]


def _plain(text: str) -> str:
    return re.sub(r"[\s_.,()\[\]-]", "", text.lower())
