"""From a boundary of any length to a few points in whole seconds of arc, which neither cross nor touch.

Edges are straight in longitude and latitude, as they are in GeoJSON and for the validator. Thinning has three steps:

1. Pick some hundred candidates that follow the boundary closely, and round them.
2. Untangle them where picking or rounding has made edges meet.
3. Skip as many as a tolerance allows, but never so that edges meet. Search for the least tolerance that is enough.
"""

import heapq
import math
import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from converter.spec.geography import Point

Degrees = tuple[float, float]  # longitude, latitude
Array = NDArray[Any]

_KM_PER_SECOND = 6371 * math.pi / 180 / 3600
_CANDIDATES = 600  # with more, the result gets hardly better
_MOST_CANDIDATES = 1500  # with those that keep narrow bays and necks open
_NEGLIGIBLE = 0.1  # seconds of arc
_FEW_MEETINGS = 12  # so many pairs of edges that meet are worth the search for a point to move
_PRECISION = 0.01  # of the tolerance and of the deviation, as a share


class FittedRing(NamedTuple):
    points: list[Point]  # the first is not repeated at the end
    deviation_km: float | None  # None if the points are only rounded


class NoArea(Exception):
    """In whole seconds, the points enclose nothing."""


class CrossesItself(Exception):
    """The boundary crosses or touches itself even before it is rounded."""

    def __init__(self, near: Point) -> None:
        self.near = near


def fit_ring(boundary: Sequence[Degrees], most: int) -> FittedRing:
    """Give at most `most` points, in the boundary's own order. It closes by itself, and may repeat its first point."""
    exact = np.array(boundary, dtype=float).reshape(-1, 2) * 3600
    exact = exact[_unrepeated(exact)]
    grid = _rounded(exact)
    distinct = grid[_unrepeated(grid)]
    if len(distinct) < 3 or not shapely.LineString(distinct).convex_hull.area:
        raise NoArea
    if len(distinct) <= most and _is_simple(distinct):
        return FittedRing(_as_points(distinct), None)
    if not _is_simple(exact) and not _is_simple(distinct):
        raise CrossesItself(_where_it_crosses(exact))
    indexes = _unrepeated(grid) if len(distinct) <= most else _pick_candidates(exact)
    indexes, points = _untangle(exact, indexes)
    if len(points) > most:
        points = points[_Thinning(exact[indexes], points).to_at_most(most)]
    return FittedRing(_as_points(points), _deviation_km(exact, points))


def round_ring(boundary: Sequence[Degrees]) -> list[Point]:
    """Only round the points, and leave out those that then repeat their neighbour."""
    grid = _rounded(np.array(boundary, dtype=float) * 3600)
    return _as_points(grid[_unrepeated(grid)])


def _as_points(ring: Array) -> list[Point]:
    return [(int(long), int(lat)) for long, lat in ring]


def _rounded(seconds: Array) -> Array:
    """Halves go away from zero, as everywhere in enotice, even those that a float misses by its last digit."""
    rounded: Array = np.sign(seconds) * np.floor(np.abs(seconds) + 0.5 + 1e-8)
    return rounded


def _unrepeated(ring: Array) -> Array:
    """The indexes of the points that differ from the one before, without a last that repeats the first."""
    is_new = np.ones(len(ring), dtype=bool)
    is_new[1:] = (ring[1:] != ring[:-1]).any(axis=1)
    indexes = np.flatnonzero(is_new)
    return indexes[:-1] if len(indexes) > 1 and (ring[indexes[-1]] == ring[0]).all() else indexes


def _is_simple(ring: Array) -> bool:
    """The validator's own test."""
    return len(ring) >= 3 and bool(shapely.is_simple(shapely.linearrings(ring)))


def _where_it_crosses(ring: Array) -> Point:
    reason = str(shapely.is_valid_reason(shapely.polygons(ring)))
    match = re.search(r"\[(\S+) (\S+)\]", reason)
    long, lat = map(float, match.groups()) if match else ring[0]
    return round(long), round(lat)


def _edges(ring: Array) -> Any:
    return shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))


def _meetings(ring: Array) -> Array:
    """The pairs of edges that meet anywhere but at the corner they share. An edge has the index of its start."""
    edges = _edges(ring)
    first, second = shapely.STRtree(edges).query(edges, predicate="intersects")
    are_apart = (second - first > 1) & (second - first < len(ring) - 1)
    back, ahead = np.roll(ring, 1, axis=0) - ring, np.roll(ring, -1, axis=0) - ring
    is_in_line = back[:, 0] * ahead[:, 1] == back[:, 1] * ahead[:, 0]
    turns_back = np.flatnonzero(is_in_line & ((back * ahead).sum(axis=1) >= 0))
    pairs = [np.append(first[are_apart], (turns_back - 1) % len(ring)), np.append(second[are_apart], turns_back)]
    return np.stack(pairs, axis=1)


