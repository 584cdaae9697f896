"""Reading typed values in their clean forms, for the readers of all formats."""

from collections.abc import Iterator
from functools import cache, lru_cache

from converter.formats.common.context import Reading
from converter.formats.encodings.character_sets import LATIN_1, UTF_8, character_set
from converter.model.finding import Finding
from converter.model.memo import Memo, Memos
from converter.model.messages import Message, quoted
from converter.model.names import CHAR_SET, HEAD, WHITE_SPACE, split_azimuth, upper
from converter.model.places import Place
from converter.model.section import Section
from converter.model.suggestions import Suggestion, clean_up
from converter.model.tree import walk
from converter.spec.codes import finding
from converter.spec.keys import KEYS, dictionary_name
from converter.typed.notice_files import clean_value, readings


def is_clean(section: Section) -> bool:
    """A quick test that no value of this one section is typed, wrapped in white space or more than a line."""
    return not _needs_cleaning(section.keys).any(section.values)


@lru_cache(maxsize=512)
def _needs_cleaning(keys: tuple[str, ...]) -> Memos[bool]:
    names = map(dictionary_name, keys)
    return Memos([_memo(name if name in KEYS else "") for name in names])


@cache
def _memo(name: str) -> Memo[bool]:
    key = KEYS.get(name)
    return Memo(lambda value: not is_one_trimmed_line(value) or bool(key and readings(key, value)))


def is_one_trimmed_line(value: str) -> bool:
    return value == value.strip(WHITE_SPACE) and "\n" not in value and "\r" not in value


def type_name_of(section: Section) -> str:
    return upper((section.get("t_notice_type") or "").strip(WHITE_SPACE))


def clean(top: Section) -> Iterator[tuple[Section, int, str]]:
    """Put every value below a top-level section in its clean form. Yields where one was typed, and how."""
    for section in walk(top):
        if is_clean(section):
            continue
        type_name = type_name_of(top)
        typed = [value.strip(WHITE_SPACE) for value in section.values]
        section.values = tuple(
            clean_value(key, value, type_name) for key, value in zip(section.keys, typed, strict=True)
        )
        for index, written in enumerate(typed):
            if written != section.values[index]:
                yield section, index, written


def clean_and_report(top: Section, reading: Reading, extension: str) -> None:
    """For the formats that keep no spellings of their own: clean a section, and say what that changed."""
    for section, index, written in clean(top):
        reading.note(typed_finding(section, index, written, extension))
    if top.name == HEAD and CHAR_SET in top.keys:
        for index, (key, value) in enumerate(top.items()):
            if key == CHAR_SET:
                reading.note(char_set_finding(value, top._origin.place_of(index), is_judged=reading.options.carry_on))
        del top[CHAR_SET]


def char_set_finding(value: str, place: Place, *, is_judged: bool) -> Finding:
    """A fault of the file as it stands, but of no output: text declares the encoding that it is written in."""
    if is_judged:
        message, source = f"{CHAR_SET} is {quoted(value)}, but only text has this key", "ITU's XML format"
        return finding("forbidden-key", message, "remove it", key=CHAR_SET, value=value, at=place, source=source)
    message = f"{CHAR_SET} = {quoted(value)} is left out: text declares the encoding that it is written in"
    is_harmless = character_set(value) in (LATIN_1, UTF_8)
    return finding(
        "left-out", message, key=CHAR_SET, value=value, at=place, severity=None if is_harmless else "warning"
    )


def typed_finding(section: Section, index: int, written: str, extension: str = ".txt") -> Finding:
    key, value = section.keys[index], section.values[index]
    return finding(
        "spelling" if upper(written) == value else "typed-value",
        f"{key} is written {quoted(written)}, and is read as {value}",
        _write_or_clean_up(value, extension),
        key=split_azimuth(key)[0],
        value=written,
        at=section._origin.place_of(index),
    )


def name_finding(written: str, name: str, place: Place, key: str = "", *, extension: str = ".txt") -> Finding:
    return finding(
        "spelling",
        f"{quoted(written)} is read as {name}",
        _write_or_clean_up(name, extension),
        key=key or split_azimuth(name)[0],
        value=written,
        at=place,
    )


def _write_or_clean_up(clean_form: str, extension: str) -> Suggestion:
    return Suggestion(
        "write {value}, or let {command} do it",
        value=clean_form,
        command=clean_up(extension=extension),
        on_page=Message("write {value}", value=clean_form),
    )
