"""Effective heights and altitudes from terrain: filling them in, and checking those that are stated."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from itertools import islice

from converter.formats.encodings.source import ignore_progress
from converter.geography.terrain.heights import Ground, effective_heights, whole_metres
from converter.geography.terrain.options import TerrainOptions
from converter.model.finding import Finding, Report, report_within
from converter.model.kinds import is_number
from converter.model.messages import Message, Plural, Text, in_runs, with_commas
from converter.model.names import NOTICE, table_keys
from converter.model.section import Origin, Section
from converter.spec.codes import finding
from converter.spec.geography import Point, position
from converter.spec.notice_types import notice_type
from converter.validation import terrain

_TABLE, _ALTITUDE, _GREATEST = "ANT_HGT", "t_site_alt", "t_eff_hgtmax"
_KEYS = table_keys("t_eff_hgt")
_BATCH = 5000  # notices whose sites are calculated tile by tile, so that no tile is unpacked again and again
_MOST_NAMED = 20  # of the files that were passed over


class _Event(Enum):
    """What may happen to a notice. Each is reported once for the file, with all notices to which it happened."""

    ALTITUDE_FILLED = Message("in {notices}, t_site_alt is filled in from the terrain")
    TABLE_FILLED = Message("in {notices}, ANT_HGT is filled in from the terrain")
    GREATEST_FILLED = Message("in {notices}, t_eff_hgtmax is filled in from the effective heights")
    TABLE_REPLACED = Message("in {notices}, the stated ANT_HGT and t_eff_hgtmax are replaced from the terrain")
    FILES_READ = Message("in {notices}, the terrain is read from: {files}")
    VOIDS_BRIDGED = Message("in {notices}, a few voids in the terrain are bridged: {tiles}")
    GAPS_TAKEN_AS_SEA = Message("in {notices}, ground that no file covers is taken as sea: {tiles}")
    NO_DATA_TAKEN_AS_SEA = Message("in {notices}, no-data cells are taken as sea: {tiles}")
    TOO_MANY_VOIDS = Message("in {notices}, the heights cannot be filled in, because of voids in these tiles: {tiles}")
    TILES_MISSING = Message("in {notices}, the heights cannot be filled in until these tiles are there: {tiles}")
    KEYS_MISSING = Message(
        "in {notices}, no heights are calculated, because t_long, t_lat, t_hgt_agl or t_site_alt "
        "is missing or not valid"
    )
    ALTITUDE_UNCHECKED = Message(
        "in {notices}, t_site_alt is not checked, because terrain is missing at the site itself"
    )
    TABLE_UNCHECKED = Message("in {notices}, the heights are not checked, because terrain is missing")


_CHANGES = (_Event.ALTITUDE_FILLED, _Event.TABLE_FILLED, _Event.GREATEST_FILLED, _Event.TABLE_REPLACED)


class TerrainLog:
    """What the terrain has meant for some notices."""

    def __init__(self) -> None:
        self._notice_numbers: dict[_Event, list[int]] = defaultdict(list)
        self._tiles: dict[_Event, set[str]] = defaultdict(set)
        self.files: dict[str, Text] = {}  # as in `Ground`, for all sites

    def record(self, event: _Event, notice: Section, tiles: Iterable[str] = ()) -> None:
        self._notice_numbers[event].append(notice._origin.number or 0)
        self._tiles[event].update(tiles)

    def add(self, log: "TerrainLog", notice: Section) -> None:
        """Take over the log of one notice, which may have had another number then."""
        for event, tiles in log._tiles.items():
            self.record(event, notice, tiles)
        self.files |= log.files

    def notes(self, options: TerrainOptions) -> Iterator[Finding]:
        """Give the file's one note about each event."""
        files = with_commas(self.files[path] for path in sorted(self.files))
        for event, numbers in self._notice_numbers.items():
            tiles = with_commas(sorted(self._tiles[event]))
            message = event.value.with_arguments(notices=name_notices(numbers), tiles=tiles, files=files)
            yield finding("changed" if event in _CHANGES else "terrain", message)
        if self._notice_numbers and options.terrain.passed_over:
            yield _describe_passed_over(options.terrain.passed_over)


def name_notices(numbers: list[int]) -> Plural:
    return Plural(
        "{count:,} notice ({numbers})", "{count:,} notices ({numbers})", len(numbers), numbers=in_runs(numbers)
    )


