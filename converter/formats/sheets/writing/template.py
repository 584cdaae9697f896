"""A sheet for one notice type, to be filled in. What the type and the article fix is filled in already."""

import codecs
import csv
from collections.abc import Iterator
from typing import IO, NamedTuple

from converter.formats.sheets.columns import GUIDE_HEADER, GUIDE_MARK, GUIDE_SHEET, INLINE, NUMBER, Column, header_of
from converter.formats.sheets.grid.cells import MAX_ROWS
from converter.formats.sheets.writing.xlsx_file import WorkbookWriter, open_workbook, width_of
from converter.model.errors import WriteError
from converter.model.kinds import NUMBERS, Kind
from converter.model.messages import Message, Text, in_english
from converter.model.names import HEAD, NOTICE, table_keys
from converter.spec.keys import Key
from converter.spec.notice_types import SECTIONS, SectionSpec
from converter.spec.skeleton import need_of, offered_keys

_ROWS_FILLED = 100  # the reader passes over those that get nothing more
_REPEATS = 3  # columns offered for a key that repeats; more can be added
_LINK = Key(
    NUMBER, Kind.INTEGER, Message("Any number of your choice that ties a contour's row to the rows of its points.")
)
_REQUIRED = Message("required")


class TemplateColumn(NamedTuple):
    header: str
    key: Key
    is_required: bool
    need: Text  # when it must be filled in


def write_template(spec: SectionSpec, article: int | None, out: IO[bytes], *, is_csv: bool) -> None:
    sheets = {spec.name: [*_key_columns(spec, article), *_section_columns(spec, article)]}
    for name, part in spec.sections.items():
        if name not in INLINE:
            link = TemplateColumn(NUMBER, _LINK, True, _REQUIRED)
            sheets[spec.name].insert(0, link)
            sheets[name] = [link, *(TemplateColumn(key.name, key, True, _REQUIRED) for key in part.keys.values())]
    if is_csv:
        if len(sheets) > 1:
            message = Message(
                "one CSV table cannot hold the points of a {type}; write an .xlsx workbook instead", type=spec.name
            )
            raise WriteError(message)
        columns = sheets[spec.name]
        headers = [column.header for column in columns]
        csv.writer(codecs.getwriter("utf-8-sig")(out)).writerows([headers, _fixed_values(columns)])
        return
    with open_workbook(out) as book:
        for name, columns in sheets.items():
            _add_sheet(book, name, columns)
        _add_guide(book, [column for columns in sheets.values() for column in columns])


def _key_columns(spec: SectionSpec, article: int | None) -> Iterator[TemplateColumn]:
    """Give the columns for the keys of HEAD and of the notice itself."""
    for home, section in ((HEAD, SECTIONS[HEAD]), (NOTICE, spec)):
        for key in offered_keys(section, article):
            need = need_of(section, key, article)
            for repeat in range(1, 1 + (_REPEATS if key.repeats else 1)):
                is_required = repeat == 1 and section.presence_of(key, article) == "X"
                yield TemplateColumn(header_of(Column(home, key.usual_name, repeat)), key, is_required, need)


def _section_columns(spec: SectionSpec, article: int | None) -> Iterator[TemplateColumn]:
    """Give the columns for the sub-sections that stand in the notice's own row."""
    for name, part in spec.sections.items():
        if name not in INLINE:
            continue
        is_required, need = spec.presence_of(part, article) == "X", need_of(spec, part, article)
        for key in part.keys.values():
            if part.table:
                columns = [Column(name, cell) for cell in table_keys(key.name)]
            else:
                columns = [Column(name, key.name, repeat + 1) for repeat in range(_REPEATS)]
            yield from (TemplateColumn(header_of(column), key, is_required, need) for column in columns)


def _fixed_values(columns: list[TemplateColumn]) -> list[str | None]:
    return [column.key.codes[0] if len(column.key.codes) == 1 else None for column in columns]


def _add_sheet(book: WorkbookWriter, name: str, columns: list[TemplateColumn]) -> None:
    required = {column.header for column in columns if column.is_required}
    sheet = book.add_sheet(name, [column.header for column in columns], required)
    for index, (header, key, _, need) in enumerate(columns):
        comment = Message("{need}\n{meaning}\nAllowed: {allowed}.", need=need, meaning=key.about, allowed=key.allowed())
        sheet.write_comment(0, index, str(comment), {"author": "enotice", "height": 160, "width": 360})
        if key.kind not in NUMBERS:  # or Excel takes the zeros and the sign off +0070600
            sheet.set_column(index, index, width_of(header), book.date if key.kind is Kind.DATE else book.text)
        if key.codes:
            sheet.data_validation(1, index, MAX_ROWS - 1, index, {"validate": "list", "source": list(key.codes)})
    for number in range(1, _ROWS_FILLED + 1):
        book.add_row(sheet, number, _fixed_values(columns))


def _add_guide(book: WorkbookWriter, columns: list[TemplateColumn]) -> None:
    """Add the sheet that explains the columns. The repeats of a key share one row, and so do its azimuths."""
    corner = GUIDE_HEADER if str(GUIDE_HEADER) == in_english(GUIDE_HEADER) else f"{GUIDE_HEADER} {GUIDE_MARK}"
    headers = (corner, Message("Needed"), Message("Allowed"), Message("Meaning"))
    sheet = book.add_sheet(str(GUIDE_SHEET), [str(header) for header in headers])
    for index, width in enumerate((32, 50, 50, 110)):
        sheet.set_column(index, index, width)
    unrepeated = (column for column in columns if "#" not in column.header)
    firsts = (column for column in unrepeated if "@" not in column.header or column.header.endswith("000"))
    for number, (header, key, _, need) in enumerate(firsts, 1):
        name = f"{header} ... 350" if "@" in header else header
        book.add_row(sheet, number, [name, str(need), str(key.allowed()), str(key.about)])
