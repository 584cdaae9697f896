"""What a cell shows: its number in Excel's format, or its other content as text."""

import datetime
import re
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from converter.formats.sheets.grid.cells import Cell, CellFault, Formatted, number_text
from converter.model.finding import quoted
from converter.model.names import WHITE_SPACE

BUILT_IN = {0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 49: "@"}
BUILT_IN |= {37: "#,##0;(#,##0)", 38: "#,##0;(#,##0)", 39: "#,##0.00;(#,##0.00)", 40: "#,##0.00;(#,##0.00)"}

_TOKEN = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]|(?i:General)|.', re.DOTALL)
_COLOUR_OR_LOCALE = re.compile(r"(?i)\[(black|blue|cyan|green|magenta|red|white|yellow|color ?\d+|\$-\w+)\]")
_DIGITS = ("0", "#", "?")


class _NotUnderstood(Exception):
    pass


def code_of(format_id: int, custom: dict[int, str]) -> str | None:
    """None for a format that shows a number as it is."""
    code = custom.get(format_id) or BUILT_IN.get(format_id) or f"[built-in {format_id}]"
    return None if code.lower() in ("general", "@") else code


def shown(cell: Cell) -> str:
    """Raises CellFault for a cell that is one, and for a format that is not understood."""
    match cell:
        case str():
            return cell.strip(WHITE_SPACE)
        case CellFault():
            raise cell
        case bool():
            return "TRUE" if cell else "FALSE"
        case Formatted():
            return cell.text.strip(WHITE_SPACE) if cell.text is not None else _in_format(cell)
        case int() | float() | Decimal():
            return number_text(cell)
        case datetime.datetime() if cell.time() == datetime.time():
            return str(cell.date())
    return "" if cell is None else str(cell)


def label(cell: Cell) -> str:
    """For headers and messages, where any text will do."""
    try:
        return shown(cell)
    except CellFault as fault:
        return fault.stand_in or f"({fault})"


def _in_format(cell: Formatted) -> str:
    number, sections = Decimal(number_text(cell)), _sections(cell.code)
    index = 1 if number < 0 else 2 if number == 0 else 0
    has_own = index < len(sections) and "@" not in sections[index]
    try:
        text = _filled(sections[index if has_own else 0], abs(number))
    except (_NotUnderstood, ArithmeticError):
        problem = f"the number format {quoted(cell.code)} is not understood, so it is not known what the cell shows"
        raise CellFault(problem, "type the value as text", stand_in=number_text(cell)) from None
    return ("-" if number < 0 and not has_own else "") + text.strip(WHITE_SPACE)


@lru_cache(maxsize=256)
def _sections(code: str) -> list[list[str]]:
    """The tokens for positive numbers, for negative ones and for zero."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        elif not _COLOUR_OR_LOCALE.fullmatch(token):
            sections[-1].append(token)
    return sections


def _filled(tokens: list[str], number: Decimal) -> str:
    if not any(token in _DIGITS for token in tokens):
        return "".join(
            format(number, "f") if token.lower() in ("general", "@") else _literal(token) for token in tokens
        )
    point = tokens.index(".") if "." in tokens else len(tokens)
    whole, fraction = tokens[:point], tokens[point + 1 :]
    places = sum(token in _DIGITS for token in fraction)
    rounded = (number * 100 ** tokens.count("%")).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    digits, _, decimals = format(rounded, "f").partition(".")
    return _whole(whole, digits.lstrip("0")) + "." * (point < len(tokens)) + _fraction(fraction, decimals.rstrip("0"))


def _whole(tokens: list[str], digits: str) -> str:
    slots = [index for index, token in enumerate(tokens) if token in _DIGITS]
    if "," in tokens:
        if not slots or set(tokens[slots[0] : slots[-1]]) - {*_DIGITS, ","} or "," in tokens[slots[-1] :]:
            raise _NotUnderstood  # a comma at the end divides by a thousand
        grouped = re.sub(r"(?<=.)(?=(...)+$)", ",", digits.zfill(tokens.count("0")))
        return "".join([*map(_literal, tokens[: slots[0]]), grouped, *map(_literal, tokens[slots[-1] + 1 :])])
    parts, rest = [], digits
    for index, token in reversed(list(enumerate(tokens))):
        if token in _DIGITS:
            taken, rest = (rest, "") if index == slots[0] else (rest[-1:], rest[:-1])
            parts.append(taken or ("0" if token == "0" else ""))
        else:
            parts.append(_literal(token))
    return "".join(reversed(parts)) + rest


def _fraction(tokens: list[str], decimals: str) -> str:
    rest = iter(decimals)
    return "".join(next(rest, "0" if token == "0" else "") if token in _DIGITS else _literal(token) for token in tokens)


def _literal(token: str) -> str:
    if len(token) == 1 and token not in "Ee/,@.":
        return token
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    literals = {'"': token[1:-1], "\\": token[1:], "_": " ", "*": ""}
    if token[0] not in literals:
        raise _NotUnderstood
    return literals[token[0]]