class TerrainHeights:
    """Applies the terrain to the notices of one file. Unless it `may_fill`, it only checks them."""

    def __init__(self, options: TerrainOptions, *, may_fill: bool, grounds: dict[Point, Ground] | None = None) -> None:
        """`grounds` are those that are measured already. More are added to them."""
        self._options, self._may_fill = options, may_fill
        self._grounds = {} if grounds is None else grounds
        self._log = TerrainLog()

    def apply_to_all(
        self, sections: Iterator[Section], report: Report, on_progress: Callable[[float], None] = ignore_progress
    ) -> Iterator[Section]:
        """Pass on the sections with the terrain applied, and at the end sum up what happened to them."""
        while batch := list(islice(sections, _BATCH)):
            self.survey(batch, on_progress)
            for section in batch:
                report_within(section, list(self.apply(section)), report)
            yield from batch
        for note in self.take_log().notes(self._options):
            report(note)

    def survey(self, sections: list[Section], on_progress: Callable[[float], None] = ignore_progress) -> None:
        """Measure the ground around each site that is not known yet."""
        sites = {site for site in map(position, filter(takes_heights, sections)) if site} - self._grounds.keys()
        for done, site in enumerate(sorted(sites, key=_tile_order)):
            self._grounds[site] = self._options.terrain.measure_ground(site)
            on_progress(done / len(sites))

    def take_log(self) -> TerrainLog:
        """Give what has happened since the last call."""
        log, self._log = self._log, TerrainLog()
        return log

    def apply(self, notice: Section) -> Iterator[Finding]:
        """Fill in or check the heights of one section, which `survey` must have seen."""
        if not takes_heights(notice):
            return
        site, table = position(notice), notice.find(_TABLE)
        is_stated = table is not None and (any(table.values) or bool(table.sections))
        needs_table = self._may_fill and (self._options.replaces_heights or not is_stated)
        needs_altitude = self._may_fill and not notice.get(_ALTITUDE)
        if site is None:
            self._log.record(_Event.KEYS_MISSING, notice)
            return
        ground = self._grounds[site]
        if ground.files:
            self._log.record(_Event.FILES_READ, notice)
            self._log.files |= ground.files
        if ground.conflict:
            yield terrain.describe_conflict(notice, ground.conflict)
            return
        yield from terrain.check_ground(notice, ground)
        if (needs_table and ground.means is None) or (needs_altitude and ground.altitude is None):
            yield self._record_gap(notice, ground)
            return
        if needs_altitude and ground.altitude is not None:
            notice[_ALTITUDE] = whole_metres(ground.altitude)
            self._log.record(_Event.ALTITUDE_FILLED, notice)
        if ground.altitude is None and notice.get(_ALTITUDE):
            self._log.record(_Event.ALTITUDE_UNCHECKED, notice)
        yield from terrain.check_altitude(notice, ground)
        heights = self._calculate_heights(notice, ground)
        if heights and needs_table:
            self._log.record(_Event.TABLE_REPLACED if is_stated else _Event.TABLE_FILLED, notice)
            _set_table(notice, heights)
        elif heights and table:
            yield from terrain.check_table(table, heights)
        yield from self._fill_or_check_greatest(notice, heights)

    def _calculate_heights(self, notice: Section, ground: Ground) -> list[int]:
        """Give the effective heights and record what they assume; or give none and record why."""
        heights = effective_heights(notice, ground)
        if not heights:
            self._log.record(_Event.TABLE_UNCHECKED if ground.means is None else _Event.KEYS_MISSING, notice)
            return []
        if ground.gaps and self._options.gaps_are_sea:
            self._log.record(_Event.GAPS_TAKEN_AS_SEA, notice, ground.gaps)
        if ground.no_data and self._options.no_data_is_sea:
            self._log.record(_Event.NO_DATA_TAKEN_AS_SEA, notice, ground.no_data)
        if ground.voids:
            self._log.record(_Event.VOIDS_BRIDGED, notice, ground.voids)
        return heights

    def _fill_or_check_greatest(self, notice: Section, heights: list[int]) -> Iterator[Finding]:
        table = notice.find(_TABLE)
        values = [table.get(key, "") for key in _KEYS] if table and not notice.get(_GREATEST) else []
        if self._may_fill and values and all(map(is_number, values)):
            notice[_GREATEST] = max(values, key=float)
            self._log.record(_Event.GREATEST_FILLED, notice)
        elif self._may_fill and heights and self._options.replaces_heights:
            notice[_GREATEST] = max(heights)
        elif heights:
            yield from terrain.check_key(notice, _GREATEST, max(heights))

    def _record_gap(self, notice: Section, ground: Ground) -> Finding:
        """Keep the tiles of a notice that cannot be filled in for the file's note, and give its own error."""
        gaps_are_sea, no_data_is_sea = self._options.gaps_are_sea, self._options.no_data_is_sea
        if ground.gaps and not gaps_are_sea:
            self._log.record(_Event.TILES_MISSING, notice, ground.gaps)
        else:
            self._log.record(_Event.TOO_MANY_VOIDS, notice, ground.voids)
        return terrain.describe_gap(notice, ground, gaps_are_sea=gaps_are_sea, no_data_is_sea=no_data_is_sea)


def _describe_passed_over(paths: list[str]) -> Finding:
    files = with_commas(paths[:_MOST_NAMED])
    if len(paths) > _MOST_NAMED:
        files = Plural(
            "{files} and {count:,} more", "{files} and {count:,} more", len(paths) - _MOST_NAMED, files=files
        )
    message = Plural(
        "this is passed over, because it is not an SRTM tile or a GeoTIFF of heights: {files}",
        "these are passed over, because they are not SRTM tiles or GeoTIFFs of heights: {files}",
        len(paths),
        files=files,
    )
    return finding("terrain", message)


def takes_heights(section: Section) -> bool:
    if section.name != NOTICE or section._origin.broken:
        return False
    spec = notice_type(section.get("t_notice_type"))
    return spec is not None and _TABLE in spec.sections


def _tile_order(site: Point) -> tuple[int, int]:
    """Sort sites row by row, each half a degree high, so that a site's tiles are mostly those of the one before."""
    return (site[1] + 900) // 1800, site[0]


def _set_table(notice: Section, heights: list[int]) -> None:
    """Replace the values of the table, or add it as the notice's first sub-section."""
    if notice.find(_TABLE) is None:
        keys_above = notice.sections[0]._origin.keys_above if notice.sections else None
        origin = Origin(notice._origin.place, keys_above=keys_above)
        notice.sections.insert(0, Section(_TABLE, _KEYS, tuple(map(str, heights)), _origin=origin))
    else:
        notice.set_table(_TABLE, heights)
