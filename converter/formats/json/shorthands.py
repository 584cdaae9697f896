"""The shorter ways in which other programs write a table or COORD, and the keys that only look like them.

A key may be named like a section, as in a text file's line `COORD = F`. The writer marks such a lookalike. Files of
version 1 also exist in which it has no mark, and there it must stay a key, though the same member from another program
is a shorthand. The spacing tells the two apart. Where it cannot, since a person may have typed the member in that very
spacing, a finding asks which is meant.
"""

import json
import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from converter.formats.json.scanner import BadSyntax, Members, OpenText
from converter.formats.json.vocabulary import LAYOUT, MARK
from converter.model.finding import Finding
from converter.model.messages import Message, Plural, quoted
from converter.model.names import AZIMUTHS, HEAD, NOTICE, TABLES, TAIL, is_itu_key, lower, table_key_of, upper
from converter.model.places import JsonPath
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.notice_types import SECTIONS
from converter.spec.tables import listed_symbols, symbols

_COORD = "COORD"
_INLINE = (_COORD, *TABLES)
# As sheets and pandas name their columns: ANT_HGT.t_eff_hgt@azm010, ANT_HGT.t_eff_hgt.10, COORD.t_adm#2.
_FLAT = re.compile(rf"(?ai)({'|'.join(_INLINE)})[./](t_\w+?)(?:(?:@azm|\.)([0-9]{{1,3}}))?(?:#[0-9]{{1,6}})?")
_is_azimuth = re.compile("[0-9]{1,3}").fullmatch
_OPENING = r'\{\r?\n  "enotice": 1,\r?\n  '
_OPENING_WITH_RECORD = re.compile(rf'{_OPENING}"{LAYOUT}": \{{"')  # no other program spaces it like this
_PLAIN_OPENING = re.compile(rf'{_OPENING}"(?:head|notices)": ')
# enotice keeps an array of values and an azimuth table on one line. Other programs that indent never do.
_FOREIGN_BREAK = re.compile(r'\[\r?\n *[^ {]|\n *"(?:t|rrc)_[a-z0-9_]*": \{\r?\n')
_OVERLAP = 200  # of two chunks, so that none cuts a match
_SUB_SECTIONS = "|".join(name.replace("_", "[-_ ]?") for name in SECTIONS if name not in (HEAD, TAIL))
_SECTION_NAME = re.compile(rf"(?ai)({_SUB_SECTIONS})S?(?:[./#\[@].*)?")
_is_numbers = re.compile(r"[\s\[(+\-−.]*[0-9][\s0-9.,;/|+\-−)\]]*(?i:m|dB)?").fullmatch


def _is_shorthand(parent: str, member: str) -> bool:
    """Whether plain values under this name are read as more than a key."""
    if parent == NOTICE:
        return upper(member) in _INLINE or bool(_FLAT.fullmatch(member))
    key = table_key_of(parent)
    return bool(key and (member == key or _is_azimuth(member)))


def expand_shorthands(
    parent: str, members: Members, names: tuple[str, ...], path: str, is_key: Callable[[str, object], bool]
) -> Members:
    """The members with each shorthand in its long form. `is_key` picks out those that only have a shorthand's name."""
    indexes = [index for index in _shorthand_indexes(parent, names) if not _holds_objects(members[index][1])]
    if indexes:  # enotice writes its keys above all sub-sections
        objects = (index for index, (name, content) in enumerate(members) if _is_section(name, content))
        first = next(objects, len(members))
        indexes = [index for index in indexes if index > first or not is_key(*members[index])]
    if not indexes:
        return members
    gathered: dict[str, dict[str, list[Any]]] = {}
    for name, content in (members[index] for index in indexes):
        for home, key, values in _expand_member(parent, name, content, f"{path}.{name}"):
            gathered.setdefault(home, {}).setdefault(key, []).extend(values)
    kept = [member for index, member in enumerate(members) if index not in indexes]
    own = gathered.pop("", {})
    return (*kept, *own.items(), *((home, tuple(keys.items())) for home, keys in gathered.items()))


@lru_cache(maxsize=512)
def _shorthand_indexes(parent: str, names: tuple[str, ...]) -> list[int]:
    return [index for index, name in enumerate(names) if _is_shorthand(parent, name)]


def _holds_objects(content: object) -> bool:
    return type(content) is tuple or (type(content) is list and tuple in map(type, content))


def _is_section(name: str, content: object) -> bool:
    return _holds_objects(content) and not is_itu_key(lower(name))


def _expand_member(parent: str, name: str, content: Any, path: str) -> list[tuple[str, str, list[Any]]]:
    """Each key that a shorthand stands for, with its sub-section ("" for none) and its values."""
    values = content if type(content) is list else [content]
    if all(value is None for value in values):
        return []
    if parent != NOTICE:
        key = table_key_of(parent)
        if name != key:
            return [("", f"{key}@azm{name}", values)]
        return _table("", key, values) if len(values) == len(AZIMUTHS) else [("", key, values)]
    flat = _FLAT.fullmatch(name)
    home = upper(flat[1] if flat else name)
    key = flat[2] if flat else table_key_of(home) or "t_adm"
    if home == _COORD:
        return [(home, key, [each for value in values for each in _symbols(value)])]
    if flat and flat[3]:
        return [(home, f"{key}@azm{flat[3]}", values)]
    if type(content) is not list:
        return [(home, key, values)] if flat else [("", name, values)]
    if len(values) != len(AZIMUTHS):
        raise BadSyntax(
            Plural(
                "{path} lists {count} value, and a table has one for each azimuth 0, 10 ... 350",
                "{path} lists {count} values, and a table has one for each azimuth 0, 10 ... 350",
                len(values),
                path=path,
            )
        )
    return _table(home, key, values)


