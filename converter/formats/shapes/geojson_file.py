"""The rings of a GeoJSON file: RFC 7946, and the `crs` member of the format's first version."""

import json
import re
from typing import Any, NamedTuple

from converter.formats.shapes.shape import NOT_AN_AREA, Collector, Degrees, Shape, is_on_earth, refusal
from converter.geography import projections
from converter.model.errors import ReadError
from converter.model.finding import Report
from converter.model.messages import Message, Text, quoted, with_commas
from converter.spec.codes import finding

_NAMES = ("name", "nom", "nombre", "title", "label", "t_adm_ref_id", "t_contour_id", "id")  # properties, best first
_WGS_84 = re.compile(r"(?i)(.*[:/])?CRS:?84h?|WGS ?84")
_EPSG = re.compile(
    r"(?i)(?:EPSG:+|urn:(?:x-)?ogc:def:crs:EPSG:(?:[0-9.]*:)?|https?://www\.opengis\.net/def/crs/EPSG/[0-9.]+/)"
    r"([0-9]{4,6})"
)
_EXPORT_IN_WGS_84 = Message("export the file in WGS 84 (EPSG:4326)")


class _Owner(NamedTuple):
    """What a geometry has from the objects around it."""

    name: str = ""
    label: Text = ""
    crs: str = ""  # empty for WGS 84

    def part(self, number: int, count: int) -> "_Owner":
        if count == 1:
            return self
        return self._replace(label=with_commas([self.label, Message("part {number}", number=number)]))


def read_shapes(text: str, report: Report) -> list[Shape]:
    reader = _Reader(report)
    try:
        reader.read(json.loads(text, object_pairs_hook=_without_repeats, parse_int=_whole_number), _Owner())
    except json.JSONDecodeError as error:
        problem = Message("the GeoJSON is damaged or cut off ({reason})", reason=str(error))
        raise ReadError(problem) from error
    except RecursionError as error:
        raise ReadError(Message("the GeoJSON is nested too deeply")) from error
    return reader.collector.finish()


def _whole_number(digits: str) -> float:
    """An int of thousands of digits would be too much for Python, and one of hundreds for a float."""
    return int(digits) if len(digits) < 20 else float(digits)


def _without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """Python would keep the last of two members, and lose the shapes of the first."""
    found: dict[str, Any] = {}
    for name, value in members:
        if name in found and name in ("type", "crs", "features", "geometry", "geometries", "coordinates"):
            raise ReadError(Message("an object has the member {name} twice", name=quoted(name)))
        found[name] = value
    return found


