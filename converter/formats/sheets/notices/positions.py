"""Both coordinates at once: from a national grid, or from one cell."""

import re
from collections.abc import Sequence
from decimal import Decimal

from converter.formats.sheets.grid.cells import Cell, CellFault, is_blank
from converter.formats.sheets.grid.number_formats import shown
from converter.formats.sheets.maps.model import Entry
from converter.formats.sheets.notices.conversions import number_in
from converter.formats.sheets.notices.coordinates import in_itu_form
from converter.formats.sheets.notices.values import Context
from converter.geography import projections
from converter.geography.outlines import NEAR_KM, has_outline, km_outside
from converter.model.kinds import Kind, whole_seconds
from converter.model.messages import quoted
from converter.typed.angles import Angle, read_angle

_WGS_84 = "EPSG:4326"
_FULL_CIRCLE = 400  # grads
_WELL_KNOWN = re.compile(r"(?i)POINT ?\( ?(\S+) (\S+) ?\)")


def read_position(entry: Entry, cells: list[Cell], area: str | None, context: Context) -> tuple[str, str]:
    """The longitude and the latitude. `area` is the notice's t_ctry, which tells the order of two bare numbers."""
    long, lat = _angles(entry, cells, area, context)
    return in_itu_form(Kind.LONGITUDE, long), in_itu_form(Kind.LATITUDE, lat)


def _angles(entry: Entry, cells: list[Cell], area: str | None, context: Context) -> tuple[Angle, Angle]:
    crs, text = entry.crs.upper(), " ".join(map(shown, cells)).strip()

    def numbers(parts: Sequence[Cell], decimal: str) -> list[Decimal]:
        def fits(number: Decimal) -> bool:
            """On a grid, 45.500 may be 45 m or 45 km."""
            return abs(number) <= _FULL_CIRCLE or (
                crs != _WGS_84 and projections.unit_of(crs) not in ("degree", "grad")
            )

        return [number_in(part, decimal, fits, context) for part in parts]

    if len(cells) == 2:
        if any(map(is_blank, cells)):
            raise _fault(text, "lacks one of its two coordinates")
        return _on_earth(crs, numbers(cells, entry.decimal), text)
    if match := _WELL_KNOWN.fullmatch(text):
        return _on_earth(crs or _WGS_84, numbers(match.groups(), "."), text)
    if crs in ("", _WGS_84):
        return _of_two_angles(text, area)
    if lettered := projections.from_grid_reference(crs, text):
        return _on_earth(crs, lettered, text)
    is_split_by_comma = entry.decimal != "," and text.count(",") == 1 and " " not in text
    parts = re.split(r"\s*[;/]\s*|,?\s+" + ("|," if is_split_by_comma else ""), text)
    if len(parts) != 2:
        raise _fault(text, f"is not an easting and a northing in {crs}")
    return _on_earth(crs, numbers(parts, entry.decimal), text)


def _on_earth(crs: str, pair: Sequence[Decimal | int], text: str) -> tuple[Angle, Angle]:
    x, y = map(float, pair)
    degrees = (x, y) if crs == _WGS_84 else projections.to_degrees(crs, x, y)
    if degrees is None or abs(degrees[0]) > 180 or abs(degrees[1]) > 90:
        raise _fault(text, f"is no place in {crs}", "check the code, the signs, and which is x and which y")
    long, lat = (Angle(whole_seconds(Decimal(repr(each)) * 3600), None) for each in degrees)
    return long, lat


def _of_two_angles(text: str, area: str | None) -> tuple[Angle, Angle]:
    """The cell is cut at each gap in turn. Letters say which half is which; failing those, the country does."""
    lettered, bare = set(), set()
    for gap in re.finditer(r"\s*[;/,]\s*|\s+|(?<=[NSEW\"″])(?=[0-9])", text[:100]):
        first, second = read_angle(text[: gap.start()]), read_angle(text[gap.end() :])
        if first and second and {first.kind, second.kind} == {Kind.LONGITUDE, Kind.LATITUDE}:
            lettered.add((first, second) if first.kind is Kind.LONGITUDE else (second, first))
        elif first and second and not first.kind and not second.kind:
            bare |= {(first, second), (second, first)}
    pairs = [(x, y) for x, y in lettered or bare if abs(x.seconds) <= 180 * 3600 and abs(y.seconds) <= 90 * 3600]
    if len(pairs) > 1 and area and has_outline(area):
        pairs = [(x, y) for x, y in pairs if km_outside(area, (x.seconds, y.seconds)) <= NEAR_KM]
    if len(pairs) != 1:
        raise _fault(
            text, "is not a longitude and a latitude that can be told apart", "mark them with N or S, and E or W"
        )
    return pairs[0]


def _fault(text: str, problem: str, advice: str = "") -> CellFault:
    return CellFault(f"{quoted(text)} {problem}", advice, "bad-value", stand_in=f"{text}?")
