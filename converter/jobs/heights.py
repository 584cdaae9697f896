"""Effective heights and altitudes from terrain: filling them in, and checking those that are stated."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice

from converter.formats.encodings.source import ignore_progress
from converter.geography.terrain.heights import Ground, effective_heights, whole_metres
from converter.geography.terrain.options import TerrainOptions
from converter.model.finding import Finding, Report, counted, report_within
from converter.model.kinds import is_number
from converter.model.messages import in_runs
from converter.model.names import NOTICE, table_keys
from converter.model.section import Origin, Section
from converter.spec.codes import finding
from converter.spec.geography import Point, position
from converter.spec.notice_types import notice_type
from converter.validation.terrain import (
    check_altitude,
    check_ground,
    check_key,
    check_table,
    describe_conflict,
    describe_gap,
)

_TABLE, _ALTITUDE, _GREATEST = "ANT_HGT", "t_site_alt", "t_eff_hgtmax"
_KEYS = table_keys("t_eff_hgt")
_BATCH = 5000  # notices whose sites are calculated tile by tile, so that no tile is unpacked again and again
_MOST_NAMED = 20  # of the files that were passed over

# What is said once for a file, with its code. Each goes on from "in 3 notices (1 to 3), ".
_REPLACED = "changed", f"the stated {_TABLE} and {_GREATEST} are replaced from the terrain"
_BRIDGED = "terrain", "a few voids in the terrain are bridged"
_SEA = "terrain", "ground that no file covers is taken as sea"
_NO_DATA = "terrain", "no-data cells are taken as sea"
_USED = "terrain", "the terrain is read from"
_VOID = "terrain", "the heights cannot be filled in, for voids in these tiles"
_ALTITUDE_UNCHECKED = "terrain", f"{_ALTITUDE} is not checked, for want of terrain at the site itself"
_UNCOVERED = "terrain", "the heights cannot be filled in until these tiles are there"
_UNCHECKED = "terrain", "the heights are not checked, for want of terrain"
_UNPLACED = "terrain", "no heights are calculated, for want of a valid t_long, t_lat, t_hgt_agl or t_site_alt"


class Heights:
    """For one file. Unless it `may_fill`, the notices stay as they are."""

    def __init__(self, options: TerrainOptions, *, may_fill: bool) -> None:
        self._options, self._may_fill = options, may_fill
        self._grounds: dict[Point, Ground] = {}
        self._said: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._names: dict[tuple[str, str], set[str]] = defaultdict(set)  # of tiles or files

    def applied(
        self, sections: Iterator[Section], report: Report, on_progress: Callable[[float], None] = ignore_progress
    ) -> Iterator[Section]:
        while batch := list(islice(sections, _BATCH)):
            self.survey(batch, on_progress)
            for section in batch:
                report_within(section, list(self.apply(section)), report)
            yield from batch
        for (code, said), numbers in self._said.items():
            names = f": {', '.join(sorted(self._names[code, said]))}" if self._names[code, said] else ""
            report(finding(code, f"in {counted(len(numbers), 'notice')} ({in_runs(numbers)}), {said}{names}"))
        if self._said and self._options.terrain.passed_over:
            report(_passed_over(self._options.terrain.passed_over))

    def survey(self, sections: list[Section], on_progress: Callable[[float], None] = ignore_progress) -> None:
        sites = {site for site in map(position, filter(_takes_heights, sections)) if site} - self._grounds.keys()
        for done, site in enumerate(sorted(sites, key=_along_tiles)):
            self._grounds[site] = self._options.terrain.measure_ground(site)
            on_progress(done / len(sites))

    def has_filled(self) -> bool:
        return _REPLACED in self._said or _filled(_TABLE) in self._said

    def apply(self, notice: Section) -> Iterator[Finding]:
        """To a section that has been surveyed."""
        if not _takes_heights(notice):
            return
        site, table = position(notice), notice.find(_TABLE)
        is_stated = table is not None and (any(table.values) or bool(table.sections))
        needs_table = self._may_fill and (self._options.replaces or not is_stated)
        needs_altitude = self._may_fill and not notice.get(_ALTITUDE)
        if site is None:
            self._say(_UNPLACED, notice)
            return
        ground = self._grounds[site]
        if ground.files:
            self._say(_USED, notice, ground.files)
        if ground.conflict:
            yield describe_conflict(notice, ground.conflict)
            return
        yield from check_ground(notice, ground)
        if (needs_table and ground.means is None) or (needs_altitude and ground.altitude is None):
            yield self._gap(notice, ground)
            return
        if needs_altitude and ground.altitude is not None:
            self._fill(notice, _ALTITUDE, whole_metres(ground.altitude))
        if ground.altitude is None and notice.get(_ALTITUDE):
            self._say(_ALTITUDE_UNCHECKED, notice)
        yield from check_altitude(notice, ground)
        heights = self._heights(notice, ground)
        if heights and needs_table:
            self._say(_REPLACED if is_stated else _filled(_TABLE), notice)
            _set_table(notice, heights)
        elif heights and table:
            yield from check_table(table, heights)
        yield from self._greatest(notice, heights, is_replaced=bool(heights) and self._options.replaces)

    def _heights(self, notice: Section, ground: Ground) -> list[int]:
        """Empty if they cannot be calculated."""
        if not (heights := effective_heights(notice, ground)):
            self._say(_UNCHECKED if ground.means is None else _UNPLACED, notice)
            return []
        if ground.gaps and self._options.gaps_are_sea:
            self._say(_SEA, notice, ground.gaps)
        if ground.no_data and self._options.no_data_is_sea:
            self._say(_NO_DATA, notice, ground.no_data)
        if ground.voids:
            self._say(_BRIDGED, notice, ground.voids)
        return heights

    def _greatest(self, notice: Section, heights: list[int], *, is_replaced: bool) -> Iterator[Finding]:
        table = notice.find(_TABLE)
        values = [table.get(key, "") for key in _KEYS] if table and not notice.get(_GREATEST) else []
        if self._may_fill and values and all(map(is_number, values)):
            self._fill(notice, _GREATEST, max(values, key=float))
        elif self._may_fill and is_replaced:
            notice[_GREATEST] = max(heights)
        elif heights:
            yield from check_key(notice, _GREATEST, max(heights))

    def _gap(self, notice: Section, ground: Ground) -> Finding:
        """Give the error for a notice that cannot be filled in, and keep its tiles for the file's note."""
        options = self._options
        if ground.gaps and not options.gaps_are_sea:
            self._say(_UNCOVERED, notice, ground.gaps)
        else:
            self._say(_VOID, notice, ground.voids)
        return describe_gap(notice, ground, gaps_are_sea=options.gaps_are_sea, no_data_is_sea=options.no_data_is_sea)

    def _fill(self, notice: Section, key: str, value: int | str) -> None:
        notice[key] = value
        self._say(_filled(key), notice)

    def _say(self, what: tuple[str, str], notice: Section, names: frozenset[str] = frozenset()) -> None:
        self._said[what].append(notice._origin.number or 0)
        self._names[what] |= names


