"""The findings about one notice's terrain: why it gives no heights, and where the stated ones differ from it."""

from collections.abc import Iterator

from converter.geography.terrain.heights import TOLERANCE, FileConflict, Ground, stated_metres, whole_metres
from converter.model.finding import Finding
from converter.model.messages import Message, Text, all_of, sentences
from converter.model.names import AZIMUTHS, split_azimuth, table_keys
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.spec.codes import finding


def describe_gap(notice: Section, ground: Ground, *, gaps_are_sea: bool, no_data_is_sea: bool) -> Finding:
    """Say why the terrain gives no heights."""
    advice: Text
    if ground.gaps and not gaps_are_sea:
        tiles = all_of(sorted(ground.gaps))
        message = Message("the terrain does not cover the 15 km around the site; it needs {tiles}", tiles=tiles)
        advice = Suggestion(
            "add them to --terrain; if all are open sea, which has no tiles, use --terrain-gaps sea",
            on_page=Message('drop them on the page; if all are open sea, which has no tiles, say so under "Terrain"'),
        )
    else:
        tiles = all_of(sorted(ground.voids))
        message = Message("the terrain has too many voids at or around the site, in {tiles}", tiles=tiles)
        advice = Suggestion(
            "name a further --terrain that has values there",
            on_page=Message("drop a further file that has values there"),
        )
        if ground.voids <= ground.no_data and not no_data_is_sea:
            as_sea = Suggestion(
                "if all no-data cells are sea, and none is land abroad, use --terrain-gaps sea-and-no-data",
                on_page=Message('if all no-data cells are sea, and none is land abroad, say so under "Terrain"'),
            )
            advice = sentences(advice, as_sea)
    return finding("terrain-gap", message, advice, key="ANT_HGT", at=notice._origin.place)


def describe_conflict(notice: Section, conflict: FileConflict) -> Finding:
    """Say which two files of one folder disagree, and where."""
    files, metres = all_of(conflict.files), whole_metres(conflict.metres)
    if conflict.azimuth is None:
        message = Message("{files} differ by {metres} m at the site", files=files, metres=metres)
    else:
        message = Message(
            "{files} differ by {metres} m in the mean ground towards {azimuth} degrees",
            files=files,
            metres=metres,
            azimuth=conflict.azimuth,
        )
    advice = sentences(
        Suggestion(
            "take the one that does not hold the right heights out of the folder",
            on_page=Message("remove the terrain, and drop only the one that holds the right heights"),
        ),
        Suggestion("if both are models, give each its own --terrain, the better one first"),
    )
    return finding("terrain-conflict", message, advice, key="ANT_HGT", at=notice._origin.place)


def check_ground(notice: Section, ground: Ground) -> Iterator[Finding]:
    """Warn of all that may make the terrain around a site wrong."""
    for doubt in ground.doubts:
        yield finding("terrain-doubt", doubt, key="ANT_HGT", at=notice._origin.place)


def check_altitude(notice: Section, ground: Ground) -> Iterator[Finding]:
    if ground.is_site_taken_as_sea:
        message = Message("no file has a height for the site itself, and so it is taken to be at sea")
        advice = Message("if it is on land, add a file that covers it")
        at = notice._origin.place_of(notice.keys.index("t_long"))
        yield finding("terrain-mismatch", message, advice, key="t_long", at=at)
    elif ground.altitude is not None:
        yield from check_key(notice, "t_site_alt", whole_metres(ground.altitude))


def check_key(notice: Section, key: str, calculated: int) -> Iterator[Finding]:
    stated = stated_metres(notice, key)
    if stated is not None and abs(stated - calculated) > TOLERANCE:
        message = Message(
            "{key} is {stated} m, but the terrain gives {calculated} m",
            key=key,
            stated=notice[key],
            calculated=calculated,
        )
        yield _describe_mismatch(message, notice, key)


def check_table(table: Section, calculated: list[int]) -> Iterator[Finding]:
    """Give one finding for all effective heights that are off, at the one that is off most."""
    keys = table_keys("t_eff_hgt")
    errors = {}
    for index, key in enumerate(keys):
        stated = stated_metres(table, key)
        if stated is not None and (error := abs(stated - calculated[index])) > TOLERANCE:
            errors[index] = error
    if errors:
        worst = max(errors, key=errors.__getitem__)
        message = Message(
            "t_eff_hgt is over {tolerance} m off at {count} of the 36 azimuths; "
            "at {azimuth} degrees it is {stated} m, but the terrain gives {calculated} m",
            tolerance=TOLERANCE,
            count=len(errors),
            azimuth=AZIMUTHS[worst],
            stated=table[keys[worst]],
            calculated=calculated[worst],
        )
        yield _describe_mismatch(message, table, keys[worst])


def _describe_mismatch(message: Message, section: Section, key: str) -> Finding:
    advice, at = Message("check it, and the coordinates"), section._origin.place_of(section.keys.index(key))
    return finding("terrain-mismatch", message, advice, key=split_azimuth(key)[0], value=section[key], at=at)
