"""Rows that each name their own columns: flat JSON objects, and the records of pandas."""

from collections.abc import Mapping
from functools import lru_cache, partial

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.grid.cells import Cell
from converter.formats.sheets.notices.frame import Frame
from converter.formats.sheets.notices.headers import Header
from converter.formats.sheets.notices.map_file import Mapped, SheetMap
from converter.formats.sheets.notices.rows import RowReader
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.section import Section

Record = Mapping[str, Cell]


@lru_cache(maxsize=1024)
def _column(name: str) -> Column:
    """A name that is not understood is kept, as a key that ITU ignores."""
    return column_of(name) or Column(NOTICE, name)


def is_of_frame(name: str) -> bool:
    return _column(name).section in (HEAD, TAIL)


def _place(path: str, names: list[str], _: int, index: int | None) -> str:
    return path if index is None else f"{path}.{names[index]}"


class Records:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._frame = Frame(reading)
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
        names = list(record)
        header = Header(0, names, [(index, Mapped(name, _column(name))) for index, name in enumerate(names)])
        reader = RowReader(self._reading, "", header, SheetMap(), partial(_place, path, names))
        sections = reader.read((0, list(record.values())))
        for fault in reader.faults:
            self._reading.refuse(fault)
        sections[NOTICE].refused = frozenset(fault.path for fault in reader.faults)
        return sections
