"""A sheet as rows of cells, whatever file it came from, and what each cell shows in its number format."""

import datetime
import math
import re
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from itertools import compress

from converter.model.messages import Audience, Message, Text, addressing, quoted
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
    advice = Message("open the workbook in a spreadsheet program, recalculate it and save it")
    return CellFault(Message("the formula has no stored result"), advice)


def unreadable_cell(problem: Message) -> CellFault:
    return CellFault(problem, Message("type its value again"))


def wrong_type_cell(stored: str, kind: str) -> CellFault:
    """Makes the cell for a stored value that does not fit the type which the file gives it."""
    value, name = quoted(stored), quoted(kind)
    problem = Message("the cell holds {value}, which cannot be read as the type {type}", value=value, type=name)
    return unreadable_cell(problem)


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(WHITE_SPACE))


def is_empty(row: list[Cell]) -> bool:
    return all(map(is_blank, row))


def number_text(number: float | Decimal) -> str:
    """Writes a number without an exponent, with all the digits that Excel itself keeps."""
    if isinstance(number, float):
        return format(Decimal(f"{number + 0:.15g}"), "f")  # adding 0 turns -0 into 0
    return format(Decimal(number), "f")


# What a cell shows: its number, date or text in Excel's format

_BUILT_IN = {0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 49: "@"}
_BUILT_IN |= {37: "#,##0;(#,##0)", 38: "#,##0;(#,##0)", 39: "#,##0.00;(#,##0.00)", 40: "#,##0.00;(#,##0.00)"}
# How these look depends on the user's language. All that matters here is that they are dates and times.
_BUILT_IN |= dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd hh:mm")
_BUILT_IN |= {46: "[h]:mm:ss"}

_TOKEN = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]|(?i:General)|.', re.DOTALL)
_COLOUR_OR_LOCALE = re.compile(r"(?i)\[(black|blue|cyan|green|magenta|red|white|yellow|color ?\d+|\$-[\w,-]+)\]")
_DIGITS = {"0": "0", "#": "", "?": ""}  # the slots for digits, each with what it shows where there is none
_AS_IT_IS = ("general", "@")
_NOT_LITERAL = "Ee/,@."  # unless they are quoted
_DATE_PART = re.compile(r"(?i)[ymdhs]")
_ELAPSED_TIME = re.compile(r"(?i)\[(h+|m+|s+)\]")
_MISSING_DAY = 60  # 29 February 1900, which Excel counts although there was none


class _NotUnderstood(Exception):
    """The format has something that is not imitated here, such as a condition or an exponent."""


def format_code(format_id: int, custom: dict[int, str]) -> str | None:
    """Gives the code of a format; None for one that shows a cell as it is."""
    code = custom.get(format_id) or _BUILT_IN.get(format_id) or f"[built-in {format_id}]"  # not a message
    return None if code.lower() in _AS_IT_IS else code


def number_cell(number: float, code: str | None, counts_from_1904: bool) -> Cell:
    """Makes the cell for one of Excel's numbers, which its format may turn into a date or a time."""
    if not math.isfinite(number):
        return unreadable_cell(Message("the cell holds {value}, which is no number", value=number))
    if code is None:
        return number
    if not _is_date_or_time(code):
        return formatted_number(number, code)
    try:
        return _date_or_time(number, code, counts_from_1904)
    except (OverflowError, ValueError):
        value = number_text(number)
        problem = Message("the cell is formatted as a date or time, but its number {number} is none", number=value)
        return CellFault(problem, Message("give the cell the format that is meant, and type its value again"))


def text_cell(text: str, code: str | None) -> Cell:
    """Makes the cell for a text, to which its format may add more."""
    tokens = _text_section(code) if code else None
    if code is None or not tokens or is_blank(text):
        return text
    try:
        in_format = "".join(_fill_text_token(token, text) for token in tokens)
    except _NotUnderstood:
        return _unknown_format_cell(code, text)
    return formatted_text(in_format, text)


def shown_text(cell: Cell) -> str:
    """Gives the text that a cell shows. Raises CellFault for a faulty cell, or a format that is not understood."""
    match cell:
        case str():
            return cell.strip(WHITE_SPACE)
        case CellFault():
            raise cell
        case bool():
            return "TRUE" if cell else "FALSE"
        case FormattedNumber():
            return cell.text.strip(WHITE_SPACE) if cell.text is not None else _format_number(cell)
        case int() | float() | Decimal():
            return number_text(cell)
        case datetime.datetime() if cell.time() == datetime.time():
            return str(cell.date())
    return "" if cell is None else str(cell)


def cell_label(cell: Cell) -> str:
    """Like `shown_text`, but a fault gives a stand-in. That can reach a notice, so it is never translated."""
    try:
        return shown_text(cell)
    except CellFault as fault:
        with addressing(Audience()):
            return fault.stand_in or f"({fault})"


@lru_cache(maxsize=256)
def _is_date_or_time(code: str) -> bool:
    """Whether a format has the letters of a date or time, and no digits but for parts of a second."""
    tokens = _split_sections(re.sub(r"(?i)(s\]?)[.,]0+", r"\1", code))[0]
    if any(token in _DIGITS or token.lower() in _AS_IT_IS for token in tokens):
        return False
    return any(_DATE_PART.fullmatch(token) or _ELAPSED_TIME.fullmatch(token) for token in tokens)


