"""Map files, which say which of a user's own columns hold which keys, and what the sheet leaves unsaid.

docs/map-files.md describes them. A mistake in one is refused with its line and the nearest valid word.
"""

import datetime
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

from converter.formats.encodings import sniffing
from converter.formats.encodings.source import Input, open_source
from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.grid.cells import Cell, shown_text
from converter.model.errors import ReadError
from converter.model.kinds import COORDINATES, NUMBERS, SYMBOLS, Kind
from converter.model.messages import Message, Text, all_of, labelled, one_of, quoted, sentences
from converter.model.names import AZIMUTHS, NOTICE, TABLES, table_key_of, upper
from converter.model.places import file_and_place
from converter.spec.files import nearest
from converter.spec.keys import KEYS, Key, known_key
from converter.spec.notice_types import SECTIONS
from converter.typed.numbers import CONVERSIONS

VERSION = 1
EACH = "{each}"
DERIVABLE = ("t_ant_dir", "t_eff_hgtmax")
ANY_OTHER = "*"  # among an entry's values: any cell that is not listed, and not empty
# Entries that are no keys; no key holds a "=". The row's t_polar says which keys the first two give.
POWER, DIAGRAM, POSITION = Column(NOTICE, "=power"), Column("=diagram", "t_attn"), Column(NOTICE, "=position")
_AZIMUTH = re.compile(r"\{azimuth(:03)?\}")  # in the pattern for the headers of a table


@dataclass(frozen=True, slots=True, eq=False)
class MapEntry:
    """One line of [columns]; or, for a header that names a key, what stands in for one."""

    target: Column
    headers: tuple[str, ...]  # one; a table's 36; the parts of a coordinate; x and y; or those that `text` names
    text: tuple[str, ...] = ()  # the fixed pieces around the cells
    is_table: bool = False
    prefix: str = ""
    values: Mapping[str, Cell] = field(default_factory=dict)
    unit: str = ""
    decimal: str = ""
    hemisphere: str = ""
    round: bool = False
    clamp: bool = False
    eirp: bool | None = None  # None where the map does not say
    mixed: str = ""
    crs: str = ""


class Join(NamedTuple):
    on: str
    sheet: str = ""
    file: str = ""


Filter = dict[str, list[str]]  # by header, the patterns of its values


@dataclass(frozen=True, slots=True, eq=False)
class Variant:
    """What a map says for one entry of `each`; or all that it says, if it has no `each`."""

    entries: list[MapEntry] = field(default_factory=list)
    constants: list[tuple[Column, Cell]] = field(default_factory=list)
    keep: Filter = field(default_factory=dict)
    drop: Filter = field(default_factory=dict)


@dataclass(frozen=True, slots=True, eq=False)
class SheetMap:
    variants: list[Variant] = field(default_factory=lambda: [Variant()])
    ignore: list[str] = field(default_factory=list)  # headers, in which * stands for anything
    derive: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # the only ones to read, if any are named
    joins: list[Join] = field(default_factory=list)
    dates: str = ""
    hidden: str = ""
    has_each: bool = False
    is_given: bool = False

    def headers(self) -> list[str]:
        """Every header that the map names, once."""
        named = (
            header
            for variant in self.variants
            for headers in (*(entry.headers for entry in variant.entries), variant.keep, variant.drop)
            for header in headers
        )
        return list(dict.fromkeys([*named, *(join.on for join in self.joins)]))


def folded(text: str) -> str:
    """Headers and values are compared without regard to letter case and spacing."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def is_like(text: str, pattern: str) -> bool:
    """* stands for anything, and ? for any one character."""
    return fnmatchcase(folded(text), folded(pattern).replace("[", "[[]"))


def key_of(target: Column) -> Key | None:
    """The key whose kind and unit an entry's cells have."""
    return KEYS["t_erp_h_dbw"] if target == POWER else known_key(target.key)


def units_of(target: Column) -> list[str]:
    """The words that an entry's `unit` can be."""
    key = key_of(target)
    if key is None:
        return []
    if key.name == "t_attn":
        return ["dB", "dB-either-sign", "gain", "field", "percent", "power"]
    if key.kind in SYMBOLS:
        return ["ISO"]
    if key.kind in COORDINATES:
        return ["degrees", "degrees.minutes", "DMS"]
    if key.unit == "MHz":
        return [key.unit, *CONVERSIONS[key.unit], "channel"]
    return [key.unit, *CONVERSIONS[key.unit]] if key.unit in CONVERSIONS else []


