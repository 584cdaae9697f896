"""Rules about one value. Each value gets at most one finding: its first error, or else its first warning."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial

from converter.formats.encodings.code_pages import ungarbled
from converter.formats.encodings.windows_1252 import windows_letter
from converter.model import kinds
from converter.model.finding import Finding, Severity
from converter.model.kinds import SYMBOLS, Kind
from converter.model.memo import Memo
from converter.model.messages import Message, Text, quoted
from converter.model.suggestions import Suggestion, clean_up
from converter.spec.codes import finding
from converter.spec.keys import Key
from converter.spec.tables import nearest_channel, symbols
from converter.typed.notice_files import readings
from converter.typed.numbers import with_decimal_mark

Verdicts = Memo[Finding | None]
Rule = Callable[[Key, str], Finding | None]

_LIMITS = ("out-of-range", "too-long", "bad-code")
_CONTROL = r"[\x00-\x08\x0a-\x1f\x7f-\x9f]"
_HAS_FORM: dict[Kind, Callable[[str], object]] = {
    Kind.INTEGER: kinds.is_number,
    Kind.DECIMAL: kinds.is_number,
    Kind.DATE: kinds.is_date,
    Kind.TIME: kinds.is_time,
    Kind.LONGITUDE: partial(kinds.is_coordinate, Kind.LONGITUDE),
    Kind.LATITUDE: partial(kinds.is_coordinate, Kind.LATITUDE),
}


@cache
def verdicts(key: Key, *, provisional: bool = False) -> Verdicts:
    """The finding for each value of a key. In a provisional type, a broken limit is only a warning."""
    rules = [rule for rule, applies in _RULES if applies(key)]

    def judge(value: str) -> Finding | None:
        lesser = None
        for rule in rules:
            if found := rule(key, value):
                if provisional and found.code in _LIMITS:
                    found.severity = "warning"
                if found.severity == "error":
                    return found
                lesser = lesser or found
        return lesser

    return Memo(judge)


def _fault(code: str, key: Key, value: str, problem: str, advice: Text, severity: Severity | None = None) -> Finding:
    """The message begins with a blank, and gets the key in front as the file spells it."""
    source = key.source if key.source.startswith("CR/262") and code != "empty-value" else None
    return finding(code, f" {problem}", advice, value=value, severity=severity, source=source)


def not_empty(key: Key, value: str) -> Finding | None:
    if not value:
        return _fault("empty-value", key, value, "has no value", "give it one, or remove the line")
    if value in kinds.NOT_A_NUMBER:
        return _fault(
            "bad-value", key, value, f"is {value}, a spreadsheet's empty cell", "give a value, or remove the line"
        )
    return None


def has_form(key: Key, value: str) -> Finding | None:
    if _HAS_FORM[key.kind](value):
        return None
    if len(meanings := readings(key, value)) == 2:
        problem = f"is {quoted(value)}, which can mean {meanings[0]} or {meanings[1]}"
        return _fault("ambiguous-value", key, value, problem, "write the one that is meant")
    advice = f"allowed: {key.allowed()}"
    return _fault("bad-value", key, value, f"is {quoted(value)}, which is not {kinds.FORMS[key.kind]}", advice)


def in_range(key: Key, value: str) -> Finding | None:
    number = kinds.magnitude(value)
    if key.in_range(number):
        return None
    advice = f"allowed: {key.allowed()}"
    return _fault("out-of-range", key, value, f"is {value}, which is out of range", advice)


def is_whole(key: Key, value: str) -> Finding | None:
    if "." not in value:
        return None
    shortest = kinds.shortest_number(value)
    if "." in shortest:
        return _fault("bad-value", key, value, f"is {value}, which is not a whole number", f"allowed: {key.allowed()}")
    thousands = with_decimal_mark(value, ",")
    # 45.000 is how databases write 45, but 1.000 is suspect even where a thousand is too much.
    if thousands and (key.in_range(Decimal(thousands)) or abs(int(shortest)) < 10):
        problem = f"is {quoted(value)}, which can mean {shortest} or {thousands}"
        return _fault("ambiguous-value", key, value, problem, "write the one that is meant")
    return _fault("unusual-value", key, value, f"is a whole number, but is written {value}", f"write {shortest}")


def on_raster(key: Key, value: str) -> Finding | None:
    channel = nearest_channel(key.raster, Decimal(value))
    if channel.mhz == Decimal(value):
        return None
    problem = f"is {value} MHz, which is off the {key.raster} raster"
    return _fault(
        "off-raster", key, value, problem, "give the centre of a channel", None if channel.binding else "warning"
    )


def is_listed(key: Key, value: str) -> Finding | None:
    if value in key.codes:
        return None
    advice = f"allowed: {key.allowed()}"
    return _fault("bad-code", key, value, f"is {quoted(value)}, which is not allowed here", advice)


def is_emission_class(key: Key, value: str) -> Finding | None:
    if kinds.is_emission(value):
        return None
    advice = "it has five characters; the last two may be -"
    if len(value) == len(kinds.EMISSION_SYMBOLS):
        position = next(index for index, symbol in enumerate(value) if symbol not in kinds.EMISSION_SYMBOLS[index])
        advice = f"character {position + 1} is one of {' '.join(kinds.EMISSION_SYMBOLS[position])}"
    return _fault("bad-code", key, value, f"is {quoted(value)}, which is no class of emission", advice)


def is_short_enough(key: Key, value: str) -> Finding | None:
    if len(value) <= key.length:
        return None
    return _fault("too-long", key, value, f"has {len(value)} characters", f"allowed: at most {key.length}")


def is_one_line(key: Key, value: str) -> Finding | None:
    if "\n" in value or "\r" in value:
        return _fault("control-character", key, value, "holds a line break", "join the lines", "error")
    return None


def is_symbol(key: Key, value: str) -> Finding | None:
    symbol = symbols().get(value)
    if symbol is None:
        advice = "see the Preface to the BR IFIC"
        return _fault("unknown-symbol", key, value, f"is {quoted(value)}, which is not a known ITU symbol", advice)
    if key.planning_area and not symbol.in_planning_area:
        problem = f"is {value} ({symbol.name}), which is outside the GE06 planning area"
        return _fault("outside-planning-area", key, value, problem, "check the symbol")
    if key.kind is Kind.ADMINISTRATION and not symbol.is_administration:
        problem = f"is {value} ({symbol.name}), which is an area and not an administration"
        return _fault("unknown-symbol", key, value, problem, "give the administration responsible for it")
    return None


def is_reference(key: Key, value: str) -> Finding | None:
    if value.isascii() and value.isalnum() and len(value) <= key.length:
        return None
    return _fault("unusual-value", key, value, f"is {quoted(value)}", f"usual: 1 to {key.length} letters or digits")


def is_printable_latin_1(key: Key, value: str) -> Finding | None:
    if value.isascii() and value.isprintable():
        return None
    advice: Text
    if not value.isprintable() and (control := re.search(_CONTROL, value)):
        meant = windows_letter(control[0])
        advice = "remove it" if meant == control[0] else f'it was "{meant}", before a program misread its encoding'
        return _fault("control-character", key, value, f"holds the control character U+{ord(control[0]):04X}", advice)
    if beyond := next((letter for letter in value if letter > "\xff"), None):
        advice = Suggestion(
            "for text that ITU can take, respell it, or let {command} write the nearest letters",
            command=clean_up("--transliterate"),
            on_page=Message("for text that ITU can take, respell it"),
        )
        if whole := ungarbled(value):
            advice = f"it looks like {quoted(whole)} with its letters garbled"
        return _fault("not-latin-1", key, value, f'has "{beyond}", which ISO-8859-1 lacks', advice)
    return None


def is_plausible(key: Key, value: str) -> Finding | None:
    if not key.caution or not key.caution.applies(value):
        return None
    return finding(key.caution.code, f" is {quoted(value)}, which {key.caution.says}", key.caution.advice, value=value)


# In the order of their use; each with the keys that it is for.
_RULES: list[tuple[Rule, Callable[[Key], object]]] = [
    (not_empty, lambda key: True),
    (has_form, lambda key: key.kind in _HAS_FORM),
    (in_range, lambda key: key.ranges),
    (is_whole, lambda key: key.kind is Kind.INTEGER and key.ranges),
    (on_raster, lambda key: key.raster),
    (is_listed, lambda key: key.codes),
    (is_emission_class, lambda key: key.kind is Kind.EMISSION),
    (is_one_line, lambda key: key.kind not in _HAS_FORM),
    (is_short_enough, lambda key: key.kind is Kind.TEXT and key.length),
    (is_symbol, lambda key: key.kind in SYMBOLS),
    (is_reference, lambda key: key.kind is Kind.REFERENCE),
    (is_printable_latin_1, lambda key: key.kind is Kind.TEXT),
    (is_plausible, lambda key: key.caution),
]
