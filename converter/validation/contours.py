"""The geometry of a contour. Points are in whole seconds of arc, so that no rounding can make or hide a crossing."""

from itertools import combinations

from converter.model.messages import Message, Plural
from converter.spec.geography import Point

Segment = tuple[int, int]  # the indexes of its two points


def contour_fault(points: list[Point]) -> tuple[Message, int] | None:
    """What is wrong with the ring, and the index of the point to show."""
    if len(set(points)) < 3:
        return Message("the contour has fewer than three distinct points"), 0
    if not (pairs := crossings(points)):
        return None
    (start, end), (other_start, other_end) = pairs[0]
    message = Message(
        "the segment from point {start} to {end} crosses or touches the one from point {other_start} to {other_end}",
        start=start + 1,
        end=end + 1,
        other_start=other_start + 1,
        other_end=other_end + 1,
    )
    if len(pairs) > 1:
        total = Plural("{count} pair of segments in all", "{count} pairs of segments in all", len(pairs))
        message = Message("{text} ({remark})", text=message, remark=total)
    return message, start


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
        if not lines[first].intersects(lines[second]):
            continue
        are_neighbours = second - first in (1, len(lines) - 1)
        if not are_neighbours or lines[first].intersection(lines[second]).length:
            found.append((segments[first], segments[second]))
    return found