def at_azimuth(pattern: str, azimuth: int) -> str:
    return _AZIMUTH.sub(lambda match: f"{azimuth:03}" if match[1] else str(azimuth), pattern)


# Reading a map file

_PARTS: dict[str, type] = {
    **dict.fromkeys(("sheets", "ignore", "derive", "each", "join"), list),
    **dict.fromkeys(("columns", "constants", "keep", "drop"), dict),
    **{"version": int, "dates": str, "hidden": str},
}
_WORDS = {"derive": DERIVABLE, "dates": ("day-first", "month-first"), "hidden": ("skip", "read")}
_MEMBERS: dict[str, type] = {
    **dict.fromkeys(("column", "prefix", "text", "unit", "decimal", "hemisphere", "mixed", "x", "y", "crs"), str),
    **{"parts": list, "values": dict, "round": bool, "clamp": bool, "eirp": bool},
}
_SOURCES = ("column", "text", "parts", "x", "y")  # the members that name an entry's headers
_SPECIAL_TARGETS = {"power": POWER, "diagram": DIAGRAM, "position": POSITION}
HEMISPHERES = {Kind.LONGITUDE: ("W", "E"), Kind.LATITUDE: ("S", "N")}
_TYPE_NAMES = {
    str: Message("text in quotes"),
    int: Message("a number"),
    bool: Message("true or false"),
    list: Message("a list"),
    dict: Message("a table"),
}


class MapMistake(Exception):
    def __init__(self, problem: Text, word: str = "") -> None:
        super().__init__(problem)
        self.problem = problem
        self.word = word  # to find its line by


def load_map(path: Path | None, text: str | None = None) -> SheetMap:
    """Read a map file; without a path, give the empty map. If `text` is given, the path is only its name."""
    if path is None:
        return SheetMap()
    if text is None:
        text = read_map_text(path)
    try:
        return _parse_map(tomllib.loads(text, parse_float=Decimal))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise _invalid_map(path, None, str(error)) from error
    except MapMistake as mistake:
        raise _invalid_map(path, _find_line(mistake.word, text), mistake.problem) from mistake


def joined_files(text: str) -> frozenset[str]:
    """The files that a map joins; none if it is not valid."""
    with suppress(ReadError):
        return frozenset(join.file for join in load_map(Path(), text).joins if join.file)
    return frozenset()


def read_map_text(given: Input) -> str:
    with open_source(given) as source:
        return "".join(source.text(*sniffing.choose_encoding(source, None, None)))


def _invalid_map(path: Path, line: int | None, problem: Text) -> ReadError:
    message = Message("not a valid map file: {problem}", problem=problem)
    return ReadError(labelled(file_and_place(str(path), line), message))


def _find_line(word: str, text: str) -> int | None:
    """Find the line on which a word is a name; failing that, the first that has it outside a comment."""
    for pattern in (rf"""[ \t\["']*{re.escape(word)}["' \t]*[=\].]""", rf"[^#\n]*{re.escape(word)}"):
        if word and (match := re.search(f"(?m)^{pattern}", text)):
            return len(text[: match.end()].splitlines())
    return None


def _unknown_word(problem: Message, word: str, allowed: Collection[str]) -> MapMistake:
    by_case = {each.lower(): each for each in allowed}
    if likely := nearest(word.lower(), by_case):
        advice = Message("did you mean {name}?", name=by_case[likely])
    else:
        advice = Message("it can be {choices}", choices=one_of(map(quoted, allowed)))
    return MapMistake(sentences(problem, advice), word)


# The parts of a map


def _parse_map(parts: dict[str, Any]) -> SheetMap:
    for name, part in parts.items():
        _check_part(name, part)
    each = parts.get("each", [])
    if not each and EACH in repr(parts.get("columns")):
        problem = Message('{each} needs a list to go through, such as each = ["A", "B"] at the top', each=EACH)
        raise MapMistake(problem, EACH)
    return SheetMap(
        [_parse_variant(_fill_in_each(parts, name)) for name in each] or [_parse_variant(parts)],
        ignore=parts.get("ignore", []),
        derive=parts.get("derive", []),
        sheets=parts.get("sheets", []),
        joins=[_parse_join(members) for members in parts.get("join", [])],
        dates=parts.get("dates", ""),
        hidden=parts.get("hidden", ""),
        has_each=bool(each),
        is_given=True,
    )