class _Reader:
    def __init__(self, report: Report) -> None:
        self.collector = Collector(report)
        self._converted: set[str] = set()

    def read(self, item: Any, owner: _Owner) -> None:
        if not isinstance(item, dict) or not isinstance(item.get("type"), str):
            raise refusal(owner.label, Message("an object of GeoJSON with a type is expected here"))
        if item.get("crs") is not None:
            owner = owner._replace(crs=_crs_of(item["crs"]))
        match item["type"]:
            case "FeatureCollection":
                for number, feature in enumerate(_list(item.get("features"), owner), 1):
                    self.read(feature, owner._replace(label=Message("feature {number}", number=number)))
            case "Feature":
                self._read_feature(item, owner)
            case "GeometryCollection":
                for geometry, part in self._parts(item.get("geometries"), owner):
                    self.read(geometry, part)
            case _:
                self._read_geometry(item["type"], item.get("coordinates"), owner)

    def _read_feature(self, feature: dict[str, Any], owner: _Owner) -> None:
        given = feature.get("properties")
        properties = {key.lower(): value for key, value in given.items()} if isinstance(given, dict) else {}
        names = (str(name).strip() for name in map(properties.get, _NAMES) if isinstance(name, str | int))
        if name := next(filter(None, names), ""):
            owner = owner._replace(name=name, label=with_commas([owner.label, quoted(name)]))
        if feature.get("geometry") is None:
            self.collector.skip(owner.label, Message("a feature without geometry is left out"))
        elif properties.get("t_action") == "SUPPRESS":  # as enotice writes it; adding it would do the opposite
            self.collector.skip(owner.label, Message("a notice that suppresses is left out"))
        else:
            self.read(feature["geometry"], owner)

    def _read_geometry(self, kind: str, coordinates: Any, owner: _Owner) -> None:
        match kind:
            case "Polygon" if rings := _list(coordinates, owner):
                self.collector.add(self._shape(rings[0], owner)._replace(holes=len(rings) - 1))
            case "Polygon":
                self.collector.skip(owner.label, Message("an empty geometry is left out"))
            case "LineString":
                self.collector.add_line(self._shape(coordinates, owner))
            case "MultiPolygon" | "MultiLineString":
                for each, part in self._parts(coordinates, owner):
                    self._read_geometry(kind.removeprefix("Multi"), each, part)
            case "Point":
                self.collector.skip(owner.label, Message("a point is left out"), NOT_AN_AREA)
            case "MultiPoint":
                self.collector.skip(owner.label, Message("a set of points is left out"), NOT_AN_AREA)
            case _:
                message = Message("a geometry of the unknown type {type} is left out", type=quoted(kind))
                self.collector.skip(owner.label, message, NOT_AN_AREA)

    def _parts(self, given: Any, owner: _Owner) -> list[tuple[Any, _Owner]]:
        parts = _list(given, owner)
        if not parts:
            self.collector.skip(owner.label, Message("an empty geometry is left out"))
        return [(part, owner.part(number, len(parts))) for number, part in enumerate(parts, 1)]

    def _shape(self, positions: Any, owner: _Owner) -> Shape:
        points = []
        for number, position in enumerate(_list(positions, owner), 1):
            if not _is_position(position):
                problem = Message("point {number} is not a list of two or three numbers", number=number)
                raise refusal(owner.label, problem)
            self.collector.has_altitudes |= any(position[2:])
            points.append(self._in_degrees((float(position[0]), float(position[1])), number, owner))
        if owner.crs and owner.crs not in self._converted:
            self._converted.add(owner.crs)
            message = Message("the coordinates are converted from {crs} to WGS 84", crs=owner.crs)
            self.collector.report(finding("changed", message))
        return Shape(points, owner.name, owner.label)

    def _in_degrees(self, given: Degrees, number: int, owner: _Owner) -> Degrees:
        try:
            point = projections.to_degrees(owner.crs, *given) if owner.crs else given
        except ReadError as error:  # its words are about a map file
            problem = Message("the coordinate system {crs} has no certain way to WGS 84", crs=owner.crs)
            raise refusal("", problem, _EXPORT_IN_WGS_84) from error
        if point is not None and is_on_earth(point):
            return point
        position = f"{given[0]:.10g}, {given[1]:.10g}"
        if owner.crs:
            problem = Message(
                "point {number} ({position}) is no place in {crs}", number=number, position=position, crs=owner.crs
            )
        else:
            problem = Message(
                "point {number} ({position}) is no longitude and latitude, "
                "and the file names no other coordinate system",
                number=number,
                position=position,
            )
        raise refusal(owner.label, problem, _EXPORT_IN_WGS_84)


def _list(given: Any, owner: _Owner) -> list[Any]:
    if not isinstance(given, list):
        raise refusal(owner.label, Message("the list of its parts or coordinates is missing"))
    return given


def _is_position(given: Any) -> bool:
    """A fourth number is a measure, which some programs add."""
    return isinstance(given, list) and 2 <= len(given) <= 4 and all(type(each) in (int, float) for each in given)


def _crs_of(member: Any) -> str:
    """The EPSG code that a `crs` member names; empty for WGS 84. A link is never followed."""
    match member:
        case str(name) | {"type": "name", "properties": {"name": str(name)}}:
            pass
        case {"type": "EPSG", "properties": {"code": int(code) | str(code)}}:
            name = f"EPSG:{code}"
        case _:
            name = json.dumps(member)
    if _WGS_84.fullmatch(name):
        return ""
    if epsg := _EPSG.fullmatch(name):
        return "" if epsg[1] in ("4326", "4979") else f"EPSG:{epsg[1]}"
    raise refusal("", Message("the coordinate system {crs} is not understood", crs=quoted(name)), _EXPORT_IN_WGS_84)
