"""An Excel workbook to model."""

from converter.formats.common.context import Reading
from converter.formats.sheets.grid import xlsx_file
from converter.formats.sheets.notices.assembly import Assembly
from converter.formats.sheets.notices.map_file import load_map
from converter.model.document import Stream


def read(reading: Reading) -> Stream:
    sheet_map = load_map(reading.options.map_file)
    return Stream(Assembly(reading, sheet_map).sections(xlsx_file.sheets(reading.source)))
