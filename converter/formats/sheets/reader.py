"""A workbook or a CSV file to model."""

from collections.abc import Iterator

from converter.formats.common.context import Reading
from converter.formats.sheets.maps.loading import load_map
from converter.formats.sheets.maps.model import SheetMap
from converter.formats.sheets.notices.assembly import Assembly
from converter.formats.sheets.sources import joined_tables
from converter.model.document import Stream
from converter.model.section import Section


def read(reading: Reading) -> Stream:
    return Stream(_sections(reading, load_map(reading.options.map_file, reading.options.map_text)))


def _sections(reading: Reading, sheet_map: SheetMap) -> Iterator[Section]:
    assembly = Assembly(reading, sheet_map)
    for table, faults in joined_tables(reading, sheet_map):
        assembly.add(table, faults)
    yield from assembly.sections()