def _date_or_time(days: float, code: str, counts_from_1904: bool) -> Cell:
    elapsed = datetime.timedelta(milliseconds=round(days * 86_400_000))
    if elapsed == datetime.timedelta(days=1) or _ELAPSED_TIME.search(code):  # a whole day is 24:00
        return elapsed
    if elapsed.days < 0 or (elapsed.days == _MISSING_DAY and not counts_from_1904):
        raise ValueError
    if counts_from_1904:
        moment = datetime.datetime(1904, 1, 1) + elapsed
    else:
        moment = datetime.datetime(1899, 12, 31 if elapsed.days < _MISSING_DAY else 30) + elapsed
    if not elapsed.days:
        return moment.time()
    return moment.date() if moment.time() == datetime.time() else moment


@lru_cache(maxsize=256)
def _text_section(code: str) -> list[str] | None:
    """Gives the tokens that a format has for text; None if they add no more than blanks."""
    sections = _split_sections(code)
    if len(sections) < 4 and "@" not in sections[-1]:
        return None
    adds_more = any(token not in ("@", " ", "\\ ") and token[0] not in "_*" for token in sections[-1])
    return sections[-1] if adds_more and [token.lower() for token in sections[-1]] != ["general"] else None


def _fill_text_token(token: str, text: str) -> str:
    if token == "@":
        return text
    return token if len(token) == 1 else _literal(token)


def _format_number(cell: FormattedNumber) -> str:
    number, sections = Decimal(number_text(cell)), _split_sections(cell.code)
    sign, section = "", sections[0]
    if number < 0:
        if len(sections) > 1 and "@" not in sections[1]:
            section = sections[1]  # it shows the sign in its own way
        else:
            sign = "-"
    elif number == 0 and len(sections) > 2 and "@" not in sections[2]:
        section = sections[2]
    try:
        return sign + _fill_section(section, abs(number)).strip(WHITE_SPACE)
    except (_NotUnderstood, ArithmeticError):
        # The format's words stay in sight, since they may name the number's unit.
        raise _unknown_format_cell(cell.code, " ".join([number_text(cell), *_literal_words(sections)])) from None


def _unknown_format_cell(code: str, stand_in: str) -> CellFault:
    problem = Message(
        "the number format {code} is not understood, so it is not known what the cell shows", code=quoted(code)
    )
    return CellFault(problem, Message("format the cell as text, and type what it showed"), stand_in=stand_in)


def _literal_words(sections: list[list[str]]) -> list[str]:
    """Gives the words that a format puts beside a number, each once."""
    text = ""
    for tokens in sections[:3]:
        for token in tokens:
            is_literal = token[0] in '"\\' or token.startswith("[$") or (len(token) == 1 and token not in _NOT_LITERAL)
            text += _literal(token) if is_literal else " "
        text += " "
    return list(dict.fromkeys(re.findall(r"[^\W\d_]+|%", text)))


@lru_cache(maxsize=256)
def _split_sections(code: str) -> list[list[str]]:
    """Splits a format into its tokens for positive numbers, for negative ones, for zero and for text."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        elif not _COLOUR_OR_LOCALE.fullmatch(token):
            sections[-1].append(token)
    return sections


def _fill_section(tokens: list[str], number: Decimal) -> str:
    """Writes a number without its sign in one section of a format."""
    if not any(token in _DIGITS for token in tokens):
        return "".join(format(number, "f") if token.lower() in _AS_IT_IS else _literal(token) for token in tokens)
    end = max(index for index, token in enumerate(tokens) if token in _DIGITS) + 1
    while tokens[end : end + 1] == [","]:  # each comma after the digits divides by a thousand
        tokens, number = tokens[:end] + tokens[end + 1 :], number / 1000
    point = tokens.index(".") if "." in tokens else len(tokens)
    whole, fraction = tokens[:point], tokens[point + 1 :]
    places = sum(token in _DIGITS for token in fraction)
    rounded = (number * 100 ** tokens.count("%")).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    digits, _, decimals = format(rounded, "f").partition(".")
    mark = "." if "." in tokens else ""
    return _fill_whole_part(whole, digits.lstrip("0")) + mark + _fill_fraction(fraction, decimals.rstrip("0"))


def _fill_whole_part(tokens: list[str], digits: str) -> str:
    """Puts the digits into the tokens before the point, from the right. The first slot takes all that are left."""
    slots = [index for index, token in enumerate(tokens) if token in _DIGITS]
    if "," in tokens:
        if not slots or set(tokens[slots[0] : slots[-1]]) - {*_DIGITS, ","} or "," in tokens[slots[-1] :]:
            raise _NotUnderstood
        grouped = re.sub(r"(?<=.)(?=(...)+$)", ",", digits.zfill(tokens.count("0")))
        return "".join([*map(_literal, tokens[: slots[0]]), grouped, *map(_literal, tokens[slots[-1] + 1 :])])
    parts, rest = [], digits
    for index, token in reversed(list(enumerate(tokens))):
        if token in _DIGITS:
            taken, rest = (rest, "") if index == slots[0] else (rest[-1:], rest[:-1])
            parts.append(taken or _DIGITS[token])
        else:
            parts.append(_literal(token))
    return "".join(reversed(parts)) + rest


def _fill_fraction(tokens: list[str], decimals: str) -> str:
    rest, text = iter(decimals), ""
    for token in tokens:
        text += next(rest, _DIGITS[token]) if token in _DIGITS else _literal(token)
    return text


def _literal(token: str) -> str:
    """Gives the text of a token that stands for no part of the number, such as a unit or a currency."""
    if len(token) == 1 and token not in _NOT_LITERAL:
        return token
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    literals = {'"': token[1:-1], "\\": token[1:], "_": " ", "*": ""}
    if token[0] not in literals:
        raise _NotUnderstood
    return literals[token[0]]
