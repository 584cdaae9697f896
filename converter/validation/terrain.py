"""Stated heights against those from the terrain."""

from collections.abc import Iterator

from converter.geography.terrain.heights import TOLERANCE, FileConflict, Ground, stated_metres, whole_metres
from converter.model.finding import Finding, listed
from converter.model.names import AZIMUTHS, table_keys
from converter.model.places import Place
from converter.model.section import Section
from converter.spec.codes import finding


def describe_gap(notice: Section, ground: Ground, *, gaps_are_sea: bool, no_data_is_sea: bool) -> Finding:
    """Say why the terrain gives no heights."""
    if ground.gaps and not gaps_are_sea:
        message = f"the terrain does not cover the 15 km around the site; it needs {listed(sorted(ground.gaps), 'and')}"
        advice = "add them to --terrain; if all are open sea, which has no tiles, use --terrain-gaps sea"
    else:
        message = f"the terrain has too many voids at or around the site, in {listed(sorted(ground.voids), 'and')}"
        advice = "name a further --terrain that has values there"
        if ground.voids <= ground.no_data and not no_data_is_sea:
            advice += "; if all no-data cells are sea, and none is land abroad, use --terrain-gaps sea-and-no-data"
    return finding("terrain-gap", message, advice, key="ANT_HGT", at=notice._origin.place)


def describe_conflict(notice: Section, conflict: FileConflict) -> Finding:
    """Say which two files of one folder disagree, and where."""
    where = "at the site" if conflict.azimuth is None else f"in the mean ground towards {conflict.azimuth} degrees"
    message = f"{listed(conflict.files, 'and')} differ by {whole_metres(conflict.metres)} m {where}"
    advice = (
        "take the one that does not hold the right heights out of the folder; "
        "if both are models, give each its own --terrain, the better one first"
    )
    return finding("terrain-conflict", message, advice, key="ANT_HGT", at=notice._origin.place)


def check_ground(notice: Section, ground: Ground) -> Iterator[Finding]:
    """Warn of all that may make the terrain around a site wrong."""
    for doubt in ground.doubts:
        yield finding("terrain-doubt", doubt, key="ANT_HGT", at=notice._origin.place)


def check_altitude(notice: Section, ground: Ground) -> Iterator[Finding]:
    if ground.is_site_taken_as_sea:
        message = "no file has a height for the site itself, and so it is taken to be at sea"
        advice = "if it is on land, add a file that covers it"
        yield finding("terrain-mismatch", message, advice, key="t_long", at=_at(notice, "t_long"))
    elif ground.altitude is not None:
        yield from check_key(notice, "t_site_alt", whole_metres(ground.altitude))


def check_key(notice: Section, key: str, calculated: int) -> Iterator[Finding]:
    stated = stated_metres(notice, key)
    if stated is not None and abs(stated - calculated) > TOLERANCE:
        yield _mismatch(f"{key} is {notice[key]} m, but the terrain gives {calculated} m", key, notice, key)


def check_table(table: Section, calculated: list[int]) -> Iterator[Finding]:
    keys = table_keys("t_eff_hgt")
    far = {}
    for at, key in enumerate(keys):
        stated = stated_metres(table, key)
        if stated is not None and (off := abs(stated - calculated[at])) > TOLERANCE:
            far[at] = off
    if far:
        at = max(far, key=far.__getitem__)
        worst = f"at {AZIMUTHS[at]} degrees it is {table[keys[at]]} m, but the terrain gives {calculated[at]} m"
        message = f"t_eff_hgt is over {TOLERANCE} m off at {len(far)} of the 36 azimuths; {worst}"
        yield _mismatch(message, "t_eff_hgt", table, keys[at])


def _mismatch(message: str, name: str, section: Section, key: str) -> Finding:
    advice = "check it, and the coordinates"
    return finding("terrain-mismatch", message, advice, key=name, value=section[key], at=_at(section, key))


def _at(section: Section, key: str) -> Place:
    return section._origin.place_of(section.keys.index(key))
