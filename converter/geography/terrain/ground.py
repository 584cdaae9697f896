"""The ground at a site and around it: asking the files for its heights, and judging their answers."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from converter.geography.terrain import radials
from converter.geography.terrain.files import find_rasters
from converter.geography.terrain.heights import TOLERANCE, FileConflict, Ground
from converter.geography.terrain.names import tile_name
from converter.geography.terrain.radials import Floats
from converter.geography.terrain.raster import PageCache, Raster, Samples, read_samples
from converter.model.messages import Message, Text, all_of, sentences
from converter.model.names import AZIMUTHS
from converter.model.suggestions import Suggestion
from converter.spec.geography import Point

_MOST_VOIDS = radials.SAMPLES // 10  # on one radial
_USUAL_PADDING = (0, 255, 999, 9999)  # as stored; so is any value that comes out below sea level


class Terrain:
    """The elevation files and folders that the user has named. The first that has a height prevails."""

    def __init__(self, paths: list[Path], *, gaps_are_sea: bool, no_data_is_sea: bool) -> None:
        found = [find_rasters(path) for path in paths]
        self.passed_over = [str(path) for _, others in found for path in others]
        # For each path that was named: its rasters, and their west, south, east and north edges.
        self._groups = [(rasters, np.array([raster.bounds for raster in rasters]).T) for rasters, _ in found]
        self._gaps_are_sea, self._no_data_is_sea = gaps_are_sea, no_data_is_sea
        self._pages = PageCache()

    def measure_ground(self, site: Point) -> Ground:
        nodes = radials.nodes(site[0] / 3600, site[1] / 3600)
        longs, lats = map(radials.samples, nodes)
        survey = self._ask_rasters(nodes, len(longs))
        used = survey.rasters_of(survey.source)
        doubts = [doubt for raster in used for doubt in raster.doubts]
        if false_edge := survey.check_zeros() or survey.check_other_levels() or survey.check_seams():
            doubts.append(false_edge)
        is_missing, is_gap = np.isnan(survey.heights), ~survey.is_covered
        is_no_data = is_missing & survey.is_no_data & ~survey.is_void
        is_sea = (is_gap & self._gaps_are_sea) | (is_no_data & self._no_data_is_sea)
        if false_coast := survey.check_sea(is_sea):
            doubts.append(false_coast)
        is_void = is_missing & ~is_gap & ~is_sea
        heights = np.where(is_sea, 0, survey.heights)
        has_all_radials = self._gaps_are_sea or not radials.by_radial(is_gap).any()
        if is_void.any():
            has_all_radials &= radials.by_radial(is_void).sum(axis=1).max() <= _MOST_VOIDS
        return Ground(
            altitude=None if np.isnan(heights[-1]) else float(heights[-1]),
            means=radials.means(_bridge_voids(radials.by_radial(heights))) if has_all_radials else None,
            gaps=_tile_names(longs[is_gap], lats[is_gap]),
            voids=_tile_names(longs[is_void], lats[is_void]),
            no_data=_tile_names(longs[is_no_data], lats[is_no_data]),
            is_site_taken_as_sea=bool(is_sea[-1]),
            files={str(raster.path): raster.description or str(raster.path) for raster in used},
            doubts=tuple(doubts),
            conflict=survey.conflict,
        )

    def _ask_rasters(self, nodes: tuple[Floats, Floats], count: int) -> _SiteSamples:
        """Ask each named path for what those before it lack. All files of a folder are asked, to compare them."""
        survey = _SiteSamples(count)
        for rasters, bounds in self._groups:
            is_wanted = np.isnan(survey.heights)
            if not is_wanted.any():
                break
            for index in np.flatnonzero(_is_near(bounds, *nodes)):
                raster = rasters[index]
                # A refused file cannot be compared, so it matters only where it would give a height.
                is_asked = np.isnan(survey.heights) if raster.refusal else is_wanted
                if pages := list(read_samples(raster, nodes, is_asked, self._pages)):
                    survey.add(raster, pages)
        return survey


def _is_near(bounds: Floats, longs: Floats, lats: Floats) -> NDArray[np.bool_]:
    """Tell for each raster whether the radials may reach it."""
    west, south, east, north = bounds
    margin = 0.01  # degrees; the bounds of a projected file are only sampled
    apart = np.abs(((west + east) / 2 - longs[-1] + 180) % 360 - 180) - (east - west) / 2
    is_near: NDArray[np.bool_] = apart <= np.ptp(longs) / 2 + margin
    is_near &= (south <= lats.max() + margin) & (north >= lats.min() - margin)
    return is_near


def _bridge_voids(heights: Floats) -> Floats:
    """Fill each void in a radial with a straight line."""
    for radial in np.flatnonzero(np.isnan(heights).any(axis=1)):
        (known,) = np.nonzero(~np.isnan(heights[radial]))
        heights[radial] = np.interp(np.arange(radials.SAMPLES), known, heights[radial, known])
    return heights


def _tile_names(longs: Floats, lats: Floats) -> frozenset[str]:
    """Name the one-degree tiles in which the points lie."""
    if not len(longs):
        return frozenset()
    cells = np.unique((np.floor(longs).astype(int) + 180) % 360 * 1000 + np.floor(lats).astype(int) + 90)
    return frozenset(tile_name(cell // 1000 - 180, cell % 1000 - 90) for cell in cells.tolist())


class _SiteSamples:
    """What the files have said so far about each sample of one site. The last sample is the site itself."""

    def __init__(self, count: int) -> None:
        self.heights = np.full(count, np.nan)
        # For each page: the samples that it gave, which of its own those are, and the cells around its own.
        self._cells: list[tuple[NDArray[np.intp], NDArray[np.bool_], Floats]] = []
        self.is_covered = np.zeros(count, bool)
        self.is_no_data = np.zeros(count, bool)
        self.is_void = np.zeros(count, bool)  # some file lacks the value without marking it as no-data
        self.rasters: list[Raster] = []
        self.source = np.full(count, -1)  # for each height, the index of its raster; -1 matches none
        self.conflict: FileConflict | None = None

    def add(self, raster: Raster, pages: list[tuple[NDArray[np.intp], Samples]]) -> None:
        """Take the heights that are still missing, and compare the others with those that are there."""
        differences = np.zeros(len(self.heights))
        for indexes, samples in pages:
            is_missing, is_new = np.isnan(samples.heights), np.isnan(self.heights[indexes])
            self.is_covered[indexes] = True
            if is_missing.any():
                self.is_no_data[indexes] |= samples.is_no_data
                self.is_void[indexes] |= is_missing & ~samples.is_no_data
            if not is_new.all():
                differences[indexes] = np.nan_to_num(samples.heights - self.heights[indexes])
            is_taken = is_new & ~is_missing
            taken = indexes[is_taken]
            self.heights[taken] = samples.heights[is_taken]
            self._cells.append((taken, is_taken, samples.corners))
            self.source[taken] = len(self.rasters)
        self.rasters.append(raster)
        if self.conflict is None and differences.any():
            self.conflict = self._find_conflict(raster, differences)

    def _find_conflict(self, raster: Raster, differences: Floats) -> FileConflict | None:
        """Find whether the raster would give another altitude, or another mean along some radial."""
        if abs(differences[-1]) > TOLERANCE:
            return FileConflict((str(self.rasters[self.source[-1]].path), str(raster.path)), abs(differences[-1]), None)
        by_radial = radials.by_radial(differences)
        means = np.abs(radials.means(by_radial)).round(3)  # so that the last bit of a sum never decides
        worst = int(means.argmax())
        if means[worst] <= TOLERANCE:
            return None
        other = self.rasters[radials.by_radial(self.source)[worst, np.abs(by_radial[worst]).argmax()]]
        return FileConflict((str(other.path), str(raster.path)), means[worst], AZIMUTHS[worst])

    def rasters_of(self, sources: NDArray[np.int_]) -> list[Raster]:
        """Give the rasters that some part of `source` names."""
        return [raster for index, raster in enumerate(self.rasters) if index in sources]

    def check_zeros(self) -> Text:
        """Say where ground at exactly 0 m looks like padding, or nothing."""
        is_zero = self.heights == 0
        if not is_zero.any():
            return ""
        files = all_of(str(raster.path) for raster in self.rasters_of(self.source[is_zero]))
        if is_zero.all():
            return Message(
                "all ground within 15 km is exactly 0 m in {files}, which is open sea or else padding", files=files
            )
        cliff = self._find_cliff_to(0, must_be_sheer=False)
        if cliff is None:
            return ""
        return Message(
            "the ground drops from {metres:.0f} m to exactly 0 m in {files}, which looks like padding, not a coast",
            metres=cliff,
            files=files,
        )

    def check_other_levels(self) -> Text:
        """Name one other level that looks like padding. Only one, since level ground beside padding looks so too."""
        levels = _find_common_levels(radials.by_radial(self.heights))
        # The likeliest first: a usual value, and then one on which the site does not stand.
        for level in sorted(levels, key=lambda each: (not self._is_usual_padding(each), each == self.heights[-1])):
            raster, stored = self._stored_value(level)
            is_usual, is_everywhere = self._is_usual_padding(level), (self.heights == level).all()
            if is_everywhere and is_usual:
                problem = Message(
                    "all ground within 15 km is exactly {level:g} m in {file}, which looks like padding",
                    level=level,
                    file=raster.path,
                )
            # An unusual level may be a lake below a steep shore.
            elif not is_everywhere and (cliff := self._find_cliff_to(level, must_be_sheer=not is_usual)):
                problem = Message(
                    "the ground jumps by {metres:.0f} m to exactly {level:g} m in {file}, which looks like padding",
                    metres=cliff,
                    level=level,
                    file=raster.path,
                )
            else:
                continue
            advice = Message("if it is padding, declare {value:.10g} as the file's no-data value", value=stored)
            return sentences(problem, advice)
        return ""

    def check_seams(self) -> Text:
        """Name two files that do not meet at the same height, or nothing."""
        if len(self.rasters) < 2:
            return ""
        step = find_step_at_seam(radials.by_radial(self.heights), radials.by_radial(self.source))
        if step is None:
            return ""
        one, other = (self.rasters[source].path for source in step.sources)
        return Message(
            "the ground jumps by {metres:.0f} m where {file} meets {other_file}; "
            "check that both hold heights of the ground, and that each states its unit",
            metres=step.metres,
            file=one,
            other_file=other,
        )

    def check_sea(self, is_sea: NDArray[np.bool_]) -> Text:
        """Doubt what is taken as sea. The user has said that there is a coast, so only a sheer cliff counts."""
        if not is_sea.any():
            return ""
        heights = radials.by_radial(np.where(is_sea, 0, self.heights))
        cliff = find_cliff_to_zeros(heights, heights, must_be_sheer=True)
        if cliff is None:
            return ""
        problem = Message(
            "the ground drops from {metres:.0f} m to what is taken as sea, which looks like missing land, not a coast",
            metres=cliff,
        )
        return sentences(problem, Suggestion("name a further --terrain that has values there"))

    def _is_usual_padding(self, level: float) -> bool:
        return level < 0 or self._stored_value(level)[1] in _USUAL_PADDING

    def _stored_value(self, level: float) -> tuple[Raster, float]:
        """Give a raster that has this height, and the value that it stores for it."""
        raster = self.rasters[self.source[(self.heights == level).argmax()]]
        return raster, round((level - raster.offset) / raster.scale, 4) + 0.0  # the sum turns -0 into 0

    def _find_cliff_to(self, level: float, *, must_be_sheer: bool) -> float | None:
        def from_level(heights: Floats) -> Floats:
            """Padding at another level than zero may lie above the land too."""
            return np.abs(heights - level) if level else heights

        heights = from_level(self.heights)
        land = heights.copy()
        for taken, is_taken, corners in self._cells:
            land[taken] = _land_beside_zeros(heights[taken], from_level(corners.compress(is_taken, axis=1)))
        return find_cliff_to_zeros(radials.by_radial(heights), radials.by_radial(land), must_be_sheer=must_be_sheer)


# Edges in the ground that come from the files and not from nature
#
# A GIS pads what lies outside a model with zeros or another constant. Like a coast, that gives land beside an exact
# level. But land comes down to a coast, at least on some radials, while padding cuts it off at whatever height it has.
# A step shows at the seam where one file ends and the next begins, as when only one of them is in feet.

_LOWEST_CLIFF = 50  # metres
_SHEER_CLIFF = 300  # metres; hardly a coast rises so much within one cell
_BLURRED_CLIFF = 150  # metres over two steps, since resampling smears an edge
_BLUR = 4  # samples; cubic resampling also leaves ripples before the edge
_INLAND = 10  # samples, which is 1 km
_SHARE_OF_INLAND = 0.7  # an edge this near to the height of the land behind it has not come down
_FEWEST_CLIFFS = 3
_SHARE_OF_CLIFFS = 0.75
_FEWEST_LEVEL_STEPS = 5  # from one sample to the next
_MOST_LEVELS = 3  # a plain in whole metres has dozens
_FEWEST_CROSSINGS = 3  # fewer may all lie on one true cliff
_SHEER_STEP = 300  # metres, which count on a single radial too


class SeamStep(NamedTuple):
    sources: tuple[int, int]  # the numbers of the two files
    metres: float


def _find_common_levels(heights: Floats) -> list[float]:
    """Give the heights other than zero at which most of the ground is exactly level. There is a row for each radial."""
    is_level = (heights[:, 1:] == heights[:, :-1]) & (heights[:, 1:] != 0)
    levels, counts = np.unique(heights[:, 1:][is_level], return_counts=True)
    return [float(levels[at]) for at in np.argsort(-counts)[:_MOST_LEVELS] if counts[at] >= _FEWEST_LEVEL_STEPS]


def _land_beside_zeros(heights: Floats, corners: Floats) -> Floats:
    """Give the heights, but beside a cell of zero the lowest of the other cells around."""
    is_zero = corners == 0
    (shore,) = np.nonzero(is_zero.any(axis=0) & (np.abs(heights) > 0))
    land = heights.copy()
    land[shore] = np.fmin.reduce(np.where(is_zero[:, shore], np.nan, corners[:, shore]))
    return land


def find_cliff_to_zeros(heights: Floats, land: Floats, *, must_be_sheer: bool = False) -> float | None:
    """Give the usual height of the edge if the ground falls to exact zeros as no coast does.

    Both arrays have a row for each radial. `land` is as `heights`, but not smoothed towards cells that are zero.
    """
    lowest_cliff = _SHEER_CLIFF if must_be_sheer else _LOWEST_CLIFF
    if not (land > lowest_cliff).any():
        return None
    is_zero = heights == 0
    edges, cliffs, sheer = 0, [], []
    for radial, before in zip(*np.nonzero(is_zero[:, :-1] != is_zero[:, 1:]), strict=True):
        inland = land[radial, before + 1 :] if is_zero[radial, before] else land[radial, before::-1]
        edge = inland[0]
        if np.isnan(edge):
            continue  # beside a void or a gap, there is no edge to judge
        edges += 1
        high = _SHARE_OF_INLAND * np.nanmax(inland[:_INLAND])
        if edge > _SHEER_CLIFF:
            sheer.append(edge)
            cliffs.append(edge)
        elif edge > lowest_cliff and edge >= high:
            cliffs.append(edge)
        elif (rise := _steepest_rise(inland)) > max(lowest_cliff, _BLURRED_CLIFF) and rise >= high:
            cliffs.append(rise)  # never counted as sheer, since the side of a fjord rises so too
    is_mostly_cliffs = len(cliffs) >= _SHARE_OF_CLIFFS * edges
    if (is_mostly_cliffs and (sheer or len(cliffs) >= _FEWEST_CLIFFS)) or len(sheer) >= _FEWEST_CLIFFS:
        return float(np.median(cliffs))
    return None


def _steepest_rise(inland: Floats) -> float:
    """Give the most by which the ground rises over two steps, near the edge."""
    shore = np.concatenate(([0, 0], inland[:_BLUR]))
    return float(np.nanmax(shore[2:] - shore[:-2]))


def find_step_at_seam(heights: Floats, sources: NDArray[np.int_]) -> SeamStep | None:
    """Find two files that do not meet. Both arrays have a row for each radial; `sources` numbers each height's file."""
    rises = np.diff(heights)
    # What the slope on either side does not explain.
    steps = rises[:, 1:-1] - (rises[:, :-2] + rises[:, 2:]) / 2
    near, far = sources[:, 1:-2], sources[:, 2:-1]
    is_seam = (near != far) & ~np.isnan(steps)
    by_seam: dict[tuple[int, int], list[float]] = defaultdict(list)
    for one, other, step in zip(near[is_seam].tolist(), far[is_seam].tolist(), steps[is_seam].tolist(), strict=True):
        by_seam[min(one, other), max(one, other)].append(step if one < other else -step)
    for seam, found in by_seam.items():
        usual = abs(median(found))
        if usual > (TOLERANCE if len(found) >= _FEWEST_CROSSINGS else _SHEER_STEP):
            return SeamStep(seam, usual)
    return None
