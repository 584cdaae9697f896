"""Model to JSON: indented, one key a line, an azimuth table on one line."""

from collections import defaultdict
from functools import cache, lru_cache
from json.encoder import encode_basestring
from typing import IO, NamedTuple

from converter.formats.common.context import Writing
from converter.formats.common.output import Template, require_within_limits
from converter.formats.json.shorthands import is_lookalike
from converter.formats.json.vocabulary import AFTER_NOTICE, LAYOUT, MARK, MISPLACED, VERSION
from converter.formats.layout import records
from converter.model.document import Stream
from converter.model.kinds import FLAGS, NUMBERS, Kind, is_number
from converter.model.layout import line_labels
from converter.model.memo import Memo, Memos
from converter.model.names import HEAD, LOOSE, NOTICE, TAIL, split_azimuth
from converter.model.section import Section
from converter.model.tree import in_order, is_mingled
from converter.spec.keys import kind_of
from converter.spec.notice_types import SECTIONS, repeats

_INDENT = "  "
_GAP = "\0"  # JSON has it only as an escape
# Follows a number whose spelling needs a record. One search of a finished object then tells whether any does.
_RESPELLED = "\0"


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    writer = ObjectWriter(keeps_layout=not writing.plain)
    out.write(f'{{\n  "enotice": {VERSION}'.encode())
    if stream.layout:
        out.write(f',\n  "{LAYOUT}": {records.dump(records.file_record(stream.layout))}'.encode())
    notices = 0
    held: list[tuple[int, Section, bytes]] = []  # whatever comes after the first section and is no notice
    for position, (section, ending) in enumerate(records.with_endings(stream)):
        data = require_within_limits(writer.spell_top_level(section, ending).encode(), section)
        if section.name == NOTICE:
            out.write((b",\n    " if notices else b',\n  "notices": [\n    ') + data)
            notices += 1
        elif section.name == HEAD and position == 0:
            out.write(b',\n  "head": ' + data)
        else:
            held.append((notices, section, data))
    out.write(b"\n  ]" if notices else b',\n  "notices": []')
    tail = None
    if held:
        after_notice, last, _ = held[-1]
        if after_notice == notices and last.name == TAIL:
            _, _, tail = held.pop()
    if held:
        out.write(f',\n  "{MISPLACED}": ['.encode() + b", ".join(_misplaced_entry(*entry) for entry in held) + b"]")
    if tail:
        out.write(b',\n  "tail": ' + tail)
    out.write(b"\n}\n")


def _misplaced_entry(after_notice: int, section: Section, data: bytes) -> bytes:
    name = "null" if section.name == LOOSE else encode_basestring(section.name)
    return f'{{"{AFTER_NOTICE}": {after_notice}, "section": {name}, "content": '.encode() + data + b"}"


class ObjectWriter:
    """Spells sections as JSON objects."""

    def __init__(self, *, keeps_layout: bool) -> None:
        self._keeps_layout = keeps_layout

    def spell_top_level(self, section: Section, ending: records.Record | None = None) -> str:
        return self._spell_object(section, 2 if section.name == NOTICE else 1, section.get("t_notice_type"), ending)

    def _spell_object(
        self, section: Section, depth: int, type_name: str | None, ending: records.Record | None = None
    ) -> str:
        names = tuple([child.name for child in section.sections])
        shape = _shape_of(section.name, section.keys, names, type_name, depth)
        values = spell_values(section)
        text = shape.template.fill(values if shape.indexes is None else [values[index] for index in shape.indexes])
        members = [text.replace(_RESPELLED, "")] if text else []
        if names:
            members += self._spell_children(section, depth + 1, type_name)
        is_regrouped = shape.indexes or (names and (is_mingled(section) or not _is_grouped(names)))
        if self._keeps_layout and (section._origin.layout or ending or is_regrouped or _RESPELLED in text):
            record = records.section_record(section._origin.layout) | (ending or {})
            if _RESPELLED in text:
                lines = zip(line_labels(section.keys), section.values, values, strict=True)
                record["exact"] = {label: value for label, value, literal in lines if literal.endswith(_RESPELLED)}
            if is_regrouped:
                record["order"] = [
                    section.keys[item] if isinstance(item, int) else MARK + item.name for item in in_order(section)
                ]
            members.append(f'"{LAYOUT}": {records.dump(record)}')
        return _block("{", members, "}", depth)

    def _spell_children(self, section: Section, depth: int, type_name: str | None) -> list[str]:
        groups: dict[str, list[Section]] = {}
        for child in section.sections:
            groups.setdefault(child.name, []).append(child)
        members = []
        for name, group in groups.items():
            if len(group) == 1 and name in SECTIONS and not SECTIONS[name].repeats:
                content = self._spell_object(group[0], depth, type_name)
            else:
                content = _block("[", [self._spell_object(child, depth + 1, type_name) for child in group], "]", depth)
            members.append(f"{encode_basestring(name)}: {content}")
        return members


