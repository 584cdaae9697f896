"""Both coordinates at once: from a national grid, or from one cell."""

import re
from collections.abc import Sequence
from decimal import Decimal

from converter.formats.sheets.grid.cells import Cell, CellFault, is_blank
from converter.formats.sheets.grid.number_formats import shown
from converter.formats.sheets.maps.model import Entry
from converter.formats.sheets.notices.conversions import plain_number
from converter.geography import projections
from converter.geography.outlines import NEAR_KM, has_outline, km_outside
from converter.model.finding import quoted
from converter.model.kinds import Kind, whole_seconds
from converter.spec.angles import read_angle
from converter.spec.geography import Point

_WGS_84 = "EPSG:4326"
_WELL_KNOWN = re.compile(r"(?i)POINT ?\( ?(\S+) (\S+) ?\)")


def read_position(entry: Entry, cells: list[Cell], area: str | None) -> Point:
    """`area` is the notice's t_ctry, which tells the order of two bare numbers."""
    crs, text = entry.crs.upper(), " ".join(map(shown, cells)).strip()
    if len(cells) == 2:
        if any(map(is_blank, cells)):
            raise _fault(text, "lacks one of its two coordinates")
        return _on_earth(crs, [plain_number(cell, entry.decimal) for cell in cells], text)
    if match := _WELL_KNOWN.fullmatch(text):
        return _on_earth(crs or _WGS_84, [plain_number(part, ".") for part in match.groups()], text)
    if crs in ("", _WGS_84):
        return _of_two_angles(text, area)
    if lettered := projections.from_grid_reference(crs, text):
        return _on_earth(crs, lettered, text)
    parts = re.split(
        r"\s*[;/]\s*|,?\s+" + "|," * (entry.decimal != "," and text.count(",") == 1 and " " not in text), text
    )
    if len(parts) != 2:
        raise _fault(text, f"is not an easting and a northing in {crs}")
    return _on_earth(crs, [plain_number(part, entry.decimal) for part in parts], text)


def _on_earth(crs: str, pair: Sequence[Decimal | int], text: str) -> Point:
    x, y = map(float, pair)
    degrees = (x, y) if crs == _WGS_84 else projections.to_degrees(crs, x, y)
    if degrees is None or abs(degrees[0]) > 180 or abs(degrees[1]) > 90:
        raise _fault(text, f"is no place in {crs}")
    return whole_seconds(Decimal(repr(degrees[0])) * 3600), whole_seconds(Decimal(repr(degrees[1])) * 3600)


def _of_two_angles(text: str, area: str | None) -> Point:
    """The cell is cut at each gap in turn. Letters say which half is which; failing those, the country does."""
    lettered, bare = set(), set()
    for gap in re.finditer(r"\s*[;/,]\s*|\s+|(?<=[NSEW\"″])(?=[0-9])", text[:100]):
        first, second = read_angle(text[: gap.start()]), read_angle(text[gap.end() :])
        if first and second and {first.kind, second.kind} == {Kind.LONGITUDE, Kind.LATITUDE}:
            pair = (first.seconds, second.seconds)
            lettered.add(pair if first.kind is Kind.LONGITUDE else pair[::-1])
        elif first and second and not first.kind and not second.kind:
            bare |= {(first.seconds, second.seconds), (second.seconds, first.seconds)}
    points = {point for point in lettered or bare if abs(point[0]) <= 180 * 3600 and abs(point[1]) <= 90 * 3600}
    if len(points) > 1 and area and has_outline(area):
        points = {point for point in points if km_outside(area, point) <= NEAR_KM}
    if len(points) != 1:
        raise _fault(
            text, "is not a longitude and a latitude that can be told apart", "mark them with N or S, and E or W"
        )
    return points.pop()


def _fault(text: str, problem: str, advice: str = "") -> CellFault:
    return CellFault(f"{quoted(text)} {problem}", advice, "bad-value", stand_in=f"{text}?")