def _filled(name: str) -> tuple[str, str]:
    return "changed", f"{name} is filled in from {'the effective heights' if name == _GREATEST else 'the terrain'}"


def _passed_over(paths: list[str]) -> Finding:
    names = ", ".join(paths[:_MOST_NAMED])
    if len(paths) > _MOST_NAMED:
        names += f" and {len(paths) - _MOST_NAMED:,} more"
    return finding("terrain", f"passed over, as no SRTM tile or GeoTIFF of heights: {names}")


def _takes_heights(section: Section) -> bool:
    spec = notice_type(section.get("t_notice_type")) if section.name == NOTICE and not section._origin.broken else None
    return spec is not None and _TABLE in spec.sections


def _along_tiles(site: Point) -> tuple[int, int]:
    """Row by row, each half a degree high, so that a site's tiles are mostly those of the one before."""
    return (site[1] + 900) // 1800, site[0]


def _set_table(notice: Section, heights: list[int]) -> None:
    if notice.find(_TABLE) is None:
        above = notice.sections[0]._origin.keys_above if notice.sections else None
        notice.sections.insert(
            0, Section(_TABLE, _KEYS, tuple(map(str, heights)), _origin=Origin(notice._origin.place, keys_above=above))
        )
    else:
        notice.set_table(_TABLE, heights)
