"""Reading typed values in their clean forms, for the readers of all formats."""

import re
from functools import cache, lru_cache
from itertools import compress, count
from operator import ne

from converter.formats.common.context import Reading
from converter.formats.encodings.character_sets import LATIN_1, UTF_8, character_set
from converter.model.finding import Edit, Finding, Fix, fix_by_setting
from converter.model.kinds import Kind
from converter.model.memo import Memo, Memos
from converter.model.messages import Message, quoted
from converter.model.names import CHAR_SET, HEAD, WHITE_SPACE, split_azimuth, upper
from converter.model.places import Place
from converter.model.section import Section
from converter.model.suggestions import Suggestion, clean_up
from converter.model.tree import walk
from converter.spec.codes import finding
from converter.spec.keys import KEYS, dictionary_name
from converter.spec.notice_types import notice_type
from converter.typed.values import clean_readings, clean_value

# Input that is left out is an error if this finds a key in it, since it is then plainly notice data.
mentions_a_key = re.compile(r"(?i)(?<![a-z0-9_])(?:t|rrc)_[a-z0-9]").search

# Every line of a large file may have a finding, so findings share what depends on the key alone or the value alone.
_WITHOUT_AZIMUTH = Memo(lambda key: split_azimuth(key)[0])
_FIX_TITLES = Memo(lambda value: fix_by_setting({"any": value}, own_key="any").title)


def clean_and_report(top: Section, reading: Reading, extension: str) -> None:
    """For the formats that keep no spellings of their own: clean a section, and say what that changed."""
    for section, index, written in clean(top):
        reading.note(typed_finding(section, index, written, extension))
    if top.name == HEAD and CHAR_SET in top.keys:
        for index, (key, value) in enumerate(top.items()):
            if key == CHAR_SET:
                reading.note(
                    char_set_finding(value, top._origin.place_of(index), is_validating=reading.options.carry_on)
                )
        del top[CHAR_SET]


def clean(top: Section) -> list[tuple[Section, int, str]]:
    """Put every value below a top-level section in its clean form. Returns where one was typed, and how."""
    changes = []
    for section in walk(top):
        if is_clean(section):
            continue
        typed = [value.strip(WHITE_SPACE) for value in section.values]
        section.values = tuple(_clean_forms(section.keys, type_name_of(top)).results(typed))
        changes += [(section, index, typed[index]) for index in compress(count(), map(ne, typed, section.values))]
    return changes


@lru_cache(maxsize=512)
def _clean_forms(keys: tuple[str, ...], type_name: str) -> Memos[str]:
    known_type = type_name if notice_type(type_name) else ""
    return Memos([_clean_form(name if name in KEYS else "", known_type) for name in map(dictionary_name, keys)])


@cache
def _clean_form(name: str, type_name: str) -> Memo[str]:
    return Memo(lambda written: clean_value(name, written, type_name))


def is_clean(section: Section) -> bool:
    """A quick test that no value of this one section is typed, wrapped in white space or more than a line."""
    return not _needs_cleaning(section.keys).any(section.values)


@lru_cache(maxsize=512)
def _needs_cleaning(keys: tuple[str, ...]) -> Memos[bool]:
    names = map(dictionary_name, keys)
    return Memos([_value_needs_cleaning(name if name in KEYS else "") for name in names])


@cache
def _value_needs_cleaning(name: str) -> Memo[bool]:
    key = KEYS.get(name)
    if key is None or key.kind is Kind.TEXT:
        return Memo(lambda value: not is_one_trimmed_line(value))
    return Memo(lambda value: not is_one_trimmed_line(value) or bool(clean_readings(key, value)))


def is_one_trimmed_line(value: str) -> bool:
    return value == value.strip(WHITE_SPACE) and "\n" not in value and "\r" not in value


def type_name_of(notice: Section) -> str:
    """The notice's t_notice_type, even before it has been cleaned."""
    return upper((notice.get("t_notice_type") or "").strip(WHITE_SPACE))


def char_set_finding(value: str, place: Place, *, is_validating: bool) -> Finding:
    """For t_char_set outside text. Validation calls it an error; a conversion only says that it is left out."""
    if is_validating:
        message = Message("{key} is {value}, but only text has this key", key=CHAR_SET, value=quoted(value))
        # There is no fix, since the reader takes the line out of the model.
        advice, source = Message("remove it"), Message("ITU's XML format")
        return finding("forbidden-key", message, advice, key=CHAR_SET, value=value, at=place, source=source)
    message = Message(
        "{key} = {value} is left out: text declares the encoding that it is written in",
        key=CHAR_SET,
        value=quoted(value),
    )
    is_harmless = character_set(value) in (LATIN_1, UTF_8)
    return finding(
        "left-out", message, key=CHAR_SET, value=value, at=place, severity=None if is_harmless else "warning"
    )


def typed_finding(section: Section, index: int, written: str, extension: str = ".txt") -> Finding:
    """For a value that `clean` has changed from how it was `written`."""
    key, value = section.keys[index], section.values[index]
    differs_in_case = upper(written) == value
    return finding(
        "spelling" if differs_in_case else "typed-value",
        Message("{key} is written {written}, and is read as {value}", key=key, written=quoted(written), value=value),
        _advice_to_write(extension)[value],
        key=_WITHOUT_AZIMUTH[key],
        value=written,
        at=section._origin.place_of(index),
        fix=None
        if differs_in_case
        else Fix(_FIX_TITLES[value], (Edit("set", key, value),)).at_line(section.keys, index),
    )


def name_finding(written: str, name: str, place: Place, key: str = "", *, extension: str = ".txt") -> Finding:
    """For a key or a section that is `written` otherwise than its clean name."""
    return finding(
        "spelling",
        Message("{written} is read as {name}", written=quoted(written), name=name),
        _advice_to_write(extension)[name],
        key=key or split_azimuth(name)[0],
        value=written,
        at=place,
    )


@cache
def _advice_to_write(extension: str) -> Memo[Suggestion]:
    """The advice for each clean form, which its findings share."""
    command = clean_up(extension=extension)

    def advise(value: str) -> Suggestion:
        on_page = Message("write {value}", value=value)
        return Suggestion("write {value}, or let {command} do it", value=value, command=command, on_page=on_page)

    return Memo(advise)
