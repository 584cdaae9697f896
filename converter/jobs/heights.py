"""Effective heights and altitudes from terrain: filling them in, and checking those that are stated."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice

from converter.formats.encodings.source import ignore_progress
from converter.geography.terrain.heights import Ground, effective_heights, whole_metres
from converter.geography.terrain.options import TerrainOptions
from converter.model.finding import Finding, Report, counted, in_runs, report_within
from converter.model.kinds import is_number
from converter.model.names import NOTICE, table_keys
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.geography import Point, position
from converter.spec.notice_types import notice_type
from converter.validation.terrain import check_altitude, check_key, check_table, gap

_TABLE, _ALTITUDE, _GREATEST = "ANT_HGT", "t_site_alt", "t_eff_hgtmax"
_KEYS = table_keys("t_eff_hgt")
_BATCH = 5000  # notices whose sites are calculated tile by tile, so that no tile is unpacked again and again

# What is said once for a file, with its code. Each goes on from "in 3 notices (1 to 3), ".
_REPLACED = "changed", f"the stated {_TABLE} and {_GREATEST} are replaced from the terrain"
_BRIDGED = "terrain", "a few voids in the terrain are bridged"
_SEA = "terrain", "ground that no file covers is taken as sea"
_UNCOVERED = "terrain", "the heights cannot be filled in until these tiles are there"
_UNCHECKED = "terrain", "the heights are not checked, for want of terrain"
_UNPLACED = "terrain", "no heights are calculated, for want of a valid t_long, t_lat, t_hgt_agl or t_site_alt"


class Heights:
    """For one file. Unless it `may_fill`, the notices stay as they are."""

    def __init__(self, options: TerrainOptions, *, may_fill: bool) -> None:
        self._options, self._may_fill = options, may_fill
        self._grounds: dict[Point, Ground] = {}
        self._said: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._tiles: dict[tuple[str, str], set[str]] = defaultdict(set)

    def applied(
        self, sections: Iterator[Section], report: Report, on_progress: Callable[[float], None] = ignore_progress
    ) -> Iterator[Section]:
        while batch := list(islice(sections, _BATCH)):
            self.survey(batch, on_progress)
            for section in batch:
                report_within(section, list(self.apply(section)), report)
            yield from batch
        for (code, said), numbers in self._said.items():
            tiles = f": {', '.join(sorted(self._tiles[code, said]))}" if self._tiles[code, said] else ""
            report(finding(code, f"in {counted(len(numbers), 'notice')} ({in_runs(numbers)}), {said}{tiles}"))

    def survey(self, sections: list[Section], on_progress: Callable[[float], None] = ignore_progress) -> None:
        sites = {site for site in map(position, filter(_takes_heights, sections)) if site} - self._grounds.keys()
        for done, site in enumerate(sorted(sites, key=_along_tiles)):
            self._grounds[site] = self._options.terrain.ground(site)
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
        if (needs_table and ground.means is None) or (needs_altitude and ground.altitude is None):
            self._say(_UNCOVERED, notice, self._lacking(ground))
            yield gap(notice, ground, gaps_are_sea=self._options.gaps_are_sea)
            return
        if needs_altitude:
            self._fill(notice, _ALTITUDE, whole_metres(ground.altitude or 0))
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
        for what, tiles in ((_SEA, ground.gaps), (_BRIDGED, ground.voids)):
            if tiles and heights:
                self._say(what, notice, tiles)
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

    def _lacking(self, ground: Ground) -> frozenset[str]:
        return ground.voids if self._options.gaps_are_sea else ground.gaps or ground.voids

    def _fill(self, notice: Section, key: str, value: int | str) -> None:
        notice[key] = value
        self._say(_filled(key), notice)

    def _say(self, what: tuple[str, str], notice: Section, tiles: frozenset[str] = frozenset()) -> None:
        self._said[what].append(notice.number or 0)
        self._tiles[what] |= tiles


def _filled(name: str) -> tuple[str, str]:
    return "changed", f"{name} is filled in from {'the effective heights' if name == _GREATEST else 'the terrain'}"


def _takes_heights(section: Section) -> bool:
    spec = notice_type(section.get("t_notice_type")) if section.name == NOTICE and not section.broken else None
    return spec is not None and _TABLE in spec.sections


def _along_tiles(site: Point) -> tuple[int, int]:
    """Row by row, each half a degree high, so that a site's tiles are mostly those of the one before."""
    return (site[1] + 900) // 1800, site[0]


def _set_table(notice: Section, heights: list[int]) -> None:
    if notice.find(_TABLE) is None:
        above = notice.sections[0].keys_above if notice.sections else None
        notice.sections.insert(
            0, Section(_TABLE, _KEYS, tuple(map(str, heights)), place=notice.place, keys_above=above)
        )
    else:
        notice.set_table(_TABLE, heights)
