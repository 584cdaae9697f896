"""Rows that each name their own columns: flat JSON objects, and the records of pandas."""

from collections.abc import Mapping
from functools import lru_cache

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.grid.cells import Cell
from converter.formats.sheets.maps.model import SheetMap, Variant
from converter.formats.sheets.notices.assembly import HeadAndTail
from converter.formats.sheets.notices.bindings import Binding, bind_key_headers
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.tables import CellIndex, Row, SheetTable
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.places import JsonPath, Place
from converter.model.section import Section

Record = Mapping[str, Cell]

_NO_MAP = SheetMap()


@lru_cache(maxsize=1024)
def _column(name: str) -> Column:
    """A name that is not understood is kept, as a key that ITU ignores."""
    return column_of(name) or Column(NOTICE, name)


def is_of_head_or_tail(name: str) -> bool:
    """Whether a column belongs to HEAD or TAIL."""
    return _column(name).section in (HEAD, TAIL)


class _RecordTable(SheetTable):
    """A table of one row, whose `sheet` is the row's path."""

    def place(self, row: Row, index: CellIndex = None) -> Place:
        return JsonPath(f"{self.sheet}.{self.headers[index]}" if isinstance(index, int) else self.sheet)


class Records:
    """Reads each record as a table of its own, and gathers HEAD and TAIL from them all."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._head_and_tail = HeadAndTail(reading)

    def head(self) -> Section:
        return self._head_and_tail.head

    def tail(self, notices: int) -> Section:
        return self._head_and_tail.tail(notices)

    def add_to_head_and_tail(self, record: Record, path: str) -> None:
        for refusal in self._head_and_tail.take_from(self._read_sections(record, path)):
            self._reading.refuse(refusal)

    def notice(self, record: Record, path: str) -> Section:
        sections = self._read_sections(record, path)
        notice = sections.pop(NOTICE)
        notice.sections = list(sections.values())
        return notice

    def _read_sections(self, record: Record, path: str) -> dict[str, Section]:
        names = list(record)
        binding = Binding(list(bind_key_headers(dict(enumerate(map(_column, names))), names)))
        reader = RowReader(self._reading, _RecordTable(path, 0, names), binding, _NO_MAP, Variant())
        values = reader.read(Row(list(record.values()), (0,)))
        self._reading.note(*values.findings)
        for refusal in values.refusals:
            self._reading.refuse(refusal)
        sections = values.build_sections()
        sections[NOTICE]._origin.refused = frozenset(values.reported_cells)
        return sections
