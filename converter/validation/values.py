"""Rules about one value. Each value gets at most one finding: the first rule that it breaks."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial

from converter.formats.encodings.code_pages import ungarbled
from converter.model import kinds
from converter.model.advice import clean_up
from converter.model.finding import Finding, Severity, quoted
from converter.model.kinds import COORDINATES, SYMBOLS, Kind
from converter.model.memo import Memo
from converter.spec.codes import finding
from converter.spec.keys import Key
from converter.spec.nearest import nearest
from converter.spec.tables import nearest_channel, symbol_for, symbols
from converter.spec.typed import readings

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
        for rule in rules:
            if found := rule(key, value):
                if provisional and found.code in _LIMITS:
                    found.severity = "warning"
                return found
        return None

    return Memo(judge)


def _fault(code: str, key: Key, value: str, problem: str, advice: str, severity: Severity | None = None) -> Finding:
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
    if key.kind in COORDINATES:
        mended = _mended_coordinate(key.kind, value)
        advice += f"; did you mean {mended}?" if mended else "; minutes and seconds end at 59"
    return _fault("bad-value", key, value, f"is {quoted(value)}, which is not {kinds.FORMS[key.kind]}", advice)


def in_range(key: Key, value: str) -> Finding | None:
    number = kinds.magnitude(value)
    if key.in_range(number):
        return None
    advice = f"allowed: {key.allowed()}" + (f"; {_nearest_channel(key, number)}" if key.raster else "")
    return _fault("out-of-range", key, value, f"is {value}, which is out of range", advice)


def is_whole(key: Key, value: str) -> Finding | None:
    if "." not in value:
        return None
    shortest = kinds.shortest_number(value)
    if "." in shortest:
        return _fault("bad-value", key, value, f"is {value}, which is not a whole number", f"allowed: {key.allowed()}")
    return _fault("unusual-value", key, value, f"is a whole number, but is written {value}", f"write {shortest}")


def on_raster(key: Key, value: str) -> Finding | None:
    channel = nearest_channel(key.raster, Decimal(value))
    if channel.mhz == Decimal(value):
        return None
    problem = f"is {value} MHz, which is off the {key.raster} raster"
    return _fault(
        "off-raster", key, value, problem, _nearest_channel(key, Decimal(value)), None if channel.binding else "warning"
    )


def is_listed(key: Key, value: str) -> Finding | None:
    if value in key.codes:
        return None
    likely = nearest(value.upper(), key.codes)
    advice = f"allowed: {key.allowed()}" + (f"; did you mean {likely}?" if likely and len(value) > 4 else "")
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
        likely = symbol_for(value)
        advice = f"did you mean {likely} ({symbols()[likely].name})?" if likely else "see the Preface to the BR IFIC"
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
    if not value.isprintable() and (control := re.search(_CONTROL, value)):
        return _fault(
            "control-character", key, value, f"holds the control character U+{ord(control[0]):04X}", "remove it"
        )
    if beyond := next((letter for letter in value if letter > "\xff"), None):
        advice = (
            f"for text that ITU can take, respell it, or let {clean_up('--transliterate')} write the nearest letters"
        )
        if meant := ungarbled(value):
            advice = f"it looks like {quoted(meant)} with its letters garbled"
        return _fault("not-latin-1", key, value, f'has "{beyond}", which ISO-8859-1 lacks', advice)
    return None


# In the order of their use, errors before warnings; each with the keys that it is for.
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
]


def _nearest_channel(key: Key, mhz: Decimal) -> str:
    channel = nearest_channel(key.raster, mhz)
    return f"the nearest is {channel.name}, at {channel.mhz} MHz"


def _mended_coordinate(kind: Kind, value: str) -> str | None:
    """ITU's form of decimal degrees, of a coordinate that lost a leading zero, or of one with 60 seconds."""
    if not kinds.is_number(value):
        return None
    digits = value.lstrip("+-")
    if "." in digits:
        seconds = kinds.whole_seconds(Decimal(digits) * 3600)
    elif 5 <= len(digits) <= kinds.DEGREE_DIGITS[kind] + 4 and digits[-2:] <= "60" and digits[-4:-2] <= "60":
        seconds = int(digits[:-4]) * 3600 + int(digits[-4:-2]) * 60 + int(digits[-2:])
    else:
        return None
    if seconds > kinds.MAX_DEGREES[kind] * 3600:
        return None
    return kinds.as_coordinate(kind, -seconds if value.startswith("-") else seconds)
