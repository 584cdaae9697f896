"""Rows that each name their own columns: flat JSON objects, and the records of pandas."""

from collections.abc import Mapping
from functools import lru_cache

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.grid.cells import Cell
from converter.formats.sheets.maps.model import SheetMap, Variant
from converter.formats.sheets.notices.assembly import HeadAndTail
from converter.formats.sheets.notices.bindings import Binding, named_fields
from converter.formats.sheets.notices.rows import RowReader
from converter.formats.sheets.notices.tables import Row, SheetTable
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.places import JsonPath, Place
from converter.model.section import Section

Record = Mapping[str, Cell]

_NO_MAP = SheetMap()


@lru_cache(maxsize=1024)
def _column(name: str) -> Column:
    """A name that is not understood is kept, as a key that ITU ignores."""
    return column_of(name) or Column(NOTICE, name)


def is_of_frame(name: str) -> bool:
    return _column(name).section in (HEAD, TAIL)


class _Record(SheetTable):
    """A table of one row, whose `sheet` is the row's path."""

    def place(self, row: Row, index: int | None = None) -> Place:
        return JsonPath(self.sheet if index is None else f"{self.sheet}.{self.headers[index]}")


class Records:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._frame = HeadAndTail(reading)
        self.tail = self._frame.tail

    def head(self) -> Section:
        return self._frame.head

    def add_to_frame(self, record: Record, path: str) -> None:
        for fault in self._frame.take(self._sections(record, path)):
            self._reading.refuse(fault)

    def notice(self, record: Record, path: str) -> Section:
        sections = self._sections(record, path)
        notice = sections.pop(NOTICE)
        notice.sections = list(sections.values())
        return notice

    def _sections(self, record: Record, path: str) -> dict[str, Section]:
        table = _Record(path, 0, names := list(record))
        fields = list(named_fields(dict(enumerate(map(_column, names))), names))
        draft = RowReader(self._reading, table, Binding(fields), _NO_MAP, Variant()).read(
            Row(list(record.values()), (0,))
        )
        self._reading.note(*draft.errors)
        for fault in draft.refusals:
            self._reading.refuse(fault)
        sections = draft.sections()
        sections[NOTICE]._origin.refused = frozenset(draft.explained)
        return sections
