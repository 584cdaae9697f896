"""A sheet as rows of cells, whatever file it came from."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from itertools import compress

from converter.model.messages import Message, Text, quoted
from converter.model.names import WHITE_SPACE

MAX_ROWS = 1 << 20
HEADER_SEARCH = 30  # a header stands within so many rows that are not empty

_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
# What a formula's error looks like where a file holds only its text.
ERROR_TEXTS = frozenset(
    [
        *_ERROR_CODES.values(),
        *("#SPILL!", "#CALC!", "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#GETTING_DATA", "#ERROR!"),
        *("#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#ÜBERLAUF!"),  # German
        *("#VALEUR!", "#VALEUR !", "#REF !", "#DIV/0 !", "#NOM?", "#NOM ?", "#NOMBRE!", "#NUL!"),  # French
        *("#N/D", "#¡DIV/0!", "#¡VALOR!", "#¡REF!", "#¿NOMBRE?", "#¡NUM!", "#¡NULO!"),  # Spanish
        *("#VALOR!", "#VALORE!", "#RIF!", "#NOME?", "#NÚM!"),  # Italian and Portuguese
        *("#N/B", "#WAARDE!", "#VERW!", "#NAAM?", "#DEEL/0!", "#GETAL!"),  # Dutch
        *("#N/D!", "#ARG!", "#ADR!", "#NAZWA?", "#DZIEL/0!", "#LICZBA!"),  # Polish
        *("#Н/Д", "#ЗНАЧ!", "#ССЫЛКА!", "#ИМЯ?", "#ДЕЛ/0!", "#ЧИСЛО!"),  # Russian
        *(f"Err:{number}" for number in range(501, 541)),  # LibreOffice
    ]
)
_FIX_FORMULA = Message("fix its formula, or empty it")
_TYPE_AGAIN = Message("type its value again")
_NO_RESULT = Message("the formula has no stored result")
_RECALCULATE = Message("open the workbook in a spreadsheet program, recalculate it and save it")
_NARROW_SHEET = 256  # columns; padding the rows of such a sheet costs little
_WIDEST_GAP = 8  # of empty columns, in a wider sheet


class CellFault(Exception):
    """A cell that must not be guessed at. It stops a conversion, unless it has a stand-in."""

    def __init__(self, problem: Text, advice: Text, code: str = "bad-cell", *, stand_in: str | None = None) -> None:
        super().__init__(problem)
        self.problem, self.advice, self.code = problem, advice, code
        self.stand_in = stand_in  # goes into the notice, so it is never translated; no check may take it for a value


class FormattedNumber(float):
    """A number with a format: Excel's code for it, or the text that it gives."""

    __slots__ = ("code", "text")
    code: str
    text: str | None


def formatted_number(number: float, code: str = "", text: str | None = None) -> FormattedNumber:
    cell = FormattedNumber(number)
    cell.code, cell.text = code, text
    return cell


class FormattedText(str):
    """A text as its format shows it, such as AUT-W01 for W01 in the format "AUT-"@."""

    __slots__ = ("typed",)
    typed: str


def formatted_text(text: str, typed: str) -> FormattedText:
    cell = FormattedText(text)
    cell.typed = typed
    return cell


Cell = str | float | Decimal | bool | datetime.date | datetime.time | datetime.timedelta | CellFault | None


@dataclass(eq=False, repr=False)
class Sheet:
    """Rows and columns are counted from 0 here, and from 1 and A in what users read.

    Rows differ in length, and equal rows may be one list, so none may be changed.
    """

    name: str  # empty for CSV
    rows: list[list[Cell]]
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    unread_kind: Text = ""  # what it is, such as "a macro sheet", if it is no worksheet and was therefore not read

    def filled_rows(self) -> list[int]:
        """Gives the numbers of the rows that are not empty."""
        with_cells = compress(range(len(self.rows)), self.rows)
        return [number for number in with_cells if not is_empty(self.rows[number])]

    def table_columns(self) -> list[int]:
        """Gives the columns that its tables have: all, except for the long runs of empty ones in a wide sheet."""
        width = max(map(len, self.rows), default=0)
        if width <= _NARROW_SHEET:
            return list(range(width))
        used: set[int] = set()
        for cells in filter(None, self.rows):
            used.update(index for index, cell in enumerate(cells) if cell is not None and cell != "")
        return sorted({index for column in used for index in range(max(column - _WIDEST_GAP, 0), column + 1)})


def error_cell(error: str, *, stand_in: str | None = None) -> CellFault:
    """Makes the cell for a formula's error, such as #N/A."""
    problem = Message("the cell holds the error {error}", error=error) if error else Message("the cell holds an error")
    return CellFault(problem, _FIX_FORMULA, stand_in=stand_in)


def coded_error_cell(code: int) -> CellFault:
    """Makes the cell for an error that an .xls or .xlsb file gives by its number."""
    if code in _ERROR_CODES:
        return error_cell(_ERROR_CODES[code])
    return CellFault(Message("the cell holds the error number {number}", number=code), _FIX_FORMULA)


def uncalculated_cell() -> CellFault:
    return CellFault(_NO_RESULT, _RECALCULATE)


def unreadable_cell(problem: Message) -> CellFault:
    return CellFault(problem, _TYPE_AGAIN)


def wrong_type_cell(stored: str, kind: str) -> CellFault:
    """Makes the cell for a stored value that does not fit the type which the file gives it."""
    value, name = quoted(stored), quoted(kind)
    problem = Message("the cell holds {value}, which cannot be read as the type {type}", value=value, type=name)
    return unreadable_cell(problem)


@cache
def column_index(letters: str) -> int:
    """Gives 0 for A, and 26 for AA."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(WHITE_SPACE))


def is_empty(row: list[Cell]) -> bool:
    return all(map(is_blank, row))


def number_text(number: float | Decimal) -> str:
    """Writes a number without an exponent, with all the digits that Excel itself keeps."""
    if isinstance(number, float):
        return format(Decimal(f"{number + 0:.15g}"), "f")  # adding 0 turns -0 into 0
    return format(Decimal(number), "f")