def _table(home: str, key: str, values: list[Any]) -> list[tuple[str, str, list[Any]]]:
    return [(home, f"{key}@azm{azimuth}", [value]) for azimuth, value in zip(AZIMUTHS, values, strict=True)]


def _symbols(value: Any) -> list[Any]:
    """The administrations that one value lists, or else the value itself."""
    if isinstance(value, str) and (listed := listed_symbols(value)):
        return listed
    return [value]


class OwnSpacing:
    """Tells whether a member stands in its file just as enotice writes a key."""

    def __init__(self, text: OpenText) -> None:
        self._text = text

    def shows_key(self, name: str, content: object, object_text: Callable[[], str] | None) -> bool:
        """`object_text` returns the JSON around the member. Without it, the file's spacing alone decides."""
        values = content if isinstance(content, list) else [content]
        if not self._is_own_file or not all(isinstance(value, str) for value in values):
            return False
        if object_text is None:
            return True
        literals = [json.dumps(value, ensure_ascii=False) for value in values]
        spelled = literals[0] if len(literals) == 1 else f"[{', '.join(literals)}]"
        member = f"{json.dumps(name, ensure_ascii=False)}: {spelled}"
        if is_itu_key(name):  # only its values may be numbers; those of any other key are strings
            return member.replace('"', "") in object_text().replace('"', "")
        return member in object_text()

    @cached_property
    def _is_own_file(self) -> bool:
        opening = next(self._text(), "")
        if _OPENING_WITH_RECORD.match(opening):
            return True
        if not _PLAIN_OPENING.match(opening):
            return False
        recent = ""
        for chunk in self._text():
            recent = recent[-_OVERLAP:] + chunk
            if _FOREIGN_BREAK.search(recent):
                return False
        return recent.endswith("\n")


def is_lookalike(parent: str, key: str) -> bool:
    """Whether a member of this name could be meant as a section, or as a part of one."""
    return _is_shorthand(parent, key) or bool(_SECTION_NAME.fullmatch(key))


@lru_cache(maxsize=512)
def _unmarked_lookalikes(parent: str, names: tuple[str, ...]) -> list[int]:
    return [index for index, name in enumerate(names) if is_lookalike(parent, name) and not name.endswith(MARK)]


def has_plain_lookalike(parent: str, names: tuple[str, ...], contents: Sequence[object]) -> bool:
    """Whether a member with such a name is anything but an object. In most files none is, which spares all else."""
    return any(type(contents[index]) is not tuple for index in _unmarked_lookalikes(parent, names))


def lookalike_findings(
    section: Section, path: str, names: tuple[str, ...], contents: Sequence[object]
) -> list[Finding]:
    """An error for each member of a section that was read as a key, though it holds a section's data."""
    findings = []
    for index in _unmarked_lookalikes(section.name, names):
        name, content = names[index], contents[index]
        if isinstance(content, tuple) or name not in section.keys:
            continue
        values = [value for value in (content if isinstance(content, list) else [content]) if isinstance(value, str)]
        if form := _form_if_meant(section.name, name, values):
            message = Message(
                "the member {name} is read as a key, but holds what looks like the data of a section", name=quoted(name)
            )
            advice = Message(
                'if it is such data, write it as {form}; if it is a key, name it "{name}"', form=form, name=name + MARK
            )
            place = JsonPath(f"{path}.{name}")
            findings.append(finding("ambiguous-value", message, advice, key=name, value=", ".join(values), at=place))
    return findings


def _form_if_meant(parent: str, name: str, values: list[str]) -> str | None:
    """How the section's data is written beyond doubt. None if the values are not such data."""
    has_numbers = any(map(_is_numbers, values))
    named = _SECTION_NAME.fullmatch(name)
    if named is None:  # in a table: an azimuth, or the table's own key
        is_table_data = has_numbers and (not is_itu_key(name) or len(values) == len(AZIMUTHS))
        return _table_form(parent) if is_table_data else None
    home = next(each for each in SECTIONS if _letters(each) == _letters(named[1]))
    if table_key_of(home):
        return f'"{home}": {{{_table_form(home)}}}' if has_numbers else None
    if SECTIONS[home].repeats:
        has_digits = any(re.search("[0-9]{4}|[0-9][.,°][0-9]", value) for value in values)
        return f'"{home}": [{{"t_lat": ..., "t_long": ...}}, ...]' if has_numbers or has_digits else None
    return f'"{home}": {{"t_adm": [...]}}' if any(map(_is_symbols, values)) else None


def _table_form(section: str) -> str:
    return f'"{table_key_of(section)}": {{"0": ..., "10": ..., ...}}'


def _letters(name: str) -> str:
    return re.sub("[^a-z]", "", lower(name))


def _is_symbols(value: str) -> bool:
    """Whether a value lists administrations, of which some may be mistyped."""
    words = re.findall(r"\w+", upper(value))
    return all(len(word) <= 3 for word in words) and any(word in symbols() for word in words)
