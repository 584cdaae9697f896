"""Model to GeoJSON (RFC 7946), one way: sites as points, contours as polygons, allotments as their contours."""

import json
from collections.abc import Iterator
from itertools import pairwise
from typing import IO, Any

from converter.formats.common.context import Writing
from converter.model.document import Stream
from converter.model.finding import report_within
from converter.model.kinds import FLAGS, NUMBERS, Kind, is_number, shortest_number
from converter.model.messages import Message, Text, all_of
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.geography import ContourName, Point, contour_names, contour_points, position
from converter.spec.keys import kind_of
from converter.spec.notice_types import Role, repeats, role_of

Geometry = dict[str, Any] | None

# The keys outside NOTICE itself that the features account for.
_KEYS_KEPT = {HEAD: ("t_adm",), TAIL: (COUNT,), "COORD": ("t_adm",), "POINT": ("t_long", "t_lat")}
_DECIMALS = 6  # a tenth of a metre, where a second of arc is thirty metres


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    sections = _report_left_out(stream.sections, writing)
    out.write(b'{"type": "FeatureCollection", "features": [')
    for index, feature in enumerate(_make_features(sections, writing)):
        out.write((b",\n" if index else b"\n") + json.dumps(feature, ensure_ascii=False).encode())
    out.write(b"\n]}\n")


def _report_left_out(sections: Iterator[Section], writing: Writing) -> Iterator[Section]:
    """Passes the sections on, and then reports the keys and sub-sections that no feature holds."""
    lost_keys: set[str] = set()
    lost_sections: set[str] = set()
    for top in sections:
        kept_names = ("COORD", "POINT") if role_of(top) is Role.CONTOUR else ("COORD",)
        lost_sections.update(child.name for child in top.sections if child.name not in kept_names)
        partly_kept = [child for child in top.sections if child.name in kept_names] if top.name == NOTICE else [top]
        for section in partly_kept:
            kept_keys = _KEYS_KEPT.get(section.name, ())
            lost_keys.update(f"{section.name}.{key}".lstrip(".") for key in section if key not in kept_keys)
            lost_sections.update(child.name for child in section.sections)
        yield top
    if lost_keys or lost_sections:
        writing.report(finding("left-out", _no_place_for(all_of(sorted(lost_keys)), all_of(sorted(lost_sections)))))


def _no_place_for(keys: Text, sections: Text) -> Message:
    if not sections:
        return Message("GeoJSON has no place for the keys {keys}", keys=keys)
    if not keys:
        return Message("GeoJSON has no place for the sections {sections}", sections=sections)
    return Message("GeoJSON has no place for the keys {keys}, nor for the sections {names}", keys=keys, names=sections)


def _make_features(sections: Iterator[Section], writing: Writing) -> Iterator[dict[str, Any]]:
    administration = None
    contours: dict[ContourName, list[list[float]]] = {}
    allotments = []  # they come last, since their contours may follow them
    for section in sections:
        if section.name == HEAD:
            administration = section.get("t_adm")
        if section.name != NOTICE:
            continue
        role = role_of(section)
        if role is Role.ALLOTMENT:
            allotments.append(section)
            continue
        geometry: Geometry = None
        if role is not Role.CONTOUR:
            if site := position(section) or position(section, "t_trg_"):
                geometry = {"type": "Point", "coordinates": _degrees(site)}
        elif outline := _outline(contour_points(section)):
            geometry = _make_valid({"type": "Polygon", "coordinates": [outline]}, section, writing)
            if section.get("t_action") != "SUPPRESS":
                contours |= dict.fromkeys(contour_names(section), outline)
        yield _make_feature(section, geometry, administration, writing)
    for allotment in allotments:
        names, geometry = dict.fromkeys(contour_names(allotment)), None
        if names and all(name in contours for name in names):
            polygons = [[contours[name]] for name in names]
            geometry = _make_valid({"type": "MultiPolygon", "coordinates": polygons}, allotment, writing)
        yield _make_feature(allotment, geometry, administration, writing)


def _make_valid(geometry: dict[str, Any], notice: Section, writing: Writing) -> Geometry:
    """Redraws polygons that share an edge, overlap or cross themselves, since GIS programs refuse those."""
    from shapely import MultiPolygon, Polygon, get_parts, make_valid, union_all
    from shapely.geometry import mapping, shape
    from shapely.geometry.polygon import orient

    if (drawn := shape(geometry)).is_valid:
        return geometry
    pieces = get_parts(get_parts(make_valid(get_parts(drawn))))
    ground = union_all([piece for piece in pieces if isinstance(piece, Polygon)])
    message = Message(
        "contours that touch or overlap are joined, and one that crosses itself is cut apart, as GeoJSON needs"
    )
    report_within(notice, [finding("changed", message, at=notice._origin.place)], writing.report)
    return None if ground.is_empty else mapping(MultiPolygon([orient(part) for part in get_parts(ground)]))


def _make_feature(notice: Section, geometry: Geometry, administration: str | None, writing: Writing) -> dict[str, Any]:
    if geometry is None:
        message = Message("the feature has no geometry: the file does not give its site or all of its boundary")
        report_within(notice, [finding("left-out", message, at=notice._origin.place)], writing.report)
    properties: dict[str, Any] = {"notice": notice._origin.number, "t_adm": administration}
    for key in dict.fromkeys(notice.keys):
        values = [_json_value(key, value) for value in notice.get_all(key)]
        is_list = len(values) > 1 or repeats(key, NOTICE, notice.get("t_notice_type"))
        properties[f"{NOTICE}.{key}" if key in properties else key] = values if is_list else values[0]
    if coordinated := [symbol for section in notice.find_all("COORD") for symbol in section.get_all("t_adm")]:
        properties["COORD.t_adm"] = coordinated
    return {"type": "Feature", "id": notice._origin.number, "geometry": geometry, "properties": properties}


def _json_value(key: str, value: str) -> object:
    kind = kind_of(key)
    if kind is Kind.FLAG and value in FLAGS:
        return value == "TRUE"
    if kind in NUMBERS and is_number(value):
        number = float(value) if "." in value else int(value)
        if repr(number).removesuffix(".0") == shortest_number(value):  # else a float would round it
            return number
    return value


def _outline(points: list[Point] | None) -> list[list[float]] | None:
    """Closes a contour and turns it anticlockwise, as the RFC asks of an outer ring."""
    if points is None:
        return None
    closed = points if points[0] == points[-1] else [*points, points[0]]
    twice_area = sum(x1 * y2 - x2 * y1 for (x1, y1), (x2, y2) in pairwise(closed))
    return [_degrees(point) for point in (closed if twice_area >= 0 else closed[::-1])]


def _degrees(point: Point) -> list[float]:
    return [round(seconds / 3600, _DECIMALS) for seconds in point]
