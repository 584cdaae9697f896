"""Sheets to the sections of a file: one HEAD from the rows' columns, the notices with their parts, and a TAIL."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import GUIDE_SHEET, NUMBER
from converter.formats.sheets.grid.cells import Cell, Row, Sheet, cell_name, is_blank
from converter.formats.sheets.notices.frame import Frame
from converter.formats.sheets.notices.headers import Header, find_header, folded
from converter.formats.sheets.notices.map_file import SheetMap
from converter.formats.sheets.notices.rows import RowReader
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.finding import Finding, listed, quoted
from converter.model.kinds import is_number
from converter.model.names import NOTICE, upper
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.keys import KEYS
from converter.spec.nearest import nearest
from converter.spec.notice_types import CONTOUR

_STEP = re.compile(r"([^/\[\]]+)(?:\[([1-9][0-9]{0,6})\])?")


@dataclass(slots=True)
class _Notice:
    section: Section
    number: str
    faults: list[Finding]
    children: dict[tuple[int, str], list[Section]] = field(default_factory=lambda: defaultdict(list))


class Assembly:
    """Holds the whole workbook, since a notice's points are on another sheet. Its size is limited for that reason."""

    def __init__(self, reading: Reading, sheet_map: SheetMap) -> None:
        self._reading, self._map = reading, sheet_map
        self._notices: list[_Notice] = []
        self._parts: list[tuple[str, list[str], Section, list[Finding]]] = []
        self._frame = Frame(reading)
        self._headers: set[str] = set()

    def sections(self, sheets: Iterable[Sheet]) -> Iterator[Section]:
        wanted = [folded(name) for name in self._map.sheets]
        for sheet in sheets:
            if not (wanted and sheet.name) or folded(sheet.name) in wanted:
                self._read_sheet(sheet)
        self._require_map_fits()
        self._attach_parts()
        if all(is_number(notice.number) for notice in self._notices):
            self._notices.sort(key=lambda notice: Decimal(notice.number))
        yield self._frame.head
        for notice in self._notices:
            for fault in notice.faults:
                self._reading.refuse(fault)
            notice.section.refused = frozenset(fault.path for fault in notice.faults)
            yield notice.section
        yield self._frame.tail(len(self._notices))

    def _read_sheet(self, sheet: Sheet) -> None:
        if sheet.name == GUIDE_SHEET:
            return
        header, rows = find_header(sheet, self._map)
        if header is None:
            if sheet.name and next(rows, None):
                self._reading.note(
                    finding(
                        "unknown-column",
                        f"the sheet {quoted(sheet.name)} has no header that names keys, and is not read",
                    )
                )
            return
        self._headers |= {folded(text) for text in header.texts}
        reader = RowReader(self._reading, sheet.name, header, self._map, partial(cell_name, sheet.name))
        unread: dict[int, int] = {}  # the first row in which each column that is not understood has something
        for row in rows:
            filled = {index for index, cell in enumerate(row[1]) if not is_blank(cell)}
            if not sheet.name and max(filled) >= len(header.texts):  # an unquoted separator shifts every later value
                message, advice = "the row has more cells than the header", "quote the values that hold the separator"
                self._reading.refuse(finding("bad-cell", message, advice, at=reader.place(row[0])))
                continue
            unread = dict.fromkeys(filled - header.understood, row[0]) | unread
            if not filled.isdisjoint(header.understood - header.ignored):
                self._read_row(reader, header, row)
        for index, first_row in sorted(unread.items()):
            self._reading.note(_unknown_column(sheet.name, header, index, first_row))

    def _read_row(self, reader: RowReader, header: Header, row: Row) -> None:
        sections = reader.read(row)
        faults, reader.faults = reader.faults, []
        own, number = sections.pop(NOTICE), _text(row[1], header.number_index)
        faults += self._frame.take(sections)
        own.sections = list(sections.values())
        if header.is_further:
            self._parts.append((number, (_text(row[1], header.path_index) or "POINT").split("/"), own, faults))
        else:
            self._notices.append(_Notice(own, number, faults))

    def _attach_parts(self) -> None:
        by_number: dict[str, list[_Notice]] = defaultdict(list)
        by_contour: dict[Decimal, list[_Notice]] = defaultdict(list)
        for notice in self._notices:
            by_number[notice.number].append(notice)
            contour = notice.section.get("t_contour_id") or ""
            if notice.section.get("t_notice_type") == CONTOUR and is_number(contour):
                by_contour[Decimal(contour)].append(notice)
        for number, steps, section, faults in sorted(self._parts, key=lambda part: len(part[1])):
            if len(steps) >= limits.MAX_DEPTH:
                raise limits.nested_too_deep(self._reading.where(section.place))
            owners = by_number[number] if number else _take_contour(section, by_contour)
            if len(owners) != 1:
                message = f"the row belongs to {'several notices' if owners else 'no notice'}"
                self._reading.refuse(
                    finding(
                        "bad-cell", message, f'its column "{NUMBER}" must match that of one notice', at=section.place
                    )
                )
            elif not _attach(owners[0], steps, section):
                self._reading.refuse(
                    finding(
                        "bad-cell", f"the notice has no place {quoted('/'.join(steps))} for the row", at=section.place
                    )
                )
            else:
                owners[0].faults += faults

    def _require_map_fits(self) -> None:
        name = self._reading.source.name
        if not self._headers:
            advice = "its headers must be keys, such as t_adm_ref_id, or be named in a file given with --map"
            raise ReadError(f"{name}: not a notice file: no row near the top is a header; {advice}")
        if absent := list(
            dict.fromkeys(each.header for each in self._map.columns if folded(each.header) not in self._headers)
        ):
            shown = [quoted(header) for header in absent[:5]] + [f"{len(absent) - 5} more"] * (len(absent) > 5)
            raise ReadError(f"{name}: the map file names columns that are not there: {listed(shown, 'and')}")


def _take_contour(point: Section, by_contour: dict[Decimal, list[_Notice]]) -> list[_Notice]:
    """A sheet of points that someone typed names the contour rather than a row."""
    contour = point.get("t_contour_id") or ""
    if not is_number(contour):
        return []
    del point["t_contour_id"]
    return by_contour[Decimal(contour)]


def _attach(notice: _Notice, steps: list[str], section: Section) -> bool:
    matches = [match for step in steps if (match := _STEP.fullmatch(step.strip()))]
    if len(matches) != len(steps):
        return False
    parent = notice.section
    for step in matches[:-1]:
        siblings, index = notice.children[id(parent), upper(step[1])], int(step[2] or 1) - 1
        if index >= len(siblings):
            return False
        parent = siblings[index]
    section.name = upper(matches[-1][1])
    parent.sections.append(section)
    notice.children[id(parent), section.name].append(section)
    return True


def _text(cells: list[Cell], index: int | None) -> str:
    return "" if index is None or index >= len(cells) or is_blank(cells[index]) else str(cells[index]).strip()


def _unknown_column(sheet_name: str, header: Header, index: int, first_row: int) -> Finding:
    text = header.texts[index] if index < len(header.texts) else ""
    likely = nearest(f"t_{folded(text).removeprefix('t_')}", KEYS) if text else None
    advice = (f"did you mean {likely}? " if likely else "") + "--map names a column's key, or ignores it"
    if "attn" in folded(text):
        advice = "say which diagram it is, as in ANT_DIAGR_V.t_attn@azm000, or use --map"
    what = f"the column {quoted(text)}" if text else "a column without a header"
    place = cell_name(sheet_name, header.row if text else first_row, index)
    return finding("unknown-column", f"{what} is not understood, and is not read", advice, at=place)
