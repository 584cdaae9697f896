"""The geometry of a contour. Points are in whole seconds of arc, so that no rounding can make or hide a crossing."""

from itertools import combinations

from converter.spec.geography import Point

Segment = tuple[int, int]  # the indexes of its two points


def contour_fault(points: list[Point]) -> tuple[str, int] | None:
    """What is wrong with the ring, and the index of the point to show."""
    if len(set(points)) < 3:
        return "the contour has fewer than three distinct points", 0
    if crossing := crossings(points):
        first, second = (f"from point {start + 1} to {end + 1}" for start, end in crossing[0])
        more = f" ({len(crossing)} pairs of segments in all)" if len(crossing) > 1 else ""
        return f"the segment {first} crosses or touches the one {second}{more}", crossing[0][0][0]
    return None


def crossings(points: list[Point]) -> list[tuple[Segment, Segment]]:
    """Each pair of segments that meet anywhere but at the corner they share. The ring closes by itself."""
    from shapely import LinearRing, LineString

    ring = [(index, (index + 1) % len(points)) for index in range(len(points))]
    segments = [(start, end) for start, end in ring if points[start] != points[end]]
    if len(segments) < 3 or LinearRing([points[start] for start, _ in segments]).is_simple:
        return []
    lines = [LineString([points[start], points[end]]) for start, end in segments]
    found = []
    for first, second in combinations(range(len(lines)), 2):
        neighbours = second - first in (1, len(lines) - 1)
        if lines[first].intersects(lines[second]) and (
            not neighbours or lines[first].intersection(lines[second]).length
        ):
            found.append((segments[first], segments[second]))
    return found
