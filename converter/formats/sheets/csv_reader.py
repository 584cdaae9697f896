"""CSV to model."""

from converter.formats.common.context import Reading
from converter.formats.sheets.grid import csv_file
from converter.formats.sheets.notices.assembly import Assembly
from converter.formats.sheets.notices.headers import header_score
from converter.formats.sheets.notices.map_file import load_map
from converter.model.document import Stream


def read(reading: Reading) -> Stream:
    sheet_map = load_map(reading.options.map_file)
    sheet = csv_file.sheet(reading, lambda cells: header_score(cells, sheet_map))
    return Stream(Assembly(reading, sheet_map).sections([sheet]))
