"""Stated heights against those from the terrain."""

from collections.abc import Iterator

from converter.geography.terrain.heights import Ground, stated_metres, whole_metres
from converter.model.finding import Finding, listed
from converter.model.names import AZIMUTHS, table_keys
from converter.model.section import Place, Section
from converter.spec.codes import finding

_FAR = 50  # metres


def gap(notice: Section, ground: Ground, *, gaps_are_sea: bool) -> Finding:
    if ground.gaps and not gaps_are_sea:
        message = f"the terrain does not cover the 15 km around the site; it needs {listed(sorted(ground.gaps), 'and')}"
        advice = "add them to --terrain; if all are open sea, which has no tiles, use --terrain-gaps sea"
    else:
        message = f"the terrain has too many voids at or around the site, in {listed(sorted(ground.voids), 'and')}"
        advice = "name a further --terrain that has values there"
    return finding("terrain-gap", message, advice, key="ANT_HGT", at=notice.place)


def check_altitude(notice: Section, ground: Ground) -> Iterator[Finding]:
    if ground.altitude is None:
        return
    if ground.is_site_covered:
        yield from check_key(notice, "t_site_alt", whole_metres(ground.altitude))
    else:
        message = "the site itself lies on no file, and so is taken to be at sea"
        yield finding(
            "terrain-mismatch", message, "if it is on land, add its tile", key="t_long", at=_at(notice, "t_long")
        )


def check_key(notice: Section, key: str, calculated: int) -> Iterator[Finding]:
    stated = stated_metres(notice, key)
    if stated is not None and abs(stated - calculated) > _FAR:
        yield _mismatch(f"{key} is {notice[key]} m, but the terrain gives {calculated} m", key, notice, key)


def check_table(table: Section, calculated: list[int]) -> Iterator[Finding]:
    keys = table_keys("t_eff_hgt")
    stated = (stated_metres(table, key) for key in keys)
    far = {at: off for at, each in enumerate(stated) if each is not None and (off := abs(each - calculated[at])) > _FAR}
    if far:
        at = max(far, key=far.__getitem__)
        worst = f"at {AZIMUTHS[at]} degrees it is {table[keys[at]]} m, but the terrain gives {calculated[at]} m"
        message = f"t_eff_hgt is over {_FAR} m off at {len(far)} of the 36 azimuths; {worst}"
        yield _mismatch(message, "t_eff_hgt", table, keys[at])


def _mismatch(message: str, name: str, section: Section, key: str) -> Finding:
    advice = "check it, and the coordinates"
    return finding("terrain-mismatch", message, advice, key=name, value=section[key], at=_at(section, key))


def _at(section: Section, key: str) -> Place:
    return section.place_of(section.keys.index(key))
