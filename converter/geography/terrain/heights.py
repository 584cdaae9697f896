"""Effective heights, as ITU defines them: the antenna's altitude less the mean ground from 3 to 15 km out."""

import math
from typing import NamedTuple

from converter.model.kinds import is_number
from converter.model.messages import Text
from converter.model.section import Section

TOLERANCE = 50  # metres by which two heights of the same thing may differ


class FileConflict(NamedTuple):
    """Two files of one folder that disagree."""

    files: tuple[str, str]
    metres: float
    azimuth: int | None  # None at the site itself


class Ground(NamedTuple):
    """All that the terrain says about one site."""

    altitude: float | None  # at the site; None on a void, or where no file reaches
    means: list[float] | None  # for each azimuth; None unless all of them are known
    gaps: frozenset[str]  # the one-degree tiles in which no file covers some point
    voids: frozenset[str]  # those in which the files have no value for some point, and it is not taken as sea
    no_data: frozenset[str]  # those in which a GeoTIFF marks some point as no-data, whether taken as sea or as a void
    is_site_taken_as_sea: bool
    files: dict[str, Text]  # the path of each that gave a value, and its description for the user
    doubts: tuple[Text, ...]  # why the values may be wrong
    conflict: FileConflict | None


def effective_heights(notice: Section, ground: Ground) -> list[int]:
    """Give the height for each azimuth, or none if the ground or the antenna's altitude is not known."""
    altitude, above_ground = stated_metres(notice, "t_site_alt"), stated_metres(notice, "t_hgt_agl")
    if ground.means is None or altitude is None or above_ground is None:
        return []
    return [whole_metres(altitude + above_ground - mean) for mean in ground.means]


def stated_metres(section: Section, key: str) -> float | None:
    text = section.get(key, "")
    return float(text) if len(text) < 20 and is_number(text) else None


def whole_metres(metres: float) -> int:
    """Round half away from zero; to the millimetre first, so that the last bit of a sum never decides."""
    return int(math.copysign(math.floor(abs(round(metres, 3)) + 0.5), metres))