@lru_cache(maxsize=512)
def _is_grouped(names: tuple[str, ...]) -> bool:
    """Whether all sub-sections of one name stand together, as JSON's members will have them."""
    rank = {name: rank for rank, name in enumerate(dict.fromkeys(names))}
    return list(names) == sorted(names, key=rank.__getitem__)


def _block(opening: str, members: list[str], closing: str, depth: int) -> str:
    if not members:
        return opening + closing
    outer = "\n" + _INDENT * depth
    inner = outer + _INDENT
    return f"{opening}{inner}{(',' + inner).join(members)}{outer}{closing}"


class _Shape(NamedTuple):
    template: Template  # the members
    indexes: tuple[int, ...] | None  # which value goes into which gap; None if they go in their own order


@lru_cache(maxsize=512)
def _shape_of(name: str, keys: tuple[str, ...], taken: tuple[str, ...], type_name: str | None, depth: int) -> _Shape:
    """Group a section's keys into members. `taken` names its sub-sections, whose members no key may collide with."""
    groups: dict[tuple[str, bool], dict[int | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, (key, azimuth) in enumerate(map(split_azimuth, keys)):
        groups[key, azimuth is not None][azimuth].append(index)
    members: list[str] = []
    indexes: list[int] = []
    for (key, is_table), by_azimuth in groups.items():
        if is_table:
            azimuths = sorted(by_azimuth, key=lambda azimuth: azimuth or 0)
            cells = (f'"{azimuth}": {_gaps(len(by_azimuth[azimuth]))}' for azimuth in azimuths)
            members.append(f"{encode_basestring(key)}: {{{', '.join(cells)}}}")
            indexes += [index for azimuth in azimuths for index in by_azimuth[azimuth]]
        else:
            collides = key in (LAYOUT, *taken) or (key, True) in groups or key.endswith(MARK) or is_lookalike(name, key)
            slots = _gaps(len(by_azimuth[None]), as_array=repeats(key, name, type_name))
            members.append(f"{encode_basestring(key + MARK if collides else key)}: {slots}")
            indexes += by_azimuth[None]
    separator = ",\n" + _INDENT * (depth + 1)
    template = Template(separator.join(members).split(_GAP))
    return _Shape(template, None if indexes == list(range(len(keys))) else tuple(indexes))


def _gaps(count: int, *, as_array: bool = False) -> str:
    return f"[{', '.join([_GAP] * count)}]" if as_array or count > 1 else _GAP


def spell_values(section: Section) -> list[str]:
    """Each value as a JSON literal of its key's kind."""
    return list(_literal_memos(section.keys).results(section.values))


@lru_cache(maxsize=512)
def _literal_memos(keys: tuple[str, ...]) -> Memos[str]:
    return Memos([_literal_memo(kind_of(key)) for key in keys])


@cache
def _literal_memo(kind: Kind) -> Memo[str]:
    if kind in NUMBERS:
        return Memo(_spell_number)
    return Memo(_spell_flag if kind is Kind.FLAG else encode_basestring)


def _spell_number(value: str) -> str:
    """A number as JSON allows it, with all its decimals: `+030.50` is `30.50`. Anything else is a string."""
    if not is_number(value):
        return encode_basestring(value)
    whole, _, fraction = value.lstrip("+-").partition(".")
    literal = ("-" if value.startswith("-") else "") + (whole.lstrip("0") or "0") + (f".{fraction}" if fraction else "")
    # A program that loads and saves the JSON, as Python's json does, keeps no other spelling than this.
    resaved = repr(float(value) if "." in value else int(value))
    return literal if value == resaved else literal + _RESPELLED


def _spell_flag(value: str) -> str:
    return value.lower() if value in FLAGS else encode_basestring(value)
