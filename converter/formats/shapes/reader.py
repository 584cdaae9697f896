"""Any file of shapes or points to its rings."""

import io

from converter.formats.detect import identify_unreadable, is_container, shapes_format
from converter.formats.encodings import sniffing
from converter.formats.encodings.source import Source
from converter.formats.shapes import geojson_file, point_table
from converter.formats.shapes.point_rows import Row, rows_of_sheet, rows_of_text
from converter.formats.shapes.shape import Shape, refusal, require_within_limit
from converter.formats.sheets.grid.cells import Sheet
from converter.model.errors import EnoticeError, ReadError
from converter.model.finding import Report
from converter.model.messages import Message, Text, in_runs, labelled, quoted, sentences
from converter.spec.codes import finding

_NO_SHAPES = Message("it is no GeoJSON, KML or KMZ file, and no table of points")
_GLANCE = 1 << 14  # bytes of a text
_SMALL_WORKBOOK = 1 << 19  # bytes; a workbook cannot be glanced at, but only read whole


def read_shapes(source: Source, area: str, report: Report) -> list[Shape]:
    """`area` tells the order of latitude and longitude in a table that does not."""
    kind = shapes_format(source)
    if kind != "KMZ" and (unreadable := identify_unreadable(source)):
        raise refusal(source.name, Message("it is {kind_of_file}", kind_of_file=unreadable.kind), _NO_SHAPES)
    # These two name the file in their own refusals.
    sheets = _read_workbook(source) if kind is None and is_container(source) else None
    text = "" if is_container(source) else _decode(source)
    try:
        if kind == "GeoJSON":
            return geojson_file.read_shapes(text, report)
        if kind:
            from converter.formats.shapes import kml_file

            if kind == "KMZ":
                text = _decode(Source("KML", io.BytesIO(kml_file.unpack(source, report))))
            return kml_file.read_shapes(text, report)
        if sheets is not None:
            return _read_sheets(sheets, area, report)
        rows = [] if text.lstrip().startswith(("<", "{", "[")) else rows_of_text(text)
        if not point_table.may_hold_points(rows):
            raise ReadError(_NO_SHAPES)
        return point_table.read_rings(rows, area, report)
    except ReadError as error:
        raise ReadError(labelled(source.name, sentences(*error.lines))) from error


def holds_only_points(source: Source) -> bool:
    """Whether a file begins as a table that has points and nothing else."""
    try:
        if not is_container(source):
            start = source.read_at(0, _GLANCE)
            marked, skipped = sniffing.marked_encoding(source)
            lines = start[skipped:].decode(marked or "utf-8", "replace").replace("\ufffd", "°").splitlines()
            tables = [rows_of_text("\n".join(lines if len(start) < _GLANCE else lines[:-1]))]
        elif source.size() <= _SMALL_WORKBOOK and not identify_unreadable(source):
            tables = [rows_of_sheet(sheet) for sheet in _read_workbook(source) if sheet.filled_rows()]
        else:
            return False
        return bool(tables) and all(map(point_table.has_only_points, tables))
    except EnoticeError:
        return False


def _decode(source: Source) -> str:
    """Only names and the signs of degrees depend on the encoding, and a sign that is misread is refused."""
    try:
        require_within_limit(source.size())
    except ReadError as error:
        raise refusal(source.name, *error.lines) from error
    encoding, start = sniffing.choose_encoding(source, None, sniffing.declared_encoding(source))
    return "".join(source.text(encoding, start))


def _read_workbook(source: Source) -> list[Sheet]:
    from converter.formats.sheets.grid import workbooks

    return workbooks.read_sheets(source)


def _read_sheets(sheets: list[Sheet], area: str, report: Report) -> list[Shape]:
    shapes = []
    for sheet in sheets:
        rows, label = rows_of_sheet(sheet), Message("sheet {name}", name=quoted(sheet.name))
        if point_table.may_hold_points(rows):
            _report_hidden(sheet, rows, label, report)
            shapes += point_table.read_rings(rows, area, report, label)
        elif rows or sheet.unread_kind:
            message = labelled(label, Message("it is left out, since it has no table of points"))
            report(finding("left-out", message, severity="warning"))
    return shapes


def _report_hidden(sheet: Sheet, rows: list[Row], label: Text, report: Report) -> None:
    if hidden := [row.number for row in rows if sheet.is_hidden or row.number - 1 in sheet.hidden_rows]:
        message = Message("hidden rows are read too: {rows}", rows=in_runs(hidden))
        report(finding("hidden-rows", labelled(label, message), Message("delete them if they are not meant")))
