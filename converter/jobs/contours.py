"""Making contours from the shapes of a map or from a table of points. docs/contours.md describes it.

The readers and the geometry are imported on first use, since the page asks of every file whether it holds shapes.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from converter.formats.detect import shapes_format
from converter.formats.encodings.source import Source
from converter.formats.shapes.shape import Degrees, Shape, lies_in, refusal, require_within_limit, swapped
from converter.geography.projections import km_between
from converter.jobs.checking import validate_sections, with_file_name
from converter.model.document import Document, number_notices
from converter.model.errors import EnoticeError, ReadError
from converter.model.finding import Finding, Report
from converter.model.kinds import Kind, as_coordinate
from converter.model.messages import Message, Plural, Text, labelled, quoted, sentences
from converter.model.names import HEAD, NOTICE
from converter.model.section import Section
from converter.model.tree import contour_name
from converter.spec.codes import finding
from converter.spec.geography import Point
from converter.spec.notice_types import NoticeType, Role, types_in_role
from converter.spec.tables import symbol_for, symbols
from converter.validation.across import CrossNoticeIndex, check_across_notices

_SKIPPED_SHOWN = 10
_NOTICEABLE_SHARE, _NOTICEABLE_KM = 0.05, 0.1  # a deviation over both gets a warning; the share is of the shape's size


class Contour(NamedTuple):
    notice: Section  # not yet validated
    name: str  # the shape's own name in the file, if it has one
    label: Text  # by which the user finds the shape in the file; empty if it is all of the file
    given_points: int  # without a repeated closing point
    deviation_km: float | None  # rounded up; None if the points are only rounded to seconds
    remarks: tuple[Finding, ...]  # those of the reported findings that are about its points


def holds_shapes(source: Source) -> bool:
    """Whether a file is GeoJSON, KML or KMZ, by its content."""
    return shapes_format(source) is not None


def holds_points(source: Source) -> bool:
    """Whether a file is a table that plainly holds nothing but points."""
    from converter.formats.shapes.reader import holds_only_points

    return holds_only_points(source)


def make_document(source: Source, adm: str, area: str, first_id: int, report: Report) -> tuple[Document, list[Contour]]:
    """A whole file of contours, which is validated."""
    adm = _require_symbol(adm)
    if not symbols()[adm].is_administration:
        problem = Message("{symbol} is an area and not an administration", symbol=adm)
        raise EnoticeError(sentences(problem, Message("give the administration responsible for it")))
    report = with_file_name(source.name, report)
    contours = make_contours(source, area, first_id, report)
    document = Document.of(Section.of(HEAD, t_adm=adm), [contour.notice for contour in contours])
    cross_index = CrossNoticeIndex()
    validate_sections(number_notices(document.sections), source.name, report, cross_index)
    for found in check_across_notices(cross_index):
        report(found)
    return document, contours


def make_contours(source: Source, area: str, first_id: int, report: Report) -> list[Contour]:
    """A notice for each outer ring of a file, numbered from `first_id`. There is at least one."""
    from converter.formats.shapes.reader import read_shapes

    area = _require_symbol(area)
    _require_ids(first_id, 1)
    findings: list[Finding] = []
    shapes = _without_repeats(read_shapes(source, area, findings.append), findings.append)
    if not shapes:
        problem = Message("it has no polygon, closed line or table of points")
        raise ReadError(*(labelled(source.name, line) for line in [problem, *_first_messages(findings)]))
    _require_ids(first_id, len(shapes))
    try:
        contours = [_make_contour(shape, area, first_id + index, findings.append) for index, shape in enumerate(shapes)]
    except ReadError as error:
        raise refusal(source.name, *error.lines) from error
    for found in findings:
        report(found)
    return contours


def read_pasted_points(
    text: str, area: str | None, report: Report, *, first_column: str | None = None
) -> list[tuple[str, str]]:
    """The t_lat and t_long of each point of one ring. `first_column` is the key of the field that was pasted into.

    A few points may be only a part of a ring, so whether they cross is left to the validator.
    """
    from converter.formats.shapes.point_rows import rows_of_text
    from converter.formats.shapes.point_table import read_rings
    from converter.geography.rings import round_ring

    require_within_limit(len(text))
    rows = rows_of_text(text)
    if not rows:
        raise ReadError(Message("there are no points in what was pasted"))
    first = {"t_lat": Kind.LATITUDE, "t_long": Kind.LONGITUDE}.get(first_column or "")
    shape, *others = read_rings(rows, area and area.strip().upper(), report, first=first)
    if others:
        raise refusal(others[0].label, Message("a second contour begins here"), Message("paste one at a time"))
    points = round_ring(shape.points)
    if len(points) > _most_points():
        points, _ = _fit(shape, report)
    elif (repeats := len(shape.points) - len(points)) > 0:
        report(_repeats_left_out(repeats))
    return list(map(_in_itu_form, points))


def _contour_type() -> NoticeType:
    return types_in_role(Role.CONTOUR)[0]


def _most_points() -> int:
    return int(_contour_type().keys["t_nb_test_pts"].ranges[-1].high)


def _require_symbol(given: str) -> str:
    symbol = given.strip().upper()
    if symbol in symbols():
        return symbol
    advice = Message("see the Preface to the BR IFIC")
    if meant := symbol_for(symbol):
        advice = Message("ITU's symbol for {name} is {symbol}", name=symbols()[meant].label, symbol=meant)
    raise EnoticeError(sentences(Message("{text} is not a known ITU symbol", text=quoted(given)), advice))


def _require_ids(first_id: int, count: int) -> None:
    allowed = _contour_type().keys["t_contour_id"].ranges[0]
    if first_id < int(allowed.low) or first_id + count - 1 > int(allowed.high):
        problem = Plural(
            "a contour cannot have the number {first}",
            "{count:,} contours cannot be numbered from {first}",
            count,
            first=first_id,
        )
        raise EnoticeError(sentences(problem, Message("the numbers are {range}", range=allowed.in_words())))


def _first_messages(findings: list[Finding]) -> list[Text]:
    """What was skipped, which is why nothing is left."""
    messages = [found.message for found in findings if found.severity != "note"]
    if (more := len(messages) - _SKIPPED_SHOWN) > 0:
        return [*messages[:_SKIPPED_SHOWN], Plural("(and {count:,} more)", "(and {count:,} more)", more)]
    return messages


def _without_repeats(shapes: list[Shape], report: Report) -> list[Shape]:
    """The GeoJSON that enotice writes has each contour twice: on its own, and in its allotment."""
    unique: dict[tuple[tuple[Degrees, ...], int], Shape] = {}
    for shape in shapes:
        earlier = unique.setdefault((tuple(shape.points), shape.holes), shape)
        if earlier is not shape:
            message = Message("it is left out, since it has the same points as {other}", other=earlier.label)
            report(finding("left-out", labelled(shape.label, message), severity="warning"))
    return list(unique.values())


def _make_contour(shape: Shape, area: str, number: int, report: Report) -> Contour:
    contour_id = f"{number:04}"
    title = contour_name(contour_id)
    if shape.label:
        title = Message("contour {number} ({shape})", number=contour_id, shape=shape.label)

    remarks = []

    def report_with_title(found: Finding) -> None:
        remarks.append(replace(found, message=labelled(title, found.message)))
        report(remarks[-1])

    if not lies_in(area, shape.points) and lies_in(area, swapped(shape.points)):
        problem = Message("it lies in {area} only if latitude and longitude are swapped", area=area)
        advice = Message("correct the file; GeoJSON and KML have the longitude first")
        raise refusal(shape.label, problem, advice)
    points, deviation_km = _fit(shape, report_with_title)
    for remark in shape.remarks:
        report_with_title(remark)
    if shape.holes:
        message = Plural(
            "its hole is left out, so the contour covers that ground too",
            "its {count:,} holes are left out, so the contour covers that ground too",
            shape.holes,
        )
        advice = Message("to keep a hole free, cut the polygon in two through it")
        report_with_title(finding("contour-hole", message, advice))
    notice = Section.of(
        NOTICE,
        *(Section.of("POINT", t_lat=lat, t_long=long) for lat, long in map(_in_itu_form, points)),
        t_notice_type=_contour_type().name,
        t_action="ADD",
        t_ctry=area,
        t_contour_id=contour_id,
        t_nb_test_pts=len(points),
    )
    return Contour(notice, shape.name, shape.label, _count_points(shape), deviation_km, tuple(remarks))


def _fit(shape: Shape, report: Report) -> tuple[list[Point], float | None]:
    """The points of the contour, and how far it is from the shape if that is more than rounding."""
    from converter.geography.rings import CrossesItself, NoArea, fit_ring

    if any(abs(one[0] - other[0]) > 180 for one, other in pairwise(shape.points + shape.points[:1])):
        problem = Message("it crosses the 180th meridian, which lies outside the GE06 planning area")
        raise refusal(shape.label, problem, Message("cut off the part beyond the planning area"))
    try:
        points, deviation_km = fit_ring(shape.points, _most_points())
    except NoArea as error:
        problem = Message("its points enclose no area, once they are rounded to seconds")
        raise refusal(shape.label, problem, Message("correct or remove it")) from error
    except CrossesItself as error:
        position = " ".join(_in_itu_form(error.near))
        problem = Message("the boundary crosses or touches itself near {position}", position=position)
        raise refusal(shape.label, problem, Message("list the points in their order along the boundary")) from error
    given = _count_points(shape)
    if deviation_km is None:
        if given > len(points):
            report(_repeats_left_out(given - len(points)))
        return points, None
    deviation_km = math.ceil(deviation_km * 100) / 100
    if given > _most_points():
        message: Message = Plural(
            "{count:,} point is thinned to {kept}; the greatest deviation is {km:,.2f} km",
            "{count:,} points are thinned to {kept}; the greatest deviation is {km:,.2f} km",
            given,
            kept=len(points),
            km=deviation_km,
        )
    else:
        message = Message(
            "points are moved or left out, since the boundary would touch itself in whole seconds; "
            "the greatest deviation is {km:,.2f} km",
            km=deviation_km,
        )
    if deviation_km > max(_size_km(shape) * _NOTICEABLE_SHARE, _NOTICEABLE_KM):
        advice = Message("that is much for its size; look at it on a map, and cut the shape into parts if need be")
        report(finding("thinned", message, advice, severity="warning"))
    else:
        report(finding("thinned", message))
    return points, deviation_km


def _size_km(shape: Shape) -> float:
    """The diagonal of the box around it."""
    longs, lats = zip(*shape.points, strict=True)
    return km_between((min(longs), min(lats)), (max(longs), max(lats)))


def _count_points(shape: Shape) -> int:
    is_closed = shape.points[0] == shape.points[-1]
    return len(shape.points) - 1 if is_closed else len(shape.points)


def _repeats_left_out(count: int) -> Finding:
    message = Plural(
        "{count:,} point is left out, since it is the same as its neighbour in whole seconds",
        "{count:,} points are left out, since each is the same as its neighbour in whole seconds",
        count,
    )
    return finding("changed", message)


def _in_itu_form(point: Point) -> tuple[str, str]:
    """The latitude and the longitude."""
    return as_coordinate(Kind.LATITUDE, point[1]), as_coordinate(Kind.LONGITUDE, point[0])
