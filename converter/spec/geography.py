"""Where a notice is: its site, or the points of its contour, in seconds of arc."""

from converter.model.kinds import Kind, arc_seconds, is_coordinate, is_number, shortest_number
from converter.model.memo import Memo
from converter.model.section import Section
from converter.spec.notice_types import Role, role_of

Point = tuple[int, int]  # longitude, latitude
ContourName = tuple[str | None, str]  # area, number


def _in_seconds(kind: Kind) -> Memo[int | None]:
    return Memo(lambda text: arc_seconds(text) if is_coordinate(kind, text) else None)


_LONGITUDES, _LATITUDES = _in_seconds(Kind.LONGITUDE), _in_seconds(Kind.LATITUDE)


def position(section: Section, prefix: str = "t_") -> Point | None:
    long, lat = _LONGITUDES[section.get(f"{prefix}long", "")], _LATITUDES[section.get(f"{prefix}lat", "")]
    return None if long is None or lat is None else (long, lat)


def contour_points(notice: Section) -> list[Point] | None:
    """The points of a contour. None unless all can be read, since without one of them it is another contour."""
    points = [position(point) for point in notice.find_all("POINT")]
    readable = [point for point in points if point]
    return readable if len(readable) == len(points) and len(set(readable)) >= 3 else None


def contour_names(notice: Section) -> list[ContourName]:
    """The contour that a notice draws, or those that an allotment is made of."""
    numbers = notice.get_all("t_contour_id") if role_of(notice) in (Role.ALLOTMENT, Role.CONTOUR) else []
    return [(notice.get("t_ctry"), shortest_number(number) if is_number(number) else number) for number in numbers]