def _check_part(name: str, part: Any) -> None:
    if name not in _PARTS:
        raise _unknown_word(Message("{word} is unknown as a part of a map", word=quoted(name)), name, _PARTS)
    if name == "join":
        if not isinstance(part, list):
            raise MapMistake(Message('"join" must be written [[join]]'), name)
        if not all(isinstance(item, dict) for item in part):
            raise MapMistake(Message('"join" must be a list of tables'), name)
    elif not isinstance(part, _PARTS[name]):
        raise MapMistake(Message('"{part}" must be {type}', part=name, type=_TYPE_NAMES[_PARTS[name]]), name)
    elif isinstance(part, list) and not all(isinstance(item, str) for item in part):
        raise MapMistake(Message('"{part}" must be a list of strings', part=name), name)
    if name == "version" and part != VERSION:
        raise MapMistake(Message("this release reads version {version}", version=VERSION), name)
    if name in _WORDS:
        for word in _as_list(part):
            if word not in _WORDS[name]:
                problem = Message("{word} is unknown as a word for {part}", word=quoted(word), part=name)
                raise _unknown_word(problem, word, _WORDS[name])
    if name in ("columns", "constants") and (strays := [word for word in part if word in _PARTS]):
        problem = Message(
            '"{word}" stands below [{part}], and belongs above the first line in brackets', word=strays[0], part=name
        )
        raise MapMistake(problem, strays[0])


def _fill_in_each(content: Any, name: str) -> Any:
    """Put a name in place of {each}, at any depth."""
    if isinstance(content, dict):
        return {_fill_in_each(key, name): _fill_in_each(value, name) for key, value in content.items()}
    if isinstance(content, list):
        return [_fill_in_each(item, name) for item in content]
    return content.replace(EACH, name) if isinstance(content, str) else content


def _parse_variant(parts: dict[str, Any]) -> Variant:
    variant = Variant(keep=_parse_filter(parts.get("keep", {})), drop=_parse_filter(parts.get("drop", {})))
    try:
        for name, given in flatten(parts.get("columns", {})):
            variant.entries.extend(parse_entry(name, item) for item in _as_list(given))
        for name, given in flatten(parts.get("constants", {})):
            variant.constants.extend((_parse_key(name), _parse_constant(name, value)) for value in _as_list(given))
    except MapMistake as mistake:
        mistake.word = name  # any mistake within an entry is put on the entry's line
        raise
    return variant


