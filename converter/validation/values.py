"""Rules about one value. Each value gets at most one finding: its first error, or else its first warning.

Such a finding is remembered as the verdict on the value, for every line that has it. So its message still lacks the
argument `key`, which `sections.finding_for_value` gives as the file spells it.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial

from converter.formats.encodings.character_sets import windows_letter
from converter.formats.encodings.sniffing import ungarble
from converter.model import kinds
from converter.model.finding import Finding, Severity
from converter.model.kinds import SYMBOLS, Kind
from converter.model.memo import Memo
from converter.model.messages import Homonym, Message, Plural, Text, quoted
from converter.model.suggestions import Suggestion, clean_up
from converter.spec.codes import finding
from converter.spec.keys import PRACTICE, Key
from converter.spec.tables import nearest_channel, raster_name, symbols
from converter.typed.numbers import with_decimal_mark
from converter.typed.values import clean_readings

Verdicts = Memo[Finding | None]
Rule = Callable[[Key, str], Finding | None]

_ABOUT_LIMITS = ("out-of-range", "too-long", "bad-code")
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
                if provisional and found.code in _ABOUT_LIMITS:
                    found.severity = "warning"
                if found.severity == "error":
                    return found
                lesser = lesser or found
        return lesser

    return Memo(judge)


def check_not_empty(key: Key, value: str) -> Finding | None:
    if not value:
        message, advice = Message("{key} has no value"), Message("give it one, or remove the line")
        return finding("empty-value", message, advice, value=value)
    if value in kinds.NOT_A_NUMBER:
        message = Message("{key} is {value}, a spreadsheet's empty cell", value=value)
        return _verdict("bad-value", key, value, message, Message("give a value, or remove the line"))
    return None


def check_form(key: Key, value: str) -> Finding | None:
    if _HAS_FORM[key.kind](value):
        return None
    if len(meanings := clean_readings(key, value)) == 2:
        return _ambiguity(key, value, meanings[0], meanings[1])
    message = Message("{key} is {value}, which is not {form}", value=quoted(value), form=kinds.FORMS[key.kind])
    return _verdict("bad-value", key, value, message, allowed_values(key))


def check_range(key: Key, value: str) -> Finding | None:
    if key.in_range(kinds.magnitude(value)):
        return None
    message = Message("{key} is {value}, which is out of range", value=value)
    return _verdict("out-of-range", key, value, message, allowed_values(key))


def check_whole_number(key: Key, value: str) -> Finding | None:
    if "." not in value:
        return None
    shortest = kinds.shortest_number(value)
    if "." in shortest:
        message = Message("{key} is {value}, which is not a whole number", value=value)
        return _verdict("bad-value", key, value, message, allowed_values(key))
    thousands = with_decimal_mark(value, ",")
    # 45.000 is how databases write 45, but 1.000 is suspect even where a thousand is too much.
    if thousands and (key.in_range(Decimal(thousands)) or abs(int(shortest)) < 10):
        return _ambiguity(key, value, shortest, thousands)
    message = Message("{key} is a whole number, but is written {value}", value=value)
    return _verdict("unusual-value", key, value, message, Message("write {value}", value=shortest))


def check_raster(key: Key, value: str) -> Finding | None:
    channel = nearest_channel(key.raster, Decimal(value))
    if channel.mhz == Decimal(value):
        return None
    message = Message(
        "{key} is {value} MHz, which is off the {raster} raster", value=value, raster=raster_name(key.raster)
    )
    advice = Message("give the centre of a channel")
    return _verdict("off-raster", key, value, message, advice, None if channel.binding else "warning")


def check_code(key: Key, value: str) -> Finding | None:
    if value in key.codes:
        return None
    message = Message("{key} is {value}, which is not allowed here", value=quoted(value))
    return _verdict("bad-code", key, value, message, allowed_values(key))


def check_emission_class(key: Key, value: str) -> Finding | None:
    if kinds.is_emission(value):
        return None
    advice = Message("it has five characters; the last two may be -")
    if len(value) == len(kinds.EMISSION_SYMBOLS):
        index = next(index for index, symbol in enumerate(value) if symbol not in kinds.EMISSION_SYMBOLS[index])
        choices = " ".join(kinds.EMISSION_SYMBOLS[index])
        advice = Message("character {position} is one of {symbols}", position=index + 1, symbols=choices)
    message = Message("{key} is {value}, which is no class of emission", value=quoted(value))
    return _verdict("bad-code", key, value, message, advice)


def check_one_line(key: Key, value: str) -> Finding | None:
    if "\n" not in value and "\r" not in value:
        return None
    message, advice = Message("{key} holds a line break"), Message("join the lines")
    return _verdict("control-character", key, value, message, advice, "error")


def check_length(key: Key, value: str) -> Finding | None:
    if len(value) <= key.length:
        return None
    message = Plural("{key} has {count} character", "{key} has {count} characters", len(value))
    return _verdict("too-long", key, value, message, Message("allowed: at most {length}", length=key.length))


def check_symbol(key: Key, value: str) -> Finding | None:
    symbol = symbols().get(value)
    if symbol is None:
        message = Message("{key} is {value}, which is not a known ITU symbol", value=quoted(value))
        return _verdict("unknown-symbol", key, value, message, Message("see the Preface to the BR IFIC"))
    if key.planning_area and not symbol.in_planning_area:
        message = Message(
            "{key} is {value} ({area}), which is outside the GE06 planning area", value=value, area=symbol.label
        )
        return _verdict("outside-planning-area", key, value, message, Message("check the symbol"))
    if key.kind is Kind.ADMINISTRATION and not symbol.is_administration:
        message = Message(
            "{key} is {value} ({area}), which is an area and not an administration", value=value, area=symbol.label
        )
        return _verdict("unknown-symbol", key, value, message, Message("give the administration responsible for it"))
    return None


def check_reference(key: Key, value: str) -> Finding | None:
    if value.isascii() and value.isalnum() and len(value) <= key.length:
        return None
    advice = Message("usual: 1 to {length} letters or digits", length=key.length)
    return _verdict(
        "unusual-value", key, value, Message("{key} is {value}, which has an unusual form", value=quoted(value)), advice
    )


def check_characters(key: Key, value: str) -> Finding | None:
    """Text must be printable, and within ISO-8859-1."""
    if value.isascii() and value.isprintable():
        return None
    if not value.isprintable() and (control := re.search(_CONTROL, value)):
        message = Message("{key} holds the control character U+{code_point:04X}", code_point=ord(control[0]))
        advice: Message = Homonym("a character", "remove it")
        if (meant := windows_letter(control[0])) != control[0]:
            advice = Message("it was {letter}, before a program misread its encoding", letter=quoted(meant))
        return _verdict("control-character", key, value, message, advice)
    if beyond := next((letter for letter in value if letter > "\xff"), None):
        message = Message("{key} has {letter}, which ISO-8859-1 lacks", letter=quoted(beyond))
        advice = Suggestion(
            "for text that ITU can take, respell it, or let {command} write the nearest letters",
            command=clean_up("--transliterate"),
            on_page=Message("for text that ITU can take, respell it"),
        )
        if restored := ungarble(value):
            advice = Message("it looks like {text} with its letters garbled", text=quoted(restored))
        return _verdict("not-latin-1", key, value, message, advice)
    return None


def check_caution(key: Key, value: str) -> Finding | None:
    if not key.caution or not key.caution.applies(value):
        return None
    message = key.caution.says.with_arguments(value=quoted(value))
    return finding(key.caution.code, message, key.caution.advice, value=value)


# In the order of their use; each with the keys that it is for.
_RULES: list[tuple[Rule, Callable[[Key], object]]] = [
    (check_not_empty, lambda key: True),
    (check_form, lambda key: key.kind in _HAS_FORM),
    (check_range, lambda key: key.ranges),
    (check_whole_number, lambda key: key.kind is Kind.INTEGER and key.ranges),
    (check_raster, lambda key: key.raster),
    (check_code, lambda key: key.codes),
    (check_emission_class, lambda key: key.kind is Kind.EMISSION),
    (check_one_line, lambda key: key.kind not in _HAS_FORM),
    (check_length, lambda key: key.kind is Kind.TEXT and key.length),
    (check_symbol, lambda key: key.kind in SYMBOLS),
    (check_reference, lambda key: key.kind is Kind.REFERENCE),
    (check_characters, lambda key: key.kind is Kind.TEXT),
    (check_caution, lambda key: key.caution),
]


def allowed_values(key: Key) -> Message:
    return Message("allowed: {values}", values=key.allowed())


def _ambiguity(key: Key, value: str, first: str, second: str) -> Finding:
    message = Message(
        "{key} is {value}, which can mean {first} or {second}", value=quoted(value), first=first, second=second
    )
    return _verdict("ambiguous-value", key, value, message, Message("write the one that is meant"))


def _verdict(code: str, key: Key, value: str, message: Text, advice: Text, severity: Severity | None = None) -> Finding:
    """A finding that cites the key's table, or its code's usual source where the circular does not have the key."""
    source = None if key.source == PRACTICE else key.source
    return finding(code, message, advice, value=value, severity=severity, source=source)
