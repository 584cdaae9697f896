"""The names of units of height."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from converter.model.errors import ReadError
from converter.model.finding import listed
from converter.model.messages import quoted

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
# What may follow a unit: "above sea level" as various languages shorten it, or the name of a height datum.
_ABOVE_THE_SEA = (
    r"a?m?sl|s[lnm]m|snmm|npm|nm|nv|[oö]h|(ü|ue?|über|ueber)(a|adria|m|meer|nn|nhn)"
    r"|(above)?((mean)?sealevel|msl|geoid|ordnancedatum|a?odn?|ahd|nn|nhn|nap|taw|ngf|bpv"
    r"|(egm|navd|ngvd|cgvd|nzvd|evrf|evrs|dhhn|dvr|rh|nn|ln|(ngf)?ign)[0-9]*)"
)
_NO_STATEMENT = ("", "unknown", "unspecified", "none", "elevation", "height", "altitude")
_OTHER_LENGTHS = r"inch(es)?|yards?|fathoms?|fu(ß|ss)|pieds?|pies"
_NOT_METRES = re.compile("|".join([_OTHER_LENGTHS, *(name for name, metres in _SPELLINGS.items() if metres != 1)]))


class StatedUnit(NamedTuple):
    name: str
    metres: float
    place: str  # such as "its band"


def length_of(name: str) -> float | None:
    """Give the metres in a unit, or None if its name is not understood."""
    if re.match(r"\W*Mm\b", name):
        return None  # strictly megametres, so it is a slip for either m or mm
    for spelling, metres in _SPELLINGS.items():
        if re.fullmatch(f"({spelling})({_ABOVE_THE_SEA})?", plain(name)):
            return metres
    return None


def is_other_than_metres(word: str) -> bool:
    """Tell whether a word in lower case is a unit of length, but not the metre."""
    return _NOT_METRES.fullmatch(word) is not None


def names_no_unit(name: str) -> bool:
    return plain(name) in _NO_STATEMENT


def named_unit(path: Path, name: str, place: str, doubts: list[str]) -> list[StatedUnit]:
    """Read the name of a unit, and refuse one that is not understood. The list is empty if no unit is named."""
    if names_no_unit(name):
        return []
    if name.strip() == "1":
        doubts.append(f'may hold no heights, since {place} gives the unit "1", which is no length')
        return []
    if metres := length_of(name):
        return [StatedUnit(name, metres, place)]
    raise ReadError(
        f"{path}: {place} gives the unit {quoted(name)}, which is not understood as a unit of height; "
        "those are m, dm, cm, mm, km, ft and US survey foot. If the file holds heights, put the name of their unit "
        "in that place, with a GIS or gdal_edit; if not, keep the file out of --terrain"
    )


def agreed_unit(path: Path, stated: list[StatedUnit]) -> StatedUnit | None:
    """Give the unit on which all statements agree, or None if there is none. Refuse a file that contradicts itself."""
    if not stated:
        return None
    # The various feet differ by millionths, which no height shows.
    if not all(math.isclose(each.metres, stated[0].metres, rel_tol=1e-4) for each in stated):
        claims = listed([f"{each.place} says {quoted(each.name)}" for each in stated], "and")
        raise ReadError(f"{path}: the unit of its heights is in doubt, since {claims}")
    return stated[0]


def plain(text: str) -> str:
    """Give a name in lower case, without spaces and punctuation."""
    return re.sub(r"[\s_.,#()\[\]-]", "", text.lower())
