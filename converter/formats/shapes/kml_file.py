"""The rings of a KML file, and of the one within a KMZ file. Nothing that a file links to is opened."""

import re
import zipfile

from lxml import etree

from converter.formats.detect import after_prolog
from converter.formats.encodings.source import Source
from converter.formats.shapes.shape import NOT_AN_AREA, Collector, Shape, is_on_earth, refusal, require_within_limit
from converter.model.errors import ReadError
from converter.model.finding import Report
from converter.model.messages import Message, Text, quoted, with_commas
from converter.spec.codes import finding

_CONTAINERS = ("kml", "Document", "Folder")
# What describes a feature or says how it looks, and holds no geometry.
_is_description = re.compile(
    "name|visibility|open|author|link|address|AddressDetails|phoneNumber|[Ss]nippet|description|Camera|LookAt|"
    "TimeStamp|TimeSpan|styleUrl|Style|StyleMap|CascadingStyle|Region|Metadata|ExtendedData|Schema|balloonVisibility|"
    "extrude|tessellate|altitudeMode|altitudeOffset|drawOrder"
).fullmatch
_NUMBER = r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
_POSITION = re.compile(rf"{_NUMBER},{_NUMBER}(?:,{_NUMBER})?")


def unpack(source: Source, report: Report) -> bytes:
    """The main KML file of a KMZ file."""
    try:
        with zipfile.ZipFile(source.file) as archive:
            entries = [each for each in archive.infolist() if each.filename.lower().endswith((".kml", ".kmz"))]
            main = min(entries, key=_rank)
            require_within_limit(main.file_size)
            if main.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without bounds
                raise refusal("", Message("the KMZ file is packed in an unusual way"), Message("unpack it first"))
            with archive.open(main) as file:
                content = file.read(main.file_size + 1)
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # zipfile meets damage with exceptions of many kinds
        raise ReadError(Message("the KMZ file is damaged or cut off ({reason})", reason=str(error))) from error
    others = Collector(report)
    for entry in entries:
        if entry is not main:
            message = Message("it is left out, since only {main} is read", main=quoted(main.filename))
            others.skip(quoted(entry.filename), message, Message("unpack it, and make its contours separately"))
    others.finish()
    return content


def _rank(entry: zipfile.ZipInfo) -> tuple[bool, bool, bool]:
    name = entry.filename.lower()
    return name != "doc.kml", name.endswith(".kmz"), "/" in name


def read_shapes(text: str, report: Report) -> list[Shape]:
    if after_prolog(text).startswith("<!DOCTYPE"):
        raise ReadError(Message("KML with a DOCTYPE is refused, since it can define entities"))
    # A long ring is one text, of more than libxml2 takes without huge_tree.
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
    )
    reader = _Reader(report)
    try:
        reader.read_feature(etree.fromstring(text.lstrip().encode(), parser), is_hidden=False)
    except etree.XMLSyntaxError as error:
        raise ReadError(Message("the KML is damaged or cut off ({reason})", reason=str(error.msg))) from error
    except RecursionError as error:
        raise ReadError(Message("the KML is nested too deeply")) from error
    return reader.collector.finish()


def _tag(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _content(element: etree._Element) -> list[etree._Element]:
    return [child for child in element if not _is_description(_tag(child))]


class _Reader:
    def __init__(self, report: Report) -> None:
        self.collector = Collector(report)
        self._placemarks = 0

    def read_feature(self, element: etree._Element, *, is_hidden: bool) -> None:
        name = " ".join((element.findtext("{*}name") or "").split())
        is_hidden = is_hidden or (element.findtext("{*}visibility") or "").strip() in ("0", "false")
        if _tag(element) in _CONTAINERS:
            for child in _content(element):
                self.read_feature(child, is_hidden=is_hidden)
        elif _tag(element) == "Placemark":
            self._placemarks += 1
            label = with_commas([Message("placemark {number}", number=self._placemarks), name and quoted(name)])
            hidden = finding("assumed", Message("it is hidden on the map, but is read"), severity="warning")
            self._read_parts(element, Shape([], name, label, remarks=(hidden,) if is_hidden else ()))
        elif _tag(element) == "NetworkLink":
            advice = Message("save what it shows as a file of its own")
            self.collector.skip(name and quoted(name), Message("a network link is not followed"), advice)
        else:
            self._skip(element, name and quoted(name))

    def _read_parts(self, element: etree._Element, owner: Shape) -> None:
        """`owner` is the placemark's shape, still without points."""
        parts = _content(element)
        if not parts:
            self.collector.skip(owner.label, Message("an empty geometry is left out"))
        for number, part in enumerate(parts, 1):
            label = with_commas([owner.label, Message("part {number}", number=number) if len(parts) > 1 else ""])
            self._read_geometry(part, owner._replace(label=label))

    def _read_geometry(self, element: etree._Element, owner: Shape) -> None:
        match _tag(element):
            case "MultiGeometry":
                self._read_parts(element, owner)
            case "Polygon":
                outer = element.findall("{*}outerBoundaryIs/{*}LinearRing")
                holes = element.findall("{*}innerBoundaryIs/{*}LinearRing")
                if len(outer) != 1 or len(element.findall(".//{*}coordinates")) > 1 + len(holes):
                    raise refusal(owner.label, Message("the polygon does not have exactly one outer boundary"))
                self.collector.add(self._with_points(outer[0], owner)._replace(holes=len(holes)))
            case "LinearRing":
                self.collector.add(self._with_points(element, owner))
            case "LineString":
                self.collector.add_line(self._with_points(element, owner))
            case "Point":
                self.collector.skip(owner.label, Message("a point is left out"), NOT_AN_AREA)
            case _:
                self._skip(element, owner.label)

    def _skip(self, element: etree._Element, label: Text) -> None:
        self.collector.skip(label, Message("<{element}> is left out", element=_tag(element)), NOT_AN_AREA)

    def _with_points(self, element: etree._Element, owner: Shape) -> Shape:
        lists = element.findall("{*}coordinates")
        if len(lists) != 1 or len(lists[0]):
            raise refusal(owner.label, Message("it does not have exactly one list of coordinates"))
        # KML allows no blank beside a comma, but Google Earth does.
        text = " ".join((lists[0].text or "").split()).replace(" ,", ",").replace(", ", ",")
        points = []
        for number, position in enumerate(text.split(), 1):
            match = _POSITION.fullmatch(position)
            if match is None or not is_on_earth(point := (float(match[1]), float(match[2]))):
                problem = Message(
                    "point {number} ({position}) is no longitude and latitude", number=number, position=quoted(position)
                )
                raise refusal(owner.label, problem, Message("KML has them as 14.9167,47.25"))
            self.collector.has_altitudes |= bool(float(match[3] or 0))
            points.append(point)
        return owner._replace(points=points)
