"""What each column of a table of points holds: by its header, or without headers by its cells."""

import re
import unicodedata
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from converter.formats.shapes.point_rows import Row
from converter.formats.shapes.shape import refusal
from converter.model.messages import Message, Text, quoted
from converter.typed.angles import SIDES, read_angle, whole_number


class Content(Enum):
    LATITUDE = auto()
    LONGITUDE = auto()
    COORDINATE = auto()  # one of the two, and no header says which
    POINT_NUMBER = auto()
    RING = auto()  # the name or number of the contour
    NAME = auto()  # of the point or of the contour, as its cells will show
    EXTRA = auto()  # understood, but of no use in a contour
    UNKNOWN = auto()


COORDINATES = (Content.LATITUDE, Content.LONGITUDE, Content.COORDINATE)
ADD_HEADERS = Message('put the headers "latitude" and "longitude" above two columns that each hold a whole angle')

# Headers in lower case, without accents, and with nothing between their words.
_HEADERS = {
    Content.LATITUDE: "lat|latitude|latitud|latitudine|breite|breitengrad|tlat|pointtlat|y",
    Content.LONGITUDE: "lon|long|lng|longitude|longitud|longitudine|lange|laenge|langengrad|tlong|pointtlong|x",
    Content.POINT_NUMBER: (
        "#|no|nr|n|num|number|numero|nummer|pt|point|punkt|punto|pointno|pointnr|pointnumber|pointid|testpoint|"
        "vertex|vertexindex|index|order|seq"
    ),
    Content.RING: "contour|contourid|contourno|tcontourid|contorno|kontur|ring|polygon|shape|shapeid|part",
    Content.NAME: "id|fid|name|nom|nombre|label",
    Content.EXTRA: "z|alt|altm|altitude|altitudem|elevation|elevationm|height|heightm|remark|remarks|comment",
}
_CONTENTS = {header: content for content, headers in _HEADERS.items() for header in headers.split("|")}
# Words beside "latitude" or "longitude" that change nothing. South and west would, so they are not among them.
_is_harmless = re.compile("in|deg|degrees?|degres|grad|grados|dd|dec|decimal|dms|wgs|wgs84|84").fullmatch
_OWN_SIDES = {Content.LATITUDE: "N", Content.LONGITUDE: "E"}


class Column(NamedTuple):
    content: Content
    label: Text
    cells: list[str]


class Table(NamedTuple):
    rows: list[Row]  # without the header
    columns: list[Column]

    def columns_of(self, *contents: Content) -> list[Column]:
        return [column for column in self.columns if column.content in contents]


def is_angle(text: str) -> bool:
    return bool(whole_number(text) or read_angle(text))


def is_header(row: Row) -> bool:
    return {Content.LATITUDE, Content.LONGITUDE} <= set(map(_content_of, row.cells))


def find_columns(rows: list[Row]) -> Table:
    """The table has exactly two columns of coordinates."""
    if is_header(rows[0]):
        return _by_headers(rows[0], rows[1:])
    if not any(map(is_angle, rows[0].cells)):
        text = quoted(" | ".join(filter(None, rows[0].cells)))
        problem = Message("{text} is neither a point nor a header that is understood", text=text)
        raise refusal(rows[0].label, problem, ADD_HEADERS)
    return _by_cells([Row(number, _join_parts(cells)) for number, cells in rows])


def _words(header: str) -> list[str]:
    plain = "".join(each for each in unicodedata.normalize("NFD", header[:100]) if not unicodedata.combining(each))
    return re.findall(r"[^\W_º]+|#", plain.casefold())


def _content_of(header: str) -> Content:
    words = _words(header)
    for content, side in _OWN_SIDES.items():
        telling = [word for word in words if not _is_harmless(word) and SIDES.get(word) != side]
        if _CONTENTS.get("".join(telling)) is content:
            return content
    return _CONTENTS.get("".join(words), Content.UNKNOWN)


