"""An empty sheet for one notice type, to be filled in."""

import codecs
import csv
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from converter.formats.sheets.columns import GUIDE_SHEET, INLINE, NUMBER, Column, header_of
from converter.formats.sheets.grid.cells import MAX_ROWS
from converter.formats.sheets.writing.workbook import TEXT_FORMAT, header_cells, text_cell
from converter.model.errors import WriteError
from converter.model.kinds import NUMBERS, Kind
from converter.model.names import HEAD, NOTICE, table_keys
from converter.spec.keys import Key
from converter.spec.notice_types import SECTIONS, SectionSpec
from converter.spec.skeleton import need_of, offered_keys

_REPEATS = 3  # columns offered for a key that repeats; more can be added
_LINK = Key(NUMBER, Kind.INTEGER, "Any number of your choice that ties a contour's row to the rows of its points.")


class Offer(NamedTuple):
    header: str
    key: Key
    is_required: bool
    need: str


def write_template(spec: SectionSpec, article: int | None, out: IO[bytes], *, is_csv: bool) -> None:
    sheets = {spec.name: list(_notice_offers(spec, article))}
    for name, part in spec.sections.items():
        if name not in INLINE:
            link = Offer(NUMBER, _LINK, True, "required")
            sheets[spec.name].insert(0, link)
            sheets[name] = [link, *(Offer(key.name, key, True, "required") for key in part.keys.values())]
    if is_csv:
        if len(sheets) > 1:
            raise WriteError(f"one CSV table cannot hold the points of a {spec.name}; write an .xlsx workbook instead")
        csv.writer(codecs.getwriter("utf-8-sig")(out)).writerow(offer.header for offer in sheets[spec.name])
        return
    workbook = Workbook(write_only=True)
    for name, offers in sheets.items():
        _add_sheet(workbook.create_sheet(name), offers)
    _add_guide(workbook.create_sheet(GUIDE_SHEET), [offer for offers in sheets.values() for offer in offers])
    workbook.save(out)


def _notice_offers(spec: SectionSpec, article: int | None) -> Iterator[Offer]:
    for home, section in ((HEAD, SECTIONS[HEAD]), (NOTICE, spec)):
        for key in offered_keys(section, article):
            for repeat in range(1, 1 + (_REPEATS if key.repeats else 1)):
                is_required = repeat == 1 and section.presence_of(key, article) == "X"
                yield Offer(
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
                yield Offer(
                    header_of(column), key, spec.presence_of(part, article) == "X", need_of(spec, part, article)
                )


def _add_sheet(sheet: Any, offers: list[Offer]) -> None:
    cells = header_cells(
        sheet, [offer.header for offer in offers], frozenset(offer.header for offer in offers if offer.is_required)
    )
    for number, (offer, cell) in enumerate(zip(offers, cells, strict=True), 1):
        letter = get_column_letter(number)
        cell.comment = Comment(
            f"{offer.need.capitalize()[:1]}{offer.need[1:]}.\n{offer.key.about}\nAllowed: {offer.key.allowed()}.",
            "enotice",
            height=160,
            width=360,
        )
        if offer.key.kind not in NUMBERS:  # or Excel takes the zeros and the sign off +0070600
            sheet.column_dimensions[letter].number_format = "yyyy-mm-dd" if offer.key.kind is Kind.DATE else TEXT_FORMAT
        if offer.key.codes:
            choices = DataValidation(
                "list", formula1=f'"{",".join(offer.key.codes)}"', allow_blank=True, showErrorMessage=True
            )
            choices.add(f"{letter}2:{letter}{MAX_ROWS}")
            sheet.data_validations.append(choices)
    sheet.append(cells)


def _add_guide(sheet: Any, offers: list[Offer]) -> None:
    cells = header_cells(sheet, ["Column (yellow if required)", "Needed", "Allowed", "Meaning"])
    for letter, width in zip("ABCD", (32, 50, 50, 110), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.append(cells)
    for offer in offers:
        if "#" not in offer.header and ("@" not in offer.header or offer.header.endswith("000")):
            name = offer.header + (" ... 350" if "@" in offer.header else "")
            sheet.append([text_cell(sheet, text) for text in (name, offer.need, offer.key.allowed(), offer.key.about)])
