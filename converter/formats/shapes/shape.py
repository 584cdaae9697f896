"""A boundary as a file gives it, and what the readers of shapes have in common."""

from collections.abc import Sequence
from typing import NamedTuple

from converter.geography.outlines import CONTOUR_KM, has_outline, km_outside
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.finding import Finding, Report
from converter.model.messages import Message, Plural, Text, labelled, sentences
from converter.spec.codes import finding

Degrees = tuple[float, float]  # longitude, latitude

NOT_AN_AREA = Message("a contour needs a polygon or a closed line")
_MOST_NAMED = 200  # a layer of points may have a million
_SAMPLE = 15  # points that tell where a ring lies


class Shape(NamedTuple):
    points: list[Degrees]
    name: str  # its own name in the file, if it has one
    label: Text  # by which the user finds it in the file; empty if it is all of the file
    holes: int = 0
    remarks: tuple[Finding, ...] = ()  # to be reported with the number of its contour


class Collector:
    """Takes the shapes of one map, and reports what is none."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.has_altitudes = False
        self._shapes: list[Shape] = []
        self._skipped = 0

    def add(self, shape: Shape) -> None:
        self._shapes.append(shape)

    def add_line(self, line: Shape) -> None:
        """A line is a boundary only if it ends where it begins."""
        if len(line.points) > 3 and line.points[0] == line.points[-1]:
            remark = finding("assumed", Message("a closed line is taken as its boundary"))
            self.add(line._replace(remarks=(*line.remarks, remark)))
        else:
            self.skip(line.label, Message("a line that is not closed is left out"), NOT_AN_AREA)

    def skip(self, label: Text, message: Message, advice: Text = "") -> None:
        self._skipped += 1
        if self._skipped <= _MOST_NAMED:
            self.report(finding("left-out", labelled(label, message), advice, severity="warning"))

    def finish(self) -> list[Shape]:
        if (more := self._skipped - _MOST_NAMED) > 0:
            message = Plural("{count:,} more item is left out", "{count:,} more items are left out", more)
            self.report(finding("left-out", message, NOT_AN_AREA, severity="warning"))
        if self.has_altitudes:
            self.report(finding("left-out", Message("the altitudes of the points are left out, as a contour has none")))
        return self._shapes


def refusal(where: Text, problem: Text, advice: Text = "") -> ReadError:
    return ReadError(labelled(where, sentences(problem, advice)))


def require_within_limit(size: int) -> None:
    if size > limits.MAX_SHAPES:
        problem = Message("a file of shapes or points may be at most {limit} MB", limit=limits.MAX_SHAPES // limits.MB)
        raise refusal("", problem, Message("export only the shapes that you need"))


def is_on_earth(point: Degrees) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def swapped(points: Sequence[Degrees]) -> list[Degrees]:
    return [(second, first) for first, second in points]


def lies_in(area: str | None, points: Sequence[Degrees]) -> bool:
    """Whether most of the points are as near to the area as those of a contour may be. False without an outline."""
    if not area or not has_outline(area):
        return False
    sample = points[:: len(points) // _SAMPLE + 1]
    in_seconds = [(round(long * 3600), round(lat * 3600)) for long, lat in filter(is_on_earth, sample)]
    return 2 * sum(km_outside(area, point) <= CONTOUR_KM for point in in_seconds) > len(sample)
