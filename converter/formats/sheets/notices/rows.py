"""One row to a section."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column
from converter.formats.sheets.grid.cells import Cell, CellFault, Row, is_blank
from converter.formats.sheets.notices.headers import Header
from converter.formats.sheets.notices.map_file import SheetMap
from converter.formats.sheets.notices.values import Context, listed_in, read_cell
from converter.model import limits
from converter.model.finding import Finding
from converter.model.kinds import is_number
from converter.model.names import NOTICE, split_azimuth, upper
from converter.model.section import Section
from converter.model.tree import SectionBuilder
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, notice_type

_TYPE = Column(NOTICE, "t_notice_type")
_PARTNERS = {"t_long": "t_lat", "t_lat": "t_long", "t_trg_long": "t_trg_lat", "t_trg_lat": "t_trg_long"}

Places = Callable[[int, int | None], str]  # names a cell by its row and index, or a whole row
Entry = tuple[Column, Cell, str, str]  # with the prefix of its value, and its place


class RowReader:
    def __init__(self, reading: Reading, sheet_name: str, header: Header, sheet_map: SheetMap, places: Places) -> None:
        self._reading, self._sheet_name, self._header = reading, sheet_name, header
        self._places = places
        self.faults: list[Finding] = []  # of the rows read so far
        given = {mapped.column[:2] for _, mapped in header.columns}
        constants = [] if header.is_further else sheet_map.constants
        self._constants = [(column, cell, "", "the map file") for column, cell in constants if column[:2] not in given]
        self._derive = [] if header.is_further else sheet_map.derive

    def place(self, number: int) -> str:
        return self._places(number, None)

    def read(self, row: Row) -> dict[str, Section]:
        """The row's own keys under NOTICE, and those of HEAD, TAIL and the inline sub-sections under their names."""
        entries = [*self._entries(row), *self._constants]
        own = {column.key: cell for column, cell, _, _ in entries if column.section == NOTICE}
        type_name = None
        if not self._header.is_further:
            if _TYPE.key not in own and upper(self._sheet_name) in ALL_TYPES:
                own[_TYPE.key] = upper(self._sheet_name)
                entries.insert(0, (_TYPE, own[_TYPE.key], "", self.place(row[0])))
            type_name = upper(str(own.get(_TYPE.key, "")).strip())
        builders = {NOTICE: SectionBuilder(NOTICE, self.place(row[0]))}
        for column, cell, prefix, place in entries:
            if column.section not in builders:
                builders[column.section] = SectionBuilder(column.section, place)
            context = Context(type_name, own.get(_PARTNERS.get(column.key, "")))
            for value in self._values(column, cell, context, place):
                builders[column.section].add(column.key, prefix + value, place)
        sections = {name: builder.finish() for name, builder in builders.items()}
        for key in self._derive:
            _derive(key, sections)
        if self._constants or self._derive:
            _sort_as_the_circular(sections[NOTICE])
        return sections

    def _entries(self, row: Row) -> Iterator[Entry]:
        number, cells = row
        for index, mapped in self._header.columns:
            if index < len(cells) and not is_blank(cells[index]):
                yield mapped.column, cells[index], mapped.prefix, self._places(number, index)

    def _values(self, column: Column, cell: Cell, context: Context, place: str) -> list[str]:
        if isinstance(cell, str) and len(cell) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(place))
        listed = listed_in(column, cell) if isinstance(cell, str) else []
        if listed:
            return listed
        try:
            return [read_cell(column.key, cell, context)]
        except CellFault as fault:
            name = split_azimuth(column.key)[0]
            self.faults.append(
                finding(fault.code, f"{column.key}: {fault}", fault.advice, key=name, value=str(cell), at=place)
            )
            return [str(cell)]


def _derive(key: str, sections: dict[str, Section]) -> None:
    notice = sections[NOTICE]
    spec = notice_type(notice.get(_TYPE.key))
    if key in notice or spec is None or key not in spec.keys:
        return
    if key == "t_ant_dir":
        notice.add(key, "D" if sections.keys() & {"ANT_DIAGR_H", "ANT_DIAGR_V"} else "ND")
    elif (heights := sections.get("ANT_HGT")) and all(map(is_number, heights.values)):
        notice.add(key, max(heights.values, key=Decimal))


def _sort_as_the_circular(notice: Section) -> None:
    if spec := notice_type(notice.get(_TYPE.key)):
        ranks = {name: rank for rank, key in enumerate(spec.keys.values()) for name in (key.name, key.usual_name)}
        order = sorted(range(len(notice.keys)), key=lambda index: ranks.get(notice.keys[index], len(ranks)))
        notice.key_places = [notice.place_of(index) for index in order]
        notice.keys, notice.values = (tuple(items[index] for index in order) for items in (notice.keys, notice.values))