def flatten(table: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted COORD.t_adm as a table within a table. Give it its whole name again."""
    for name, entry in table.items():
        if holds_entries(name, entry):
            yield from ((f"{name}.{inner}", value) for inner, value in entry.items())
        else:
            yield name, entry


def holds_entries(name: str, entry: object) -> bool:
    is_section = upper(name).replace(" ", "_") in (NOTICE, *SECTIONS)
    return is_section and isinstance(entry, dict) and not entry.keys() & _MEMBERS.keys()


def _as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def _parse_filter(table: dict[str, Any]) -> Filter:
    return {
        name: [shown_text(_parse_constant(name, value)) for value in _as_list(given)] for name, given in table.items()
    }


def _parse_join(members: dict[str, Any]) -> Join:
    for member in members:
        if member not in Join._fields:
            problem = Message("{word} is unknown as a member of [[join]]", word=quoted(member))
            raise _unknown_word(problem, member, Join._fields)
    has_only_texts = all(isinstance(value, str) and value for value in members.values())
    if "on" not in members or len(members) < 2 or not has_only_texts:
        raise MapMistake(Message("[[join]] takes a sheet or a file, and on: the header that both tables have"), "join")
    return Join(**members)


def _parse_key(name: str) -> Column:
    column = column_of(name)
    if column and (known_key(column.key) or "key:" in name):
        return column
    # Other services have keys that enotice does not know, but one that is close to a known key is a slip.
    likely = nearest(name, [*KEYS, *_SPECIAL_TARGETS, *TABLES, "COORD"])
    if column and not likely:
        return column
    problem = Message('"{name}" is not a key', name=name)
    if likely and likely != name:
        advice = Message('did you mean {key}? If not, write "key:{name}"', key=likely, name=name)
        raise MapMistake(sentences(problem, advice))
    raise MapMistake(problem)


def _parse_constant(name: str, value: Any) -> Cell:
    if isinstance(value, str | bool | Decimal | datetime.date | datetime.time):
        return value
    if isinstance(value, int):
        return Decimal(value)
    raise MapMistake(Message("a value for {name} must be text, a number, a flag or a date", name=name))


# One entry of [columns]


def parse_entry(name: str, given: Any) -> MapEntry:
    members = {"column": given} if isinstance(given, str) else given
    if not isinstance(members, dict):
        example = '{ column = "...", unit = "..." }'
        problem = Message(
            "{entry} takes a header, a list of them, or a table such as {example}", entry=name, example=example
        )
        raise MapMistake(problem)
    target = parse_target(name)
    for member, value in members.items():
        _check_member(name, target, member, value)
    _check_words(name, target, members)
    options = {member: value for member, value in members.items() if member not in _SOURCES}
    translations = members.get("values", {})
    options["values"] = {folded(text): _parse_constant(name, value) for text, value in translations.items()}
    if len(options["values"]) < len(translations):
        problem = Message(
            "two of the values of {entry} differ only in letter case or spacing, which do not count", entry=name
        )
        raise MapMistake(problem)
    return replace(_parse_source(name, target, members), **options)


def parse_target(name: str) -> Column:
    if name in _SPECIAL_TARGETS:
        return _SPECIAL_TARGETS[name]
    section = upper(name.partition(".")[0])
    return Column(section, table_key_of(section)) if section in TABLES else _parse_key(name)


def is_table(target: Column) -> bool:
    return target == DIAGRAM or target == (target.section, table_key_of(target.section), 1)


def _check_member(name: str, target: Column, member: str, value: Any) -> None:
    if member not in _MEMBERS:
        problem = Message("{word} is unknown as a member of {entry}", word=quoted(member), entry=name)
        raise _unknown_word(problem, member, _MEMBERS)
    if member not in (allowed := members_of(target)):
        raise MapMistake(
            Message("{entry} takes no {member}; it takes {members}", entry=name, member=member, members=all_of(allowed))
        )
    if not isinstance(value, _MEMBERS[member]):
        type_name = _TYPE_NAMES[_MEMBERS[member]]
        raise MapMistake(Message("{member} of {entry} must be {type}", member=member, entry=name, type=type_name))


def members_of(target: Column) -> list[str]:
    if target == POSITION:
        return ["x", "y", "column", "crs", "decimal"]
    if is_table(target):
        members = ["column", "values", "unit", "decimal", "round"]
        return [*members, "clamp"] if target.key == "t_attn" else members
    key, members = key_of(target), ["column", "text", "prefix", "values"]
    if units_of(target):
        members.append("unit")
    if target == POWER:
        members.append("mixed")
    if key and key.unit == "dBW":
        members.append("eirp")
    if key is None or key.kind in NUMBERS:
        members += ["decimal", "round"]
    elif key.kind in COORDINATES:
        members += ["parts", "hemisphere", "decimal"]
    return members


def _check_words(name: str, target: Column, members: dict[str, Any]) -> None:
    key = key_of(target)
    allowed = {
        "unit": units_of(target),
        "decimal": (",", "."),
        "mixed": ("each", "total"),
        "hemisphere": HEMISPHERES.get(key.kind, ()) if key else (),
    }
    for member, word in members.items():
        if member in allowed and word not in allowed[member]:
            problem = Message(
                "{word} is unknown as the {member} of {entry}", word=quoted(word), member=member, entry=name
            )
            raise _unknown_word(problem, word, allowed[member])
    if "crs" in members and not re.fullmatch(r"(?i)(EPSG|ESRI|IGNF):\w+", members["crs"]):
        raise MapMistake(Message('the crs of {entry} is a code, such as "EPSG:27700"', entry=name))


def _parse_source(name: str, target: Column, members: dict[str, Any]) -> MapEntry:
    """Make an entry that has its headers, but no options yet."""
    sources, parts = members.keys() & _SOURCES, members.get("parts", [])
    if is_table(target):
        if not _AZIMUTH.search(pattern := members.get("column", "")):
            examples = one_of(['"attn_{azimuth}"', '"attn_{azimuth:03}"'])
            raise MapMistake(
                Message("{entry} takes a pattern for its 36 columns, such as {examples}", entry=name, examples=examples)
            )
        return MapEntry(target, tuple(at_azimuth(pattern, azimuth) for azimuth in AZIMUTHS), is_table=True)
    if sources == {"column"}:
        return MapEntry(target, (members["column"],))
    if sources == {"text"}:
        pieces = re.split(r"\{([^{}]+)\}", members["text"])
        return MapEntry(target, tuple(pieces[1::2]), tuple(pieces[0::2]))
    if sources == {"parts"} and len(parts) in (2, 3, 4) and all(isinstance(each, str) for each in parts):
        return MapEntry(target, tuple(parts))
    if sources == {"x", "y"} and "crs" in members:
        return MapEntry(target, (members["x"], members["y"]))
    if target == POSITION:
        raise MapMistake(Message("{entry} takes x, y and crs, or a column", entry=name))
    raise MapMistake(Message("{entry} takes one of column, text and parts (two to four headers)", entry=name))