def _east_scale(lats: Array) -> Array:
    """How long a second of longitude is, in seconds of latitude."""
    scale: Array = np.cos(np.radians(lats / 3600))
    return scale


def _distances(points: Array, start: Array, end: Array) -> Array:
    """From each point to an edge, or to an edge of its own, in seconds of latitude."""
    scale = _east_scale(points[:, 1])
    x, y = (points[:, 0] - start[..., 0]) * scale, points[:, 1] - start[..., 1]
    edge_x, edge_y = (end[..., 0] - start[..., 0]) * scale, end[..., 1] - start[..., 1]
    share = ((x * edge_x + y * edge_y) / (edge_x * edge_x + edge_y * edge_y + 1e-30)).clip(0, 1)
    distances: Array = np.hypot(x - share * edge_x, y - share * edge_y)
    return distances


# Picking candidates


def _pick_candidates(exact: Array) -> Array:
    """Douglas and Peucker's way: always split the edge that is farthest from its part of the boundary."""
    closed = np.vstack([exact, exact[:1]])

    def split(start: int, end: int) -> tuple[float, int, int, int]:
        distances = _distances(closed[start:end], closed[start], closed[end])
        return -float(distances.max()), start, start + int(distances.argmax()), end

    picked, queue = {0}, [split(0, len(exact))]
    while len(picked) < _CANDIDATES and -queue[0][0] > _NEGLIGIBLE:
        _, start, farthest, end = heapq.heappop(queue)
        picked.add(farthest)
        heapq.heappush(queue, split(start, farthest))
        heapq.heappush(queue, split(farthest, end))
    # The boundary does not meet itself, so edges that do come apart when they follow it more closely.
    while 3 <= len(picked) < _MOST_CANDIDATES:
        ends = [*sorted(picked), len(exact)]
        meeting = np.unique(_meetings(exact[ends[:-1]]))[: _MOST_CANDIDATES - len(picked)]
        further = {split(ends[edge], ends[edge + 1])[2] for edge in meeting} - picked
        if not further:
            break
        picked |= further
    return np.array(sorted(picked))


# Untangling