def _by_headers(header: Row, rows: list[Row]) -> Table:
    columns = []
    for index, text in enumerate(header.cells):
        label = Message("column {name}", name=quoted(text) if text else index + 1)
        column = Column(_content_of(text), label, [row.cells[index] for row in rows])
        if not text and _counts_points(column.cells):  # as pandas writes its index
            column = column._replace(content=Content.POINT_NUMBER)
        elif not text and any(column.cells):
            # Decimal commas in a CSV file, or a header that spans degrees, minutes and seconds
            row = next(row for row in rows if row.cells[index])
            raise refusal(row.label, Message("{text} stands under no header", text=quoted(row.cells[index])))
        if "dms" in _words(text) and any(re.fullmatch(r"[+-]?[0-9]+[.,][0-9]+", cell) for cell in column.cells):
            problem = Message("its numbers can be degrees with decimals, or with minutes and seconds")
            raise refusal(label, problem, Message("write them as 47°15'00\", or correct the header"))
        if any(column.cells) or column.content in COORDINATES:
            columns.append(column)
    table = Table(rows, columns)
    if len(table.columns_of(*COORDINATES)) > 2:
        raise refusal(header.label, Message("several columns have the latitude or the longitude"), ADD_HEADERS)
    _require_whole_angles(table)
    return table


def _require_whole_angles(table: Table) -> None:
    """A column that is left out must not be the hemisphere or the minutes of another."""
    follows_whole_degrees = False
    for column in table.columns:
        cells = set(filter(None, column.cells))
        is_side = all(cell.casefold().rstrip(".") in (*SIDES, "o", "+", "-") for cell in cells)
        is_minutes = follows_whole_degrees and column.content is Content.UNKNOWN and all(map(is_angle, cells))
        if column.content not in (*COORDINATES, Content.RING) and (is_side or is_minutes):
            raise refusal(column.label, Message("it may hold a part of a coordinate"), ADD_HEADERS)
        follows_whole_degrees = column.content in COORDINATES and all(
            re.fullmatch("[+-]?[0-9]{1,3}°?", cell) for cell in cells
        )


def _join_parts(cells: list[str]) -> list[str]:
    """Make two cells of `47 | 15 | 00 | N | 14 | 55 | 00 | E`, where the letters show how the parts belong together."""
    half = len(cells) // 2
    if len(cells) in (4, 6, 8) and any({cells[at], cells[at + half]} <= set("NSEW") for at in (0, half - 1)):
        return [" ".join(cells[:half]), " ".join(cells[half:]), *[""] * (len(cells) - 2)]
    return cells


def _by_cells(rows: list[Row]) -> Table:
    columns = []
    for index in range(len(rows[0].cells)):
        cells = [row.cells[index] for row in rows]
        if any(cells):
            columns.append(Column(Content.COORDINATE, Message("column {name}", name=index + 1), cells))
    if len(columns) > 2:
        columns = [column._replace(content=_guess_content(columns, index)) for index, column in enumerate(columns)]
    table = Table(rows, columns)
    coordinates = table.columns_of(Content.COORDINATE)
    if len(coordinates) != 2:
        odd = next((row for row in rows if sum(map(bool, row.cells)) != 2), rows[0])
        text = quoted(" | ".join(filter(None, odd.cells)))
        raise refusal(odd.label, Message("{text} is not just a latitude and a longitude", text=text), ADD_HEADERS)
    _require_whole_angles(table)
    return table


def _guess_content(columns: list[Column], index: int) -> Content:
    cells = columns[index].cells
    if not any(map(is_angle, cells)):
        return Content.NAME
    is_first = not any(is_angle(column.cells[0]) for column in columns[:index])
    return Content.POINT_NUMBER if is_first and _counts_points(cells) else Content.COORDINATE


def _counts_points(cells: list[str]) -> bool:
    """Whether the cells count up by one. They may begin again, and a few whole degrees are no count."""
    if not cells or not all(re.fullmatch("[0-9]{1,7}", cell) for cell in cells):
        return False
    numbers = list(map(int, cells))
    steps = pairwise(numbers)
    return (numbers[0] <= 1 or len(numbers) > 4) and all(
        after == before + 1 or after == numbers[0] != before for before, after in steps
    )
