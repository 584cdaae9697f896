"""A sheet for one notice type, to be filled in. What the type and the article fix is filled in already."""

import codecs
import csv
from collections.abc import Iterator
from typing import IO, NamedTuple

from converter.formats.sheets.columns import GUIDE_HEADER, GUIDE_SHEET, INLINE, NUMBER, Column, header_of
from converter.formats.sheets.grid.cells import MAX_ROWS
from converter.formats.sheets.writing.xlsx_file import WorkbookWriter, width_of, workbook
from converter.model.errors import WriteError
from converter.model.kinds import NUMBERS, Kind
from converter.model.names import HEAD, NOTICE, table_keys
from converter.spec.keys import Key
from converter.spec.notice_types import SECTIONS, SectionSpec
from converter.spec.skeleton import need_of, offered_keys

_ROWS_FILLED = 100  # the reader passes over those that get nothing more
_REPEATS = 3  # columns offered for a key that repeats; more can be added
_LINK = Key(NUMBER, Kind.INTEGER, "Any number of your choice that ties a contour's row to the rows of its points.")


class TemplateColumn(NamedTuple):
    header: str
    key: Key
    is_required: bool
    need: str


def write_template(spec: SectionSpec, article: int | None, out: IO[bytes], *, is_csv: bool) -> None:
    sheets = {spec.name: list(_notice_offers(spec, article))}
    for name, part in spec.sections.items():
        if name not in INLINE:
            link = TemplateColumn(NUMBER, _LINK, True, "required")
            sheets[spec.name].insert(0, link)
            sheets[name] = [link, *(TemplateColumn(key.name, key, True, "required") for key in part.keys.values())]
    if is_csv:
        if len(sheets) > 1:
            raise WriteError(f"one CSV table cannot hold the points of a {spec.name}; write an .xlsx workbook instead")
        offers = sheets[spec.name]
        csv.writer(codecs.getwriter("utf-8-sig")(out)).writerows([[offer.header for offer in offers], _fixed(offers)])
        return
    with workbook(out) as book:
        for name, offers in sheets.items():
            _add_sheet(book, name, offers)
        _add_guide(book, [offer for offers in sheets.values() for offer in offers])


def _notice_offers(spec: SectionSpec, article: int | None) -> Iterator[TemplateColumn]:
    for home, section in ((HEAD, SECTIONS[HEAD]), (NOTICE, spec)):
        for key in offered_keys(section, article):
            for repeat in range(1, 1 + (_REPEATS if key.repeats else 1)):
                is_required = repeat == 1 and section.presence_of(key, article) == "X"
                yield TemplateColumn(
                    header_of(Column(home, key.usual_name, repeat)), key, is_required, need_of(section, key, article)
                )
    for name, part in spec.sections.items():
        for key in part.keys.values() if name in INLINE else ():
            columns = (
                [Column(name, cell) for cell in table_keys(key.name)]
                if part.table
                else [Column(name, key.name, repeat + 1) for repeat in range(_REPEATS)]
            )
            for column in columns:
                yield TemplateColumn(
                    header_of(column), key, spec.presence_of(part, article) == "X", need_of(spec, part, article)
                )


def _fixed(offers: list[TemplateColumn]) -> list[str | None]:
    return [offer.key.codes[0] if len(offer.key.codes) == 1 else None for offer in offers]


def _add_sheet(book: WorkbookWriter, name: str, offers: list[TemplateColumn]) -> None:
    required = {offer.header for offer in offers if offer.is_required}
    sheet = book.add_sheet(name, [offer.header for offer in offers], required)
    for index, (header, key, _, need) in enumerate(offers):
        comment = f"{need[:1].upper()}{need[1:]}.\n{key.about}\nAllowed: {key.allowed()}."
        sheet.write_comment(0, index, comment, {"author": "enotice", "height": 160, "width": 360})
        if key.kind not in NUMBERS:  # or Excel takes the zeros and the sign off +0070600
            sheet.set_column(index, index, width_of(header), book.date if key.kind is Kind.DATE else book.text)
        if key.codes:
            sheet.data_validation(1, index, MAX_ROWS - 1, index, {"validate": "list", "source": list(key.codes)})
    for number in range(1, _ROWS_FILLED + 1):
        book.add_row(sheet, number, _fixed(offers))


def _add_guide(book: WorkbookWriter, offers: list[TemplateColumn]) -> None:
    sheet = book.add_sheet(GUIDE_SHEET, [GUIDE_HEADER, "Needed", "Allowed", "Meaning"])
    for index, width in enumerate((32, 50, 50, 110)):
        sheet.set_column(index, index, width)
    firsts = (
        each for each in offers if "#" not in each.header and ("@" not in each.header or each.header.endswith("000"))
    )
    for number, (header, key, _, need) in enumerate(firsts, 1):
        book.add_row(sheet, number, [header + " ... 350" * ("@" in header), need, key.allowed(), key.about])