def _untangle(exact: Array, indexes: Array) -> tuple[Array, Array]:
    """Round these points, and move or drop some until no edges meet. Gives the indexes that stay, and their points."""
    points = _rounded(exact[indexes])
    while True:
        kept = _unrepeated(points)
        indexes, points = indexes[kept], points[kept]
        if len(points) < 3:
            raise NoArea
        meetings = _meetings(points)
        if not len(meetings):
            return indexes, points
        corners = np.unique([meetings, (meetings + 1) % len(points)])
        losses = _distances(points, np.roll(points, 1, axis=0), np.roll(points, -1, axis=0))
        corners = corners[np.argsort(losses[corners], kind="stable")]
        # Dropping a point that is within a second of its neighbours' edge costs no more than moving one.
        if losses[corners[0]] > 1 and len(meetings) <= _FEW_MEETINGS:
            moves = _moves(exact[indexes], points, corners)
            if (better := next((each for each in moves if len(_meetings(each)) < len(meetings)), None)) is not None:
                points = better
                continue
        dropped = corners[: 1 + len(corners) // 50]
        indexes, points = np.delete(indexes, dropped), np.delete(points, dropped, axis=0)


def _moves(exact: Array, points: Array, corners: Array) -> Iterator[Array]:
    """The ring with one of these corners on another whole second near its true place, the nearest first."""
    places = [(corner, _rounded(exact[corner]) + step) for corner in corners for step in product((-1, 0, 1), repeat=2)]
    for corner, place in sorted(places, key=lambda each: math.dist(exact[each[0]], each[1])):
        if not (points == place).all(axis=1).any():
            moved = points.copy()
            moved[corner] = place
            yield moved


# Thinning


class _Thinning:
    """Chooses among the points of a ring whose edges do not meet. `exact` has their places before rounding."""

    def __init__(self, exact: Array, points: Array) -> None:
        # The first point always stays, so the ring is turned to begin at one that matters.
        self._first = int(np.abs(points - points.mean(axis=0)).sum(axis=1).argmax())
        self._exact, self._points = np.roll(exact, -self._first, axis=0), np.roll(points, -self._first, axis=0)
        self._count = len(points)
        self._known: dict[tuple[int, int], float] = {}

    def to_at_most(self, most: int) -> Array:
        """The indexes of the points that stay."""
        too_little, enough = 0.0, 1 + float(np.ptp(self._points, axis=0).max()) / 500  # a usual outcome
        too_many = every = list(range(self._count))
        # This ends, since a ring always has a corner that can be cut off without meeting another edge.
        while len(kept := self._skip_within(enough, most)) > most:
            too_many, too_little, enough = kept, enough, enough * 3
        while enough - too_little > max(enough * _PRECISION, _NEGLIGIBLE):
            tolerance = (too_little + enough) / 2
            if len(attempt := self._skip_within(tolerance, most)) <= most:
                kept, enough = attempt, tolerance
            else:
                too_many, too_little = attempt, tolerance
        while len(kept) < most and (fuller := self._with_one_more(kept)):
            kept = fuller
        # Where many bays are alike, one tolerance keeps them all and the next none. It is then better to give up a few.
        choices = [self._without_least_corners(too_many, most), self._without_least_corners(every, most), kept]
        best = min(choices, key=lambda choice: _deviation_km(self._points, self._points[choice]))
        return np.sort((np.array(best) + self._first) % self._count)

    def _without_least_corners(self, kept: list[int], most: int) -> list[int]:
        """Visvalingam's way: always cut off the corner with the least area."""
        while len(kept) > most:
            ring = self._points[kept]
            back, ahead = np.roll(ring, 1, axis=0) - ring, np.roll(ring, -1, axis=0) - ring
            areas = np.abs(back[:, 0] * ahead[:, 1] - back[:, 1] * ahead[:, 0])
            shorter = (kept[:corner] + kept[corner + 1 :] for corner in np.argsort(areas, kind="stable"))
            kept = next(each for each in shorter if _is_simple(self._points[each]))
        return kept

    def _skip_within(self, tolerance: float, most: int) -> list[int]:
        """Go round, each time to the farthest point that can be reached; and again, as that may have made room."""
        kept, before = list(range(self._count)), math.inf
        while most < len(kept) < before:
            before, position = len(kept), 0
            while position < len(kept) - 1:
                for reach in reversed(self._reachable(kept, position, tolerance)):
                    shorter = kept[: position + 1] + kept[reach:]
                    if _is_simple(self._points[shorter]):
                        kept = shorter
                        break
                position += 1
        return kept

    def _reachable(self, kept: list[int], position: int, tolerance: float) -> list[int]:
        """The positions in `kept` to which an edge from this one stays within the tolerance."""
        reachable = []
        for reach in range(position + 2, len(kept) + 1):
            deviation = self._deviation(kept[position], kept[reach] if reach < len(kept) else self._count)
            if deviation <= tolerance:
                reachable.append(reach)
            elif deviation > 2 * tolerance:  # no longer edge can come back within it
                break
        return reachable

    def _deviation(self, start: int, end: int) -> float:
        if (start, end) not in self._known:
            self._known[start, end] = float(self._distances_between(start, end).max())
        return self._known[start, end]

    def _distances_between(self, start: int, end: int) -> Array:
        return _distances(self._exact[start + 1 : end], self._points[start], self._points[end % self._count])

    def _with_one_more(self, kept: list[int]) -> list[int] | None:
        """Split the worst edge that gains by it."""
        edges = [(start, end) for start, end in zip(kept, [*kept[1:], self._count], strict=True) if end - start > 1]
        for start, end in sorted(edges, key=lambda edge: -self._deviation(*edge)):
            middle = start + 1 + int(self._distances_between(start, end).argmax())
            halves = [self._deviation(*half) for half in ((start, middle), (middle, end)) if half[1] - half[0] > 1]
            fuller = sorted([*kept, middle])
            if max(halves, default=0) <= self._deviation(start, end) and _is_simple(self._points[fuller]):
                return fuller
        return None


# Measuring


def _deviation_km(ring: Array, other: Array) -> float:
    """The Hausdorff distance: a bay that is cut off counts, and so does an edge that runs far from any coast."""
    return max(_farthest_km(ring, other), _farthest_km(other, ring))


def _farthest_km(ring: Array, other: Array) -> float:
    """How far the ring gets from the other, at a corner or anywhere along an edge."""
    scale = np.array([float(_east_scale(other[:, 1]).mean()), 1])
    tree, other_ends = shapely.STRtree(_edges(other * scale)), np.roll(other, -1, axis=0)

    def measure(points: Array) -> Array:
        """For each point a row of its longitude, its latitude, its distance and the nearest edge."""
        nearest = tree.nearest(shapely.points(points * scale))
        return np.column_stack([points, _distances(points, other[nearest], other_ends[nearest]), nearest])

    starts = measure(ring)
    ends, farthest = np.roll(starts, -1, axis=0), float(starts[:, 2].max())
    while True:
        # A piece gets no farther than its ends if one edge is nearest to both; else at most by half its length.
        at_most = (starts[:, 2] + ends[:, 2] + np.hypot(*(ends - starts)[:, :2].T)) / 2
        is_open = (starts[:, 3] != ends[:, 3]) & (at_most > farthest * (1 + _PRECISION) + _NEGLIGIBLE)
        if not is_open.any():
            return farthest * _KM_PER_SECOND
        starts, ends = starts[is_open], ends[is_open]
        middles = measure((starts[:, :2] + ends[:, :2]) / 2)
        farthest = max(farthest, float(middles[:, 2].max()))
        starts, ends = np.vstack([starts, middles]), np.vstack([middles, ends])
